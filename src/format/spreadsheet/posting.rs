//! From a table whose cells are understood to a constraint, or to prices.

use rustc_hash::{FxHashMap, FxHashSet};

use super::roles::{Role, Table};
use super::sheet::{BLANK, STAR, Text};
use crate::diagram::{self, Automaton, Cell, WideMove};
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::interruption::checkpoint;
use crate::model::{Condition, Constraint, Expr, Model, Origin, Var};

/// A table is stated otherwise if its lists would multiply its rows by more, beyond `FREE_ROWS`.
const MAX_GROWTH: u128 = 16;
const FREE_ROWS: u128 = 4_096;

/// The pairs of rows of prices that are searched for one within the other.
const MAX_COMPARISONS: usize = 4_000_000;

/// What a text under an option stands for.
pub(super) enum Meaning {
    Value(i64),
    Any,
    Set(Domain),
}

pub(super) struct Understood<'a> {
    pub table: &'a Table<'a>,
    pub scope: Vec<Var>,
    pub meanings: Vec<&'a FxHashMap<Text, Meaning>>,
}

/// The same values in fewer ranges, which may hold integers that are not in the domain.
fn bridged(set: &Domain, domain: &Domain) -> Domain {
    let gaps = set.spans().windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1));
    let gaps = gaps.filter(|gap| domain.hull_within(gap.0, gap.1).is_none());
    Domain::from_spans(set.spans().iter().copied().chain(gaps))
}

impl Understood<'_> {
    fn row(&self, row: usize) -> impl Iterator<Item = &Meaning> {
        let cells = self.table.grid.row(row).iter().zip(&self.meanings);
        cells.map(|(text, meanings)| meanings.get(text).unwrap_or(&Meaning::Any))
    }

    fn sets(&self, row: usize, model: &Model) -> Vec<Domain> {
        let set = |(meaning, &var): (&Meaning, &Var)| match meaning {
            Meaning::Value(value) => [*value].into(),
            Meaning::Any => Domain::all(),
            Meaning::Set(set) => bridged(set, model.domain(var)),
        };
        self.row(row).zip(&self.scope).map(set).collect()
    }

    /// The values that some row matches in a column.
    pub fn covered(&self, column: usize) -> Domain {
        let texts = FxHashSet::from_iter(self.table.grid.column(column));
        let spans = texts.iter().flat_map(|text| match self.meanings[column].get(text) {
            Some(&Meaning::Value(value)) => vec![(value, value)],
            Some(Meaning::Set(set)) => set.spans().to_vec(),
            _ => Domain::all().spans().to_vec(),
        });
        Domain::from_spans(spans)
    }

    pub fn post_rule(&self, model: &mut Model, declares: bool) -> Result<()> {
        let (grid, is_allowed) = (&self.table.grid, self.table.role == Role::Allowed);
        let has_set = |row: &usize| self.row(*row).any(|it| matches!(it, Meaning::Set(_)));
        let grown = (0..grid.height())
            .filter(has_set)
            .map(|row| diagram::Table::rows_for(&self.sets(row, model)));
        let is_small =
            grown.fold(0, u128::saturating_add) <= FREE_ROWS + MAX_GROWTH * grid.height() as u128;
        let verb = if is_allowed { "allows only" } else { "forbids" };
        let mut origin = Origin {
            declares,
            ..grid.origin(format!("{verb} its rows of {}", model.names_text(&self.scope)))
        };
        let stated = |constraint: Constraint, line: u64, origin: Origin| {
            constraint.at_line(line).with_id(grid.sheet.place().map(Box::from)).with_origin(origin)
        };
        let constraint = if is_small {
            let mut table = diagram::Table::new(grid.width());
            for row in 0..grid.height() {
                let cell = |it: &Meaning| {
                    if let Meaning::Value(value) = it { Cell::Value(*value) } else { Cell::Any }
                };
                if has_set(&row) {
                    table.push_sets(&self.sets(row, model))
                } else {
                    table.push(self.row(row).map(cell))
                }?;
                origin.lines.resize(table.len(), grid.rows[row].0);
            }
            origin.notes.clone_from(&self.table.notes);
            if is_allowed {
                Constraint::allowed(&self.scope, table)
            } else {
                Constraint::forbidden(&self.scope, table)
            }
        } else if is_allowed {
            Constraint::regular(&self.scope, self.automaton(model))
        } else {
            for row in 0..grid.height() {
                let tests =
                    self.scope.iter().zip(self.sets(row, model)).map(|(var, set)| var.is_in(set));
                let cells = (0..grid.width())
                    .map(|at| format!("{}={}", grid.name(at), grid.spot(row, at).text));
                let origin = grid.origin(format!("forbids {}", Vec::from_iter(cells).join(", ")));
                model.post(stated(
                    Constraint::holds(!Expr::all(tests)),
                    grid.rows[row].0.into(),
                    origin,
                ))?;
            }
            return Ok(());
        };
        model.post(stated(constraint, grid.line, origin))
    }

    /// A path for each row, from state 0 to state 1.
    fn automaton(&self, model: &Model) -> Automaton {
        let (mut moves, mut last) = (Vec::new(), 1);
        for row in 0..self.table.grid.height() {
            let mut from = 0;
            for (at, set) in self.sets(row, model).iter().enumerate() {
                last += 1;
                let (to, (least, greatest)) = (
                    if at + 1 == self.scope.len() { 1 } else { last },
                    model.domain(self.scope[at]).bounds().unwrap_or_default(),
                );
                moves.extend(set.spans_within(least, greatest).map(|(low, high)| WideMove {
                    from,
                    low,
                    high,
                    to,
                }));
                from = to;
            }
        }
        Automaton::with_ranges(0, vec![1], Vec::new(), moves)
    }

    pub fn post_prices(&self, model: &mut Model, warnings: &mut Vec<Error>) -> Result<()> {
        let (Table { grid, amounts, price_option, role, .. }, mut first_rows) =
            (self.table, FxHashMap::default());
        let mut charged = Vec::new();
        for (row, &amount) in amounts.iter().enumerate() {
            let columns = price_option.map_or(0..grid.width(), |at| at..at + 1);
            let first = *first_rows.entry(&grid.row(row)[columns.clone()]).or_insert(row);
            if first != row && *role == Role::Allowed && amounts[first] == amount {
                continue;
            } else if first != row {
                warnings.push(self.overlap(first, row));
            }
            let sets = self
                .scope
                .iter()
                .copied()
                .zip(self.sets(row, model))
                .take(columns.end)
                .skip(columns.start);
            let sets = sets
                .filter(|it| it.1 != Domain::all())
                .map(|(var, set)| (var, set.intersection(model.domain(var))));
            let located =
                |error: Error| grid.sheet.locate(error.at_line(u64::from(grid.rows[row].0)));
            model.charge(Condition::Among(sets.collect()), amount).map_err(located)?;
            charged.extend((first == row && price_option.is_none()).then_some(row));
        }
        // A special case may be meant to replace the general one.
        let is_general = |&&row: &&usize| {
            grid.row(row)
                .iter()
                .zip(self.row(row))
                .any(|it| *it.0 != BLANK && !matches!(it.1, Meaning::Value(_)))
        };
        for &general in
            charged.iter().filter(is_general).take(MAX_COMPARISONS / charged.len().max(1))
        {
            checkpoint(charged.len());
            warnings.extend(
                charged
                    .iter()
                    .find(|&&row| row != general && self.is_within(row, general))
                    .map(|&row| self.overlap(general, row)),
            );
        }
        Ok(())
    }

    fn is_within(&self, row: usize, general: usize) -> bool {
        // A base price is written with stars, or is for any value of several options.
        let texts = self.table.grid.row(general);
        let is_base = texts.iter().all(|&it| it == STAR || it == BLANK)
            || texts.len() > 1 && self.row(general).all(|it| matches!(it, Meaning::Any));
        !is_base
            && self.row(row).zip(self.row(general)).all(|pair| match pair {
                (_, Meaning::Any) => true,
                (Meaning::Value(one), Meaning::Value(other)) => one == other,
                (Meaning::Value(value), Meaning::Set(set)) => set.contains(*value),
                (Meaning::Set(one), Meaning::Set(other)) => !one.intersection(other).is_empty(),
                _ => false,
            })
    }

    fn overlap(&self, one: usize, other: usize) -> Error {
        let (grid, column) =
            (&self.table.grid, self.table.grid.names.first().map_or(0, |it| it.column));
        let predicate = format!(
            "starts a row that prices what row {} does too; both amounts are added",
            grid.rows[one].0
        );
        grid.sheet.invalid(grid.rows[other].0.into(), column, &predicate)
    }
}
