//! Choices: a value, any but one, or those within a bound.

use std::ops::Bound::{self, Excluded, Included, Unbounded};
use std::sync::Arc;

use super::{Constraint, Model, Op, Scale, Var, tidy};
use crate::domain::Domain;
use crate::error::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    AtLeast,
    Greater,
}

/// The first spelling of each is the usual one, and none comes after one that it starts with.
const SPELLINGS: [(&str, Comparison); 13] = [
    ("!=", Comparison::Unequal),
    ("<=", Comparison::AtMost),
    (">=", Comparison::AtLeast),
    ("<>", Comparison::Unequal),
    ("≠", Comparison::Unequal),
    ("≤", Comparison::AtMost),
    ("≥", Comparison::AtLeast),
    ("=<", Comparison::AtMost),
    ("=>", Comparison::AtLeast),
    ("==", Comparison::Equal),
    ("=", Comparison::Equal),
    ("<", Comparison::Less),
    (">", Comparison::Greater),
];

impl Comparison {
    /// The sign that a text starts with, and what follows it.
    pub fn strip(text: &str) -> Option<(Comparison, &str)> {
        SPELLINGS.iter().find_map(|&(sign, it)| Some((it, text.strip_prefix(sign)?.trim_start())))
    }

    pub fn sign(self) -> &'static str {
        let usual = SPELLINGS.iter().find(|it| it.1 == self && it.0 != "==");
        usual.expect("each has a spelling").0
    }

    pub fn op(self) -> Op {
        match self {
            Comparison::Equal => Op::Eq,
            Comparison::Unequal => Op::Ne,
            Comparison::Less => Op::Lt,
            Comparison::AtMost => Op::Le,
            Comparison::AtLeast => Op::Ge,
            Comparison::Greater => Op::Gt,
        }
    }

    /// The ends of what it admits, unless it is about equality.
    pub fn bounds(self, operand: &str) -> Option<(Bound<&str>, Bound<&str>)> {
        match self {
            Comparison::Equal | Comparison::Unequal => None,
            Comparison::Less => Some((Unbounded, Excluded(operand))),
            Comparison::AtMost => Some((Unbounded, Included(operand))),
            Comparison::AtLeast => Some((Included(operand), Unbounded)),
            Comparison::Greater => Some((Excluded(operand), Unbounded)),
        }
    }
}

/// What a user asks of one variable: a value, any value but one, or a value within a bound.
///
/// A bound compares symbols as the numbers in them, so `Battery>=70` admits `99 Wh`. A symbol
/// with no number is within no bound.
///
/// ```
/// let model = mddf::Model::from_reader("Battery,Case\n50 Wh,Slim\n99 Wh,Thick".as_bytes())?;
/// let choice = model.parse_choice("Battery >= 70")?;
/// assert!(choice.admits(model.symbol("99 Wh").unwrap()));
/// assert_eq!(model.choice_text(&choice), "Battery>=70");
/// # Ok::<(), mddf::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    var: Var,
    test: Test,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Test {
    Is(i64),
    IsNot(i64),
    /// The bound as it was typed, and the values within it.
    Bound(Arc<(Comparison, String, Domain)>),
}

impl Choice {
    /// The variable has this value.
    pub fn equal(var: Var, value: i64) -> Self {
        Choice { var, test: Test::Is(value) }
    }

    /// The variable has any other value.
    pub fn unequal(var: Var, value: i64) -> Self {
        Choice { var, test: Test::IsNot(value) }
    }

    /// It is worded as a bound, unless the range is one value.
    pub(crate) fn within(var: Var, low: i64, high: i64) -> Self {
        let bound = || (Comparison::Equal, format!("{low}..{high}"), (low..=high).into());
        Choice {
            var,
            test: if low == high { Test::Is(low) } else { Test::Bound(Arc::new(bound())) },
        }
    }

    /// The variable that it is about.
    pub fn variable(&self) -> Var {
        self.var
    }

    /// One of `=`, `!=`, `<`, `<=`, `>=` and `>`.
    pub fn operator(&self) -> &'static str {
        match &self.test {
            Test::Is(_) => Comparison::Equal,
            Test::IsNot(_) => Comparison::Unequal,
            Test::Bound(bound) => bound.0,
        }
        .sign()
    }

    /// The value that is chosen or excluded. A bound has none.
    pub fn value(&self) -> Option<i64> {
        match self.test {
            Test::Is(value) | Test::IsNot(value) => Some(value),
            Test::Bound(_) => None,
        }
    }

    /// A bound, as it was typed.
    pub fn bound(&self) -> Option<&str> {
        if let Test::Bound(bound) = &self.test { Some(&bound.1) } else { None }
    }

    /// Whether the variable may have this value.
    pub fn admits(&self, value: i64) -> bool {
        match &self.test {
            Test::Is(own) => value == *own,
            Test::IsNot(own) => value != *own,
            Test::Bound(bound) => bound.2.contains(value),
        }
    }

    /// The constraint that says the same, for [`Model::post`].
    pub fn constraint(&self) -> Constraint {
        Constraint::holds(self.var.is_in(self.admitted()))
    }

    pub(crate) fn admitted(&self) -> Domain {
        match &self.test {
            Test::Is(value) => [*value].into(),
            Test::IsNot(value) => Domain::from([*value]).complement(),
            Test::Bound(bound) => bound.2.clone(),
        }
    }

    pub(crate) fn as_pair(&self) -> Option<(Var, i64)> {
        if let Test::Is(value) = self.test { Some((self.var, value)) } else { None }
    }
}

/// Each variable once and in order, with what all its sets have in common.
pub(crate) fn merged_sets(mut sets: Vec<(Var, Domain)>) -> Vec<(Var, Domain)> {
    sets.sort_by_key(|it| it.0);
    sets.dedup_by(|next, kept| {
        let is_repeat = next.0 == kept.0;
        if is_repeat {
            kept.1 = kept.1.intersection(&next.1);
        }
        is_repeat
    });
    sets
}

impl Model {
    /// Reads a choice such as `OS=Ubuntu`, `OS != ChromeOS` or `RAM>=16`. An unknown name or value
    /// is an error that suggests the nearest.
    pub fn parse_choice(&self, text: &str) -> Result<Choice> {
        // Names and values may have signs in them, so each is tried as the one between the two.
        let equations =
            text.match_indices('=').map(|(at, _)| (at, (Comparison::Equal, &text[at + 1..])));
        let signs = || {
            let signs = text.char_indices().filter(|it| !text[it.0..].starts_with('='));
            signs.filter_map(|(at, _)| Some((at, Comparison::strip(&text[at..])?)))
        };
        let splits = equations.chain(signs());
        let known = splits.clone().find(|split| self.shown_variable(&text[..split.0]).is_some());
        let (at, (comparison, operand)) =
            known.or_else(|| splits.min_by_key(|split| split.0)).ok_or_else(|| {
                Error::invalid(format!(
                    "found `{text}`, expected NAME=VALUE, or `!=`, `>=` or `<=`"
                ))
            })?;
        self.compared(self.variable_named(&text[..at])?, comparison, operand)
    }

    /// The same from its three parts, whatever signs the name and the value have in them.
    pub fn compare(&self, name: &str, operator: &str, operand: &str) -> Result<Choice> {
        let Some((sign, "")) = Comparison::strip(operator) else {
            return Err(Error::invalid(format!(
                "found `{operator}`, expected =, !=, <, <=, >= or >"
            )));
        };
        self.compared(self.variable_named(name)?, sign, operand)
    }

    pub(crate) fn compared(&self, var: Var, sign: Comparison, operand: &str) -> Result<Choice> {
        let tidied = tidy(operand);
        let test = match sign.bounds(&tidied) {
            None if sign == Comparison::Equal => Test::Is(self.value_named(var, operand)?),
            None => Test::IsNot(self.value_named(var, operand)?),
            Some((low, high)) => {
                let values = Scale::of(self, var).and_then(|scale| scale.between(low, high));
                let name = self.name(var);
                let unsized_ =
                    |cause| Error::invalid(format!("`{name}` takes no such bound: {cause}"));
                Test::Bound(Arc::new((sign, tidied, values.map_err(unsized_)?)))
            }
        };
        Ok(Choice { var, test })
    }

    /// A choice as [`Model::parse_choice`] reads it.
    pub fn choice_text(&self, choice: &Choice) -> String {
        let value = choice.value().map(|value| self.value_text(choice.var, value));
        let operand = value.as_deref().or(choice.bound()).unwrap_or_default();
        [&self.name(choice.var), choice.operator(), operand].concat()
    }
}
