//! Tables with a column of prices.

use rustc_hash::FxHashSet;

use super::amounts::{self, has_amounts};
use super::{Role, Sorter, Table};
use crate::error::Result;
use crate::format::quote;
use crate::format::spreadsheet::sheet::{BLANK, STAR};
use crate::format::spreadsheet::words::{self, AMOUNT, COSTS, CURRENCY, IF, OPTION, VALUE};
use crate::model::{Price, currency_named};

impl<'a> Sorter<'a, '_> {
    fn price_column(&self, table: &Table) -> Result<Option<usize>> {
        let grid = &table.grid;
        let is_option = |at: usize| {
            grid.width() > 1 && self.is_listed(grid, at) && !self.is_for_prices
                || self.forbidden_names.contains(&grid.names[at].text)
        };
        let columns = |is_named: &dyn Fn(usize) -> bool| {
            Vec::from_iter(
                (0..grid.width())
                    .filter(|&at| is_named(at) && !is_option(at) && has_amounts(grid, at)),
            )
        };
        let mut found = columns(&|at| {
            words::names_prices(grid.name(at)) && (grid.width() > 1 || table.role == Role::Prices)
        });
        if found.is_empty() && table.role == Role::Prices {
            found = columns(&|at| COSTS.occurs_in(grid.name(at)));
        }
        if found.is_empty() && self.is_for_prices {
            found = columns(&|at| {
                !self.is_known(table, at)
                    && (AMOUNT.occurs_in(grid.name(at)) || currency_named(grid.name(at)).is_some())
            });
        }
        match found[..] {
            [] if self.is_for_prices => {
                Err(grid.heading(0).invalid("starts a table with no column `Price`"))
            }
            [one, other, ..] => {
                let predicate = format!(
                    "is a second column of prices, after {}; start the name of one with `#`",
                    quote(grid.name(one))
                );
                Err(grid.heading(other).about(&predicate))
            }
            _ => Ok(found.pop()),
        }
    }

    pub(super) fn take_amounts(&mut self, table: &mut Table<'a>) -> Result<()> {
        let is_plain = table.role == Role::Allowed && self.base.variables().len() == 0;
        let found = match self.price_column(table) {
            Err(doubt) if is_plain => {
                self.warnings.push(doubt);
                None
            }
            found => found?,
        };
        let Some(at) = found else {
            if table.role == Role::Prices {
                let at = table.grid.find(words::names_prices).unwrap_or(table.grid.width() - 1);
                let predicate = "has no amounts such as 1299.00 below it, so the table is read as one of allowed rows";
                self.warnings.push(table.grid.heading(at).about(predicate));
                table.role = Role::Allowed;
            }
            let is_shared = |at: &usize| {
                (words::names_prices(table.grid.name(*at)) || COSTS.is(table.grid.name(*at)))
                    && self.is_known(table, *at)
                    && !self.is_listed(&table.grid, *at)
            };
            if let Some(at) =
                (0..table.grid.width()).find(is_shared).filter(|_| table.role == Role::Allowed)
            {
                let predicate = "is read as an option and not as prices, so it is equal in all the tables that have it";
                self.warnings.push(table.grid.heading(at).about(predicate));
            }
            return Ok(());
        };
        let (grid, mut currency, mut warnings) =
            (&table.grid, self.parts.currency.clone(), Vec::new());
        let named = grid
            .find(|name| CURRENCY.is(name))
            .filter(|&at| !self.is_known(table, at) || table.role == Role::Prices);
        let read = named
            .iter()
            .flat_map(|&at| (0..grid.height()).map(move |row| grid.spot(row, at)))
            .filter(|it| !it.text.is_empty());
        let read = read.clone().try_for_each(|cell| {
            currency.note(&currency_named(cell.text).unwrap_or(cell.text.into()), cell)
        });
        let read = read.and_then(|()| amounts::read(grid, at, &mut currency, &mut warnings));
        // The only column of prices ties no tables together, so it stays an option as well.
        let is_option = is_plain
            && self.price_columns == 1
            && self.long_pairs(table).is_empty()
            && grid.column(at).all(|it| it != BLANK);
        match read {
            Err(doubt) if is_option => self.warnings.push(doubt),
            amounts => {
                table.amounts = amounts?;
                self.parts.currency = currency;
                self.warnings.append(&mut warnings);
                if COSTS.occurs_in(grid.name(at))
                    && words::wording(grid.name(at)).contains("discount")
                {
                    self.warnings.push(grid.heading(at).about("is added to the price as it stands; call it `Price`, with a minus before each discount"));
                }
                match is_option {
                    true => table.price_option = Some(at),
                    false => {
                        table.grid = grid.without(&Vec::from_iter([at].into_iter().chain(named)))
                    }
                }
            }
        }
        self.doubt_bare_amounts(table)
    }

    /// An amount with nothing beside it is part of every price, unless it is a total.
    fn doubt_bare_amounts(&mut self, Table { grid, amounts, .. }: &Table) -> Result<()> {
        let is_bare =
            |&row: &usize| grid.width() > 0 && grid.row(row).iter().all(|&it| it == BLANK);
        for row in
            (0..amounts.len()).filter(|&row| amounts[row] != Price::default()).filter(is_bare)
        {
            if row > 1 && Price::is_sum_of(amounts[row], &amounts[..row]) {
                return Err(grid.spot(row, 0).invalid("starts a row that is a total; delete it"));
            }
            let predicate = "starts a row whose amount is added to every price; if that is meant, write `*` in it";
            self.warnings.push(grid.spot(row, 0).invalid(predicate));
        }
        Ok(())
    }

    pub(super) fn add_prices(&mut self, table: Table<'a>) {
        let grid = &table.grid;
        let has_options = self.base.variables().len() > 0 || !self.allowed_names.is_empty();
        if grid.width() == 1
            && has_options
            && !self.is_known(&table, 0)
            && [IF, OPTION, VALUE].iter().any(|it| it.is(grid.name(0)))
        {
            return self.parts.offers.push(table);
        }
        let is_ditto = |row: &usize| {
            let (own, above) = (grid.row(*row), grid.row(row - 1));
            own.first() == Some(&BLANK)
                && own[1..].iter().all(|&it| it != BLANK)
                && !above.contains(&BLANK)
                && own.len() > 1
        };
        if let Some(row) = (1..grid.height()).find(is_ditto) {
            let predicate = "is empty, and is read as any value; write `*` for that, or else repeat the value above";
            self.warnings.push(grid.spot(row, 0).invalid(predicate));
        }
        self.parts.tables.push(table);
    }

    /// A table of prices that names an option which no other does is the rule on it too.
    pub(super) fn settle_prices(&mut self) {
        let tables = &mut self.parts.tables;
        if tables.iter().all(|it| it.role != Role::Prices) {
            return;
        }
        let allowed = tables.iter().filter(|it| it.role == Role::Allowed);
        let mut named: FxHashSet<_> =
            allowed.flat_map(|it| &it.grid.names).map(|it| it.text).collect();
        let columns =
            tables.iter().filter(|it| it.role == Role::Allowed).flat_map(|it| &it.grid.cells);
        let values: FxHashSet<_> = columns.copied().collect();
        let has_options = !named.is_empty() || self.base.variables().len() > 0;
        let mut prices: Vec<_> =
            tables.iter_mut().filter(|it| it.role == Role::Prices && !self.is_for_prices).collect();
        prices.sort_by_key(|it| it.grid.width());
        for table in prices {
            let grid = &mut table.grid;
            let is_new = |at: &usize| {
                self.base.find(grid.name(*at)).is_none() && named.insert(grid.names[*at].text)
            };
            let Some(&new) = Vec::from_iter((0..grid.width()).filter(is_new)).first() else {
                continue;
            };
            // A list of a new option's values is plain enough.
            if has_options
                && (grid.width() > 1
                    || grid.height() == 1
                    || grid.column(0).all(|it| values.contains(&it)))
            {
                let predicate = "no other table names, so it is a new option and only these rows are allowed; if it is a label, start its name with `#`";
                self.warnings.push(grid.heading(new).about(predicate));
            }
            grid.cells.iter_mut().filter(|it| **it == BLANK).for_each(|it| *it = STAR);
            (table.role, table.is_list) = (Role::Allowed, grid.width() == 1);
        }
    }
}
