//! The prices of a catalog. A product costs the sum of the charges that apply to it.

use std::sync::Arc;

use super::notation::DECIMALS;
use super::price::{Money, same_currency};
use super::{Expr, Model, Price, Solution, Var, evaluate, merged_sets, tidy};
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::limits::MAX_PRICE_COINS;

/// The products that a charge applies to.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Condition {
    /// Each variable is in its set. In a tariff they are distinct and in order.
    Among(Vec<(Var, Domain)>),
    Holds(Expr),
}

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Tariff {
    pub charges: Vec<(Condition, Price)>,
    /// The most that any amount has. Sums are held in coins of this size.
    pub decimals: u8,
    pub currency: Option<String>,
    /// The sum of the sizes of the amounts, in the smallest coin of all.
    turnover: i128,
}

impl Tariff {
    pub fn coins(&self, price: Price) -> i64 {
        price.coins(self.decimals) as i64
    }

    pub fn price(&self, coins: i64) -> Price {
        Price::of_coins(coins, self.decimals)
    }
}

impl Model {
    /// Adds an amount to the price of every product that has all these values. With none, it is
    /// part of every price.
    ///
    /// ```
    /// let mut model = mddf::Model::from_reader("Frame,Brakes\nSteel,Rim\nSteel,Disc".as_bytes())?;
    /// model.add_price(&[], "499.00".parse()?)?;
    /// model.add_price(&[model.choice("Brakes", "Disc")?], 80.into())?;
    /// let prices = model.configure(&mddf::Options::default())?.prices()?.unwrap();
    /// assert_eq!(prices.greatest().to_string(), "579.00");
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn add_price(&mut self, values: &[(Var, i64)], amount: Price) -> Result<()> {
        self.expect_own(values.iter().map(|it| it.0))?;
        values.iter().try_for_each(|&(var, value)| self.expect_value(var, value))?;
        let sets = values.iter().map(|&(var, value)| (var, [value].into()));
        self.charge(Condition::Among(sets.collect()), amount)
    }

    pub(crate) fn charge(&mut self, mut condition: Condition, amount: Price) -> Result<()> {
        match &mut condition {
            Condition::Holds(expression) => expression.validate()?,
            Condition::Among(sets) => *sets = merged_sets(std::mem::take(sets)),
        }
        let tariff = Arc::make_mut(&mut self.remarks.tariff);
        // Money is shown with two decimals rather than one.
        let decimals = tariff.decimals.max(amount.decimals() + u8::from(amount.decimals() == 1));
        let turnover = tariff.turnover + amount.coins(DECIMALS).abs();
        if turnover / 10i128.pow((DECIMALS - decimals).into()) > MAX_PRICE_COINS {
            let cause = "the amounts add up past the limit of 10^18 times their last decimal";
            return Err(Error::limit(cause));
        }
        (tariff.decimals, tariff.turnover) = (decimals, turnover);
        tariff.charges.push((condition, amount));
        self.circuits.priced = None;
        Ok(())
    }

    pub(crate) fn clear_prices(&mut self) {
        self.remarks.tariff = Arc::default();
    }

    /// Whether any price has been read or added.
    pub fn has_prices(&self) -> bool {
        !self.tariff().charges.is_empty()
    }

    /// The currency that the prices name: a code such as `EUR`, or a sign such as `$` that
    /// stands for several.
    pub fn currency(&self) -> Option<&str> {
        self.tariff().currency.as_deref()
    }

    pub(crate) fn set_currency(&mut self, currency: Option<String>) {
        Arc::make_mut(&mut self.remarks.tariff).currency = currency;
    }

    /// Reads an amount as [`Price`] does, and refuses one in another currency than the model's.
    pub fn parse_price(&self, text: &str) -> Result<Price> {
        let named = Money::of(&tidy(text)).and_then(|it| it.currency);
        match named.zip(self.currency()) {
            Some((named, own)) if same_currency(&named, own).is_none() => Err(Error::invalid(
                format!("the amount `{text}` is not in {own}, as the prices are"),
            )),
            _ => text.parse(),
        }
    }

    /// What a product costs.
    ///
    /// # Panics
    ///
    /// If the solution comes from a model with fewer variables.
    pub fn price_of(&self, product: &Solution) -> Price {
        let applies = |condition: &Condition| match condition {
            Condition::Among(sets) => sets.iter().all(|(var, set)| set.contains(product[*var])),
            Condition::Holds(test) => matches!(evaluate(test, product.values()), Ok(Some(1))),
        };
        let tariff = self.tariff();
        let amounts =
            tariff.charges.iter().filter(|it| applies(&it.0)).map(|it| tariff.coins(it.1));
        tariff.price(amounts.sum())
    }

    pub(crate) fn tariff(&self) -> &Tariff {
        &self.remarks.tariff
    }
}
