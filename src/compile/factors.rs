//! The diagrams that the search may count paths in, to guess at good values.

use std::sync::{Arc, OnceLock};

use super::plan::Plan;
use crate::diagram::{Budget, FlatLevel, Graph};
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

/// The most arcs for all the sums, which are made into diagrams whether or not they are ever used.
const SUM_ARCS: usize = 50_000;

/// The diagrams and the small sums, if they are most of the model and small enough. Otherwise none.
pub(super) fn of(plan: &Plan) -> Vec<Factor> {
    let arcs = plan
        .relations
        .iter()
        .map(|each| each.graph.arc_count().saturating_mul(each.uses.len() as u128));
    let related: usize =
        plan.relations.iter().map(|each| each.graph.arity() * each.uses.len()).sum();
    let summed = plan.sums.iter().map(|(sum, _)| sum.terms.len());
    let others: usize = summed.chain(plan.recipes.iter().map(|recipe| recipe.watches.len())).sum();
    if others > related
        || !plan.small_tables.is_empty()
        || arcs.fold(0, u128::saturating_add) > MAX_ARCS
    {
        return Vec::new();
    }
    let budget = SUM_ARCS / plan.sums.len().max(1);
    let sums = plan.sums.iter().filter_map(|(sum, _)| {
        let graph = sum.graph(plan, Budget::of(budget));
        let graph = graph.filter(|it| !it.is_empty() && it.arc_count() <= budget as u128)?.into();
        Some(Factor { scope: sum.scope(), graph, flat: Arc::default() })
    });
    let factors = plan.relations.iter().flat_map(|shared| {
        let flat = Arc::default();
        shared.uses.iter().map(move |each| Factor {
            scope: each.scope.clone(),
            graph: Arc::clone(&shared.graph),
            flat: Arc::clone(&flat),
        })
    });
    factors.chain(sums).collect()
}
