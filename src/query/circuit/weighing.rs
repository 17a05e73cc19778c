//! The lightest and heaviest solutions, by a pass up the circuit and one down.

use super::{Admitted, Circuit, FIRST_LABEL, Label, is_product};
use crate::interruption::checkpoint;
use crate::model::Choice;
use crate::query::weights::{Spread, Spreads, Weights};

/// The least and the greatest of some weights.
#[derive(Clone, Copy)]
struct Extremes(i64, i64);

const NONE: Extremes = Extremes(i64::MAX, i64::MIN);

impl Extremes {
    #[inline(always)]
    fn exist(self) -> bool {
        self.0 <= self.1
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        if self.exist() && other.exist() {
            Extremes(self.0 + other.0, self.1 + other.1)
        } else {
            NONE
        }
    }

    #[inline(always)]
    fn widen(&mut self, other: Self) {
        *self = Extremes(self.0.min(other.0), self.1.max(other.1));
    }
}

struct Weighing<'a> {
    circuit: &'a Circuit,
    weights: &'a Weights,
    admitted: Admitted,
    labels: Vec<Extremes>,
    /// Of the solutions below each node.
    nodes: Vec<Extremes>,
}

impl<'a> Weighing<'a> {
    /// `None` if there is no solution.
    fn new(circuit: &'a Circuit, weights: &'a Weights, choices: &[Choice]) -> Option<Self> {
        let (labels, nodes) = (vec![Extremes(0, 0); FIRST_LABEL], vec![Extremes(0, 0)]);
        let mut it = Weighing { circuit, weights, admitted: Admitted::by(choices), labels, nodes };
        checkpoint(circuit.size());
        for label in &circuit.labels {
            let mut own = NONE;
            it.split(label, |_, _, weight| own.widen(Extremes(weight, weight)));
            it.labels.push(own);
        }
        for node in 1..circuit.nodes.len() {
            let branches = circuit.nodes.get(node);
            let mut own = if is_product(branches) { Extremes(0, 0) } else { NONE };
            for branch in branches {
                let below = it.nodes[branch.child as usize];
                match is_product(branches) {
                    true => own = own.plus(below),
                    false => own.widen(below.plus(it.labels[branch.label as usize])),
                }
            }
            it.nodes.push(own);
        }
        (!circuit.is_empty && it.root().exist()).then_some(it)
    }

    fn root(&self) -> Extremes {
        self.nodes[self.nodes.len() - 1]
    }

    /// The admitted values of a label, in parts of one weight each.
    fn split(&self, label: &Label, mut visit: impl FnMut(i64, i64, i64)) {
        self.admitted
            .spans_of(label)
            .for_each(|span| self.weights.split(label.var, span, &mut visit));
    }

    /// For each label, the weight of all else in the solutions that take it.
    fn surroundings(&self) -> Vec<Extremes> {
        let (mut around, mut labels) =
            (vec![NONE; self.nodes.len()], vec![NONE; self.labels.len()]);
        around[self.nodes.len() - 1] = Extremes(0, 0);
        for node in (1..self.nodes.len()).rev() {
            let (above, own, branches) =
                (around[node], self.nodes[node], self.circuit.nodes.get(node));
            for branch in if above.exist() { branches } else { &[] } {
                let (label, child) = (branch.label as usize, branch.child as usize);
                let below = self.nodes[child];
                if is_product(branches) {
                    around[child].widen(above.plus(Extremes(own.0 - below.0, own.1 - below.1)));
                } else if below.exist() {
                    around[child].widen(above.plus(self.labels[label]));
                    labels[label].widen(above.plus(below));
                }
            }
        }
        labels
    }
}

impl Circuit {
    /// The least weight, and the first variables of a solution that has it.
    pub(in crate::query) fn lightest(
        &self,
        weights: &Weights,
        choices: &[Choice],
        variables: usize,
    ) -> Option<(i64, Vec<i64>)> {
        let weighing = Weighing::new(self, weights, choices)?;
        let (mut values, mut waiting) = (vec![0; variables], vec![self.root()]);
        while let Some(node) = waiting.pop() {
            let branches = self.nodes.get(node as usize);
            if is_product(branches) {
                waiting.extend(branches.iter().map(|it| it.child));
                continue;
            }
            let best = branches.iter().min_by_key(|it| {
                weighing.labels[it.label as usize].plus(weighing.nodes[it.child as usize]).0
            })?;
            waiting.push(best.child);
            if let Some(label) = self.label(best).filter(|it| it.var.index() < variables) {
                let mut least = (i64::MAX, 0);
                weighing.split(&label, |low, _, weight| least = least.min((weight, low)));
                values[label.var.index()] = least.1;
            }
        }
        Some((weighing.root().0, values))
    }

    /// For the first variables. `None` if there is no solution.
    pub(in crate::query) fn spreads(
        &self,
        weights: &Weights,
        choices: &[Choice],
        variables: usize,
    ) -> Option<Spreads> {
        let weighing = Weighing::new(self, weights, choices)?;
        let mut parts = vec![Vec::new(); variables];
        for (label, around) in self.labels.iter().zip(&weighing.surroundings()[FIRST_LABEL..]) {
            if let Some(parts) = parts.get_mut(label.var.index()).filter(|_| around.exist()) {
                weighing.split(label, |low, high, weight| {
                    parts.push(Spread {
                        low,
                        high,
                        least: around.0 + weight,
                        greatest: around.1 + weight,
                    })
                });
            }
        }
        let Extremes(least, greatest) = weighing.root();
        Some(Spreads {
            whole: (least, greatest),
            variables: parts.into_iter().map(disjoint).collect(),
        })
    }
}

/// Where ranges overlap, a value has the extremes of them all.
fn disjoint(parts: Vec<Spread>) -> Vec<Spread> {
    if parts.windows(2).all(|pair| pair[0].high < pair[1].low) {
        return parts;
    }
    let mut cuts: Vec<i64> = parts.iter().flat_map(|it| [it.low, it.high + 1]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let mut extremes = vec![NONE; cuts.len() - 1];
    for part in parts {
        let [first, end] =
            [part.low, part.high + 1].map(|at| cuts.partition_point(|&cut| cut < at));
        checkpoint(end - first);
        extremes[first..end]
            .iter_mut()
            .for_each(|it| it.widen(Extremes(part.least, part.greatest)));
    }
    let spread = |(ends, it): (&[i64], Extremes)| {
        it.exist().then(|| Spread { low: ends[0], high: ends[1] - 1, least: it.0, greatest: it.1 })
    };
    cuts.windows(2).zip(extremes).filter_map(spread).collect()
}
