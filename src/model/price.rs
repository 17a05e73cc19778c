//! Exact amounts of money.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::str::FromStr;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::notation::{DECIMALS, Doubt, Figure, ONE};
use super::tidy;
use crate::error::{Error, Result};

/// An exact decimal amount. It prints with a point and no separator, and `1.5` equals `1.50`.
///
/// ```
/// let price: mddf::Price = "1.299,50 €".parse()?;
/// assert_eq!(price.to_string(), "1299.50");
/// assert!(price < mddf::Price::from(1300));
/// assert!("1,299".parse::<mddf::Price>().is_err());
/// # Ok::<(), mddf::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Price {
    /// In units of which `ONE` make 1.
    size: i128,
    decimals: u8,
}

/// Signs, and the codes that they are known to stand for. `$` and `¥` stand for several.
const SIGNS: [(&str, &str); 12] = [
    ("€", "EUR"),
    ("euro", "EUR"),
    ("euros", "EUR"),
    ("£", "GBP"),
    ("us$", "USD"),
    ("₹", "INR"),
    ("₩", "KRW"),
    ("₽", "RUB"),
    ("zł", "PLN"),
    ("kč", "CZK"),
    ("r$", "BRL"),
    ("fr.", "CHF"),
];

const CODES: &str = "AED ARS AUD BGN BRL CAD CHF CLP CNY COP CZK DKK EGP EUR GBP HKD HUF IDR ILS INR \
    ISK JPY KES KRW MAD MXN MYR NGN NOK NZD PEN PHP PKR PLN RON RSD RUB SAR SEK SGD THB TRY TWD UAH \
    USD VND ZAR";

/// The code of a currency, or its sign where that does not tell. `None` if it is no currency.
pub(crate) fn currency_named(text: &str) -> Option<String> {
    let (lower, upper) = (text.to_lowercase(), text.to_uppercase());
    let is_sign = |it: char| matches!(it, '$' | '¢'..='¥' | '\u{20a0}'..='\u{20cf}' | '円' | '元');
    let is_open =
        text.chars().count() <= 3 && text.ends_with(is_sign) || matches!(&*lower, "kr" | "kr.");
    match SIGNS.iter().find(|sign| sign.0 == lower) {
        Some(sign) => Some(sign.1.into()),
        None if is_open => Some(text.trim_end_matches('.').into()),
        None => CODES.split_whitespace().any(|code| code == upper).then_some(upper),
    }
}

/// The more exact name, if two can be the same currency.
pub(crate) fn same_currency<'a>(one: &'a str, other: &'a str) -> Option<&'a str> {
    let stands_for = |sign: &str, code: &str| match sign {
        "$" => "USD CAD AUD NZD SGD HKD MXN".contains(code) && code.len() == 3,
        "¥" => matches!(code, "JPY" | "CNY"),
        "kr" => matches!(code, "SEK" | "NOK" | "DKK" | "ISK"),
        _ => false,
    };
    (one == other || stands_for(other, one))
        .then_some(one)
        .or(stands_for(one, other).then_some(other))
}

/// A figure with nothing around it but a currency.
pub(crate) struct Money<'a> {
    pub figure: Figure<'a>,
    pub currency: Option<String>,
}

impl<'a> Money<'a> {
    pub fn of(text: &'a str) -> Option<Self> {
        let figure = Figure::of(text)?;
        let named =
            |text: &str| if text.is_empty() { Some(None) } else { currency_named(text).map(Some) };
        let currency = match (named(figure.before)?, named(figure.after)?) {
            (Some(sign), Some(code)) => Some(same_currency(&sign, &code)?.into()),
            (before, after) => before.or(after),
        };
        Some(Money { figure, currency })
    }

    /// `convention` is the decimal mark of the amounts around it.
    pub fn price(&self, convention: Option<char>) -> Result<Price, Doubt> {
        // Those who put these signs first put a comma between thousands.
        let has_commas = matches!(self.figure.before, "$" | "£" | "¥" | "₹" | "US$");
        let implied = Some('.')
            .filter(|_| has_commas && self.figure.value(Some('.')).is_ok_and(|it| it.1 == 0));
        self.figure.value(convention.or(implied)).map(|(size, decimals)| Price { size, decimals })
    }
}

impl Price {
    /// So many of the smallest coin, which has this many decimals.
    pub(crate) fn of_coins(coins: i64, decimals: u8) -> Self {
        Price { size: i128::from(coins) * coin(decimals), decimals }
    }

    /// The same, or `None` if no amount has so many decimals.
    pub(crate) fn checked(coins: i64, decimals: u8) -> Option<Self> {
        (decimals <= DECIMALS).then(|| Price::of_coins(coins, decimals))
    }

    /// `None` if it has too many digits.
    pub(crate) fn of_ratio(number: &BigRational) -> Option<Self> {
        let scaled = |decimals: u8| number * BigInt::from(10u64.pow(decimals.into()));
        let decimals = (0..=DECIMALS).find(|&it| scaled(it).is_integer())?;
        let coins = i64::try_from(scaled(decimals).to_integer()).ok();
        Some(Price::of_coins(coins?, decimals))
    }

    /// Rounded down.
    pub(crate) fn coins(self, decimals: u8) -> i128 {
        self.size.div_euclid(coin(decimals))
    }

    pub(crate) fn is_sum_of(self, parts: &[Price]) -> bool {
        parts.iter().map(|it| it.size).sum::<i128>() == self.size
    }

    pub(crate) fn decimals(self) -> u8 {
        self.decimals
    }
}

fn coin(decimals: u8) -> i128 {
    10i128.pow((DECIMALS - decimals).into())
}

impl From<i64> for Price {
    fn from(whole: i64) -> Self {
        Price::of_coins(whole, 0)
    }
}

impl FromStr for Price {
    type Err = Error;

    /// Reads an amount as people type it, with any currency. One that is ambiguous is refused.
    fn from_str(text: &str) -> Result<Price> {
        let tidied = tidy(text);
        let price = Money::of(&tidied).ok_or(Doubt::Malformed).and_then(|it| it.price(None));
        price.map_err(|doubt| Error::invalid(format!("the amount `{text}` {}", doubt.predicate())))
    }
}

impl fmt::Display for Price {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (size, places) = (self.size.abs(), usize::from(self.decimals));
        let mut text = format!("{}{}", if self.size < 0 { "-" } else { "" }, size / ONE);
        if places > 0 {
            text += &format!(".{:0places$}", size % ONE / coin(self.decimals));
        }
        f.pad(&text)
    }
}

impl PartialEq for Price {
    fn eq(&self, other: &Self) -> bool {
        self.size == other.size
    }
}

impl Eq for Price {}

impl Ord for Price {
    fn cmp(&self, other: &Self) -> Ordering {
        self.size.cmp(&other.size)
    }
}

impl PartialOrd for Price {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Price {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.size.hash(state);
    }
}
