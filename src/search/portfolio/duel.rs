//! How the tree and the learning search divide the work that they have together.

use super::weights::Turn;
use crate::search::learning::Recent;

/// A clause whose glue is this near to the depth of its conflict says little more than the branch.
const BARREN: f64 = 0.85;

/// The tree is near its end if its pace would refute the whole space in this part of the work so
/// far. That is not believed once it has refuted the space many times over.
const HORIZON: f64 = 1.0 / 3.0;
const MOST_REFUTED: f64 = 8.0;

/// What each round leaves of the earlier ones' weight in the pace.
const PACE_DECAY: f64 = 0.7;

/// The most that a search gets while the other is further along the same order. It overtakes that
/// one if it is over five times as fast.
const BEHIND: f64 = 1.0 / 6.0;

/// The learning search's share, now that one of the two may be known to lead.
pub(super) fn behind_leader(share: f64, leader: Option<Turn>) -> f64 {
    match leader {
        Some(Turn::Tree) => share.min(BEHIND),
        Some(_) => share.max(1.0 - BEHIND),
        None => share,
    }
}

/// How fast the tree refutes the search space.
#[derive(Clone, Copy, Default)]
struct Pace {
    /// In its recent turns.
    refuted: f64,
    work: f64,
    /// Since the cost last improved.
    refuted_in_all: f64,
}

#[derive(Clone)]
pub(super) struct Duel {
    /// The method that last improved the cost, and all the work so far when it did.
    improver: Option<(Turn, u64)>,
    pace: Pace,
    is_relational: bool,
}

impl Duel {
    pub fn new(is_relational: bool) -> Self {
        Duel { improver: None, pace: Pace::default(), is_relational }
    }

    pub fn note_refuted(&mut self, share: f64, work: u64) {
        self.pace.refuted += share;
        self.pace.refuted_in_all += share;
        self.pace.work += work as f64;
    }

    pub fn note_cost(&mut self) {
        self.pace = Pace::default();
    }

    pub fn note_improver(&mut self, turn: Turn, total: u64) {
        self.improver = Some((turn, total));
    }

    pub fn start_tree_turn(&mut self) {
        self.pace.refuted *= PACE_DECAY;
        self.pace.work *= PACE_DECAY;
    }

    pub fn is_tree_near_its_end(&self, total: u64) -> bool {
        let Pace { refuted, work, refuted_in_all } = self.pace;
        work < refuted * HORIZON * total as f64 && refuted_in_all < MOST_REFUTED
    }

    /// The learning search's part, after so much work in all.
    ///
    /// A clause of low glue prunes in many other subtrees. Clauses must be better to pay on tables
    /// alone, where the tree is fastest. A search that has lately improved the cost gets half at least,
    /// and so does a tree that is near its end.
    pub fn share(&self, recent: Option<Recent>, total: u64) -> f64 {
        let Some(Recent { glue, depth }) = recent.filter(|recent| recent.depth > 0.0) else {
            return if self.is_relational { 0.05 } else { 0.3 };
        };
        let share: f64 = match self.is_relational {
            true if glue <= 16.0 && glue < depth / 3.0 => 0.5,
            true => 0.04,
            false if glue > BARREN * depth => 0.25,
            false if glue <= 16.0 => 0.92,
            false if glue <= 32.0 => 0.75,
            false => 0.4,
        };
        match self.improver.filter(|&(_, work)| 3 * work > 2 * total) {
            Some((Turn::Tree, _)) => share.min(0.5),
            Some((Turn::Learning, _)) => share.max(0.5),
            _ if self.is_tree_near_its_end(total) => share.min(0.5),
            _ => share,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_tree_near_its_end_gets_half_until_it_has_broken_its_promise() {
        let mut duel = Duel::new(false);
        duel.note_refuted(0.0, 100);
        let mut share_after = |refuted| {
            duel.note_refuted(refuted, 0);
            duel.share(Some(Recent { glue: 5.0, depth: 20.0 }), 1_100)
        };
        assert_eq!([0.01, 0.5, 9.0].map(&mut share_after), [0.92, 0.5, 0.92]);
    }
}
