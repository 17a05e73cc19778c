//! Sets of labels of a fixed number of words, which the compiler keeps in registers.
//!
//! The loops are plain ones: an iterator's adaptor may be left as a call, in the filters' hottest code.

#![allow(clippy::needless_range_loop)]

use std::ops::{BitAnd, BitOr, BitOrAssign, Not};

use super::layout::{Field, LabelSet, Layout};
use super::vector::FieldTest;
use crate::engine::bits;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::filter) struct Packed<const W: usize>(pub [u64; W]);

impl<const W: usize> Packed<W> {
    pub const EMPTY: Self = Packed([0; W]);

    /// The set of at most `W` words.
    pub fn from_words(words: &[u64]) -> Self {
        let mut set = Packed::EMPTY;
        set.0[..words.len()].copy_from_slice(words);
        set
    }

    pub fn of_field(field: &Field) -> Self {
        let mut set = Packed::EMPTY;
        field.masks().for_each(|(word, mask)| set.0[word] = mask);
        set
    }

    #[inline]
    pub fn with_labels(mut self, layout: &Layout, column: usize, labels: LabelSet) -> Self {
        layout.for_each_mask(&layout.fields[column], labels, |word, mask| self.0[word] |= mask);
        self
    }

    #[inline(always)]
    pub fn load(words: &[u64], at: usize) -> Self {
        let mut set = Packed::EMPTY;
        set.0.copy_from_slice(&words[at..at + W]);
        set
    }

    #[inline(always)]
    pub fn store(self, words: &mut [u64], at: usize) {
        words[at..at + W].copy_from_slice(&self.0);
    }

    #[inline(always)]
    pub fn is_empty(self) -> bool {
        let mut any = 0;
        for word in 0..W {
            any |= self.0[word];
        }
        any == 0
    }

    #[inline(always)]
    pub fn count(self) -> u32 {
        let mut count = 0;
        for word in 0..W {
            count += self.0[word].count_ones();
        }
        count
    }

    /// The set itself, or the empty set, without a branch.
    #[inline(always)]
    pub fn only_if(self, wanted: bool) -> Self {
        self & Packed([u64::from(wanted).wrapping_neg(); W])
    }

    #[inline(always)]
    pub fn for_each(self, mut visit: impl FnMut(usize)) {
        for word in 0..W {
            for bit in bits::ones(self.0[word]) {
                visit(word * 64 + bit);
            }
        }
    }
}

impl<const W: usize> BitAnd for Packed<W> {
    type Output = Self;

    #[inline(always)]
    fn bitand(mut self, other: Self) -> Self {
        for word in 0..W {
            self.0[word] &= other.0[word];
        }
        self
    }
}

impl<const W: usize> BitOr for Packed<W> {
    type Output = Self;

    #[inline(always)]
    fn bitor(mut self, other: Self) -> Self {
        self |= other;
        self
    }
}

impl<const W: usize> BitOrAssign for Packed<W> {
    #[inline(always)]
    fn bitor_assign(&mut self, other: Self) {
        for word in 0..W {
            self.0[word] |= other.0[word];
        }
    }
}

impl<const W: usize> Not for Packed<W> {
    type Output = Self;

    #[inline(always)]
    fn not(mut self) -> Self {
        for word in 0..W {
            self.0[word] = !self.0[word];
        }
        self
    }
}

/// The fields of at most 64 labels, in the form that tests them all at once.
#[derive(Clone, Copy, Debug)]
pub(in crate::filter) struct Fields<const W: usize> {
    pub tops: Packed<W>,
    pub lows: Packed<W>,
    /// The lowest bit of each field.
    firsts: Packed<W>,
}

impl<const W: usize> Fields<W> {
    pub fn new(all: impl Iterator<Item = Field>) -> Self {
        let mut fields = Fields { tops: Packed::EMPTY, lows: Packed::EMPTY, firsts: Packed::EMPTY };
        for field in all.filter(|field| field.count <= 64) {
            let (word, top) = (field.word as usize, 1 << field.mask.ilog2());
            fields.tops.0[word] |= top;
            fields.lows.0[word] |= field.mask & !top;
            fields.firsts.0[word] |= 1 << field.shift;
        }
        fields
    }

    #[inline(always)]
    pub fn test(&self, word: usize) -> FieldTest {
        FieldTest { tops: self.tops.0[word], lows: self.lows.0[word] }
    }

    /// The top bit of each field in which the set has no label.
    #[inline(always)]
    pub fn empty_in(&self, mut set: Packed<W>) -> Packed<W> {
        for word in 0..W {
            set.0[word] = self.test(word).empty_fields(set.0[word]);
        }
        set
    }

    /// How many fields come before the one that has a bit.
    #[inline(always)]
    pub fn column_at(&self, word: usize, bit: usize) -> usize {
        let mut before = (self.tops.0[word] & ((1 << bit) - 1)).count_ones();
        for earlier in 0..word {
            before += self.tops.0[earlier].count_ones();
        }
        before as usize
    }

    /// Whether at most one column has a choice left, given that each has a label. Any choice
    /// there is then allowed. A wide field with a label counts as a choice.
    #[inline(always)]
    pub fn leaves_one_choice(&self, mut live: Packed<W>) -> bool {
        let wide = live & !(self.tops | self.lows);
        for word in 0..W {
            live.0[word] &= live.0[word] - self.firsts.0[word];
        }
        wide.is_empty() && (self.tops & !self.empty_in(live)).count() <= 1
    }
}

/// Evaluates an expression with the constant `$width` set to the least listed number of words
/// that holds `$words`.
macro_rules! with_width {
    ($words:expr, $width:ident in [$($size:literal),*] => $body:expr) => {
        match $words {
            $(words if words <= $size => {
                const $width: usize = $size;
                $body
            })*
            words => unreachable!("the filter was chosen for {words} words of labels"),
        }
    };
}
pub(in crate::filter) use with_width;
