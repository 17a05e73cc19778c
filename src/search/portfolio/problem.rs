//! What all the methods of a run share, on whatever thread they are.

use std::sync::atomic::{AtomicI64, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use crate::compile::{Compiled, Planned};
use crate::engine::Propagation;
use crate::error::{ErrorKind, Result};
use crate::interruption::{Deadline, checkpoint};
use crate::model::Model;
use crate::options::{Options, Search};
use crate::search::clock::Clock;
use crate::search::learning::Exchange;
use crate::search::part::Part;

pub(in crate::search) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A network, `None` if the model is refuted, or why there is none.
pub(super) type Supply = std::result::Result<Option<Compiled>, ErrorKind>;

pub(in crate::search) struct Problem {
    pub options: Options,
    pub part: Part,
    pub clock: Clock,
    /// Counted only under a limit.
    pub failures: Option<Arc<AtomicU64>>,
    pub(super) exchange: Arc<Exchange>,
    /// What the learning searches are copies of, once it is compiled.
    learning: Mutex<Option<Supply>>,
    /// The greatest cost that a solution may still have, and the values of the best.
    bound: AtomicI64,
    best: Mutex<Arc<[i64]>>,
    /// No solution that is better than the best costs less.
    least_cost: AtomicI64,
}

pub(super) fn compile(model: &Model, options: &Options, deadline: &Deadline) -> Supply {
    deadline
        .enforce(|| Planned::new(model, options)?.assemble(model, options))
        .map_err(|error| error.kind())
}

/// The network at the fixpoint of its root, so that its copies need not each get there.
fn propagated(mut compiled: Compiled) -> Result<Option<Compiled>> {
    loop {
        let end = compiled.network.propagate();
        compiled.network.store.log.clear();
        checkpoint(1 << 10);
        if end != Propagation::Paused {
            return Ok((end == Propagation::Fixpoint).then_some(compiled));
        }
    }
}

impl Problem {
    pub fn new(
        model: &Model,
        options: &Options,
        part: Part,
        clock: &Clock,
        learning: Option<Compiled>,
    ) -> Self {
        Problem {
            options: options.clone(),
            clock: clock.silent(),
            failures: options.fail_limit.map(|_| Arc::default()),
            exchange: Arc::default(),
            learning: Mutex::new(learning.map(|compiled| Ok(Some(compiled)))),
            bound: part.bound(model).into(),
            best: Mutex::default(),
            least_cost: i64::MIN.into(),
            part,
        }
    }

    /// A network for a learning search. If no other will be wanted, none is kept.
    pub(super) fn learning_network(&self, model: &Model, is_last: bool) -> Supply {
        let (mut kept, deadline) = (lock(&self.learning), &self.clock.deadline);
        let supply = kept.take().unwrap_or_else(|| {
            compile(model, &self.options.clone().search(Search::Learn), deadline)
        });
        if is_last {
            return supply;
        }
        let settle =
            |compiled| deadline.enforce(|| propagated(compiled)).map_err(|error| error.kind());
        kept.insert(supply.and_then(|compiled| compiled.map_or(Ok(None), settle))).clone()
    }

    pub(super) fn has_components(&self) -> bool {
        let goal = |compiled: &Compiled| {
            compiled.goal.as_ref().is_some_and(|goal| !goal.components.is_empty())
        };
        lock(&self.learning).as_ref().is_none_or(|supply| supply.iter().flatten().any(goal))
    }

    pub fn bound(&self) -> i64 {
        self.bound.load(Relaxed)
    }

    /// The best solution and the bound just under its cost, if that is below a bound.
    pub fn best_under(&self, known: i64) -> Option<(Arc<[i64]>, i64)> {
        let best = (self.bound() < known).then(|| lock(&self.best))?;
        Some((Arc::clone(&best), self.bound()))
    }

    /// Returns whether the solution is the best so far.
    pub fn improve(&self, values: &[i64], bound: i64) -> bool {
        let mut best = lock(&self.best);
        let is_better = bound < self.bound.fetch_min(bound, Relaxed);
        if is_better {
            *best = values.into();
        }
        is_better
    }

    pub fn note_least_cost(&self, cost: i64) {
        self.least_cost.fetch_max(cost, Relaxed);
    }

    /// The least cost that is not ruled out, once one is known.
    pub fn least_cost(&self) -> Option<i64> {
        let least = self.least_cost.load(Relaxed);
        (least > i64::MIN).then(|| least.min(self.bound().saturating_add(1)))
    }

    /// Whether the bound has met the best cost.
    pub fn is_closed(&self) -> bool {
        self.least_cost.load(Relaxed) > self.bound()
    }
}
