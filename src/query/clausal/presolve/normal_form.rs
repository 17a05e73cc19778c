//! Putting in what is known to be equal, and giving each constraint its plainest form.

use num_integer::Integer;

use super::Presolve;
use crate::interruption::checkpoint;
use crate::query::clausal::formula::{Band, Clause, Formula, Lit};

/// A smaller group is a few clauses.
pub(super) const LEAST_GROUP: usize = 4;

impl Presolve {
    /// Afterwards no constraint has a constant, or a variable twice, and clauses are sorted.
    pub(super) fn normalise(&mut self) {
        let Presolve { formula, equals, .. } = self;
        checkpoint(4 * formula.size());
        equals.extend((equals.len()..formula.variable_count).map(Lit::of));
        formula.rename(|lit| Presolve::representative(equals, lit));
        std::mem::take(&mut formula.bands).into_iter().for_each(|band| formula.add_band(band));
        std::mem::take(&mut formula.groups).into_iter().for_each(|group| formula.add_group(group));
        formula.groups.sort_unstable();
        formula.groups.dedup();
        formula.clauses.retain_mut(tidy);
        formula.clauses.sort_unstable();
        formula.clauses.dedup();
        if formula.clauses.first().is_some_and(|clause| clause.is_empty()) {
            formula.clauses.truncate(1);
            (formula.groups, formula.bands) = Default::default();
        }
        equals.extend((equals.len()..formula.variable_count).map(Lit::of));
        self.is_eliminated.resize(formula.variable_count, false);
    }
}

/// Sorts a clause and drops what it need not have. Returns whether it can be false.
pub(super) fn tidy(clause: &mut Clause) -> bool {
    clause.sort_unstable();
    clause.dedup();
    clause.retain(|lit| *lit != Lit::FALSE);
    clause.first() != Some(&Lit::TRUE) && clause.windows(2).all(|pair| pair[0] != !pair[1])
}

impl Formula {
    fn add_band(&mut self, band: Band) {
        let mut band = band.merged();
        let factor = band.terms.iter().fold(0, |factor: i64, term| factor.gcd(&term.0)).max(1);
        band.terms.iter_mut().for_each(|term| term.0 /= factor);
        (band.low, band.high) =
            (Integer::div_ceil(&band.low, &factor), band.high.div_euclid(factor));
        let total = band.total();
        if band.low > band.high {
            return self.add_clause([]);
        } else if band.low == 0 && band.high == total {
            return;
        }
        // Counting the false literals gives the same band from its other end.
        for (sign, low, high) in
            [(true, band.low, band.high), (false, total - band.high, total - band.low)]
        {
            let literals = band.terms.iter().map(|term| term.1.when(sign));
            if high == total && band.terms.iter().all(|term| term.0 >= low) {
                return self.add_clause(literals);
            } else if high <= 1 {
                let (light, heavy): (Vec<_>, Vec<_>) =
                    band.terms.iter().partition(|term| term.0 <= high);
                heavy
                    .into_iter()
                    .for_each(|term: &(i64, Lit)| self.add_clause([term.1.when(!sign)]));
                let none = (low == 0 && !light.is_empty()).then(|| self.fresh());
                let group: Vec<Lit> =
                    light.iter().map(|term| term.1.when(sign)).chain(none).collect();
                return self.groups.extend((low == 1 || none.is_some()).then_some(group));
            }
        }
        self.bands.push(band);
    }

    fn add_group(&mut self, group: Vec<Lit>) {
        let terms = group.into_iter().map(|lit| (1, lit)).collect();
        let Band { terms, low, high } = Band { terms, low: 1, high: 1 }.merged();
        if low > high {
            return self.add_clause([]);
        }
        let mut open = Vec::new();
        for (weight, lit) in terms {
            if weight > high { self.add_clause([!lit]) } else { open.push(lit) }
        }
        if open.len() >= LEAST_GROUP {
            return self.groups.push(open);
        }
        for (at, &lit) in open.iter().enumerate() {
            open[..at].iter().for_each(|&other| self.add_clause([!lit, !other]));
        }
        if low == 1 {
            self.add_clause(open);
        }
    }
}
