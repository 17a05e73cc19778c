//! A column of amounts, and the one currency of them all.

use crate::error::{Error, Result};
use crate::format::quote;
use crate::format::spreadsheet::grid::{ACROSS, Grid, Spot};
use crate::format::spreadsheet::words::FREE;
use crate::model::{Doubt, Model, Money, Price, common_convention, currency_named, same_currency};

/// The currency so far, and what shows it.
#[derive(Clone, Default)]
pub(in crate::format::spreadsheet) struct Currency(Option<(String, String)>);

impl Currency {
    pub fn of(model: &Model) -> Self {
        Currency(model.currency().map(|it| (it.into(), "the catalog".into())))
    }

    pub fn name(self) -> Option<String> {
        self.0.map(|it| it.0)
    }

    pub fn note(&mut self, name: &str, cell: Spot) -> Result<()> {
        let (known, place) = self
            .0
            .get_or_insert_with(|| (name.into(), cell.sheet.reference(cell.line, cell.column)));
        let mixed = || {
            cell.invalid(&format!(
                "is in {name}, but {place} is in {known}; prices are in one currency"
            ))
        };
        *known = same_currency(known, name).ok_or_else(mixed)?.into();
        Ok(())
    }
}

fn is_free(text: &str) -> bool {
    FREE.is(text) || matches!(text, "-" | "–" | "—")
}

/// Whether a column is meant to hold amounts, though some cells may not.
pub(super) fn has_amounts(grid: &Grid, column: usize) -> bool {
    grid.filled(column).any(|it| Money::of(it).is_some()) || grid.filled(column).all(is_free)
}

pub(super) fn read(
    grid: &Grid,
    column: usize,
    currency: &mut Currency,
    warnings: &mut Vec<Error>,
) -> Result<Vec<Price>> {
    let heading = grid.heading(column);
    let words = grid
        .captions()
        .chain([heading.text])
        .flat_map(|it| it.split([' ', '(', ')', '[', ']', '_', ',', '/']));
    for name in words
        .filter(|it| {
            !it.chars().any(char::is_lowercase) || ["eur", "usd", "gbp", "chf"].contains(it)
        })
        .filter_map(currency_named)
    {
        currency.note(&name, heading)?;
    }
    let is_own = |place: u32| place == heading.column || grid.names[column].column == ACROSS;
    for ((place, name), &line) in grid.sheet.currencies.iter().filter(|it| is_own(it.0.0)) {
        currency.note(name, Spot { line, column: *place, ..heading })?;
    }
    let is_numeral = |row: usize| grid.sheet.numerals.contains(&grid.row(row)[column]);
    let typed = || {
        (0..grid.height())
            .filter(|&row| !is_numeral(row))
            .filter_map(|row| Money::of(grid.spot(row, column).text))
    };
    let convention = common_convention(typed().map(|it| it.figure));
    // Among amounts with two decimals, one that seems to have three is as likely to be a slip.
    let has_fine_amounts = typed().any(|it| it.price(None).is_ok_and(|it| it.decimals() > 2));
    let mut has_warned = false;
    let amount = |row: usize| {
        let cell = grid.spot(row, column);
        if cell.text.is_empty() && !std::mem::replace(&mut has_warned, true) {
            warnings.push(cell.invalid("is empty, and is read as a price of 0"));
        }
        if cell.text.is_empty() || is_free(cell.text) {
            return Ok(Price::default());
        }
        let no_amount = || {
            cell.invalid(&format!("has {}, expected an amount such as 1299.00", quote(cell.text)))
        };
        let money = Money::of(cell.text).ok_or_else(no_amount)?;
        money.currency.iter().try_for_each(|name| currency.note(name, cell))?;
        let price = match money.price(if is_numeral(row) { Some('.') } else { convention }) {
            Ok(price) if price.decimals() == 3 && !is_numeral(row) && !has_fine_amounts => {
                Err(Doubt::Ambiguous)
            }
            Err(Doubt::TooLong) if is_numeral(row) => {
                warnings.push(cell.about("is rounded to two decimals"));
                let rounded = format!("{:.2}", cell.text.parse::<f64>().unwrap_or(f64::MAX));
                rounded.parse().or(Err(Doubt::TooLong))
            }
            price => price,
        };
        price.map_err(|doubt| cell.about(doubt.predicate()))
    };
    (0..grid.height()).map(amount).collect()
}
