//! The best move for a whole row at once: the cheapest path through its diagram, where a value
//! costs what it would add to the violation of the other constraints.

use std::sync::Arc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::circuit::{Circuit, NodeId, Role};
use super::functions::Function;
use super::moves::Change;
use crate::diagram::{FlatLevel, Graph};

/// A row has at least this many decisions, and its diagram at most this many arcs.
const LEAST_LENGTH: usize = 4;
const MAX_ARCS: u128 = 200_000;

pub(super) struct Rows {
    /// For each decision, the nodes of the diagrams that it is in.
    of: Vec<Vec<NodeId>>,
    levels: rustc_hash::FxHashMap<usize, Arc<[FlatLevel]>>,
}

fn graph_of(node: NodeId, circuit: &Circuit) -> Option<&Arc<Graph>> {
    match &circuit.nodes[node as usize].role {
        Role::Function(Function::Mismatches(graph)) => Some(graph),
        _ => None,
    }
}

fn is_decision(node: NodeId, circuit: &Circuit) -> bool {
    matches!(circuit.nodes[node as usize].role, Role::Decision(_))
}

impl Rows {
    pub fn new(circuit: &Circuit) -> Self {
        let mut rows = Rows { of: Vec::new(), levels: Default::default() };
        for node in 0..circuit.nodes.len() as NodeId {
            let Some(graph) = graph_of(node, circuit) else { continue };
            let decisions =
                circuit.nodes[node as usize].inputs.iter().filter(|it| is_decision(it.1, circuit));
            let key = Arc::as_ptr(graph) as usize;
            if decisions.clone().count() >= LEAST_LENGTH
                && (rows.levels.contains_key(&key) || graph.arc_count() <= MAX_ARCS)
            {
                rows.levels.entry(key).or_insert_with(|| graph.flatten().into());
                rows.of.resize(circuit.nodes.len(), Vec::new());
                decisions.for_each(|&(_, decision)| rows.of[decision as usize].push(node));
            }
        }
        rows
    }

    pub fn of(&self, decision: NodeId) -> &[NodeId] {
        self.of.get(decision as usize).map_or(&[], Vec::as_slice)
    }

    /// The changes that put a row on its cheapest path. The circuit has no change pending.
    pub fn best_path(
        &self,
        row: NodeId,
        circuit: &mut Circuit,
        rng: &mut ChaCha8Rng,
    ) -> Option<Vec<Change>> {
        let levels = &self.levels[&(Arc::as_ptr(graph_of(row, circuit)?) as usize)];
        let inputs = Arc::clone(&circuit.nodes[row as usize].inputs);
        circuit.muted = Some(row);
        // For each level from the last, and each of its nodes: the cost below it, and its best arc.
        let mut bests = vec![vec![(0.0, (0, 0))]];
        for (level, &(_, input)) in levels.iter().zip(&*inputs).rev() {
            let costs: Vec<f64> = level
                .values
                .iter()
                .map(|&value| cost(input, value, circuit) + 1e-3 * rng.random::<f64>())
                .collect();
            let below = &bests[bests.len() - 1];
            let best = |arcs: &[(u32, u32)]| {
                circuit.steps += arcs.len() as u64;
                let paths =
                    arcs.iter().map(|&arc| (costs[arc.0 as usize] + below[arc.1 as usize].0, arc));
                paths.min_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f64::INFINITY, (0, 0)))
            };
            bests.push(level.nodes().map(best).collect());
        }
        circuit.muted = None;
        bests.last()?.first().filter(|root| root.0.is_finite())?;
        let (mut node, mut changes) = (0, Vec::new());
        for ((level, &(_, input)), bests) in levels.iter().zip(&*inputs).zip(bests.iter().rev()) {
            let (at, child) = bests[node].1;
            let value = level.values[at as usize];
            changes.extend((value != circuit.value(input)).then_some((input, value)));
            node = child as usize;
        }
        Some(changes)
    }
}

/// Only a decision can be given another value.
fn cost(input: NodeId, value: i64, circuit: &mut Circuit) -> f64 {
    match &circuit.nodes[input as usize].role {
        _ if circuit.value(input) == value => 0.0,
        Role::Decision(domain) if domain.contains(value) => {
            let mark = circuit.mark();
            circuit.assign(input, value);
            circuit.settle();
            let cost = circuit.penalty - mark.1;
            circuit.undo(mark);
            cost
        }
        _ => f64::INFINITY,
    }
}
