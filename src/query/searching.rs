//! Valid values and satisfiability by search, for models that do not compile.

use std::sync::OnceLock;

use super::supports::{FAILURES, Span, Step, Supports};
use crate::compile::Compiled;
use crate::domain::Domain;
use crate::error::Result;
use crate::model::{Checker, Choice, Constraint, Model, Solution, Var};
use crate::monitor::Statistics;
use crate::options::{Options, Search};
use crate::search::{Clock, Finding, Prover, Solver};

/// The model's learning network, once a query has needed it. `None` if there is no solution.
pub(super) type Learning = OnceLock<Option<Compiled>>;

pub(super) struct Searcher<'a> {
    model: &'a Model,
    /// `None` if the model is refuted.
    prover: Option<Prover>,
    checker: Checker<'a>,
    options: Options,
    clock: &'a Clock,
    /// What every question takes for granted.
    given: Vec<Choice>,
    statistics: Statistics,
}

/// Choices as a prover takes them: the span of each, and the values that it leaves out of that.
#[derive(Default)]
struct Assumptions {
    spans: Vec<Span>,
    holes: Vec<(Var, i64)>,
}

impl Assumptions {
    /// `None` if a choice admits no value.
    fn of(choices: &[Choice], model: &Model) -> Option<Self> {
        let mut all = Assumptions::default();
        for (var, choice) in choices.iter().map(|it| (it.variable(), it)) {
            let set = choice.admitted().intersection(model.domain(var));
            let (low, high) = set.bounds()?;
            all.spans.push((var, low, high));
            let gaps = set.spans().windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1));
            let holes = gaps.flat_map(|gap| model.domain(var).spans_within(gap.0, gap.1));
            all.holes.extend(holes.flat_map(|it| it.0..=it.1).map(|value| (var, value)));
        }
        Some(all)
    }
}

impl<'a> Searcher<'a> {
    pub fn new(
        model: &'a Model,
        learning: &Learning,
        options: &Options,
        clock: &'a Clock,
    ) -> Result<Self> {
        let options = Options { is_query: false, ..options.for_query() };
        let compiled = match learning.get() {
            Some(compiled) => compiled,
            None => {
                let compiled = clock.deadline.enforce(|| Prover::compile(model, &options))?;
                learning.get_or_init(|| compiled)
            }
        };
        let learns = options.clone().search(Search::Learn);
        let prover = compiled.clone().map(|it| Prover::new(it, model, &learns, clock));
        let (checker, statistics) = (Checker::new(model), Statistics::default());
        Ok(Searcher { model, prover, checker, options, clock, given: Vec::new(), statistics })
    }

    pub fn is_satisfiable(&mut self, choices: &[Choice]) -> Result<bool> {
        Ok(self.solve(choices, &[])?.is_some())
    }

    /// A solution under the choices, which tends to have the wishes.
    pub fn solve(&mut self, choices: &[Choice], wishes: &[(Var, i64)]) -> Result<Option<Solution>> {
        match self.try_to_solve(choices, wishes, FAILURES)? {
            Finding::Solution => self.check().map(Some),
            Finding::None => Ok(None),
            Finding::Undecided => self.solve_afresh(choices.iter().map(Choice::constraint)),
        }
    }

    /// With the learning search alone.
    pub fn try_to_solve(
        &mut self,
        choices: &[Choice],
        wishes: &[(Var, i64)],
        failures: u64,
    ) -> Result<Finding> {
        match (&mut self.prover, Assumptions::of(choices, self.model)) {
            (Some(prover), Some(Assumptions { spans, holes })) => {
                prover.solve_without(&spans, &holes, wishes.iter().copied(), failures)
            }
            _ => Ok(Finding::None),
        }
    }

    pub fn work(&self) -> u64 {
        let checking = self.model.variables().len() + self.model.constraint_count();
        self.prover.as_ref().map_or(0, Prover::work) + self.statistics.solutions * checking as u64
    }

    fn prover(&mut self) -> &mut Prover {
        self.prover.as_mut().expect("the model has a solution")
    }

    /// Has the checker confirm the prover's solution.
    pub fn check(&mut self) -> Result<Solution> {
        let variables = self.model.variables();
        let values: Vec<i64> = variables.map(|var| self.prover().value(var)).collect();
        let solution = crate::search::checked(values, i64::MAX, self.model, &mut self.checker)?;
        self.statistics.solutions += 1;
        self.clock.report(self.statistics);
        Ok(solution)
    }

    /// For a question that learning alone finds hard, as on random tables or wide domains.
    fn solve_afresh(&mut self, more: impl Iterator<Item = Constraint>) -> Result<Option<Solution>> {
        let mut model = self.model.clone();
        self.given.iter().map(Choice::constraint).chain(more).try_for_each(|it| model.post(it))?;
        let mut solver = Solver::of(&model, &self.options, self.clock.silent())?;
        let solution = solver.next().transpose()?;
        if solution.is_none() && !solver.is_complete() {
            return Err(Clock::stopped());
        }
        self.statistics = self.statistics.plus(solver.statistics());
        self.clock.report(self.statistics);
        Ok(solution)
    }
}

/// The valid values under some choices, as far as they are known.
pub(super) struct Listing<'a> {
    searcher: Searcher<'a>,
    /// Once there is known to be a solution, the values that are not refuted and those still open.
    found: Option<(Vec<Domain>, Supports)>,
}

impl<'a> Listing<'a> {
    pub fn new(mut searcher: Searcher<'a>, choices: &[Choice]) -> Self {
        searcher.given = choices.to_vec();
        match (&mut searcher.prover, Assumptions::of(choices, searcher.model)) {
            (Some(prover), Some(Assumptions { spans, holes })) => {
                prover.keep(&spans);
                holes.into_iter().for_each(|(var, value)| prover.exclude((var, value, value)));
            }
            (prover, _) => *prover = None,
        }
        Listing { searcher, found: None }
    }

    /// Does about this much work, with the learning search alone.
    pub fn advance(&mut self, work: u64) -> Result<Option<Vec<Domain>>> {
        let end = self.searcher.work() + work;
        while self.searcher.work() < end {
            if let Some(values) = self.step(false)? {
                return Ok(Some(values));
            }
        }
        Ok(None)
    }

    pub fn finish(mut self) -> Result<Vec<Domain>> {
        loop {
            if let Some(values) = self.step(true)? {
                return Ok(values);
            }
        }
    }

    /// Asks one question. If it `insists`, that is settled however long it takes.
    fn step(&mut self, insists: bool) -> Result<Option<Vec<Domain>>> {
        let searcher = &mut self.searcher;
        let Some((valid, supports)) = &mut self.found else { return self.start(insists) };
        match supports.advance(searcher.prover())? {
            Step::Finished => return Ok(Some(std::mem::take(valid))),
            Step::Supported => drop(searcher.check()?),
            Step::Refuted((var, low, high)) => valid[var.index()].remove_span(low, high),
            Step::Undecided(_) if !insists => {}
            Step::Undecided(span @ (var, low, high)) => match searcher
                .solve_afresh(std::iter::once(Constraint::holds(var.is_in(low..=high))))?
            {
                Some(solution) => supports.vouch(|var| solution[var]),
                None => {
                    supports.refute(span, searcher.prover());
                    valid[var.index()].remove_span(low, high);
                }
            },
        }
        Ok(None)
    }

    fn start(&mut self, insists: bool) -> Result<Option<Vec<Domain>>> {
        let (model, searcher) = (self.searcher.model, &mut self.searcher);
        match searcher.try_to_solve(&[], &[], FAILURES)? {
            Finding::Solution => drop(searcher.check()?),
            Finding::Undecided if !insists => return Ok(None),
            Finding::Undecided if searcher.solve_afresh(std::iter::empty())?.is_some() => {}
            _ => return Ok(Some(vec![Domain::default(); model.shown_count()])),
        }
        let valid = searcher.prover().domains(model.shown_count())?;
        // No search need vouch for the values of a variable that is in no constraint.
        let mut is_read = vec![false; model.variables().len()];
        for constraint in model.constraints() {
            constraint.kind.visit_variables(|var| is_read[var.index()] = true);
        }
        let open = model.variables().zip(valid.iter().cloned());
        let open = open.filter(|(var, values)| is_read[var.index()] && values.size() > 1).collect();
        self.found = Some((valid, Supports::new(open)));
        Ok(None)
    }
}
