//! MDDF: filtering a persistent diagram.

pub(super) mod basic;
mod reach;
pub(super) mod summarised;
mod twins;
