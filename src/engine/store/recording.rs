//! Writing the changes of domains to the trail.
//!
//! A change holds what was asked for and no more. If a bound then moves on over holes, that is a
//! change of its own, so a propagator explains only what it did.

use smallvec::SmallVec;

use super::Store;
use crate::engine::bits;
use crate::engine::memory::Slot;
use crate::engine::propagator::Failure;
use crate::engine::trail::{Cause, Shape, Trail};
use crate::engine::variable::{Extent, Form};
use crate::model::Var;

impl Store {
    /// Turns the trail on. The current domains are its root.
    pub(in crate::engine) fn start_trail(&mut self) {
        let word = |it: &super::Variable| matches!(it.form, Form::Word).then_some(it.extent.bits);
        let mut trail = Trail::new(self.variables.iter().map(word));
        for (at, variable) in self.variables.iter().enumerate().filter(|it| word(it.1).is_none()) {
            let var = Var::new(at);
            trail.add_wide(var, (variable.extent.min, variable.extent.max), self.words(var));
        }
        self.trail = trail;
        // The trail has all that is needed to restore one word, so it is never saved.
        let words = self.variables.iter_mut().filter(|it| matches!(it.form, Form::Word));
        words.for_each(|variable| variable.saved_at = u32::MAX);
    }

    #[inline(never)]
    pub(super) fn restore_from_trail(&mut self) {
        let start = self.trail.starts.last().copied().unwrap_or(1);
        for change in &self.trail.changes[start as usize..] {
            let (cell, bits) = (change.cell as usize, change.old);
            if change.previous < start && self.trail.shapes[cell] == Shape::Bits {
                let variable = &mut self.variables[cell];
                let [min, max] = [bits.trailing_zeros(), bits.ilog2()]
                    .map(|index| variable.value(index as usize, &self.tables));
                variable.extent = Extent { min, max, size: bits.count_ones().into(), bits };
                self.log.push(Var::new(cell));
            }
        }
        self.trail.restore();
    }

    /// Names the cause of the changes to come.
    #[inline(always)]
    pub fn blame(&mut self, cause: Cause) {
        self.trail.cause = cause;
    }

    /// The number of saves that are in force, if the trail is on.
    #[inline(always)]
    pub fn level(&self) -> usize {
        self.trail.starts.len()
    }

    /// The variables changed since the last save, with repeats.
    pub fn changed_at_this_level(&self) -> impl ExactSizeIterator<Item = Var> {
        let start = self.trail.starts.last().map_or(1, |&start| start as usize);
        self.changed_since(start)
    }

    /// The place of the next change on the trail. Above the root, places count from 1.
    #[inline(always)]
    pub fn time(&self) -> usize {
        self.trail.changes.len()
    }

    /// The variable of each change from a time on.
    pub fn changed_since(&self, time: usize) -> impl ExactSizeIterator<Item = Var> {
        self.trail.changes[time..].iter().map(|change| self.trail.owner(change.cell as usize))
    }

    #[inline(always)]
    pub(super) fn refuse(&mut self, var: Var) -> Result<(), Failure> {
        self.trail.emptied = Some(var);
        Err(Failure)
    }

    /// Out of line, so that it does not swell the filters of a search that does not learn.
    #[inline(never)]
    pub(super) fn record_word(&mut self, var: Var, bits: u64) {
        self.trail.record(var.index(), bits, self.trail.cause);
    }

    #[inline(never)]
    pub(super) fn remove_masks_on_record(
        &mut self,
        var: Var,
        slot: Slot,
        masks: &mut dyn Iterator<Item = (usize, u64)>,
    ) -> Result<(), Failure> {
        let words = self.words(var);
        let lost = masks.map(|(word, mask)| (word, mask & words[word])).filter(|it| it.1 != 0);
        let lost: SmallVec<[(usize, u64); 8]> = lost.collect();
        if lost.iter().map(|it| u64::from(it.1.count_ones())).sum::<u64>() == self.size(var) {
            return self.refuse(var);
        }
        self.clear_masks(var, slot, lost.iter().copied())?;
        for (word, mask) in lost {
            let cell = self.trail.word_cell(var, word);
            self.trail.record(cell, self.trail.values[cell] & !mask, self.trail.cause);
        }
        self.record_jumps(var);
        Ok(())
    }

    /// The span meets the bounds. With an end at that of `i64`, it stands for a new bound.
    #[inline(never)]
    pub(super) fn remove_span_on_record(
        &mut self,
        var: Var,
        low: i64,
        high: i64,
    ) -> Result<(), Failure> {
        let (min, max, size) = (self.min(var), self.max(var), self.size(var));
        if low <= min && max <= high {
            return self.refuse(var);
        }
        let variable = &self.variables[var.index()];
        let is_interval = matches!(variable.form, Form::Ranges(_)) && size == max.abs_diff(min) + 1;
        if is_interval && (low == i64::MIN || high == i64::MAX) {
            let (min, max) = if low == i64::MIN { (high + 1, max) } else { (min, low - 1) };
            self.shrink(
                var,
                Extent { min, max, size: max.abs_diff(min) + 1, bits: variable.extent.bits },
            );
            let cell = self.trail.bounds[var.index()] as usize;
            let (cell, end) = if low == i64::MIN { (cell + 1, -min) } else { (cell, max) };
            self.trail.record(cell, end.cast_unsigned(), self.trail.cause);
            return Ok(());
        }
        let (within, is_bound) =
            ((low.max(min), high.min(max)), low == i64::MIN || high == i64::MAX);
        if let (Form::Words(slot), false) = (self.variables[var.index()].form, is_bound) {
            let indices = self.indices(var, within.0, within.1);
            return match indices.is_empty() {
                true => Ok(()),
                false => {
                    let mut masks = bits::span_masks(indices.start, indices.end - 1);
                    self.remove_masks_on_record(var, slot, &mut masks)
                }
            };
        }
        self.clear_span(var, within)?;
        let (cell, cause) = (self.trail.bounds[var.index()] as usize, self.trail.cause);
        if low == i64::MIN {
            self.trail.record(cell + 1, (-high - 1).cast_unsigned(), cause);
        } else if high == i64::MAX {
            self.trail.record(cell, (low - 1).cast_unsigned(), cause);
        } else if self.size(var) < size {
            self.trail.record_gap(var, within.0, within.1);
        }
        self.record_jumps(var);
        Ok(())
    }

    #[inline]
    fn record_jumps(&mut self, var: Var) {
        let first = self.trail.bounds[var.index()] as usize;
        for (cell, end) in [(first, self.max(var)), (first + 1, -self.min(var))] {
            if self.trail.values[cell] != end.cast_unsigned() {
                self.trail.record(cell, end.cast_unsigned(), Cause::HOLES);
            }
        }
    }
}
