//! Rules as their author sees them: a table, one row of a forbidden table, or a line of a file.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use super::{Choice, Constraint, Kind, Model, Relation, Var};
use crate::diagram::Table;

/// What a reader knows of a constraint beyond its line.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Origin {
    /// Where it is not the model's own.
    pub file: Option<Arc<str>>,
    pub sheet: Option<Arc<str>>,
    /// The rule in its author's words.
    pub text: Option<String>,
    /// For each row of a table, the line that states it. Several may come from one line.
    pub lines: Vec<u32>,
    /// The notes beside those lines, in order.
    pub notes: Vec<(u32, String)>,
    /// Whether it is there to name values or features, and so is never to be dropped.
    pub declares: bool,
}

/// A constraint, or some rows of its table.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct RuleId {
    pub constraint: usize,
    pub rows: Option<Range<usize>>,
}

/// A rule of a model, and where it is stated. It prints as its place and its text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    constraint: usize,
    file: Option<String>,
    sheet: Option<String>,
    row: Option<u64>,
    rows: Vec<u64>,
    text: String,
}

impl Rule {
    /// The position of its constraint in the model, from 0.
    pub fn constraint(&self) -> usize {
        self.constraint
    }

    /// The file that states it.
    pub fn file(&self) -> Option<&str> {
        self.file.as_deref()
    }

    /// The sheet, if the file is a workbook.
    pub fn sheet(&self) -> Option<&str> {
        self.sheet.as_deref()
    }

    /// The row or the line, from 1. That of a table of allowed rows is its header's.
    pub fn row(&self) -> Option<u64> {
        self.row
    }

    /// The rows of an allowed table that bear on the question, up to 20.
    pub fn rows(&self) -> &[u64] {
        &self.rows
    }

    /// What it says.
    pub fn text(&self) -> &str {
        &self.text
    }
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows: Vec<u64> =
            if self.rows.is_empty() { Vec::from_iter(self.row) } else { self.rows.clone() };
        let numbers = Vec::from_iter(rows.iter().map(u64::to_string)).join(" ");
        let place = match rows.len() {
            0 => format!("constraint {}", self.constraint),
            1 => format!("row {numbers}"),
            _ => format!("rows {numbers}"),
        };
        self.file.iter().try_for_each(|file| write!(f, "{file}, "))?;
        self.sheet.iter().try_for_each(|sheet| write!(f, "sheet `{sheet}`, "))?;
        write!(f, "{place}: {}", self.text)
    }
}

/// The rows of a table that are named for a question.
const MAX_ROWS_NAMED: usize = 20;

impl Constraint {
    /// The table of a sheet, and for each of its lines the rows that come from it.
    pub(crate) fn rows_by_line(&self) -> Option<(&Table, impl Iterator<Item = Range<usize>>)> {
        let (
            Kind::Relation(_, Relation::Allowed(table) | Relation::Forbidden(table)),
            Some(origin),
        ) = (&self.kind, self.origin().filter(|it| !it.lines.is_empty()))
        else {
            return None;
        };
        let runs = origin.lines.chunk_by(|a, b| a == b).scan(0, |end, run| {
            *end += run.len();
            Some(*end - run.len()..*end)
        });
        Some((&**table, runs))
    }
}

impl Model {
    /// In the order of the constraints. Each line of a forbidden table is a rule of its own.
    pub(crate) fn rule_ids(&self) -> Vec<RuleId> {
        let mut ids = Vec::new();
        for (constraint, stated) in self.constraints().iter().enumerate() {
            match (&stated.kind, stated.rows_by_line()) {
                (Kind::Relation(_, Relation::Forbidden(_)), Some((_, runs))) => {
                    ids.extend(runs.map(|rows| RuleId { constraint, rows: Some(rows) }))
                }
                _ => ids.push(RuleId { constraint, rows: None }),
            }
        }
        ids
    }

    /// What some rules of one constraint say, if they are of a forbidden table or there is one.
    pub(crate) fn kind_of(&self, rules: &[&RuleId]) -> Kind {
        match &self.constraints()[rules[0].constraint].kind {
            Kind::Relation(scope, Relation::Forbidden(table)) if rules[0].rows.is_some() => {
                let rows = rules.iter().flat_map(|it| it.rows.clone().unwrap_or_default());
                Kind::Relation(scope.clone(), Relation::Forbidden(table.slice(rows).into()))
            }
            whole => whole.clone(),
        }
    }

    /// `asked` picks the rows of an allowed table that are named. Its first choices matter most.
    pub(crate) fn rule(&self, id: &RuleId, asked: &[Choice]) -> Rule {
        let (constraint, unknown) = (&self.constraints()[id.constraint], Origin::default());
        let origin = constraint.origin().unwrap_or(&unknown);
        let (mut row, mut rows) = (constraint.line(), Vec::new());
        let text = match (&constraint.kind, constraint.rows_by_line(), &id.rows) {
            (Kind::Relation(scope, relation), Some((table, _)), Some(own)) => {
                let line = origin.lines[own.start];
                row = Some(line.into());
                let verb =
                    if matches!(relation, Relation::Allowed(_)) { "allows" } else { "forbids" };
                let note = origin.notes.binary_search_by_key(&line, |it| it.0);
                let note = note.map(|at| format!(" ({})", origin.notes[at].1)).unwrap_or_default();
                format!("{verb} {}{note}", self.row_text(scope, table, own.clone(), &[]))
            }
            (Kind::Relation(scope, _), Some((table, runs)), None) => {
                let (asked, runs) = bearing(scope, table, runs.collect(), asked);
                let named = runs.iter().take(if asked.is_empty() { 0 } else { MAX_ROWS_NAMED });
                rows.extend(named.map(|run| u64::from(origin.lines[run.start])));
                rows.dedup();
                self.rows_text(scope, table, &runs, &asked)
            }
            _ => origin.text.clone().unwrap_or_else(|| self.constraint_text(constraint)),
        };
        let file = origin.file.as_deref().or(self.source()).map(String::from);
        let sheet = origin.sheet.as_deref().map(String::from);
        Rule { constraint: id.constraint, file, sheet, row, rows, text }
    }
}

/// As many of the choices on a table as some row agrees with, but at least one, and those rows.
fn bearing(
    scope: &[Var],
    table: &Table,
    mut runs: Vec<Range<usize>>,
    asked: &[Choice],
) -> (Vec<Choice>, Vec<Range<usize>>) {
    let mut used = Vec::new();
    for choice in asked {
        let Some(column) = scope.iter().position(|&var| var == choice.variable()) else { continue };
        let set = choice.admitted();
        let meets = |row: usize| {
            set.hull_within(table.span(row, column).0, table.span(row, column).1).is_some()
        };
        let fewer: Vec<_> = runs.iter().filter(|&run| run.clone().any(meets)).cloned().collect();
        if used.is_empty() || !fewer.is_empty() {
            runs = fewer;
            used.push(choice.clone());
        }
    }
    (used, runs)
}
