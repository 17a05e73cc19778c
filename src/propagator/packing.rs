//! Items in bins, with a variable for the load of each bin. With sizes of 1 it counts values.
//!
//! A load lies between what the bin must hold and what it may hold. An item is put in a bin, or
//! kept out, when the other choice would pass a bound of the load. Both sums are kept up to date
//! from the values that were removed.

use std::sync::Arc;

use super::grid::Snapshot;
use super::{Grid, totals};
use crate::engine::bits::{all_ones, get, next_one, set};
use crate::engine::{
    Cases, Failure, Formulation, Modified, Outcome, Point, Propagator, Reason, Slot, Status, Store,
};
use crate::model::Var;

/// It watches the domain of each item, and then the bounds of each load.
#[derive(Clone)]
pub(crate) struct Packing {
    /// The bins that each item may or may not go in. A placed item has none.
    undecided: Snapshot,
    sizes: Arc<[i64]>,
    loads: Arc<[Var]>,
    /// For each bin, the least and the greatest sum that the items allow.
    sums: Slot,
    stale: Vec<u64>,
    /// The bins that each item had, when explaining.
    rows: Vec<u64>,
}

impl Packing {
    /// The rows are items by decreasing magnitude of size, and the columns are bins. The
    /// magnitudes add up to a value that a variable can have.
    pub fn new(grid: Grid, sizes: Vec<i64>, loads: Vec<Var>, store: &mut Store) -> Self {
        let stale = vec![0; grid.words()];
        let undecided = Snapshot::new(grid, store);
        let mut sums = vec![0; 2 * loads.len()];
        for (item, &size) in sizes.iter().enumerate() {
            for bin in all_ones(undecided.row(item, store)) {
                sums[2 * bin + usize::from(size > 0)] += size;
            }
        }
        let sums = store.memory.allocate(sums.into_iter().map(i64::cast_unsigned));
        Packing {
            undecided,
            sizes: sizes.into(),
            loads: loads.into(),
            sums,
            stale,
            rows: Vec::new(),
        }
    }

    #[inline(always)]
    fn update_item(&mut self, item: usize, store: &mut Store) -> Result<(), Failure> {
        let (size, sums, stale) = (self.sizes[item], self.sums, &mut self.stale);
        // A gain raises the least sum of a bin, and a loss lowers the greatest.
        let mut settle = |bin: usize, change: i64, store: &mut Store| {
            let slot = sums.plus(2 * bin + usize::from(change < 0));
            store.memory.set(slot, (store.memory.get(slot).cast_signed() + change).cast_unsigned());
            set(stale, bin);
            Ok(())
        };
        self.undecided.refresh(item, store, |bin, store| settle(bin, -size, store))?;
        if store.is_fixed(self.undecided.grid.term(item).var)
            && let Some(bin) = next_one(self.undecided.row(item, store), 0)
        {
            self.undecided.forget(item, bin, store);
            settle(bin, size, store)?;
        }
        Ok(())
    }

    fn filter_bin(&self, bin: usize, store: &mut Store) -> Result<(), Failure> {
        let [least, greatest] =
            [0, 1].map(|end| store.memory.get(self.sums.plus(2 * bin + end)).cast_signed());
        let load = self.loads[bin];
        store.set_min(load, least)?;
        store.set_max(load, greatest)?;
        if least == greatest {
            return Ok(());
        }
        let (rise, fall) = (store.max(load) - least, greatest - store.min(load));
        let (grid, slack) = (&self.undecided.grid, rise.min(fall));
        for (item, &size) in self.sizes.iter().enumerate().take_while(|it| it.1.abs() > slack) {
            if get(self.undecided.row(item, store), bin) {
                let room = if size > 0 { rise } else { fall };
                match size.abs() > room {
                    true => grid.term(item).remove(grid.value(bin), store)?,
                    false => grid.term(item).assign(grid.value(bin), store)?,
                }
            }
        }
        Ok(())
    }
}

impl Propagator for Packing {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        let items = self.sizes.len();
        self.stale.fill(0);
        modified.try_for_each(items + self.loads.len(), |at| match at.checked_sub(items) {
            None => self.update_item(at, store),
            Some(bin) => {
                set(&mut self.stale, bin);
                Ok(())
            }
        })?;
        all_ones(&self.stale).try_for_each(|bin| self.filter_bin(bin, store))?;
        Ok(Status::Unfinished)
    }

    /// What a bin must hold passes its load, or what it may hold falls short.
    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let (grid, past) = (&self.undecided.grid, **reason);
        grid.recall(&past, &mut self.rows);
        let row = |item: usize| &self.rows[item * grid.words()..][..grid.words()];
        let is_placed = |item: usize| past.value(grid.term(item).var).is_some();
        let mut sums = vec![[0; 2]; self.loads.len()];
        for (item, &size) in self.sizes.iter().enumerate() {
            let shares = if is_placed(item) { [size; 2] } else { [size.min(0), size.max(0)] };
            all_ones(row(item))
                .for_each(|bin| (0..2).for_each(|end| sums[bin][end] += shares[end]));
        }
        reason.steps += 8 * self.sizes.len();
        let excess = |bin: usize| {
            let (load, [least, greatest]) = (self.loads[bin], sums[bin]);
            let ends = [(true, least - past.max(load)), (false, past.min(load) - greatest)];
            ends.into_iter().find(|end| end.1 > 0).map(|(is_over, by)| (bin, is_over, by - 1))
        };
        let (bin, is_over, mut slack) = (0..self.loads.len()).find_map(excess)?;
        for (item, &size) in self.sizes.iter().enumerate().rev() {
            let (term, value, is_in) = (grid.term(item), grid.value(bin), get(row(item), bin));
            let could_be_in =
                (past.root_min(term.var)..=past.root_max(term.var)).contains(&term.inner(value));
            let counts_if_in = is_over == (size > 0);
            if is_in != counts_if_in
                || is_in && !is_placed(item)
                || !is_in && !could_be_in && !past.is_supposed(term.var)
            {
                continue;
            }
            if size.abs() <= slack && !past.is_supposed(term.var) {
                slack -= size.abs();
            } else if is_in {
                reason.cite_bounds(term.var);
            } else {
                term.cite_without(value, reason);
            }
        }
        match (self.loads[bin], is_over) {
            (load, true) => reason.cite_at_most(load, past.max(load) + slack),
            (load, false) => reason.cite_at_least(load, past.min(load) - slack),
        }
        Some(())
    }

    fn cases(&self, point: &Point, _: &Store) -> Option<Cases> {
        totals::cases(&self.undecided.grid, |item| self.sizes[item], &self.loads, point)
    }

    fn formulate(&self, rows: &mut Formulation) {
        self.undecided.grid.formulate_totals(|item| self.sizes[item], &self.loads, rows);
    }
}
