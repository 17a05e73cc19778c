//! FeatureIDE's XML: a `<struct>` of nested features, and `<constraints>` with a `<rule>` each.

use super::tree::{GroupId, Tree};
use crate::error::Result;
use crate::format::xml::{Tag, Xml};
use crate::model::{Expr, Group, Op, Var};

/// What the editor keeps beside a feature or a rule, and beside the whole model.
const NOTES: [&str; 5] = ["description", "graphics", "attribute", "tags", "property"];
const SETTINGS: [&str; 4] = ["properties", "calculations", "comments", "featureOrder"];

pub(super) fn read(xml: &mut Xml, root: &Tag) -> Result<Tree> {
    let mut tree = Tree::new();
    while let Some(section) = xml.child()? {
        match &*section.name {
            "struct" => read_features(xml, &mut tree)?,
            "constraints" => {
                while let Some(rule) = next_beside_notes(xml)? {
                    if rule.name != "rule" {
                        return Err(rule.unsupported_in(&section));
                    }
                    let line = rule.line;
                    let expression = read_rule(xml, rule, &tree)?;
                    tree.require(expression, line)?;
                }
            }
            name if SETTINGS.contains(&name) => xml.skip()?,
            _ => return Err(section.unsupported_in(root)),
        }
    }
    Ok(tree)
}

fn next_beside_notes(xml: &mut Xml) -> Result<Option<Tag>> {
    loop {
        match xml.child()? {
            Some(tag) if NOTES.contains(&&*tag.name) => xml.skip()?,
            other => return Ok(other),
        }
    }
}

/// A feature whose children are being read.
struct Parent {
    var: Var,
    /// The group of them all, unless each says whether it is mandatory.
    group: Option<Group>,
    line: u64,
    /// Those that it has so far, by whether they are of mandatory features.
    groups: [Option<GroupId>; 2],
}

impl Parent {
    fn group_of(&mut self, child: &Tag, tree: &mut Tree) -> Result<GroupId> {
        let is_mandatory = self.group.is_none() && child.flag("mandatory")? == Some(true);
        let plain = if is_mandatory { Group::Mandatory } else { Group::Optional };
        let add = || tree.add_group(self.var, self.group.unwrap_or(plain), self.line);
        Ok(*self.groups[usize::from(is_mandatory)].get_or_insert_with(add))
    }
}

fn read_features(xml: &mut Xml, tree: &mut Tree) -> Result<()> {
    let mut path: Vec<Parent> = Vec::new();
    loop {
        let Some(tag) = next_beside_notes(xml)? else {
            match path.pop() {
                Some(_) => continue,
                None => return Ok(()),
            }
        };
        let group = match &*tag.name {
            "and" | "feature" => None,
            "or" => Some(Group::Or),
            "alt" => Some(Group::Alternative),
            _ => return Err(tag.unsupported("among the features")),
        };
        let name = tag.attribute("name").ok_or_else(|| tag.invalid("has no `name`"))?;
        let within = path.last_mut().map(|parent| parent.group_of(&tag, tree)).transpose()?;
        let var = tree.add_feature(name, within, tag.line)?;
        if tag.flag("abstract")? == Some(true) {
            tree.make_abstract(var);
        }
        path.push(Parent { var, group, line: tag.line, groups: [None; 2] });
    }
}

fn read_rule(xml: &mut Xml, rule: Tag, tree: &Tree) -> Result<Expr> {
    let (mut path, mut open) = (Vec::new(), (rule, Vec::new()));
    loop {
        match next_beside_notes(xml)? {
            Some(tag) if tag.name == "var" => {
                let var = tree.feature_named(xml.text(&tag)?.as_str().trim());
                open.1.push(var.map_err(|error| error.at_line(tag.line))?.into());
            }
            Some(tag) => path.push(std::mem::replace(&mut open, (tag, Vec::new()))),
            None => {
                let value = combine(&open.0, open.1)?;
                let Some(outer) = path.pop() else { return Ok(value) };
                open = outer;
                open.1.push(value);
            }
        }
    }
}

fn combine(tag: &Tag, mut operands: Vec<Expr>) -> Result<Expr> {
    let expected = match (&*tag.name, operands.len()) {
        ("rule", 1) => return Ok(operands.swap_remove(0)),
        ("not", 1) => return Ok(Expr::apply(Op::Not, operands)),
        ("imp", 2) => return Ok(Expr::apply(Op::Imp, operands)),
        ("eq", 2) => return Ok(Expr::apply(Op::Iff, operands)),
        ("conj", 1..) => return Ok(Expr::all(operands)),
        ("disj", 1..) => return Ok(Expr::any(operands)),
        ("atmost1", 1..) => return Ok(Expr::sum(operands).at_most(1)),
        ("choose1", 1..) => return Ok(Expr::sum(operands).equals(1)),
        ("rule" | "not", _) => "1",
        ("imp" | "eq", _) => "2",
        ("conj" | "disj" | "atmost1" | "choose1", _) => "at least 1",
        _ => return Err(tag.unsupported("in a rule")),
    };
    Err(tag.invalid(format!("has {} operands, expected {expected}", operands.len())))
}
