//! From a table to a graph, through the trie of its rows.

use super::graph::{Graph, Level};
use super::table::Table;
use crate::domain::Domain;
use crate::interruption::checkpoint;

/// Once sorted, the rows of a table of over this many cells each miss the cache. A loop that reads
/// so many of them ahead waits for them all at once.
const CACHED_CELLS: usize = 1 << 18;
const FETCHED_ROWS: u32 = 128;

/// The rows of a table, cut down to the domains. Stars and ranges stay single arcs, so the graph
/// is no larger than the table, and is nondeterministic where they overlap. An arc may cover
/// holes of a domain: cutting them out would multiply a star by the number of holes.
pub(crate) fn from_table(table: &Table, domains: &[&Domain]) -> Graph {
    let mut rows: Vec<u32> = (0..table.len() as u32).collect();
    // The rows that share a prefix are together: one node of the current level.
    let mut groups = vec![(0, rows.len() as u32)];
    let mut levels = Vec::with_capacity(table.arity());
    let mut keyed = Vec::new();
    for (column, domain) in domains.iter().enumerate() {
        let span = |row: u32| table.span(row as usize, column);
        let mut level = Level::new();
        let mut next = Vec::with_capacity(groups.len());
        let mut fetched = if table.len() * table.arity() > CACHED_CELLS { 0 } else { u32::MAX };
        for &(start, end) in &groups {
            if end > fetched && end - start < FETCHED_ROWS {
                fetched = (start + FETCHED_ROWS).min(rows.len() as u32);
                let ahead = rows[start as usize..fetched as usize].iter();
                std::hint::black_box(ahead.fold(0, |any, &row| any | span(row).0));
            }
            let group = &mut rows[start as usize..end as usize];
            checkpoint(group.len());
            if !group.is_sorted_by_key(|&row| span(row)) {
                keyed.clear();
                keyed.extend(group.iter().map(|&row| (span(row), row)));
                keyed.sort_unstable();
                group.iter_mut().zip(&keyed).for_each(|(row, sorted)| *row = sorted.1);
            }
            let mut first = start;
            for run in group.chunk_by(|&a, &b| span(a) == span(b)) {
                let last = first + run.len() as u32;
                let (low, high) = span(run[0]);
                if let Some((low, high)) = domain.hull_within(low, high) {
                    level.push(low, high, next.len() as u32);
                    next.push((first, last));
                }
                first = last;
            }
            level.end_node();
        }
        levels.push(level);
        groups = next;
    }
    Graph::reduce(levels, groups.iter().map(|(start, end)| start < end))
}
