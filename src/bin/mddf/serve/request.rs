//! The body of a question.

use mddf::{Choice, Model, Price};
use serde::Deserialize;
use serde_json::Value;

use super::problem::Problem;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Body {
    choices: Vec<Stated>,
    wish: Option<Stated>,
    max_price: Option<Value>,
    pub n: Option<usize>,
    pub cover: Option<usize>,
    pub seed: Option<u64>,
    pub format: Option<Format>,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
pub enum Format {
    Json,
    Csv,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Stated {
    name: String,
    value: Value,
    operator: Option<String>,
}

/// A number gets a text that cannot be taken for one with thousands.
fn text_of(value: &Value) -> Result<String, Problem> {
    match value {
        Value::String(text) => Ok(text.clone()),
        Value::Bool(truth) => Ok(truth.to_string()),
        Value::Number(number) => Ok(number
            .as_i64()
            .map_or_else(|| number.as_f64().unwrap_or_default().to_string(), |it| it.to_string())),
        _ => Err(Problem::invalid("a value is a string, a number or a boolean")),
    }
}

fn amount_of(value: &Value) -> Result<String, Problem> {
    let text = text_of(value)?;
    Ok(if value.is_number() && text.contains('.') { text + "0000" } else { text })
}

impl Stated {
    fn choice(&self, model: &Model) -> Result<Choice, Problem> {
        let operator = self.operator.as_deref().unwrap_or("=");
        let operand = if matches!(operator, "=" | "!=") {
            text_of(&self.value)
        } else {
            amount_of(&self.value)
        };
        Ok(model.compare(&self.name, operator, &operand?)?)
    }
}

impl Body {
    /// `members` are those that the question takes beside the choices.
    pub fn parse(bytes: &[u8], members: &[&str]) -> Result<Body, Problem> {
        let body: Body = match bytes.trim_ascii_start() {
            [] => Body::default(),
            [b'{', ..] => serde_json::from_slice(bytes).map_err(|error| {
                Problem::invalid(format!("the body is not as expected: {error}"))
            })?,
            _ => return Err(Problem::invalid("the body is not a JSON object")),
        };
        let given = [
            ("wish", body.wish.is_some()),
            ("max_price", body.max_price.is_some()),
            ("n", body.n.is_some()),
            ("cover", body.cover.is_some()),
            ("seed", body.seed.is_some()),
            ("format", body.format.is_some()),
        ];
        match given.iter().find(|it| it.1 && !members.contains(&it.0)) {
            Some((member, _)) => {
                Err(Problem::invalid(format!("this question takes no `{member}`")))
            }
            None => Ok(body),
        }
    }

    pub fn choices(&self, model: &Model) -> Result<Vec<Choice>, Problem> {
        self.choices.iter().map(|it| it.choice(model)).collect()
    }

    pub fn wish(&self, model: &Model) -> Result<Option<Choice>, Problem> {
        self.wish.as_ref().map(|it| it.choice(model)).transpose()
    }

    pub fn budget(&self, model: &Model) -> Result<Option<Price>, Problem> {
        self.max_price.as_ref().map(|it| Ok(model.parse_price(&amount_of(it)?)?)).transpose()
    }
}
