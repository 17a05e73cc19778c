//! Branching, restarts and the solver that users hold.

mod auto;
mod clock;
mod decision;
mod escalation;
mod nogoods;
mod paper;
mod prepared;
mod probing;
mod ranking;
mod strategy;
mod tree;

use std::fmt;
use std::iter::FusedIterator;
use std::time::Instant;

use crate::compile::Planned;
use crate::domain::Domain;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Checker, Model, Solution, Var};
use crate::monitor::Statistics;
use crate::options::Options;
pub(crate) use clock::Clock;
use escalation::Escalation;
pub(crate) use prepared::Prepared;
use tree::{Halt, Tree};

impl Model {
    /// One solution, or `None` if there is none. With an objective, the solution is optimal.
    pub fn solve(&self) -> Result<Option<Solution>> {
        let mut solver = self.solutions()?;
        if self.has_objective() { solver.last() } else { solver.next() }.transpose()
    }

    /// Every solution, each once, found as the iterator is advanced. With an objective, only
    /// solutions that each improve on the last.
    ///
    /// ```
    /// use mddf::{Constraint, Diagram, Model};
    ///
    /// let mut model = Model::new();
    /// let week = model.array("works", &[7], 0..=1)?;
    /// // Five days of work, and never more than three in a row.
    /// model.post(Constraint::diagram(&week, &Diagram::sequence(7, 4, 0..=3, 5..=5)?))?;
    /// let rosters = model.solutions()?.collect::<Result<Vec<_>, _>>()?;
    /// assert_eq!(rosters.len(), 12);
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn solutions(&self) -> Result<Solver<'_>> {
        self.solver(&Options::default())
    }

    /// Compiles the model. The search starts when the solver is first advanced.
    pub fn solver(&self, options: &Options) -> Result<Solver<'_>> {
        let clock = Clock::new(options);
        Ok(Prepared::of(self, Planned::new(self, options)?, options)?.solver(Vec::new(), clock))
    }
}

/// How a short stretch of search ended.
pub(crate) enum Progress {
    Solution(Solution),
    Paused,
    Ended,
}

/// A search in progress. It yields each solution once, after the checker has accepted it.
///
/// ```
/// use mddf::{Constraint, Model, Options};
///
/// let mut model = Model::new();
/// let x = model.variable("x", 0..=1_000_000_000)?;
/// model.post(Constraint::holds((x * x).equals(1_522_756)))?;
/// let mut solver = model.solver(&Options::default().fail_limit(1000))?;
/// assert_eq!(solver.next().unwrap()?[x], 1234);
/// assert!(solver.next().is_none() && solver.is_complete());
/// # Ok::<(), mddf::Error>(())
/// ```
pub struct Solver<'a> {
    model: &'a Model,
    options: Options,
    checker: Checker<'a>,
    /// `None` if compiling was enough to refute the model.
    tree: Option<Tree>,
    /// The part of the problem to search: the values that some variables keep.
    within: Vec<(Var, Domain)>,
    escalation: Escalation,
    end: Option<Halt>,
}

impl Solver<'_> {
    /// Whether the solver has ended because no solution is left, and not at a limit. With an
    /// objective, the last solution is then optimal.
    pub fn is_complete(&self) -> bool {
        self.end == Some(Halt::Exhausted)
    }

    /// What the search has done so far.
    pub fn statistics(&self) -> Statistics {
        // A model that is refuted while compiling fails at the root.
        let refuted = Statistics { failures: 1, ..Statistics::default() };
        self.tree.as_ref().map_or(refuted, Tree::statistics)
    }

    /// Walks to the next solution or to the end, and presolves during the breaks.
    fn advance(&mut self) -> Result<Halt> {
        let Some(tree) = &mut self.tree else { return Ok(Halt::Exhausted) };
        tree.clock.start();
        loop {
            tree.break_at = self.escalation.work_before();
            match tree.advance() {
                Halt::Break => {}
                halt => return Ok(halt),
            }
            let planned = Planned::new(self.model, &self.options)?;
            let should_stop = || tree.clock.is_over_at(Instant::now());
            let (planned, presolved) = planned.presolved(self.escalation.effort(), &should_stop);
            if self.escalation.record(presolved) {
                let compiled = planned.assemble(self.model, &self.options);
                match compiled.map(|compiled| prepared::restricted(compiled, &self.within)) {
                    Ok(Some(compiled)) => tree.start_over(compiled, &self.options),
                    Ok(None) => return Ok(Halt::Exhausted),
                    // The filter that was asked for cannot take a joined diagram.
                    Err(_) => self.escalation = Escalation::NEVER,
                }
            }
        }
    }

    /// Searches for a fraction of a millisecond, or to the next solution.
    pub(crate) fn advance_briefly(&mut self) -> Result<Progress> {
        if self.end.is_some() {
            return Ok(Progress::Ended);
        }
        let progress = self.advance().and_then(|halt| match halt {
            Halt::Solution => self.checked_solution().map(Progress::Solution),
            Halt::Pause => Ok(Progress::Paused),
            _ => {
                self.finish(halt);
                Ok(Progress::Ended)
            }
        });
        progress.inspect_err(|_| self.finish(Halt::Limit))
    }

    fn checked_solution(&mut self) -> Result<Solution> {
        let tree = self.tree.as_ref().expect("a solution comes from a tree");
        let values: Vec<i64> =
            self.model.variables().map(|var| tree.network.store.min(var)).collect();
        let fault = |cause: &dyn fmt::Display| {
            let cause =
                format!("the checker refused a solution, which is a fault in mddf: {cause}");
            Error::new(ErrorKind::Internal, cause)
        };
        self.checker.check(&values).map_err(|error| fault(&error))?;
        let cost = self.checker.cost(&values)?;
        let sign =
            if self.model.objective().is_some_and(|goal| goal.is_maximised) { -1 } else { 1 };
        if cost.is_some_and(|cost| cost != sign * (tree.bound + 1)) {
            return Err(fault(&"its cost is not what the search took it to be"));
        }
        Ok(Solution::new(values).with_cost(cost))
    }

    fn finish(&mut self, halt: Halt) {
        self.end = Some(halt);
        if let Some(tree) = &mut self.tree {
            tree.clock.stop();
            tree.clock.report(tree.statistics());
        }
    }
}

impl Iterator for Solver<'_> {
    type Item = Result<Solution>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.advance_briefly() {
                Ok(Progress::Paused) => {}
                Ok(Progress::Solution(solution)) => return Some(Ok(solution)),
                Ok(Progress::Ended) => return None,
                Err(error) => return Some(Err(error)),
            }
        }
    }
}

impl FusedIterator for Solver<'_> {}

impl fmt::Debug for Solver<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Solver").field("statistics", &self.statistics()).finish_non_exhaustive()
    }
}
