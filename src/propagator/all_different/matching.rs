//! Domain consistency by a maximum matching, together with `Elimination`, which sees to the
//! fixed terms.
//!
//! A Hall set is `k` terms that have `k` values between them, which no other term can take. Given
//! a matching, let each matched value point to the values of its term. Those that reach no free
//! value belong to Hall sets, and each of their terms must stay in its value's component.

use std::sync::Arc;

use crate::domain::Domain;
use crate::engine::bits::{all_ones, get, ones, set};
use crate::engine::{Failure, Modified, Outcome, Propagator, Reason, Slot, Status, Store};
use crate::model::Var;
use crate::propagator::components::{Components, first_one};
use crate::propagator::hall::Hall;
use crate::propagator::{Grid, Term};

/// `WORDS` is the length of a row, or 0 where that is only known at run time.
#[derive(Clone)]
pub(crate) struct Matching<const WORDS: usize> {
    grid: Arc<Grid>,
    except: Arc<Domain>,
    /// For a permutation, the variables of its inverse if a channel keeps that up to date.
    inverse: Arc<[Var]>,
    /// `Stable`, unless a variable is in two terms.
    status: Status,
    /// The terms, with the unfixed ones first.
    order: Vec<u32>,
    open: Slot,
    /// The column that each term was last matched to. Backtracking leaves it as good as it was.
    mates: Vec<u32>,
    /// The term of each column in `matched`.
    owners: Vec<u32>,
    matched: Vec<u64>,
    rows: Vec<u64>,
    /// The number of terms of each size.
    sizes: Vec<u32>,
    inverse_sizes: Vec<u32>,
    /// The terms that may be in a Hall set.
    tight: Vec<u32>,
    unmatched: Vec<u32>,
    /// The terms that an augmenting search has reached, each with its parent's place here.
    tree: Vec<(u32, u32)>,
    seen: Vec<u64>,
    components: Components,
    hall: Hall,
}

impl<const WORDS: usize> Matching<WORDS> {
    /// The grid has a column for every value of the terms, and `except` has no other values.
    pub fn new(
        grid: Grid,
        except: Arc<Domain>,
        inverse: Arc<[Var]>,
        has_repeats: bool,
        store: &mut Store,
    ) -> Self {
        let (terms, words) = (grid.rows(), grid.words());
        Matching {
            except,
            inverse_sizes: vec![0; inverse.len() + 1],
            inverse,
            status: if has_repeats { Status::Unfinished } else { Status::Stable },
            order: (0..terms as u32).collect(),
            open: store.memory.allocate([terms as u64]),
            mates: vec![0; terms],
            owners: vec![0; grid.columns()],
            matched: vec![0; words],
            rows: vec![0; terms * words],
            sizes: vec![0; terms + 1],
            tight: Vec::new(),
            unmatched: Vec::new(),
            tree: Vec::new(),
            seen: vec![0; words],
            components: Components::new(terms, words),
            hall: Hall::default(),
            grid: Arc::new(grid),
        }
    }

    #[inline(always)]
    fn words(&self) -> usize {
        if WORDS == 0 { self.matched.len() } else { WORDS }
    }

    /// Sets the fixed terms aside. Returns how many are left, and the most terms that a Hall set
    /// can have, going by the sizes of the domains, if it leaves a term out.
    #[inline(always)]
    fn survey(&mut self, store: &mut Store) -> (usize, usize) {
        let (mut at, mut open) = (0, store.memory.get(self.open) as usize);
        self.sizes[..=open].fill(0);
        while at < open {
            let size = store.size(self.grid.term(self.order[at] as usize).var) as usize;
            if size == 1 {
                open -= 1;
                self.order.swap(at, open);
            } else {
                self.sizes[size.min(open)] += 1;
                at += 1;
            }
        }
        store.memory.update(self.open, open as u64);
        let (mut terms, mut largest) = (0, 0);
        for size in 2..open {
            terms += self.sizes[size] as usize;
            largest = if terms >= size { size } else { largest };
        }
        if largest > 0 && !self.inverse.is_empty() {
            largest = self.largest_with_complement(open, store);
        }
        (open, largest)
    }

    /// The values that a Hall set of a permutation leaves are a Hall set of the inverse, so the
    /// sizes on both sides must allow it.
    fn largest_with_complement(&mut self, open: usize, store: &Store) -> usize {
        let sizes = &mut self.inverse_sizes[..=open];
        sizes.fill(0);
        for &var in self.inverse.iter() {
            sizes[(store.size(var) as usize).min(open)] += 1;
        }
        let (mut terms, mut values, mut largest) = (0, sizes[2..open].iter().sum::<u32>(), 0);
        for size in 2..open - 1 {
            terms += self.sizes[size];
            values -= sizes[open - size + 1];
            if terms as usize >= size && values as usize >= open - size {
                largest = size;
            }
        }
        largest
    }

    fn can_escape(&self, term: Term, store: &Store) -> bool {
        let mut spans = self.except.spans().iter();
        spans.any(|&(low, high)| store.meets(term.var, term.inner(low), term.inner(high)))
    }

    /// Reads the rows, and matches each term that may be in a Hall set.
    #[inline(always)]
    fn match_tight(&mut self, open: usize, largest: usize, store: &Store) -> Result<(), Failure> {
        let words = self.words();
        self.matched[..words].fill(0);
        self.tight.clear();
        self.unmatched.clear();
        for &at in &self.order[..open] {
            let (term, mate) = (self.grid.term(at as usize), self.mates[at as usize] as usize);
            let is_tight = store.size(term.var) <= largest as u64 && !self.can_escape(term, store);
            let row = &mut self.rows[at as usize * words..][..words];
            self.grid.read(at as usize, store, row);
            if !is_tight {
                continue;
            }
            self.tight.push(at);
            if get(row, mate) && !get(&self.matched, mate) {
                set(&mut self.matched, mate);
                self.owners[mate] = at;
            } else {
                self.unmatched.push(at);
            }
        }
        while let Some(at) = self.unmatched.pop() {
            self.augment(at)?;
        }
        Ok(())
    }

    /// Matches one more term, along a shortest alternating path.
    fn augment(&mut self, root: u32) -> Result<(), Failure> {
        let words = self.words();
        self.seen[..words].fill(0);
        self.tree.clear();
        self.tree.push((root, u32::MAX));
        let mut place = 0;
        let mut column = loop {
            let &(at, _) = self.tree.get(place).ok_or(Failure)?;
            let row = &self.rows[at as usize * words..][..words];
            if let Some(free) = first_one(words, |word| row[word] & !self.matched[word]) {
                break free as u32;
            }
            for (word, seen) in self.seen[..words].iter_mut().enumerate() {
                let owners = ones(row[word] & !*seen).map(|bit| self.owners[64 * word + bit]);
                self.tree.extend(owners.map(|owner| (owner, place as u32)));
                *seen |= row[word];
            }
            place += 1;
        };
        set(&mut self.matched, column as usize);
        while let Some(&(at, parent)) = self.tree.get(place) {
            self.owners[column as usize] = at;
            column = std::mem::replace(&mut self.mates[at as usize], column);
            place = parent as usize;
        }
        Ok(())
    }

    /// Keeps in `matched` and `tight` only what cannot reach a free value.
    #[inline(always)]
    fn keep_hall_sets(&mut self) {
        let words = self.words();
        let matched = &mut self.matched[..words];
        loop {
            let before = self.tight.len();
            self.tight.retain(|&at| {
                let row = &self.rows[at as usize * words..][..words];
                let is_closed = (0..words).all(|word| row[word] & !matched[word] == 0);
                let mate = self.mates[at as usize] as usize;
                matched[mate / 64] &= !(u64::from(!is_closed) << (mate % 64));
                is_closed
            });
            if self.tight.len() == before {
                return;
            }
        }
    }
}

impl<const WORDS: usize> Propagator for Matching<WORDS> {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        let (open, largest) = self.survey(store);
        if largest == 0 {
            return Ok(if open <= 2 { Status::Entailed } else { Status::Stable });
        }
        self.match_tight(open, largest, store)?;
        self.keep_hall_sets();
        if self.tight.is_empty() {
            return Ok(Status::Stable);
        }
        let words = self.words();
        let (grid, owners, hall) = (&self.grid, &self.owners, &self.matched[..words]);
        let row = |at: u32| &self.rows[at as usize * words..][..words];
        for &at in &self.order[..open] {
            let mate = self.mates[at as usize] as usize;
            if !(get(hall, mate) && owners[mate] == at) {
                grid.remove(at as usize, words, |word| row(at)[word] & hall[word], store)?;
            }
        }
        let confine = |members: &[u64]| {
            if members == hall {
                return Ok(());
            }
            all_ones(members).map(|column| owners[column]).try_for_each(|at| {
                grid.remove(at as usize, words, |word| row(at)[word] & !members[word], store)
            })
        };
        self.components.for_each(hall, |column| row(owners[column]), confine)?;
        Ok(self.status)
    }

    /// The suspect is placed last, so that the Hall set is the least one around its values.
    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let (grid, hall, past) = (&self.grid, &mut self.hall, **reason);
        let is_bound = |&at: &usize| {
            let (term, mut spans) = (grid.term(at), self.except.spans().iter());
            !spans.any(|&(low, high)| past.meets(term.var, term.inner(low), term.inner(high)))
        };
        let is_suspect = |&at: &usize| Some(grid.term(at).var) == past.suspect();
        let terms = (0..grid.rows()).filter(is_bound);
        hall.read(grid, &past);
        hall.reset(std::iter::repeat_n(1, grid.columns()));
        let others = terms.clone().filter(|at| !is_suspect(at));
        others.clone().for_each(|at| hall.suggest(at, self.mates[at] as usize));
        let left_out = others.chain(terms.filter(is_suspect)).find(|&at| !hall.place(at))?;
        for at in (0..grid.rows()).filter(|&at| at == left_out || hall.is_inside(at)) {
            grid.cite_confined(at, &hall.columns, reason);
        }
        reason.steps += 8 * grid.rows() * grid.words();
        Some(())
    }
}
