//! UVL's text as indented lines of tokens. A line goes on while a bracket is open.

use crate::error::{Error, Result};
use crate::format::input::newlines;
use crate::format::unexpected;
use crate::interruption::checkpoint;

/// The longer come first.
const SIGNS: [&str; 24] = [
    "<=>", "=>", "==", "<=", ">=", "!=", "..", "<", ">", "!", "&", "|", "+", "-", "*", "/", "(",
    ")", "[", "]", "{", "}", ",", ".",
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Token<'a> {
    /// A keyword or a name.
    Word(&'a str),
    /// A name in double quotes, and a string in single ones.
    Quoted(&'a str),
    Text(&'a str),
    Number(&'a str),
    Sign(&'a str),
}

impl Token<'_> {
    pub fn text(&self) -> &str {
        use Token::*;
        let (Word(text) | Quoted(text) | Text(text) | Number(text) | Sign(text)) = self;
        text
    }
}

pub(super) struct Line<'a> {
    pub number: u64,
    pub indentation: &'a str,
    pub tokens: Vec<Token<'a>>,
}

fn is_blank(letter: char) -> bool {
    letter != '\n' && letter.is_whitespace() || matches!(letter, '\u{feff}' | '\u{200b}' | '\x1a')
}

fn length_of(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.len() - text.trim_start_matches(belongs).len()
}

/// The lines that have a token.
pub(super) fn lines(mut text: &str) -> Result<Vec<Line<'_>>> {
    let (mut lines, mut number) = (Vec::new(), 1);
    while !text.is_empty() {
        let indentation = &text[..length_of(text, is_blank)];
        let (mut line, mut open) = (Line { number, indentation, tokens: Vec::new() }, 0usize);
        while let Some(first) = text.chars().next() {
            let (token, length) = next_token(text).map_err(|error| error.at_line(number))?;
            match token {
                Some(Token::Sign("(" | "[" | "{")) => open += 1,
                Some(Token::Sign(")" | "]" | "}")) => open = open.saturating_sub(1),
                Some(_) => {}
                None => number += newlines(&text.as_bytes()[..length]),
            }
            line.tokens.extend(token);
            text = &text[length..];
            if first == '\n' && open == 0 {
                break;
            }
        }
        if open > 0 {
            return Err(Error::invalid("a bracket is never closed").at_line(line.number));
        }
        checkpoint(1 + line.tokens.len());
        lines.extend((!line.tokens.is_empty()).then_some(line));
    }
    Ok(lines)
}

/// The token that a text starts with, unless that is a blank or a comment, and its length.
fn next_token(text: &str) -> Result<(Option<Token<'_>>, usize)> {
    let is_digit = |letter: char| letter.is_ascii_digit();
    let fraction = |rest: &str| match rest.strip_prefix('.').map(|it| length_of(it, is_digit)) {
        None | Some(0) => 0,
        Some(digits) => 1 + digits,
    };
    let first = text.chars().next().unwrap_or('\n');
    Ok(match first {
        '\n' => (None, 1),
        _ if is_blank(first) => (None, length_of(text, is_blank)),
        '/' if text.starts_with("//") => (None, text.find('\n').unwrap_or(text.len())),
        '/' if text.starts_with("/*") => {
            let unclosed = || Error::invalid("a comment is never closed, expected `*/`");
            (None, text[2..].find("*/").ok_or_else(unclosed)? + 4)
        }
        '"' | '\'' => {
            let end =
                text[1..].find([first, '\n']).filter(|&end| text[1 + end..].starts_with(first));
            let unclosed =
                || Error::invalid(format!("a quote is never closed, expected `{first}`"));
            let inner = &text[1..=end.ok_or_else(unclosed)?];
            let token = if first == '"' { Token::Quoted(inner) } else { Token::Text(inner) };
            (Some(token), inner.len() + 2)
        }
        _ if is_digit(first) || fraction(text) > 0 => {
            let whole = length_of(text, is_digit);
            let length = whole + fraction(&text[whole..]);
            if text[length..].starts_with(is_in_name) {
                let word = &text[..length + length_of(&text[length..], is_in_name)];
                return Err(unexpected(
                    word,
                    "double quotes around a name that starts with a digit",
                ));
            }
            (Some(Token::Number(&text[..length])), length)
        }
        _ if first.is_alphabetic() || first == '_' => {
            let length = length_of(text, is_in_name);
            (Some(Token::Word(&text[..length])), length)
        }
        _ => {
            let sign = SIGNS.into_iter().find(|sign| text.starts_with(sign)).ok_or_else(|| {
                let expected = match first {
                    '“' | '”' | '„' | '‘' | '’' => "a straight quote",
                    '=' => "`==` or `=>`",
                    _ => "an operator, or double quotes around the name",
                };
                unexpected(&text[..first.len_utf8()], expected)
            })?;
            (Some(Token::Sign(sign)), sign.len())
        }
    })
}

/// An accent may follow its letter as a character of its own.
fn is_in_name(letter: char) -> bool {
    letter.is_alphanumeric()
        || "_#§%?\\';".contains(letter)
        || ('\u{300}'..='\u{36f}').contains(&letter)
}

/// What is left of a line's tokens.
#[derive(Clone, Copy)]
pub(super) struct Cursor<'a>(pub &'a [Token<'a>]);

impl<'a> Cursor<'a> {
    pub fn peek(&self) -> Option<Token<'a>> {
        self.0.first().copied()
    }

    pub fn advance(&mut self) {
        self.0.split_off_first();
    }

    /// Passes a token if it is the next.
    pub fn takes(&mut self, token: Token) -> bool {
        let is_next = self.peek() == Some(token);
        self.0 = &self.0[usize::from(is_next)..];
        is_next
    }

    pub fn unexpected(&self, expected: &str) -> Error {
        unexpected(self.0.first().map_or("", Token::text), expected)
    }

    pub fn expect(&mut self, sign: &str) -> Result<()> {
        if self.takes(Token::Sign(sign)) {
            Ok(())
        } else {
            Err(self.unexpected(&format!("`{sign}`")))
        }
    }

    pub fn expect_end(&self, expected: &str) -> Result<()> {
        if self.0.is_empty() { Ok(()) } else { Err(self.unexpected(expected)) }
    }

    pub fn name(&mut self) -> Result<&'a str> {
        let Some(Token::Word(name) | Token::Quoted(name)) = self.peek() else {
            return Err(self.unexpected("a name"));
        };
        self.advance();
        Ok(name)
    }

    /// Names joined by dots.
    pub fn reference(&mut self) -> Result<Vec<&'a str>> {
        let mut names = vec![self.name()?];
        while self.takes(Token::Sign(".")) {
            names.push(self.name()?);
        }
        Ok(names)
    }
}
