//! Sheets that list the values of options: a column for each, or a row for each value.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Role, Sorter, Table};
use crate::error::Result;
use crate::format::spreadsheet::sheet::{BLANK, FilledCell, STAR, Text};
use crate::format::spreadsheet::words::{
    BASE, LABELS, LISTS, LONG_FORM, OPTION, VALUE, names_notes, names_prices,
};

impl<'a> Sorter<'a, '_> {
    pub(super) fn add_lists_or_table(&mut self, table: Table<'a>) -> Result<()> {
        let grid = &table.grid;
        let length = |at: usize| {
            let length = grid.column(at).take_while(|&it| it != BLANK).count();
            let mut seen = FxHashSet::from_iter([STAR]);
            let is_list = length > 0 && grid.column(at).take(length).all(|it| seen.insert(it));
            (is_list && grid.column(at).skip(length).all(|it| it == BLANK)).then_some(length)
        };
        let could_list =
            table.role == Role::Allowed && table.amounts.is_empty() && grid.width() > 1;
        let lengths =
            (0..grid.width()).map(|at| could_list.then(|| length(at))?).collect::<Option<Vec<_>>>();
        let is_named = grid.captions().any(|it| LISTS.starts(it) || LISTS.ends(it));
        match lengths {
            Some(lengths) if lengths.iter().any(|&it| it < grid.height()) => {
                if let Some(at) =
                    lengths.iter().position(|&it| it < grid.height()).filter(|_| !is_named)
                {
                    self.warnings.push(grid.spot(lengths[at], at).invalid(
                        "is empty, so each column is read as a list of values; fill it if the rows are \
                         combinations, or else call the sheet `Options`",
                    ));
                }
                let list = |(at, length)| Table {
                    is_list: true,
                    ..table.part(&Vec::from_iter(0..length), &[at])
                };
                lengths.into_iter().enumerate().map(list).try_for_each(|list| self.add_table(list))
            }
            lengths => {
                if lengths.is_some() && is_named && grid.height() > 1 {
                    self.warnings.push(grid.heading(0).invalid(
                        "starts a table whose rows are read as the allowed combinations; if each column \
                         is a list of values, put one on a sheet of its own, or else rename the sheet",
                    ));
                }
                self.add_table(table)
            }
        }
    }

    /// The first of each two columns that are such as `Option` and `Value`.
    pub(super) fn long_pairs(&self, table: &Table) -> Vec<usize> {
        let (grid, mut pairs) = (&table.grid, Vec::<usize>::new());
        let names_option = |name: &str| {
            self.base.find(name).is_some()
                || grid.texts.find(name).is_some_and(|it| self.uses.contains_key(&it))
        };
        for at in 1..grid.width() {
            let (option, value) = (grid.name(at - 1), grid.name(at));
            // Beside another option, they are options themselves.
            let is_aside = |other: usize| {
                let name = grid.name(other);
                let is_label = LABELS.is(name) && !self.is_known(table, other);
                (at - 1..=at).contains(&other)
                    || is_label
                    || names_notes(name)
                    || names_prices(name)
            };
            let is_usual = LONG_FORM.is(&format!("{option} {value}"))
                && !self.is_known(table, at - 1)
                && (table.role == Role::Prices
                    || table.role == Role::Allowed && (0..grid.width()).all(is_aside));
            if pairs.last() != Some(&at.wrapping_sub(2))
                && OPTION.is(option)
                && VALUE.is(value)
                && self.base.find(value).is_none()
                && (is_usual && !self.is_known(table, at) || grid.filled(at - 1).any(names_option))
            {
                pairs.push(at - 1);
            }
        }
        pairs
    }

    /// Turns those columns into a table for each option, or for each set of them if there are
    /// several such pairs.
    pub(super) fn unpivot(&mut self, table: Table<'a>) -> Result<Vec<Table<'a>>> {
        let (grid, pairs) = (&table.grid, self.long_pairs(&table));
        if pairs.is_empty() {
            return Ok(vec![table]);
        }
        let (mut groups, mut places) =
            (Vec::<(Vec<Text>, Vec<usize>)>::new(), FxHashMap::default());
        let mut above = vec![BLANK; pairs.len()];
        for row in 0..grid.height() {
            let mut names = Vec::new();
            for (&at, above) in pairs.iter().zip(&mut above) {
                let (option, value) = (grid.spot(row, at), grid.spot(row, at + 1));
                // An option is often named only beside its first value.
                *above = Some(grid.row(row)[at]).filter(|&it| it != BLANK).unwrap_or(*above);
                names.push(match value.text {
                    "" if option.text.is_empty() || BASE.is(option.text) => BLANK,
                    "" => return Err(value.invalid("is empty, expected a value")),
                    _ if *above == BLANK => {
                        return Err(option.invalid("is empty, expected an option"));
                    }
                    _ => *above,
                });
            }
            let place = *places.entry(names.clone()).or_insert(groups.len());
            groups.extend((place == groups.len()).then(|| (names, Vec::new())));
            groups[place].1.push(row);
        }
        let tables = groups.into_iter().map(|(names, rows)| {
            let name_of =
                |at: usize| pairs.iter().position(|&it| it + 1 == at).map(|pair| names[pair]);
            let columns = Vec::from_iter(
                (0..grid.width()).filter(|&at| !pairs.contains(&at) && name_of(at) != Some(BLANK)),
            );
            let mut part = table.part(&rows, &columns);
            for (name, &at) in part.grid.names.iter_mut().zip(&columns) {
                *name = name_of(at).map_or(*name, |text| FilledCell { text, ..*name });
            }
            // Messages about the option then point at its first row.
            part.grid.line = grid.rows[rows[0]].0.into();
            Table { is_list: columns.len() == 1, ..part }
        });
        Ok(tables.collect())
    }
}
