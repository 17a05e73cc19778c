//! CSV and its kin, in whatever encoding and with whatever delimiter they were saved.
//!
//! The `csv` crate takes an unclosed quote for one long cell, and a quote after a stray space for
//! text. Both would change the answer silently, so the cells are split here.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::UTF_8;

use super::export::unguarded;
use super::sheet::{Sheet, Texts, cell_name, expect_room_for};
use crate::error::{Error, Result};
use crate::format::input::{encoding_of, newlines};
use crate::format::quote;
use crate::limits::MAX_SPREADSHEET_CELLS;

/// On a tie the earlier wins, since the later ones often occur within values.
const DELIMITERS: [char; 4] = ['\t', ';', '|', ','];

/// The rows that the delimiter is judged by.
const SAMPLED_ROWS: usize = 200;

/// The text, with `\n` line ends. If the encoding is a guess, a warning says so.
pub(super) fn decode(bytes: &[u8]) -> Result<(String, Option<Error>)> {
    let (mut encoding, mark) = encoding_of(bytes)?;
    let bytes = &bytes[mark..];
    let is_guess = encoding == UTF_8 && mark == 0 && str::from_utf8(bytes).is_err();
    if is_guess {
        let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
        detector.feed(bytes, true);
        encoding = detector.guess(None, Utf8Detection::Deny);
    }
    let (text, _) = encoding.decode_without_bom_handling(bytes);
    let text = with_line_feeds(&text);
    let line_at = |offset: usize| 1 + newlines(&text.as_bytes()[..offset]);
    let marks =
        ["\0", "\u{FFFD}"].map(|mark| memchr::memmem::find(text.as_bytes(), mark.as_bytes()));
    if let Some(at) = marks.into_iter().flatten().min() {
        let cause =
            format!("found bytes that are not {} text; save the file as UTF-8", encoding.name());
        return Err(Error::invalid(cause).at_line(line_at(at)));
    }
    let is_foreign = |letter: char| !letter.is_ascii();
    if let Some(at) = is_guess.then(|| text.find(is_foreign)).flatten() {
        if bytes.utf8_chunks().any(|chunk| chunk.valid().len() > 8 && !chunk.valid().is_ascii())
            && encoding.is_single_byte()
        {
            let cause = "the file mixes UTF-8 with another encoding; save it as UTF-8";
            let first_invalid =
                str::from_utf8(bytes).map_or_else(|error| error.valid_up_to(), str::len);
            return Err(Error::invalid(cause).at_line(1 + newlines(&bytes[..first_invalid])));
        }
        let mut words = text.split(|letter: char| letter.is_ascii() && !letter.is_alphanumeric());
        let example = quote(words.find(|word| word.contains(is_foreign)).unwrap_or_default());
        let name = encoding.name();
        let cause = format!("read as {name}; if {example} is wrong, save the file as UTF-8");
        let warning = Error::invalid(cause).at_line(line_at(at));
        return Ok((text, Some(warning)));
    }
    Ok((text, None))
}

fn with_line_feeds(text: &str) -> String {
    let (mut unified, mut start) = (String::with_capacity(text.len()), 0);
    for at in memchr::memchr_iter(b'\r', text.as_bytes()) {
        unified.push_str(&text[start..at]);
        start = at + 1;
        if !text[start..].starts_with('\n') {
            unified.push('\n');
        }
    }
    unified.push_str(&text[start..]);
    unified
}

pub(super) fn split(text: &str, sheet: &mut Sheet, texts: &mut Texts) -> Result<()> {
    let first_line = text.lines().next().unwrap_or_default();
    let stated = first_line
        .trim_matches(['"', ' '])
        .strip_prefix("sep=")
        .and_then(|rest| rest.chars().next());
    let mut records = match stated {
        Some(delimiter) => Records::new(&text[first_line.len()..], delimiter),
        None => Records::new(text, delimiter_of(text)),
    };
    // A filled cell takes two bytes with its delimiter.
    if text.len() > 2 * MAX_SPREADSHEET_CELLS {
        expect_room_for(records.least_filled(MAX_SPREADSHEET_CELLS + 1))?;
    }
    loop {
        let (line, rows) = (records.line, sheet.rows.len());
        if !records.next(&mut |column, cell| sheet.push(line, column, unguarded(cell), texts))? {
            return Ok(());
        }
        sheet.rows[rows..].iter_mut().for_each(|row| row.last_line = records.line - 1);
    }
}

/// The delimiter that gives the earliest header which most rows then agree with.
fn delimiter_of(text: &str) -> char {
    let fit = |&delimiter: &char| {
        let (mut records, mut widths) = (Records::new(text, delimiter), Vec::new());
        let mut header = None;
        while widths.len() < SAMPLED_ROWS {
            let (mut width, mut is_numeric) = (0, false);
            let mut count = |_, cell: &str| {
                is_numeric |= width == 0 && cell.starts_with(|first: char| first.is_ascii_digit());
                width += usize::from(!cell.trim().is_empty());
                Ok(())
            };
            if !records.next(&mut count).unwrap_or(false) {
                break;
            }
            if width > 1 && header.is_none() {
                // Below one name, `1,6` is a value and not a header.
                (delimiter != ',' || widths.is_empty() || !is_numeric).then_some(())?;
                header = Some(widths.len());
            }
            widths.extend(Some(width).filter(|&width| width > 0));
        }
        let rows = &widths[header?..];
        let split = rows.iter().filter(|&&width| width > 1).count();
        Some((2 * split > rows.len(), std::cmp::Reverse(header), split))
    };
    let best = DELIMITERS.iter().rev().filter_map(|each| Some((fit(each)?, *each)));
    // A single column may still end in a delimiter, but its commas belong to its values.
    let trailing = || {
        let ends_with =
            |&each: &char| text.lines().any(|line| line.trim_end_matches(' ').ends_with(each));
        DELIMITERS.into_iter().find(ends_with).unwrap_or('\t')
    };
    best.max_by_key(|each| each.0).map_or_else(trailing, |each| each.1)
}

struct Records<'a> {
    rest: &'a str,
    delimiter: char,
    /// The line on which the next record starts.
    line: u64,
}

impl<'a> Records<'a> {
    fn new(text: &'a str, delimiter: char) -> Self {
        Records { rest: text, delimiter, line: 1 }
    }

    /// How many cells are sure to be filled, up to `enough`. Far quicker than reading them.
    fn least_filled(&self, enough: usize) -> usize {
        let Ok(delimiter @ ..0x80) = u8::try_from(self.delimiter) else { return 0 };
        let (mut count, mut is_filled, mut is_quoted) = (0, false, false);
        // Whether a quote would open here: at the start of a cell, or just after one that closed.
        let mut may_open = true;
        for &byte in self.rest.as_bytes() {
            if byte == b'"' && (is_quoted || may_open) {
                (is_quoted, may_open) = (!is_quoted, true);
            } else if !is_quoted && (byte == delimiter || byte == b'\n') {
                (is_filled, may_open) = (false, true);
            } else if byte.is_ascii_graphic() && byte != b'=' && !is_filled {
                (count, is_filled, may_open) = (count + 1, true, false);
                if count == enough {
                    break;
                }
            }
        }
        count
    }

    /// Gives each cell of the next record to `visit`. Returns whether there was a record.
    fn next(&mut self, visit: &mut impl FnMut(u32, &str) -> Result<()>) -> Result<bool> {
        if self.rest.is_empty() {
            return Ok(false);
        }
        let (line, delimiter) = (self.line, self.delimiter);
        let is_blank =
            |letter: char| letter.is_whitespace() && letter != delimiter && letter != '\n';
        for column in 0.. {
            let refuse = |predicate: &str| {
                Error::invalid(format!("cell {} {predicate}", cell_name(line, column)))
                    .at_line(line)
            };
            let start = self.rest.trim_start_matches(is_blank);
            // Excel is told to keep leading zeros with `="007"`.
            if let Some(inside) = start.strip_prefix('"').or_else(|| start.strip_prefix("=\"")) {
                let end = closing_quote(inside)
                    .ok_or_else(|| refuse("has a quote that is never closed"))?;
                visit(column, &inside[..end].replace("\"\"", "\""))?;
                self.line += newlines(&inside.as_bytes()[..end]);
                self.rest = inside[end + 1..].trim_start_matches(is_blank);
            } else {
                let end = start.find([delimiter, '\n']).unwrap_or(start.len());
                visit(column, &start[..end])?;
                self.rest = &start[end..];
            }
            let mut letters = self.rest.chars();
            let separator = letters.next();
            self.rest = letters.as_str();
            match separator {
                None | Some('\n' | '\x1a') => break,
                Some(letter) if letter == delimiter => {}
                Some(_) => {
                    return Err(refuse(
                        "goes on after its closing quote; write a quote within it twice",
                    ));
                }
            }
        }
        self.line += 1;
        Ok(true)
    }
}

fn closing_quote(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find('"')?;
        if !text[at + 1..].starts_with('"') {
            return Some(at);
        }
        at += 2;
    }
}

#[cfg(test)]
mod tests {
    use super::Records;

    #[test]
    fn the_quick_count_sees_filled_cells_and_no_others() {
        let count = |text| Records::new(text, ',').least_filled(usize::MAX);
        assert_eq!(count("a,bb\n1 2,,  \n,3"), 4);
        assert_eq!(count("\"a,b\nc\",\"\",\" \"\n\"x\"\",y\",=\"0,7\""), 3);
        assert_eq!(count("27\",15\"\n\u{a0},z"), 3);
    }
}
