//! From expressions to diagrams and propagators.
//!
//! An expression over few combinations of values becomes a table, and so is arc consistent as a
//! whole. Any other is taken apart, with a helper variable for each part that is not linear.
//! Equal parts share their variable. Each helper is a function of the model's variables.

mod arithmetic;
mod clause;
mod learning;
mod logic;
mod long;
mod node;
mod powers;
mod stack;
mod sum;
mod tabulate;
#[cfg(test)]
mod tests;
mod wide;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub(crate) use node::Node;
pub(super) use sum::Sum;

use super::bounded_sum::BoundedSum;
use super::plan::Plan;
use crate::diagram::Graph;
use crate::domain::Domain;
use crate::error::Result;
use crate::model::{Amount, Expr, Token, Var};
use crate::propagator::{Evaluator, Interval};
use stack::with_stack_for;
use tabulate::{Goal, Tabulator};

/// A 0/1 variable, or its negation.
#[derive(Clone, Copy, Debug)]
struct Literal {
    var: Var,
    positive: bool,
}

impl Literal {
    fn of(var: Var) -> Self {
        Literal { var, positive: true }
    }

    /// The literal that is true when this one has the given truth value.
    fn when(self, truth: bool) -> Self {
        Literal { positive: self.positive == truth, ..self }
    }

    fn to_sum(self) -> Sum {
        if self.positive {
            Sum::of(self.var)
        } else {
            Sum { terms: vec![(-1, self.var)], constant: 1 }
        }
    }

    fn to_expr(self) -> Expr {
        if self.positive { self.var.into() } else { Expr::from(1) - self.var }
    }
}

impl std::ops::Not for Literal {
    type Output = Literal;

    fn not(self) -> Literal {
        self.when(false)
    }
}

/// A plan, and the helper variables made for it so far.
pub(super) struct Lowering {
    pub plan: Plan,
    /// Literals that are all true when the operators lowered so far are defined.
    guards: Vec<Literal>,
    tabulator: Tabulator,
    evaluator: Evaluator,
    constants: FxHashMap<i64, Var>,
    literals: FxHashMap<Vec<Token>, Literal>,
    functions: FxHashMap<Vec<Token>, (Var, Vec<Literal>)>,
    memberships: FxHashMap<(Var, Domain), Var>,
    sums: FxHashMap<Sum, Var>,
    reified: FxHashMap<BoundedSum, Var>,
    /// The helpers that are powers, or are computed from one.
    powers: FxHashSet<Var>,
    equations: FxHashMap<sum::EquationKey, Option<Arc<Graph>>>,
}

impl Lowering {
    pub fn new(plan: Plan) -> Self {
        Lowering {
            plan,
            guards: Vec::new(),
            tabulator: Tabulator::default(),
            evaluator: Evaluator::default(),
            constants: FxHashMap::default(),
            literals: FxHashMap::default(),
            functions: FxHashMap::default(),
            memberships: FxHashMap::default(),
            sums: FxHashMap::default(),
            reified: FxHashMap::default(),
            powers: FxHashSet::default(),
            equations: FxHashMap::default(),
        }
    }

    /// Requires an expression to be true.
    pub fn require(&mut self, expression: &Expr) -> Result<()> {
        let expression = &*self.with_guarded_powers(expression)?;
        with_stack_for(Node::of(expression), |node| self.require_truth(node, true))
    }

    /// Requires a quantity to meet a condition.
    pub fn require_amount(&mut self, quantity: Expr, amount: &Amount) -> Result<()> {
        match amount {
            Amount::Compared(op, other) => {
                self.require(&Expr::apply(*op, [quantity, other.clone()]))
            }
            Amount::Among(set) => {
                let sum = self.linear(&quantity)?;
                self.require_among(sum, set)
            }
        }
    }

    /// An expression as a simplified sum. It is required to be defined.
    pub fn linear(&mut self, expression: &Expr) -> Result<Sum> {
        let expression = &*self.with_guarded_powers(expression)?;
        let outer = std::mem::take(&mut self.guards);
        let sum = with_stack_for(Node::of(expression), |node| self.sum(node))?;
        self.require_guards(outer);
        sum.simplified(&self.plan)
    }

    /// A variable equal to an expression, which is required to be defined.
    pub fn variable(&mut self, expression: &Expr) -> Result<Var> {
        if let &[Token::Variable(var)] = expression.tokens() {
            return Ok(var);
        }
        let sum = self.linear(expression)?;
        self.variable_for(sum)
    }

    pub fn variables(&mut self, expressions: &[Expr]) -> Result<Vec<Var>> {
        expressions.iter().map(|expression| self.variable(expression)).collect()
    }

    /// A new helper variable.
    pub fn fresh(&mut self, domain: impl Into<Domain>) -> Var {
        self.plan.add_variable(&Arc::new(domain.into()))
    }

    /// The one variable that is fixed to a value.
    pub fn constant(&mut self, value: i64) -> Var {
        let plan = &mut self.plan;
        *self.constants.entry(value).or_insert_with(|| plan.add_variable(&Arc::new([value].into())))
    }

    /// Requires the current guards, and brings back those of the enclosing expression.
    fn require_guards(&mut self, outer: Vec<Literal>) {
        for guard in std::mem::replace(&mut self.guards, outer) {
            self.require_literal(guard);
        }
    }

    fn interval(&mut self, node: Node) -> Result<Interval> {
        self.evaluator.evaluate(node.0, |var| self.plan.bounds(var))
    }

    fn tabulate(&mut self, node: Node, goal: Goal) -> Result<Option<(Vec<Var>, Arc<Graph>)>> {
        let is_refused = match self.plan.learns {
            true => !self.learns_well_as_table(node, goal),
            false => goal == Goal::Value && self.is_wide_operator(node),
        };
        if is_refused {
            return Ok(None);
        }
        self.tabulator.tabulate(&mut self.plan, node, goal)
    }
}
