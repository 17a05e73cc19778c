//! A diagram in which each arc carries a summary: the set of the labels on the paths through it.
//!
//! A node with one arc is not stored. Its labels join the arc above, so an arc can span several
//! levels, and an arc to the terminal is a Cartesian product that its summary describes in full.

use super::labelled::Labelled;
use super::packed::{Fields, Packed};
use crate::interruption::checkpoint;

impl Labelled {
    /// Whether the summaries would be short enough to pay, and the nodes small enough for masks.
    pub fn fits_summaries(&self) -> bool {
        self.word_count() <= 4
            && self.most_labels() <= 64
            && self.layers.iter().all(|layer| layer.nodes().all(|node| node.len() <= 64))
    }
}

/// A node's position, level, number of arcs and number of paths.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::filter) struct Link(pub u64);

impl Link {
    /// Set for a node that lies in the arena.
    const COPY: u64 = 1 << 31;

    /// The count of paths stops here.
    const MANY_PATHS: usize = 0xffff;

    #[inline(always)]
    pub fn new(at: usize, level: usize, arcs: usize, paths: usize) -> Self {
        debug_assert!(level < 1 << 9 && arcs < 1 << 7);
        let [at, level, arcs, paths] =
            [at, level, arcs, paths.min(Link::MANY_PATHS)].map(|n| n as u64);
        Link(paths << 48 | arcs << 41 | level << 32 | at)
    }

    #[inline(always)]
    pub fn in_arena(self) -> Self {
        Link(self.0 | Link::COPY)
    }

    #[inline(always)]
    pub fn at(self) -> usize {
        (self.0 & (Link::COPY - 1)) as usize
    }

    #[inline(always)]
    pub fn is_copy(self) -> bool {
        self.0 & Link::COPY != 0
    }

    #[inline(always)]
    pub fn level(self) -> usize {
        (self.0 >> 32 & 0x1ff) as usize
    }

    #[inline(always)]
    pub fn arcs(self) -> usize {
        (self.0 >> 41 & 0x7f) as usize
    }

    #[inline(always)]
    pub fn paths(self) -> usize {
        (self.0 >> 48) as usize
    }

    /// The arcs of the node, which lies in `words`.
    #[inline(always)]
    pub fn arrows<const W: usize>(self, words: &[u64]) -> impl Iterator<Item = Arrow<W>> {
        let words = &words[self.at() + 1..][..self.arcs() * Arrow::<W>::WORDS];
        words.chunks_exact(Arrow::<W>::WORDS).map(
            #[inline(always)]
            |words| Arrow::load(words, 0),
        )
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::filter) struct Arrow<const W: usize> {
    pub summary: Packed<W>,
    pub child: Link,
}

impl<const W: usize> Arrow<W> {
    pub const WORDS: usize = W + 1;

    #[inline(always)]
    pub fn load(words: &[u64], at: usize) -> Self {
        let words = &words[at..at + Self::WORDS];
        Arrow { summary: Packed::load(words, 0), child: Link(words[W]) }
    }

    #[inline(always)]
    pub fn store(self, words: &mut [u64], at: usize) {
        let words = &mut words[at..at + Self::WORDS];
        self.summary.store(words, 0);
        words[W] = self.child.0;
    }
}

/// The number in the header of a node with one parent, which needs no memo.
pub(in crate::filter) const UNSHARED: u64 = u64::MAX;

/// A node is a header, which is its number, followed by its arcs.
pub(in crate::filter) struct Summarised<const W: usize> {
    pub words: Vec<u64>,
    pub root: Arrow<W>,
    /// How many nodes have a number.
    pub numbered: usize,
    /// For each level, and for the terminal, the labels from there down.
    pub below: Vec<Packed<W>>,
    pub fields: Fields<W>,
}

impl<const W: usize> Summarised<W> {
    /// Unless `number_all`, only the nodes with several parents get a number.
    pub fn new(graph: &Labelled, number_all: bool) -> Self {
        let layout = &*graph.layout;
        let mut below = vec![Packed::EMPTY; graph.arity() + 1];
        let mut words = vec![UNSHARED];
        let terminal = Link::new(0, graph.arity(), 0, 1);
        let mut arrows = vec![Arrow { summary: Packed::EMPTY, child: terminal }];
        // The positions of the nodes that arcs lead to, once for each arc.
        let mut targets = Vec::new();
        for (level, layer) in graph.layers.iter().enumerate().rev() {
            checkpoint(layer.branches.len());
            below[level] = below[level + 1] | Packed::of_field(&layout.fields[level]);
            let summarise = |branches: &[super::labelled::Branch]| {
                let mut arcs = branches.iter().map(|branch| {
                    let Arrow { summary, child } = arrows[branch.child as usize];
                    Arrow { summary: summary.with_labels(layout, level, branch.labels), child }
                });
                if let (1, Some(only)) = (branches.len(), arcs.clone().next()) {
                    return only;
                }
                let paths = arcs.clone().map(|arc| arc.child.paths()).sum();
                let child = Link::new(words.len(), level, branches.len(), paths);
                let mut summary = Packed::EMPTY;
                words.push(UNSHARED);
                for arc in &mut arcs {
                    summary |= arc.summary;
                    words.extend(arc.summary.0);
                    words.push(arc.child.0);
                    targets.push(arc.child.at() as u32);
                }
                Arrow { summary, child }
            };
            arrows = layer.nodes().map(summarise).collect();
        }
        targets.push(arrows[0].child.at() as u32);
        let numbered = number_nodes(&mut words, &targets, if number_all { 1 } else { 2 });
        words.shrink_to_fit();
        Summarised {
            words,
            root: arrows[0],
            numbered,
            below,
            fields: Fields::new(layout.fields.iter().copied()),
        }
    }

    /// The arcs of a base node.
    #[inline(always)]
    pub fn arcs(&self, node: Link) -> impl Iterator<Item = Arrow<W>> {
        node.arrows(&self.words)
    }

    /// Whether an arc of the node still has a live label in each column.
    #[inline(always)]
    pub fn is_open(&self, arc: &Arrow<W>, node: Link, live: Packed<W>) -> bool {
        (self.fields.empty_in(arc.summary & live) & self.below[node.level()]).is_empty()
    }
}

/// Numbers the nodes that are among the targets `times` or more, and returns their count.
fn number_nodes(words: &mut [u64], targets: &[u32], times: u8) -> usize {
    let mut seen = vec![0u8; words.len()];
    let mut count = 0;
    for at in targets.iter().map(|&at| at as usize).filter(|&at| at != 0) {
        seen[at] = seen[at].saturating_add(1);
        if seen[at] == times {
            words[at] = count;
            count += 1;
        }
    }
    count as usize
}
