//! One thread of a team. It searches one part of the tree at a time, in turns with the other
//! methods, which cover the whole. Between two stretches of search it looks at what the others want.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::SyncSender;
use std::time::{Duration, Instant};

use super::common::{Common, Job, Task};
use crate::compile::{Compiled, Planned};
use crate::engine::Propagation;
use crate::error::Result;
use crate::model::{Checker, Solution};
use crate::monitor::Statistics;
use crate::options::Search;
use crate::search::limits::Halt;
use crate::search::portfolio::{Attempt, Methods, Problem, Turn, Turns, lock};
use crate::search::progress::Progress;
use crate::search::tree::{Share, Tree};

/// A tree is searched for this long before it is split, and for this many times what it took to
/// set up, so that handing parts around never outweighs the search.
const LEAST_AGE: Duration = Duration::from_micros(500);
const AGE_PER_SETUP: u32 = 4;

pub(super) struct Worker<'a> {
    common: &'a Common,
    rank: usize,
    solutions: &'a SyncSender<Result<Solution>>,
    checker: Checker<'a>,
    /// Those of its trees.
    statistics: Statistics,
    seed: u64,
    turns: Turns,
    methods: Methods,
}

impl<'a> Worker<'a> {
    pub fn new(
        common: &'a Common,
        rank: usize,
        solutions: &'a SyncSender<Result<Solution>>,
    ) -> Self {
        let (checker, statistics) = (Checker::new(&common.model), Statistics::default());
        let seed = common.problem.options.seed.wrapping_add((rank as u64) << 32);
        let (turns, methods) =
            (common.turns.for_thread(rank, common.statistics.len()), Methods::new(rank));
        Worker { common, rank, solutions, checker, statistics, seed, turns, methods }
    }

    pub fn run(&mut self) -> Result<()> {
        if self.turns.is_left_to(Turn::Learning) {
            while self.turns.current == Turn::Learning && !self.common.pool.is_closed() {
                self.run_method()?;
            }
            return Ok(());
        }
        while let Some(task) = self.next_task()? {
            let job = match task {
                Task::Whole(compiled) => {
                    let compiled =
                        compiled.map_or_else(|| self.compile_tree(), |it| Ok(Some(*it)))?;
                    self.publish(compiled)
                        .and_then(|(root, epoch)| self.start(Share::default(), root, epoch))
                }
                Task::Share(share, root, epoch) => self.start(*share, root, epoch),
                Task::Job(job) => Some(*job),
            };
            match job {
                Some(job) => self.search(job)?,
                None if self.common.pool.is_closed() => {}
                None => {
                    self.statistics.failures += 1;
                    self.publish_counts();
                    self.common.pool.finish();
                }
            }
        }
        Ok(())
    }

    /// A thread asks for a part when its tree's turn comes. Once it has other methods, it goes on
    /// with those while it waits.
    fn next_task(&mut self) -> Result<Option<Task>> {
        let (pool, mut was_idle) = (&self.common.pool, false);
        while !pool.is_closed() {
            if self.turns.current != Turn::Tree {
                self.run_method()?;
            } else if self.methods.recent().is_none() || self.turns.is_left_to(Turn::Tree) {
                break;
            } else if let Some(task) = pool.try_take(std::mem::replace(&mut was_idle, true)) {
                return Ok(Some(task));
            } else {
                self.turns.forgo(self.methods.recent());
            }
        }
        Ok(pool.take(was_idle))
    }

    /// `None` if the model is refuted.
    fn compile_tree(&self) -> Result<Option<Compiled>> {
        let Common { model, problem: Problem { options, part, clock, .. }, .. } = self.common;
        let planned = || Planned::new(model, options)?.assemble(model, options);
        clock.deadline.enforce(planned).map(|compiled| part.of(compiled))
    }

    fn publish_counts(&self) {
        *lock(&self.common.statistics[self.rank]) = self.statistics.plus(self.methods.counts());
    }

    /// Runs the method whose turn it is for a short stretch.
    fn run_method(&mut self) -> Result<()> {
        let Common { model, problem, pool, ledger, .. } = self.common;
        let is_main = problem.options.search == Search::Learn && self.rank == 0;
        if !is_main && !model.has_objective() && lock(ledger).is_closed() {
            self.turns.leave_to(Turn::Tree);
            return Ok(());
        }
        self.turns.note_best(problem.bound());
        let progress = self.methods.advance(model, problem, &mut self.turns, &mut self.checker)?;
        self.publish_counts();
        match progress {
            Progress::Solution(solution) => self.report(solution, is_main),
            // The ledger was open after its last solution, so all of them are reported.
            Progress::Exhausted => pool.close(true),
            Progress::Stopped => pool.close(false),
            Progress::Paused if problem.is_closed() => pool.close(true),
            Progress::Paused => {}
        }
        Ok(())
    }

    /// Propagates a network once for all its clones, and makes it the latest. If that fails or
    /// is cut short, the search is over.
    fn publish(&mut self, compiled: Option<Compiled>) -> Option<(Arc<Compiled>, u64)> {
        let Common { pool, problem: Problem { clock, .. }, .. } = self.common;
        let mut compiled = compiled;
        let end = compiled.as_mut().map(|Compiled { network, .. }| {
            loop {
                let end = network.propagate();
                network.store.log.clear();
                if end != Propagation::Paused
                    || pool.is_closed()
                    || clock.is_over_at(Instant::now())
                {
                    self.statistics.revisions += network.take_revisions();
                    break end;
                }
            }
        });
        let Some(compiled) = compiled.filter(|_| end == Some(Propagation::Fixpoint)) else {
            self.statistics.failures += u64::from(end != Some(Propagation::Paused));
            self.publish_counts();
            pool.close(end != Some(Propagation::Paused));
            return None;
        };
        let least_cost = compiled.goal.as_ref().map(|goal| compiled.network.store.min(goal.cost));
        self.common.problem.note_least_cost(least_cost.unwrap_or(i64::MIN));
        let mut latest = lock(&self.common.latest);
        *latest = Some((Arc::new(compiled), self.common.epoch.fetch_add(1, Relaxed) + 1));
        latest.clone()
    }

    /// `None` if the share plainly has no solution.
    fn start(&mut self, share: Share, root: Arc<Compiled>, epoch: u64) -> Option<Job> {
        let Common { model, problem: Problem { options, clock, failures, .. }, .. } = self.common;
        let (options, start) = (options.clone().seed(self.next_seed()), Instant::now());
        let mut tree = Tree::new((*root).clone(), model, &options, clock.clone());
        tree.limits.shared_failures = failures.clone();
        tree.take_on(share).then_some(())?;
        let ripe_at = start + LEAST_AGE + start.elapsed() * AGE_PER_SETUP;
        Some(Job { tree, root, epoch, ripe_at, counted: Default::default() })
    }

    fn next_seed(&mut self) -> u64 {
        self.seed = self.seed.wrapping_add(1);
        self.seed
    }

    fn search(&mut self, mut job: Job) -> Result<()> {
        let Common { pool, model, .. } = self.common;
        while !pool.is_closed() {
            if let Some((values, bound)) = self.common.problem.best_under(job.tree.objective.bound)
            {
                job.tree.follow(&values, bound);
                self.turns.note_best(bound);
            }
            job.tree.limits.yield_at = job.tree.network.work().saturating_add(self.turns.left());
            let halt = match self.turns.current {
                Turn::Tree => job.tree.advance(),
                _ => self.run_method().map(|()| Halt::Pause)?,
            };
            self.count(&mut job);
            match halt {
                Halt::Solution => {
                    let solution = job.tree.checked_solution(model, &mut self.checker)?;
                    self.report(solution, true);
                }
                Halt::Exhausted => {
                    pool.finish();
                    return Ok(());
                }
                Halt::Limit => pool.close(false),
                Halt::Yield => self.turns.pass(self.methods.recent()),
                Halt::Pause | Halt::Break => {}
            }
            if pool.is_hungry()
                && Instant::now() >= job.ripe_at
                && let Some(share) = job.tree.split(self.next_seed())
            {
                pool.add(Task::Share(Box::new(share), Arc::clone(&job.root), job.epoch));
            }
            if job.epoch < self.common.epoch.load(Relaxed)
                && let Some(share) = job.tree.whole_share()
                && let Some((root, epoch)) = lock(&self.common.latest).clone()
            {
                pool.put_back(Task::Share(Box::new(share), root, epoch));
                return Ok(());
            }
            // Whoever takes the turn to presolve leaves its tree to the others.
            let due = self.common.presolve_at.load(Relaxed);
            if self.common.work.load(Relaxed) >= due
                && job.tree.may_restart()
                && self.common.presolve_at.compare_exchange(due, u64::MAX, Relaxed, Relaxed).is_ok()
            {
                pool.put_back(Task::Job(Box::new(job)));
                return self.presolve();
            }
        }
        Ok(())
    }

    fn count(&mut self, job: &mut Job) {
        let now = (job.tree.counts(), job.tree.network.work());
        let before = std::mem::replace(&mut job.counted, now);
        self.statistics = self.statistics.plus(now.0).minus(before.0);
        self.publish_counts();
        self.turns.count(now.1 - before.1);
        if job.tree.may_restart() {
            self.common.work.fetch_add(now.1 - before.1, Relaxed);
        }
    }

    /// The main search is the one that lists all the solutions, if they are many.
    fn report(&mut self, solution: Solution, is_main: bool) {
        if let Some(bound) = solution.cost().map(|cost| cost * self.common.model.cost_sign() - 1) {
            if !self.common.problem.improve(solution.values(), bound) {
                return;
            }
            self.turns.note_improvement(bound);
        } else if !lock(&self.common.ledger)
            .admits(&solution.values()[..self.common.model.shown_count()], is_main)
        {
            return;
        }
        if self.solutions.send(Ok(solution)).is_err() {
            self.common.pool.close(false);
        }
    }

    fn presolve(&mut self) -> Result<()> {
        let Common { model, pool, problem: Problem { options, clock, part, .. }, .. } = self.common;
        let mut escalation = lock(&self.common.escalation);
        let attempt = escalation.attempt(model, options, &clock.deadline, &|| pool.is_closed())?;
        if let Attempt::Joined(compiled) = attempt {
            self.publish(part.of(*compiled));
        }
        self.common.presolve_at.store(escalation.work_before(), Relaxed);
        Ok(())
    }
}
