//! Tables as users state them: rows in any order, with repeats, stars and ranges.

use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::limits::MAX_TABLE_CELLS;

/// What one column of one row matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cell {
    /// This value.
    Value(i64),
    /// Every value from the first to the second, both included.
    Range(i64, i64),
    /// Every value.
    Any,
}

impl Cell {
    fn of_span(span: (i64, i64)) -> Self {
        match span {
            (i64::MIN, i64::MAX) => Cell::Any,
            (low, high) if low == high => Cell::Value(low),
            (low, high) => Cell::Range(low, high),
        }
    }
}

impl From<i64> for Cell {
    fn from(value: i64) -> Self {
        Cell::Value(value)
    }
}

/// A list of rows of equal length.
///
/// ```
/// use mddf::{Cell, Table};
///
/// let mut table = Table::from_rows(2, [[0, 1], [1, 2]])?;
/// table.push([Cell::Range(5, 9), Cell::Any])?;
/// assert_eq!(table.len(), 3);
/// # Ok::<(), mddf::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Table {
    arity: usize,
    rows: usize,
    /// Row by row: the value itself or, below `LEAST_INLINE`, a position in `spans`.
    codes: Vec<i32>,
    /// The cells that do not fit a code. The first is the star.
    spans: Vec<(i64, i64)>,
}

const LEAST_INLINE: i32 = -(1 << 30);
const STAR: i32 = i32::MIN;

impl Table {
    /// A table of `arity` columns and no row.
    pub fn new(arity: usize) -> Self {
        Table { arity, rows: 0, codes: Vec::new(), spans: vec![(i64::MIN, i64::MAX)] }
    }

    /// A table of the given rows. Each must have `arity` cells.
    pub fn from_rows<R>(arity: usize, rows: impl IntoIterator<Item = R>) -> Result<Self>
    where
        R: IntoIterator<Item: Into<Cell>>,
    {
        let mut table = Table::new(arity);
        for row in rows {
            table.push(row)?;
        }
        table.shrink_to_fit();
        Ok(table)
    }

    /// Adds a row. On an error the table is unchanged.
    pub fn push(&mut self, row: impl IntoIterator<Item: Into<Cell>>) -> Result<()> {
        for cell in row {
            self.push_cell(cell.into());
        }
        self.end_row()
    }

    /// How many rows `push_sets` adds.
    pub(crate) fn rows_for(sets: &[Domain]) -> u128 {
        sets.iter().fold(1, |rows, set| rows.saturating_mul(set.spans().len() as u128))
    }

    /// Adds rows that together match the tuples with a value from each set.
    pub(crate) fn push_sets(&mut self, sets: &[Domain]) -> Result<()> {
        for mut row in 0..Table::rows_for(sets) {
            for spans in sets.iter().map(Domain::spans) {
                self.push_cell(Cell::of_span(spans[(row % spans.len() as u128) as usize]));
                row /= spans.len() as u128;
            }
            self.end_row()?;
        }
        Ok(())
    }

    /// Adds a cell to the row that `end_row` will close.
    #[inline]
    pub(crate) fn push_cell(&mut self, cell: Cell) {
        let code = match cell {
            Cell::Value(value) => match i32::try_from(value) {
                Ok(code) if code >= LEAST_INLINE => code,
                _ => self.code_for_span(value, value),
            },
            Cell::Range(low, high) => self.code_for_span(low, high),
            Cell::Any => STAR,
        };
        self.codes.push(code);
    }

    fn code_for_span(&mut self, low: i64, high: i64) -> i32 {
        self.spans.push((low, high));
        STAR + (self.spans.len() - 1).min(MAX_TABLE_CELLS) as i32
    }

    #[inline]
    pub(crate) fn end_row(&mut self) -> Result<()> {
        let length = self.codes.len() - self.rows * self.arity;
        if length != self.arity || self.codes.len().max(self.spans.len()) > MAX_TABLE_CELLS {
            return Err(self.drop_open_row(length));
        }
        self.rows += 1;
        Ok(())
    }

    #[cold]
    fn drop_open_row(&mut self, length: usize) -> Error {
        let open = self.codes.drain(self.rows * self.arity..);
        let spans = open.filter(|&code| STAR < code && code < LEAST_INLINE).count();
        self.spans.truncate(self.spans.len() - spans);
        if length == self.arity {
            Error::limit(format!("a table passes the limit of {MAX_TABLE_CELLS} cells"))
        } else {
            let (row, arity) = (self.rows + 1, self.arity);
            Error::invalid(format!("tuple {row} has {length} values, expected {arity}"))
        }
    }

    /// Gives back the room for more rows.
    pub(crate) fn shrink_to_fit(&mut self) {
        self.codes.shrink_to_fit();
    }

    /// The number of columns.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// The number of rows, repeats included.
    pub fn len(&self) -> usize {
        self.rows
    }

    /// Whether there is no row.
    pub fn is_empty(&self) -> bool {
        self.rows == 0
    }

    /// Whether each row is one tuple, with no star or range.
    pub(crate) fn is_plain(&self) -> bool {
        !self.has_ranges() && !self.has_stars()
    }

    pub(crate) fn has_stars(&self) -> bool {
        self.codes.contains(&STAR)
    }

    /// Whether some cell is neither one value nor a star.
    pub(crate) fn has_ranges(&self) -> bool {
        self.spans[1..].iter().any(|span| span.0 != span.1)
    }

    /// A table of some of the rows.
    pub(crate) fn slice(&self, rows: impl IntoIterator<Item = usize>) -> Table {
        let mut part = Table::new(self.arity);
        for row in rows {
            (0..self.arity).for_each(|column| part.push_cell(self.cell(row, column)));
            part.rows += 1;
        }
        part
    }

    pub(crate) fn cell(&self, row: usize, column: usize) -> Cell {
        Cell::of_span(self.span(row, column))
    }

    /// The least and the greatest value that a cell matches. They cross if it matches none.
    #[inline]
    pub(crate) fn span(&self, row: usize, column: usize) -> (i64, i64) {
        match self.codes[row * self.arity + column] {
            code if code >= LEAST_INLINE => (code.into(), code.into()),
            code => self.spans[(code - STAR) as usize],
        }
    }
}
