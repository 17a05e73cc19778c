//! The questions of the API, and their answers.

use std::time::Instant;

use axum::http::header;
use axum::response::{IntoResponse, Response};
use mddf::{Configuration, Domain, Options, Price};
use serde_json::Value;

use super::problem::Problem;
use super::request::{Body, Format};
use super::routes::as_json;
use super::source::Edition;
use crate::json;
use crate::output::BYTE_ORDER_MARK;
use crate::query::why::Explanation;

const MAX_PRODUCTS: usize = 10_000;
const MAX_SAMPLE_VALUES: usize = 5_000_000;

/// The values of a catalog among which pairs, and triples, are covered.
const MAX_COVERED_VALUES: [u128; 3] = [1_000_000, 30_000, 1_000];

pub struct Asked<'a> {
    pub edition: &'a Edition,
    pub state: Configuration,
    pub body: Body,
    pub options: Options,
    pub deadline: Instant,
}

type Answer = Result<Response, Problem>;

pub struct Question {
    pub path: &'static str,
    /// Those of the body, beside the choices.
    pub members: &'static [&'static str],
    pub answer: fn(&Asked) -> Answer,
}

pub static QUESTIONS: [Question; 6] = [
    Question { path: "/api/v1/values", members: &["max_price"], answer: values },
    Question { path: "/api/v1/count", members: &[], answer: count },
    Question { path: "/api/v1/price", members: &["max_price"], answer: price },
    Question { path: "/api/v1/why", members: &["wish"], answer: why },
    Question { path: "/api/v1/audit", members: &[], answer: audit },
    Question { path: "/api/v1/sample", members: &["n", "cover", "seed", "format"], answer: sample },
];

impl Asked<'_> {
    fn reply<const N: usize>(&self, members: [(&str, String); N]) -> Answer {
        let revision = ("revision", Value::from(self.edition.revision.as_str()).to_string());
        Ok(as_json(json::object([revision].into_iter().chain(members))))
    }

    /// For an object that may have rules in it.
    fn reply_with_rules(&self, mut object: Value) -> Answer {
        drop_folders(&mut object);
        object["revision"] = self.edition.revision.as_str().into();
        Ok(as_json(object.to_string()))
    }
}

fn drop_folders(value: &mut Value) {
    match value {
        Value::Array(items) => items.iter_mut().for_each(drop_folders),
        Value::Object(members) => {
            if let Some(Value::String(file)) = members.get_mut("file") {
                *file = file.rsplit(std::path::is_separator).next().unwrap_or_default().into();
            }
            members.values_mut().for_each(drop_folders)
        }
        _ => {}
    }
}

fn values(asked: &Asked) -> Answer {
    let (state, model) = (&asked.state, asked.state.model());
    let values = match asked.body.budget(model)? {
        None => state.values()?,
        budget => state.prices()?.map_or_else(
            || vec![Domain::default(); model.variables().len()],
            |it| it.values(budget),
        ),
    };
    let is_possible = values.iter().any(|it| !it.is_empty());
    asked.reply([
        ("possible", is_possible.to_string()),
        ("values", json::values(model, &values, true)),
    ])
}

fn count(asked: &Asked) -> Answer {
    asked.reply([("count", format!("\"{}\"", asked.state.count()?))])
}

fn price(asked: &Asked) -> Answer {
    let (state, model) = (&asked.state, asked.state.model());
    let (budget, prices) = (asked.body.budget(model)?, state.prices()?);
    let mut values = prices.as_ref().map(|it| it.values(budget)).unwrap_or_default();
    let is_wide = |it: &(_, &mut Domain)| json::is_wide(model, it.0, it.1);
    model.variables().zip(&mut values).filter(is_wide).for_each(|it| *it.1 = Domain::default());
    let amount = |price: Option<Price>| price.map_or("null".into(), |it| it.to_string());
    asked.reply([
        ("least", amount(prices.as_ref().map(|it| it.least()))),
        ("greatest", amount(prices.as_ref().map(|it| it.greatest()))),
        ("currency", Value::from(model.currency()).to_string()),
        ("cheapest", state.cheapest()?.map_or("null".into(), |it| json::product(model, &it))),
        ("values", prices.map_or("{}".into(), |it| json::ranges(model, &it, &values))),
    ])
}

fn why(asked: &Asked) -> Answer {
    let wish = asked.body.wish(asked.state.model())?;
    let explanation =
        Explanation::of(&asked.state, wish.as_ref(), &asked.options, Some(asked.deadline))?;
    asked.reply_with_rules(explanation.to_json(asked.state.model()))
}

fn audit(asked: &Asked) -> Answer {
    asked.reply_with_rules(json::audit(asked.state.model(), &asked.state.audit()?))
}

fn sample(asked: &Asked) -> Answer {
    let (Asked { state, body, .. }, model) = (asked, asked.state.model());
    let seed = body.seed.unwrap_or(0);
    let products = match (body.n, body.cover) {
        (Some(_), Some(_)) => return Err(Problem::invalid("give `n` or `cover`, and not both")),
        (_, Some(strength)) => {
            let most = strength.checked_sub(1).and_then(|it| MAX_COVERED_VALUES.get(it));
            let most = most.ok_or_else(|| Problem::invalid("`cover` is 1, 2 or 3"))?;
            if model.variables().map(|var| model.domain(var).size()).sum::<u128>() > *most {
                return Err(Problem::limit(format!(
                    "such a cover is limited to catalogs of {most} values"
                )));
            }
            state.cover(strength, seed)?
        }
        (count, None) => {
            let (count, most) = (
                count.unwrap_or(10),
                MAX_PRODUCTS.min(MAX_SAMPLE_VALUES / model.variables().len().max(1)),
            );
            if count > most {
                return Err(Problem::limit(format!(
                    "a sample of this catalog is limited to {most} products"
                )));
            }
            state.sample(count, seed)?
        }
    };
    if body.format != Some(Format::Csv) {
        return asked
            .reply([("products", json::list(products.iter().map(|it| json::product(model, it))))]);
    }
    let mut text = Vec::from(BYTE_ORDER_MARK);
    model.write_csv(products.into_iter().map(Ok), &mut text)?;
    Ok(([(header::CONTENT_TYPE, "text/csv; charset=utf-8")], text).into_response())
}
