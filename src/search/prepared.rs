//! A compiled model, from which any number of searches can start.

use super::clock::Clock;
use super::parallel::Team;
use super::part::Part;
use super::portfolio::{Escalation, Sequential, Turn, Turns, learns_first};
use super::solver::{Engine, Solver};
use crate::compile::{Compiled, Planned};
use crate::engine::Network;
use crate::error::Result;
use crate::model::Model;
use crate::options::{Options, Search};

/// Clones share the tables and diagrams.
#[derive(Clone)]
pub(crate) struct Prepared {
    /// `None` if compiling was enough to refute the model.
    pub(super) compiled: Option<Compiled>,
    plan_size: usize,
    /// The search that the network is for.
    first: Turn,
}

impl Prepared {
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        Prepared::of(model, Planned::new(model, options)?, options)
    }

    /// The network of whichever search is to start.
    pub(super) fn for_first_turn(model: &Model, options: &Options) -> Result<Self> {
        match learns_first(model, options) {
            true => Prepared::new(model, &options.clone().search(Search::Learn)),
            false => Prepared::new(model, options),
        }
    }

    pub fn of(model: &Model, planned: Planned, options: &Options) -> Result<Self> {
        let plan_size = planned.size();
        let first = if options.search == Search::Learn { Turn::Learning } else { Turn::Tree };
        Ok(Prepared { compiled: planned.assemble(model, options)?, plan_size, first })
    }

    pub fn network(&self) -> Option<&Network> {
        self.compiled.as_ref().map(|compiled| &compiled.network)
    }

    pub(super) fn escalation(&self, options: &Options) -> Escalation {
        Escalation::new(self.plan_size, options)
    }

    /// The options have the filter and the search that the model was compiled with.
    pub fn solver<'a>(
        self,
        model: &'a Model,
        options: &Options,
        part: Part,
        clock: Clock,
    ) -> Solver<'a> {
        let escalation = self.escalation(options);
        self.escalating(model, options, part, escalation, clock)
    }

    pub(super) fn escalating<'a>(
        self,
        model: &'a Model,
        options: &Options,
        part: Part,
        escalation: Escalation,
        clock: Clock,
    ) -> Solver<'a> {
        let turns = Turns::new(self.first, self.plan_size, model, options);
        let engine = self.compiled.and_then(|compiled| {
            let first = (compiled, turns);
            Some(match options.thread_count() {
                1 => Engine::Sequential(Box::new(Sequential::new(
                    model, options, first, part, escalation, clock,
                )?)),
                _ => Engine::Team(Box::new(Team::new(
                    model, options, first, part, escalation, clock,
                )?)),
            })
        });
        Solver::new(model, options, engine.unwrap_or(Engine::Refuted))
    }
}
