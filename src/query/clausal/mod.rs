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
use crate::thresholds::Thresholds;
use counter::Counter;
use formula::Formula;
use order::Order;
use tally::{Compiling, Counting};

/// A longer sum is often counted faster by its diagram.
const LONGEST_SHORT_SUM: usize = 24;

/// Whether most of its variables have two values, and no constraint plainly lacks an encoding.
pub(super) fn is_logic(model: &Model) -> bool {
    let booleans = model.domains().iter().filter(|domain| domain.size() <= 2).count();
    2 * booleans > model.variables().len() && encoding::may_encode(model)
}

/// A presolved formula.
#[derive(Clone)]
pub(super) struct Clausal {
    formula: Formula,
    purpose: Purpose,
    thresholds: Thresholds,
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
        Ok(Some(Clausal { formula, purpose, thresholds: options.thresholds }))
    }

    pub fn has_long_sums(&self) -> bool {
        self.formula.bands.iter().any(|band| band.terms.len() > LONGEST_SHORT_SUM)
    }

    /// Also the width of its tree decomposition.
    pub fn compiler(self) -> (Box<dyn Compiler>, u32) {
        let Clausal { mut formula, purpose, thresholds } = self;
        let order = Order::impose_on(&mut formula);
        let width = order.width;
        match purpose {
            Purpose::Count => (Box::new(Counter::new(formula, order, Counting, thresholds)), width),
            Purpose::Circuit => {
                let tally = Compiling::new(&formula);
                (Box::new(Counter::new(formula, order, tally, thresholds)), width)
            }
        }
    }
}
