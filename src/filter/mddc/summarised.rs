//! MDDC on a diagram with summaries, for relations with few labels.
//!
//! The summaries are those of the base diagram, so they only bound what lies below an arc. That
//! still settles an arc unseen when it has lost no label, or a whole column, and lets the early
//! cutoff skip any arc that cannot support a missing label.

use super::basic::SparseSet;
use crate::engine::{Failure, Memory, Slot};
use crate::filter::common::labelled::Labelled;
use crate::filter::common::packed::Packed;
use crate::filter::common::prototype::Prototype;
use crate::filter::common::summaries::{Arrow, Link, Summarised};
use crate::filter::common::summary_filter::{self, SummaryFilter};
use crate::filter::common::vector::{InstructionSet, Kernels};

pub(in crate::filter) fn prototype(graph: &Labelled, set: InstructionSet) -> Prototype {
    summary_filter::prototype::<Mddc>(graph, set)
}

/// Its arc leads to the node at which the valid paths first part.
#[derive(Clone)]
struct Mddc {
    invalid: SparseSet,
    invalid_count: Slot,
}

impl SummaryFilter for Mddc {
    const NUMBERS_ALL_NODES: bool = true;

    fn new<const W: usize>(
        diagram: &Summarised<W>,
        _: usize,
        memory: &mut Memory,
    ) -> (Self, Arrow<W>) {
        memory.reserve_memo(diagram.numbered, 0);
        let invalid = SparseSet::new(diagram.numbered);
        (Mddc { invalid, invalid_count: memory.allocate([0]) }, diagram.root)
    }

    #[inline(always)]
    fn filter<K: Kernels, const W: usize>(
        &mut self,
        diagram: &Summarised<W>,
        kernels: K,
        old: Arrow<W>,
        live: Packed<W>,
        memory: &mut Memory,
    ) -> Result<(Arrow<W>, bool), Failure> {
        let (mut node, mut allowed) = (old.child, live);
        while node.arcs() > 0 {
            let mut open = diagram.arcs(node).filter(|arc| diagram.is_open(arc, node, live));
            let (Some(only), None) = (open.next(), open.next()) else { break };
            allowed = allowed & (only.summary | !diagram.below[node.level()]);
            node = only.child;
        }
        self.invalid.length = memory.get(self.invalid_count) as usize;
        let mut search = Search {
            diagram,
            kernels,
            live,
            missing: allowed & diagram.below[node.level()],
            invalid: &mut self.invalid,
            stamp: memory.next_stamp(),
            stamps: &mut memory.memo,
        };
        if node.arcs() > 0 && !search.explore(node) {
            return Err(Failure);
        }
        let supported = allowed & !search.missing;
        memory.update(self.invalid_count, self.invalid.length as u64);
        Ok((Arrow { summary: supported, child: node }, node.arcs() == 0))
    }
}

struct Search<'a, K, const W: usize> {
    diagram: &'a Summarised<W>,
    kernels: K,
    live: Packed<W>,
    missing: Packed<W>,
    invalid: &'a mut SparseSet,
    stamps: &'a mut [u64],
    stamp: u64,
}

impl<K: Kernels, const W: usize> Search<'_, K, W> {
    #[inline(always)]
    fn explore(&mut self, node: Link) -> bool {
        self.kernels.run(
            #[inline(always)]
            || self.explore_arcs(node),
        )
    }

    #[inline(always)]
    fn explore_arcs(&mut self, node: Link) -> bool {
        let diagram = self.diagram;
        let number = diagram.words[node.at()] as usize;
        if self.stamps[number] == self.stamp || self.invalid.contains(number) {
            return self.stamps[number] == self.stamp;
        }
        let mut valid = false;
        for arc in diagram.arcs(node) {
            if !diagram.is_open(&arc, node, self.live)
                | valid & (arc.summary & self.missing).is_empty()
            {
                continue;
            }
            let below = diagram.below[arc.child.level()];
            if (arc.summary & below & !self.live).is_empty() {
                (valid, self.missing) = (true, self.missing & !arc.summary);
            } else if self.explore(arc.child) {
                (valid, self.missing) = (true, self.missing & (below | !arc.summary));
            }
        }
        if valid {
            self.stamps[number] = self.stamp;
        } else {
            self.invalid.insert(number);
        }
        valid
    }
}
