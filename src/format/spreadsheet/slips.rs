//! Names and values that one table may spell otherwise than another.

use rustc_hash::{FxHashMap, FxHashSet};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::columns::{Columns, Sighting};
use super::roles::Role;
use super::words::{mark, wording};
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::format::quote;
use crate::interruption::checkpoint;
use crate::model::Money;

/// The pairs of texts that are searched for a typing error, for each option and among the names.
const MAX_COMPARISONS: usize = 250_000;

/// An option that the sheets declare.
pub(super) struct Declared<'a> {
    pub position: usize,
    /// With their symbols.
    pub values: Vec<(&'a Sighting<'a>, i64)>,
    /// For each allowed table that has it, the values that some row matches.
    pub covered: Vec<(usize, Domain)>,
}

fn differs(own: &Sighting, other: &Sighting, ending: &str) -> Error {
    own.spot.invalid(&format!(
        "has {} here, but {}; {ending}",
        quote(own.spot.text),
        other.spot.reference()
    ))
}

/// Refuses texts that differ only in case or accents, and warns of other small differences. Those
/// that one table has side by side are taken to be meant.
pub(super) fn compare_spellings<'a>(
    sightings: impl Iterator<Item = &'a Sighting<'a>>,
    warnings: &mut Vec<Error>,
) -> Result<()> {
    let (mut first_like, mut first_akin) = (FxHashMap::default(), FxHashMap::default());
    for sighting in sightings {
        let number = number_in(sighting.spot.text);
        let is_number = number.is_some();
        let key = number.unwrap_or_else(|| letters_in(sighting.spot.text));
        let akin: &Sighting = first_akin.entry(skeleton(&key)).or_insert(sighting);
        let like: &Sighting = first_like.entry(key).or_insert(sighting);
        match (like.text == sighting.text, sighting.is_beside(like), is_number) {
            (true, ..) if akin.text == sighting.text => {}
            (true, ..) => warnings.push(differs(sighting, akin, "they count as different")),
            (_, true, true) => {}
            (_, false, false) => {
                return Err(differs(
                    sighting,
                    like,
                    "spell them alike, or put both in one table if they differ",
                ));
            }
            _ => warnings.push(differs(sighting, like, "they count as different")),
        }
    }
    Ok(())
}

/// What is left without case, accents, wide forms and a final full stop.
fn letters_in(text: &str) -> String {
    let is_accent = |&letter: &char| is_combining_mark(letter) && letter < '\u{370}';
    text.trim_end_matches('.')
        .nfkd()
        .filter(|letter| !is_accent(letter))
        .flat_map(char::to_lowercase)
        .collect()
}

/// Those letters with no spaces, one kind of quote, one decimal mark, and no hyphen in a word.
fn skeleton(letters: &str) -> String {
    let mut skeleton = String::with_capacity(letters.len());
    for letter in letters.chars() {
        match letter {
            ' ' | '_' => {}
            '-' | '‐' | '–' | '—' | '−' if skeleton.ends_with(char::is_alphabetic) => {}
            '‐' | '–' | '—' | '−' => skeleton.push('-'),
            '"' | '“' | '”' | '„' => skeleton.push_str("''"),
            '‘' | '’' | '′' | '`' => skeleton.push('\''),
            ',' => skeleton.push('.'),
            '×' => skeleton.push('x'),
            _ => skeleton.push(letter),
        }
    }
    // `A-` is not `A`.
    skeleton + if letters.ends_with('-') { "-" } else { "" }
}

/// A decimal number without its optional zeros, with a point for a comma.
fn number_in(text: &str) -> Option<String> {
    let (whole, decimals) = text.split_once(['.', ',']).unwrap_or((text, ""));
    let are_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let is_number = !whole.is_empty() && are_digits(whole) && are_digits(decimals);
    is_number
        .then(|| format!("{}\0{}", whole.trim_start_matches('0'), decimals.trim_end_matches('0')))
}

fn is_number(text: &str) -> bool {
    Money::of(text).is_some()
}

/// How many keys apart two texts are, if one may be a slip for the other. `Core i5` is no slip for
/// `Core i7`, nor `Size S` for `Size M`.
fn typing_distance(one: &str, other: &str) -> Option<usize> {
    let (a, b) = (one.to_lowercase(), other.to_lowercase());
    let shorter = a.chars().count().min(b.chars().count());
    if a.len().abs_diff(b.len()) > 4 || a.len() > 200 || is_number(one) && is_number(other) {
        return None;
    }
    checkpoint(a.len() * b.len() / 8);
    let changes = || a.chars().zip(b.chars()).filter(|it| it.0 != it.1);
    let sorted = |text: &str| text.bytes().fold(0u64, |sum, byte| sum + u64::from(byte).pow(3));
    let is_numbered = a.len() == b.len()
        && changes().all(|it| it.0.is_ascii_digit() && it.1.is_ascii_digit())
        && sorted(&a) != sorted(&b);
    let stem = |text: &'_ str| {
        text.rsplit_once([' ', '_', '-'])
            .filter(|it| it.1.len() <= 2 && wording(it.1).len() == it.1.len())
            .map(|it| it.0.to_owned())
    };
    let is_lettered = stem(&a).is_some() && stem(&a) == stem(&b);
    let distance = strsim::osa_distance(&a, &b);
    (distance <= (shorter / 4).min(2) && !is_numbered && !is_lettered).then_some(distance)
}

fn digits(text: &str) -> String {
    text.chars().filter(char::is_ascii_digit).collect()
}

/// As `16` and `16 GB`, or `Win 11` and `Windows 11`.
fn abbreviates(short: &str, long: &str) -> bool {
    let mut words = long.split(' ').map(str::to_lowercase);
    let starts = |word: &str, other: &str| {
        if is_number(word) {
            digits(other) == digits(word)
        } else {
            word.len() > 2 && other.starts_with(word)
        }
    };
    !(is_number(short) && is_number(long))
        && short.split(' ').all(|word| words.any(|it| starts(&word.to_lowercase(), &it)))
}

impl<'a> Columns<'a> {
    /// Warns of the values that a slip may have killed or doubled.
    pub fn review_values(&self, option: &Declared, warnings: &mut Vec<Error>) {
        let (name, mut effort) =
            (quote(self.names.all[option.position].spot.text), MAX_COMPARISONS);
        let warned = |own: &Sighting, other: &Sighting| {
            let key = |it: &Sighting| {
                skeleton(&number_in(it.spot.text).unwrap_or_else(|| letters_in(it.spot.text)))
            };
            key(own) == key(other)
        };
        let covers = |table: usize, value: i64| {
            option.covered.iter().any(|it| it.0 == table && it.1.contains(value))
        };
        for &(own, value) in option.values.iter().filter(|_| !option.covered.is_empty()) {
            let (text, home) = (own.spot.text, self.with_role(own, Role::Allowed).next());
            let killer = option.covered.iter().find(|it| !it.1.contains(value)).map(|it| it.0);
            let Some(rest) = effort
                .checked_sub(option.values.len())
                .filter(|_| own.tables.len() == 1 || home.is_none())
            else {
                warnings.extend(home.is_none().then(|| {
                    own.spot.about(&format!("is a value of {name} that no allowed table has"))
                }));
                continue;
            };
            effort = rest;
            let others = || {
                option.values.iter().filter(|it| {
                    it.0.text != own.text && killer.is_none_or(|table| it.0.is_in(table))
                })
            };
            let typed = others()
                .filter_map(|it| Some((typing_distance(text, it.0.spot.text)?, it.0)))
                .min_by_key(|it| it.0);
            let short = || {
                others().map(|it| it.0).find(|it| {
                    !own.is_beside(it)
                        && (abbreviates(text, it.spot.text) || abbreviates(it.spot.text, text))
                })
            };
            // Each of two tables has a value that the other lacks.
            let missed = || {
                let missed = others().filter(|it| {
                    home.is_some_and(|home| !covers(home, it.1))
                        && !(is_number(text) && is_number(it.0.spot.text))
                });
                missed.map(|it| it.0).min_by_key(|it| strsim::osa_distance(text, it.spot.text))
            };
            let likely = match (killer, typed) {
                (None, Some((1, other)))
                    if digits(text) == digits(other.spot.text) && other.tables.len() > 1
                        || text.replace('O', "0") == other.spot.text =>
                {
                    Some(other)
                }
                (None, Some((1, other)))
                    if digits(text) == digits(other.spot.text) && !own.is_beside(other) =>
                {
                    Some(other)
                }
                (None, _) if home.is_some() => None,
                (_, Some((_, other))) => Some(other),
                _ => short().or_else(missed),
            };
            match (home, likely) {
                (None, likely) => {
                    let hint =
                        likely.map(|it| format!("; {}", it.spot.reference())).unwrap_or_default();
                    warnings.push(
                        own.spot.about(&format!(
                            "is a value of {name} that no allowed table has{hint}"
                        )),
                    );
                }
                (_, Some(other)) if !warned(own, other) => {
                    let ending = if killer.is_some() {
                        "as that table lacks the first, no product has it"
                    } else {
                        "they count as different"
                    };
                    warnings.push(differs(own, other, ending));
                }
                _ => {}
            }
        }
    }

    /// Warns of a name that may be a slip for another.
    pub fn review_names(
        &self,
        declared: &[Declared],
        is_in_rules: &dyn Fn(&str) -> bool,
        warnings: &mut Vec<Error>,
    ) {
        let name_of = |option: &Declared| &self.names.all[option.position];
        let texts =
            |option: &Declared| FxHashSet::from_iter(option.values.iter().map(|it| it.0.text));
        let mut effort = MAX_COMPARISONS;
        for option in declared.iter().filter(|it| name_of(it).tables.len() == 1) {
            let Some(rest) = effort.checked_sub(declared.len()) else { break };
            let (own, values) = (name_of(option), texts(option));
            effort = rest;
            let is_telling = |it: &&(&Sighting, i64)| {
                !is_number(it.0.spot.text)
                    && mark(it.0.spot.text).is_none()
                    && it.0.spot.text.len() > 2
            };
            let is_twin = |other: &&Declared| {
                let (one, two) = (own.spot.text, name_of(other).spot.text);
                let shared =
                    || other.values.iter().take(1000).filter(|it| values.contains(&it.0.text));
                let are_akin = digits(one) != digits(two)
                    || wording(one)
                        .split(' ')
                        .any(|word| wording(two).split(' ').any(|it| it == word))
                    || one.len().min(two.len()) <= 2 && one.len() == two.len();
                let is_mistyped = digits(one) == digits(two)
                    && typing_distance(one, two).is_some()
                    && shared().next().is_some();
                let is_later = name_of(other).tables.len() > 1 || other.position < option.position;
                !own.is_beside(name_of(other))
                    && is_later
                    && (is_mistyped
                        || !are_akin
                            && values.len() > 1
                            && shared().filter(is_telling).count() == values.len())
            };
            if let Some(other) =
                declared.iter().find(is_twin).filter(|_| !is_in_rules(own.spot.text))
            {
                warnings.push(differs(
                    own,
                    name_of(other),
                    "they have the same values, and count as different options",
                ));
            }
        }
    }
}
