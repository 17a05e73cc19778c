//! A set of combinations of one size, as bits.
//!
//! Each smaller combination has a row with a bit for each literal that completes it. So one is held
//! once for each of its literals, and a literal's completions are quick to list.

use rand::{Rng, RngExt};

use crate::error::{Error, Result};
use crate::interruption::checkpoint;
use crate::limits::MAX_COVER_BITS;

#[derive(Clone)]
pub(super) struct Combinations {
    /// `ranks[k][n]` is the number of ways to pick `k + 1` of `n` literals.
    ranks: Vec<Vec<usize>>,
    row_words: usize,
    words: Vec<u64>,
    /// For each literal, the combinations that have it.
    counts: Vec<u64>,
}

impl Combinations {
    /// It is empty. The strength is at most half the number of literals.
    pub fn new(literals: u128, strength: usize) -> Result<Self> {
        let rows = (0..strength as u128 - 1).try_fold(1, |rows: u128, k| {
            Some(rows.checked_mul(literals - k)? / (k + 1)).filter(|&it| it <= MAX_COVER_BITS)
        });
        let bits = rows.and_then(|rows| rows.checked_mul(literals.next_multiple_of(64)));
        // A literal takes as much as a row of this many bits.
        let Some(bits) = bits.filter(|&bits| bits.max(512 * literals) <= MAX_COVER_BITS) else {
            let cause = format!(
                "the combinations of {strength} among {literals} values pass the limit of 2^32 bits"
            );
            return Err(Error::limit(cause));
        };
        let (literals, mut ranks) = (literals as usize, Vec::<Vec<usize>>::new());
        for _ in 1..strength {
            let mut sum = 0;
            let below = (0..literals).map(|n| ranks.last().map_or(1, |fewer| fewer[n]));
            ranks.push(below.map(|ways| (sum, sum += ways).0).collect());
        }
        let (words, counts) = (vec![0; (bits / 64) as usize], vec![0; literals]);
        Ok(Combinations { ranks, row_words: literals.div_ceil(64), words, counts })
    }

    pub fn strength(&self) -> usize {
        self.ranks.len() + 1
    }

    pub fn counts(&self) -> &[u64] {
        &self.counts
    }

    /// Where the row of some increasing literals starts.
    fn row(&self, literals: &[u32]) -> usize {
        self.row_words
            * literals.iter().zip(&self.ranks).map(|(&it, ranks)| ranks[it as usize]).sum::<usize>()
    }

    /// The caller adds each combination in all the ways in which it splits.
    pub fn add(&mut self, others: &[u32], literal: u32) {
        let word = self.row(others) + literal as usize / 64;
        self.words[word] |= 1 << (literal % 64);
        self.counts[literal as usize] += 1;
    }

    pub fn for_each_completion(&self, others: &[u32], mut visit: impl FnMut(usize)) {
        checkpoint(self.row_words);
        for (at, &word) in self.words[self.row(others)..][..self.row_words].iter().enumerate() {
            bits(word).for_each(|bit| visit(64 * at + bit));
        }
    }

    /// Removes every combination of some increasing literals. Returns whether there was one.
    pub fn remove_within(&mut self, literals: &[u32]) -> bool {
        let (mut mask, mut has_removed) = (vec![0u64; self.row_words], false);
        literals.iter().for_each(|&it| mask[it as usize / 64] |= 1 << (it % 64));
        for_each_subset(literals, Some(self.ranks.len()), |others| {
            checkpoint(self.row_words);
            let row = self.row(others);
            for (at, (word, mask)) in self.words[row..].iter_mut().zip(&mask).enumerate() {
                has_removed |= *word & mask != 0;
                bits(*word & mask).for_each(|bit| self.counts[64 * at + bit] -= 1);
                *word &= !mask;
            }
        });
        has_removed
    }

    /// A combination, with a literal that the most have.
    pub fn any(&self, rng: &mut impl Rng) -> Option<Vec<u32>> {
        let (literal, _) =
            self.counts.iter().enumerate().filter(|it| *it.1 > 0).max_by_key(|it| it.1)?;
        let rows = self.words.len() / self.row_words;
        let first = rng.random_range(0..rows);
        let has_it = |row: &usize| {
            self.words[row * self.row_words + literal / 64] >> (literal % 64) & 1 == 1
        };
        let mut row = (first..rows).chain(0..first).find(has_it)?;
        let mut combination = vec![literal as u32];
        for ranks in self.ranks.iter().rev() {
            let other = ranks.partition_point(|&rank| rank <= row) - 1;
            row -= ranks[other];
            combination.push(other as u32);
        }
        Some(combination)
    }
}

fn bits(word: u64) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(word), |&rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

/// Visits each part of a list that has the size, if there is one. The visitor may change its copy.
pub(super) fn for_each_subset(
    items: &[u32],
    size: Option<usize>,
    mut visit: impl FnMut(&mut Vec<u32>),
) {
    let Some(size) = size.filter(|&size| size <= items.len()) else { return };
    let (mut places, mut subset) = (Vec::from_iter(0..size), Vec::new());
    loop {
        subset.clear();
        subset.extend(places.iter().map(|&at| items[at]));
        visit(&mut subset);
        let Some(last) = (0..size).rfind(|&at| places[at] < items.len() - size + at) else {
            return;
        };
        let next = places[last] + 1;
        places[last..].iter_mut().zip(next..).for_each(|(place, at)| *place = at);
    }
}
