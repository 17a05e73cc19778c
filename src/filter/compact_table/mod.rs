//! Compact-Table (Demeulenaere and others 2016), made persistent by copying.
//!
//! The valid rows are a bitset, in blocks of 512. A revision packs the blocks that still have a
//! row into the arena, so backtracking restores one position, as in MDDF. Deep in the tree few
//! rows are left, scattered over many blocks. They are then copied out as a `RowList`.

mod rows;

use std::sync::Arc;

use crate::engine::{Failure, Memory, Modified, Outcome, Propagator, Slot, Status, Store, bits};
use crate::filter::common::labelled::Labelled;
use crate::filter::common::packed::{Packed, with_width};
use crate::filter::common::prototype::{Prototype, Template};
use crate::filter::common::row_list::RowList;
use crate::filter::common::scope::Scope;
use crate::filter::common::vector::{Block, InstructionSet, Kernels, with_kernels};
use rows::{BLOCK_ROWS, MAX_LISTED_WORDS, Rows};

/// Words for a block in the arena: its bits, then its number.
const ENTRY: usize = 9;

/// Rows are listed once the list takes at most this many words, and some more for each block.
const LISTED_WORDS: usize = 512;
const LISTED_WORDS_PER_BLOCK: usize = 160;

pub(super) fn prototype(graph: &Labelled, set: InstructionSet) -> Prototype {
    with_width!(graph.word_count(), W in [1, 2, 4, 8, 16, 64] => {
        let rows = Arc::new(Rows::<W>::new(graph));
        with_kernels!(set, kernels => Prototype::new(graph, Compiled { rows, kernels }))
    })
}

#[derive(Clone)]
struct Compiled<K, const W: usize> {
    rows: Arc<Rows<W>>,
    kernels: K,
}

/// Where the current version lies in the arena: its live labels, then its blocks or its rows.
#[derive(Clone, Copy)]
struct Version {
    at: usize,
    length: usize,
    listed: bool,
}

impl Version {
    #[inline(always)]
    fn pack(self) -> u64 {
        (self.at << 32 | self.length << 1) as u64 | u64::from(self.listed)
    }

    #[inline(always)]
    fn unpack(word: u64) -> Self {
        Version {
            at: (word >> 32) as usize,
            length: word as u32 as usize >> 1,
            listed: word & 1 != 0,
        }
    }
}

impl<K: Kernels, const W: usize> Template for Compiled<K, W> {
    fn instantiate(&self, scope: Scope, memory: &mut Memory) -> Box<dyn Propagator> {
        let (count, blocks) = (self.rows.count, self.rows.present.len());
        let at = memory.bump(W + blocks * ENTRY);
        Packed::<W>::from_words(&scope.layout.used).store(&mut memory.arena, at);
        for (block, entry) in memory.arena[at + W..].chunks_mut(ENTRY).take(blocks).enumerate() {
            entry.fill(0);
            bits::set_span(entry, 0, (count - block * BLOCK_ROWS).min(BLOCK_ROWS) - 1);
            entry[8] = block as u64;
        }
        let version = memory.allocate([Version { at, length: blocks, listed: false }.pack()]);
        let unions = Vec::with_capacity(scope.arity());
        Box::new(CompactTable { shared: self.clone(), scope, version, unions })
    }
}

#[derive(Clone)]
struct CompactTable<K, const W: usize> {
    shared: Compiled<K, W>,
    scope: Scope,
    version: Slot,
    /// For some changed columns, the labels of which a valid row must have one.
    unions: Vec<Packed<W>>,
}

impl<K: Kernels, const W: usize> Propagator for CompactTable<K, W> {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        self.shared.kernels.run(
            #[inline(always)]
            || self.filter(store, modified),
        )
    }
}

impl<K: Kernels, const W: usize> CompactTable<K, W> {
    #[inline(always)]
    fn filter(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        let old = Version::unpack(store.memory.get(self.version));
        let seen = Packed::<W>::load(&store.memory.arena, old.at);
        let mut live = seen;
        self.scope.refresh(modified, store, &mut live.0);
        if live == seen {
            return Ok(Status::Stable);
        }

        let memory = &mut store.memory;
        let (new, supported) = match W <= MAX_LISTED_WORDS && old.listed {
            true => self.filter_list(old, live, memory),
            false => self.filter_blocks(old, seen, live, memory),
        };
        if new.length == 0 {
            return Err(Failure);
        }
        supported.store(&mut memory.arena, new.at);
        memory.set(self.version, new.pack());
        self.scope.remove(&mut (live & !supported).0, store)?;
        let entailed =
            new.listed && new.length == 1 || self.shared.rows.fields.leaves_one_choice(supported);
        Ok(if entailed { Status::Entailed } else { Status::Stable })
    }

    #[inline(always)]
    fn filter_list(
        &self,
        old: Version,
        live: Packed<W>,
        memory: &mut Memory,
    ) -> (Version, Packed<W>) {
        let Compiled { rows, kernels } = &self.shared;
        let list = RowList::<W, W> { at: old.at, length: old.length };
        let (list, supported) = match W > 1 && rows.is_plain {
            true => list.filter_wide::<true>(*kernels, &rows.fields, live, memory),
            false => list.filter(*kernels, &rows.fields, live, memory),
        };
        (Version { at: list.at, length: list.length, listed: true }, supported)
    }

    #[inline(always)]
    fn filter_blocks(
        &mut self,
        old: Version,
        seen: Packed<W>,
        live: Packed<W>,
        memory: &mut Memory,
    ) -> (Version, Packed<W>) {
        let (dropped, settled) = self.plan_update(seen, live);
        let Compiled { rows, kernels } = &self.shared;
        let in_place = memory.is_fresh(old.at);
        let at = if in_place { old.at } else { memory.bump(W + old.length * ENTRY) };
        let arena = &mut memory.arena[..];
        let (mut length, mut count) = (0, 0);
        for position in 0..old.length {
            let (mut valid, block) = read_entry(arena, old.at + W + position * ENTRY);
            let supports = rows.supports_in(block);
            // With few labels, the same loop for each block is cheaper than a shorter one.
            let present = if W > 4 { rows.present[block] } else { !Packed::EMPTY };
            (dropped & present).for_each(
                #[inline(always)]
                |label| valid = kernels.and_not(valid, supports[label]),
            );
            for &labels in &self.unions {
                let mut union = Block::default();
                (labels & present).for_each(
                    #[inline(always)]
                    |label| union = kernels.or(union, supports[label]),
                );
                valid = kernels.and(valid, union);
            }
            let entry = &mut arena[at + W + length * ENTRY..][..ENTRY];
            entry[..8].copy_from_slice(&valid.0);
            entry[8] = block as u64;
            let rows_left = kernels.count(valid);
            length += usize::from(rows_left != 0);
            count += rows_left as usize;
        }
        if !in_place {
            memory.release_from(at + W + length * ENTRY);
        }
        let new = Version { at, length, listed: false };
        if W <= MAX_LISTED_WORDS
            && !rows.labels.is_empty()
            && count * W <= LISTED_WORDS + LISTED_WORDS_PER_BLOCK * length
        {
            return self.list(new, count, live, memory);
        }
        (new, live & !self.unsupported(new, live & !settled, &memory.arena))
    }

    /// Fills `unions`, and returns the labels whose rows are dropped instead, where that is less
    /// work. Also returns the labels that are sure to keep a support.
    #[inline(always)]
    fn plan_update(&mut self, seen: Packed<W>, live: Packed<W>) -> (Packed<W>, Packed<W>) {
        let rows = &*self.shared.rows;
        let (mut removed, mut dropped) = (seen & !live, Packed::EMPTY);
        let (mut changed, mut changes) = (Packed::EMPTY, 0);
        self.unions.clear();
        while let Some(label) = bits::next_one(&removed.0, 0) {
            changed = rows.columns[usize::from(self.scope.layout.columns[label])];
            let (gone, kept) = (removed & changed, live & changed);
            if (gone & !rows.plain).is_empty() && gone.count() <= kept.count() {
                dropped |= gone;
            } else {
                self.unions.push(kept);
            }
            removed = removed & !changed;
            changes += 1;
        }
        (dropped, changed.only_if(changes == 1))
    }

    #[inline(always)]
    fn unsupported(&self, version: Version, mut missing: Packed<W>, arena: &[u64]) -> Packed<W> {
        let Compiled { rows, kernels } = &self.shared;
        for position in 0..version.length {
            let (valid, block) = read_entry(arena, version.at + W + position * ENTRY);
            let (supports, sought) = (rows.supports_in(block), missing & rows.present[block]);
            for word in 0..W {
                let mut found = 0;
                for bit in bits::ones(sought.0[word]) {
                    found |= u64::from(kernels.meet(valid, supports[word * 64 + bit])) << bit;
                }
                missing.0[word] &= !found;
            }
            if missing.is_empty() {
                break;
            }
        }
        missing
    }

    /// Copies the `count` valid rows out of their blocks.
    #[inline(always)]
    fn list(
        &self,
        blocks: Version,
        count: usize,
        live: Packed<W>,
        memory: &mut Memory,
    ) -> (Version, Packed<W>) {
        let Compiled { rows, kernels } = &self.shared;
        let list = RowList::<W, W>::allocate(count, memory);
        let arena = &mut memory.arena[..];
        let (mut to, mut supported) = (list.first_row(), Packed::EMPTY);
        for position in 0..blocks.length {
            let (valid, block) = read_entry(arena, blocks.at + W + position * ENTRY);
            for word in bits::ones(kernels.occupied(valid)) {
                for bit in bits::ones(valid.0[word % 8]) {
                    let row = rows.labels[block * BLOCK_ROWS + word * 64 + bit];
                    row.store(arena, to);
                    supported |= row;
                    to += W;
                }
            }
        }
        (Version { at: list.at, length: count, listed: true }, supported & live)
    }
}

#[inline(always)]
fn read_entry(arena: &[u64], at: usize) -> (Block, usize) {
    let entry = &arena[at..at + ENTRY];
    (Block::load(entry), entry[8] as usize)
}
