//! Branching on the facts that took part in recent conflicts (Moskewicz and others, 2001).
//!
//! Each `x = v` and `x ≤ v` has an activity of its own, from the first conflict that it is in.

use rustc_hash::FxHashMap;

use crate::engine::{Culprit, Store};
use crate::model::Var;

/// Past this many facts, and two for each variable, the less active half is forgotten.
const MAX_FACTS: usize = 200_000;

const OUT: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Entry {
    activity: f64,
    /// Its place in the heap, or `OUT`.
    place: u32,
    /// The conflict that last raised it.
    stamp: u32,
    fact: Culprit,
}

pub(super) struct Activities {
    entries: Vec<Entry>,
    /// The entry of each variable of two values, and those of other facts.
    of_boolean: Vec<u32>,
    of_fact: FxHashMap<(Var, i64, bool), u32>,
    heap: Vec<(f64, u32)>,
    /// The entries that were found decided, each with the level at which it was.
    parked: Vec<(u32, u32)>,
    increment: f64,
    growth: f64,
    conflicts: u32,
}

impl Activities {
    /// Each conflict leaves this part of every activity.
    pub fn new(variables: usize, decay: f64) -> Self {
        Activities {
            entries: Vec::new(),
            of_boolean: vec![OUT; variables],
            of_fact: FxHashMap::default(),
            heap: Vec::new(),
            parked: Vec::new(),
            increment: 1.0,
            growth: 1.0 / decay,
            conflicts: 0,
        }
    }

    pub fn on_conflict(&mut self, culprits: impl Iterator<Item = Culprit>, store: &Store) {
        self.conflicts = self.conflicts.wrapping_add(1);
        for fact in culprits {
            let at = self.entry_of(fact, store);
            let entry = &mut self.entries[at as usize];
            if std::mem::replace(&mut entry.stamp, self.conflicts) != self.conflicts {
                (entry.activity, entry.fact) = (entry.activity + self.increment, fact);
                if entry.place != OUT {
                    let (place, activity) = (entry.place as usize, entry.activity);
                    self.sift_up(place, (activity, at));
                }
            }
        }
        self.increment *= self.growth;
        if self.increment > 1e100 {
            self.entries.iter_mut().for_each(|entry| entry.activity *= 1e-100);
            self.heap.iter_mut().for_each(|each| each.0 *= 1e-100);
            self.increment *= 1e-100;
        }
    }

    #[inline]
    fn entry_of(&mut self, fact: Culprit, store: &Store) -> u32 {
        let known = match store.index_count(fact.var) {
            2 => &mut self.of_boolean[fact.var.index()],
            _ => self.of_fact.entry((fact.var, fact.value, fact.is_bound)).or_insert(OUT),
        };
        if *known != OUT {
            return *known;
        }
        let at = self.entries.len() as u32;
        *known = at;
        let stamp = self.conflicts.wrapping_sub(1);
        self.entries.push(Entry { activity: 0.0, place: OUT, stamp, fact });
        self.insert(at);
        at
    }

    fn insert(&mut self, at: u32) {
        self.heap.push((0.0, at));
        self.sift_up(self.heap.len() - 1, (self.entries[at as usize].activity, at));
    }

    #[inline(always)]
    fn put(&mut self, place: usize, item: (f64, u32)) {
        self.heap[place] = item;
        self.entries[item.1 as usize].place = place as u32;
    }

    #[inline]
    fn sift_up(&mut self, mut place: usize, item: (f64, u32)) {
        while place > 0 && self.heap[(place - 1) / 2].0 < item.0 {
            self.put(place, self.heap[(place - 1) / 2]);
            place = (place - 1) / 2;
        }
        self.put(place, item);
    }

    fn remove_first(&mut self) {
        self.entries[self.heap.swap_remove(0).1 as usize].place = OUT;
        let (Some(&item), mut place) = (self.heap.first(), 0) else { return };
        while let Some(&left) = self.heap.get(2 * place + 1) {
            let is_right = self.heap.get(2 * place + 2).is_some_and(|right| right.0 > left.0);
            let child = 2 * place + 1 + usize::from(is_right);
            if self.heap[child].0 <= item.0 {
                break;
            }
            self.put(place, self.heap[child]);
            place = child;
        }
        self.put(place, item);
    }

    /// The most active fact that is neither true nor false.
    pub fn best(&mut self, store: &Store) -> Option<Culprit> {
        loop {
            let at = self.heap.first()?.1;
            let fact @ Culprit { var, value, is_bound, .. } = self.entries[at as usize].fact;
            let is_open = match is_bound {
                true => store.min(var) <= value && value < store.max(var),
                false => !store.is_fixed(var) && store.contains(var, value),
            };
            if is_open {
                return Some(fact);
            }
            self.remove_first();
            self.parked.push((at, store.level() as u32));
        }
    }

    pub fn on_backtrack(&mut self, level: usize) {
        while let Some((at, _)) = self.parked.pop_if(|parked| parked.1 as usize > level) {
            self.insert(at);
        }
    }

    /// Forgets every fact, at the root.
    pub fn clear(&mut self) {
        self.entries.drain(..).for_each(|entry| self.of_boolean[entry.fact.var.index()] = OUT);
        self.of_fact.clear();
        self.heap.clear();
        self.parked.clear();
    }

    /// Called at the root, to keep the memory bounded.
    pub fn trim(&mut self, store: &Store) {
        if self.entries.len() <= MAX_FACTS + 2 * self.of_boolean.len() {
            return;
        }
        let mut entries = self.entries.clone();
        entries.sort_by(|a, b| b.activity.total_cmp(&a.activity));
        entries.truncate(entries.len() / 2);
        self.clear();
        for Entry { activity, fact, .. } in entries {
            let at = self.entry_of(fact, store);
            self.entries[at as usize].activity = activity;
            self.sift_up(self.heap.len() - 1, (activity, at));
        }
    }
}
