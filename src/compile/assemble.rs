//! From a plan to a network: a propagator for each constraint.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::choice::Spare;
use super::clauses::{self, View};
use super::indexing::Indexing;
use super::method::Method;
use super::plan::{Plan, SharedRelation, Use};
use crate::diagram::Graph;
use crate::domain::Domain;
use crate::engine::{Event, Network, NetworkBuilder, Priority, Propagator, Side, Store};
use crate::error::Result;
use crate::filter::{Algorithm, Binary, Cuts, Matrix, ShortRows, ShortTable};
use crate::model::{Model, Var};
use crate::options::{Filter, Options, Search};

/// A graph is kept for the relaxation if it has at most this many arcs, in a model that has a wide
/// variable and at most this many in all.
const MAX_DESCRIBED_ARCS: usize = 4096;
const MAX_DESCRIBED_VARIABLES: usize = 4096;

/// The same for the bounds on the cost, which a learning network with an objective serves.
const MAX_BOUNDING_ARCS: usize = 200_000;

const ARCS_PER_WORK: usize = 8;

/// A propagator that waits for its turn to join the network.
struct Pending {
    propagator: Box<dyn Propagator>,
    scheduling: Scheduling,
    on: Use,
    /// What a revision costs beyond the usual for its priority.
    work: usize,
    /// Its graph and scope, as they were before any reordering.
    description: Option<(Arc<Graph>, Vec<Var>)>,
}

enum Scheduling {
    Queued(Priority),
    Linked([Side; 2]),
}

/// The network and the views that are left out of it, or `None` if there is plainly no solution.
/// No variable that is `kept` is left out.
pub(super) fn assemble(
    mut plan: Plan,
    model: &Model,
    options: &Options,
    kept: impl Iterator<Item = Var>,
) -> Result<Option<(Network, Vec<View>)>> {
    let (indexing, mut spare) = (Indexing::of(&plan), Spare::default());
    let mut network = NetworkBuilder::new(indexing.store(&plan), options.search == Search::Paper);
    let (mut pending, mut views) = (Vec::new(), Vec::new());
    if plan.learns {
        if !tighten(&plan, &mut network.store) {
            return Ok(None);
        }
        network.start_learning()?;
        let Ok(left_out) = clauses::transfer(&mut plan, kept, &mut network) else {
            return Ok(None);
        };
        views = left_out;
    }
    let may_be_relaxed = plan.domains.len() <= MAX_DESCRIBED_VARIABLES && indexing.has_ranges();
    let most_described = match plan.learns && model.has_objective() {
        true => MAX_BOUNDING_ARCS,
        false => MAX_DESCRIBED_ARCS * usize::from(may_be_relaxed),
    };
    for mut shared in std::mem::take(&mut plan.relations) {
        let is_described = shared.graph.edge_count() <= most_described;
        let described = shared.uses.iter().filter(|_| is_described);
        let descriptions: Vec<_> =
            described.map(|on| (Arc::clone(&shared.graph), on.scope.clone())).collect();
        let cuts = plan.learns.then(|| Cuts::new(&shared.graph)).flatten();
        // The method may reorder the scopes.
        let scopes = shared.uses.iter().filter(|_| cuts.is_some()).map(|on| on.scope.clone());
        let (first, mut scopes) = (pending.len(), scopes.collect::<Vec<_>>().into_iter());
        let method = Method::of(&mut shared, &plan, &indexing, options, &mut spare);
        match method.map_err(|error| model.locate(shared.uses[0].origin, error))? {
            Method::Refuted => return Ok(None),
            Method::Matrix => add_matrices(shared, &indexing, &mut network, &mut pending),
            Method::Scan(tables, chosen) => {
                let memory = &mut network.store.memory;
                let tables: Vec<_> =
                    tables.into_iter().map(|it| ShortTable::new(it, memory)).collect();
                for (on, table) in shared.uses.into_iter().zip(chosen) {
                    let mut propagator =
                        tables[table].instantiate(&on.scope, options.instructions, memory);
                    if let Some((cuts, scope)) = cuts.as_ref().zip(scopes.next()) {
                        propagator = cuts.explaining(propagator, scope);
                    }
                    let scheduling = Scheduling::Queued(Priority::Medium);
                    pending.push(Pending {
                        propagator,
                        scheduling,
                        on,
                        work: 0,
                        description: None,
                    });
                }
            }
            Method::Filter(filter) => {
                let (labelled, choice) = *filter;
                // It is chosen for columns of very many values, and reads them all.
                let reads_all = options.filter == Filter::Auto
                    && matches!(choice.algorithm, Algorithm::Str2 { .. });
                let work = usize::from(reads_all && model.has_objective())
                    * shared.graph.edge_count()
                    / ARCS_PER_WORK;
                drop(shared.graph);
                let unshared = options.variant.is_unshared.then(|| choice.algorithm.clone());
                let mut prototype = choice.algorithm.compile(&labelled, options.instructions);
                let values: Vec<Domain> = labelled.values().collect();
                for on in shared.uses {
                    on.scope.iter().zip(&values).for_each(|(&var, set)| plan.restrict(var, set));
                    if let Some(algorithm) = unshared.clone() {
                        prototype = algorithm.compile(&labelled, options.instructions);
                    }
                    let mut propagator = prototype.instantiate(&on.scope, &mut network.store);
                    if let Some((cuts, scope)) = cuts.as_ref().zip(scopes.next()) {
                        propagator = cuts.explaining(propagator, scope);
                    }
                    let scheduling = Scheduling::Queued(choice.priority);
                    pending.push(Pending { propagator, scheduling, on, work, description: None });
                }
            }
        }
        for (each, description) in pending[first..].iter_mut().zip(descriptions) {
            each.description = Some(description);
        }
    }
    if !tighten(&plan, &mut network.store) {
        return Ok(None);
    }
    for table in std::mem::take(&mut plan.small_tables) {
        add_small_table(table.rows(&plan), &table.scope, options, &mut network);
    }

    pending.sort_by_key(|each| each.on.origin);
    for Pending { propagator, scheduling, on: Use { scope, .. }, work, description } in pending {
        match scheduling {
            Scheduling::Linked(sides) => {
                network.add_linked(propagator, [scope[0], scope[1]], sides)
            }
            Scheduling::Queued(priority) => {
                let watches: Vec<_> = scope.into_iter().map(|var| (var, Event::Domain)).collect();
                network.add(propagator, priority, &watches);
            }
        }
        network.surcharge(work);
        if let Some((graph, scope)) = description {
            network.describe(graph, scope);
        }
    }
    // The queue takes a chain such as `a < b < c` forwards in one pass, but backwards in one pass
    // for each link. So it is taken backwards here first.
    for (sum, _) in plan.sums.iter().rev().filter(|(sum, _)| sum.terms.len() <= 3) {
        if sum.propagator(&plan).tighten(&mut network.store).is_err() {
            return Ok(None);
        }
    }
    for (sum, _) in std::mem::take(&mut plan.sums) {
        sum.propagate(&mut plan);
    }
    for recipe in plan.recipes {
        let propagator = (recipe.make)(&mut network.store);
        network.add(propagator, recipe.priority, &recipe.watches);
        network.surcharge(recipe.work);
    }
    Ok(Some((network.finish(), views)))
}

/// Removes from the store what the plan has removed. Returns whether each domain has a value left.
fn tighten(plan: &Plan, store: &mut Store) -> bool {
    let tighten = |(var, domain): (usize, &Arc<Domain>)| {
        // Clauses may have narrowed the store, and then its size says nothing.
        !plan.learns && u128::from(store.size(Var::new(var))) == domain.size()
            || domain.bounds().is_some_and(|(low, high)| {
                domain.spans().len() == 1
                    && low <= store.min(Var::new(var))
                    && store.max(Var::new(var)) <= high
            })
            || store.restrict(Var::new(var), domain).is_ok()
    };
    !plan.refuted && plan.domains.iter().enumerate().all(tighten)
}

fn add_small_table(
    rows: ShortRows,
    scope: &[Var],
    options: &Options,
    network: &mut NetworkBuilder,
) {
    if let &[x, y] = scope {
        let matrix = Matrix::of_rows(&rows, [x, y], &network.store);
        let sides = matrix.link(network).expect("the domains of short rows fit one word");
        return network.add_linked(Box::new(Binary::new([x, y], Arc::new(matrix))), [x, y], sides);
    }
    let memory = &mut network.store.memory;
    let filter = ShortTable::new(rows, memory).instantiate(scope, options.instructions, memory);
    let watches: Vec<_> = scope.iter().map(|&var| (var, Event::Domain)).collect();
    network.add(filter, Priority::Medium, &watches);
}

fn add_matrices(
    shared: SharedRelation,
    indexing: &Indexing,
    network: &mut NetworkBuilder,
    pending: &mut Vec<Pending>,
) {
    let mut matrices = FxHashMap::default();
    for on in shared.uses {
        let pair = [on.scope[0], on.scope[1]];
        let key = pair.map(|var| indexing.values(var).map(std::ptr::from_ref));
        let (matrix, sides) = matrices.entry(key).or_insert_with(|| {
            let matrix = Matrix::new(&shared.graph, pair, &network.store);
            let sides = matrix.link(network);
            (Arc::new(matrix), sides)
        });
        let scheduling = sides.map_or(Scheduling::Queued(Priority::Cheap), Scheduling::Linked);
        let propagator = Box::new(Binary::new(pair, Arc::clone(matrix)));
        pending.push(Pending { propagator, scheduling, on, work: 0, description: None });
    }
}
