//! The XCSP3 reader.
//!
//! It holds one constraint element at a time, unless `backlog` keeps some back. Tuples and
//! transitions, which make up most of a large file, are parsed as they stream by and are never
//! held as text.

mod backlog;
mod cells;
mod condition;
mod constraints;
mod element;
mod expression;
mod forecast;
mod globals;
mod indices;
mod ledger;
mod lists;
mod matrix;
mod objective;
mod parts;
mod quoting;
mod reification;
mod rule;
mod scan;
mod solution;
mod states;
mod templates;
mod transitions;
mod truth;
mod tuples;
mod variables;
mod words;
mod writer;

pub(super) use solution::{read_solution, write_solution};
pub(super) use writer::write;

use super::xml::{Tag, Xml};
use super::{quote, summarised_in};
use crate::error::{Error, Result};
use crate::model::Model;
use backlog::Backlog;
use element::{Originals, expect_attributes};
use ledger::Ledger;
use lists::Context;

/// `file` is for the warnings.
pub(super) fn read(xml: Xml, file: Option<&str>) -> Result<Model> {
    let ledger = Ledger::of("lists, groups and slides");
    let mut reader = Reader {
        xml,
        model: Model::new(),
        ledger,
        originals: Originals::default(),
        backlog: Backlog::default(),
        has_objective: false,
    };
    let no_root = || Error::invalid("the input has no element, expected an XCSP3 <instance>");
    let root = reader.xml.child()?.ok_or_else(no_root)?;
    reader.instance(&root)?;
    reader.xml.expect_end(&root)?;
    reader.clear_backlog()?;
    reader.model.add_warnings(summarised_in(file, reader.ledger.warnings.take()));
    Ok(reader.model)
}

struct Reader<'a> {
    xml: Xml<'a>,
    model: Model,
    ledger: Ledger,
    originals: Originals,
    backlog: Backlog,
    /// The objective may still be in the backlog.
    has_objective: bool,
}

impl Reader<'_> {
    fn instance(&mut self, root: &Tag) -> Result<()> {
        if root.name != "instance" {
            return Err(root.invalid("is the first element, expected an XCSP3 <instance>"));
        }
        expect_attributes(root, &["format", "type"])?;
        for (key, known) in [("format", &["XCSP3"][..]), ("type", &["CSP", "COP"])] {
            if let Some(other) = root.attribute(key).filter(|value| !known.contains(value)) {
                return Err(root.unsupported(&format!("of {key} {}", quote(other))));
            }
        }
        let mut has_variables = false;
        while let Some(tag) = self.xml.child()? {
            has_variables |= tag.name == "variables";
            match tag.name.as_str() {
                "variables" => self.variables(&tag)?,
                "constraints" => self.constraints(&tag)?,
                "objectives" => self.objectives(&tag)?,
                "annotations" => self.xml.skip()?,
                _ => return Err(tag.unsupported("")),
            }
        }
        if !has_variables {
            return Err(root.invalid("has no <variables>"));
        }
        match (root.attribute("type"), self.has_objective) {
            (Some("COP"), false) => Err(root.invalid("of type `COP` has no <objectives>")),
            (Some("CSP"), true) => Err(root.invalid("of type `CSP` has <objectives>")),
            _ => Ok(()),
        }
    }

    fn constraints(&mut self, tag: &Tag) -> Result<()> {
        expect_attributes(tag, &[])?;
        let mut open_blocks = 0;
        loop {
            match self.xml.child()? {
                Some(tag) => match tag.name.as_str() {
                    "block" => {
                        expect_attributes(&tag, &[])?;
                        open_blocks += 1;
                    }
                    "group" => self.group(&tag)?,
                    "slide" => self.slide(tag)?,
                    _ => self.single(tag)?,
                },
                None if open_blocks == 0 => return Ok(()),
                None => open_blocks -= 1,
            }
        }
    }

    fn context(&self) -> Context<'_> {
        Context::new(&self.model, &self.ledger)
    }
}
