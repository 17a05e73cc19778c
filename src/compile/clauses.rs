//! The clauses of a learning network: those of the plan, and the small relations that are clauses.
//!
//! A 0/1 variable that only tells whether another is in a set is a view of it. Clauses take the
//! literal in its place, so what is learnt through one view holds for all those of the variable.
//! A view that no propagator reads then leaves the search.

use rustc_hash::FxHashMap;

use super::plan::{Plan, SharedRelation};
use crate::diagram::Graph;
use crate::domain::Domain;
use crate::engine::{Failure, Literal, NetworkBuilder, Store};
use crate::model::Var;

/// A relation on at most this many 0/1 variables becomes its prime implicates.
pub(super) const MAX_EXPANDED: usize = 4;

/// A 0/1 variable, and the literal that each of its values stands for.
#[derive(Clone, Copy, Debug)]
pub(crate) struct View {
    pub var: Var,
    pub literals: [Literal; 2],
}

#[derive(Default)]
struct Writer {
    views: Vec<View>,
    positions: FxHashMap<Var, usize>,
    /// For each variable, whether it is a view, and whether it has one.
    is_view: Vec<bool>,
    is_viewed: Vec<bool>,
    /// Clauses that wait until all the views are known, each with whether it ends there.
    waiting: Vec<(Literal, bool)>,
}

/// Moves clauses from the plan to the network. Returns, in order, the views out of the search, which
/// are none of those that are `kept`.
pub(super) fn transfer(
    plan: &mut Plan,
    kept: impl Iterator<Item = Var>,
    network: &mut NetworkBuilder,
) -> Result<Vec<View>, Failure> {
    let flags = vec![false; plan.domains.len()];
    let mut writer =
        Writer { is_view: flags.clone(), is_viewed: flags.clone(), ..Writer::default() };
    for shared in &mut plan.relations {
        writer.take_relation(shared, &network.store);
    }
    plan.relations.retain(|shared| !shared.uses.is_empty());
    let (waiting, mut clause) = (std::mem::take(&mut writer.waiting), Vec::new());
    for (literal, is_last) in waiting {
        writer.write(literal, is_last, &mut clause, network)?;
    }
    for (terms, values) in std::mem::take(&mut plan.permutations) {
        for value in values.values() {
            let takers = terms.iter().filter(|term| term.contains(value, &network.store));
            let takers = takers.map(|term| network.store.equal_to(term.var, term.inner(value)));
            network.add_clause(&mut takers.collect())?;
        }
    }
    let stated = std::mem::take(&mut plan.clauses);
    network.reserve_clauses(stated.len() + stated.iter().filter(|it| it.2).count());
    // Clauses name their variables at random, and the store is too large for the cache.
    let indices = (0..flags.len()).map(Var::new).map(|var| {
        let is_word = (1..=64).contains(&network.store.index_count(var));
        [0, 1].map(|value| {
            network.store.indices(var, value, value).next().filter(|_| is_word).map(|it| it as u8)
        })
    });
    let indices: Vec<[Option<u8>; 2]> = indices.collect();
    for (var, value, is_last) in stated {
        let literal = match indices[var.index()][usize::from(!value)] {
            Some(index) => Literal::without_index(var, index),
            None => network.store.other_than(var, (!value).into()),
        };
        writer.write(literal, is_last, &mut clause, network)?;
    }

    let mut is_read = flags;
    let related =
        plan.relations.iter().flat_map(|it| &it.uses).flat_map(|it| it.scope.iter().copied());
    let summed = plan.sums.iter().flat_map(|(sum, _)| &sum.terms).map(|term| term.1);
    let watched = plan.recipes.iter().flat_map(|recipe| &recipe.watches).map(|watch| watch.0);
    related.chain(summed).chain(watched).chain(kept).for_each(|var| is_read[var.index()] = true);
    for View { var, literals } in writer.views.extract_if(.., |view| is_read[view.var.index()]) {
        for (value, literal) in (0..).zip(literals) {
            network.add_clause(&mut vec![network.store.other_than(var, value), literal])?;
        }
    }
    writer.views.sort_unstable_by_key(|view| view.var);
    Ok(writer.views)
}

impl Writer {
    fn write(
        &self,
        literal: Literal,
        is_last: bool,
        clause: &mut Vec<Literal>,
        network: &mut NetworkBuilder,
    ) -> Result<(), Failure> {
        let var = network.store.variable_of(literal);
        if self.is_view[var.index()] {
            let meant = (0..).zip(self.views[self.positions[&var]].literals);
            clause.extend(meant.filter(|it| network.store.allows(literal, it.0)).map(|it| it.1));
        } else {
            clause.push(literal);
        }
        if is_last {
            network.add_clause(clause)?;
            clause.clear();
        }
        Ok(())
    }

    /// Takes the uses of a relation that clauses can stand for.
    fn take_relation(&mut self, shared: &mut SharedRelation, store: &Store) {
        let graph = &shared.graph;
        if graph.arity() == 2 {
            let sides = [1, 0].map(|side| (side, supports_of_two(graph, side)));
            shared.uses.retain(|on| {
                let mut known = sides.iter().filter_map(|(side, it)| Some((*side, it.as_ref()?)));
                !known
                    .any(|(side, it)| self.take_pair(on.scope[side], on.scope[1 - side], it, store))
            });
        } else if let Some(implicates) = prime_implicates(graph) {
            for on in shared.uses.drain(..) {
                for clause in &implicates {
                    let literals =
                        clause.iter().map(|&(at, barred)| store.other_than(on.scope[at], barred));
                    self.waiting
                        .extend(literals.zip((0..clause.len()).map(|at| at + 1 == clause.len())));
                }
            }
        }
    }

    /// Each value of `small` implies that `other` is among its supports. Returns whether literals
    /// can say so.
    fn take_pair(
        &mut self,
        small: Var,
        other: Var,
        supports: &[(i64, Domain); 2],
        store: &Store,
    ) -> bool {
        let [Some(first), Some(second)] = supports.each_ref().map(|it| store.among(other, &it.1))
        else {
            return false;
        };
        let is_function = (store.min(small), store.max(small)) == (0, 1)
            && supports[0].1.intersection(&supports[1].1).is_empty();
        let is_free = !self.is_view[small.index()] && !self.is_viewed[small.index()];
        if is_function && is_free && !self.is_view[other.index()] {
            (self.is_view[small.index()], self.is_viewed[other.index()]) = (true, true);
            self.positions.insert(small, self.views.len());
            self.views.push(View { var: small, literals: [first, second] });
        } else {
            for ((value, _), literal) in supports.iter().zip([first, second]) {
                self.waiting.extend([(store.other_than(small, *value), false), (literal, true)]);
            }
        }
        true
    }
}

/// If one level of a binary relation has two values, each with those that go with it.
fn supports_of_two(graph: &Graph, side: usize) -> Option<[(i64, Domain); 2]> {
    let values = Some(graph.levels()[side].values()).filter(|values| values.size() == 2)?;
    let (low, high) = values.bounds()?;
    Some([low, high].map(|value| {
        let firsts = graph.levels()[0].edges().iter();
        let pairs = firsts.flat_map(|first| {
            graph.levels()[1].node(first.child).iter().map(move |it| [first, it])
        });
        let with_value = pairs.filter(|pair| (pair[side].low..=pair[side].high).contains(&value));
        (
            value,
            Domain::from_spans(with_value.map(|pair| (pair[1 - side].low, pair[1 - side].high))),
        )
    }))
}

/// For a relation on a few 0/1 variables, the least partial assignments that are on no path.
fn prime_implicates(graph: &Graph) -> Option<Vec<Vec<(usize, i64)>>> {
    let is_boolean =
        |level: &crate::diagram::Level| level.edges().iter().all(|it| 0 <= it.low && it.high <= 1);
    (graph.arity() <= MAX_EXPANDED && graph.levels().iter().all(is_boolean)).then_some(())?;
    let has_path = |tuple: u32| {
        let levels = graph.levels().iter().enumerate();
        let ends = levels.fold(vec![0], |nodes, (at, level)| {
            let edges = nodes.iter().flat_map(|&node| level.node(node));
            let value = i64::from(tuple >> at & 1);
            edges
                .filter(|edge| (edge.low..=edge.high).contains(&value))
                .map(|edge| edge.child)
                .collect()
        });
        !ends.is_empty()
    };
    let all = 0..1u32 << graph.arity();
    let tuples: Vec<u32> = all.clone().filter(|&tuple| has_path(tuple)).collect();
    // A subset of the levels comes before its supersets.
    let mut barred: Vec<(u32, u32)> = Vec::new();
    for (levels, values) in all.clone().flat_map(|levels| all.clone().map(move |it| (levels, it))) {
        let is_implied =
            barred.iter().any(|&(less, part)| less & !levels == 0 && values & less == part);
        if values & !levels == 0
            && !is_implied
            && tuples.iter().all(|tuple| tuple & levels != values)
        {
            barred.push((levels, values));
        }
    }
    let clause = |(levels, values): (u32, u32)| {
        let assigned = (0..graph.arity()).filter(|at| levels >> at & 1 != 0);
        assigned.map(|at| (at, i64::from(values >> at & 1))).collect()
    };
    Some(barred.into_iter().map(clause).collect())
}
