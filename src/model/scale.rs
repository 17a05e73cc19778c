//! The values of a variable in order of size, so that `>=16` and `4-16` mean something.

use std::ops::Bound;

use super::notation::{Figure, ONE, common_convention};
use super::{Model, Var};
use crate::domain::Domain;

/// The error is the cause, with no place.
type Outcome<T> = Result<T, String>;

/// Units that are known to take these prefixes.
const SCALED_UNITS: [&str; 4] = ["b", "hz", "w", "wh"];
const PREFIXES: [(char, i128); 4] =
    [('k', 1_000), ('M', 1_000_000), ('G', 1_000_000_000), ('T', 1_000_000_000_000)];

pub(crate) enum Scale {
    Integers(Domain),
    Quantities(Quantities),
}

pub(crate) struct Quantities {
    /// The size and the value of those that are numbers, in order.
    sizes: Vec<(i128, i64)>,
    unit: String,
    /// What a bound with no unit is multiplied by, if the values agree on that.
    factor: Option<i128>,
    convention: Option<char>,
    /// A value that is no number, and so is within no bound.
    unsized_value: Option<String>,
}

struct Quantity {
    size: i128,
    unit: String,
    factor: i128,
}

fn quantity(text: &str, convention: Option<char>) -> Option<Outcome<Quantity>> {
    if let [year, month, day] = text.split('-').collect::<Vec<_>>()[..]
        && [year.len(), month.len(), day.len()] == [4, 2, 2]
        && let Ok(size) = [year, month, day].concat().parse()
    {
        return Some(Ok(Quantity { size, unit: "date".into(), factor: 1 }));
    }
    let figure = Figure::of(text)?;
    let scaled = PREFIXES.iter().find_map(|&(prefix, factor)| {
        let base = figure.after.strip_prefix([prefix, prefix.to_ascii_uppercase()])?;
        SCALED_UNITS.contains(&&*base.to_lowercase()).then_some((base, factor))
    });
    let (after, factor) = scaled.unwrap_or((figure.after, 1));
    let unit = [figure.before, after].concat().to_lowercase().replace(['”', '″'], "\"");
    let size = figure.value(convention).map_err(|doubt| format!("`{text}` {}", doubt.predicate()));
    Some(size.map(|(size, _)| Quantity { size, unit, factor }))
}

impl Scale {
    pub fn of(model: &Model, var: Var) -> Outcome<Scale> {
        let values = model.domain(var).values();
        match model.is_symbolic(var) {
            true => Scale::of_texts(&Vec::from_iter(values.map(|it| (it, model.symbol_text(it))))),
            false => Ok(Scale::Integers(model.domain(var).clone())),
        }
    }

    pub fn of_texts(values: &[(i64, &str)]) -> Outcome<Scale> {
        let convention = common_convention(values.iter().filter_map(|it| Figure::of(it.1)));
        let (mut sizes, mut unsized_value) = (Vec::new(), None);
        let mut first: Option<(&str, String, Option<i128>)> = None;
        for &(value, text) in values {
            let Some(Quantity { size, unit, factor }) = quantity(text, convention).transpose()?
            else {
                unsized_value.get_or_insert_with(|| text.to_owned());
                continue;
            };
            let common = first.get_or_insert_with(|| (text, unit.clone(), Some(factor)));
            if common.1 != unit {
                return Err(format!("`{}` and `{text}` are not numbers of one unit", common.0));
            }
            common.2.take_if(|it| *it != factor);
            sizes.push((size.saturating_mul(factor), value));
        }
        let (_, unit, factor) = first.ok_or("none of its values is a number")?;
        sizes.sort_unstable();
        Ok(Scale::Quantities(Quantities { sizes, unit, factor, convention, unsized_value }))
    }

    pub fn unsized_value(&self) -> Option<&str> {
        match self {
            Scale::Integers(_) => None,
            Scale::Quantities(it) => it.unsized_value.as_deref(),
        }
    }

    fn size_of(&self, text: &str) -> Outcome<i128> {
        let own = if let Scale::Quantities(it) = self { Some(it) } else { None };
        if let (None, Ok(whole)) = (own, text.parse::<i64>()) {
            return Ok(i128::from(whole) * ONE);
        }
        let bound = quantity(text, own.and_then(|it| it.convention));
        let bound = bound.unwrap_or_else(|| Err(format!("`{text}` is not a number")))?;
        let (unit, factor) = own.map_or(("", Some(1)), |it| (&it.unit, it.factor));
        match factor {
            _ if bound.unit == unit => Ok(bound.size.saturating_mul(bound.factor)),
            Some(factor) if bound.unit.is_empty() && unit != "date" => {
                Ok(bound.size.saturating_mul(factor))
            }
            _ => Err(format!("`{text}` does not have the unit of its values")),
        }
    }

    /// The values between two bounds as they were typed.
    pub fn between(&self, low: Bound<&str>, high: Bound<&str>) -> Outcome<Domain> {
        let end = |bound, inwards: i128| match bound {
            Bound::Included(text) => self.size_of(text),
            Bound::Excluded(text) => self.size_of(text).map(|it| it.saturating_add(inwards)),
            Bound::Unbounded => Ok(-inwards * i128::MAX),
        };
        let (low, high) = (end(low, 1)?, end(high, -1)?);
        Ok(match self {
            Scale::Integers(domain) => {
                let whole = |it: i128| it.clamp(i64::MIN.into(), i64::MAX.into()) as i64;
                let span = whole(-(-low).div_euclid(ONE))..=whole(high.div_euclid(ONE));
                domain.intersection(&span.into())
            }
            Scale::Quantities(Quantities { sizes, .. }) => {
                let above = &sizes[sizes.partition_point(|it| it.0 < low)..];
                above.iter().take_while(|it| it.0 <= high).map(|it| it.1).collect()
            }
        })
    }
}
