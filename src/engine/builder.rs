//! Putting a network together.

use std::sync::Arc;

use super::clauses::Clauses;
use super::constraints::Constraints;
use super::literal::Literal;
use super::network::Network;
use super::propagator::{Event, Failure, Modified, PRIORITIES, Priority, Propagator};
use super::queue::Queue;
use super::store::Store;
use super::wiring::{Graphs, Link, Lists, Watch, Wiring};
use crate::diagram::Graph;
use crate::error::{Error, Result};
use crate::interruption::checkpoint;
use crate::model::Var;

/// One side of a binary relation between domains of one word.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Side {
    /// Where `NetworkBuilder::add_supports` put the supports of each index of this side.
    pub supports: u32,
    /// The most indices of the other side that any of them lacks.
    pub most_conflicts: u8,
}

pub(crate) struct NetworkBuilder {
    pub store: Store,
    clauses: Clauses,
    plain_fifo: bool,
    propagators: Vec<Box<dyn Propagator>>,
    /// Each propagator's priority and full modified set.
    queued: Vec<(usize, u64)>,
    surcharges: Vec<(usize, u32)>,
    watches: Vec<(u32, Watch)>,
    links: Vec<(u32, Link)>,
    supports: Vec<u64>,
    scopes: Vec<(u32, Var)>,
    graphs: Graphs,
}

impl NetworkBuilder {
    /// With `plain_fifo`, the order of revisions depends on the constraints alone and not on
    /// their propagators: no priority, no link, and no sleep after entailment.
    pub fn new(store: Store, plain_fifo: bool) -> Self {
        NetworkBuilder {
            store,
            clauses: Clauses::default(),
            plain_fifo,
            propagators: Vec::new(),
            queued: Vec::new(),
            surcharges: Vec::new(),
            watches: Vec::new(),
            links: Vec::new(),
            supports: Vec::new(),
            scopes: Vec::new(),
            graphs: Graphs::default(),
        }
    }

    /// Turns the trail on, which clauses need.
    pub fn start_learning(&mut self) -> Result<()> {
        self.store.start_trail();
        if self.store.trail.values.len() > Literal::MAX_CELLS {
            return Err(Error::limit("the domains are too many and too large to learn from"));
        }
        self.clauses = Clauses::new(&self.store);
        Ok(())
    }

    /// Makes room for so many literals and clauses together.
    pub fn reserve_clauses(&mut self, slots: usize) {
        self.clauses.reserve(slots);
    }

    pub fn add_clause(&mut self, literals: &mut Vec<Literal>) -> Result<(), Failure> {
        checkpoint(literals.len());
        self.clauses.add_unwatched(literals, 0, &mut self.store)
    }

    /// Adds a propagator. Its modified sets refer to positions in `watches`.
    pub fn add(
        &mut self,
        propagator: Box<dyn Propagator>,
        priority: Priority,
        watches: &[(Var, Event)],
    ) {
        checkpoint(1 + watches.len());
        let priority = if self.plain_fifo { 0 } else { priority as usize };
        let (number, shift) = (self.propagators.len() as u32, Modified::shift(watches.len()));
        let mut modified = 0;
        for (position, &(var, event)) in watches.iter().enumerate() {
            let bit = (position >> shift) as u8;
            let watch = Watch { propagator: number, bit, events: event as u8 };
            self.watches.push((Wiring::watch_list(var, priority) as u32, watch));
            self.scopes.push((number, var));
            modified |= 1 << bit;
        }
        self.propagators.push(propagator);
        self.queued.push((priority, modified));
    }

    /// Says that a revision of the last propagator takes so much more work than most do.
    pub fn surcharge(&mut self, work: usize) {
        let work = work.try_into().unwrap_or(u32::MAX);
        self.surcharges.extend((work > 0).then_some((self.propagators.len() - 1, work)));
    }

    /// Lets a relaxation see the graph that the last propagator enforces.
    pub fn describe(&mut self, graph: Arc<Graph>, scope: Vec<Var>) {
        self.graphs.insert(self.propagators.len() as u32 - 1, (graph, scope));
    }

    /// Keeps the supports of each index of a variable, and returns where.
    pub fn add_supports(&mut self, rows: &[u64]) -> u32 {
        self.supports.extend(rows);
        (self.supports.len() - rows.len()) as u32
    }

    /// Adds the propagator of a binary relation. After its first revision, links do its work.
    pub fn add_linked(
        &mut self,
        propagator: Box<dyn Propagator>,
        pair: [Var; 2],
        sides: [Side; 2],
    ) {
        let number = self.propagators.len() as u32;
        self.add(propagator, Priority::Cheap, &pair.map(|var| (var, Event::Domain)));
        if self.plain_fifo {
            return;
        }
        self.watches.truncate(self.watches.len() - 2);
        for (source, target) in [(0, 1), (1, 0)] {
            let link = Link {
                target: pair[target],
                propagator: number,
                forward: sides[source].supports,
                backward: sides[target].supports,
                most_conflicts: sides[target].most_conflicts,
                target_is_boolean: self.store.index_count(pair[target]) == 2,
            };
            self.links.push((pair[source].index() as u32, link));
        }
    }

    /// The network, with every propagator waiting for its first revision.
    pub fn finish(mut self) -> Network {
        self.clauses.watch_all(&self.store);
        let variables = self.store.variable_count();
        self.links.sort_by_key(|(_, link)| std::cmp::Reverse(link.most_conflicts));
        let wiring = Wiring {
            watches: Lists::group(variables * PRIORITIES, &self.watches),
            links: Lists::group(variables, &self.links),
            supports: self.supports,
            scopes: Lists::group(self.propagators.len(), &self.scopes),
            graphs: Arc::new(self.graphs),
        };
        let constraints = Constraints { propagators: self.propagators, wiring: Arc::new(wiring) };
        let mut queue = Queue::new(&self.queued);
        for (at, work) in self.surcharges {
            queue.prices[at] = queue.prices[at].saturating_add(work);
        }
        Network::new(self.store, constraints, self.clauses, queue, self.plain_fifo)
    }
}
