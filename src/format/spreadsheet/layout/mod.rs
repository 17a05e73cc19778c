//! Finding the tables in a sheet: side by side or stacked, each with titles, a header and rows.

mod header;
mod neighbours;
mod stacking;

use std::collections::BTreeSet;

use super::grid::{Grid, Spot, unnamed};
use super::sheet::{BLANK, FilledCell, STAR, Sheet, Text, Texts, expect_room_for};
use super::words::{self, NOTES, PRICES};
use crate::error::{Error, Result};
use crate::model::Money;

/// The filled cells of a row, within some columns. There is at least one.
#[derive(Clone, Copy)]
struct Line<'a> {
    number: u64,
    last_number: u64,
    /// Whether an empty row comes just before it.
    follows_gap: bool,
    cells: &'a [FilledCell],
}

impl Line<'_> {
    fn width(&self) -> usize {
        self.cells.len()
    }

    fn has_columns_of(&self, other: &Line) -> bool {
        self.cells.iter().map(|it| it.column).eq(other.cells.iter().map(|it| it.column))
    }
}

/// Marks the gaps between lines.
fn spaced<'a>(lines: impl Iterator<Item = (u64, u64, &'a [FilledCell])>) -> Vec<Line<'a>> {
    let mut next = 1;
    let line = |(number, last_number, cells)| {
        let follows_gap = number > std::mem::replace(&mut next, last_number + 1);
        Line { number, last_number, follows_gap, cells }
    };
    lines.map(line).collect()
}

pub(super) struct Layout<'a, 'b> {
    pub sheet: &'a Sheet,
    pub texts: &'a Texts,
    /// Whether a text is the name of a column in another sheet.
    pub is_known: &'b dyn Fn(Text) -> bool,
    pub warnings: &'b mut Vec<Error>,
}

impl<'a> Layout<'a, '_> {
    fn lines(&self, most: usize) -> Vec<Line<'a>> {
        spaced(
            self.sheet
                .rows
                .iter()
                .take(most)
                .map(|row| (row.line, row.last_line, self.sheet.cells(row))),
        )
    }

    /// The distinct names in what looks like the first header of several columns, in order.
    pub fn likely_names(&self) -> Vec<Text> {
        let lines = self.lines(2 * header::MAX_TITLES);
        let Some((at, _)) = self.wide_header(&lines) else { return Vec::new() };
        // Above ticks or prices there may be the values across a matrix.
        let is_priced = PRICES.occurs_in(&self.sheet.name);
        let is_entry =
            |text: &str| words::mark(text).is_some() || is_priced && Money::of(text).is_some();
        let below = lines[at + 1..].iter().flat_map(|line| line.cells);
        let first = below.clone().map(|it| it.column).min();
        let plain = below.filter(|it| !is_entry(self.text(it))).map(|it| it.column);
        let plain = BTreeSet::from_iter(plain.chain(first));
        let names =
            lines[at].cells.iter().filter(|it| plain.contains(&it.column) || first.is_none());
        Vec::from_iter(BTreeSet::from_iter(names.map(|it| it.text)))
    }

    /// The sheet is not empty.
    pub fn grids(&mut self) -> Result<Vec<Grid<'a>>> {
        let mut grids = Vec::new();
        for strip in self.side_by_side(self.lines(usize::MAX)) {
            for band in self.stacked(&strip) {
                for table in self.side_by_side(band) {
                    grids.push(self.grid(&table)?);
                }
            }
        }
        Ok(grids)
    }

    fn text(&self, cell: &FilledCell) -> &'a str {
        self.texts.get(cell.text)
    }

    fn spot(&self, line: &Line, at: usize) -> Spot<'a> {
        let cell = &line.cells[at];
        Spot { sheet: self.sheet, line: line.number, column: cell.column, text: self.text(cell) }
    }

    fn warn(&mut self, line: &Line, predicate: &str) {
        self.warnings.push(self.spot(line, 0).invalid(predicate));
    }

    /// Whether a lone cell among rows of several is a remark on them.
    fn is_remark(&self, line: &Line) -> bool {
        let text = self.text(&line.cells[0]);
        line.width() == 1
            && (text.starts_with("# ") || text.split_once(':').is_some_and(|it| NOTES.is(it.0)))
    }

    fn grid(&mut self, lines: &[Line<'a>]) -> Result<Grid<'a>> {
        let (at, doubt) = self.header(lines);
        self.warnings.extend(doubt);
        let (header, rows) = (&lines[at], &lines[at + 1..]);
        let titles =
            lines[..at].iter().flat_map(|line| line.cells).map(|cell| self.text(cell)).collect();
        if let Some(star) = header.cells.iter().position(|name| name.text == STAR) {
            return Err(self.spot(header, star).invalid("is `*`, expected a header of names"));
        }
        let rows: Vec<&Line> =
            rows.iter().filter(|it| header.width() == 1 || !self.is_remark(it)).collect();
        let corner = rows
            .iter()
            .map(|row| row.cells[0].column)
            .min()
            .filter(|&it| it < header.cells[0].column);
        let corner = corner.map(|column| FilledCell { column, text: BLANK });
        let names: Vec<FilledCell> =
            corner.into_iter().chain(header.cells.iter().copied()).collect();
        expect_room_for(names.len().saturating_mul(rows.len()))
            .map_err(|it| self.sheet.locate(it))?;
        let (sheet, texts, line) = (self.sheet, self.texts, header.number);
        let mut grid =
            Grid { sheet, texts, titles, line, names, rows: Vec::new(), cells: Vec::new() };
        for row in rows {
            self.add_row(&mut grid, row)?;
        }
        self.doubt_empty_columns(&grid);
        Ok(grid)
    }

    fn add_row(&self, grid: &mut Grid, row: &Line) -> Result<()> {
        let (start, mut place) = (grid.cells.len(), 0);
        grid.cells.resize(start + grid.width(), BLANK);
        grid.rows.push((row.number as u32, 0));
        for (at, cell) in row.cells.iter().enumerate() {
            while grid.names.get(place).is_some_and(|name| name.column < cell.column) {
                place += 1;
            }
            if grid.names.get(place).is_none_or(|name| name.column != cell.column) {
                if words::names_notes(self.text(cell)) && self.text(cell).starts_with("# ") {
                    continue;
                }
                return Err(unnamed(self.spot(row, at)));
            }
            let last =
                self.sheet.wide.get(&(row.number, cell.column)).copied().unwrap_or(cell.column);
            let span = grid.names[place..].iter().take_while(|name| name.column <= last).count();
            // Across a whole table it is a heading, and no value of every option.
            if span > 1 && span == grid.width() && cell.text != STAR {
                let predicate =
                    "is merged across the table; if it is a heading, start it with `# `";
                return Err(self.spot(row, at).invalid(predicate));
            }
            grid.cells[start + place..][..span].fill(cell.text);
        }
        Ok(())
    }
}
