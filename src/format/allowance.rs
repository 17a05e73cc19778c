//! How many more terms a file's shorthand may expand to. Text that is read adds to it, so that
//! memory and time stay in proportion to the file.

use std::cell::Cell;

use crate::error::{Error, Result};
use crate::limits::MAX_EXPANSION;

pub(super) struct Allowance {
    left: Cell<usize>,
    /// What expands, in the plural.
    shorthand: &'static str,
}

impl Allowance {
    pub fn of(shorthand: &'static str) -> Self {
        Allowance { left: Cell::new(MAX_EXPANSION), shorthand }
    }

    pub fn earn(&self, bytes: usize) {
        self.left.set(self.left.get().saturating_add(bytes));
    }

    pub fn spend(&self, terms: usize) -> Result<()> {
        let cause = || format!("{} expand past the limit of {MAX_EXPANSION} terms", self.shorthand);
        self.left.set(self.left.get().checked_sub(terms).ok_or_else(|| Error::limit(cause()))?);
        Ok(())
    }
}
