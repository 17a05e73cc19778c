//! From the objective to one variable that the search minimises.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::components::{self, Component};
use super::lower::{Lowering, Sum};
use super::plan::{Plan, borrowed};
use crate::diagram::{Budget, Graph};
use crate::engine::{Event, Priority, Store};
use crate::error::Result;
use crate::limits::MAX_VALUE;
use crate::model::{Objective, Var};
use crate::propagator::{BestPath, UNREACHABLE};

/// Best paths are sought in a diagram that has at least this many of the objective's variables.
const FEWEST_COVERED: usize = 3;

/// The arcs for best paths in all that any model may have. Each revision visits every one.
const ARCS: usize = 60_000;

/// The most arcs when the model is a single diagram, whose best path is then the answer. Each other
/// constraint means more revisions, so this is divided by the square of their number.
const ARCS_ALONE: usize = 30_000_000;

const ARCS_PER_WORK: usize = 6;

/// A sum over a variable with more values than this gets no more than `ARCS`.
const WIDE: u128 = 1024;

#[derive(Clone, Debug)]
pub(crate) struct Goal {
    /// The objective, negated if it is maximised.
    pub cost: Var,
    /// The weights of the variables that the cost is a sum of.
    pub terms: Vec<(i128, Var)>,
    /// The longest sum that equals the cost: its terms, each variable once, and its constant.
    pub definition: (Vec<(i128, Var)>, i128),
    /// Whether the least value of `cost` at the root is likely to be the optimum.
    pub has_tight_bound: bool,
    /// In a learning network, the independent components of the model, if it has several.
    pub components: Arc<[Component]>,
}

impl Goal {
    /// The cost if each of its terms were at its cheapest.
    pub fn trivial_bound(&self, store: &Store) -> i64 {
        let cheapest = |&(weight, var): &(i128, Var)| {
            weight * i128::from(if weight > 0 { store.min(var) } else { store.max(var) })
        };
        let sum =
            self.definition.0.iter().map(cheapest).fold(self.definition.1, i128::saturating_add);
        sum.clamp((-MAX_VALUE).into(), store.min(self.cost).into()) as i64
    }
}

type Weights = FxHashMap<Var, i128>;

pub(super) fn add(lowering: &mut Lowering, objective: &Objective) -> Result<Goal> {
    let mut sum = Sum::default();
    sum.add(if objective.is_maximised { -1 } else { 1 }, &lowering.linear(&objective.expression)?)?;
    let (expanded, definition) = expand(&sum, &lowering.plan)?;
    let terms = [&sum.terms[..], &expanded.terms[..]].concat();
    let weights: Weights = expanded.terms.iter().map(|&(weight, var)| (var, weight)).collect();
    if lowering.plan.learns {
        // A best path has no reason of its own, and would take the place of the sum's.
        let mut used: Vec<_> =
            (0..lowering.plan.sums.len()).map(|at| Some(at) == definition).collect();
        let flat = components::flattened(expanded, &mut used, &lowering.plan)?;
        let split = components::split(&flat, &used, &lowering.plan);
        let cost = lowering.variable_for(sum)?;
        let components = components::add(lowering, cost, flat.constant, split)?.into();
        let definition = (flat.terms, flat.constant);
        return Ok(Goal { cost, terms, definition, has_tight_bound: false, components });
    }
    let diagrams = covering_diagrams(&lowering.plan, &weights, definition);
    let (definition, components) = ((expanded.terms.clone(), expanded.constant), Arc::default());
    if diagrams.is_empty() {
        let cost = lowering.variable_for(sum)?;
        return Ok(Goal { cost, terms, definition, has_tight_bound: false, components });
    }

    // Each part of the objective goes to the diagrams that cover exactly that part.
    let mut parts: FxHashMap<Vec<Var>, Var> = FxHashMap::default();
    let mut taken: FxHashSet<Var> = FxHashSet::default();
    let mut cost = Sum::constant(expanded.constant);
    for (scope, graph) in diagrams {
        let mut covered: Vec<Var> =
            scope.iter().copied().filter(|var| weights.contains_key(var)).collect();
        covered.sort_unstable();
        if covered.iter().all(|var| !taken.contains(var)) {
            let terms = covered.iter().map(|&var| (weights[&var], var)).collect();
            let part = lowering.variable_for(Sum { terms, constant: 0 })?;
            taken.extend(&covered);
            cost.terms.push((1, part));
            parts.insert(covered.clone(), part);
        }
        if let Some(&part) = parts.get(&covered) {
            let weight = |var: &Var| weights.get(var).map_or(0, |&weight| weight as i64);
            let terms: Vec<_> = scope.iter().map(|var| (weight(var), *var)).collect();
            let watches = scope.iter().map(|&var| (var, Event::Domain)).chain([(part, Event::Max)]);
            let work = graph.edge_count() / ARCS_PER_WORK;
            let make = move |_: &mut _| BestPath::new(&graph, &terms, part);
            lowering.plan.propagate(Priority::Costly, watches.collect(), make);
            lowering.plan.recipes.last_mut().into_iter().for_each(|recipe| recipe.work += work);
        }
    }
    cost.terms.extend(expanded.terms.iter().filter(|term| !taken.contains(&term.1)));
    Ok(Goal {
        cost: lowering.variable_for(cost)?,
        terms,
        definition,
        has_tight_bound: true,
        components,
    })
}

/// The objective as a longer sum, if it is one variable that an equation defines. Also returns
/// the position of that equation among the plan's sums.
fn expand(objective: &Sum, plan: &Plan) -> Result<(Sum, Option<usize>)> {
    let mut expanded = objective.clone();
    let &[(factor, var)] = &objective.terms[..] else { return Ok((expanded, None)) };
    for (position, (sum, _)) in plan.sums.iter().enumerate() {
        let own = sum.terms.iter().find(|term| term.1 == var && term.0.abs() == 1);
        if let (Some(&(sign, _)), Some(total)) = (own, sum.low.filter(|_| sum.low == sum.high)) {
            let terms = sum.terms.iter().map(|&(weight, var)| (weight.into(), var)).collect();
            expanded.add(-factor * i128::from(sign), &Sum { terms, constant: -total })?;
            return Ok((expanded.simplified(plan)?, Some(position)));
        }
    }
    Ok((expanded, None))
}

/// Whether the cost of any path stays far from the mark of no path.
fn costs_fit(plan: &Plan, weights: &Weights) -> bool {
    let costliest = |(&var, weight): (&Var, &i128)| {
        let (least, greatest) = plan.bounds(var);
        weight.abs() * i128::from(least.abs().max(greatest.abs()))
    };
    weights.iter().map(costliest).fold(0, i128::saturating_add) < i128::from(UNREACHABLE / 8)
}

/// The diagrams and sums whose variables are mostly in the objective, those that cover most first.
fn covering_diagrams(
    plan: &Plan,
    weights: &Weights,
    definition: Option<usize>,
) -> Vec<(Vec<Var>, Arc<Graph>)> {
    enum Source<'a> {
        Graph(&'a Arc<Graph>),
        Sum(&'a super::bounded_sum::BoundedSum),
    }
    let relations = plan.relations.iter().flat_map(|shared| {
        shared.uses.iter().map(|each| (each.scope.clone(), Source::Graph(&shared.graph)))
    });
    if !costs_fit(plan, weights) {
        return Vec::new();
    }
    let sums = plan.sums.iter().enumerate().filter(|(position, _)| Some(*position) != definition);
    let sums = sums.map(|(_, (sum, _))| (sum.scope(), Source::Sum(sum)));
    let mut sources: Vec<_> = relations.chain(sums).collect();
    let count = (sources.len() + plan.recipes.len()).max(1);
    let mut arcs_left = ARCS.max(ARCS_ALONE / count / count);
    let covered = |scope: &[Var]| scope.iter().filter(|var| weights.contains_key(var)).count();
    sources.retain(|(scope, _)| covered(scope) >= FEWEST_COVERED.max(scope.len() / 2));
    sources.sort_by_cached_key(|(scope, _)| std::cmp::Reverse(covered(scope)));

    let mut diagrams = Vec::new();
    for (scope, source) in sources {
        let domains: Vec<_> = scope.iter().map(|&var| Arc::clone(plan.domain(var))).collect();
        let graph = match source {
            Source::Graph(graph) if graph.edge_count() > arcs_left => continue,
            Source::Graph(graph) => graph.restrict(&borrowed(&domains)).ok(),
            Source::Sum(sum) => {
                // A sum takes an arc for each value at each node, so a wide one seldom fits.
                let is_wide = domains.iter().any(|domain| domain.size() > WIDE);
                sum.graph(plan, Budget::of(if is_wide { arcs_left.min(ARCS) } else { arcs_left }))
            }
        };
        match graph.filter(|graph| !graph.is_empty() && graph.arc_count() <= arcs_left as u128) {
            Some(graph) => {
                arcs_left -= graph.arc_count() as usize;
                diagrams.push((scope, Arc::new(graph)));
            }
            // Failed attempts must not add up.
            None => arcs_left /= 2,
        }
    }
    diagrams
}
