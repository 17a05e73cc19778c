//! MDDF (Vion and Piechowiak 2014): algorithms 5 and 6 of the paper.
//!
//! A revision makes a filtered version of the diagram, in which every path is valid. It copies
//! the nodes that change and shares the others, and does not descend below the last changed
//! column. Supports are then read off the new version with no validity test. The old version is
//! untouched, so backtracking restores one root.

use std::sync::Arc;

use super::reach::Reach;
use super::twins::Twins;
use crate::engine::{Failure, Memory, Outcome, Slot, Status};
use crate::filter::common::labelled::Labelled;
use crate::filter::common::layout::Layout;
use crate::filter::common::nodes::{COPY, NodeRef, Nodes, TERMINAL, arc, header, pair};
use crate::filter::common::prototype::Prototype;
use crate::filter::common::sieve::{Revision, Sieve, Sifting};

/// Only the paper's experiments merge nodes, so only their builds hold the code for it.
pub(in crate::filter) fn prototype(graph: &Labelled, merges: bool, is_basic: bool) -> Prototype {
    let nodes = Arc::new(Nodes::new(graph));
    let reach = Arc::new(if is_basic { Reach::default() } else { Reach::new(graph) });
    Prototype::new(graph, move |scope, memory: &mut Memory| {
        match cfg!(any(test, feature = "experiments")) && merges {
            true => Sifting::boxed(Mddf::<true>::new(&nodes, &reach, memory), scope, memory),
            false => Sifting::boxed(Mddf::<false>::new(&nodes, &reach, memory), scope, memory),
        }
    })
}

/// The result of filtering a node that has no valid path left.
const EMPTY: NodeRef = NodeRef::MAX;

/// With `MERGES`, each version is reduced as it is made.
#[derive(Clone)]
pub(super) struct Mddf<const MERGES: bool> {
    nodes: Arc<Nodes>,
    reach: Arc<Reach>,
    /// The level and the node at which the paths of the current version first part.
    root: Slot,
}

impl<const MERGES: bool> Mddf<MERGES> {
    pub fn new(nodes: &Arc<Nodes>, reach: &Arc<Reach>, memory: &mut Memory) -> Self {
        memory.reserve_memo(nodes.count, 0);
        Mddf {
            nodes: Arc::clone(nodes),
            reach: Arc::clone(reach),
            root: memory.allocate([pair(0, nodes.root)]),
        }
    }
}

impl<const MERGES: bool> Sieve for Mddf<MERGES> {
    fn sift(&mut self, layout: &Layout, revision: &mut Revision, memory: &mut Memory) -> Outcome {
        let (level, mut root) = arc(memory.get(self.root));
        let mut level = level as usize;
        let mut pass = Pass::<MERGES> {
            twins: Twins::default(),
            base: &self.nodes.words,
            reach: &self.reach,
            stamp: memory.next_stamp(),
            frontier: revision.changed.last().map_or(0, |column| column + 1),
            layout,
            revision,
            memory,
        };
        if level < pass.frontier {
            root = pass.filter(root, level);
        }
        if root == EMPTY {
            return Err(Failure);
        }

        pass.revision.settle_before(layout, level);
        while header(pass.word(root)).1 == 1 {
            let (child, labels) = arc(pass.word(root + 1));
            layout.strike(&layout.fields[level], labels, &mut pass.revision.missing);
            (level, root) = (level + 1, child);
        }
        pass.memory.update(self.root, pair(level as u32, root));
        if root == TERMINAL {
            return Ok(Status::Entailed);
        }
        (pass.stamp, pass.frontier) = (pass.memory.next_stamp(), layout.arity());
        pass.seek_supports(root, level);
        Ok(Status::Stable)
    }
}

/// One traversal. Its memo has a word for each node number: a timestamp and a result.
struct Pass<'a, const MERGES: bool> {
    base: &'a [u64],
    reach: &'a Reach,
    layout: &'a Layout,
    revision: &'a mut Revision,
    memory: &'a mut Memory,
    stamp: u64,
    /// There is nothing to do from this level on.
    frontier: usize,
    twins: Twins,
}

impl<const MERGES: bool> Pass<'_, MERGES> {
    #[inline(always)]
    fn word(&self, at: NodeRef) -> u64 {
        let words = if at & COPY == 0 { self.base } else { &self.memory.arena };
        words[(at & !COPY) as usize]
    }

    #[inline(always)]
    fn filtered(&mut self, node: NodeRef, level: usize) -> NodeRef {
        if level >= self.frontier {
            return node;
        }
        let memo = self.memory.memo[header(self.word(node)).0] ^ self.stamp;
        NodeRef::try_from(memo).unwrap_or_else(|_| self.filter(node, level))
    }

    /// What an arc of this level becomes: its child is `EMPTY` if it is lost.
    #[inline(always)]
    fn filtered_arc(&mut self, word: u64, level: usize) -> u64 {
        let (child, labels) = arc(word);
        let open = self.layout.meets(&self.layout.fields[level], labels, &self.revision.live);
        pair(if open { self.filtered(child, level + 1) } else { EMPTY }, labels)
    }

    /// Algorithm 5. Nothing is written until an arc is found to differ.
    fn filter(&mut self, node: NodeRef, level: usize) -> NodeRef {
        let (number, count) = header(self.word(node));
        let (mut result, top) = (node, self.memory.top());
        for position in 1..=count as u32 {
            let old = self.word(node + position);
            let new = self.filtered_arc(old, level);
            if new != old {
                result = self.rewrite(node, level, position, new);
                break;
            }
        }
        if MERGES && result != EMPTY {
            result = self.merged(result, level, top);
        }
        self.memory.memo[number] = self.stamp | u64::from(result);
        result
    }

    /// An earlier node of this version that equals `node`, or else `node`. The children of a twin
    /// are earlier nodes too, so all that was copied from `top` on can go.
    fn merged(&mut self, node: NodeRef, level: usize, top: usize) -> NodeRef {
        let (number, count) = header(self.word(node));
        let (at, field) = ((node & !COPY) as usize, &self.layout.fields[level]);
        let words = if node & COPY == 0 { self.base } else { &self.memory.arena };
        let live = field.narrow.then(|| field.extract(&self.revision.live) as u32);
        let arcs = self.twins.normalise(&words[at + 1..][..count], live);
        // Two arcs share a child only if one of them changed, so the node is a fresh copy.
        if arcs.len() < count {
            self.memory.arena[at] = pair(number as u32, arcs.len() as u32);
            self.memory.arena[at + 1..][..arcs.len()].copy_from_slice(arcs);
        }
        let first = self.twins.first_like(node);
        if first != node {
            self.memory.release_from(top);
        }
        first
    }

    /// Finishes a node whose first changed arc, at `changed`, became `word`.
    #[inline(always)]
    fn rewrite(&mut self, node: NodeRef, level: usize, changed: u32, mut word: u64) -> NodeRef {
        let (number, count) = header(self.word(node));
        let mut next = changed + 1;
        while arc(word).0 == EMPTY && next <= count as u32 {
            word = self.filtered_arc(self.word(node + next), level);
            next += 1;
        }
        let mut kept = changed as usize - 1;
        let survivors = usize::from(arc(word).0 != EMPTY);
        if kept + survivors == 0 {
            return EMPTY;
        }

        let mut copy = (node & !COPY) as usize;
        if node & COPY == 0 || !self.memory.is_fresh(copy) {
            copy = self.memory.bump(1 + kept + survivors + (count + 1 - next as usize));
            for position in 1..changed {
                self.memory.arena[copy + position as usize] = self.word(node + position);
            }
        }
        loop {
            if arc(word).0 != EMPTY {
                kept += 1;
                self.memory.arena[copy + kept] = word;
            }
            if next > count as u32 {
                break;
            }
            word = self.filtered_arc(self.word(node + next), level);
            next += 1;
        }
        self.memory.arena[copy] = pair(number as u32, kept as u32);
        COPY | copy as NodeRef
    }

    /// Algorithm 6.
    fn seek_supports(&mut self, node: NodeRef, level: usize) {
        let (number, count) = header(self.word(node));
        self.memory.memo[number] = self.stamp;
        let (layout, field) = (self.layout, &self.layout.fields[level]);
        if let Some(labels) = self.reach.below(level, number).filter(|_| node & COPY == 0) {
            let missing = &mut self.revision.missing[field.word as usize..];
            missing.iter_mut().zip(labels).for_each(|(missing, found)| *missing &= !found);
            self.frontier = self.revision.frontier(layout, self.frontier);
            return;
        }
        for position in 1..=count as u32 {
            let (child, labels) = arc(self.word(node + position));
            if layout.strike(field, labels, &mut self.revision.missing)
                && level + 1 == self.frontier
            {
                self.frontier = self.revision.frontier(layout, self.frontier);
            }
            if level + 1 < self.frontier
                && self.memory.memo[header(self.word(child)).0] != self.stamp
            {
                self.seek_supports(child, level + 1);
            }
            if self.frontier <= level {
                return;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::filter::tests::{graph_of, missing_labels, paper_graph, revision_without};

    #[test]
    fn example_7_creates_two_nodes_and_shares_the_rest() {
        let graph = paper_graph();
        let nodes = Arc::new(Nodes::new(&graph));
        let mut store = crate::engine::Store::default();
        let mut mddf = Mddf::<false>::new(&nodes, &Arc::default(), &mut store.memory);
        let children =
            |node| nodes.open(node).1.iter().map(|&word| arc(word).0).collect::<Vec<_>>();
        let [under_a, _, under_c] = children(nodes.root)[..] else { panic!("three arcs") };

        store.save();
        let mut revision = revision_without(&graph, 1, 0b110);
        mddf.sift(&graph.layout, &mut revision, &mut store.memory).unwrap();
        assert_eq!(missing_labels(&graph, &revision), [0b010, 0, 0b010]);

        let copy = |node: NodeRef| {
            assert_ne!(node & COPY, 0);
            let words = &store.memory.arena[(node & !COPY) as usize..];
            words[1..=header(words[0]).1].iter().map(|&word| arc(word)).collect::<Vec<_>>()
        };
        let new_root = copy(arc(store.memory.get(mddf.root)).1);
        let [(m2, 0b001), (m1, 0b100)] = new_root[..] else { panic!("arcs a and c") };
        assert_eq!(m1, under_c);
        assert_eq!(copy(m2), [(children(under_a)[0], 0b001)]);
        // M2 takes two words. M' takes four, as its arc b was still in doubt when it was placed.
        assert_eq!(store.memory.top(), 6);

        store.restore();
        assert_eq!(store.memory.get(mddf.root), pair(0, nodes.root));
        assert_eq!(store.memory.top(), 0);
    }

    #[test]
    fn merging_joins_the_nodes_that_a_removal_makes_equal() {
        fn arcs_of_root<const MERGES: bool>() -> usize {
            let graph = graph_of(&[[0, 0, 0], [0, 1, 1], [1, 0, 0], [1, 2, 1], [2, 0, 2]]);
            let mut memory = Memory::default();
            let mut mddf =
                Mddf::<MERGES>::new(&Arc::new(Nodes::new(&graph)), &Arc::default(), &mut memory);
            mddf.sift(&graph.layout, &mut revision_without(&graph, 2, 0b010), &mut memory).unwrap();
            header(memory.arena[(arc(memory.get(mddf.root)).1 & !COPY) as usize]).1
        }
        assert_eq!([arcs_of_root::<false>(), arcs_of_root::<true>()], [3, 2]);
    }
}
