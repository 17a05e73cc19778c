//! When to try the presolve.
//!
//! Most models never need it, and some need a great deal. So the search runs first, and each time
//! its work has grown enough, the presolve gets an effort in proportion.

use crate::compile::Presolved;

/// Work of the search, in the units of `Network::work`, for each arc that the presolve may handle.
const WORK_PER_ARC: u64 = 4;

const FIRST_EFFORT: u64 = 50_000;
const GROWTH: u64 = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Escalation {
    /// The effort of the next attempt, if there is to be one.
    effort: Option<u64>,
    /// The constraints that the current network's presolve has replaced.
    replaced: usize,
}

impl Escalation {
    pub const NEVER: Escalation = Escalation { effort: None, replaced: 0 };

    /// Each attempt plans the model again, so the first waits until that is a small cost.
    pub fn new(size: usize) -> Self {
        Escalation { effort: Some(FIRST_EFFORT.max(size as u64 / 2)), replaced: 0 }
    }

    /// The work that the search does before the next attempt.
    pub fn work_before(self) -> u64 {
        self.effort.map_or(u64::MAX, |effort| effort.saturating_mul(WORK_PER_ARC))
    }

    pub fn effort(self) -> usize {
        self.effort.map_or(0, |effort| effort.try_into().unwrap_or(usize::MAX))
    }

    /// Moves on from an attempt. Returns whether it did more than the earlier ones.
    pub fn record(&mut self, attempt: Presolved) -> bool {
        self.effort = self.effort.filter(|_| attempt.wants_more).map(|e| e.saturating_mul(GROWTH));
        let did_more = attempt.replaced > self.replaced;
        self.replaced = self.replaced.max(attempt.replaced);
        did_more
    }
}
