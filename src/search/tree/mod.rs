//! Depth-first search that maintains arc consistency, with binary branching and restarts.
//!
//! With an objective it is branch and bound: each solution must cost less than the last.

mod path;
mod relaxing;
mod solutions;
mod splitting;
#[cfg(test)]
mod tests;

pub(super) use splitting::Share;

use super::branching::{self, Run, Strategy};
use super::clock::Clock;
use super::decision::Decision;
use super::inference::{Nogoods, Prober};
use super::limits::{Halt, Limits};
use crate::compile::Compiled;
use crate::engine::{Failure, Network, Propagation, Store};
use crate::model::{Model, Var};
use crate::monitor::Statistics;
use crate::options::{Options, Search};
use path::{Path, Step};
use relaxing::Relaxing;
use splitting::Splitting;

pub(super) struct Objective {
    cost: Option<Var>,
    /// The greatest cost that a solution may still have.
    pub bound: i64,
    /// The least that its root allowed when the last run started.
    pub least_cost: i64,
}

impl Objective {
    #[inline(always)]
    fn enforce(&self, store: &mut Store) -> Result<(), Failure> {
        self.cost.map_or(Ok(()), |cost| store.set_max(cost, self.bound))
    }
}

/// Where each kind of variable starts. Those that solutions show come first.
struct Variables {
    /// The model's variables from this one on tell no solutions apart.
    first_hidden: usize,
    /// The variables from this one on are not the model's.
    first_helper: usize,
}

#[derive(Default)]
struct Runs {
    current: Run,
    last: Option<Run>,
    /// The count of failures at which to restart, or `None` between runs.
    restart_at: Option<u64>,
    /// The shares of the search space that the earlier runs refuted, added up.
    refuted: f64,
}

struct Inference {
    nogoods: Nogoods,
    prober: Prober,
}

pub(super) struct Tree {
    pub network: Network,
    pub limits: Limits,
    pub objective: Objective,
    statistics: Statistics,
    variables: Variables,
    strategy: Box<dyn Strategy>,
    /// Only the default search probes, and only it and annotated restarts keep nogoods.
    inference: Option<Inference>,
    /// `None` without wide variables, and for the searches that promise a tree.
    relaxing: Option<Relaxing>,
    splitting: Splitting,
    path: Path,
    runs: Runs,
    is_at_solution: bool,
}

impl Tree {
    pub fn new(compiled: Compiled, model: &Model, options: &Options, clock: Clock) -> Self {
        let strategy = branching::strategy(&compiled, model, options);
        let Compiled { network, goal, .. } = compiled;
        let (is_auto, first_helper) = (options.search == Search::Auto, model.variables().len());
        // Restarts of a fixed length would never end without nogoods.
        let has_annotated_restarts = options.search == Search::Annotated
            && model.branching().is_some_and(|branching| branching.restarts.is_some());
        let prober = Prober::new(if is_auto { first_helper } else { 0 });
        let promises_tree = matches!(options.search, Search::DomMin | Search::Paper);
        Tree {
            relaxing: Relaxing::new(&network).filter(|_| !promises_tree),
            network,
            limits: Limits::new(options, clock),
            objective: Objective {
                cost: goal.map(|goal| goal.cost),
                bound: i64::MAX,
                least_cost: i64::MIN,
            },
            statistics: Statistics::default(),
            variables: Variables { first_hidden: model.shown_count(), first_helper },
            strategy,
            inference: (is_auto || has_annotated_restarts)
                .then(|| Inference { nogoods: Nogoods::default(), prober }),
            splitting: Splitting::new(is_auto),
            path: Path::new(),
            runs: Runs::default(),
            is_at_solution: false,
        }
    }

    /// Goes on with another network for the same model, after a break.
    pub fn start_over(&mut self, compiled: Compiled, model: &Model, options: &Options) {
        let mut tree = Tree::new(compiled, model, options, self.limits.clock.clone());
        (tree.statistics, tree.objective.bound) = (self.counts(), self.objective.bound);
        tree.limits.shared_failures = self.limits.shared_failures.take();
        tree.runs.refuted = self.refuted();
        *self = tree;
    }

    /// The statistics without the time.
    pub fn counts(&self) -> Statistics {
        Statistics {
            revisions: self.statistics.revisions + self.network.revisions(),
            ..self.statistics
        }
    }

    /// An estimate of the share of the search space that is refuted. Runs overlap, so it may pass 1.
    pub fn refuted(&self) -> f64 {
        self.runs.refuted + self.runs.current.refuted
    }

    /// Earlier runs found nothing, so finishing the run that does repeats no solution.
    #[inline]
    pub fn may_restart(&self) -> bool {
        self.objective.cost.is_some() || self.statistics.solutions == 0
    }

    /// Walks on. It must not be called again once the tree is exhausted or a limit is reached.
    pub fn advance(&mut self) -> Halt {
        if std::mem::take(&mut self.is_at_solution) && !self.leave_solution() {
            return Halt::Exhausted;
        }
        let mut has_walked = false;
        loop {
            if self.limits.clock.tick() {
                if self.limits.is_over() {
                    return Halt::Limit;
                }
                if std::mem::replace(&mut has_walked, true) {
                    return Halt::Pause;
                }
            }
            if self.network.work() >= self.limits.yield_at {
                return Halt::Yield;
            }
            let culprit = match self.visit_node() {
                Ok(None) => continue,
                Ok(Some(halt)) => return halt,
                Err(culprit) => culprit,
            };
            self.statistics.failures += 1;
            self.strategy.on_failure(&self.network, culprit);
            let is_last = self.limits.count_failure(self.statistics.failures);
            if !self.leave_failure() {
                return Halt::Exhausted;
            }
            if is_last {
                return Halt::Limit;
            }
        }
    }

    /// Does a bounded amount of work at the current node. An error is a failure, with the
    /// propagator to blame if there is one.
    #[inline(always)]
    fn visit_node(&mut self) -> Result<Option<Halt>, Option<u32>> {
        self.objective.enforce(&mut self.network.store).map_err(|_| None)?;
        match self.network.propagate() {
            Propagation::Failed(cause) => Err(cause.propagator()),
            Propagation::Paused => {
                let store = &mut self.network.store;
                store.log.compact(store.variable_count());
                Ok(None)
            }
            Propagation::Fixpoint => self.leave_fixpoint().map_err(|_| None),
        }
    }

    #[inline(always)]
    fn leave_fixpoint(&mut self) -> Result<Option<Halt>, Failure> {
        if let Some(Inference { nogoods, .. }) = &mut self.inference {
            nogoods.propagate(&mut self.network.store)?;
            if self.network.store.has_changes() {
                return Ok(None);
            }
        }
        match self.runs.restart_at {
            None => self.prepare_run(),
            Some(failures) if self.statistics.failures >= failures && self.may_restart() => {
                self.restart().map(|()| None)
            }
            Some(_) => Ok(self.branch()),
        }
    }

    fn prepare_run(&mut self) -> Result<Option<Halt>, Failure> {
        // The next run ranks every variable afresh.
        self.network.store.log.clear();
        if self.network.work() >= self.limits.break_at {
            return Ok(Some(Halt::Break));
        }
        if let Some(Inference { prober, .. }) = &mut self.inference
            && self.runs.last.is_some()
            && prober.step(&mut self.network)?
        {
            return Ok(None);
        }
        if self.relax_root()? && self.network.store.has_changes() {
            return Ok(None);
        }
        self.objective.least_cost =
            self.objective.cost.map_or(i64::MIN, |cost| self.network.store.min(cost));
        let is_for_split = self.runs.last.is_some_and(|last| last.is_cut_short);
        if is_for_split && self.look_ahead() {
            return Ok(Some(Halt::Pause));
        }
        let length = self.strategy.start_run(&self.network, self.runs.last.take());
        self.runs.restart_at = Some(self.statistics.failures.saturating_add(length));
        self.path.space = 1.0;
        Ok(is_for_split.then(|| self.branch().unwrap_or(Halt::Pause)))
    }

    /// Takes a left branch, unless every variable is fixed.
    #[inline(always)]
    fn branch(&mut self) -> Option<Halt> {
        let chosen = self.strategy.decide(&mut self.network);
        let Some(decision) = chosen.or_else(|| self.decide_on_helper()) else {
            self.record_solution();
            return Some(Halt::Solution);
        };
        self.statistics.decisions += 1;
        self.path.go_left(decision, chosen.is_none(), &self.network.store);
        self.network.save();
        decision.apply(&mut self.network.store).expect("a decision leaves its variable a value");
        None
    }

    fn decide_on_helper(&self) -> Option<Decision> {
        let store = &self.network.store;
        let last = self.path.steps().last().filter(|last| last.completes);
        let first = last.map_or(self.variables.first_helper, |last| last.decision.var.index());
        let var =
            (first..store.variable_count()).map(Var::new).find(|&var| !store.is_fixed(var))?;
        Some(Decision::equal(var, store.min(var)))
    }

    /// Takes the right branch of the last decision, unless there is none.
    #[inline]
    fn backtrack(&mut self) -> bool {
        self.runs.current.refuted += self.path.space;
        self.undo().map(|step| self.refute(step)).is_some()
    }

    #[inline]
    fn refute(&mut self, step: Step) {
        self.path.go_right(step);
        step.decision.refute(&mut self.network.store).expect("a decision leaves another value");
        if step.completes {
            // It says nothing of the model's variables.
        } else if self.inference.is_some() && self.may_restart() {
            self.path.record(step.decision);
        } else if self.splitting.part.is_some() {
            self.path.record_compactly(step.decision, &self.network.store);
        }
    }

    #[inline]
    fn undo(&mut self) -> Option<Step> {
        let step = self.path.pop()?;
        self.network.restore();
        self.strategy.on_backtrack(&self.network);
        Some(step)
    }

    fn restart(&mut self) -> Result<(), Failure> {
        let path: Vec<Decision> = self.path.steps().iter().map(|step| step.decision).collect();
        while self.undo().is_some() {}
        self.statistics.restarts += 1;
        self.runs.refuted += self.runs.current.refuted;
        self.splitting.forget_choice();
        (self.runs.restart_at, self.runs.last) =
            (None, Some(std::mem::take(&mut self.runs.current)));
        for (depth, decision) in self.path.take_refuted() {
            match (&mut self.inference, &mut self.splitting.part) {
                (_, Some(part)) if depth == 0 => part.keep_branch(decision, false),
                (Some(Inference { nogoods, .. }), _) if depth > 0 => {
                    nogoods.add(&path[..depth], decision, &mut self.network.store)?;
                }
                _ => {}
            }
        }
        Ok(())
    }
}
