//! The diagrams that the search may count paths in, to guess at good values.

use std::sync::{Arc, OnceLock};

use super::plan::Plan;
use crate::diagram::{FlatLevel, Graph};
use crate::model::Var;

/// The most arcs, over all constraints.
const MAX_ARCS: u128 = 2_000_000;

/// One constraint's diagram.
pub(crate) struct Factor {
    pub scope: Vec<Var>,
    pub graph: Arc<Graph>,
    /// Made at most once for all the constraints and threads that use the graph.
    pub flat: Arc<OnceLock<Arc<Vec<FlatLevel>>>>,
}

/// Every constraint, if all of them are diagrams and they are small enough. Otherwise none.
pub(super) fn of(plan: &Plan) -> Vec<Factor> {
    let arcs = plan
        .relations
        .iter()
        .map(|each| each.graph.arc_count().saturating_mul(each.uses.len() as u128));
    if !plan.sums.is_empty()
        || !plan.recipes.is_empty()
        || arcs.fold(0, u128::saturating_add) > MAX_ARCS
    {
        return Vec::new();
    }
    let factors = plan.relations.iter().flat_map(|shared| {
        let flat = Arc::default();
        shared.uses.iter().map(move |each| Factor {
            scope: each.scope.clone(),
            graph: Arc::clone(&shared.graph),
            flat: Arc::clone(&flat),
        })
    });
    factors.collect()
}
