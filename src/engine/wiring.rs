//! Who is told when a variable changes. Clones of a network share this.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::bits;
use super::propagator::{Failure, PRIORITIES};
use super::store::Store;
use crate::diagram::Graph;
use crate::model::Var;

/// Lists stored one after another, each found by its number.
#[derive(Clone, Debug)]
pub(super) struct Lists<T> {
    items: Vec<T>,
    starts: Vec<u32>,
}

impl<T: Copy> Lists<T> {
    /// `count` lists, from items that each name their list. Each list keeps their order.
    pub fn group(count: usize, keyed: &[(u32, T)]) -> Self {
        let mut starts = vec![0u32; count + 1];
        keyed.iter().for_each(|&(list, _)| starts[list as usize] += 1);
        (1..=count).for_each(|list| starts[list] += starts[list - 1]);
        let mut items: Vec<T> = keyed.iter().map(|entry| entry.1).collect();
        for &(list, item) in keyed.iter().rev() {
            starts[list as usize] -= 1;
            items[starts[list as usize] as usize] = item;
        }
        Lists { items, starts }
    }

    pub fn count(&self) -> usize {
        self.starts.len() - 1
    }

    /// The lists and their items together.
    pub fn size(&self) -> usize {
        self.starts.len() + self.items.len()
    }

    /// `count` lists that have these items and then some more.
    pub fn extended(&self, count: usize, more: Vec<(u32, T)>) -> Self {
        let own = (0..self.count())
            .flat_map(|list| self.get(list).iter().map(move |&it| (list as u32, it)));
        Lists::group(count, &own.chain(more).collect::<Vec<_>>())
    }

    /// All the items, and where some neighbouring lists start among them.
    #[inline(always)]
    pub fn run<const N: usize>(&self, first: usize) -> (&[T], &[u32; N]) {
        (&self.items, self.starts[first..].first_chunk().expect("the lists exist"))
    }

    #[inline(always)]
    pub fn get(&self, list: usize) -> &[T] {
        let ends = &self.starts[list..list + 2];
        &self.items[ends[0] as usize..ends[1] as usize]
    }
}

/// A propagator's interest in one variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Watch {
    pub propagator: u32,
    /// The variable's bit in the propagator's modified set.
    pub bit: u8,
    pub events: u8,
}

/// One direction of a binary relation between domains of one word. Following it costs less than
/// queueing a propagator would, so the engine does that at once.
#[derive(Clone, Copy, Debug)]
pub(super) struct Link {
    pub target: Var,
    /// The propagator that takes the blame for a failure.
    pub propagator: u32,
    /// Where the supports of the source's indices start in `Wiring::supports`.
    pub forward: u32,
    /// Where those of the target's indices start.
    pub backward: u32,
    /// While the source has more values than this, it supports all of the target's.
    pub most_conflicts: u8,
    pub target_is_boolean: bool,
}

impl Link {
    /// Removes the target's values that have no support among the `size` indices in `source`.
    #[inline(always)]
    pub fn follow(
        &self,
        (source, size): (u64, u64),
        supports: &[u64],
        store: &mut Store,
    ) -> Result<(), Failure> {
        let forward = |index: usize| supports[self.forward as usize + index];
        let backward = |index: usize| {
            u64::from(supports[self.backward as usize + index] & source != 0) << index
        };
        let supported = if size == 1 {
            forward(source.trailing_zeros() as usize)
        } else if self.target_is_boolean {
            backward(0) | backward(1)
        } else if size <= store.size(self.target) {
            bits::ones(source).fold(0, |all, index| all | forward(index))
        } else {
            bits::ones(store.word(self.target)).fold(0, |all, index| all | backward(index))
        };
        store.keep_word(self.target, supported)
    }
}

pub(super) type Graphs = FxHashMap<u32, (Arc<Graph>, Vec<Var>)>;

#[derive(Debug)]
pub(super) struct Wiring {
    /// One list for each variable and priority.
    pub watches: Lists<Watch>,
    /// For each variable, by decreasing `most_conflicts`.
    pub links: Lists<Link>,
    pub supports: Vec<u64>,
    /// For each propagator, its variables.
    pub scopes: Lists<Var>,
    /// For some filters, the graph that they enforce and the variable of each level.
    pub graphs: Arc<Graphs>,
}

impl Wiring {
    #[inline(always)]
    pub fn watch_list(var: Var, priority: usize) -> usize {
        var.index() * PRIORITIES + priority
    }
}
