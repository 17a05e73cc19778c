//! The labels of all the columns of a relation, packed into one bitset.

use super::alphabet::{Alphabet, MASK_LABELS};
use crate::engine::bits::{self, low_ones};

/// The labels on one arc. In a narrow field it is a mask. In a wide one it is a position in the
/// packed bitset or, with the high bit set, the number of a span of positions.
pub(in crate::filter) type LabelSet = u32;

const SPAN: u32 = 1 << 31;

/// One column's part of the packed bitset. Up to 64 labels stay within a word; more start one.
#[derive(Clone, Copy, Debug)]
pub(in crate::filter) struct Field {
    /// The field's bits in its first word.
    pub mask: u64,
    pub word: u32,
    pub count: u32,
    pub shift: u8,
    /// Whether the column's label sets are masks.
    pub narrow: bool,
}

impl Field {
    /// The first place for so many labels, from a position on.
    pub fn after(end: usize, count: usize) -> Self {
        let start = if end % 64 + count > 64 { end.next_multiple_of(64) } else { end };
        Field {
            mask: low_ones(count.min(64)) << (start % 64),
            word: (start / 64) as u32,
            count: count as u32,
            shift: (start % 64) as u8,
            narrow: count <= MASK_LABELS,
        }
    }

    /// The position of label 0.
    #[inline(always)]
    pub fn offset(&self) -> usize {
        self.word as usize * 64 + usize::from(self.shift)
    }

    /// The words that hold the field, each with the field's bits.
    #[inline(always)]
    pub fn masks(&self) -> impl Iterator<Item = (usize, u64)> + use<> {
        bits::span_masks(self.offset(), self.offset() + self.count as usize - 1)
    }

    /// The labels of a field that has at most 64.
    #[inline(always)]
    pub fn extract(&self, packed: &[u64]) -> u64 {
        (packed[self.word as usize] & self.mask) >> self.shift
    }

    /// Narrows a copy of a long field past the words that are empty, so that it can be tested after
    /// each row without reading them again. Its first word stays a whole one.
    #[inline(always)]
    pub fn skip_empty_words(&mut self, packed: &[u64]) {
        while self.count > 128 && packed[self.word as usize] == 0 {
            (self.word, self.count) = (self.word + 1, self.count - 64);
        }
    }

    #[inline(always)]
    pub fn is_empty_in(&self, packed: &[u64]) -> bool {
        packed[self.word as usize] & self.mask == 0
            && (self.count <= 64 || self.masks().all(|(word, mask)| packed[word] & mask == 0))
    }
}

#[derive(Debug)]
pub(in crate::filter) struct Layout {
    pub fields: Vec<Field>,
    pub alphabets: Vec<Alphabet>,
    /// For each position of the bitset, its column.
    pub columns: Vec<u16>,
    /// The labels that are on some arc.
    pub used: Vec<u64>,
    spans: Vec<(u32, u32)>,
}

impl Layout {
    pub fn new(alphabets: Vec<Alphabet>) -> Self {
        let mut columns = Vec::new();
        let mut fields = Vec::with_capacity(alphabets.len());
        for (column, alphabet) in (0..).zip(&alphabets) {
            let field = Field::after(columns.len(), alphabet.count);
            columns.resize(field.offset() + alphabet.count, column);
            fields.push(field);
            if alphabet.count > 64 {
                columns.resize(columns.len().next_multiple_of(64), column);
            }
        }
        let used = vec![0; columns.len().div_ceil(64)];
        Layout { fields, alphabets, columns, used, spans: Vec::new() }
    }

    pub fn arity(&self) -> usize {
        self.fields.len()
    }

    /// The set of a column's labels for the values `low..=high`, of which there must be one.
    pub fn label_set(&mut self, column: usize, low: i64, high: i64) -> LabelSet {
        let (field, alphabet) = (&self.fields[column], &self.alphabets[column]);
        let pieces = alphabet.pieces_within(low, high);
        if field.narrow {
            return alphabet.pieces[pieces].iter().fold(0, |set, piece| set | 1 << piece.label);
        }
        let first = (field.offset() + pieces.start) as u32;
        if pieces.len() == 1 {
            return first;
        }
        self.spans.push((first, first + pieces.len() as u32 - 1));
        SPAN | (self.spans.len() as u32 - 1)
    }

    /// The first and last positions of a wide field's set.
    #[inline(always)]
    pub fn span(&self, set: LabelSet) -> (usize, usize) {
        let (first, last) = if set < SPAN { (set, set) } else { self.spans[(set - SPAN) as usize] };
        (first as usize, last as usize)
    }

    /// Calls `visit` with each word that holds some of the set, and the set's bits there.
    #[inline(always)]
    pub fn for_each_mask(&self, field: &Field, set: LabelSet, mut visit: impl FnMut(usize, u64)) {
        if field.narrow {
            visit(field.word as usize, u64::from(set) << field.shift);
        } else if set < SPAN {
            visit(set as usize / 64, 1 << (set % 64));
        } else {
            let (first, last) = self.span(set);
            bits::span_masks(first, last).for_each(|(word, mask)| visit(word, mask));
        }
    }

    /// Whether the set has a label in `packed`.
    #[inline(always)]
    pub fn meets(&self, field: &Field, set: LabelSet, packed: &[u64]) -> bool {
        if field.narrow {
            (packed[field.word as usize] >> field.shift) as u32 & set != 0
        } else if set < SPAN {
            bits::get(packed, set as usize)
        } else {
            let (first, last) = self.span(set);
            bits::any_in_span(packed, first, last)
        }
    }

    /// Clears the set's labels in `packed`. Returns whether any was there.
    #[inline(always)]
    pub fn strike(&self, field: &Field, set: LabelSet, packed: &mut [u64]) -> bool {
        let mut struck = 0;
        self.for_each_mask(field, set, |word, mask| {
            struck |= packed[word] & mask;
            packed[word] &= !mask;
        });
        struck != 0
    }

    /// The number of labels in the set.
    pub fn size(&self, field: &Field, set: LabelSet) -> usize {
        if field.narrow {
            return set.count_ones() as usize;
        }
        let (first, last) = self.span(set);
        last - first + 1
    }

    /// Calls `visit` on a set for each single label of `set`.
    pub fn for_each_single(&self, field: &Field, set: LabelSet, visit: impl FnMut(LabelSet)) {
        if field.narrow {
            bits::ones(set.into()).map(|label| 1 << label).for_each(visit);
        } else {
            let (first, last) = self.span(set);
            (first as u32..=last as u32).for_each(visit);
        }
    }
}
