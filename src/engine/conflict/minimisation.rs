//! Dropping the premises of a nogood that the others imply (Sörensson and Biere, 2009).
//!
//! A premise may lean on a stronger fact about the same cell, even a later one. That one is then
//! pinned, so that two premises never stand in for each other.

use super::{Analysis, both, merges};
use crate::engine::explaining::Premise;
use crate::engine::network::Network;
use crate::engine::trail::Cause;

const MAX_DEPTH: usize = 24;

/// A propagator whose last reason took more is not asked, as long reasons are seldom all implied.
const MAX_STEPS: u8 = 128;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Verdict {
    #[default]
    Unknown,
    /// As far as this need goes.
    Implied(u64),
    Needed,
}

#[derive(Clone, Default)]
pub(super) struct Minimisation {
    /// For each change.
    verdicts: Vec<Verdict>,
    is_pinned: Vec<bool>,
    touched: Vec<u32>,
    /// Room for the reason at each depth.
    reasons: Vec<Vec<Premise>>,
    /// For each level, the first change that the nogood has there.
    firsts: Vec<u32>,
}

impl Analysis {
    pub(super) fn minimise(&mut self, network: &mut Network) {
        let Minimisation { verdicts, is_pinned, touched, reasons, firsts } = &mut self.minimisation;
        for time in touched.drain(..) {
            (verdicts[time as usize], is_pinned[time as usize]) = (Verdict::Unknown, false);
        }
        verdicts.resize(self.needs.len(), Verdict::Unknown);
        is_pinned.resize(self.needs.len(), false);
        reasons.resize_with(MAX_DEPTH, Vec::new);
        firsts.clear();
        firsts.resize(self.counts.len(), u32::MAX);
        for premise in self.nogood.iter().rev() {
            firsts[network.store.trail.changes[premise.time as usize].level as usize] =
                premise.time;
        }
        let mut dropped = std::mem::take(&mut self.reason);
        dropped.clear();
        for at in 0..self.nogood.len() - 1 {
            let premise = self.nogood[at];
            if !self.minimisation.is_pinned[premise.time as usize]
                && self.follows(premise, premise.time, 0, network)
            {
                dropped.push(premise);
            }
        }
        dropped.iter().for_each(|premise| self.needs[premise.time as usize] = None);
        self.reason = dropped;
    }

    /// Whether the reason of a premise is implied by the nogood without the change `tested`.
    fn follows(
        &mut self,
        premise: Premise,
        tested: u32,
        depth: usize,
        network: &mut Network,
    ) -> bool {
        let change = &network.store.trail.changes[premise.time as usize];
        let is_cheap = match change.cause.propagator() {
            Some(propagator) => network.reason_steps[propagator as usize] <= MAX_STEPS,
            None => !matches!(change.cause, Cause::DECISION | Cause::BRANCH | Cause::LEMMA),
        };
        // Otherwise it leads back to the decision of its level.
        let has_support = self.minimisation.firsts[change.level as usize] < premise.time;
        if !is_cheap || !has_support || depth == MAX_DEPTH {
            return false;
        }
        let mut reason = std::mem::take(&mut self.minimisation.reasons[depth]);
        network.explain(premise, &mut reason);
        let follows = reason.iter().all(|&each| self.is_implied(each, tested, depth + 1, network));
        self.minimisation.reasons[depth] = reason;
        follows
    }

    #[inline(always)]
    fn is_implied(
        &mut self,
        premise: Premise,
        tested: u32,
        depth: usize,
        network: &mut Network,
    ) -> bool {
        let (trail, time) = (&network.store.trail, premise.time as usize);
        if trail.changes[time].level as usize <= self.floor {
            return true;
        }
        let cell = trail.changes[time].cell as usize;
        let shape = trail.shapes[cell];
        let covers = |need: u64| both(shape, need, premise.need) == need;
        let own = self.needs[time].map(|need| (premise.time, need));
        let cover = if merges(shape) { self.pending_of(cell, trail) } else { own };
        if let Some((other, _)) = cover.filter(|&(other, need)| other != tested && covers(need)) {
            if other > tested {
                self.minimisation.is_pinned[other as usize] = true;
                self.minimisation.touched.push(other);
            }
            return true;
        }
        match self.minimisation.verdicts[time] {
            Verdict::Implied(need) if covers(need) => return true,
            Verdict::Needed => return false,
            _ => {}
        }
        let follows = self.follows(premise, tested, depth, network);
        self.minimisation.verdicts[time] =
            if follows { Verdict::Implied(premise.need) } else { Verdict::Needed };
        self.minimisation.touched.push(premise.time);
        follows
    }
}
