//! What the portfolio asks of a method that works through a learning search of its own.

use super::learning::{Learner, Verdict};
use super::limits::Halt;

pub(super) trait Method: Send {
    /// Searches on. `Halt::Break` says that the method has nothing more to give.
    fn advance(&mut self, learner: &mut Learner) -> Halt;

    /// Takes in a better solution that another method has found.
    fn follow(&mut self, values: &[i64], bound: i64, learner: &mut Learner) {
        learner.follow(values, bound);
    }

    /// The bound that is to its credit.
    fn own_bound(&self, learner: &Learner) -> i64 {
        learner.least_cost
    }

    /// Hears that a linear program has proved a good bound.
    fn trust_linear(&mut self) {}
}

/// The learning search as it is.
pub(super) struct Plain;

impl Method for Plain {
    fn advance(&mut self, learner: &mut Learner) -> Halt {
        match learner.search() {
            Verdict::Halt(halt) => halt,
            _ => unreachable!("nothing was asked of the search"),
        }
    }
}
