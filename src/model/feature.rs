//! The tree of a feature model. Its rules are ordinary constraints, and this is what is shown.

use std::sync::Arc;

use super::{Model, Var};

/// How many features of a group a product has, if it has their parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub enum Group {
    /// All of them.
    Mandatory,
    /// Any number.
    Optional,
    /// At least one.
    Or,
    /// Exactly one.
    Alternative,
    /// From the first number to the second.
    Cardinality(usize, usize),
}

/// The place of a variable in the tree of a feature model. Parents are declared first.
///
/// ```
/// use mddf::{Group, Model};
///
/// let model = Model::from_reader("features\n  Bike\n    or\n      Bell\n      Horn".as_bytes())?;
/// let horn = model.feature(model.variable_named("Horn")?).unwrap();
/// assert_eq!((horn.parent(), horn.group()), (model.find("Bike"), Group::Or));
/// # Ok::<(), mddf::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Feature {
    pub(crate) parent: Option<Var>,
    pub(crate) group: Group,
    pub(crate) first_in_group: Var,
    pub(crate) is_abstract: bool,
}

impl Feature {
    /// The root has none.
    pub fn parent(&self) -> Option<Var> {
        self.parent
    }

    /// The kind of group that it is in. The root is mandatory.
    pub fn group(&self) -> Group {
        self.group
    }

    /// The first feature of its group, which tells two groups of one parent apart.
    pub fn first_in_group(&self) -> Var {
        self.first_in_group
    }

    /// Whether it only gives the tree its shape. It counts like any other.
    pub fn is_abstract(&self) -> bool {
        self.is_abstract
    }
}

impl Model {
    /// A variable's place in the tree, if it was read from a feature model that has one.
    pub fn feature(&self, var: Var) -> Option<&Feature> {
        self.remarks.features.get(var.index())
    }

    /// They are the first variables.
    pub(crate) fn set_features(&mut self, features: Arc<[Feature]>) {
        self.remarks.features = features;
    }
}
