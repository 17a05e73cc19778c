//! A learning search that answers one question after another, and keeps what it learns.

use std::sync::Arc;

use super::clock::Clock;
use super::learning::{Learner, Verdict};
use super::limits::Halt;
use super::part::Part;
use crate::compile::{Compiled, Planned};
use crate::domain::Domain;
use crate::engine::{Network, Store};
use crate::error::Result;
use crate::model::{Model, Var};
use crate::options::{Options, Search};

/// A variable, and the least and greatest of some of its values.
type Span = (Var, i64, i64);

pub(crate) enum Finding {
    Solution,
    None,
    /// It has had the failures that it was allowed.
    Undecided,
}

pub(crate) struct Prover {
    learner: Learner,
}

impl Prover {
    /// The network for a model with no objective. `None` if there is plainly no solution.
    pub fn compile(model: &Model, options: &Options) -> Result<Option<Compiled>> {
        let options = options.clone().search(Search::Learn);
        Planned::new(model, &options)?.assemble(model, &options)
    }

    /// Questions are about the variables that the model shows.
    pub fn new(compiled: Compiled, model: &Model, options: &Options, clock: &Clock) -> Self {
        let all: Vec<Var> = (0..compiled.first_spare).map(Var::new).collect();
        let whole = Part::default();
        let mut learner = Learner::new(compiled, model, options, &whole, clock.silent(), (0, None));
        // A search in focus stops at a solution, and does not go on to exclude it.
        learner.focus(Some(&all));
        Prover { learner }
    }

    /// For a learning network that stands for no model.
    pub fn of_network(network: Network, clock: &Clock) -> Self {
        let (first_spare, factors, views) =
            (network.store.variable_count(), Arc::from([]), Arc::from([]));
        let compiled =
            Compiled { network, goal: None, choices: Vec::new(), factors, views, first_spare };
        Prover::new(compiled, &Model::new(), &Options::default().search(Search::Learn), clock)
    }

    pub fn work(&self) -> u64 {
        self.learner.network.work()
    }

    fn search(&mut self) -> Result<Verdict> {
        loop {
            match self.learner.search() {
                Verdict::Halt(Halt::Limit) => return Err(Clock::stopped()),
                Verdict::Halt(Halt::Pause) => {}
                verdict => return Ok(verdict),
            }
        }
    }

    /// Returns whether there may still be a solution.
    fn settle_root(&mut self) -> Result<bool> {
        self.learner.return_to_root();
        Ok(matches!(self.search()?, Verdict::AtRoot))
    }

    /// Looks for a solution within the spans. It tries the wishes first, for one run.
    pub fn solve(
        &mut self,
        spans: &[Span],
        wishes: impl IntoIterator<Item = (Var, i64)>,
        failures: u64,
    ) -> Result<Finding> {
        self.solve_without(spans, &[], wishes, failures)
    }

    /// The same, for a solution that has none of the `excluded` values.
    pub fn solve_without(
        &mut self,
        spans: &[Span],
        excluded: &[(Var, i64)],
        wishes: impl IntoIterator<Item = (Var, i64)>,
        failures: u64,
    ) -> Result<Finding> {
        if !self.settle_root()? {
            return Ok(Finding::None);
        }
        let store = self.learner.store();
        if spans.iter().any(|&(var, low, high)| !store.meets(var, low, high)) {
            return Ok(Finding::None);
        }
        let ends = |&(var, low, high): &Span| [store.at_least(var, low), store.at_most(var, high)];
        let holes = excluded.iter().filter(|&&(var, value)| store.meets(var, value, value));
        let holes = holes.map(|&(var, value)| store.other_than(var, value));
        let assumptions =
            spans.iter().flat_map(ends).chain(holes).filter(|&it| !store.is_true(it)).collect();
        let wishes: Vec<(Var, i64)> = wishes.into_iter().collect();
        self.learner.network.charge(wishes.len() as u64);
        self.learner.advise(&wishes, 1);
        self.learner.assume(assumptions, failures);
        Ok(match self.search()? {
            Verdict::Focused => Finding::Solution,
            Verdict::Spent => Finding::Undecided,
            _ => Finding::None,
        })
    }

    /// In the solution that it has just found.
    pub fn value(&self, var: Var) -> i64 {
        self.learner.value(var)
    }

    /// Takes for granted from now on that each variable is in its span.
    pub fn keep(&mut self, spans: &[Span]) {
        let keep = |store: &mut Store, &(var, low, high): &Span| {
            store.set_min(var, low).and_then(|()| store.set_max(var, high))
        };
        self.learner.return_to_root();
        self.learner.narrow(|store| spans.iter().try_for_each(|span| keep(store, span)));
    }

    /// The same for a variable's being outside a span.
    pub fn exclude(&mut self, (var, low, high): Span) {
        self.learner.return_to_root();
        self.learner.narrow(|store| store.remove_span(var, low, high));
    }

    /// What propagation leaves to the first variables, if the model has a solution.
    pub fn domains(&mut self, count: usize) -> Result<Vec<Domain>> {
        self.settle_root()?;
        let store = self.learner.store();
        let domain = |var: Var| {
            let run = |low: i64| (low, store.run_end(var, low));
            let next = |last: &(i64, i64)| store.next_value(var, last.1 + 1).map(run);
            Domain::from_spans(std::iter::successors(Some(run(store.min(var))), next))
        };
        Ok((0..count).map(Var::new).map(domain).collect())
    }
}
