//! A catalog for serde. It travels compiled, so that whoever reads it can ask at once.

use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Catalog, Configuration};
use crate::model::Model;
use crate::query::circuit::Circuit;

impl Serialize for Catalog {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (&self.model, self.circuit.get().map(|it| &**it)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Catalog {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (model, circuit) = <(Model, Option<Circuit>)>::deserialize(deserializer)?;
        Ok(Catalog::new(model, circuit))
    }
}

impl Configuration {
    pub(crate) fn catalog(&self) -> Arc<Catalog> {
        Arc::clone(&self.catalog)
    }
}
