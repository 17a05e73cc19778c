//! `mddf sample`

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::value_parser;
use mddf::{Model, Solution};
use serde_json::json;

use crate::failure::Failure;
use crate::json;
use crate::output::{BYTE_ORDER_MARK, stream};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    query: super::Arguments,

    /// Draw N products uniformly, each on its own
    #[arg(short = 'n', long, value_name = "N", default_value_t = 10)]
    number: usize,

    /// Find few products that show every possible combination of T values
    #[arg(long, value_name = "T", conflicts_with = "number", value_parser = value_parser!(u8).range(1..))]
    cover: Option<u8>,

    /// List every product
    #[arg(long, conflicts_with_all = ["number", "cover"])]
    all: bool,

    /// Seed the random choices
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    /// Write the CSV to a file, marked as UTF-8 for Excel
    #[arg(short, long, value_name = "FILE", conflicts_with = "json")]
    output: Option<PathBuf>,
}

pub fn run(arguments: Arguments, json: bool, started: Instant) -> Result<i32, Failure> {
    let Arguments { query, number, cover, all, seed, output } = arguments;
    let unknown = |_| json!({ "products": null, "complete": false });
    super::run(query, started, json.then_some(unknown), move |question| {
        output.iter().try_for_each(|it| question.expect_no_source(it))?;
        let state = question.configuration()?;
        if let Some(conflict) = state.culprits(None)? {
            question.report_conflict(&conflict);
        }
        let (model, output) = (question.model, output.as_deref());
        if !all {
            let products = cover
                .map_or_else(|| state.sample(number, seed), |it| state.cover(it.into(), seed))?;
            return write(model, products.into_iter().map(Ok), json, output);
        }
        let chosen = state.to_model()?;
        let (mut solver, mut has_ended) = (chosen.solver(&question.options)?, false);
        let ending = std::iter::from_fn(|| {
            has_ended = true;
            None
        });
        let text = write(model, solver.by_ref().chain(ending), json, output)?;
        // A reader that has closed the pipe wants no more.
        if has_ended && !solver.is_complete() { Err(Failure::stopped()) } else { Ok(text) }
    })
}

/// CSV is written as it comes, and JSON is returned.
fn write(
    model: &Model,
    products: impl Iterator<Item = mddf::Result<Solution>>,
    json: bool,
    file: Option<&Path>,
) -> Result<String, Failure> {
    if json {
        let object = |(count, product): (u128, mddf::Result<Solution>)| {
            json::expect_room_for(count * model.variables().len() as u128)?;
            Ok(json::product(model, &product?))
        };
        let products = (1..).zip(products).map(object).collect::<Result<Vec<_>, Failure>>()?;
        return Ok(
            json::object([("products", json::list(products)), ("complete", "true".into())]) + "\n"
        );
    }
    match file {
        None => stream(|output| model.write_csv(products, output))?,
        Some(path) => {
            let file = File::create(path)
                .and_then(|mut it| it.write_all(BYTE_ORDER_MARK.as_bytes()).map(|()| it));
            let written = file
                .map_err(|error| Failure::io("create the file", &error))
                .and_then(|it| Ok(model.write_csv(products, it)?));
            written.map_err(|failure| failure.in_file(&path.display().to_string()))?
        }
    }
    Ok(String::new())
}
