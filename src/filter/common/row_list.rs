//! A short list of rows in the arena, each a set of labels that stands for a Cartesian product.
//!
//! Deep in the search tree little is left of any relation. Both persistent filters then copy what
//! is left into such a list, which one pass filters and unites with no pointer to follow.

use super::packed::{Fields, Packed};
use super::vector::Kernels;
use crate::engine::Memory;

/// Words after a list, which the kernels read and write. They start as zeros.
pub(in crate::filter) const SPARE: usize = 8;

/// `HEADER` words for the owner's use, then the rows.
#[derive(Clone, Copy)]
pub(in crate::filter) struct RowList<const W: usize, const HEADER: usize> {
    pub at: usize,
    pub length: usize,
}

impl<const W: usize, const HEADER: usize> RowList<W, HEADER> {
    /// A list whose rows are still to be written.
    #[inline(always)]
    pub fn allocate(length: usize, memory: &mut Memory) -> Self {
        let list = RowList { at: memory.bump_aligned(HEADER, length * W + SPARE), length };
        memory.arena[list.first_row() + length * W..][..SPARE].fill(0);
        list
    }

    #[inline(always)]
    pub fn first_row(self) -> usize {
        self.at + HEADER
    }

    /// The rows that keep a live label in each of the `fields`, with the live labels that they have.
    #[inline(always)]
    pub fn filter(
        self,
        kernels: impl Kernels,
        fields: &Fields<W>,
        live: Packed<W>,
        memory: &mut Memory,
    ) -> (Self, Packed<W>) {
        if W > 1 {
            return self.filter_wide::<false>(kernels, fields, live, memory);
        }
        let (mut new, mut supported) = (self.successor(memory), Packed::EMPTY);
        let rows = [self.first_row(), new.first_row(), self.length];
        (new.length, supported.0[0]) =
            kernels.sift_rows::<false, true>(&mut memory.arena, rows, live.0[0], fields.test(0));
        self.hand_over(new, memory);
        (new, supported)
    }

    /// The same for rows of several words. If they are `PLAIN`, each has one label in each column.
    #[inline(always)]
    pub fn filter_wide<const PLAIN: bool>(
        self,
        kernels: impl Kernels,
        fields: &Fields<W>,
        live: Packed<W>,
        memory: &mut Memory,
    ) -> (Self, Packed<W>) {
        let mut new = self.successor(memory);
        let rows = [self.first_row(), new.first_row(), self.length];
        let supported;
        (new.length, supported) =
            kernels.sift_wide_rows::<W, PLAIN>(&mut memory.arena, rows, live, fields);
        self.hand_over(new, memory);
        (new, supported & live)
    }

    /// Room for what is left of the list: its own, if no earlier state of the search has it.
    #[inline(always)]
    fn successor(self, memory: &mut Memory) -> Self {
        match memory.is_fresh(self.at) {
            true => self,
            false => RowList { at: memory.bump_aligned(HEADER, self.length * W + SPARE), ..self },
        }
    }

    #[inline(always)]
    fn hand_over(self, new: Self, memory: &mut Memory) {
        if new.at != self.at {
            memory.release_from(new.first_row() + new.length * W + SPARE);
        }
    }
}
