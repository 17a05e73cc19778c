//! The domains of a list of terms as rows of bits, with one column for each value of a set.
//!
//! Variables index their values in their own ways. Most often a row is a shift of the variable's
//! words, and otherwise it is put together from runs of them.

use std::ops::Range;
use std::sync::Arc;

use super::Term;
use crate::domain::Domain;
use crate::engine::bits::{self, all_ones, low_ones, ones};
use crate::engine::{Atom, Failure, Formulation, Past, Reason, Slot, Store};
use crate::model::Var;

/// Consecutive indices that stand for consecutive columns, within one word of a row.
struct Run {
    index: u32,
    column: u32,
    length: u32,
}

enum Layout {
    /// A column is an index plus this.
    Shifted(isize),
    Runs(Box<[Run]>),
    /// The domain is kept as ranges, and has no indices.
    Ranges,
}

pub(crate) struct Grid {
    terms: Vec<(Term, Layout)>,
    values: Vec<i64>,
    is_consecutive: bool,
    /// The columns of a row's last word.
    last_word: u64,
}

impl Grid {
    /// `values` is not empty. Terms may have other values too, which no row shows.
    pub fn new(terms: &[Term], values: &Domain, store: &Store) -> Self {
        let mut grid = Grid {
            terms: Vec::new(),
            values: values.values().collect(),
            is_consecutive: values.spans().len() == 1,
            last_word: low_ones((values.size() as usize - 1) % 64 + 1),
        };
        grid.terms = terms.iter().map(|&term| (term, grid.layout(term, store))).collect();
        grid
    }

    /// Adds a row for each column: the sizes of the terms that take it add up to its total.
    pub fn formulate_totals(
        &self,
        size: impl Fn(usize) -> i64,
        totals: &[Var],
        rows: &mut Formulation,
    ) {
        if !rows.has_room_for((self.rows() * self.columns()) as u128) {
            return;
        }
        for (&value, &total) in self.values.iter().zip(totals) {
            let takers = (0..self.rows()).map(|at| (size(at).into(), self.term(at).is(value)));
            rows.equal(takers.chain([(-1, Atom::Value(total))]), 0);
        }
    }

    fn layout(&self, term: Term, store: &Store) -> Layout {
        if store.index_count(term.var) == 0 {
            return Layout::Ranges;
        }
        let (min, max) = (store.min(term.var), store.max(term.var));
        let indices = store.indices(term.var, min, max);
        if self.is_consecutive
            && indices.len() as u64 == max.abs_diff(min) + 1
            && let shared = self.columns_within(term.outer(min), term.outer(max))
            && !shared.is_empty()
        {
            let index = indices.start + (self.values[shared.start] - term.outer(min)) as usize;
            return Layout::Shifted(shared.start as isize - index as isize);
        }
        let mut runs: Vec<Run> = Vec::new();
        let mut is_covered = true;
        for index in all_ones(store.words(term.var)) {
            let value = term.outer(store.indexed_value(term.var, index));
            let Some(column) = self.columns_within(value, value).next() else {
                is_covered = false;
                continue;
            };
            let (index, column) = (index as u32, column as u32);
            let extends = |run: &&mut Run| {
                (run.index + run.length, run.column + run.length) == (index, column)
            };
            match runs.last_mut().filter(extends) {
                Some(run) if !column.is_multiple_of(64) => run.length += 1,
                _ => runs.push(Run { index, column, length: 1 }),
            }
        }
        let shift = |run: &Run| run.column as isize - run.index as isize;
        match runs.first().map(shift) {
            Some(first) if is_covered && runs.iter().all(|run| shift(run) == first) => {
                Layout::Shifted(first)
            }
            _ => Layout::Runs(runs.into()),
        }
    }

    /// The columns of the values in `low..=high`.
    fn columns_within(&self, low: i64, high: i64) -> Range<usize> {
        let rank = |value: i64| match self.is_consecutive {
            true => value.saturating_sub(self.values[0]).clamp(0, self.columns() as i64) as usize,
            false => self.values.partition_point(|&other| other < value),
        };
        rank(low)..rank(high + 1)
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.terms.len()
    }

    #[inline(always)]
    pub fn columns(&self) -> usize {
        self.values.len()
    }

    /// The length of a row.
    #[inline(always)]
    pub fn words(&self) -> usize {
        self.values.len().div_ceil(64)
    }

    #[inline(always)]
    pub fn term(&self, at: usize) -> Term {
        self.terms[at].0
    }

    #[inline(always)]
    pub fn value(&self, column: usize) -> i64 {
        self.values[column]
    }

    /// Writes the columns whose values a term has.
    #[inline(always)]
    pub fn read(&self, at: usize, store: &Store, row: &mut [u64]) {
        let (term, layout) = &self.terms[at];
        let Layout::Shifted(shift) = layout else { return self.gather(*term, layout, store, row) };
        let words = store.words(term.var);
        for (word, bits) in row.iter_mut().enumerate() {
            *bits = window(words, 64 * word as isize - shift);
        }
        row[row.len() - 1] &= self.last_word;
    }

    fn gather(&self, term: Term, layout: &Layout, store: &Store, row: &mut [u64]) {
        row.fill(0);
        if let Layout::Runs(runs) = layout {
            let words = store.words(term.var);
            for run in runs {
                let bits = window(words, run.index as isize) & u64::MAX >> (64 - run.length);
                row[run.column as usize / 64] |= bits << (run.column % 64);
            }
            return;
        }
        for (low, high) in store.ranges(term.var) {
            let columns = self.columns_within(term.outer(low), term.outer(high));
            if !columns.is_empty() {
                bits::set_span(row, columns.start, columns.end - 1);
            }
        }
    }

    /// The rows as they were, one after another.
    pub fn recall(&self, past: &Past, rows: &mut Vec<u64>) {
        rows.clear();
        rows.resize(self.rows() * self.words(), 0);
        for ((term, layout), row) in self.terms.iter().zip(rows.chunks_mut(self.words())) {
            if let Layout::Shifted(shift) = layout {
                let words = 0..past.store().words(term.var).len();
                let words: smallvec::SmallVec<[u64; 8]> =
                    words.map(|word| past.word(term.var, word)).collect();
                (0..row.len())
                    .for_each(|word| row[word] = window(&words, 64 * word as isize - shift));
                row[row.len() - 1] &= self.last_word;
                continue;
            }
            let mut column = 0;
            while let Some(&from) = self.values.get(column)
                && let Some(value) = past.next_value(term.var, term.inner(from))
            {
                let found = self.columns_within(term.outer(value), term.outer(value));
                column = found.end;
                found.for_each(|column| bits::set(row, column));
            }
        }
    }

    /// Cites what a term has lost outside a set of columns. It has no value without a column.
    pub fn cite_confined(&self, at: usize, columns: &[u64], reason: &mut Reason) {
        let term = self.term(at);
        let column = |value: i64| self.columns_within(term.outer(value), term.outer(value)).next();
        match self.terms[at].1 {
            Layout::Shifted(shift) => (0..reason.store().words(term.var).len()).for_each(|word| {
                reason.cite_absent_indices(
                    term.var,
                    word,
                    !window(columns, 64 * word as isize + shift) & !reason.word(term.var, word),
                );
            }),
            Layout::Ranges => {
                let values = all_ones(columns).map(|column| term.inner(self.values[column]));
                reason.cite_all_absent(
                    term.var,
                    values.collect::<Domain>().complement().spans().iter().copied(),
                );
            }
            _ => reason.cite_only(term.var, |value| {
                column(value).is_some_and(|it| bits::get(columns, it))
            }),
        }
        reason.steps += 8 * self.words();
    }

    /// Cites that a term has none of a set of columns.
    pub fn cite_excluded(&self, at: usize, columns: &[u64], reason: &mut Reason) {
        let term = self.term(at);
        let values = all_ones(columns).map(|column| term.inner(self.values[column]));
        reason.cite_all_absent(term.var, values.map(|value| (value, value)));
    }

    /// Removes from a term the values of the columns that `mask` gives for each word of a row.
    #[inline(always)]
    pub fn remove(
        &self,
        at: usize,
        words: usize,
        mask: impl Fn(usize) -> u64,
        store: &mut Store,
    ) -> Result<(), Failure> {
        (0..words).try_for_each(|word| match mask(word) {
            0 => Ok(()),
            mask => self.remove_word(at, word, mask, store),
        })
    }

    fn remove_word(
        &self,
        at: usize,
        word: usize,
        mask: u64,
        store: &mut Store,
    ) -> Result<(), Failure> {
        let (term, layout) = &self.terms[at];
        let Layout::Shifted(shift) = layout else {
            return ones(mask).try_for_each(|bit| term.remove(self.values[64 * word + bit], store));
        };
        let (first, length) = (64 * word as isize - shift, store.words(term.var).len() as isize);
        let touched = (first >> 6).max(0)..((first >> 6) + 2).min(length);
        let masks = touched.map(|word| (word as usize, window(&[mask], 64 * word - first)));
        store.remove_masks(term.var, masks)
    }
}

/// The 64 bits from a position on, with zeros outside the bitset.
#[inline(always)]
fn window(words: &[u64], from: isize) -> u64 {
    let word = |at: isize| u128::from(words.get(at as usize).copied().unwrap_or(0));
    ((word((from >> 6) + 1) << 64 | word(from >> 6)) >> (from & 63)) as u64
}

/// A trailed copy of the rows of a grid, from which a propagator learns what was removed.
#[derive(Clone)]
pub(super) struct Snapshot {
    pub grid: Arc<Grid>,
    first: Slot,
    current: Vec<u64>,
}

impl Snapshot {
    /// The rows as they are now.
    pub fn new(grid: Grid, store: &mut Store) -> Self {
        let mut rows = vec![0; grid.rows() * grid.words()];
        for (at, row) in rows.chunks_mut(grid.words()).enumerate() {
            grid.read(at, store, row);
        }
        Snapshot::of(grid, rows, store)
    }

    /// Rows that have every column, so that the first refresh reports all that a term lacks.
    pub fn full(grid: Grid, store: &mut Store) -> Self {
        let row: Vec<_> = bits::span_masks(0, grid.columns() - 1).map(|(_, mask)| mask).collect();
        let rows = row.repeat(grid.rows());
        Snapshot::of(grid, rows, store)
    }

    fn of(grid: Grid, rows: Vec<u64>, store: &mut Store) -> Self {
        let current = vec![0; grid.words()];
        Snapshot { grid: Arc::new(grid), first: store.memory.allocate(rows), current }
    }

    #[inline(always)]
    fn slot(&self, at: usize) -> Slot {
        self.first.plus(at * self.current.len())
    }

    #[inline(always)]
    pub fn row<'a>(&self, at: usize, store: &'a Store) -> &'a [u64] {
        store.memory.slice(self.slot(at), self.current.len())
    }

    /// Clears a bit, which no refresh brings back.
    #[inline(always)]
    pub fn forget(&self, at: usize, column: usize, store: &mut Store) {
        let slot = self.slot(at).plus(column / 64);
        store.memory.update(slot, store.memory.get(slot) & !(1 << (column % 64)));
    }

    /// Brings a row up to date, and calls `lost` on each column that it loses.
    #[inline(always)]
    pub fn refresh(
        &mut self,
        at: usize,
        store: &mut Store,
        mut lost: impl FnMut(usize, &mut Store) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        self.grid.read(at, store, &mut self.current);
        for (word, &current) in self.current.iter().enumerate() {
            let slot = self.slot(at).plus(word);
            let old = store.memory.get(slot);
            if old & !current != 0 {
                store.memory.set(slot, old & current);
                ones(old & !current).try_for_each(|bit| lost(64 * word + bit, store))?;
            }
        }
        Ok(())
    }
}
