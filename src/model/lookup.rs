//! From the names and values that a user types to variables and integers, and back.

use unicode_normalization::UnicodeNormalization;

use super::{Model, Var};
use crate::domain::Domain;
use crate::error::{Error, Result};

/// Names that are compared with a wrong one, and values that a message lists.
const MAX_COMPARED: usize = 100_000;
const MAX_LISTED: usize = 12;

impl Model {
    /// The variable and the value that a user names. An error suggests the nearest.
    ///
    /// ```
    /// let mut model = mddf::Model::new();
    /// let colour = model.symbolic_variable("colour", ["red", "blue"])?;
    /// assert_eq!(model.choice("colour", "blue")?, (colour, 1));
    /// assert!(model.choice("color", "blue").unwrap_err().to_string().contains("`colour`"));
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn choice(&self, name: &str, value: &str) -> Result<(Var, i64)> {
        let var = self.variable_named(name)?;
        Ok((var, self.value_named(var, value)?))
    }

    pub(crate) fn value_named(&self, var: Var, text: &str) -> Result<i64> {
        let own = |text: &str| self.value_spelt(var, text);
        let found =
            own(text).or_else(|| own(&tidy(text))).or_else(|| own(&other_time(text.trim())?));
        found.ok_or_else(|| self.unknown_value(var, text))
    }

    /// The value that has exactly this text.
    pub(crate) fn value_spelt(&self, var: Var, text: &str) -> Option<i64> {
        let found = if self.is_symbolic(var) { self.symbol(text) } else { text.parse().ok() };
        found.filter(|&value| self.domain(var).contains(value))
    }

    /// Whether its values are `false` and `true`, as 0 and 1.
    pub(crate) fn is_feature(&self, var: Var) -> bool {
        [0, 1].map(|it| self.symbol_of(var, it)) == [Some("false"), Some("true")]
            && self.domain(var).spans() == [(0, 1)]
    }

    pub(crate) fn shown_variable(&self, name: &str) -> Option<Var> {
        let found = self.find(name).or_else(|| self.find(&tidy(name)));
        found.filter(|var| var.index() < self.shown_count())
    }

    /// As [`Model::find`], but an unknown name is an error that suggests the nearest.
    pub fn variable_named(&self, name: &str) -> Result<Var> {
        self.shown_variable(name).ok_or_else(|| {
            let names = self.variables().take(self.shown_count()).map(|var| self.name(var));
            let hint = nearest(name, names).map(|near| format!("; did you mean `{near}`?"));
            Error::invalid(format!("there is no variable `{name}`{}", hint.unwrap_or_default()))
        })
    }

    /// A value as the user would write it.
    pub fn value_text(&self, var: Var, value: i64) -> String {
        self.symbol_of(var, value).map_or_else(|| value.to_string(), String::from)
    }

    /// Some of a variable's values, in the order in which the user listed them.
    pub fn in_listed_order(&self, var: Var, values: &Domain) -> impl Iterator<Item = i64> {
        let listed = self.listed_values.get(&var);
        let ascending = listed.is_none().then(|| values.values()).into_iter().flatten();
        let listed = listed.into_iter().flat_map(|listed| listed.iter().copied());
        ascending.chain(listed.filter(|&value| values.contains(value)))
    }

    pub(crate) fn expect_value(&self, var: Var, value: i64) -> Result<()> {
        match self.domain(var).contains(value) {
            true => Ok(()),
            false => Err(self.unknown_value(var, &self.value_text(var, value))),
        }
    }

    fn unknown_value(&self, var: Var, text: &str) -> Error {
        let domain = self.domain(var);
        let texts = || self.in_listed_order(var, domain).map(|value| self.value_text(var, value));
        let hint = if !self.is_symbolic(var) && domain.spans().len() <= MAX_LISTED {
            format!(", expected {domain}")
        } else {
            let listed: Vec<_> = texts().take(MAX_LISTED).map(|text| format!("`{text}`")).collect();
            let more = if domain.size() > MAX_LISTED as u128 { ", ..." } else { "" };
            let near = nearest(text, texts()).map(|near| format!("; did you mean `{near}`?"));
            format!(", expected one of {}{more}{}", listed.join(", "), near.unwrap_or_default())
        };
        Error::invalid(format!("`{}` has no value `{text}`{hint}", self.name(var)))
    }
}

pub(crate) fn nearest(wrong: &str, known: impl Iterator<Item = String>) -> Option<String> {
    let start = |text: &str| text.chars().take(64).flat_map(char::to_lowercase).collect::<String>();
    let wrong = start(wrong);
    known.take(MAX_COMPARED).min_by_key(|name| strsim::osa_distance(&wrong, &start(name)))
}

/// The text with accents composed, single spaces between its words, and nothing invisible.
pub(crate) fn tidy(text: &str) -> String {
    let is_invisible = |letter| matches!(letter, '\u{feff}' | '\u{200b}' | '\u{ad}' | '\x1a');
    let visible: String = text.nfc().filter(|&letter| !is_invisible(letter)).collect();
    visible.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `8:30` for `08:30`, and the reverse. Sheets show a time either way.
pub(crate) fn other_time(text: &str) -> Option<String> {
    let (hours, rest) = text.split_once(':')?;
    let is_pair = |part: &str| part.len() == 2 && part.bytes().all(|byte| byte.is_ascii_digit());
    match hours.as_bytes() {
        _ if !rest.split(':').all(is_pair) => None,
        [b'0'..=b'9'] => Some(format!("0{text}")),
        [b'0', b'0'..=b'9'] => Some(text[1..].into()),
        _ => None,
    }
}
