//! Simplifying a formula without changing the number of its solutions.

mod backbone;
mod definitions;
mod groups;
mod normal_form;
mod probing;
mod propagation;

use super::formula::{Formula, Lit};
use crate::error::Result;
use crate::search::Clock;

/// Rounds go on while one takes this part off the formula.
const MAX_ROUNDS: usize = 8;
const LEAST_GAIN: f64 = 0.02;

/// The steps that one method may take in one round, and how many more for each literal.
const EFFORT: (usize, usize) = (20_000_000, 200);

struct Presolve {
    formula: Formula,
    /// For each variable, an equal literal of an earlier one, or else itself.
    equals: Vec<Lit>,
    /// Whether a variable is a function of others, and its constraints are gone.
    is_eliminated: Vec<bool>,
}

/// The variables that are left are numbered anew. None that has a meaning is eliminated.
pub(super) fn presolve(formula: Formula, clock: &Clock) -> Result<Formula> {
    let mut it = Presolve { formula, equals: Vec::new(), is_eliminated: Vec::new() };
    it.normalise();
    for round in 0..MAX_ROUNDS {
        let before = it.formula.size();
        it.find_groups();
        it.probe();
        it.normalise();
        it.vivify(round % 2 == 1);
        if round == 1 {
            it.normalise();
            it.fix_backbone(clock)?;
        }
        it.normalise();
        it.eliminate_defined();
        if round > 1 && it.formula.size() as f64 >= (1.0 - LEAST_GAIN) * before as f64 {
            break;
        }
    }
    it.normalise();
    let mut count = 0;
    let is_left = |at: usize| it.equals[at] == Lit::of(at) && !it.is_eliminated[at];
    let mut names = Vec::with_capacity(it.equals.len());
    for at in 0..it.equals.len() {
        names.push(Lit::of(count));
        count += usize::from(is_left(at));
    }
    it.formula.rename(|lit| names[lit.variable()].when(lit.is_positive()));
    Ok(Formula { variable_count: count, ..it.formula })
}

impl Presolve {
    fn effort(&self) -> usize {
        EFFORT.0 + EFFORT.1 * self.formula.size()
    }

    /// The earliest literal that is known to be equal.
    fn representative(equals: &mut [Lit], mut lit: Lit) -> Lit {
        loop {
            let next = equals[lit.variable()];
            if next.variable() == lit.variable() {
                return lit;
            }
            equals[lit.variable()] = equals[next.variable()].when(next.is_positive());
            lit = next.when(lit.is_positive());
        }
    }

    /// Two literals are equal in every solution.
    fn equate(&mut self, a: Lit, b: Lit) {
        let [a, b] = [a, b].map(|lit| Presolve::representative(&mut self.equals, lit));
        if a == !b {
            self.formula.add_clause([]);
        } else {
            self.equals[a.max(b).variable()] = a.min(b).when(a.max(b).is_positive());
        }
    }
}
