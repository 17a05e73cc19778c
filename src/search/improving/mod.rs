//! Methods that look for solutions and prove nothing.

mod definitions;
mod local;
mod neighbourhoods;

pub(super) use local::LocalSearch;
pub(super) use neighbourhoods::Neighbourhoods;
