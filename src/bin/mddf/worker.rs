//! The thread that does the work.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread::{Builder, JoinHandle};
use std::time::Duration;

use crate::failure::Failure;
use crate::memory;

/// How often the main thread looks at the work.
pub const TICK: Duration = Duration::from_millis(50);

/// Reserved, and touched only as far as the deepest call goes.
pub const STACK_BYTES: usize = 256 << 20;

pub fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<JoinHandle<T>, Failure> {
    let thread = Builder::new().stack_size(STACK_BYTES).spawn(work);
    thread.map_err(|error| {
        Failure::limit(format!("out of memory or threads: cannot start a thread: {error}"))
    })
}

/// Does the work, and waits for its exit status.
pub fn run(work: impl FnOnce() -> Result<i32, Failure> + Send + 'static) -> Result<i32, Failure> {
    let ((sender, ending), mut memory) = (mpsc::channel(), memory::Watch::new());
    spawn(move || sender.send(work()).is_ok())?;
    loop {
        match ending.recv_timeout(TICK) {
            Ok(outcome) => return outcome,
            Err(RecvTimeoutError::Timeout) => memory.check()?,
            Err(RecvTimeoutError::Disconnected) => return Err(Failure::crash()),
        }
    }
}
