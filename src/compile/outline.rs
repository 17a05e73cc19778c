//! The plan as counting sees it: each constraint's scope, and what is known of its meaning.

use std::sync::Arc;

use super::plan::{Plan, distinct};
use crate::diagram::Graph;
use crate::domain::Domain;
use crate::model::Var;

pub(crate) struct Outline {
    /// The model's variables, then helpers.
    pub domains: Vec<Arc<Domain>>,
    pub rules: Vec<Rule>,
    /// Whether a variable can take several values in what counts as one solution.
    pub is_loose: Vec<bool>,
    pub is_refuted: bool,
}

pub(crate) struct Rule {
    /// Distinct variables.
    pub scope: Vec<Var>,
    pub meaning: Meaning,
}

pub(crate) enum Meaning {
    Graph(Arc<Graph>),
    /// A weight for each variable, and the least and the greatest sum.
    Sum(Vec<i64>, (i128, i128)),
    /// Only its propagator knows. The first `alike` variables can swap their values.
    Opaque {
        alike: usize,
    },
}

impl Outline {
    /// How far apart the least and the greatest total of a sum can be. Any other rule has none.
    pub fn range_of(&self, rule: &Rule) -> u128 {
        let Meaning::Sum(weights, _) = &rule.meaning else { return 0 };
        let reach = |(weight, var): (&i64, &Var)| {
            let (low, high) = self.domains[var.index()].bounds().unwrap_or_default();
            u128::from(weight.unsigned_abs()) * u128::from(low.abs_diff(high))
        };
        weights.iter().zip(&rule.scope).map(reach).fold(0, u128::saturating_add)
    }

    pub(super) fn of(plan: &Plan) -> Self {
        let mut graphs: Vec<_> = (plan.relations.iter())
            .flat_map(|shared| shared.uses.iter().map(move |each| (each, &shared.graph)))
            .collect();
        graphs.sort_by_key(|(each, _)| each.origin);
        let graphs = graphs.into_iter().map(|(each, graph)| Rule {
            scope: each.scope.clone(),
            meaning: Meaning::Graph(Arc::clone(graph)),
        });
        let sums = plan.sums.iter().map(|(sum, _)| Rule {
            scope: sum.scope(),
            meaning: Meaning::Sum(sum.terms.iter().map(|term| term.0).collect(), sum.band()),
        });
        let recipes = plan.recipes.iter().map(|recipe| {
            let watched: Vec<Var> = recipe.watches.iter().map(|watch| watch.0).collect();
            let scope = distinct(&watched).0;
            let alike = if scope.len() == watched.len() { recipe.alike } else { 0 };
            Rule { scope, meaning: Meaning::Opaque { alike } }
        });
        let mut is_loose = vec![false; plan.domains.len()];
        plan.loose.iter().for_each(|var| is_loose[var.index()] = true);
        Outline {
            domains: plan.domains.clone(),
            rules: graphs.chain(sums).chain(recipes).collect(),
            is_loose,
            is_refuted: plan.refuted,
        }
    }
}
