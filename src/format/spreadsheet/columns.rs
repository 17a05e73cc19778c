//! The options that the tables name, and which texts under them are values.

use rustc_hash::FxHashMap;

use super::grid::Spot;
use super::pattern::{Lexicon, Likelihood, Pattern, STAGES, is_shaped, stage_of};
use super::roles::{Role, Table};
use super::sheet::{BLANK, STAR, Text};
use super::words::is_any;
use crate::error::{Error, Result};
use crate::model::{Model, other_time};

/// A text, where it first stands, and the tables that have it.
pub(super) struct Sighting<'a> {
    pub text: Text,
    pub spot: Spot<'a>,
    pub tables: Vec<usize>,
}

impl Sighting<'_> {
    pub fn is_in(&self, table: usize) -> bool {
        self.tables.binary_search(&table).is_ok()
    }

    /// Whether some table has both.
    pub fn is_beside(&self, other: &Sighting) -> bool {
        self.tables.iter().any(|&it| other.is_in(it))
    }
}

/// Distinct texts, in the order in which they appear.
#[derive(Default)]
pub(super) struct Sightings<'a> {
    pub all: Vec<Sighting<'a>>,
    positions: FxHashMap<Text, usize>,
}

impl<'a> Sightings<'a> {
    fn add(&mut self, text: Text, table: usize, spot: impl FnOnce() -> Spot<'a>) -> usize {
        let position = *self.positions.entry(text).or_insert(self.all.len());
        match self.all.get_mut(position) {
            None => self.all.push(Sighting { text, spot: spot(), tables: vec![table] }),
            Some(known) if known.tables.last() != Some(&table) => known.tables.push(table),
            Some(_) => {}
        }
        position
    }

    pub fn get(&self, text: Text) -> Option<&Sighting<'a>> {
        self.positions.get(&text).map(|&at| &self.all[at])
    }
}

pub(super) struct Columns<'a> {
    pub tables: &'a [Table<'a>],
    pub names: Sightings<'a>,
    /// For each name, every text under it but blanks.
    pub cells: Vec<Sightings<'a>>,
    /// For each table, the position of each of its names.
    pub scopes: Vec<Vec<usize>>,
}

/// The allowed tables that have an option, and name a value of it in every row.
struct Closed {
    without_stars: Vec<usize>,
    without_any: Vec<usize>,
}

impl<'a> Columns<'a> {
    pub fn of(tables: &'a [Table<'a>]) -> Self {
        let (mut names, mut cells, mut scopes) = (Sightings::default(), Vec::new(), Vec::new());
        for (table, Table { grid, .. }) in tables.iter().enumerate() {
            let scope: Vec<usize> = (0..grid.width())
                .map(|at| names.add(grid.names[at].text, table, || grid.heading(at)))
                .collect();
            cells.resize_with(names.all.len(), Sightings::default);
            for row in 0..grid.height() {
                for (at, &text) in grid.row(row).iter().enumerate().filter(|it| *it.1 != BLANK) {
                    cells[scope[at]].add(text, table, || grid.spot(row, at));
                }
            }
            scopes.push(scope);
        }
        Columns { tables, names, cells, scopes }
    }

    pub fn with_role(&self, sighting: &Sighting, role: Role) -> impl Iterator<Item = usize> {
        sighting.tables.iter().copied().filter(move |&it| self.tables[it].role == role)
    }

    /// The values of a new option, in order. Other texts under it are patterns.
    pub fn values(&self, option: usize, warnings: &mut Vec<Error>) -> Result<Vec<&Sighting<'a>>> {
        let cells = &self.cells[option];
        let is_named = |it: &&Sighting| {
            it.text != STAR && self.with_role(it, Role::Prices).count() < it.tables.len()
        };
        let is_repeat = |it: &Sighting| {
            let texts = self.tables[it.tables[0]].grid.texts;
            let twin =
                other_time(it.spot.text).and_then(|twin| cells.positions.get(&texts.find(&twin)?));
            twin.is_some_and(|&twin| {
                twin < cells.positions[&it.text] && is_named(&&cells.all[twin])
            })
        };
        let mut values: Vec<&Sighting> =
            cells.all.iter().filter(is_named).filter(|it| !is_repeat(it)).collect();
        let mut is_value: Vec<bool> = values.iter().map(|it| !is_shaped(it.spot.text)).collect();
        let closed = self.closed(option);
        for stage in STAGES {
            let open = Vec::from_iter(
                (0..values.len())
                    .filter(|&at| !is_value[at] && stage_of(values[at].spot.text) == stage),
            );
            if open.is_empty() {
                continue;
            }
            let known =
                Vec::from_iter((0..values.len()).filter(|&at| is_value[at]).map(|at| values[at]));
            let mut draft = Model::new();
            let var = draft.symbolic_variable(
                self.names.all[option].spot.text,
                known.iter().map(|it| it.spot.text),
            )?;
            let (lexicon, mut has_warned) = (Lexicon::new(&draft, var), false);
            for at in open {
                let (verdict, doubt) = self.judge(
                    values[at],
                    lexicon.try_to_read(values[at].spot.text),
                    &known,
                    &closed,
                );
                is_value[at] = verdict;
                // One of each option is enough, where they are all values.
                warnings.extend(
                    doubt
                        .filter(|_| !verdict || !std::mem::replace(&mut has_warned, true))
                        .map(|it| values[at].spot.about(&it)),
                );
            }
        }
        let mut verdicts = is_value.into_iter();
        values.retain(|_| verdicts.next() == Some(true));
        Ok(values)
    }

    fn closed(&self, option: usize) -> Closed {
        let (cells, mut tables) = (
            &self.cells[option],
            Vec::from_iter(self.with_role(&self.names.all[option], Role::Allowed)),
        );
        tables.retain(|&table| cells.get(STAR).is_none_or(|it| !it.is_in(table)));
        let wildcards: Vec<&Sighting> =
            cells.all.iter().filter(|it| is_any(it.spot.text)).collect();
        let without_any = tables
            .iter()
            .copied()
            .filter(|&table| wildcards.iter().all(|it| !it.is_in(table)))
            .collect();
        Closed { without_stars: tables, without_any }
    }

    /// Whether a text that looks like a pattern is a value, and any doubt, to follow "which".
    ///
    /// It is one if it is listed as one or if, read as one, it ties its tables together. It is none
    /// if it could be in no product.
    fn judge(
        &self,
        cell: &Sighting,
        reading: Result<Pattern, Option<String>>,
        known: &[&Sighting],
        closed: &Closed,
    ) -> (bool, Option<String>) {
        const LIST_IT: &str = "list the option's values in a table of one column";
        let as_one = || {
            (cell.spot.text.contains(", ") && cell.tables.len() == 1)
                .then(|| format!("is read as one value; for several, or to confirm it, {LIST_IT}"))
        };
        let (text, allowed) = (cell.spot.text, Vec::from_iter(self.with_role(cell, Role::Allowed)));
        let closed = if is_any(text) { &closed.without_stars } else { &closed.without_any };
        let is_dead = allowed.is_empty() || closed.iter().any(|&table| !cell.is_in(table));
        let is_shared = cell.tables.len() > 1;
        let is_alone_in =
            |table: usize| known.iter().all(|it| !it.is_in(table)) && !known.is_empty();
        let lists = |&table: &usize| {
            self.tables[table].is_list
                || self.tables[table].grid.width() == 1
                    && (is_shared || !is_dead)
                    && (allowed.len() > 1 || !is_alone_in(table))
        };
        let Pattern { set, likelihood, doubt } = match reading {
            _ if allowed.iter().any(lists) => return (true, None),
            Ok(pattern) if !pattern.set.is_empty() || is_dead && !is_shared => pattern,
            Err(Some(cause)) if is_dead && !is_shared => return (true, Some(cause)),
            _ => return (true, as_one()),
        };
        let has_parts = |&table: &usize| set.values().all(|it| known[it as usize].is_in(table));
        let as_value = Some(format!(
            "is read as a value, since several tables have it; for any value write `*`, and to confirm it {LIST_IT}"
        ));
        match (is_dead, likelihood) {
            (true, _)
                if allowed.len() > 1
                    && likelihood < Likelihood::Strong
                    && allowed.iter().all(has_parts) =>
            {
                (true, as_value)
            }
            (true, _) => (false, doubt),
            (false, Likelihood::Faint) => (true, as_one()),
            (false, _) if allowed.len() > 1 => (true, as_value),
            (false, Likelihood::Fair) => (
                false,
                Some(format!(
                    "is read as {} other values; to make it a value, {LIST_IT}",
                    set.size()
                )),
            ),
            (false, Likelihood::Strong) => (false, doubt),
        }
    }
}
