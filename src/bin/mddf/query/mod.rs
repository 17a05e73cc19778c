//! What `count`, `values` and `why` share: the choices, the limits and the way that they end.

pub mod count;
mod tree;
pub mod values;
pub mod why;

use std::borrow::Cow;
use std::io::{self, Write};
use std::time::Instant;

use indicatif::HumanCount;
use mddf::{Configuration, Constraint, Model, Monitor, Options, Var};
use serde_json::{Value, json};

use crate::arguments::{Instance, TimeLimit};
use crate::failure::{Failure, SUCCESS};
use crate::output::{one_line, print};
use crate::progress::Progress;
use crate::supervision::supervise;

type Choice = (Var, i64);

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    instance: Instance,

    /// Choose a value; give it any number of times
    #[arg(long, value_name = "NAME=VALUE", allow_hyphen_values = true)]
    set: Vec<String>,

    #[command(flatten)]
    limit: TimeLimit,
}

/// A loaded model, with what was asked of it.
struct Question<'a> {
    model: &'a Model,
    choices: Vec<Choice>,
    options: Options,
}

impl Question<'_> {
    fn configuration(&self) -> mddf::Result<Configuration> {
        let start = self.model.configure(&self.options)?;
        self.choices.iter().try_fold(start, |state, &(var, value)| state.choose(var, value))
    }

    /// For a question that is asked once, the choices go into the model: they often make it easy.
    fn chosen(&self) -> mddf::Result<Cow<'_, Model>> {
        let mut chosen = Cow::Borrowed(self.model);
        for &(var, value) in &self.choices {
            chosen.to_mut().post(Constraint::holds(var.equals(value)))?;
        }
        Ok(chosen)
    }

    fn text_of(&self, (var, value): Choice) -> String {
        one_line(&format!("{}={}", self.model.name(var), self.model.value_text(var, value)))
    }

    fn json_of(&self, (var, value): Choice) -> Value {
        self.model.symbol_of(var, value).map_or(value.into(), Value::from)
    }

    fn list_of(&self, choices: &[Choice]) -> Value {
        let object = |&choice: &Choice| json!({ "name": self.model.name(choice.0), "value": self.json_of(choice) });
        choices.iter().map(object).collect()
    }

    /// Says on standard error why there is no solution, and returns the same for JSON.
    fn report_conflict(&self, conflict: &[Choice]) -> Value {
        let texts: Vec<_> = conflict.iter().map(|&choice| self.text_of(choice)).collect();
        let _ = match &texts[..] {
            [] => writeln!(io::stderr(), "mddf: the model has no solution, whatever the choices"),
            _ => writeln!(io::stderr(), "mddf: no solution has {}", texts.join(" and ")),
        };
        self.list_of(conflict)
    }
}

/// Names and values may have `=` in them, so each is tried as the one between the two.
fn choice_of(model: &Model, text: &str) -> Result<Choice, Failure> {
    let splits = || text.match_indices('=').map(|(at, _)| (&text[..at], &text[at + 1..]));
    let split =
        splits().find(|split| model.variable_named(split.0).is_ok()).or_else(|| splits().next());
    let (name, value) =
        split.ok_or_else(|| Failure::usage(format!("found `{text}`, expected NAME=VALUE")))?;
    Ok(model.choice(name, value)?)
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
        let model = arguments.instance.load()?;
        let choices = arguments.set.iter().map(|text| choice_of(&model, text));
        let choices = choices.collect::<Result<_, _>>()?;
        let left = deadline.map(|at| at.saturating_duration_since(Instant::now()));
        let options = left.into_iter().fold(options, Options::time_limit);
        answer(&Question { model: &model, choices, options })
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
            let _ = writeln!(io::stderr(), "mddf: stopped with no answer; solutions seen: {seen}");
            print(&format!(
                "{}\n",
                unknown.map_or("UNKNOWN".into(), |json| json(seen).to_string())
            ))?
        }
    };
    Ok(SUCCESS)
}
