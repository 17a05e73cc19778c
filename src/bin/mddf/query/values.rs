//! `mddf values`

use std::time::Instant;

use mddf::Domain;
use serde_json::{Value, json};

use super::{Question, tree};
use crate::failure::Failure;

/// A line with more integers than this gives them as ranges.
const MAX_LISTED: u128 = 1000;

/// JSON lists every value.
const MAX_JSON_VALUES: u128 = 50_000_000;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    query: super::Arguments,

    /// Show a feature model as its tree
    #[arg(long)]
    tree: bool,
}

pub fn run(
    Arguments { query, tree }: Arguments,
    json: bool,
    started: Instant,
) -> Result<i32, Failure> {
    let unknown = |_| json!({ "values": null, "complete": false });
    super::run(query, started, json.then_some(unknown), move |question| {
        let values = question.chosen()?.values(&question.options)?;
        let conflict = match &question.choices[..] {
            _ if !values.iter().all(Domain::is_empty) => None,
            [] if !values.is_empty() => Some(Vec::new()),
            _ => question.configuration()?.conflict()?,
        };
        let conflict = conflict.map(|conflict| ("conflict", question.report_conflict(&conflict)));
        if !json {
            return Ok(as_lines(question, &values, tree));
        }
        let tree = tree.then(|| ("tree", tree::as_json(question.model)));
        as_json(question, &values, conflict.into_iter().chain(tree))
    })
}

fn as_lines(Question { model, .. }: &Question, values: &[Domain], is_tree: bool) -> String {
    let quoted = |text: String| match text
        .contains(|c: char| c.is_whitespace() || c.is_control() || c == '"')
    {
        true => Value::from(text).to_string(),
        false => text,
    };
    let (mut text, mut margins) = (String::new(), tree::margins(model).take_while(|_| is_tree));
    for (var, values) in model.variables().zip(values) {
        text.extend(margins.next());
        text.extend([&crate::output::one_line(&model.name(var)), ":"]);
        let is_numeric =
            values.bounds().is_some_and(|(low, _)| model.symbol_of(var, low).is_none());
        if is_numeric && values.size() > MAX_LISTED {
            text += &format!(" {values}");
        } else {
            let texts =
                model.in_listed_order(var, values).map(|value| model.value_text(var, value));
            text.extend(texts.map(|each| format!(" {}", quoted(each))));
        }
        text.push('\n');
    }
    text
}

/// Written by hand, to keep the variables in the order of the model.
fn as_json(
    question: &Question,
    values: &[Domain],
    members: impl Iterator<Item = (&'static str, Value)>,
) -> Result<String, Failure> {
    if values.iter().map(Domain::size).sum::<u128>() > MAX_JSON_VALUES {
        let cause = format!(
            "the values pass the limit of {MAX_JSON_VALUES} in JSON; without it they are ranges"
        );
        return Err(Failure::limit(cause));
    }
    let (model, mut text) = (question.model, String::from("{\"values\":{"));
    for (var, values) in model.variables().zip(values) {
        text += &format!("{}{}:[", if var.index() == 0 { "" } else { "," }, json!(model.name(var)));
        for (rank, value) in model.in_listed_order(var, values).enumerate() {
            text +=
                &format!("{}{}", if rank == 0 { "" } else { "," }, question.json_of((var, value)));
        }
        text.push(']');
    }
    let members: String = members.map(|(name, value)| format!(",\"{name}\":{value}")).collect();
    Ok(format!("{text}}},\"complete\":true{members}}}\n"))
}
