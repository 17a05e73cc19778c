//! Counting and compiling a model that is mostly logic, such as a feature model.
//!
//! It is encoded as a formula, presolved, and ordered along a tree decomposition. A search on the
//! clause engine then splits it into components as it goes.

mod budget;
mod cache;
mod components;
mod counter;
mod encoding;
mod formula;
mod gates;
mod order;
mod presolve;
mod tally;
#[cfg(test)]
mod tests;

pub(super) use budget::{Budget, is_vast};

use super::answer::{Compiler, Purpose};
use crate::error::Result;
use crate::model::Model;
use crate::options::Options;
use crate::search::Clock;
use counter::Counter;
use formula::Formula;
use order::Order;
use tally::{Compiling, Counting};

pub(super) fn is_mostly_boolean(model: &Model) -> bool {
    2 * model.domains().iter().filter(|domain| domain.size() <= 2).count() > model.variables().len()
}

/// A presolved formula.
#[derive(Clone)]
pub(super) struct Clausal {
    formula: Formula,
    purpose: Purpose,
    cache_bytes: usize,
}

impl Clausal {
    /// `None` if the model has no encoding.
    pub fn new(
        model: &Model,
        purpose: Purpose,
        options: &Options,
        clock: &Clock,
    ) -> Result<Option<Self>> {
        let Some(mut formula) = encoding::encode(model) else { return Ok(None) };
        if purpose == Purpose::Count {
            formula.meanings.clear();
        }
        let formula = presolve::presolve(formula, clock)?;
        Ok(Some(Clausal { formula, purpose, cache_bytes: options.thresholds.cache_bytes }))
    }

    pub fn has_sums(&self) -> bool {
        !self.formula.bands.is_empty()
    }

    /// Also the width of its tree decomposition.
    pub fn compiler(self) -> (Box<dyn Compiler>, u32) {
        let Clausal { mut formula, purpose, cache_bytes } = self;
        let order = Order::impose_on(&mut formula);
        let width = order.width;
        match purpose {
            Purpose::Count => {
                (Box::new(Counter::new(formula, order, Counting, cache_bytes)), width)
            }
            Purpose::Circuit => {
                let tally = Compiling::new(&formula);
                (Box::new(Counter::new(formula, order, tally, cache_bytes)), width)
            }
        }
    }
}
