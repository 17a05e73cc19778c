//! `items[index] = result`, where the items are variables.
//!
//! It is domain consistent while the result has few values, and bounds consistent on the result
//! otherwise.

use std::sync::Arc;

use super::disjoint::cite_disjoint;
use super::equal::{both_ways, make_equal, share_a_value};
use crate::engine::{
    Atom, Cases, Condition, Failure, Formulation, Inequality, Modified, Outcome, Point, Propagator,
    Reason, Status, Store, one_of,
};
use crate::model::Var;

/// The most values of the result that each get a support.
const MAX_SUPPORTED: u64 = 256;

/// In a longer list, a change to some items is not carried to the bounds of the result.
const MAX_RESCANNED: usize = 256;

#[derive(Clone)]
pub(crate) struct Element {
    index: Var,
    items: Arc<[Var]>,
    result: Var,
    /// For each item, a value that it last shared with the result.
    shared: Vec<i64>,
    /// For values of the result, by their low bits, a position whose item last had them.
    holders: Vec<u32>,
}

impl Element {
    /// Each value of `index` is a position of `items`. It watches the index, the result, and then
    /// the items.
    pub fn new(index: Var, items: Vec<Var>, result: Var) -> Self {
        let (shared, holders) = (vec![0; items.len()], Vec::new());
        Element { index, items: items.into(), result, shared, holders }
    }

    /// Removes a position from the index, unless its item shares a value with the result.
    #[inline]
    fn keeps(&mut self, position: usize, store: &mut Store) -> Result<bool, Failure> {
        if share_a_value(self.items[position], self.result, &mut self.shared[position], store) {
            return Ok(true);
        }
        store.remove(self.index, position as i64).map(|()| false)
    }

    fn filter_index(&mut self, store: &mut Store) -> Result<(), Failure> {
        let (mut low, mut high) = (i64::MAX, i64::MIN);
        let mut next = Some(store.min(self.index));
        while let Some(position) = next {
            if self.keeps(position as usize, store)? {
                let item = self.items[position as usize];
                (low, high) = (low.min(store.min(item)), high.max(store.max(item)));
            }
            next = store.next_value(self.index, position + 1);
        }
        store.set_min(self.result, low)?;
        store.set_max(self.result, high)
    }

    fn filter_result(&mut self, store: &mut Store) -> Result<(), Failure> {
        if self.holders.len() < store.size(self.result) as usize {
            self.holders.resize((store.size(self.result) as usize).next_power_of_two(), 0);
        }
        let mut next = Some(store.min(self.result));
        while let Some(value) = next {
            let slot = value as usize & (self.holders.len() - 1);
            let has_value = |&position: &i64| store.contains(self.items[position as usize], value);
            let last = i64::from(self.holders[slot]);
            if !(store.contains(self.index, last) && has_value(&last)) {
                // Going on from the last holder passes each position once along a branch.
                let after = |&position: &i64| store.next_value(self.index, position + 1);
                let later = std::iter::successors(after(&last), after);
                let earlier = store.values(self.index).take_while(|&position| position < last);
                let holder = later.chain(earlier).find(has_value);
                match holder {
                    Some(position) => self.holders[slot] = position as u32,
                    None => store.remove(self.result, value)?,
                }
            }
            next = store.next_value(self.result, value + 1);
        }
        Ok(())
    }
}

impl Propagator for Element {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        let mut is_relevant = false;
        modified.for_each(self.items.len() + 2, |watch| {
            is_relevant = is_relevant || watch < 2 || store.contains(self.index, watch as i64 - 2);
        });
        if !is_relevant {
            return Ok(Status::Stable);
        }
        // In a long list, the first bit of the set stands for the index and the result.
        let is_local = self.items.len() > MAX_RESCANNED && !modified.contains(0);
        let result_size = store.size(self.result);
        if is_local {
            let watches = self.items.len() + 2;
            modified.try_for_each(watches, |watch| self.keeps(watch - 2, store).map(drop))?;
        } else if !store.is_fixed(self.index) {
            self.filter_index(store)?;
        }
        if store.is_fixed(self.index) {
            return make_equal(self.items[store.min(self.index) as usize], self.result, store);
        }
        if (2..=MAX_SUPPORTED).contains(&store.size(self.result)) {
            self.filter_result(store)?;
        }
        let is_settled = is_local && store.size(self.result) == result_size;
        Ok(if is_settled { Status::Stable } else { Status::Unfinished })
    }

    /// Each position is out of the index, or its item cannot equal the result.
    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let (past, result) = (**reason, self.result);
        for position in past.values(self.index) {
            cite_disjoint(self.items[position as usize], result, reason)?;
        }
        let (low, high) = (past.root_min(result), past.root_max(result));
        let never_fits = |item: Var| past.root_max(item) < low || high < past.root_min(item);
        let is_harmless = |position: i64| {
            self.items
                .get(position as usize)
                .is_none_or(|&item| item != self.index && never_fits(item))
        };
        reason.cite_only(self.index, is_harmless);
        Some(())
    }

    fn inequalities(&self, store: &Store) -> Vec<Inequality> {
        match store.is_fixed(self.index) {
            true => both_ways(self.items[store.min(self.index) as usize], self.result),
            false => Vec::new(),
        }
    }

    fn cases(&self, point: &Point, _: &Store) -> Option<Cases> {
        let position = point.value(self.index);
        let picked = Condition::same(self.items[position as usize], self.result);
        let mut cases = vec![vec![Condition::is(self.index, position), picked]];
        cases.extend(one_of(Condition::is_not(self.index, position)));
        Some(cases)
    }

    fn formulate(&self, rows: &mut Formulation) {
        formulate(self.index, &self.items, self.result, rows);
    }
}

/// The result is within the bounds of the chosen item. Its distance from any one item is 0 if that
/// is chosen, and otherwise no more than the other items allow.
pub(super) fn formulate(index: Var, items: &[Var], result: Var, rows: &mut Formulation) {
    let store = rows.store;
    if !rows.has_room_for(8 * u128::from(store.size(index))) {
        return;
    }
    let positions = store.values(index).filter(|&at| (0..items.len() as i64).contains(&at));
    let choices: Vec<_> = positions.map(|at| (Atom::is(index, at), items[at as usize])).collect();
    for sign in [1, -1] {
        let top =
            |var: Var| sign * i128::from(if sign > 0 { store.max(var) } else { store.min(var) });
        let bottom =
            |var: Var| sign * i128::from(if sign > 0 { store.min(var) } else { store.max(var) });
        let ceiling = |item: Var| top(item).min(top(result));
        let falls =
            choices.iter().map(|&(is_chosen, item)| (top(result) - ceiling(item), is_chosen));
        rows.at_most(falls.chain([(sign, Atom::Value(result))]), top(result));
        for (at, &(is_chosen, item)) in
            choices.iter().enumerate().filter(|it| !store.is_fixed(it.1.1))
        {
            let others = if choices.len() == 2 { ceiling(choices[1 - at].1) } else { top(result) };
            let distance = others - bottom(item);
            let terms =
                [(sign, Atom::Value(result)), (-sign, Atom::Value(item)), (distance, is_chosen)];
            rows.at_most(terms, distance);
        }
    }
}
