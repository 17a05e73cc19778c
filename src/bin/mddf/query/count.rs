//! `mddf count`

use std::time::Instant;

use mddf::{BigUint, ErrorKind};
use serde_json::{Value, json};

use super::{Arguments, Question};
use crate::failure::Failure;

pub fn run(arguments: Arguments, json: bool, started: Instant) -> Result<i32, Failure> {
    let unknown =
        |seen: u64| json!({ "count": null, "complete": false, "at_least": seen.to_string() });
    super::run(arguments, started, json.then_some(unknown), move |question| {
        let (count, conflict) = count(question)?;
        if !json {
            return Ok(format!("{count}\n"));
        }
        // A count can pass what a JSON number holds exactly.
        let mut object = json!({ "count": count.to_string(), "complete": true });
        conflict.into_iter().for_each(|conflict| object["conflict"] = conflict);
        Ok(format!("{object}\n"))
    })
}

fn count(question: &Question) -> mddf::Result<(BigUint, Option<Value>)> {
    let count = match question.model.is_compiled() {
        true => question.configuration()?.count()?,
        false => question.chosen()?.count(&question.options)?,
    };
    if count > BigUint::ZERO || question.choices.is_empty() {
        return Ok((count, None));
    }
    match question.configuration().and_then(|state| state.culprits(None)) {
        Err(error) if error.kind() == ErrorKind::Stopped => Ok((count, None)),
        conflict => Ok((count, conflict?.map(|conflict| question.report_conflict(&conflict)))),
    }
}
