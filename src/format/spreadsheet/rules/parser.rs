//! Conditions and rules in words: `Model = Air 13 or Edu 11 and not OLED requires RAM >= 16`.
//!
//! Names and values have spaces, signs and even `and` in them, so there are no tokens. At each place
//! the longest name or value of the catalog wins.

use std::ops::Bound::Included;

use super::formula::Formula;
use super::language::Language;
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::format::quote;
use crate::format::spreadsheet::grid::Spot;
use crate::format::spreadsheet::pattern::{Lexicon, Pattern, strip_word};
use crate::format::spreadsheet::words::{EXCLUDES, REQUIRES};
use crate::limits::MAX_LOGIC_NESTING;
use crate::model::{Comparison, Expr, Var, nearest};

/// The longest name or value that needs no quotes, in bytes.
const MAX_PHRASE: usize = 200;

/// The most values of a symbolic option that is compared with another.
const MAX_COMPARED: u128 = 4_096;

impl Language<'_> {
    /// Reads the text of a cell, or a part of it. If the formula `is_excluded`, an `and` at its top
    /// is refused, since people mean either by it.
    pub fn parse(&mut self, cell: Spot, text: &str, is_excluded: bool) -> Result<Formula> {
        let mut parser = Parser { language: self, cell, rest: text, depth: 0 };
        let formula = if is_excluded { parser.excluded() } else { parser.rule() }?;
        if parser.rest.is_empty() {
            Ok(formula)
        } else {
            Err(parser.unexpected("`and`, `or` or the end"))
        }
    }
}

/// The longest start of a text for which `find` has something, and the rest. Quotes mark its ends.
fn longest<'t, T>(
    text: &'t str,
    mut find: impl FnMut(&'t str, &'t str) -> Option<T>,
) -> Option<(T, &'t str)> {
    let is_break = |letter: char| " ()]}=<>!≠≤≥,;/&|".contains(letter);
    let cuts = text.char_indices().take_while(|it| it.0 <= MAX_PHRASE).filter(|it| is_break(it.1));
    let mut ends: Vec<usize> =
        cuts.map(|it| it.0).chain((text.len() <= MAX_PHRASE).then_some(text.len())).collect();
    ends.retain(|&end| end > 0 && !text[..end].ends_with(' '));
    let quoted = [('"', '"'), ('\'', '\''), ('“', '”'), ('`', '`')]
        .iter()
        .find_map(|&(open, close)| text.strip_prefix(open)?.split_once(close));
    let splits = ends.into_iter().rev().map(|end| text.split_at(end)).chain(quoted);
    splits
        .map(|(start, rest)| (start, rest.trim_start()))
        .find_map(|(start, rest)| Some((find(start, rest)?, rest)))
}

/// What follows one of some words or signs.
pub(super) fn after(text: &str, words: impl IntoIterator<Item = &'static str>) -> Option<&str> {
    words.into_iter().find_map(|word| {
        let is_cut = word.ends_with(char::is_alphabetic)
            && text.get(word.len()..)?.starts_with(char::is_alphanumeric);
        strip_word(text, word).filter(|_| !is_cut)
    })
}

/// The comparison that a text starts with, and what follows it.
fn comparison(text: &str) -> Option<(Comparison, &str)> {
    let worded = [
        (&["is not in", "is not", "not in"][..], Comparison::Unequal),
        (&["is at least", "at least"], Comparison::AtLeast),
        (&["is at most", "at most"], Comparison::AtMost),
        (&["is one of", "is in", "in", "is"], Comparison::Equal),
    ];
    let is_arrow = text
        .strip_prefix("=>")
        .is_some_and(|it| !it.trim_start().starts_with(|it: char| it.is_ascii_digit()));
    let signed = Comparison::strip(text).filter(|_| !is_arrow && !text.starts_with("<=>"));
    let in_words = || {
        worded.iter().find_map(|(words, sign)| Some((*sign, after(text, words.iter().copied())?)))
    };
    let between = after(text, ["between"]).map(|_| (Comparison::Equal, text));
    signed.or(between).or_else(|| in_words().filter(|_| after(text, EXCLUDES.phrases()).is_none()))
}

struct Parser<'p, 'm, 't> {
    language: &'p mut Language<'m>,
    cell: Spot<'p>,
    rest: &'t str,
    depth: usize,
}

const AND: [&str; 3] = ["and", "&&", "&"];
const OR: [&str; 3] = ["or", "||", "|"];
const ARROWS: [&str; 4] = ["then", "=>", "->", "→"];

/// Whether a text starts with a word that joins conditions, unlike that in `16 or more`.
fn starts_with_joint(text: &str) -> bool {
    after(
        text,
        AND.into_iter().chain(OR).chain(ARROWS).chain(REQUIRES.phrases()).chain(EXCLUDES.phrases()),
    )
    .is_some_and(|rest| {
        after(rest, ["more", "less", "up", "above"]).is_none_or(|it| {
            !it.is_empty()
                && after(it, [")", "and", "or", "then", "requires", "excludes"]).is_none()
        })
    })
}

impl<'t> Parser<'_, '_, 't> {
    fn takes(&mut self, words: impl IntoIterator<Item = &'static str>) -> bool {
        after(self.rest, words).map(|rest| self.rest = rest).is_some()
    }

    fn unexpected(&self, expected: &str) -> Error {
        let found =
            if self.rest.is_empty() { "ends".into() } else { format!("has {}", quote(self.rest)) };
        self.cell.invalid(&format!("{found}, expected {expected}"))
    }

    fn rule(&mut self) -> Result<Formula> {
        self.takes(["if"]);
        let given = self.disjunction()?;
        Ok(if self.takes(EXCLUDES.phrases()) {
            given.implies(self.excluded()?.not())
        } else if self.takes(REQUIRES.phrases().chain(ARROWS)) {
            given.implies(self.disjunction()?)
        } else {
            given
        })
    }

    fn excluded(&mut self) -> Result<Formula> {
        let is_bracketed = self.rest.starts_with('(');
        match self.disjunction()? {
            Formula::All(_) if !is_bracketed => {
                Err(self.cell.invalid("excludes `A and B`; write `A or B` to exclude each, or `(A and B)` for both at once"))
            }
            formula => Ok(formula),
        }
    }

    fn disjunction(&mut self) -> Result<Formula> {
        self.joined(OR, Self::conjunction, Formula::Any)
    }

    fn conjunction(&mut self) -> Result<Formula> {
        let formula = self.joined(AND, Self::unary, Formula::All)?;
        if let Formula::All(parts) = &formula {
            let clashes = parts.windows(2).any(|pair| match pair {
                [Formula::Among(a, one), Formula::Among(b, other)] => {
                    a == b && one.intersection(other).is_empty()
                }
                _ => false,
            });
            if clashes {
                return Err(self
                    .cell
                    .invalid("asks for two values of one option at once; write `or` for either"));
            }
        }
        Ok(formula)
    }

    fn joined(
        &mut self,
        words: [&'static str; 3],
        part: fn(&mut Self) -> Result<Formula>,
        join: fn(Vec<Formula>) -> Formula,
    ) -> Result<Formula> {
        let mut parts = vec![part(self)?];
        while self.takes(words) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn unary(&mut self) -> Result<Formula> {
        if let Some(formula) = self.atom()? {
            return Ok(formula);
        }
        self.depth += 1;
        if self.depth > MAX_LOGIC_NESTING {
            let cause = format!("a rule is nested past the limit of {MAX_LOGIC_NESTING}");
            return Err(self.cell.sheet.locate(Error::limit(cause).at_line(self.cell.line)));
        }
        let formula = if self.takes(["not", "no", "!"]) {
            self.unary()?.not()
        } else if self.takes(["("]) {
            let inner = self.rule()?;
            self.takes([")"]).then_some(inner).ok_or_else(|| self.unexpected("`)`"))?
        } else {
            return Err(self.unknown());
        };
        self.depth -= 1;
        Ok(formula)
    }

    /// The text up to the next word that joins conditions.
    fn operand(&self) -> &'t str {
        let joins =
            |at: usize| self.rest[at..].starts_with(')') || starts_with_joint(&self.rest[at + 1..]);
        let end = self.rest.match_indices([' ', ')']).find(|it| joins(it.0));
        &self.rest[..end.map_or(self.rest.len(), |it| it.0)]
    }

    fn unknown(&self) -> Error {
        let (model, operand) = (self.language.model, self.operand());
        let name =
            operand.split(['=', '<', '>', '!', '≠', '≤', '≥']).next().unwrap_or_default().trim();
        if name.is_empty() {
            return self.unexpected("an option or a value");
        } else if self.language.variable(name).is_some() {
            return self.cell.invalid(&format!(
                "has {} with no value, expected `=` or another comparison",
                quote(name)
            ));
        }
        let values = self.language.index().values.values().filter(|_| name == operand).flatten();
        let known = model
            .variables()
            .map(|var| model.name(var))
            .chain(values.map(|it| model.value_text(it.0, it.1)));
        let hint = nearest(name, known).map(|near| format!("; did you mean {}?", quote(&near)));
        self.cell.invalid(&format!(
            "has {}, which is no option or value{}",
            quote(name),
            hint.unwrap_or_default()
        ))
    }

    fn compared_name(&self, text: &'t str) -> Option<(Var, (Comparison, &'t str))> {
        longest(text, |name, rest| Some((self.language.variable(name)?, comparison(rest)?)))
            .map(|it| it.0)
    }

    fn atom(&mut self) -> Result<Option<Formula>> {
        if let Some((var, (sign, rest))) = self.compared_name(self.rest) {
            self.rest = rest;
            return self.test(var, sign).map(Some);
        }
        let language = &*self.language;
        let meanings = |text: &str, _| {
            let switch =
                language.variable(text).and_then(|var| Some(vec![(var, language.yes(var)?)]));
            switch.or_else(|| {
                let alike = language.index().values.get(&text.to_lowercase())?;
                let exact = alike.iter().filter(|it| language.model.symbol_text(it.1) == text);
                Some(Vec::from_iter(exact.copied()))
                    .filter(|it| !it.is_empty())
                    .or(Some(alike.clone()))
            })
        };
        let found = longest(self.rest, meanings);
        // `No` may be a value, but not in `no OLED`.
        let is_negation = |rest: &str| {
            after(self.rest, ["not", "no"]) == Some(rest) && self.operand().contains(' ')
        };
        match found.filter(|it| !is_negation(it.1)) {
            None => Ok(None),
            Some((meanings, rest)) => match meanings[..] {
                [(var, value)] => {
                    self.rest = rest;
                    Ok(Some(Formula::Among(var, self.more_values(var, value, false))))
                }
                _ => {
                    let [one, other] = [0, 1].map(|at| quote(&language.model.name(meanings[at].0)));
                    let text = quote(self.rest[..self.rest.len() - rest.len()].trim());
                    Err(self.cell.invalid(&format!(
                        "has {text}, which is a value of {one} and of {other}; name the option"
                    )))
                }
            },
        }
    }

    /// A value and those of the same variable that are listed after it.
    fn more_values(&mut self, var: Var, first: i64, is_negated: bool) -> Domain {
        let mut values = vec![first];
        let separators =
            [", or", ",", ";", "/", "or", "nor"].into_iter().chain(is_negated.then_some("and"));
        while let Some(next) =
            after(self.rest, separators.clone()).filter(|&it| self.compared_name(it).is_none())
            && !self.language.model.is_feature(var)
            && let Some((value, rest)) = longest(next, |text, _| self.language.value(var, text))
        {
            values.push(value);
            self.rest = rest;
        }
        values.into_iter().collect()
    }

    fn test(&mut self, var: Var, sign: Comparison) -> Result<Formula> {
        let (is_negated, start) = (sign == Comparison::Unequal, self.rest);
        let signed = |formula: Formula| if is_negated { formula.not() } else { formula };
        let is_whole =
            |parser: &Self| parser.operand().is_empty() || starts_with_joint(parser.rest);
        for brackets in [None, Some(("(", ")")), Some(("{", "}")), Some(("[", "]"))] {
            let inside = brackets
                .map_or(Some(start), |it| after(start, [it.0]))
                .filter(|_| sign.bounds("").is_none());
            if let Some((value, rest)) =
                inside.and_then(|it| longest(it, |text, _| self.language.value(var, text)))
            {
                self.rest = rest;
                let set = self.more_values(var, value, is_negated);
                if brackets.map_or(is_whole(self), |it| self.takes([it.1])) {
                    return Ok(signed(Formula::Among(var, set)));
                }
            }
        }
        self.rest = start;
        if let Some((other, rest)) = longest(start, |name, _| self.language.variable(name)) {
            self.rest = rest;
            return self.between_options(var, sign, other);
        }
        let pattern = match after(start, ["between"]) {
            Some(rest) => {
                self.rest = rest;
                let low = self.take_operand();
                self.takes(AND).then_some(()).ok_or_else(|| self.unexpected("`and`"))?;
                let high = self.take_operand();
                self.language.lexicon(var).between(Included(low), Included(high))
            }
            None => match self.take_operand() {
                "" => return Err(self.unexpected("a value")),
                operand => match sign.bounds(operand) {
                    Some((low, high)) => self.language.lexicon(var).between(low, high),
                    None => self.language.lexicon(var).read(operand),
                },
            },
        };
        let operand = quote(start[..start.len() - self.rest.len()].trim());
        let about =
            |predicate: String| self.cell.invalid(&format!("has {operand}, which {predicate}"));
        let Pattern { set, doubt, .. } = pattern.map_err(about)?;
        let doubt = doubt.map(about);
        self.language.warnings.extend(doubt);
        Ok(signed(Formula::Among(var, set)))
    }

    fn take_operand(&mut self) -> &'t str {
        let operand = self.operand();
        self.rest = self.rest[operand.len()..].trim_start();
        operand
    }

    fn between_options(&mut self, var: Var, sign: Comparison, other: Var) -> Result<Formula> {
        let model = self.language.model;
        if !model.is_symbolic(var) && !model.is_symbolic(other) {
            return Ok(Formula::Test(Expr::apply(sign.op(), [var.into(), other.into()])));
        }
        let about = |cause: &str| {
            self.cell.invalid(&format!(
                "compares {} with {}, {cause}",
                quote(&model.name(var)),
                quote(&model.name(other))
            ))
        };
        if model.domain(other).size() > MAX_COMPARED {
            return Err(about(&format!("which has over {MAX_COMPARED} values")));
        }
        let (lexicon, mut cases) = (Lexicon::new(model, var), Vec::new());
        for value in model.domain(other).values() {
            let text = model.value_text(other, value);
            let set = match sign.bounds(&text) {
                Some((low, high)) => {
                    lexicon
                        .between(low, high)
                        .map_err(|it| about(&format!("but {} {it}", quote(&text))))?
                        .set
                }
                None => lexicon.value(&text).into_iter().collect(),
            };
            cases.push(Formula::All(vec![
                Formula::Among(other, [value].into()),
                Formula::Among(var, set),
            ]));
        }
        Ok(if sign == Comparison::Unequal {
            Formula::Any(cases).not()
        } else {
            Formula::Any(cases)
        })
    }
}
