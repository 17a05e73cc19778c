//! What the threads of a team share.

use std::sync::atomic::AtomicU64;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::pool::Pool;
use crate::compile::Compiled;
use crate::model::Model;
use crate::monitor::Statistics;
use crate::search::portfolio::{Escalation, Ledger, Problem, Turns};
use crate::search::tree::{Share, Tree};

/// A tree in the middle of its search.
pub(super) struct Job {
    pub tree: Tree,
    /// The network that the tree is a clone of.
    pub root: Arc<Compiled>,
    pub epoch: u64,
    pub ripe_at: Instant,
    /// What has already been added to the team's figures.
    pub counted: (Statistics, u64),
}

pub(super) enum Task {
    /// With no network, if that is yet to be compiled.
    Whole(Option<Box<Compiled>>),
    /// With the network that it is a part of, and that one's epoch.
    Share(Box<Share>, Arc<Compiled>, u64),
    Job(Box<Job>),
}

pub(super) struct Common {
    pub model: Model,
    pub problem: Problem,
    pub pool: Pool<Task>,
    /// The network of the last presolve that joined something, and how many there have been.
    pub latest: Mutex<Option<(Arc<Compiled>, u64)>>,
    pub epoch: AtomicU64,
    pub escalation: Mutex<Escalation>,
    /// The work of all threads, and how much of it the next presolve waits for.
    pub work: AtomicU64,
    pub presolve_at: AtomicU64,
    /// What each thread starts with.
    pub turns: Turns,
    pub ledger: Mutex<Ledger>,
    /// For each thread.
    pub statistics: Vec<Mutex<Statistics>>,
}
