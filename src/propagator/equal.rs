//! `x = y`, plain or reified: on the bounds and, unless both domains are large, on every value.

use super::disjoint::cite_disjoint;
use crate::engine::{
    Atom, Cases, Condition, Failure, Formulation, Inequality, Modified, Outcome, Point, Propagator,
    Reason, Status, Store,
};
use crate::model::Var;

/// The most values of two variables that linear rows compare one by one.
const MAX_FORMULATED: u64 = 16;

/// Larger domains are compared by their bounds alone.
const MAX_COMPARED: u64 = 4096;

#[derive(Clone)]
pub(crate) struct Equal(pub [Var; 2]);

impl Propagator for Equal {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        make_equal(self.0[0], self.0[1], store)
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        cite_disjoint(self.0[0], self.0[1], reason)
    }

    fn inequalities(&self, _: &Store) -> Vec<Inequality> {
        both_ways(self.0[0], self.0[1])
    }
}

/// A 0/1 variable that tells whether two others are equal.
#[derive(Clone)]
pub(crate) struct ReifiedEqual {
    pair: [Var; 2],
    flag: Var,
    /// The flag's value when they are.
    if_equal: i64,
    /// A value that they last had in common.
    shared: i64,
}

impl ReifiedEqual {
    pub fn new(pair: [Var; 2], flag: Var, if_equal: bool) -> Self {
        ReifiedEqual { pair, flag, if_equal: if_equal.into(), shared: 0 }
    }

    fn must_be_equal(&self, store: &Store) -> bool {
        !store.contains(self.flag, 1 - self.if_equal)
    }
}

impl Propagator for ReifiedEqual {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        let [x, y] = self.pair;
        if self.must_be_equal(store) {
            return make_equal(x, y, store);
        }
        if store.is_fixed(self.flag) {
            let (fixed, other) = if store.is_fixed(x) { (x, y) } else { (y, x) };
            return match store.is_fixed(fixed) {
                true => store.remove(other, store.min(fixed)).map(|()| Status::Entailed),
                false => Ok(Status::Stable),
            };
        }
        if !share_a_value(x, y, &mut self.shared, store) {
            return store.remove(self.flag, self.if_equal).map(|()| Status::Entailed);
        }
        match store.is_fixed(x) && store.is_fixed(y) {
            true => store.assign(self.flag, self.if_equal).map(|()| Status::Entailed),
            false => Ok(Status::Stable),
        }
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let ([x, y], flag) = (self.pair, reason.value(self.flag)?);
        reason.cite_bounds(self.flag);
        if flag == self.if_equal {
            return cite_disjoint(x, y, reason);
        }
        let are_equal = reason.value(x)? == reason.value(y)?;
        are_equal.then(|| self.pair.into_iter().for_each(|var| reason.cite_bounds(var)))
    }

    fn inequalities(&self, store: &Store) -> Vec<Inequality> {
        if self.must_be_equal(store) { both_ways(self.pair[0], self.pair[1]) } else { Vec::new() }
    }

    fn cases(&self, _: &Point, _: &Store) -> Option<Cases> {
        let [x, y] = self.pair;
        let equal = vec![Condition::is(self.flag, self.if_equal), Condition::same(x, y)];
        let [less, greater] =
            Condition::differ(x, y).map(|it| vec![Condition::is(self.flag, 1 - self.if_equal), it]);
        Some(vec![equal, less, greater])
    }

    fn formulate(&self, rows: &mut Formulation) {
        let ([x, y], store) = (self.pair, rows.store);
        let [are_equal, differ] =
            [self.if_equal, 1 - self.if_equal].map(|it| Atom::is(self.flag, it));
        if store.size(x).max(store.size(y)) > MAX_FORMULATED {
            return both_ways(x, y).into_iter().for_each(|it| rows.add_if(are_equal, it));
        }
        for (own, other) in [(x, y), (y, x)] {
            for (own, other) in store.values(own).map(|it| (Atom::is(own, it), Atom::is(other, it)))
            {
                rows.at_most([(1, own), (-1, other), (-1, differ)], 0);
            }
        }
        for value in store.values(x) {
            rows.at_most([(1, Atom::is(x, value)), (1, Atom::is(y, value)), (-1, are_equal)], 1);
        }
    }
}

pub(super) fn both_ways(x: Var, y: Var) -> Vec<Inequality> {
    vec![Inequality::ordered(x, y), Inequality::ordered(y, x)]
}

pub(super) fn make_equal(x: Var, y: Var, store: &mut Store) -> Outcome {
    while (store.min(x), store.max(x)) != (store.min(y), store.max(y)) {
        for (from, to) in [(x, y), (y, x)] {
            store.set_min(to, store.min(from))?;
            store.set_max(to, store.max(from))?;
        }
    }
    if store.size(x).min(store.size(y)) <= MAX_COMPARED {
        let (small, large) = if store.size(x) <= store.size(y) { (x, y) } else { (y, x) };
        remove_gaps(small, large, store)?;
        remove_gaps(large, small, store)?;
    }
    Ok(if store.is_fixed(x) && store.is_fixed(y) { Status::Entailed } else { Status::Unfinished })
}

/// Removes from `to` what lies between the values of `from`.
fn remove_gaps(from: Var, to: Var, store: &mut Store) -> Result<(), Failure> {
    let mut end = store.run_end(from, store.min(from));
    while let Some(next) = store.next_value(from, end + 1) {
        store.remove_span(to, end + 1, next - 1)?;
        end = store.run_end(from, next);
    }
    Ok(())
}

/// Whether two domains meet. `shared` is tried first, and is left as a value where they do.
#[inline]
pub(super) fn share_a_value(a: Var, b: Var, shared: &mut i64, store: &Store) -> bool {
    store.contains(a, *shared) && store.contains(b, *shared)
        || common_value(a, b, store).map(|value| *shared = value).is_some()
}

/// The least value in both domains.
fn common_value(a: Var, b: Var, store: &Store) -> Option<i64> {
    let mut value = store.min(a);
    loop {
        let other = store.next_value(b, value)?;
        if other == value {
            return Some(value);
        }
        value = store.next_value(a, other)?;
    }
}
