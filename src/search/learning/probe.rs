//! Assuming a cost well below the best, while solutions come easily. Otherwise a search may find a
//! million of them, each better by one.

use crate::engine::{Literal, Store};
use crate::model::Var;

/// The solutions in a row, each within one run, after which the stride starts to double.
const PATIENCE: u32 = 2;

#[derive(Default)]
pub(super) struct CostProbe {
    /// How far below the greatest allowed cost a run aims.
    stride: i64,
    successes: u32,
    /// The greatest cost that this run assumes.
    target: Option<i64>,
}

impl CostProbe {
    /// One whose stride doubles from the first solution on.
    pub fn eager(stride: i64) -> Self {
        CostProbe { stride, successes: PATIENCE, target: None }
    }

    pub fn on_solution(&mut self) {
        self.successes += 1;
        if self.successes > PATIENCE {
            self.stride = self.stride.saturating_mul(2).max(1);
        }
    }

    /// The run has ended without a solution.
    pub fn on_restart(&mut self) {
        (self.successes, self.stride) = (0, self.stride / 8);
    }

    pub fn start_run(&mut self, cost: Var, store: &Store) {
        self.stride = self.stride.min((store.max(cost) - store.min(cost)) / 2);
        self.target = (self.stride > 0).then(|| store.max(cost) - self.stride);
    }

    /// The first decision, at the root. Once that is refuted, the stride is halved.
    pub fn assumption(&mut self, cost: Var, store: &Store) -> Option<Literal> {
        if self.target? < store.min(cost) {
            self.start_run(cost, store);
        }
        self.target
            .filter(|&target| target < store.max(cost))
            .map(|target| store.at_most(cost, target))
    }
}
