//! Compiling from the top down: a search of the pseudo-tree that solves each subtree once for
//! each combination of states in its context.
//!
//! With a network, each value is propagated before its subtrees are searched, which cuts dead
//! ends short and enforces the constraints that have no diagram. It removes only values that are
//! in no solution of the subtree, so the result still depends on the context alone.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use super::answer::{Answer, Compiler};
use super::circuit::{Branch, Builder, FALSE, Node, TRUE};
use super::pseudo_tree::PseudoTree;
use crate::engine::{Network, Propagation};

/// A variable whose values are being tried. Its numbers are lengths of the stacks when it began.
struct Frame {
    place: usize,
    /// The values being tried, which lead every machine to the same state.
    run: (i64, i64),
    stage: Stage,
    /// Whether the network has been saved, and given a value of the run.
    is_assigned: bool,
    /// The last values that had solutions, until it is known that the next have other ones.
    pending: Option<((i64, i64), Node)>,
    earlier_states: usize,
    parts: usize,
    branches: usize,
}

#[derive(Clone, Copy)]
enum Stage {
    NextRun,
    Propagating,
    /// The children that are solved have their nodes in `parts`.
    Children,
}

/// The subtrees solved at one place.
#[derive(Default)]
struct Cache {
    /// A node and then the states of the context, for each.
    entries: Vec<u32>,
    index: HashTable<u32>,
}

pub(super) struct Unfolding {
    tree: PseudoTree,
    network: Option<Network>,
    states: Vec<u32>,
    caches: Vec<Cache>,
    builder: Builder,
    frames: Vec<Frame>,
    earlier_states: Vec<u32>,
    parts: Vec<Node>,
    branches: Vec<Branch>,
    key: Vec<u32>,
    bytes: usize,
    steps: u64,
    decisions: u64,
}

impl Unfolding {
    /// The network is at a fixpoint, and is there if some machine needs it.
    pub fn new(tree: PseudoTree, network: Option<Network>) -> Self {
        Unfolding {
            states: vec![0; tree.machines.len()],
            caches: tree.places.iter().map(|_| Cache::default()).collect(),
            parts: if tree.is_refuted { vec![FALSE] } else { Vec::new() },
            tree,
            network,
            builder: Builder::new(),
            frames: Vec::new(),
            earlier_states: Vec::new(),
            branches: Vec::new(),
            key: Vec::new(),
            bytes: 0,
            steps: 0,
            decisions: 0,
        }
    }

    fn top(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("a step belongs to a frame")
    }

    fn enter(&mut self, place: usize) {
        self.frames.push(Frame {
            place,
            run: (i64::MIN, i64::MIN),
            stage: Stage::NextRun,
            is_assigned: false,
            pending: None,
            earlier_states: self.earlier_states.len(),
            parts: self.parts.len(),
            branches: self.branches.len(),
        });
        let readers = self.tree.places[place].readers.iter();
        self.earlier_states.extend(readers.map(|reader| self.states[reader.0 as usize]));
    }

    /// Moves the machines on by the next value, or finishes the frame if there is none.
    fn start_run(&mut self) {
        let frame = self.frames.last_mut().expect("a step belongs to a frame");
        let place = &self.tree.places[frame.place];
        let from = frame.run.1.checked_add(1).and_then(|from| match &self.network {
            Some(network) => network.store.next_value(place.var, from),
            None => Some(from),
        });
        let span = from.and_then(|from| place.domain.spans_within(from, i64::MAX).next());
        let Some((low, mut high)) = span else { return self.leave() };
        let earlier = &self.earlier_states[frame.earlier_states..];
        for (&(number, column), &state) in place.readers.iter().zip(earlier) {
            let machine = &mut self.tree.machines[number as usize];
            let (next, last) = machine.step(column as usize, state, low, &mut self.bytes);
            let Some(next) = next else {
                frame.run.1 = last;
                return;
            };
            (self.states[number as usize], high) = (next, high.min(last));
        }
        (frame.run, frame.stage) = ((low, high), Stage::Children);
        self.decisions += 1;
        if place.needs_network {
            self.assign();
        }
    }

    /// Any value of the run stands for the others. Returns whether there is work for the network.
    fn assign(&mut self) -> bool {
        let frame = self.frames.last_mut().expect("a step belongs to a frame");
        let var = self.tree.places[frame.place].var;
        let Some(network) = self.network.as_mut().filter(|each| !each.store.is_fixed(var)) else {
            return false;
        };
        network.store.log.clear();
        network.save();
        network.store.assign(var, frame.run.0).expect("the run starts in the domain");
        (frame.is_assigned, frame.stage) = (true, Stage::Propagating);
        true
    }

    fn propagate(&mut self) {
        match self.network.as_mut().map(Network::propagate) {
            Some(Propagation::Paused) => {}
            Some(Propagation::Failed(_)) => self.end_run(FALSE),
            _ => self.top().stage = Stage::Children,
        }
    }

    fn visit_children(&mut self) {
        let Frame { place, parts, .. } = *self.top();
        while self.parts[parts..].last() != Some(&FALSE)
            && let Some(&child) = self.tree.places[place].children.get(self.parts.len() - parts)
        {
            match self.cached(child) {
                Some(node) => self.parts.push(node),
                None if self.assign() => return,
                None => return self.enter(child),
            }
        }
        let node = self.join_parts(parts);
        self.end_run(node);
    }

    fn join_parts(&mut self, first: usize) -> Node {
        let parts = &self.parts[first..];
        if parts.last() == Some(&FALSE) { FALSE } else { self.builder.product(parts) }
    }

    fn end_run(&mut self, node: Node) {
        let frame = self.frames.last_mut().expect("a step belongs to a frame");
        frame.stage = Stage::NextRun;
        // Propagation may fail after some children were found in their caches.
        self.parts.truncate(frame.parts);
        if let Some(network) = self.network.as_mut().filter(|_| frame.is_assigned) {
            network.restore();
            frame.is_assigned = false;
        }
        let place = &self.tree.places[frame.place];
        match &mut frame.pending {
            _ if node == FALSE => {}
            Some((span, same)) if *same == node && span.1 + 1 == frame.run.0 => {
                span.1 = frame.run.1
            }
            pending => {
                let ended = pending.replace((frame.run, node));
                let branch = |(span, child)| self.builder.branch(place.var, span, child);
                self.branches.extend(ended.map(branch));
            }
        }
        // One way to complete a solution is enough. Only loose variables lie below.
        if place.is_loose && node != FALSE {
            frame.run.1 = i64::MAX;
        }
    }

    /// Puts the machines back, and hands the subtree's node to the cache and to the parent.
    fn leave(&mut self) {
        let frame = self.frames.pop().expect("a step belongs to a frame");
        let place = &self.tree.places[frame.place];
        let earlier = self.earlier_states.drain(frame.earlier_states..);
        place
            .readers
            .iter()
            .zip(earlier)
            .for_each(|(reader, old)| self.states[reader.0 as usize] = old);
        let node = match frame.pending {
            None => FALSE,
            Some(_) if place.is_loose => TRUE,
            Some((span, child)) => {
                self.branches.push(self.builder.branch(place.var, span, child));
                self.builder.decision(&self.branches[frame.branches..])
            }
        };
        self.branches.truncate(frame.branches);
        self.parts.push(node);

        let Cache { entries, index } = &mut self.caches[frame.place];
        let (at, length) = (entries.len() as u32, place.context.len());
        entries.push(node);
        entries.extend(place.context.iter().map(|&machine| self.states[machine as usize]));
        let hash = |&at: &u32| FxBuildHasher.hash_one(&entries[at as usize + 1..][..length]);
        index.insert_unique(hash(&at), at, hash);
        self.bytes += 12 + 4 * length;
    }

    fn cached(&mut self, place: usize) -> Option<Node> {
        let (context, key) = (&self.tree.places[place].context, &mut self.key);
        key.clear();
        key.extend(context.iter().map(|&machine| self.states[machine as usize]));
        let Cache { entries, index } = &self.caches[place];
        let same = |&at: &u32| entries[at as usize + 1..][..key.len()] == key[..];
        index.find(FxBuildHasher.hash_one(&key[..]), same).map(|&at| entries[at as usize])
    }
}

impl Compiler for Unfolding {
    fn size(&self) -> usize {
        self.bytes + self.builder.size() + 8 * self.branches.len()
    }

    fn decisions(&self) -> u64 {
        self.decisions
    }

    fn work(&self) -> u64 {
        self.steps + self.network.as_ref().map_or(0, Network::work)
    }

    fn advance(&mut self, work: u64) -> Option<Answer> {
        let end = self.work() + work;
        while self.work() < end {
            self.steps += 1;
            match self.frames.last().map(|frame| frame.stage) {
                Some(Stage::NextRun) => self.start_run(),
                Some(Stage::Propagating) => self.propagate(),
                Some(Stage::Children) => self.visit_children(),
                None => match self.tree.roots.get(self.parts.len()) {
                    Some(&root) if self.parts.last() != Some(&FALSE) => self.enter(root),
                    _ => {
                        let root = self.join_parts(0);
                        let builder = std::mem::replace(&mut self.builder, Builder::new());
                        return Some(Answer::Circuit(builder.finish(root)));
                    }
                },
            }
        }
        None
    }
}
