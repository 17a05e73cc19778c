//! The short stated clauses on variables of two values. They are most of a flattened model, and
//! take a third of the room here, with four bytes for a literal.

use super::lists::Lists;
use crate::engine::literal::{Literal, Test};
use crate::engine::store::Store;
use crate::engine::trail::{Cause, Change};
use crate::interruption::checkpoint;

/// The bit that tells these clauses from the others, in their numbers.
pub(super) const MARK: u32 = 1 << 30;

/// The search for a new watch starts afresh each time, which would be slow in a longer clause.
const MAX_LENGTH: usize = 16;

/// The indices of an open variable.
const BOTH: u64 = 0b11;

/// A literal: its cell, above the index that makes it true.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
struct Code(u32);

impl Code {
    #[inline(always)]
    fn literal(self) -> Literal {
        Literal::new(Test::Among, (self.0 >> 1) as usize, 1 << (self.0 & 1))
    }
}

#[derive(Clone, Copy, Default)]
struct Watcher {
    /// Another literal of the clause. While it is true, the clause is not read.
    blocker: Code,
    /// Where the clause starts, above a bit for whether it has just these two literals.
    tagged: u32,
}

#[derive(Clone, Default)]
pub(super) struct BooleanClauses {
    /// Each clause is its length and then its literals, with the watched ones first.
    arena: Vec<Code>,
    /// For each literal.
    watches: Lists<Watcher>,
}

fn starts(arena: &[Code]) -> impl Iterator<Item = usize> + Clone {
    let next = |&start: &usize| Some(start + 1 + arena.get(start)?.0 as usize);
    std::iter::successors(Some(0), next).take_while(|&it| it < arena.len())
}

impl BooleanClauses {
    pub fn numbers(&self) -> impl Iterator<Item = u32> {
        starts(&self.arena).map(|start| MARK | start as u32)
    }

    pub fn reserve(&mut self, slots: usize) {
        self.arena.reserve(slots);
    }

    /// Returns whether it takes a clause of two or more open literals. `watch_all` must follow.
    pub fn try_add(&mut self, literals: &[Literal], store: &Store) -> bool {
        let is_boolean =
            |it: &Literal| it.test() == Test::Among && store.trail.values[it.cell()] == BOTH;
        let fits = literals.len() <= MAX_LENGTH && self.arena.len() < MARK as usize / 2;
        if !fits || !literals.iter().all(is_boolean) {
            return false;
        }
        let code = |it: &Literal| Code((it.cell() as u32) << 1 | u32::from(it.data & 1 == 0));
        self.arena.push(Code(literals.len() as u32));
        self.arena.extend(literals.iter().map(code));
        true
    }

    pub fn watch_all(&mut self) {
        let BooleanClauses { arena, watches } = self;
        let starts = starts(arena);
        watches.add_lists(arena.iter().map(|code| (code.0 | 1) as usize + 1).max().unwrap_or(0));
        for start in starts.clone() {
            checkpoint(1);
            arena[start + 1..][..2].iter().for_each(|code| watches.announce(code.0 as usize));
        }
        watches.lay_out(|announced| announced);
        for start in starts {
            let tagged = (start as u32) << 1 | u32::from(arena[start] == Code(2));
            let (first, second) = (arena[start + 1], arena[start + 2]);
            watches.push(first.0 as usize, Watcher { blocker: second, tagged });
            watches.push(second.0 as usize, Watcher { blocker: first, tagged });
        }
    }

    #[inline(always)]
    pub fn literals(&self, clause: u32) -> impl Iterator<Item = Literal> {
        let start = (clause & !MARK) as usize;
        self.arena[start + 1..][..self.arena[start].0 as usize].iter().map(|code| code.literal())
    }

    /// Follows a change to a variable of one word. An error is a clause that is false.
    #[inline(always)]
    pub fn follow(
        &mut self,
        change: Change,
        store: &mut Store,
        steps: &mut u64,
    ) -> Result<(), Cause> {
        let own = Code(change.cell << 1 | u32::from(change.new == 1));
        let list = own.0 as usize;
        if change.old != BOTH || list >= self.watches.count() || self.watches.is_empty(list) {
            return Ok(());
        }
        let block = self.watches.take(list);
        let (mut kept, mut unread, mut outcome) = (block.places().start, block.places(), Ok(()));
        *steps += 2 + unread.len() as u64;
        while outcome.is_ok()
            && let Some(at) = unread.next()
        {
            let mut watcher = self.watches[at];
            if !store.is_true(watcher.blocker.literal()) {
                if watcher.tagged & 1 == 0 {
                    *steps += 6;
                    if self.moves_watch(own, &mut watcher, store) {
                        continue;
                    }
                }
                let cause = Cause::of_clause(MARK | watcher.tagged >> 1);
                let last = watcher.blocker.literal();
                if store.is_false(last) {
                    outcome = Err(cause);
                } else if !store.is_true(last) {
                    store.blame(cause);
                    store.enforce(last).expect("the literal is not false");
                }
            }
            self.watches[kept] = watcher;
            kept += 1;
        }
        self.watches.put_back(list, block, kept..unread.start);
        outcome
    }

    /// Watches another literal in the place of a false one, if the clause needs that and has one.
    /// Either way, the blocker becomes the other watched literal.
    #[inline(always)]
    fn moves_watch(&mut self, own: Code, watcher: &mut Watcher, store: &Store) -> bool {
        let start = (watcher.tagged >> 1) as usize;
        let length = self.arena[start].0 as usize;
        let codes = &mut self.arena[start + 1..][..length];
        watcher.blocker = Code(codes[0].0 ^ codes[1].0 ^ own.0);
        if store.is_true(watcher.blocker.literal()) {
            return false;
        }
        let Some(open) = (2..length).find(|&at| !store.is_false(codes[at].literal())) else {
            return false;
        };
        (codes[0], codes[1], codes[open]) = (watcher.blocker, codes[open], own);
        self.watches.push(codes[1].0 as usize, *watcher);
        true
    }
}
