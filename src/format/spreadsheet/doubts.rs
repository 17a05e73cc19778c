//! Tables that were read one way, and whose effect suggests that they were meant another.

use rustc_hash::FxHashMap;

use super::pattern::Lexicon;
use super::posting::{Meaning, Understood};
use super::roles::{Role, Table};
use super::sheet::{BLANK, STAR};
use super::words::ALLOWING;
use crate::domain::Domain;
use crate::error::Error;
use crate::format::quote;
use crate::model::Model;

/// If the sheets add to a model, its rules may be what leaves out the combinations with no price.
pub(super) fn doubt_tables(
    tables: &[Understood],
    has_base: bool,
    model: &Model,
    warnings: &mut Vec<Error>,
) {
    for (at, table) in tables.iter().enumerate() {
        doubt_matrix(table, model, warnings);
        doubt_polarity(table, model, warnings);
        if table.table.role != Role::Prices || !has_base {
            doubt_prices(at, tables, model, warnings);
        }
    }
    doubt_price_lists(tables, warnings);
}

/// A value of a column's option that no row matches.
fn left_out(own: &Understood, column: usize, model: &Model) -> Option<String> {
    let var = own.scope[column];
    let missing = model.domain(var).intersection(&own.covered(column).complement());
    missing.bounds().map(|it| quote(&model.value_text(var, it.0)))
}

/// Forbidden rows that are read as allowed kill values of every option that they name.
fn doubt_polarity(own: &Understood, model: &Model, warnings: &mut Vec<Error>) {
    let Table { grid, role, amounts, margins, .. } = own.table;
    let is_stated =
        grid.titles.iter().any(|it| ALLOWING.starts(it)) || ALLOWING.starts(&grid.sheet.name);
    if *role == Role::Allowed
        && grid.width() > 1
        && amounts.is_empty()
        && margins.is_empty()
        && !is_stated
        && let Some(values) =
            (0..grid.width()).map(|at| left_out(own, at, model)).collect::<Option<Vec<_>>>()
    {
        let predicate = format!(
            "starts a table of allowed rows, which leaves no product with {} or {}; put `Allowed` or `Forbidden` above it",
            values[0], values[1]
        );
        warnings.push(grid.heading(0).invalid(&predicate));
    }
}

/// Two tables that price the same values may be lists for two years or two countries.
fn doubt_price_lists(tables: &[Understood], warnings: &mut Vec<Error>) {
    let mut first_prices = FxHashMap::default();
    for (at, Understood { table: Table { grid, amounts, .. }, scope, .. }) in
        tables.iter().enumerate()
    {
        let priced = |row: usize| {
            let mut cells = Vec::from_iter(
                scope.iter().zip(grid.row(row)).filter(|it| *it.1 != BLANK && *it.1 != STAR),
            );
            cells.sort_unstable();
            let first = *first_prices
                .entry(Some(cells).filter(|it| !it.is_empty())?)
                .or_insert((at, grid.spot(row, 0)));
            (first.0 != at).then_some((row, first.1))
        };
        if let Some((row, first)) = Vec::from_iter((0..amounts.len()).filter_map(priced)).first() {
            let predicate = format!(
                "starts a row that prices what {} does too; both amounts are added",
                first.sheet.reference(first.line, first.column)
            );
            warnings.push(grid.spot(*row, 0).invalid(&predicate));
        }
    }
}

/// A value that a matrix lacks may have been forgotten.
fn doubt_matrix(own: &Understood, model: &Model, warnings: &mut Vec<Error>) {
    let Table { grid, margins, role, .. } = own.table;
    for column in (0..grid.width()).filter(|_| !margins.is_empty() && *role == Role::Allowed) {
        let (var, lexicon) = (own.scope[column], Lexicon::new(model, own.scope[column]));
        let shown = margins.iter().filter_map(|&it| lexicon.try_to_read(grid.texts.get(it)).ok());
        let shown = Domain::from_spans(shown.flat_map(|it| it.set.spans().to_vec()));
        if let Some((value, _)) = model.domain(var).intersection(&shown.complement()).bounds() {
            let value = quote(&model.value_text(var, value));
            warnings.push(
                grid.heading(0).invalid(&format!(
                    "starts a matrix that lacks {value}, so no product has that"
                )),
            );
        }
    }
}

/// A table with prices may or may not be meant as a rule too.
fn doubt_prices(at: usize, tables: &[Understood], model: &Model, warnings: &mut Vec<Error>) {
    let (own, grid) = (&tables[at], &tables[at].table.grid);
    if own.table.amounts.is_empty() {
        return;
    }
    let left_out =
        (0..grid.width()).find_map(|column| Some((column, left_out(own, column, model)?)));
    let is_plain = || {
        (0..grid.width()).all(|column| {
            grid.column(column)
                .all(|it| matches!(own.meanings[column].get(&it), Some(Meaning::Value(_))))
        })
    };
    let combinations =
        own.scope.iter().fold(1u128, |all, &var| all.saturating_mul(model.domain(var).size()));
    let has_rule = || {
        tables.iter().any(|it| {
            it.table.role == Role::Allowed && own.scope.iter().all(|var| it.scope.contains(var))
        })
    };
    match (own.table.role, left_out) {
        (Role::Allowed, Some((column, value))) => warnings.push(grid.heading(column).about(&format!(
            "has no row for {value}, so no product has that; if the table only gives prices, put `Prices` above it"
        ))),
        (Role::Prices, None) if grid.width() > 1 && (grid.height() as u128) < combinations && is_plain() && !has_rule() => {
            let predicate = "starts a table of prices, which allows the combinations that it lacks at no cost; if they are not allowed, rename it";
            warnings.push(grid.heading(0).invalid(predicate));
        }
        _ => {}
    }
}
