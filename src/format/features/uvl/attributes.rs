//! What stands in braces after a feature: values under keys, and constraints.

use num_rational::BigRational;

use super::lexer::{Cursor, Token};
use super::quantity::decimal;
use crate::error::{Error, Result};
use crate::format::quote;
use crate::limits::MAX_LOGIC_NESTING;

pub(super) enum Value {
    Truth(bool),
    Number(BigRational),
    /// A string, a list or more attributes, which no constraint can use.
    Other,
}

#[derive(Default)]
pub(super) struct Attributes<'a> {
    pub values: Vec<(&'a str, Value)>,
    pub constraints: Vec<Cursor<'a>>,
}

/// Reads from the opening brace to the closing one.
pub(super) fn read<'a>(cursor: &mut Cursor<'a>, depth: usize) -> Result<Attributes<'a>> {
    let mut attributes = Attributes::default();
    list(cursor, ["{", "}"], |cursor| {
        if cursor.takes(Token::Word("constraint")) {
            attributes.constraints.push(constraint(cursor));
        } else if cursor.takes(Token::Word("constraints")) {
            list(cursor, ["[", "]"], |cursor| {
                attributes.constraints.push(constraint(cursor));
                Ok(())
            })?;
        } else {
            attributes.values.push((cursor.name()?, value(cursor, depth)?));
        }
        Ok(())
    })?;
    attributes.values.sort_by_key(|it| it.0);
    match attributes.values.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        None => Ok(attributes),
        Some(pair) => {
            Err(Error::invalid(format!("two attributes are called {}", quote(pair[0].0))))
        }
    }
}

fn list<'a>(
    cursor: &mut Cursor<'a>,
    [open, close]: [&str; 2],
    mut item: impl FnMut(&mut Cursor<'a>) -> Result<()>,
) -> Result<()> {
    cursor.expect(open)?;
    while !cursor.takes(Token::Sign(close)) {
        item(cursor)?;
        if cursor.peek() != Some(Token::Sign(close)) && !cursor.takes(Token::Sign(",")) {
            return Err(cursor.unexpected(&format!("`,` or `{close}`")));
        }
    }
    Ok(())
}

/// The tokens up to the end of the item. They are read once all the features are known.
fn constraint<'a>(cursor: &mut Cursor<'a>) -> Cursor<'a> {
    let mut open = 0;
    let ends = |token: &Token| {
        open += i64::from(*token == Token::Sign("(")) - i64::from(*token == Token::Sign(")"));
        open <= 0 && matches!(token, Token::Sign("," | "]" | "}"))
    };
    let (own, rest) = cursor.0.split_at(cursor.0.iter().position(ends).unwrap_or(cursor.0.len()));
    cursor.0 = rest;
    Cursor(own)
}

fn value(cursor: &mut Cursor, depth: usize) -> Result<Value> {
    if depth == MAX_LOGIC_NESTING {
        return Err(Error::limit(format!("attributes are nested past the limit of {depth}")));
    }
    let is_negative = cursor.takes(Token::Sign("-"));
    let value = match cursor.peek() {
        Some(Token::Number(digits)) => {
            Value::Number(if is_negative { -decimal(digits)? } else { decimal(digits)? })
        }
        _ if is_negative => return Err(cursor.unexpected("a number")),
        Some(Token::Sign("," | "}")) => return Ok(Value::Truth(true)),
        Some(Token::Sign("{")) => return read(cursor, depth + 1).map(|_| Value::Other),
        Some(Token::Sign("[")) => {
            let item = |cursor: &mut Cursor| value(cursor, depth + 1).map(drop);
            return list(cursor, ["[", "]"], item).map(|()| Value::Other);
        }
        Some(Token::Word(word @ ("true" | "false"))) => Value::Truth(word == "true"),
        // Older tools put strings in double quotes.
        Some(Token::Text(_) | Token::Quoted(_)) => Value::Other,
        _ => return Err(cursor.unexpected("a number, a string, `true`, `false` or a list")),
    };
    cursor.advance();
    Ok(value)
}
