//! A persistent list of choices, with their count and their valid values.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashSet;

use super::compiled::{Asking, Catalog};
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::model::{Choice, Model, Var};
use crate::options::Options;
use crate::query::race::PATIENCE;

impl Model {
    /// The state in which nothing is chosen. It compiles the model, so that queries are instant.
    /// If that takes more than a second or two of work, the queries search instead.
    ///
    /// The time limit and the monitor of the options apply to this call, and to each query.
    pub fn configure(&self, options: &Options) -> Result<Configuration> {
        let model = self.without_objective().into_owned();
        let catalog = Asking::run(options, |asking| Catalog::compile(model, PATIENCE, asking))?;
        Ok(Configuration::of_catalog(Arc::new(catalog), options))
    }
}

/// Some choices of values in a model.
///
/// A state never changes: choosing and withdrawing return a new one. Clones are cheap, and any
/// number of threads can query them at once.
///
/// A query that reaches the time limit fails with [`Stopped`](crate::ErrorKind::Stopped).
///
/// ```
/// use mddf::{Domain, Model, Options};
///
/// let rules = "frame,brakes\nsteel,rim\nsteel,disc\ncarbon,disc";
/// let model = Model::from_reader(rules.as_bytes())?;
/// let (frame, carbon) = model.choice("frame", "carbon")?;
/// let (brakes, rim) = model.choice("brakes", "rim")?;
///
/// let start = model.configure(&Options::default())?;
/// let light = start.choose(frame, carbon)?;
/// assert_eq!((start.count()?, light.count()?), (3u8.into(), 1u8.into()));
/// assert!(!light.values()?[brakes.index()].contains(rim));
/// assert_eq!(light.why_not(brakes, rim)?, Some(vec![(frame, carbon)]));
/// assert_eq!(light.withdraw(frame).why_not(brakes, rim)?, None);
/// # Ok::<(), mddf::Error>(())
/// ```
#[derive(Clone)]
pub struct Configuration {
    pub(super) catalog: Arc<Catalog>,
    options: Arc<Options>,
    pub(super) choices: Arc<[Choice]>,
    /// Those of the choices that give a value.
    pairs: Arc<[(Var, i64)]>,
}

impl Configuration {
    /// The state in which nothing is chosen.
    pub(crate) fn of_catalog(catalog: Arc<Catalog>, options: &Options) -> Self {
        let options = Arc::new(options.clone());
        Configuration { catalog, options, choices: Arc::new([]), pairs: Arc::new([]) }
    }

    /// The model, without its objective.
    pub fn model(&self) -> &Model {
        &self.catalog.model
    }

    /// The values that are chosen, in the order in which they were.
    pub fn choices(&self) -> &[(Var, i64)] {
        &self.pairs
    }

    /// The same with the choices that exclude or bound.
    pub fn all_choices(&self) -> &[Choice] {
        &self.choices
    }

    /// The state with one more choice, which may contradict the others. To change a variable's
    /// value, withdraw it first.
    pub fn choose(&self, var: Var, value: i64) -> Result<Configuration> {
        self.with([Choice::equal(var, value)])
    }

    /// The same for any number of choices, of any kind.
    pub fn with(&self, choices: impl IntoIterator<Item = Choice>) -> Result<Configuration> {
        let mut new = Vec::from_iter(choices);
        new.iter().try_for_each(|choice| self.expect_declared(choice))?;
        let mut seen = FxHashSet::default();
        new.retain(|choice| !self.choices.contains(choice) && seen.insert(choice.clone()));
        let all = [&self.choices, &new[..]].concat();
        Ok(self.under(all))
    }

    /// The state without any choice on the variable.
    #[must_use]
    pub fn withdraw(&self, var: Var) -> Configuration {
        self.under(self.choices.iter().filter(|it| it.variable() != var).cloned().collect())
    }

    fn under(&self, choices: Vec<Choice>) -> Configuration {
        let pairs = choices.iter().filter_map(Choice::as_pair).collect();
        Configuration { choices: choices.into(), pairs, ..self.clone() }
    }

    /// The same state, with another time limit and monitor for its queries.
    #[must_use]
    pub fn with_options(&self, options: &Options) -> Configuration {
        Configuration { options: Arc::new(options.clone()), ..self.clone() }
    }

    /// The exact number of solutions that agree with the choices.
    pub fn count(&self) -> Result<BigUint> {
        self.ask(|asking| self.catalog.count(&self.choices, asking))
    }

    /// For each variable, by its index, exactly the values that it has in some such solution.
    pub fn values(&self) -> Result<Vec<Domain>> {
        self.ask(|asking| self.catalog.values(&self.choices, asking))
    }

    /// The model with the choices as constraints. Its [solutions](Model::solutions) are all the
    /// products.
    pub fn to_model(&self) -> Result<Model> {
        self.catalog.chosen(&self.choices)
    }

    pub(super) fn ask<T>(&self, question: impl FnOnce(&Asking) -> Result<T>) -> Result<T> {
        Asking::run(&self.options, question)
    }

    pub(super) fn expect_declared(&self, choice: &Choice) -> Result<()> {
        let var = choice.variable();
        if var.index() >= self.model().shown_count() {
            return Err(Error::invalid("the variable is not one of the model's own"));
        }
        choice.value().map_or(Ok(()), |value| self.model().expect_value(var, value))
    }
}

impl fmt::Debug for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Configuration").field("choices", &self.choices).finish_non_exhaustive()
    }
}

#[cfg(test)]
impl Configuration {
    /// A state of a model that is compiled as given, or not at all.
    pub(in crate::query) fn with_circuit(
        model: &Model,
        circuit: Option<crate::query::circuit::Circuit>,
    ) -> Self {
        Configuration::of_catalog(
            Arc::new(Catalog::new(model.clone(), circuit)),
            &Options::default(),
        )
    }
}
