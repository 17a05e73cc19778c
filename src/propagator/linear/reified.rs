//! A linear constraint that a 0/1 variable is the truth of, or only implies.

use super::differing::last_open_values;
use super::{Linear, UNBOUNDED};
use crate::engine::{
    Atom, Cases, Condition, Event, Formulation, Inequality, Modified, Outcome, Point, Propagator,
    Reason, Status, Store,
};
use crate::model::Var;

/// A 0/1 variable that is 1 exactly when a linear constraint holds.
#[derive(Clone, Debug)]
pub(crate) struct ReifiedLinear {
    linear: Linear,
    truth: Var,
}

impl ReifiedLinear {
    pub fn new(linear: Linear, truth: Var) -> Self {
        ReifiedLinear { linear, truth }
    }

    pub fn watches(&self) -> Vec<(Var, Event)> {
        let event = if self.linear.low == self.linear.high { Event::Domain } else { Event::Bounds };
        let terms = self.linear.terms.iter().map(|term| (term.var, event));
        terms.chain([(self.truth, Event::Fixed)]).collect()
    }
}

impl Propagator for ReifiedLinear {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        let Linear { low, high, ref terms } = self.linear;
        let range @ (least, greatest) = self.linear.range(store);
        if greatest < low || high < least || low <= least && greatest <= high {
            store.assign(self.truth, i64::from(low <= least && greatest <= high))?;
            return Ok(Status::Entailed);
        }
        if store.min(self.truth) == 1 {
            return self.linear.confine(range, low, high, store);
        }
        let is_false = store.max(self.truth) == 0;
        if is_false && low <= least {
            return self.linear.confine(range, high + 1, UNBOUNDED, store);
        }
        if is_false && greatest <= high {
            return self.linear.confine(range, -UNBOUNDED, low - 1, store);
        }
        if low < high && !is_false {
            return Ok(Status::Stable);
        }
        let terms = terms.iter().map(|term| (term.weight, term.var));
        let Some((var, first, last)) = last_open_values(terms, low, high, store) else {
            return Ok(Status::Stable);
        };
        if is_false {
            store.remove_span(var, first, last)?;
        } else if store.meets(var, first, last) {
            return Ok(Status::Stable);
        }
        store.assign(self.truth, 0)?;
        Ok(Status::Entailed)
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let (linear, holds) = (&self.linear, reason.value(self.truth)? == 1);
        reason.cite_bounds(self.truth);
        if holds {
            return linear.cite_outside(reason).or_else(|| linear.cite_hole(reason));
        }
        if linear.low != -UNBOUNDED {
            linear.cite_excess(1, linear.low - 1, reason)?;
        }
        if linear.high != UNBOUNDED {
            linear.cite_excess(-1, -linear.high - 1, reason)?;
        }
        Some(())
    }

    fn inequalities(&self, store: &Store) -> Vec<Inequality> {
        let (Linear { low, high, .. }, (least, greatest)) =
            (&self.linear, self.linear.range(store));
        match (store.min(self.truth), store.max(self.truth)) {
            (1, _) => self.linear.within(*low, *high),
            (_, 0) if *low <= least => self.linear.within(high + 1, UNBOUNDED),
            (_, 0) if greatest <= *high => self.linear.within(-UNBOUNDED, low - 1),
            _ => Vec::new(),
        }
    }

    fn cases(&self, _: &Point, _: &Store) -> Option<Cases> {
        let Linear { low, high, ref terms } = self.linear;
        let terms = || terms.iter().map(|term| (term.weight, term.var));
        let below = (low != -UNBOUNDED).then(|| Condition::at_most(terms(), low - 1));
        let above = (high != UNBOUNDED).then(|| Condition::at_least(terms(), high + 1));
        let holds = vec![Condition::is(self.truth, 1), Condition::within(terms(), low, high)];
        let fails = below.into_iter().chain(above).map(|it| vec![Condition::is(self.truth, 0), it]);
        Some(fails.chain([holds]).collect())
    }

    fn formulate(&self, rows: &mut Formulation) {
        let Linear { low, high, .. } = self.linear;
        let outside = match self.linear.range(rows.store) {
            (least, _) if low <= least => self.linear.within(high + 1, UNBOUNDED),
            (_, greatest) if greatest <= high => self.linear.within(-UNBOUNDED, low - 1),
            _ => Vec::new(),
        };
        for (truth, inequalities) in [(0, outside), (1, self.linear.within(low, high))] {
            inequalities.into_iter().for_each(|it| rows.add_if(Atom::is(self.truth, truth), it));
        }
    }
}

/// A linear constraint that must hold if a 0/1 variable has some value. It is half the work of a
/// reified one (Feydy, Somogyi and Stuckey, 2011).
#[derive(Clone, Debug)]
pub(crate) struct ImpliedLinear {
    linear: Linear,
    flag: Var,
    active: i64,
}

impl ImpliedLinear {
    pub fn new(linear: Linear, flag: Var, active: bool) -> Self {
        ImpliedLinear { linear, flag, active: active.into() }
    }

    pub fn watches(&self) -> Vec<(Var, Event)> {
        [self.linear.watches(), vec![(self.flag, Event::Fixed)]].concat()
    }
}

impl Propagator for ImpliedLinear {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        if store.is_fixed(self.flag) {
            let is_active = store.min(self.flag) == self.active;
            return if is_active { self.linear.tighten(store) } else { Ok(Status::Entailed) };
        }
        let (least, greatest) = self.linear.range(store);
        match greatest < self.linear.low || self.linear.high < least {
            true => store.remove(self.flag, self.active).map(|()| Status::Entailed),
            false => Ok(Status::Stable),
        }
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        (reason.value(self.flag)? == self.active).then(|| reason.cite_bounds(self.flag))?;
        self.linear.cite_outside(reason)
    }

    fn inequalities(&self, store: &Store) -> Vec<Inequality> {
        match store.contains(self.flag, 1 - self.active) {
            true => Vec::new(),
            false => self.linear.inequalities(store),
        }
    }

    fn formulate(&self, rows: &mut Formulation) {
        for inequality in self.linear.inequalities(rows.store) {
            rows.add_if(Atom::is(self.flag, self.active), inequality);
        }
    }
}
