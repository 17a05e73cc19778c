//! The components that are solved, under their whole keys, so that no two can be confused.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

struct Entry<V> {
    hash: u64,
    /// Its rank among all that were ever stored.
    serial: u64,
    /// Where its key ends.
    end: u32,
    bytes: u32,
    /// Whether it was found since the cache was last full.
    is_used: bool,
    value: V,
}

pub(super) struct Cache<V> {
    /// The oldest first.
    entries: Vec<Entry<V>>,
    keys: Vec<u8>,
    index: HashTable<u32>,
    stored: u64,
    bytes: usize,
    capacity: usize,
}

impl<V> Cache<V> {
    /// The capacity is in bytes, and under 4 GiB.
    pub fn new(capacity: usize) -> Self {
        Cache {
            entries: Vec::new(),
            keys: Vec::new(),
            index: HashTable::new(),
            stored: 0,
            bytes: 0,
            capacity,
        }
    }

    fn start_of(&self, at: usize) -> usize {
        at.checked_sub(1).map_or(0, |before| self.entries[before].end as usize)
    }

    pub fn get(&mut self, key: &[u8]) -> Option<&V> {
        let hash = FxBuildHasher.hash_one(key);
        let is_it = |&at: &u32| {
            let entry = &self.entries[at as usize];
            entry.hash == hash && &self.keys[self.start_of(at as usize)..entry.end as usize] == key
        };
        let at = *self.index.find(hash, is_it)? as usize;
        self.entries[at].is_used = true;
        Some(&self.entries[at].value)
    }

    /// `size` is what the value holds elsewhere.
    pub fn insert(&mut self, key: &[u8], value: V, size: usize) {
        if self.bytes > self.capacity {
            self.evict();
        }
        let (hash, bytes) =
            (FxBuildHasher.hash_one(key), size_of::<Entry<V>>() + 8 + key.len() + size);
        self.keys.extend_from_slice(key);
        let (serial, end) = (self.stored, self.keys.len() as u32);
        self.entries.push(Entry { hash, serial, end, bytes: bytes as u32, is_used: false, value });
        (self.stored, self.bytes) = (serial + 1, self.bytes + bytes);
        self.index_entry(self.entries.len() - 1);
    }

    fn index_entry(&mut self, at: usize) {
        let hash = |&at: &u32| self.entries[at as usize].hash;
        self.index.insert_unique(hash(&(at as u32)), at as u32, hash);
    }

    pub fn mark(&self) -> u64 {
        self.stored
    }

    /// Drops what was stored since a mark.
    pub fn forget_since(&mut self, mark: u64) {
        while let Some(entry) = self.entries.pop_if(|entry| entry.serial >= mark) {
            let at = self.entries.len() as u32;
            self.index.find_entry(entry.hash, |&it| it == at).map(|it| it.remove()).ok();
            self.bytes -= entry.bytes as usize;
        }
        self.keys.truncate(self.start_of(self.entries.len()));
    }

    /// Keeps the newest up to a quarter of the capacity, and older ones that were used up to half.
    fn evict(&mut self) {
        self.bytes = 0;
        for entry in self.entries.iter_mut().rev() {
            entry.is_used = self.bytes < self.capacity / if entry.is_used { 2 } else { 4 };
            self.bytes += usize::from(entry.is_used) * entry.bytes as usize;
        }
        let (mut start, mut kept) = (0, 0);
        self.entries.retain_mut(|entry| {
            let key = std::mem::replace(&mut start, entry.end as usize)..entry.end as usize;
            if entry.is_used {
                self.keys.copy_within(key.clone(), kept);
                kept += key.len();
                entry.end = kept as u32;
            }
            std::mem::take(&mut entry.is_used)
        });
        self.keys.truncate(kept);
        self.index.clear();
        (0..self.entries.len()).for_each(|at| self.index_entry(at));
    }
}
