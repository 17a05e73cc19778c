//! Propagation to a fixpoint with a coarse-grained queue: algorithm 1 of the paper.

use super::clauses::Clauses;
#[cfg(any(test, debug_assertions))]
use super::conflict::Audit;
use super::constraints::Constraints;
use super::creep::Creep;
use super::formulation::Formulation;
use super::lemma::Lemma;
use super::propagator::{Failure, Modified, PRIORITIES, Status};
use super::queue::Queue;
use super::relaxation::{self, Effort, End, Witness};
use super::store::Store;
use super::trail::Cause;
use super::wiring::Wiring;
use crate::model::Var;

/// How a call to `Network::propagate` ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Propagation {
    Fixpoint,
    Failed(Cause),
    /// The caller should look at its limits, then call again.
    Paused,
}

/// Revisions between two pauses.
const PAUSE_EVERY: usize = 128;

/// The steps of clauses that make a unit of work.
const STEPS_PER_WORK: u64 = 4;

/// Domains and their propagators, as one thread sees them.
#[derive(Clone)]
pub(crate) struct Network {
    pub store: Store,
    pub constraints: Constraints,
    /// There are none unless the trail is on.
    pub clauses: Clauses,
    /// For each propagator, the steps that its last reason took.
    pub(super) reason_steps: Vec<u8>,
    /// The times that a propagator had no reason of its own.
    pub default_reasons: u64,
    #[cfg(any(test, debug_assertions))]
    pub(super) audit: Option<Box<Audit>>,
    /// Those that have pruned on this branch, each after the time of its first change.
    pub(super) lemmas: Vec<(usize, Lemma)>,
    pub(super) queue: Queue,
    /// The propagators that became entailed on this branch, in order.
    asleep: Vec<u32>,
    asleep_marks: Vec<usize>,
    plain_fifo: bool,
    revisions: u64,
    /// What revisions have cost beyond one unit each.
    pub(super) surcharge: u64,
    creep: Creep,
}

impl Network {
    pub(super) fn new(
        store: Store,
        constraints: Constraints,
        clauses: Clauses,
        queue: Queue,
        plain_fifo: bool,
    ) -> Self {
        Network {
            reason_steps: vec![0; if store.trail.is_on { constraints.count() } else { 0 }],
            store,
            constraints,
            clauses,
            default_reasons: 0,
            #[cfg(any(test, debug_assertions))]
            audit: None,
            lemmas: Vec::new(),
            queue,
            asleep: Vec::new(),
            asleep_marks: Vec::new(),
            plain_fifo,
            revisions: 0,
            surcharge: 0,
            creep: Creep::default(),
        }
    }

    pub fn revisions(&self) -> u64 {
        self.revisions
    }

    /// The revisions so far. They and the work then count from 0 again.
    pub fn take_revisions(&mut self) -> u64 {
        (self.surcharge, self.store.hole_work) = (0, 0);
        std::mem::take(&mut self.revisions)
    }

    /// A measure of the time spent propagating that is the same in every run. A unit is roughly
    /// what following one link takes.
    pub fn work(&self) -> u64 {
        self.revisions + self.surcharge + self.store.hole_work + self.clauses.steps / STEPS_PER_WORK
    }

    /// In a debug build, has every reason checked from here on. This is a fixpoint of the root.
    pub fn start_audit(&mut self) {
        #[cfg(any(test, debug_assertions))]
        if self.audit.is_none() {
            self.audit = Some(Box::new(Audit::new(self)));
        }
    }

    /// Solves the [relaxation](relaxation::solve) around some variables.
    pub fn relax(
        &mut self,
        seeds: &[Var],
        goal: Option<(Var, End)>,
        effort: &mut Effort,
    ) -> Result<Option<Witness>, Failure> {
        relaxation::solve(&self.constraints, &mut self.store, seeds, goal, effort)
    }

    /// Counts work that was done on the network's behalf.
    pub fn charge(&mut self, work: u64) {
        self.surcharge += work;
    }

    /// The linear rows of the constraints and the stated clauses, with up to so many terms.
    pub fn formulation(&self, room: usize) -> Formulation<'_> {
        let mut rows = Formulation::new(&self.store, room);
        self.constraints.formulate(&mut rows);
        self.clauses.formulate(&mut rows);
        rows
    }

    /// Revises constraints until none can remove a value.
    pub fn propagate(&mut self) -> Propagation {
        let is_empty = if self.store.trail.is_on {
            self.revise_some::<true>()
        } else {
            self.revise_some::<false>()
        };
        match is_empty {
            Ok(true) => Propagation::Fixpoint,
            Ok(false) => self.pause().map_or_else(Propagation::Failed, |()| Propagation::Paused),
            Err(cause) => Propagation::Failed(cause),
        }
    }

    fn pause(&mut self) -> Result<(), Cause> {
        let learns = self.store.trail.is_on;
        self.store.blame(Cause::BRANCH);
        let outcome = self.creep.watch(PAUSE_EVERY, &self.constraints, &mut self.store);
        // It draws on several constraints at once, so no one of them can explain it.
        outcome.map_err(|culprit| if learns { Cause::BRANCH } else { Cause(culprit) })?;
        if learns && self.store.level() == 0 {
            self.clauses.propagate(&mut self.store)?;
            self.store.trail.forget_root();
            self.clauses.head = 1;
        }
        Ok(())
    }

    /// Returns whether the queue is empty, or what failed.
    #[inline(always)]
    fn revise_some<const LEARNS: bool>(&mut self) -> Result<bool, Cause> {
        for _ in 0..PAUSE_EVERY {
            if LEARNS {
                while self.store.has_changes() || self.clauses.head < self.store.trail.changes.len()
                {
                    self.clauses.propagate(&mut self.store)?;
                    self.surcharge += self.store.changed.len() as u64;
                    self.spread_changes::<true>().map_err(Cause)?;
                }
            } else if !self.store.changed.is_empty() {
                self.spread_changes::<false>().map_err(Cause)?;
            }
            let Some(propagator) = self.queue.pop() else { return Ok(true) };
            let at = propagator as usize;
            self.revisions += 1;
            self.surcharge += u64::from(self.queue.prices[at]);
            if LEARNS {
                self.store.blame(Cause(propagator));
                self.store.trail.emptied = None;
            }
            let outcome = self.constraints.propagators[at]
                .revise(&mut self.store, Modified(self.queue.modified[at]));
            let Ok(status) = outcome else {
                self.queue.modified[at] = 0;
                return Err(Cause(propagator));
            };
            if status == Status::Unfinished {
                self.queue.modified[at] = 0;
                continue;
            }
            // Its modified set is still full, so its own changes do not wake it.
            if !self.store.changed.is_empty() {
                self.wake_watchers();
            }
            if status == Status::Entailed && !self.plain_fifo {
                self.asleep.push(propagator);
            } else {
                self.queue.modified[at] = 0;
            }
        }
        Ok(false)
    }

    /// Queues the watchers of each changed variable, and keeps in `changed` those with links.
    #[inline(always)]
    fn wake_watchers(&mut self) {
        if self.plain_fifo {
            self.store.changed.sort_unstable();
        }
        let mut linked = 0;
        for position in 0..self.store.changed.len() {
            let var = self.store.changed[position];
            let size = self.store.size(var);
            let first_link = self.constraints.wiring.links.get(var.index()).first();
            let has_links = first_link.is_some_and(|link| size <= link.most_conflicts.into());
            let events = self.store.take_events(var, has_links);
            self.wake(var, events);
            self.store.changed[linked] = var;
            linked += usize::from(has_links);
        }
        self.store.changed.truncate(linked);
    }

    /// Queues the watchers of each changed variable and follows its links, until none is left.
    fn spread_changes<const LEARNS: bool>(&mut self) -> Result<(), u32> {
        let mut position = 0;
        while let Some(&var) = self.store.changed.get(position) {
            position += 1;
            let events = self.store.take_events(var, false);
            if events != 0 {
                self.wake(var, events);
            }
            let links = self.constraints.wiring.links.get(var.index());
            if links.is_empty() {
                continue;
            }
            let source = (self.store.word(var), self.store.size(var));
            for link in links.iter().take_while(|link| source.1 <= link.most_conflicts.into()) {
                self.revisions += 1;
                if LEARNS {
                    self.store.blame(Cause(link.propagator));
                }
                let followed =
                    link.follow(source, &self.constraints.wiring.supports, &mut self.store);
                followed.map_err(|_| link.propagator)?;
            }
        }
        self.store.changed.clear();
        Ok(())
    }

    #[inline(always)]
    fn wake(&mut self, var: Var, events: u8) {
        let (watches, first) = (&self.constraints.wiring.watches, Wiring::watch_list(var, 0));
        let (items, ends) = watches.run::<{ PRIORITIES + 1 }>(first);
        for priority in 0..PRIORITIES {
            let list = ends[priority] as usize..ends[priority + 1] as usize;
            if !list.is_empty() {
                self.queue.wake(&items[list], priority, events);
            }
        }
    }

    /// Remembers the current fixpoint.
    #[inline]
    pub fn save(&mut self) {
        self.store.save();
        self.clauses.head = self.store.trail.changes.len();
        self.creep.revisions = 0;
        self.asleep_marks.push(self.asleep.len());
    }

    /// Returns to the fixpoint of the last `save`.
    #[inline]
    pub fn restore(&mut self) {
        self.store.restore();
        self.clauses.head = self.store.trail.changes.len();
        self.creep.revisions = 0;
        self.queue.clear();
        while self.lemmas.pop_if(|lemma| lemma.0 >= self.clauses.head).is_some() {}
        for propagator in self.asleep.drain(self.asleep_marks.pop().unwrap_or(0)..) {
            self.queue.modified[propagator as usize] = 0;
        }
    }
}
