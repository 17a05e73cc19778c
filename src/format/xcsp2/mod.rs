//! The XCSP 2.1 reader, for constraints in extension and the abridged notation.
//!
//! Catalogs go beyond the format with values that are words. A domain that has one is symbolic.

mod prices;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub(super) use prices::read as read_prices;

use super::input::{newlines, too_long};
use super::xml::{Tag, Xml, expect_blank};
use super::{quote, unexpected};
use crate::diagram::{Cell, Table};
use crate::domain::{Domain, span_size};
use crate::error::{Error, Result};
use crate::limits::{MAX_RANGE_SYMBOLS, MAX_TEXT, MAX_VALUE};
use crate::model::{Constraint, Model, Var};

/// Until a relation has a scope, a symbol is stored as its number plus this, above any integer
/// value.
const FIRST_WORD: i64 = MAX_VALUE + 1;

pub(super) fn read(xml: Xml) -> Result<Model> {
    let mut reader = Reader::default();
    read_sections(xml, "CSP", &mut |xml, tag| reader.read(xml, tag)).map(|()| reader.model)
}

/// `visit` gets each section as it opens, and each item, which it closes.
fn read_sections(
    mut xml: Xml,
    kind: &str,
    visit: &mut dyn FnMut(&mut Xml, &Tag) -> Result<()>,
) -> Result<()> {
    let root = xml.child()?.ok_or_else(|| Error::invalid("expected an <instance>"))?;
    let mut has_variables = false;
    while let Some(section) = xml.child()? {
        match section.name.as_str() {
            "presentation" => {
                if let Some(other) = section.attribute("type").filter(|&it| it != kind) {
                    let hint =
                        if other == "WCSP" { ", unless as the prices of a catalog," } else { "" };
                    return Err(section.unsupported(&format!("of type {}{hint}", quote(other))));
                }
                xml.skip()?;
                continue;
            }
            "domains" | "variables" | "relations" | "constraints" | "predicates" | "functions" => {}
            _ => return Err(section.unsupported("")),
        }
        has_variables |= section.name == "variables";
        visit(&mut xml, &section).map_err(|error| error.at_line(section.line))?;
        // Catalogs that were edited by hand have a bar left between two relations.
        while let Some(tag) =
            xml.next(&mut |text, line| expect_blank(&text.replace('|', " "), line))?
        {
            if section.name.strip_suffix('s') != Some(&tag.name) {
                return Err(tag.unsupported_in(&section));
            }
            visit(&mut xml, &tag).map_err(|error| error.at_line(tag.line))?;
        }
    }
    xml.expect_end(&root)?;
    if has_variables { Ok(()) } else { Err(root.invalid("has no <variables>")) }
}

fn only_tables(tag: &Tag) -> Error {
    let cause = format!("<{}> is not supported in XCSP 2.1, expected relations only", tag.name);
    Error::unsupported(cause)
}

fn required<'t>(tag: &'t Tag, key: &str) -> Result<&'t str> {
    tag.attribute(key).ok_or_else(|| tag.invalid(format!("has no `{key}`")))
}

fn add_named<T>(all: &mut FxHashMap<String, T>, tag: &Tag, item: T) -> Result<()> {
    let name = required(tag, "name")?;
    let earlier = all.insert(name.into(), item);
    earlier.map_or(Ok(()), |_| Err(tag.invalid(format!("{} is declared twice", quote(name)))))
}

struct Values {
    domain: Arc<Domain>,
    listed: Option<Arc<[i64]>>,
    is_symbolic: bool,
}

struct Relation {
    table: Arc<Table>,
    is_allowed: bool,
    has_words: bool,
    /// By which columns are symbolic.
    translations: FxHashMap<Vec<bool>, Arc<Table>>,
}

#[derive(Default)]
struct Reader {
    model: Model,
    domains: FxHashMap<String, Values>,
    relations: FxHashMap<String, Relation>,
    /// The symbols that ranges have stood for.
    expanded: u128,
}

fn range_of(word: &str) -> Option<(i64, i64)> {
    let (low, high) = word.split_once("..").unwrap_or((word, word));
    low.parse().ok().zip(high.parse().ok())
}

fn wide_range_of(word: &str) -> Option<(i64, i64)> {
    range_of(word).filter(|_| word.contains(".."))
}

impl Reader {
    fn read(&mut self, xml: &mut Xml, tag: &Tag) -> Result<()> {
        match &*tag.name {
            "domain" => self.domain(xml, tag),
            "variable" => self.variable(xml, tag),
            "relation" => self.relation(xml, tag),
            "constraint" => self.constraint(xml, tag),
            "predicate" | "function" => Err(only_tables(tag)),
            _ => Ok(()),
        }
    }

    fn domain(&mut self, xml: &mut Xml, tag: &Tag) -> Result<()> {
        let text = xml.text(tag)?;
        let words = || text.as_str().split_whitespace();
        if let Some(word) =
            words().find(|word| range_of(word).is_some_and(|(low, high)| low > high))
        {
            return Err(unexpected(word, "a range from low to high").at_line(text.line_of(word)));
        }
        let values = match words().map(range_of).collect::<Option<Vec<_>>>() {
            Some(spans) => {
                let is_list = spans.iter().all(|span| span.0 == span.1);
                let listed = is_list.then(|| spans.iter().map(|span| span.0).collect());
                Values { domain: Arc::new(Domain::from_spans(spans)), listed, is_symbolic: false }
            }
            None => {
                self.expect_room_for(words().filter_map(wide_range_of))?;
                let mut symbols = Vec::new();
                for word in words() {
                    let mut add = |symbol: &str| symbols.push(self.model.add_symbol(symbol));
                    match wide_range_of(word) {
                        Some((low, high)) => (low..=high).for_each(|value| add(&value.to_string())),
                        None => add(word),
                    }
                }
                let domain = Arc::new(symbols.iter().copied().collect());
                Values { domain, listed: Some(symbols.into()), is_symbolic: true }
            }
        };
        add_named(&mut self.domains, tag, values)
    }

    /// Counts the symbols that ranges stand for. One takes far more memory than a term.
    fn expect_room_for(&mut self, ranges: impl Iterator<Item = (i64, i64)>) -> Result<()> {
        self.expanded += ranges.map(|(low, high)| span_size(low, high)).sum::<u128>();
        if self.expanded > MAX_RANGE_SYMBOLS {
            let cause = format!("ranges among words pass the limit of {MAX_RANGE_SYMBOLS} values");
            return Err(Error::limit(cause));
        }
        Ok(())
    }

    fn variable(&mut self, xml: &mut Xml, tag: &Tag) -> Result<()> {
        let (name, domain) = (required(tag, "name")?, required(tag, "domain")?);
        let unknown = || tag.invalid(format!("has the unknown domain {}", quote(domain)));
        let values = self.domains.get(domain).ok_or_else(unknown)?;
        let var = self.model.declare_one(name, &values.domain, values.is_symbolic)?;
        values.listed.iter().for_each(|listed| self.model.list_values(var, listed));
        xml.skip()
    }

    fn relation(&mut self, xml: &mut Xml, tag: &Tag) -> Result<()> {
        let is_allowed = match required(tag, "semantics")? {
            "supports" => true,
            "conflicts" => false,
            "soft" => return Err(tag.unsupported("with soft semantics")),
            other => return Err(unexpected(other, "the semantics `supports` or `conflicts`")),
        };
        let arity = required(tag, "arity")?;
        let arity = (arity.parse().ok().filter(|&arity| arity > 0))
            .ok_or_else(|| unexpected(arity, "an arity of at least 1"))?;
        let mut rows = Rows::new(&self.model, arity);
        xml.stream(tag, &mut |piece, line| rows.scan(piece, line))?;
        rows.scan("|", rows.line)?;
        let Rows { table, has_words, .. } = rows;
        let (table, translations) = (Arc::new(table), FxHashMap::default());
        add_named(&mut self.relations, tag, Relation { table, is_allowed, has_words, translations })
    }

    fn constraint(&mut self, xml: &mut Xml, tag: &Tag) -> Result<()> {
        let reference = required(tag, "reference")?;
        let Some(relation) = self.relations.get_mut(reference) else {
            return Err(match reference.starts_with("global:") {
                true => tag.unsupported(&format!("with {}", quote(reference))),
                false => tag.invalid(format!("has the unknown relation {}", quote(reference))),
            });
        };
        let model = &self.model;
        let find = |name| model.find(name).ok_or_else(|| unexpected(name, "a declared variable"));
        let scope = required(tag, "scope")?.split_whitespace().map(find);
        let scope = scope.collect::<Result<Vec<Var>>>()?;
        let are_symbolic: Vec<bool> = scope.iter().map(|&var| model.is_symbolic(var)).collect();
        let mut table = Arc::clone(&relation.table);
        if scope.len() == table.arity() && (relation.has_words || are_symbolic.contains(&true)) {
            let translate = |columns: &Vec<bool>| Arc::new(translated(&table, columns, model));
            table =
                Arc::clone(relation.translations.entry(are_symbolic).or_insert_with_key(translate));
        }
        let state = if relation.is_allowed { Constraint::allowed } else { Constraint::forbidden };
        let (line, id) = (Some(tag.line), tag.attribute("name").map(Box::from));
        self.model.post(state(&scope, table).at_line(line).with_id(id))?;
        xml.stream(tag, &mut expect_blank)
    }
}

/// The rows over symbols or integers, as each column needs. A row that has no such form goes.
fn translated(table: &Table, are_symbolic: &[bool], model: &Model) -> Table {
    let cell = |row: usize, column: usize| {
        let (value, high) = table.span(row, column);
        let word = value.checked_sub(FIRST_WORD).filter(|&word| word >= 0);
        Some(Cell::Value(match (word, are_symbolic[column]) {
            _ if value != high => return Some(Cell::Any),
            (Some(symbol), true) => symbol,
            (Some(symbol), false) => model.symbol_text(symbol).parse().ok()?,
            (None, true) => model.symbol(itoa::Buffer::new().format(value))?,
            (None, false) => value,
        }))
    };
    let row = |row| (0..table.arity()).map(|column| cell(row, column)).collect::<Option<Vec<_>>>();
    let rows = (0..table.len()).filter_map(row);
    Table::from_rows(table.arity(), rows).expect("the rows are no larger than they were")
}

/// Tuples between bars, read as they stream by.
struct Rows<'a> {
    model: &'a Model,
    table: Table,
    has_words: bool,
    is_row_open: bool,
    /// The start of a word that the last piece cut.
    partial: String,
    line: u64,
}

impl<'a> Rows<'a> {
    fn new(model: &'a Model, arity: usize) -> Self {
        let (table, partial) = (Table::new(arity), String::new());
        Rows { model, table, has_words: false, is_row_open: false, partial, line: 0 }
    }

    fn scan(&mut self, piece: &str, line: u64) -> Result<()> {
        let mut start = 0;
        for (at, byte) in piece.bytes().enumerate() {
            if byte <= b' ' || byte == b'|' {
                let located =
                    |error: Error| error.at_line(line + newlines(&piece.as_bytes()[..at]));
                self.end_word(&piece[start..at]).map_err(located)?;
                if byte == b'|' && std::mem::take(&mut self.is_row_open) {
                    self.table.end_row().map_err(located)?;
                }
                start = at + 1;
            }
        }
        self.line = line + newlines(piece.as_bytes());
        self.partial.push_str(&piece[start..]);
        if self.partial.len() > MAX_TEXT { Err(too_long()) } else { Ok(()) }
    }

    #[inline]
    fn end_word(&mut self, word: &str) -> Result<()> {
        if !self.partial.is_empty() {
            let whole = std::mem::take(&mut self.partial) + word;
            return self.end_word(&whole);
        }
        let digit = |byte: u8| i64::from(byte - b'0');
        let cell = match *word.as_bytes() {
            [] => return Ok(()),
            [only @ b'0'..=b'9'] => Cell::Value(digit(only)),
            [tens @ b'1'..=b'9', units @ b'0'..=b'9'] => {
                Cell::Value(10 * digit(tens) + digit(units))
            }
            _ => self.cell_of(word)?,
        };
        self.table.push_cell(cell);
        self.is_row_open = true;
        Ok(())
    }

    fn cell_of(&mut self, word: &str) -> Result<Cell> {
        if let Some(symbol) = self.model.symbol(word) {
            self.has_words = true;
            return Ok(Cell::Value(FIRST_WORD + symbol));
        }
        match word.parse::<i64>() {
            Ok(value) if value < FIRST_WORD => Ok(Cell::Value(value)),
            _ if word == "*" => Ok(Cell::Any),
            _ => Err(unexpected(word, "a value of some domain")),
        }
    }
}
