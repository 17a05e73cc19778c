//! OpenDocument spreadsheets.
//!
//! `calamine` reads them without their merged cells, currencies or shown text, each of which
//! changes what a sheet means. So the one part that holds the cells is walked here.

use rustc_hash::FxHashSet;

use super::excel::NO_RESULT;
use super::{Archive, Draft, Position, Reader, damaged, display};
use crate::error::{Error, Result};
use crate::format::input::Input;
use crate::format::spreadsheet::sheet::expect_room_for;
use crate::format::xml::{Tag, Xml};
use crate::model::{Money, currency_named, tidy};

pub(super) fn read(mut archive: Archive, reader: &mut Reader) -> Result<()> {
    let content = archive.by_name("content.xml").map_err(damaged)?;
    let mut xml = Xml::new(Input::decoding(Box::new(content))?);
    let (mut depth, mut style, mut hidden) = (0, String::new(), FxHashSet::default());
    loop {
        let Some(tag) = element(&mut xml)? else {
            match depth {
                0 | 1 => return Ok(()),
                _ => depth -= 1,
            }
            continue;
        };
        depth += 1;
        match &*tag.name {
            "office:text" | "office:presentation" | "office:drawing" => {
                return Err(Error::unsupported("the document is not a spreadsheet"));
            }
            "style:style" => style = tag.attribute("style:name").unwrap_or_default().into(),
            "style:table-properties" if tag.attribute("table:display") == Some("false") => {
                hidden.insert(style.clone());
            }
            "table:table" => {
                let is_hidden =
                    tag.attribute("table:style-name").is_some_and(|it| hidden.contains(it));
                match reader.start(tag.attribute("table:name").unwrap_or_default(), is_hidden) {
                    Some(draft) => read_table(&mut xml, draft, reader)?,
                    None => xml.skip()?,
                }
                depth -= 1;
            }
            _ => {}
        }
    }
}

fn element(xml: &mut Xml) -> Result<Option<Tag>> {
    xml.next(&mut |_, _| Ok(()))
}

fn count(tag: &Tag, key: &str) -> Result<u32> {
    let count = tag.attribute(key).map_or(Some(1), |it| it.parse().ok().filter(|&it| it > 0));
    count.ok_or_else(|| damaged(format_args!("its `{key}` is no count")))
}

fn beyond(start: u32, count: u32) -> Result<u32> {
    start
        .checked_add(count)
        .filter(|&it| it < u32::MAX)
        .ok_or_else(|| damaged("it has too many rows or columns"))
}

fn read_table(xml: &mut Xml, mut draft: Draft, reader: &mut Reader) -> Result<()> {
    let (mut depth, mut row) = (1, 0);
    while depth > 0 {
        match element(xml)? {
            None => depth -= 1,
            Some(tag) if tag.name == "table:table-row" => {
                let (first, end) =
                    (draft.cells.len(), beyond(row, count(&tag, "table:number-rows-repeated")?)?);
                read_row(xml, row, &mut draft, reader)?;
                let own = draft.cells[first..].to_vec();
                expect_room_for(
                    first.saturating_add(own.len().saturating_mul((end - row) as usize)),
                )?;
                for row in (row + 1..end).take_while(|_| !own.is_empty()) {
                    draft
                        .cells
                        .extend(own.iter().map(|&((_, column), text)| ((row, column), text)));
                }
                row = end;
            }
            Some(tag) if tag.name.starts_with("table:table-") => depth += 1,
            Some(_) => xml.skip()?,
        }
    }
    reader.finish(draft)
}

fn read_row(xml: &mut Xml, row: u32, draft: &mut Draft, reader: &mut Reader) -> Result<()> {
    let mut column = 0;
    while let Some(tag) = element(xml)? {
        let (shown, first) = (shown_text(xml)?, draft.cells.len());
        let end = beyond(column, count(&tag, "table:number-columns-repeated")?)?;
        if tag.name == "table:table-cell" {
            add(draft, (row, column), &tag, &shown, reader)?;
            let [rows, columns] = ["table:number-rows-spanned", "table:number-columns-spanned"]
                .map(|key| count(&tag, key));
            let (rows, columns) = (rows?, columns?);
            if rows > 1 || columns > 1 {
                draft
                    .merges
                    .push(((row, column), (beyond(row, rows)? - 1, beyond(column, columns)? - 1)));
            }
        }
        if let Some(&(_, text)) = draft.cells.get(first) {
            expect_room_for(first.saturating_add((end - column) as usize))?;
            draft.cells.extend((column + 1..end).map(|column| ((row, column), text)));
        }
        column = end;
    }
    Ok(())
}

/// The paragraphs of the open cell, without its comment. Closes the cell.
fn shown_text(xml: &mut Xml) -> Result<String> {
    let (mut text, mut depth) = (String::new(), 1);
    while depth > 0 {
        let mut keep = |piece: &str, _| {
            text.push_str(piece);
            Ok(())
        };
        match xml.next(&mut keep)? {
            None => depth -= 1,
            Some(tag) if tag.name.starts_with("text:") => {
                text.extend(
                    matches!(&tag.name[5..], "p" | "s" | "tab" | "line-break").then_some(' '),
                );
                depth += 1;
            }
            Some(_) => xml.skip()?,
        }
    }
    Ok(text.trim().into())
}

fn add(
    draft: &mut Draft,
    position: Position,
    tag: &Tag,
    shown: &str,
    reader: &mut Reader,
) -> Result<()> {
    let stored = |key: &str| tag.attribute(key).unwrap_or_default();
    let number = stored("office:value").parse::<f64>().ok().filter(|it| it.is_finite());
    let text = match (stored("office:value-type"), number) {
        _ if stored("calcext:value-type") == "error" => {
            return Err(
                draft.invalid(position, &format!("has the error {shown}, expected a value"))
            );
        }
        (kind, _)
            if tag.attribute("table:formula").is_some()
                && shown.is_empty()
                && (kind.is_empty() && tag.attribute("office:string-value").is_none()
                    || number == Some(0.0)) =>
        {
            return Err(draft.invalid(position, NO_RESULT));
        }
        (kind @ ("float" | "percentage" | "currency"), Some(number)) => {
            let shown_sign = || Money::of(&tidy(shown))?.currency;
            currency_named(stored("office:currency"))
                .or_else(shown_sign)
                .into_iter()
                .for_each(|it| draft.show_currency(position, it));
            let format = if kind == "currency" {
                String::new()
            } else {
                format_of(shown, number, kind == "percentage")
            };
            return draft.add_number(position, number, &format, reader.texts);
        }
        ("boolean", _) => stored("office:boolean-value").to_uppercase(),
        ("date", _) => match stored("office:date-value").split_once('T') {
            Some((date, time)) => display::date(date, days(time.split(':')).unwrap_or_default()),
            None => stored("office:date-value").into(),
        },
        ("time", _) => {
            let (sign, parts) = stored("office:time-value").split_once("PT").unwrap_or_default();
            let days =
                days(parts.split(['H', 'M', 'S'])).map(|it| if sign == "-" { -it } else { it });
            // What is shown stands if it hides nothing.
            let whole = |days| {
                [
                    "h:mm",
                    "hh:mm",
                    "h:mm:ss",
                    "hh:mm:ss",
                    "mm:ss",
                    "m:ss",
                    "[mm]:ss",
                    "h:mm am/pm",
                    "hh:mm am/pm",
                ]
                .iter()
                .any(|it| display::time(days, it) == shown)
            };
            days.filter(|&it| !whole(it)).map_or(shown.into(), |days| display::time(days, ""))
        }
        _ if shown.is_empty() => stored("office:string-value").into(),
        _ => shown.into(),
    };
    draft.add(position, &text, reader.texts).map(drop)
}

/// From hours, minutes and seconds.
fn days<'a>(mut parts: impl Iterator<Item = &'a str>) -> Option<f64> {
    [24.0, 1440.0, 86_400.0]
        .iter()
        .map(|per_day| Some(parts.next()?.parse::<f64>().ok()? / per_day))
        .sum()
}

/// A format such as `000` or `0.0%` that gives the zeros which are shown.
fn format_of(shown: &str, number: f64, is_percent: bool) -> String {
    let digits = shown.trim_matches(['%', ' ', '\u{a0}', '-']);
    let (whole, decimals) = digits.rsplit_once(['.', ',']).unwrap_or((digits, ""));
    let is_plain = [whole, decimals]
        .iter()
        .all(|it| it.bytes().all(|byte| byte.is_ascii_digit() || b".,".contains(&byte)));
    // In `1,299` the digits after the mark are no decimals.
    let is_grouped = decimals.len() == 3
        && whole
            .replace([',', '.'], "")
            .parse::<f64>()
            .is_ok_and(|it| it > 0.0 && number.abs() >= 1000.0 * it);
    let zeros =
        |part: &str, is_shown: bool| "0".repeat(if is_plain && is_shown { part.len() } else { 0 });
    format!(
        "#{}.{}{}",
        zeros(whole, whole.starts_with('0')),
        zeros(decimals, !is_grouped),
        if is_percent { "%" } else { "" }
    )
}
