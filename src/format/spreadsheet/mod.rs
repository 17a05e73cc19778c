//! CSV files and workbooks. Columns of one name are one variable.
//!
//! Bytes become the cells of a sheet, in `delimited` or `workbook`. `layout` finds the tables among
//! them, `roles` says what each is for, `columns` tells values from patterns, and `assembly` makes
//! the model. Where a step has to guess, it warns.

mod assembly;
mod columns;
mod delimited;
mod doubts;
mod export;
mod folder;
mod grid;
mod layout;
mod pattern;
mod posting;
mod roles;
mod rules;
mod sheet;
mod slips;
mod words;
mod workbook;

use std::io::Read;

use rustc_hash::FxHashMap;

pub(super) use export::write_csv;
pub(super) use folder::files_in;

use super::input::{Source, from_io};
use crate::error::{Error, Result};
use crate::limits::MAX_SPREADSHEET_BYTES;
use crate::model::Model;
use layout::Layout;
use roles::Sorter;
use sheet::{Sheet, Text, Texts};
use words::{NOTES, PROSE_SHEETS, wording};

/// The sheets read so far.
#[derive(Default)]
pub(super) struct Book {
    sheets: Vec<Sheet>,
    texts: Texts,
    pub warnings: Vec<Error>,
}

impl Book {
    pub fn add_workbook(&mut self, source: Source, length: u64, file: Option<&str>) -> Result<()> {
        let sheets =
            workbook::read(&whole(source, length)?, file, &mut self.texts, &mut self.warnings)?;
        if sheets.is_empty() {
            return Err(Error::invalid("the workbook is empty, expected a header and rows"));
        }
        self.sheets.extend(sheets);
        Ok(())
    }

    /// Returns whether the text plainly is a table: two rows of several cells.
    pub fn add_text(&mut self, source: Source, length: u64, file: Option<&str>) -> Result<bool> {
        let (text, warning) = delimited::decode(&whole(source, length)?)?;
        let mut sheet = Sheet::new(super::stem_of(file.unwrap_or_default()), file, false);
        delimited::split(&text, &mut sheet, &mut self.texts)?;
        if sheet.rows.is_empty() {
            return Err(Error::invalid("the input is empty, expected a header and rows"));
        }
        let is_plain = sheet.rows.iter().filter(|row| sheet.cells(row).len() > 1).nth(1).is_some();
        self.warnings.extend(warning.map(|warning| sheet.locate(warning)));
        self.sheets.push(sheet);
        Ok(is_plain)
    }

    /// Adds its options, rules, prices and warnings to a model, or only the last two.
    pub fn add_to(self, model: &mut Model, is_for_prices: bool) -> Result<()> {
        let Book { sheets, mut texts, mut warnings } = self;
        if sheets.is_empty() {
            model.add_warnings(super::summarised(&warnings));
            return Ok(());
        }
        texts.reserve(model.variables().map(|var| model.name(var)));
        let texts = &texts;
        let likely = |sheet| {
            Layout { sheet, texts, is_known: &|_| false, warnings: &mut Vec::new() }.likely_names()
        };
        let headers: Vec<Vec<Text>> = sheets.iter().map(likely).collect();
        let mut counts: FxHashMap<Text, usize> = FxHashMap::default();
        headers.iter().flatten().for_each(|&name| *counts.entry(name).or_default() += 1);
        let mut grids = Vec::new();
        for (sheet, own) in sheets.iter().zip(&headers) {
            // A sheet's own first guess at its header must not confirm itself.
            let is_known = |name| {
                counts
                    .get(&name)
                    .is_some_and(|&count| count > usize::from(own.binary_search(&name).is_ok()))
                    || model.find(texts.get(name)).is_some()
            };
            let first = texts.get(sheet.cells(&sheet.rows[0])[0].text);
            let is_list = wording(first) == wording(&sheet.name) && !NOTES.is(first);
            let has_names = || {
                sheet
                    .rows
                    .iter()
                    .take(4)
                    .flat_map(|it| sheet.cells(it))
                    .any(|it| is_known(it.text) && !NOTES.is(texts.get(it.text)))
            };
            if PROSE_SHEETS.is(&sheet.name) && sheets.len() > 1 && !is_list && !has_names() {
                warnings.push(sheet.locate(Error::invalid(
                    "skipped as notes; start its name with `#`, or rename it if it holds rules",
                )));
            } else {
                grids.extend(
                    Layout { sheet, texts, is_known: &is_known, warnings: &mut warnings }
                        .grids()?,
                );
            }
        }
        let parts = Sorter::sort(grids, model, is_for_prices, &mut warnings)?;
        assembly::assemble(parts, model, &mut warnings)?;
        if model.variables().len() == 0 {
            return Err(sheets[0].locate(Error::invalid("no table names an option")));
        }
        model.add_warnings(super::summarised(&warnings));
        Ok(())
    }
}

/// The bytes of a source, which has at least `length` of them.
fn whole(source: Source, length: u64) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    if length <= MAX_SPREADSHEET_BYTES {
        let mut source = source.take(MAX_SPREADSHEET_BYTES + 1);
        source.read_to_end(&mut bytes).map_err(|error| from_io(&error))?;
    }
    if length.max(bytes.len() as u64) > MAX_SPREADSHEET_BYTES {
        let cause =
            format!("the spreadsheet passes the limit of {} GiB", MAX_SPREADSHEET_BYTES >> 30);
        return Err(Error::limit(cause));
    }
    Ok(bytes)
}
