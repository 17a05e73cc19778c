//! `mddf diff`

use std::path::PathBuf;
use std::time::Instant;

use mddf::{Configuration, Difference, Model};
use serde_json::{Value, json};

use crate::arguments::{Catalog, Choices, Instance, TimeLimit};
use crate::failure::Failure;
use crate::json;
use crate::output::{one_line, product_text};

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The catalog before the edit: a file, or a folder of spreadsheets
    old: PathBuf,

    /// The catalog after it
    new: PathBuf,

    /// Show up to N products of each kind
    #[arg(long, value_name = "N", default_value_t = 3)]
    examples: u16,

    /// Refuse input that gets a warning
    #[arg(long)]
    strict: bool,

    #[command(flatten)]
    set: Choices,

    #[command(flatten)]
    limit: TimeLimit,
}

/// What one catalog has and the other lacks.
struct Side<'a> {
    word: &'static str,
    model: &'a Model,
    products: Difference,
    options: Vec<String>,
}

impl<'a> Side<'a> {
    fn new(
        word: &'static str,
        own: &'a Configuration,
        other: &Configuration,
        examples: u16,
    ) -> mddf::Result<Self> {
        let model = own.model();
        let options = model
            .variables()
            .map(|var| model.name(var))
            .filter(|it| other.model().find(it).is_none());
        Ok(Side {
            word,
            model,
            products: own.products_beyond(other, examples.into())?,
            options: options.collect(),
        })
    }

    fn members(&self) -> [(String, String); 3] {
        let examples = self.products.examples().iter().map(|it| json::product(self.model, it));
        [
            (self.word.into(), format!("\"{}\"", self.products.count())),
            (format!("{}_examples", self.word), json::list(examples)),
            (format!("{}_options", self.word), Value::from(self.options.clone()).to_string()),
        ]
    }

    fn lines(&self) -> String {
        let mut text = format!("{}: {}\n", self.word, self.products.count());
        text.extend(
            self.products
                .examples()
                .iter()
                .map(|it| format!("  {}\n", product_text(self.model, it))),
        );
        text.extend(
            self.options.iter().map(|name| format!("{} option: {}\n", self.word, one_line(name))),
        );
        text
    }
}

pub fn run(
    Arguments { old, new, examples, strict, set, limit }: Arguments,
    json: bool,
    started: Instant,
) -> Result<i32, Failure> {
    let [old, instance] = [old, new].map(|file| Instance { files: vec![file], strict });
    let query = super::Arguments {
        catalog: Catalog { instance, prices: Vec::new(), set: set.clone() },
        limit,
    };
    let unknown = |_| json!({ "gained": null, "lost": null, "complete": false });
    super::run(query, started, json.then_some(unknown), move |question| {
        let old = old.load()?;
        let (old, new) =
            (old.configure(&question.options)?.with(set.of(&old)?)?, question.configuration()?);
        let sides =
            [Side::new("gained", &new, &old, examples)?, Side::new("lost", &old, &new, examples)?];
        Ok(match json {
            true => {
                json::object(
                    sides
                        .iter()
                        .flat_map(Side::members)
                        .chain([("complete".into(), "true".into())]),
                ) + "\n"
            }
            false => sides.iter().map(Side::lines).collect(),
        })
    })
}
