//! MDDF on a diagram with summaries, for relations with few labels.
//!
//! Filtering descends only into the arcs whose summary has lost a label, and drops an arc unseen
//! when its summary has lost a whole column. The new root's summary is the set of supported
//! labels, so there is no second pass. A node left with one arc is not copied, and a version
//! with few paths becomes a `RowList`.

use crate::engine::{Failure, Memory, bits};
use crate::filter::common::labelled::Labelled;
use crate::filter::common::packed::Packed;
use crate::filter::common::prototype::Prototype;
use crate::filter::common::row_list::RowList;
use crate::filter::common::summaries::{Arrow, Link, Summarised, UNSHARED};
use crate::filter::common::summary_filter::{self, SummaryFilter};
use crate::filter::common::vector::{InstructionSet, Kernels};

/// A version becomes a list once that takes at most this many words, and some more for each arc
/// that filtering had to look at. The first two arcs of a node earn none: listing a binary diagram
/// takes a call for each row.
const LISTED_WORDS: usize = 128;
const LISTED_WORDS_PER_ARC: usize = 48;
const MAX_LISTED_WORDS: usize = 8192;

/// The base is listed only once, so its list may be longer.
const WORDS_LISTED_AT_ONCE: usize = 1024;

/// Each constraint needs a list of its own, so those on one diagram get this many in all.
const WORDS_LISTED_FOR_ALL: usize = 1 << 17;

pub(in crate::filter) fn prototype(graph: &Labelled, set: InstructionSet) -> Prototype {
    summary_filter::prototype::<Mddf>(graph, set)
}

/// Its arc leads to the current version, which is all its state.
#[derive(Clone)]
struct Mddf;

impl SummaryFilter for Mddf {
    const NUMBERS_ALL_NODES: bool = false;

    fn new<const W: usize>(
        diagram: &Summarised<W>,
        earlier: usize,
        memory: &mut Memory,
    ) -> (Self, Arrow<W>) {
        memory.reserve_memo(diagram.numbered, diagram.numbered * Arrow::<W>::WORDS);
        let is_short = (2..=WORDS_LISTED_AT_ONCE.min(WORDS_LISTED_FOR_ALL / (earlier + 1)) / W)
            .contains(&diagram.root.child.paths());
        (Mddf, if is_short { listed(diagram, diagram.root, memory) } else { diagram.root })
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
        // A link with no arc is the terminal or, in the arena, a list with a row for each path.
        let new = if old.child.arcs() == 0 && old.child.is_copy() {
            let list = RowList::<W, 0> { at: old.child.at(), length: old.child.paths() };
            let (list, summary) = list.filter(kernels, &diagram.fields, live, memory);
            Arrow { summary, child: Link::new(list.at, 0, 0, list.length).in_arena() }
        } else {
            let mut pass =
                Pass { diagram, kernels, live, stamp: memory.next_stamp(), memory, spare_arcs: 0 };
            let new = pass.follow(Arrow { summary: live, ..old }, old.summary & !live);
            let is_short =
                !new.summary.is_empty() && (2..=pass.longest_list()).contains(&new.child.paths());
            if is_short { listed(diagram, new, memory) } else { new }
        };
        if new.summary.is_empty() { Err(Failure) } else { Ok((new, new.child.paths() == 1)) }
    }
}

struct Pass<'a, K, const W: usize> {
    diagram: &'a Summarised<W>,
    kernels: K,
    live: Packed<W>,
    memory: &'a mut Memory,
    stamp: u64,
    spare_arcs: usize,
}

impl<K: Kernels, const W: usize> Pass<'_, K, W> {
    #[inline(always)]
    fn words(&self, node: Link) -> &[u64] {
        if node.is_copy() { &self.memory.arena } else { &self.diagram.words }
    }

    #[inline(always)]
    fn longest_list(&self) -> usize {
        (LISTED_WORDS + LISTED_WORDS_PER_ARC * self.spare_arcs).min(MAX_LISTED_WORDS) / W
    }

    /// What is left of an arc whose summary has just lost the labels `lost`, but no whole column.
    /// The summary is empty if nothing is.
    #[inline(always)]
    fn follow(&mut self, arc: Arrow<W>, lost: Packed<W>) -> Arrow<W> {
        let below = self.diagram.below[arc.child.level()];
        if (lost & below).is_empty() {
            return arc;
        }
        let rest = self.filtered(arc.child);
        let own = (arc.summary & !below).only_if(!rest.summary.is_empty());
        Arrow { summary: own | rest.summary, child: rest.child }
    }

    #[inline(always)]
    fn filtered(&mut self, node: Link) -> Arrow<W> {
        let number = self.words(node)[node.at()];
        if number == UNSHARED {
            return self.filter(node, number);
        }
        let result_at = number as usize * Arrow::<W>::WORDS;
        if std::mem::replace(&mut self.memory.memo[number as usize], self.stamp) == self.stamp {
            return Arrow::load(&self.memory.results, result_at);
        }
        let result = self.filter(node, number);
        result.store(&mut self.memory.results, result_at);
        result
    }

    #[inline(always)]
    fn filter(&mut self, node: Link, number: u64) -> Arrow<W> {
        self.kernels.run(
            #[inline(always)]
            || match node.arcs() {
                2 => self.filter_pair(node, number),
                _ => self.filter_arcs(node, number),
            },
        )
    }

    /// The same as `filter_arcs` for two arcs, where its loops would cost more than they save.
    #[inline(always)]
    fn filter_pair(&mut self, node: Link, number: u64) -> Arrow<W> {
        let (size, columns) = (Arrow::<W>::WORDS, self.diagram.below[node.level()]);
        let words = &self.words(node)[node.at() + 1..][..2 * size];
        let (first, second) = (Arrow::load(words, 0), Arrow::load(words, size));
        let (first, second) = (self.survivor(first, columns), self.survivor(second, columns));
        if first.summary.is_empty() | second.summary.is_empty() {
            return if first.summary.is_empty() { second } else { first };
        }
        let in_place = node.is_copy() && self.memory.is_fresh(node.at());
        let copy = if in_place { node.at() } else { self.memory.bump(1 + 2 * size) };
        let words = &mut self.memory.arena[copy..][..1 + 2 * size];
        words[0] = number;
        first.store(words, 1);
        second.store(words, 1 + size);
        let child = Link::new(copy, node.level(), 2, first.child.paths() + second.child.paths());
        Arrow { summary: first.summary | second.summary, child: child.in_arena() }
    }

    /// What is left of an arc over some columns.
    #[inline(always)]
    fn survivor(&mut self, arc: Arrow<W>, columns: Packed<W>) -> Arrow<W> {
        let summary = arc.summary & self.live;
        match (self.diagram.fields.empty_in(summary) & columns).is_empty() {
            true => self.follow(Arrow { summary, ..arc }, arc.summary & !summary),
            false => Arrow { summary: Packed::EMPTY, ..arc },
        }
    }

    /// Algorithm 5 on one node. A first loop without branches sorts out the arcs, so that the
    /// second visits only those whose child has changed.
    #[inline(always)]
    fn filter_arcs(&mut self, node: Link, number: u64) -> Arrow<W> {
        let size = Arrow::<W>::WORDS;
        let (diagram, live) = (self.diagram, self.live);
        let (level, end) = (node.level(), self.memory.top());
        let in_place = node.is_copy() && self.memory.is_fresh(node.at());
        let copy = if in_place { node.at() } else { self.memory.bump(1 + node.arcs() * size) };
        self.spare_arcs += node.arcs() - 2;
        let columns = diagram.below[level];

        let (mut kept, mut pending, mut summary, mut paths) = (0, 0u64, Packed::EMPTY, 0);
        for position in 0..node.arcs() {
            let arc = Arrow::<W>::load(self.words(node), node.at() + 1 + position * size);
            let valid = (diagram.fields.empty_in(arc.summary & live) & columns).is_empty();
            let hit = !(arc.summary & !live & diagram.below[arc.child.level()]).is_empty();
            let arc = Arrow { summary: arc.summary & live, ..arc };
            arc.store(&mut self.memory.arena, copy + 1 + kept * size);
            pending |= u64::from(valid & hit) << (kept % 64);
            summary |= arc.summary.only_if(valid & !hit);
            paths += arc.child.paths() * usize::from(valid & !hit);
            kept += usize::from(valid);
        }
        let reserved = copy + 1 + kept * size;
        if !in_place {
            self.memory.release_from(reserved);
        }

        let mut dead = 0u64;
        for position in bits::ones(pending) {
            let at = copy + 1 + position * size;
            let arc = self.follow(Arrow::load(&self.memory.arena, at), !Packed::EMPTY);
            arc.store(&mut self.memory.arena, at);
            dead |= u64::from(arc.summary.is_empty()) << position;
            summary |= arc.summary;
            paths += arc.child.paths() * usize::from(!arc.summary.is_empty());
        }
        let arena = &mut self.memory.arena[..];
        while dead != 0 {
            let position = dead.ilog2() as usize;
            dead ^= 1 << position;
            kept -= 1;
            Arrow::<W>::load(arena, copy + 1 + kept * size)
                .store(arena, copy + 1 + position * size);
        }

        arena[copy] = number;
        if kept > 1 {
            return Arrow { summary, child: Link::new(copy, level, kept, paths).in_arena() };
        }
        let child = Link(arena[copy + 1 + W]);
        if !in_place && self.memory.top() == reserved {
            self.memory.release_from(end);
        }
        Arrow { summary, child }
    }
}

/// The same arc, to a list of its paths.
#[inline(always)]
fn listed<const W: usize>(
    diagram: &Summarised<W>,
    root: Arrow<W>,
    memory: &mut Memory,
) -> Arrow<W> {
    let list = RowList::<W, 0>::allocate(root.child.paths(), memory);
    let (copies, rows) = memory.arena.split_at_mut(list.first_row());
    write_paths(diagram, copies, root, rows.as_chunks_mut().0);
    Arrow { child: Link::new(list.at, 0, 0, list.length).in_arena(), ..root }
}

/// Writes a row for each path below the arc. `copies` is the arena, as far as the rows.
fn write_paths<const W: usize>(
    diagram: &Summarised<W>,
    copies: &[u64],
    above: Arrow<W>,
    mut rows: &mut [[u64; W]],
) {
    let node = above.child;
    let prefix = above.summary & !diagram.below[node.level()];
    for arc in node.arrows(if node.is_copy() { copies } else { &diagram.words }) {
        let summary = arc.summary | prefix;
        if arc.child.arcs() == 0 {
            rows[0] = summary.0;
        } else {
            write_paths(diagram, copies, Arrow { summary, ..arc }, rows);
        }
        rows = &mut rows[arc.child.paths()..];
    }
}
