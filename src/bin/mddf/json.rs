//! The JSON forms of a catalog's values, choices, rules and prices.
//!
//! Some are written as text, to keep the variables in the order of the model and amounts exact.

use mddf::{Audit, Choice, Domain, Finding, Model, Prices, Rule, Solution, Var};
use serde_json::{Value, json};

use crate::failure::Failure;

/// JSON lists every value.
const MAX_VALUES: u128 = 50_000_000;

pub fn expect_room_for(values: u128) -> Result<(), Failure> {
    if values > MAX_VALUES {
        return Err(Failure::limit(format!(
            "the values pass the limit of {MAX_VALUES} that can be listed"
        )));
    }
    Ok(())
}

/// Each member is a name and its JSON.
pub fn object<N: AsRef<str>>(members: impl IntoIterator<Item = (N, String)>) -> String {
    let members =
        members.into_iter().map(|(name, json)| format!("{}:{json}", Value::from(name.as_ref())));
    format!("{{{}}}", Vec::from_iter(members).join(","))
}

pub fn list(items: impl IntoIterator<Item = String>) -> String {
    format!("[{}]", Vec::from_iter(items).join(","))
}

pub fn value(model: &Model, var: Var, value: i64) -> Value {
    model.symbol_of(var, value).map_or(value.into(), Value::from)
}

pub fn values(model: &Model, values: &[Domain]) -> String {
    let listed = |var, set| {
        list(model.in_listed_order(var, set).map(|it| value(model, var, it).to_string()))
    };
    object(model.variables().zip(values).map(|(var, set)| (model.name(var), listed(var, set))))
}

pub fn product(model: &Model, product: &Solution) -> String {
    object(
        model.variables().map(|var| (model.name(var), value(model, var, product[var]).to_string())),
    )
}

pub fn ranges(model: &Model, prices: &Prices, values: &[Domain]) -> String {
    let own = |var, set| {
        let range = |it| Some((model.value_text(var, it), prices.range(var, it)?));
        object(
            model
                .in_listed_order(var, set)
                .filter_map(range)
                .map(|(text, (least, greatest))| (text, format!("[{least},{greatest}]"))),
        )
    };
    object(model.variables().zip(values).map(|(var, set)| (model.name(var), own(var, set))))
}

fn choice(model: &Model, choice: &Choice) -> Value {
    let var = choice.variable();
    let operand = choice.value().map_or_else(|| choice.bound().into(), |it| value(model, var, it));
    let mut object = json!({ "name": model.name(var), "value": operand });
    if choice.operator() != "=" {
        object["operator"] = choice.operator().into();
    }
    object
}

pub fn choices(model: &Model, choices: &[Choice]) -> Value {
    choices.iter().map(|it| choice(model, it)).collect()
}

pub fn repair(model: &Model, changes: &[(Choice, i64)]) -> Value {
    let change = |(old, new): &(Choice, i64)| {
        let mut object = choice(model, old);
        object["to"] = value(model, old.variable(), *new);
        object
    };
    changes.iter().map(change).collect()
}

fn rule(rule: &Rule) -> Value {
    json!({
        "file": rule.file(), "sheet": rule.sheet(), "row": rule.row(), "rows": rule.rows(),
        "constraint": rule.constraint(), "text": rule.text(),
    })
}

pub fn rules(rules: &[Rule]) -> Value {
    rules.iter().map(rule).collect()
}

pub fn audit(model: &Model, audit: &Audit) -> Value {
    let finding = |it: &Finding| {
        let (var, (first, last)) = (it.variable(), it.values().into_inner());
        let mut object = json!({ "name": model.name(var), "value": value(model, var, first), "rules": rules(it.rules()) });
        if first < last {
            object["through"] = last.into();
        }
        object
    };
    let redundant = |(own, causes): &(Rule, Vec<Rule>)| {
        let mut object = rule(own);
        object["rules"] = rules(causes);
        object
    };
    json!({
        "contradiction": audit.contradiction().map(rules),
        "dead": Value::from_iter(audit.dead().iter().map(finding)),
        "forced": Value::from_iter(audit.forced().iter().map(finding)),
        "redundant": Value::from_iter(audit.redundant().iter().map(redundant)),
        "unused": rules(audit.unused()),
    })
}
