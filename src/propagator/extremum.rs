//! Bounds consistency on `result = max(terms)` and `result = min(terms)`.

use std::sync::Arc;

use crate::engine::{
    Atom, Cases, Condition, Failure, Formulation, Inequality, Modified, Outcome, Point, Propagator,
    Reason, Status, Store, one_of,
};
use crate::model::Var;

/// It reasons on a maximum. For a minimum it reads and writes every bound negated.
#[derive(Clone)]
pub(crate) struct Extremum {
    terms: Arc<[Var]>,
    result: Var,
    is_maximum: bool,
}

impl Extremum {
    pub fn new(terms: &[Var], result: Var, is_maximum: bool) -> Self {
        Extremum { terms: terms.into(), result, is_maximum }
    }

    #[inline(always)]
    fn bounds(&self, var: Var, store: &Store) -> (i64, i64) {
        let (min, max) = (store.min(var), store.max(var));
        if self.is_maximum { (min, max) } else { (-max, -min) }
    }

    #[inline(always)]
    fn confine(&self, var: Var, low: i64, high: i64, store: &mut Store) -> Result<(), Failure> {
        let (min, max) = if self.is_maximum { (low, high) } else { (-high, -low) };
        store.set_min(var, min)?;
        store.set_max(var, max)
    }
}

impl Propagator for Extremum {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        let (floor, ceiling) = self.bounds(self.result, store);
        let (mut low, mut high) = (-i64::MAX, -i64::MAX);
        // The terms that can reach the result.
        let (mut candidates, mut candidate) = (0, self.result);
        for &term in &*self.terms {
            self.confine(term, -i64::MAX, ceiling, store)?;
            let (least, greatest) = self.bounds(term, store);
            (low, high) = (low.max(least), high.max(greatest));
            if greatest >= floor {
                (candidates, candidate) = (candidates + 1, term);
            }
        }
        self.confine(self.result, low, high, store)?;
        if candidates == 1 {
            self.confine(candidate, floor, ceiling, store)?;
        }
        Ok(Status::Unfinished)
    }

    /// Some term is beyond the result, or none reaches it.
    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let (past, is_maximum) = (**reason, self.is_maximum);
        let bounds = |var: Var| match is_maximum {
            true => (past.min(var), past.max(var)),
            false => (-past.max(var), -past.min(var)),
        };
        // The low one is under the cut, and the high one at it or above.
        let mut cite = |low: Var, cut: i64, high: Var| match is_maximum {
            true => (reason.cite_at_most(low, cut - 1), reason.cite_at_least(high, cut)),
            false => (reason.cite_at_least(low, 1 - cut), reason.cite_at_most(high, -cut)),
        };
        let (floor, ceiling) = bounds(self.result);
        let beyond = self.terms.iter().copied().filter(|&term| bounds(term).0 > ceiling);
        let age = |&term: &Var| (!past.is_supposed(term), past.moved_at(term, is_maximum));
        if let Some(term) = beyond.min_by_key(age) {
            cite(
                self.result,
                if past.is_supposed(term) { bounds(term).0 } else { ceiling + 1 },
                term,
            );
            return Some(());
        }
        self.terms.iter().try_for_each(|&term| {
            (bounds(term).1 < floor).then(|| cite(term, floor, self.result)).map(drop)
        })
    }

    fn inequalities(&self, store: &Store) -> Vec<Inequality> {
        let below = |low, high| match self.is_maximum {
            true => Inequality::ordered(low, high),
            false => Inequality::ordered(high, low),
        };
        let mut rows: Vec<_> = self.terms.iter().map(|&term| below(term, self.result)).collect();
        let floor = self.bounds(self.result, store).0;
        let mut candidates = self.terms.iter().filter(|&&term| self.bounds(term, store).1 >= floor);
        if let (Some(&only), None) = (candidates.next(), candidates.next()) {
            rows.push(below(self.result, only));
        }
        rows
    }

    fn cases(&self, _: &Point, _: &Store) -> Option<Cases> {
        let sign = if self.is_maximum { 1 } else { -1 };
        let reaches = |&term: &Var| Condition::at_least([(sign, term), (-sign, self.result)], 0);
        Some(one_of(self.terms.iter().map(reaches)))
    }

    fn formulate(&self, rows: &mut Formulation) {
        self.inequalities(rows.store).into_iter().for_each(|inequality| rows.add(inequality));
        // The result is no further from the greatest floor than all the terms are from theirs.
        let floors = self.terms.iter().map(|&term| i128::from(self.bounds(term, rows.store).0));
        let limit = floors.clone().max().unwrap_or(0) - floors.sum::<i128>();
        let sign = if self.is_maximum { 1 } else { -1 };
        let terms = self.terms.iter().map(|&term| (-sign, Atom::Value(term)));
        rows.at_most(terms.chain([(sign, Atom::Value(self.result))]), limit);
    }
}
