//! A persistent list of choices, and the questions that a configurator asks of it.

#[cfg(feature = "python")]
mod encoding;

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::Choice;
use super::answer::{Answer, Purpose};
use super::circuit::Circuit;
use super::race::{self, PATIENCE};
use super::searching::{Learning, Listing, Searcher};
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::model::{Constraint, Kind, Model, Var};
use crate::options::Options;
use crate::search::Clock;

/// The work of trying to compile the model under one state's choices.
const PATIENCE_UNDER_CHOICES: u64 = 4_000_000;

/// A search settles values one by one, which is slow for a variable with more.
const MANY_VALUES: u128 = 1_024;

impl Model {
    /// The state in which nothing is chosen. It compiles the model, so that queries are instant.
    /// If that takes more than a second or two of work, the queries search instead.
    ///
    /// The time limit and the monitor of the options apply to this call, and to each query.
    pub fn configure(&self, options: &Options) -> Result<Configuration> {
        let model = self.without_objective().into_owned();
        let circuit = race::for_a_while(&model, options, &Clock::new(options), PATIENCE)?;
        Ok(Configuration::of_catalog(Arc::new(Catalog::new(model, circuit)), options))
    }
}

pub(crate) struct Catalog {
    model: Model,
    circuit: OnceLock<Circuit>,
    /// It is only ever cloned once it is set, so a panic cannot leave it half changed.
    learning: AssertUnwindSafe<Learning>,
}

impl Catalog {
    fn new(model: Model, circuit: Option<Circuit>) -> Self {
        let circuit = circuit.map_or_else(OnceLock::new, OnceLock::from);
        Catalog { model, circuit, learning: AssertUnwindSafe(Learning::new()) }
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
    catalog: Arc<Catalog>,
    options: Arc<Options>,
    choices: Arc<[Choice]>,
}

impl Configuration {
    /// The state in which nothing is chosen.
    pub(crate) fn of_catalog(catalog: Arc<Catalog>, options: &Options) -> Self {
        Configuration { catalog, options: Arc::new(options.clone()), choices: Arc::new([]) }
    }

    /// The model, without its objective.
    pub fn model(&self) -> &Model {
        &self.catalog.model
    }

    /// The choices, in the order in which they were made.
    pub fn choices(&self) -> &[(Var, i64)] {
        &self.choices
    }

    /// The state with one more choice, which may contradict the others. To change a variable's
    /// value, withdraw it first.
    pub fn choose(&self, var: Var, value: i64) -> Result<Configuration> {
        self.expect_declared(var, value)?;
        let new = Some((var, value)).filter(|choice| !self.choices.contains(choice));
        let choices = self.choices.iter().copied().chain(new).collect();
        Ok(Configuration { choices, ..self.clone() })
    }

    /// The state without any choice on the variable.
    #[must_use]
    pub fn withdraw(&self, var: Var) -> Configuration {
        let choices = self.choices.iter().copied().filter(|choice| choice.0 != var).collect();
        Configuration { choices, ..self.clone() }
    }

    /// The same state, with another time limit and monitor for its queries.
    #[must_use]
    pub fn with_options(&self, options: &Options) -> Configuration {
        Configuration { options: Arc::new(options.clone()), ..self.clone() }
    }

    /// The exact number of solutions that agree with the choices.
    pub fn count(&self) -> Result<BigUint> {
        if let Some(circuit) = self.catalog.circuit.get() {
            return Ok(circuit.count(&self.choices));
        }
        let purpose = if self.choices.is_empty() { Purpose::Circuit } else { Purpose::Count };
        let (model, clock) = (self.chosen()?, Clock::new(&self.options));
        let answer = race::to_the_end(&model, purpose, &self.options, &clock)?;
        let count = answer.count();
        if let (Answer::Circuit(circuit), []) = (answer, self.choices()) {
            self.catalog.circuit.get_or_init(|| circuit);
        }
        Ok(count)
    }

    /// For each variable, by its index, exactly the values that it has in some such solution.
    pub fn values(&self) -> Result<Vec<Domain>> {
        let (options, shown) = (&*self.options, self.model().shown_count());
        if let Some(circuit) = self.catalog.circuit.get() {
            return Ok(circuit.values(&self.choices, shown));
        }
        let clock = Clock::new(options);
        if !self.choices.is_empty()
            && self.model().domains().iter().any(|domain| domain.size() > MANY_VALUES)
            && let Some(circuit) =
                race::for_a_while(&self.chosen()?, options, &clock, PATIENCE_UNDER_CHOICES)?
        {
            return Ok(circuit.values(&[], shown));
        }
        Listing::new(self.searcher(&clock)?, &self.choices).finish()
    }

    /// Choices that together rule the value out, and would not without any one of them. The list
    /// is empty if no solution at all has the value. `None` if the value is valid.
    pub fn why_not(&self, var: Var, value: i64) -> Result<Option<Vec<(Var, i64)>>> {
        self.expect_declared(var, value)?;
        self.culprits(Some((var, value)))
    }

    /// Choices that together leave no solution, and would not without any one of them. `None` if
    /// there is a solution.
    pub fn conflict(&self) -> Result<Option<Vec<(Var, i64)>>> {
        self.culprits(None)
    }

    fn culprits(&self, wish: Option<Choice>) -> Result<Option<Vec<Choice>>> {
        let with_wish =
            |choices: &[Choice]| choices.iter().copied().chain(wish).collect::<Vec<_>>();
        if let Some(circuit) = self.catalog.circuit.get() {
            return minimal(&self.choices, |some| Ok(circuit.is_satisfiable(&with_wish(some))));
        }
        let clock = Clock::new(&self.options);
        let mut searcher = self.searcher(&clock)?;
        minimal(&self.choices, |some| searcher.is_satisfiable(&with_wish(some)))
    }

    fn searcher<'a>(&'a self, clock: &'a Clock) -> Result<Searcher<'a>> {
        Searcher::new(self.model(), &self.catalog.learning, &self.options, clock)
    }

    fn chosen(&self) -> Result<Model> {
        let mut model = self.model().clone();
        model.post(Constraint::new(Kind::Instantiation(self.choices.to_vec()))).map(|()| model)
    }

    fn expect_declared(&self, var: Var, value: i64) -> Result<()> {
        if var.index() >= self.model().shown_count() {
            return Err(Error::invalid("the variable is not one of the model's own"));
        }
        self.model().expect_value(var, value)
    }
}

/// A minimal list of choices that is not satisfiable. Each round bisects for the shortest prefix
/// that fails together with the culprits so far: its last choice is one more.
fn minimal(
    mut candidates: &[Choice],
    mut is_satisfiable: impl FnMut(&[Choice]) -> Result<bool>,
) -> Result<Option<Vec<Choice>>> {
    if is_satisfiable(candidates)? {
        return Ok(None);
    }
    let mut culprits = Vec::new();
    while !candidates.is_empty() && is_satisfiable(&culprits)? {
        let (mut holds, mut fails) = (0, candidates.len());
        while holds + 1 < fails {
            let middle = holds.midpoint(fails);
            let trial = [&candidates[..middle], &culprits].concat();
            *(if is_satisfiable(&trial)? { &mut holds } else { &mut fails }) = middle;
        }
        culprits.insert(0, candidates[holds]);
        candidates = &candidates[..holds];
    }
    Ok(Some(culprits))
}

impl fmt::Debug for Configuration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Configuration").field("choices", &self.choices).finish_non_exhaustive()
    }
}

#[cfg(test)]
impl Configuration {
    /// A state of a model that is compiled as given, or not at all.
    pub(super) fn with_circuit(model: &Model, circuit: Option<Circuit>) -> Self {
        Configuration::of_catalog(
            Arc::new(Catalog::new(model.clone(), circuit)),
            &Options::default(),
        )
    }
}
