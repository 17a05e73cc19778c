//! Propagators that join a network during the search, for good or for a while.

use std::sync::Arc;

use super::network::Network;
use super::propagator::{Event, Modified, Priority, Propagator};
use super::wiring::{Watch, Wiring};
use crate::model::Var;

/// A propagator with no state in the store, and what it watches.
pub(crate) type Addition = (Box<dyn Propagator>, Vec<(Var, Event)>);

/// What a network had before some propagators and clauses came.
pub(crate) struct Extent {
    wiring: Arc<Wiring>,
    propagators: usize,
    /// The slots of the clauses.
    pub clauses: usize,
}

impl Network {
    pub fn extent(&self) -> Extent {
        let wiring = Arc::clone(&self.constraints.wiring);
        Extent { wiring, propagators: self.constraints.count(), clauses: self.clauses.slots() }
    }

    /// Adds propagators at a fixpoint. That copies the wiring, so they should come in batches.
    pub fn extend(&mut self, additions: Vec<Addition>) {
        if additions.is_empty() {
            return;
        }
        let (mut watches, mut scopes, mut sets) = (Vec::new(), Vec::new(), Vec::new());
        let priority = Priority::Cheap as usize;
        for (propagator, watched) in additions {
            let (number, shift) = (self.constraints.count() as u32, Modified::shift(watched.len()));
            for (position, &(var, event)) in watched.iter().enumerate() {
                let watch = Watch {
                    propagator: number,
                    bit: (position >> shift) as u8,
                    events: event as u8,
                };
                watches.push((Wiring::watch_list(var, priority) as u32, watch));
                scopes.push((number, var));
            }
            sets.push(Modified::all(watched.len()).0);
            self.constraints.propagators.push(propagator);
        }
        let (old, count) = (&self.constraints.wiring, self.constraints.count());
        let wiring = Wiring {
            watches: old.watches.extended(old.watches.count(), watches),
            scopes: old.scopes.extended(count, scopes),
            links: old.links.clone(),
            supports: old.supports.clone(),
            graphs: Arc::clone(&old.graphs),
        };
        self.surcharge += (wiring.watches.size() + wiring.scopes.size()) as u64 / 4;
        self.constraints.wiring = Arc::new(wiring);
        self.reason_steps.resize(count, 0);
        self.queue.extend(priority, &sets);
    }

    /// Drops the propagators and the clauses that have come since. They must have changed nothing
    /// that is still in force.
    pub fn retract(&mut self, Extent { wiring, propagators, clauses }: Extent) {
        self.constraints.wiring = wiring;
        self.constraints.propagators.truncate(propagators);
        self.queue.modified.truncate(propagators);
        self.clauses.truncate(clauses);
    }
}
