//! Which variables of a model are computed from others. The rest are its decisions.
//!
//! A wrong guess here costs speed and never an answer.

use std::sync::Arc;

use crate::compile::{Node, graphs_of};
use crate::diagram::{Graph, Level};
use crate::error::Result;
use crate::model::{Amount, Expr, Global, Kind, Loads, Model, Op, Token, Var};

/// `constant + Σ weight · term`, where no term is itself a sum.
#[derive(Clone, Default)]
pub(super) struct LinearForm<'a> {
    pub terms: Vec<(i128, Node<'a>)>,
    pub constant: i128,
}

impl<'a> LinearForm<'a> {
    /// `None` if a weight passes 64 bits.
    pub fn of(parts: impl IntoIterator<Item = (i128, Node<'a>)>) -> Option<Self> {
        let (mut form, mut waiting) = (LinearForm::default(), Vec::from_iter(parts));
        while let Some((weight, node)) = waiting.pop() {
            i64::try_from(weight).ok()?;
            match (node.top(), node.0) {
                (Token::Constant(value), _) => {
                    form.constant = form.constant.checked_add(weight * i128::from(value))?
                }
                (Token::Apply(Op::Add, _), _) => {
                    waiting.extend(node.operands().into_iter().map(|it| (weight, it)))
                }
                (Token::Apply(Op::Sub, _), _) => {
                    waiting.extend([weight, -weight].into_iter().zip(node.operands()))
                }
                (Token::Apply(Op::Neg, _), _) => waiting.push((-weight, node.operands()[0])),
                (Token::Apply(Op::Mul, 2), _) => match node.operands()[..] {
                    [Node(&[Token::Constant(factor)]), other]
                    | [other, Node(&[Token::Constant(factor)])] => {
                        waiting.push((weight * i128::from(factor), other));
                    }
                    _ => form.terms.push((weight, node)),
                },
                _ => form.terms.push((weight, node)),
            }
        }
        form.terms.retain(|term| term.0 != 0);
        Some(form)
    }
}

pub(super) fn as_variable(node: Node) -> Option<Var> {
    if let &[Token::Variable(var)] = node.0 { Some(var) } else { None }
}

#[derive(Clone)]
pub(super) enum Definition<'a> {
    Sum(LinearForm<'a>),
    /// The value on the last level of a path whose first levels have these variables.
    Lookup(Arc<Graph>, &'a [Var], usize),
    /// What the terms with a value weigh together. With no sizes, each weighs 1.
    Load(&'a [Expr], Option<&'a [i64]>, i64),
}

impl Definition<'_> {
    pub fn inputs(&self) -> Vec<Var> {
        match self {
            Definition::Sum(form) => {
                form.terms.iter().flat_map(|term| term.1.variables()).collect()
            }
            Definition::Lookup(_, inputs, _) => inputs.to_vec(),
            Definition::Load(terms, ..) => terms.iter().flat_map(Expr::variables).collect(),
        }
    }
}

pub(super) struct Definitions<'a> {
    /// The constraints, with no conjunction among them, and the graphs of those that are relations.
    pub parts: Vec<(&'a Kind, Arc<[Arc<Graph>]>)>,
    /// For each variable that is computed, how, and from which part.
    pub of: Vec<Option<(Definition<'a>, usize)>>,
    /// Every variable, after those that it is computed from.
    pub order: Vec<Var>,
}

impl<'a> Definitions<'a> {
    pub fn new(model: &'a Model) -> Result<Self> {
        let kinds = model.constraints().iter().flat_map(|each| each.kind.parts());
        let relation = |kind: &'a Kind| match kind {
            Kind::Relation(scope, relation) => Some((&scope[..], relation)),
            _ => None,
        };
        let mut graphs =
            graphs_of(model, &Vec::from_iter(kinds.clone().filter_map(relation)))?.into_iter();
        let none = Arc::<[_]>::default();
        let part =
            |kind| (kind, relation(kind).and_then(|_| graphs.next()).unwrap_or(Arc::clone(&none)));
        let mut definitions = Definitions {
            parts: kinds.map(part).collect(),
            of: vec![None; model.variables().len()],
            order: Vec::new(),
        };
        // An equation between variables could define any of them, so it waits for the others.
        let mut equations = Vec::new();
        for at in 0..definitions.parts.len() {
            crate::interruption::checkpoint(8);
            match definitions.parts[at].clone() {
                (Kind::Intension(expression), _) => match equation(Node::of(expression), model) {
                    Some(form) if form.terms.iter().all(|term| term.1.0.len() == 1) => {
                        equations.push((form, at))
                    }
                    Some(form) => definitions.solve(form, at, model),
                    None => {}
                },
                (Kind::Relation(scope, _), graphs) if graphs.len() == 1 => {
                    definitions.look_up(scope, &graphs[0], at, model)
                }
                (Kind::Global(global), _) => definitions.load(global, at, model),
                _ => {}
            }
        }
        equations.into_iter().for_each(|(form, at)| definitions.solve(form, at, model));
        definitions.sort();
        Ok(definitions)
    }

    fn is_free(&self, var: Var, model: &Model) -> bool {
        self.of[var.index()].is_none() && model.domain(var).size() > 1
    }

    /// Lets a form that is 0 define the variable in it that looks most like its result.
    fn solve(&mut self, mut form: LinearForm<'a>, part: usize, model: &Model) {
        let range = |var| model.domain(var).bounds().map_or(0, |(low, high)| high.abs_diff(low));
        let variables = form.terms.iter().filter_map(|term| as_variable(term.1));
        let widest = variables.clone().map(range).max().unwrap_or(0);
        let is_goal = |var: Var| {
            model.objective().is_some_and(|it| it.expression.tokens() == [Token::Variable(var)])
        };
        let is_sum_of_flags = widest <= 1 && variables.count() > 2;
        let candidates = form
            .terms
            .iter()
            .enumerate()
            .filter_map(|(at, term)| Some((at, term.0, as_variable(term.1)?)));
        let candidates = candidates.filter(|&(_, weight, var)| {
            weight.abs() == 1
                && self.is_free(var, model)
                && (is_goal(var) || range(var) >= widest / 2 && !is_sum_of_flags)
        });
        let Some((at, sign, var)) =
            candidates.max_by_key(|&(.., var)| (is_goal(var), range(var), var))
        else {
            return;
        };
        form.terms.swap_remove(at);
        form.terms.iter_mut().for_each(|term| term.0 *= -sign);
        form.constant *= -sign;
        self.of[var.index()] = Some((Definition::Sum(form), part));
    }

    /// The last levels of a graph are computed if each of their nodes has one value.
    fn look_up(&mut self, scope: &'a [Var], graph: &Arc<Graph>, part: usize, model: &Model) {
        let is_function =
            |level: &&Level| level.nodes().all(|it| matches!(it, [only] if only.low == only.high));
        let results = graph.levels().iter().skip(1).rev().take_while(is_function).count();
        // In a long row of a table, the last cells follow from the first by chance.
        let is_long =
            scope.len() > 3 && model.domain(scope[0]) == model.domain(scope[scope.len() - 1]);
        for depth in (scope.len() - results..scope.len()).filter(|_| !is_long && !graph.is_empty())
        {
            if self.is_free(scope[depth], model) {
                let lookup =
                    Definition::Lookup(Arc::clone(graph), &scope[..scope.len() - results], depth);
                self.of[scope[depth].index()] = Some((lookup, part));
            }
        }
    }

    fn load(&mut self, global: &'a Global, part: usize, model: &Model) {
        let (terms, sizes, amounts): (_, _, Vec<(Option<i64>, &Amount)>) = match global {
            Global::Cardinality { terms, values, occurs, .. } => {
                (terms, None, values.iter().map(as_constant).zip(occurs).collect())
            }
            Global::BinPacking { bins, sizes, loads: Loads::Each(loads) } => {
                (bins, Some(&sizes[..]), (0..).map(Some).zip(loads).collect())
            }
            _ => return,
        };
        for (value, amount) in amounts {
            if let (Some(value), Amount::Compared(Op::Eq, total)) = (value, amount)
                && let Some(var) =
                    as_variable(Node::of(total)).filter(|&var| self.is_free(var, model))
            {
                self.of[var.index()] = Some((Definition::Load(terms, sizes, value), part));
            }
        }
    }

    /// Fills `order`. Where definitions form a cycle, its first variable becomes a decision.
    fn sort(&mut self) {
        let (mut users, mut unknown) = (vec![Vec::new(); self.of.len()], vec![0; self.of.len()]);
        for (at, definition) in self.of.iter().enumerate() {
            let inputs = definition.as_ref().map(|it| it.0.inputs()).unwrap_or_default();
            inputs.iter().for_each(|input| users[input.index()].push(at));
            unknown[at] = inputs.len();
        }
        let mut ready: Vec<usize> =
            (0..unknown.len()).rev().filter(|&at| unknown[at] == 0).collect();
        let mut stuck = 0..unknown.len();
        while let Some(at) = ready.pop().or_else(|| stuck.find(|&at| unknown[at] > 0)) {
            if std::mem::take(&mut unknown[at]) > 0 {
                self.of[at] = None;
            }
            self.order.push(Var::new(at));
            for &user in &users[at] {
                ready.extend((unknown[user] == 1).then_some(user));
                unknown[user] = unknown[user].saturating_sub(1);
            }
        }
    }
}

pub(super) fn as_constant(expression: &Expr) -> Option<i64> {
    if let &[Token::Constant(value)] = expression.tokens() { Some(value) } else { None }
}

/// A form that is 0 exactly when an expression holds.
fn equation<'a>(node: Node<'a>, model: &Model) -> Option<LinearForm<'a>> {
    let Token::Apply(op @ (Op::Eq | Op::Iff | Op::Ne | Op::Xor), 2) = node.top() else {
        return None;
    };
    let is_truth = |node: &Node| match as_variable(*node) {
        Some(var) => model.domain(var).bounds() == Some((0, 1)),
        None => node.op().is_some_and(Op::is_test),
    };
    let (operands, sign) = (node.operands(), if matches!(op, Op::Eq | Op::Iff) { -1 } else { 1 });
    (op == Op::Eq || operands.iter().all(is_truth)).then_some(())?;
    let mut form = LinearForm::of([(1, operands[0]), (sign, operands[1])])?;
    form.constant -= i128::from(sign > 0);
    Some(form)
}
