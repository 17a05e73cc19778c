//! The global constraints that no expression states in linear size, or filters as well.
//!
//! A term is any expression. Where one is undefined, the constraint is false.

use super::Expr;
use crate::domain::Domain;
use crate::error::{Error, Result};

#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Global {
    /// No two terms have the same value, unless that value is in `except`.
    AllDifferent { terms: Vec<Expr>, except: Domain },
    /// `left` comes before `right` in lexicographic order, or equals it unless `strict`. The
    /// lists have one length.
    Lex { left: Vec<Expr>, right: Vec<Expr>, strict: bool },
    /// A term takes `values[i + 1]` only if an earlier term has taken `values[i]`. The values
    /// differ. With `covered`, all of them are taken.
    Precedence { terms: Vec<Expr>, values: Vec<i64>, covered: bool },
    /// The number of terms equal to `values[i]` is `occurs[i]`. With `closed`, each term equals
    /// one of the values.
    Cardinality { terms: Vec<Expr>, values: Vec<Expr>, occurs: Vec<Amount>, closed: bool },
    /// Each `left[i]` is a position `j` of `right`, and `right[j]` is `i`. Positions count from
    /// 0, and `left` is no longer than `right`.
    Channel { left: Vec<Expr>, right: Vec<Expr> },
    /// Each term is a position of the list, counted from 0. Those that are not their own
    /// position form exactly one cycle, whose length is `size` if that is given.
    Circuit { successors: Vec<Expr>, size: Option<Expr> },
    /// For any two boxes there is a dimension in which one ends before the other starts. A box
    /// is an origin and a length for each dimension. With `zero_ignored`, a box with a length of
    /// 0 is exempt.
    NoOverlap { boxes: Vec<Vec<[Expr; 2]>>, zero_ignored: bool },
    /// At each time when some task runs, the heights of those that run add up to `load`. A task
    /// is an origin, a length and a height, and runs from its origin to just before its end.
    Cumulative { tasks: Vec<[Expr; 3]>, load: Amount },
    /// Item `i` goes in bin `bins[i]`, and the sizes in each bin add up to its load.
    BinPacking { bins: Vec<Expr>, sizes: Vec<i64>, loads: Loads },
}

/// A condition on a quantity.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Amount {
    /// The quantity stands in this comparison to the expression.
    Compared(super::Op, Expr),
    Among(Domain),
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Loads {
    /// One condition for every bin that holds an item. Bins are any integers.
    Common(Amount),
    /// A condition for each bin, empty or not. Bins are the positions of this list, from 0.
    Each(Vec<Amount>),
}

impl Amount {
    fn expression(&self) -> Option<&Expr> {
        match self {
            Amount::Compared(_, expression) => Some(expression),
            Amount::Among(_) => None,
        }
    }
}

impl Global {
    /// Checks what the variants promise of their fields.
    pub(super) fn validate(&self) -> Result<()> {
        self.expressions().into_iter().try_for_each(Expr::validate)?;
        let lengths = |a: usize, b: usize, expected: &str| {
            format!("the lists have {a} and {b} terms, expected {expected}")
        };
        let cause = match self {
            Global::Lex { left, right, .. } if left.len() != right.len() => {
                lengths(left.len(), right.len(), "as many in each")
            }
            Global::Channel { left, right } if left.len() > right.len() => {
                lengths(left.len(), right.len(), "no more in the first than in the second")
            }
            Global::Precedence { values, .. }
                if Domain::from_iter(values.iter().copied()).size() < values.len() as u128 =>
            {
                "a value comes twice in the order of precedence, expected each once".into()
            }
            Global::Circuit { successors, .. } if successors.is_empty() => {
                "the circuit has no node, expected successors".into()
            }
            Global::NoOverlap { boxes, .. }
                if boxes.iter().any(|sides| sides.is_empty() || sides.len() != boxes[0].len()) =>
            {
                "the boxes differ in their number of dimensions, or have none".into()
            }
            _ => return Ok(()),
        };
        Err(Error::invalid(cause))
    }

    /// Every expression in the constraint.
    pub fn expressions(&self) -> Vec<&Expr> {
        match self {
            Global::AllDifferent { terms, .. } | Global::Precedence { terms, .. } => {
                terms.iter().collect()
            }
            Global::Lex { left, right, .. } | Global::Channel { left, right } => {
                left.iter().chain(right).collect()
            }
            Global::Cardinality { terms, values, occurs, .. } => {
                let occurs = occurs.iter().filter_map(Amount::expression);
                terms.iter().chain(values).chain(occurs).collect()
            }
            Global::Circuit { successors, size } => successors.iter().chain(size).collect(),
            Global::NoOverlap { boxes, .. } => boxes.iter().flatten().flatten().collect(),
            Global::Cumulative { tasks, load } => {
                tasks.iter().flatten().chain(load.expression()).collect()
            }
            Global::BinPacking { bins, loads, .. } => {
                let loads = match loads {
                    Loads::Common(load) => std::slice::from_ref(load),
                    Loads::Each(loads) => loads,
                };
                bins.iter().chain(loads.iter().filter_map(Amount::expression)).collect()
            }
        }
    }
}
