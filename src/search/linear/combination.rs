//! Sums of lines in exact integers. Any multipliers give a true inequality, so floats may choose
//! them: a poor choice only gives a weak one.

use super::program::{Line, Program};
use crate::engine::{Atom, Lemma, Store};
use crate::model::Var;

/// Multipliers are scaled until the greatest weight that they give a column is about this.
const PRECISION: f64 = (1u64 << 44) as f64;

/// `Σ weight · column = Σ multiplier · the sum of a line`.
pub(super) struct Combination {
    pub terms: Vec<(u32, i128)>,
    /// The position of each line, and its multiplier.
    pub lines: Vec<(usize, i128)>,
    /// What the proposed multipliers were multiplied by. It is a power of two.
    pub scale: f64,
}

/// A line's position, its multiplier, and its greatest weight.
pub(super) type Proposal = (usize, f64, f64);

#[derive(Clone, Default)]
pub(super) struct Adder {
    /// For each column. They are zero between two sums.
    sums: Vec<i128>,
    pub steps: u64,
}

impl Adder {
    /// Adds up lines, and the costs of the columns that are listed. `None` if a multiplier is no
    /// usable number.
    pub fn combine(
        &mut self,
        proposed: &[Proposal],
        costly: &[u32],
        program: &Program,
    ) -> Option<Combination> {
        let costs = costly.iter().map(|&at| (at, program.columns[at as usize].cost));
        let weights = proposed.iter().map(|&(_, multiplier, weight)| multiplier.abs() * weight);
        let greatest =
            weights.chain(costs.clone().map(|it| it.1.abs() as f64)).fold(1e-3, f64::max);
        let scale = (PRECISION / greatest).log2().floor().exp2();
        (scale >= 1.0 && proposed.iter().all(|it| it.1.is_finite())).then_some(())?;
        let rounded =
            proposed.iter().map(|&(at, multiplier, _)| (at, (multiplier * scale).round() as i64));
        let lines: Vec<(usize, i128)> =
            rounded.filter(|it| it.1 != 0).map(|it| (it.0, it.1.into())).collect();

        self.sums.resize(program.columns.len(), 0);
        let mut terms = Vec::new();
        let mut add = |factor: i64, (at, weight): (u32, i64)| {
            let sum = &mut self.sums[at as usize];
            terms.extend((*sum == 0).then_some((at, 0)));
            *sum += i128::from(factor) * i128::from(weight);
            self.steps += 3;
        };
        costs.for_each(|cost| add(scale as i64, cost));
        for &(at, multiplier) in &lines {
            program.lines[at].terms.iter().for_each(|&term| add(multiplier as i64, term));
        }
        terms.retain_mut(|(at, weight)| {
            *weight = std::mem::take(&mut self.sums[*at as usize]);
            *weight != 0
        });
        self.steps += 12 * terms.len() as u64;
        Some(Combination { terms, lines, scale })
    }
}

impl Combination {
    /// With each line at its limit. `cost` is given if the columns' costs were added, and the lemma
    /// then bounds it. `None` if some sum might not fit.
    pub fn to_lemma(&self, cost: Option<Var>, program: &Program, store: &Store) -> Option<Lemma> {
        let atoms =
            self.terms.iter().map(|&(at, weight)| (weight, program.columns[at as usize].atom));
        let mut lemma = Lemma { terms: atoms.collect(), limit: 0 };
        for &(at, multiplier) in &self.lines {
            let Line { low, high, .. } = program.lines[at];
            let limit = multiplier.checked_mul(if multiplier > 0 { high } else { low })?;
            lemma.limit = lemma.limit.checked_add(limit)?;
        }
        if let Some(cost) = cost {
            let scale = self.scale as i128;
            lemma.limit = lemma.limit.checked_sub(scale.checked_mul(program.constant)?)?;
            // A cost that is no sum has a column, and the two weights must meet.
            match lemma.terms.iter().position(|term| term.1 == Atom::Value(cost)) {
                Some(at) if lemma.terms[at].0 == scale => _ = lemma.terms.swap_remove(at),
                Some(at) => lemma.terms[at].0 -= scale,
                None => lemma.terms.push((-scale, Atom::Value(cost))),
            }
        }
        // A weight is below 2^44 times the number of lines, and a column below 2^40.
        let cost_fits =
            cost.is_none_or(|cost| (store.max(cost).abs().max(1) as f64) * self.scale < 1e36);
        (cost_fits && lemma.limit.abs() < 1 << 120 && self.lines.len() < 1 << 18).then_some(lemma)
    }
}
