//! Names and values with spaces in them, which spreadsheets have and XCSP3 does not.
//!
//! In a solution such a word stands in double quotes, with any quote in it written twice.

use std::borrow::Cow;

/// Adds a space and the word, as XML text.
pub(super) fn push_word(text: &mut String, word: &str) {
    let is_quoted = word.is_empty() || word.starts_with('"') || word.contains(char::is_whitespace);
    let quote = if is_quoted { "\"" } else { "" };
    text.extend([" ", quote]);
    for letter in word.chars() {
        match letter {
            '<' => text.push_str("&lt;"),
            '>' => text.push_str("&gt;"),
            '&' => text.push_str("&amp;"),
            '"' if is_quoted => text.push_str("\"\""),
            _ if letter.is_control() => text.push_str(&format!("&#{};", u32::from(letter))),
            _ => text.push(letter),
        }
    }
    text.push_str(quote);
}

/// The words of a text as they stand, with their quotes.
pub(super) fn raw_words(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        text = text.trim_ascii_start();
        let (is_quoted, mut is_inside) = (text.starts_with('"'), false);
        let end = text.bytes().position(|byte| {
            is_inside ^= is_quoted && byte == b'"';
            !is_inside && byte.is_ascii_whitespace()
        });
        let word;
        (word, text) = text.split_at(end.unwrap_or(text.len()));
        Some(word).filter(|word| !word.is_empty())
    })
}

pub(super) fn unquoted(word: &str) -> Cow<'_, str> {
    let inside = word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.map_or(word.into(), |inside| inside.replace("\"\"", "\"").into())
}
