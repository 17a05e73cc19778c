//! Telling a table's header from the titles above it.

use super::{Layout, Line};
use crate::error::Error;
use crate::format::spreadsheet::words::{
    self, FORBIDDING, IF, OPTION, THEN, VALUE, Words, wording,
};
use crate::model::Money;

/// The most lines above a header.
pub(super) const MAX_TITLES: usize = 50;

/// The rows that are searched for a second use of a text.
const SAMPLED_ROWS: usize = 200;

/// Whether a row of several cells is a title, with any doubt about that.
type Verdict = (bool, Option<&'static str>);

const TAKEN_FOR_TITLE: &str = "starts a row that is taken for a title, and the next for the header";

impl Layout<'_, '_> {
    /// Its position among the lines, and a warning if that is a guess.
    pub(super) fn header(&self, lines: &[Line]) -> (usize, Option<Error>) {
        self.wide_header(lines).unwrap_or_else(|| self.lone_header(lines))
    }

    /// The first row of several cells that is no title.
    pub(super) fn wide_header(&self, lines: &[Line]) -> Option<(usize, Option<Error>)> {
        let mut doubt = None;
        for (at, line) in lines.iter().enumerate().take(MAX_TITLES).filter(|it| it.1.width() > 1) {
            let (is_title, predicate) = self.judge(&lines[at..]);
            doubt = doubt.or(predicate.map(|it| self.spot(line, 0).invalid(it)));
            if !is_title {
                return Some((at, doubt));
            }
        }
        None
    }

    pub(super) fn known_names(&self, line: &Line) -> usize {
        line.cells.iter().filter(|cell| (self.is_known)(cell.text)).count()
    }

    /// Whether the first line could be a header: names are no numbers or ticks, and come once.
    pub(super) fn has_names_only(&self, lines: &[Line]) -> bool {
        let below = || lines[1..].iter().take(SAMPLED_ROWS);
        lines[0].cells.iter().all(|cell| {
            let text = self.text(cell);
            let recurs = |line: &Line| {
                line.cells
                    .binary_search_by_key(&cell.column, |it| it.column)
                    .is_ok_and(|at| line.cells[at] == *cell)
            };
            text != "*"
                && Money::of(text).is_none()
                && words::mark(text).is_none()
                && !below().any(recurs)
        })
    }

    /// As `Updated:` and a date, or a name and its version.
    fn reads_as_title(&self, line: &Line) -> bool {
        let is_stamp = |text: &str| {
            let digits = text.bytes().filter(u8::is_ascii_digit).count();
            let words = wording(text);
            let is_date =
                words.is_empty() && (digits >= 6 || digits == 4 && text.starts_with("20"));
            is_date
                || digits > 0
                    && matches!(
                        &*words,
                        "v" | "version" | "rev" | "revision" | "updated" | "edition"
                    )
        };
        let first = self.text(&line.cells[0]);
        first.ends_with(':')
            || matches!(&*wording(first), "updated" | "last updated")
            || line.width() == 2 && is_stamp(self.text(&line.cells[1]))
    }

    fn judge(&self, lines: &[Line]) -> Verdict {
        let (row, Some(next)) = (&lines[0], lines.get(1)) else { return (false, None) };
        let (own, theirs) = (self.known_names(row), self.known_names(next));
        let could_head = lines.len() > 2 && self.has_names_only(&lines[1..]);
        let first = self.text(&row.cells[0]);
        if first.starts_with("# ") {
            return match row.has_columns_of(next) {
                _ if !words::names_notes(first) => (false, None),
                _ if own > theirs => (false, None),
                true if theirs == 0 && !could_head => (false, None),
                true if theirs == 0 => (true, Some(TAKEN_FOR_TITLE)),
                _ => (true, None),
            };
        }
        // Below such a header, the names of options are no sign of another.
        let has = |words: Words| row.cells.iter().any(|it| words.is(self.text(it)));
        if has(OPTION) && has(VALUE) || has(IF) || has(THEN) {
            return (false, None);
        }
        let is_wider = next.width() > row.width();
        let is_merged =
            row.cells.iter().any(|it| self.sheet.wide.contains_key(&(row.number, it.column)));
        let has_corner = next.cells[0].column < row.cells[0].column && !could_head;
        match () {
            _ if own == 0 && next.follows_gap && (is_wider && !has_corner || theirs > 0) => {
                (true, None)
            }
            _ if !could_head => (false, None),
            _ if theirs > own && (is_wider || 2 * theirs >= next.width() && own == 0) => {
                (true, None)
            }
            _ if is_wider && (is_merged || next.follows_gap) => (true, None),
            _ if self.reads_as_title(row) => {
                (true, Some(TAKEN_FOR_TITLE).filter(|_| !is_wider && !next.follows_gap))
            }
            _ if own == 0 && is_wider && lines[2].has_columns_of(next) => {
                (true, Some(TAKEN_FOR_TITLE))
            }
            _ if next.follows_gap
                && lines[2..].iter().take(SAMPLED_ROWS).all(|it| !it.follows_gap)
                && own != 1 =>
            {
                let predicate = "is taken for the header, though an empty row follows; if it is a title, start it with `# `";
                (false, Some(predicate))
            }
            _ => (false, None),
        }
    }

    /// In a single column, only a known name, a mark or a gap tells a title from the header.
    fn lone_header(&self, lines: &[Line]) -> (usize, Option<Error>) {
        let cell = |at: usize| &lines[at].cells[0];
        let top = 0..lines.len().min(MAX_TITLES);
        let is_mark =
            |at: usize| FORBIDDING.starts(self.text(cell(at))) && !(self.is_known)(cell(at).text);
        let is_comment = |text: &str| text.starts_with("# ") && words::names_notes(text);
        let first =
            top.clone().find(|&at| !is_mark(at) && !is_comment(self.text(cell(at)))).unwrap_or(0);
        let gaps: Vec<usize> =
            (first + 1..lines.len()).filter(|&at| lines[at].follows_gap).collect();
        let after_title =
            gaps.first().filter(|&&at| gaps.len() == 1 && at == first + 1 && at + 1 < lines.len());
        let named = (first..top.end.min(first + 4)).find(|&at| (self.is_known)(cell(at).text));
        let at = named.or(after_title.copied()).unwrap_or(first);
        let predicate = "is taken for the header, and what is above it for a title";
        let is_guess = at > 0 && named.is_none() && !(0..at).any(is_mark);
        (at, is_guess.then(|| self.spot(&lines[at], 0).invalid(predicate)))
    }
}
