//! What the questions about a catalog share: the choices, the limits and the way that they end.

pub mod audit;
pub mod compile;
pub mod count;
pub mod diff;
pub mod price;
pub mod sample;
pub mod tree;
pub mod values;
pub mod why;

use std::borrow::Cow;
use std::io::{self, Write};
use std::path::Path;
use std::time::Instant;

use indicatif::HumanCount;
use mddf::{Choice, Configuration, Model, Monitor, Options, Price, Prices};
use serde_json::Value;

use crate::arguments::{Catalog, TimeLimit};
use crate::failure::{Failure, SUCCESS};
use crate::json;
use crate::output::{one_line, print};
use crate::progress::Progress;
use crate::supervision::supervise;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    catalog: Catalog,

    #[command(flatten)]
    limit: TimeLimit,
}

#[derive(clap::Args)]
struct Budget {
    /// Keep only the values of some product that costs at most this
    #[arg(long, value_name = "AMOUNT", allow_hyphen_values = true)]
    max_price: Option<String>,
}

impl Budget {
    fn of(&self, model: &Model) -> mddf::Result<Option<Price>> {
        self.max_price.as_deref().map(|text| model.parse_price(text)).transpose()
    }
}

/// A loaded model, with what was asked of it.
struct Question<'a> {
    model: &'a Model,
    choices: Vec<Choice>,
    options: Options,
    deadline: Option<Instant>,
}

impl Question<'_> {
    fn configuration(&self) -> mddf::Result<Configuration> {
        self.model.configure(&self.options)?.with(self.choices.iter().cloned())
    }

    /// For a question that is asked once, the choices go into the model: they often make it easy.
    fn chosen(&self) -> mddf::Result<Cow<'_, Model>> {
        let mut chosen = Cow::Borrowed(self.model);
        for choice in &self.choices {
            chosen.to_mut().post(choice.constraint())?;
        }
        Ok(chosen)
    }

    fn prices(&self) -> Result<(Configuration, Option<Prices>), Failure> {
        if !self.model.has_prices() {
            return Err(Failure::invalid(
                "the catalog has no prices; add a sheet `Prices`, or give --prices FILE",
            ));
        }
        let state = self.configuration()?;
        let prices = state.prices()?;
        Ok((state, prices))
    }

    fn expect_no_source(&self, output: &Path) -> Result<(), Failure> {
        match output.canonicalize().is_ok_and(|it| self.model.files().contains(&it)) {
            true => Err(Failure::usage("the output would replace a file of the catalog")
                .in_file(&output.display().to_string())),
            false => Ok(()),
        }
    }

    fn text_of(&self, choice: &Choice) -> String {
        one_line(&self.model.choice_text(choice))
    }

    /// Says on standard error why there is no solution, and returns the same for JSON.
    fn report_conflict(&self, conflict: &[Choice]) -> Value {
        let texts: Vec<_> = conflict.iter().map(|choice| self.text_of(choice)).collect();
        match &texts[..] {
            [] => remark("the model has no solution, whatever the choices"),
            _ => remark(&format!("no solution has {}", texts.join(" and "))),
        };
        json::choices(self.model, conflict)
    }
}

fn remark(text: &str) {
    let _ = writeln!(io::stderr(), "mddf: {}", one_line(text));
}

/// Prints what `answer` returns or, at a limit, that the answer is unknown. With `--json`,
/// `unknown` says so from the number of solutions seen.
fn run(
    arguments: Arguments,
    started: Instant,
    unknown: Option<fn(u64) -> Value>,
    answer: impl FnOnce(&Question) -> Result<String, Failure> + Send + 'static,
) -> Result<i32, Failure> {
    let (monitor, deadline) = (Monitor::new(), arguments.limit.deadline(started));
    let options = Options::default().monitor(&monitor);
    let work = move || {
        let (model, choices) = arguments.catalog.load()?;
        let left = deadline.map(|at| at.saturating_duration_since(Instant::now()));
        let options = left.into_iter().fold(options, Options::time_limit);
        answer(&Question { model: &model, choices, options, deadline })
    };
    let mut progress = Progress::default();
    let outcome = supervise(work, deadline, &monitor, || {
        let so_far = monitor.statistics();
        let (steps, seen) = (HumanCount(so_far.decisions()), HumanCount(so_far.solutions()));
        progress.draw(started.elapsed(), &format!("steps {steps}  solutions seen {seen}"));
    });
    progress.clear();
    match outcome {
        Some(Ok(text)) => print(&text)?,
        Some(Err(failure)) if failure.status != SUCCESS => return Err(failure),
        _ => {
            let seen = monitor.statistics().solutions();
            remark(&format!("stopped with no answer; solutions seen: {seen}"));
            print(&format!(
                "{}\n",
                unknown.map_or("UNKNOWN".into(), |json| json(seen).to_string())
            ))?
        }
    };
    Ok(SUCCESS)
}
