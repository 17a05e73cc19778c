//! Finding a change to a decision that may mend a constraint, by a random walk back from it.

use rand::RngExt;
use rand::seq::IndexedRandom;
use rand_chacha::ChaCha8Rng;

use super::circuit::{Circuit, NodeId, Role, Span, clamped};
use super::functions::{Function, nearest};
use crate::domain::Domain;
use crate::model::Op;

/// A decision and its new value.
pub(super) type Change = (NodeId, i64);

/// The inputs that are drawn at random before the rest are tried in order.
const DRAWS: usize = 6;

/// How far a value must move to be in a span.
pub(super) fn way_into((low, high): Span, value: i64) -> i64 {
    clamped(i128::from(value.max(low).min(high)) - i128::from(value))
}

pub(super) struct Walker<'a> {
    pub circuit: &'a mut Circuit,
    pub rng: &'a mut ChaCha8Rng,
    /// The decisions that this move has changed, each with the value that it had.
    pub changed: &'a [Change],
}

impl Walker<'_> {
    /// A change that may add `wish` to a node, or with a wish of 0 change it somehow.
    pub fn propose(&mut self, mut node: NodeId, mut wish: i64) -> Option<Change> {
        loop {
            self.circuit.steps += 12;
            let (own, sum) = (
                &self.circuit.nodes[node as usize],
                clamped(self.circuit.states[node as usize].sum),
            );
            (node, wish) = match own.role {
                Role::Decision(ref domain) => {
                    let value =
                        new_value(domain, sum, wish, self.changed.last().map(|it| it.1), self.rng);
                    return (value != sum).then_some((node, value));
                }
                Role::Sum => self.through_sum(node, wish)?,
                Role::Test((low, high), _) if (low..=high).contains(&sum) => {
                    let goes_up = low == i64::MIN || high != i64::MAX && self.rng.random();
                    let beyond = if goes_up { i128::from(high) + 1 } else { i128::from(low) - 1 };
                    let is_vague = low == high && self.rng.random();
                    self.through_sum(
                        node,
                        if is_vague { 0 } else { clamped(beyond - i128::from(sum)) },
                    )?
                }
                Role::Test(span, _) => self.through_sum(node, way_into(span, sum))?,
                Role::Load(value) => {
                    let adds = wish > 0 || wish == 0 && (sum == 0 || self.rng.random());
                    let (_, input) = self.input(node, |circuit, _, input| {
                        let (low, high) = circuit.nodes[input as usize].range;
                        (circuit.value(input) != value) == adds && (low..=high).contains(&value)
                    })?;
                    (input, value - self.circuit.value(input))
                }
                Role::Function(Function::Operator(Op::Element)) => {
                    let (index, items) = (own.inputs[0].1, &own.inputs[1..]);
                    let item =
                        items.get(self.circuit.value(index) as usize).map_or(index, |it| it.1);
                    if self.can_move(item) && (!self.can_move(index) || self.rng.random()) {
                        (item, wish)
                    } else {
                        (index, 0)
                    }
                }
                Role::Function(Function::Operator(Op::Min | Op::Max)) => (
                    self.input(node, |circuit, _, input| {
                        circuit.value(input) == circuit.value(node)
                    })?
                    .1,
                    wish,
                ),
                Role::Function(Function::Operator(Op::Abs | Op::Sqr)) => {
                    let (input, is_square) = (
                        own.inputs[0].1,
                        matches!(own.role, Role::Function(Function::Operator(Op::Sqr))),
                    );
                    (
                        input,
                        self.circuit.value(input).signum()
                            * if is_square { wish.signum() } else { wish },
                    )
                }
                Role::Function(_) => (self.input(node, |_, _, _| true)?.1, 0),
            };
        }
    }

    fn can_move(&self, node: NodeId) -> bool {
        let (low, high) = self.circuit.nodes[node as usize].range;
        low < high && self.changed.iter().all(|change| change.0 != node)
    }

    fn input(
        &mut self,
        node: NodeId,
        suits: impl Fn(&Circuit, i64, NodeId) -> bool,
    ) -> Option<(i64, NodeId)> {
        let count = self.circuit.nodes[node as usize].inputs.len();
        let mut at = 0;
        for tried in 0..count + DRAWS * usize::from(count > 1) {
            at = if tried < DRAWS { self.rng.random_range(0..count) } else { (at + 1) % count };
            self.circuit.steps += 1;
            let (weight, input) = self.circuit.nodes[node as usize].inputs[at];
            if suits(self.circuit, weight, input) && self.can_move(input) {
                return Some((weight, input));
            }
        }
        None
    }

    fn through_sum(&mut self, node: NodeId, wish: i64) -> Option<(NodeId, i64)> {
        let (weight, input) = self.input(node, |circuit, weight, input| {
            let ((low, high), value) = (circuit.nodes[input as usize].range, circuit.value(input));
            wish == 0 || if (wish > 0) == (weight > 0) { value < high } else { value > low }
        })?;
        Some((
            input,
            wish.signum()
                * weight.signum()
                * wish.unsigned_abs().div_ceil(weight.unsigned_abs()) as i64,
        ))
    }
}

/// With no wish, a value that the move has vacated is likeliest: the two changes are then a swap.
fn new_value(
    domain: &Domain,
    value: i64,
    wish: i64,
    vacated: Option<i64>,
    rng: &mut ChaCha8Rng,
) -> i64 {
    let (low, high) = domain.bounds().unwrap_or((value, value));
    let target = match (wish, vacated) {
        _ if domain.size() == 2 => return low + high - value,
        (0, Some(vacated))
            if vacated != value && domain.contains(vacated) && rng.random_ratio(3, 4) =>
        {
            vacated
        }
        (0, _) if high - low > 32 && rng.random() => {
            let reach = 1 << rng.random_range(0..(high - low).ilog2().min(12));
            value + rng.random_range(1..=reach) * if rng.random() { 1 } else { -1 }
        }
        (0, _) => {
            domain.spans().choose(rng).map_or(value, |&(low, high)| rng.random_range(low..=high))
        }
        _ if rng.random_ratio(1, 6) => value + wish.signum() * rng.random_range(1..=2 * wish.abs()),
        _ => value + wish,
    };
    nearest(domain, target)
}
