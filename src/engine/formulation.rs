//! What the constraints imply at the root, as linear rows. A linear program is made of them.

use super::inequality::Inequality;
use super::store::Store;
use crate::model::Var;

/// Stands for a missing bound. No sum reaches it.
pub(crate) const NO_LIMIT: i128 = 1 << 126;

/// A greater weight or value is more than floats can work with, so its row is left out. Sums of
/// what is left fit with room to spare.
pub(crate) const MAX_MAGNITUDE: i128 = 1 << 40;

/// A whole number that each solution gives a value to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Atom {
    Value(Var),
    /// 1 if the variable is in a span, and 0 if not.
    Within(Var, i64, i64),
    /// 0 or 1, with no variable behind it, such as whether a path takes an arc.
    Flow(u32),
}

impl Atom {
    pub fn is(var: Var, value: i64) -> Self {
        Atom::Within(var, value, value)
    }

    pub fn variable(self) -> Option<Var> {
        match self {
            Atom::Value(var) | Atom::Within(var, ..) => Some(var),
            Atom::Flow(_) => None,
        }
    }

    #[inline]
    pub fn bounds(self, store: &Store) -> (i64, i64) {
        match self {
            Atom::Value(var) => (store.min(var), store.max(var)),
            Atom::Within(var, low, high) if low <= store.min(var) && store.max(var) <= high => {
                (1, 1)
            }
            Atom::Within(var, low, high) => (0, store.meets(var, low, high).into()),
            Atom::Flow(_) => (0, 1),
        }
    }
}

pub(crate) type Terms = Vec<(i128, Atom)>;

/// `low ≤ Σ weight · atom ≤ high`. No atom is fixed.
#[derive(Clone, Debug)]
pub(crate) struct Row {
    pub terms: Terms,
    pub low: i128,
    pub high: i128,
}

pub(crate) struct Formulation<'a> {
    pub store: &'a Store,
    pub rows: Vec<Row>,
    /// For each tour through all its nodes, the atom of each arc with its two ends.
    pub tours: Vec<Vec<(usize, usize, Atom)>>,
    flows: u32,
    /// The terms that may still be added.
    room: usize,
}

impl<'a> Formulation<'a> {
    pub fn new(store: &'a Store, room: usize) -> Self {
        Formulation { store, rows: Vec::new(), tours: Vec::new(), flows: 0, room }
    }

    /// Whether one constraint may take so many terms. None may crowd out the others.
    pub fn has_room_for(&self, terms: u128) -> bool {
        terms <= self.room as u128 / 8
    }

    pub fn new_flow(&mut self) -> Atom {
        self.flows += 1;
        Atom::Flow(self.flows - 1)
    }

    /// The least and the greatest value of a sum, unless its numbers are too large.
    fn range(&self, terms: &[(i128, Atom)]) -> Option<(i128, i128)> {
        terms.iter().try_fold((0, 0), |(least, greatest), &(weight, atom)| {
            let (min, max) = atom.bounds(self.store);
            let (min, max) = (i128::from(min), i128::from(max));
            (weight.abs().max(-min).max(max) <= MAX_MAGNITUDE).then(|| {
                let (a, b) = (weight * min, weight * max);
                (least + a.min(b), greatest + a.max(b))
            })
        })
    }

    pub fn between(
        &mut self,
        low: i128,
        terms: impl IntoIterator<Item = (i128, Atom)>,
        high: i128,
    ) {
        let mut terms: Terms = terms.into_iter().collect();
        let Some((least, greatest)) = self.range(&terms) else { return };
        if low <= least && greatest <= high || terms.len() > self.room {
            return;
        }
        let mut fixed = 0;
        terms.retain(|&(weight, atom)| {
            let (min, max) = atom.bounds(self.store);
            fixed += if min == max { weight * i128::from(min) } else { 0 };
            min < max && weight != 0
        });
        self.room -= terms.len();
        let low = if low > least { low.min(greatest + 1) - fixed } else { -NO_LIMIT };
        let high = if high < greatest { high.max(least - 1) - fixed } else { NO_LIMIT };
        self.rows.push(Row { terms, low, high });
    }

    pub fn at_most(&mut self, terms: impl IntoIterator<Item = (i128, Atom)>, limit: i128) {
        self.between(-NO_LIMIT, terms, limit);
    }

    pub fn at_least(&mut self, terms: impl IntoIterator<Item = (i128, Atom)>, limit: i128) {
        self.between(limit, terms, NO_LIMIT);
    }

    pub fn equal(&mut self, terms: impl IntoIterator<Item = (i128, Atom)>, total: i128) {
        self.between(total, terms, total);
    }

    pub fn add(&mut self, inequality: Inequality) {
        self.at_most(terms_of(&inequality), inequality.limit);
    }

    /// An inequality that holds if an atom of 0 or 1 is 1.
    pub fn add_if(&mut self, condition: Atom, inequality: Inequality) {
        let (terms, limit) = (terms_of(&inequality), inequality.limit);
        if let Some((least, greatest)) = self.range(&terms).filter(|range| range.1 > limit) {
            let excess = greatest - limit.max(least - 1);
            self.at_most(terms.into_iter().chain([(excess, condition)]), greatest);
        }
    }

    /// McCormick's envelope: the distances of two factors from their bounds have known signs.
    pub fn add_product(&mut self, [x, y]: [Var; 2], result: Var) {
        let ends = |var| [(1, self.store.min(var)), (-1, self.store.max(var))];
        let (x_ends, y_ends) = (ends(x), ends(y));
        for ((x_side, a), (y_side, b)) in x_ends.into_iter().flat_map(|x| y_ends.map(|y| (x, y))) {
            let (sign, a, b) = (x_side * y_side, i128::from(a), i128::from(b));
            let terms = [(b, x), (a, y), (-1, result)];
            self.at_most(
                terms.map(|(weight, var)| (sign * weight, Atom::Value(var))),
                sign * a * b,
            );
        }
    }
}

fn terms_of(inequality: &Inequality) -> Terms {
    inequality.terms.iter().map(|&(weight, var)| (weight, Atom::Value(var))).collect()
}
