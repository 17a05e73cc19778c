//! The number of distinct values of a list.
//!
//! It is at least the values of the fixed terms, plus one for each of a greedy choice of domains
//! that are disjoint from those values and from one another. It is at most those values, plus one
//! for each term that has another. Terms are pruned when the count is held to either bound.

use std::sync::Arc;

use super::Grid;
use super::grid::Snapshot;
use crate::engine::bits::all_ones;
use crate::engine::{
    Atom, Cases, Condition, Distinct, Distinctness, Failure, Formulation, Modified, Outcome, Point,
    Propagator, Status, Store, one_of,
};
use crate::model::Var;

/// It watches the domain of each term, and then the bounds of the count. `WORDS` is the length of
/// a row, or 0 where that is only known at run time.
#[derive(Clone)]
pub(crate) struct NValues<const WORDS: usize> {
    domains: Snapshot,
    count: Var,
    open: Vec<usize>,
    /// Room for five sets of values.
    sets: Vec<u64>,
    row: Vec<u64>,
}

impl<const WORDS: usize> NValues<WORDS> {
    /// The grid has a column for every value of the terms.
    pub fn new(grid: Grid, count: Var, store: &mut Store) -> Self {
        let (sets, row) = (vec![0; 5 * grid.words()], vec![0; grid.words()]);
        NValues { domains: Snapshot::new(grid, store), count, open: Vec::new(), sets, row }
    }
}

#[inline(always)]
fn meet(a: &[u64], b: &[u64]) -> bool {
    a.iter().zip(b).any(|(a, b)| a & b != 0)
}

#[inline(always)]
fn include(set: &mut [u64], more: &[u64]) {
    set.iter_mut().zip(more).for_each(|(set, more)| *set |= more);
}

fn size(set: &[u64]) -> i64 {
    set.iter().map(|word| i64::from(word.count_ones())).sum()
}

impl<const WORDS: usize> Propagator for NValues<WORDS> {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        let terms = self.domains.grid.rows();
        modified.try_for_each(terms + 1, |at| match at < terms {
            true => self.domains.refresh(at, store, |_, _| Ok(())),
            false => Ok(()),
        })?;
        let words = if WORDS == 0 { self.row.len() } else { WORDS };
        let (domains, grid) = (&self.domains, &self.domains.grid);
        self.sets.fill(0);
        let mut sets = self.sets.chunks_exact_mut(words);
        let [taken, needed, common, offered, offered_twice] =
            std::array::from_fn(|_| &mut sets.next().expect("there are five sets")[..words]);

        self.open.clear();
        for at in 0..terms {
            match store.is_fixed(grid.term(at).var) {
                true => include(taken, &domains.row(at, store)[..words]),
                false => self.open.push(at),
            }
        }
        let (mut disjoint, mut newcomers) = (0, 0);
        common.fill(u64::MAX);
        for &at in &self.open {
            let row = &domains.row(at, store)[..words];
            newcomers += i64::from((0..words).any(|word| row[word] & !taken[word] != 0));
            (0..words).for_each(|word| offered_twice[word] |= offered[word] & row[word]);
            include(offered, row);
            if !meet(row, taken) {
                (0..words).for_each(|word| common[word] &= row[word]);
                if !meet(row, needed) {
                    include(needed, row);
                    disjoint += 1;
                }
            }
        }
        if disjoint == 1 && size(common) == 0 {
            disjoint = 2;
            needed.fill(u64::MAX);
        } else if disjoint == 1 {
            needed.copy_from_slice(common);
        }
        (0..words).for_each(|word| offered[word] &= !taken[word]);
        let (fixed, new_values) = (size(taken), size(offered));
        store.set_min(self.count, fixed + disjoint)?;
        store.set_max(self.count, fixed + newcomers.min(new_values))?;

        let is_least = store.max(self.count) == fixed + disjoint;
        let all_terms_add = store.min(self.count) == fixed + newcomers;
        let all_values_appear = store.min(self.count) == fixed + new_values;
        if new_values == 0 {
            return Ok(Status::Entailed);
        }
        if !(is_least || all_terms_add || all_values_appear) {
            return Ok(Status::Unfinished);
        }
        let row = &mut self.row[..words];
        for &at in &self.open {
            row.copy_from_slice(&domains.row(at, store)[..words]);
            if is_least {
                grid.remove(at, words, |word| row[word] & !taken[word] & !needed[word], store)?;
            }
            if all_terms_add && meet(row, offered) {
                grid.remove(at, words, |word| row[word] & taken[word], store)?;
            }
            if all_values_appear {
                (0..words).for_each(|word| row[word] &= offered[word] & !offered_twice[word]);
                all_ones(row).try_for_each(|only| grid.term(at).assign(grid.value(only), store))?;
            }
        }
        Ok(Status::Unfinished)
    }

    fn formulate(&self, rows: &mut Formulation) {
        let grid = &self.domains.grid;
        let terms: Vec<_> = (0..grid.rows()).map(|at| grid.term(at)).collect();
        let Some(takers) = super::Term::takers(&terms, rows) else { return };
        let mut total = vec![(-1, Atom::Value(self.count))];
        for same in takers.chunk_by(|a, b| a.0 == b.0) {
            let is_taken = rows.new_flow();
            same.iter().for_each(|taker| rows.at_most([(1, taker.2), (-1, is_taken)], 0));
            rows.at_least(same.iter().map(|taker| (1, taker.2)).chain([(-1, is_taken)]), 0);
            total.push((1, is_taken));
        }
        rows.equal(total, 0);
    }
}

/// The most values for which there is a case for each pair.
const MAX_PAIRED: usize = 64;

/// The same bounds from the ranges of the terms, where the values are too many for a grid.
#[derive(Clone)]
pub(crate) struct WideNValues {
    terms: Arc<[Var]>,
    count: Var,
    taken: Vec<i64>,
    /// The maximum and the minimum of each unfixed term, and the term.
    open: Vec<(i64, i64, Var)>,
}

impl WideNValues {
    pub fn new(terms: &[Var], count: Var) -> Self {
        WideNValues { terms: terms.into(), count, taken: Vec::new(), open: Vec::new() }
    }

    fn keep_taken(&self, term: Var, store: &mut Store) -> Result<(), Failure> {
        let mut from = i64::MIN;
        for &value in &self.taken {
            store.remove_span(term, from, value - 1)?;
            from = value + 1;
        }
        store.remove_span(term, from, i64::MAX)
    }
}

impl Propagator for WideNValues {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        self.taken.clear();
        self.open.clear();
        for &term in &*self.terms {
            match store.is_fixed(term) {
                true => self.taken.push(store.min(term)),
                false => self.open.push((store.max(term), store.min(term), term)),
            }
        }
        self.taken.sort_unstable();
        self.taken.dedup();
        self.open.sort_unstable();
        let (mut disjoint, mut end) = (0, i64::MIN);
        for &(max, min, _) in &self.open {
            let nearest = self.taken.get(self.taken.partition_point(|&value| value < min));
            if min > end && nearest.is_none_or(|&value| value > max) {
                (disjoint, end) = (disjoint + 1, max);
            }
        }
        let (fixed, open) = (self.taken.len() as i64, self.open.len() as i64);
        store.set_min(self.count, fixed + disjoint)?;
        store.set_max(self.count, fixed + open)?;
        for &(_, _, term) in &self.open {
            if store.max(self.count) == fixed {
                self.keep_taken(term, store)?;
            } else if store.min(self.count) == fixed + open {
                self.taken.iter().try_for_each(|&value| store.remove(term, value))?;
            }
        }
        Ok(Status::Unfinished)
    }

    fn distinct(&self) -> Option<Distinct> {
        let terms = self.terms.iter().map(|&term| (term, 0)).collect();
        Some(Distinct { terms, kind: Distinctness::Count(self.count) })
    }

    /// There are more values than at the point only if equal terms part. Of more terms than there
    /// are values, two are equal.
    fn cases(&self, point: &Point, _: &Store) -> Option<Cases> {
        let mut terms = self.terms.to_vec();
        terms.sort_by_key(|&term| point.value(term));
        let classes = terms.chunk_by(|&a, &b| point.value(a) == point.value(b));
        let pigeons = point.value(self.count) as usize + 1;
        let firsts: Vec<Var> = classes.clone().map(|class| class[0]).take(pigeons).collect();
        let (count, found) = ([(1, self.count)], firsts.len() as i128);
        if i128::from(point.value(self.count)) > found {
            let parts = classes
                .flat_map(|class| class.windows(2))
                .flat_map(|pair| Condition::differ(pair[0], pair[1]));
            return Some(one_of([Condition::at_most(count, found)].into_iter().chain(parts)));
        }
        let pairs = (0..firsts.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let equal = pairs.map(|(a, b)| Condition::same(firsts[a], firsts[b]));
        let enough = [Condition::at_least(count, found)].into_iter();
        (firsts.len() <= MAX_PAIRED).then(|| one_of(enough.chain(equal)))
    }
}
