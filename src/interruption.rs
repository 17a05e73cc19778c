//! Ending work from deep inside it: a compilation whose time is up, or a search whose arena is
//! full.
//!
//! Most of that code cannot fail otherwise, and some of it is the innermost loop of a filter. So
//! the error is not returned through it. It unwinds the stack, without the panic hook, to the
//! nearest `catching`. What was being built is dropped on the way.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::time::Instant;

use crate::error::{Error, ErrorKind, Result};
use crate::monitor::Monitor;

/// The steps between two looks at the limits. A model that takes fewer is always compiled whole.
const STEPS_PER_LOOK: usize = 1 << 16;

/// When work must stop.
#[derive(Clone, Default)]
pub(crate) struct Deadline {
    pub at: Option<Instant>,
    pub monitor: Option<Monitor>,
}

thread_local! {
    static DEADLINE: RefCell<Deadline> = RefCell::default();
    /// Since the last look at the limits, and before it.
    static STEPS: Cell<usize> = const { Cell::new(0) };
    static EARLIER_STEPS: Cell<u64> = const { Cell::new(0) };
}

impl Deadline {
    /// The one that this thread's work is under.
    pub fn current() -> Self {
        DEADLINE.with_borrow(Deadline::clone)
    }

    pub fn has_passed(&self, now: Instant) -> bool {
        self.at.is_some_and(|at| now >= at)
            || self.monitor.as_ref().is_some_and(Monitor::is_stopped)
    }

    /// Does work that gives up at its next `checkpoint` once the deadline has passed.
    pub fn enforce<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outer = DEADLINE.replace(self.clone());
        EARLIER_STEPS.set(steps_taken());
        STEPS.set(0);
        let outcome = catch_unwind(AssertUnwindSafe(|| catching(work)));
        DEADLINE.set(outer);
        outcome.unwrap_or_else(|panic| resume_unwind(panic))
    }
}

pub(crate) fn stopped() -> Error {
    Error::new(ErrorKind::Stopped, "stopped before the answer was known")
}

/// Counts steps of work, each about what handling one arc takes.
#[inline]
pub(crate) fn checkpoint(steps: usize) {
    STEPS.set(STEPS.get().saturating_add(steps));
    if STEPS.get() >= STEPS_PER_LOOK {
        look();
    }
}

/// All the steps that this thread has counted. Two readings measure the work between them.
pub(crate) fn steps_taken() -> u64 {
    EARLIER_STEPS.get().saturating_add(STEPS.get() as u64)
}

#[cold]
fn look() {
    EARLIER_STEPS.set(steps_taken());
    STEPS.set(0);
    // A program that cannot unwind would rather wait than abort.
    if cfg!(panic = "unwind") && DEADLINE.with_borrow(|it| it.has_passed(Instant::now())) {
        abandon(stopped());
    }
}

/// Makes the nearest `catching` return the error.
pub(crate) fn abandon(error: Error) -> ! {
    if cfg!(panic = "unwind") { resume_unwind(Box::new(error)) } else { panic!("{error}") }
}

/// The caller must not go on with anything that abandoned work has half changed.
#[inline]
pub(crate) fn catching<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| match payload.downcast() {
        Ok(error) => Err(*error),
        Err(panic) => resume_unwind(panic),
    })
}
