//! The solver that users hold.

use std::fmt;
use std::iter::FusedIterator;

use rustc_hash::FxHashSet;

use super::clock::Clock;
use super::listing::{FIRST_SOLUTIONS, Lister, Listing, is_worth_listing};
use super::parallel::Team;
use super::portfolio::Sequential;
use super::progress::Progress;
use crate::error::{ErrorKind, Result};
use crate::interruption::catching;
use crate::model::{Checker, Model, Solution};
use crate::monitor::Statistics;
use crate::options::Options;

pub(super) enum Engine<'a> {
    /// Compiling was enough to refute the model.
    Refuted,
    /// A limit came before the model was compiled.
    Interrupted,
    Sequential(Box<Sequential<'a>>),
    Team(Box<Team>),
    Listing(Box<Listing<'a>>),
}

impl Engine<'_> {
    fn clock(&mut self) -> Option<&mut Clock> {
        match self {
            Engine::Refuted | Engine::Interrupted => None,
            Engine::Sequential(sequential) => Some(&mut sequential.clock),
            Engine::Team(team) => Some(&mut team.clock),
            Engine::Listing(listing) => Some(&mut listing.clock),
        }
    }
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
    pub(super) engine: Engine<'a>,
    found: u64,
    /// That of the last solution.
    cost: Option<i64>,
    wanted_gap: Option<f64>,
    /// What may take over the enumeration, until it is tried.
    lister: Option<(Lister, Box<Options>)>,
    /// The solutions so far, if that or hidden variables could repeat one.
    seen: Option<FxHashSet<Box<[i64]>>>,
    /// Once it has ended, whether that is because no solution is left.
    is_complete: Option<bool>,
}

impl<'a> Solver<'a> {
    pub(super) fn new(model: &'a Model, options: &Options, engine: Engine<'a>) -> Self {
        let seen = (model.has_loose_variables() && !model.has_objective()).then(FxHashSet::default);
        Solver {
            model,
            engine,
            found: 0,
            cost: None,
            wanted_gap: options.gap,
            lister: None,
            seen,
            is_complete: None,
        }
    }

    /// Lets a list take over from the search, if the model and its enumeration come to suit that.
    pub(crate) fn listing_with(mut self, lister: Lister, options: &Options) -> Self {
        if is_worth_listing(self.model, options) {
            (self.lister, self.seen) =
                (Some((lister, options.clone().into())), Some(FxHashSet::default()));
        }
        self
    }

    fn try_listing(&mut self) -> Result<()> {
        let due =
            self.lister.take_if(|_| self.found >= FIRST_SOLUTIONS && self.is_complete.is_none());
        let Some(((list, options), clock)) = due.zip(self.engine.clock()) else { return Ok(()) };
        let (model, clock) = (self.model, clock.clone());
        match list(model, &options, &clock.silent()) {
            Ok(Some(rows)) => {
                let (checker, statistics) = (Checker::new(model), self.statistics());
                self.engine =
                    Engine::Listing(Listing { model, rows, checker, clock, statistics }.into());
            }
            Err(error) if error.kind() == ErrorKind::Internal => return Err(error),
            // The search meets a time limit for itself, and may be within any other.
            Ok(None) | Err(_) => self.seen = None,
        }
        Ok(())
    }

    /// Whether a solution has not been yielded yet. A list repeats only those of the search.
    fn is_new(&mut self, solution: &Solution) -> bool {
        let shown = &solution.values()[..self.model.shown_count()];
        match (&mut self.seen, &self.engine) {
            (None, _) => true,
            (Some(seen), Engine::Listing(_)) => !seen.contains(shown),
            (Some(seen), _) => seen.insert(shown.into()),
        }
    }

    /// Whether the solver has ended because no solution is left, and not at a limit. With an
    /// objective, the last solution is then optimal.
    pub fn is_complete(&self) -> bool {
        self.is_complete == Some(true)
    }

    /// What the search has done so far, on all its threads.
    pub fn statistics(&self) -> Statistics {
        let statistics = match &self.engine {
            // It fails at the root.
            Engine::Refuted => Statistics { failures: 1, ..Statistics::default() },
            Engine::Interrupted => Statistics::default(),
            Engine::Sequential(sequential) => sequential.statistics(),
            Engine::Team(team) => team.statistics(),
            Engine::Listing(it) => {
                Statistics { search_time: it.clock.search_time(), ..it.statistics }
            }
        };
        let least_cost = match &self.engine {
            Engine::Refuted | Engine::Interrupted | Engine::Listing(_) => None,
            Engine::Sequential(sequential) => sequential.problem.least_cost(),
            Engine::Team(team) => team.least_cost(),
        };
        let bound = if self.is_complete() {
            self.cost
        } else {
            least_cost.map(|it| it * self.model.cost_sign())
        };
        Statistics { solutions: self.found, cost: self.cost, bound, ..statistics }
    }

    /// The work of the tree, on one thread.
    pub(crate) fn tree_work(&self) -> u64 {
        if let Engine::Sequential(sequential) = &self.engine { sequential.tree_work() } else { 0 }
    }

    /// Searches for a few milliseconds at most, or to the next solution.
    pub(crate) fn advance_briefly(&mut self) -> Result<Progress> {
        if let (Some(wanted), None) = (self.wanted_gap, self.is_complete)
            && let Some(gap) = self.statistics().gap().filter(|&gap| gap <= wanted)
        {
            self.finish(gap == 0.0);
        }
        if self.lister.is_some() {
            self.try_listing().inspect_err(|_| self.finish(false))?;
        }
        let progress = match (&mut self.engine, self.is_complete) {
            (_, Some(false)) => return Ok(Progress::Stopped),
            (Engine::Refuted, _) | (_, Some(true)) => Ok(Progress::Exhausted),
            (Engine::Interrupted, _) => Ok(Progress::Stopped),
            (Engine::Sequential(sequential), _) => catching(|| sequential.advance()),
            (Engine::Team(team), _) => team.advance(),
            (Engine::Listing(listing), _) => listing.advance(),
        };
        match &progress {
            Ok(Progress::Solution(solution)) => {
                if !self.is_new(solution) {
                    return Ok(Progress::Paused);
                }
                (self.found, self.cost) = (self.found + 1, solution.cost());
            }
            Ok(Progress::Paused) => {}
            Ok(Progress::Exhausted) => self.finish(true),
            Ok(Progress::Stopped) | Err(_) => self.finish(false),
        }
        let is_due = match &mut self.engine {
            Engine::Refuted | Engine::Interrupted => false,
            Engine::Sequential(it) => {
                it.is_report_due(matches!(progress, Ok(Progress::Solution(_))))
            }
            Engine::Team(team) => team.is_report_due(),
            Engine::Listing(_) => self.found.is_multiple_of(FIRST_SOLUTIONS),
        };
        if is_due {
            self.report();
        }
        progress
    }

    fn finish(&mut self, is_complete: bool) {
        self.is_complete = Some(is_complete);
        if let Engine::Team(team) = &mut self.engine {
            team.stop();
        }
        self.engine.clock().into_iter().for_each(Clock::stop);
        self.report();
    }

    fn report(&mut self) {
        let statistics = self.statistics();
        self.engine.clock().into_iter().for_each(|clock| clock.report(statistics));
    }
}

impl Iterator for Solver<'_> {
    type Item = Result<Solution>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            match self.advance_briefly() {
                Ok(Progress::Paused) => {}
                Ok(Progress::Solution(solution)) => return Some(Ok(solution)),
                Ok(Progress::Exhausted | Progress::Stopped) => return None,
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
