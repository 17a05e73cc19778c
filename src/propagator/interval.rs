//! Interval arithmetic on expressions. It is exact once every variable has a single value.

use super::overflow::Outlook;
use crate::error::{Error, Result};
use crate::interruption::checkpoint;
use crate::limits::MAX_RESULT;
use crate::model::{Op, Token, Var};

/// The results that an expression may have. If `low > high` it is undefined everywhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Interval {
    pub low: i128,
    pub high: i128,
    /// Whether it may be undefined, as after a division by zero.
    pub partial: bool,
}

const UNDEFINED: Interval = Interval { low: 1, high: 0, partial: true };

/// For which of the values some result passes `MAX_RESULT`. Intervals leave such results out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Overflow {
    #[default]
    Never,
    Sometimes,
    Always,
}

impl Interval {
    pub fn new(low: impl Into<i128>, high: impl Into<i128>) -> Self {
        Interval { low: low.into(), high: high.into(), partial: false }
    }

    fn test(may_fail: bool, may_hold: bool) -> Self {
        Interval::new(!may_fail, may_hold)
    }

    fn around(values: impl IntoIterator<Item = i128>) -> Self {
        let points = values.into_iter().map(|value| Interval::new(value, value));
        points.reduce(Interval::hull).unwrap_or(UNDEFINED)
    }

    fn is_undefined(self) -> bool {
        self.low > self.high
    }

    fn is_point(self) -> bool {
        self.low == self.high
    }

    fn contains(self, value: i128) -> bool {
        self.low <= value && value <= self.high
    }

    pub fn may_hold(self) -> bool {
        !self.is_undefined() && (self.low, self.high) != (0, 0)
    }

    pub fn may_fail(self) -> bool {
        self.partial || self.contains(0)
    }

    fn hull(self, other: Interval) -> Interval {
        let partial = self.partial || other.partial;
        match (self.is_undefined(), other.is_undefined()) {
            (true, _) => Interval { partial, ..other },
            (_, true) => Interval { partial, ..self },
            _ => {
                Interval { low: self.low.min(other.low), high: self.high.max(other.high), partial }
            }
        }
    }

    fn abs(self) -> Interval {
        Interval::new(self.low.max(-self.high).max(0), self.high.max(-self.low))
    }

    fn minus(self, other: Interval) -> Interval {
        Interval::new(self.low.saturating_sub(other.high), self.high.saturating_sub(other.low))
    }

    pub(super) fn times(self, other: Interval) -> Interval {
        let ends = [self.low, self.high, other.low, other.high];
        if ends.iter().fold(0, |any, end| any | end) >> 63 == 0 {
            let product = |a: i128, b: i128| i128::from(a as i64) * i128::from(b as i64);
            return Interval::new(product(self.low, other.low), product(self.high, other.high));
        }
        let products = |a: i128| [a.saturating_mul(other.low), a.saturating_mul(other.high)];
        Interval::around([self.low, self.high].into_iter().flat_map(products))
    }

    pub(super) fn over(self, divisor: Interval) -> Interval {
        if divisor.low > 0 {
            let by = |is_least: bool| if is_least { divisor.low } else { divisor.high };
            let low = quotient(self.low, by(self.low < 0));
            return Interval::new(low, quotient(self.high, by(self.high > 0)));
        }
        let divisors = [divisor.low, -1, 1, divisor.high].into_iter();
        let divisors = divisors.filter(|&value| value != 0 && divisor.contains(value));
        let ends = |by| [quotient(self.low, by), quotient(self.high, by)];
        let quotients = Interval::around(divisors.flat_map(ends));
        Interval { partial: divisor.contains(0), ..quotients }
    }

    pub(super) fn modulo(self, divisor: Interval) -> Interval {
        let quotients = self.over(divisor);
        if quotients.is_undefined() {
            return UNDEFINED;
        }
        if divisor.is_point() && quotients.is_point() {
            let multiple = quotients.low * divisor.low;
            return Interval::new(self.low - multiple, self.high - multiple);
        }
        let most = divisor.abs().high - 1;
        Interval { low: self.low.clamp(-most, 0), high: self.high.clamp(0, most), ..quotients }
    }

    fn power(self, exponent: Interval) -> Interval {
        // The extremes are at an end or next to zero, with an exponent of either parity.
        let bases = [self.low, -1, 0, 1, self.high].into_iter().filter(|&b| self.contains(b));
        let Interval { low, high, .. } = exponent;
        let exponents = [low, low + 1, -2, -1, 0, 1, high - 1, high];
        let powers = bases.flat_map(|base| {
            let exponents = exponents.into_iter().filter(|&e| exponent.contains(e));
            exponents.filter_map(move |e| match (base, e) {
                (0, ..0) => None,
                (-1 | 1, _) => Some(if e % 2 == 0 { 1 } else { base }),
                (_, ..0) => Some(0),
                _ => Some(base.saturating_pow(e.min(200 + e % 2) as u32)),
            })
        });
        Interval { partial: self.contains(0) && low < 0, ..Interval::around(powers) }
    }

    /// The part that does not overflow.
    fn fitted(self, overflow: &mut Overflow) -> Interval {
        if self.is_undefined() || -MAX_RESULT <= self.low && self.high <= MAX_RESULT {
            return self;
        }
        let part =
            Interval { low: self.low.max(-MAX_RESULT), high: self.high.min(MAX_RESULT), ..self };
        let is_sure = part.is_undefined() && !self.partial;
        *overflow = (*overflow).max(if is_sure { Overflow::Always } else { Overflow::Sometimes });
        if part.is_undefined() { UNDEFINED } else { part }
    }

    fn may_equal(self, other: Interval) -> bool {
        self.low <= other.high && other.low <= self.high
    }

    fn must_equal(self, other: Interval) -> bool {
        self.is_point() && (self.low, self.high) == (other.low, other.high)
    }
}

/// A division of 128 bits is a call, and several times as slow as one of 64.
#[inline(always)]
fn quotient(dividend: i128, divisor: i128) -> i128 {
    match (u64::try_from(dividend), u64::try_from(divisor)) {
        (Ok(dividend), Ok(divisor)) => (dividend / divisor).into(),
        _ => dividend / divisor,
    }
}

/// Evaluates postfix expressions, and keeps its stack between calls.
#[derive(Default)]
pub(crate) struct Evaluator {
    stack: Vec<Interval>,
    /// That of the last expression.
    pub overflow: Overflow,
}

impl Evaluator {
    /// An overflow is an error, unless the expression has a power. The domains of a base and an
    /// exponent seldom bound their power, so there it only rules out the assignments where it matters.
    pub fn evaluate(
        &mut self,
        tokens: &[Token],
        bounds: impl Fn(Var) -> (i64, i64),
    ) -> Result<Interval> {
        checkpoint(tokens.len());
        self.stack.clear();
        self.overflow = Overflow::Never;
        for token in tokens {
            let result = match *token {
                Token::Constant(value) => Interval::new(value, value),
                Token::Variable(var) => Interval::new(bounds(var).0, bounds(var).1),
                Token::Apply(op, count) => {
                    let first = self.stack.len() - count as usize;
                    let result = apply(op, &self.stack[first..], &mut self.overflow);
                    if self.overflow != Overflow::Never {
                        if Token::has_power(tokens) {
                            let outlook = Outlook::of(tokens, bounds);
                            self.overflow = outlook.overflow;
                            return Ok(outlook.values);
                        }
                        return Err(Error::limit(format!(
                            "`{}` can pass the limit of ±2^126",
                            op.name()
                        )));
                    }
                    self.stack.truncate(first);
                    result
                }
            };
            self.stack.push(result);
        }
        Ok(self.stack[0])
    }
}

pub(super) fn apply(op: Op, operands: &[Interval], overflow: &mut Overflow) -> Interval {
    if op == Op::Element {
        let (index, items) = (operands[0], &operands[1..]);
        let partial = index.partial || index.low < 0 || index.high >= items.len() as i128;
        let picked =
            items.iter().take(index.high.saturating_add(1).clamp(0, items.len() as i128) as usize);
        let picked = picked.skip(index.low.clamp(0, items.len() as i128) as usize);
        let result = picked.copied().reduce(Interval::hull).unwrap_or(UNDEFINED);
        return Interval { partial: partial || result.partial, ..result };
    }
    if let Some(result) = logic(op, operands) {
        return result;
    }
    let partial = operands.iter().any(|operand| operand.partial);
    let undefined = operands.iter().any(|operand| operand.is_undefined());
    match (op.is_test(), undefined) {
        (true, true) => Interval::test(true, false),
        (true, false) => {
            let (may_fail, may_hold) = compare(op, operands);
            Interval::test(may_fail || partial, may_hold)
        }
        (false, true) => UNDEFINED,
        (false, false) => {
            let result = calculate(op, operands, partial, overflow);
            Interval { partial: partial || result.partial, ..result }
        }
    }
}

fn logic(op: Op, operands: &[Interval]) -> Option<Interval> {
    let all = |test: fn(Interval) -> bool| operands.iter().all(|&operand| test(operand));
    let any = |test: fn(Interval) -> bool| operands.iter().any(|&operand| test(operand));
    let (first, last) = (operands[0], operands[operands.len() - 1]);
    let (may_fail, may_hold) = match op {
        Op::If if !first.may_fail() => return Some(operands[1]),
        Op::If if !first.may_hold() => return Some(last),
        Op::If => return Some(operands[1].hull(last)),
        Op::Not => (first.may_hold(), first.may_fail()),
        Op::And => (any(Interval::may_fail), all(Interval::may_hold)),
        Op::Or => (all(Interval::may_fail), any(Interval::may_hold)),
        Op::Imp => (first.may_hold() && last.may_fail(), first.may_fail() || last.may_hold()),
        Op::Iff => (
            any(Interval::may_fail) && any(Interval::may_hold),
            all(Interval::may_fail) || all(Interval::may_hold),
        ),
        Op::Xor if any(|operand| operand.may_fail() && operand.may_hold()) => (true, true),
        Op::Xor => {
            let odd = operands.iter().filter(|operand| operand.may_hold()).count() % 2 == 1;
            (!odd, odd)
        }
        _ => return None,
    };
    Some(Interval::test(may_fail, may_hold))
}

/// Whether the comparison may fail, and whether it may hold.
fn compare(op: Op, operands: &[Interval]) -> (bool, bool) {
    let (first, others) = (operands[0], &operands[1..]);
    let equal = |other: &Interval| first.must_equal(*other);
    let near = |other: &Interval| first.may_equal(*other);
    let any_pair = |test: fn(Interval, Interval) -> bool| {
        (1..operands.len()).any(|at| operands[..at].iter().any(|&other| test(operands[at], other)))
    };
    match op {
        Op::Lt => (first.high >= others[0].low, first.low < others[0].high),
        Op::Le => (first.high > others[0].low, first.low <= others[0].high),
        Op::Ge => (first.low < others[0].high, first.high >= others[0].low),
        Op::Gt => (first.low <= others[0].high, first.high > others[0].low),
        Op::Eq => (!others.iter().all(equal), others.iter().all(near)),
        Op::Within => (
            first.low < others[0].high || first.high > others[1].low,
            first.high >= others[0].low && first.low <= others[1].high,
        ),
        Op::In => (!others.iter().any(equal), others.iter().any(near)),
        Op::NotIn => (others.iter().any(near), !others.iter().any(equal)),
        _ => (any_pair(Interval::may_equal), !any_pair(Interval::must_equal)),
    }
}

/// `partial` is whether an operand may be undefined, where the operator cannot overflow.
fn calculate(op: Op, operands: &[Interval], partial: bool, overflow: &mut Overflow) -> Interval {
    let mut fits = |result: Interval| {
        Interval { partial: partial || result.partial, ..result }.fitted(overflow)
    };
    let first = Interval { partial: false, ..operands[0] };
    match op {
        Op::Neg => Interval::new(-first.high, -first.low),
        Op::Abs => first.abs(),
        Op::NValues => {
            let mut points: Vec<_> =
                operands.iter().filter(|o| o.is_point()).map(|o| o.low).collect();
            let open = operands.len() - points.len();
            points.sort_unstable();
            points.dedup();
            Interval::new(points.len().max(1) as u64, (points.len() + open) as u64)
        }
        Op::IndexOf => {
            let items = (0..).zip(&operands[1..]);
            let sure =
                items.clone().find(|(_, item)| first.must_equal(**item)).map(|found| found.0);
            let near = items.filter(|(at, item)| {
                first.may_equal(**item) && sure.is_none_or(|sure| *at <= sure)
            });
            Interval { partial: sure.is_none(), ..Interval::around(near.map(|found| found.0)) }
        }
        Op::Sqr => fits(first.abs().times(first.abs())),
        _ => operands[1..].iter().fold(first, |a, &b| match op {
            _ if a.is_undefined() => a,
            Op::Add => fits(a.minus(Interval::new(-b.high, -b.low))),
            Op::Sub => fits(a.minus(b)),
            Op::Mul => fits(a.times(b)),
            Op::Div => a.over(b),
            Op::Mod => a.modulo(b),
            Op::Pow => fits(a.power(b)),
            Op::Min => Interval::new(a.low.min(b.low), a.high.min(b.high)),
            Op::Max => Interval::new(a.low.max(b.low), a.high.max(b.high)),
            _ => Some(fits(a.minus(b)))
                .filter(|it| !it.is_undefined())
                .map_or(UNDEFINED, Interval::abs),
        }),
    }
}
