//! The persistent configuration.

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use super::calls::{run, run_stoppable};
use super::{Model, Spans, wire};
use crate::model::Comparison;
use crate::{BigUint, Choice, Domain, Finding, Options, Result, Rule, Solution, Var};

type Choices = Vec<(usize, i64)>;

fn plain(choices: &[(Var, i64)]) -> Choices {
    choices.iter().map(|&(var, value)| (var.index(), value)).collect()
}

/// A variable, an operator, and a value or a bound.
type AnyChoice = (usize, String, Option<i64>, Option<String>);

/// A constraint, a file, a sheet, a row, the rows that matter, the text, and all that in words.
type PlainRule = (usize, Option<String>, Option<String>, Option<u64>, Vec<u64>, String, String);

/// A variable, its first and last value, and the cause.
type PlainFinding = (usize, i64, i64, Vec<PlainRule>);

type PlainAudit = (
    Option<Vec<PlainRule>>,
    Vec<PlainFinding>,
    Vec<PlainFinding>,
    Vec<(PlainRule, Vec<PlainRule>)>,
    Vec<PlainRule>,
);

/// The choices at fault, the rules, and the repair.
type Explanation = (Vec<String>, Vec<PlainRule>, Option<Vec<(String, usize, i64)>>);

/// The least and the greatest price, a cheapest product, and the same ends for each value.
type PlainPrices = (String, String, Vec<i64>, Vec<Vec<(i64, String, String)>>);

fn plain_rule(rule: &Rule) -> PlainRule {
    let [file, sheet] = [rule.file(), rule.sheet()].map(|it| it.map(String::from));
    (
        rule.constraint(),
        file,
        sheet,
        rule.row(),
        rule.rows().into(),
        rule.text().into(),
        rule.to_string(),
    )
}

fn plain_rules(rules: &[Rule]) -> Vec<PlainRule> {
    rules.iter().map(plain_rule).collect()
}

fn plain_findings(findings: &[Finding]) -> Vec<PlainFinding> {
    let plain = |it: &Finding| {
        (it.variable().index(), *it.values().start(), *it.values().end(), plain_rules(it.rules()))
    };
    findings.iter().map(plain).collect()
}

fn plain_products(products: &[Solution]) -> Vec<Vec<i64>> {
    products.iter().map(|it| it.values().to_vec()).collect()
}

fn plain_values(values: &[Domain]) -> Vec<Spans> {
    values.iter().map(|domain| domain.spans().to_vec()).collect()
}

/// The ranges of prices are listed for at most this many values.
const MAX_PRICED_VALUES: u128 = 50_000_000;

#[pyclass(frozen)]
pub(super) struct Configuration {
    pub state: crate::Configuration,
    pub options: Options,
}

impl Configuration {
    fn with(&self, state: crate::Configuration) -> Self {
        Configuration { state, options: self.options.clone() }
    }

    fn ask<T: Send + 'static>(
        &self,
        py: Python,
        query: impl FnOnce(&crate::Configuration) -> Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let state = self.state.clone();
        run_stoppable(py, &self.options, move |options| query(&state.with_options(options)))
    }
}

#[pymethods]
impl Configuration {
    /// The compiled model and the time limit, without the choices.
    fn to_wire(&self, py: Python) -> PyResult<Vec<u8>> {
        let start = (self.state.catalog(), self.options.time_limit);
        run(py, move || wire::encode(&start))
    }

    #[staticmethod]
    fn from_wire(py: Python, wire: PyBackedBytes) -> PyResult<Self> {
        let (catalog, time_limit) = wire::decode(py, wire)?;
        let options = Options { time_limit, ..Options::default() };
        Ok(Configuration { state: crate::Configuration::of_catalog(catalog, &options), options })
    }

    fn choices(&self) -> Choices {
        plain(self.state.choices())
    }

    fn choose(&self, var: usize, value: i64) -> PyResult<Self> {
        Ok(self.with(self.state.choose(Var::new(var), value)?))
    }

    fn withdraw(&self, var: usize) -> Self {
        self.with(self.state.withdraw(Var::new(var)))
    }

    fn count(&self, py: Python) -> PyResult<BigUint> {
        self.ask(py, crate::Configuration::count)
    }

    fn values(&self, py: Python) -> PyResult<Vec<Spans>> {
        Ok(plain_values(&self.ask(py, crate::Configuration::values)?))
    }

    fn all_choices(&self) -> Vec<AnyChoice> {
        let plain = |it: &Choice| {
            (it.variable().index(), it.operator().into(), it.value(), it.bound().map(String::from))
        };
        self.state.all_choices().iter().map(plain).collect()
    }

    fn choice_texts(&self) -> Vec<String> {
        self.state.all_choices().iter().map(|it| self.state.model().choice_text(it)).collect()
    }

    fn with_choices(&self, choices: Vec<AnyChoice>) -> PyResult<Self> {
        let model = self.state.model();
        let choice = |(var, operator, value, bound): AnyChoice| {
            let var = Var::new(var);
            model.expect_own([var])?;
            match (Comparison::strip(&operator).map_or(Comparison::Equal, |it| it.0), value) {
                (Comparison::Equal, Some(value)) => Ok(Choice::equal(var, value)),
                (_, Some(value)) => Ok(Choice::unequal(var, value)),
                (sign, None) => model.compared(var, sign, &bound.unwrap_or_default()),
            }
        };
        Ok(self
            .with(self.state.with(choices.into_iter().map(choice).collect::<Result<Vec<_>>>()?)?))
    }

    fn restrict(&self, choice: &str) -> PyResult<Self> {
        Ok(self.with(self.state.with([self.state.model().parse_choice(choice)?])?))
    }

    fn values_within(&self, py: Python, budget: &str) -> PyResult<Vec<Spans>> {
        let (budget, shown) =
            (self.state.model().parse_price(budget)?, self.state.model().shown_count());
        let prices = self.ask(py, crate::Configuration::prices)?;
        Ok(prices.map_or(vec![Vec::new(); shown], |it| plain_values(&it.values(Some(budget)))))
    }

    fn prices(&self, py: Python) -> PyResult<Option<PlainPrices>> {
        self.ask(py, |state| {
            let Some((prices, cheapest)) = state.prices()?.zip(state.cheapest()?) else {
                return Ok(None);
            };
            let (model, values) = (state.model(), prices.values(None));
            if values.iter().map(Domain::size).sum::<u128>() > MAX_PRICED_VALUES {
                return Err(crate::Error::limit(format!(
                    "the values pass the limit of {MAX_PRICED_VALUES} that can be listed"
                )));
            }
            let ranges = |(var, set)| {
                let range = |value| {
                    prices.range(var, value).map(|it| (value, it.0.to_string(), it.1.to_string()))
                };
                model.in_listed_order(var, set).filter_map(range).collect()
            };
            let ranges = model.variables().zip(&values).map(ranges).collect();
            Ok(Some((
                prices.least().to_string(),
                prices.greatest().to_string(),
                cheapest.values().to_vec(),
                ranges,
            )))
        })
    }

    #[pyo3(signature = (wish))]
    fn why(&self, py: Python, wish: Option<String>) -> PyResult<Option<Explanation>> {
        self.ask(py, move |state| {
            let model = state.model();
            let wish = wish.map(|text| model.parse_choice(&text)).transpose()?;
            let Some(culprits) = state.culprits(wish.as_ref())? else { return Ok(None) };
            let rules = plain_rules(&state.rules_at_fault(wish.as_ref())?.unwrap_or_default());
            let change =
                |(old, new): &(Choice, i64)| (model.choice_text(old), old.variable().index(), *new);
            let repair = state.repair(wish.as_ref())?.map(|it| it.iter().map(change).collect());
            Ok(Some((culprits.iter().map(|it| model.choice_text(it)).collect(), rules, repair)))
        })
    }

    fn audit(&self, py: Python) -> PyResult<PlainAudit> {
        let audit = self.ask(py, crate::Configuration::audit)?;
        let redundant = audit.redundant().iter().map(|it| (plain_rule(&it.0), plain_rules(&it.1)));
        let [dead, forced] = [audit.dead(), audit.forced()].map(plain_findings);
        Ok((
            audit.contradiction().map(plain_rules),
            dead,
            forced,
            redundant.collect(),
            plain_rules(audit.unused()),
        ))
    }

    fn products_beyond(
        &self,
        py: Python,
        other: &Configuration,
        examples: usize,
    ) -> PyResult<(BigUint, Vec<Vec<i64>>)> {
        let other = other.state.clone();
        let beyond = self.ask(py, move |state| state.products_beyond(&other, examples))?;
        Ok((beyond.count().clone(), plain_products(beyond.examples())))
    }

    fn sample(&self, py: Python, count: usize, seed: u64) -> PyResult<Vec<Vec<i64>>> {
        Ok(plain_products(&self.ask(py, move |state| state.sample(count, seed))?))
    }

    fn cover(&self, py: Python, strength: usize, seed: u64) -> PyResult<Vec<Vec<i64>>> {
        Ok(plain_products(&self.ask(py, move |state| state.cover(strength, seed))?))
    }

    fn to_model(&self, py: Python) -> PyResult<Model> {
        self.ask(py, crate::Configuration::to_model).map(|model| Model(model.into()))
    }

    fn why_not(&self, py: Python, var: usize, value: i64) -> PyResult<Option<Choices>> {
        Ok(self.ask(py, move |state| state.why_not(Var::new(var), value))?.as_deref().map(plain))
    }

    fn conflict(&self, py: Python) -> PyResult<Option<Choices>> {
        Ok(self.ask(py, crate::Configuration::conflict)?.as_deref().map(plain))
    }
}
