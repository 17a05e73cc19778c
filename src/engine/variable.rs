//! One variable's current domain, and how its values map to bit positions.

use super::memory::Slot;

/// The part of a variable that backtracking restores.
#[derive(Clone, Copy, Debug)]
pub(super) struct Extent {
    pub min: i64,
    pub max: i64,
    pub size: u64,
    /// The domain itself, if it has the form `Word`. In the form `Words`, its `ends`.
    pub bits: u64,
}

impl Extent {
    /// The indices of the bounds of a domain of several words.
    #[inline(always)]
    pub fn ends(&self) -> (usize, usize) {
        (self.bits as u32 as usize, (self.bits >> 32) as usize)
    }

    #[inline(always)]
    pub fn pack_ends(first: usize, last: usize) -> u64 {
        (last as u64) << 32 | first as u64
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Form {
    /// At most 64 indexed values.
    Word,
    /// Indexed values, in trailed words from this slot on.
    Words(Slot),
    /// Too many values to index: this list of ranges.
    Ranges(u32),
}

/// The mark of indexed values that have no gap, and so need no table.
pub(super) const CONSECUTIVE: u32 = u32::MAX;

#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Variable {
    pub extent: Extent,
    /// The value at index 0.
    pub base: i64,
    /// Where the indexed values start in the store's table, or `CONSECUTIVE`.
    pub table: u32,
    /// The number of indexed values.
    pub count: u32,
    pub form: Form,
    /// The depth at which the extent was last saved.
    pub saved_at: u32,
    /// What has happened since the propagators were last told.
    pub events: u8,
}

impl Variable {
    #[inline(always)]
    pub fn value(&self, index: usize, tables: &[i64]) -> i64 {
        match self.table {
            CONSECUTIVE => self.base + index as i64,
            table => tables[table as usize + index],
        }
    }

    /// The number of indexed values below `value`.
    #[inline(always)]
    pub fn rank(&self, value: i64, tables: &[i64]) -> usize {
        match self.table {
            CONSECUTIVE => value.saturating_sub(self.base).clamp(0, self.count.into()) as usize,
            table => {
                tables[table as usize..][..self.count as usize].partition_point(|&at| at < value)
            }
        }
    }

    /// The indices of the values in `low..=high`, as a half-open range.
    #[inline(always)]
    pub fn indices(&self, low: i64, high: i64, tables: &[i64]) -> (usize, usize) {
        (self.rank(low, tables), self.rank(high.saturating_add(1), tables))
    }

    /// What is left without a span within the bounds, if the domain is one range that loses an end.
    #[inline(always)]
    pub fn trimmed_interval(&self, (low, high): (i64, i64)) -> Option<Extent> {
        let Extent { min, max, size, bits } = self.extent;
        let is_interval = matches!(self.form, Form::Ranges(_)) && size == max.abs_diff(min) + 1;
        (is_interval && (low == min) != (high == max)).then(|| {
            let (min, max) = if low == min { (high + 1, max) } else { (min, low - 1) };
            Extent { min, max, size: max.abs_diff(min) + 1, bits }
        })
    }

    pub fn word_count(&self) -> usize {
        (self.count as usize).div_ceil(64)
    }
}
