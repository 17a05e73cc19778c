//! What the unit tests share.

mod costs;
mod harness;
mod models;
mod samples;
mod scaled;
mod seeds;

pub(crate) use costs::costly_model;
pub(crate) use harness::{Case, Strength, check_propagation};
pub(crate) use models::Random;
pub(crate) use samples::*;
pub(crate) use seeds::on_seeds;
