//! Asking the cause of a change, or of a failure, for its premises.

use crate::engine::explaining::{Past, Premise, Reason};
use crate::engine::literal::Literal;
use crate::engine::network::Network;
use crate::engine::trail::{Cause, Shape};

/// The steps of an explanation that make a unit of work.
const STEPS_PER_WORK: usize = 4;

impl Network {
    /// Replaces `premises` with facts that were true before a premise, and that imply it.
    #[inline]
    pub(in crate::engine) fn explain(&mut self, premise: Premise, premises: &mut Vec<Premise>) {
        premises.clear();
        self.add_reason(
            self.store.trail.changes[premise.time as usize].cause,
            Some(premise),
            premises,
        );
        self.replace_wide_gaps(premises);
    }

    /// Replaces `premises` with facts that cannot all hold.
    pub(in crate::engine) fn explain_failure(&mut self, cause: Cause, premises: &mut Vec<Premise>) {
        premises.clear();
        self.add_reason(cause, None, premises);
        self.replace_wide_gaps(premises);
    }

    pub(super) fn explain_falsity(&mut self, literal: Literal, premises: &mut Vec<Premise>) {
        premises.clear();
        Reason::new(Past::of_failure(&self.store), premises).cite_false(literal);
        self.replace_wide_gaps(premises);
    }

    /// What a premise needs beyond the values that its own change took.
    pub(super) fn explain_remainder(&mut self, premise: Premise, premises: &mut Vec<Premise>) {
        premises.clear();
        let cell = self.store.trail.changes[premise.time as usize].cell as usize;
        if self.store.trail.shapes[cell] == Shape::Bits {
            let var = self.store.trail.owner(cell);
            Reason::new(Past::against(premise, &self.store), premises).cite_domain(var);
        }
    }

    #[inline(always)]
    pub(super) fn add_reason(
        &mut self,
        cause: Cause,
        effect: Option<Premise>,
        premises: &mut Vec<Premise>,
    ) {
        let (store, start) = (&self.store, premises.len());
        let past = effect.map_or_else(|| Past::of_failure(store), |it| Past::against(it, store));
        let mut reason = Reason::new(past, premises);
        if let Some(clause) = cause.clause() {
            self.clauses.for_each_literal(clause, |literal| reason.cite_false(literal));
            debug_assert!(!reason.is_false, "a clause has a literal that was not false");
        } else if let Some(propagator) = cause.propagator() {
            let is_explained =
                self.constraints.propagators[propagator as usize].explain(&mut reason).is_some();
            #[cfg(any(test, debug_assertions))]
            assert!(
                !reason.is_false,
                "{} cites what was not true",
                self.constraints.propagators[propagator as usize].name()
            );
            let scope = self.constraints.scope(propagator);
            let steps = reason.steps + 4 * scope.len();
            self.surcharge += 2 + (steps / STEPS_PER_WORK) as u64;
            self.reason_steps[propagator as usize] = steps.try_into().unwrap_or(u8::MAX);
            if !is_explained || reason.is_false {
                premises.truncate(start);
                let mut reason = Reason::new(past, premises);
                scope.iter().chain(&past.suspect()).for_each(|&var| reason.cite_domain(var));
                self.default_reasons += 1;
            }
            #[cfg(any(test, debug_assertions))]
            if let Some(audit) = &mut self.audit {
                audit.check_reason(propagator, effect, &premises[start..], store);
            }
        } else if let (Cause::HOLES, Some(premise)) = (cause, effect) {
            Reason::new(Past::before(premise.time, store), premises).cite_jump(premise);
        } else if cause == Cause::LEMMA {
            let time = effect.map_or(usize::MAX, |premise| premise.time as usize);
            let lemma = &self.lemmas[self.lemmas.partition_point(|it| it.0 <= time) - 1].1;
            let is_explained = lemma.explain(&mut reason).is_some() && !reason.is_false;
            self.surcharge += (reason.steps / STEPS_PER_WORK) as u64;
            debug_assert!(is_explained, "{lemma:?} does not imply what it did");
            if !is_explained {
                premises.truncate(start);
                self.add_branch(effect.map_or(u32::MAX, |premise| premise.time), premises);
            }
        } else {
            debug_assert_eq!(cause, Cause::BRANCH);
            self.add_branch(effect.map_or(u32::MAX, |premise| premise.time), premises);
        }
    }

    /// Every decision before a moment.
    fn add_branch(&self, time: u32, premises: &mut Vec<Premise>) {
        let trail = &self.store.trail;
        let is_earlier = |start: &&u32| **start < time.min(trail.changes.len() as u32);
        for &start in trail.starts.iter().take_while(is_earlier) {
            let change = &trail.changes[start as usize];
            if change.cause == Cause::DECISION {
                let need = match trail.shapes[change.cell as usize] {
                    Shape::Bound => change.new,
                    _ => change.old & !change.new,
                };
                premises.push(Premise { time: start, need });
            }
        }
    }

    /// No literal stands for a gap of several values, so its own reason takes its place.
    #[inline(always)]
    fn replace_wide_gaps(&mut self, premises: &mut Vec<Premise>) {
        if !self.store.trail.has_gaps() {
            return;
        }
        let (mut at, mut replaced) = (0, rustc_hash::FxHashSet::default());
        while let Some(&premise) = premises.get(at) {
            let change = self.store.trail.changes[premise.time as usize];
            if self.store.trail.shapes[change.cell as usize] != Shape::Gaps
                || change.old == change.new
            {
                at += 1;
            } else if replaced.insert(premises.swap_remove(at).time) {
                self.add_reason(change.cause, Some(premise), premises);
            }
        }
    }
}
