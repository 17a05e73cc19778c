//! Solving the independent components of a model one at a time.
//!
//! The search branches within one component, and assumes that its share of the cost is lower than
//! the best so far. Every bound is thus learnt from the whole model, and holds even if the
//! components were not independent after all. Their best values are then put together.

use std::collections::VecDeque;
use std::sync::Arc;

use crate::compile::{Component, Goal};
use crate::model::Var;
use crate::search::learning::{Learner, Verdict};
use crate::search::limits::Halt;
use crate::search::method::Method;

/// The failures that each component gets in the first pass. Each pass doubles them.
const FIRST_PATIENCE: u64 = 200;

#[derive(Clone, Default)]
struct Best {
    cost: Option<i64>,
    values: Vec<(Var, i64)>,
    /// How far below that cost the next attempt aims, beyond 1.
    stride: i64,
}

pub(in crate::search) struct Components {
    components: Arc<[Component]>,
    bests: Vec<Best>,
    /// Those that this pass has yet to finish with. With none, it puts the bests together.
    waiting: VecDeque<usize>,
    /// The failures of each attempt.
    patience: u64,
    /// The greatest cost that the current attempt allows its component.
    target: i64,
    is_refuted: bool,
}

impl Components {
    pub fn new(goal: &Goal, learner: &mut Learner) -> Self {
        learner.return_to_root();
        Components {
            components: Arc::clone(&goal.components),
            bests: vec![Best::default(); goal.components.len()],
            waiting: (0..goal.components.len()).collect(),
            patience: FIRST_PATIENCE,
            target: i64::MAX,
            is_refuted: false,
        }
    }

    fn is_solved(&self, at: usize, learner: &Learner) -> bool {
        self.bests[at]
            .cost
            .is_some_and(|best| best <= learner.store().min(self.components[at].cost))
    }

    fn visit_root(&mut self, learner: &mut Learner) {
        if std::mem::take(&mut self.is_refuted) {
            learner.narrow(|store| {
                store.set_min(self.components[self.waiting[0]].cost, self.target + 1)
            });
            return learner.return_to_root();
        }
        while self.waiting.front().is_some_and(|&at| self.is_solved(at, learner)) {
            self.waiting.pop_front();
        }
        let Some(&at) = self.waiting.front() else {
            learner.focus(None);
            learner
                .advise(&Vec::from_iter(self.bests.iter().flat_map(|it| &it.values).copied()), 1);
            return learner.assume(Vec::new(), self.patience);
        };
        let (Component { cost, variables }, best) = (&self.components[at], &mut self.bests[at]);
        let (least, greatest) = (learner.store().min(*cost), learner.store().max(*cost));
        let most = best.cost.map_or(greatest, |best| greatest.min(best - 1));
        best.stride = best.stride.min((most - least) / 2);
        self.target = most - best.stride;
        learner.focus(Some(variables));
        learner.assume(vec![learner.store().at_most(*cost, self.target)], self.patience);
    }

    /// Returns whether another pass could do more.
    fn start_pass(&mut self, learner: &Learner) -> bool {
        self.patience = self.patience.saturating_mul(2);
        self.waiting = (0..self.bests.len()).filter(|&at| !self.is_solved(at, learner)).collect();
        !self.waiting.is_empty()
    }
}

impl Method for Components {
    fn advance(&mut self, learner: &mut Learner) -> Halt {
        let current = self.waiting.front().copied();
        match (learner.search(), current) {
            (Verdict::AtRoot, _) => {
                self.visit_root(learner);
                return Halt::Pause;
            }
            (Verdict::Halt(halt), _) => return halt,
            (Verdict::Focused, Some(at)) => {
                let (Component { cost, variables }, best) =
                    (&self.components[at], &mut self.bests[at]);
                best.values = variables.iter().map(|&var| (var, learner.value(var))).collect();
                (best.cost, best.stride) = (Some(learner.value(*cost)), 2 * best.stride + 1);
            }
            (Verdict::Core(_), _) => self.is_refuted = true,
            (_, Some(at)) => {
                self.bests[at].stride = 0;
                self.waiting.pop_front();
            }
            (_, None) => {
                learner.return_to_root();
                return if self.start_pass(learner) { Halt::Pause } else { Halt::Break };
            }
        }
        learner.return_to_root();
        Halt::Pause
    }
}
