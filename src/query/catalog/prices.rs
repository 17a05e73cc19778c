//! What the products under some choices cost.

use super::charges::{Charges, PATIENCE_FOR_PRICES};
use super::compiled::{Asking, Catalog};
use super::configuration::Configuration;
use crate::domain::Domain;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Choice, Price, Solution, Var};
use crate::query::weights::{Spread, Spreads, Weights};

/// The range of prices under some choices, and that which each valid value would lead to.
#[derive(Clone, Debug)]
pub struct Prices {
    whole: (i64, i64),
    variables: Vec<Vec<Spread>>,
    base: i64,
    decimals: u8,
}

impl Prices {
    fn price(&self, weight: i64) -> Price {
        Price::of_coins(self.base + weight, self.decimals)
    }

    /// The price of a cheapest product.
    pub fn least(&self) -> Price {
        self.price(self.whole.0)
    }

    /// The price of a dearest product.
    pub fn greatest(&self) -> Price {
        self.price(self.whole.1)
    }

    /// The least and the greatest price of the products with a value. `None` if there is none.
    pub fn range(&self, var: Var, value: i64) -> Option<(Price, Price)> {
        let spreads = self.variables.get(var.index())?;
        let spread = spreads.get(spreads.partition_point(|it| it.high < value))?;
        (spread.low <= value).then(|| (self.price(spread.least), self.price(spread.greatest)))
    }

    /// For each variable, by its index, its valid values. With a budget, only those of some product
    /// that costs no more.
    pub fn values(&self, budget: Option<Price>) -> Vec<Domain> {
        let is_within = |it: &&Spread| budget.is_none_or(|budget| self.price(it.least) <= budget);
        let values = |spreads: &Vec<Spread>| {
            Domain::from_spans(spreads.iter().filter(is_within).map(|it| (it.low, it.high)))
        };
        self.variables.iter().map(values).collect()
    }
}

impl Configuration {
    /// The exact ranges of prices. `None` if there is no product. In a model with no prices,
    /// everything costs 0.
    ///
    /// The first question about prices compiles them, if some belong to combinations.
    pub fn prices(&self) -> Result<Option<Prices>> {
        self.ask(|asking| {
            let (catalog, Charges { weights, base, .. }) = self.priced(asking)?;
            let (shown, decimals) = (self.model().shown_count(), self.model().tariff().decimals);
            let spreads = catalog.spreads(weights, &self.choices, shown, asking)?;
            Ok(spreads.map(|Spreads { whole, variables }| Prices {
                whole,
                variables,
                base: *base,
                decimals,
            }))
        })
    }

    /// A product of the least price, if there is any.
    pub fn cheapest(&self) -> Result<Option<Solution>> {
        self.ask(|asking| {
            let (catalog, charges) = self.priced(asking)?;
            let best = catalog.lightest(&charges.weights, &self.choices, asking)?;
            let Some((weight, mut values)) = best else { return Ok(None) };
            values.truncate(self.model().shown_count());
            let product = self.catalog.confirmed([values], asking)?.remove(0);
            if self.model().price_of(&product) != self.model().tariff().price(charges.base + weight)
            {
                let cause =
                    "a product does not cost what it was taken to, which is a fault in mddf";
                return Err(Error::new(ErrorKind::Internal, cause));
            }
            Ok(Some(product))
        })
    }

    fn priced(&self, asking: &Asking) -> Result<(&Catalog, &Charges)> {
        let charges = self.catalog.charges(asking)?;
        Ok((charges.extended.as_ref().unwrap_or(&self.catalog), charges))
    }
}

impl Catalog {
    fn spreads(
        &self,
        weights: &Weights,
        choices: &[Choice],
        shown: usize,
        asking: &Asking,
    ) -> Result<Option<Spreads>> {
        if let Some(circuit) = self.circuit.get() {
            return Ok(circuit.spreads(weights, choices, shown));
        }
        if weights.is_empty() {
            let free = |&(low, high): &(i64, i64)| Spread { low, high, least: 0, greatest: 0 };
            let values = self.values(choices, asking)?;
            let variables =
                values.iter().take(shown).map(|it| it.spans().iter().map(free).collect()).collect();
            return Ok(values
                .iter()
                .all(|it| !it.is_empty())
                .then_some(Spreads { whole: (0, 0), variables }));
        }
        if !choices.is_empty()
            && let Some(circuit) =
                Catalog::compile(self.chosen(choices)?, PATIENCE_FOR_PRICES, asking)?.circuit.get()
        {
            return Ok(circuit.spreads(weights, &[], shown));
        }
        self.spreads_by_search(weights, choices, shown, asking)
    }

    /// Two optimisations for each value, unless a solution that is best of all has it.
    pub(super) fn spreads_by_search(
        &self,
        weights: &Weights,
        choices: &[Choice],
        shown: usize,
        asking: &Asking,
    ) -> Result<Option<Spreads>> {
        let mut sides = Vec::new();
        for weights in [weights.clone(), weights.negated()] {
            let Some((best, values)) = self.lightest(&weights, choices, asking)? else {
                return Ok(None);
            };
            sides.push((weights, best, vec![values]));
        }
        let mut variables = vec![Vec::new(); shown];
        for (at, valid) in self.values(choices, asking)?.iter().enumerate().take(shown) {
            for value in valid.values() {
                let (chosen, mut ends) =
                    ([choices, &[Choice::equal(Var::new(at), value)]].concat(), [0; 2]);
                for ((weights, best, witnesses), end) in sides.iter_mut().zip(&mut ends) {
                    *end = *best;
                    if witnesses.iter().all(|it| it[at] != value) {
                        let (least, values) =
                            self.lightest(weights, &chosen, asking)?.expect("it is valid");
                        witnesses.extend((least == *best).then_some(values));
                        *end = least;
                    }
                }
                variables[at].push(Spread {
                    low: value,
                    high: value,
                    least: ends[0],
                    greatest: -ends[1],
                });
            }
        }
        Ok(Some(Spreads { whole: (sides[0].1, -sides[1].1), variables }))
    }
}
