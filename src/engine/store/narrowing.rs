//! Removing values from a domain, in each of its forms.

use super::{Saved, Store};
use crate::domain::Domain;
use crate::engine::bits::{self, low_ones};
use crate::engine::memory::Slot;
use crate::engine::propagator::{Event, Failure};
use crate::engine::variable::{Extent, Form};
use crate::model::Var;

const WORK_PER_HOLE: u64 = 8;

impl Store {
    /// Keeps the indices in `keep`, for a variable with at most 64 of them.
    #[inline(always)]
    pub fn keep_word(&mut self, var: Var, keep: u64) -> Result<(), Failure> {
        let variable = &self.variables[var.index()];
        debug_assert!(matches!(variable.form, Form::Word));
        let bits = variable.extent.bits & keep;
        if bits == variable.extent.bits {
            return Ok(());
        }
        if bits == 0 {
            return self.refuse(var);
        }
        let min = variable.value(bits.trailing_zeros() as usize, &self.tables);
        let max = variable.value(bits.ilog2() as usize, &self.tables);
        self.shrink(var, Extent { min, max, size: bits.count_ones().into(), bits });
        if self.trail.is_on {
            self.record_word(var, bits);
        }
        Ok(())
    }

    /// Removes the indices in each `(word, mask)`, for an indexed variable.
    #[inline]
    pub fn remove_masks(
        &mut self,
        var: Var,
        masks: impl IntoIterator<Item = (usize, u64)>,
    ) -> Result<(), Failure> {
        match self.variables[var.index()].form {
            Form::Words(slot) if self.trail.is_on => {
                self.remove_masks_on_record(var, slot, &mut masks.into_iter())
            }
            Form::Words(slot) => self.clear_masks(var, slot, masks),
            _ => masks.into_iter().try_for_each(|(_, mask)| self.keep_word(var, !mask)),
        }
    }

    #[inline]
    pub(super) fn clear_masks(
        &mut self,
        var: Var,
        slot: Slot,
        masks: impl IntoIterator<Item = (usize, u64)>,
    ) -> Result<(), Failure> {
        let variable = &self.variables[var.index()];
        let mut size = variable.extent.size;
        for (word, mask) in masks {
            let old = self.memory.get(slot.plus(word));
            if old & mask != 0 {
                size -= u64::from((old & mask).count_ones());
                if size == 0 {
                    return Err(Failure);
                }
                self.memory.set(slot.plus(word), old & !mask);
            }
        }
        if size < variable.extent.size {
            self.shrink_words(var, slot, size)?;
        }
        Ok(())
    }

    /// Finds the bounds of a domain of several words, which have just lost some bits.
    #[inline(always)]
    fn shrink_words(&mut self, var: Var, slot: Slot, size: u64) -> Result<(), Failure> {
        let variable = &self.variables[var.index()];
        let (words, (first, last)) =
            (self.memory.slice(slot, variable.word_count()), variable.extent.ends());
        let first = bits::next_one(words, first).ok_or(Failure)?;
        let last = bits::previous_one(words, last).ok_or(Failure)?;
        let (min, max) = (variable.value(first, &self.tables), variable.value(last, &self.tables));
        self.shrink(var, Extent { min, max, size, bits: Extent::pack_ends(first, last) });
        Ok(())
    }

    /// Removes the values in `low..=high`.
    pub fn remove_span(&mut self, var: Var, low: i64, high: i64) -> Result<(), Failure> {
        let variable = &self.variables[var.index()];
        let within = (low.max(variable.extent.min), high.min(variable.extent.max));
        if within.0 > within.1 {
            Ok(())
        } else if let Form::Word = variable.form {
            let (start, end) = variable.indices(within.0, within.1, &self.tables);
            self.keep_word(var, low_ones(start) | !low_ones(end))
        } else if self.trail.is_on {
            self.remove_span_on_record(var, low, high)
        } else if let Some(extent) = variable.trimmed_interval(within) {
            self.shrink(var, extent);
            Ok(())
        } else {
            self.clear_span(var, within)
        }
    }

    /// Removes a span that lies within the bounds, from a domain of more than one word.
    #[inline]
    pub(super) fn clear_span(&mut self, var: Var, (low, high): (i64, i64)) -> Result<(), Failure> {
        let variable = &self.variables[var.index()];
        let mut extent = variable.extent;
        let Form::Ranges(list) = variable.form else {
            let (first, last) = extent.ends();
            let start = if low == extent.min { first } else { variable.rank(low, &self.tables) };
            let end =
                if high == extent.max { last + 1 } else { variable.rank(high + 1, &self.tables) };
            return match (variable.form, (start, end)) {
                (Form::Words(slot), (start, end)) if start < end => {
                    self.clear_masks(var, slot, bits::span_masks(start, end - 1))
                }
                _ => Ok(()),
            };
        };
        let removed = self.ranges.count(list, low, high);
        if removed == 0 {
            return Ok(());
        }
        if low == extent.min {
            extent.min = self.ranges.within(list, high + 1, extent.max).next().ok_or(Failure)?.0;
        } else if high == extent.max {
            extent.max =
                self.ranges.within(list, extent.min, low - 1).next_back().ok_or(Failure)?.1;
        } else {
            self.ranges.cut(list, low, high);
            self.hole_work += WORK_PER_HOLE;
        }
        extent.size -= removed;
        self.shrink(var, extent);
        Ok(())
    }

    #[inline]
    pub fn remove(&mut self, var: Var, value: i64) -> Result<(), Failure> {
        let variable = &self.variables[var.index()];
        let Extent { min, max, size, .. } = variable.extent;
        let Form::Words(first) = variable.form else { return self.remove_span(var, value, value) };
        if self.trail.is_on || value < min || value > max || size == 1 {
            return self.remove_span(var, value, value);
        }
        let index = variable.rank(value, &self.tables);
        let (slot, bit) = (first.plus(index / 64), 1 << (index % 64));
        if self.memory.get(slot) & bit == 0 || variable.value(index, &self.tables) != value {
            return Ok(());
        }
        self.memory.set(slot, self.memory.get(slot) & !bit);
        self.shrink_words(var, first, size - 1)
    }

    #[inline(always)]
    pub fn set_min(&mut self, var: Var, min: i64) -> Result<(), Failure> {
        if min <= self.min(var) { Ok(()) } else { self.remove_span(var, i64::MIN, min - 1) }
    }

    #[inline(always)]
    pub fn set_max(&mut self, var: Var, max: i64) -> Result<(), Failure> {
        if max >= self.max(var) { Ok(()) } else { self.remove_span(var, max + 1, i64::MAX) }
    }

    #[inline]
    pub fn assign(&mut self, var: Var, value: i64) -> Result<(), Failure> {
        self.set_min(var, value)?;
        self.set_max(var, value)
    }

    /// Keeps the values that are in `domain`.
    pub fn restrict(&mut self, var: Var, domain: &Domain) -> Result<(), Failure> {
        let gaps = domain.complement();
        gaps.spans().iter().try_for_each(|&(low, high)| self.remove_span(var, low, high))
    }

    #[inline(always)]
    pub(super) fn shrink(&mut self, var: Var, extent: Extent) {
        let depth = self.marks.len() as u32;
        let variable = &mut self.variables[var.index()];
        let old = std::mem::replace(&mut variable.extent, extent);
        if variable.saved_at < depth {
            self.saved.push(Saved { var, saved_at: variable.saved_at, extent: old });
            variable.saved_at = depth;
        }
        if variable.events == 0 {
            self.changed.push(var);
        }
        variable.events |= Event::Domain as u8
            | (u8::from(extent.min != old.min) * Event::Min as u8)
            | (u8::from(extent.max != old.max) * Event::Max as u8)
            | (u8::from(extent.size == 1) * Event::Fixed as u8);
        if extent.size == 1 {
            self.fixed.push(var);
        }
    }
}
