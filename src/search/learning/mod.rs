//! Lazy clause generation: a search that learns a clause from each failure, and jumps back to where
//! that clause prunes (Ohrimenko, Stuckey and Codish, 2009).

mod activity;
mod brancher;
mod enumeration;
mod exchange;
#[cfg(debug_assertions)]
mod known;
mod probe;
mod steering;
#[cfg(test)]
mod tests;

pub(super) use exchange::{Exchange, Mailbox};
pub(super) use steering::Verdict;

use std::sync::Arc;

use super::clock::Clock;
use super::limits::{Halt, Limits};
use super::linear::LinearBound;
use super::part::Part;
use crate::compile::{Compiled, View};
use crate::engine::{Analysis, Cause, Extent, Failure, Literal, Network, Propagation};
use crate::model::{Model, Var};
use crate::monitor::Statistics;
use crate::options::Options;
use brancher::Brancher;
use enumeration::{Enumeration, Next};
use probe::CostProbe;

/// A reduction waits for this many conflicts, and this many more for each earlier one.
const REDUCTION_INTERVAL: (u64, u64) = (1_500, 50);

/// It also waits for this much work for each slot that it reads.
const WORK_PER_SLOT: u64 = 20;

/// A level is long past its threshold, and this many more changes for each variable.
const CHANGES_PER_VARIABLE: usize = 16;

/// The stated clauses are simplified at once if the root fixes over one variable in this many.
const FIXED_PART: usize = 4;

const RECENT_CONFLICTS: u64 = 1_000;

/// Moving means over the recent conflicts: the glue of their clauses, and their level.
#[derive(Clone, Copy, Default)]
pub(super) struct Recent {
    pub glue: f64,
    pub depth: f64,
}

/// No solution is left.
struct Exhausted;

impl From<Failure> for Exhausted {
    fn from(_: Failure) -> Self {
        Exhausted
    }
}

/// When the learnt clauses are next reduced.
struct Reductions {
    conflicts: u64,
    work: u64,
    count: u64,
}

pub(super) struct Learner {
    pub network: Network,
    pub limits: Limits,
    /// The greatest cost that a solution may still have.
    pub bound: i64,
    mailbox: Option<Mailbox>,
    cost: Option<Var>,
    views: Arc<[View]>,
    /// The values of the last solution, for each variable of the network, and how many are shown.
    pub solution: Vec<i64>,
    shown_count: usize,
    statistics: Statistics,
    analysis: Analysis,
    brancher: Brancher,
    enumeration: Enumeration,
    probe: CostProbe,
    pub linear: Option<Box<LinearBound>>,
    /// The decision of each level from the first, and the count of failures at which to give up.
    assumptions: Vec<Literal>,
    fail_at: u64,
    /// What the network had before the search was confined.
    confinement: Option<Extent>,
    /// No solution that improves on the bound costs less.
    pub least_cost: i64,
    first_spare: usize,
    /// The decision of each level.
    decisions: Vec<Literal>,
    reductions: Reductions,
    longest_level: usize,
    /// Whether it has yet to reach the first fixpoint of its root.
    is_new: bool,
    is_between_runs: bool,
    is_root_wanted: bool,
    /// Whether it has taken a step since it last paused.
    has_searched: bool,
    is_refuted: bool,
    pub recent: Recent,
    /// Up to this much work a failure is put down to all the decisions, as in a tree.
    pub unexplained_work: u64,
    #[cfg(debug_assertions)]
    known: Option<known::KnownSolution>,
}

impl Learner {
    pub fn new(
        mut compiled: Compiled,
        model: &Model,
        options: &Options,
        part: &Part,
        clock: Clock,
        (thread, mailbox): (usize, Option<Mailbox>),
    ) -> Self {
        let store = &mut compiled.network.store;
        let is_refuted = part.restrict(store).is_err()
            || compiled.views.iter().any(|&View { var, literals }| {
                let value = store.min(var);
                store.is_fixed(var) && store.enforce(literals[value as usize]).is_err()
                    || store.assign(var, value).is_err()
            });
        Learner {
            longest_level: options.thresholds.level_changes
                + CHANGES_PER_VARIABLE * store.variable_count(),
            brancher: Brancher::new(&compiled, model, options, thread),
            #[cfg(debug_assertions)]
            known: known::KnownSolution::new(options, &compiled.network, |var| {
                compiled.views.iter().any(|view| view.var == var)
            }),
            network: compiled.network,
            limits: Limits::new(options, clock),
            bound: part.bound(model),
            mailbox,
            cost: compiled.goal.as_ref().map(|goal| goal.cost),
            linear: None,
            assumptions: Vec::new(),
            fail_at: u64::MAX,
            confinement: None,
            least_cost: i64::MIN,
            first_spare: compiled.first_spare,
            views: compiled.views,
            solution: Vec::new(),
            shown_count: model.shown_count(),
            statistics: Statistics::default(),
            analysis: Analysis::default(),
            enumeration: Enumeration::default(),
            probe: CostProbe::default(),
            decisions: Vec::new(),
            reductions: Reductions { conflicts: REDUCTION_INTERVAL.0, work: 0, count: 0 },
            is_new: true,
            is_between_runs: true,
            is_root_wanted: false,
            has_searched: false,
            is_refuted,
            recent: Recent::default(),
            unexplained_work: 0,
        }
    }

    /// The statistics without the time.
    pub fn counts(&self) -> Statistics {
        Statistics { revisions: self.network.revisions(), ..self.statistics }
    }

    /// Searches on. It must not be called again once it is exhausted or a limit is reached.
    pub fn search(&mut self) -> Verdict {
        while !self.is_refuted {
            if self.limits.clock.tick() {
                if self.limits.is_over() {
                    return Verdict::Halt(Halt::Limit);
                }
                if std::mem::take(&mut self.has_searched) {
                    return Verdict::Halt(Halt::Pause);
                }
            }
            if self.network.work() >= self.limits.yield_at {
                return Verdict::Halt(Halt::Yield);
            }
            if self.statistics.failures >= self.fail_at {
                return Verdict::Spent;
            }
            self.has_searched = true;
            let outcome = match self.network.propagate() {
                Propagation::Failed(cause) => self.learn(cause),
                Propagation::Paused => self.shorten_level().map(|()| None),
                Propagation::Fixpoint => self.leave_fixpoint(),
            };
            match outcome {
                Ok(None) => {}
                Ok(Some(verdict)) => return verdict,
                Err(Exhausted) => self.is_refuted = true,
            }
        }
        Verdict::Halt(Halt::Exhausted)
    }

    fn learn(&mut self, cause: Cause) -> Result<Option<Verdict>, Exhausted> {
        self.statistics.failures += 1;
        let is_last = self.limits.count_failure(self.statistics.failures);
        self.brancher.on_failure(&self.network, cause);
        self.linear.iter_mut().for_each(|linear| linear.on_failure(&self.network.store));
        let is_explained = self.network.work() >= self.unexplained_work;
        let cause = if is_explained { cause } else { Cause::BRANCH };
        let has_clause = self.analysis.analyse(&mut self.network, cause);
        #[cfg(debug_assertions)]
        if let Some(known) = self.known.as_ref().filter(|_| self.confinement.is_none()) {
            let clause = if has_clause { &self.analysis.clause[..] } else { &[] };
            if self.is_about_model(clause) {
                known.check(clause, self.cost.map(|cost| (cost, self.bound)), &self.network.store);
            }
        }
        if !has_clause {
            return Err(Exhausted);
        }
        if is_explained {
            self.note_clause();
        }
        self.backtrack(self.analysis.level);
        let (Analysis { clause, glue, .. }, network) = (&self.analysis, &mut self.network);
        network.clauses.learn(clause, *glue, &mut network.store);
        if let Some(mailbox) = self.mailbox.as_ref().filter(|_| self.is_about_model(clause)) {
            mailbox.offer(clause, *glue);
        }
        Ok(is_last.then_some(Verdict::Halt(Halt::Limit)))
    }

    fn note_clause(&mut self) {
        self.statistics.learnt_clauses += 1;
        self.brancher.on_clause(&self.analysis, &self.network.store);
        let weight = 1.0 / self.statistics.learnt_clauses.min(RECENT_CONFLICTS) as f64;
        self.recent.glue += weight * (f64::from(self.analysis.glue) - self.recent.glue);
        self.recent.depth += weight * (self.network.store.level() as f64 - self.recent.depth);
    }

    /// Whether a clause means the same to every search, as one with a spare variable does not.
    fn is_about_model(&self, clause: &[Literal]) -> bool {
        clause
            .iter()
            .all(|&literal| self.network.store.variable_of(literal).index() < self.first_spare)
    }

    fn view_of(&self, var: Var) -> Option<&View> {
        self.views.binary_search_by_key(&var, |view| view.var).ok().map(|at| &self.views[at])
    }

    fn backtrack(&mut self, level: usize) {
        if level >= self.decisions.len() {
            return;
        }
        self.brancher.backtrack(level, &mut self.network);
        self.linear.iter_mut().for_each(|linear| linear.on_backtrack(&self.network.store));
        self.decisions.truncate(level);
    }

    fn open_level(&mut self, decision: Literal) {
        self.brancher.on_save(&self.network.store);
        self.decisions.push(decision);
        self.network.save();
        self.network.store.blame(Cause::DECISION);
        self.network.store.enforce(decision).expect("a decision leaves its variable a value");
    }

    /// Bounds that creep would fill the memory with their steps. So the level starts again from
    /// where they have got to, with the whole branch as their reason.
    fn shorten_level(&mut self) -> Result<(), Exhausted> {
        let store = &mut self.network.store;
        store.log.compact(store.variable_count());
        let is_long = store.changed_at_this_level().len() > self.longest_level;
        if is_long && self.confinement.is_some() {
            // A neighbourhood is not worth it.
            self.fail_at = 0;
            return Ok(());
        }
        let Some(&decision) = self.decisions.last().filter(|_| is_long) else { return Ok(()) };
        let mut changed: Vec<Var> = store.changed_at_this_level().collect();
        changed.sort_unstable();
        changed.dedup();
        let bounds: Vec<_> =
            changed.into_iter().map(|var| (var, store.min(var), store.max(var))).collect();
        self.backtrack(self.decisions.len() - 1);
        self.open_level(decision);
        let store = &mut self.network.store;
        store.blame(Cause::BRANCH);
        for (var, min, max) in bounds {
            store
                .set_min(var, min)
                .and_then(|()| store.set_max(var, max))
                .expect("it had these bounds");
        }
        Ok(())
    }

    fn leave_fixpoint(&mut self) -> Result<Option<Verdict>, Exhausted> {
        if !self.is_between_runs && self.brancher.wants_restart() {
            self.statistics.restarts += 1;
            self.probe.on_restart();
            self.is_between_runs = true;
        }
        let is_reduction_due = self.is_reduction_due();
        if self.is_between_runs || is_reduction_due {
            if is_reduction_due && !self.decisions.is_empty() {
                self.network.clauses.spare_causes(&self.network.store);
            }
            self.backtrack(self.analysis.floor);
            self.visit_root(is_reduction_due)?;
            if self.network.store.has_changes() {
                return Ok(None);
            }
        }
        match self.linear.as_mut().map(|linear| linear.propagate(&mut self.network)) {
            Some(Err(cause)) => return self.learn(cause),
            Some(Ok(true)) => {
                self.note_least_cost();
                return Ok(None);
            }
            Some(Ok(false)) | None => self.note_least_cost(),
        }
        if std::mem::take(&mut self.is_root_wanted) {
            return Ok(Some(Verdict::AtRoot));
        }
        let store = &self.network.store;
        if let Some(&literal) = self.assumptions.get(store.level()) {
            return Ok(self.take_assumption(literal));
        }
        let last = self.solution.get(..self.shown_count).unwrap_or_default();
        let decision = match self.enumeration.next(store, last) {
            Next::Assume(literal) if !store.is_false(literal) => Some(literal),
            next @ (Next::Assume(_) | Next::Leave) => {
                let depth = store.level() + usize::from(matches!(next, Next::Assume(_)));
                let level = self.enumeration.leave(depth).ok_or(Exhausted)?;
                self.backtrack(level);
                return Ok(None);
            }
            Next::Search => {
                let cost = self.cost.filter(|_| {
                    store.level() == self.analysis.floor && !self.brancher.is_focused()
                });
                let assumption = cost.and_then(|cost| self.probe.assumption(cost, store));
                let decision = assumption.or_else(|| {
                    self.brancher.decide(&mut self.network, self.linear.as_deref_mut())
                });
                self.statistics.decisions += u64::from(decision.is_some());
                decision
            }
        };
        let Some(decision) = decision else {
            if self.brancher.is_focused() {
                return Ok(Some(Verdict::Focused));
            }
            self.record_solution();
            return Ok(Some(Verdict::Halt(Halt::Solution)));
        };
        self.open_level(decision);
        Ok(None)
    }

    fn note_least_cost(&mut self) {
        if let Some(cost) = self.cost.filter(|_| self.decisions.is_empty()) {
            self.least_cost = self.network.store.min(cost);
        }
    }

    fn take_assumption(&mut self, literal: Literal) -> Option<Verdict> {
        if !self.network.store.is_false(literal) {
            self.open_level(literal);
            return None;
        }
        let mut core = self.analysis.core(&mut self.network, literal);
        core.push(self.network.store.level());
        Some(Verdict::Core(core))
    }

    /// What a confined search learns is too little to need one.
    fn is_reduction_due(&self) -> bool {
        let is_time = self.statistics.failures >= self.reductions.conflicts
            && self.network.work() >= self.reductions.work;
        (is_time || self.network.clauses.is_full()) && self.confinement.is_none()
    }

    /// Takes in what is new, and starts the next run once that is all propagated.
    fn visit_root(&mut self, is_reduction_due: bool) -> Result<(), Exhausted> {
        self.network.start_audit();
        let Network { clauses, store, .. } = &mut self.network;
        // Their watchers would be read at every node until the first reduction.
        let has_many_true_clauses = std::mem::take(&mut self.is_new)
            && FIXED_PART * store.fixed().len() > store.variable_count()
            && self.confinement.is_none()
            && self.decisions.is_empty();
        if has_many_true_clauses || is_reduction_due {
            clauses.reduce(store)?;
        }
        if is_reduction_due {
            let count = self.reductions.count + 1;
            let conflicts =
                self.statistics.failures + REDUCTION_INTERVAL.0 + REDUCTION_INTERVAL.1 * count;
            let work = WORK_PER_SLOT * clauses.slots() as u64;
            self.reductions = Reductions { conflicts, work: self.network.work() + work, count };
        }
        let Network { clauses, store, .. } = &mut self.network;
        store.blame(Cause::BRANCH);
        if let Some(cost) = self.cost {
            store.set_max(cost, self.bound)?;
        }
        for shared in self.mailbox.iter_mut().flat_map(Mailbox::collect) {
            clauses.add(&mut shared.literals.to_vec(), shared.glue, store)?;
        }
        if !store.has_changes() && !self.is_root_wanted && std::mem::take(&mut self.is_between_runs)
        {
            self.cost.into_iter().for_each(|cost| self.probe.start_run(cost, store));
            self.brancher.start_run(&mut self.network, self.linear.is_some());
        }
        Ok(())
    }

    fn record_solution(&mut self) {
        self.statistics.solutions += 1;
        let store = &self.network.store;
        self.solution.clear();
        self.solution.extend((0..self.first_spare).map(|var| store.min(Var::new(var))));
        for View { var, literals } in &*self.views {
            self.solution[var.index()] = store.is_true(literals[1]).into();
        }
        let Some(cost) = self.cost else {
            self.enumeration.exclude_last();
            return self.backtrack(self.enumeration.depth());
        };
        (self.bound, self.is_between_runs) = (store.min(cost) - 1, true);
        self.brancher.follow(&self.solution);
        self.network.charge(self.solution.len() as u64);
        if !self.brancher.is_bound_to_guide {
            self.probe.on_solution();
        }
    }

    /// Takes in a better solution that another search has found.
    pub fn follow(&mut self, values: &[i64], bound: i64) {
        if bound < self.bound {
            (self.bound, self.is_between_runs) = (bound, true);
            self.brancher.follow(values);
        }
    }
}
