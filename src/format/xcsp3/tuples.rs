//! `<supports>` and `<conflicts>`, scanned straight into a table.

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use super::cells::{EVERYTHING, link, read_cell};
use super::lists::Context;
use super::scan::{Cursor, Types, in_batches};
use super::words::atom;
use crate::diagram::{Cell, Table};
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::format::xml::{Tag, Text, Xml};
use crate::limits::MAX_HYBRID_ROWS;
use crate::model::{Amount, Expr, Var};

pub(super) struct Tuples {
    /// As wide as the first tuple, since the scope is not known until later. The rows that stand
    /// for several join it at the first use, so that a file with too many never writes them out.
    unexpanded: RefCell<(Table, Vec<Row>)>,
    table: OnceCell<Arc<Table>>,
    /// The rows in which a cell refers to another, as tests in which variable `i` is column `i`.
    linked: Vec<Expr>,
    first: Option<Place>,
    /// The first tuple of another length.
    odd: Option<Place>,
    columns: Vec<Types>,
}

/// The spans that the cells of a row match, and where each cell's end.
#[derive(Clone, Default)]
struct Row {
    spans: Vec<(i64, i64)>,
    ends: Vec<usize>,
}

impl Row {
    fn cells(&self) -> impl Iterator<Item = &[(i64, i64)]> {
        let starts = [0].iter().chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.spans[start..end])
    }

    /// The ways to pick one span in each cell.
    fn count(&self) -> usize {
        self.cells().fold(1, |rows, cell| rows.saturating_mul(cell.len()))
    }

    fn push_each(&self, table: &mut Table) -> Result<()> {
        for mut choice in 0..self.count() {
            for cell in self.cells() {
                table.push_cell(match cell[choice % cell.len()] {
                    EVERYTHING => Cell::Any,
                    (low, high) if low == high => Cell::Value(low),
                    (low, high) => Cell::Range(low, high),
                });
                choice /= cell.len();
            }
            table.end_row()?;
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Place {
    line: u64,
    number: usize,
    length: usize,
}

impl Tuples {
    /// Only in a hybrid table is `c0` a column. Elsewhere it is a symbol, known or not.
    pub fn read(tag: &Tag, is_hybrid: bool, xml: &mut Xml, context: Context) -> Result<Self> {
        let mut scanner = Scanner {
            context,
            is_hybrid,
            table: Table::new(0),
            count: 0,
            first: None,
            odd: None,
            columns: Vec::new(),
            all_columns_have_integers: false,
            values: Vec::new(),
            row: Row::default(),
            links: Vec::new(),
            rows_with_sets: Vec::new(),
            linked: Vec::new(),
        };
        in_batches(tag, xml, |cursor| scanner.batch(cursor))?;
        let Scanner { table, rows_with_sets, linked, first, odd, columns, .. } = scanner;
        let unexpanded = RefCell::new((table, rows_with_sets));
        Ok(Tuples { unexpanded, table: OnceCell::new(), linked, first, odd, columns })
    }

    /// The table, if its tuples fit the scope.
    pub fn table_for(&self, scope: &[Var], context: Context) -> Result<Arc<Table>> {
        let expected = scope.len();
        let Some(first) = self.first else { return Ok(Arc::new(Table::new(expected))) };
        let misfit = Some(first).filter(|first| first.length != expected).or(self.odd);
        if let Some(Place { line, number, length }) = misfit {
            return Err(if context.arguments.is_some() && self.odd.is_none() {
                let tuples = format!("the tuples of line {line}");
                Error::invalid(format!("{expected} variables, expected {length} as in {tuples}"))
            } else {
                let cause = format!("tuple {number} has {length} values, expected {expected}");
                Error::invalid(cause).at_line(line)
            });
        }
        for (types, &var) in self.columns.iter().zip(scope) {
            types.expect_to_fit(var, context.model)?;
        }
        if let Some(table) = self.table.get() {
            return Ok(Arc::clone(table));
        }
        let (mut table, rows_with_sets) = self.unexpanded.replace((Table::new(0), Vec::new()));
        rows_with_sets.iter().try_for_each(|row| row.push_each(&mut table))?;
        table.shrink_to_fit();
        Ok(Arc::clone(self.table.get_or_init(|| Arc::new(table))))
    }

    /// Whether each row that `table_for` leaves out matches a scope that it has accepted.
    pub fn linked_rows(&self, scope: &[Var], context: Context) -> Result<Vec<Expr>> {
        if !self.linked.is_empty() && scope.iter().any(|&var| context.model.is_symbolic(var)) {
            return Err(Error::unsupported(
                "references to columns are not supported among symbols",
            ));
        }
        context.spend(self.linked.iter().map(|row| row.tokens().len()).sum(), 1)?;
        Ok(self.linked.iter().map(|row| row.renamed(|column| scope[column.index()])).collect())
    }
}

/// A row that stands for no more than these is written out as it is read.
const FEW_ROWS: usize = 4;

/// In `Scanner::values`, where no number is long enough to reach it.
const STAR: i64 = i64::MIN;

struct Scanner<'a> {
    context: Context<'a>,
    is_hybrid: bool,
    table: Table,
    /// Tuples so far, as the file counts them.
    count: usize,
    first: Option<Place>,
    odd: Option<Place>,
    columns: Vec<Types>,
    /// If so, the fast path need not record the types of a row's integers in `columns`.
    all_columns_have_integers: bool,
    /// The row at hand, if it is plain.
    values: Vec<i64>,
    /// The row at hand otherwise, and the tests of its cells that refer to others.
    row: Row,
    links: Vec<Expr>,
    /// The rows whose sets expand to more than `FEW_ROWS` rows of the table.
    rows_with_sets: Vec<Row>,
    linked: Vec<Expr>,
}

impl Scanner<'_> {
    fn batch(&mut self, mut cursor: Cursor) -> Result<()> {
        self.context.allowance().earn(cursor.rest.len());
        if self.count == 0 && cursor.has_more() && !cursor.rest.starts_with('(') {
            return self.unary_list(cursor);
        }
        while cursor.has_more() {
            let (text, start) = (cursor.text, cursor.rest);
            let row = match self.plain_row(start.as_bytes()) {
                Some(length) => {
                    cursor.rest = &start[length..];
                    self.push_plain_row(start, text)
                }
                None => self.any_row(&mut cursor).and_then(|()| self.push_rows(start, text)),
            };
            row.map_err(|error| error.at_line(text.line_of(start)))?;
        }
        Ok(())
    }

    fn unary_list(&mut self, mut cursor: Cursor) -> Result<()> {
        while cursor.has_more() {
            let (text, start) = (cursor.text, cursor.rest);
            self.row.spans.clear();
            self.row.ends.clear();
            let row = self.cell(&mut cursor).and_then(|()| self.push_rows(start, text));
            row.map_err(|error| error.at_line(text.line_of(start)))?;
        }
        Ok(())
    }

    /// Reads a row of the usual kind, such as `(3,-1,*)`, of the right length. Returns its bytes.
    #[inline]
    fn plain_row(&mut self, bytes: &[u8]) -> Option<usize> {
        const SAFE_DIGITS: usize = 18;
        let (mut at, mut mark) = (0, b'(');
        for slot in &mut self.values {
            if *bytes.get(at)? != mark {
                return None;
            }
            mark = b',';
            at += 1;
            let first = *bytes.get(at)?;
            if first == b'*' {
                *slot = STAR;
                at += 1;
                continue;
            }
            at += usize::from(first == b'-');
            let (start, mut value) = (at, 0i64);
            while let digit @ 0..=9 = bytes.get(at)?.wrapping_sub(b'0') {
                value = value.wrapping_mul(10).wrapping_add(digit.into());
                at += 1;
            }
            if !(1..=SAFE_DIGITS).contains(&(at - start)) {
                return None;
            }
            *slot = if first == b'-' { -value } else { value };
        }
        (*bytes.get(at)? == b')' && at > 0).then_some(at + 1)
    }

    #[inline]
    fn push_plain_row(&mut self, start: &str, text: &Text) -> Result<()> {
        if !self.all_columns_have_integers {
            self.all_columns_have_integers = !self.values.contains(&STAR);
            let cells = self.columns.iter_mut().zip(&self.values);
            for (types, _) in cells.filter(|(_, value)| **value != STAR) {
                types.note_integer(start, text);
            }
        }
        self.count += 1;
        for &value in &self.values {
            self.table.push_cell(if value == STAR { Cell::Any } else { Cell::Value(value) });
        }
        self.table.end_row()
    }

    fn any_row(&mut self, cursor: &mut Cursor) -> Result<()> {
        self.row.spans.clear();
        self.row.ends.clear();
        cursor.expect('(', "`(` to start a tuple")?;
        loop {
            self.cell(cursor)?;
            if !cursor.accept(',') {
                return cursor.expect(')', "`,` or `)` in a tuple");
            }
        }
    }

    fn cell(&mut self, cursor: &mut Cursor) -> Result<()> {
        let (column, model) = (self.row.ends.len(), self.context.model);
        if column == self.columns.len() {
            self.columns.push(Types::default());
        }
        let word = self.is_hybrid.then(|| atom(cursor.rest));
        match word.and_then(|(word, rest)| Some((link(word, column, model)?, rest))) {
            Some((test, rest)) => {
                self.links.push(test);
                self.row.spans.push(EVERYTHING);
                cursor.rest = rest;
            }
            None => read_cell(cursor, &mut self.columns[column], model, &mut self.row.spans)?,
        }
        self.row.ends.push(self.row.spans.len());
        Ok(())
    }

    /// Takes in the row at hand, which is not plain.
    fn push_rows(&mut self, start: &str, text: &Text) -> Result<()> {
        self.count += 1;
        let (number, length) = (self.count, self.row.ends.len());
        let place = || Place { line: text.line_of(start), number, length };
        let links = std::mem::take(&mut self.links);
        if self.first.is_none() {
            self.first = Some(place());
            self.table = Table::new(length);
            self.values = vec![0; length];
        } else if length != self.table.arity() {
            self.odd.get_or_insert_with(place);
            return Ok(());
        }
        if !links.is_empty() {
            return self.push_linked(links);
        }
        let rows = self.row.count();
        if rows > MAX_HYBRID_ROWS.max(self.row.spans.len()) {
            return Err(Error::limit(format!(
                "hybrid tuple {number} stands for more rows than the limit of {MAX_HYBRID_ROWS}"
            )));
        }
        self.context.spend(rows, length)?;
        if rows <= FEW_ROWS {
            return self.row.push_each(&mut self.table);
        }
        self.rows_with_sets.push(self.row.clone());
        Ok(())
    }

    fn push_linked(&mut self, mut tests: Vec<Expr>) -> Result<()> {
        let (number, last) = (self.count, self.row.ends.len() - 1);
        let farthest = tests.iter().flat_map(Expr::variables).map(Var::index).max();
        if let Some(far) = farthest.filter(|&column| column > last) {
            let cause = format!("tuple {number} refers to the column c{far}, expected c0..c{last}");
            return Err(Error::invalid(cause));
        }
        for (column, cell) in self.row.cells().enumerate().filter(|(_, cell)| *cell != [EVERYTHING])
        {
            let among = Amount::Among(Domain::from_spans(cell.iter().copied()));
            tests.push(self.context.meets(Var::new(column).into(), &among)?);
        }
        self.linked.push(Expr::all(tests));
        Ok(())
    }
}
