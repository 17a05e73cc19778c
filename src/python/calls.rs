//! Long calls, which run on a thread of their own so that Python goes on and Ctrl-C is heard.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::{
    PyNotImplementedError, PyOSError, PyOverflowError, PyRuntimeError, PyTimeoutError, PyValueError,
};
use pyo3::prelude::*;

use crate::search::Clock;
use crate::{Error, ErrorKind, Monitor, Options, Result, Var};

const STACK_BYTES: usize = 64 << 20;
const SIGNAL_PERIOD: Duration = Duration::from_millis(20);

impl From<Error> for PyErr {
    fn from(error: Error) -> PyErr {
        let message = error.to_string();
        match error.kind() {
            ErrorKind::Invalid | ErrorKind::Rejected => PyValueError::new_err(message),
            ErrorKind::Unsupported => PyNotImplementedError::new_err(message),
            ErrorKind::Limit => PyOverflowError::new_err(message),
            ErrorKind::Io => PyOSError::new_err(message),
            ErrorKind::Stopped => PyTimeoutError::new_err(message),
            ErrorKind::Internal => PyRuntimeError::new_err(message),
        }
    }
}

#[pyclass(frozen)]
pub(super) struct Settings(pub Options);

#[pymethods]
impl Settings {
    #[new]
    #[pyo3(signature = (*, time_limit=None, fail_limit=None, threads=1, seed=0, filter="auto", search="auto", gap=None, hint=Vec::new()))]
    #[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
    fn new(
        time_limit: Option<f64>,
        fail_limit: Option<u64>,
        threads: usize,
        seed: u64,
        filter: &str,
        search: &str,
        gap: Option<f64>,
        hint: Vec<(usize, i64)>,
    ) -> PyResult<Self> {
        if time_limit.is_some_and(|seconds| seconds.is_nan() || seconds < 0.0) {
            return Err(PyValueError::new_err("the time limit must be 0 or more seconds"));
        }
        if gap.is_some_and(|gap| gap.is_nan() || gap < 0.0) {
            return Err(PyValueError::new_err("the gap must be 0 or more"));
        }
        let time_limit = time_limit.and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
        let options = Options { time_limit, fail_limit, gap, ..Options::default() }
            .hint(hint.into_iter().map(|(var, value)| (Var::new(var), value)));
        Ok(Settings(
            options.threads(threads).seed(seed).filter(filter.parse()?).search(search.parse()?),
        ))
    }
}

pub(super) fn spawn(work: impl FnOnce() + Send + 'static) -> PyResult<()> {
    Ok(std::thread::Builder::new().stack_size(STACK_BYTES).spawn(work).map(drop)?)
}

/// Waits without the GIL. A signal ends the wait with its exception.
pub(super) fn wait<T: Send>(py: Python, answers: &mut Receiver<T>) -> PyResult<T> {
    loop {
        let answers = &mut *answers;
        match py.detach(move || answers.recv_timeout(SIGNAL_PERIOD)) {
            Ok(answer) => return Ok(answer),
            Err(RecvTimeoutError::Timeout) => py.check_signals()?,
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("stopped by a fault in mddf itself"));
            }
        }
    }
}

/// Runs work that has no limit. After a signal it ends at its next checkpoint.
pub(super) fn run<T: Send + 'static>(
    py: Python,
    work: impl FnOnce() -> Result<T> + Send + 'static,
) -> PyResult<T> {
    run_stoppable(py, &Options::default(), |_| work())
}

/// Runs work that a signal stops, through the monitor of the options that it is given.
pub(super) fn run_stoppable<T: Send + 'static>(
    py: Python,
    options: &Options,
    work: impl FnOnce(&Options) -> Result<T> + Send + 'static,
) -> PyResult<T> {
    let ((sender, mut answer), monitor) = (mpsc::channel(), Monitor::new());
    let options = options.clone().monitor(&monitor);
    spawn(move || drop(sender.send(Clock::new(&options).deadline.enforce(|| work(&options)))))?;
    Ok(wait(py, &mut answer).inspect_err(|_| monitor.stop())??)
}
