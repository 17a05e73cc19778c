//! Exact arithmetic on attributes. UVL's numbers are decimals and its division does not round, so a
//! quantity is a fraction until a comparison clears the denominators.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use crate::error::{Error, Result};
use crate::format::quote;
use crate::interruption::checkpoint;
use crate::limits::{MAX_PRODUCT_TERMS, MAX_VALUE};
use crate::model::{Expr, Op, Var};

/// A longer number is refused unread, and so is a larger fraction as it arises.
const MAX_DIGITS: usize = 100;
const MAX_BITS: u64 = 512;

pub(super) fn decimal(text: &str) -> Result<BigRational> {
    let (whole, fraction) = text.split_once('.').unwrap_or((text, ""));
    let digits = (text.len() <= MAX_DIGITS).then(|| [whole, fraction].concat().parse().ok());
    let too_long = || format!("{} passes the limit of {MAX_DIGITS} digits", quote(text));
    let digits: BigInt = digits.flatten().ok_or_else(|| Error::limit(too_long()))?;
    Ok(BigRational::new(digits, BigInt::from(10).pow(fraction.len() as u32)))
}

fn too_large() -> Error {
    Error::limit(format!("a number, once it is made whole, passes the limit of ±{MAX_VALUE}"))
}

fn modest(number: BigRational) -> Result<BigRational> {
    let is_modest = number.numer().bits().max(number.denom().bits()) <= MAX_BITS;
    is_modest.then_some(number).ok_or_else(too_large)
}

/// `constant + Σ weight · term`.
#[derive(Clone)]
struct Sum {
    constant: BigRational,
    terms: Vec<(BigRational, Expr)>,
}

impl Sum {
    fn constant(constant: BigRational) -> Self {
        Sum { constant, terms: Vec::new() }
    }

    fn scaled(mut self, factor: &BigRational) -> Result<Sum> {
        if !factor.is_one() {
            checkpoint(self.terms.len());
            for number in self.terms.iter_mut().map(|it| &mut it.0).chain([&mut self.constant]) {
                *number = modest(&*number * factor)?;
            }
        }
        Ok(self)
    }

    fn plus(mut self, other: Sum) -> Result<Sum> {
        self.terms.extend(other.terms);
        Ok(Sum { constant: modest(self.constant + other.constant)?, ..self })
    }

    fn times(self, other: &Sum) -> Result<Sum> {
        if other.terms.is_empty() {
            return self.scaled(&other.constant);
        } else if self.terms.is_empty() {
            return other.clone().scaled(&self.constant);
        }
        let ((left, left_scale), (right, right_scale)) = (self.whole()?, other.whole()?);
        let product = left * right;
        if product.tokens().len() > MAX_PRODUCT_TERMS {
            let cause = format!("a product passes the limit of {MAX_PRODUCT_TERMS} terms");
            return Err(Error::limit(cause));
        }
        let weight = BigRational::new(BigInt::one(), left_scale * right_scale);
        Ok(Sum { constant: BigRational::zero(), terms: vec![(modest(weight)?, product)] })
    }

    /// A positive multiple that has whole weights, and which multiple it is.
    fn whole(&self) -> Result<(Expr, BigInt)> {
        let mut scale = self.constant.denom().clone();
        for (weight, _) in &self.terms {
            scale = Some(scale.lcm(weight.denom()))
                .filter(|it| it.bits() <= MAX_BITS)
                .ok_or_else(too_large)?;
        }
        let whole = |number: &BigRational| {
            let whole = (number * &scale).to_integer().to_i64();
            whole.filter(|it| (-MAX_VALUE..=MAX_VALUE).contains(it)).ok_or_else(too_large)
        };
        let terms = self.terms.iter().map(|(weight, term)| Ok(term.clone() * whole(weight)?));
        let terms: Vec<Expr> =
            terms.chain([whole(&self.constant).map(Expr::from)]).collect::<Result<_>>()?;
        Ok((Expr::sum(terms), scale))
    }

    /// Whether it can never be negative.
    fn is_natural(&self) -> bool {
        let is_natural = |(weight, term): &(BigRational, Expr)| {
            !weight.is_negative() && term.tokens().len() == 1
        };
        !self.constant.is_negative() && self.terms.iter().all(is_natural)
    }
}

#[derive(Clone)]
pub(super) struct Quantity {
    numerator: Sum,
    denominator: Sum,
    /// That each divisor on the way to it is not 0.
    conditions: Vec<Expr>,
}

impl Quantity {
    fn of(numerator: Sum) -> Self {
        let denominator = Sum::constant(BigRational::one());
        Quantity { numerator, denominator, conditions: Vec::new() }
    }

    pub fn constant(number: BigRational) -> Self {
        Quantity::of(Sum::constant(number))
    }

    /// The sum of the amounts of the features that are selected.
    pub fn total(amounts: impl IntoIterator<Item = (BigRational, Var)>) -> Self {
        let terms = amounts.into_iter().map(|(amount, var)| (amount, var.into())).collect();
        Quantity::of(Sum { constant: BigRational::zero(), terms })
    }

    pub fn negated(self) -> Result<Self> {
        Ok(Quantity { numerator: self.numerator.scaled(&-BigRational::one())?, ..self })
    }

    pub fn plus(mut self, other: Quantity) -> Result<Self> {
        self.conditions.extend(other.conditions);
        let left = self.numerator.times(&other.denominator)?;
        let numerator = left.plus(other.numerator.times(&self.denominator)?)?;
        Ok(Quantity { numerator, denominator: self.denominator.times(&other.denominator)?, ..self })
    }

    pub fn times(mut self, other: Quantity) -> Result<Self> {
        self.conditions.extend(other.conditions);
        let numerator = self.numerator.times(&other.numerator)?;
        Ok(Quantity { numerator, denominator: self.denominator.times(&other.denominator)?, ..self })
    }

    pub fn inverted(self) -> Result<Self> {
        let Quantity { numerator, denominator, mut conditions } = self;
        if !numerator.terms.is_empty() {
            conditions.push(numerator.whole()?.0.differs_from(0));
            return Ok(Quantity { numerator: denominator, denominator: numerator, conditions });
        } else if numerator.constant.is_zero() {
            return Err(Error::invalid("a constraint divides by 0"));
        }
        Ok(Quantity {
            conditions,
            ..Quantity::of(denominator.scaled(&numerator.constant.recip())?)
        })
    }

    /// It is false in a product where either side divides by 0.
    pub fn compared(self, op: Op, other: Quantity) -> Result<Expr> {
        let Quantity { mut numerator, denominator, mut conditions } =
            self.plus(other.negated()?)?;
        if !denominator.is_natural() {
            numerator = numerator.times(&denominator)?;
        }
        let test = Expr::apply(op, [numerator.whole()?.0, 0.into()]);
        if conditions.is_empty() {
            return Ok(test);
        }
        conditions.push(test);
        Ok(Expr::all(conditions))
    }
}
