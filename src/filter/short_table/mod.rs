//! What `ct` is on a table of few rows over small domains: a list of rows from the start.
//!
//! A row holds the indices of its values as they lie in the domains, so there are no labels to
//! translate. One vector loop copies the valid rows to the arena and unites them. What it finds
//! depends on the domains alone, so recent answers are kept: a search that fails again and again for
//! one reason asks the same questions each time.

mod rows;

use std::hint::select_unpredictable;

use smallvec::SmallVec;

pub(crate) use rows::ShortRows;

use crate::engine::{Failure, Memory, Modified, Outcome, Propagator, Slot, Status, Store, bits};
use crate::filter::common::packed::{Fields, Packed};
use crate::filter::common::row_list::SPARE;
use crate::filter::common::vector::{InstructionSet, Kernels, Portable, with_kernels};
use crate::model::Var;

/// A thread keeps this many answers. They take a part of the second level of cache.
const RECENT: usize = 1 << 12;

/// A list of up to this many words is read as quickly as an answer is looked up and stored.
const UNREMEMBERED_WORDS: usize = 48;

/// A table of up to this many words is read whole at each revision. A loop of one length is well
/// predicted, and it needs no copy and no trail.
const UNCOPIED_WORDS: usize = 128;

/// Some words of the arena.
#[derive(Clone, Copy)]
struct List {
    at: usize,
    words: usize,
}

impl List {
    #[inline(always)]
    fn pack(self) -> u64 {
        (self.words as u64) << 32 | self.at as u64
    }

    #[inline(always)]
    fn unpack(word: u64) -> Self {
        List { at: word as u32 as usize, words: (word >> 32) as usize }
    }

    /// With the zeros that the kernels read after it.
    #[inline(always)]
    fn end(self) -> usize {
        self.at + self.words.next_multiple_of(SPARE)
    }
}

/// The rows in the arena, for all the scopes whose variables index the same values.
pub(crate) struct ShortTable {
    rows: ShortRows,
    all: List,
}

impl ShortTable {
    pub fn new(rows: ShortRows, memory: &mut Memory) -> Self {
        let words = rows.word_count();
        let all = List { at: memory.bump_aligned(0, words.next_multiple_of(SPARE)), words };
        let room = &mut memory.arena[all.at..all.end()];
        room.fill(0);
        for (at, &word) in rows.words.iter().enumerate() {
            let bit = at * rows.bits.min(64);
            room[bit / 64] |= word << (bit % 64);
        }
        if words > UNCOPIED_WORDS {
            memory.recent.resize(RECENT, [0; 3]);
        }
        ShortTable { rows, all }
    }

    /// A propagator on distinct variables.
    pub fn instantiate(
        &self,
        scope: &[Var],
        set: InstructionSet,
        memory: &mut Memory,
    ) -> Box<dyn Propagator> {
        let current = memory.allocate([self.all.pack()]);
        match self.rows.bits {
            32 => with_kernels!(set, kernels => self.scan::<_, 1, true>(scope, current, kernels)),
            64 => with_kernels!(set, kernels => self.scan::<_, 1, false>(scope, current, kernels)),
            128 => self.scan::<_, 2, false>(scope, current, Portable),
            _ => self.scan::<_, 4, false>(scope, current, Portable),
        }
    }

    fn scan<K: Kernels, const W: usize, const HALVES: bool>(
        &self,
        scope: &[Var],
        current: Slot,
        kernels: K,
    ) -> Box<dyn Propagator> {
        let columns = &self.rows.columns;
        let places = scope.iter().zip(columns).map(|(&var, column)| Place {
            var,
            word: column.word() as u8,
            rotation: column.rotation(),
        });
        let fields = Fields::new(columns.iter().map(|column| column.field()));
        let (table, words) = (self.all.at as u32, self.all.words as u32);
        Box::new(Scan::<K, W, HALVES> {
            places: places.collect(),
            fields,
            table,
            words,
            current,
            kernels,
        })
    }
}

/// How a domain turns into its part of a row.
#[derive(Clone, Copy)]
struct Place {
    var: Var,
    word: u8,
    rotation: u8,
}

/// A row is `W` words or, with `HALVES`, half of one.
#[derive(Clone)]
struct Scan<K, const W: usize, const HALVES: bool> {
    places: SmallVec<[Place; 6]>,
    fields: Fields<W>,
    /// Where all the rows lie, which tells the table from others.
    table: u32,
    /// The length of all the rows.
    words: u32,
    /// A list that has all the valid rows.
    current: Slot,
    kernels: K,
}

impl<K: Kernels, const W: usize, const HALVES: bool> Propagator for Scan<K, W, HALVES> {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        self.kernels.run(
            #[inline(always)]
            || self.filter(store),
        )
    }
}

impl<K: Kernels, const W: usize, const HALVES: bool> Scan<K, W, HALVES> {
    #[inline(always)]
    fn filter(&self, store: &mut Store) -> Outcome {
        let (places, mut live) = (&self.places[..], Packed::<W>::EMPTY);
        for place in places {
            live.0[usize::from(place.word) % W] |=
                store.word(place.var).rotate_left(place.rotation.into());
        }
        let supported = self.supported(live, &mut store.memory);
        if supported != live {
            if supported.is_empty() {
                return Err(Failure);
            }
            let hit = self.fields.tops & !self.fields.empty_in(live & !supported);
            for word in 0..W {
                for top in bits::ones(hit.0[word]) {
                    let place = places[self.fields.column_at(word, top)];
                    store.keep_word(
                        place.var,
                        supported.0[word].rotate_right(place.rotation.into()),
                    )?;
                }
            }
        }
        Ok(if self.fields.leaves_one_choice(supported) { Status::Entailed } else { Status::Stable })
    }

    #[inline(always)]
    fn supported(&self, live: Packed<W>, memory: &mut Memory) -> Packed<W> {
        if W == 1 && self.words as usize <= UNCOPIED_WORDS {
            let places = [self.table as usize, self.table as usize, self.words as usize];
            let (arena, test) = (&mut memory.arena[..], self.fields.test(0));
            return Packed(
                [self.kernels.sift_rows::<HALVES, false>(arena, places, live.0[0], test).1; W],
            );
        }
        let list = List::unpack(memory.get(self.current));
        let mut slot = None;
        if W == 1 && list.words > UNREMEMBERED_WORDS {
            let key = live.0[0] ^ u64::from(self.table).rotate_right(24);
            let at = (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - RECENT.ilog2())) as usize;
            let [table, question, answer] = memory.recent[at];
            if (table ^ u64::from(self.table)) | (question ^ live.0[0]) == 0 {
                return Packed([answer; W]);
            }
            slot = Some(at);
        }
        let supported = self.sift(list, live, memory);
        if let Some(at) = slot {
            memory.recent[at] = [self.table.into(), live.0[0], supported.0[0]];
        }
        supported
    }

    #[inline(always)]
    fn sift(&self, list: List, live: Packed<W>, memory: &mut Memory) -> Packed<W> {
        let at = memory.bump(list.words + SPARE);
        let (arena, places) = (&mut memory.arena[..], [list.at, at, list.words / W]);
        let (words, supported) = if W == 1 {
            let (words, supported) = self.kernels.sift_rows::<HALVES, true>(
                arena,
                places,
                live.0[0],
                self.fields.test(0),
            );
            (words, Packed([supported; W]))
        } else {
            let (rows, union) =
                self.kernels.sift_wide_rows::<W, false>(arena, places, live, &self.fields);
            (rows * W, union & live)
        };
        // A copy is kept only if it is quicker to read, so a short list takes no more memory.
        let copy = List { at, words };
        let is_shorter = copy.end() - at < list.end() - list.at;
        memory.release_from(select_unpredictable(is_shorter, copy.end(), at));
        memory.set(self.current, select_unpredictable(is_shorter, copy.pack(), list.pack()));
        supported
    }
}
