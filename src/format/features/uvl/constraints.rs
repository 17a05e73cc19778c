//! Cross-tree constraints, by operator precedence and with no recursion.

use num_rational::BigRational;
use num_traits::One;
use rustc_hash::FxHashMap;

use super::attributes::Value;
use super::lexer::{Cursor, Token};
use super::quantity::{Quantity, decimal};
use crate::error::{Error, Result};
use crate::format::features::tree::Tree;
use crate::format::quote;
use crate::limits::{MAX_EXPANSION, MAX_NESTING};
use crate::model::{Expr, Op, Var, nearest};

/// Each binary operator, and how tightly it binds. All group from the left.
const BINARY: [(&str, Op, u8); 14] = [
    ("<=>", Op::Iff, 1),
    ("=>", Op::Imp, 2),
    ("|", Op::Or, 3),
    ("&", Op::And, 4),
    ("==", Op::Eq, 6),
    ("!=", Op::Ne, 6),
    ("<", Op::Lt, 6),
    ("<=", Op::Le, 6),
    (">", Op::Gt, 6),
    (">=", Op::Ge, 6),
    ("+", Op::Add, 7),
    ("-", Op::Sub, 7),
    ("*", Op::Mul, 8),
    ("/", Op::Div, 8),
];
const NOT: Operator = ("!", Op::Not, 5);
const MINUS: Operator = ("-", Op::Neg, 9);

/// A weight takes about as much memory as this many terms of another format.
const TERMS_PER_AMOUNT: usize = 8;

type Operator = (&'static str, Op, u8);

/// For each key, the features that have it in order, with their values.
pub(super) type Amounts = FxHashMap<String, Vec<(Var, Value)>>;

enum Operand {
    Truth(Expr),
    Number(Box<Quantity>),
}

impl From<Quantity> for Operand {
    fn from(quantity: Quantity) -> Self {
        Operand::Number(quantity.into())
    }
}

/// What the constraints of one file can name.
pub(super) struct Scope<'a> {
    pub tree: &'a mut Tree,
    pub amounts: &'a Amounts,
    /// What the names of the file's features start with, and the first of them.
    pub prefix: &'a str,
    pub root: Var,
    /// The terms that aggregates have expanded to, in all the files.
    pub expanded: &'a mut usize,
}

impl Scope<'_> {
    pub fn require(&mut self, mut cursor: Cursor, line: u64) -> Result<()> {
        // An open bracket is `None`.
        let (mut operands, mut waiting) = (Vec::new(), Vec::<Option<Operator>>::new());
        loop {
            while let Some(Token::Sign(sign @ ("(" | "!" | "-"))) = cursor.peek() {
                cursor.advance();
                waiting.push([NOT, MINUS].into_iter().find(|it| it.0 == sign));
                if waiting.len() > MAX_NESTING {
                    let cause = format!("a constraint is nested past the limit of {MAX_NESTING}");
                    return Err(Error::limit(cause));
                }
            }
            operands.push(self.operand(&mut cursor)?);
            while cursor.peek() == Some(Token::Sign(")")) {
                reduce(&mut waiting, &mut operands, 0)?;
                waiting.pop().ok_or_else(|| cursor.unexpected("an operator"))?;
                cursor.advance();
            }
            let Some(next) = BINARY.into_iter().find(|it| cursor.takes(Token::Sign(it.0))) else {
                break;
            };
            reduce(&mut waiting, &mut operands, next.2 + 1)?;
            if next.1 == Op::Imp && waiting.last() == Some(&Some(next)) {
                let cause = "UVL reads `a => b => c` as `(a => b) => c`; brackets would say so";
                self.tree.warnings.push(Error::invalid(cause).at_line(line));
            }
            reduce(&mut waiting, &mut operands, next.2)?;
            waiting.push(Some(next));
        }
        cursor.expect_end("an operator")?;
        reduce(&mut waiting, &mut operands, 0)?;
        match operands.pop() {
            _ if !waiting.is_empty() => Err(cursor.unexpected("`)`")),
            Some(Operand::Truth(rule)) => self.tree.require(rule, line),
            _ => Err(Error::invalid("the constraint is a number, expected a comparison")),
        }
    }

    fn operand(&mut self, cursor: &mut Cursor) -> Result<Operand> {
        match *cursor.0 {
            [Token::Number(digits), ..] => {
                cursor.advance();
                Ok(Quantity::constant(decimal(digits)?).into())
            }
            [Token::Text(_), ..] | [Token::Word("len"), Token::Sign("("), ..] => {
                Err(Error::unsupported("constraints on strings are not supported"))
            }
            [Token::Word(function @ ("sum" | "avg" | "floor" | "ceil")), Token::Sign("("), ..] => {
                cursor.0 = &cursor.0[2..];
                let quantity = match function {
                    "floor" => self.attribute(&cursor.reference()?, BigRational::floor)?,
                    "ceil" => self.attribute(&cursor.reference()?, BigRational::ceil)?,
                    _ => self.aggregate(cursor, function == "avg")?.into(),
                };
                cursor.expect(")").map(|()| quantity)
            }
            [Token::Word(_) | Token::Quoted(_), ..] => {
                let names = cursor.reference()?;
                match self.tree.find(&self.full_name(&names)) {
                    Some(var) => Ok(Operand::Truth(var.into())),
                    None => self.attribute(&names, BigRational::clone),
                }
            }
            _ => Err(cursor.unexpected("a feature or a number")),
        }
    }

    fn full_name(&self, names: &[&str]) -> String {
        [self.prefix, &names.join(".")].concat()
    }

    /// A feature that is not selected counts as 0 or as false.
    fn attribute(&self, names: &[&str], round: fn(&BigRational) -> BigRational) -> Result<Operand> {
        let (key, owner) = (names[names.len() - 1], &names[..names.len() - 1]);
        let Some(var) = self.tree.find(&self.full_name(owner)).filter(|_| !owner.is_empty()) else {
            self.tree.feature_named(&self.full_name(names))?;
            return Err(Error::invalid(format!(
                "{} is a feature, expected an attribute",
                quote(key)
            )));
        };
        let holders = self.holders(key)?;
        match holders.binary_search_by_key(&var, |it| it.0).map(|at| &holders[at].1) {
            Ok(Value::Number(amount)) => Ok(Quantity::total([(round(amount), var)]).into()),
            Ok(Value::Truth(holds)) => {
                Ok(Operand::Truth(if *holds { var.into() } else { 0.into() }))
            }
            Ok(Value::Other) => Err(not_a_number(key)),
            Err(_) => {
                let owner = quote(&owner.join("."));
                Err(Error::invalid(format!("{owner} has no attribute {}", quote(key))))
            }
        }
    }

    fn holders(&self, key: &str) -> Result<&[(Var, Value)]> {
        self.amounts.get(key).map(Vec::as_slice).ok_or_else(|| {
            let mut keys: Vec<String> = self.amounts.keys().cloned().collect();
            keys.sort_unstable();
            let hint =
                nearest(key, keys.into_iter()).map(|it| format!("; did you mean {}?", quote(&it)));
            Error::invalid(format!(
                "no feature has an attribute {}{}",
                quote(key),
                hint.unwrap_or_default()
            ))
        })
    }

    /// Over the selected features that have the attribute, from one feature down.
    fn aggregate(&mut self, cursor: &mut Cursor, is_mean: bool) -> Result<Quantity> {
        let (mut top, mut key) = (self.root, cursor.reference()?);
        if cursor.takes(Token::Sign(",")) {
            // The language's own examples have the feature on either side.
            let (mut feature, is_feature) =
                (cursor.reference()?, |it: &[&str]| self.tree.find(&self.full_name(it)).is_some());
            if is_feature(&key) || !is_feature(&feature) {
                std::mem::swap(&mut feature, &mut key);
            }
            top = self.tree.feature_named(&self.full_name(&feature))?;
        }
        // A subtree is declared in one piece, and the feature after it has a parent from before it.
        let below = self.tree.features()[top.index() + 1..].iter();
        let size = 1 + below.take_while(|it| it.parent() >= Some(top)).count();
        let (key, subtree) = (key.join("."), top.index()..top.index() + size);
        *self.expanded += TERMS_PER_AMOUNT * size;
        if *self.expanded > MAX_EXPANSION {
            return Err(Error::limit(format!(
                "aggregates pass the limit of {MAX_EXPANSION} terms"
            )));
        }
        let holders = self.holders(&key)?;
        let [first, end] =
            [subtree.start, subtree.end].map(|at| holders.partition_point(|it| it.0.index() < at));
        let amount = |(var, value): &(Var, Value)| match value {
            Value::Number(amount) => Ok((amount.clone(), *var)),
            _ => Err(not_a_number(&key)),
        };
        let total =
            Quantity::total(holders[first..end].iter().map(amount).collect::<Result<Vec<_>>>()?);
        let count =
            || Quantity::total(holders[first..end].iter().map(|it| (BigRational::one(), it.0)));
        if is_mean { total.times(count().inverted()?) } else { Ok(total) }
    }
}

fn not_a_number(key: &str) -> Error {
    let cause = format!(
        "the attribute {} is not a number, and constraints on it are not supported",
        quote(key)
    );
    Error::unsupported(cause)
}

/// Applies the waiting operators that bind at least so tightly, back to the last open bracket.
fn reduce(
    waiting: &mut Vec<Option<Operator>>,
    operands: &mut Vec<Operand>,
    least: u8,
) -> Result<()> {
    use Operand::{Number, Truth};
    while let Some(Some((sign, op, _))) = waiting.pop_if(|it| it.is_some_and(|it| it.2 >= least)) {
        let right = operands.pop();
        let left = operands.pop_if(|_| !matches!(op, Op::Not | Op::Neg));
        operands.push(match (left, op, right) {
            (None, Op::Not, Some(Truth(only))) => Truth(!only),
            (None, Op::Neg, Some(Number(only))) => only.negated()?.into(),
            (Some(Truth(a)), _, Some(Truth(b))) if op.is_connective() => {
                Truth(Expr::apply(op, [a, b]))
            }
            (Some(Number(a)), Op::Add, Some(Number(b))) => a.plus(*b)?.into(),
            (Some(Number(a)), Op::Sub, Some(Number(b))) => a.plus(b.negated()?)?.into(),
            (Some(Number(a)), Op::Mul, Some(Number(b))) => a.times(*b)?.into(),
            (Some(Number(a)), Op::Div, Some(Number(b))) => a.times(b.inverted()?)?.into(),
            (Some(Number(a)), _, Some(Number(b))) if !op.is_connective() => {
                Truth(a.compared(op, *b)?)
            }
            _ => {
                let expected = if op.is_connective() {
                    "features or comparisons"
                } else {
                    "numbers or attributes"
                };
                return Err(Error::invalid(format!("`{sign}` takes {expected}")));
            }
        });
    }
    Ok(())
}
