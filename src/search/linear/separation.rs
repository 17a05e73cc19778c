//! Where to look for cuts, and which of them to keep.

use std::collections::BTreeMap;

use rand::RngExt;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::combination::{Combination, Proposal};
use super::cuts;
use super::program::{Column, Line};
use super::tableau::{LEAST_VIOLATION, Tableau};

/// The most rows of the tableau, lines and paths that one round of cuts starts from.
const CUT_SOURCES: usize = 60;

/// A cut may have this many terms, and one more for so many columns.
const CUT_LENGTH: (usize, usize) = (40, 8);

/// The cuts of a round may have this many terms, and one more for every two columns.
const ROUND_TERMS: usize = 1_000;

/// A cut that is more nearly parallel to a better one adds little.
const MAX_COSINE: f64 = 0.8;

/// The most lines in a path, and the most terms in each.
const MAX_PATH: usize = 6;
const MAX_AGGREGATED: usize = 30;

/// 1 for lines that are parallel, and 0 for those that share no column.
fn cosine(a: &Line, b: &Line) -> f64 {
    let product = |a: &Line, b: &Line| {
        let other = |at: u32| {
            b.terms.binary_search_by_key(&at, |it| it.0).map_or(0, |found| b.terms[found].1)
        };
        a.terms.iter().map(|&(at, weight)| weight as f64 * other(at) as f64).sum::<f64>()
    };
    product(a, b).abs() / (product(a, a) * product(b, b)).sqrt()
}

impl Tableau {
    /// Adds cuts at an optimum, and returns whether there is any.
    pub fn cut(&mut self) -> bool {
        let point = self.point();
        let mut found = cuts::subtours(&point, &self.program);
        self.steps += self.program.tours.iter().map(|tour| 20 * tour.1.len() as u64).sum::<u64>();
        if found.is_empty() {
            found = self.roundings(&point);
        }
        let mut found: Vec<_> =
            found.into_iter().map(|cut| (self.violation(&cut, &point), cut)).collect();
        found.retain(|cut| cut.0 > 100.0 * LEAST_VIOLATION);
        // Long cuts make every later pivot slow.
        let worth = |cut: &(f64, Line)| cut.0 / (cut.1.terms.len() as f64).sqrt();
        found.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        let (count, mut room) = (self.program.lines.len(), ROUND_TERMS + point.len() / 2);
        for (_, cut) in found {
            let is_new = self.program.lines[count..].iter().all(|it| cosine(it, &cut) < MAX_COSINE);
            if is_new && cut.terms.len() <= room {
                room -= cut.terms.len();
                self.program.lines.push(cut);
                self.is_active.push(false);
                self.activate(self.program.lines.len() - 1);
            }
        }
        self.program.lines.len() > count
    }

    /// From rows of the tableau whose variables are fractional, and from tight lines.
    fn roundings(&mut self, point: &[f64]) -> Vec<Line> {
        let fraction = |at: usize| point.get(at).map_or(0.0, |value| (value - value.round()).abs());
        let places = self.simplex.basis().enumerate().filter(|it| fraction(it.1) > 0.02);
        let mut places: Vec<_> = places
            .map(|(place, at)| {
                (fraction(at) * self.rng.random_range(0.5..1.0) / self.units[at], place, at)
            })
            .collect();
        places.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut combinations = Vec::new();
        for &(_, place, at) in places.iter().take(CUT_SOURCES) {
            self.simplex.invert_row(place, self.units[at]);
            combinations.extend(self.ray_combination());
        }
        let tight = self
            .active
            .iter()
            .enumerate()
            .filter(|(row, it)| it.weight > 1.0 && !self.simplex.slack(*row).is_basic());
        let tight: Vec<Proposal> = tight.map(|(_, row)| (row.line, 1.0, row.weight)).collect();
        let odds = (CUT_SOURCES as f64 / tight.len().max(1) as f64).min(1.0);
        for proposal in tight.into_iter().filter(|_| self.rng.random_bool(odds)) {
            combinations.extend(self.adder.combine(&[proposal], &[], &self.program));
        }
        for _ in 0..CUT_SOURCES {
            combinations.extend(self.aggregations(point));
        }
        let longest = CUT_LENGTH.0 + point.len() / CUT_LENGTH.1;
        self.steps += combinations
            .iter()
            .map(|it| 100 * (it.terms.len() + it.lines.len()) as u64)
            .sum::<u64>();
        let cuts = combinations.iter().filter_map(|it| cuts::rounded(it, point, &self.program));
        cuts.filter(|cut| cut.terms.len() <= longest).collect()
    }

    /// The weights that a sum of lines gives the wide columns that are between their bounds.
    fn inner_weights(&self, proposed: &[Proposal], point: &[f64]) -> Vec<(u32, f64)> {
        let mut weights = BTreeMap::new();
        for &(line, multiplier, _) in proposed {
            for &(at, weight) in &self.program.lines[line].terms {
                let (Column { low, high, .. }, value) =
                    (self.program.columns[at as usize], point[at as usize]);
                if high - low > 1 && (low as f64 + 0.01..high as f64 - 0.01).contains(&value) {
                    *weights.entry(at).or_insert(0.0) += multiplier * weight as f64;
                }
            }
        }
        weights.into_iter().filter(|it: &(u32, f64)| it.1.abs() > 1e-9).collect()
    }

    /// A short line that is tight, and that suits, with the multiplier that cancels a column's weight.
    fn cancelling(
        &mut self,
        (column, weight): (u32, f64),
        suits: impl Fn(usize, &Line) -> bool,
    ) -> Option<Proposal> {
        let rows =
            self.simplex.rows_of(column).filter(|&row| self.simplex.slack(row).is_at_bound());
        let rows = rows
            .map(|row| self.active[row])
            .filter(|row| suits(row.line, &self.program.lines[row.line]));
        let row = rows.choose(&mut self.rng)?;
        let own = self.program.lines[row.line].terms.iter().find(|term| term.0 == column)?.1;
        Some((row.line, -weight / own as f64, row.weight))
    }

    /// Sums of ever more lines, each of which cancels a wide column, as the balances along a path
    /// do. A wide column that is left gives way to a 0/1 column that bounds it, if it has one.
    fn aggregations(&mut self, point: &[f64]) -> Vec<Combination> {
        let is_short = |line: &Line| (3..=MAX_AGGREGATED).contains(&line.terms.len());
        let first =
            self.active.choose(&mut self.rng).filter(|row| is_short(&self.program.lines[row.line]));
        let (mut proposed, mut sums) =
            (Vec::from_iter(first.map(|row| (row.line, 1.0, row.weight))), Vec::new());
        while !proposed.is_empty() && sums.len() < MAX_PATH {
            let (mut bounded, mut unbounded) = (proposed.clone(), Vec::new());
            for term in self.inner_weights(&proposed, point) {
                match self.cancelling(term, |_, line| line.terms.len() == 2) {
                    Some(bound) => bounded.push(bound),
                    None => unbounded.push(term),
                }
            }
            self.steps += 400 * bounded.len() as u64;
            let Some(sum) = self.adder.combine(&bounded, &[], &self.program) else { break };
            sums.push(sum);
            let is_new =
                |at: usize, line: &Line| is_short(line) && proposed.iter().all(|it| it.0 != at);
            let term = unbounded.choose(&mut self.rng).copied();
            let Some(next) = term.and_then(|term| self.cancelling(term, is_new)) else { break };
            proposed.push(next);
        }
        sums
    }
}
