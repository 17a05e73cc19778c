//! `mddf audit`

use std::time::Instant;

use mddf::{Audit, Finding, Model, Rule};
use serde_json::json;

use super::Arguments;
use crate::failure::Failure;
use crate::json;
use crate::output::one_line;

pub fn run(arguments: Arguments, json: bool, started: Instant) -> Result<i32, Failure> {
    let unknown = |_| json!({ "dead": null, "forced": null, "redundant": null, "unused": null, "complete": false });
    super::run(arguments, started, json.then_some(unknown), move |question| {
        let audit = question.configuration()?.audit()?;
        if !json {
            return Ok(as_lines(question.model, &audit));
        }
        let mut object = json::audit(question.model, &audit);
        object["complete"] = true.into();
        Ok(format!("{object}\n"))
    })
}

fn as_lines(model: &Model, audit: &Audit) -> String {
    let entry = |heading: String, causes: &[Rule]| {
        let causes = causes.iter().map(|rule| format!("  {}\n", one_line(&rule.to_string())));
        format!("{}\n{}", one_line(&heading), String::from_iter(causes))
    };
    let finding = |kind: &str, it: &Finding| {
        let (var, (first, last)) = (it.variable(), it.values().into_inner());
        let through = if first < last { format!("..{last}") } else { String::new() };
        entry(
            format!("{kind}: {}={}{through}", model.name(var), model.value_text(var, first)),
            it.rules(),
        )
    };
    let text: String = (audit
        .contradiction()
        .map(|rules| entry("no product".into(), rules))
        .into_iter())
    .chain(audit.dead().iter().map(|it| finding("dead", it)))
    .chain(audit.forced().iter().map(|it| finding("forced", it)))
    .chain(
        audit.redundant().iter().map(|(rule, causes)| entry(format!("redundant: {rule}"), causes)),
    )
    .chain(audit.unused().iter().map(|row| entry(format!("unused: {row}"), &[])))
    .collect();
    if text.is_empty() {
        "no dead value, forced value, redundant rule or unused row\n".into()
    } else {
        text
    }
}
