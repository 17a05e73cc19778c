//! What the engine asks of a constraint.

use super::bits::ones;
use super::condition::{Cases, Point};
use super::explaining::Reason;
use super::formulation::Formulation;
use super::inequality::Inequality;
use super::relaxation::Distinct;
use super::store::Store;

/// The constraint cannot hold with the current domains.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Failure;

/// How a revision left its constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Status {
    /// Another revision would remove nothing.
    Stable,
    /// Another revision is due if this one changed something that the propagator watches.
    Unfinished,
    /// Every remaining tuple is allowed, so the propagator can sleep until the search backtracks.
    Entailed,
}

pub(crate) type Outcome = Result<Status, Failure>;

/// A change that a propagator can wait for. The values are masks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Event {
    Domain = 1,
    Min = 2,
    Max = 4,
    Bounds = 6,
    Fixed = 8,
}

/// Cheap propagators run first, so that costly ones see several changes at once.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Priority {
    Cheap,
    Medium,
    Costly,
}

pub(super) const PRIORITIES: usize = 3;

/// The positions of a propagator's watch list that changed since its last revision.
///
/// The set is one word. Past 64 watches a bit stands for a run of positions, so the set may hold
/// more than has changed. At the first revision it holds every position.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Modified(pub(super) u64);

impl Modified {
    /// The base 2 logarithm of the positions that share a bit.
    #[inline(always)]
    pub(super) fn shift(watches: usize) -> u32 {
        usize::BITS - (watches.saturating_sub(1) / 64).leading_zeros()
    }

    pub fn all(watches: usize) -> Self {
        Modified(super::bits::low_ones(watches.div_ceil(1 << Modified::shift(watches))))
    }

    /// The numbers of the runs of positions that are in the set.
    #[inline(always)]
    pub fn runs(self) -> impl Iterator<Item = usize> {
        ones(self.0)
    }

    /// The positions of one run.
    #[inline(always)]
    pub fn run(run: usize, watches: usize) -> std::ops::Range<usize> {
        let shift = Modified::shift(watches);
        run << shift..watches.min((run + 1) << shift)
    }

    /// Whether a position is in the set, for a propagator with at most 64 watches.
    #[inline(always)]
    pub fn contains(self, position: usize) -> bool {
        self.0 >> position & 1 != 0
    }

    /// Calls `visit` on each position, in increasing order.
    #[inline(always)]
    pub fn for_each(self, watches: usize, mut visit: impl FnMut(usize)) {
        if watches <= 64 {
            for position in ones(self.0) {
                visit(position);
            }
        } else {
            for run in ones(self.0) {
                for position in Modified::run(run, watches) {
                    visit(position);
                }
            }
        }
    }

    /// Like `for_each`, but stops at the first failure.
    #[inline(always)]
    pub fn try_for_each(
        self,
        watches: usize,
        mut visit: impl FnMut(usize) -> Result<(), Failure>,
    ) -> Result<(), Failure> {
        ones(self.0).try_for_each(|run| Modified::run(run, watches).try_for_each(&mut visit))
    }
}

/// The filtering algorithm of one constraint. State that must be undone lives in the store.
pub(crate) trait Propagator: Send + Sync + CloneBox {
    /// Removes values that the constraint rules out. With every variable fixed, it fails exactly
    /// when the constraint is false.
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome;

    /// Cites facts of [the past](super::explaining) under which the constraint cannot hold, as few
    /// and as weak as it can. With `None`, the reason is all that its variables have lost.
    fn explain(&mut self, _: &mut Reason) -> Option<()> {
        None
    }

    /// Some of what the constraint implies within the current domains. A propagator needs them if
    /// it can move a wide bound in many small steps.
    fn inequalities(&self, _: &Store) -> Vec<Inequality> {
        Vec::new()
    }

    /// Adds linear rows that every solution meets, at the root.
    fn formulate(&self, rows: &mut Formulation) {
        self.inequalities(rows.store).into_iter().for_each(|inequality| rows.add(inequality));
    }

    /// Cases of which every solution within the current domains meets one. They matter only where
    /// the point meets none. A propagator needs them if it can have wide variables, and its
    /// inequalities are not all that it means.
    fn cases(&self, _: &Point, _: &Store) -> Option<Cases> {
        None
    }

    /// The constraint, if it says how many of its terms differ.
    fn distinct(&self) -> Option<Distinct> {
        None
    }
}

/// Lets a network be cloned. Clones share whatever a propagator keeps behind an `Arc`.
pub(crate) trait CloneBox {
    fn clone_box(&self) -> Box<dyn Propagator>;

    /// For the messages of tests and audits.
    #[cfg(any(test, debug_assertions))]
    fn name(&self) -> &'static str;
}

impl<P: Propagator + Clone + 'static> CloneBox for P {
    fn clone_box(&self) -> Box<dyn Propagator> {
        Box::new(self.clone())
    }

    #[cfg(any(test, debug_assertions))]
    fn name(&self) -> &'static str {
        std::any::type_name::<P>()
    }
}

impl Clone for Box<dyn Propagator> {
    fn clone(&self) -> Self {
        self.as_ref().clone_box()
    }
}
