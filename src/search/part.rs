//! A part of the search space. Threads and clusters divide a problem into these.

use super::decision::Decision;
use crate::compile::Compiled;
use crate::engine::{Failure, Store};
use crate::model::{Model, Var};

/// A variable is in `low..=high`, or is not.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Restriction {
    var: Var,
    low: i64,
    high: i64,
    is_inside: bool,
}

/// The solutions that meet some restrictions. The default is the whole problem.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Part {
    restrictions: Vec<Restriction>,
    /// A cost that solutions must improve on.
    pub to_beat: Option<i64>,
}

impl Part {
    pub fn is_whole(&self) -> bool {
        self.restrictions.is_empty()
    }

    #[cfg(feature = "python")]
    pub fn keep_range(&mut self, var: Var, low: i64, high: i64) {
        self.restrictions.push(Restriction { var, low, high, is_inside: true });
    }

    /// Keeps the left branch of a decision if it `holds`, and else the right one.
    pub(super) fn keep_branch(&mut self, decision: Decision, holds: bool) {
        let (low, high) = decision.span();
        self.restrictions.push(Restriction { var: decision.var, low, high, is_inside: holds });
    }

    /// The same part with one range in the place of all that it says of a variable.
    #[cfg(feature = "python")]
    pub fn with_range(&self, var: Var, low: i64, high: i64) -> Part {
        let mut part = self.clone();
        part.restrictions.retain(|each| each.var != var);
        part.keep_range(var, low, high);
        part
    }

    /// What `keep_range` was given.
    #[cfg(feature = "python")]
    pub fn ranges(&self) -> impl Iterator<Item = (Var, i64, i64)> {
        self.restrictions.iter().filter(|it| it.is_inside).map(|it| (it.var, it.low, it.high))
    }

    pub fn restrict(&self, store: &mut Store) -> Result<(), Failure> {
        self.restrictions.iter().try_for_each(|&Restriction { var, low, high, is_inside }| {
            match is_inside {
                true => store.set_min(var, low).and_then(|()| store.set_max(var, high)),
                false => store.remove_span(var, low, high),
            }
        })
    }

    /// `None` if no value of some variable is left.
    pub(super) fn of(&self, compiled: Option<Compiled>) -> Option<Compiled> {
        let mut compiled = compiled?;
        self.restrict(&mut compiled.network.store).ok().map(|()| compiled)
    }

    /// The greatest value that the search's own cost may have.
    pub(super) fn bound(&self, model: &Model) -> i64 {
        self.to_beat
            .map_or(i64::MAX, |cost| cost.saturating_mul(model.cost_sign()).saturating_sub(1))
    }
}
