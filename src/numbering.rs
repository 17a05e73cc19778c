//! Distinct items, numbered as they come.

use std::hash::Hash;

use rustc_hash::FxHashMap;

/// Items that have equal keys are kept once.
pub(crate) struct Numbering<K, T> {
    pub items: Vec<T>,
    positions: FxHashMap<K, u32>,
}

impl<K: Hash + Eq, T> Numbering<K, T> {
    pub fn new() -> Self {
        Numbering { items: Vec::new(), positions: FxHashMap::default() }
    }

    /// The position of a key's item, which is made the first time.
    pub fn position(&mut self, key: K, item: impl FnOnce(&K) -> T) -> u32 {
        *self.positions.entry(key).or_insert_with_key(|key| {
            self.items.push(item(key));
            self.items.len() as u32 - 1
        })
    }
}
