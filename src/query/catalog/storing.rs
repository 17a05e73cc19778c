//! Compiling a catalog once, for a file.

use std::path::Path;
use std::sync::Arc;

use super::charges::weighted;
use super::compiled::Asking;
use crate::error::{Error, Result};
use crate::model::Model;
use crate::model::circuit::{Circuit, Circuits, PricedCircuit};
use crate::options::Options;
use crate::query::answer::{Answer, Purpose};
use crate::query::race::{PATIENCE, Race};

/// A minute or two.
const PATIENCE_FOR_A_FILE: u64 = 60 * PATIENCE;

impl Model {
    /// Compiles the catalog and writes it, with its names, prices and rules, to a file that
    /// [`Model::read`] opens in this release and every later one. The file is replaced whole or
    /// not at all.
    ///
    /// Returns whether it is [compiled](Model::is_compiled). A model that takes more than a minute
    /// or two of work, or half the time limit, is stored as it is.
    ///
    /// ```
    /// # let folder = tempfile::tempdir().unwrap();
    /// # let path = folder.path().join("bike.mddf");
    /// let model = mddf::Model::from_reader("Frame,Brakes\nSteel,Rim\nCarbon,Disc".as_bytes())?;
    /// model.store(&path, &mddf::Options::default())?;
    /// assert!(mddf::Model::read(&path)?.is_compiled());
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn store(&self, path: impl AsRef<Path>, options: &Options) -> Result<bool> {
        if self.hidden().count > 0 {
            return Err(Error::unsupported(
                "a FlatZinc model with hidden variables cannot be stored",
            ));
        }
        let circuits = Asking::run(options, |asking| {
            let model = self.without_objective();
            let Some(plain) = compile(&model, asking)? else { return Ok(Circuits::default()) };
            let (extended, weights, base) = weighted(&model)?;
            let priced = extended.map(|it| compile(&it, asking)).transpose()?.flatten();
            let priced =
                priced.map(|circuit| PricedCircuit { circuit, weights: weights.pieces, base });
            Ok(Circuits { plain: Some(plain), priced })
        })?;
        crate::format::store(self, &circuits, path.as_ref()).map(|()| circuits.plain.is_some())
    }
}

fn compile(model: &Model, asking: &Asking) -> Result<Option<Arc<Circuit>>> {
    if model.is_compiled() {
        return Ok(model.circuits().plain.clone());
    }
    let mut race = Race::new(model, Purpose::Circuit, asking.options, &asking.clock);
    Ok(match race.run(Some(PATIENCE_FOR_A_FILE))? {
        Some(Answer::Circuit(circuit)) => Some(circuit.into()),
        Some(Answer::Count(_)) | None => None,
    })
}
