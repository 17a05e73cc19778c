//! Bounds that creep. With `x < y` and `y < x`, each revision takes one value off a domain that may
//! have 2^63. A propagation that goes on for long is therefore stopped now and then, to reason on
//! the inequalities between the variables that still move.

use super::inequality::eliminate;
use super::network::Network;
use crate::model::Var;

/// The fewest revisions before a look, and those for each variable and propagator.
const PATIENCE: (usize, usize) = (1024, 4);

/// A smaller domain is soon used up.
const WIDE: u64 = 1024;

/// What is known of the propagation under way.
#[derive(Clone, Default)]
pub(super) struct Creep {
    pub revisions: usize,
    /// The count of revisions at which to look next.
    due: usize,
    /// The size of each domain at the last look.
    sizes: Vec<u64>,
}

impl Network {
    /// Takes note of more revisions without a fixpoint. An error is a propagator to blame.
    #[cold]
    pub(super) fn watch_creep(&mut self, revisions: usize) -> Result<(), u32> {
        let count = self.store.variable_count();
        if self.creep.revisions == 0 {
            self.creep.due = PATIENCE.0 + PATIENCE.1 * (count + self.propagator_count());
            self.creep.sizes.clear();
        }
        self.creep.revisions += revisions;
        if self.creep.revisions < self.creep.due {
            return Ok(());
        }
        self.creep.due = 2 * self.creep.revisions;
        let sizes = (0..count).map(|var| self.store.size(Var::new(var))).collect();
        let before = std::mem::replace(&mut self.creep.sizes, sizes);
        let is_moving = |var: Var| {
            before
                .get(var.index())
                .is_some_and(|&size| (WIDE..size).contains(&self.store.size(var)))
        };
        let moving = (0..count).map(Var::new).filter(|&var| is_moving(var));
        let mut suspects: Vec<u32> = moving.flat_map(|var| self.watchers(var)).collect();
        suspects.sort_unstable();
        suspects.dedup();
        let (mut rows, mut culprit) = (Vec::new(), 0);
        for (suspect, row) in suspects.into_iter().flat_map(|suspect| {
            self.inequalities(suspect).into_iter().map(move |row| (suspect, row))
        }) {
            rows.extend(row.projected(is_moving, &self.store));
            culprit = suspect;
        }
        eliminate(rows, self.creep.revisions, &mut self.store).map_err(|_| culprit)
    }
}
