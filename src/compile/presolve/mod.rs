//! Joining constraints into larger diagrams before the search. The solutions stay the same.
//!
//! Three kinds of join are tried in turn: sliding windows with their total, the small relations
//! on a few variables all at once, and long constraints that share most of their scope.

mod alignment;
mod counts;
mod listing;
mod members;
mod overlap;
#[cfg(test)]
mod tests;
mod windows;

use super::plan::Plan;
use crate::diagram::dense::Effort;
use members::{Join, Members};

/// What came of an attempt.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Presolved {
    /// The constraints that joins replaced. An attempt that replaces no more than the one before
    /// has almost surely made the same plan.
    pub replaced: usize,
    /// Whether a larger effort could do more.
    pub wants_more: bool,
}

/// `effort` counts arcs handled and not seconds, so that a run repeats.
pub(super) fn presolve(
    plan: &mut Plan,
    effort: usize,
    should_stop: &dyn Fn() -> bool,
) -> Presolved {
    let mut effort = Effort::new(effort, should_stop);
    let mut replaced = 0;
    for find in [windows::joins, listing::joins, overlap::joins] {
        if plan.refuted {
            break;
        }
        let Some(members) = effort.attempt(1, |effort| Members::of(plan, effort)) else { break };
        let joins = find(&members, &mut effort);
        replaced += joins.iter().map(Join::member_count).sum::<usize>();
        members::replace(plan, joins);
    }
    Presolved { replaced, wants_more: effort.fell_short() && !plan.refuted }
}
