//! `mddf why`

use std::time::Instant;

use mddf::{Choice, Configuration, ErrorKind, Model, Options, Rule};
use serde_json::{Value, json};

use super::remark;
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
        let explanation = Explanation::of(&state, wish, &question.options, question.deadline)?;
        if json {
            let mut object = explanation.to_json(model);
            object["complete"] = true.into();
            return Ok(format!("{object}\n"));
        }
        let Explanation { culprits, rules, repair } = explanation;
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

pub struct Explanation {
    /// `None` if nothing is wrong.
    culprits: Option<Vec<Choice>>,
    rules: Option<Vec<Rule>>,
    repair: Option<Vec<(Choice, i64)>>,
}

impl Explanation {
    /// The rules and the repair are left out if they would hold up the culprits past the deadline.
    pub fn of(
        state: &Configuration,
        wish: Option<&Choice>,
        options: &Options,
        deadline: Option<Instant>,
    ) -> mddf::Result<Self> {
        let culprits = state.culprits(wish)?;
        if culprits.is_none() {
            return Ok(Explanation { culprits, rules: Some(Vec::new()), repair: Some(Vec::new()) });
        }
        let hurried = || {
            let left = deadline.map(|at| at.saturating_duration_since(Instant::now()) / 2);
            state.with_options(&left.into_iter().fold(options.clone(), Options::time_limit))
        };
        let repair = unless_stopped(hurried().repair(wish))?;
        Ok(Explanation { culprits, rules: unless_stopped(hurried().rules_at_fault(wish))?, repair })
    }

    pub fn to_json(&self, model: &Model) -> Value {
        json!({
            "possible": self.culprits.is_none(),
            "choices": json::choices(model, self.culprits.as_deref().unwrap_or_default()),
            "rules": self.rules.as_deref().map(json::rules),
            "repair": self.repair.as_deref().map(|it| json::repair(model, it)),
        })
    }
}

fn unless_stopped<T>(answer: mddf::Result<Option<T>>) -> mddf::Result<Option<T>> {
    answer.or_else(|error| if error.kind() == ErrorKind::Stopped { Ok(None) } else { Err(error) })
}
