//! The domains at an earlier moment of the branch.

use super::reason::Premise;
use crate::engine::bits::{self, low_ones};
use crate::engine::store::Store;
use crate::engine::trail::Shape;
use crate::model::Var;

/// The values that a variable is supposed to have, against the change that removed them.
#[derive(Clone, Copy, Debug)]
pub(super) struct Supposition {
    /// Its number, or one that no variable has.
    pub var: usize,
    /// For a variable of more than one word.
    pub span: (i64, i64),
    /// The cell that the mask is for.
    pub cell: usize,
    pub mask: u64,
}

const NONE: Supposition =
    Supposition { var: usize::MAX, span: (i64::MIN, i64::MAX), cell: usize::MAX, mask: u64::MAX };

/// The bounds of a wide domain need not be among its values here.
#[derive(Clone, Copy)]
pub(crate) struct Past<'a> {
    pub(super) store: &'a Store,
    /// The changes before this one have happened.
    pub(super) time: u32,
    pub(super) supposed: Supposition,
    suspect: Option<Var>,
}

impl<'a> Past<'a> {
    /// The present, in which a constraint has failed.
    pub(in crate::engine) fn of_failure(store: &'a Store) -> Self {
        let (time, suspect) = (store.trail.changes.len() as u32, store.trail.emptied);
        Past { store, time, supposed: NONE, suspect }
    }

    /// The moment before a change, with nothing supposed.
    #[inline(always)]
    pub(in crate::engine) fn before(time: u32, store: &'a Store) -> Self {
        Past { store, time, supposed: NONE, suspect: None }
    }

    /// The moment before the premise came true, supposing that it is false.
    #[inline(always)]
    pub(in crate::engine) fn against(Premise { time, need }: Premise, store: &'a Store) -> Self {
        let change = &store.trail.changes[time as usize];
        let cell = change.cell as usize;
        let var = store.trail.owner(cell);
        let mut supposed = Supposition { var: var.index(), ..NONE };
        match store.trail.shapes[cell] {
            Shape::Bits => (supposed.cell, supposed.mask) = (cell, need),
            Shape::Bound if cell.is_multiple_of(2) => supposed.span.0 = need.cast_signed() + 1,
            Shape::Bound => supposed.span.1 = -need.cast_signed() - 1,
            Shape::Gaps => supposed.span = (change.old.cast_signed(), change.new.cast_signed()),
            Shape::Word => {
                let first = 64 * store.trail.word_of(cell).1;
                let value = |bit: u32| store.indexed_value(var, first + bit as usize);
                supposed.span = (value(need.trailing_zeros()), value(need.ilog2()));
                (supposed.cell, supposed.mask) = (cell, need);
            }
        }
        Past { store, time, supposed, suspect: Some(var) }
    }

    /// The variable that was pruned, or that would have been emptied.
    #[inline(always)]
    pub fn suspect(&self) -> Option<Var> {
        self.suspect
    }

    /// Whether the variable is held to some removed values, so that citing them is free.
    #[inline(always)]
    pub fn is_supposed(&self, var: Var) -> bool {
        var.index() == self.supposed.var
    }

    /// For what never changes, such as the indices of values.
    #[inline(always)]
    pub fn store(&self) -> &'a Store {
        self.store
    }

    #[inline(always)]
    pub fn is_one_word(&self, var: Var) -> bool {
        self.store.trail.max_cell(var).is_none()
    }

    #[inline(always)]
    fn mask_in(&self, cell: usize) -> u64 {
        let supposed = if cell == self.supposed.cell { self.supposed.mask } else { u64::MAX };
        self.store.trail.value_before(cell, self.time) & supposed
    }

    #[inline(always)]
    pub(super) fn supposed_span(&self, var: Var) -> (i64, i64) {
        if self.is_supposed(var) { self.supposed.span } else { NONE.span }
    }

    #[inline(always)]
    pub fn min(&self, var: Var) -> i64 {
        match self.store.trail.max_cell(var) {
            None => {
                self.store.indexed_value(var, self.mask_in(var.index()).trailing_zeros() as usize)
            }
            Some(cell) => (-self.mask_in(cell + 1).cast_signed()).max(self.supposed_span(var).0),
        }
    }

    #[inline(always)]
    pub fn max(&self, var: Var) -> i64 {
        match self.store.trail.max_cell(var) {
            None => self.store.indexed_value(var, self.mask_in(var.index()).ilog2() as usize),
            Some(cell) => self.mask_in(cell).cast_signed().min(self.supposed_span(var).1),
        }
    }

    /// The value, if there is only one.
    #[inline]
    pub fn value(&self, var: Var) -> Option<i64> {
        if self.is_one_word(var) {
            let bits = self.mask_in(var.index());
            let index = bits.is_power_of_two().then(|| bits.trailing_zeros() as usize)?;
            return Some(self.store.indexed_value(var, index));
        }
        Some(self.min(var)).filter(|&min| min == self.max(var))
    }

    /// The least value that costs nothing to cite as a lower bound.
    #[inline(always)]
    pub fn root_min(&self, var: Var) -> i64 {
        let trail = &self.store.trail;
        match trail.max_cell(var) {
            None => self.store.indexed_value(var, self.root_bits(var).trailing_zeros() as usize),
            Some(cell) => (-trail.roots[cell + 1].cast_signed()).max(self.supposed_span(var).0),
        }
    }

    #[inline(always)]
    pub fn root_max(&self, var: Var) -> i64 {
        let trail = &self.store.trail;
        match trail.max_cell(var) {
            None => self.store.indexed_value(var, self.root_bits(var).ilog2() as usize),
            Some(cell) => trail.roots[cell].cast_signed().min(self.supposed_span(var).1),
        }
    }

    /// The minimum and `root_min`, or else the maximum and `root_max`.
    #[inline(always)]
    pub fn bound_and_root(&self, var: Var, is_min: bool) -> (i64, i64) {
        if !self.is_one_word(var) || self.is_supposed(var) {
            return match is_min {
                true => (self.min(var), self.root_min(var)),
                false => (self.max(var), self.root_max(var)),
            };
        }
        let (cell, trail) = (var.index(), &self.store.trail);
        let end = |bits: u64| if is_min { bits.trailing_zeros() } else { bits.ilog2() } as usize;
        let root = end(trail.roots[cell]);
        let value = self.store.indexed_value(var, root);
        // A bound that is still the root's was never anything else.
        if trail.values[cell] >> root & 1 != 0 {
            return (value, value);
        }
        (self.store.indexed_value(var, end(trail.value_before(cell, self.time))), value)
    }

    /// The indices of a variable of one word whose absence would have to be cited.
    #[inline(always)]
    pub fn root_bits(&self, var: Var) -> u64 {
        let supposed = if self.is_supposed(var) { self.supposed.mask } else { u64::MAX };
        self.store.trail.roots[var.index()] & supposed
    }

    /// The same for one word of any indexed variable.
    #[inline]
    pub fn root_word(&self, var: Var, word: usize) -> u64 {
        if self.is_one_word(var) {
            return self.root_bits(var);
        }
        let cell = self.store.trail.word_cell(var, word);
        let supposed = if cell == self.supposed.cell { self.supposed.mask } else { u64::MAX };
        let within = in_word(self.store.indices(var, self.root_min(var), self.root_max(var)), word);
        self.store.trail.roots[cell] & supposed & within
    }

    /// Roughly when the variable's minimum, or else its maximum, last moved.
    #[inline]
    pub fn moved_at(&self, var: Var, is_min: bool) -> u32 {
        let cell =
            self.store.trail.max_cell(var).map_or(var.index(), |it| it + usize::from(is_min));
        self.store.trail.chain(cell).map(|it| it.0).find(|&time| time < self.time).unwrap_or(0)
    }

    /// One word of the indices of an indexed variable.
    #[inline]
    pub fn word(&self, var: Var, word: usize) -> u64 {
        if self.is_one_word(var) {
            return self.mask_in(var.index());
        }
        let indices = self.store.indices(var, self.min(var), self.max(var));
        self.mask_in(self.store.trail.word_cell(var, word)) & in_word(indices, word)
    }

    /// The least value of the domain that is at least `value`.
    #[inline]
    pub fn next_value(&self, var: Var, value: i64) -> Option<i64> {
        if self.is_one_word(var) {
            let bits = self.mask_in(var.index()) & self.store.mask_of(var, value, i64::MAX);
            return (bits != 0)
                .then(|| self.store.indexed_value(var, bits.trailing_zeros() as usize));
        }
        let (low, high) = (value.max(self.min(var)), self.max(var));
        if self.store.index_count(var) == 0 {
            return self.next_in_ranges(var, low).filter(|&value| value <= high);
        }
        let indices = Some(self.store.indices(var, low, high)).filter(|it| !it.is_empty())?;
        bits::span_masks(indices.start, indices.end - 1).find_map(|(word, mask)| {
            let bit =
                bits::ones(self.mask_in(self.store.trail.word_cell(var, word)) & mask).next()?;
            Some(self.store.indexed_value(var, 64 * word + bit))
        })
    }

    /// A gap that came later may have swallowed one of the root, whose values then count as there.
    fn next_in_ranges(&self, var: Var, mut value: i64) -> Option<i64> {
        loop {
            let (mut next, mut past_gaps) = (self.store.next_in_ranges(var, value), value);
            for (time, gap) in self.store.trail.chain(var.index()) {
                let (low, high) = (gap.old.cast_signed(), gap.new.cast_signed());
                if time < self.time && low <= value && value <= high {
                    past_gaps = past_gaps.max(high + 1);
                } else if time >= self.time && value <= high {
                    next = Some(next.unwrap_or(i64::MAX).min(low.max(value)));
                }
            }
            let next = next?.max(past_gaps);
            if std::mem::replace(&mut value, next) == next {
                return Some(value);
            }
        }
    }

    /// Whether some value lies in `low..=high`.
    #[inline]
    pub fn meets(&self, var: Var, low: i64, high: i64) -> bool {
        match self.is_one_word(var) {
            true => self.mask_in(var.index()) & self.store.mask_of(var, low, high) != 0,
            false => self.next_value(var, low).is_some_and(|value| value <= high),
        }
    }

    #[inline]
    pub fn contains(&self, var: Var, value: i64) -> bool {
        self.meets(var, value, value)
    }

    /// The values of a domain, in increasing order.
    #[inline]
    pub fn values(self, var: Var) -> impl Iterator<Item = i64> {
        let first = self.next_value(var, i64::MIN);
        std::iter::successors(first, move |value| self.next_value(var, value + 1))
    }
}

/// The part of a range of indices that is in one word.
#[inline(always)]
pub(super) fn in_word(indices: std::ops::Range<usize>, word: usize) -> u64 {
    let below = |index: usize| low_ones(index.saturating_sub(64 * word).min(64));
    below(indices.end) & !below(indices.start)
}
