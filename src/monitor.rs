//! Watching a search from outside.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

/// What a search has done so far.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Statistics {
    pub(crate) solutions: u64,
    pub(crate) failures: u64,
    pub(crate) decisions: u64,
    pub(crate) revisions: u64,
    pub(crate) restarts: u64,
    pub(crate) learnt_clauses: u64,
    pub(crate) search_time: Duration,
    pub(crate) cost: Option<i64>,
    pub(crate) bound: Option<i64>,
}

impl Statistics {
    pub(crate) fn plus(self, other: Statistics) -> Statistics {
        self.combined(other, |a, b| a + b)
    }

    pub(crate) fn minus(self, other: Statistics) -> Statistics {
        self.combined(other, |a, b| a - b)
    }

    fn combined(self, other: Statistics, op: impl Fn(u64, u64) -> u64) -> Statistics {
        Statistics {
            solutions: op(self.solutions, other.solutions),
            failures: op(self.failures, other.failures),
            decisions: op(self.decisions, other.decisions),
            revisions: op(self.revisions, other.revisions),
            restarts: op(self.restarts, other.restarts),
            learnt_clauses: op(self.learnt_clauses, other.learnt_clauses),
            ..self
        }
    }

    /// Solutions found.
    pub fn solutions(&self) -> u64 {
        self.solutions
    }

    /// Nodes at which propagation failed.
    pub fn failures(&self) -> u64 {
        self.failures
    }

    /// Choices made. Undoing a choice is not one.
    pub fn decisions(&self) -> u64 {
        self.decisions
    }

    /// Calls to a constraint's propagator.
    pub fn revisions(&self) -> u64 {
        self.revisions
    }

    /// Returns to the root.
    pub fn restarts(&self) -> u64 {
        self.restarts
    }

    /// Clauses learnt from failures, including those that were forgotten again.
    pub fn learnt_clauses(&self) -> u64 {
        self.learnt_clauses
    }

    /// With an objective, its best value that is not yet ruled out. That is the optimum once the
    /// search is complete. There is none before the first propagation, or if no solution exists.
    pub fn bound(&self) -> Option<i64> {
        self.bound
    }

    /// The distance between the best solution's cost and the [bound](Self::bound), as a part of
    /// that cost, or of 1 if that is 0.
    pub fn gap(&self) -> Option<f64> {
        let (cost, bound) = self.cost.zip(self.bound)?;
        Some(cost.abs_diff(bound) as f64 / cost.unsigned_abs().max(1) as f64)
    }

    /// Time since the first propagation.
    pub fn search_time(&self) -> Duration {
        self.search_time
    }
}

/// A handle through which any thread can follow or stop a search. Clones are the same handle.
#[derive(Clone, Debug, Default)]
pub struct Monitor(Arc<State>);

#[derive(Debug, Default)]
struct State {
    stopped: AtomicBool,
    statistics: Mutex<Statistics>,
}

impl Monitor {
    /// A monitor to pass to [`Options::monitor`](crate::Options::monitor).
    pub fn new() -> Self {
        Monitor::default()
    }

    /// Ends the search as a limit would.
    pub fn stop(&self) {
        self.0.stopped.store(true, Ordering::Relaxed);
    }

    /// The figures that the search last reported, which it does many times a second.
    pub fn statistics(&self) -> Statistics {
        *self.0.statistics.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub(crate) fn is_stopped(&self) -> bool {
        self.0.stopped.load(Ordering::Relaxed)
    }

    pub(crate) fn report(&self, statistics: Statistics) {
        *self.0.statistics.lock().unwrap_or_else(PoisonError::into_inner) = statistics;
    }
}
