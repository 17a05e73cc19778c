//! Domains, the trail, the node arena, the queue and the propagator trait.

pub(crate) mod bits;
mod builder;
mod changes;
mod clauses;
mod condition;
mod conflict;
mod constraints;
mod creep;
mod explaining;
mod extension;
mod flows;
mod formulation;
mod inequality;
mod lemma;
mod literal;
mod memory;
mod network;
mod paths;
mod propagator;
mod queue;
mod ranges;
mod relaxation;
mod store;
#[cfg(test)]
mod tests;
mod trail;
mod variable;
mod wiring;

pub(crate) use builder::{NetworkBuilder, Side};
pub(crate) use changes::Bookmark;
pub(crate) use condition::{Cases, Condition, Point, one_of};
#[cfg(any(test, debug_assertions))]
pub(crate) use conflict::complete;
pub(crate) use conflict::{Analysis, Culprit};
pub(crate) use explaining::{Past, Reason};
pub(crate) use extension::{Addition, Extent};
pub(crate) use formulation::{Atom, Formulation, MAX_MAGNITUDE, NO_LIMIT, Row};
pub(crate) use inequality::{Inequality, gcd};
pub(crate) use lemma::Lemma;
pub(crate) use literal::Literal;
pub(crate) use memory::{Memory, Slot};
pub(crate) use network::{Network, Propagation};
pub(crate) use propagator::{Event, Failure, Modified, Outcome, Priority, Propagator, Status};
pub(crate) use relaxation::{Distinct, Distinctness, Effort, End, Witness};
pub(crate) use store::Store;
pub(crate) use trail::Cause;
