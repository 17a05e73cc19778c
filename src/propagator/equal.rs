//! `x = y`, on the bounds and, when the domains are small, on every value.

use crate::engine::{Failure, Inequality, Modified, Outcome, Propagator, Status, Store};
use crate::model::Var;

/// Larger domains are compared by their bounds alone.
const MAX_COMPARED: u64 = 1024;

#[derive(Clone)]
pub(crate) struct Equal(pub [Var; 2]);

impl Propagator for Equal {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        make_equal(self.0[0], self.0[1], store)
    }

    fn inequalities(&self, _: &Store) -> Vec<Inequality> {
        both_ways(self.0[0], self.0[1])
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
    let mut value = store.min(from);
    while let Some(next) = store.next_value(from, value + 1) {
        store.remove_span(to, value + 1, next - 1)?;
        value = next;
    }
    Ok(())
}
