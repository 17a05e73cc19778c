//! Compiling in several ways at once, against a search that lists the solutions.
//!
//! No measure of a model tells which will end first, so they share the work. The likeliest has a
//! head start, within which most models are done. Work is counted and not timed, so the winner
//! does not depend on the machine or its load.

use std::time::Instant;

use super::answer::{Answer, Compiler, Purpose};
use super::circuit::Circuit;
use super::clausal::{Budget, Clausal, is_logic, is_vast};
use super::elimination::min_fill;
use super::order::{along_scopes, is_long};
use super::pseudo_tree::PseudoTree;
use super::unfolding::Unfolding;
use crate::compile::{Meaning, Outline, Planned};
use crate::diagram::{Diagram, Graph};
use crate::engine::{Network, Propagation};
use crate::error::Result;
use crate::interruption::steps_taken;
use crate::limits::MAX_CIRCUIT_BYTES;
use crate::model::Model;
use crate::monitor::Statistics;
use crate::options::{Filter, Options};
use crate::search::{Clock, Part, Prepared, Progress, Solver};

/// The work that a catalog gets to compile in, which takes a second or two.
pub(super) const PATIENCE: u64 = 80_000_000;

/// The head start, as a multiple of the work of setting up the first method.
const HEAD_START: u64 = 10;

/// The diagram of a vast sum is built in one long step, so its totals first get this much work.
const BUDGET_HEAD_START: u64 = 60_000_000;

/// On logic with no long sum, the diagrams and the search each pay this many times for their work.
const ON_LOGIC: u64 = 24;

/// A formula of greater width is not worth waiting for.
const HOPELESS_WIDTH: u32 = 200;

const WORK_PER_TURN: u64 = 1000;

/// The most values that the search keeps of its solutions, to make a circuit of them.
const MAX_KEPT_VALUES: usize = 2_000_000;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Method {
    Clausal,
    Budget,
    MinFill {
        propagates: bool,
    },
    /// Along the long scopes. Helpers follow the variables that they are tied to, and with
    /// `all_follow` so do the model's own.
    Scopes {
        all_follow: bool,
        propagates: bool,
    },
    Search,
}

pub(super) fn to_the_end(
    model: &Model,
    purpose: Purpose,
    options: &Options,
    clock: &Clock,
) -> Result<Answer> {
    let answer = Race::new(model, purpose, options, clock).run(None)?;
    Ok(answer.expect("the search never gives up"))
}

/// Gives up after so much work, or more if the model is large, or after half the time limit.
pub(super) fn for_a_while(
    model: &Model,
    options: &Options,
    clock: &Clock,
    work: u64,
) -> Result<Option<Circuit>> {
    let mut race = Race::new(model, Purpose::Circuit, options, clock);
    let answer = match race.run(Some(0))? {
        None if !race.is_hopeless => race.run(Some(work.max(HEAD_START * race.setup)))?,
        first => first,
    };
    Ok(match answer {
        Some(Answer::Circuit(circuit)) => Some(circuit),
        Some(Answer::Count(_)) | None => None,
    })
}

enum Runner<'a> {
    /// It is the only one until the race starts.
    Starting,
    /// It stands for all the methods that need a plan, until that is made.
    Planning,
    Waiting(Method),
    Compiling(Box<dyn Compiler>),
    /// With the values of the solutions, while they are few.
    Searching(Box<Solver<'a>>, Option<Vec<i64>>),
    Out,
}

struct Lane<'a> {
    runner: Runner<'a>,
    /// Its handicap, and its work at its price. The least goes next.
    spent: u64,
    price: u64,
}

pub(super) struct Race<'a> {
    model: &'a Model,
    purpose: Purpose,
    options: Options,
    clock: &'a Clock,
    outline: Option<Outline>,
    /// Until a runner needs the network.
    planned: Option<Planned>,
    prepared: Option<Prepared>,
    /// The one method to use, where that is not left to the race.
    pub only: Option<Method>,
    lanes: Vec<Lane<'a>>,
    halfway: Option<Instant>,
    /// The work that setting up the first method took, and whether the model looks too hard.
    setup: u64,
    is_hopeless: bool,
    /// Whether the counter on clauses has lost its head start.
    is_levelled: bool,
    statistics: Statistics,
}

impl<'a> Race<'a> {
    pub fn new(model: &'a Model, purpose: Purpose, options: &Options, clock: &'a Clock) -> Self {
        Race {
            model,
            purpose,
            options: options.for_query(),
            clock,
            outline: None,
            planned: None,
            prepared: None,
            only: None,
            lanes: vec![Lane { runner: Runner::Starting, spent: 0, price: 1 }],
            halfway: options.time_limit.and_then(|limit| Instant::now().checked_add(limit / 2)),
            setup: 0,
            is_hopeless: false,
            is_levelled: false,
            statistics: Statistics::default(),
        }
    }

    /// Goes on for a turn, and then to the end or for so much work. With a limit on the work, it also
    /// leaves the second half of the time to the caller.
    pub fn run(&mut self, work: Option<u64>) -> Result<Option<Answer>> {
        self.clock.deadline.enforce(|| self.take_turns(work))
    }

    fn take_turns(&mut self, most: Option<u64>) -> Result<Option<Answer>> {
        let mut done = 0;
        loop {
            self.clock.report(self.statistics);
            self.clock.expect_time()?;
            self.lanes.retain(|lane| !matches!(lane.runner, Runner::Out));
            let is_late = || self.halfway.is_some_and(|at| Instant::now() >= at);
            let is_over = most.is_some_and(|most| done > most || is_late());
            let due = (0..self.lanes.len()).min_by_key(|&at| self.lanes[at].spent);
            let Some(at) = due.filter(|_| !is_over) else { return Ok(None) };
            let mut runner = std::mem::replace(&mut self.lanes[at].runner, Runner::Out);
            let before = steps_taken() + self.work_of(&runner);
            if let Some(answer) = self.take_turn(&mut runner, at)? {
                return Ok(Some(answer));
            }
            let work = 1 + (steps_taken() + self.work_of(&runner)).saturating_sub(before);
            let lane = &mut self.lanes[at];
            (lane.runner, lane.spent, done) = (runner, lane.spent + lane.price * work, done + work);
        }
    }

    fn is_allowed(&self, method: Method) -> bool {
        self.only.is_none_or(|only| only == method)
    }

    fn add_compiler(&mut self, compiler: Box<dyn Compiler>, spent: u64) {
        self.lanes.push(Lane { runner: Runner::Compiling(compiler), spent, price: 1 });
    }

    fn clausal(&self) -> Result<Option<Clausal>> {
        Clausal::new(self.model, self.purpose, &self.options, self.clock)
    }

    /// Returns the head start that it gets, if there is a sum for it.
    fn add_budget(&mut self, clausal: &Clausal, spent: u64) -> u64 {
        let budget = Budget::new(clausal, self.options.thresholds.sum_nodes);
        let Some(budget) = budget.filter(|_| self.is_allowed(Method::Budget)) else { return 0 };
        self.add_compiler(Box::new(budget), spent);
        BUDGET_HEAD_START
    }

    fn line_up(&mut self) -> Result<()> {
        let (before, mut spent, mut price) = (steps_taken(), 0, 1);
        let is_asked = matches!(self.only, Some(Method::Clausal | Method::Budget));
        if (is_asked || self.only.is_none() && is_logic(self.model))
            && let Some(clausal) = self.clausal()?
        {
            spent = self.add_budget(&clausal, 0);
            price = if clausal.has_long_sums() { 1 } else { ON_LOGIC };
            let (compiler, width) = clausal.compiler();
            if self.is_allowed(Method::Clausal) {
                self.add_compiler(compiler, spent);
            }
            (self.setup, self.is_hopeless) = (steps_taken() - before, width > HOPELESS_WIDTH);
            spent += HEAD_START * self.setup;
        }
        match self.setup {
            _ if is_asked => {}
            0 => self.plan(0, 1)?,
            _ => self.lanes.push(Lane { runner: Runner::Planning, spent, price }),
        }
        Ok(())
    }

    /// Adds a lane for each method that works on the plan, from where their common lane has come to.
    fn plan(&mut self, mut spent: u64, price: u64) -> Result<()> {
        let before = steps_taken();
        let planned = self.planned.insert(Planned::new(self.model, &self.options)?);
        let (size, outline) =
            (planned.size() as u64, self.outline.insert(planned.outline(self.model)));
        let mut methods = vec![Method::MinFill { propagates: true }];
        // Diagrams alone are stepped through many times faster than they are propagated.
        if !outline.rules.iter().any(|rule| matches!(rule.meaning, Meaning::Opaque { .. })) {
            methods.insert(0, Method::MinFill { propagates: false });
        }
        if outline.rules.iter().any(is_long) {
            methods.insert(0, Method::Scopes { all_follow: true, propagates: false });
            methods.push(Method::Scopes { all_follow: false, propagates: true });
        }
        methods.push(Method::Search);
        let planning = steps_taken() - before + size;
        let nodes = self.options.thresholds.sum_nodes;
        let has_vast_sum = outline
            .rules
            .iter()
            .any(|rule| is_vast(rule.scope.len(), outline.range_of(rule), nodes));
        if has_vast_sum
            && self.purpose == Purpose::Count
            && !is_logic(self.model)
            && let Some(clausal) = self.clausal()?
        {
            spent += self.add_budget(&clausal, spent);
        }
        self.setup = self.setup.max(planning);
        for (rank, method) in self.only.map_or(methods, |only| vec![only]).into_iter().enumerate() {
            let spent = spent + price * planning * if rank == 0 { 0 } else { HEAD_START };
            self.lanes.push(Lane { runner: Runner::Waiting(method), spent, price });
        }
        Ok(())
    }

    fn work_of(&self, runner: &Runner) -> u64 {
        match runner {
            Runner::Compiling(compiler) => compiler.work(),
            Runner::Searching(solver, _) => {
                let checking = self.model.variables().len() + self.model.constraint_count();
                solver.tree_work() + self.statistics.solutions * checking as u64
            }
            Runner::Starting | Runner::Planning | Runner::Waiting(_) | Runner::Out => 0,
        }
    }

    fn take_turn(&mut self, runner: &mut Runner<'a>, lane: usize) -> Result<Option<Answer>> {
        match runner {
            _ if self.outline.as_ref().is_some_and(|outline| outline.is_refuted) => {
                return Ok(Some(Answer::Circuit(Circuit::of_graph(&Graph::empty(0)))));
            }
            Runner::Starting => *runner = self.line_up().map(|()| Runner::Out)?,
            Runner::Planning => {
                let Lane { spent, price, .. } = self.lanes[lane];
                *runner = self.plan(spent, price).map(|()| Runner::Out)?
            }
            Runner::Waiting(method) => *runner = self.start(*method)?,
            Runner::Compiling(compiler) => {
                let before = compiler.decisions();
                let answer = compiler.advance(WORK_PER_TURN);
                self.statistics.decisions += compiler.decisions() - before;
                if compiler.is_deep() && !std::mem::replace(&mut self.is_levelled, true) {
                    // The diagrams take a chain in linear time.
                    self.lanes.iter_mut().for_each(|it| (it.spent, it.price) = (0, 1));
                    self.lanes[lane].price = ON_LOGIC;
                }
                if compiler.size() > MAX_CIRCUIT_BYTES {
                    *runner = Runner::Out;
                }
                return Ok(answer);
            }
            Runner::Searching(solver, kept) => match solver.advance_briefly()? {
                Progress::Paused => {}
                Progress::Solution(solution) => {
                    self.statistics.solutions += 1;
                    kept.take_if(|values| values.len() > MAX_KEPT_VALUES);
                    kept.iter_mut().for_each(|values| values.extend(solution.values()));
                }
                Progress::Exhausted => return self.listed(kept).map(Some),
                Progress::Stopped => return Err(Clock::stopped()),
            },
            Runner::Out => {}
        }
        Ok(None)
    }

    fn listed(&self, kept: &Option<Vec<i64>>) -> Result<Answer> {
        let (count, width) = (self.statistics.solutions, self.model.variables().len());
        let Some(values) = kept else { return Ok(Answer::Count(count.into())) };
        let shown = self.model.shown_count();
        let rows = (0..count as usize).map(|row| &values[row * width..][..shown]);
        Ok(Answer::Circuit(Circuit::of_graph(Diagram::from_tuples(shown, rows)?.graph())))
    }

    fn outline(&mut self) -> &mut Outline {
        self.outline.as_mut().expect("a method waits only once there is a plan")
    }

    fn start(&mut self, method: Method) -> Result<Runner<'a>> {
        let own = self.model.variables().len();
        let (order, propagates) = match method {
            Method::Clausal | Method::Budget => return Ok(Runner::Out),
            Method::MinFill { propagates } => (min_fill(self.outline()), propagates),
            Method::Scopes { all_follow, propagates } => {
                (Some(along_scopes(self.outline(), if all_follow { 0 } else { own })), propagates)
            }
            Method::Search => {
                let (prepared, clock) = (self.prepared()?.clone(), self.clock.silent());
                let solver = prepared.solver(self.model, &self.options, Part::default(), clock);
                let kept = (self.purpose == Purpose::Circuit).then(Vec::new);
                return Ok(Runner::Searching(Box::new(solver), kept));
            }
        };
        let Some(tree) = order.and_then(|order| PseudoTree::new(self.outline(), &order)) else {
            return Ok(Runner::Out);
        };
        let needs_network = propagates || tree.machines.iter().any(|each| each.needs_network());
        let network = if needs_network { self.root_network()? } else { None };
        self.outline().is_refuted |= needs_network && network.is_none();
        Ok(Runner::Compiling(Box::new(Unfolding::new(tree, network))))
    }

    fn prepared(&mut self) -> Result<&Prepared> {
        if let Some(planned) = self.planned.take() {
            self.prepared = Some(Prepared::of(self.model, planned, &self.options)?);
        }
        Ok(self.prepared.as_ref().expect("it was made from the plan"))
    }

    /// `None` if propagation fails.
    fn root_network(&mut self) -> Result<Option<Network>> {
        let Some(mut network) = self.prepared()?.network().cloned() else { return Ok(None) };
        loop {
            match network.propagate() {
                Propagation::Fixpoint => return Ok(Some(network)),
                Propagation::Failed(_) => return Ok(None),
                Propagation::Paused => self.clock.expect_time()?,
            }
            network.store.log.clear();
        }
    }
}

impl Options {
    /// A query must end with an exact answer, whatever was asked of a search.
    pub(super) fn for_query(&self) -> Options {
        let (filter, search) = (Filter::Auto, Default::default());
        Options { filter, search, fail_limit: None, threads: None, is_query: true, ..self.clone() }
    }
}
