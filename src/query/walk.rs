//! The solutions of a circuit, one after another, each in time that follows its length.

use std::sync::Arc;

use super::circuit::{Circuit, Node};

/// The end of a list of nodes.
const END: u32 = u32::MAX;

/// A decision node on the way to the current solution.
struct Turning {
    node: Node,
    arc: usize,
    /// How many values of the arc are behind it.
    passed: u64,
    /// What was left to visit beside the node, and the length of the lists then.
    rest: u32,
    cells: usize,
}

pub(super) struct Walk {
    circuit: Arc<Circuit>,
    values: Vec<i64>,
    /// Lists that share their tails: a node to visit, and where the next is.
    cells: Vec<(Node, u32)>,
    turnings: Vec<Turning>,
    has_started: bool,
}

impl Walk {
    /// It gives the first so many variables, of which any others in the circuit are functions.
    pub fn new(circuit: Arc<Circuit>, variables: usize) -> Self {
        let has_started = !circuit.is_satisfiable(&[]);
        Walk {
            circuit,
            values: vec![0; variables],
            cells: Vec::new(),
            turnings: Vec::new(),
            has_started,
        }
    }

    fn push(&mut self, node: Node, rest: u32) -> u32 {
        self.cells.push((node, rest));
        self.cells.len() as u32 - 1
    }

    /// Follows a turning, or the next way on if its arc is used up. Returns what is then left.
    fn follow(&mut self, mut turning: Turning) -> Option<u32> {
        self.cells.truncate(turning.cells);
        let (label, child) = self.circuit.arc(turning.node, turning.arc)?;
        if turning.passed > label.map_or(0, |it| it.high.abs_diff(it.low)) {
            (turning.arc, turning.passed) = (turning.arc + 1, 0);
            return self.follow(turning);
        }
        if let Some(label) = label.filter(|it| it.var.index() < self.values.len()) {
            self.values[label.var.index()] = label.low + turning.passed as i64;
        }
        let left = self.push(child, turning.rest);
        self.turnings.push(turning);
        Some(left)
    }
}

impl Iterator for Walk {
    type Item = Vec<i64>;

    fn next(&mut self) -> Option<Vec<i64>> {
        let is_first = !std::mem::replace(&mut self.has_started, true);
        let mut left = is_first.then(|| self.push(self.circuit.root(), END));
        while left.is_none() {
            let last = self.turnings.pop()?;
            left = self.follow(Turning { passed: last.passed + 1, ..last });
        }
        while let Some(&(node, mut rest)) = self.cells.get(left? as usize) {
            left = if self.circuit.is_product(node) {
                for (_, part) in self.circuit.arcs(node) {
                    self.cells.push((part, rest));
                    rest = self.cells.len() as u32 - 1;
                }
                Some(rest)
            } else {
                self.follow(Turning { node, arc: 0, passed: 0, rest, cells: self.cells.len() })
            };
        }
        Some(self.values.clone())
    }
}
