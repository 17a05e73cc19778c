//! `mddf why`

use std::time::Instant;

use serde_json::json;

use super::choice_of;
use crate::failure::Failure;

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
    let unknown = |_| json!({ "possible": null, "choices": null, "complete": false });
    super::run(query, started, json.then_some(unknown), move |question| {
        let wish = not.map(|text| choice_of(question.model, &text)).transpose()?;
        let state = question.configuration()?;
        let culprits =
            wish.map_or_else(|| state.conflict(), |(var, value)| state.why_not(var, value))?;
        if json {
            let choices = question.list_of(culprits.as_deref().unwrap_or_default());
            let object =
                json!({ "possible": culprits.is_none(), "choices": choices, "complete": true });
            return Ok(format!("{object}\n"));
        }
        let subject = wish.map_or("a solution".into(), |wish| question.text_of(wish));
        Ok(match culprits.as_deref() {
            None => format!("{subject} is still possible\n"),
            Some([]) => format!("{subject} is impossible, whatever the choices\n"),
            Some(choices) => {
                choices.iter().map(|&choice| question.text_of(choice) + "\n").collect()
            }
        })
    })
}
