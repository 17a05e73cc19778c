//! Methods that raise the bound on the cost. Each can also find solutions, and end the search.

mod components;
mod cores;
mod decomposition;
mod lagrangian;
mod linear;

pub(super) use components::Components;
pub(super) use cores::Cores;
pub(super) use lagrangian::Lagrangian;
pub(super) use linear::Linear;
