//! Drawing solutions uniformly: each arc is taken in proportion to the solutions below it.

use rand::{Rng, RngExt};

use super::{Admitted, Circuit, is_product};
use crate::domain::span_size;
use crate::interruption::checkpoint;
use crate::model::Choice;

pub(in crate::query) struct Urn<'a> {
    circuit: &'a Circuit,
    admitted: Admitted,
    sizes: Vec<u128>,
    /// For each arc of a decision, the part of the node's solutions that take it or an earlier one.
    shares: Vec<f64>,
}

impl<'a> Urn<'a> {
    /// `None` if there is no solution. Counts are held as logarithms, since exact ones take memory
    /// that is quadratic in the length of a chain.
    pub fn new(circuit: &'a Circuit, choices: &[Choice]) -> Option<Self> {
        let admitted = Admitted::by(choices);
        let sizes = circuit.label_sizes(&admitted);
        let own: Vec<f64> = sizes.iter().map(|&size| libm::log2(size as f64)).collect();
        let (mut logs, mut shares) = (vec![0.0], Vec::with_capacity(circuit.nodes.branches.len()));
        for node in 1..circuit.nodes.len() {
            let (branches, first) = (circuit.nodes.get(node), shares.len());
            shares
                .extend(branches.iter().map(|it| own[it.label as usize] + logs[it.child as usize]));
            let terms = &mut shares[first..];
            logs.push(if is_product(branches) { terms.iter().sum() } else { accumulate(terms) });
        }
        let has_solution = !circuit.is_empty && logs[logs.len() - 1] > f64::NEG_INFINITY;
        has_solution.then_some(Urn { circuit, admitted, sizes, shares })
    }

    /// The first variables of a solution.
    pub fn draw(&self, variables: usize, rng: &mut impl Rng) -> Vec<i64> {
        let nodes = &self.circuit.nodes;
        let (mut values, mut waiting) = (vec![0; variables], vec![self.circuit.root() as usize]);
        while let Some(node) = waiting.pop() {
            checkpoint(1);
            let branches = nodes.get(node);
            if is_product(branches) {
                waiting.extend(branches.iter().map(|it| it.child as usize));
                continue;
            }
            let shares = &self.shares[nodes.starts[node] as usize..][..branches.len()];
            let lot: f64 = rng.random();
            let branch = &branches[shares.partition_point(|&share| share <= lot)];
            waiting.push(branch.child as usize);
            if let Some(label) = self.circuit.label(branch).filter(|it| it.var.index() < variables)
            {
                let mut rank = rng.random_range(0..self.sizes[branch.label as usize]);
                for (low, high) in self.admitted.spans_of(&label) {
                    let Some(later) = rank.checked_sub(span_size(low, high)) else {
                        values[label.var.index()] = low + rank as i64;
                        break;
                    };
                    rank = later;
                }
            }
        }
        values
    }
}

/// Turns logarithms into running shares, of which the last is 1. Returns that of their sum.
fn accumulate(terms: &mut [f64]) -> f64 {
    let greatest = terms.iter().copied().fold(f64::NEG_INFINITY, f64::max);
    if greatest == f64::NEG_INFINITY {
        return greatest;
    }
    let mut sum = 0.0;
    for term in &mut *terms {
        sum += libm::exp2(*term - greatest);
        *term = sum;
    }
    terms.iter_mut().for_each(|term| *term /= sum);
    greatest + libm::log2(sum)
}
