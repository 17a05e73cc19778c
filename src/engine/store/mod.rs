//! The current domains, with everything else that backtracking restores.
//!
//! No method empties a domain: it fails instead, and the search then backtracks.

mod literals;
mod narrowing;
mod recording;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bits::{self, low_ones};
use super::changes::ChangeLog;
use super::memory::{Memory, MemoryMark};
use super::ranges::Ranges;
use super::trail::Trail;
use super::variable::{CONSECUTIVE, Extent, Form, Variable};
use crate::domain::Domain;
use crate::interruption::checkpoint;
use crate::model::Var;

/// An event that wakes nothing, and only marks a variable as being in `changed`.
const LISTED: u8 = 1 << 7;

#[derive(Clone, Copy, Debug)]
struct Saved {
    var: Var,
    saved_at: u32,
    extent: Extent,
}

#[derive(Clone, Copy, Debug)]
struct Mark {
    saved: usize,
    fixed: usize,
    ranges: usize,
    memory: MemoryMark,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Store {
    pub memory: Memory,
    variables: Vec<Variable>,
    /// The indexed values of the domains that have gaps.
    tables: Vec<i64>,
    ranges: Ranges,
    saved: Vec<Saved>,
    marks: Vec<Mark>,
    /// The variables whose `events` are not zero.
    pub(super) changed: Vec<Var>,
    /// The variables that became fixed on this branch, in order.
    fixed: Vec<Var>,
    pub log: ChangeLog,
    /// The work of making holes in domains that are kept as ranges.
    pub(super) hole_work: u64,
    pub(super) trail: Trail,
}

impl Store {
    /// A store of non-empty domains. Those marked `true` get an index for each value.
    pub fn new(domains: impl IntoIterator<Item = (Arc<Domain>, bool)>) -> Self {
        let (domains, mut store) = (domains.into_iter(), Store::default());
        store.variables.reserve_exact(domains.size_hint().0);
        let mut tables: FxHashMap<Arc<Domain>, u32> = FxHashMap::default();
        for (domain, indexed) in domains {
            checkpoint(1);
            let (min, max) = domain.bounds().expect("the compiler lets no empty domain through");
            let size = domain.size() as u64;
            let form = if !indexed {
                Form::Ranges(store.ranges.add(domain.spans()))
            } else if size <= 64 {
                Form::Word
            } else {
                let words = bits::span_masks(0, size as usize - 1).map(|(_, mask)| mask);
                Form::Words(store.memory.allocate(words))
            };
            let mut table = CONSECUTIVE;
            if indexed && domain.spans().len() > 1 {
                table = *tables.entry(domain).or_insert_with_key(|domain| {
                    store.tables.extend(domain.values());
                    (store.tables.len() - size as usize) as u32
                });
            }
            let bits = match form {
                Form::Word => low_ones(size as usize),
                Form::Words(_) => Extent::pack_ends(0, size as usize - 1),
                Form::Ranges(_) => 0,
            };
            let extent = Extent { min, max, size, bits };
            let count = if indexed { size as u32 } else { 0 };
            let variable =
                Variable { extent, base: min, table, count, form, saved_at: 0, events: 0 };
            store.variables.push(variable);
        }
        store
    }

    pub fn variable_count(&self) -> usize {
        self.variables.len()
    }

    #[inline(always)]
    pub fn min(&self, var: Var) -> i64 {
        self.variables[var.index()].extent.min
    }

    #[inline(always)]
    pub fn max(&self, var: Var) -> i64 {
        self.variables[var.index()].extent.max
    }

    #[inline(always)]
    pub fn size(&self, var: Var) -> u64 {
        self.variables[var.index()].extent.size
    }

    #[inline(always)]
    pub fn is_fixed(&self, var: Var) -> bool {
        self.size(var) == 1
    }

    /// The number of indexed values, present or not. It is 0 for a domain kept as ranges.
    #[inline(always)]
    pub fn index_count(&self, var: Var) -> usize {
        self.variables[var.index()].count as usize
    }

    /// The indices of the values in `low..=high`, present or not.
    #[inline]
    pub fn indices(&self, var: Var, low: i64, high: i64) -> std::ops::Range<usize> {
        let (start, end) = self.variables[var.index()].indices(low, high, &self.tables);
        start..end
    }

    /// The value that has an index.
    #[inline]
    pub fn indexed_value(&self, var: Var, index: usize) -> i64 {
        self.variables[var.index()].value(index, &self.tables)
    }

    /// The ranges of a domain that is kept as ranges. There is none for an indexed one.
    pub fn ranges(&self, var: Var) -> impl Iterator<Item = (i64, i64)> {
        let Variable { form, extent, .. } = self.variables[var.index()];
        let list = if let Form::Ranges(list) = form { Some(list) } else { None };
        list.into_iter().flat_map(move |list| self.ranges.within(list, extent.min, extent.max))
    }

    /// The indices present, for a variable with at most 64 of them.
    #[inline(always)]
    pub fn word(&self, var: Var) -> u64 {
        debug_assert!(matches!(self.variables[var.index()].form, Form::Word));
        self.variables[var.index()].extent.bits
    }

    /// The indices present. There is none for a domain kept as ranges.
    #[inline(always)]
    pub fn words(&self, var: Var) -> &[u64] {
        let variable = &self.variables[var.index()];
        match variable.form {
            Form::Word => std::slice::from_ref(&variable.extent.bits),
            Form::Words(slot) => self.memory.slice(slot, variable.word_count()),
            Form::Ranges(_) => &[],
        }
    }

    /// The least value of the domain that is at least `value`.
    #[inline]
    pub fn next_value(&self, var: Var, value: i64) -> Option<i64> {
        let variable = &self.variables[var.index()];
        let Extent { min, max, .. } = variable.extent;
        if value <= min || value > max {
            return (value <= min).then_some(min);
        }
        match variable.form {
            Form::Ranges(list) => self.ranges.within(list, value, max).next().map(|span| span.0),
            _ => bits::next_one(self.words(var), variable.rank(value, &self.tables))
                .map(|index| variable.value(index, &self.tables)),
        }
    }

    /// The last of the consecutive values that follow a value of the domain, or that value.
    #[inline]
    pub fn run_end(&self, var: Var, value: i64) -> i64 {
        let variable = &self.variables[var.index()];
        let Extent { min, max, size, .. } = variable.extent;
        match (variable.form, variable.table) {
            _ if size == max.abs_diff(min) + 1 => max,
            (Form::Ranges(list), _) => {
                self.ranges.within(list, value, max).next().map_or(value, |span| span.1)
            }
            (_, CONSECUTIVE) => {
                let end = bits::next_zero(self.words(var), (value - variable.base) as usize);
                variable.base + (end - 1) as i64
            }
            _ => (value..max).find(|&last| !self.contains(var, last + 1)).unwrap_or(max),
        }
    }

    #[inline(always)]
    pub fn contains(&self, var: Var, value: i64) -> bool {
        let variable = &self.variables[var.index()];
        if value < variable.extent.min || value > variable.extent.max {
            return false;
        }
        match (variable.form, variable.table) {
            (Form::Word, CONSECUTIVE) => variable.extent.bits >> (value - variable.base) & 1 != 0,
            (Form::Words(_), CONSECUTIVE) => {
                bits::get(self.words(var), (value - variable.base) as usize)
            }
            (Form::Ranges(_), _) => self.next_value(var, value) == Some(value),
            _ => {
                let index = variable.rank(value, &self.tables);
                bits::get(self.words(var), index) && variable.value(index, &self.tables) == value
            }
        }
    }

    /// Whether some value lies in `low..=high`.
    #[inline]
    pub fn meets(&self, var: Var, low: i64, high: i64) -> bool {
        let Extent { min, max, size, .. } = self.variables[var.index()].extent;
        if size == max.abs_diff(min) + 1 {
            return low.max(min) <= high.min(max);
        }
        self.next_value(var, low).is_some_and(|value| value <= high)
    }

    /// What has happened to a variable in `changed` since this was last asked. Unless it `stays`,
    /// the variable must then leave that list.
    #[inline(always)]
    pub(super) fn take_events(&mut self, var: Var, stays: bool) -> u8 {
        self.log.push(var);
        let events = &mut self.variables[var.index()].events;
        std::mem::replace(events, if stays { LISTED } else { 0 }) & !LISTED
    }

    /// Whether some change has yet to be propagated.
    #[inline]
    pub fn has_changes(&self) -> bool {
        !self.changed.is_empty()
    }

    /// The variables that became fixed on this branch, in order.
    #[inline]
    pub fn fixed(&self) -> &[Var] {
        &self.fixed
    }

    /// Remembers the current state, which must be a fixpoint of propagation.
    #[inline]
    pub fn save(&mut self) {
        debug_assert!(self.changed.is_empty());
        if self.marks.is_empty() {
            self.memory.forget_trail();
        }
        if self.trail.is_on {
            self.trail.save();
        }
        self.marks.push(Mark {
            saved: self.saved.len(),
            fixed: self.fixed.len(),
            ranges: self.ranges.mark(),
            memory: self.memory.mark(),
        });
    }

    /// Returns to the state of the last `save`.
    #[inline]
    pub fn restore(&mut self) {
        let mark = self.marks.pop().expect("each restore follows a save");
        for var in self.changed.drain(..) {
            self.variables[var.index()].events = 0;
        }
        for saved in self.saved.drain(mark.saved..) {
            let variable = &mut self.variables[saved.var.index()];
            (variable.extent, variable.saved_at) = (saved.extent, saved.saved_at);
            self.log.push(saved.var);
        }
        self.fixed.truncate(mark.fixed);
        self.ranges.restore(mark.ranges);
        self.memory.restore(mark.memory);
        if self.trail.is_on {
            self.restore_from_trail();
        }
    }

    /// The values of a domain, in increasing order.
    #[inline]
    pub fn values(&self, var: Var) -> impl Iterator<Item = i64> {
        std::iter::successors(Some(self.min(var)), move |value| self.next_value(var, value + 1))
    }
}
