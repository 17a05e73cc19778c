//! The operators that are left to their propagators on wide domains, even where a table would fit.
//!
//! A table's revision takes a step for each value, and these propagators take a few in all. On a
//! single test they remove as much as the table. Elsewhere they may leave holes alone.

use rustc_hash::FxHashSet;

use super::Lowering;
use super::logic::band_of;
use super::node::Node;
use crate::engine::{Event, Priority};
use crate::error::Result;
use crate::limits::MAX_VALUE;
use crate::model::{Op, Token, Var};
use crate::propagator::ReifiedEqual;

/// A product with a 0/1 variable is an `element` if the other factor has at most this many values.
const MAX_SWITCHED: u128 = 4096;

fn is_leaf(token: &Token) -> bool {
    match *token {
        Token::Constant(value) => value.unsigned_abs() <= MAX_VALUE as u64,
        Token::Variable(_) => true,
        Token::Apply(..) => false,
    }
}

impl Lowering {
    /// Whether the expression is one operator whose propagator should give its value.
    pub(super) fn is_wide_operator(&self, node: Node) -> bool {
        let least = self.plan.thresholds.operator_values;
        let has_propagator = || match (node.top(), &node.0[..node.0.len() - 1]) {
            (Token::Apply(Op::Min | Op::Max, _), operands) => operands.iter().all(is_leaf),
            (Token::Apply(Op::Mul, 2), &[Token::Variable(a), Token::Variable(b)]) => {
                self.switch_and_factor(a, b).is_some()
            }
            (Token::Apply(Op::Div | Op::Mod, 2), _) => self.is_wide_division(node),
            (Token::Apply(Op::Eq | Op::Ne, 2), [a, b]) => a != b && is_leaf(a) && is_leaf(b),
            (Token::Apply(Op::Lt | Op::Le | Op::Ge | Op::Gt, 2), _) => {
                node.operands().into_iter().all(|operand| self.is_linear(operand))
            }
            _ => false,
        };
        !self.plan.prefers_tables
            && node.variables().any(|var| self.plan.domain(var).size() >= least)
            && has_propagator()
    }

    /// Whether the expression is one division, of or by a variable that is kept as ranges.
    pub(super) fn is_wide_division(&self, node: Node) -> bool {
        let is_wide = |var| self.plan.domain(var).size() > self.plan.thresholds.indexed_values;
        matches!(node.0, [a, b, Token::Apply(Op::Div | Op::Mod, 2)] if is_leaf(a) && is_leaf(b))
            && node.variables().any(is_wide)
    }

    /// Whether the expression ties such an operator to something with other variables, so that
    /// nothing is lost by taking the two apart.
    pub(super) fn ties_wide_operator(&self, node: Node, operands: &[Node]) -> bool {
        let (Some(Op::Eq | Op::Iff | Op::Imp | Op::Or), &[left, right]) = (node.op(), operands)
        else {
            return false;
        };
        let is_apart = |operator: Node, other: Node| {
            // With a constant, a division only leaves its variable some values, once and for all.
            let is_unary = self.is_wide_division(operator)
                && other.variables().all(|var| self.plan.constant(var).is_some());
            self.is_wide_operator(operator) && !is_unary && {
                let own: FxHashSet<Var> = operator.variables().collect();
                other.variables().all(|var| !own.contains(&var))
            }
        };
        is_apart(left, right) || is_apart(right, left)
    }

    /// Whether the expression is a choice among wide inequalities, such as the orders of two tasks.
    /// The search does better by making the choice than the table does by removing values.
    pub(super) fn is_wide_disjunction(&self, node: Node, operands: &[Node]) -> bool {
        let is_inequality = |operand: &Node| {
            matches!(operand.op(), Some(Op::Lt | Op::Le | Op::Ge | Op::Gt))
                && self.is_wide_operator(*operand)
        };
        let mut variables = node.variables().filter(|&var| self.plan.constant(var).is_none());
        matches!(node.op(), Some(Op::Or | Op::Imp))
            && operands.iter().all(is_inequality)
            && variables.next().is_some_and(|first| variables.any(|var| var != first))
    }

    /// The factors of a product with the 0/1 one first, if just one has two values. Past the
    /// width of a table, only the product's own propagator keeps bounds from creeping.
    pub(super) fn switch_and_factor(&self, a: Var, b: Var) -> Option<(Var, Var)> {
        [(a, b), (b, a)].into_iter().find(|&(switch, factor)| {
            self.plan.bounds(switch) == (0, 1)
                && (3..=MAX_SWITCHED).contains(&self.plan.domain(factor).size())
        })
    }

    /// The two sides, if the expression equates a 0/1 variable with a test.
    pub(super) fn flag_and_test<'a>(&self, node: Node<'a>) -> Option<(Var, Node<'a>)> {
        let (Some(Op::Eq | Op::Iff), &[left, right]) = (node.op(), &node.operands()[..]) else {
            return None;
        };
        [(left, right), (right, left)].into_iter().find_map(|(flag, test)| match flag.top() {
            Token::Variable(flag) if self.plan.bounds(flag) == (0, 1) => {
                test.op().is_some_and(Op::is_test).then_some((flag, test))
            }
            _ => None,
        })
    }

    /// Requires a 0/1 variable to be the truth of a wide test that does not mention it.
    pub(super) fn define_flag(&mut self, flag: Var, test: Node) -> Result<()> {
        let (op, operands) = (test.op().unwrap_or(Op::Eq), test.operands());
        if let Some((band, _)) = band_of(op).filter(|_| !matches!(op, Op::Eq | Op::Ne)) {
            let difference = self.sum(operands[0])?.minus(&self.sum(operands[1])?)?;
            return self.flag_band(flag, difference, band);
        }
        let pair = [self.variable_of(operands[0])?, self.variable_of(operands[1])?];
        let unfixed = pair.into_iter().filter(|&var| self.plan.constant(var).is_none());
        let watches = unfixed.map(|var| (var, Event::Domain)).chain([(flag, Event::Fixed)]);
        let reified = ReifiedEqual::new(pair, flag, op == Op::Eq);
        self.plan.propagate(Priority::Cheap, watches.collect(), |_| reified);
        Ok(())
    }
}
