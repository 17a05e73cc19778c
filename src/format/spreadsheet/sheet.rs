//! The filled cells of a CSV file or of a worksheet.

use std::collections::BTreeMap;
use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::words::corner;
use crate::error::{Error, Result};
use crate::format::quote;
use crate::interruption::checkpoint;
use crate::limits::MAX_SPREADSHEET_CELLS;
use crate::model::tidy;

/// The number of a distinct text.
pub(super) type Text = u32;

/// The text of an empty cell, and of one that holds `*`.
pub(super) const BLANK: Text = 0;
pub(super) const STAR: Text = 1;

/// The distinct texts of all the sheets, tidied.
pub(super) struct Texts {
    texts: Vec<Rc<str>>,
    /// Holds the untidy spellings too. `None` is a blank cell.
    numbers: FxHashMap<Rc<str>, Option<Text>>,
}

impl Default for Texts {
    fn default() -> Self {
        let mut texts = Texts { texts: vec!["".into()], numbers: FxHashMap::default() };
        texts.number("*");
        texts
    }
}

impl Texts {
    /// The number of a name that has been given one beforehand, though no cell may have it.
    pub fn spare(&self, name: &str) -> Text {
        self.find(name).expect("the names that a matrix can use are numbered")
    }

    /// Numbers the names that a matrix can use: those of a model, and the halves of a corner.
    pub fn reserve(&mut self, names: impl Iterator<Item = String>) {
        let halves = self
            .texts
            .iter()
            .filter_map(|it| corner(it))
            .flat_map(|it| [it.0.to_owned(), it.1.to_owned()]);
        for name in Vec::from_iter(halves).into_iter().chain(names).chain(["Price".into()]) {
            if self.find(&name).is_none() {
                self.texts.push(name.as_str().into());
                self.numbers.insert(name.into(), Some(self.texts.len() as Text - 1));
            }
        }
    }

    /// The number of a tidy text that some cell has.
    pub fn find(&self, text: &str) -> Option<Text> {
        self.numbers.get(text).copied().flatten()
    }

    /// `None` if the text is blank.
    pub fn number(&mut self, raw: &str) -> Option<Text> {
        if let Some(&known) = self.numbers.get(raw) {
            return known;
        }
        let (tidied, key) = (tidy(raw), Rc::from(raw));
        let number = if tidied.is_empty() {
            None
        } else if tidied == raw {
            self.texts.push(Rc::clone(&key));
            Some(self.texts.len() as Text - 1)
        } else {
            self.number(&tidied)
        };
        self.numbers.insert(key, number);
        number
    }

    pub fn get(&self, text: Text) -> &str {
        &self.texts[text as usize]
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct FilledCell {
    pub column: u32,
    pub text: Text,
}

/// A row with at least one filled cell.
pub(super) struct Row {
    /// Counted from 1.
    pub line: u64,
    cells: Range<usize>,
    /// Its last line. A quoted cell can have several.
    pub last_line: u64,
}

#[derive(Default)]
pub(super) struct Sheet {
    /// The name of the worksheet, or of the file without its folder and endings.
    pub name: String,
    pub file: Option<Arc<str>>,
    pub is_worksheet: bool,
    pub rows: Vec<Row>,
    cells: Vec<FilledCell>,
    /// The last column of each cell that is merged to its right, by its line and column.
    pub wide: FxHashMap<(u64, u32), u32>,
    /// The texts of the cells that are stored as numbers, whose point is then a decimal one.
    pub numerals: FxHashSet<Text>,
    /// For each column and each currency that a format shows in it, the first line that does.
    pub currencies: BTreeMap<(u32, String), u64>,
}

impl Sheet {
    pub fn new(name: &str, file: Option<&str>, is_worksheet: bool) -> Self {
        Sheet { name: name.into(), file: file.map(Arc::from), is_worksheet, ..Sheet::default() }
    }

    /// What messages call it.
    pub fn place(&self) -> Option<String> {
        match (&self.file, self.is_worksheet.then(|| format!("sheet {}", quote(&self.name)))) {
            (Some(file), Some(sheet)) => Some(format!("{file}, {sheet}")),
            (file, sheet) => sheet.or(file.as_deref().map(String::from)),
        }
    }

    /// Cells come row by row, from left to right.
    pub fn push(&mut self, line: u64, column: u32, raw: &str, texts: &mut Texts) -> Result<()> {
        texts.number(raw).map_or(Ok(()), |text| self.push_text(line, column, text))
    }

    pub fn push_text(&mut self, line: u64, column: u32, text: Text) -> Result<()> {
        checkpoint(1);
        let at = self.cells.len();
        expect_room_for(at + 1)?;
        self.cells.push(FilledCell { column, text });
        match self.rows.last_mut().filter(|row| row.line == line) {
            Some(row) => row.cells.end += 1,
            None => self.rows.push(Row { line, cells: at..at + 1, last_line: line }),
        }
        Ok(())
    }

    pub fn cells(&self, row: &Row) -> &[FilledCell] {
        &self.cells[row.cells.clone()]
    }

    pub fn locate(&self, error: Error) -> Error {
        self.place().iter().fold(error, Error::in_file)
    }

    /// An error whose message starts with the name of a cell.
    pub fn invalid(&self, line: u64, column: u32, predicate: &str) -> Error {
        let cause = format!("cell {} {predicate}", cell_name(line, column));
        self.locate(Error::invalid(cause).at_line(line))
    }

    /// A cell as a message about another sheet names it.
    pub fn reference(&self, line: u64, column: u32) -> String {
        let place = self.place().map(|place| format!(" of {place}")).unwrap_or_default();
        format!("cell {}{place}", cell_name(line, column))
    }
}

pub(super) fn expect_room_for(cells: usize) -> Result<()> {
    if cells > MAX_SPREADSHEET_CELLS {
        let cause = format!("the sheet passes the limit of {MAX_SPREADSHEET_CELLS} cells");
        return Err(Error::limit(cause));
    }
    Ok(())
}

/// Such as `C5`.
pub(super) fn cell_name(line: u64, column: u32) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|place| char::from(b'A' + (place % 26) as u8)).collect();
    letters.into_iter().rev().collect::<String>() + &line.to_string()
}

/// Whether a sheet, or a file of a folder, is named so as to be left out.
pub(super) fn is_note(name: &str) -> bool {
    name.starts_with('#')
}
