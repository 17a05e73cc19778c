//! The nodes that are computed afresh from their inputs: operators, and by how much a global
//! constraint is broken.

use std::sync::Arc;

use crate::diagram::Graph;
use crate::domain::Domain;
use crate::model::Op;

/// A diagram with at most this many arcs tells how many values are wrong, and not only that some are.
const MAX_MEASURED_ARCS: usize = 1_500;

#[derive(Clone)]
pub(super) enum Function {
    Operator(Op),
    /// How far a value is from a set.
    Distance(Arc<Domain>),
    /// The value on one level of the path that the inputs start, or else the first there.
    Lookup(Arc<Graph>, usize),
    /// The fewest inputs that must change for them to be on a path.
    Mismatches(Arc<Graph>),
    /// For origins, lengths and heights in turn, then a limit: the area above the limit.
    Overload,
    /// For two origins and two lengths in each dimension: the least shift that parts two boxes.
    Overlap,
    /// The nodes that are neither on the cycle of the first that moves, nor their own successors.
    Strays,
    /// For two lists, one after the other: whether the first comes later, or with `true` no earlier.
    Disorder(bool),
    /// The terms that take one of these values before any has taken the one before it.
    Early(Arc<[i64]>),
}

impl Function {
    /// About how many steps it takes on so many inputs.
    pub fn price(&self, inputs: usize) -> usize {
        match self {
            Function::Mismatches(graph) if graph.edge_count() <= MAX_MEASURED_ARCS => {
                4 * inputs + graph.edge_count() / 2
            }
            Function::Operator(Op::Element) => 2,
            Function::Overload | Function::Operator(Op::NValues) => 10 * inputs,
            Function::Lookup(..) | Function::Mismatches(_) | Function::Early(_) => 4 * inputs,
            _ => inputs,
        }
    }

    /// What is undefined gets some harmless value.
    pub fn apply(&self, count: usize, input: impl Fn(usize) -> i64) -> i128 {
        let all = || (0..count).map(&input);
        match self {
            Function::Operator(op) => operate(*op, count, &input),
            Function::Distance(set) => nearest(set, input(0)).abs_diff(input(0)).into(),
            Function::Lookup(graph, depth) => {
                let (given, results) = graph.levels()[..=*depth].split_at(count);
                let node = given
                    .iter()
                    .zip(all())
                    .try_fold(0, |node, (level, value)| level.child(node, value));
                let step = |(node, _), level: &crate::diagram::Level| {
                    (level.node(node)[0].child, level.node(node)[0].low)
                };
                results.iter().fold((node.unwrap_or(0), 0), step).1.into()
            }
            Function::Mismatches(graph) => mismatches(graph, &input).into(),
            Function::Overload => overload(&all().collect::<Vec<_>>()),
            Function::Overlap => {
                let depth = |at: usize| {
                    let [a, a_length, b, b_length] = [0, 1, 2, 3].map(|part| input(at + part));
                    (a + a_length - b).min(b + b_length - a)
                };
                (0..count).step_by(4).map(depth).min().unwrap_or(0).max(0).into()
            }
            Function::Strays => {
                let mut moving = (0..count).filter(|&node| input(node) != node as i64);
                let Some(first) = moving.next() else { return 2 };
                let next = |&node: &usize| {
                    usize::try_from(input(node)).ok().filter(|&it| it < count && it != first)
                };
                let walked = std::iter::successors(Some(first), next).take(count + 1).count();
                (1 + moving.count()).abs_diff(walked) as i128
            }
            Function::Disorder(is_strict) => {
                let order = (0..count / 2).map(&input).cmp((count / 2..count).map(&input));
                (order.is_gt() || *is_strict && order.is_eq()).into()
            }
            Function::Early(values) => {
                let ranks = all().filter_map(|value| values.iter().position(|&it| it == value));
                let step = |(seen, early), rank| {
                    (seen + usize::from(rank == seen), early + i128::from(rank > seen))
                };
                ranks.fold((0, 0), step).1
            }
        }
    }
}

/// The set is not empty.
pub(super) fn nearest(set: &Domain, value: i64) -> i64 {
    let at = set.spans().partition_point(|span| span.1 < value);
    let candidates = set.spans()[at.saturating_sub(1)..].iter().take(2);
    candidates
        .map(|&(low, high)| value.clamp(low, high))
        .min_by_key(|it| it.abs_diff(value))
        .unwrap_or(value)
}

fn operate(op: Op, count: usize, input: impl Fn(usize) -> i64) -> i128 {
    let (first, all) = (i128::from(input(0)), (0..count).map(|at| i128::from(input(at))));
    let last = || i128::from(input(count - 1));
    match op {
        Op::Abs => first.abs(),
        Op::Sqr => first * first,
        Op::Mul => all.fold(1, i128::saturating_mul),
        Op::Div => first.checked_div(last()).unwrap_or(0),
        Op::Mod => first.checked_rem(last()).unwrap_or(0),
        Op::Pow => u32::try_from(last()).map_or(0, |exponent| first.saturating_pow(exponent)),
        Op::Min => all.min().unwrap_or(0),
        Op::Max => all.max().unwrap_or(0),
        Op::Xor => all.sum::<i128>() % 2,
        Op::In => all.skip(1).any(|other| other == first).into(),
        Op::Element => input(1 + first.clamp(0, count as i128 - 2) as usize).into(),
        Op::IndexOf => all.skip(1).position(|other| other == first).map_or(-1, |at| at as i128),
        _ => {
            let mut values: Vec<_> = all.collect();
            values.sort_unstable();
            values.chunk_by(|a, b| a == b).count() as i128
        }
    }
}

fn mismatches(graph: &Graph, input: impl Fn(usize) -> i64) -> u32 {
    let levels = graph.levels().iter().enumerate();
    if levels.clone().try_fold(0, |node, (at, level)| level.child(node, input(at))).is_some() {
        return 0;
    }
    if graph.arity() <= 2 || graph.edge_count() > MAX_MEASURED_ARCS {
        return 1;
    }
    let (mut below, mut here) = (vec![0], Vec::new());
    for (at, level) in levels.rev() {
        let value = input(at);
        let through = |edge: &crate::diagram::Edge| {
            below[edge.child as usize] + u32::from(value < edge.low || edge.high < value)
        };
        here.clear();
        here.extend(level.nodes().map(|edges| edges.iter().map(through).min().unwrap_or(1)));
        std::mem::swap(&mut below, &mut here);
    }
    below.first().copied().unwrap_or(1)
}

fn overload(inputs: &[i64]) -> i128 {
    let tasks = inputs.chunks_exact(3).filter(|task| task[1] > 0);
    let mut steps: Vec<_> =
        tasks.flat_map(|it| [(it[0], it[2]), (it[0] + it[1], -it[2])]).collect();
    steps.sort_unstable_by_key(|step| step.0);
    let (limit, mut load) = (i128::from(inputs[inputs.len() - 1].max(0)), 0);
    let area = |pair: &[(i64, i64)]| {
        load += i128::from(pair[0].1);
        (load - limit).max(0) * i128::from(pair[1].0 - pair[0].0)
    };
    steps.windows(2).map(area).fold(0, i128::saturating_add)
}
