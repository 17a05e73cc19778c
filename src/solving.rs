//! The ways to ask a model for solutions.

use std::ops::ControlFlow;

use crate::error::Result;
use crate::model::{Model, Solution};
use crate::monitor::Statistics;
use crate::options::Options;
use crate::query;
use crate::search::{Clock, Solver};

impl Model {
    /// One solution, or `None` if there is none. With an objective, the solution is optimal.
    pub fn solve(&self) -> Result<Option<Solution>> {
        let mut solver = self.solutions()?;
        if self.has_objective() { solver.last() } else { solver.next() }.transpose()
    }

    /// The best solution that is found within the limits of the options, or with no objective the
    /// first. `on_solution` hears of each one as it comes, and may end the search.
    ///
    /// The statistics tell whether it is optimal: the [gap](Statistics::gap) is then 0. With no
    /// solution, the error is of kind [`Stopped`](crate::ErrorKind::Stopped) unless there is none.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use mddf::{Constraint, Model, Options};
    ///
    /// let mut model = Model::new();
    /// let x = model.variable("x", 0..=100)?;
    /// model.post(Constraint::holds((x * x).at_least(50)))?;
    /// model.minimise(x)?;
    /// let mut costs = Vec::new();
    /// let best = model.solve_with(&Options::default().hint([(x, 20)]), |solution, _| {
    ///     costs.extend(solution.cost());
    ///     ControlFlow::Continue(())
    /// })?;
    /// let (solution, statistics) = best.unwrap();
    /// assert_eq!((costs[0], solution[x], statistics.bound()), (20, 8, Some(8)));
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn solve_with(
        &self,
        options: &Options,
        mut on_solution: impl FnMut(&Solution, Statistics) -> ControlFlow<()>,
    ) -> Result<Option<(Solution, Statistics)>> {
        let (mut solver, mut best) = (self.solver(options)?, None);
        while let Some(solution) = solver.next() {
            let flow = on_solution(best.insert(solution?), solver.statistics());
            if flow.is_break() || !self.has_objective() {
                break;
            }
        }
        match best {
            None if !solver.is_complete() => Err(Clock::stopped()),
            best => Ok(best.map(|best| (best, solver.statistics()))),
        }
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
    ///
    /// The time limit and the monitor of the options end the compilation too. The solver then
    /// yields nothing, and is not [complete](Solver::is_complete).
    pub fn solver(&self, options: &Options) -> Result<Solver<'_>> {
        Ok(Solver::of(self, options, Clock::new(options))?.listing_with(query::list, options))
    }
}
