//! The translation between one constraint's variables and its relation's labels.
//!
//! A relation is compiled once for all the constraints that use it, whatever their domains. Only
//! this thin layer belongs to the single constraint.

use std::sync::Arc;

use super::alphabet::{Alphabet, MASK_LABELS};
use super::layout::{Field, Layout};
use crate::engine::bits::{self, low_ones};
use crate::engine::{Failure, Modified, Store};
use crate::model::Var;

/// How a variable's values find their labels, from the fastest way to the most general.
#[derive(Clone, Debug)]
enum Mapping {
    /// One word, in which the labels are the indices from this one on.
    Shifted(u8),
    /// One word, and for each of at most 64 labels the indices that it stands for.
    Masks(Box<[u64]>),
    /// Several words, in which the labels are the indices.
    Same,
    /// Several words, and for each of a few labels as many words of the indices that it stands for.
    Classes(Box<[u64]>),
    /// For each index, its label.
    ByIndex(Box<[u32]>),
    /// Through the ranges of the alphabet.
    ByPiece,
}

#[derive(Clone, Debug)]
struct Column {
    var: Var,
    field: Field,
    mapping: Mapping,
}

/// Every value of each variable has a label: the compiler has removed those that do not.
#[derive(Clone, Debug)]
pub(in crate::filter) struct Scope {
    columns: Arc<[Column]>,
    pub layout: Arc<Layout>,
}

impl Scope {
    pub fn new(layout: &Arc<Layout>, variables: &[Var], store: &Store) -> Self {
        let columns = variables.iter().zip(&layout.fields).zip(&layout.alphabets);
        let columns = columns.map(|((&var, &field), alphabet)| Column {
            var,
            field,
            mapping: Mapping::between(var, alphabet, store),
        });
        Scope { columns: columns.collect(), layout: Arc::clone(layout) }
    }

    #[inline(always)]
    pub fn arity(&self) -> usize {
        self.columns.len()
    }

    /// The labels that still have a value, in a column that has at most 64.
    #[inline(always)]
    pub fn labels(&self, column: usize, store: &Store) -> u64 {
        let Column { var, mapping, .. } = &self.columns[column];
        match mapping {
            Mapping::Shifted(first) => store.word(*var) >> first,
            Mapping::Masks(masks) => {
                let word = store.word(*var);
                masks.iter().rev().fold(0, |labels, mask| labels << 1 | u64::from(word & mask != 0))
            }
            _ => {
                let mut labels = [0];
                self.add_labels_slowly(column, store, &mut labels);
                labels[0]
            }
        }
    }

    /// Writes the labels that still have a value into one column's field of `packed`.
    #[inline(always)]
    pub fn read(&self, column: usize, store: &Store, packed: &mut [u64]) {
        let field = &self.columns[column].field;
        if field.count <= 64 {
            let word = &mut packed[field.word as usize];
            *word = *word & !field.mask | self.labels(column, store) << field.shift;
        } else {
            let words = &mut packed[field.word as usize..][..field.count.div_ceil(64) as usize];
            words.fill(0);
            self.add_labels_slowly(column, store, words);
        }
    }

    /// Brings the modified columns of `packed` up to date.
    #[inline(always)]
    pub fn refresh(&self, modified: Modified, store: &Store, packed: &mut [u64]) {
        modified.for_each(
            self.arity(),
            #[inline(always)]
            |column| self.read(column, store, packed),
        );
    }

    fn add_labels_slowly(&self, column: usize, store: &Store, labels: &mut [u64]) {
        let Column { var, mapping, .. } = &self.columns[column];
        match mapping {
            Mapping::Same => labels.copy_from_slice(&store.words(*var)[..labels.len()]),
            Mapping::Classes(masks) => {
                let words = store.words(*var);
                labels[0] = masks.rchunks_exact(words.len()).fold(0, |labels, class| {
                    let common = class.iter().zip(words).fold(0, |all, (a, b)| all | a & b);
                    labels << 1 | u64::from(common != 0)
                });
            }
            Mapping::ByIndex(label_of) => bits::all_ones(store.words(*var))
                .for_each(|index| bits::set(labels, label_of[index] as usize)),
            _ => {
                let alphabet = &self.layout.alphabets[column];
                let pieces = alphabet.pieces_within(store.min(*var), store.max(*var));
                for piece in &alphabet.pieces[pieces] {
                    if store.meets(*var, piece.low, piece.high) {
                        bits::set(labels, piece.label as usize);
                    }
                }
            }
        }
    }

    /// Removes the values of some labels, in a column that has at most 64.
    #[inline(always)]
    pub fn remove_labels(
        &self,
        column: usize,
        lost: u64,
        store: &mut Store,
    ) -> Result<(), Failure> {
        let Column { var, mapping, .. } = &self.columns[column];
        let indices = match mapping {
            Mapping::Shifted(first) => lost << first,
            Mapping::Masks(masks) => bits::ones(lost).fold(0, |all, label| all | masks[label]),
            _ => return self.remove_slowly(column, &[lost], store),
        };
        store.keep_word(*var, !indices)
    }

    /// Removes the values of the labels in the packed set `lost`, and empties that set.
    #[inline(always)]
    pub fn remove(&self, lost: &mut [u64], store: &mut Store) -> Result<(), Failure> {
        for word in 0..lost.len() {
            while lost[word] != 0 {
                let position = word * 64 + lost[word].trailing_zeros() as usize;
                let column = usize::from(self.layout.columns[position]);
                let field = &self.columns[column].field;
                if field.count <= 64 {
                    self.remove_labels(column, (lost[word] & field.mask) >> field.shift, store)?;
                    lost[word] &= !field.mask;
                } else {
                    let length = field.count.div_ceil(64) as usize;
                    let labels = &mut lost[field.word as usize..][..length];
                    self.remove_slowly(column, labels, store)?;
                    labels.fill(0);
                }
            }
        }
        Ok(())
    }

    fn remove_slowly(&self, column: usize, lost: &[u64], store: &mut Store) -> Result<(), Failure> {
        let Column { var, mapping, field } = &self.columns[column];
        match mapping {
            Mapping::Same => store.remove_masks(*var, lost.iter().copied().enumerate()),
            Mapping::Classes(masks) => {
                let count = store.words(*var).len();
                let indices = |word: usize| {
                    bits::ones(lost[0]).fold(0, |all, label| all | masks[label * count + word])
                };
                store.remove_masks(*var, (0..count).map(|word| (word, indices(word))))
            }
            Mapping::ByIndex(label_of) => (0..store.words(*var).len()).try_for_each(|word| {
                let is_lost = |bit: usize| bits::get(lost, label_of[word * 64 + bit] as usize);
                let present = bits::ones(store.words(*var)[word]);
                let mask = present.fold(0, |mask, bit| mask | u64::from(is_lost(bit)) << bit);
                store.remove_masks(*var, [(word, mask)])
            }),
            _ => {
                let pieces = &self.layout.alphabets[column].pieces;
                let mut remove =
                    |at: usize| store.remove_span(*var, pieces[at].low, pieces[at].high);
                if field.narrow {
                    let is_lost = |&at: &usize| bits::get(lost, pieces[at].label as usize);
                    (0..pieces.len()).filter(is_lost).try_for_each(remove)
                } else {
                    bits::all_ones(lost).try_for_each(&mut remove)
                }
            }
        }
    }
}

impl Mapping {
    fn between(var: Var, alphabet: &Alphabet, store: &Store) -> Mapping {
        let index_count = store.index_count(var);
        if index_count == 0 || index_count > 64 + 4 * alphabet.pieces.len() {
            return Mapping::ByPiece;
        }
        let indices = alphabet.pieces.iter().map(|piece| store.indices(var, piece.low, piece.high));
        let labelled = alphabet.pieces.iter().map(|piece| piece.label as usize).zip(indices);
        let first = labelled.clone().next().map_or(0, |(_, indices)| indices.start);
        let in_step = labelled.clone().all(|(label, at)| at == (first + label..first + label + 1));
        if in_step && index_count <= 64 {
            Mapping::Shifted(first as u8)
        } else if in_step && first == 0 {
            Mapping::Same
        } else if index_count <= 64 && alphabet.count <= index_count {
            let mut masks = vec![0; alphabet.count];
            labelled.for_each(|(label, at)| masks[label] |= low_ones(at.end) & !low_ones(at.start));
            Mapping::Masks(masks.into())
        } else if index_count > 64 && alphabet.count <= MASK_LABELS {
            let count = index_count.div_ceil(64);
            let mut masks = vec![0; alphabet.count * count];
            for (label, at) in labelled.filter(|(_, at)| !at.is_empty()) {
                bits::set_span(&mut masks[label * count..], at.start, at.end - 1);
            }
            Mapping::Classes(masks.into())
        } else {
            let mut label_of = vec![0; index_count];
            labelled.for_each(|(label, at)| label_of[at].fill(label as u32));
            Mapping::ByIndex(label_of.into())
        }
    }
}
