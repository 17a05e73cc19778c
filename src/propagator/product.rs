//! Bounds consistency on `x · y = z`, for factors that are not negative and whose product fits.

use crate::engine::{Formulation, Modified, Outcome, Propagator, Reason, Status, Store};
use crate::model::Var;

#[derive(Clone)]
pub(crate) struct Product {
    pub factors: [Var; 2],
    pub result: Var,
}

impl Propagator for Product {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        let ([x, y], result) = (self.factors, self.result);
        store.set_min(result, store.min(x) * store.min(y))?;
        store.set_max(result, store.max(x) * store.max(y))?;
        for (factor, other) in [(x, y), (y, x)] {
            if store.max(factor) * store.min(other) > store.max(result) {
                store.set_max(factor, store.max(result) / store.min(other))?;
            }
            if store.min(factor) * store.max(other) < store.min(result) {
                store.set_min(factor, (store.min(result) - 1) / store.max(other).max(1) + 1)?;
            }
        }
        Ok(Status::Unfinished)
    }

    /// Each bound is weakened as far as the others allow, unless it is free.
    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let (factors, result) = (self.factors, self.result);
        let (mut lows, ceiling) = (factors.map(|var| reason.min(var)), reason.max(result));
        if lows[0] * lows[1] > ceiling {
            for at in 0..2 {
                if !reason.is_supposed(factors[at]) {
                    lows[at] = if ceiling < 0 { 0 } else { ceiling / lows[1 - at] + 1 };
                }
                reason.cite_at_least(factors[at], lows[at]);
            }
            reason.cite_at_most(result, lows[0] * lows[1] - 1);
            return Some(());
        }
        let (mut highs, floor) = (factors.map(|var| reason.max(var)), reason.min(result));
        (highs[0] * highs[1] < floor).then_some(())?;
        for at in 0..2 {
            if !reason.is_supposed(factors[at]) {
                let most = (floor - 1).checked_div(highs[1 - at]).unwrap_or(i64::MAX);
                highs[at] = most.min(reason.root_max(factors[at]));
            }
            reason.cite_at_most(factors[at], highs[at]);
        }
        reason.cite_at_least(result, highs[0] * highs[1] + 1);
        Some(())
    }

    fn formulate(&self, rows: &mut Formulation) {
        rows.add_product(self.factors, self.result);
    }
}
