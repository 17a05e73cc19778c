//! A model with its circuit. Where it has none, each question falls back on search.

use std::panic::AssertUnwindSafe;
use std::sync::{Arc, OnceLock};

use num_bigint::BigUint;

use super::charges::Charges;
use crate::domain::Domain;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Checker, Choice, Model, Solution, Var};
use crate::options::Options;
use crate::query::answer::{Answer, Purpose};
use crate::query::circuit::Circuit;
use crate::query::race;
use crate::query::searching::{Learning, Listing, Searcher};
use crate::query::weights::Weights;
use crate::search::{Clock, Solver, checked};

/// The work of trying to compile the model under one state's choices.
const PATIENCE_UNDER_CHOICES: u64 = 4_000_000;

/// A search settles values one by one, which is slow for a variable with more.
const MANY_VALUES: u128 = 1_024;

pub(crate) struct Catalog {
    /// It has no objective.
    pub(super) model: Model,
    pub(super) circuit: OnceLock<Arc<Circuit>>,
    pub(super) charges: OnceLock<Box<Charges>>,
    /// It is only ever cloned once it is set, so a panic cannot leave it half changed.
    learning: AssertUnwindSafe<Learning>,
}

/// The limits of one question.
pub(super) struct Asking<'a> {
    pub options: &'a Options,
    pub clock: Clock,
}

impl Asking<'_> {
    pub fn run<T>(options: &Options, question: impl FnOnce(&Asking) -> Result<T>) -> Result<T> {
        let asking = Asking { options, clock: Clock::new(options) };
        asking.clock.deadline.enforce(|| question(&asking))
    }
}

impl Catalog {
    pub(super) fn new(model: Model, circuit: Option<Circuit>) -> Self {
        let circuit = circuit.map(Arc::new).or(model.circuits().plain.clone());
        let circuit = circuit.map_or_else(OnceLock::new, OnceLock::from);
        Catalog {
            model,
            circuit,
            charges: OnceLock::new(),
            learning: AssertUnwindSafe(Learning::new()),
        }
    }

    /// It has a circuit if that takes no more than this much work.
    pub(super) fn compile(model: Model, work: u64, asking: &Asking) -> Result<Self> {
        if model.is_compiled() {
            return Ok(Catalog::new(model, None));
        }
        let circuit = race::for_a_while(&model, asking.options, &asking.clock, work)?;
        Ok(Catalog::new(model, circuit))
    }

    pub(super) fn chosen(&self, choices: &[Choice]) -> Result<Model> {
        let mut model = self.model.clone();
        choices.iter().try_for_each(|choice| model.post(choice.constraint())).map(|()| model)
    }

    pub(super) fn searcher<'a>(&'a self, asking: &'a Asking) -> Result<Searcher<'a>> {
        Searcher::new(&self.model, &self.learning, asking.options, &asking.clock)
    }

    pub(super) fn count(&self, choices: &[Choice], asking: &Asking) -> Result<BigUint> {
        if let Some(circuit) = self.circuit.get() {
            return Ok(circuit.count(choices));
        }
        let purpose = if choices.is_empty() { Purpose::Circuit } else { Purpose::Count };
        let answer =
            race::to_the_end(&self.chosen(choices)?, purpose, asking.options, &asking.clock)?;
        let count = answer.count();
        if let (Answer::Circuit(circuit), []) = (answer, choices) {
            self.circuit.get_or_init(|| circuit.into());
        }
        Ok(count)
    }

    pub(super) fn values(&self, choices: &[Choice], asking: &Asking) -> Result<Vec<Domain>> {
        let shown = self.model.shown_count();
        if let Some(circuit) = self.circuit.get() {
            return Ok(circuit.values(choices, shown));
        }
        if !choices.is_empty()
            && self.model.domains().iter().any(|domain| domain.size() > MANY_VALUES)
            && let Some(circuit) =
                Catalog::compile(self.chosen(choices)?, PATIENCE_UNDER_CHOICES, asking)?
                    .circuit
                    .get()
        {
            return Ok(circuit.values(&[], shown));
        }
        Listing::new(self.searcher(asking)?, choices).finish()
    }

    /// The least weight under the choices, and the shown values of a solution that has it.
    pub(super) fn lightest(
        &self,
        weights: &Weights,
        choices: &[Choice],
        asking: &Asking,
    ) -> Result<Option<(i64, Vec<i64>)>> {
        let shown = self.model.shown_count();
        if let Some(circuit) = self.circuit.get() {
            return Ok(circuit.lightest(weights, choices, shown));
        }
        if weights.is_empty() {
            return Ok(self
                .searcher(asking)?
                .solve(choices, &[])?
                .map(|it| (0, it.values()[..shown].to_vec())));
        }
        let mut model = self.chosen(choices)?;
        model.minimise(weights.total())?;
        let options = Options { is_query: false, gap: None, ..asking.options.for_query() };
        let mut solver = Solver::of(&model, &options, asking.clock.silent())?;
        let best = solver.by_ref().last().transpose()?;
        if !solver.is_complete() {
            return Err(Clock::stopped());
        }
        Ok(best.map(|it| (it.cost().unwrap_or_default(), it.values()[..shown].to_vec())))
    }

    /// Has the checker confirm the shown values of some solutions, once a search has added the rest.
    pub(super) fn confirmed(
        &self,
        products: impl IntoIterator<Item = Vec<i64>>,
        asking: &Asking,
    ) -> Result<Vec<Solution>> {
        let (model, products) = (&self.model, products.into_iter());
        if model.hidden().count == 0 {
            let mut checker = Checker::new(model);
            let confirm = |values| {
                asking.clock.expect_time()?;
                checked(values, i64::MAX, model, &mut checker)
            };
            return products.map(confirm).collect();
        }
        let mut searcher = self.searcher(asking)?;
        let fault = || {
            Error::new(ErrorKind::Internal, "a product is no solution, which is a fault in mddf")
        };
        products
            .map(|values| searcher.solve(&choices_of(&values), &[])?.ok_or_else(fault))
            .collect()
    }
}

/// The choices that give the first variables these values.
pub(super) fn choices_of(values: &[i64]) -> Vec<Choice> {
    values.iter().enumerate().map(|(at, &value)| Choice::equal(Var::new(at), value)).collect()
}
