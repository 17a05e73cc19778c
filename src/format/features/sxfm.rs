//! SPLOT's SXFM, which FeatureIDE also saves as XML: an indented tree and a clause on each line.

use rustc_hash::FxHashMap;

use super::tree::{GroupId, Tree, cardinality};
use crate::error::{Error, Result};
use crate::format::xml::{Tag, Text, Xml};
use crate::format::{quote, unexpected};
use crate::model::{Expr, Group, Var};

const TAB_WIDTH: usize = 4;

#[derive(Clone, Copy)]
enum Node {
    Feature(Var),
    Group(GroupId),
}

struct Reader {
    tree: Tree,
    /// The features by the identifiers that the clauses use.
    identified: FxHashMap<String, Var>,
    /// The nodes above the next line, each with its indentation.
    path: Vec<(usize, Node)>,
    /// For a feature, the group of its mandatory children or of its optional ones.
    plain_groups: FxHashMap<(Var, Group), GroupId>,
}

pub(super) fn read(xml: &mut Xml, root: &Tag) -> Result<Tree> {
    let (identified, plain_groups) = Default::default();
    let mut reader = Reader { tree: Tree::new(), identified, path: Vec::new(), plain_groups };
    while let Some(section) = xml.child()? {
        match &*section.name {
            "feature_tree" => reader.read_lines(&xml.text(&section)?, Reader::read_node)?,
            "constraints" => reader.read_lines(&xml.text(&section)?, Reader::read_clause)?,
            "meta" => xml.skip()?,
            _ => return Err(section.unsupported_in(root)),
        }
    }
    Ok(reader.tree)
}

impl Reader {
    fn read_lines(
        &mut self,
        text: &Text,
        read: fn(&mut Self, &str, u64) -> Result<()>,
    ) -> Result<()> {
        let lines = (text.line_at(0)..).zip(text.as_str().lines());
        let mut filled = lines.filter(|(_, line)| !line.trim().is_empty());
        filled.try_for_each(|(at, line)| read(self, line, at).map_err(|error| error.at_line(at)))
    }

    fn read_node(&mut self, text: &str, line: u64) -> Result<()> {
        let blanks = text.chars().take_while(|letter| letter.is_whitespace());
        let indentation = blanks.map(|blank| if blank == '\t' { TAB_WIDTH } else { 1 }).sum();
        while self.path.pop_if(|above| above.0 >= indentation).is_some() {}
        let (mark, rest) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
        let within = match (mark, self.path.last().map(|above| above.1)) {
            (":r", None) => None,
            (":" | ":m" | ":o", Some(Node::Group(group))) => Some(group),
            (":m" | ":o", Some(Node::Feature(parent))) => {
                let group = if mark == ":m" { Group::Mandatory } else { Group::Optional };
                let add = || self.tree.add_group(parent, group, line);
                Some(*self.plain_groups.entry((parent, group)).or_insert_with(add))
            }
            (":g", Some(Node::Feature(parent))) => {
                let ends =
                    rest.rsplit_once('[').and_then(|it| it.1.strip_suffix(']')?.split_once(','));
                let (least, most) = ends.ok_or_else(|| unexpected(rest, "`[1,1]` or the like"))?;
                let group = self.tree.add_group(parent, cardinality(least, most)?, line);
                self.path.push((indentation, Node::Group(group)));
                return Ok(());
            }
            (_, None) => return Err(unexpected(mark, "`:r`, or a line indented below it")),
            (_, Some(Node::Group(_))) => return Err(unexpected(mark, "`:` below a group")),
            (_, Some(Node::Feature(_))) => return Err(unexpected(mark, "`:m`, `:o` or `:g`")),
        };
        let parts = rest.strip_suffix(')').and_then(|inner| inner.rsplit_once('('));
        let (name, identifier) =
            parts.map_or((rest.trim(), None), |it| (it.0.trim(), Some(it.1.trim())));
        // Only identifiers need be unique.
        let name = match !name.is_empty() && self.tree.find(name).is_none() {
            true => name.into(),
            false => format!("{name}({})", identifier.map_or(line.to_string(), String::from)),
        };
        let var = self.tree.add_feature(&name, within, line)?;
        self.path.push((indentation, Node::Feature(var)));
        match identifier.filter(|&it| self.identified.insert(it.into(), var).is_some()) {
            None => Ok(()),
            Some(taken) => Err(Error::invalid(format!("two features are called {}", quote(taken)))),
        }
    }

    fn read_clause(&mut self, text: &str, line: u64) -> Result<()> {
        let (_, clause) =
            text.split_once(':').ok_or_else(|| unexpected(text, "`LABEL: CLAUSE`"))?;
        let words: Vec<&str> = clause.split_whitespace().collect();
        let literal = |words: &[&str]| {
            let text = words.join(" ");
            let name = text.strip_prefix('~').unwrap_or(&text).trim_start();
            let known = self.identified.get(name).copied();
            let var = known.map_or_else(|| self.tree.feature_named(name), Ok)?;
            Ok(if text.starts_with('~') { !var } else { var.into() })
        };
        let literals = words.split(|word| word.eq_ignore_ascii_case("or")).map(literal);
        let rule = Expr::any(literals.collect::<Result<Vec<Expr>>>()?);
        self.tree.require(rule, line)
    }
}
