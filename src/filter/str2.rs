//! STR2 (Ullmann 2007, Lecoutre 2011): algorithms 2 and 3 of the paper.
//!
//! The valid rows are a prefix of a permutation. An invalid row is swapped past the end of the
//! prefix, so backtracking restores one length. Validity is checked on the changed columns only,
//! and supports are sought only for the columns that still miss one.

use std::sync::Arc;

use crate::engine::{Failure, Memory, Outcome, Slot, Status};
use crate::filter::common::labelled::Labelled;
use crate::filter::common::layout::{Field, LabelSet, Layout};
use crate::filter::common::prototype::Prototype;
use crate::filter::common::scope::Scope;
use crate::filter::common::sieve::{Revision, Sieve, Sifting};

pub(super) fn prototype(graph: &Labelled, split: bool) -> Prototype {
    let rows = rows(graph, split);
    Prototype::new(graph, move |scope: Scope, memory: &mut Memory| {
        Sifting::boxed(Str2::new(&rows, scope.arity(), memory), scope, memory)
    })
}

/// The rows of a relation, one after another. A cell may hold several labels.
pub(super) fn rows(graph: &Labelled, split: bool) -> Arc<Vec<LabelSet>> {
    let mut cells = Vec::new();
    graph.for_each_path(split, &mut |path| cells.extend_from_slice(path));
    cells.shrink_to_fit();
    Arc::new(cells)
}

#[derive(Clone)]
pub(super) struct Str2 {
    cells: Arc<Vec<LabelSet>>,
    /// Where each row starts in `cells`, the valid ones first.
    order: Vec<u32>,
    valid: Slot,
    seek: Vec<(usize, Field)>,
}

impl Str2 {
    pub fn new(cells: &Arc<Vec<LabelSet>>, arity: usize, memory: &mut Memory) -> Self {
        let order: Vec<u32> = (0..cells.len() as u32).step_by(arity).collect();
        let valid = memory.allocate([order.len() as u64]);
        Str2 { cells: Arc::clone(cells), order, valid, seek: Vec::with_capacity(arity) }
    }

    /// Moves the rows whose cell passes the test to the front, and returns their number. Every
    /// row is swapped, because a branch on the test would mostly be mispredicted.
    #[inline(always)]
    fn partition(order: &mut [u32], cells: &[LabelSet], test: impl Fn(LabelSet) -> bool) -> usize {
        let mut kept = 0;
        for position in 0..order.len() {
            let passes = test(cells[order[position] as usize]);
            order.swap(kept, position);
            kept += usize::from(passes);
        }
        kept
    }

    fn seek_supports(&mut self, valid: usize, layout: &Layout, missing: &mut [u64]) {
        self.seek.clear();
        self.seek.extend(layout.fields.iter().copied().enumerate());
        for &start in &self.order[..valid] {
            let row = &self.cells[start as usize..][..layout.arity()];
            for position in (0..self.seek.len()).rev() {
                let (column, field) = &mut self.seek[position];
                layout.strike(field, row[*column], missing);
                field.skip_empty_words(missing);
                if field.is_empty_in(missing) {
                    self.seek.swap_remove(position);
                }
            }
            if self.seek.is_empty() {
                return;
            }
        }
    }
}

impl Sieve for Str2 {
    fn sift(&mut self, layout: &Layout, revision: &mut Revision, memory: &mut Memory) -> Outcome {
        let mut valid = memory.get(self.valid) as usize;
        for &column in &revision.changed {
            let (order, cells) = (&mut self.order[..valid], &self.cells[column..]);
            let field = &layout.fields[column];
            valid = if field.narrow {
                let live = field.extract(&revision.live) as LabelSet;
                Str2::partition(order, cells, |cell| cell & live != 0)
            } else {
                Str2::partition(order, cells, |cell| layout.meets(field, cell, &revision.live))
            };
        }
        if valid == 0 {
            return Err(Failure);
        }
        memory.update(self.valid, valid as u64);
        self.seek_supports(valid, layout, &mut revision.missing);
        Ok(if valid == 1 { Status::Entailed } else { Status::Stable })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::filter::tests::{paper_graph, revision_without};

    #[test]
    fn example_4_sets_two_rows_aside_and_a_backtrack_brings_them_back() {
        let graph = paper_graph();
        let mut store = crate::engine::Store::default();
        let mut str2 = Str2::new(&rows(&graph, true), 3, &mut store.memory);
        let y_of = |str2: &Str2, row: usize| str2.cells[str2.order[row] as usize + 1].ilog2();

        store.save();
        let mut revision = revision_without(&graph, 1, 0b110);
        str2.sift(&graph.layout, &mut revision, &mut store.memory).unwrap();
        assert_eq!(store.memory.get(str2.valid), 4);
        assert!((0..4).all(|row| y_of(&str2, row) == 0));
        assert!((4..6).all(|row| y_of(&str2, row) != 0));

        store.restore();
        assert_eq!(store.memory.get(str2.valid), 6);
    }
}
