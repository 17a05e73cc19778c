//! A search on the caller's own thread.

use super::escalation::{Attempt, Escalation};
use super::ledger::Ledger;
use super::methods::Methods;
use super::problem::{Problem, compile};
use super::turns::Turns;
use super::weights::Turn;
use crate::compile::Compiled;
use crate::error::{ErrorKind, Result};
use crate::model::{Checker, Model, Solution};
use crate::monitor::Statistics;
use crate::options::Options;
use crate::search::clock::Clock;
use crate::search::limits::Halt;
use crate::search::part::Part;
use crate::search::progress::Progress;
use crate::search::tree::Tree;

/// Solutions can come faster than the monitor should hear of them.
const SOLUTIONS_PER_REPORT: u32 = 16;

pub(in crate::search) struct Sequential<'a> {
    model: &'a Model,
    pub problem: Problem,
    checker: Checker<'a>,
    pub clock: Clock,
    /// It is compiled when its first turn comes.
    tree: Option<Box<Tree>>,
    methods: Methods,
    turns: Turns,
    ledger: Ledger,
    escalation: Escalation,
    unreported: u32,
}

impl<'a> Sequential<'a> {
    /// `compiled` is the network for the first turn. `None` if there is plainly no solution.
    pub fn new(
        model: &'a Model,
        options: &Options,
        (compiled, turns): (Compiled, Turns),
        part: Part,
        escalation: Escalation,
        clock: Clock,
    ) -> Option<Self> {
        let mut learning = Some(compiled);
        let for_tree = learning.take_if(|_| turns.current == Turn::Tree);
        let mut sequential = Sequential {
            model,
            problem: Problem::new(model, options, part, &clock, learning),
            checker: Checker::new(model),
            clock,
            tree: None,
            methods: Methods::new(0),
            turns,
            ledger: Ledger::default(),
            escalation,
            unreported: 0,
        };
        (for_tree.is_none() || sequential.plant(for_tree)).then_some(sequential)
    }

    /// Sets up the tree. Returns whether there may be a solution.
    fn plant(&mut self, compiled: Option<Compiled>) -> bool {
        let Problem { options, part, clock, failures, .. } = &self.problem;
        let Some(compiled) = part.of(compiled) else { return false };
        let tree =
            self.tree.insert(Box::new(Tree::new(compiled, self.model, options, clock.clone())));
        tree.limits.shared_failures = failures.clone();
        true
    }

    pub fn statistics(&self) -> Statistics {
        let counts =
            self.tree.iter().map(|it| it.counts()).fold(self.methods.counts(), Statistics::plus);
        Statistics { search_time: self.clock.search_time(), ..counts }
    }

    /// The work of the tree, which is what earns a presolve.
    pub fn tree_work(&self) -> u64 {
        self.tree.as_ref().map_or(0, |tree| tree.network.work())
    }

    /// Whether the monitor should hear from the search again.
    pub fn is_report_due(&mut self, is_at_solution: bool) -> bool {
        self.unreported = (self.unreported + 1) % SOLUTIONS_PER_REPORT;
        !is_at_solution || self.unreported == 0 || self.model.has_objective()
    }

    pub fn advance(&mut self) -> Result<Progress> {
        self.clock.start();
        if self.problem.is_closed() {
            return Ok(Progress::Exhausted);
        }
        let turn = self.turns.current;
        let progress = match turn {
            Turn::Tree => self.walk()?,
            _ => self.methods.advance(
                self.model,
                &self.problem,
                &mut self.turns,
                &mut self.checker,
            )?,
        };
        Ok(if let Progress::Solution(solution) = progress {
            self.take(solution, turn)
        } else {
            progress
        })
    }

    fn walk(&mut self) -> Result<Progress> {
        let Some(tree) = &mut self.tree else { return Ok(self.start_tree()) };
        if let Some((values, bound)) = self.problem.best_under(tree.objective.bound) {
            tree.follow(&values, bound);
        }
        let (before, refuted) = (tree.network.work(), tree.refuted());
        tree.limits.yield_at = before.saturating_add(self.turns.left());
        tree.limits.break_at = self.escalation.work_before();
        let halt = tree.advance();
        self.turns.count(tree.network.work() - before);
        self.turns.note_refuted(tree.refuted() - refuted, tree.network.work() - before);
        self.turns.note_bound(halt, tree.objective.least_cost);
        self.problem.note_least_cost(tree.objective.least_cost);
        match halt {
            Halt::Solution => {
                return tree
                    .checked_solution(self.model, &mut self.checker)
                    .map(Progress::Solution);
            }
            Halt::Exhausted => return Ok(Progress::Exhausted),
            Halt::Limit => return Ok(Progress::Stopped),
            Halt::Break => return self.presolve(),
            Halt::Yield => {
                self.turns.note_node(&tree.network.store);
                self.turns.pass(self.methods.recent());
            }
            Halt::Pause => {}
        }
        Ok(Progress::Paused)
    }

    fn start_tree(&mut self) -> Progress {
        match compile(self.model, &self.problem.options, &self.clock.deadline)
            .map(|it| self.plant(it))
        {
            Ok(true) => {}
            Ok(false) => return Progress::Exhausted,
            Err(ErrorKind::Stopped) => return Progress::Stopped,
            // It passes a limit that the learning search did not.
            Err(_) => self.turns.leave_to(Turn::Learning),
        }
        Progress::Paused
    }

    /// Reports a solution, unless another method has.
    fn take(&mut self, solution: Solution, finder: Turn) -> Progress {
        let is_new = if let Some(cost) = solution.cost().map(|cost| cost * self.model.cost_sign()) {
            self.turns.note_improvement(cost - 1);
            self.problem.improve(solution.values(), cost - 1)
        } else if self.turns.is_left_to(Turn::Learning) {
            true
        } else {
            let shown = &solution.values()[..self.model.shown_count()];
            let is_new = self.ledger.admits(shown, finder == Turn::Tree);
            if self.ledger.is_closed() {
                self.turns.leave_to(Turn::Tree);
            }
            is_new
        };
        if is_new { Progress::Solution(solution) } else { Progress::Paused }
    }

    fn presolve(&mut self) -> Result<Progress> {
        let Sequential { model, problem: Problem { options, part, .. }, tree: Some(tree), .. } =
            self
        else {
            return Ok(Progress::Paused);
        };
        if let Attempt::Joined(compiled) =
            self.escalation.attempt(model, options, &self.clock.deadline, &|| false)?
        {
            let Some(compiled) = part.of(*compiled) else { return Ok(Progress::Exhausted) };
            tree.start_over(compiled, model, options);
        }
        Ok(Progress::Paused)
    }
}
