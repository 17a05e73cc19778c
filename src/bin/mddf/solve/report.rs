//! The output of a run. Both threads write through it, in whole solutions.

use std::process::exit;
use std::time::{Duration, Instant};

use indicatif::HumanCount;
use mddf::Statistics;

use super::Ending;
use super::style::{Style, Summary};
use crate::failure::{Failure, SUCCESS};
use crate::output::print;
use crate::progress::Progress;

const BUFFER_BYTES: usize = 1 << 16;

pub struct Report {
    style: Style,
    started: Instant,
    load_time: Option<Duration>,
    found: u64,
    /// The cost of the last solution.
    cost: Option<i64>,
    /// The best solution, held back until the end.
    best: Option<String>,
    pending: String,
    progress: Progress,
}

impl Report {
    pub fn new(style: Style, started: Instant) -> Self {
        let (cost, best, pending, progress) = Default::default();
        Report { style, started, load_time: None, found: 0, cost, best, pending, progress }
    }

    pub fn end_loading(&mut self) {
        self.load_time = Some(self.started.elapsed());
    }

    pub fn add_solution(&mut self, text: String, cost: Option<i64>) {
        if let Some(cost) = cost {
            self.style.push_cost(&mut self.pending, cost);
        }
        if cost.is_some() && !self.style.enumerates {
            self.best = Some(text);
        } else {
            self.style.push_solution(&mut self.pending, self.found, &text);
        }
        (self.found, self.cost) = (self.found + 1, cost);
        if cost.is_some() || self.pending.len() >= BUFFER_BYTES {
            self.flush(SUCCESS);
        }
    }

    pub fn tick(&mut self, statistics: Statistics) {
        self.flush(SUCCESS);
        let [solutions, failures, restarts] =
            [statistics.solutions(), statistics.failures(), statistics.restarts()].map(HumanCount);
        let best = self.cost.map(|cost| format!("best {cost}  ")).unwrap_or_default();
        let bound = statistics.bound().map(|it| format!("bound {it}  ")).unwrap_or_default();
        let gap =
            statistics.gap().map(|it| format!("gap {:.2} %  ", 100.0 * it)).unwrap_or_default();
        let state = match self.load_time {
            Some(_) => {
                format!(
                    "{best}{bound}{gap}solutions {solutions}  failures {failures}  restarts {restarts}"
                )
            }
            None => "loading".into(),
        };
        self.progress.draw(self.started.elapsed(), &state);
    }

    /// Ends the output, and returns the exit status. `reported` is what the monitor last heard.
    pub fn finish(&mut self, outcome: &Result<Ending, Failure>, reported: Statistics) -> i32 {
        self.progress.clear();
        let summary = Summary {
            found: self.found,
            cost: self.cost,
            is_complete: outcome.as_ref().is_ok_and(|ending| ending.is_complete),
            statistics: outcome.as_ref().map_or(reported, |ending| ending.statistics),
            load_time: self.load_time.unwrap_or_else(|| self.started.elapsed()),
            failure: outcome.as_ref().err(),
        };
        if let Some(best) = &self.best {
            self.style.push_best(&mut self.pending, best, summary.is_complete);
        }
        self.style.push_summary(&mut self.pending, &summary);
        let status =
            summary.failure.inspect(|failure| failure.warn()).map_or(SUCCESS, |f| f.status);
        self.flush(status);
        status
    }

    /// Writes what is pending. If nobody reads it any more, the process ends with `status`.
    fn flush(&mut self, status: i32) {
        if self.pending.is_empty() {
            return;
        }
        match self.progress.suspend(|| print(&self.pending)) {
            Ok(true) => self.pending.clear(),
            unread => {
                self.progress.clear();
                exit(unread.map_or_else(|failure| failure.report(false), |_| status));
            }
        }
    }
}
