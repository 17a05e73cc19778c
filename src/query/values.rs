//! Valid values, asked once. A compilation and a search share the work, and the first to end answers.

use super::answer::{Answer, Purpose};
use super::clausal::is_logic;
use super::race::{PATIENCE, Race};
use super::searching::{Learning, Listing, Searcher};
use crate::domain::Domain;
use crate::error::Result;
use crate::model::Model;
use crate::options::Options;
use crate::search::Clock;

/// The work of the first turn. Each later one has twice as much as the last.
const FIRST_TURN: u64 = 8_000_000;

/// The search needs at least a solution for each value, and the compilation may need far less.
const SEARCH_SHARE: u64 = 2;

impl Model {
    /// For each variable, by its index, exactly the values that it has in some solution, whatever
    /// the objective. To ask under one choice after another, [configure](Model::configure) it.
    ///
    /// At the time limit of the options, or when their monitor stops it, the error is of kind
    /// [`Stopped`](crate::ErrorKind::Stopped).
    ///
    /// ```
    /// use mddf::{Constraint, Domain, Model, Options};
    ///
    /// let mut model = Model::new();
    /// let x = model.array("x", &[2], 0..=3)?;
    /// model.post(Constraint::holds((x[0] * 2).equals(x[1])))?;
    /// assert_eq!(model.values(&Options::default())?, [Domain::from([0, 1]), Domain::from([0, 2])]);
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn values(&self, options: &Options) -> Result<Vec<Domain>> {
        if let Some(circuit) = &self.circuits().plain {
            return Ok(circuit.values(&[], self.shown_count()));
        }
        let (model, clock) = (&*self.without_objective(), &Clock::new(options));
        let (mut race, learning) =
            (Race::new(model, Purpose::Circuit, options, clock), Learning::new());
        let (mut listing, mut turn) = (None, FIRST_TURN);
        // On logic, the search has often ended before the presolve of a compilation would.
        let mut compiles = !is_logic(model);
        while turn < PATIENCE {
            if std::mem::replace(&mut compiles, true) {
                match race.run(Some(turn))? {
                    Some(Answer::Circuit(it)) => return Ok(it.values(&[], model.shown_count())),
                    Some(Answer::Count(_)) => break,
                    None => {}
                }
            }
            let listing = match &mut listing {
                Some(listing) => listing,
                None => listing
                    .insert(Listing::new(Searcher::new(model, &learning, options, clock)?, &[])),
            };
            if let Some(values) = listing.advance(SEARCH_SHARE * turn)? {
                return Ok(values);
            }
            turn *= 2;
        }
        drop(race);
        let start = || Ok(Listing::new(Searcher::new(model, &learning, options, clock)?, &[]));
        listing.map_or_else(start, Ok)?.finish()
    }
}
