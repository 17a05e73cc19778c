//! Bounds reasoning on `result = operator(operands)`, for products, quotients, remainders, powers
//! and absolute values over domains too wide for a table.
//!
//! Interval arithmetic bounds the result. Each end of each operand is then shaved: a range of its
//! values goes if the operator's interval over that range misses the result.

mod division;
mod linear;

use super::interval::{Interval, Overflow, apply};
use crate::engine::{
    Atom, Cases, Failure, Formulation, Inequality, Modified, Outcome, Point, Propagator, Reason,
    Status, Store,
};
use crate::limits::MAX_VALUE;
use crate::model::{Op, Var};
use division::Division;

/// The most rows that stand for a square.
const MAX_CHORDS: u64 = 128;

/// The most ranges tried for one end in one revision.
const MAX_TRIALS: usize = 200;

#[derive(Clone)]
pub(crate) struct Arithmetic {
    op: Op,
    /// One or two operands, then the result.
    scope: Vec<Var>,
}

impl Arithmetic {
    pub fn new(op: Op, scope: Vec<Var>) -> Self {
        Arithmetic { op, scope }
    }

    /// The values of the operator when one operand lies in `low..=high`, within the result's
    /// bounds, unless the result has none of them.
    fn image(&self, operand: usize, low: i64, high: i64, store: &Store) -> Option<(i64, i64)> {
        let (&result, operands) = self.scope.split_last()?;
        let mut intervals = [Interval::new(low, high); 2];
        for (interval, &var) in intervals.iter_mut().zip(operands) {
            if var != operands[operand] {
                *interval = Interval::new(store.min(var), store.max(var));
            }
        }
        // No variable holds a result that overflows.
        let image = match self.op {
            Op::Mul => intervals[0].times(intervals[1]),
            Op::Div => intervals[0].over(intervals[1]),
            Op::Mod => intervals[0].modulo(intervals[1]),
            _ => apply(self.op, &intervals[..operands.len()], &mut Overflow::Never),
        };
        let low = i64::try_from(image.low.max(store.min(result).into())).ok()?;
        let high = i64::try_from(image.high.min(store.max(result).into())).ok()?;
        store.meets(result, low, high).then_some((low, high))
    }

    /// Removes values from one end, in ranges that double while they go and halve when they stay.
    fn shave(&self, operand: usize, from_below: bool, store: &mut Store) -> Result<(), Failure> {
        let var = self.scope[operand];
        let mut length: i64 = 1;
        for _ in 0..MAX_TRIALS {
            let (min, max) = (store.min(var), store.max(var));
            let extra = (length - 1).min(max - min);
            let (low, high) = if from_below { (min, min + extra) } else { (max - extra, max) };
            if self.image(operand, low, high, store).is_none() {
                match from_below {
                    true => store.set_min(var, high + 1)?,
                    false => store.set_max(var, low - 1)?,
                }
                length = length.saturating_mul(2);
            } else if extra == 0 {
                break;
            } else {
                length = (extra + 1) / 2;
            }
        }
        Ok(())
    }
}

impl Propagator for Arithmetic {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        if let Some(division) = Division::of(self.op, &self.scope, store)
            && let Some(status) = division.tighten(store)?
        {
            return Ok(status);
        }
        let (first, result) = (self.scope[0], self.scope[self.scope.len() - 1]);
        // Intervals cannot see this where the base is negative, as its powers have both signs.
        if self.op == Op::Pow && !(store.meets(first, -1, 1) && store.meets(result, -1, 1)) {
            store.set_max(self.scope[1], MAX_VALUE.ilog2().into())?;
        }
        let (low, high) =
            self.image(0, store.min(first), store.max(first), store).ok_or(Failure)?;
        store.set_min(result, low)?;
        store.set_max(result, high)?;
        let operands = &self.scope[..self.scope.len() - 1];
        if operands.iter().all(|&var| var != result && store.is_fixed(var)) {
            return Ok(Status::Entailed);
        }
        for operand in 0..self.scope.len() - 1 {
            if !store.is_fixed(self.scope[operand]) {
                self.shave(operand, true, store)?;
                self.shave(operand, false, store)?;
            }
        }
        Ok(Status::Unfinished)
    }

    /// The result lacks the image of the operands' bounds. Each of those goes back to the root if
    /// that stays so.
    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let ((&result, operands), past) = (self.scope.split_last()?, **reason);
        let missed = |ends: &[[i64; 2]; 2]| {
            let intervals = ends.map(|[low, high]| Interval::new(low, high));
            let image = apply(self.op, &intervals[..operands.len()], &mut Overflow::Never);
            let [low, high] = [image.low, image.high]
                .map(|end| end.clamp((-MAX_VALUE - 1).into(), (MAX_VALUE + 1).into()) as i64);
            (low > high || !past.meets(result, low, high)).then_some((low, high))
        };
        let mut ends =
            [0, operands.len() - 1].map(|at| [past.min(operands[at]), past.max(operands[at])]);
        let mut image = missed(&ends)?;
        for (at, &var) in operands.iter().enumerate() {
            for (end, root) in [past.root_min(var), past.root_max(var)].into_iter().enumerate() {
                let mut wider = ends;
                wider[at][end] = root;
                if let Some(wider_image) = (wider != ends).then(|| missed(&wider)).flatten() {
                    (ends, image) = (wider, wider_image);
                }
            }
            reason.cite_within(var, ends[at][0], ends[at][1]);
        }
        reason.steps += 40;
        if image.0 <= image.1 {
            reason.cite_absent(result, image.0, image.1);
        }
        Some(())
    }

    fn inequalities(&self, store: &Store) -> Vec<Inequality> {
        linear::inequalities(self.op, &self.scope, store)
    }

    fn cases(&self, point: &Point, store: &Store) -> Option<Cases> {
        linear::cases(self.op, &self.scope, point, store)
    }

    fn formulate(&self, rows: &mut Formulation) {
        self.inequalities(rows.store).into_iter().for_each(|inequality| rows.add(inequality));
        match (self.op, &self.scope[..]) {
            (Op::Mul, &[x, y, result]) => rows.add_product([x, y], result),
            (Op::Sqr, &[x, result]) => {
                // A square is on or above the line through any two neighbouring squares.
                let (min, max) = (rows.store.min(x), rows.store.max(x));
                for k in (min..max)
                    .step_by((max.abs_diff(min) / MAX_CHORDS + 1) as usize)
                    .map(i128::from)
                {
                    rows.at_most(
                        [(2 * k + 1, Atom::Value(x)), (-1, Atom::Value(result))],
                        k * (k + 1),
                    );
                }
            }
            _ => {}
        }
    }
}
