//! What propagation shows once a literal is assumed, or all those of a clause are denied.

use std::cmp::Reverse;

use super::Presolve;
use super::propagation::Propagation;
use crate::query::clausal::formula::{Clause, Lit};

impl Presolve {
    /// A literal that follows from both values of a variable is true, and one that follows the
    /// variable both ways is equal to it.
    pub(super) fn probe(&mut self) {
        let effort = self.effort();
        let Some(mut state) = Propagation::take_from(&mut self.formula) else { return };
        // For each literal, the last variable whose being true implied it.
        let mut implied_by = vec![0; 2 * self.equals.len()];
        for variable in 1..self.equals.len() {
            let (lit, root) = (Lit::of(variable), state.trail.len());
            let is_settled =
                state.is_true(lit) || state.is_true(!lit) || self.equals[variable] != lit;
            if is_settled || state.steps > effort {
                continue;
            }
            let mut facts = Vec::new();
            if state.assume(lit) {
                state.trail[root..].iter().for_each(|it| implied_by[it.index()] = variable);
                state.undo(root);
                let holds = state.assume(!lit);
                facts.extend((!holds).then_some(lit));
                for &other in state.trail[root + 1..].iter().filter(|_| holds) {
                    facts.extend((implied_by[other.index()] == variable).then_some(other));
                    if implied_by[(!other).index()] == variable {
                        self.equate(other, !lit);
                    }
                }
            } else {
                facts.push(!lit);
            }
            state.undo(root);
            if !facts.into_iter().all(|fact| state.assume(fact)) {
                return self.formula.add_clause([]);
            }
        }
        state.trail.iter().for_each(|&fact| self.equate(fact, Lit::TRUE));
        state.give_back(&mut self.formula);
    }

    /// Drops each clause that the others imply, and each literal that the ones before it make
    /// false. Fewer clauses join fewer variables.
    pub(super) fn vivify(&mut self, is_backwards: bool) {
        let effort = self.effort();
        self.formula.clauses.sort_by_key(|clause| Reverse(clause.len()));
        let Some(mut state) = Propagation::take_from(&mut self.formula) else { return };
        let root = state.trail.len();
        for at in 0..state.clause_count() {
            if state.steps > effort {
                break;
            }
            let (mut clause, mut needed) = (state.take(at), Clause::new());
            clause.sort_unstable_by(|a, b| if is_backwards { b.cmp(a) } else { a.cmp(b) });
            let is_implied = clause.iter().any(|&lit| {
                needed.extend((!state.is_true(!lit)).then_some(lit));
                !state.assume(!lit)
            });
            state.undo(root);
            if !is_implied {
                state.put(at, needed);
            }
        }
        state.trail.iter().for_each(|&fact| self.equate(fact, Lit::TRUE));
        state.give_back(&mut self.formula);
    }
}
