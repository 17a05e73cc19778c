//! `mddf why`

use std::time::Instant;

use mddf::{Choice, Configuration, ErrorKind};
use serde_json::json;

use super::{Question, remark};
use crate::arguments::choice_of;
use crate::failure::Failure;
use crate::json;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    #[command(flatten)]
    query: super::Arguments,

    /// The value to explain; without it, why the choices contradict each other
    #[arg(long, value_name = "NAME=VALUE", allow_hyphen_values = true)]
    not: Option<String>,
}

pub fn run(
    Arguments { query, not }: Arguments,
    json: bool,
    started: Instant,
) -> Result<i32, Failure> {
    let unknown = |_| json!({ "possible": null, "choices": null, "rules": null, "repair": null, "complete": false });
    super::run(query, started, json.then_some(unknown), move |question| {
        let wish = not.map(|text| choice_of(question.model, &text)).transpose()?;
        let (model, state, wish) = (question.model, question.configuration()?, wish.as_ref());
        let culprits = state.culprits(wish)?;
        let (repair, rules) = match culprits {
            None => (Some(Some(Vec::new())), Some(None)),
            Some(_) => (
                in_time(question, &state, |state| state.repair(wish))?,
                in_time(question, &state, |state| state.rules_at_fault(wish))?,
            ),
        };
        let (repair, rules) = (repair.flatten(), rules.map(Option::unwrap_or_default));
        if json {
            let object = json!({
                "possible": culprits.is_none(),
                "choices": json::choices(model, culprits.as_deref().unwrap_or_default()),
                "rules": rules.as_deref().map(json::rules),
                "repair": repair.as_deref().map(|it| json::repair(model, it)),
                "complete": true,
            });
            return Ok(format!("{object}\n"));
        }
        let subject = wish.map_or("a solution".into(), |wish| question.text_of(wish));
        crate::output::print(&match culprits.as_deref() {
            None => format!("{subject} is still possible\n"),
            Some([]) => format!("{subject} is impossible, whatever the choices\n"),
            Some(choices) => choices.iter().map(|choice| question.text_of(choice) + "\n").collect(),
        })?;
        // Programs read a choice from each line of standard output.
        rules.iter().flatten().for_each(|rule| remark(&format!("rule: {rule}")));
        let change = |(choice, value): &(Choice, i64)| {
            format!(
                "{} to {}",
                question.text_of(choice),
                model.value_text(choice.variable(), *value)
            )
        };
        if let Some(repair) = repair.filter(|it| !it.is_empty()) {
            remark(&format!(
                "repair: change {}",
                Vec::from_iter(repair.iter().map(change)).join(", and ")
            ));
        }
        Ok(String::new())
    })
}

/// An answer that is left out if it would hold up the first past the time limit.
fn in_time<T>(
    question: &Question,
    state: &Configuration,
    ask: impl FnOnce(&Configuration) -> mddf::Result<T>,
) -> mddf::Result<Option<T>> {
    let left = question.deadline.map(|at| at.saturating_duration_since(Instant::now()) / 2);
    let options = left.into_iter().fold(question.options.clone(), mddf::Options::time_limit);
    match ask(&state.with_options(&options)) {
        Err(error) if error.kind() == ErrorKind::Stopped => Ok(None),
        answer => answer.map(Some),
    }
}
