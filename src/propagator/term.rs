//! A variable plus a constant, which propagators read and prune without a helper variable.

use crate::engine::{Atom, Event, Failure, Formulation, Past, Point, Reason, Store};
use crate::model::Var;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Term {
    pub var: Var,
    /// Narrow, so that no value of one term wraps when it is taken to another.
    pub offset: i32,
}

impl From<Var> for Term {
    fn from(var: Var) -> Self {
        Term { var, offset: 0 }
    }
}

impl Term {
    pub fn watches(terms: &[Term], event: Event) -> Vec<(Var, Event)> {
        terms.iter().map(|term| (term.var, event)).collect()
    }

    /// Each value of each term, with the term's position and the atom for its taking it, in order.
    /// `None` if they are too many.
    pub fn takers(terms: &[Term], rows: &Formulation) -> Option<Vec<(i64, usize, Atom)>> {
        let size = terms.iter().map(|term| u128::from(rows.store.size(term.var))).sum();
        rows.has_room_for(size).then_some(())?;
        let mut takers = Vec::new();
        for (at, term) in terms.iter().enumerate() {
            let values = rows.store.values(term.var);
            takers.extend(values.map(|value| (term.outer(value), at, Atom::is(term.var, value))));
        }
        takers.sort_unstable();
        Some(takers)
    }

    /// Whether the term has a value.
    pub fn is(self, value: i64) -> Atom {
        Atom::is(self.var, self.inner(value))
    }

    /// The variable's value when the term has this one.
    #[inline(always)]
    pub fn inner(self, value: i64) -> i64 {
        value - i64::from(self.offset)
    }

    /// The term's value when the variable has this one.
    #[inline(always)]
    pub fn outer(self, value: i64) -> i64 {
        value + i64::from(self.offset)
    }

    #[inline(always)]
    pub fn min(self, store: &Store) -> i64 {
        self.outer(store.min(self.var))
    }

    #[inline(always)]
    pub fn max(self, store: &Store) -> i64 {
        self.outer(store.max(self.var))
    }

    /// The value, if there is only one.
    #[inline(always)]
    pub fn value(self, store: &Store) -> Option<i64> {
        store.is_fixed(self.var).then(|| self.min(store))
    }

    #[inline]
    pub fn past_value(self, past: &Past) -> Option<i64> {
        past.value(self.var).map(|value| self.outer(value))
    }

    #[inline]
    pub fn had(self, value: i64, past: &Past) -> bool {
        past.contains(self.var, self.inner(value))
    }

    pub fn past_values(self, past: Past) -> impl Iterator<Item = i64> {
        past.values(self.var).map(move |value| self.outer(value))
    }

    #[inline]
    pub fn cite_without(self, value: i64, reason: &mut Reason) {
        reason.cite_absent(self.var, self.inner(value), self.inner(value));
    }

    pub fn at(self, point: &Point) -> i64 {
        self.outer(point.value(self.var))
    }

    #[inline(always)]
    pub fn contains(self, value: i64, store: &Store) -> bool {
        store.contains(self.var, self.inner(value))
    }

    #[inline(always)]
    pub fn remove(self, value: i64, store: &mut Store) -> Result<(), Failure> {
        if self.contains(value, store) { store.remove(self.var, self.inner(value)) } else { Ok(()) }
    }

    #[inline(always)]
    pub fn assign(self, value: i64, store: &mut Store) -> Result<(), Failure> {
        store.assign(self.var, self.inner(value))
    }
}
