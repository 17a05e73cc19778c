//! Giving a part of a tree to another thread.
//!
//! The right branch of the first decision goes, and the left one becomes the root of what stays.
//! Each side then restarts within its own part, with the nogoods and the weights learnt so far.

use super::Tree;
use crate::search::decision::{Comparison, Decision};
use crate::search::nogoods::Nogoods;
use crate::search::strategy::Strategy;

/// A part of the search space.
#[derive(Default)]
pub(in crate::search) struct Share {
    /// Each decision, and whether it holds.
    given: Vec<(Decision, bool)>,
    nogoods: Nogoods,
    strategy: Option<Box<dyn Strategy>>,
}

impl Tree {
    /// Makes a new tree search the share alone. Returns whether that has any value left.
    pub fn take_on(&mut self, share: Share) -> bool {
        let store = &mut self.network.store;
        let is_open = share.given.iter().all(|&(decision, holds)| match holds {
            true => decision.apply(store).is_ok(),
            false => decision.refute(store).is_ok(),
        });
        self.given = Some(share.given);
        if let Some((nogoods, _)) = &mut self.inference {
            *nogoods = share.nogoods;
            nogoods.rewind();
        }
        if let Some(strategy) = share.strategy {
            self.strategy = strategy;
        }
        is_open
    }

    /// `None` if no decision has been made, or only one that completes a solution.
    pub fn split(&mut self, seed: u64) -> Option<Share> {
        let first = *self.path.first().filter(|first| !first.completes)?;
        let given = self.given.as_mut()?;
        given.extend(self.refuted.drain(..first.refuted).map(|refuted| (refuted.1, false)));
        let theirs = [&given[..], &[(first.decision, false)]].concat();
        given.push((first.decision, true));
        self.path.remove(0);
        self.path.iter_mut().for_each(|step| step.refuted -= first.refuted);
        self.refuted.iter_mut().for_each(|refuted| refuted.0 -= 1);
        let nogoods = self.inference.as_ref().map(|each| each.0.clone()).unwrap_or_default();
        Some(Share { given: theirs, nogoods, strategy: self.strategy.offspring(seed) })
    }

    /// The whole part, to be searched again with another network. `None` if that would repeat
    /// solutions.
    pub fn whole_share(&self) -> Option<Share> {
        let given = self.given.clone().filter(|_| self.may_restart())?;
        Some(Share { given, ..Share::default() })
    }

    /// Records a right branch that no nogood will come of. Values that are refuted one after
    /// another from an end of a domain take one record, however many they are.
    pub(super) fn record_compactly(&mut self, mut decision: Decision) {
        let (store, depth) = (&self.network.store, self.path.len());
        if decision.comparison == Comparison::Equal && decision.value < store.min(decision.var) {
            decision.comparison = Comparison::AtMost;
        } else if decision.comparison == Comparison::Equal
            && decision.value > store.max(decision.var)
        {
            decision.comparison = Comparison::AtLeast;
        }
        self.refuted.pop_if(|(at, last)| {
            (*at, last.var, last.comparison) == (depth, decision.var, decision.comparison)
                && decision.comparison != Comparison::Equal
        });
        self.refuted.push((depth, decision));
    }
}
