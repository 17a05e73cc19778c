//! Prices as weights on values.
//!
//! The charges on one set of several variables become a helper variable, which a diagram ties to
//! them and whose value is their sum. The catalog is compiled once more with the helpers.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::compiled::{Asking, Catalog};
use crate::diagram::{Diagram, Graph, Level};
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::interruption::checkpoint;
use crate::limits::MAX_ARCS;
use crate::model::circuit::PricedCircuit;
use crate::model::{Condition, Constraint, Model, Var};
use crate::numbering::Numbering;
use crate::query::race::PATIENCE;
use crate::query::weights::Weights;

/// Without a circuit each value takes two optimisations, so one is worth a long wait.
pub(super) const PATIENCE_FOR_PRICES: u64 = 10 * PATIENCE;

pub(super) struct Charges {
    /// `None` if the weights need no helper.
    pub extended: Option<Catalog>,
    pub weights: Weights,
    /// What every product costs beside its weight.
    pub base: i64,
}

/// A set for each variable of a scope, and an amount.
type Row<'a> = (&'a [(Var, Domain)], i64);

impl Catalog {
    pub(super) fn charges(&self, asking: &Asking) -> Result<&Charges> {
        if let Some(charges) = self.charges.get() {
            return Ok(charges);
        }
        if let Some(PricedCircuit { circuit, weights, base }) = self.model.circuits().priced.clone()
        {
            // With its circuit, a catalog needs its model only for the number of variables.
            let mut extended = Catalog::new(self.model.clone(), None);
            extended.circuit = circuit.into();
            let charges =
                Charges { extended: Some(extended), weights: Weights { pieces: weights }, base };
            return Ok(self.charges.get_or_init(|| Box::new(charges)));
        }
        let (extended, weights, base) = weighted(&self.model)?;
        let compile = |model| Catalog::compile(model, PATIENCE_FOR_PRICES, asking);
        let extended = extended.map(compile).transpose()?;
        if extended.is_none()
            && self.model.has_prices()
            && self.circuit.get().is_none()
            && let Some(circuit) = compile(self.model.clone())?.circuit.take()
        {
            self.circuit.get_or_init(|| circuit);
        }
        Ok(self.charges.get_or_init(|| Box::new(Charges { extended, weights, base })))
    }
}

/// The model with its helpers if it needs any, the weights, and the base.
pub(super) fn weighted(model: &Model) -> Result<(Option<Model>, Weights, i64)> {
    let (tariff, mut base, mut terms) = (model.tariff(), 0, Vec::new());
    let (mut scopes, mut tests) = (BTreeMap::<Vec<Var>, Vec<Row>>::new(), Vec::new());
    for (condition, amount) in tariff.charges.iter().map(|it| (&it.0, tariff.coins(it.1))) {
        match condition {
            _ if amount == 0 => {}
            Condition::Holds(test) => tests.push((test, amount)),
            Condition::Among(sets) => match &sets[..] {
                [] => base += amount,
                [(var, set)] => terms.extend(set.spans().iter().map(|&span| (*var, span, amount))),
                _ => scopes
                    .entry(sets.iter().map(|it| it.0).collect())
                    .or_default()
                    .push((sets, amount)),
            },
        }
    }
    if scopes.is_empty() && tests.is_empty() {
        return Ok((None, Weights::of(terms), base));
    }
    let mut extended = model.clone();
    for (mut scope, rows) in scopes {
        let (graph, sums) = summing(model, &scope, &rows)?;
        let helper = extended.add_helpers(vec![Arc::new((0..sums.len() as i64).into())])?[0];
        terms.extend((0..).zip(sums).map(|(value, sum)| (helper, (value, value), sum)));
        scope.push(helper);
        extended.post(Constraint::diagram(&scope, &Diagram::new(graph)?))?;
    }
    for (test, amount) in tests {
        let helper = extended.add_helpers(vec![Arc::new((0..=1).into())])?[0];
        terms.push((helper, (1, 1), amount));
        extended.post(Constraint::holds(helper.equals(test)))?;
    }
    Ok((Some(extended), Weights::of(terms), base))
}

/// A graph whose last level is the position, among the distinct sums, of the sum of the rows that
/// the others match. A node stands for the rows that still match.
fn summing(model: &Model, scope: &[Var], rows: &[Row]) -> Result<(Graph, Vec<i64>)> {
    let (mut states, mut levels, mut size) =
        (vec![Vec::from_iter(0..rows.len() as u32)], Vec::new(), 0);
    for (column, &var) in scope.iter().enumerate() {
        let (mut level, mut next) = (Level::new(), Numbering::new());
        let (least, greatest) = model.domain(var).bounds().unwrap_or_default();
        for state in &states {
            let spans = || {
                let own = |&row: &u32| rows[row as usize].0[column].1.spans_within(least, greatest);
                state.iter().flat_map(move |row| own(row).map(move |span| (*row, span)))
            };
            let ends = spans().flat_map(|(_, (low, high))| [low, high + 1]);
            let mut cuts: Vec<i64> = ends.chain([least, greatest + 1]).collect();
            cuts.sort_unstable();
            cuts.dedup();
            let mut matching = vec![Vec::new(); cuts.len() - 1];
            for (row, (low, high)) in spans() {
                let [first, end] = [low, high + 1].map(|at| cuts.partition_point(|&cut| cut < at));
                checkpoint(end - first);
                size += end - first;
                if size > MAX_ARCS {
                    let cause = format!(
                        "the prices on {} overlap past the limit of {MAX_ARCS} arcs",
                        model.names_text(scope)
                    );
                    return Err(Error::limit(cause));
                }
                matching[first..end].iter_mut().for_each(|it| it.push(row));
            }
            for (ends, rows) in cuts.windows(2).zip(matching) {
                level.push(ends[0], ends[1] - 1, next.position(rows, Vec::clone));
            }
            level.end_node();
        }
        levels.push(level);
        states = next.items;
    }
    let (mut level, mut sums) = (Level::new(), Numbering::new());
    for state in states {
        let sum: i64 = state.iter().map(|&row| rows[row as usize].1).sum();
        let position = sums.position(sum, |&sum| sum).into();
        level.push(position, position, 0);
        level.end_node();
    }
    levels.push(level);
    Ok((Graph::reduce(levels, [true]), sums.items))
}
