//! Arc consistency on tables and diagrams, with one entry for each algorithm.
//!
//! A relation is compiled once, to a `Prototype`. Each constraint on it then gets a propagator
//! that shares the prototype's data.

mod binary;
mod common;
mod compact_table;
mod cut;
mod layers;
mod mddc;
mod mddf;
mod short_table;
mod str2;
#[cfg(test)]
mod tests;

pub(crate) use binary::{Binary, Matrix};
pub(crate) use common::labelled::Labelled;
pub(crate) use common::vector::InstructionSet;
pub(crate) use cut::Cuts;
pub(crate) use layers::Moves;
pub(crate) use short_table::{ShortRows, ShortTable};

use common::prototype::Prototype;

/// The longest scope that a filter takes. It bounds their recursion.
pub(crate) const MAX_ARITY: usize = 1000;

/// A filter, with what it needs to know beyond the graph.
#[derive(Clone, Debug)]
pub(crate) enum Algorithm {
    Mddf {
        merges: bool,
        /// Whether it has nothing that the paper has not.
        is_basic: bool,
    },
    MddfSummarised,
    Mddc,
    MddcSummarised,
    /// With `split`, a row is one tuple of labels. Without, it is a whole path.
    Str2 {
        split: bool,
    },
    CompactTable,
    Layers(Moves),
}

impl Algorithm {
    pub fn compile(self, graph: &Labelled, set: InstructionSet) -> Prototype {
        match self {
            Algorithm::Mddf { merges, is_basic } => mddf::basic::prototype(graph, merges, is_basic),
            Algorithm::MddfSummarised => mddf::summarised::prototype(graph, set),
            Algorithm::Mddc => mddc::basic::prototype(graph),
            Algorithm::MddcSummarised => mddc::summarised::prototype(graph, set),
            Algorithm::Str2 { split } => str2::prototype(graph, split),
            Algorithm::CompactTable => compact_table::prototype(graph, set),
            Algorithm::Layers(moves) => layers::prototype(graph, moves, set),
        }
    }
}
