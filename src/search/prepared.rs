//! A compiled model, from which any number of searches can start.

use super::Solver;
use super::clock::Clock;
use super::escalation::Escalation;
use super::tree::Tree;
use crate::compile::{Compiled, Planned};
use crate::domain::Domain;
use crate::engine::Network;
use crate::error::Result;
use crate::model::{Checker, Model, Var};
use crate::options::{Options, Search};

/// Clones share the tables and diagrams.
#[derive(Clone)]
pub(crate) struct Prepared<'a> {
    model: &'a Model,
    options: Options,
    /// `None` if compiling was enough to refute the model.
    compiled: Option<Compiled>,
    escalation: Escalation,
}

impl<'a> Prepared<'a> {
    pub fn of(model: &'a Model, planned: Planned, options: &Options) -> Result<Self> {
        let escalation = match options.search {
            Search::Auto => Escalation::new(planned.size()),
            _ => Escalation::NEVER,
        };
        let compiled = planned.assemble(model, options)?;
        Ok(Prepared { model, options: options.clone(), compiled, escalation })
    }

    pub fn network(&self) -> Option<&Network> {
        self.compiled.as_ref().map(|compiled| &compiled.network)
    }

    pub fn seed(self, seed: u64) -> Self {
        Prepared { options: self.options.seed(seed), ..self }
    }

    /// A search of the solutions in which some variables keep to given values.
    pub fn solver(self, within: Vec<(Var, Domain)>, clock: Clock) -> Solver<'a> {
        let Prepared { model, options, compiled, escalation } = self;
        let start = |compiled| Tree::new(compiled, model.shown_count(), &options, clock);
        let tree = restricted(compiled, &within).map(start);
        Solver { model, checker: Checker::new(model), options, tree, within, escalation, end: None }
    }
}

pub(super) fn restricted(compiled: Option<Compiled>, within: &[(Var, Domain)]) -> Option<Compiled> {
    let mut compiled = compiled?;
    let store = &mut compiled.network.store;
    within.iter().try_for_each(|(var, values)| store.restrict(*var, values)).ok()?;
    Some(compiled)
}
