//! Methods that look for solutions and prove nothing.

mod definitions;
mod local;
mod neighbourhoods;
mod regression;

pub(super) use local::LocalSearch;
pub(super) use neighbourhoods::Neighbourhoods;
pub(super) use regression::backward_order;
