//! The wording that the errors and warnings of every reader share.

use crate::error::Error;

pub(super) const SHOWN_WARNINGS: usize = 20;

/// The first few warnings as text, and how many more there are.
pub(super) fn summarised(warnings: &[Error]) -> Vec<String> {
    let more = warnings.len().checked_sub(SHOWN_WARNINGS).filter(|&more| more > 0);
    let shown = warnings.iter().take(SHOWN_WARNINGS).map(Error::to_string);
    shown.chain(more.map(|more| format!("{more} more warnings"))).collect()
}

/// The same for those of one file.
pub(super) fn summarised_in(file: Option<&str>, warnings: Vec<Error>) -> Vec<String> {
    let located = |warning| file.into_iter().fold(warning, Error::in_file);
    summarised(&warnings.into_iter().map(located).collect::<Vec<_>>())
}

/// A piece of the input, made short and printable for a message.
pub(crate) fn quote(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut quoted = String::from("`");
    for letter in text.chars().take(SHOWN) {
        match letter {
            '"' | '\'' | '\\' => quoted.push(letter),
            _ => quoted.extend(letter.escape_debug()),
        }
    }
    quoted + if text.chars().nth(SHOWN).is_some() { "...`" } else { "`" }
}

/// An error for something that stands where it should not. An empty `found` is the end of a text.
pub(crate) fn unexpected(found: &str, expected: &str) -> Error {
    let found = if found.is_empty() { "nothing".into() } else { quote(found) };
    Error::invalid(format!("found {found}, expected {expected}"))
}
