//! The lists of clauses to visit when a cell changes.
//!
//! A literal that is a set of values is watched on one of them, so a change visits only the lists
//! of the values that it took. One that excludes a single value waits for the variable to be fixed
//! to it. Bounds are spread over buckets by their value.

use super::lists::Lists;
use crate::engine::bits::{low_ones, ones};
use crate::engine::literal::{Literal, Test};
use crate::engine::store::Store;

#[derive(Clone, Copy, Default)]
pub(super) struct Watcher {
    /// The mask or the value of the watched literal.
    pub data: u64,
    /// Another literal of the clause. While it is true, the clause is not read.
    pub blocker: Literal,
    /// The clause, above a bit for whether it has just these two literals.
    tagged: u32,
}

impl Watcher {
    pub fn new(own: Literal, blocker: Literal, clause: u32, is_binary: bool) -> Self {
        Watcher { data: own.data, blocker, tagged: clause << 1 | u32::from(is_binary) }
    }

    #[inline(always)]
    pub fn clause(self) -> u32 {
        self.tagged >> 1
    }

    #[inline(always)]
    pub fn is_binary(self) -> bool {
        self.tagged & 1 != 0
    }
}

/// The lists of one cell, which are made when it is first watched.
#[derive(Clone, Copy, Default)]
struct Port {
    /// The lists that have had a watcher.
    used: u64,
    first: u32,
    /// The lists for lost values, or 0 if there are none yet.
    count: u8,
    /// Whether as many lists follow for the value that the variable is fixed to.
    has_fixed_lists: bool,
    /// The low bits of a bound that its bucket ignores.
    shift: u8,
}

#[derive(Clone, Default)]
pub(super) struct Watches {
    ports: Vec<Port>,
    pub lists: Lists<Watcher>,
    /// The clauses before this slot of the arena are watched.
    pub covered: usize,
}

impl Watches {
    /// The two lists of a wide variable's own cell.
    pub const ON_FIXED: u64 = 1;
    pub const ON_ANY_CHANGE: u64 = 2;

    pub fn new(cells: usize) -> Self {
        Watches { ports: vec![Port::default(); cells], ..Watches::default() }
    }

    /// Drops every watcher. Buckets are then fitted anew to the bounds at the root.
    pub fn clear(&mut self) {
        self.lists.lay_out(|held| held + held / 4);
        self.ports.iter_mut().for_each(|port| port.used = 0);
        self.covered = 0;
    }

    /// Drops a cell's watchers of the clauses from a slot on. Returns the steps that it took.
    pub fn drop_from(&mut self, slot: usize, cell: usize) -> u64 {
        let Port { first, count, has_fixed_lists, .. } = self.ports[cell];
        let lists = (first as usize..).take(usize::from(count) << u8::from(has_fixed_lists));
        lists.map(|list| self.lists.retain(list, |it| (it.clause() as usize) < slot) as u64).sum()
    }

    #[inline(always)]
    pub fn lists_of(&self, cell: usize, mask: u64) -> impl Iterator<Item = usize> + use<> {
        let Port { used, first, .. } = self.ports[cell];
        ones(used & mask).map(move |bit| first as usize + bit)
    }

    #[inline(always)]
    pub fn on_fixed_to(&self, cell: usize, index: u32) -> Option<usize> {
        let Port { first, count, has_fixed_lists, .. } = self.ports[cell];
        let list = has_fixed_lists.then(|| (first + u32::from(count) + index) as usize);
        list.filter(|&list| !self.lists.is_empty(list))
    }

    /// The buckets of the bounds in `low..=high`.
    #[inline(always)]
    pub fn buckets(&self, cell: usize, low: i64, high: i64) -> u64 {
        let shift = self.ports[cell].shift;
        let count = (high >> shift).abs_diff(low >> shift).min(63) + 1;
        low_ones(count as usize).rotate_left((low >> shift & 63) as u32)
    }

    #[inline(always)]
    pub fn add(&mut self, literal: Literal, watcher: Watcher, store: &Store) {
        let list = self.list_for(literal, store);
        self.lists.push(list, watcher);
    }

    /// A literal that is false is watched on the value that it lost last, which comes back first.
    #[inline(always)]
    pub fn list_for(&mut self, literal: Literal, store: &Store) -> usize {
        let (cell, mask) = (literal.cell(), literal.data);
        if self.ports[cell].used == 0 {
            self.open(literal, store);
        }
        let port = &mut self.ports[cell];
        let bit = match literal.test() {
            Test::Among => {
                let excluded = store.trail.roots[cell] & !mask;
                if port.has_fixed_lists && excluded.is_power_of_two() {
                    let list = port.first + u32::from(port.count) + excluded.trailing_zeros();
                    return list as usize;
                }
                witness(literal, store.trail.values[cell], store)
            }
            Test::AmongWord => witness(literal, store.open_indices(literal), store),
            Test::Reaches => (literal.value() >> port.shift & 63) as u32,
            Test::Differs => Watches::ON_FIXED.ilog2(),
            Test::Equals => Watches::ON_ANY_CHANGE.ilog2(),
        };
        port.used |= 1 << bit;
        (port.first + bit) as usize
    }

    fn open(&mut self, literal: Literal, store: &Store) {
        let (cell, roots) = (literal.cell(), &store.trail.roots);
        let port = &mut self.ports[cell];
        if literal.test() == Test::Reaches {
            let width = roots[cell].wrapping_add(roots[cell ^ 1]);
            port.shift = (u64::BITS - (width / 64).leading_zeros()) as u8;
        }
        if port.count == 0 {
            port.count = match literal.test() {
                Test::Among => roots[cell].ilog2() as u8 + 1,
                Test::Reaches | Test::AmongWord => 64,
                Test::Equals | Test::Differs => 2,
            };
            port.has_fixed_lists = literal.test() == Test::Among && roots[cell].count_ones() > 2;
            port.first = self.lists.count() as u32;
            let added = usize::from(port.count) << u8::from(port.has_fixed_lists);
            self.lists.add_lists(added);
        }
    }
}

/// The index to watch a set on. For a bound, the one next to the excluded values goes last.
#[inline(always)]
fn witness(literal: Literal, present: u64, store: &Store) -> u32 {
    let mut open = present & literal.data;
    if open == 0 {
        let chain = store.trail.chain(literal.cell());
        let mut lost = chain.map(|(_, change)| change.old & !change.new & literal.data);
        // A stated clause may have lost it to a bound, which is yet to be propagated.
        open = lost
            .find(|&lost| lost != 0)
            .unwrap_or(store.trail.roots[literal.cell()] & literal.data);
    }
    if open.trailing_zeros() == present.trailing_zeros() {
        open.ilog2()
    } else {
        open.trailing_zeros()
    }
}
