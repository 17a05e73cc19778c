//! Unit propagation on clauses that may be shortened or taken away, which the engine's may not.
//! It does not read the sums.

use crate::interruption::checkpoint;
use crate::query::clausal::formula::{Clause, Formula, Lit};

pub(super) struct Propagation {
    /// The first two literals of each are watched. One that is gone is empty.
    clauses: Vec<Clause>,
    groups: Vec<Vec<Lit>>,
    /// For each literal, the clauses that watch it or have, and the groups that it is in.
    watches: Vec<Vec<u32>>,
    in_groups: Vec<Vec<u32>>,
    is_true: Vec<bool>,
    /// For each group, how many of its literals are not false.
    open: Vec<u32>,
    pub trail: Vec<Lit>,
    pub steps: usize,
}

impl Propagation {
    /// Takes the formula's clauses, with the units propagated. `None`, with an empty clause in
    /// their place, if that fails.
    pub fn take_from(formula: &mut Formula) -> Option<Self> {
        let (clauses, literals) =
            (std::mem::take(&mut formula.clauses), 2 * formula.variable_count);
        let mut it = Propagation {
            clauses: vec![Clause::new(); clauses.len()],
            groups: formula.groups.clone(),
            watches: vec![Vec::new(); literals],
            in_groups: vec![Vec::new(); literals],
            is_true: vec![false; literals],
            open: formula.groups.iter().map(|group| group.len() as u32).collect(),
            trail: Vec::new(),
            steps: 0,
        };
        for (at, group) in (0..).zip(&formula.groups) {
            group.iter().for_each(|lit| it.in_groups[lit.index()].push(at));
        }
        let short = clauses.iter().filter(|clause| clause.len() <= 1);
        let units: Vec<Lit> = short.map(|it| it.first().copied().unwrap_or(Lit::FALSE)).collect();
        clauses.into_iter().enumerate().for_each(|(at, clause)| it.put(at, clause));
        if [Lit::TRUE].into_iter().chain(units).all(|unit| it.assume(unit)) {
            return Some(it);
        }
        formula.add_clause([]);
        None
    }

    pub fn give_back(self, formula: &mut Formula) {
        formula.clauses.extend(self.clauses.into_iter().filter(|clause| !clause.is_empty()));
    }

    pub fn clause_count(&self) -> usize {
        self.clauses.len()
    }

    pub fn take(&mut self, at: usize) -> Clause {
        std::mem::take(&mut self.clauses[at])
    }

    /// No literal of the clause is false. If it has only one, that is not propagated.
    pub fn put(&mut self, at: usize, clause: Clause) {
        clause.iter().take(2).for_each(|lit| self.watches[lit.index()].push(at as u32));
        self.clauses[at] = clause;
    }

    #[inline(always)]
    pub fn is_true(&self, lit: Lit) -> bool {
        self.is_true[lit.index()]
    }

    /// Returns whether it was not false.
    #[inline(always)]
    fn set(&mut self, lit: Lit) -> bool {
        if !self.is_true(lit) && !self.is_true(!lit) {
            self.is_true[lit.index()] = true;
            self.trail.push(lit);
            self.in_groups[(!lit).index()].iter().for_each(|&it| self.open[it as usize] -= 1);
        }
        self.is_true(lit)
    }

    /// Returns whether propagation finds no conflict.
    pub fn assume(&mut self, lit: Lit) -> bool {
        let (mut head, before) = (self.trail.len(), self.steps);
        let mut holds = self.set(lit);
        while holds && let Some(&lit) = self.trail.get(head) {
            holds = self.follow_clauses(!lit) && self.follow_groups(lit);
            head += 1;
        }
        checkpoint((self.steps - before) / 4);
        holds
    }

    fn follow_clauses(&mut self, lost: Lit) -> bool {
        let (mut watchers, mut holds) = (std::mem::take(&mut self.watches[lost.index()]), true);
        self.steps += 2 + watchers.len();
        watchers.retain(|&at| {
            let [first, second, rest @ ..] = &mut self.clauses[at as usize][..] else {
                return false;
            };
            if *first == lost {
                std::mem::swap(first, second);
            }
            if *second != lost || !holds || self.is_true[first.index()] {
                return *second == lost;
            }
            if let Some(open) = rest.iter_mut().find(|it| !self.is_true[(!**it).index()]) {
                std::mem::swap(second, open);
                self.watches[second.index()].push(at);
                return false;
            }
            let last = *first;
            self.steps += rest.len();
            holds = self.set(last);
            true
        });
        self.watches[lost.index()] = watchers;
        holds
    }

    fn follow_groups(&mut self, lit: Lit) -> bool {
        for at in 0..self.in_groups[lit.index()].len() {
            let group = self.in_groups[lit.index()][at] as usize;
            self.steps += self.groups[group].len();
            for member in 0..self.groups[group].len() {
                let other = self.groups[group][member];
                if other != lit && !self.set(!other) {
                    return false;
                }
            }
        }
        for at in 0..self.in_groups[(!lit).index()].len() {
            let group = self.in_groups[(!lit).index()][at] as usize;
            if self.open[group] <= 1 && !self.is_settled(group) {
                let last = self.groups[group].iter().copied().find(|&it| !self.is_true(!it));
                if !self.set(last.unwrap_or(Lit::FALSE)) {
                    return false;
                }
            }
        }
        true
    }

    /// Whether a group has a true literal. That moves to the front, where the next call finds it.
    fn is_settled(&mut self, group: usize) -> bool {
        let chosen = self.groups[group].iter().position(|&it| self.is_true(it));
        chosen.map(|at| self.groups[group].swap(0, at)).is_some()
    }

    pub fn undo(&mut self, length: usize) {
        for lit in self.trail.drain(length..) {
            self.is_true[lit.index()] = false;
            self.in_groups[(!lit).index()].iter().for_each(|&it| self.open[it as usize] += 1);
        }
    }
}
