//! Counting, valid values, and the other questions about a catalog.
//!
//! A model is compiled to a `Circuit`, in which each query is one or two passes over the arcs.
//! Where that is too large, the queries fall back on search.

mod answer;
mod catalog;
mod circuit;
mod clausal;
mod elimination;
mod machine;
mod order;
mod pseudo_tree;
mod race;
mod searching;
mod supports;
#[cfg(test)]
mod tests;
mod totals;
mod unfolding;
mod values;
mod walk;
mod weights;

#[cfg(feature = "python")]
pub(crate) use catalog::Catalog;
pub use catalog::{Audit, Configuration, Difference, Finding, Prices};

use num_bigint::BigUint;

use crate::error::Result;
use crate::model::Model;
use crate::options::Options;
use crate::search::{Clock, Rows};
use answer::Purpose;

impl Model {
    /// The exact number of solutions, whatever the objective. They are listed only if the model
    /// is too dense to compile.
    ///
    /// At the time limit of the options, or when their monitor stops it, the error is of kind
    /// [`Stopped`](crate::ErrorKind::Stopped). The monitor's solutions are then a lower bound.
    ///
    /// ```
    /// use mddf::{Constraint, Model, Options};
    ///
    /// let mut model = Model::new();
    /// let stripes = model.array("stripe", &[100], 0..3)?;
    /// for pair in stripes.windows(2) {
    ///     model.post(Constraint::holds(pair[0].differs_from(pair[1])))?;
    /// }
    /// assert_eq!(model.count(&Options::default())?, (3u128 << 99).into());
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn count(&self, options: &Options) -> Result<BigUint> {
        if let Some(circuit) = &self.circuits().plain {
            return Ok(circuit.count(&[]));
        }
        let (model, clock) = (self.without_objective(), Clock::new(options));
        Ok(race::to_the_end(&model, Purpose::Count, options, &clock)?.count())
    }
}

/// Every solution, if the model soon compiles.
pub(crate) fn list(model: &Model, options: &Options, clock: &Clock) -> Result<Option<Rows>> {
    let circuit = match model.circuits().plain.clone() {
        None => race::for_a_while(model, options, clock, race::PATIENCE)?.map(Into::into),
        stored => stored,
    };
    Ok(circuit.map(|it| Box::new(walk::Walk::new(it, model.variables().len())) as Rows))
}
