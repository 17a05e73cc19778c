//! From a model's expressions to the nodes of a circuit. `None` stands for a model that is too
//! large, or has numbers or constraints that a circuit does not take.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::circuit::{ANYTHING, Circuit, Loads, MAX_VALUE, Node, NodeId, Role, Span, clamped};
use super::functions::{Function, nearest};
use crate::compile::Node as Term;
use crate::domain::Domain;
use crate::interruption::checkpoint;
use crate::model::{Expr, Op, Token, Var};
use crate::search::improving::definitions::LinearForm;

/// The most nodes and inputs in all.
const MAX_SIZE: usize = 6_000_000;

/// The deepest expression. Building it recurses.
const MAX_DEPTH: usize = 48;

/// A term with at most this many values gets a node for each, of which a change touches two.
const MAX_INDICATED: u64 = 256;

pub(super) type Inputs = Vec<(i64, NodeId)>;

/// A weighted sum of nodes, and a constant.
pub(super) type Sum = (Inputs, i64);

#[derive(Default)]
pub(super) struct Builder<'a> {
    pub circuit: Circuit,
    pub variables: Vec<NodeId>,
    known: FxHashMap<&'a [Token], NodeId>,
    constants: FxHashMap<i64, NodeId>,
    indicators: FxHashMap<NodeId, NodeId>,
    size: usize,
    depth: usize,
}

/// The difference of the operands that a comparison allows, or with `false` forbids.
pub(super) fn span_of(op: Op) -> Option<(Span, bool)> {
    let span = match op {
        Op::Lt => (i64::MIN, -1),
        Op::Le => (i64::MIN, 0),
        Op::Ge => (0, i64::MAX),
        Op::Gt => (1, i64::MAX),
        Op::Eq | Op::Ne => (0, 0),
        _ => return None,
    };
    Some((span, op != Op::Ne))
}

impl<'a> Builder<'a> {
    pub fn range(&self, node: NodeId) -> Span {
        self.circuit.nodes[node as usize].range
    }

    fn add(
        &mut self,
        role: Role,
        inputs: Arc<[(i64, NodeId)]>,
        range: Span,
        sum: i128,
    ) -> Option<NodeId> {
        let own = if matches!(role, Role::Load(_)) { 0 } else { inputs.len() };
        self.size += 8 + own;
        checkpoint(8 + own);
        let scales = inputs[..own]
            .iter()
            .map(|&(weight, input)| weight.abs() as f64 * self.circuit.nodes[input as usize].scale);
        let (count, total) =
            scales.filter(|&it| it > 0.0).fold((0.0, 0.0), |sum, it| (sum.0 + 1.0, sum.1 + it));
        let width = range.1.abs_diff(range.0) as f64;
        let scale = match role {
            Role::Sum => total / f64::max(count, 1.0),
            Role::Function(Function::Operator(_)) if range == ANYTHING => {
                total / f64::max(count, 1.0)
            }
            _ if range == ANYTHING || matches!(role, Role::Load(_)) => 1.0,
            _ => (width / 8.0).clamp(width.min(1.0), 1e4),
        };
        let range = (clamped(range.0.into()), clamped(range.1.into()));
        let node = Node { role, inputs, range, scale, outputs: Vec::new(), loads: Vec::new() };
        (self.size <= MAX_SIZE).then(|| self.circuit.add(node, sum))
    }

    /// It starts from the value nearest to 0.
    pub fn decision(&mut self, domain: &Domain) -> Option<NodeId> {
        let domain = domain.intersection(&Domain::from(-MAX_VALUE..=MAX_VALUE));
        let (range, value) = (domain.bounds()?, nearest(&domain, 0));
        if range.0 == range.1 {
            return self.constant(value);
        }
        self.add(Role::Decision(domain.into()), Arc::default(), range, value.into())
    }

    pub fn constant(&mut self, value: i64) -> Option<NodeId> {
        let known = self.constants.get(&value).copied();
        let node = known.or_else(|| self.summing(Role::Sum, (Vec::new(), value)))?;
        Some(*self.constants.entry(value).or_insert(node))
    }

    /// A new node that is a sum or a test.
    pub fn summing(&mut self, role: Role, (mut inputs, constant): Sum) -> Option<NodeId> {
        let (mut sum, mut range) =
            (i128::from(constant), (i128::from(constant), i128::from(constant)));
        for &(weight, input) in &inputs {
            (weight.unsigned_abs() <= MAX_VALUE as u64).then_some(())?;
            let (weight, (low, high)) = (i128::from(weight), self.range(input));
            let (a, b) = (weight * i128::from(low), weight * i128::from(high));
            (sum, range) = (
                sum + weight * i128::from(self.circuit.value(input)),
                (range.0 + a.min(b), range.1 + a.max(b)),
            );
        }
        inputs.retain(|&(_, input)| self.range(input).0 < self.range(input).1);
        let range =
            if matches!(role, Role::Sum) { (clamped(range.0), clamped(range.1)) } else { (0, 1) };
        self.add(role, inputs.into(), range, sum)
    }

    pub fn function(
        &mut self,
        function: Function,
        inputs: &[NodeId],
        range: Span,
    ) -> Option<NodeId> {
        self.add(
            Role::Function(function),
            inputs.iter().map(|&input| (1, input)).collect(),
            range,
            0,
        )
    }

    /// For each value of a span, a node for the weight of the inputs that have it. Returns the first.
    pub fn loads(&mut self, inputs: Inputs, values: Span) -> Option<NodeId> {
        (values.1.abs_diff(values.0) < MAX_SIZE as u64 / 64).then_some(())?;
        let (first, mut sums) =
            (self.circuit.nodes.len() as NodeId, vec![0; (values.1 - values.0) as usize + 1]);
        let mut range = (0, 0);
        for &(weight, input) in &inputs {
            (weight.unsigned_abs() <= MAX_VALUE as u64).then_some(())?;
            range = (range.0 + i128::from(weight.min(0)), range.1 + i128::from(weight.max(0)));
            self.circuit.nodes[input as usize].loads.push(Loads { first, values, weight });
            let at = usize::try_from(self.circuit.value(input) - values.0).ok();
            at.and_then(|at| sums.get_mut(at))
                .into_iter()
                .for_each(|sum| *sum += i128::from(weight));
        }
        self.size += inputs.len();
        let scale = (range.1 - range.0) as f64 / inputs.len().max(1) as f64;
        let (inputs, range): (Arc<[_]>, _) = (inputs.into(), (clamped(range.0), clamped(range.1)));
        for (value, sum) in (values.0..).zip(sums) {
            let node = self.add(Role::Load(value), Arc::clone(&inputs), range, sum)?;
            self.circuit.nodes[node as usize].scale = scale;
        }
        Some(first)
    }

    /// Makes it a constraint that a node is in a span.
    pub fn require(&mut self, node: NodeId, span: Span) {
        let allowed = &mut self.circuit.states[node as usize].allowed;
        *allowed = (allowed.0.max(span.0), allowed.1.min(span.1));
    }

    pub fn require_among(&mut self, node: NodeId, set: &Domain) -> Option<()> {
        let hull = set.bounds()?;
        self.require(node, hull);
        if set.spans().len() > 1 {
            self.forbid(Function::Distance(set.clone().into()), &[node])?;
        }
        Some(())
    }

    /// Makes it a constraint that a function is 0.
    pub fn forbid(&mut self, function: Function, inputs: &[NodeId]) -> Option<NodeId> {
        self.function(function, inputs, ANYTHING).inspect(|&node| self.require(node, (0, 0)))
    }

    pub fn require_sum(&mut self, sum: Sum, (span, is_inside): (Span, bool)) -> Option<()> {
        let (role, span) =
            if is_inside { (Role::Sum, span) } else { (Role::Test(span, false), (1, 1)) };
        self.summing(role, sum).map(|node| self.require(node, span))
    }

    pub fn sum_of(&mut self, form: &LinearForm<'a>) -> Option<Sum> {
        let input =
            |&(weight, term): &(i128, Term<'a>)| Some((weight.try_into().ok()?, self.term(term)?));
        Some((form.terms.iter().map(input).collect::<Option<_>>()?, form.constant.try_into().ok()?))
    }

    fn difference(&mut self, left: Term<'a>, right: Term<'a>) -> Option<Sum> {
        self.sum_of(&LinearForm::of([(1, left), (-1, right)])?)
    }

    /// A node that is a sum, which may be one that exists.
    pub fn node_for(&mut self, sum: Sum) -> Option<NodeId> {
        if let ([(1, only)], 0) = (&sum.0[..], sum.1) {
            Some(*only)
        } else {
            self.summing(Role::Sum, sum)
        }
    }

    pub fn variable(&self, var: Var) -> NodeId {
        self.variables[var.index()]
    }

    pub fn expressions(
        &mut self,
        expressions: impl IntoIterator<Item = &'a Expr>,
    ) -> Option<Vec<NodeId>> {
        expressions.into_iter().map(|expression| self.term(Term::of(expression))).collect()
    }

    pub fn term(&mut self, term: Term<'a>) -> Option<NodeId> {
        let op = match term.top() {
            Token::Constant(value) => return self.constant(value),
            Token::Variable(var) => return Some(self.variable(var)),
            Token::Apply(op, _) => op,
        };
        if let Some(&known) = self.known.get(term.0) {
            return Some(known);
        }
        self.depth += 1;
        (self.depth <= MAX_DEPTH).then_some(())?;
        let form = LinearForm::of([(1, term)])?;
        let node = if form.terms.first().is_none_or(|first| first.1.0.len() < term.0.len()) {
            self.sum_of(&form).and_then(|sum| self.node_for(sum))?
        } else if op.is_test() {
            self.test(op, &term.operands())?
        } else {
            self.operation(op, &term.operands())?
        };
        self.depth -= 1;
        Some(*self.known.entry(term.0).or_insert(node))
    }

    fn truth(&mut self, term: Term<'a>) -> Option<NodeId> {
        let node = self.term(term)?;
        let (low, high) = self.range(node);
        if 0 <= low && high <= 1 {
            Some(node)
        } else {
            self.summing(Role::Test((0, 0), false), (vec![(1, node)], 0))
        }
    }

    fn terms(&mut self, terms: &[Term<'a>]) -> Option<Vec<NodeId>> {
        terms.iter().map(|&term| self.term(term)).collect()
    }

    /// A test as a sum, and the span that it must be in or out of.
    fn condition(&mut self, op: Op, operands: &[Term<'a>]) -> Option<(Sum, (Span, bool))> {
        let count = operands.len() as i64;
        if let (Some(span), &[left, right]) = (span_of(op), operands) {
            return Some((self.difference(left, right)?, span));
        }
        if op.is_connective() && op != Op::Xor {
            let mut truths: Inputs =
                operands.iter().map(|&it| Some((1, self.truth(it)?))).collect::<Option<_>>()?;
            truths[0].0 = if op == Op::Imp { -1 } else { 1 };
            let span = match op {
                Op::Not => (0, 0),
                Op::And => (count, i64::MAX),
                Op::Or => (1, i64::MAX),
                Op::Imp => (0, i64::MAX),
                _ => (1, count - 1),
            };
            return Some(((truths, 0), (span, op != Op::Iff)));
        }
        let nodes = match op {
            Op::Xor => operands.iter().map(|&it| self.truth(it)).collect::<Option<_>>()?,
            _ => self.terms(operands)?,
        };
        let (function, wanted) = match op {
            Op::Within => {
                let (low, high) = (self.range(nodes[1]), self.range(nodes[2]));
                (low.0 == low.1 && high.0 == high.1).then_some(())?;
                return Some(((vec![(1, nodes[0])], 0), ((low.0, high.0), true)));
            }
            Op::Eq => (Op::NValues, 1),
            Op::Ne => (Op::NValues, count),
            Op::Xor => (Op::Xor, 1),
            _ => (Op::In, (op == Op::In).into()),
        };
        let range = (0, if function == Op::NValues { count } else { 1 });
        let node = self.function(Function::Operator(function), &nodes, range)?;
        Some(((vec![(1, node)], 0), ((wanted, wanted), true)))
    }

    fn test(&mut self, op: Op, operands: &[Term<'a>]) -> Option<NodeId> {
        let (sum, (span, is_inside)) = self.condition(op, operands)?;
        if let ([(1, input)], (0, 0)) = (&sum.0[..], span)
            && let (values, value) = (self.range(*input), sum.1.checked_neg()?)
            && (2..MAX_INDICATED).contains(&values.1.abs_diff(values.0))
            && (values.0..=values.1).contains(&value)
        {
            let first = self
                .indicators
                .get(input)
                .copied()
                .or_else(|| self.loads(vec![(1, *input)], values))?;
            let node =
                *self.indicators.entry(*input).or_insert(first) + (value - values.0) as NodeId;
            return if is_inside {
                Some(node)
            } else {
                self.summing(Role::Sum, (vec![(-1, node)], 1))
            };
        }
        self.summing(Role::Test(span, is_inside), sum)
    }

    /// An operator is required to be defined, even where the model would do without it.
    fn operation(&mut self, op: Op, operands: &[Term<'a>]) -> Option<NodeId> {
        let (op, inputs) = match op {
            Op::Dist => (
                Op::Abs,
                vec![self.difference(operands[0], operands[1]).and_then(|it| self.node_for(it))?],
            ),
            Op::If => (
                Op::Element,
                vec![self.truth(operands[0])?, self.term(operands[2])?, self.term(operands[1])?],
            ),
            _ => (op, self.terms(operands)?),
        };
        let hull = |nodes: &[NodeId]| {
            nodes.iter().map(|&it| self.range(it)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
        };
        let is_flag = |&node: &NodeId| self.range(node) == (0, 1);
        let range = match op {
            Op::Element => hull(&inputs[1..])?,
            Op::Min | Op::Max => hull(&inputs)?,
            Op::Abs => (0, self.range(inputs[0]).1.max(-self.range(inputs[0]).0)),
            Op::Mul if inputs.iter().all(is_flag) => (0, 1),
            _ => ANYTHING,
        };
        let node = self.function(Function::Operator(op), &inputs, range)?;
        match op {
            Op::Element => self.require(inputs[0], (0, inputs.len() as i64 - 2)),
            Op::IndexOf => self.require(node, (0, i64::MAX)),
            Op::Div | Op::Mod => self.require_sum((vec![(1, inputs[1])], 0), ((0, 0), false))?,
            _ => {}
        }
        Some(node)
    }

    /// Makes it a constraint that an expression is true.
    pub fn require_truth(&mut self, term: Term<'a>) -> Option<()> {
        let mut waiting = vec![term];
        while let Some(term) = waiting.pop() {
            match term.op().filter(|op| op.is_test()) {
                Some(Op::And) => waiting.extend(term.operands()),
                Some(op) => self
                    .condition(op, &term.operands())
                    .and_then(|(sum, span)| self.require_sum(sum, span))?,
                None => self.truth(term).map(|node| self.require(node, (1, 1)))?,
            }
        }
        Some(())
    }
}
