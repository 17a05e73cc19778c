//! Graphs that say more than their tuples: whether a tuple belongs, or what it costs.

use super::graph::Graph;
use super::unfold::{Budget, unfold};
use crate::domain::Domain;
use crate::error::{Error, Result};

impl Graph {
    /// Every tuple, with a last column that is 1 if the graph has it and 0 if not. With `is_half`
    /// that column may be 0 regardless. The graph must be deterministic.
    pub fn with_verdict(&self, is_half: bool) -> Result<Graph> {
        let start = (!self.is_empty()).then_some(0);
        let expand = |depth: usize, &node: &Option<u32>, next: &mut super::Successors<_>| {
            if depth == self.arity() {
                let is_member = node.is_some();
                return next.add((is_member && !is_half).into(), is_member.into(), None);
            }
            self.for_each_range(depth, node, |low, high, child| next.add(low, high, child))
        };
        unfold(self.arity() + 1, start, Budget::FULL, expand, |_| true)
    }
}

/// A move for the values `low..=high`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PricedMove {
    pub low: i64,
    pub high: i64,
    pub to: u32,
    pub cost: i64,
}

/// A deterministic automaton whose moves have costs.
pub(crate) struct Priced {
    pub start: u32,
    pub accepting: Domain,
    /// For each state.
    pub moves: Vec<Vec<PricedMove>>,
}

impl Priced {
    fn moves_within(&self, state: u32, domain: &Domain) -> impl Iterator<Item = PricedMove> {
        self.moves[state as usize].iter().filter_map(|&step| {
            let (low, high) = domain.hull_within(step.low, step.high)?;
            Some(PricedMove { low, high, ..step })
        })
    }

    /// A bound on the number of totals that the words of one length have.
    pub fn most_totals(&self, length: usize) -> u128 {
        let costs = || self.moves.iter().flatten().map(|step| step.cost);
        let spread = costs().min().zip(costs().max()).map_or(0, |(low, high)| high.abs_diff(low));
        u128::from(spread) * length as u128 + 1
    }

    /// The accepted words, each followed by its cost, which must be among `totals`.
    pub fn with_total(
        &self,
        domains: &[&Domain],
        totals: &Domain,
        budget: Budget,
    ) -> Result<Graph> {
        let expand = |depth: usize,
                      &(state, cost): &(u32, i64),
                      next: &mut super::Successors<_>| {
            let Some(domain) = domains.get(depth) else {
                let is_solution = self.accepting.contains(state.into()) && totals.contains(cost);
                return if is_solution { next.add(cost, cost, (0, 0)) } else { Ok(()) };
            };
            self.moves_within(state, domain).try_for_each(|step| {
                let cost = cost
                    .checked_add(step.cost)
                    .ok_or_else(|| Error::limit("a cost passes 64 bits"))?;
                next.add(step.low, step.high, (step.to, cost))
            })
        };
        unfold(domains.len() + 1, (self.start, 0), budget, expand, |_| true)
    }

    /// The accepted words, with the cost of each move after its value.
    pub fn with_steps(&self, domains: &[&Domain]) -> Result<Graph> {
        let expand =
            |depth: usize, &(state, cost): &(u32, i64), next: &mut super::Successors<_>| {
                if depth % 2 == 1 {
                    return next.add(cost, cost, (state, 0));
                }
                let mut moves = self.moves_within(state, domains[depth / 2]);
                moves.try_for_each(|step| next.add(step.low, step.high, (step.to, step.cost)))
            };
        let accepts = |&(state, _): &(u32, i64)| self.accepting.contains(state.into());
        unfold(2 * domains.len(), (self.start, 0), Budget::FULL, expand, accepts)
    }
}

/// The tuples in which each `window` neighbours add up to `low..=high`. A state is the last values.
pub(crate) fn sliding_sum(
    domains: &[&Domain],
    window: usize,
    (low, high): (i64, i64),
    budget: Budget,
) -> Result<Graph> {
    // The least and the greatest sums of the columns before each.
    let mut before = vec![(0i128, 0i128)];
    for (at, domain) in domains.iter().enumerate() {
        let (least, greatest) = domain.bounds().unwrap_or_default();
        before.push((before[at].0 + i128::from(least), before[at].1 + i128::from(greatest)));
    }
    let expand = |depth: usize, recent: &Vec<i64>, next: &mut super::Successors<Vec<i64>>| {
        // Each window that has this column bounds its value, by what is read and what may come.
        let (mut least, mut greatest) = (i128::from(i64::MIN), i128::from(i64::MAX));
        let mut read: i128 = recent.iter().copied().map(i128::from).sum();
        for (first, &leaving) in (depth - recent.len()..).zip(recent.iter().chain(&[0])) {
            if let Some(end) = before.get(first + window) {
                least = least.max(i128::from(low) - read - (end.1 - before[depth + 1].1));
                greatest = greatest.min(i128::from(high) - read - (end.0 - before[depth + 1].0));
            }
            read -= i128::from(leaving);
        }
        next.spend(recent.len() / 8)?;
        let spans =
            (least <= greatest).then(|| domains[depth].spans_within(least as i64, greatest as i64));
        spans.into_iter().flatten().flat_map(|(low, high)| low..=high).try_for_each(|value| {
            let kept =
                recent.iter().copied().chain([value]).skip(usize::from(recent.len() + 1 == window));
            next.add(value, value, kept.collect())
        })
    };
    unfold(domains.len(), Vec::new(), budget, expand, |_| true)
}
