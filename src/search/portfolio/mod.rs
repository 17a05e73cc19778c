//! Sharing the work of one thread between the tree, the other methods and the presolve.

mod duel;
mod escalation;
mod front;
mod ledger;
mod methods;
mod problem;
mod sequential;
#[cfg(test)]
mod tests;
mod turns;
mod weights;

pub(super) use escalation::{Attempt, Escalation};
pub(super) use ledger::Ledger;
pub(super) use methods::Methods;
pub(super) use problem::{Problem, lock};
pub(super) use sequential::Sequential;
pub(super) use turns::{Turns, learns_first};
pub(super) use weights::Turn;
