//! Excel's xlsx and xls, through `calamine`.

use std::io::{Cursor, Read};

use calamine::{Data, DataRef, Reader as _, SheetType, SheetVisible, Xls, XlsError, Xlsx};

use super::{Archive, Draft, Position, Reader, damaged, display};
use crate::error::{Error, Result};
use crate::format::spreadsheet::sheet::Texts;

pub(super) const NO_RESULT: &str =
    "has a formula with no stored result; open the workbook in a spreadsheet program and save it";

fn drafts(sheets: &[calamine::Sheet], reader: &Reader) -> Vec<Draft> {
    let worksheets = sheets.iter().filter(|each| each.typ == SheetType::WorkSheet);
    worksheets
        .filter_map(|each| reader.start(&each.name, each.visible != SheetVisible::Visible))
        .collect()
}

pub(super) fn read_xlsx(mut archive: Archive, reader: &mut Reader) -> Result<()> {
    // A program that cannot compute formulas stores 0, and asks the next one to compute them.
    let mut settings = String::new();
    archive
        .by_name("xl/workbook.xml")
        .map_err(damaged)?
        .read_to_string(&mut settings)
        .map_err(damaged)?;
    let is_stale =
        ["\"1\"", "\"true\""].iter().any(|yes| settings.contains(&format!("fullCalcOnLoad={yes}")));
    let mut workbook = Xlsx::new(archive.into_inner()).map_err(damaged)?;
    for mut draft in drafts(workbook.sheets_metadata(), reader) {
        let name = draft.sheet.name.clone();
        let merged = workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?;
        draft.merges.extend(merged.iter().map(|area| (area.start, area.end)));
        let is_doubtful =
            |value: &DataRef| *value == DataRef::Empty || is_stale && *value == DataRef::Float(0.0);
        let (mut has_doubt, mut struck) = (false, None);
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        while let Some((cell, style)) = cells.next_cell_with_style_id().map_err(damaged)? {
            let (style, before) = (cells.styles().get(style), draft.cells.len());
            let format =
                style.and_then(|it| it.number_format.as_ref()).map_or("", |it| &it.format_code);
            add(&mut draft, cell.get_position(), cell.get_value(), format, reader.texts)?;
            has_doubt |= is_doubtful(cell.get_value())
                || is_stale && matches!(cell.get_value(), DataRef::DateTime(_));
            if draft.cells.len() > before
                && style.and_then(|it| it.font.as_ref()).is_some_and(|it| it.strikethrough)
            {
                struck.get_or_insert(cell.get_position());
            }
        }
        drop(cells);
        let predicate =
            "is struck through, and is read like any other; delete what no longer holds";
        reader.warnings.extend(struck.map(|it| draft.invalid(it, predicate)));
        let mut cells = workbook.worksheet_cells_reader(&name).map_err(damaged)?;
        while has_doubt
            && let Some(cell) = cells.next_cell_with_formula_metadata().map_err(damaged)?
        {
            let is_zero =
                matches!(&cell.value, DataRef::DateTime(it) if is_stale && it.as_f64() == 0.0);
            if cell.formula.is_some() && (is_doubtful(&cell.value) || is_zero) {
                return Err(draft.invalid(cell.pos, NO_RESULT));
            }
        }
        reader.finish(draft)?;
    }
    Ok(())
}

/// The library gives no formats for xls, so a number is read without its zeros or percent sign.
pub(super) fn read_xls(bytes: &[u8], reader: &mut Reader) -> Result<()> {
    let mut workbook = Xls::new(Cursor::new(bytes)).map_err(|error| match error {
        XlsError::Password | XlsError::Cfb(_) => Error::unsupported(format!(
            "the file is encrypted, damaged or no workbook ({error}); save it as xlsx with no password"
        )),
        other => damaged(other),
    })?;
    for mut draft in drafts(workbook.sheets_metadata(), reader) {
        let name = draft.sheet.name.clone();
        let merged = workbook.merge_cells_by_sheet_name(&name).map_err(damaged)?;
        draft.merges.extend(merged.iter().map(|area| (area.start, area.end)));
        let (cells, formulas) = (
            workbook.worksheet_range(&name).map_err(damaged)?,
            workbook.worksheet_formula(&name).map_err(damaged)?,
        );
        let at = |start: Option<Position>, row: usize, column: usize| {
            start.map_or((0, 0), |start| (start.0 + row as u32, start.1 + column as u32))
        };
        let is_blank = |&position: &Position| {
            cells.get_value(position).is_none_or(|it| it.to_string().is_empty())
        };
        let blank = formulas.used_cells().map(|it| at(formulas.start(), it.0, it.1)).find(is_blank);
        let predicate =
            "has a formula whose result is empty or was never stored, and is read as empty";
        reader.warnings.extend(blank.map(|it| draft.invalid(it, predicate)));
        for (row, column, value) in cells.used_cells() {
            let value = match value {
                Data::Int(number) => DataRef::Int(*number),
                Data::Float(number) => DataRef::Float(*number),
                Data::Bool(truth) => DataRef::Bool(*truth),
                Data::DateTime(moment) => DataRef::DateTime(*moment),
                Data::Error(code) => DataRef::Error(code.clone()),
                text => DataRef::String(text.to_string()),
            };
            add(&mut draft, at(cells.start(), row, column), &value, "", reader.texts)?;
        }
        reader.finish(draft)?;
    }
    Ok(())
}

fn add(
    draft: &mut Draft,
    position: Position,
    value: &DataRef,
    format: &str,
    texts: &mut Texts,
) -> Result<()> {
    let text = match value {
        DataRef::Empty => return Ok(()),
        DataRef::SharedString(text) => return draft.add(position, text, texts).map(drop),
        DataRef::Int(number) => return draft.add_number(position, *number as f64, format, texts),
        DataRef::Float(number) => return draft.add_number(position, *number, format, texts),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            text.clone()
        }
        DataRef::Bool(truth) => truth.to_string().to_uppercase(),
        DataRef::DateTime(moment) => {
            let (days, code) = (moment.as_f64(), format.to_lowercase());
            let shows_date = code.is_empty()
                || code
                    .rsplit(']')
                    .next()
                    .is_some_and(|it| it.contains(['d', 'y']) || !it.contains(['h', 's']));
            if moment.is_duration() || days < 1.0 || !shows_date {
                display::time(days, if shows_date && !moment.is_duration() { "" } else { format })
            } else {
                let (year, month, day, hour, minute, second, milli) = moment.to_ymd_hms_milli();
                let seconds = f64::from(hour) * 3600.0
                    + f64::from(minute) * 60.0
                    + f64::from(second)
                    + f64::from(milli) / 1e3;
                display::date(&format!("{year}-{month:02}-{day:02}"), seconds / 86_400.0)
            }
        }
        DataRef::Error(code) => {
            return Err(draft.invalid(position, &format!("has the error {code}, expected a value")));
        }
    };
    draft.add(position, &text, texts).map(drop)
}
