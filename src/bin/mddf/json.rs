//! The JSON forms of a catalog's values, choices, rules and prices.
//!
//! Some are written as text, to keep the variables in the order of the model and amounts exact.

use mddf::{Audit, Choice, Domain, Finding, Model, Prices, Rule, Solution, Var};
use serde_json::{Value, json};

use crate::failure::Failure;

/// JSON lists every value.
const MAX_VALUES: u128 = 50_000_000;

const MAX_LISTED: u128 = 1000;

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

fn write_text(json: &mut String, text: &str) {
    match text.bytes().any(|byte| byte < b' ' || byte == b'"' || byte == b'\\') {
        true => json.push_str(&Value::from(text).to_string()),
        false => json.extend(["\"", text, "\""]),
    }
}

/// Whether some values are integers, and too many for a person to read one by one.
pub fn is_wide(model: &Model, var: Var, values: &Domain) -> bool {
    values.size() > MAX_LISTED
        && values.bounds().is_some_and(|it| model.symbol_of(var, it.0).is_none())
}

/// A list or, if it `abridges` and they are wide, an object of their ranges.
pub fn write_values(json: &mut String, model: &Model, var: Var, values: &Domain, abridges: bool) {
    if abridges && is_wide(model, var, values) {
        let ends = |range: &str| {
            format!(
                "[{0},{1}]",
                range.split("..").next().unwrap_or(range),
                range.rsplit("..").next().unwrap_or(range)
            )
        };
        return json.push_str(&object([("ranges", list(values.to_string().split(' ').map(ends)))]));
    }
    json.push('[');
    for (rank, value) in model.in_listed_order(var, values).enumerate() {
        json.extend((rank > 0).then_some(','));
        match model.symbol_of(var, value) {
            Some(symbol) => write_text(json, symbol),
            None => json.push_str(itoa::Buffer::new().format(value)),
        }
    }
    json.push(']');
}

pub fn values(model: &Model, values: &[Domain], abridges: bool) -> String {
    let mut json = String::from("{");
    for (var, values) in model.variables().zip(values) {
        json.extend((var.index() > 0).then_some(','));
        write_text(&mut json, &model.name(var));
        json.push(':');
        write_values(&mut json, model, var, values, abridges);
    }
    json + "}"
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
