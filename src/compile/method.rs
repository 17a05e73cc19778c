//! How one relation is filtered: as a bit matrix, as a short list of rows, or by a filter on its labels.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::choice::{Choice, Spare, choose};
use super::indexing::Indexing;
use super::plan::{Plan, SharedRelation, borrowed};
use super::relations::trimmed;
use crate::diagram::Graph;
use crate::domain::Domain;
use crate::error::Result;
use crate::filter::{Algorithm, Labelled, ShortRows};
use crate::model::Var;
use crate::options::{Filter, Options, Search};

/// A binary relation becomes a matrix of up to this many bits, and some more for each arc.
const MATRIX_BITS: u128 = 1 << 16;
const MATRIX_BITS_PER_ARC: u128 = 1024;

/// What each further scope adds to the room for the rows of a short table.
const SCANNED_WORDS_PER_USE: usize = 64;

/// The arcs that reordering a table may handle: some for each arc that it has, up to a cap that
/// takes a few hundredths of a second.
const REORDERING_PER_ARC: usize = 100;
const MAX_REORDERING: usize = 1_000_000;

pub(super) enum Method {
    Matrix,
    /// The rows for each way in which the scopes index their values, and which each scope takes.
    Scan(Vec<ShortRows>, Vec<usize>),
    Filter(Box<(Labelled, Choice)>),
    /// No tuple is left.
    Refuted,
}

impl Method {
    /// It may reorder the relation's levels, and the scopes of `shared` with them.
    pub fn of(
        shared: &mut SharedRelation,
        plan: &Plan,
        indexing: &Indexing,
        options: &Options,
        spare: &mut Spare,
    ) -> Result<Self> {
        let scopes = shared.uses.iter().map(|each| &each.scope[..]);
        let most_bits = MATRIX_BITS + MATRIX_BITS_PER_ARC * shared.graph.edge_count() as u128;
        let fits_matrix = |scope: &[Var]| {
            let &[x, y] = scope else { return false };
            let both = indexing.values(x).zip(indexing.values(y));
            both.is_some_and(|(x, y)| x.size() * y.size() <= most_bits)
        };
        if scopes.clone().all(fits_matrix) {
            return Ok(Method::Matrix);
        }
        // The paper's search must start from the same domains under every filter.
        if matches!(options.filter, Filter::Auto | Filter::Ct)
            && options.search != Search::Paper
            && let Some(scan) = scan(shared, indexing, plan.thresholds.scanned_words)
        {
            return Ok(scan);
        }
        let domains = plan.column_domains(shared.graph.arity(), scopes);
        let graph = trimmed(Arc::clone(&shared.graph), &borrowed(&domains))?;
        if graph.is_empty() {
            return Ok(Method::Refuted);
        }

        let mut label = |graph: &Graph, domains: &[Arc<Domain>], shared: &SharedRelation| {
            let typical = &shared.uses[shared.uses.len() / 2].scope;
            let columns =
                domains.iter().zip(typical).map(|(set, &var)| (&**set, indexing.values(var)));
            let labelled = Labelled::new(graph, &columns.collect::<Vec<_>>());
            choose(&labelled, shared.listed, options, spare)
                .map(|choice| Box::new((labelled, choice)))
        };
        let mut filter = label(&graph, &domains, shared)?;
        let is_table =
            matches!(filter.1.algorithm, Algorithm::CompactTable | Algorithm::Str2 { .. });
        let effort = MAX_REORDERING.min(REORDERING_PER_ARC * graph.edge_count());
        if shared.listed
            && !(is_table || options.variant.is_basic || options.variant.keeps_order)
            && let Some((smaller, columns)) = graph.reordered(effort)
        {
            for each in &mut shared.uses {
                each.scope = permuted(&each.scope, &columns);
            }
            filter = label(&smaller, &permuted(&domains, &columns), shared)?;
            let (before, after) = (graph.arc_count(), smaller.arc_count());
            filter.1.reason += &format!("; levels reordered, from {before} arcs to {after}");
        }
        Ok(Method::Filter(filter))
    }
}

/// Scopes whose variables index other values need rows of their own.
fn scan(shared: &SharedRelation, indexing: &Indexing, most_words: usize) -> Option<Method> {
    let (mut tables, mut known, mut chosen) = (Vec::new(), FxHashMap::default(), Vec::new());
    let mut words_left = most_words + SCANNED_WORDS_PER_USE * shared.uses.len();
    for on in &shared.uses {
        let indexed: Vec<_> =
            on.scope.iter().map(|&var| indexing.values(var)).collect::<Option<_>>()?;
        let key: Vec<_> = indexed.iter().map(|&values| std::ptr::from_ref(values)).collect();
        chosen.push(*known.entry(key).or_insert(tables.len()));
        if tables.len() < known.len() {
            let rows = ShortRows::of_graph(&shared.graph, &indexed, words_left.min(most_words))?;
            words_left -= rows.word_count();
            tables.push(rows);
        }
    }
    Some(Method::Scan(tables, chosen))
}

fn permuted<T: Clone>(items: &[T], order: &[usize]) -> Vec<T> {
    order.iter().map(|&position| items[position].clone()).collect()
}
