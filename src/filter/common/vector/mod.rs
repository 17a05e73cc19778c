//! The inner loops that gain from newer instructions, chosen when the program runs.
//!
//! A filter is generic over `Kernels`, and is compiled once for each implementation. The default
//! methods are the portable path and the specification of the others.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

#[cfg(test)]
mod tests;

use std::cell::Cell;

use super::packed::{Fields, Packed};
#[cfg(target_arch = "x86_64")]
pub(in crate::filter) use x86::{Avx2, Avx512};

/// 512 bits on one cache line.
#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(in crate::filter) struct Block(pub [u64; 8]);

impl Block {
    #[inline(always)]
    pub fn load(words: &[u64]) -> Self {
        let mut block = Block::default();
        block.0.copy_from_slice(&words[..8]);
        block
    }
}

/// How to tell that every field of a packed word has a bit, without looking at each in turn.
#[derive(Clone, Copy, Debug, Default)]
pub(in crate::filter) struct FieldTest {
    /// The top bit of each field.
    pub tops: u64,
    /// The other bits of each field.
    pub lows: u64,
}

impl FieldTest {
    /// The top bits of the fields that are empty. Adding `lows` carries into the others.
    #[inline(always)]
    pub fn empty_fields(self, word: u64) -> u64 {
        self.tops & !(((word & self.lows) + self.lows) | word)
    }
}

pub(in crate::filter) trait Kernels: Copy + Send + Sync + 'static {
    /// Runs `body`, whatever is inlined in it being compiled for this instruction set.
    #[inline(always)]
    fn run<R>(self, body: impl FnOnce() -> R) -> R {
        body()
    }

    /// Moves the bits of `word` under `from`, in order, to the places of `to`. Unless the kernels
    /// scatter, `to` must be `from` rotated left by `rotation`.
    #[inline(always)]
    fn carry(self, word: u64, from: u64, _to: u64, rotation: u32) -> u64 {
        (word & from).rotate_left(rotation)
    }

    #[inline(always)]
    fn and(self, mut a: Block, b: Block) -> Block {
        for word in 0..8 {
            a.0[word] &= b.0[word];
        }
        a
    }

    #[inline(always)]
    fn and_not(self, mut a: Block, b: Block) -> Block {
        for word in 0..8 {
            a.0[word] &= !b.0[word];
        }
        a
    }

    #[inline(always)]
    fn or(self, mut a: Block, b: Block) -> Block {
        for word in 0..8 {
            a.0[word] |= b.0[word];
        }
        a
    }

    #[inline(always)]
    fn meet(self, a: Block, b: Block) -> bool {
        self.and(a, b).0.iter().fold(0, |any, word| any | word) != 0
    }

    /// A bit for each word that is not zero.
    #[inline(always)]
    fn occupied(self, block: Block) -> u64 {
        block.0.iter().rev().fold(0, |mask, &word| mask << 1 | u64::from(word != 0))
    }

    #[inline(always)]
    fn count(self, block: Block) -> u64 {
        block.0.iter().map(|word| u64::from(word.count_ones())).sum()
    }

    /// Masks the rows in the `count` words at `from` with `live`, and packs at `to` those that still
    /// have a bit in every field. Returns the words that they take, and their union.
    ///
    /// A row is a word or, with `HALVES`, each half of one. A list is followed by zeros to the end
    /// of its last eight words, and so is the new one. `to` is `from` or past its list. Unless it
    /// `PACKS`, it writes nothing and only the union counts.
    #[inline(always)]
    fn sift_rows<const HALVES: bool, const PACKS: bool>(
        self,
        words: &mut [u64],
        [from, to, count]: [usize; 3],
        live: u64,
        test: FieldTest,
    ) -> (usize, u64) {
        let (mut kept, mut union) = (0, 0);
        for at in from..from + count {
            let word = words[at];
            for half in 0..=usize::from(HALVES) {
                let row = word >> (32 * half) & live;
                let valid = test.empty_fields(row) == 0;
                let row = row & u64::from(valid).wrapping_neg();
                match HALVES && kept % 2 == 1 {
                    _ if !PACKS => {}
                    true => words[to + kept / 2] |= row << 32,
                    false => words[to + (kept >> usize::from(HALVES))] = row,
                }
                kept += usize::from(valid);
                union |= row;
            }
        }
        let taken = kept.div_ceil(1 << usize::from(HALVES));
        if PACKS {
            words[to + taken..][..8].fill(0);
        }
        (taken, union)
    }

    /// Packs at `to` those of the `count` rows at `from` that have a live label in every field or,
    /// if they are `PLAIN`, no other label. Returns how many they are, and their union.
    ///
    /// Eight more words must follow each list. `to` is `from` or past its rows.
    #[inline(always)]
    fn sift_wide_rows<const W: usize, const PLAIN: bool>(
        self,
        words: &mut [u64],
        [from, to, count]: [usize; 3],
        live: Packed<W>,
        fields: &Fields<W>,
    ) -> (usize, Packed<W>) {
        let words = Cell::from_mut(words).as_slice_of_cells();
        let source = words[from..from + count * W].as_chunks::<W>().0;
        let target = words[to..to + count * W].as_chunks::<W>().0;
        let mut kept = 0;
        for cells in source {
            let row = read(cells);
            for (cell, word) in target[kept].iter().zip(row.0) {
                cell.set(word);
            }
            let faults = if PLAIN { row & !live } else { fields.empty_in(row & live) };
            kept += usize::from(faults.is_empty());
        }
        // A pass of its own costs less than masking each row of the first.
        let mut union = Packed::EMPTY;
        for cells in &target[..kept] {
            union |= read(cells);
        }
        (kept, union)
    }
}

#[inline(always)]
fn read<const W: usize>(cells: &[Cell<u64>; W]) -> Packed<W> {
    let mut row = Packed::EMPTY;
    for (word, cell) in row.0.iter_mut().zip(cells) {
        *word = cell.get();
    }
    row
}

#[derive(Clone, Copy, Debug)]
pub(in crate::filter) struct Portable;

impl Kernels for Portable {}

/// An implementation of `Kernels` that this processor can run.
#[derive(Clone, Copy, Debug)]
pub(crate) struct InstructionSet {
    pub(in crate::filter) vectors: Available,
    /// Kernels whose `carry` scatters, for the one filter that needs it.
    #[cfg(target_arch = "x86_64")]
    pub(in crate::filter) scattering: Option<Avx2<true>>,
}

#[derive(Clone, Copy, Debug)]
pub(in crate::filter) enum Available {
    Portable(Portable),
    #[cfg(target_arch = "x86_64")]
    Avx2(Avx2<false>),
    #[cfg(target_arch = "x86_64")]
    Avx512(Avx512),
}

/// Evaluates an expression with `$kernels` bound to the kernels of an instruction set.
macro_rules! with_kernels {
    ($set:expr, $kernels:ident => $body:expr) => {
        match $set.vectors {
            $crate::filter::common::vector::Available::Portable($kernels) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::filter::common::vector::Available::Avx2($kernels) => $body,
            #[cfg(target_arch = "x86_64")]
            $crate::filter::common::vector::Available::Avx512($kernels) => $body,
        }
    };
}
pub(in crate::filter) use with_kernels;

#[cfg(target_arch = "x86_64")]
impl InstructionSet {
    /// The sets that this processor has, with their names, from the slowest.
    pub fn all() -> Vec<(&'static str, InstructionSet)> {
        let (avx2, scattering) = (Avx2::detect().map(Available::Avx2), Avx2::detect());
        let sets = [
            ("portable", Some(Available::Portable(Portable)), None),
            ("avx2", avx2, None),
            ("bmi2", avx2.filter(|_| scattering.is_some()), scattering),
            ("avx512", Avx512::detect().map(Available::Avx512), scattering),
        ];
        let present = |(name, vectors, scattering): (_, Option<_>, _)| {
            Some((name, InstructionSet { vectors: vectors?, scattering }))
        };
        sets.into_iter().filter_map(present).collect()
    }

    pub(in crate::filter) fn scatters(self) -> bool {
        self.scattering.is_some()
    }
}

#[cfg(not(target_arch = "x86_64"))]
impl InstructionSet {
    pub fn all() -> Vec<(&'static str, InstructionSet)> {
        vec![("portable", InstructionSet { vectors: Available::Portable(Portable) })]
    }

    pub(in crate::filter) fn scatters(self) -> bool {
        false
    }
}

/// The fastest set, unless the variable `MDDF_KERNELS` names another that the processor has.
impl Default for InstructionSet {
    fn default() -> Self {
        static CHOSEN: std::sync::OnceLock<InstructionSet> = std::sync::OnceLock::new();
        *CHOSEN.get_or_init(|| {
            let (sets, asked) = (InstructionSet::all(), std::env::var("MDDF_KERNELS"));
            let named = sets.iter().find(|set| Ok(set.0) == asked.as_deref());
            named.unwrap_or(&sets[sets.len() - 1]).1
        })
    }
}
