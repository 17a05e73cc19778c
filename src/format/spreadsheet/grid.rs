//! One table of a sheet: names, and under them rows in which a cell may be blank.

use std::sync::Arc;

use super::sheet::{BLANK, FilledCell, Sheet, Text, Texts};
use crate::error::{Error, Result};
use crate::format::quote;
use crate::model::Origin;

/// The column of a name whose cells come from across a matrix.
pub(super) const ACROSS: u32 = u32::MAX;

#[derive(Clone)]
pub(super) struct Grid<'a> {
    pub sheet: &'a Sheet,
    pub texts: &'a Texts,
    pub titles: Vec<&'a str>,
    /// That of the header.
    pub line: u64,
    /// Only the first can be blank, as in the corner of a matrix.
    pub names: Vec<FilledCell>,
    /// For each row, its line, and the column that `ACROSS` then stands for.
    pub rows: Vec<(u32, u32)>,
    pub cells: Vec<Text>,
}

/// A cell of a sheet.
#[derive(Clone, Copy)]
pub(super) struct Spot<'a> {
    pub sheet: &'a Sheet,
    pub line: u64,
    pub column: u32,
    pub text: &'a str,
}

impl Spot<'_> {
    pub fn invalid(&self, predicate: &str) -> Error {
        self.sheet.invalid(self.line, self.column, predicate)
    }

    /// A message that starts with the cell's text.
    pub fn about(&self, predicate: &str) -> Error {
        self.invalid(&format!("has {}, which {predicate}", quote(self.text)))
    }

    /// As a message about another cell names it.
    pub fn reference(&self) -> String {
        format!("{} has {}", self.sheet.reference(self.line, self.column), quote(self.text))
    }
}

impl<'a> Grid<'a> {
    pub fn width(&self) -> usize {
        self.names.len()
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn name(&self, column: usize) -> &'a str {
        self.texts.get(self.names[column].text)
    }

    pub fn row(&self, row: usize) -> &[Text] {
        &self.cells[row * self.width()..][..self.width()]
    }

    pub fn column(&self, column: usize) -> impl Iterator<Item = Text> + Clone {
        self.cells.iter().skip(column).step_by(self.width()).copied()
    }

    /// The texts of a column's cells that are not blank.
    pub fn filled(&self, column: usize) -> impl Iterator<Item = &'a str> + Clone {
        self.column(column).filter(|&text| text != BLANK).map(|text| self.texts.get(text))
    }

    pub fn find(&self, is_it: impl Fn(&str) -> bool) -> Option<usize> {
        (0..self.width()).find(|&column| is_it(self.name(column)))
    }

    /// The name of its sheet, and its titles.
    pub fn captions(&self) -> impl Iterator<Item = &'a str> {
        self.titles.iter().copied().chain([self.sheet.name.as_str()])
    }

    pub fn heading(&self, column: usize) -> Spot<'a> {
        let place = Some(self.names[column].column).filter(|&it| it != ACROSS);
        let place = place.unwrap_or(self.names[0].column);
        Spot { sheet: self.sheet, line: self.line, column: place, text: self.name(column) }
    }

    pub fn spot(&self, row: usize, column: usize) -> Spot<'a> {
        let (line, across) = self.rows[row];
        let place = Some(self.names[column].column).filter(|&it| it != ACROSS).unwrap_or(across);
        Spot {
            sheet: self.sheet,
            line: line.into(),
            column: place,
            text: self.texts.get(self.row(row)[column]),
        }
    }

    /// The same place, with other names and no row yet.
    pub fn with_names(&self, names: Vec<FilledCell>) -> Self {
        Grid { titles: self.titles.clone(), names, rows: Vec::new(), cells: Vec::new(), ..*self }
    }

    pub fn push(&mut self, place: (u32, u32), cells: impl IntoIterator<Item = Text>) {
        self.rows.push(place);
        self.cells.extend(cells);
    }

    pub fn part(&self, rows: impl IntoIterator<Item = usize>, columns: &[usize]) -> Self {
        let mut part = self.with_names(columns.iter().map(|&at| self.names[at]).collect());
        rows.into_iter()
            .for_each(|row| part.push(self.rows[row], columns.iter().map(|&at| self.row(row)[at])));
        part
    }

    pub fn without(&self, dropped: &[usize]) -> Self {
        self.part(
            0..self.height(),
            &Vec::from_iter((0..self.width()).filter(|at| !dropped.contains(at))),
        )
    }

    pub fn expect_named(&self) -> Result<()> {
        let first = (0..self.height())
            .find(|&row| self.names[0].text == BLANK && self.row(row)[0] != BLANK);
        first.map_or(Ok(()), |row| Err(unnamed(self.spot(row, 0))))
    }

    pub fn expect_full(&self) -> Result<()> {
        let Some(at) = self.cells.iter().position(|&text| text == BLANK) else { return Ok(()) };
        let (row, column) = (at / self.width(), at % self.width());
        let name = quote(self.name(column));
        Err(self
            .spot(row, column)
            .invalid(&format!("is empty, expected a value of {name}, or `*` for any")))
    }

    pub fn origin(&self, text: String) -> Origin {
        let sheet = self.sheet.is_worksheet.then(|| Arc::from(self.sheet.name.as_str()));
        Origin { file: self.sheet.file.clone(), sheet, text: Some(text), ..Origin::default() }
    }
}

pub(super) fn unnamed(cell: Spot) -> Error {
    let hint = "name the column, or quote a value that has the delimiter in it";
    cell.invalid(&format!("holds {} under no name; {hint}", quote(cell.text)))
}
