//! Valid values and satisfiability by search, for models that do not compile.

use std::sync::OnceLock;

use super::Choice;
use super::supports::{FAILURES, Span, Step, Supports};
use crate::compile::Compiled;
use crate::domain::Domain;
use crate::error::Result;
use crate::model::{Checker, Constraint, Model, Solution, Var};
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
    given: Vec<Span>,
    statistics: Statistics,
}

fn spans_of(choices: &[Choice]) -> Vec<Span> {
    choices.iter().map(|&(var, value)| (var, value, value)).collect()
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
        let spans = spans_of(choices);
        self.try_to_solve(&spans)?.map_or_else(|| Ok(self.solve_afresh(&spans)?.is_some()), Ok)
    }

    /// Whether there is a solution, if the learning search soon finds that out.
    fn try_to_solve(&mut self, spans: &[Span]) -> Result<Option<bool>> {
        let Some(prover) = &mut self.prover else { return Ok(Some(false)) };
        match prover.solve(spans, [], FAILURES)? {
            Finding::Solution => self.check().map(|()| Some(true)),
            Finding::None => Ok(Some(false)),
            Finding::Undecided => Ok(None),
        }
    }

    fn work(&self) -> u64 {
        let checking = self.model.variables().len() + self.model.constraint_count();
        self.prover.as_ref().map_or(0, Prover::work) + self.statistics.solutions * checking as u64
    }

    fn prover(&mut self) -> &mut Prover {
        self.prover.as_mut().expect("the model has a solution")
    }

    /// Has the checker confirm the prover's solution.
    fn check(&mut self) -> Result<()> {
        let variables = self.model.variables();
        let values: Vec<i64> = variables.map(|var| self.prover().value(var)).collect();
        crate::search::checked(values, i64::MAX, self.model, &mut self.checker)?;
        self.statistics.solutions += 1;
        self.clock.report(self.statistics);
        Ok(())
    }

    /// For a question that learning alone finds hard, as on random tables or wide domains.
    fn solve_afresh(&mut self, spans: &[Span]) -> Result<Option<Solution>> {
        let mut model = self.model.clone();
        for &(var, low, high) in self.given.iter().chain(spans) {
            model.post(Constraint::holds(Var::is_in(var, low..=high)))?;
        }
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
        searcher.given = spans_of(choices);
        searcher.prover.iter_mut().for_each(|prover| prover.keep(&searcher.given));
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
            Step::Supported => searcher.check()?,
            Step::Refuted((var, low, high)) => valid[var.index()].remove_span(low, high),
            Step::Undecided(_) if !insists => {}
            Step::Undecided(span @ (var, low, high)) => match searcher.solve_afresh(&[span])? {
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
        match if insists {
            Some(searcher.is_satisfiable(&[])?)
        } else {
            searcher.try_to_solve(&[])?
        } {
            None => return Ok(None),
            Some(false) => return Ok(Some(vec![Domain::default(); model.shown_count()])),
            Some(true) => {}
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
