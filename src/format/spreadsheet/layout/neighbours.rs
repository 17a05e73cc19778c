//! Tables that stand side by side, with an empty column between them.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::{Layout, Line, spaced};
use crate::format::spreadsheet::grid::Grid;
use crate::format::spreadsheet::words::names_notes;

/// What stands in some columns that have no empty one among them.
struct Strip<'a> {
    columns: Range<u32>,
    header: Line<'a>,
    last_line: u64,
    is_table: bool,
}

impl<'a> Layout<'a, '_> {
    /// An empty column may also be a margin within one table, so it takes more to part two: headers
    /// or ends on different lines, or a name that both have.
    pub(super) fn side_by_side(&mut self, lines: Vec<Line<'a>>) -> Vec<Vec<Line<'a>>> {
        let mut used = BTreeSet::new();
        for (at, line) in lines.iter().enumerate() {
            if at == 0 || !line.has_columns_of(&lines[at - 1]) {
                used.extend(line.cells.iter().map(|cell| cell.column));
            }
        }
        let used = Vec::from_iter(used);
        let runs: Vec<Range<u32>> =
            used.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[run.len() - 1] + 1).collect();
        if runs.len() < 2 {
            return vec![lines];
        }
        let strips =
            runs.iter().zip(cut(&lines, &runs)).map(|(run, lines)| self.strip(run.clone(), &lines));
        let strips: Vec<Strip> = strips.filter(|it| it.is_table).collect();
        let mut starts = vec![0];
        for pair in strips.windows(2) {
            let (left, right) = (&pair[0], &pair[1]);
            let names: FxHashSet<_> = left.header.cells.iter().map(|it| it.text).collect();
            let shares_name = right.header.cells.iter().any(|it| names.contains(&it.text));
            let are_wide = left.header.width() > 1 && right.header.width() > 1;
            let overlap =
                left.last_line >= right.header.number && right.last_line >= left.header.number;
            if shares_name || are_wide && left.header.number != right.header.number {
                starts.push(right.columns.start);
            } else if overlap && left.last_line != right.last_line {
                starts.push(right.columns.start);
                if !are_wide {
                    self.warn(&right.header, "is taken to start a table of its own, since the one to its left ends on another row");
                }
            }
        }
        starts.push(u32::MAX);
        cut(&lines, &Vec::from_iter(starts.windows(2).map(|ends| ends[0]..ends[1])))
    }

    fn strip(&self, columns: Range<u32>, lines: &[Line<'a>]) -> Strip<'a> {
        let (at, last_line) = (self.header(lines).0, lines[lines.len() - 1].number);
        let is_table =
            at + 1 < lines.len() && !lines[at].cells.iter().all(|it| names_notes(self.text(it)));
        Strip { columns, header: lines[at], last_line, is_table }
    }

    /// Two tables of one height look like one with a margin in it, unless a side repeats a row.
    pub(super) fn doubt_empty_columns(&mut self, grid: &Grid) {
        let options: Vec<usize> =
            (0..grid.width()).filter(|&at| !names_notes(grid.name(at))).collect();
        let stays_near = |&a: &usize, &b: &usize| {
            (grid.names[b].column - grid.names[a].column) as usize == b - a
        };
        let sides: Vec<&[usize]> = options.chunk_by(stays_near).collect();
        let repeats = |side: &&[usize]| {
            let (mut seen, columns) = (FxHashSet::default(), side[0]..=side[side.len() - 1]);
            (0..grid.height()).any(|row| !seen.insert(&grid.row(row)[columns.clone()]))
        };
        if sides.len() > 1 && grid.height() > 1 && !sides.iter().any(repeats) {
            self.warnings.push(grid.heading(sides[1][0]).invalid(
                "is read as one table with the columns to its left; remove the empty column between \
                 them or, if it starts another table, move that to a sheet of its own",
            ));
        }
    }
}

/// The lines within each of some ranges, which are in order and hold every cell.
fn cut<'a>(lines: &[Line<'a>], ranges: &[Range<u32>]) -> Vec<Vec<Line<'a>>> {
    let mut parts = vec![Vec::new(); ranges.len()];
    let range_of = |column: u32| ranges.partition_point(|it| it.end <= column);
    for line in lines {
        for cells in line.cells.chunk_by(|a, b| range_of(a.column) == range_of(b.column)) {
            parts[range_of(cells[0].column)].push((line.number, line.last_number, cells));
        }
    }
    parts.into_iter().map(|part| spaced(part.into_iter())).collect()
}
