//! From tables, automata and diagrams to graphs.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::plan::{Plan, borrowed, distinct};
use crate::diagram::{Budget, Graph, Table, from_table, unroll};
use crate::domain::Domain;
use crate::engine::{Event, Priority};
use crate::error::Result;
use crate::model::{Model, Relation, Var};
use crate::propagator::Equal;

/// A constraint's number, scope and relation.
pub(super) type Stated<'a> = (usize, &'a [Var], &'a Relation);

/// Adds the constraints to the plan. Those that differ only by their variables get one graph.
pub(super) fn add_all(plan: &mut Plan, model: &Model, constraints: &[Stated]) -> Result<()> {
    let mut groups: Vec<Vec<Stated>> = Vec::new();
    let mut group_of = FxHashMap::default();
    for &(origin, scope, relation) in constraints {
        let key = (relation.identity(), distinct(scope).1);
        let group = *group_of.entry(key).or_insert(groups.len());
        groups.resize_with(groups.len().max(group + 1), Vec::new);
        groups[group].push((origin, scope, relation));
    }
    for group in &groups {
        add_group(plan, group).map_err(|error| model.locate(group[0].0, error))?;
    }
    Ok(())
}

fn add_group(plan: &mut Plan, group: &[Stated]) -> Result<()> {
    let (_, scope, relation) = group[0];
    let domains = plan.column_domains(scope.len(), group.iter().map(|stated| stated.1));
    let domains = borrowed(&domains);
    let first = distinct(scope).1;
    let listed = matches!(relation, Relation::Allowed(table) if table.is_plain());
    for graph in conjuncts(relation, &domains)? {
        let merged = without_repeats(&graph, &first, &domains)?;
        let is_merged = merged.is_some();
        let graph = plan.intern(merged.unwrap_or(graph));
        for &(origin, scope, _) in group {
            plan.origin = origin;
            let scope =
                if is_merged { distinct(scope).0 } else { with_copies(plan, scope, &first) };
            plan.relate(scope, &graph, listed);
        }
    }
    Ok(())
}

/// For each relation, graphs whose intersection it is within the bounds of its variables. Equal
/// relations share theirs.
pub(crate) fn graphs_of(
    model: &Model,
    relations: &[(&[Var], &Relation)],
) -> Result<Vec<Arc<[Arc<Graph>]>>> {
    let key = |(scope, relation): &(&[Var], &Relation)| (relation.identity(), scope.len());
    let mut hulls = FxHashMap::<_, Vec<(i64, i64)>>::default();
    for stated in relations {
        let hull =
            hulls.entry(key(stated)).or_insert_with(|| vec![(i64::MAX, i64::MIN); stated.0.len()]);
        for (hull, &var) in hull.iter_mut().zip(stated.0) {
            let (low, high) = model.domain(var).bounds().unwrap_or_default();
            *hull = (hull.0.min(low), hull.1.max(high));
        }
    }
    let mut known = FxHashMap::<_, Arc<[Arc<Graph>]>>::default();
    let graphs = |stated: &(&[Var], &Relation)| {
        if let Some(hull) = hulls.remove(&key(stated)) {
            let domains: Vec<_> = hull.into_iter().map(|span| Domain::from_spans([span])).collect();
            known.insert(
                key(stated),
                conjuncts(stated.1, &domains.iter().collect::<Vec<_>>())?.into(),
            );
        }
        Ok(Arc::clone(&known[&key(stated)]))
    };
    relations.iter().map(graphs).collect()
}

/// What an optional simplification of a graph may cost.
fn allowance(graph: &Graph) -> Budget {
    Budget::of(8 * graph.edge_count() + 1_000_000)
}

/// Graphs whose intersection is the relation over the domains. There is almost always one.
pub(super) fn conjuncts(relation: &Relation, domains: &[&Domain]) -> Result<Vec<Arc<Graph>>> {
    let graph = match relation {
        Relation::Forbidden(table) => return avoiding(table, 0..table.len(), domains),
        Relation::Allowed(table) => Arc::new(from_table(table, domains)),
        Relation::Regular(automaton) | Relation::Mdd(automaton) => {
            Arc::new(unroll(automaton, domains)?)
        }
        Relation::Diagram(diagram) => Arc::clone(diagram.graph()),
    };
    // Filters take a nondeterministic graph as it is, if its deterministic form is too large.
    let graph = match graph.is_deterministic() {
        true => graph,
        false => graph.determinise(allowance(&graph)).map_or(graph, Arc::new),
    };
    Ok(vec![trimmed(graph, domains)?])
}

/// The complement of some rows. Overlapping stars can make it exponential, and arc consistency
/// on it NP-hard: each half of the rows then becomes a constraint of its own.
fn avoiding(
    table: &Table,
    rows: std::ops::Range<usize>,
    domains: &[&Domain],
) -> Result<Vec<Arc<Graph>>> {
    let mut graph = match rows.len() == table.len() {
        true => from_table(table, domains),
        false => from_table(&table.slice(rows.clone()), domains),
    };
    if !graph.is_deterministic() {
        let budget = match rows.len() == table.len() {
            true => allowance(&graph),
            false => Budget::of(8 * graph.edge_count() + 20_000),
        };
        let Ok(deterministic) = graph.determinise(budget) else {
            let middle = rows.start + rows.len() / 2;
            let halves = [rows.start..middle, middle..rows.end];
            let [first, second] = halves.map(|half| avoiding(table, half, domains));
            return Ok([first?, second?].concat());
        };
        graph = deterministic;
    }
    let hull = |domain: &&Domain| Domain::from_spans(domain.bounds());
    let hulls: Vec<Domain> = domains.iter().map(hull).collect();
    let complement = graph.complement(&hulls.iter().collect::<Vec<_>>(), Budget::FULL)?;
    Ok(vec![trimmed(Arc::new(complement), domains)?])
}

pub(super) fn trimmed(graph: Arc<Graph>, domains: &[&Domain]) -> Result<Arc<Graph>> {
    Ok(if graph.is_trim(domains) { graph } else { Arc::new(graph.trim(domains)?) })
}

/// The graph over the distinct variables of a scope, unless that is too large.
fn without_repeats(
    graph: &Arc<Graph>,
    first: &[usize],
    domains: &[&Domain],
) -> Result<Option<Arc<Graph>>> {
    let kept = (0..first.len()).filter(|&column| first[column] == column);
    let domains: Vec<&Domain> = kept.map(|column| domains[column]).collect();
    if domains.len() == first.len() {
        return Ok(Some(Arc::clone(graph)));
    }
    let Ok(merged) = graph.merge_repeats(first, allowance(graph)) else { return Ok(None) };
    trimmed(Arc::new(merged), &domains).map(Some)
}

/// The scope, with each repeat replaced by a new variable that is made equal to the original.
fn with_copies(plan: &mut Plan, scope: &[Var], first: &[usize]) -> Vec<Var> {
    let mut scope = scope.to_vec();
    for column in (0..scope.len()).filter(|&column| first[column] != column) {
        let original = scope[column];
        scope[column] = plan.add_variable(&Arc::clone(plan.domain(original)));
        let pair = [original, scope[column]];
        plan.propagate(Priority::Cheap, pair.map(|var| (var, Event::Domain)).into(), move |_| {
            Equal(pair)
        });
    }
    scope
}
