//! When to try the presolve.
//!
//! Most models never need it, and some need a great deal. So the search runs first, and each time
//! its work has grown enough, the presolve gets an effort in proportion.

use std::time::Instant;

use crate::compile::{Compiled, Planned};
use crate::error::{ErrorKind, Result};
use crate::interruption::Deadline;
use crate::model::Model;
use crate::options::{Options, Search};

/// Work of the search, in the units of `Network::work`, for each arc that the presolve may handle.
const WORK_PER_ARC: u64 = 4;

const FIRST_EFFORT: u64 = 50_000;
const GROWTH: u64 = 4;

/// With several threads an attempt stops one of them and not the search, but attempts still come
/// one after another. So each gets this many times the effort, and they are as many times rarer.
const PARALLEL_EFFORT_FACTOR: u64 = 4;

pub(in crate::search) enum Attempt {
    Fruitless,
    /// A network with more joined than before, or `None` if the model is refuted.
    Joined(Box<Option<Compiled>>),
}

pub(in crate::search) struct Escalation {
    /// The effort of the next attempt, if there is to be one.
    effort: Option<u64>,
    effort_factor: u64,
    /// The constraints that the current network's presolve has replaced.
    replaced: usize,
    /// The plan of the last attempt, if that left it as it was.
    planned: Option<Planned>,
}

impl Escalation {
    /// The first attempt plans the model again, so it waits until that is a small cost.
    pub fn new(plan_size: usize, options: &Options) -> Self {
        let effort =
            (options.search == Search::Auto).then(|| FIRST_EFFORT.max(plan_size as u64 / 2));
        let effort_factor = if options.thread_count() > 1 { PARALLEL_EFFORT_FACTOR } else { 1 };
        Escalation { effort, effort_factor, replaced: 0, planned: None }
    }

    /// One that goes on from the same effort.
    #[cfg(feature = "python")]
    pub fn fork(&self) -> Self {
        Escalation { planned: None, ..*self }
    }

    /// The work that the search does before the next attempt.
    pub fn work_before(&self) -> u64 {
        self.effort.map_or(u64::MAX, |effort| effort.saturating_mul(WORK_PER_ARC))
    }

    /// One that the deadline cuts short is fruitless. `is_needless` can end it sooner.
    pub fn attempt(
        &mut self,
        model: &Model,
        options: &Options,
        deadline: &Deadline,
        is_needless: &dyn Fn() -> bool,
    ) -> Result<Attempt> {
        let should_stop = || is_needless() || deadline.has_passed(Instant::now());
        match deadline.enforce(|| self.presolve(model, options, &should_stop)) {
            Err(error) if error.kind() == ErrorKind::Stopped => {
                self.effort = None;
                Ok(Attempt::Fruitless)
            }
            outcome => outcome,
        }
    }

    fn presolve(
        &mut self,
        model: &Model,
        options: &Options,
        should_stop: &dyn Fn() -> bool,
    ) -> Result<Attempt> {
        let plan = || Planned::new(model, options)?.with_all_graphs(model);
        let planned = self.planned.take().map_or_else(plan, Ok)?;
        let effort = self
            .effort
            .unwrap_or(0)
            .saturating_mul(self.effort_factor)
            .try_into()
            .unwrap_or(usize::MAX);
        let (planned, outcome) = planned.presolved(effort, should_stop);
        self.effort = self
            .effort
            .filter(|_| outcome.wants_more)
            .map(|e| e.saturating_mul(GROWTH * self.effort_factor));
        if outcome.replaced <= self.replaced {
            self.planned = (outcome.replaced == 0 && outcome.wants_more).then_some(planned);
            return Ok(Attempt::Fruitless);
        }
        self.replaced = outcome.replaced;
        Ok(planned
            .assemble(model, options)
            .map(|joined| Attempt::Joined(joined.into()))
            .unwrap_or_else(|_| {
                // The filter that was asked for cannot take a joined diagram.
                self.effort = None;
                Attempt::Fruitless
            }))
    }
}
