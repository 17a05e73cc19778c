//! Which filter a relation gets, from the measured shape of its diagram.

use crate::engine::Priority;
use crate::error::{Error, Result};
use crate::filter::{Algorithm, Labelled, Moves};
use crate::limits::{MAX_FILTER_BYTES, MAX_FILTER_CELLS};
use crate::options::{Filter, Options, Variant};

/// A diagram with at most this many paths for each arc is hardly smaller than its table.
const TABLE_PATHS_PER_ARC: u64 = 2;

/// In a longer scope, a change leaves most levels of a diagram alone, but no row of a table.
const SHORT_SCOPE: usize = 40;

/// A table beats bit layers up to this many words of rows for each move of a sweep.
const TABLE_WORDS_PER_MOVE: u64 = 100;

/// Summaries beat bit layers from this many moves for each level and word of labels.
const SUMMARY_MOVES_PER_LEVEL: usize = 24;

/// The bytes that a table filter may take for each arc of the diagram.
const TABLE_BYTES_PER_ARC: u64 = 64;

/// Bytes that a model's table filters may take beyond their share, all together.
pub(super) struct Spare(u64);

impl Default for Spare {
    fn default() -> Self {
        Spare(8 << 20)
    }
}

/// A relation with more arcs than this waits for the others.
const COSTLY_ARCS: usize = 3_000;

#[derive(Debug)]
pub(super) struct Choice {
    pub algorithm: Algorithm,
    pub priority: Priority,
    pub reason: String,
}

/// `listed` says whether the user gave the tuples one by one.
pub(super) fn choose(
    graph: &Labelled,
    listed: bool,
    options: &Options,
    spare: &mut Spare,
) -> Result<Choice> {
    let (algorithm, reason) = match options.filter {
        Filter::Auto => {
            let share = graph.branch_count() as u64 * TABLE_BYTES_PER_ARC;
            let bytes = graph.compact_table_bytes().unwrap_or(u64::MAX);
            let chosen = by_shape(graph, bytes <= (share + spare.0).min(MAX_FILTER_BYTES), options);
            if let Algorithm::CompactTable = chosen.0 {
                spare.0 -= bytes.saturating_sub(share);
            }
            chosen
        }
        _ => (as_asked(graph, listed, options)?, "asked for".into()),
    };
    let costly = graph.branch_count() > COSTLY_ARCS;
    Ok(Choice {
        algorithm,
        priority: if costly { Priority::Costly } else { Priority::Medium },
        reason,
    })
}

pub(super) fn name(algorithm: &Algorithm) -> &'static str {
    let filter = match algorithm {
        Algorithm::Mddf { .. } | Algorithm::MddfSummarised => Filter::Mddf,
        Algorithm::Mddc | Algorithm::MddcSummarised => Filter::Mddc,
        Algorithm::Str2 { .. } => Filter::Str2,
        Algorithm::CompactTable => Filter::Ct,
        Algorithm::Layers(_) => Filter::Layers,
    };
    filter.name()
}

fn mddf(graph: &Labelled) -> Algorithm {
    match graph.fits_summaries() {
        true => Algorithm::MddfSummarised,
        false => Algorithm::Mddf { merges: false, is_basic: false },
    }
}

fn as_asked(graph: &Labelled, listed: bool, options: &Options) -> Result<Algorithm> {
    let refuse = |cause: String| {
        Err(Error::limit(format!("filter {} cannot take this constraint: {cause}", options.filter)))
    };
    let Variant { is_basic, merges_nodes, .. } = options.variant;
    match options.filter {
        Filter::Mddf if is_basic => Ok(Algorithm::Mddf { merges: merges_nodes, is_basic }),
        Filter::Auto | Filter::Mddf => Ok(mddf(graph)),
        Filter::Mddc if graph.fits_summaries() && !is_basic => Ok(Algorithm::MddcSummarised),
        Filter::Mddc => Ok(Algorithm::Mddc),
        Filter::Str2 if listed => Ok(Algorithm::Str2 { split: true }),
        Filter::Str2 if graph.row_count(is_basic) > MAX_FILTER_CELLS / graph.arity() as u64 => {
            refuse(format!("as a table it passes the limit of {MAX_FILTER_CELLS} cells"))
        }
        Filter::Str2 => Ok(Algorithm::Str2 { split: is_basic }),
        Filter::Ct => match graph.compact_table_bytes() {
            Ok(..=MAX_FILTER_BYTES) => Ok(Algorithm::CompactTable),
            Ok(_) => refuse(format!("as a table it passes the limit of {MAX_FILTER_BYTES} bytes")),
            Err(cause) => refuse(cause),
        },
        Filter::Layers => {
            Moves::new(graph, options.instructions).map(Algorithm::Layers).or_else(refuse)
        }
    }
}

fn by_shape(graph: &Labelled, table_fits: bool, options: &Options) -> (Algorithm, String) {
    let (paths, arcs, words) =
        (graph.path_count(), graph.branch_count() as u64, graph.word_count());
    let shares_little = paths <= arcs * TABLE_PATHS_PER_ARC;
    if table_fits && shares_little && graph.arity() <= SHORT_SCOPE {
        return (Algorithm::CompactTable, format!("{paths} rows, for {arcs} arcs as a diagram"));
    }
    let moves = match Moves::new(graph, options.instructions) {
        Ok(moves) => moves,
        Err(_) if table_fits && paths <= arcs * TABLE_WORDS_PER_MOVE / words as u64 => {
            return (Algorithm::CompactTable, format!("{paths} rows, and many values"));
        }
        Err(_) if shares_little && paths <= MAX_FILTER_CELLS / graph.arity() as u64 => {
            let reason = format!("{paths} rows, and too many values for bitsets of rows");
            return (Algorithm::Str2 { split: false }, reason);
        }
        Err(_) => return (mddf(graph), format!("{arcs} arcs, and too many values for bit layers")),
    };
    // Building a row takes a step for each column, however few words it fills.
    let (count, row_words) = (moves.count(), words.max(graph.arity() / 8));
    if table_fits && paths <= count as u64 * TABLE_WORDS_PER_MOVE / row_words as u64 {
        (Algorithm::CompactTable, format!("{paths} rows, for {count} moves as bit layers"))
    } else if graph.fits_summaries() && count > SUMMARY_MOVES_PER_LEVEL * graph.arity() * words {
        (mddf(graph), format!("short summaries, and {count} moves as bit layers"))
    } else {
        (Algorithm::Layers(moves), format!("{arcs} arcs in {count} moves"))
    }
}
