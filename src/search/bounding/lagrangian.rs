//! A learning search whose root is bounded and pruned by a Lagrangian decomposition over the
//! diagrams. It suits costs in large tables, which make a linear program too slow.

use super::decomposition::Decomposition;
use crate::compile::Goal;
use crate::model::Var;
use crate::search::learning::{Learner, Verdict};
use crate::search::limits::Halt;
use crate::search::method::Method;

/// The passes between two evaluations.
const PASSES: u32 = 8;

/// A pass handles this many arcs in a unit of work.
const ARCS_PER_WORK: u64 = 2;

/// Passes go on while an evaluation closes this part of the gap.
const LEAST_PROGRESS: f64 = 0.02;

/// The failures of the first search between passes. Each later one gets a quarter more.
const FIRST_PATIENCE: u64 = 40;

pub(in crate::search) struct Lagrangian {
    decomposition: Decomposition,
    cost: Var,
    passes: u32,
    /// The best so far, in the decomposition's units.
    bound: Option<i128>,
    patience: u64,
}

impl Lagrangian {
    /// `None` if the model does not suit it. The search is at a fixpoint of its root.
    pub fn new(goal: &Goal, learner: &mut Learner) -> Option<Self> {
        let decomposition = Decomposition::of(&learner.network, goal)?;
        learner.return_to_root();
        Some(Lagrangian {
            decomposition,
            cost: goal.cost,
            passes: 0,
            bound: None,
            patience: FIRST_PATIENCE,
        })
    }

    fn visit_root(&mut self, learner: &mut Learner) {
        self.decomposition.pass(learner.store());
        learner.network.charge(self.decomposition.arcs / ARCS_PER_WORK);
        self.passes += 1;
        if !self.passes.is_multiple_of(PASSES) {
            return learner.return_to_root();
        }
        let (bound, most) =
            (self.decomposition.evaluate(learner.store()), learner.store().max(self.cost));
        let (least, before) = (self.decomposition.rounded(bound), self.bound.unwrap_or(bound - 1));
        self.bound = self.bound.max(Some(bound));
        let dear: Vec<_> = self.decomposition.dear_values(bound, most).collect();
        let facts: Vec<_> =
            dear.into_iter().map(|(var, value)| learner.other_than(var, value)).collect();
        learner.assert_facts(facts);
        learner.narrow(|store| store.set_min(self.cost, least));
        let rise = least.saturating_sub(self.decomposition.rounded(before));
        if rise as f64 > LEAST_PROGRESS * most.saturating_sub(least) as f64 {
            return learner.return_to_root();
        }
        learner.advise(&self.decomposition.cheapest_values(), 1);
        learner.assume(Vec::new(), self.patience);
        self.patience += self.patience / 4;
    }
}

impl Method for Lagrangian {
    fn advance(&mut self, learner: &mut Learner) -> Halt {
        match learner.search() {
            Verdict::Halt(halt) => return halt,
            Verdict::AtRoot => self.visit_root(learner),
            _ => learner.return_to_root(),
        }
        Halt::Pause
    }

    fn own_bound(&self, _: &Learner) -> i64 {
        self.bound.map_or(i64::MIN, |bound| self.decomposition.rounded(bound))
    }
}
