//! An enumeration that is handed over from the search to a ready list.
//!
//! Each node of a search reads the words of its domains. Where a table has a key with a value for
//! every row, that makes each solution cost in proportion to the table.

use super::clock::Clock;
use super::progress::{Progress, checked};
use crate::error::Result;
use crate::model::{Checker, Kind, Model};
use crate::monitor::Statistics;
use crate::options::{Options, Search};

/// The values of every solution, each once.
pub(crate) type Rows = Box<dyn Iterator<Item = Vec<i64>> + Send>;

/// Tries to list a model's solutions with no search.
pub(crate) type Lister = fn(&Model, &Options, &Clock) -> Result<Option<Rows>>;

/// A caller that has taken this many solutions is likely to want them all.
pub(super) const FIRST_SOLUTIONS: u64 = 32;

/// Whether a list would be the faster. The other searches promise an order and a tree.
pub(super) fn is_worth_listing(model: &Model, options: &Options) -> bool {
    let is_key = |var: &_| model.domain(*var).size() > options.thresholds.key_values;
    let has_key =
        |part: &Kind| matches!(part, Kind::Relation(scope, _) if scope.iter().any(is_key));
    options.search == Search::Auto
        && options.fail_limit.is_none()
        && !model.has_objective()
        && model.hidden().count == 0
        && model.constraints().iter().flat_map(|each| each.kind.parts()).any(has_key)
}

pub(super) struct Listing<'a> {
    pub model: &'a Model,
    pub rows: Rows,
    pub checker: Checker<'a>,
    pub clock: Clock,
    /// Those of the search before it.
    pub statistics: Statistics,
}

impl Listing<'_> {
    pub fn advance(&mut self) -> Result<Progress> {
        if self.clock.tick() && self.clock.is_over() {
            return Ok(Progress::Stopped);
        }
        let check = |values| checked(values, i64::MAX, self.model, &mut self.checker);
        self.rows.next().map(check).map_or(Ok(Progress::Exhausted), |it| it.map(Progress::Solution))
    }
}
