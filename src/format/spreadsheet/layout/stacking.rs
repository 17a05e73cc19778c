//! Tables that stand one below another.

use rustc_hash::FxHashSet;

use super::{Layout, Line};
use crate::format::spreadsheet::sheet::Text;
use crate::format::spreadsheet::words::{
    self, ALLOWING, FORBIDDING, IF, OPTION, RULE, THEN, VALUE,
};

/// The most lines of titles between two tables.
const MAX_INNER_TITLES: usize = 3;

/// The table that is being read.
struct Current<'a> {
    lines: Vec<Line<'a>>,
    header: usize,
    names: FxHashSet<Text>,
    /// Whether its cells may be the names of options, as in a sheet of rules.
    names_options: bool,
    /// The texts in its rows, up to the first `noted` lines.
    values: FxHashSet<Text>,
    noted: usize,
    has_warned: bool,
}

impl Current<'_> {
    fn is_fresh(&mut self, line: &Line) -> bool {
        let cells = self.lines[self.noted..].iter().flat_map(|it| it.cells);
        self.values.extend(cells.map(|cell| cell.text));
        self.noted = self.lines.len();
        line.cells.iter().all(|cell| !self.values.contains(&cell.text))
    }
}

impl<'a> Layout<'a, '_> {
    pub(super) fn stacked(&mut self, mut rest: &[Line<'a>]) -> Vec<Vec<Line<'a>>> {
        let (mut tables, mut header) = (Vec::new(), self.header(rest).0);
        if let Some(end) = self.list_among_titles(&rest[..header]) {
            tables.push(rest[..end].to_vec());
            (rest, header) = (&rest[end..], header - end);
        }
        while !rest.is_empty() {
            let names = rest[header].cells;
            let is_special = |name: &str| [IF, RULE, OPTION, VALUE].iter().any(|it| it.is(name));
            let mut current = Current {
                lines: rest[..=header].to_vec(),
                header,
                names: names.iter().map(|it| it.text).collect(),
                names_options: names.iter().any(|it| is_special(self.text(it))),
                values: FxHashSet::default(),
                noted: header + 1,
                has_warned: false,
            };
            rest = &rest[header + 1..];
            while !rest.is_empty() {
                match self.next_header(&mut current, rest) {
                    Some((at, true)) => rest = &rest[at + 1..],
                    Some((at, false)) => {
                        header = at;
                        break;
                    }
                    None => current.lines.extend(rest.split_off_first()),
                }
            }
            tables.push(current.lines);
        }
        tables
    }

    /// Where a list of one column ends, if it stands above the first wide table.
    fn list_among_titles(&mut self, titles: &[Line]) -> Option<usize> {
        let mut start = 0;
        for block in titles.chunk_by(|_, next| !next.follows_gap) {
            start += block.len();
            if block.len() > 2 && block.iter().all(|it| it.width() == 1) {
                if self.known_names(&block[0]) > 0 {
                    return Some(start);
                } else if block.iter().all(|it| {
                    self.text(&it.cells[0]).split(' ').count() <= 2 && !self.is_remark(it)
                }) {
                    self.warn(&block[0], "starts lines that are taken for titles; if they list values, move them to a sheet of their own");
                }
            }
        }
        None
    }

    /// The position of a header at the start of some lines, after any titles, and whether it only
    /// repeats that of the current table.
    fn next_header(&mut self, current: &mut Current, lines: &[Line]) -> Option<(usize, bool)> {
        let own = current.lines[current.header];
        let lone = lines.iter().take(MAX_INNER_TITLES + 1).take_while(|it| it.width() == 1).count();
        let has_titles = lone <= MAX_INNER_TITLES
            && lone < lines.len()
            && (own.width() > 1 || lines[0].follows_gap);
        let is_marked = |line: &Line| {
            [FORBIDDING, ALLOWING].iter().any(|it| it.starts(self.text(&line.cells[0])))
        };
        let at = match has_titles {
            true => lone,
            false => usize::from(lines[0].follows_gap && lines.len() > 2 && is_marked(&lines[0])),
        };
        let (line, stands_apart) = (&lines[at], lines[0].follows_gap || at > 0);
        if line.cells == own.cells && (own.width() > 1 || stands_apart) {
            let is_new = lines[..at].iter().any(is_marked);
            if at > 0 && !is_new {
                self.warn(
                    line,
                    "repeats the header, so the rows below it are added to those above",
                );
            }
            return Some((at, !is_new));
        }
        let is_name = |text: Text| (self.is_known)(text) || current.names.contains(&text);
        let known = match current.names_options {
            true if at == 0 && !line.cells.iter().all(|it| is_name(it.text)) => 0,
            _ => line.cells.iter().filter(|it| is_name(it.text)).count(),
        };
        if known == 0 && !stands_apart || !current.is_fresh(line) {
            return None;
        }
        let has_rows =
            lines.get(at + 1).is_some_and(|next| !next.follows_gap || known == line.width());
        let starts_rules =
            [IF, THEN].iter().all(|word| line.cells.iter().any(|it| word.is(self.text(it))));
        let is_sure =
            starts_rules || known > 0 && (stands_apart || known > 1 && known == line.width());
        if is_sure && has_rows && (stands_apart || !current.names_options) {
            return Some((at, false));
        }
        let block = &lines[at..]
            [..1 + lines[at + 1..].iter().take(200).take_while(|it| !it.follows_gap).count()];
        let could_head = has_rows && line.width() > 1 && self.has_names_only(block);
        if stands_apart
            && could_head
            && (at > 0 || !line.has_columns_of(&own))
            && block[1].has_columns_of(line)
        {
            self.warn(line, "is taken for the header of another table");
            return Some((at, false));
        }
        let is_odd = match known {
            0 => could_head && block.iter().all(|it| current.is_fresh(it)),
            _ => {
                own.width() > 1
                    && !current.names_options
                    && words::mark(self.text(&line.cells[0])).is_none()
            }
        };
        if is_odd
            && current.lines.len() > current.header + usize::from(known == 0)
            && !std::mem::replace(&mut current.has_warned, true)
        {
            let look = if known > 0 {
                "has the name of an option in it"
            } else {
                "and those below it share no value with those above"
            };
            self.warn(line, &format!("starts a row that is read as values, though it {look}; a table has its names in one row, and another table is best on a sheet of its own"));
        }
        None
    }
}
