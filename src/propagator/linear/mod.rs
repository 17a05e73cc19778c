//! Bounds reasoning on `low ≤ Σ weight · variable ≤ high`, plain or reified, and on `Σ ≠ value`.
//!
//! The compiler has checked that every partial sum fits 126 bits, and lists each variable once.

mod differing;
mod excess;
mod incremental;
mod reified;

pub(crate) use differing::Differing;
pub(crate) use incremental::IncrementalLinear;
pub(crate) use reified::{ImpliedLinear, ReifiedLinear};

use std::sync::Arc;

use crate::engine::{
    Atom, Event, Failure, Formulation, Inequality, Modified, Outcome, Propagator, Reason, Status,
    Store,
};
use crate::model::Var;

/// Stands for a missing bound. No sum reaches it, and no slack overflows.
const UNBOUNDED: i128 = 1 << 126;

#[derive(Clone, Copy, Debug)]
struct Summand {
    weight: i64,
    var: Var,
    /// The most that the term could vary at the start.
    reach: i128,
}

#[derive(Clone, Debug)]
pub(crate) struct Linear {
    /// By decreasing reach, so that pruning can stop at the first that the slack covers.
    terms: Arc<[Summand]>,
    low: i128,
    high: i128,
}

impl Linear {
    /// `span` gives the difference between a variable's bounds.
    pub fn new(
        terms: &[(i64, Var)],
        low: Option<i128>,
        high: Option<i128>,
        span: impl Fn(Var) -> u64,
    ) -> Self {
        let term = |&(weight, var): &(i64, Var)| Summand {
            weight,
            var,
            reach: i128::from(weight).abs() * i128::from(span(var)),
        };
        let mut terms: Vec<Summand> = terms.iter().map(term).collect();
        terms.sort_by_key(|term| std::cmp::Reverse(term.reach));
        Linear {
            terms: terms.into(),
            low: low.unwrap_or(-UNBOUNDED),
            high: high.unwrap_or(UNBOUNDED),
        }
    }

    pub fn watches(&self) -> Vec<(Var, Event)> {
        let event = |term: &Summand| match (self.low == -UNBOUNDED, self.high == UNBOUNDED) {
            (false, false) => Event::Bounds,
            (upper_only, _) if upper_only == (term.weight > 0) => Event::Min,
            _ => Event::Max,
        };
        self.terms.iter().map(|term| (term.var, event(term))).collect()
    }

    #[inline(always)]
    pub fn tighten(&self, store: &mut Store) -> Outcome {
        self.confine(self.range(store), self.low, self.high, store)
    }

    fn within(&self, low: i128, high: i128) -> Vec<Inequality> {
        let terms = || self.terms.iter().map(|term| (term.weight, term.var));
        let floor = (low != -UNBOUNDED).then(|| Inequality::at_least(terms(), low));
        let ceiling = (high != UNBOUNDED).then(|| Inequality::at_most(terms(), high));
        floor.into_iter().chain(ceiling).collect()
    }

    /// The least and the greatest value of the sum.
    #[inline(always)]
    fn range(&self, store: &Store) -> (i128, i128) {
        self.terms.iter().fold((0, 0), |(least, greatest), term| {
            let (min, max) = (store.min(term.var), store.max(term.var));
            let (first, last) = if term.weight > 0 { (min, max) } else { (max, min) };
            let weight = i128::from(term.weight);
            (least + weight * i128::from(first), greatest + weight * i128::from(last))
        })
    }

    /// One pass that keeps the sum, now in `range`, within `low..=high`.
    #[inline(always)]
    fn confine(
        &self,
        (least, greatest): (i128, i128),
        low: i128,
        high: i128,
        store: &mut Store,
    ) -> Outcome {
        let (rise, fall) = (high - least, greatest - low);
        if rise < 0 || fall < 0 {
            return Err(Failure);
        }
        if low <= least && greatest <= high {
            return Ok(Status::Entailed);
        }
        let slack = rise.min(fall);
        for term in self.terms.iter().take_while(|term| term.reach > slack) {
            let (min, max) = (store.min(term.var), store.max(term.var));
            let weight = term.weight.unsigned_abs();
            let reach = i128::from(weight) * i128::from(max - min);
            if reach > slack {
                let (up, down) = if term.weight > 0 { (rise, fall) } else { (fall, rise) };
                if reach > up {
                    store.set_max(term.var, min + steps(up, weight))?;
                }
                if reach > down {
                    store.set_min(term.var, max - steps(down, weight))?;
                }
            }
        }
        // Pruning against one bound moves only the sum's other end.
        Ok(if low <= least || greatest <= high { Status::Stable } else { Status::Unfinished })
    }
}

/// How many times a weight fits in a slack that is less than the term's reach.
#[inline(always)]
fn steps(slack: i128, weight: u64) -> i64 {
    match u64::try_from(slack) {
        Ok(slack) if weight == 1 => slack as i64,
        Ok(slack) => (slack / weight) as i64,
        Err(_) => (slack / i128::from(weight)) as i64,
    }
}

impl Propagator for Linear {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        self.tighten(store)
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        self.cite_outside(reason)
    }

    fn inequalities(&self, _: &Store) -> Vec<Inequality> {
        self.within(self.low, self.high)
    }

    fn formulate(&self, rows: &mut Formulation) {
        let terms = self.terms.iter().map(|term| (term.weight.into(), Atom::Value(term.var)));
        rows.between(self.low, terms, self.high);
    }
}
