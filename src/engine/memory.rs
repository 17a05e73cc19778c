//! The backtrackable memory of propagators: trailed words, and a bump arena.
//!
//! Copies made by filtering live and die in stack order, so they need no collector. A filter
//! keeps its root in a trailed word, and backtracking resets that word and the arena's length.

use crate::error::Error;
use crate::interruption::abandon;
use crate::limits::MAX_ARENA_WORDS;

/// The position of a trailed word.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Slot(u32);

impl Slot {
    /// A later word of the same allocation.
    #[inline(always)]
    pub fn plus(self, words: usize) -> Slot {
        Slot(self.0 + words as u32)
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct MemoryMark {
    trail: usize,
    arena: usize,
    fresh: usize,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Memory {
    words: Vec<u64>,
    trail: Vec<(Slot, u64)>,
    /// Longer than `top`, so that an allocation seldom has to write anything.
    pub arena: Vec<u64>,
    top: usize,
    /// Where the arena ended at the last decision.
    fresh: usize,
    /// Room for the memos of one revision, shared by all of a thread's filters.
    pub memo: Vec<u64>,
    /// Room for the results that do not fit beside a timestamp.
    pub results: Vec<u64>,
    stamp: u32,
    /// Recent results of pure functions, which stay true on any branch.
    pub recent: Vec<[u64; 3]>,
}

impl Memory {
    /// Allocates trailed words, before the search starts.
    pub fn allocate(&mut self, initial: impl IntoIterator<Item = u64>) -> Slot {
        let first = Slot(self.words.len() as u32);
        self.words.extend(initial);
        first
    }

    #[inline(always)]
    pub fn get(&self, slot: Slot) -> u64 {
        self.words[slot.0 as usize]
    }

    #[inline(always)]
    pub fn slice(&self, first: Slot, length: usize) -> &[u64] {
        &self.words[first.0 as usize..][..length]
    }

    #[inline(always)]
    pub fn set(&mut self, slot: Slot, value: u64) {
        let old = std::mem::replace(&mut self.words[slot.0 as usize], value);
        self.trail.push((slot, old));
    }

    /// Like `set`, but leaves no trail if the word already has the value.
    #[inline(always)]
    pub fn update(&mut self, slot: Slot, value: u64) {
        if self.get(slot) != value {
            self.set(slot, value);
        }
    }

    /// Moves `values` into consecutive words and leaves zeros behind. Returns whether any changed.
    #[inline(always)]
    pub fn replace_all(&mut self, first: Slot, values: &mut [u64]) -> bool {
        let before = self.trail.len();
        for (word, value) in values.iter_mut().enumerate() {
            self.update(first.plus(word), std::mem::take(value));
        }
        self.trail.len() != before
    }

    /// Takes `length` words of the arena, with unspecified contents, and returns their position.
    #[inline(always)]
    pub fn bump(&mut self, length: usize) -> usize {
        let start = self.top;
        self.top += length;
        if self.top > self.arena.len() {
            self.grow();
        }
        start
    }

    /// Like `bump`, for a header and then words that start on a cache line. A copy of the arena
    /// may lose that, and is then only slower.
    #[inline(always)]
    pub fn bump_aligned(&mut self, header: usize, length: usize) -> usize {
        let padding = (self.arena.as_ptr().addr() / 8 + self.top + header).wrapping_neg() % 8;
        self.bump(padding + header + length) + padding
    }

    #[cold]
    fn grow(&mut self) {
        if self.top >= MAX_ARENA_WORDS {
            let gibibytes = MAX_ARENA_WORDS >> 27;
            abandon(Error::limit(format!(
                "out of memory: the filters' copies pass the limit of {gibibytes} GiB for a thread"
            )));
        }
        // Doubling would hold up to twice what the search needs.
        let length = self.top + 512;
        if length > self.arena.capacity()
            && self.arena.try_reserve_exact(length + length / 8 - self.arena.len()).is_err()
        {
            abandon(Error::limit("out of memory: the system has no more for the filters' copies"));
        }
        self.arena.resize(length, 0);
    }

    /// The end of the arena.
    #[inline(always)]
    pub fn top(&self) -> usize {
        self.top
    }

    /// Gives back the end of the arena, down to a position that `bump` returned since the last
    /// decision, or beyond it.
    #[inline(always)]
    pub fn release_from(&mut self, position: usize) {
        debug_assert!(self.fresh <= position && position <= self.top);
        self.top = position;
    }

    /// Whether a position was allocated since the last decision. No earlier state of the search
    /// refers to it, so it may be overwritten.
    #[inline(always)]
    pub fn is_fresh(&self, position: usize) -> bool {
        position >= self.fresh
    }

    pub fn reserve_memo(&mut self, memo: usize, results: usize) {
        self.memo.resize(memo.max(self.memo.len()), 0);
        self.results.resize(results.max(self.results.len()), 0);
    }

    /// A timestamp that is not yet in the high half of any word of `memo`.
    #[inline(always)]
    pub fn next_stamp(&mut self) -> u64 {
        if self.stamp == u32::MAX {
            self.memo.fill(0);
            self.stamp = 0;
        }
        self.stamp += 1;
        u64::from(self.stamp) << 32
    }

    pub(super) fn mark(&mut self) -> MemoryMark {
        let fresh = std::mem::replace(&mut self.fresh, self.top);
        MemoryMark { trail: self.trail.len(), arena: self.top, fresh }
    }

    #[inline]
    pub(super) fn restore(&mut self, mark: MemoryMark) {
        for &(slot, old) in self.trail[mark.trail..].iter().rev() {
            self.words[slot.0 as usize] = old;
        }
        self.trail.truncate(mark.trail);
        (self.top, self.fresh) = (mark.arena, mark.fresh);
    }

    /// Drops the trail of changes made at the root, which are never undone.
    pub(super) fn forget_trail(&mut self) {
        self.trail.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;
    use crate::interruption::catching;

    #[test]
    fn a_full_arena_is_a_limit_and_not_a_panic() {
        let error = catching(|| Ok(Memory::default().bump(MAX_ARENA_WORDS))).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Limit);
        assert!(error.to_string().contains("16 GiB"), "{error}");
    }
}
