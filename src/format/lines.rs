//! The lines of a small text format, whatever the file's compression, encoding and line ends.

use std::io::Read;
use std::num::IntErrorKind;

use super::input::Input;
use super::unexpected;
use crate::error::{Error, Result};

/// Calls `visit` on each line, trimmed, with its number. An error gets that number.
pub(crate) fn for_each_line(
    source: impl Read,
    visit: impl FnMut(u64, &str) -> Result<()>,
) -> Result<()> {
    visit_lines(Input::open(Box::new(source))?, visit)
}

/// The same for the rest of an input.
pub(super) fn visit_lines(
    mut input: Input,
    mut visit: impl FnMut(u64, &str) -> Result<()>,
) -> Result<()> {
    // Joined files have a byte-order mark in the middle, and DOS ends a file with Ctrl-Z.
    let is_blank = |letter: char| letter.is_whitespace() || matches!(letter, '\u{feff}' | '\x1a');
    let (mut line, mut number) = (String::new(), input.line() - 1);
    while input.next_line(&mut line)? {
        number += 1;
        let visited = match line.contains('\0') {
            true => Err(Error::invalid("found binary data, expected text")),
            false => visit(number, line.trim_matches(is_blank)),
        };
        visited.map_err(|error| error.at_line(number))?;
    }
    Ok(())
}

/// The whole numbers of a line, between spaces, commas or semicolons.
pub(crate) fn whole_numbers(line: &str) -> Result<Vec<usize>> {
    let words = line.split(|letter: char| letter.is_whitespace() || matches!(letter, ',' | ';'));
    let number = |word: &str| match word.parse::<u32>() {
        Ok(number) => Ok(number as usize),
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => {
            Err(unexpected(word, &format!("a number up to {}", u32::MAX)))
        }
        Err(_) => Err(unexpected(word, "a whole number")),
    };
    words.filter(|word| !word.is_empty()).map(number).collect()
}
