//! A search that runs only while Python waits for a solution.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use super::calls::{spawn, wait};
use crate::search::Progress;
use crate::{Model, Monitor, Options, Result, Solver};

/// A stretch of search ends after this long, so that none goes on after a Ctrl-C.
const STRETCH: Duration = Duration::from_millis(5);

/// Solutions with their costs; once the search has ended, whether it is complete; and its failures,
/// decisions, revisions and restarts.
type Batch = (Vec<(Vec<i64>, Option<i64>)>, Option<bool>, [u64; 4]);

/// A batch, and the bound after it.
type Answer = (Batch, Option<i64>);

/// The channels to the search's thread, which ends when this is dropped.
struct SearchThread {
    requests: Sender<usize>,
    batches: Receiver<Result<Answer>>,
    /// A signal came between a request and its answer.
    is_asked: bool,
    has_answered: bool,
    bound: Option<i64>,
}

impl SearchThread {
    fn open(model: Arc<Model>, options: Options) -> PyResult<Self> {
        let ((requests, asked), (answers, batches)) = (mpsc::channel(), mpsc::channel());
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
        Ok(SearchThread { requests, batches, is_asked: false, has_answered: false, bound: None })
    }

    fn next_batch(&mut self, py: Python, most: usize) -> PyResult<Batch> {
        loop {
            py.check_signals()?;
            if !std::mem::replace(&mut self.is_asked, true) {
                // If the thread has died, the wait says so.
                let _ = self.requests.send(most);
            }
            let answer = wait(py, &mut self.batches)?;
            (self.is_asked, self.has_answered) = (false, true);
            let (batch, bound) = answer?;
            self.bound = bound;
            if !batch.0.is_empty() || batch.1.is_some() {
                return Ok(batch);
            }
        }
    }
}

#[pyclass(frozen)]
pub(super) struct Solutions {
    model: Arc<Model>,
    options: Options,
    search: Mutex<Option<SearchThread>>,
    /// That of the current thread, or of the next. Another thread can reach it during a wait.
    monitor: Mutex<Monitor>,
}

impl Solutions {
    pub fn new(model: Arc<Model>, options: Options) -> Self {
        Solutions { model, options, search: Mutex::default(), monitor: Mutex::default() }
    }

    fn monitor(&self) -> MutexGuard<'_, Monitor> {
        self.monitor.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn stretch(solver: &mut Solver, most: usize) -> Result<Answer> {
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
    let counts = [done.failures(), done.decisions(), done.revisions(), done.restarts()];
    Ok(((found, end, counts), done.bound()))
}

#[pymethods]
impl Solutions {
    /// Searches until there is a solution or an end, and returns at most `most` solutions.
    fn next_batch(&self, py: Python, most: usize) -> PyResult<Batch> {
        let busy =
            |_| PyRuntimeError::new_err("another thread is taking solutions from this search");
        let slot = &mut *self.search.try_lock().map_err(busy)?;
        let open = || {
            SearchThread::open(
                Arc::clone(&self.model),
                self.options.clone().monitor(&self.monitor()),
            )
        };
        let mut search = slot.take().map_or_else(open, Ok)?;
        let batch = search.next_batch(py, most);
        if search.has_answered {
            *slot = Some(search);
        } else {
            // A compilation cannot pause. It ends at a signal, and starts over at the next call.
            std::mem::take(&mut *self.monitor()).stop();
        }
        batch
    }

    /// The bound after the last batch.
    fn bound(&self) -> Option<i64> {
        self.search.try_lock().ok()?.as_ref()?.bound
    }

    fn stop(&self) {
        self.monitor().stop();
        if let Ok(mut slot) = self.search.try_lock() {
            *slot = None;
        }
    }
}

impl Drop for Solutions {
    fn drop(&mut self) {
        self.stop();
    }
}
