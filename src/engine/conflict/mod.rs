//! From a failure to a clause that prevents it.
//!
//! The premises of the failure are replaced by their own reasons, from the last, until one is left
//! at the deepest level: the first unique implication point. Premises on one cell are merged on
//! the way, so a clause has at most one set of values or one bound for each.

#[cfg(any(test, debug_assertions))]
mod audit;
#[cfg(test)]
mod brute_force;
mod causes;
mod minimisation;

#[cfg(any(test, debug_assertions))]
pub(super) use audit::Audit;
#[cfg(any(test, debug_assertions))]
pub(crate) use audit::complete;

use super::explaining::Premise;
use super::literal::{Literal, Test};
use super::network::Network;
use super::store::Store;
use super::trail::{Cause, Shape, Trail};
use crate::model::Var;
use minimisation::Minimisation;

/// A fact that took part in a conflict, in a form that a search can branch on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Culprit {
    pub var: Var,
    pub value: i64,
    /// Whether it is about `var ≤ value`, and not about `var = value`.
    pub is_bound: bool,
    pub was_true: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Analysis {
    /// The learnt clause. Its first literal is the one to enforce after the backjump.
    pub clause: Vec<Literal>,
    /// The level to jump back to.
    pub level: usize,
    /// The number of levels among the clause's literals.
    pub glue: u16,
    /// The facts of the levels up to this one are taken as given, as those of the root are.
    pub floor: usize,
    /// Every premise that was met.
    met: Vec<Premise>,
    /// For each change, what the nogood needs of it, if anything.
    needs: Vec<Option<u64>>,
    /// For each cell that merges, its change in the nogood, or 0.
    pending: Vec<u32>,
    /// For each level, the changes that the nogood has there.
    counts: Vec<u32>,
    /// The changes that have been in the nogood, with repeats.
    entered: Vec<u32>,
    nogood: Vec<Premise>,
    reason: Vec<Premise>,
    minimisation: Minimisation,
}

/// Whether the premises on a cell can be taken as one.
#[inline(always)]
fn merges(shape: Shape) -> bool {
    matches!(shape, Shape::Bits | Shape::Bound)
}

#[inline(always)]
fn both(shape: Shape, a: u64, b: u64) -> u64 {
    if shape == Shape::Bound { a.cast_signed().min(b.cast_signed()).cast_unsigned() } else { a | b }
}

impl Analysis {
    /// Returns whether there is a clause to learn. If not, the failure follows from the floor. The
    /// network must then backtrack to `level`.
    pub fn analyse(&mut self, network: &mut Network, cause: Cause) -> bool {
        self.met.clear();
        if network.store.level() == self.floor {
            return false;
        }
        self.prepare(&network.store.trail);
        network.explain_failure(cause, &mut self.reason);
        let mut time = network.store.trail.changes.len();
        let implication_point = loop {
            self.enter_reason(&network.store.trail);
            let Some(last) = self.needs[..time].iter().rposition(Option::is_some) else {
                return false;
            };
            time = last;
            if self.counts[network.store.trail.changes[time].level as usize] == 1 {
                break time as u32;
            }
            let premise = self.leave(time as u32, &network.store.trail);
            network.store.trail.rewind(time + 1);
            if let Some(clause) = network.store.trail.changes[time].cause.clause() {
                network.clauses.note_use(clause);
            }
            network.explain(premise, &mut self.reason);
            self.met.push(premise);
        };
        network.store.trail.rewind(time + 1);
        self.entered.sort_unstable();
        self.entered.dedup();
        self.nogood.clear();
        let premise = |&time: &u32| Some(Premise { time, need: self.needs[time as usize]? });
        self.nogood.extend(self.entered.iter().filter_map(premise));
        debug_assert_eq!(self.nogood.last().map(|last| last.time), Some(implication_point));
        self.met.extend(&self.nogood);
        self.minimise(network);
        self.write_clause(&network.store);
        true
    }

    /// The decisions that make a literal false, by their increasing positions on the branch.
    pub fn core(&mut self, network: &mut Network, literal: Literal) -> Vec<usize> {
        let mut levels = Vec::new();
        if network.store.level() == 0 {
            return levels;
        }
        self.prepare(&network.store.trail);
        network.explain_falsity(literal, &mut self.reason);
        let mut time = network.store.trail.changes.len();
        loop {
            self.enter_reason(&network.store.trail);
            let Some(last) = self.needs[..time].iter().rposition(Option::is_some) else { break };
            time = last;
            let premise = self.leave(time as u32, &network.store.trail);
            let change = network.store.trail.changes[time];
            if change.cause == Cause::DECISION {
                levels.push(change.level as usize - 1);
                network.explain_remainder(premise, &mut self.reason);
            } else {
                network.explain(premise, &mut self.reason);
            }
        }
        levels.reverse();
        levels.dedup();
        levels
    }

    fn prepare(&mut self, trail: &Trail) {
        self.entered.drain(..).for_each(|time| self.needs[time as usize] = None);
        self.needs.resize(self.needs.len().max(trail.changes.len()), None);
        self.pending.resize(trail.values.len(), 0);
        self.counts.clear();
        self.counts.resize(trail.level() as usize + 1, 0);
    }

    /// The change that stands for a cell in the nogood. Entries of earlier conflicts are stale.
    #[inline(always)]
    fn pending_of(&self, cell: usize, trail: &Trail) -> Option<(u32, u64)> {
        let time = self.pending[cell];
        let need = self.needs[time as usize]?;
        (trail.changes[time as usize].cell as usize == cell).then_some((time, need))
    }

    #[inline]
    fn enter_reason(&mut self, trail: &Trail) {
        for at in 0..self.reason.len() {
            let Premise { time, mut need } = self.reason[at];
            let change = &trail.changes[time as usize];
            if change.level as usize <= self.floor {
                continue;
            }
            let (cell, shape) = (change.cell as usize, trail.shapes[change.cell as usize]);
            let own = self.needs[time as usize].map(|need| (time, need));
            match if merges(shape) { self.pending_of(cell, trail) } else { own } {
                Some((other, known)) if other >= time => {
                    self.needs[other as usize] = Some(both(shape, known, need));
                    continue;
                }
                Some((earlier, _)) => need = both(shape, self.leave(earlier, trail).need, need),
                None => {}
            }
            (self.needs[time as usize], self.pending[cell]) = (Some(need), time);
            self.counts[change.level as usize] += 1;
            self.entered.push(time);
        }
    }

    #[inline(always)]
    fn leave(&mut self, time: u32, trail: &Trail) -> Premise {
        self.counts[trail.changes[time as usize].level as usize] -= 1;
        Premise { time, need: self.needs[time as usize].take().expect("it is in the nogood") }
    }

    /// Negates the nogood, from its last premise. The second literal is then the deepest of the rest.
    fn write_clause(&mut self, store: &Store) {
        let trail = &store.trail;
        self.clause.clear();
        (self.level, self.glue) = (self.floor, 0);
        let mut last_level = 0;
        for at in (0..self.nogood.len()).rev() {
            let Premise { time, need } = self.nogood[at];
            if self.needs[time as usize].is_none() {
                continue;
            }
            let change = &trail.changes[time as usize];
            let cell = change.cell as usize;
            let literal = match trail.shapes[cell] {
                Shape::Bits => Literal::new(Test::Among, cell, need),
                Shape::Gaps => Literal::new(Test::Equals, cell, change.old),
                Shape::Word => {
                    let holes = trail.chain(cell).map(|it| self.needs[it.0 as usize].take());
                    Literal::new(Test::AmongWord, cell, holes.flatten().fold(0, |all, it| all | it))
                }
                Shape::Bound => match self.pending_of(cell ^ 1, trail) {
                    Some((other, opposite)) if opposite == need.wrapping_neg() => {
                        self.needs[other as usize] = None;
                        let value = if cell.is_multiple_of(2) { need } else { opposite };
                        Literal::new(Test::Differs, trail.owner(cell).index(), value)
                    }
                    _ => Literal::new(Test::Reaches, cell, need.wrapping_add(1)),
                },
            };
            self.clause.push(literal);
            if self.clause.len() == 2 {
                self.level = change.level as usize;
            }
            if std::mem::replace(&mut last_level, change.level) != change.level {
                self.glue = self.glue.saturating_add(1);
            }
        }
    }

    /// What took part in the last conflict. It is asked before the backjump.
    pub fn culprits(&self, store: &Store) -> impl Iterator<Item = Culprit> {
        self.met.iter().map(|&premise| culprit(premise, store))
    }
}

#[inline]
fn culprit(Premise { time, need }: Premise, store: &Store) -> Culprit {
    let change = &store.trail.changes[time as usize];
    let (cell, var) = (change.cell as usize, store.trail.owner(change.cell as usize));
    let indexed = |index: u32| store.indexed_value(var, index as usize);
    let (value, is_bound, was_true) = match store.trail.shapes[cell] {
        Shape::Bound if cell.is_multiple_of(2) => (need.cast_signed(), true, true),
        Shape::Bound => (-need.cast_signed() - 1, true, false),
        Shape::Gaps => (change.old.cast_signed(), false, false),
        Shape::Word => {
            (indexed(64 * store.trail.word_of(cell).1 as u32 + need.trailing_zeros()), false, false)
        }
        Shape::Bits => match store.trail.roots[cell] & !need {
            left if need < left & left.wrapping_neg() => (indexed(need.ilog2()), true, false),
            left if left < need & need.wrapping_neg() => (indexed(left.ilog2()), true, true),
            left if left.is_power_of_two() => (indexed(left.ilog2()), false, true),
            _ => (indexed((need & change.old).trailing_zeros()), false, false),
        },
    };
    Culprit { var, value, is_bound, was_true }
}
