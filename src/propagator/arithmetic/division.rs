//! A division of a number that is not negative by a positive one, where a few formulas do what
//! shaving takes many trials for. Each removes only what shaving would, so it has the same reason.

use crate::engine::{Failure, Status, Store};
use crate::model::{Op, Var};

pub(super) struct Division {
    dividend: Var,
    divisor: Var,
    result: Var,
    is_remainder: bool,
}

impl Division {
    /// A remainder also needs a fixed divisor.
    #[inline(always)]
    pub fn of(op: Op, scope: &[Var], store: &Store) -> Option<Self> {
        let (Op::Div | Op::Mod, &[dividend, divisor, result]) = (op, scope) else { return None };
        let is_simple = store.min(dividend) >= 0
            && store.min(divisor) > 0
            && (op == Op::Div || store.is_fixed(divisor))
            && dividend != divisor
            && result != dividend
            && result != divisor;
        is_simple.then_some(Division { dividend, divisor, result, is_remainder: op == Op::Mod })
    }

    /// `None` if the result has holes, so that shaving may remove more.
    #[inline(always)]
    pub fn tighten(&self, store: &mut Store) -> Result<Option<Status>, Failure> {
        let Division { dividend, divisor, result, .. } = *self;
        if store.is_fixed(dividend) && store.is_fixed(divisor) {
            let (a, b) = (store.min(dividend), store.min(divisor));
            store.assign(result, if self.is_remainder { a % b } else { a / b })?;
            return Ok(Some(Status::Entailed));
        }
        match self.is_remainder {
            true => self.tighten_remainder(store)?,
            false => self.tighten_quotient(store)?,
        }
        let has_holes = store.size(result) <= store.max(result).abs_diff(store.min(result));
        Ok((!has_holes).then_some(Status::Unfinished))
    }

    #[inline(always)]
    fn tighten_quotient(&self, store: &mut Store) -> Result<(), Failure> {
        let Division { dividend, divisor, result: quotient, .. } = *self;
        store.set_min(quotient, store.min(dividend) / store.max(divisor))?;
        store.set_max(quotient, store.max(dividend) / store.min(divisor))?;
        let (least, beyond) = (store.min(quotient), store.max(quotient) + 1);
        store.set_min(dividend, least.saturating_mul(store.min(divisor)))?;
        store.set_max(dividend, beyond.saturating_mul(store.max(divisor)) - 1)?;
        if !store.is_fixed(divisor) {
            store.set_min(divisor, store.min(dividend) / beyond + 1)?;
            store.set_max(divisor, store.max(dividend).checked_div(least).unwrap_or(i64::MAX))?;
        }
        Ok(())
    }

    /// Each bound of the dividend moves to a remainder within the bounds of that one, or else past
    /// the nearest multiple of the divisor.
    #[inline(always)]
    fn tighten_remainder(&self, store: &mut Store) -> Result<(), Failure> {
        let Division { dividend, result: remainder, .. } = *self;
        let (divisor, min, max) =
            (store.min(self.divisor), store.min(dividend), store.max(dividend));
        let (first, last) = (min % divisor, max % divisor);
        let has_one_quotient = max - last == min - first;
        store.set_min(remainder, if has_one_quotient { first } else { 0 })?;
        store.set_max(remainder, if has_one_quotient { last } else { divisor - 1 })?;
        let (least, greatest) = (store.min(remainder), store.max(remainder));
        store.set_min(dividend, min - first + if first > greatest { divisor } else { least })?;
        store.set_max(dividend, max - last + if last < least { -1 } else { greatest })
    }
}
