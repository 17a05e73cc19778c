//! The caller's side of a search on several threads.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::sync::{Arc, Mutex};
use std::thread::{Builder, JoinHandle};
use std::time::{Duration, Instant};

use super::common::{Common, Task};
use super::pool::Pool;
use super::worker::Worker;
use crate::compile::Compiled;
use crate::error::{Error, ErrorKind, Result};
use crate::interruption::catching;
use crate::model::{Model, Solution};
use crate::monitor::Statistics;
use crate::options::Options;
use crate::search::clock::Clock;
use crate::search::part::Part;
use crate::search::portfolio::{Escalation, Problem, Turn, Turns, lock};
use crate::search::progress::Progress;

/// Reserved, and touched only as far as the deepest call goes.
const STACK_BYTES: usize = 64 << 20;

/// How often the caller's thread reports to the monitor.
const TICK: Duration = Duration::from_millis(5);

/// The values in the solutions that may wait for the caller, and their greatest number.
const WAITING_VALUES: usize = 1 << 16;
const WAITING_SOLUTIONS: usize = 1024;

pub(in crate::search) struct Team {
    common: Arc<Common>,
    pub clock: Clock,
    threads: Vec<JoinHandle<()>>,
    /// There once the threads have started.
    solutions: Option<Receiver<Result<Solution>>>,
    best: Option<i64>,
    last_report: Instant,
}

impl Team {
    /// `compiled` is the network for the first turn. `None` if there is plainly no solution.
    pub fn new(
        model: &Model,
        options: &Options,
        (compiled, turns): (Compiled, Turns),
        part: Part,
        escalation: Escalation,
        clock: Clock,
    ) -> Option<Self> {
        let mut learning = Some(compiled);
        let for_tree = learning.take_if(|_| turns.current == Turn::Tree);
        let common = Common {
            model: model.clone(),
            problem: Problem::new(model, options, part, &clock, learning),
            pool: Pool::new(),
            latest: Mutex::new(None),
            epoch: 0.into(),
            work: 0.into(),
            presolve_at: escalation.work_before().into(),
            escalation: Mutex::new(escalation),
            statistics: (0..options.thread_count()).map(|_| Mutex::default()).collect(),
            turns,
            ledger: Mutex::default(),
        };
        if for_tree.is_some() {
            common.pool.add(Task::Whole(Some(Box::new(common.problem.part.of(for_tree)?))));
        } else if !common.turns.is_left_to(Turn::Learning) {
            common.pool.add(Task::Whole(None));
        }
        let (common, last_report) = (Arc::new(common), Instant::now());
        Some(Team { common, clock, threads: Vec::new(), solutions: None, best: None, last_report })
    }

    /// Any one thread can do the whole search, so it goes on with as many as the system gives.
    fn start(&mut self) -> Result<Receiver<Result<Solution>>> {
        self.clock.start();
        let waiting = WAITING_VALUES / self.common.model.variables().len().max(1);
        let (sender, solutions) = mpsc::sync_channel(waiting.min(WAITING_SOLUTIONS));
        for rank in 0..self.common.statistics.len() {
            let (common, sender) = (Arc::clone(&self.common), sender.clone());
            match Builder::new().stack_size(STACK_BYTES).spawn(move || work(&common, rank, &sender))
            {
                Ok(thread) => self.threads.push(thread),
                Err(_) if rank > 0 => break,
                Err(error) => return Err(Error::limit(format!("cannot start a thread: {error}"))),
            }
        }
        Ok(solutions)
    }

    pub fn advance(&mut self) -> Result<Progress> {
        let solutions = match self.solutions.take() {
            Some(solutions) => solutions,
            None => self.start()?,
        };
        let next = self.solutions.insert(solutions).recv_timeout(TICK);
        // Solutions can wait in line for as long as the caller takes over them.
        let is_late = self.clock.is_over_at(Instant::now());
        match next {
            Ok(solution) => {
                let solution = solution?;
                let cost = solution.cost().map(|cost| cost * self.common.model.cost_sign());
                // Two threads can report in the other order than they improved.
                if cost.zip(self.best).is_some_and(|(cost, best)| cost >= best) {
                    return Ok(Progress::Paused);
                }
                self.best = cost;
                Ok(if is_late && cost.is_none() {
                    Progress::Stopped
                } else {
                    Progress::Solution(solution)
                })
            }
            Err(RecvTimeoutError::Timeout) => {
                Ok(if is_late { Progress::Stopped } else { Progress::Paused })
            }
            Err(RecvTimeoutError::Disconnected) if self.common.pool.is_exhausted() => {
                Ok(Progress::Exhausted)
            }
            Err(RecvTimeoutError::Disconnected) => Ok(Progress::Stopped),
        }
    }

    /// Whether the monitor should hear from the search again.
    pub fn is_report_due(&mut self) -> bool {
        let is_due = self.last_report.elapsed() >= TICK;
        if is_due {
            self.last_report = Instant::now();
        }
        is_due
    }

    pub fn statistics(&self) -> Statistics {
        let each = self.common.statistics.iter().map(|each| *lock(each));
        Statistics {
            search_time: self.clock.search_time(),
            ..each.fold(Statistics::default(), Statistics::plus)
        }
    }

    pub fn least_cost(&self) -> Option<i64> {
        self.common.problem.least_cost()
    }

    pub fn stop(&mut self) {
        self.common.pool.close(false);
        // A thread that waits to hand in a solution is let go.
        self.solutions = None;
    }
}

fn work(common: &Common, rank: usize, solutions: &SyncSender<Result<Solution>>) {
    let run =
        std::panic::AssertUnwindSafe(|| catching(|| Worker::new(common, rank, solutions).run()));
    let crash = |_| Err(Error::new(ErrorKind::Internal, "a thread stopped at a fault in mddf"));
    if let Err(error) = std::panic::catch_unwind(run).unwrap_or_else(crash) {
        common.pool.close(false);
        // If the caller has gone, there is nobody to tell.
        if error.kind() != ErrorKind::Stopped {
            let _ = solutions.send(Err(error));
        }
    }
}

impl Drop for Team {
    fn drop(&mut self) {
        self.stop();
        self.threads.drain(..).for_each(|thread| drop(thread.join()));
    }
}
