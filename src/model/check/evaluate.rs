//! The value of an expression under an assignment.

use smallvec::SmallVec;

use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_RESULT;
use crate::model::{Expr, Op, Token};

/// `None` is undefined, as after a division by zero.
type Value = Option<i128>;

struct Overflow;

/// A value, or the operator whose overflow it depends on.
type Outcome = Result<Value, Op>;

pub(crate) fn evaluate(expression: &Expr, values: &[i64]) -> Result<Value> {
    if let &[Token::Variable(var)] = expression.tokens() {
        return Ok(Some(values[var.index()].into()));
    }
    let mut stack = SmallVec::<[Value; 8]>::new();
    // The places on the stack that depend on an overflow, in order.
    let mut overflows: Vec<(usize, Op)> = Vec::new();
    for token in expression.tokens() {
        let value = match *token {
            Token::Constant(value) => Some(value.into()),
            Token::Variable(var) => Some(values[var.index()].into()),
            Token::Apply(op, count) => {
                let first = stack.len() - count as usize;
                let outcome = match overflows.last() {
                    Some(last) if last.0 >= first => {
                        let mut operands: Vec<_> = stack[first..].iter().copied().map(Ok).collect();
                        while let Some((at, cause)) = overflows.pop_if(|last| last.0 >= first) {
                            operands[at - first] = Err(cause);
                        }
                        apply_lazily(op, &operands)
                    }
                    _ => apply(op, &stack[first..]).map_err(|Overflow| op),
                };
                stack.truncate(first);
                if let Err(cause) = outcome {
                    if overflows.is_empty() && !Token::has_power(expression.tokens()) {
                        return Err(overflow(ErrorKind::Limit, cause));
                    }
                    overflows.push((first, cause));
                }
                outcome.unwrap_or_default()
            }
        };
        stack.push(value);
    }
    overflows.pop().map_or(Ok(stack[0]), |(_, cause)| Err(overflow(ErrorKind::Rejected, cause)))
}

/// In an expression with a power, an overflow rejects the assignment. Elsewhere it is a limit.
fn overflow(kind: ErrorKind, op: Op) -> Error {
    Error::new(kind, format!("`{}` overflows: its result passes the limit of ±2^126", op.name()))
}

fn truth(value: &Value) -> bool {
    value.is_some_and(|value| value != 0)
}

/// An operator of which some operand overflowed. That does not matter in a branch that is not
/// taken, or beside an operand that decides.
fn apply_lazily(op: Op, operands: &[Outcome]) -> Outcome {
    let is = |wanted: bool, operand: &Outcome| operand.is_ok_and(|value| truth(&value) == wanted);
    match op {
        Op::If => operands[if truth(&operands[0]?) { 1 } else { 2 }],
        Op::Element => {
            let position = operands[0]?.and_then(|index| usize::try_from(index).ok());
            position.and_then(|position| operands[1..].get(position).copied()).unwrap_or(Ok(None))
        }
        Op::And if operands.iter().any(|operand| is(false, operand)) => Ok(Some(0)),
        Op::Or if operands.iter().any(|operand| is(true, operand)) => Ok(Some(1)),
        Op::Imp if is(false, &operands[0]) || is(true, &operands[1]) => Ok(Some(1)),
        _ => Err(operands.iter().find_map(|operand| operand.err()).unwrap_or(op)),
    }
}

fn apply(op: Op, operands: &[Value]) -> Result<Value, Overflow> {
    let trues = || operands.iter().filter(|value| truth(value)).count();
    let verdict = match op {
        Op::If => return Ok(operands[if truth(&operands[0]) { 1 } else { 2 }]),
        Op::Element => {
            let position = operands[0].and_then(|index| usize::try_from(index).ok());
            return Ok(position.and_then(|position| *operands[1..].get(position)?));
        }
        Op::Not => trues() == 0,
        Op::And => trues() == operands.len(),
        Op::Or => trues() > 0,
        Op::Xor => trues() % 2 == 1,
        Op::Iff => trues() == 0 || trues() == operands.len(),
        Op::Imp => !truth(&operands[0]) || truth(&operands[1]),
        _ if operands.contains(&None) => return Ok(op.is_test().then_some(0)),
        _ => {
            let mut numbers = SmallVec::<[i128; 8]>::with_capacity(operands.len());
            operands.iter().for_each(|operand| numbers.push(operand.unwrap_or_default()));
            match op.is_test() {
                true => compare(op, &mut numbers),
                false => return calculate(op, &numbers),
            }
        }
    };
    Ok(Some(verdict.into()))
}

pub(super) fn compare(op: Op, numbers: &mut [i128]) -> bool {
    let (first, others) = (numbers[0], &numbers[1..]);
    match op {
        Op::Lt => first < others[0],
        Op::Le => first <= others[0],
        Op::Ge => first >= others[0],
        Op::Gt => first > others[0],
        Op::Eq => others.iter().all(|&other| other == first),
        Op::Within => others[0] <= first && first <= others[1],
        Op::In => others.contains(&first),
        Op::NotIn => !others.contains(&first),
        _ => {
            numbers.sort_unstable();
            numbers.windows(2).all(|pair| pair[0] != pair[1])
        }
    }
}

fn calculate(op: Op, numbers: &[i128]) -> Result<Value, Overflow> {
    let fitting =
        |result: Option<i128>| result.filter(|it| (-MAX_RESULT..=MAX_RESULT).contains(it));
    let (first, last) = (numbers[0], numbers[numbers.len() - 1]);
    let exact = match op {
        Op::Div | Op::Mod if last == 0 => return Ok(None),
        Op::Pow if first == 0 && last < 0 => return Ok(None),
        Op::IndexOf => {
            return Ok((0..).zip(&numbers[1..]).find(|at| *at.1 == first).map(|at| at.0));
        }
        Op::NValues => Some(numbers.iter().collect::<std::collections::HashSet<_>>().len() as i128),
        Op::Neg => first.checked_neg(),
        Op::Abs => first.checked_abs(),
        Op::Add => numbers.iter().try_fold(0i128, |sum, &term| fitting(sum.checked_add(term))),
        Op::Sub => first.checked_sub(last),
        Op::Mul => {
            numbers.iter().try_fold(1i128, |product, &factor| fitting(product.checked_mul(factor)))
        }
        Op::Div => first.checked_div(last),
        Op::Mod => first.checked_rem(last),
        Op::Sqr => first.checked_mul(first),
        Op::Pow if first.unsigned_abs() <= 1 && last != 0 => {
            Some(if last % 2 == 0 { first * first } else { first })
        }
        Op::Pow if last < 0 => Some(0),
        Op::Pow => u32::try_from(last).ok().and_then(|exponent| first.checked_pow(exponent)),
        Op::Min => numbers.iter().min().copied(),
        Op::Max => numbers.iter().max().copied(),
        _ => first.checked_sub(last).and_then(i128::checked_abs),
    };
    fitting(exact).map(Some).ok_or(Overflow)
}
