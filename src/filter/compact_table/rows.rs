//! The immutable part of Compact-Table: for each label, the bitset of the rows that have it.

use crate::filter::common::labelled::Labelled;
use crate::filter::common::packed::{Fields, Packed};
use crate::filter::common::vector::Block;

pub(super) const BLOCK_ROWS: usize = 512;

/// Rows of more words than this are never listed.
pub(super) const MAX_LISTED_WORDS: usize = 8;

/// Splitting may turn ten rows into this many, as long as they all take few words.
const TENTHS_WHEN_SPLIT: u64 = 25;
const MAX_SPLIT_WORDS: u64 = 1 << 19;

/// The most words of labels that the filter takes.
const MAX_WORDS: usize = 64;

impl Labelled {
    /// The memory that Compact-Table would need for a row a path, or why it cannot take the relation.
    pub fn compact_table_bytes(&self) -> Result<u64, String> {
        let words = self.word_count();
        if words > MAX_WORDS {
            return Err(format!("its columns have over {} classes of values", MAX_WORDS * 32));
        }
        let listed = if words <= MAX_LISTED_WORDS { words.next_power_of_two() } else { 0 };
        Ok(self.path_count().saturating_mul(8 * (words + listed) as u64))
    }

    /// Rows of one label in each column are quicker to test, and go when any of their labels goes.
    /// That is worth some more of them, unless a row is one word.
    fn splits_rows(&self) -> bool {
        let (words, rows) = (self.word_count() as u64, self.row_count(true));
        words > 1
            && rows <= MAX_SPLIT_WORDS / words
            && 10 * rows <= TENTHS_WHEN_SPLIT * self.path_count()
    }
}

/// A row is a path of the diagram. Where an arc has several labels, the row is split, or else stands
/// for several tuples, as a starred row does.
pub(super) struct Rows<const W: usize> {
    pub count: usize,
    /// For each block of rows, one bitset for each label position.
    pub supports: Vec<Block>,
    /// Label positions in a block.
    pub stride: usize,
    /// For each block, the labels that occur in it.
    pub present: Vec<Packed<W>>,
    /// Each row as a set of labels, or nothing if rows cannot be listed.
    pub labels: Vec<Packed<W>>,
    /// For each column, its labels.
    pub columns: Vec<Packed<W>>,
    /// The columns in which each row has exactly one label.
    pub plain: Packed<W>,
    pub fields: Fields<W>,
    /// Whether all of them are.
    pub is_plain: bool,
}

impl<const W: usize> Rows<W> {
    pub fn new(graph: &Labelled) -> Self {
        let layout = &*graph.layout;
        let is_split = graph.splits_rows();
        let count = graph.row_count(is_split) as usize;
        let (blocks, stride) = (count.div_ceil(BLOCK_ROWS), layout.columns.len());
        let columns: Vec<Packed<W>> = layout.fields.iter().map(Packed::of_field).collect();
        let (mut plain, mut is_plain) = (Packed::EMPTY, true);
        for ((layer, field), &column) in graph.layers.iter().zip(&layout.fields).zip(&columns) {
            if is_split
                || layer.branches.iter().all(|branch| layout.size(field, branch.labels) == 1)
            {
                plain |= column;
            } else {
                is_plain = false;
            }
        }
        let listable = W <= MAX_LISTED_WORDS && (is_plain || graph.most_labels() <= 64);

        let mut supports = vec![Block::default(); blocks * stride];
        let mut present = vec![Packed::EMPTY; blocks];
        let mut labels = Vec::with_capacity(if listable { count } else { 0 });
        let mut row = 0;
        graph.for_each_path(is_split, &mut |path| {
            let sets = path.iter().enumerate();
            let set = sets.fold(Packed::EMPTY, |set, (at, &arc)| set.with_labels(layout, at, arc));
            let (block, word) = (row / BLOCK_ROWS, row % BLOCK_ROWS / 64);
            set.for_each(|label| supports[block * stride + label].0[word] |= 1 << (row % 64));
            present[block] |= set;
            labels.extend(listable.then_some(set));
            row += 1;
        });
        Rows {
            count,
            supports,
            stride,
            present,
            labels,
            columns,
            plain,
            is_plain,
            fields: Fields::new(layout.fields.iter().copied()),
        }
    }

    #[inline(always)]
    pub fn supports_in(&self, block: usize) -> &[Block] {
        &self.supports[block * self.stride..][..self.stride]
    }
}
