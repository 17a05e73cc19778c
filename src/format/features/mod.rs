//! The formats of feature models. A feature is a variable with the values `false` and `true`.

pub(super) mod dimacs;
mod feature_ide;
mod sxfm;
mod tree;
pub(super) mod uvl;

use super::xml::Xml;
use crate::error::{Error, Result};
use crate::model::Model;

/// The root elements of FeatureIDE's two formats, and of SXFM.
pub(super) const XML_ROOTS: [&str; 3] = ["featureModel", "extendedFeatureModel", "feature_model"];

/// `file` is for the warnings.
pub(super) fn read_xml(mut xml: Xml, file: Option<&str>) -> Result<Model> {
    let root = xml.child()?.ok_or_else(|| Error::invalid("expected a <featureModel>"))?;
    let tree = match XML_ROOTS.iter().position(|name| *name == root.name) {
        Some(0 | 1) => feature_ide::read(&mut xml, &root)?,
        Some(_) => sxfm::read(&mut xml, &root)?,
        None => return Err(root.invalid("is the root, expected <featureModel>")),
    };
    xml.expect_end(&root)?;
    tree.finish(file).map_err(|error| error.at_line(root.line))
}
