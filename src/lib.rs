//! A constraint solver for problems made of tables, decision diagrams and automata.
//!
//! Declare variables in a [`Model`], post [`Constraint`]s on them, and ask for one solution or
//! iterate over all. A checker that shares no code with the solver verifies each of them.
//!
//! ```
//! use mddf::{Automaton, Constraint, Diagram, Domain, Model};
//!
//! let mut model = Model::new();
//! let hours = model.array("hours", &[5], [0, 4, 8])?;
//!
//! // 28 hours in the week.
//! let terms = vec![(1, Domain::from(0..=8)); 5];
//! model.post(Constraint::diagram(&hours, &Diagram::linear(&terms, 28..=28)?))?;
//!
//! // No two full days in a row. State 1 is the day after a full one.
//! let moves = [(0, 0, 0), (0, 4, 0), (0, 8, 1), (1, 0, 0), (1, 4, 0)];
//! model.post(Constraint::regular(&hours, Automaton::new(0, [0, 1], moves)))?;
//!
//! assert_eq!(model.solutions()?.count(), 8);
//! # Ok::<(), mddf::Error>(())
//! ```

mod compile;
mod diagram;
mod domain;
mod engine;
mod error;
#[cfg(feature = "experiments")]
#[doc(hidden)]
pub mod experiments;
mod filter;
mod format;
mod generate;
mod interruption;
mod limits;
mod model;
mod monitor;
mod numbering;
mod options;
mod propagator;
#[cfg(feature = "python")]
mod python;
mod query;
mod search;
mod solving;
#[cfg(test)]
mod testing;
mod thresholds;

pub use compile::Inspection;
pub use diagram::{Automaton, Cell, Diagram, Table};
pub use domain::Domain;
pub use error::{Error, ErrorKind, Result};
pub use generate::{CarSequencing, Crossword, Knapsack, Nonogram, RandomProblem, Tsp};
pub use model::{Choice, Constraint, Expr, Feature, Group, Model, Price, Rule, Solution, Var};
pub use monitor::{Monitor, Statistics};
pub use num_bigint::BigUint;
pub use options::{Filter, Options, Search};
pub use query::{Audit, Configuration, Difference, Finding, Prices};
pub use search::Solver;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
