//! Which variables get a bit for each value, and which keep their domain as ranges.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::Plan;
use super::quantities::read_by_value;
use crate::domain::{Domain, span_size};
use crate::engine::Store;
use crate::model::Var;

/// A declared domain this small keeps an index for each value, even those already removed.
/// Variables declared alike then have the same indices, which filters read fastest.
const MAX_KEPT_WHOLE: u128 = 256;

/// A domain that a relation reads is a bitset if it is this small, or if the relation has an arc
/// for every so many of its values.
const ALWAYS_INDEXED: u128 = 1024;
const VALUES_PER_ARC: u128 = 8;

/// The bounds of a domain of several words whose holes are so few that they get indices too. A value
/// and its index then differ by a constant, and need no table.
fn nearly_filled_hull(domain: &Domain) -> Option<(i64, i64)> {
    let size = Some(domain.size()).filter(|&size| size > 64 && domain.spans().len() > 1)?;
    domain.bounds().filter(|&(low, high)| span_size(low, high) <= size + size / 8)
}

/// For each variable, the values that get an index.
pub(super) struct Indexing(Vec<Option<Arc<Domain>>>);

impl Indexing {
    pub fn of(plan: &Plan) -> Self {
        let mut most_arcs = vec![0; plan.domains.len()];
        for shared in &plan.relations {
            for scope in shared.uses.iter().map(|each| &each.scope) {
                for (var, level) in scope.iter().zip(shared.graph.levels()) {
                    most_arcs[var.index()] = level.edges().len().max(most_arcs[var.index()]);
                }
            }
        }
        let is_read = plan.learns.then(|| read_by_value(plan));
        let mut hulls = FxHashMap::default();
        let mut filled = |domain: &Arc<Domain>| match nearly_filled_hull(domain) {
            Some(hull) => Arc::clone(
                hulls.entry(hull).or_insert_with(|| Arc::new(Domain::from_spans([hull]))),
            ),
            None => Arc::clone(domain),
        };
        let indexed = |(var, arcs): (usize, usize)| {
            let (declared, domain) = (&plan.declared[var], &plan.domains[var]);
            // The bounds of a quantity move faster without its words.
            let is_quantity = is_read.as_ref().is_some_and(|it| !it[var]) && domain.size() > 64;
            if arcs == 0 && (is_quantity || domain.size() > plan.thresholds.indexed_values) {
                return None;
            }
            if declared.size() <= MAX_KEPT_WHOLE && (declared.size() <= 64 || domain.size() > 64) {
                return Some(filled(declared));
            }
            let most = ALWAYS_INDEXED.max(VALUES_PER_ARC * arcs as u128);
            (domain.size() <= most).then(|| filled(domain))
        };
        Indexing(most_arcs.into_iter().enumerate().map(indexed).collect())
    }

    pub fn values(&self, var: Var) -> Option<&Domain> {
        self.0[var.index()].as_deref()
    }

    pub fn has_ranges(&self) -> bool {
        self.0.contains(&None)
    }

    /// A store of these forms. Its domains may still hold values that the plan has removed.
    pub fn store(&self, plan: &Plan) -> Store {
        Store::new(self.0.iter().zip(&plan.domains).map(|(indexed, domain)| {
            (Arc::clone(indexed.as_ref().unwrap_or(domain)), indexed.is_some())
        }))
    }
}
