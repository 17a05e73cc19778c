//! A model as a circuit that computes, from the values of its decisions, by how much each
//! constraint is broken. A change recomputes only the nodes that it reaches, and can be undone.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;

use super::functions::Function;
use crate::domain::Domain;

/// Values and weights are kept within this, so that no sum of their products overflows. A model
/// that needs more gets no solution from here, since the checker has the last word.
pub(super) const MAX_VALUE: i64 = 1 << 44;

/// A node comes after its inputs.
pub(super) type NodeId = u32;

pub(super) type Span = (i64, i64);
pub(super) const ANYTHING: Span = (i64::MIN, i64::MAX);

#[derive(Clone)]
pub(super) enum Role {
    Decision(Arc<Domain>),
    /// Of its inputs, each with a weight, and a constant.
    Sum,
    /// Whether such a sum is in a span, or with `false` outside it.
    Test(Span, bool),
    /// The sum of the weights of the inputs that have a value.
    Load(i64),
    Function(Function),
}

/// What a change reads and writes of a node.
#[derive(Clone, Copy)]
pub(super) struct State {
    pub sum: i128,
    pub value: i64,
    /// The values that break no constraint.
    pub allowed: Span,
    /// What each unit outside those costs.
    pub weight: f64,
    /// Whether it is a sum or a load that no other node reads.
    is_leaf: bool,
    is_queued: bool,
}

impl State {
    #[inline(always)]
    pub fn violation(&self) -> i64 {
        self.allowed
            .0
            .saturating_sub(self.value)
            .max(self.value.saturating_sub(self.allowed.1))
            .max(0)
    }
}

#[derive(Clone)]
pub(super) struct Node {
    pub role: Role,
    pub inputs: Arc<[(i64, NodeId)]>,
    /// Its least and greatest value, as far as they are known, and the size of a usual change.
    pub range: Span,
    pub scale: f64,
    /// The nodes that read it, each with the weight that a sum gives it, or 0.
    pub outputs: Vec<(i64, NodeId)>,
    /// Runs of loads that it adds to, for consecutive values.
    pub loads: Vec<Loads>,
}

#[derive(Clone, Copy)]
pub(super) struct Loads {
    pub first: NodeId,
    pub values: Span,
    pub weight: i64,
}

#[derive(Default)]
pub(super) struct Circuit {
    pub nodes: Vec<Node>,
    pub states: Vec<State>,
    /// The weighted violation that the changes since the last commit have added.
    pub penalty: f64,
    /// The sums and the values that they replaced.
    pub journal: Vec<(NodeId, i128, i64)>,
    queue: BinaryHeap<Reverse<NodeId>>,
    /// A function that is not recomputed for now.
    pub muted: Option<NodeId>,
    pub steps: u64,
}

pub(super) fn clamped(number: i128) -> i64 {
    number.clamp((-MAX_VALUE).into(), MAX_VALUE.into()) as i64
}

impl Circuit {
    /// Adds a node. `sum` is the value of a decision, and for a sum what its inputs make it.
    pub fn add(&mut self, node: Node, sum: i128) -> NodeId {
        let id = self.nodes.len() as NodeId;
        if !matches!(node.role, Role::Load(_)) {
            let is_sum = !matches!(node.role, Role::Function(_));
            node.inputs.iter().for_each(|&(weight, input)| {
                self.nodes[input as usize].outputs.push((if is_sum { weight } else { 0 }, id))
            });
        }
        self.nodes.push(node);
        self.states.push(State {
            sum,
            value: 0,
            allowed: ANYTHING,
            weight: 0.0,
            is_leaf: false,
            is_queued: false,
        });
        self.states[id as usize].value = self.compute(id);
        id
    }

    /// Called once all the nodes are there.
    pub fn finish(&mut self) {
        for (node, state) in self.nodes.iter().zip(&mut self.states) {
            state.is_leaf = matches!(node.role, Role::Sum | Role::Load(_))
                && node.outputs.is_empty()
                && node.loads.is_empty();
        }
    }

    #[inline(always)]
    pub fn value(&self, node: NodeId) -> i64 {
        self.states[node as usize].value
    }

    #[inline(always)]
    fn compute(&mut self, id: NodeId) -> i64 {
        let (node, sum) = (&self.nodes[id as usize], self.states[id as usize].sum);
        match &node.role {
            Role::Test((low, high), is_inside) => {
                ((low..=high).contains(&&clamped(sum)) == *is_inside).into()
            }
            Role::Function(_) if self.muted == Some(id) => self.value(id),
            Role::Function(function) => {
                self.steps += function.price(node.inputs.len()) as u64;
                clamped(function.apply(node.inputs.len(), |at| self.value(node.inputs[at].1)))
            }
            _ => clamped(sum),
        }
    }

    /// Changes a decision. `settle` must follow.
    pub fn assign(&mut self, decision: NodeId, value: i64) {
        let change = i128::from(value) - self.states[decision as usize].sum;
        self.touch(decision, change);
    }

    #[inline(always)]
    fn touch(&mut self, id: NodeId, change: i128) {
        let state = &mut self.states[id as usize];
        if !state.is_queued {
            self.journal.push((id, state.sum, state.value));
        }
        state.sum += change;
        if state.is_leaf {
            let before = state.violation();
            state.value = clamped(state.sum);
            self.penalty += state.weight * (state.violation() - before) as f64;
        } else if !std::mem::replace(&mut state.is_queued, true) {
            self.queue.push(Reverse(id));
        }
    }

    pub fn settle(&mut self) {
        while let Some(Reverse(id)) = self.queue.pop() {
            let new = self.compute(id);
            let state = &mut self.states[id as usize];
            let (old, before) = (state.value, state.violation());
            (state.value, state.is_queued) = (new, false);
            self.steps += 6;
            if new == old {
                continue;
            }
            self.penalty += state.weight * (state.violation() - before) as f64;
            let Node { outputs, loads, .. } = &self.nodes[id as usize];
            let (outputs, loads) = (outputs.len(), loads.len());
            self.steps += 2 * (outputs + 2 * loads) as u64;
            for at in 0..outputs {
                let (weight, output) = self.nodes[id as usize].outputs[at];
                self.touch(output, i128::from(weight) * i128::from(new - old));
            }
            for at in 0..loads {
                let Loads { first, values: (low, high), weight } =
                    self.nodes[id as usize].loads[at];
                for (value, weight) in [(old, -weight), (new, weight)] {
                    if (low..=high).contains(&value) {
                        self.touch(first + (value - low) as NodeId, weight.into());
                    }
                }
            }
        }
    }

    /// Takes back the changes from one entry of the journal on. They had left this penalty.
    pub fn undo(&mut self, (length, penalty): (usize, f64)) {
        for (id, sum, value) in self.journal.drain(length..).rev() {
            let state = &mut self.states[id as usize];
            (state.sum, state.value) = (sum, value);
        }
        self.penalty = penalty;
    }

    pub fn mark(&self) -> (usize, f64) {
        (self.journal.len(), self.penalty)
    }
}
