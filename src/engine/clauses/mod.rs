//! Clauses, stated and learnt, with two watched literals each.

mod booleans;
mod lists;
mod reduction;
mod watches;

use std::ops::Range;

use super::formulation::{Atom, Formulation};
use super::literal::{Literal, Test};
use super::propagator::Failure;
use super::store::Store;
use super::trail::{Cause, Change, Shape};
use crate::interruption::checkpoint;
use booleans::BooleanClauses;
use reduction::LOW_GLUE;
use watches::{Watcher, Watches};

/// What is kept before a clause's literals, in the room of one.
#[derive(Clone, Copy)]
struct Header {
    length: u32,
    /// Where the last search for a literal to watch ended (Gent, 2013).
    position: u32,
    /// The levels among its literals when it was learnt, or 0 if it was stated.
    glue: u16,
    /// The reductions that it will outlive without another use.
    credit: u16,
}

impl Header {
    #[inline(always)]
    fn read(slot: Literal) -> Self {
        let Literal { key: length, data } = slot;
        Header {
            length,
            position: data as u32,
            glue: (data >> 32) as u16,
            credit: (data >> 48) as u16,
        }
    }

    #[inline(always)]
    fn slot(self) -> Literal {
        let data =
            u64::from(self.position) | u64::from(self.glue) << 32 | u64::from(self.credit) << 48;
        Literal { key: self.length, data }
    }
}

#[derive(Clone, Default)]
pub(crate) struct Clauses {
    /// Each clause is its header and then its literals, with the watched ones first.
    arena: Vec<Literal>,
    watches: Watches,
    /// The stated clauses that are kept apart from those.
    booleans: BooleanClauses,
    /// The changes of the trail before this one have been propagated.
    pub(super) head: usize,
    /// The slots of the arena that learnt clauses take.
    learnt_slots: usize,
    /// Watches visited and literals read.
    pub(super) steps: u64,
}

impl Clauses {
    pub(super) fn new(store: &Store) -> Self {
        Clauses { watches: Watches::new(store.trail.values.len()), head: 1, ..Clauses::default() }
    }

    pub(super) fn reserve(&mut self, slots: usize) {
        self.booleans.reserve(slots);
    }

    #[inline(always)]
    pub(super) fn for_each_literal(&mut self, clause: u32, mut visit: impl FnMut(Literal)) {
        let mut count = 0;
        let visit = |literal| {
            visit(literal);
            count += 1;
        };
        if clause & booleans::MARK == 0 {
            self.literals(clause).iter().copied().for_each(visit);
        } else {
            self.booleans.literals(clause).for_each(visit);
        }
        self.steps += 8 + 4 * count;
    }

    #[inline(always)]
    fn literals(&self, clause: u32) -> &[Literal] {
        let start = clause as usize + 1;
        &self.arena[start..start + self.arena[clause as usize].key as usize]
    }

    /// Adds a clause at a level that the search will not leave while it has the clause.
    pub fn add(
        &mut self,
        literals: &mut Vec<Literal>,
        glue: u16,
        store: &mut Store,
    ) -> Result<(), Failure> {
        self.add_unwatched(literals, glue.max(1), store)?;
        self.watch_new(store);
        Ok(())
    }

    /// The same, but `watch_all` must follow. A stated clause has a glue of 0.
    pub(super) fn add_unwatched(
        &mut self,
        literals: &mut Vec<Literal>,
        glue: u16,
        store: &mut Store,
    ) -> Result<(), Failure> {
        literals.sort_unstable_by_key(|literal| (literal.key, literal.value()));
        literals.dedup_by(|next, kept| match kept.test() {
            _ if next.key != kept.key => false,
            Test::Among | Test::AmongWord => {
                kept.data |= next.data;
                true
            }
            Test::Reaches => true,
            _ => next == kept,
        });
        if literals.iter().any(|&literal| store.is_true(literal)) {
            return Ok(());
        }
        literals.retain(|&literal| !store.is_false(literal));
        match literals[..] {
            [] => Err(Failure),
            [only] => store.enforce(only),
            _ => {
                if glue > 0 || !self.booleans.try_add(literals, store) {
                    self.push(literals, glue);
                }
                Ok(())
            }
        }
    }

    fn push(&mut self, literals: &[Literal], glue: u16) -> u32 {
        let clause = self.arena.len() as u32;
        let header = Header {
            length: literals.len() as u32,
            position: 2,
            glue,
            credit: u16::from(glue <= LOW_GLUE),
        };
        self.arena.push(header.slot());
        self.arena.extend_from_slice(literals);
        self.learnt_slots += if glue > 0 { 1 + literals.len() } else { 0 };
        clause
    }

    /// Adds a clause whose literals are all false but the first, and makes that true. The second
    /// is one that became false at the current level.
    pub fn learn(&mut self, literals: &[Literal], glue: u16, store: &mut Store) {
        self.keep(literals, glue, store).into_iter().for_each(|cause| store.blame(cause));
        store.enforce(literals[0]).expect("a learnt clause leaves its variable a value");
    }

    /// The same for a search that has not jumped back, so that the first literal may be false. A
    /// clause of one literal has no place above the root, and is dropped.
    pub fn learn_without_backjump(&mut self, literals: &[Literal], glue: u16, store: &mut Store) {
        if literals.len() > 1 && !store.is_false(literals[0]) {
            self.learn(literals, glue, store);
        } else {
            self.keep(literals, glue, store);
        }
    }

    /// Watches a learnt clause of several literals, and enforces nothing. It may then miss a chance
    /// to prune, which loses no solution.
    pub fn keep(&mut self, literals: &[Literal], glue: u16, store: &Store) -> Option<Cause> {
        let clause = (literals.len() > 1).then(|| self.push(literals, glue.max(1)))?;
        self.watch_new(store);
        Some(Cause::of_clause(clause))
    }

    /// Forgets the learnt clauses from a slot on.
    pub(super) fn truncate(&mut self, slots: usize) {
        let (mut cells, mut clause) = (Vec::new(), slots);
        while let Some(header) = self.arena.get(clause) {
            cells.extend(self.arena[clause + 1..][..2].iter().map(|literal| literal.cell()));
            clause += 1 + header.key as usize;
        }
        cells.sort_unstable();
        cells.dedup();
        self.steps +=
            cells.into_iter().map(|cell| self.watches.drop_from(slots, cell)).sum::<u64>();
        self.learnt_slots -= self.arena.len() - slots;
        self.arena.truncate(slots);
        self.watches.covered = slots;
    }

    /// Adds a row for each stated clause.
    pub(super) fn formulate(&self, rows: &mut Formulation) {
        let store = rows.store;
        let atoms = |literal: Literal| {
            let var = store.variable_of(literal);
            store.spans_of(literal).into_iter().map(move |it| (1, Atom::Within(var, it.0, it.1)))
        };
        for (clause, _) in self.headers().filter(|it| it.1.glue == 0) {
            rows.at_least(self.literals(clause).iter().copied().flat_map(atoms), 1);
        }
        for clause in self.booleans.numbers() {
            rows.at_least(self.booleans.literals(clause).flat_map(atoms), 1);
        }
    }

    /// Watches the stated clauses. They may be millions, so each list gets just the room it needs.
    pub(super) fn watch_all(&mut self, store: &Store) {
        self.booleans.watch_all();
        let mut clause = 0;
        while let Some(header) = self.arena.get(clause) {
            checkpoint(1);
            for &literal in &self.arena[clause + 1..][..2] {
                let list = self.watches.list_for(literal, store);
                self.watches.lists.announce(list);
            }
            clause += 1 + header.key as usize;
        }
        self.watches.lists.lay_out(|announced| announced);
        self.watch_new(store);
    }

    #[inline(always)]
    fn watchers_of(&self, clause: u32) -> [(Literal, Watcher); 2] {
        let literals = self.literals(clause);
        let pairs = [(literals[0], literals[1]), (literals[1], literals[0])];
        pairs.map(|(own, blocker)| (own, Watcher::new(own, blocker, clause, literals.len() == 2)))
    }

    /// Watches the clauses that were added since the last call.
    fn watch_new(&mut self, store: &Store) {
        while self.watches.covered < self.arena.len() {
            let clause = self.watches.covered as u32;
            for (own, watcher) in self.watchers_of(clause) {
                self.watches.add(own, watcher, store);
            }
            self.watches.covered += 1 + self.literals(clause).len();
        }
    }

    /// Enforces each clause that has one literal left. An error is a clause that has none.
    #[inline]
    pub(super) fn propagate(&mut self, store: &mut Store) -> Result<(), Cause> {
        while let Some(&change) = store.trail.changes.get(self.head) {
            self.head += 1;
            let cell = change.cell as usize;
            match store.trail.shapes[cell] {
                Shape::Bits => self.follow_bits(change, store)?,
                Shape::Word => {
                    self.visit_lost(Test::AmongWord, cell, change.old & !change.new, store)?
                }
                Shape::Bound => self.follow_bound(change, store)?,
                Shape::Gaps => {
                    self.visit_lost(Test::Equals, cell, Watches::ON_ANY_CHANGE, store)?
                }
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn follow_bits(&mut self, change: Change, store: &mut Store) -> Result<(), Cause> {
        self.booleans.follow(change, store, &mut self.steps)?;
        let cell = change.cell as usize;
        if change.new.is_power_of_two()
            && let Some(list) = self.watches.on_fixed_to(cell, change.new.trailing_zeros())
        {
            self.visit(Test::Among, cell, list, store)?;
        }
        self.visit_lost(Test::Among, cell, change.old & !change.new, store)
    }

    fn follow_bound(&mut self, change: Change, store: &mut Store) -> Result<(), Cause> {
        let (cell, old, new) =
            (change.cell as usize, change.old.cast_signed(), change.new.cast_signed());
        self.visit_lost(Test::Reaches, cell, self.watches.buckets(cell, new + 1, old), store)?;
        let var = store.trail.owner(cell);
        if store.is_fixed(var) {
            self.visit_lost(Test::Differs, var.index(), Watches::ON_FIXED, store)?;
        }
        if store.index_count(var) == 0 {
            return self.visit_lost(Test::Equals, var.index(), Watches::ON_ANY_CHANGE, store);
        }
        let (low, high) = if cell.is_multiple_of(2) { (new + 1, old) } else { (-old, -new - 1) };
        let lost = store.indices(var, low, high);
        if !lost.is_empty() {
            for (word, mask) in super::bits::span_masks(lost.start, lost.end - 1) {
                self.visit_lost(Test::AmongWord, store.trail.word_cell(var, word), mask, store)?;
            }
        }
        Ok(())
    }

    /// Visits the lists of a cell that are in a mask.
    #[inline(always)]
    fn visit_lost(
        &mut self,
        test: Test,
        cell: usize,
        lost: u64,
        store: &mut Store,
    ) -> Result<(), Cause> {
        self.watches.lists_of(cell, lost).try_for_each(|list| self.visit(test, cell, list, store))
    }

    #[inline(always)]
    fn visit(
        &mut self,
        test: Test,
        cell: usize,
        list: usize,
        store: &mut Store,
    ) -> Result<(), Cause> {
        let block = self.watches.lists.take(list);
        let Range { start, end } = block.places();
        let (mut kept, mut at, mut outcome) = (start, start, Ok(()));
        self.steps += 2 + (end - start) as u64;
        while at < end {
            let mut watcher = self.watches.lists[at];
            at += 1;
            let own = Literal::new(test, cell, watcher.data);
            if store.is_true(watcher.blocker) {
            } else if !store.is_false(own) {
                if matches!(test, Test::Among | Test::AmongWord) && !store.is_true(own) {
                    self.watches.add(own, watcher, store);
                    continue;
                }
            } else if !watcher.is_binary() && self.moves_watch(own, &mut watcher, store) {
                continue;
            } else if store.is_false(watcher.blocker) {
                (outcome, at) = (Err(Cause::of_clause(watcher.clause())), at - 1);
                break;
            } else if !store.is_true(watcher.blocker) {
                store.blame(Cause::of_clause(watcher.clause()));
                store.enforce(watcher.blocker).expect("the literal is not false");
            }
            self.watches.lists[kept] = watcher;
            kept += 1;
        }
        self.watches.lists.put_back(list, block, kept..at);
        outcome
    }

    /// Watches another literal in the place of a false one, if the clause needs that and has one.
    /// Either way, the blocker becomes the other watched literal.
    #[inline(always)]
    fn moves_watch(&mut self, own: Literal, watcher: &mut Watcher, store: &Store) -> bool {
        let (header, rest) = self.arena[watcher.clause() as usize..].split_at_mut(1);
        let Header { length, position, .. } = Header::read(header[0]);
        let literals = &mut rest[..length as usize];
        if literals[0] == own {
            literals.swap(0, 1);
        }
        watcher.blocker = literals[0];
        if store.is_true(literals[0]) {
            return false;
        }
        let (start, is_open) = (position as usize, |literal: &Literal| !store.is_false(*literal));
        let later = literals[start..].iter().position(is_open).map(|at| start + at);
        let Some(open) =
            later.or_else(|| literals[2..start].iter().position(is_open).map(|at| 2 + at))
        else {
            self.steps += 4 + u64::from(length);
            return false;
        };
        self.steps +=
            6 + if open >= start { open - start } else { literals.len() - start + open } as u64;
        header[0] = Header { position: open as u32, ..Header::read(header[0]) }.slot();
        literals.swap(1, open);
        watcher.data = literals[1].data;
        self.watches.add(literals[1], *watcher, store);
        true
    }
}
