//! A learning search with a linear program at each node: branch and cut.

use crate::compile::Goal;
use crate::search::learning::{Learner, Verdict};
use crate::search::limits::Halt;
use crate::search::linear::LinearBound;
use crate::search::method::Method;

pub(in crate::search) struct Linear {
    goal: Goal,
    seed: u64,
}

impl Linear {
    /// The program waits for the root to be propagated, which gives it tighter rows.
    pub fn new(goal: &Goal, seed: u64, learner: &mut Learner) -> Self {
        learner.return_to_root();
        Linear { goal: goal.clone(), seed }
    }
}

impl Method for Linear {
    fn advance(&mut self, learner: &mut Learner) -> Halt {
        if let Verdict::Halt(halt) = learner.search() {
            return halt;
        }
        learner.linear = LinearBound::new(&learner.network, &self.goal, self.seed).map(Box::new);
        if learner.linear.is_some() { Halt::Pause } else { Halt::Break }
    }

    fn own_bound(&self, learner: &Learner) -> i64 {
        learner.linear.as_ref().map_or(i64::MIN, |linear| linear.root_bound.min(learner.least_cost))
    }
}
