//! `mddf values`

use std::time::Instant;

use mddf::{Domain, Price};
use serde_json::{Value, json};

use super::{Budget, Question, remark, tree};
use crate::failure::Failure;
use crate::json;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    query: super::Arguments,

    #[command(flatten)]
    budget: Budget,

    /// Show a feature model as its tree
    #[arg(long)]
    tree: bool,
}

pub fn run(
    Arguments { query, budget, tree }: Arguments,
    json: bool,
    started: Instant,
) -> Result<i32, Failure> {
    let unknown = |_| json!({ "values": null, "complete": false });
    super::run(query, started, json.then_some(unknown), move |question| {
        let (values, has_product) = match budget.of(question.model)? {
            None if question.model.is_compiled() => (question.configuration()?.values()?, false),
            None => (question.chosen()?.values(&question.options)?, false),
            Some(budget) => within(question, budget)?,
        };
        let conflict = match &question.choices[..] {
            _ if has_product || !values.iter().all(Domain::is_empty) => None,
            [] if !values.is_empty() => Some(Vec::new()),
            _ => question.configuration()?.culprits(None)?,
        };
        let conflict = conflict.map(|conflict| ("conflict", question.report_conflict(&conflict)));
        if !json {
            return Ok(as_lines(question, &values, tree));
        }
        let tree = tree.then(|| ("tree", tree::as_json(question.model)));
        as_json(question, &values, conflict.into_iter().chain(tree))
    })
}

/// The values, and whether there is a product at any price.
fn within(question: &Question, budget: Price) -> Result<(Vec<Domain>, bool), Failure> {
    let Some(prices) = question.prices()?.1 else {
        return Ok((vec![Domain::default(); question.model.variables().len()], false));
    };
    if prices.least() > budget {
        remark(&format!("no product is within the budget; the cheapest costs {}", prices.least()));
    }
    Ok((prices.values(Some(budget)), true))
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
        if json::is_wide(model, var, values) {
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

fn as_json(
    Question { model, .. }: &Question,
    values: &[Domain],
    members: impl Iterator<Item = (&'static str, Value)>,
) -> Result<String, Failure> {
    json::expect_room_for(values.iter().map(Domain::size).sum())?;
    let own = [("values", json::values(model, values, false)), ("complete", "true".into())];
    Ok(json::object(own.into_iter().chain(members.map(|it| (it.0, it.1.to_string())))) + "\n")
}
