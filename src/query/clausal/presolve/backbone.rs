//! The literals that are true in every solution, as far as a bounded search finds them.

use super::Presolve;
use crate::domain::Domain;
use crate::error::Result;
use crate::model::Var;
use crate::query::clausal::formula::Lit;
use crate::query::supports::{Step, Supports};
use crate::search::{Clock, Prover};

/// The steps of the presolve that make a unit of a search's work.
const STEPS_PER_WORK: usize = 8;

impl Presolve {
    pub(super) fn fix_backbone(&mut self, clock: &Clock) -> Result<()> {
        let Some(network) = self.formula.network() else { return Ok(()) };
        let (mut prover, both) = (Prover::of_network(network, clock), Domain::from(0..=1));
        let is_left = |&at: &usize| self.equals[at] == Lit::of(at) && !self.is_eliminated[at];
        let left = (1..self.equals.len()).filter(is_left).map(|at| (Var::new(at), both.clone()));
        let mut supports = Supports::new(left.collect());
        let effort = (self.effort() / STEPS_PER_WORK) as u64;
        while prover.work() < effort {
            match supports.advance(&mut prover)? {
                Step::Supported => {}
                Step::Refuted((_, 0, 1)) => {
                    self.formula.add_clause([]);
                    break;
                }
                Step::Refuted((var, value, _)) => {
                    self.equate(Lit::of(var.index()).when(value == 0), Lit::TRUE)
                }
                Step::Undecided(_) | Step::Finished => break,
            }
        }
        Ok(())
    }
}
