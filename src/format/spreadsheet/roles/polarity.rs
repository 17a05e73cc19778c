//! Whether rows are allowed or forbidden, by a table's name, its titles, or a column that says so.

use std::path::Path;

use rustc_hash::FxHashSet;

use super::{Role, Sorter, Table};
use crate::error::Result;
use crate::format::spreadsheet::grid::Grid;
use crate::format::spreadsheet::sheet::{STAR, Sheet};
use crate::format::spreadsheet::words::{
    self, ALLOWING, COSTS, FITNESS, FORBIDDING, LIMITING, PRICES, STATUS, mark, wording,
};

/// A longer title that only ends in a word may be a sentence about the other rows.
const MAX_LABEL_WORDS: usize = 3;

/// `Some(true)` if a name or a title says that the rows are forbidden, and `Some(false)` if allowed.
fn verdict(caption: &str, is_title: bool) -> Option<bool> {
    let words = wording(caption);
    let is_short = !is_title || words.split(' ').count() <= MAX_LABEL_WORDS;
    let is_negated = ["not ", "no ", "non ", "without "]
        .iter()
        .any(|it| format!(" {words}").contains(&format!(" {it}")));
    let says_no = FORBIDDING.ends(caption) && ALLOWING.ends(caption);
    let ends = FORBIDDING.ends(caption)
        && is_short
        && (says_no || !is_negated && !ALLOWING.occurs_in(caption));
    match FORBIDDING.starts(caption) || ends {
        true => Some(true),
        false => (ALLOWING.starts(caption) && !FORBIDDING.occurs_in(caption)).then_some(false),
    }
}

/// Whether its folder, a caption or a column says something of the sort, short of a verdict.
fn hints_at_forbidding(grid: &Grid) -> bool {
    let folder =
        grid.sheet.file.as_deref().and_then(|it| Path::new(it).parent()?.file_name()?.to_str());
    let is_negative = |text: &str| {
        FORBIDDING.occurs_in(text)
            || LIMITING.occurs_in(text)
            || wording(text).contains("forbidden")
    };
    let has_values = |at: usize| grid.filled(at).any(|it| mark(it).is_none());
    grid.captions().any(is_negative)
        || folder.is_some_and(|it| FORBIDDING.is(it))
        || (1..grid.width()).any(|at| FORBIDDING.starts(grid.name(at)) && has_values(at))
}

impl<'a> Sorter<'a, '_> {
    /// A title may be meant for every table on its sheet.
    pub(super) fn role_of(&mut self, grid: &Grid<'a>) -> Role {
        let is_above = |it: &(&Sheet, Role)| std::ptr::eq(it.0, grid.sheet);
        let (above, own) = (self.titled.filter(is_above).map(|it| it.1), self.own_role(grid));
        if grid.titles.iter().all(|it| verdict(it, true) != Some(false)) {
            match (above, own, grid.titles.is_empty()) {
                (Some(Role::Prices), Role::Allowed, true)
                    if grid.find(words::names_prices).is_some() =>
                {
                    return Role::Prices;
                }
                (Some(Role::Forbidden), Role::Allowed, is_untitled) => {
                    let role = if is_untitled { "forbidden" } else { "allowed" };
                    let predicate = format!(
                        "starts a table of {role} rows, after one of forbidden rows; put `Allowed` or `Forbidden` above it"
                    );
                    self.warnings.push(grid.heading(0).invalid(&predicate));
                    if is_untitled {
                        return Role::Forbidden;
                    }
                }
                _ => {}
            }
        }
        self.titled = Some((grid.sheet, own));
        own
    }

    fn own_role(&mut self, grid: &Grid) -> Role {
        let names = || (0..grid.width()).map(|at| grid.name(at));
        let is_priced = |caption: &str| PRICES.occurs_in(caption) || COSTS.occurs_in(caption);
        let has_amounts = || names().any(|it| words::names_prices(it) || COSTS.occurs_in(it));
        // A title such as `Price list 2027` is often on every sheet.
        if self.is_for_prices
            || grid.captions().any(is_priced) && has_amounts()
            || is_priced(&grid.sheet.name) && super::matrix::holds_amounts(grid)
        {
            return Role::Prices;
        }
        let titled = grid.titles.iter().rev().find_map(|it| verdict(it, true));
        let named = verdict(&grid.sheet.name, false);
        // `exclusions.csv` may list the values of an option `Exclusion`.
        let stem = wording(&grid.sheet.name);
        let is_subject = |name: &str| {
            !ALLOWING.ends(name) && FORBIDDING.ends(name) && !stem.contains("forbidden")
        };
        let has_subject = (0..grid.width())
            .any(|at| is_subject(grid.name(at)) && grid.filled(at).any(|it| mark(it).is_none()));
        if titled == Some(false) && named == Some(true) {
            self.warnings.push(grid.heading(0).invalid("starts a table of allowed rows, as its title says, though its sheet is named as one of forbidden rows"));
        } else if titled.or(named.filter(|_| !has_subject)) == Some(true) {
            return Role::Forbidden;
        } else if titled.is_none() && hints_at_forbidding(grid) {
            self.warnings.push(grid.heading(0).invalid("starts a table of allowed rows; to forbid them, put `Forbidden` above it, or else `Allowed`"));
        }
        Role::Allowed
    }

    /// For a column that says of each row whether it is allowed, its position and what it says.
    fn verdicts(&self, table: &Table) -> Result<Option<(usize, Vec<bool>)>> {
        let grid = &table.grid;
        for at in (0..grid.width()).filter(|&at| grid.width() > 1 && !self.is_listed(grid, at)) {
            let (name, cells) = (wording(grid.name(at)), || grid.filled(at));
            let name = name.strip_prefix("is ").unwrap_or(&name);
            let name =
                [" y n", " yes no"].iter().find_map(|it| name.strip_suffix(it)).unwrap_or(name);
            let is_outright = |text: &str| ALLOWING.is(text) || FORBIDDING.is(text);
            let is_verdict = match STATUS.is(name) {
                true => cells().all(is_outright),
                false => {
                    (is_outright(name) || FITNESS.is(name)) && cells().any(|it| mark(it).is_some())
                }
            };
            if !is_verdict || cells().next().is_none() {
                continue;
            }
            let blank = cells()
                .all(|it| mark(it) == Some(true) && it.chars().count() == 1)
                .then_some(false);
            let says = |row: usize| {
                let cell = grid.spot(row, at);
                let said = if cell.text.is_empty() { blank } else { mark(cell.text) };
                let said = said.ok_or_else(|| cell.invalid("says neither yes nor no"))?;
                Ok(said != (FORBIDDING.is(name) && !is_outright(cell.text)))
            };
            return (0..grid.height()).map(says).collect::<Result<_>>().map(|it| Some((at, it)));
        }
        Ok(None)
    }

    pub(super) fn split_by_verdict(&mut self, table: Table<'a>) -> Result<Vec<Table<'a>>> {
        let Some((at, verdicts)) = self.verdicts(&table)? else { return Ok(vec![table]) };
        let columns = Vec::from_iter((0..table.grid.width()).filter(|&it| it != at));
        let (yes, no): (Vec<usize>, Vec<usize>) =
            (0..verdicts.len()).partition(|&row| verdicts[row]);
        let forbidden =
            Table { role: Role::Forbidden, amounts: Vec::new(), ..table.part(&no, &columns) };
        let name = table.grid.name(at);
        if yes.is_empty() || table.role == Role::Forbidden || FORBIDDING.starts(name) {
            return Ok(vec![forbidden]);
        }
        // The allowed table has every row, so that it names every value.
        let all = table.part(&Vec::from_iter(0..verdicts.len()), &columns);
        let grid = &all.grid;
        let distinct =
            |at: usize| FxHashSet::from_iter(grid.column(at).filter(|&it| it != STAR)).len();
        let combinations =
            (0..grid.width()).fold(1usize, |all, at| all.saturating_mul(distinct(at)));
        if !no.is_empty()
            && FxHashSet::from_iter((0..grid.height()).map(|row| grid.row(row))).len()
                < combinations
        {
            let predicate = "says yes to some rows and no to others; a combination that no row has is not allowed";
            self.warnings.push(table.grid.heading(at).invalid(predicate));
        } else if !no.is_empty() && grid.width() == 1 {
            let predicate = "is read as whether each row is allowed; if it is an option, list its values in a table of one column";
            self.warnings.push(table.grid.heading(at).about(predicate));
        }
        Ok(if no.is_empty() { vec![all] } else { vec![all, forbidden] })
    }
}
