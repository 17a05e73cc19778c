//! A bound from the cheapest paths of a model's diagrams (Bergman, Cire and van Hoeve, 2015).
//!
//! What each value costs is divided among the diagrams that read its variable. However it is
//! divided, their cheapest paths add up to a bound. Passes move cost to where it raises that, by
//! averaging min-marginals (Lange and Swoboda, 2021; Abbas and Swoboda, 2022). Costs are whole
//! multiples of a small unit and are only ever moved, so the bound is exact.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::compile::Goal;
use crate::diagram::{FlatLevel, Graph};
use crate::engine::{Network, Store};
use crate::model::Var;

/// The most arcs in all. A diagram that does not fit is left out.
const MAX_ARCS: u128 = 4_000_000;

/// No value starts with a greater cost, in units, and no share may pass the second. A path's cost
/// then stays far from that of no path.
const MAX_COST: i128 = 1 << 38;
const MAX_SHARE: i64 = 1 << 48;
const NO_PATH: i64 = 1 << 61;

struct Diagram {
    levels: Arc<[FlatLevel]>,
    /// For each value of each level in turn, its place among all values and its share of the cost.
    shares: Vec<(u32, i64)>,
}

#[derive(Clone, Copy)]
struct Value {
    var: Var,
    value: i64,
    is_open: bool,
    /// The diagrams that read it, the cost that none of them holds, and what each may take of that.
    readers: i64,
    pool: i64,
    ration: i64,
    /// What taking it adds to the bound, as far as the last evaluation knows.
    excess: i64,
}

pub(super) struct Decomposition {
    diagrams: Vec<Diagram>,
    /// By variable, then by value.
    values: Vec<Value>,
    /// The terms of the cost that no diagram reads, and its constant.
    others: Vec<(i128, Var)>,
    constant: i128,
    /// The units in a cost of 1.
    scale: i128,
    pub arcs: u64,
    /// For each node of one diagram, the cheapest way from it and to it. For each value of one
    /// level, the cheapest path through it.
    below: Vec<i64>,
    above: Vec<i64>,
    marginals: Vec<i64>,
}

impl Decomposition {
    /// `None` unless diagrams are much of the model, and read most of its cost.
    pub fn of(network: &Network, goal: &Goal) -> Option<Self> {
        let (store, constraints, mut arcs) = (&network.store, &network.constraints, 0);
        let mut graphs = constraints.graphs();
        graphs.retain(|(graph, _)| {
            let fits = arcs + graph.arc_count() <= MAX_ARCS;
            arcs += if fits { graph.arc_count() } else { 0 };
            fits
        });
        let mentions: usize =
            (0..constraints.count() as u32).map(|at| constraints.scope(at).len()).sum();
        (graphs.len() > 1 && 3 * graphs.iter().map(|it| it.1.len()).sum::<usize>() >= mentions)
            .then_some(())?;

        let mut flat = FxHashMap::<_, Arc<[FlatLevel]>>::default();
        let mut levels = |graph: &Arc<Graph>| {
            Arc::clone(flat.entry(Arc::as_ptr(graph)).or_insert_with(|| graph.flatten().into()))
        };
        let flats: Vec<_> =
            graphs.into_iter().map(|(graph, scope)| (levels(graph), scope)).collect();
        let read = |(levels, scope): &(Arc<[FlatLevel]>, &[Var])| {
            let pairs = levels
                .iter()
                .zip(*scope)
                .flat_map(|(level, &var)| level.values.iter().map(move |&it| (var, it)));
            pairs.collect::<Vec<_>>()
        };
        let mut all: Vec<(Var, i64)> = flats.iter().flat_map(read).collect();
        all.sort_unstable();
        let is_read =
            |var: Var| all.get(all.partition_point(|it| it.0 < var)).is_some_and(|it| it.0 == var);
        let (terms, others): (Vec<_>, Vec<_>) =
            goal.definition.0.iter().partition(|term| is_read(term.1));
        let size = |&(weight, var): &(i128, Var)| {
            weight.abs() * i128::from(store.max(var).max(-store.min(var)))
        };
        let greatest = goal.definition.0.iter().map(size).max()?.max(1);
        (terms.len() >= others.len() && greatest <= MAX_COST && goal.definition.1.abs() < 1 << 64)
            .then_some(())?;

        let (scale, weights) = (
            MAX_COST / greatest,
            FxHashMap::from_iter(terms.iter().map(|it: &(i128, Var)| (it.1, it.0))),
        );
        let value = |same: &[(Var, i64)]| {
            let ((var, value), readers) = (same[0], same.len() as i64);
            let is_open = store.contains(var, value);
            let pool = weights
                .get(&var)
                .filter(|_| is_open)
                .map_or(0, |weight| (scale * weight * i128::from(value)) as i64);
            Value { var, value, is_open, readers, pool, ration: 0, excess: 0 }
        };
        let values: Vec<Value> = all.chunk_by(|a, b| a == b).map(value).collect();
        let share =
            |pair: (Var, i64)| (values.partition_point(|it| (it.var, it.value) < pair) as u32, 0);
        let diagrams = flats.iter().map(|it| Diagram {
            levels: Arc::clone(&it.0),
            shares: read(it).into_iter().map(share).collect(),
        });
        let (below, above, marginals) = Default::default();
        let (diagrams, constant, arcs) =
            (diagrams.collect(), goal.definition.1, arcs as u64 + 2 * all.len() as u64);
        Some(Decomposition {
            diagrams,
            values,
            others,
            constant,
            scale,
            arcs,
            below,
            above,
            marginals,
        })
    }

    /// Lets each diagram take its ration of each value's cost, and give back half of what that value
    /// costs it beyond its best.
    pub fn pass(&mut self, store: &Store) {
        for value in &mut self.values {
            (value.is_open, value.ration) =
                (store.contains(value.var, value.value), value.pool / value.readers);
        }
        for at in 0..self.diagrams.len() {
            self.sweep(at, |value, share, excess| {
                let moved = value.ration - excess.min(MAX_SHARE / 64) / 2;
                if (*share + moved).abs().max((value.pool - moved).abs()) <= MAX_SHARE {
                    (*share, value.pool) = (*share + moved, value.pool - moved);
                }
            });
        }
    }

    /// The bound in units, after a pass with the same domains. It also finds each value's excess.
    pub fn evaluate(&mut self, store: &Store) -> i128 {
        let cheapest = |&(weight, var): &(i128, Var)| {
            weight * i128::from(if weight > 0 { store.min(var) } else { store.max(var) })
        };
        let mut bound =
            self.scale * (self.constant + self.others.iter().map(cheapest).sum::<i128>());
        for own in self.values.chunk_by_mut(|a, b| a.var == b.var) {
            let least = own.iter().filter(|it| it.is_open).map(|it| it.pool).min().unwrap_or(0);
            own.iter_mut().for_each(|it| it.excess = it.pool - least);
            bound += i128::from(least);
        }
        for at in 0..self.diagrams.len() {
            bound +=
                i128::from(self.sweep(at, |value, _, excess| {
                    value.excess = value.excess.saturating_add(excess)
                }));
        }
        bound
    }

    /// Visits each open value of a diagram with its share, which may change, and with what the
    /// cheapest path through it costs beyond the cheapest of all. Returns the cost of that.
    fn sweep(&mut self, at: usize, mut visit: impl FnMut(&mut Value, &mut i64, i64)) -> i64 {
        let Decomposition { diagrams, values, below, above, marginals, .. } = self;
        let Diagram { levels, shares } = &mut diagrams[at];
        let nodes = levels.last().map_or(0, |last| last.first_node + last.width());
        let cost = |(place, share): (u32, i64), values: &[Value]| {
            if values[place as usize].is_open { share } else { NO_PATH }
        };
        let capped = |cost: i64| if cost > NO_PATH / 2 { NO_PATH } else { cost };
        below.clear();
        below.resize(nodes + 1, 0);
        let mut first = shares.len();
        for level in levels.iter().rev() {
            first -= level.values.len();
            let (here, next) = below[level.first_node..].split_at_mut(level.width());
            for (best, arcs) in here.iter_mut().zip(level.nodes()) {
                let paths = arcs.iter().map(|&(at, child)| {
                    cost(shares[first + at as usize], values) + next[child as usize]
                });
                *best = paths.min().map_or(NO_PATH, capped);
            }
        }
        above.clear();
        above.resize(nodes + 1, NO_PATH);
        above[0] = 0;
        for level in levels.iter() {
            let (shares, below) = (
                &mut shares[first..][..level.values.len()],
                &below[level.first_node + level.width()..],
            );
            let (here, next) = above[level.first_node..].split_at_mut(level.width());
            let arcs = || {
                here.iter()
                    .zip(level.nodes())
                    .filter(|it| *it.0 <= NO_PATH / 2)
                    .flat_map(|(&to, arcs)| arcs.iter().map(move |&arc| (to, arc)))
            };
            marginals.clear();
            marginals.resize(shares.len(), NO_PATH);
            arcs().for_each(|(to, (at, child))| {
                marginals[at as usize] = marginals[at as usize].min(to + below[child as usize])
            });
            marginals
                .iter_mut()
                .zip(&*shares)
                .for_each(|(it, &share)| *it = capped(*it + cost(share, values)));
            let least = marginals.iter().copied().min().unwrap_or(0);
            for ((place, share), marginal) in shares.iter_mut().zip(&*marginals) {
                if values[*place as usize].is_open {
                    visit(&mut values[*place as usize], share, marginal - least);
                }
            }
            arcs().for_each(|(to, (at, child))| {
                next[child as usize] =
                    next[child as usize].min(to + cost(shares[at as usize], values))
            });
            first += level.values.len();
        }
        above[nodes].min(NO_PATH / 2)
    }

    /// The least whole cost that a bound allows.
    pub fn rounded(&self, bound: i128) -> i64 {
        (-(-bound).div_euclid(self.scale)).clamp(i64::MIN.into(), i64::MAX.into()) as i64
    }

    /// The values that would take the evaluated bound past a cost.
    pub fn dear_values(&self, bound: i128, most: i64) -> impl Iterator<Item = (Var, i64)> {
        let room = self.scale * i128::from(most) - bound;
        self.values
            .iter()
            .filter(move |it| it.is_open && i128::from(it.excess) > room)
            .map(|it| (it.var, it.value))
    }

    /// Each variable's value of least excess, those that are clearest first.
    pub fn cheapest_values(&self) -> Vec<(Var, i64)> {
        let best = |own: &[Value]| {
            let open = || own.iter().filter(|it| it.is_open);
            let best = open().min_by_key(|it| it.excess)?;
            let next = open().filter(|it| it.value != best.value).map(|it| it.excess).min()?;
            Some((best.excess - next, best.var, best.value))
        };
        let mut bests: Vec<_> =
            self.values.chunk_by(|a, b| a.var == b.var).filter_map(best).collect();
        bests.sort_unstable();
        bests.into_iter().map(|it| (it.1, it.2)).collect()
    }
}
