//! The parts of the tree that wait for a thread.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Condvar, Mutex, PoisonError};

use crate::search::portfolio::lock;

pub(super) struct Pool<T> {
    state: Mutex<State<T>>,
    wakeup: Condvar,
    /// Copies of what the state says, for threads to read as they search.
    is_hungry: AtomicBool,
    is_closed: AtomicBool,
}

struct State<T> {
    waiting: Vec<T>,
    idle: usize,
    /// The parts that wait or are being searched.
    open: usize,
    is_exhausted: bool,
}

impl<T> Pool<T> {
    pub fn new() -> Self {
        let state =
            Mutex::new(State { waiting: Vec::new(), idle: 0, open: 0, is_exhausted: false });
        Pool { state, wakeup: Condvar::new(), is_hungry: false.into(), is_closed: false.into() }
    }

    /// Whether some thread has nothing to take.
    pub fn is_hungry(&self) -> bool {
        self.is_hungry.load(Relaxed)
    }

    pub fn is_closed(&self) -> bool {
        self.is_closed.load(Relaxed)
    }

    /// Whether it was closed because nothing is left to search.
    pub fn is_exhausted(&self) -> bool {
        lock(&self.state).is_exhausted
    }

    /// Adds a new part.
    pub fn add(&self, part: T) {
        self.insert(part, 1);
    }

    /// Returns a part that was taken and is not finished.
    pub fn put_back(&self, part: T) {
        self.insert(part, 0);
    }

    fn insert(&self, part: T, new: usize) {
        let mut state = lock(&self.state);
        state.waiting.push(part);
        state.open += new;
        self.is_hungry.store(state.idle > state.waiting.len(), Relaxed);
        self.wakeup.notify_one();
    }

    /// Waits for a part. `None` once the pool is closed.
    pub fn take(&self, was_idle: bool) -> Option<T> {
        let mut state = lock(&self.state);
        state.idle += usize::from(!was_idle);
        while state.waiting.is_empty() && !self.is_closed() {
            self.is_hungry.store(true, Relaxed);
            state = self.wakeup.wait(state).unwrap_or_else(PoisonError::into_inner);
        }
        state.idle -= 1;
        let part = state.waiting.pop().filter(|_| !self.is_closed());
        self.is_hungry.store(state.idle > state.waiting.len(), Relaxed);
        part
    }

    /// Takes a part if there is one. A thread that finds none counts as idle until it does.
    pub fn try_take(&self, was_idle: bool) -> Option<T> {
        let mut state = lock(&self.state);
        let part = state.waiting.pop();
        state.idle = state.idle + usize::from(part.is_none()) - usize::from(was_idle);
        self.is_hungry.store(state.idle > state.waiting.len(), Relaxed);
        part
    }

    /// Says that a part that was taken has been searched to its end.
    pub fn finish(&self) {
        let mut state = lock(&self.state);
        state.open -= 1;
        if state.open == 0 {
            drop(state);
            self.close(true);
        }
    }

    pub fn close(&self, is_exhausted: bool) {
        let mut state = lock(&self.state);
        state.is_exhausted |= is_exhausted;
        self.is_closed.store(true, Relaxed);
        self.wakeup.notify_all();
    }
}
