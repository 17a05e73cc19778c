//! Why a sum is out of its range.
//!
//! The sum often passes its limit by more than one. That slack pays for leaving bounds out of the
//! reason, the latest first, and what is left of it for weakening others.

use std::cmp::Reverse;

use smallvec::SmallVec;

use super::{Linear, UNBOUNDED, steps};
use crate::diagram::multiples_within;
use crate::engine::Reason;
use crate::model::Var;

/// A bound that has moved since the root.
struct Moved {
    var: Var,
    is_min: bool,
    bound: i64,
    weight: u64,
    /// What the move adds to the sum.
    gain: i128,
}

impl Linear {
    /// It cites nothing unless it succeeds.
    pub(super) fn cite_outside(&self, reason: &mut Reason) -> Option<()> {
        self.cite_likely_side(&mut 1, reason)
    }

    /// The same, with the side of `sign` first. It changes that if the other side has the excess.
    pub(super) fn cite_likely_side(&self, sign: &mut i64, reason: &mut Reason) -> Option<()> {
        (0..2).find_map(|_| {
            let limit = if *sign > 0 { self.high } else { -self.low };
            let cited = (limit != UNBOUNDED).then(|| self.cite_excess(*sign, limit, reason));
            *sign *= if cited.flatten().is_some() { 1 } else { -1 };
            cited.flatten()
        })
    }

    /// Cites bounds under which the sum times a sign passes a limit.
    pub(super) fn cite_excess(&self, sign: i64, limit: i128, reason: &mut Reason) -> Option<()> {
        let (mut slack, mut moved) = (-limit - 1, SmallVec::<[Moved; 8]>::new());
        for term in &*self.terms {
            let (var, is_min) = (term.var, sign * term.weight > 0);
            let (bound, root) = reason.bound_and_root(var, is_min);
            slack += i128::from(sign * term.weight) * i128::from(bound);
            if bound != root {
                let weight = term.weight.unsigned_abs();
                let gain = i128::from(weight) * i128::from(bound.abs_diff(root));
                moved.push(Moved { var, is_min, bound, weight, gain });
            }
        }
        if slack < 0 {
            return None;
        }
        reason.steps += 4 * moved.len();
        if moved.iter().filter(|it| i128::from(it.weight) <= slack).nth(1).is_some() {
            moved.sort_by_cached_key(|it| Reverse(reason.moved_at(it.var, it.is_min)));
        }
        moved.retain(|it| {
            let is_needed = it.gain > slack;
            slack -= if is_needed { 0 } else { it.gain };
            is_needed
        });
        for &Moved { var, is_min, bound, weight, .. } in &moved {
            let leeway = if slack < weight.into() { 0 } else { steps(slack, weight) };
            slack -= i128::from(weight) * i128::from(leeway);
            match is_min {
                true => reason.cite_at_least(var, bound - leeway),
                false => reason.cite_at_most(var, bound + leeway),
            }
        }
        Some(())
    }

    /// All the variables but one are fixed, and that one has none of the values that would do.
    pub(super) fn cite_hole(&self, reason: &mut Reason) -> Option<()> {
        let open = self.terms.iter().find(|term| reason.value(term.var).is_none())?;
        let mut fixed = 0;
        for term in self.terms.iter().filter(|term| term.var != open.var) {
            fixed += i128::from(term.weight) * i128::from(reason.value(term.var)?);
            reason.cite_bounds(term.var);
        }
        match multiples_within(open.weight, self.low - fixed, self.high - fixed) {
            Some((first, last)) if reason.meets(open.var, first, last) => return None,
            Some((first, last)) => reason.cite_absent(open.var, first, last),
            None => {}
        }
        Some(())
    }
}
