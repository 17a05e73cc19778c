//! What is lowered differently for the learning search.
//!
//! Logic becomes clauses, and a comparison of several variables keeps its propagator. A table
//! would prune as much, but is slower to ask for a reason, and gives holes where a bound would do.

use smallvec::SmallVec;

use super::logic::band_of;
use super::node::Node;
use super::sum::Band;
use super::tabulate::Goal;
use super::{Literal, Lowering};
use crate::compile::bounded_sum::BoundedSum;
use crate::compile::clauses::MAX_EXPANDED;
use crate::engine::Priority;
use crate::error::Result;
use crate::model::{Op, Token, Var};
use crate::propagator::ImpliedLinear;

/// The most tuples for a table on a variable of several words, which is slow to explain.
const MAX_COMBINATIONS: u128 = 512;

impl Lowering {
    /// The unfixed variables of an expression, as far as one more than a table of clauses can have.
    fn few_variables(&self, node: Node) -> SmallVec<[Var; MAX_EXPANDED + 1]> {
        let mut found = SmallVec::new();
        for var in node.variables().filter(|&var| self.plan.constant(var).is_none()) {
            if found.len() <= MAX_EXPANDED && !found.contains(&var) {
                found.push(var);
            }
        }
        found
    }

    /// Whether an expression is better as a table, if that is small, than taken apart.
    pub(super) fn learns_well_as_table(&self, node: Node, goal: Goal) -> bool {
        let (scope, operands) = (self.few_variables(node), node.operands());
        let columns = scope.len() + usize::from(goal == Goal::Value);
        let is_word = |&var: &Var| self.plan.domain(var).size() <= 64;
        if goal == Goal::Value && self.is_wide_division(node) {
            return false;
        }
        if scope.len() <= 1
            || columns <= MAX_EXPANDED && scope.iter().all(|&var| self.plan.is_boolean(var))
            || columns == 2 && scope.iter().all(is_word)
        {
            return true;
        }
        let combinations =
            scope.iter().map(|&var| self.plan.domain(var).size()).fold(1, u128::saturating_mul);
        if !scope.iter().all(is_word) && combinations > MAX_COMBINATIONS {
            return false;
        }
        let is_plain =
            |operand: &Node| self.is_linear(*operand) || self.has_own_propagator(*operand);
        match node.op() {
            Some(op) if op.is_connective() => false,
            Some(op) if op.is_test() => !operands.iter().all(is_plain),
            _ => !self.has_own_propagator(node),
        }
    }

    fn has_own_propagator(&self, node: Node) -> bool {
        match (node.op(), node.0) {
            (Some(Op::Mul), &[Token::Variable(a), Token::Variable(b), _]) => {
                self.is_plain_product(a, b) || self.switch_and_factor(a, b).is_some()
            }
            (Some(op), _) => op.is_test() || matches!(op, Op::Min | Op::Max | Op::If | Op::Element),
            (None, _) => false,
        }
    }

    /// Whether two factors get the propagator that has the better reasons. Past 32 bits, only
    /// the other keeps bounds from creeping.
    pub(super) fn is_plain_product(&self, a: Var, b: Var) -> bool {
        let [(a_min, a_max), (b_min, b_max)] = [a, b].map(|var| self.plan.bounds(var));
        self.plan.learns && a != b && a_min.min(b_min) >= 0 && a_max.saturating_mul(b_max) < 1 << 32
    }

    /// Whether a test is `=` or `≠` on two variables.
    pub(super) fn compares_two_variables(test: Node) -> bool {
        matches!(*test.0, [Token::Variable(a), Token::Variable(b), Token::Apply(Op::Eq | Op::Ne, _)] if a != b)
    }

    /// Requires a 0/1 variable to be the truth of a test, with no helper in between if it can.
    /// Returns whether it did.
    pub(super) fn reify_into(&mut self, flag: Var, test: Node) -> Result<bool> {
        let (Some(op), operands) = (test.op(), test.operands()) else { return Ok(false) };
        if test.variables().any(|var| var == flag) || self.learns_well_as_table(test, Goal::Value) {
            return Ok(false);
        }
        if let Op::And | Op::Or | Op::Imp = op {
            let literals = self.disjuncts(op, &operands)?;
            self.equate_with_any(Literal::of(flag).when(op != Op::And), &literals);
        } else if Lowering::compares_two_variables(test) {
            self.define_flag(flag, test)?;
        } else if let Some((sum, band)) = self.linear_test(test, true)? {
            self.flag_band(flag, sum, band)?;
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// A test with a truth value as a sum and its band, if it is linear and that is one band.
    fn linear_test(&mut self, test: Node, wanted: bool) -> Result<Option<(super::Sum, Band)>> {
        let (Some((band, is_inside)), &[left, right]) =
            (test.op().and_then(band_of), &test.operands()[..])
        else {
            return Ok(None);
        };
        let band = match (is_inside == wanted, band.low, band.high) {
            (true, ..) => band,
            (false, Some(low), None) => Band { low: None, high: Some(low - 1) },
            (false, None, Some(high)) => Band { low: Some(high + 1), high: None },
            _ => return Ok(None),
        };
        if !self.is_linear(left) || !self.is_linear(right) {
            return Ok(None);
        }
        Ok(Some((self.sum(left)?.minus(&self.sum(right)?)?, band)))
    }

    /// Requires one of some expressions to have its truth value. A linear one need only be implied
    /// by its literal, and if there is just one other literal, that serves.
    pub(super) fn require_any(&mut self, disjuncts: &[(Node, bool)]) -> Result<()> {
        let (mut literals, mut sums) = (Vec::new(), Vec::new());
        for &(node, wanted) in disjuncts {
            let is_apart = !self.learns_well_as_table(node, Goal::Value)
                && !Lowering::compares_two_variables(node)
                && !self.literals.contains_key(node.0);
            match is_apart.then(|| self.linear_test(node, wanted)).transpose()?.flatten() {
                None => literals.push(self.literal(node)?.when(wanted)),
                Some((sum, band)) => match BoundedSum::new(sum, band, &self.plan)? {
                    Ok(sum) => sums.push(sum),
                    Err(holds) => literals.push(Literal::of(self.constant(holds.into()))),
                },
            }
        }
        if let ([], [first, _]) = (&literals[..], &sums[..]) {
            let flag = Literal::of(self.fresh(0..=1));
            self.plan.choices.push(flag.var);
            self.imply(flag, first.clone());
            literals.push(flag);
            sums.swap_remove(0);
        }
        if let (&[other], [sum]) = (&literals[..], &sums[..])
            && sum.terms.iter().all(|term| term.1 != other.var)
        {
            self.imply(!other, sum.clone());
            return Ok(());
        }
        for sum in sums {
            let flag = Literal::of(self.fresh(0..=1));
            self.imply(flag, sum);
            literals.push(flag);
        }
        self.plan.choices.extend(literals.iter().map(|literal| literal.var));
        self.add_clause(literals);
        Ok(())
    }

    /// The flag is not in the sum.
    fn imply(&mut self, flag: Literal, sum: BoundedSum) {
        if let Some(literals) = self.as_clause(&sum, true) {
            return self.add_clause(literals.into_iter().chain([!flag]));
        }
        let priority = if sum.terms.len() <= 4 { Priority::Cheap } else { Priority::Medium };
        let linear = sum.shortened(&mut self.plan).propagator(&self.plan);
        let implied = ImpliedLinear::new(linear, flag.var, flag.positive);
        self.plan.propagate(priority, implied.watches(), |_| implied);
    }

    pub(super) fn add_clause(&mut self, literals: impl IntoIterator<Item = Literal>) {
        self.plan.add_clause(literals.into_iter().map(|literal| (literal.var, literal.positive)));
    }

    pub(super) fn equate_with_any(&mut self, truth: Literal, literals: &[Literal]) {
        self.add_clause(literals.iter().copied().chain([!truth]));
        literals.iter().for_each(|&literal| self.add_clause([!literal, truth]));
    }

    /// The literals of which one is true exactly when a sum of 0/1 variables has a truth value.
    pub(super) fn as_clause(&self, sum: &BoundedSum, wanted: bool) -> Option<Vec<Literal>> {
        let weights = sum.terms.iter().map(|term| i128::from(term.0));
        // The sum times the sign must be at least the floor.
        let (sign, floor) = match (sum.low, sum.high, wanted) {
            (Some(low), None, true) => (1, low),
            (Some(low), None, false) => (-1, 1 - low),
            (None, Some(high), true) => (-1, -high),
            (None, Some(high), false) => (1, high + 1),
            _ => return None,
        };
        let least: i128 = weights.clone().map(|weight| (sign * weight).min(0)).sum();
        let is_clause = self.plan.learns
            && sum.terms.iter().all(|term| self.plan.is_boolean(term.1))
            && least < floor
            && least + weights.map(i128::abs).min()? >= floor;
        let literal =
            |&(weight, var): &(i64, Var)| Literal::of(var).when((weight > 0) == (sign > 0));
        is_clause.then(|| sum.terms.iter().map(literal).collect())
    }
}
