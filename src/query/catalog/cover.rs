//! Few products that together show every possible combination of some number of values.
//!
//! Each product starts from a combination that is still missing. The other variables are then fixed
//! in batches, each from the product that promises to show the most (after the density method of
//! Bryce and Colbourn, 2007). A last pass drops the products that the others have made needless.

use std::ops::RangeInclusive;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::combinations::{Combinations, for_each_subset};
use super::compiled::{Asking, Catalog};
use super::configuration::Configuration;
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::interruption::steps_taken;
use crate::model::{Choice, Solution, Var};
use crate::query::searching::Searcher;
use crate::query::weights::Weights;

/// This much work goes into each product: into more batches, and then into more tries.
const WORK_PER_PRODUCT: u64 = 400_000;
const BATCHES: RangeInclusive<usize> = 4..=24;
const MAX_TRIES: usize = 12;

/// What showing one combination for certain weighs. The rest is for guesses and ties.
const SURE: i64 = 1024;

impl Configuration {
    /// Few products among which every possible combination of `strength` values occurs: 2 for all
    /// the pairs, and 3 for the triples. They are not always the fewest.
    pub fn cover(&self, strength: usize, seed: u64) -> Result<Vec<Solution>> {
        if strength == 0 {
            return Err(Error::invalid("a cover is of combinations of 1 or more values"));
        }
        self.ask(|asking| {
            let Some(mut any) = self.any_product(&self.choices, asking)? else {
                return Ok(Vec::new());
            };
            any.truncate(self.model().shown_count());
            let valid = self.catalog.values(&self.choices, asking)?;
            let products = match valid.iter().filter(|it| it.size() > 1).count() {
                0 => vec![any],
                open => Cover::new(self, &valid, strength.min(open), seed, asking)?.build()?,
            };
            self.catalog.confirmed(products, asking)
        })
    }
}

/// A literal is the position of a valid value of an open variable.
struct Cover<'a> {
    catalog: &'a Catalog,
    given: &'a [Choice],
    asking: &'a Asking<'a>,
    /// Where there is no circuit.
    searcher: Option<Searcher<'a>>,
    literals: Vec<(Var, i64)>,
    open: Vec<Var>,
    missing: Combinations,
    rng: ChaCha8Rng,
}

impl<'a> Cover<'a> {
    fn new(
        state: &'a Configuration,
        valid: &[Domain],
        strength: usize,
        seed: u64,
        asking: &'a Asking,
    ) -> Result<Self> {
        let catalog = &*state.catalog;
        let open: Vec<Var> =
            (0..valid.len()).filter(|&at| valid[at].size() > 1).map(Var::new).collect();
        let missing =
            Combinations::new(open.iter().map(|var| valid[var.index()].size()).sum(), strength)?;
        let literals =
            open.iter().flat_map(|&var| valid[var.index()].values().map(move |it| (var, it)));
        let searcher =
            catalog.circuit.get().is_none().then(|| catalog.searcher(asking)).transpose()?;
        let (given, literals, rng) =
            (&*state.choices, literals.collect(), ChaCha8Rng::seed_from_u64(seed));
        let mut cover = Cover { catalog, given, asking, searcher, literals, open, missing, rng };
        cover.find_possible(&mut Vec::new(), valid).map(|()| cover)
    }

    fn literal(&self, var: Var, value: i64) -> u32 {
        self.literals.partition_point(|&it| it < (var, value)) as u32
    }

    fn choices(&self, literals: &[u32]) -> Vec<Choice> {
        let own = literals.iter().map(|&at| self.literals[at as usize]);
        self.given
            .iter()
            .cloned()
            .chain(own.map(|(var, value)| Choice::equal(var, value)))
            .collect()
    }

    /// Adds the possible combinations that start with some literals, under which these are `valid`.
    fn find_possible(&mut self, start: &mut Vec<u32>, valid: &[Domain]) -> Result<()> {
        let is_last = start.len() + 1 == self.missing.strength();
        let taken: Vec<Var> = start.iter().map(|&it| self.literals[it as usize].0).collect();
        let after = start.last().map_or(0, |&last| last + 1);
        for literal in if is_last { 0 } else { after }..self.literals.len() as u32 {
            let (var, value) = self.literals[literal as usize];
            if taken.contains(&var) || !valid[var.index()].contains(value) {
                continue;
            } else if is_last {
                self.missing.add(start, literal);
                continue;
            }
            self.asking.clock.expect_time()?;
            start.push(literal);
            match valid[var.index()].size() {
                1 => self.find_possible(start, valid)?,
                _ => {
                    let narrower = self.catalog.values(&self.choices(start), self.asking)?;
                    self.find_possible(start, &narrower)?
                }
            }
            start.pop();
        }
        Ok(())
    }

    fn build(mut self) -> Result<Vec<Vec<i64>>> {
        let (mut possible, mut products) = (self.missing.clone(), Vec::new());
        while let Some(start) = self.missing.any(&mut self.rng) {
            let (end, mut best) = (steps_taken() + WORK_PER_PRODUCT, self.product_from(start)?);
            for _ in (1..MAX_TRIES).take_while(|_| steps_taken() < end) {
                let start = self.missing.any(&mut self.rng).unwrap_or_default();
                best = best.max(self.product_from(start)?);
            }
            self.missing.remove_within(&self.literals_of(&best.1));
            products.push(best.1);
        }
        products.reverse();
        products.retain(|product| possible.remove_within(&self.literals_of(product)));
        products.reverse();
        Ok(products)
    }

    fn literals_of(&self, product: &[i64]) -> Vec<u32> {
        self.open.iter().map(|&var| self.literal(var, product[var.index()])).collect()
    }

    /// A product with the literals, after the number of missing combinations that it shows.
    fn product_from(&mut self, start: Vec<u32>) -> Result<(u64, Vec<i64>)> {
        let mut free = self.open.clone();
        free.shuffle(&mut self.rng);
        // For each literal, the missing combinations that it makes with those that are fixed.
        let (mut gains, mut fixed, mut shown) = (vec![0u32; self.literals.len()], Vec::new(), 0);
        let strength = self.missing.strength();
        if strength == 1 {
            self.missing.for_each_completion(&[], |it| gains[it] += 1);
        }
        let pass = self.catalog.circuit.get().map_or(usize::MAX, |it| it.size().max(1));
        let batches = (WORK_PER_PRODUCT as usize / pass).clamp(*BATCHES.start(), *BATCHES.end());
        let (mut batch, mut product) = (start, Vec::new());
        loop {
            for &literal in &batch {
                shown += u64::from(gains[literal as usize]);
                for_each_subset(&fixed, strength.checked_sub(2), |others| {
                    others.insert(others.partition_point(|&it| it < literal), literal);
                    self.missing.for_each_completion(others, |it| gains[it] += 1);
                });
                fixed.insert(fixed.partition_point(|&it| it < literal), literal);
            }
            let taken: Vec<Var> = fixed.iter().map(|&it| self.literals[it as usize].0).collect();
            free.retain(|var| taken.binary_search(var).is_err());
            if free.is_empty() && !product.is_empty() {
                return Ok((shown, product));
            }
            let scores = self.scores(&gains, free.len());
            product = self.promising(&scores, &fixed)?;
            batch = free.iter().map(|&var| self.literal(var, product[var.index()])).collect();
            batch.sort_by_key(|&it| std::cmp::Reverse(scores[it as usize]));
            batch.truncate(self.open.len().div_ceil(batches));
        }
    }

    /// A literal's gain, and a share of the other combinations that miss it: the chance that the
    /// free variables complete one.
    fn scores(&mut self, gains: &[u32], free: usize) -> Vec<i64> {
        let chance = free as f64 / self.literals.len() as f64;
        let chance = (1..self.missing.strength()).fold(0.5, |all, _| all * chance);
        let score = |(&gain, &missing): (&u32, &u64)| {
            let guess = (SURE as f64 * chance * missing as f64) as i64;
            SURE * i64::from(gain) + guess + self.rng.random_range(0..SURE / 16)
        };
        gains.iter().zip(self.missing.counts()).map(score).collect()
    }

    /// A product with the fixed literals, whose score is the highest or, without a circuit, high.
    fn promising(&mut self, scores: &[i64], fixed: &[u32]) -> Result<Vec<i64>> {
        self.asking.clock.expect_time()?;
        let (choices, scored) = (self.choices(fixed), self.literals.iter().zip(scores));
        let product = match &mut self.searcher {
            None => {
                let weights =
                    Weights::of(scored.map(|(&(var, value), score)| (var, (value, value), -score)));
                self.catalog.lightest(&weights, &choices, self.asking)?.map(|it| it.1)
            }
            Some(searcher) => {
                let scored: Vec<_> = scored.collect();
                let own = scored.chunk_by(|a, b| a.0.0 == b.0.0);
                let mut best: Vec<_> =
                    own.filter_map(|own| own.iter().max_by_key(|it| it.1)).collect();
                best.sort_by_key(|it| -it.1);
                let solution =
                    searcher.solve(&choices, &Vec::from_iter(best.iter().map(|it| *it.0)))?;
                solution.map(|it| it.values()[..self.catalog.model.shown_count()].to_vec())
            }
        };
        Ok(product.expect("the fixed literals are those of a product"))
    }
}
