//! DIMACS CNF. A comment `c 7 Name` names a variable, and any other is called by its number.

use rustc_hash::FxHashMap;

use super::tree::empty_model;
use crate::error::{Error, Result};
use crate::format::input::Input;
use crate::format::lines::visit_lines;
use crate::format::{quote, summarised_in, unexpected};
use crate::limits::MAX_VARIABLES;
use crate::model::{Clause, Constraint, Kind, Model, Var};

const HEADER: &str = "`p cnf VARIABLES CLAUSES`";

struct Header {
    variables: usize,
    clauses: usize,
    line: u64,
}

#[derive(Default)]
struct Reader {
    header: Option<Header>,
    /// By the number of the variable, each with its line.
    names: FxHashMap<usize, (String, u64)>,
    /// The variables that the file asks to count over, and where it first does.
    projection: Option<(Vec<usize>, u64)>,
    clauses: Vec<Constraint>,
    /// The clause that no 0 has ended yet, and its first line.
    open: Option<(Clause, u64)>,
    has_ended: bool,
    warnings: Vec<Error>,
}

/// What follows the mark of a comment.
fn comment(line: &str) -> Option<&str> {
    line.strip_prefix(['c', 'C']).filter(|rest| !rest.starts_with(char::is_alphanumeric))
}

/// Whether a text starts as only DIMACS does. The names may fill all of a head that `is_cut`.
pub(in crate::format) fn opens(head: &str, is_cut: bool) -> bool {
    let mut lines = head.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_comment = |line: &str| line.split_whitespace().next() == Some("c");
    let is_header = |line: &str| {
        let mut words = line.split_whitespace();
        words.next() == Some("p") && words.next().is_some_and(|it| it.ends_with("cnf"))
    };
    match lines.clone().find(|line| comment(line).is_none()) {
        Some(line) => is_header(line),
        None => is_cut && head.contains("c ") && lines.all(is_comment),
    }
}

pub(in crate::format) fn read(input: Input, file: Option<&str>) -> Result<Model> {
    let mut reader = Reader::default();
    visit_lines(input, |number, line| match comment(line) {
        _ if reader.has_ended || line.is_empty() => Ok(()),
        Some(text) => reader.read_comment(text.trim_start(), number),
        None => reader.read_line(line, number),
    })?;
    reader.finish(file)
}

impl Reader {
    fn read_comment(&mut self, text: &str, line: u64) -> Result<()> {
        let (first, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        let mut words = rest.split_whitespace();
        match (first, words.next()) {
            ("p", Some("weight")) => return Err(Error::unsupported("weights are not supported")),
            ("p", Some("show")) | ("ind", _) => {
                let numbers = rest.split_whitespace().filter_map(|word| word.parse::<usize>().ok());
                self.projection.get_or_insert((Vec::new(), line)).0.extend(numbers);
            }
            // Tools mark the helpers of their encodings with a `$`.
            (_, Some(_)) => {
                if let Ok(number) = first.trim_end_matches('$').parse() {
                    self.name(number, rest.trim_start(), line);
                }
            }
            (_, None) => {}
        }
        Ok(())
    }

    /// Prose such as `c 3 of these are hard` has the same form, so a name of one word comes first.
    fn name(&mut self, number: usize, name: &str, line: u64) {
        let known = self.names.entry(number).or_insert_with(|| (name.into(), line));
        if known.0 != name {
            if known.0.contains(' ') && !name.contains(' ') {
                *known = (name.into(), line);
            }
            let cause =
                format!("variable {number} is named twice, and is called {}", quote(&known.0));
            self.warnings.push(Error::invalid(cause).at_line(line));
        }
    }

    fn read_line(&mut self, text: &str, line: u64) -> Result<()> {
        let mut words = text.split_whitespace();
        let Some(Header { variables, .. }) = self.header else {
            self.header = Some(header(text, line)?);
            return Ok(());
        };
        while let Some(word) = words.next() {
            let number = match word.parse::<i64>() {
                Ok(number) => number,
                // SATLIB's files end with this mark and a stray 0.
                Err(_) if word == "%" => {
                    self.has_ended = true;
                    break;
                }
                Err(_) if word == "c" && self.open.is_none() => break,
                Err(_) if word.starts_with('x') => {
                    return Err(Error::unsupported("XOR clauses are not supported"));
                }
                Err(_) if word == "p" && words.next().is_some() => {
                    return Err(Error::invalid("found a second header, expected one formula"));
                }
                Err(_) => return Err(unexpected(word, "a literal, or 0 to end the clause")),
            };
            if number.unsigned_abs() > variables as u64 {
                let expected = format!("one of the {variables} variables that the header declares");
                return Err(unexpected(word, &expected));
            }
            let (clause, _) = self.open.get_or_insert((Clause::default(), line));
            match number.unsigned_abs().checked_sub(1) {
                Some(index) => clause.push((Var::new(index as usize), number > 0)),
                None => self.end_clause(),
            }
        }
        Ok(())
    }

    fn end_clause(&mut self) {
        let stated = |(clause, line)| Constraint::new(Kind::Clause(clause)).at_line(line);
        self.clauses.extend(self.open.take().map(stated));
    }

    fn finish(mut self, file: Option<&str>) -> Result<Model> {
        if let Some((_, line)) = self.open {
            let cause = "the last clause does not end with 0; is the file cut short?";
            self.warnings.push(Error::invalid(cause).at_line(line));
            self.end_clause();
        }
        let Header { variables, clauses, line } =
            self.header.ok_or_else(|| unexpected("", &format!("the header {HEADER}")))?;
        let found = self.clauses.len();
        let mismatch = format!("the header declares {clauses} clauses, but the file has {found}");
        if found < clauses {
            return Err(Error::invalid(mismatch + "; is it cut short?").at_line(line));
        }
        self.warnings.extend((found > clauses).then(|| Error::invalid(mismatch).at_line(line)));
        if let Some((mut shown, line)) = self.projection {
            shown.retain(|number| (1..=variables).contains(number));
            shown.sort_unstable();
            shown.dedup();
            if (1..variables).contains(&shown.len()) {
                let cause = "the projection is ignored: a solution has all the variables";
                self.warnings.push(Error::invalid(cause).at_line(line));
            }
        }
        // Among few names, `c 3 variables` and `c 2 ways to read it` are prose.
        if self.names.len() < variables {
            let are_few = 2 * self.names.len() < variables;
            let is_count = |name: &str| {
                matches!(name.split([' ', ',']).next(), Some("variables" | "vars" | "clauses"))
            };
            self.names.retain(|_, (name, _)| !(are_few && name.contains(' ') || is_count(name)));
        }
        let (mut model, domain) = empty_model();
        for number in 1..=variables {
            let (mut name, line) = self.names.remove(&number).unwrap_or((number.to_string(), line));
            if model.find(&name).is_some() {
                let taken = quote(&name);
                while model.find(&name).is_some() {
                    name = format!("{name}#{number}");
                }
                let cause = format!("{taken} is taken, so variable {number} is {}", quote(&name));
                self.warnings.push(Error::invalid(cause).at_line(line));
            }
            model.declare_one(&name, &domain, true)?;
        }
        model.reserve_constraints(found);
        self.clauses.into_iter().try_for_each(|clause| model.post(clause))?;
        model.add_warnings(summarised_in(file, self.warnings));
        Ok(model)
    }
}

fn header(text: &str, line: u64) -> Result<Header> {
    let lower = text.to_ascii_lowercase();
    let words: Vec<&str> = lower.split_whitespace().take(6).collect();
    match words[..] {
        ["p", "cnf", variables, clauses] => {
            let [variables, clauses] = [variables, clauses]
                .map(|word| word.parse::<usize>().map_err(|_| unexpected(word, "a whole number")));
            let (variables, clauses) = (variables?, clauses?);
            if variables > MAX_VARIABLES {
                let cause = format!("the model passes the limit of {MAX_VARIABLES} variables");
                return Err(Error::limit(cause));
            }
            Ok(Header { variables, clauses, line })
        }
        ["p", kind, ..] if kind != "cnf" => {
            Err(Error::unsupported(format!("{} is not supported, expected `cnf`", quote(kind))))
        }
        _ => Err(unexpected(text, &format!("the header {HEADER}"))),
    }
}
