//! From a model's variables and constraints to a circuit.

use std::sync::Arc;

use super::builder::{Builder, Inputs, span_of};
use super::circuit::{Circuit, NodeId, Role};
use super::functions::Function;
use crate::compile::Node as Term;
use crate::diagram::Graph;
use crate::domain::Domain;
use crate::model::{Amount, Expr, Global, Kind, Loads, Model, Op};
use crate::search::improving::definitions::{Definition, Definitions, LinearForm, as_constant};

/// The most boxes that are kept apart two by two.
const MAX_BOXES: usize = 400;

/// The widest range of values for which an `allDifferent` counts each.
const MAX_COUNTED: u64 = 20_000;

/// The circuit, the node of each variable, and that of the cost.
pub(super) fn build(
    model: &Model,
    definitions: &Definitions,
) -> Option<(Circuit, Vec<NodeId>, Option<NodeId>)> {
    let mut builder = Builder::default();
    builder.variables = vec![0; model.variables().len()];
    let mut domains: Vec<_> = model.domains().to_vec();
    for (kind, graphs) in &definitions.parts {
        graphs.iter().all(|graph| !graph.is_empty()).then_some(())?;
        let mut restrict =
            |at: usize, set: &Domain| domains[at] = domains[at].intersection(set).into();
        match kind {
            Kind::Instantiation(pairs) => {
                pairs.iter().for_each(|&(var, value)| restrict(var.index(), &[value].into()))
            }
            Kind::Relation(scope, _) if scope.len() == 1 => {
                graphs
                    .iter()
                    .for_each(|graph| restrict(scope[0].index(), &graph.levels()[0].values()));
            }
            _ => {}
        }
    }
    let (mut is_met, mut first_loads) =
        (vec![false; definitions.parts.len()], vec![None; definitions.parts.len()]);
    for &var in &definitions.order {
        let domain = &domains[var.index()];
        let Some((definition, part)) = &definitions.of[var.index()] else {
            builder.variables[var.index()] = builder.decision(domain)?;
            continue;
        };
        let node = match definition {
            Definition::Sum(form) => {
                is_met[*part] = true;
                builder.sum_of(form).and_then(|sum| builder.node_for(sum))?
            }
            Definition::Lookup(graph, inputs, depth) => {
                let inputs: Vec<_> = inputs.iter().map(|&input| builder.variable(input)).collect();
                is_met[*part] = depth + 1 == graph.arity()
                    && *depth == inputs.len()
                    && is_total(graph, &inputs, &builder);
                let range = graph.levels()[*depth].values().bounds()?;
                builder.function(Function::Lookup(Arc::clone(graph), *depth), &inputs, range)?
            }
            Definition::Load(terms, sizes, value) => {
                let loads = first_loads[*part].or_else(|| builder.loads_of(terms, *sizes))?;
                builder.load(*first_loads[*part].insert(loads), *value)?
            }
        };
        builder.variables[var.index()] = node;
        builder.require_among(node, domain)?;
    }
    for (at, (kind, graphs)) in definitions.parts.iter().enumerate().filter(|it| !is_met[it.0]) {
        match kind {
            Kind::Intension(expression) => builder.require_truth(Term::of(expression))?,
            Kind::Clause(clause) => {
                let inputs = clause
                    .literals()
                    .map(|(var, sign)| (if sign { 1 } else { -1 }, builder.variable(var)));
                let negated = clause.literals().filter(|literal| !literal.1).count() as i64;
                builder.require_sum((inputs.collect(), negated), ((1, i64::MAX), true))?;
            }
            Kind::Relation(scope, _) if scope.len() != 1 => {
                let inputs: Vec<_> = scope.iter().map(|&var| builder.variable(var)).collect();
                for graph in &**graphs {
                    builder.forbid(Function::Mismatches(Arc::clone(graph)), &inputs)?;
                }
            }
            Kind::Global(global) => builder.require_global(global, first_loads[at])?,
            _ => {}
        }
    }
    let cost = match model.objective() {
        Some(objective) => {
            let sum = builder.sum_of(&LinearForm::of([(
                model.cost_sign().into(),
                Term::of(&objective.expression),
            )])?)?;
            Some(builder.summing(Role::Sum, sum)?)
        }
        None => None,
    };
    builder.circuit.finish();
    Some((builder.circuit, builder.variables, cost))
}

/// Whether all the values of the inputs start a path.
fn is_total(graph: &Graph, inputs: &[NodeId], builder: &Builder) -> bool {
    graph.edge_count() <= 4096
        && graph.levels().iter().zip(inputs).all(|(level, &input)| {
            let (low, high) = builder.range(input);
            level.nodes().all(|edges| {
                edges
                    .iter()
                    .try_fold(low, |next, edge| (edge.low <= next).then(|| next.max(edge.high + 1)))
                    > Some(high)
            })
        })
}

/// The first of some loads, and their values.
type Run = (NodeId, (i64, i64));

impl<'a> Builder<'a> {
    fn hull(&self, nodes: impl Iterator<Item = NodeId>) -> (i64, i64) {
        nodes
            .map(|node| self.range(node))
            .reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)))
            .unwrap_or((0, 0))
    }

    fn loads_of(&mut self, terms: &'a [Expr], sizes: Option<&[i64]>) -> Option<Run> {
        let nodes = self.expressions(terms)?;
        let values = self.hull(nodes.iter().copied());
        let inputs: Inputs = nodes
            .into_iter()
            .enumerate()
            .map(|(at, node)| (sizes.map_or(1, |it| it[at]), node))
            .collect();
        Some((self.loads(inputs, values)?, values))
    }

    fn load(&mut self, (first, (low, high)): Run, value: i64) -> Option<NodeId> {
        if (low..=high).contains(&value) {
            Some(first + (value - low) as NodeId)
        } else {
            self.constant(0)
        }
    }

    fn require_amount(&mut self, node: NodeId, amount: &'a Amount) -> Option<()> {
        match amount {
            Amount::Among(set) => self.require_among(node, set),
            Amount::Compared(op, other) => match self.term(Term::of(other))? {
                same if same == node && *op == Op::Eq => Some(()),
                other => self.require_sum((vec![(1, node), (-1, other)], 0), span_of(*op)?),
            },
        }
    }

    fn require_different(&mut self, terms: &'a [Expr], except: &Domain) -> Option<()> {
        let nodes = self.expressions(terms)?;
        let (low, high) = self.hull(nodes.iter().copied());
        if high.abs_diff(low) > MAX_COUNTED {
            let count = nodes.len() as i64;
            let values = self.function(Function::Operator(Op::NValues), &nodes, (0, count))?;
            return except.is_empty().then(|| self.require(values, (count, count)));
        }
        let loads = self.loads_of(terms, None)?;
        for value in (low..=high).filter(|&value| !except.contains(value)) {
            self.load(loads, value).map(|node| self.require(node, (0, 1)))?;
        }
        Some(())
    }

    fn require_positions(&mut self, terms: &'a [Expr], count: usize) -> Option<Vec<NodeId>> {
        let nodes = self.expressions(terms)?;
        nodes.iter().for_each(|&node| self.require(node, (0, count as i64 - 1)));
        Some(nodes)
    }

    /// `loads` are those that some variables were defined by.
    fn require_global(&mut self, global: &'a Global, loads: Option<Run>) -> Option<()> {
        match global {
            Global::AllDifferent { terms, except } => self.require_different(terms, except)?,
            Global::Lex { left, right, strict } => {
                let inputs = self.expressions(left.iter().chain(right))?;
                self.forbid(Function::Disorder(*strict), &inputs)?;
            }
            Global::Precedence { terms, values, covered } => {
                let inputs = self.expressions(terms)?;
                self.forbid(Function::Early(values[..].into()), &inputs)?;
                if let Some(&last) = values.last().filter(|_| *covered) {
                    let taken =
                        self.loads_of(terms, None).and_then(|loads| self.load(loads, last))?;
                    self.require(taken, (1, i64::MAX));
                }
            }
            Global::Cardinality { terms, values, occurs, closed } => {
                let loads = loads.or_else(|| self.loads_of(terms, None))?;
                let values: Vec<i64> = values.iter().map(as_constant).collect::<Option<_>>()?;
                for (&value, amount) in values.iter().zip(occurs) {
                    self.load(loads, value).and_then(|node| self.require_amount(node, amount))?;
                }
                let set: Domain = values.into_iter().collect();
                self.expressions(terms)?
                    .into_iter()
                    .filter(|_| *closed)
                    .try_for_each(|it| self.require_among(it, &set))?;
            }
            Global::Channel { left, right } => {
                let items = self.expressions(right)?;
                self.require_different(left, &Domain::default())?;
                for (position, index) in (0..).zip(self.require_positions(left, right.len())?) {
                    let inputs = [&[index], &items[..]].concat();
                    let back = self.function(
                        Function::Operator(Op::Element),
                        &inputs,
                        (0, right.len() as i64),
                    )?;
                    let is_back =
                        self.summing(Role::Test((position, position), true), (vec![(1, back)], 0))?;
                    self.require(is_back, (1, 1));
                }
            }
            Global::Circuit { successors, size } => {
                size.is_none().then_some(())?;
                self.require_different(successors, &Domain::default())?;
                let inputs = self.require_positions(successors, successors.len())?;
                self.forbid(Function::Strays, &inputs)?;
            }
            Global::NoOverlap { boxes, .. } => {
                (boxes.len() <= MAX_BOXES).then_some(())?;
                let boxes: Vec<_> = boxes
                    .iter()
                    .map(|sides| self.expressions(sides.iter().flatten()))
                    .collect::<Option<_>>()?;
                for (at, one) in boxes.iter().enumerate() {
                    for other in &boxes[..at] {
                        let sides = one
                            .chunks(2)
                            .zip(other.chunks(2))
                            .flat_map(|(a, b)| [a[0], a[1], b[0], b[1]]);
                        let overlap = self.forbid(Function::Overlap, &sides.collect::<Vec<_>>())?;
                        self.circuit.nodes[overlap as usize].scale =
                            (self.range(one[1]).1 as f64 / 2.0).max(1.0);
                    }
                }
            }
            Global::Cumulative { tasks, load } => {
                let limit = match load {
                    Amount::Compared(Op::Le, limit) => self.term(Term::of(limit))?,
                    Amount::Among(set) => self.constant(set.bounds()?.1)?,
                    Amount::Compared(..) => return None,
                };
                let mut inputs = self.expressions(tasks.iter().flatten())?;
                inputs.push(limit);
                self.forbid(Function::Overload, &inputs)?;
            }
            Global::BinPacking { bins, sizes, loads: amounts } => {
                let loads @ (_, (low, high)) =
                    loads.or_else(|| self.loads_of(bins, Some(sizes)))?;
                let amounts: Vec<_> = match amounts {
                    Loads::Common(amount) => (low..=high).map(|bin| (bin, amount)).collect(),
                    Loads::Each(amounts) => self
                        .require_positions(bins, amounts.len())
                        .map(|_| (0..).zip(amounts).collect())?,
                };
                for (bin, amount) in amounts {
                    self.load(loads, bin).and_then(|node| self.require_amount(node, amount))?;
                }
            }
        }
        Some(())
    }
}
