//! The worksheets of an xlsx, xls or ods file, with each cell as the sheet shows it.

mod display;
mod excel;
mod open_document;

use std::io::{self, Cursor, Read};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::sheet::{Sheet, Text, Texts, expect_room_for, is_note};
use crate::error::{Error, Result};
use crate::limits::{MAX_COMPRESSION_RATIO, MAX_SPREADSHEET_BYTES, RATIO_FREE_BYTES};

type Archive<'a> = zip::ZipArchive<Cursor<&'a [u8]>>;

fn damaged(error: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the workbook is damaged ({error})"))
}

/// The sheets that are neither empty nor notes.
pub(super) fn read(
    bytes: &[u8],
    file: Option<&str>,
    texts: &mut Texts,
    warnings: &mut Vec<Error>,
) -> Result<Vec<Sheet>> {
    let mut reader = Reader { file, texts, warnings, sheets: Vec::new() };
    // `calamine` indexes with numbers from the file, so a damaged file can make it panic.
    let outcome = catch_unwind(AssertUnwindSafe(|| {
        if !bytes.starts_with(b"PK") {
            return excel::read_xls(bytes, &mut reader);
        }
        let mut archive = Archive::new(Cursor::new(bytes)).map_err(damaged)?;
        let read = match ["xl/workbook.xml", "content.xml"].map(|part| archive.index_for_name(part))
        {
            [Some(_), _] => excel::read_xlsx,
            [_, Some(_)] => open_document::read,
            _ => {
                return Err(Error::unsupported(
                    "the zip archive is not an xlsx or ods workbook; unpack it, or save it as xlsx",
                ));
            }
        };
        inspect_archive(&mut archive, bytes.len() as u64)?;
        read(archive, &mut reader)
    }));
    match outcome {
        Ok(outcome) => outcome.map(|()| reader.sheets),
        // A time limit unwinds too.
        Err(payload) if payload.is::<Error>() => resume_unwind(payload),
        Err(_) => Err(damaged("it cannot be parsed")),
    }
}

struct Reader<'a> {
    file: Option<&'a str>,
    texts: &'a mut Texts,
    warnings: &'a mut Vec<Error>,
    sheets: Vec<Sheet>,
}

/// A row and a column, from 0.
type Position = (u32, u32);

/// A sheet as its file holds it.
struct Draft {
    sheet: Sheet,
    is_hidden: bool,
    cells: Vec<(Position, Text)>,
    /// The first and the last cell of each merged area.
    merges: Vec<(Position, Position)>,
}

impl Draft {
    fn invalid(&self, (row, column): Position, predicate: &str) -> Error {
        self.sheet.invalid(u64::from(row) + 1, column, predicate)
    }

    fn add(&mut self, position: Position, text: &str, texts: &mut Texts) -> Result<Option<Text>> {
        expect_room_for(self.cells.len() + 1).map_err(|it| self.sheet.locate(it))?;
        Ok(texts.number(text).inspect(|&text| self.cells.push((position, text))))
    }

    fn add_number(
        &mut self,
        position: Position,
        number: f64,
        format: &str,
        texts: &mut Texts,
    ) -> Result<()> {
        let text = self.add(position, &display::number(number, format), texts)?;
        self.sheet.numerals.extend(text);
        display::currency(format).into_iter().for_each(|it| self.show_currency(position, it));
        Ok(())
    }

    fn show_currency(&mut self, (row, column): Position, currency: String) {
        self.sheet.currencies.entry((column, currency)).or_insert(u64::from(row) + 1);
    }

    /// A merged cell carries its text into its later rows, and hides what its area holds besides.
    fn into_sheet(mut self) -> Result<Sheet> {
        self.cells.sort_by_key(|cell| cell.0);
        self.merges.sort_unstable();
        let (cells, sheet) = (&self.cells, &mut self.sheet);
        let rows = || cells.chunk_by(|one, other| one.0.0 == other.0.0);
        let filled: Vec<u32> = rows().map(|row| row[0].0.0).collect();
        let height = |(start, end): &(Position, Position)| {
            filled
                .partition_point(|&row| row <= end.0)
                .saturating_sub(filled.partition_point(|&row| row < start.0))
        };
        expect_room_for(self.merges.iter().map(height).sum())?;
        let (mut merges, mut open, mut shown) =
            (self.merges.iter().peekable(), Vec::new(), Vec::new());
        for own in rows() {
            let (row, line) = (own[0].0.0, u64::from(own[0].0.0) + 1);
            while let Some(&(start, end)) = merges.next_if(|it| it.0.0 <= row) {
                let text = cells.binary_search_by_key(&start, |it| it.0).ok().map(|at| cells[at].1);
                open.push((start.1, end, text));
            }
            open.retain(|it| it.1.0 >= row);
            open.sort_unstable();
            let is_covered = |column| {
                open[..open.partition_point(|it| it.0 <= column)]
                    .last()
                    .is_some_and(|it| column <= it.1.1)
            };
            shown.extend(own.iter().map(|it| (it.0.1, it.1)).filter(|it| !is_covered(it.0)));
            shown.extend(open.iter().filter_map(|it| Some((it.0, it.2?))));
            shown.sort_by_key(|it| it.0);
            shown.dedup_by_key(|it| it.0);
            shown.drain(..).try_for_each(|(column, text)| sheet.push_text(line, column, text))?;
            sheet
                .wide
                .extend(open.iter().filter(|it| it.0 < it.1.1).map(|it| ((line, it.0), it.1.1)));
        }
        Ok(self.sheet)
    }
}

impl Reader<'_> {
    /// `None` for a sheet of notes.
    fn start(&self, name: &str, is_hidden: bool) -> Option<Draft> {
        let sheet = Sheet::new(name, self.file, true);
        (!is_note(name)).then_some(Draft {
            sheet,
            is_hidden,
            cells: Vec::new(),
            merges: Vec::new(),
        })
    }

    fn finish(&mut self, draft: Draft) -> Result<()> {
        let (place, is_hidden) = (draft.sheet.place(), draft.is_hidden);
        let sheet =
            draft.into_sheet().map_err(|error| place.into_iter().fold(error, Error::in_file))?;
        if !sheet.rows.is_empty() {
            let cause = "the sheet is hidden, and is read like the others; show it, or start its name with `#` to leave it out";
            self.warnings.extend(is_hidden.then(|| sheet.locate(Error::invalid(cause))));
            self.sheets.push(sheet);
        }
        Ok(())
    }
}

/// Checks the sizes that the archive declares, then expands every part once, since they may be false.
fn inspect_archive(archive: &mut Archive, length: u64) -> Result<()> {
    let most = RATIO_FREE_BYTES.max(length * MAX_COMPRESSION_RATIO).min(MAX_SPREADSHEET_BYTES);
    let too_large =
        || Error::limit(format!("the workbook expands past the limit of {} MiB", most >> 20));
    if archive.decompressed_size().is_some_and(|declared| declared > most.into()) {
        return Err(too_large());
    }
    let mut left = most;
    for part in 0..archive.len() {
        let mut part = archive.by_index(part).map_err(damaged)?.take(left + 1);
        let size = io::copy(&mut part, &mut io::sink()).map_err(damaged)?;
        left = left.checked_sub(size).ok_or_else(too_large)?;
    }
    Ok(())
}
