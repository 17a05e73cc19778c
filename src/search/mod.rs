//! From a network to its solutions. Each folder imports only from those above it.
//!
//! | Folder | Job |
//! |---|---|
//! | `branching` | Where to branch and when to restart |
//! | `inference` | Nogoods, probing and lookahead |
//! | `tree` | The depth-first walk |
//! | `linear` | The linear program |
//! | `learning` | The search that learns clauses |
//! | `bounding` | Cores, components, and branch and cut |
//! | `improving` | Local search and neighbourhoods |
//! | `portfolio` | Sharing one thread between all those and the presolve |
//! | `parallel` | Sharing the walk between threads |
//! | `cluster` | Cutting a model up for many machines |

mod bounding;
mod branching;
mod clock;
#[cfg(feature = "python")]
mod cluster;
mod decision;
mod improving;
mod inference;
mod learning;
mod limits;
mod linear;
mod listing;
mod method;
mod parallel;
mod part;
mod portfolio;
mod prepared;
mod progress;
mod prover;
mod solver;
mod tree;

pub(crate) use clock::Clock;
#[cfg(feature = "python")]
pub(crate) use cluster::{SubproblemSolver, split};
pub(crate) use listing::Rows;
pub(crate) use part::Part;
pub(crate) use prepared::Prepared;
pub(crate) use progress::{Progress, checked};
pub(crate) use prover::{Finding, Prover};
pub use solver::Solver;

use crate::error::{ErrorKind, Result};
use crate::model::Model;
use crate::options::{Options, Search};
use solver::Engine;

impl<'a> Solver<'a> {
    /// Compiles a model. The clock may be that of a larger task.
    pub(crate) fn of(model: &'a Model, options: &Options, clock: Clock) -> Result<Self> {
        let mut options = options.clone();
        options.validate(model)?;
        if options.search == Search::Annotated && model.branching().is_none() {
            options.search = Search::Auto;
        }
        match clock.deadline.enforce(|| Prepared::for_first_turn(model, &options)) {
            Ok(prepared) => Ok(prepared.solver(model, &options, Part::default(), clock)),
            Err(error) if error.kind() == ErrorKind::Stopped => {
                Ok(Solver::new(model, &options, Engine::Interrupted))
            }
            Err(error) => Err(error),
        }
    }
}
