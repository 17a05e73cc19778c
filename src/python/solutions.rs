//! A search that runs only while Python waits for a solution.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::calls::{spawn, wait};
use crate::search::Progress;
use crate::{Model, Monitor, Options, Result, Solver};

/// A stretch of search ends after this long, so that none goes on after a Ctrl-C.
const STRETCH: Duration = Duration::from_millis(5);

/// Solutions with their costs; once the search has ended, whether it is complete; and its
/// failures, decisions, revisions and restarts.
type Batch = (Vec<(Vec<i64>, Option<i64>)>, Option<bool>, [u64; 4]);

struct Line {
    requests: Sender<usize>,
    batches: Receiver<Result<Batch>>,
    /// A signal came between a request and its answer.
    is_asked: bool,
}

#[pyclass(frozen)]
pub(super) struct Solutions {
    line: Mutex<Line>,
    monitor: Monitor,
}

impl Solutions {
    pub fn start(model: Arc<Model>, options: &Options) -> PyResult<Self> {
        let ((requests, asked), (answers, batches)) = (mpsc::channel(), mpsc::channel());
        let monitor = Monitor::new();
        let options = options.clone().monitor(&monitor);
        spawn(move || {
            let mut solver = None;
            for most in asked {
                let solver = solver.get_or_insert_with(|| model.solver(&options));
                let batch =
                    solver.as_mut().map_err(|error| error.clone()).and_then(|it| stretch(it, most));
                if answers.send(batch).is_err() {
                    break;
                }
            }
        })?;
        Ok(Solutions { line: Mutex::new(Line { requests, batches, is_asked: false }), monitor })
    }
}

fn stretch(solver: &mut Solver, most: usize) -> Result<Batch> {
    let (start, mut found, mut end) = (Instant::now(), Vec::new(), None);
    while end.is_none() && found.len() < most && start.elapsed() < STRETCH {
        match solver.advance_briefly()? {
            Progress::Solution(solution) => {
                found.push((solution.values().to_vec(), solution.cost()))
            }
            Progress::Paused => {}
            Progress::Exhausted | Progress::Stopped => end = Some(solver.is_complete()),
        }
    }
    let done = solver.statistics();
    Ok((found, end, [done.failures(), done.decisions(), done.revisions(), done.restarts()]))
}

#[pymethods]
impl Solutions {
    /// Searches until there is a solution or an end, and returns at most `most` solutions.
    fn next_batch(&self, py: Python, most: usize) -> PyResult<Batch> {
        let busy =
            |_| PyRuntimeError::new_err("another thread is taking solutions from this search");
        let line = &mut *self.line.try_lock().map_err(busy)?;
        loop {
            py.check_signals()?;
            if !std::mem::replace(&mut line.is_asked, true) {
                // If the thread has died, the wait says so.
                let _ = line.requests.send(most);
            }
            let batch = wait(py, &mut line.batches)?;
            line.is_asked = false;
            let batch = batch?;
            if !batch.0.is_empty() || batch.1.is_some() {
                return Ok(batch);
            }
        }
    }

    fn stop(&self) {
        self.monitor.stop();
    }
}

impl Drop for Solutions {
    fn drop(&mut self) {
        self.stop();
    }
}
