//! Bit-wise arc consistency for binary relations (Lecoutre and Vion 2008).
//!
//! Each value has the bitset of its supports in the other variable, so a word operation tests 64
//! pairs. When the changed variable has few values left, their supports are united instead. A
//! relation such as `y = x + c` only shifts the bits of a domain.

use std::ops::Range;
use std::sync::Arc;

use super::ShortRows;
use crate::diagram::Graph;
use crate::engine::bits;
use crate::engine::{
    Failure, Modified, NetworkBuilder, Outcome, Propagator, Reason, Side, Status, Store,
};
use crate::interruption::checkpoint;
use crate::model::Var;

/// For each index of one variable, the indices of the other that go with it.
#[derive(Debug)]
struct Supports {
    rows: Vec<u64>,
    /// Words in a row.
    stride: usize,
    /// The most indices that any row lacks. With more than that left, the other variable
    /// supports everything.
    most_conflicts: u64,
    /// For each row of several words, the words outside which it is zero.
    extents: Vec<Range<u32>>,
    /// What is added to an index to get its only support, if that is the same for all.
    shift: Option<isize>,
}

impl Supports {
    fn new(rows: Vec<u64>, other_count: usize) -> Self {
        checkpoint(rows.len());
        let stride = other_count.div_ceil(64);
        let supports = |row: &[u64]| row.iter().map(|word| u64::from(word.count_ones())).sum();
        let fewest: Option<u64> = rows.chunks(stride).map(supports).min();
        let most_conflicts = other_count as u64 - fewest.unwrap_or(0);
        let extent = |row: &[u64]| {
            let start = row.iter().position(|&word| word != 0).unwrap_or(0);
            start as u32..row.iter().rposition(|&word| word != 0).map_or(0, |last| last as u32 + 1)
        };
        let extents = if stride > 1 { rows.chunks(stride).map(extent).collect() } else { vec![] };
        let shift = common_shift(&rows, other_count);
        Supports { rows, stride, most_conflicts, extents, shift }
    }

    #[inline(always)]
    fn is_supported(&self, index: usize, others: &[u64]) -> bool {
        let Some(extent) = self.extents.get(index) else {
            return self.rows[index] & others[0] != 0;
        };
        let words = extent.start as usize..extent.end as usize;
        self.row(index)[words.clone()].iter().zip(&others[words]).any(|(row, has)| row & has != 0)
    }

    #[inline(always)]
    fn row(&self, index: usize) -> &[u64] {
        &self.rows[index * self.stride..][..self.stride]
    }
}

/// The distance of the diagonal from the main one, if the matrix is one whole diagonal.
fn common_shift(rows: &[u64], other_count: usize) -> Option<isize> {
    let mut rows = (0..).zip(rows.chunks(other_count.div_ceil(64)));
    let shift = rows.clone().find_map(|(at, row)| Some(bits::next_one(row, 0)? as isize - at))?;
    let support = |at: isize| usize::try_from(at + shift).ok().filter(|&other| other < other_count);
    rows.all(|(at, row)| bits::all_ones(row).eq(support(at))).then_some(shift)
}

/// A binary relation over two sets of indexed values, seen from each side.
#[derive(Debug)]
pub(crate) struct Matrix([Supports; 2]);

impl Matrix {
    pub fn new(graph: &Graph, [x, y]: [Var; 2], store: &Store) -> Self {
        let (x_count, y_stride) = (store.index_count(x), store.index_count(y).div_ceil(64));
        let mut forward = vec![0; x_count * y_stride];
        for first in graph.levels()[0].edges() {
            for index in store.indices(x, first.low, first.high) {
                let row = &mut forward[index * y_stride..][..y_stride];
                for second in graph.levels()[1].node(first.child) {
                    let others = store.indices(y, second.low, second.high);
                    if !others.is_empty() {
                        bits::set_span(row, others.start, others.end - 1);
                    }
                }
            }
        }
        Matrix::of_supports(forward, [x, y], store)
    }

    pub fn of_rows(rows: &ShortRows, [x, y]: [Var; 2], store: &Store) -> Self {
        Matrix::of_supports(rows.supports(store.index_count(x)), [x, y], store)
    }

    /// `forward` has the supports of each index of `x`.
    fn of_supports(forward: Vec<u64>, [x, y]: [Var; 2], store: &Store) -> Self {
        let (x_count, y_count) = (store.index_count(x), store.index_count(y));
        let (x_stride, y_stride) = (x_count.div_ceil(64), y_count.div_ceil(64));
        let mut backward = vec![0; y_count * x_stride];
        for (index, row) in forward.chunks(y_stride).enumerate() {
            bits::all_ones(row)
                .for_each(|other| bits::set(&mut backward[other * x_stride..], index));
        }
        Matrix([Supports::new(forward, y_count), Supports::new(backward, x_count)])
    }

    /// Hands the matrix to the engine, if both domains fit one word.
    pub fn link(&self, network: &mut NetworkBuilder) -> Option<[Side; 2]> {
        let side = |supports: &Supports| Side {
            supports: network.add_supports(&supports.rows),
            most_conflicts: supports.most_conflicts as u8,
        };
        self.0.iter().all(|supports| supports.stride == 1).then(|| self.0.each_ref().map(side))
    }
}

#[derive(Clone)]
pub(crate) struct Binary {
    scope: [Var; 2],
    matrix: Arc<Matrix>,
}

impl Binary {
    pub fn new(scope: [Var; 2], matrix: Arc<Matrix>) -> Self {
        Binary { scope, matrix }
    }

    /// Removes the values of one side that the other no longer supports.
    #[inline(always)]
    fn filter(&self, side: usize, store: &mut Store) -> Result<(), Failure> {
        let (target, source) = (self.scope[side], self.scope[1 - side]);
        let (of_target, of_source) = (&self.matrix.0[side], &self.matrix.0[1 - side]);
        if store.size(source) > of_target.most_conflicts {
            return Ok(());
        }
        let unite = store.size(source) * of_source.stride as u64 <= store.size(target);
        if of_target.stride == 1 && of_source.stride == 1 {
            let (from, to) = (store.word(source), store.word(target));
            let supported = match unite {
                true => bits::ones(from).fold(0, |all, index| all | of_source.rows[index]),
                false => bits::ones(to).fold(0, |all, index| {
                    all | u64::from(of_target.rows[index] & from != 0) << index
                }),
            };
            return store.keep_word(target, supported);
        }
        for word in 0..of_source.stride {
            let (from, to) = (store.words(source), store.words(target)[word]);
            let lost = if let Some(shift) = of_target.shift {
                to & !bits::window(from, word as isize * 64 + shift)
            } else if unite && to != 0 {
                bits::all_ones(from).fold(to, |lost, index| lost & !of_source.row(index)[word])
            } else {
                bits::ones(to).fold(0, |lost, bit| {
                    lost | u64::from(!of_target.is_supported(word * 64 + bit, from)) << bit
                })
            };
            if lost != 0 {
                store.remove_masks(target, [(word, lost)])?;
            }
        }
        Ok(())
    }
}

impl Propagator for Binary {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        // A value that loses its supports was no support itself, so one pass each way is enough.
        if modified.contains(0) {
            self.filter(1, store)?;
        }
        if modified.contains(1) {
            self.filter(0, store)?;
        }
        let decided = self.scope.iter().any(|&var| store.is_fixed(var));
        Ok(if decided { Status::Entailed } else { Status::Stable })
    }

    /// The other variable has no support for any value of the suspect.
    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let side = usize::from(reason.suspect() == Some(self.scope[1]));
        let (target, source, supports) =
            (self.scope[side], self.scope[1 - side], &self.matrix.0[side]);
        let past = **reason;
        if past.is_one_word(target) && supports.stride == 1 {
            let (held, left) = (past.word(target, 0), past.word(source, 0));
            // A supposed value that was gone before may be out for the same reason.
            let tried = if past.is_supposed(target) { past.root_bits(target) } else { held };
            let unsupported =
                bits::ones(tried).map(|index| supports.rows[index]).filter(|row| row & left == 0);
            let cited = unsupported.fold(0, |all, row| all | row);
            let open = past.root_bits(source) & !cited;
            let others = bits::ones(past.root_bits(target))
                .filter(|&index| supports.rows[index] & open != 0);
            let others = others.fold(0, |mask, index| mask | 1 << index);
            (others & held == 0).then_some(())?;
            reason.cite_absent_indices(source, 0, cited);
            reason.cite_absent_indices(target, 0, others);
            return Some(());
        }
        let mut cited = vec![0; supports.stride];
        for word in 0..past.store().words(target).len() {
            for row in bits::ones(past.word(target, word)).map(|bit| supports.row(64 * word + bit))
            {
                cited.iter_mut().zip(row).for_each(|(all, row)| *all |= row);
                reason.steps += row.len();
            }
        }
        reason.cite_domain(target);
        cited.into_iter().enumerate().filter(|it| it.1 != 0).try_for_each(|(word, mask)| {
            (past.word(source, word) & mask == 0)
                .then(|| reason.cite_absent_indices(source, word, mask))
        })
    }
}
