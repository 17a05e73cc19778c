//! Many short lists in one allocation. A `Vec` for each would take half as much again.

use std::ops::{Index, IndexMut, Range};

/// A block with less room than this is used again as soon as its list outgrows it.
const SMALL: usize = 64;

/// Where a list is.
#[derive(Clone, Copy, Default)]
pub(super) struct Block {
    start: u32,
    length: u32,
    room: u32,
}

impl Block {
    #[inline(always)]
    pub fn places(self) -> Range<usize> {
        self.start as usize..self.start as usize + self.length as usize
    }
}

/// Indexing takes the place of an item, which holds until its own list grows.
#[derive(Clone, Default)]
pub(super) struct Lists<T> {
    blocks: Vec<Block>,
    items: Vec<T>,
    /// The starts of the small blocks that are free, by their room.
    free: Vec<Vec<u32>>,
}

impl<T: Copy + Default> Lists<T> {
    pub fn count(&self) -> usize {
        self.blocks.len()
    }

    pub fn add_lists(&mut self, count: usize) {
        self.blocks.resize(self.blocks.len() + count, Block::default());
    }

    #[inline(always)]
    pub fn is_empty(&self, list: usize) -> bool {
        self.blocks[list].length == 0
    }

    /// Asks the next `lay_out` for room for one more item.
    pub fn announce(&mut self, list: usize) {
        self.blocks[list].length += 1;
    }

    /// Empties the lists and puts them end to end, each with the room for a number of items that
    /// follows from what it held or was announced.
    pub fn lay_out(&mut self, room_for: impl Fn(u32) -> u32) {
        let mut end = 0;
        for block in &mut self.blocks {
            *block = Block { start: place(end), length: 0, room: room_for(block.length) };
            end += block.room as usize;
        }
        self.items.resize(end, T::default());
        self.free.iter_mut().for_each(Vec::clear);
    }

    #[inline(always)]
    pub fn push(&mut self, list: usize, item: T) {
        if self.blocks[list].length == self.blocks[list].room {
            self.grow(list);
        }
        let block = &mut self.blocks[list];
        self.items[block.places().end] = item;
        block.length += 1;
    }

    #[cold]
    fn grow(&mut self, list: usize) {
        let old = self.blocks[list];
        let room = old.room + 1 + old.room / 2;
        let start = self.free.get_mut(room as usize).and_then(Vec::pop).unwrap_or_else(|| {
            let start = self.items.len();
            self.items.resize(start + room as usize, T::default());
            place(start)
        });
        self.items.copy_within(old.places(), start as usize);
        self.blocks[list] = Block { start, room, ..old };
        self.release(old);
    }

    fn release(&mut self, block: Block) {
        if (1..SMALL).contains(&(block.room as usize)) {
            self.free.resize_with(SMALL, Vec::new);
            self.free[block.room as usize].push(block.start);
        }
    }

    /// Returns how many items the list had.
    pub fn retain(&mut self, list: usize, keeps: impl Fn(T) -> bool) -> usize {
        let places = self.blocks[list].places();
        let mut end = places.start;
        for at in places.clone() {
            self.items[end] = self.items[at];
            end += usize::from(keeps(self.items[end]));
        }
        self.blocks[list].length = (end - places.start) as u32;
        places.len()
    }

    /// Leaves a list empty. Its items stay in their places until `put_back`.
    #[inline(always)]
    pub fn take(&mut self, list: usize) -> Block {
        std::mem::take(&mut self.blocks[list])
    }

    /// Returns the items of a block but those of a gap, ahead of any that the list has gained since.
    #[inline(always)]
    pub fn put_back(&mut self, list: usize, mut block: Block, gap: Range<usize>) {
        if gap.end < block.places().end {
            self.items.copy_within(gap.end..block.places().end, gap.start);
        }
        block.length -= gap.len() as u32;
        let gained = std::mem::replace(&mut self.blocks[list], block);
        if gained.length > 0 {
            gained.places().for_each(|at| self.push(list, self.items[at]));
            self.release(gained);
        }
    }
}

fn place(index: usize) -> u32 {
    index.try_into().expect("the clauses have fewer than 2^30 slots")
}

impl<T> Index<usize> for Lists<T> {
    type Output = T;

    #[inline(always)]
    fn index(&self, place: usize) -> &T {
        &self.items[place]
    }
}

impl<T> IndexMut<usize> for Lists<T> {
    #[inline(always)]
    fn index_mut(&mut self, place: usize) -> &mut T {
        &mut self.items[place]
    }
}

#[cfg(test)]
mod tests {
    use rand::{RngExt, SeedableRng};
    use rand_chacha::ChaCha8Rng;

    use super::*;

    #[test]
    fn lists_hold_what_vectors_would() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let (mut lists, mut vectors) = (Lists::default(), vec![Vec::new(); 6]);
        lists.add_lists(vectors.len());
        for item in 0..20_000 {
            let (list, other) = (rng.random_range(0..6), rng.random_range(0..6));
            if item % 1_500 == 0 {
                lists.lay_out(|held| held / 2);
                vectors.iter_mut().for_each(Vec::clear);
            }
            let taken = rng.random_ratio(1, 40).then(|| lists.take(list));
            lists.push(other, item);
            if let Some(block) = taken {
                let from = rng.random_range(0..=block.places().len());
                let to = rng.random_range(from..=block.places().len());
                lists.put_back(list, block, block.places().start + from..block.places().start + to);
                vectors[list].drain(from..to);
            }
            vectors[other].push(item);
            assert!(lists.blocks[list].places().map(|at| &lists[at]).eq(&vectors[list]));
        }
    }
}
