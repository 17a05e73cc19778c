//! Linear inequalities over the integers, and what follows from several by Fourier–Motzkin
//! elimination.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Failure, Store};
use crate::model::Var;

/// `Σ weight · variable ≤ limit`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Inequality {
    pub terms: Vec<(i128, Var)>,
    pub limit: i128,
}

pub(crate) fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a } else { gcd(b, a % b) }
}

/// No weight passes it, so a weight times a value fits.
const MAX_WEIGHT: i128 = 1 << 63;

impl Inequality {
    pub fn at_most(terms: impl IntoIterator<Item = (i64, Var)>, limit: i128) -> Self {
        let terms = terms.into_iter().map(|(weight, var)| (weight.into(), var)).collect();
        Inequality { terms, limit }
    }

    pub fn at_least(terms: impl IntoIterator<Item = (i64, Var)>, limit: i128) -> Self {
        let Inequality { terms, .. } = Inequality::at_most(terms, limit);
        let terms = terms.into_iter().map(|(weight, var)| (-weight, var)).collect();
        Inequality { terms, limit: -limit }
    }

    /// `low ≤ high`.
    pub fn ordered(low: Var, high: Var) -> Self {
        Inequality::at_most([(1, low), (-1, high)], 0)
    }

    /// What it says of some variables, with each of the others at its most lenient bound.
    /// `None` here and below stands for an overflow, which only loses an inference.
    pub(super) fn projected(self, keeps: impl Fn(Var) -> bool, store: &Store) -> Option<Self> {
        let (terms, others): (Vec<_>, Vec<_>) =
            self.terms.into_iter().partition(|term| keeps(term.1));
        Inequality { terms, limit: self.limit.checked_sub(least(&others, store)?)? }.normalised()
    }

    /// With each variable once, and the weights divided by their common factor. Rounding the
    /// limit is what tells integers from fractions.
    fn normalised(mut self) -> Option<Self> {
        self.terms.sort_unstable_by_key(|term| term.1);
        let mut terms = Vec::new();
        for same in self.terms.chunk_by(|a, b| a.1 == b.1) {
            let weight = same.iter().try_fold(0i128, |sum, term| sum.checked_add(term.0))?;
            terms.extend((weight.checked_abs()? != 0).then_some((weight, same[0].1)));
        }
        let factor = terms.iter().fold(0, |factor, term| gcd(factor, term.0.abs())).max(1);
        terms.iter_mut().for_each(|term| term.0 /= factor);
        let fits = terms.iter().all(|term| term.0.abs() <= MAX_WEIGHT);
        fits.then_some(Inequality { terms, limit: self.limit.div_euclid(factor) })
    }

    fn weight(&self, var: Var) -> i128 {
        let found = self.terms.binary_search_by_key(&var, |term| term.1);
        found.map_or(0, |at| self.terms[at].0)
    }

    /// The sum in which a variable that the two have with opposite signs cancels out.
    fn combined(&self, other: &Self, var: Var) -> Option<Self> {
        let (a, b) = (other.weight(var).abs(), self.weight(var).abs());
        let scaled = |by: i128| move |&(weight, var): &(i128, Var)| (weight * by, var);
        let terms = self.terms.iter().map(scaled(a)).chain(other.terms.iter().map(scaled(b)));
        let limit = self.limit.checked_mul(a)?.checked_add(other.limit.checked_mul(b)?)?;
        Inequality { terms: terms.collect(), limit }.normalised()
    }

    /// Fails if the bounds break it, and moves the bound of a variable that it has alone.
    fn enforce(&self, store: &mut Store) -> Result<(), Failure> {
        if least(&self.terms, store).is_some_and(|least| least > self.limit) {
            return Err(Failure);
        }
        let limit = self.limit.min(i64::MAX.into()) as i64;
        match self.terms[..] {
            [(1, var)] => store.set_max(var, limit),
            [(-1, var)] => store.set_min(var, -limit),
            _ => Ok(()),
        }
    }
}

fn least(terms: &[(i128, Var)], store: &Store) -> Option<i128> {
    terms.iter().try_fold(0i128, |sum, &(weight, var)| {
        let value = if weight > 0 { store.min(var) } else { store.max(var) };
        sum.checked_add(weight.checked_mul(value.into())?)
    })
}

#[derive(Default)]
struct System {
    /// `None` once a variable of the row is eliminated.
    rows: Vec<Option<Inequality>>,
    seen: FxHashSet<Inequality>,
    /// For each variable, the rows where its weight is positive, and those where it is negative.
    uses: FxHashMap<Var, [Vec<usize>; 2]>,
}

impl System {
    fn add(&mut self, row: Inequality, store: &mut Store) -> Result<(), Failure> {
        row.enforce(store)?;
        if row.terms.len() > 1 && self.seen.insert(row.clone()) {
            for &(weight, var) in &row.terms {
                self.uses.entry(var).or_default()[usize::from(weight < 0)].push(self.rows.len());
            }
            self.rows.push(Some(row));
        }
        Ok(())
    }

    /// Unit weights go first, since eliminating them loses nothing, and then few new rows.
    fn cost(&mut self, var: Var) -> (bool, usize) {
        let sides = self.uses.entry(var).or_default();
        sides.iter_mut().for_each(|side| side.retain(|&row| self.rows[row].is_some()));
        let is_unit = |&row: &usize| self.rows[row].iter().all(|row| row.weight(var).abs() == 1);
        (!sides.iter().any(|side| side.iter().all(is_unit)), sides[0].len() * sides[1].len())
    }
}

/// Eliminates variables until none is left or `effort` terms have been added up. It fails if the
/// rows contradict each other, and keeps the bounds that turn up.
pub(super) fn eliminate(
    rows: Vec<Inequality>,
    mut effort: usize,
    store: &mut Store,
) -> Result<(), Failure> {
    let mut system = System::default();
    rows.into_iter().try_for_each(|row| system.add(row, store))?;
    let variables: Vec<Var> = system.uses.keys().copied().collect();
    let mut queue: BinaryHeap<_> =
        variables.into_iter().map(|var| Reverse((system.cost(var), var))).collect();
    while let Some(Reverse((queued_at, var))) = queue.pop() {
        let cost = system.cost(var);
        if cost > queued_at {
            queue.push(Reverse((cost, var)));
            continue;
        }
        let [above, below] = system.uses.remove(&var).unwrap_or_default().map(|side| {
            side.into_iter().filter_map(|row| system.rows[row].take()).collect::<Vec<_>>()
        });
        for (a, b) in above.iter().flat_map(|a| below.iter().map(move |b| (a, b))) {
            let Some(left) = effort.checked_sub(a.terms.len() + b.terms.len()) else {
                return Ok(());
            };
            effort = left;
            a.combined(b, var).map_or(Ok(()), |row| system.add(row, store))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn elimination_loses_no_solution() {
        let (mut refuted, mut narrowed) = (0, 0);
        for seed in 0..3000 {
            let mut rng = ChaCha8Rng::seed_from_u64(seed);
            let mut store = Store::new(vec![(Arc::new((-4..=4).into()), false); 3]);
            let row = |_| {
                let terms = [0, 1, 2, 0].map(|var| (rng.random_range(-3..=3), Var::new(var)));
                Inequality::at_most(terms, rng.random_range(-4..=3))
            };
            let rows: Vec<_> = (0..4).map(row).collect();
            let holds = |point: &[i64; 3], row: &Inequality| {
                let term = |&(weight, var): &(i128, Var)| weight * i128::from(point[var.index()]);
                row.terms.iter().map(term).sum::<i128>() <= row.limit
            };
            let points = (0..729).map(|at| [at % 9 - 4, at / 9 % 9 - 4, at / 81 - 4]);
            let mut solutions = points.filter(|point| rows.iter().all(|row| holds(point, row)));

            let keeps = |var: Var| seed % 4 != var.index() as u64;
            let kept = rows.iter().filter_map(|row| row.clone().projected(keeps, &store)).collect();
            if eliminate(kept, 1000, &mut store).is_err() {
                assert_eq!(solutions.next(), None, "seed {seed}");
                refuted += 1;
                continue;
            }
            narrowed += usize::from((0..3).any(|var| store.size(Var::new(var)) < 9));
            for point in solutions {
                assert!((0..3).all(|at| store.contains(Var::new(at), point[at])), "seed {seed}");
            }
        }
        assert!(refuted > 100 && narrowed > 100, "{refuted} refuted, {narrowed} narrowed");
    }
}
