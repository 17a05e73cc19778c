//! The rows of a short table, each as one set of the indices of its values.

use smallvec::SmallVec;

use crate::diagram::{Graph, Level, Table};
use crate::domain::Domain;
use crate::engine::bits::{self, low_ones};
use crate::filter::common::layout::Field;
use crate::interruption::checkpoint;

/// The most words in a row.
const MAX_WORDS: usize = 4;

/// A revision reads every variable.
const MAX_ARITY: usize = 16;

const ANY: (i64, i64) = (i64::MIN, i64::MAX);

/// Where some of one variable's indices lie in a row.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    offset: u8,
    count: u8,
    /// The index that the lowest bit stands for.
    first: u8,
}

impl Column {
    pub fn field(self) -> Field {
        Field::after(self.offset.into(), self.count.into())
    }

    pub fn word(self) -> usize {
        usize::from(self.offset / 64)
    }

    /// How far to the left the variable's word is turned in a row.
    pub fn rotation(self) -> u8 {
        self.offset.wrapping_sub(self.first) % 64
    }

    /// The bits of the values in `low..=high`.
    #[inline]
    fn cell(self, indexed: &Domain, (low, high): (i64, i64)) -> u64 {
        if let &[(least, greatest)] = indexed.spans()
            && low == high
            && self.first == 0
        {
            let is_inside = least <= low && low <= greatest && low - least < self.count.into();
            return if is_inside { 1 << (i64::from(self.offset % 64) + (low - least)) } else { 0 };
        }
        let (start, end) = (indexed.rank(low), indexed.rank(high.saturating_add(1)));
        ((low_ones(end) & !low_ones(start)) >> self.first & low_ones(self.count.into()))
            << (self.offset % 64)
    }
}

/// A cell may hold several indices, so a row stands for a Cartesian product.
#[derive(Debug)]
pub(crate) struct ShortRows {
    pub(super) columns: SmallVec<[Column; 5]>,
    /// The bits in a row: a power of two, from 32.
    pub(super) bits: usize,
    /// A row of 32 bits takes a word here.
    pub(super) words: Vec<u64>,
}

impl ShortRows {
    /// No rows yet, unless the columns do not fit. Each is its variable's indexed values, and the
    /// bounds of those that it can still have.
    fn empty<'a>(columns: impl Iterator<Item = (&'a Domain, (i64, i64))>) -> Option<Self> {
        let (mut placed, mut end) = (SmallVec::new(), 0);
        for (indexed, (low, high)) in columns {
            (indexed.size() <= 64 && placed.len() < MAX_ARITY).then_some(())?;
            let first = indexed.rank(low);
            let count = indexed.rank(high.saturating_add(1)).checked_sub(first + 1)? + 1;
            let offset = Field::after(end, count).offset();
            end = Some(offset + count).filter(|&end| end <= 64 * MAX_WORDS)?;
            placed.push(Column { offset: offset as u8, count: count as u8, first: first as u8 });
        }
        Some(ShortRows { columns: placed, bits: end.next_power_of_two().max(32), words: vec![] })
    }

    /// Whether `of_table` can make at most so many rows.
    pub fn takes(table: &Table, is_allowed: bool, indexed: &[&Domain], most: usize) -> bool {
        let suffixes = || indexed[1..].iter().fold(1, |all, it| it.size().saturating_mul(all));
        ShortRows::empty(indexed.iter().map(|&values| (values, ANY))).is_some_and(|rows| {
            match is_allowed {
                true => table.len() <= most,
                false => rows.width() == 1 && suffixes() <= most as u128 && table.len() <= 4 * most,
            }
        })
    }

    /// The tuples that a table allows, or else those that it does not forbid. It must be one that
    /// the filter `takes`.
    pub fn of_table(table: &Table, is_allowed: bool, indexed: &[&Domain]) -> Self {
        let columns = indexed.iter().map(|&values| (values, ANY));
        let mut rows =
            ShortRows::empty(columns).expect("the planner has seen that the columns fit");
        let width = rows.width();
        checkpoint(table.len());
        rows.words = vec![0; table.len() * width];
        for (at, (column, values)) in rows.columns.iter().zip(indexed).enumerate() {
            for (row, words) in rows.words.chunks_exact_mut(width).enumerate() {
                words[column.word()] |= column.cell(values, table.span(row, at));
            }
        }
        if !is_allowed {
            rows.complement();
        }
        rows
    }

    /// Makes a row for each way to fill all but the first column. Rows are one word.
    fn complement(&mut self) {
        let mut suffixes = vec![0];
        for column in &self.columns[1..] {
            let longer = |suffix| bits::ones(column.field().mask).map(move |bit| suffix | 1 << bit);
            suffixes = suffixes.into_iter().flat_map(longer).collect();
        }
        checkpoint(suffixes.len() * self.words.len());
        let first = self.columns[0].field().mask;
        let allowed = |suffix: u64| {
            let forbidden = |row: &u64| if row & suffix == suffix { *row } else { 0 };
            let starts = self.words.iter().fold(first, |starts, row| starts & !forbidden(row));
            (starts != 0).then_some(suffix | starts)
        };
        self.words = suffixes.into_iter().filter_map(allowed).collect();
    }

    /// A row for each path, unless they take over `most_words` or over one word each. The variables
    /// must have lost the values that are on no arc before they are filtered.
    pub fn of_graph(graph: &Graph, indexed: &[&Domain], most_words: usize) -> Option<Self> {
        (graph.arity() <= MAX_ARITY && graph.node_count() <= most_words * MAX_ARITY)
            .then_some(())?;
        let hull = |level: &Level| {
            let ends = level.edges().iter().map(|edge| (edge.low, edge.high));
            ends.fold((i64::MAX, i64::MIN), |all, it| (all.0.min(it.0), all.1.max(it.1)))
        };
        let columns = indexed.iter().copied().zip(graph.levels().iter().map(hull));
        let mut rows = ShortRows::empty(columns).filter(|rows| rows.width() == 1)?;
        // The paths so far, each with the node that it has reached.
        let mut paths = vec![(0, 0)];
        for ((level, column), values) in graph.levels().iter().zip(&rows.columns).zip(indexed) {
            // For each child, one past the position of the last path to it.
            let (mut longer, mut last_to) = (Vec::new(), vec![0; level.edges().len()]);
            for &(row, node) in &paths {
                checkpoint(level.node(node).len());
                let start = longer.len();
                for edge in level.node(node) {
                    let last = &mut last_to[edge.child as usize];
                    if *last <= start {
                        longer.push((row, edge.child));
                        *last = longer.len();
                    }
                    longer[*last - 1].0 |= column.cell(values, (edge.low, edge.high));
                }
                (longer.len() * rows.bits <= 64 * most_words).then_some(())?;
            }
            paths = longer;
        }
        rows.words = paths.into_iter().map(|path| path.0).collect();
        Some(rows)
    }

    fn width(&self) -> usize {
        self.bits.div_ceil(64)
    }

    pub fn count(&self) -> usize {
        self.words.len() / self.width()
    }

    /// The words that the filter keeps them in.
    pub fn word_count(&self) -> usize {
        (self.count() * self.bits).div_ceil(64)
    }

    /// For each index of the first of two variables, the indices of the second that go with it.
    pub(in crate::filter) fn supports(&self, first_count: usize) -> Vec<u64> {
        let mut supports = vec![0; first_count];
        let fields = [0, 1].map(|at| (self.columns[at].field(), self.columns[at].first));
        for row in self.words.chunks_exact(self.width()) {
            let [firsts, seconds] = fields.map(|(field, first)| field.extract(row) << first);
            bits::ones(firsts).for_each(|index| supports[index] |= seconds);
        }
        supports
    }
}
