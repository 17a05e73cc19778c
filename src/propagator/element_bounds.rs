//! `items[index] = result` on bounds alone, for items that are quantities, such as times or loads.
//! Holes in them would prune little, and make each reason longer.

use std::sync::Arc;

use crate::engine::{Event, Formulation, Modified, Outcome, Propagator, Reason, Status, Store};
use crate::model::Var;

#[derive(Clone)]
pub(crate) struct BoundsElement {
    index: Var,
    items: Arc<[Var]>,
    result: Var,
    /// The positions whose items last gave the result its bounds.
    supports: [usize; 2],
}

impl BoundsElement {
    /// Each value of `index` is a position of `items`.
    pub fn new(index: Var, items: Vec<Var>, result: Var) -> Self {
        BoundsElement { index, items: items.into(), result, supports: [0; 2] }
    }

    pub fn watches(&self) -> Vec<(Var, Event)> {
        let quantities = [self.result].into_iter().chain(self.items.iter().copied());
        [(self.index, Event::Domain)]
            .into_iter()
            .chain(quantities.map(|var| (var, Event::Bounds)))
            .collect()
    }

    #[inline(always)]
    fn misses(&self, position: usize, store: &Store) -> bool {
        let item = self.items[position];
        store.max(item) < store.min(self.result) || store.max(self.result) < store.min(item)
    }
}

impl Propagator for BoundsElement {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        let (index, result, watches) = (self.index, self.result, self.items.len() + 2);
        if store.is_fixed(index) {
            let item = self.items[store.min(index) as usize];
            for (from, to) in [(item, result), (result, item)] {
                store.set_min(to, store.min(from))?;
                store.set_max(to, store.max(from))?;
            }
            return Ok(
                if store.is_fixed(item)
                    && store.is_fixed(result)
                    && store.min(item) == store.min(result)
                {
                    Status::Entailed
                } else {
                    Status::Unfinished
                },
            );
        }
        let mut has_result_moved = false;
        modified.try_for_each(watches, |watch| {
            has_result_moved |= watch == 1;
            match watch.checked_sub(2) {
                Some(at)
                    if !has_result_moved
                        && store.contains(index, at as i64)
                        && self.misses(at, store) =>
                {
                    store.remove(index, at as i64)
                }
                _ => Ok(()),
            }
        })?;
        let [low, high] = self.supports;
        if has_result_moved
            || !self.supports.iter().all(|&at| store.contains(index, at as i64))
            || store.min(self.items[low]) > store.min(result)
            || store.max(self.items[high]) < store.max(result)
        {
            let (mut min, mut max, mut next) = (i64::MAX, i64::MIN, Some(store.min(index)));
            while let Some(position) = next {
                let (at, item) = (position as usize, self.items[position as usize]);
                if self.misses(at, store) {
                    store.remove(index, position)?;
                } else {
                    self.supports[0] = if store.min(item) < min { at } else { self.supports[0] };
                    self.supports[1] = if store.max(item) > max { at } else { self.supports[1] };
                    (min, max) = (min.min(store.min(item)), max.max(store.max(item)));
                }
                next = store.next_value(index, position + 1);
            }
            store.set_min(result, min)?;
            store.set_max(result, max)?;
        }
        Ok(Status::Unfinished)
    }

    /// Each position is out of the index, or its item lies to one side of the result.
    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let (past, result) = (**reason, self.result);
        let (min, max) = (past.min(result), past.max(result));
        // The weakest bounds of the result that keep it from all the items.
        let (mut floor, mut ceiling) = (i64::MIN, i64::MAX);
        let picked = || past.values(self.index).map(|position| self.items[position as usize]);
        for item in picked() {
            match past.max(item) < min {
                true => {
                    floor =
                        floor.max(if past.is_supposed(result) { min } else { past.max(item) + 1 })
                }
                false if past.min(item) <= max => return None,
                false => {
                    ceiling =
                        ceiling.min(if past.is_supposed(result) { max } else { past.min(item) - 1 })
                }
            }
        }
        for item in picked() {
            match past.max(item) < min {
                true => reason.cite_at_most(item, floor - 1),
                false => reason.cite_at_least(item, ceiling + 1),
            }
        }
        reason.cite_within(result, floor, ceiling);
        let (floor, ceiling) =
            (floor.max(past.root_min(result)), ceiling.min(past.root_max(result)));
        let never_fits = |&item: &Var| {
            !past.is_supposed(item)
                && (past.root_max(item) < floor || ceiling < past.root_min(item))
        };
        reason.cite_only(self.index, |position| {
            self.items.get(position as usize).is_none_or(never_fits)
        });
        Some(())
    }

    fn formulate(&self, rows: &mut Formulation) {
        super::element::formulate(self.index, &self.items, self.result, rows);
    }
}
