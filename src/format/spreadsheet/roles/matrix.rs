//! Matrices, whose header holds the values of a second option and whose cells are ticks or prices.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Role, Sorter, Table};
use crate::error::Result;
use crate::format::quote;
use crate::format::spreadsheet::grid::{ACROSS, Grid};
use crate::format::spreadsheet::pattern::Lexicon;
use crate::format::spreadsheet::sheet::{BLANK, FilledCell, Text};
use crate::format::spreadsheet::words::{self, ALLOWING, COSTS, FORBIDDING, FREE, corner, mark};
use crate::model::Money;

/// For some texts, the names of the options that have them as values.
type Owners<'a> = FxHashMap<Text, Vec<&'a str>>;

fn is_amount(text: &str) -> bool {
    Money::of(text).is_some() || FREE.is(text) || text == "-"
}

/// Whether the grid could be a matrix of prices.
pub(super) fn holds_amounts(grid: &Grid) -> bool {
    grid.width() > 2 && (grid.width() - 2..grid.width()).all(|at| grid.filled(at).all(is_amount))
}

/// Where the body starts, if the table could be a matrix.
fn body_of(table: &Table) -> Option<usize> {
    let grid = &table.grid;
    let fits = |at: &usize| match table.role {
        Role::Prices => {
            grid.filled(*at).all(is_amount)
                && !words::names_prices(grid.name(*at))
                && !COSTS.occurs_in(grid.name(*at))
        }
        _ => grid.filled(*at).all(|it| mark(it).is_some()),
    };
    (1..grid.width())
        .rev()
        .take_while(fits)
        .last()
        .filter(|&start| start + 1 < grid.width() && grid.height() > 0)
}

impl<'a> Sorter<'a, '_> {
    pub(super) fn unfold_matrices(&mut self, tables: Vec<Table<'a>>) -> Result<Vec<Table<'a>>> {
        let bodies: Vec<Option<usize>> = tables.iter().map(body_of).collect();
        let mut owners = Owners::default();
        for (grid, body) in tables.iter().map(|it| &it.grid).zip(&bodies) {
            let rows = grid.column(0).filter(|_| body.is_some() && grid.names[0].text == BLANK);
            owners.extend(
                grid.names[1..].iter().map(|it| it.text).chain(rows).map(|it| (it, Vec::new())),
            );
        }
        for (table, body) in tables.iter().zip(&bodies).filter(|it| it.0.role == Role::Allowed) {
            for at in (0..body.unwrap_or(table.grid.width()))
                .filter(|&at| table.grid.names[at].text != BLANK)
            {
                let name = table.grid.name(at);
                for text in table.grid.column(at).filter(|&it| it != BLANK) {
                    let is_new = |names: &&mut Vec<&str>| !names.contains(&name);
                    owners
                        .get_mut(&text)
                        .filter(is_new)
                        .into_iter()
                        .for_each(|names| names.push(name));
                }
            }
        }
        let mut unfolded = Vec::new();
        for (table, body) in tables.into_iter().zip(bodies) {
            match body.map(|body| self.unfold(&table, body, &owners)).transpose()?.flatten() {
                Some(parts) => unfolded.extend(parts),
                None => {
                    self.doubt_header(&table, &owners);
                    body.into_iter().try_for_each(|body| self.doubt_marks(&table, body))?;
                    unfolded.push(table);
                }
            }
        }
        Ok(unfolded)
    }

    /// A table of marks whose header has the values of no option.
    fn doubt_marks(&mut self, table: &Table, body: usize) -> Result<()> {
        let (grid, predicate) = (
            &table.grid,
            "is no value of any option; for a matrix, list the values or name the option in the corner, as `Model \\ Colour`",
        );
        let is_new = |at: usize| !self.is_known(table, at) && table.role != Role::Prices;
        let is_sparse = |at: usize| {
            grid.column(at).any(|it| it == BLANK)
                && grid.filled(at).all(|it| it.chars().count() == 1 && Money::of(it).is_none())
        };
        if let Some(at) = (body..grid.width()).find(|&at| is_new(at) && is_sparse(at)) {
            return Err(grid.heading(at).about(predicate));
        } else if (body..grid.width())
            .all(|at| is_new(at) && grid.name(at).starts_with(|it: char| it.is_ascii_digit()))
        {
            self.warnings.push(grid.heading(body).about(predicate));
        }
        Ok(())
    }

    fn doubt_header(&mut self, table: &Table, owners: &Owners) {
        let grid = &table.grid;
        let options =
            |at: usize| Some(&owners[&grid.names[at].text]).filter(|_| !self.is_known(table, at));
        if let [.., one, other] = Vec::from_iter((1..grid.width()).map(options))[..]
            && let Some(name) =
                one.zip(other).and_then(|(one, other)| one.iter().find(|it| other.contains(it)))
        {
            let predicate = format!(
                "is read as an option, though it is a value of {}; a matrix holds only ticks, or prices in a sheet named so",
                quote(name)
            );
            self.warnings.push(grid.heading(grid.width() - 1).about(&predicate));
        }
    }

    /// For each option that has some of the texts as values, their positions. The most come first.
    fn options_with(
        &self,
        grid: &Grid,
        texts: &[Text],
        owners: &Owners,
    ) -> Vec<(String, Vec<usize>)> {
        let mut found: FxHashMap<String, Vec<usize>> = FxHashMap::default();
        for (at, text) in texts.iter().enumerate() {
            let base = self.base.variables().filter(|&var| {
                !self.base.is_feature(var)
                    && Lexicon::new(self.base, var).value(grid.texts.get(*text)).is_some()
            });
            let names =
                owners[text].iter().map(|&it| it.into()).chain(base.map(|var| self.base.name(var)));
            FxHashSet::from_iter(names)
                .into_iter()
                .for_each(|name| found.entry(name).or_default().push(at));
        }
        let mut found = Vec::from_iter(found);
        found.sort_by(|a, b| b.1.len().cmp(&a.1.len()).then(a.0.cmp(&b.0)));
        found
    }

    /// A table for each option across the header. `None` if it is no matrix after all.
    fn unfold(
        &mut self,
        table: &Table<'a>,
        mut body: usize,
        owners: &Owners,
    ) -> Result<Option<Vec<Table<'a>>>> {
        let grid = &table.grid;
        // An option may itself be one of yes and no, or of numbers.
        let is_option =
            |at: usize| self.is_known(table, at) && owners[&grid.names[at].text].is_empty();
        body += (body..grid.width()).take_while(|&at| is_option(at)).count();
        if body == grid.width() {
            return Ok(None);
        }
        let stated = corner(grid.name(body - 1))
            .filter(|_| !self.is_known(table, body - 1) || grid.name(body - 1).contains('\\'));
        let is_plain = |text: &str| text.len() > 1 && text.is_ascii() || text.parse::<u8>().is_ok();
        let has_ticks =
            (body..grid.width()).any(|at| grid.column(at).any(|it| !is_plain(grid.texts.get(it))));
        let mut keys: Vec<String> = (0..body).map(|at| grid.name(at).into()).collect();
        let (mut left, mut groups) = (Vec::from_iter(body..grid.width()), Vec::new());
        if let Some((down, across)) =
            stated.filter(|_| has_ticks || grid.name(body - 1).contains('\\'))
        {
            keys[body - 1] = down.into();
            groups.push((across.to_owned(), std::mem::take(&mut left)));
        }
        while !left.is_empty() {
            let mut found = self.options_with(
                grid,
                &Vec::from_iter(left.iter().map(|&at| grid.names[at].text)),
                owners,
            );
            found.retain(|it| !keys.contains(&it.0) && groups.iter().all(|group| group.0 != it.0));
            let is_sure = has_ticks || table.role == Role::Prices;
            match &found[..] {
                [] if groups.is_empty() || !is_sure => return Ok(None),
                [] => {
                    return Err(grid.heading(left[0]).about(&format!(
                        "is no value of {}, nor of another option",
                        quote(&groups[0].0)
                    )));
                }
                [only, ..] if groups.is_empty() && only.1.len() < 2 && !is_sure => return Ok(None),
                [one, other, ..] if one.1 == other.1 => {
                    let (one, other, down) = (quote(&one.0), &other.0, &keys[body - 1]);
                    let predicate = format!(
                        "is a value of {one} and of {}; write such as `{down} \\ {other}` in the corner",
                        quote(other)
                    );
                    return Err(grid.heading(left[found[0].1[0]]).about(&predicate));
                }
                [(name, own), ..] => {
                    groups.push((name.clone(), own.iter().map(|&at| left[at]).collect()));
                    left = (0..left.len())
                        .filter(|at| own.binary_search(at).is_err())
                        .map(|at| left[at])
                        .collect();
                }
            }
        }
        if grid.names[0].text == BLANK {
            let found = self.options_with(grid, &Vec::from_iter(grid.column(0)), owners);
            keys[0] = match &found[..] {
                [one, other, ..] if one.1.len() == other.1.len() => None,
                found => found.first().map(|it| it.0.clone()),
            }
            .ok_or_else(|| {
                grid.heading(0).invalid("is empty, expected the name of the option below it")
            })?;
        }
        let parts = groups.iter().map(|(name, columns)| self.pairs(table, &keys, name, columns));
        parts.collect::<Result<_>>().map(Some)
    }

    /// A row for each tick, or for each price.
    fn pairs(
        &mut self,
        table: &Table<'a>,
        keys: &[String],
        across: &str,
        columns: &[usize],
    ) -> Result<Table<'a>> {
        let grid = &table.grid;
        let named = |name: &str, column| FilledCell { column, text: grid.texts.spare(name) };
        let keyed = keys.iter().zip(&grid.names).map(|(name, cell)| named(name, cell.column));
        let price = (table.role == Role::Prices).then(|| named("Price", ACROSS));
        let mut pairs =
            grid.with_names(keyed.chain([named(across, ACROSS)]).chain(price).collect());
        let marks = || columns.iter().flat_map(|&at| grid.filled(at));
        let has_crosses = marks().any(|it| mark(it) == Some(true) && !it.eq_ignore_ascii_case("x"));
        let is_cross = |text: &str| FORBIDDING.is(text) || text.starts_with(['✗', '✘', '❌']);
        let has_only_crosses = price.is_none() && marks().next().is_some() && marks().all(is_cross);
        if table.role == Role::Forbidden
            && !has_only_crosses
            && (marks().any(is_cross) || marks().any(|it| ALLOWING.is(it)))
        {
            let predicate = "starts a matrix whose marks may mean forbidden or allowed; tick only the forbidden pairs";
            return Err(grid.heading(0).invalid(predicate));
        }
        let is_ticked = |text: &str| {
            mark(text) == Some(!has_only_crosses)
                && !(has_crosses && text.eq_ignore_ascii_case("x"))
        };
        if let Some(row) = (0..grid.height()).find(|&row| {
            has_crosses
                && columns.iter().any(|&at| grid.spot(row, at).text.eq_ignore_ascii_case("x"))
        }) {
            self.warnings.push(grid.spot(row, 0).invalid("starts a row in which `x` is read as no, since the matrix has another mark for yes"));
        }
        for (row, &at) in (0..grid.height()).flat_map(|row| columns.iter().map(move |at| (row, at)))
        {
            let cell = grid.row(row)[at];
            if if price.is_some() { cell != BLANK } else { is_ticked(grid.texts.get(cell)) } {
                let cells =
                    grid.row(row)[..keys.len()].iter().copied().chain([grid.names[at].text]);
                pairs.push(
                    (grid.rows[row].0, grid.names[at].column),
                    cells.chain(price.map(|_| cell)),
                );
            }
        }
        let margins = grid
            .names
            .iter()
            .map(|it| it.text)
            .chain((0..keys.len()).flat_map(|at| grid.column(at)))
            .collect();
        let role = if has_only_crosses { Role::Forbidden } else { table.role };
        Ok(Table { notes: table.notes.clone(), margins, ..Table::new(pairs, role) })
    }
}
