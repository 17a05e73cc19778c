//! `mddf price`

use std::time::Instant;

use mddf::{Domain, Model, Prices, Solution};
use serde_json::{Value, json};

use super::Budget;
use crate::failure::Failure;
use crate::json;
use crate::output::{one_line, product_text};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    query: super::Arguments,

    #[command(flatten)]
    budget: Budget,
}

fn no_prices(is_complete: bool) -> Value {
    json!({ "least": null, "greatest": null, "cheapest": null, "values": null, "complete": is_complete })
}

pub fn run(
    Arguments { query, budget }: Arguments,
    json: bool,
    started: Instant,
) -> Result<i32, Failure> {
    super::run(query, started, json.then_some(|_| no_prices(false)), move |question| {
        let (model, budget) = (question.model, budget.of(question.model)?);
        let (state, prices) = question.prices()?;
        let Some((prices, cheapest)) = prices.zip(state.cheapest()?) else {
            let mut object = no_prices(true);
            object["conflict"] =
                question.report_conflict(&state.culprits(None)?.unwrap_or_default());
            object["values"] = json!({});
            return Ok(if json { format!("{object}\n") } else { "no product\n".into() });
        };
        let values = prices.values(budget);
        json::expect_room_for(values.iter().map(Domain::size).sum())?;
        if !json {
            return Ok(as_lines(model, &prices, &cheapest, &values));
        }
        Ok(json::object([
            ("least", prices.least().to_string()),
            ("greatest", prices.greatest().to_string()),
            ("currency", Value::from(model.currency()).to_string()),
            ("cheapest", json::product(model, &cheapest)),
            ("values", json::ranges(model, &prices, &values)),
            ("complete", "true".into()),
        ]) + "\n")
    })
}

fn as_lines(model: &Model, prices: &Prices, cheapest: &Solution, values: &[Domain]) -> String {
    let (least, greatest) = (prices.least(), prices.greatest());
    let currency = model.currency().map(|it| format!(" {}", one_line(it))).unwrap_or_default();
    let mut text = format!(
        "price: {least} to {greatest}{currency}\ncheapest: {}\n",
        product_text(model, cheapest)
    );
    let width = least.to_string().len().max(greatest.to_string().len());
    // An option with one valid value has the whole range.
    let is_open = prices.values(None).into_iter().map(|it| it.size() > 1);
    for ((var, values), _) in model.variables().zip(values).zip(is_open).filter(|it| it.1) {
        for (value, (least, greatest)) in
            model.in_listed_order(var, values).filter_map(|it| Some((it, prices.range(var, it)?)))
        {
            let choice = one_line(&format!("{}={}", model.name(var), model.value_text(var, value)));
            text += &format!("{least:>width$} to {greatest:>width$}  {choice}\n");
        }
    }
    text
}
