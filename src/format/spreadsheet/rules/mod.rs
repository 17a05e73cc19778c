//! Sheets of rules in words, and of prices under such conditions.

mod formula;
mod language;
mod parser;

use super::grid::{Grid, Spot};
use super::words::{
    self, ACTIVE, BASE, ELSE, EXCLUDES, FORBIDDING, IF, LABELS, REQUIRES, RULE, THEN,
};
use crate::error::{Error, Result};
use crate::model::{Condition, Constraint, Kind, Model};
use formula::Formula;
use language::Language;
use parser::after;

/// The columns that make a rule.
enum Shape {
    Conditional {
        given: usize,
        verb: Option<usize>,
        then: usize,
        otherwise: Option<usize>,
    },
    /// A column that says `requires` or `excludes`, with so many on each side: a condition, or an
    /// option and its value.
    Verb(usize, usize),
    Sentence(usize),
}

pub(super) struct Rules<'a> {
    grid: Grid<'a>,
    shape: Shape,
}

fn is_verb(text: &str) -> bool {
    REQUIRES.is(text) || EXCLUDES.is(text)
}

impl<'a> Rules<'a> {
    /// Gives the grid back if it is not one of rules.
    pub fn of(grid: Grid<'a>) -> Result<Self, Grid<'a>> {
        let then = grid.find(|name| THEN.is(name) || is_verb(name));
        let given = grid.find(|name| IF.is(name)).or(then
            .filter(|&at| is_verb(grid.name(at)))
            .and_then(|at| {
                at.checked_sub(1)
                    .filter(|&it| words::OPTION.is(grid.name(it)) || words::VALUE.is(grid.name(it)))
            }));
        let others = (0..grid.width())
            .filter(|&at| !words::names_notes(grid.name(at)) && !LABELS.is(grid.name(at)));
        let verb = (1..grid.width().saturating_sub(1)).find(|&at| {
            grid.height() > 0 && grid.filled(at).next().is_some() && grid.filled(at).all(is_verb)
        });
        let is_sentence = |text: &str| {
            text.contains('=') || [REQUIRES, EXCLUDES, THEN].iter().any(|it| it.occurs_in(text))
        };
        let sentence =
            grid.find(|name| RULE.is(name)).filter(|&at| grid.filled(at).any(is_sentence));
        let shape = match (given.zip(then), verb, sentence) {
            (Some((given, then)), ..) => {
                let verb = (0..grid.width()).find(|&at| at != then && grid.filled(at).any(is_verb));
                Shape::Conditional { given, verb, then, otherwise: grid.find(|name| ELSE.is(name)) }
            }
            (_, Some(at), _) => Shape::Verb(
                at,
                if at > 1 && others.filter(|&it| it < at).count() > 1 && at + 2 < grid.width() {
                    2
                } else {
                    1
                },
            ),
            (_, _, Some(at)) => Shape::Sentence(at),
            _ => return Err(grid),
        };
        Ok(Rules { grid, shape })
    }

    pub fn constraints(&self, model: &Model, warnings: &mut Vec<Error>) -> Result<Vec<Constraint>> {
        let grid = &self.grid;
        grid.expect_named()?;
        let used: Vec<usize> = match self.shape {
            Shape::Conditional { given, verb, then, otherwise } => {
                [given, then].into_iter().chain(verb).chain(otherwise).collect()
            }
            Shape::Verb(at, reach) => (at - reach..=at + reach).collect(),
            Shape::Sentence(at) => vec![at],
        };
        let active = grid.find(|name| ACTIVE.is(name));
        let (notes, others): (Vec<usize>, Vec<usize>) = (0..grid.width())
            .filter(|at| !used.contains(at) && Some(*at) != active)
            .partition(|&at| {
                words::names_notes(grid.name(at))
                    || LABELS.is(grid.name(at))
                    || words::OPTION.is(grid.name(at))
            });
        if let Some(&other) = others.first() {
            return Err(grid
                .heading(other)
                .about("is no part of a rule; if it is a note, start its name with `#`"));
        }
        let (mut language, mut constraints) = (Language::new(model), Vec::new());
        for row in (0..grid.height())
            .filter(|&row| used.iter().any(|&at| !grid.spot(row, at).text.is_empty()))
        {
            if let Some(cell) = active.map(|at| grid.spot(row, at))
                && !words::mark(cell.text).ok_or_else(|| cell.invalid("says neither yes nor no"))?
            {
                continue;
            }
            let (formula, mut text) = self.rule(row, &mut language)?;
            let notes = notes
                .iter()
                .map(|&at| grid.spot(row, at).text)
                .filter(|it| it.contains(' ') || it.len() > 4);
            text.extend(notes.map(|note| format!(" ({note})")));
            let expression = formula.expression(model);
            let kind = expression.as_clause().map_or(Kind::Intension(expression), Kind::Clause);
            let stated = Constraint::new(kind)
                .at_line(u64::from(grid.rows[row].0))
                .with_id(grid.sheet.place().map(Box::from));
            constraints.push(stated.with_origin(grid.origin(text)));
        }
        warnings.append(&mut language.warnings);
        Ok(constraints)
    }

    /// With its words.
    fn rule(&self, row: usize, language: &mut Language) -> Result<(Formula, String)> {
        let cell = |column: usize| self.grid.spot(row, column);
        match self.shape {
            Shape::Sentence(at) => {
                let formula = language.parse(cell(at), cell(at).text, false)?;
                let is_forbidden = self.grid.captions().any(|it| FORBIDDING.occurs_in(it));
                if is_forbidden && !matches!(formula, Formula::Any(_)) {
                    return Err(
                        cell(at).invalid("may be required or forbidden; write it with `excludes`")
                    );
                }
                Ok((formula, cell(at).text.into()))
            }
            Shape::Verb(at, reach) => {
                let side = |first: usize| {
                    Vec::from_iter(
                        (first..first + reach).map(|at| cell(at).text).filter(|it| !it.is_empty()),
                    )
                    .join(" = ")
                };
                let (given, verb, then) = (side(at - reach), cell(at).text, side(at + 1));
                if verb.is_empty() {
                    return Err(cell(at).invalid("is empty, expected `requires` or `excludes`"));
                }
                let formula = language.parse(cell(at - reach), &given, false)?;
                Ok((
                    formula.implies(consequence(cell(at + 1), verb, &then, language)?),
                    format!("{given} {verb} {then}"),
                ))
            }
            Shape::Conditional { given, verb, then, otherwise } => {
                if let Some(cell) = verb.map(cell).filter(|it| !is_verb(it.text)) {
                    return Err(cell.invalid("says neither `requires` nor `excludes`"));
                }
                let verb = verb.map_or(self.grid.name(then), |at| cell(at).text);
                let premise = condition(cell(given), language)?;
                let mut text =
                    format!("if {} {} {}", cell(given).text, verb.to_lowercase(), cell(then).text);
                let result = consequence(cell(then), verb, cell(then).text, language)?;
                let says_how = is_verb(verb)
                    || after(cell(then).text, REQUIRES.phrases().chain(EXCLUDES.phrases()))
                        .is_some();
                if !says_how
                    && self.grid.captions().any(|it| FORBIDDING.starts(it) || FORBIDDING.ends(it))
                {
                    return Err(cell(then).invalid("may be required or forbidden in a sheet of this name; start it with `requires` or `excludes`"));
                }
                let mut formula = premise.clone().implies(result);
                if let Some(cell) = otherwise.map(cell).filter(|it| !it.text.is_empty()) {
                    formula = Formula::All(vec![
                        formula,
                        premise.not().implies(consequence(cell, "", cell.text, language)?),
                    ]);
                    text += &format!(" else {}", cell.text);
                }
                Ok((formula, text))
            }
        }
    }
}

fn condition(cell: Spot, language: &mut Language) -> Result<Formula> {
    match language.parse(cell, cell.text, false) {
        Err(_) if cell.text == "*" || BASE.is(cell.text) => Ok(Formula::All(Vec::new())),
        Err(_) if cell.text.is_empty() => {
            Err(cell.invalid("is empty, expected a condition, or `always`"))
        }
        formula => formula,
    }
}

/// What a text asks for. It may start with a verb of its own.
fn consequence(cell: Spot, verb: &str, text: &str, language: &mut Language) -> Result<Formula> {
    let (is_excluded, text) =
        match (after(text, EXCLUDES.phrases()), after(text, REQUIRES.phrases())) {
            (Some(rest), _) => (true, rest),
            (_, Some(rest)) => (false, rest),
            _ => (EXCLUDES.is(verb), text),
        };
    language
        .parse(cell, text, is_excluded)
        .map(|formula| if is_excluded { formula.not() } else { formula })
}

/// The condition in each row of a grid of one column.
pub(super) fn conditions(
    grid: &Grid,
    model: &Model,
    warnings: &mut Vec<Error>,
) -> Result<Vec<Condition>> {
    let mut language = Language::new(model);
    let read = |row| Ok(condition(grid.spot(row, 0), &mut language)?.condition(model));
    let conditions = (0..grid.height()).map(read).collect();
    warnings.append(&mut language.warnings);
    conditions
}
