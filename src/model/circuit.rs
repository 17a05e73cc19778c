//! An AND/OR decision diagram of all the solutions (Mateescu, Dechter and Marinescu 2008).
//!
//! A decision node has an arc for each range of values of its variable. It may instead have
//! arcs with no label, to cases that have no solution in common. A product node joins parts that
//! share no variable. A solution takes one arc of each decision that it reaches, and every arc of
//! each product, and so meets each variable once.
//!
//! A model only carries one, from a stored file. `query` makes them and asks them.

use std::sync::Arc;

use super::{Model, Var};

pub(crate) type Node = u32;

/// The empty product, which has one solution.
pub(crate) const TRUE: Node = 0;

/// No solution. No arc leads here.
pub(crate) const FALSE: Node = Node::MAX;

/// The labels on the arcs of a product and on those to cases, and the first that names values.
pub(crate) const PART: u32 = 0;
pub(crate) const CASE: u32 = 1;
pub(crate) const FIRST_LABEL: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Branch {
    pub label: u32,
    pub child: Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Label {
    pub var: Var,
    pub low: i64,
    pub high: i64,
}

/// Children come before their parents.
#[derive(Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Nodes {
    pub starts: Vec<u32>,
    pub branches: Vec<Branch>,
}

impl Nodes {
    pub fn new() -> Self {
        Nodes { starts: vec![0, 0], branches: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    pub fn get(&self, node: usize) -> &[Branch] {
        &self.branches[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    pub fn push(&mut self, branches: impl IntoIterator<Item = Branch>) -> Node {
        self.branches.extend(branches);
        self.starts.push(self.branches.len() as u32);
        self.len() as Node - 1
    }
}

#[inline(always)]
pub(crate) fn is_product(branches: &[Branch]) -> bool {
    branches.first().is_none_or(|first| first.label == PART)
}

#[derive(Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Circuit {
    /// The root is the last.
    pub nodes: Nodes,
    /// In order. An arc's label counts from `FIRST_LABEL`.
    pub labels: Vec<Label>,
    pub is_empty: bool,
}

/// A range of one variable's values, and what each of them weighs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
    pub var: Var,
    pub low: i64,
    pub high: i64,
    pub weight: i64,
}

/// The price of a solution is the base and the weights of its values, in the tariff's coins.
#[derive(Clone, Debug)]
pub(crate) struct PricedCircuit {
    /// Beyond the model's variables it has helpers, which are functions of them.
    pub circuit: Arc<Circuit>,
    /// In order, and disjoint.
    pub weights: Vec<Piece>,
    pub base: i64,
}

/// They are dropped at any change of what they stand for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Circuits {
    pub plain: Option<Arc<Circuit>>,
    /// Only where some prices belong to combinations.
    pub priced: Option<PricedCircuit>,
}

impl Model {
    /// Whether it was [stored](Model::store) compiled and has not changed since, so that
    /// [`Model::configure`] has nothing to do.
    pub fn is_compiled(&self) -> bool {
        self.circuits.plain.is_some()
    }

    pub(crate) fn circuits(&self) -> &Circuits {
        &self.circuits
    }

    pub(crate) fn set_circuits(&mut self, circuits: Circuits) {
        self.circuits = circuits;
    }
}
