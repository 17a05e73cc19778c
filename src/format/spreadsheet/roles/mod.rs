//! What each table of a catalog is for, and which of its columns are options.

mod amounts;
mod lists;
mod matrix;
mod polarity;
mod priced;

use rustc_hash::{FxHashMap, FxHashSet};

use super::grid::Grid;
use super::rules::Rules;
use super::sheet::{BLANK, Sheet, Text};
use super::words::{self, LABELS};
use crate::error::{Error, Result};
use crate::model::{Model, Money, Price};
pub(super) use amounts::Currency;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Allowed,
    Forbidden,
    /// It allows everything.
    Prices,
}

#[derive(Clone)]
pub(super) struct Table<'a> {
    /// Each column is an option. Only in a table of prices can a cell be blank.
    pub grid: Grid<'a>,
    pub role: Role,
    /// Whether it is known to be there to list an option's values.
    pub is_list: bool,
    /// With their lines.
    pub notes: Vec<(u32, String)>,
    /// One for each row, or none.
    pub amounts: Vec<Price>,
    /// The column of the amounts, where that is an option too.
    pub price_option: Option<usize>,
    /// The texts along the sides of a matrix, ticked or not.
    pub margins: Vec<Text>,
}

impl<'a> Table<'a> {
    fn new(grid: Grid<'a>, role: Role) -> Self {
        Table {
            grid,
            role,
            is_list: false,
            notes: Vec::new(),
            amounts: Vec::new(),
            price_option: None,
            margins: Vec::new(),
        }
    }

    fn part(&self, rows: &[usize], columns: &[usize]) -> Self {
        let amounts = rows.iter().filter_map(|&row| self.amounts.get(row).copied()).collect();
        let lines: FxHashSet<u32> = rows.iter().map(|&row| self.grid.rows[row].0).collect();
        let notes = self.notes.iter().filter(|it| lines.contains(&it.0)).cloned().collect();
        let price_option = columns.iter().position(|&it| Some(it) == self.price_option);
        Table {
            grid: self.grid.part(rows.iter().copied(), columns),
            notes,
            amounts,
            price_option,
            margins: self.margins.clone(),
            ..*self
        }
    }
}

/// The content of a catalog's sheets.
#[derive(Default)]
pub(super) struct Parts<'a> {
    pub tables: Vec<Table<'a>>,
    pub rules: Vec<Rules<'a>>,
    /// Prices whose one column holds conditions.
    pub offers: Vec<Table<'a>>,
    pub currency: Currency,
}

pub(super) struct Sorter<'a, 'b> {
    /// The model that the sheets add to.
    base: &'b Model,
    /// Whether they are to add nothing but prices.
    is_for_prices: bool,
    warnings: &'b mut Vec<Error>,
    /// For each name, the tables that have it, and the values of any that has no other.
    uses: FxHashMap<Text, usize>,
    lists: FxHashMap<Text, FxHashSet<Text>>,
    /// The names in tables that plainly allow rows, and in those that forbid them.
    allowed_names: FxHashSet<Text>,
    forbidden_names: FxHashSet<Text>,
    price_columns: usize,
    /// The sheet of the last table, and the role that its captions gave it.
    titled: Option<(&'a Sheet, Role)>,
    parts: Parts<'a>,
}

impl<'a, 'b> Sorter<'a, 'b> {
    pub fn sort(
        grids: Vec<Grid<'a>>,
        base: &'b Model,
        is_for_prices: bool,
        warnings: &'b mut Vec<Error>,
    ) -> Result<Parts<'a>> {
        let (uses, lists, allowed_names, forbidden_names, mut parts): (_, _, _, _, Parts) =
            Default::default();
        parts.currency = Currency::of(base);
        let mut sorter = Sorter {
            base,
            is_for_prices,
            warnings,
            uses,
            lists,
            allowed_names,
            forbidden_names,
            price_columns: 0,
            titled: None,
            parts,
        };
        let (mut tables, is_alone) = (Vec::new(), grids.len() == 1);
        for grid in grids {
            match if is_for_prices { Err(grid) } else { Rules::of(grid) } {
                Ok(rules) => sorter.parts.rules.push(rules),
                Err(grid) => tables.push(sorter.survey(grid)),
            }
        }
        let is_remark =
            |it: &Table| it.grid.width() == 1 && words::names_notes(it.grid.name(0)) && !is_alone;
        let listed: FxHashSet<Text> = (tables.iter().filter(|it| it.grid.width() > 1))
            .flat_map(|it| {
                (0..it.grid.width())
                    .filter(|&at| sorter.is_listed(&it.grid, at))
                    .map(|at| it.grid.names[at].text)
            })
            .collect();
        tables.retain(|it| !is_remark(it) || listed.contains(&it.grid.names[0].text));
        tables.iter_mut().for_each(|table| sorter.take_notes(table));
        tables.retain(|it| it.grid.width() > 0);
        for table in sorter.unfold_matrices(tables)? {
            sorter.add(table)?;
        }
        sorter.settle_prices();
        Ok(sorter.parts)
    }

    fn survey(&mut self, grid: Grid<'a>) -> Table<'a> {
        let role = self.role_of(&grid);
        let names = FxHashSet::from_iter(grid.names.iter().map(|it| it.text));
        names.iter().for_each(|&name| *self.uses.entry(name).or_default() += 1);
        self.price_columns +=
            (0..grid.width()).filter(|&at| words::names_prices(grid.name(at))).count();
        match role {
            Role::Allowed => self.allowed_names.extend(names),
            Role::Forbidden => self.forbidden_names.extend(names),
            Role::Prices => {}
        }
        if grid.width() == 1 && role == Role::Allowed {
            self.lists.entry(grid.names[0].text).or_default().extend(grid.column(0));
        }
        Table::new(grid, role)
    }

    /// Whether a column is an option whatever its name, since its values are listed.
    fn is_listed(&self, grid: &Grid, column: usize) -> bool {
        let holds_all = |list: &FxHashSet<Text>| {
            grid.column(column).all(|it| list.contains(&it) || grid.texts.get(it) == "*")
        };
        self.base.find(grid.name(column)).is_some()
            || self.lists.get(&grid.names[column].text).is_some_and(holds_all)
    }

    /// Whether another table, or the model, has an option of a column's name.
    fn is_known(&self, table: &Table, column: usize) -> bool {
        let name = table.grid.names[column].text;
        self.base.find(table.grid.name(column)).is_some()
            || self.allowed_names.contains(&name)
                && (table.role != Role::Allowed || self.uses[&name] > 1)
    }

    fn take_notes(&mut self, table: &mut Table<'a>) {
        let pairs = self.long_pairs(table);
        let mut columns = Vec::new();
        for at in
            Vec::from_iter((0..table.grid.width()).filter(|&at| !self.is_listed(&table.grid, at)))
        {
            let (grid, name) = (&table.grid, table.grid.name(at));
            if (table.role != Role::Allowed || !pairs.is_empty())
                && LABELS.is(name)
                && !self.is_known(table, at)
                && grid.width() > 2
            {
                columns.push(at);
            } else if words::names_notes(name) {
                let counts = name.starts_with("# ")
                    && grid.height() > 0
                    && grid.column(at).all(|it| Money::of(grid.texts.get(it)).is_some());
                match counts {
                    true => self.warnings.push(grid.heading(at).about("is read as an option, as its cells are numbers; drop the `#` if it is one, or call it `Notes`")),
                    false => columns.push(at),
                }
            }
        }
        if columns.is_empty() {
            return;
        }
        let rest = table.grid.without(&columns);
        let kept: Vec<usize> = (0..rest.height())
            .filter(|&row| {
                rest.row(row).iter().any(|&it| it != BLANK) || table.role == Role::Prices
            })
            .collect();
        let mut seen = FxHashMap::default();
        for &row in &kept {
            let grid = &table.grid;
            let notes = Vec::from_iter(
                columns.iter().map(|&at| grid.spot(row, at).text).filter(|it| !it.is_empty()),
            )
            .join("; ");
            let twin = seen.insert(rest.row(row), notes.clone());
            if twin.is_some_and(|it| it != notes && !it.is_empty() && !notes.is_empty())
                && table.role == Role::Allowed
                && rest.width() > 0
            {
                self.warnings.push(grid.spot(row, columns[0]).about("is read as a note, though nothing else tells its row from an earlier one; if it is an option, list its values in a table of one column"));
            }
            table.notes.extend((!notes.is_empty()).then(|| (grid.rows[row].0, notes)));
        }
        table.grid = rest.part(kept, &Vec::from_iter(0..rest.width()));
    }

    fn add(&mut self, mut table: Table<'a>) -> Result<()> {
        table.grid.expect_named()?;
        self.take_amounts(&mut table)?;
        for table in self.unpivot(table)? {
            if table.role == Role::Prices {
                self.add_prices(table);
                continue;
            }
            for table in self.split_by_verdict(table)? {
                self.add_lists_or_table(table)?;
            }
        }
        Ok(())
    }

    fn add_table(&mut self, table: Table<'a>) -> Result<()> {
        let grid = &table.grid;
        grid.expect_full()?;
        let about_header = |predicate: &str| grid.heading(0).invalid(predicate);
        if grid.height() == 0 && table.role == Role::Allowed {
            if !grid.titles.is_empty() {
                return Err(about_header(
                    "starts the only full row, expected a header and rows below it",
                ));
            }
            self.warnings.push(about_header("starts a table with no row, which allows nothing"));
        }
        if (0..grid.width()).all(|at| grid.column(at).any(|it| it == grid.names[at].text)) {
            self.warnings.push(about_header(
                "starts a header whose names are also values; is the header missing?",
            ));
        }
        let counts_rows = |&at: &usize| {
            let is_serial =
                grid.filled(at).zip(1..).all(|(text, rank): (_, u32)| text.parse() == Ok(rank));
            LABELS.is(grid.name(at)) && grid.width() > 1 && is_serial && self.is_known(&table, at)
        };
        if let Some(at) = (0..grid.width()).find(counts_rows) {
            let predicate = "numbers the rows, and ties them to those of another table; if it should not, start its name with `#`";
            self.warnings.push(grid.heading(at).about(predicate));
        }
        self.parts.tables.push(table);
        Ok(())
    }
}
