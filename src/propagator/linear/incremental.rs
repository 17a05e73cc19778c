//! A long sum that remembers its range, so that a revision reads only the terms that have changed.

use std::sync::Arc;

use super::{Linear, UNBOUNDED};
use crate::engine::{
    Formulation, Inequality, Modified, Outcome, Propagator, Reason, Slot, Status, Store,
};

/// How far the least sum of some terms has risen since the start, and how far their greatest has
/// fallen, each in half a word. A bound that the sum does not watch may have moved further.
type Moves = u64;

#[derive(Clone)]
pub(crate) struct IncrementalLinear {
    linear: Linear,
    /// The range of the sum at the start.
    start: (i128, i128),
    /// The `Moves` of all the terms, and then of each run that shares a bit of `Modified`.
    moves: Slot,
    /// The least and the greatest sum of each run at the start, in the arithmetic of words.
    runs: Arc<[(u64, u64)]>,
    /// 1 if the sum was too great in its last reason, and -1 if it was too small.
    last_side: i64,
}

impl Linear {
    /// Whether its range fits half a word.
    pub fn is_narrow(&self) -> bool {
        self.terms.iter().map(|term| term.reach).sum::<i128>() <= u32::MAX.into()
    }

    /// It may wrap, since only the differences from another such range are used.
    #[inline(always)]
    fn range_of_run(&self, run: usize, store: &Store) -> (u64, u64) {
        let mut range = (0u64, 0u64);
        for term in &self.terms[Modified::run(run, self.terms.len())] {
            let (min, max) = (store.min(term.var), store.max(term.var));
            let (first, last) = if term.weight > 0 { (min, max) } else { (max, min) };
            range.0 = range.0.wrapping_add(term.weight.wrapping_mul(first) as u64);
            range.1 = range.1.wrapping_add(term.weight.wrapping_mul(last) as u64);
        }
        range
    }
}

impl IncrementalLinear {
    /// The sum `is_narrow`. It has the same watches.
    pub fn new(linear: Linear, store: &mut Store) -> Self {
        let runs = Modified::all(linear.terms.len()).runs();
        let runs: Arc<[_]> = runs.map(|run| linear.range_of_run(run, store)).collect();
        let moves = store.memory.allocate(std::iter::repeat_n(0, 1 + runs.len()));
        IncrementalLinear { start: linear.range(store), linear, moves, runs, last_side: 1 }
    }
}

impl Propagator for IncrementalLinear {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        let mut all: Moves = store.memory.get(self.moves);
        for run in modified.runs() {
            let (now, start) = (self.linear.range_of_run(run, store), self.runs[run]);
            let moves = now.0.wrapping_sub(start.0) << 32 | start.1.wrapping_sub(now.1);
            let slot = self.moves.plus(1 + run);
            all += moves - store.memory.get(slot);
            store.memory.set(slot, moves);
        }
        store.memory.set(self.moves, all);
        let range = (self.start.0 + i128::from(all >> 32), self.start.1 - i128::from(all as u32));
        let Linear { low, high, .. } = self.linear;
        // It must hear of its own changes too. They move no bound that one side alone watches.
        let is_one_sided = low == -UNBOUNDED || high == UNBOUNDED;
        Ok(match self.linear.confine(range, low, high, store)? {
            Status::Stable if !is_one_sided => Status::Unfinished,
            status => status,
        })
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        self.linear.cite_likely_side(&mut self.last_side, reason)
    }

    fn inequalities(&self, store: &Store) -> Vec<Inequality> {
        self.linear.inequalities(store)
    }

    fn formulate(&self, rows: &mut Formulation) {
        self.linear.formulate(rows);
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use crate::{Constraint, Expr, Model, Options, Search};

    /// Brute force cannot reach the sums in which several terms share a bit of `Modified`.
    #[test]
    fn a_sum_of_hundreds_of_terms_walks_the_same_tree_as_one_that_is_read_whole() {
        for seed in 0..12 {
            let (mut rng, mut model) = (ChaCha8Rng::seed_from_u64(seed), Model::new());
            let terms = model.array("x", &[rng.random_range(65..300)], -1..=2).unwrap();
            for is_equation in [true, true, false] {
                let sum = Expr::sum(terms.iter().map(|&var| var * rng.random_range(-90..=90)));
                let holds = if is_equation { sum.equals(17) } else { sum.at_most(-40) };
                model.post(Constraint::holds(holds)).unwrap();
            }
            let [remembered, read] = [0, usize::MAX].map(|incremental_terms| {
                let mut options = Options::default().search(Search::DomMin).fail_limit(300);
                options.thresholds.incremental_terms = incremental_terms;
                let mut solver = model.solver(&options).unwrap();
                let solutions = solver.by_ref().take(5).count();
                (solutions, solver.statistics().decisions, solver.statistics().failures)
            });
            assert_eq!(remembered, read, "seed {seed}");
            assert!(read.2 > 0, "seed {seed}");
        }
    }
}
