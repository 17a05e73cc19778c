//! The questions that a configurator and a catalog's owner ask.

mod audit;
mod charges;
mod combinations;
mod compiled;
mod configuration;
mod cover;
mod difference;
#[cfg(feature = "python")]
mod encoding;
mod explanation;
mod overlap;
mod prices;
mod refutation;
mod sample;
mod storing;
#[cfg(test)]
mod tests;

pub use audit::{Audit, Finding};
#[cfg(feature = "python")]
pub(crate) use compiled::Catalog;
pub use configuration::Configuration;
pub use difference::Difference;
pub use prices::Prices;
