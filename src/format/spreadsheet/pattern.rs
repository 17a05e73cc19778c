//! Cells that stand for several values: `Any`, `Air 13, Edu 11`, `not Edu 11`, `>=32`, `4-16`.

use std::cell::OnceCell;
use std::ops::Bound::{self, Excluded, Included, Unbounded};

use super::words::{is_any, mark};
use crate::domain::Domain;
use crate::format::quote;
use crate::model::{Comparison, Model, Scale, Var, nearest, other_time};

/// How surely a text that could be a value is a pattern.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Likelihood {
    /// Values often look so: `1,6`, `S/M`, `8+`.
    Faint,
    Fair,
    Strong,
}

pub(super) struct Pattern {
    pub set: Domain,
    pub likelihood: Likelihood,
    /// What is odd about it, to follow "which".
    pub doubt: Option<String>,
}

const NEGATIONS: [&str; 10] = [
    "not ",
    "except ",
    "all except ",
    "any except ",
    "all but ",
    "any but ",
    "anything but ",
    "!=",
    "<>",
    "≠",
];

const SEPARATORS: [(&str, Likelihood); 9] = [
    (", or ", Likelihood::Fair),
    (", ", Likelihood::Fair),
    (";", Likelihood::Fair),
    ("|", Likelihood::Fair),
    (" or ", Likelihood::Fair),
    (" and ", Likelihood::Faint),
    (" & ", Likelihood::Faint),
    (",", Likelihood::Faint),
    ("/", Likelihood::Faint),
];

/// Endings of a bound that look like separators.
const OPEN_ABOVE: [&str; 3] = [" or more", " and up", " and above"];
const OPEN_BELOW: [&str; 1] = [" or less"];

/// The most pieces of a list that one value can span, having separators in it.
const MAX_PIECES: usize = 4;

pub(super) fn strip_word<'t>(text: &'t str, word: &str) -> Option<&'t str> {
    text.split_at_checked(word.len())
        .filter(|it| it.0.eq_ignore_ascii_case(word))
        .map(|it| it.1.trim_start())
}

fn negated(text: &str) -> Option<&str> {
    NEGATIONS.iter().find_map(|word| strip_word(text, word))
}

type Ends<'t> = (Bound<&'t str>, Bound<&'t str>, Likelihood);

fn ends(text: &str) -> Option<Ends<'_>> {
    use Likelihood::{Faint, Fair, Strong};
    if !text.contains(|it: char| it.is_ascii_digit()) {
        return None;
    }
    let before = |words: &[&str]| words.iter().find_map(|word| strip_word(text, word));
    let after = |words: &[&str]| words.iter().find_map(|word| text.strip_suffix(word));
    let around = |signs: &[&str]| {
        let first = text.chars().next()?.len_utf8();
        let split =
            signs.iter().find_map(|sign| Some((first + text[first..].find(sign)?, sign.len())))?;
        let (low, high) = (text[..split.0].trim(), text[split.0 + split.1..].trim());
        [low, high]
            .iter()
            .all(|it| it.trim_start_matches('-').starts_with(|it: char| it.is_ascii_digit()))
            .then_some((low, high))
    };
    let compared = Comparison::strip(text).and_then(|(sign, operand)| sign.bounds(operand));
    (compared.map(|(low, high)| (low, high, Strong)))
        .or_else(|| {
            around(&["...", "..", "…"]).map(|(low, high)| (Included(low), Included(high), Strong))
        })
        .or_else(|| {
            around(&[" to ", "–", "-"]).map(|(low, high)| (Included(low), Included(high), Fair))
        })
        .or_else(|| {
            before(&["at least ", "from ", "min "])
                .or(after(&OPEN_ABOVE))
                .map(|it| (Included(it), Unbounded, Fair))
        })
        .or_else(|| {
            before(&["at most ", "up to ", "max "])
                .or(after(&OPEN_BELOW))
                .map(|it| (Unbounded, Included(it), Fair))
        })
        .or_else(|| {
            before(&["more than ", "over ", "above "]).map(|it| (Excluded(it), Unbounded, Fair))
        })
        .or_else(|| {
            before(&["less than ", "under ", "below "]).map(|it| (Unbounded, Excluded(it), Fair))
        })
        .or_else(|| after(&["+"]).map(|it| (Included(it), Unbounded, Faint)))
}

/// Where each piece of a list starts and ends, and the likelihood of the separator before it.
fn pieces(text: &str) -> Vec<(usize, usize, Likelihood)> {
    let (mut pieces, mut start, mut before) = (Vec::new(), 0, Likelihood::Fair);
    for (at, _) in text.match_indices([',', ';', '|', ' ', '/']) {
        let found = SEPARATORS.iter().find(|it| at >= start && text[at..].starts_with(it.0));
        if let Some(&(separator, likelihood)) = found {
            pieces.push((start, at, before));
            // `Red,Blue` is as much a list as `Red, Blue`.
            let is_wordy = separator == "," && text[at + 1..].starts_with(char::is_alphabetic);
            (start, before) =
                (at + separator.len(), if is_wordy { Likelihood::Fair } else { likelihood });
        }
    }
    pieces.push((start, text.len(), before));
    pieces
}

/// Whether a text could be a pattern for some values or other.
pub(super) fn is_shaped(text: &str) -> bool {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    is_any(text)
        || !is_plain && (negated(text).is_some() || ends(text).is_some() || pieces(text).len() > 1)
}

/// What looks like a list may be a value that a bound or `not` then refers to, as `1,6 l` is.
pub(super) const STAGES: [u8; 3] = [0, 1, 2];

pub(super) fn stage_of(text: &str) -> u8 {
    if negated(text).is_some() || is_any(text) { 2 } else { u8::from(ends(text).is_some()) }
}

/// The values of one variable, for reading what is typed about it.
pub(super) struct Lexicon<'m> {
    model: &'m Model,
    var: Var,
    scale: OnceCell<Result<Scale, String>>,
}

impl<'m> Lexicon<'m> {
    pub fn new(model: &'m Model, var: Var) -> Self {
        Lexicon { model, var, scale: OnceCell::new() }
    }

    pub fn value(&self, text: &str) -> Option<i64> {
        let spelt = |text: &str| self.model.value_spelt(self.var, text);
        spelt(text).or_else(|| spelt(&other_time(text)?)).or_else(|| {
            match self.model.is_feature(self.var) {
                true => mark(text).map(i64::from),
                // The symbols of XCSP3 have no spaces.
                false => spelt(&text.contains(' ').then(|| text.replace(' ', "_"))?),
            }
        })
    }

    /// Says that a text is no value, to follow "which".
    pub fn unknown(&self, text: &str) -> String {
        let texts =
            self.model.domain(self.var).values().map(|it| self.model.value_text(self.var, it));
        let hint = nearest(text, texts).map(|near| format!("; did you mean {}?", quote(&near)));
        format!("is no value of {}{}", quote(&self.model.name(self.var)), hint.unwrap_or_default())
    }

    /// The error is to follow "which".
    pub fn between(&self, low: Bound<&str>, high: Bound<&str>) -> Result<Pattern, String> {
        let name = quote(&self.model.name(self.var));
        let no_bound = |cause: &String| format!("is no bound for {name}: {cause}");
        let scale = self
            .scale
            .get_or_init(|| Scale::of(self.model, self.var))
            .as_ref()
            .map_err(no_bound)?;
        let set = scale.between(low, high).map_err(|cause| no_bound(&cause))?;
        let doubt = match scale.unsized_value() {
            _ if set.is_empty() => Some(format!("matches no value of {name}")),
            other => other.map(|it| format!("does not match {}, as that is no number", quote(it))),
        };
        Ok(Pattern { set, likelihood: Likelihood::Strong, doubt })
    }

    /// What a text stands for, as a value or a pattern. The error is to follow "which".
    pub fn read(&self, text: &str) -> Result<Pattern, String> {
        self.try_to_read(text)
            .map_err(|cause| cause.unwrap_or_else(|| self.unknown(negated(text).unwrap_or(text))))
    }

    /// The same, but a text that is plainly unknown gets no cause, as that is slow to word.
    pub fn try_to_read(&self, text: &str) -> Result<Pattern, Option<String>> {
        let all = self.model.domain(self.var);
        if self.value(text).is_none() && (text == "*" || is_any(text)) {
            let likelihood = if text.eq_ignore_ascii_case("all") {
                Likelihood::Faint
            } else {
                Likelihood::Strong
            };
            return Ok(Pattern { set: all.clone(), likelihood, doubt: None });
        }
        match negated(text).filter(|_| self.value(text).is_none()) {
            None => self.list(text),
            Some(rest) => {
                let inner = self.list(
                    rest.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(rest),
                )?;
                Ok(Pattern {
                    set: all.intersection(&inner.set.complement()),
                    likelihood: Likelihood::Fair,
                    ..inner
                })
            }
        }
    }

    fn item(&self, text: &str) -> Result<Pattern, Option<String>> {
        if let Some(value) = self.value(text) {
            return Ok(Pattern {
                set: [value].into(),
                likelihood: Likelihood::Strong,
                doubt: None,
            });
        }
        let (low, high, likelihood) = ends(text).ok_or(None)?;
        Ok(Pattern { likelihood, ..self.between(low, high)? })
    }

    fn list(&self, text: &str) -> Result<Pattern, Option<String>> {
        if OPEN_ABOVE.iter().chain(&OPEN_BELOW).any(|it| text.ends_with(it)) {
            return self.item(text);
        }
        let pieces = pieces(text);
        let (mut items, mut unknown, mut at) = (Vec::<Pattern>::new(), None, 0);
        while at < pieces.len() {
            let joined = |end: usize| text[pieces[at].0..pieces[end - 1].1].trim();
            let end = (at + 2..=pieces.len().min(at + MAX_PIECES)).rev().find(|&end| {
                self.value(joined(end)).is_some()
                    || end == at + 2
                        && pieces[at + 1].0 == pieces[at].1 + 1
                        && self.item(joined(end)).is_ok()
            });
            let (own, is_conjunct) =
                (joined(end.unwrap_or(at + 1)), text[..pieces[at].0].ends_with(" and "));
            match (self.item(own), items.last_mut()) {
                // `>=8 and <=32` is one range.
                (Ok(item), Some(last)) if is_conjunct && Comparison::strip(own).is_some() => {
                    last.set = last.set.intersection(&item.set)
                }
                (Ok(item), _) => {
                    let separator =
                        if pieces.len() > 1 { pieces[at].2 } else { Likelihood::Strong };
                    items.push(Pattern { likelihood: item.likelihood.min(separator), ..item })
                }
                (Err(cause), _) if pieces.len() == 1 => return Err(cause),
                (Err(_), _) => unknown = unknown.or(Some(own)),
            }
            at = end.unwrap_or(at + 1);
        }
        let mut likelihood = items.iter().map(|it| it.likelihood).min().ok_or(None)?;
        let mut doubt = items.iter_mut().find_map(|it| it.doubt.take());
        if let Some(unknown) = unknown {
            doubt = Some(format!(
                "is read as a list, but {} is no value of {}",
                quote(unknown),
                quote(&self.model.name(self.var))
            ));
            likelihood = Likelihood::Faint;
        }
        let set = Domain::from_spans(items.iter().flat_map(|it| it.set.spans()).copied());
        Ok(Pattern { set, likelihood, doubt })
    }
}
