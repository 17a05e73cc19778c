//! An AND/OR decision diagram of all the solutions (Mateescu, Dechter and Marinescu 2008).
//!
//! A decision node has an arc for each range of values of its variable. It may instead have
//! arcs with no label, to cases that have no solution in common. A product node joins parts that
//! share no variable. A solution takes one arc of each decision that it reaches, and every arc of
//! each product, and so meets each variable once.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Choice;
use crate::diagram::Graph;
use crate::domain::{Domain, span_size};
use crate::model::Var;

pub(super) type Node = u32;

/// The empty product, which has one solution.
pub(super) const TRUE: Node = 0;

/// No solution. No arc leads here.
pub(super) const FALSE: Node = Node::MAX;

/// The labels on the arcs of a product and on those to cases, and the first that names values.
const PART: u32 = 0;
const CASE: u32 = 1;
const FIRST_LABEL: usize = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Branch {
    label: u32,
    child: Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Label {
    pub var: Var,
    pub low: i64,
    pub high: i64,
}

/// Children come before their parents.
#[derive(Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
struct Nodes {
    starts: Vec<u32>,
    branches: Vec<Branch>,
}

impl Nodes {
    fn new() -> Self {
        Nodes { starts: vec![0, 0], branches: Vec::new() }
    }

    fn len(&self) -> usize {
        self.starts.len() - 1
    }

    #[inline(always)]
    fn get(&self, node: usize) -> &[Branch] {
        &self.branches[self.starts[node] as usize..self.starts[node + 1] as usize]
    }

    fn push(&mut self, branches: impl IntoIterator<Item = Branch>) -> Node {
        self.branches.extend(branches);
        self.starts.push(self.branches.len() as u32);
        self.len() as Node - 1
    }
}

#[inline(always)]
fn is_product(branches: &[Branch]) -> bool {
    branches.first().is_none_or(|first| first.label == PART)
}

/// Makes each distinct node once.
pub(super) struct Builder {
    nodes: Nodes,
    unique: HashTable<Node>,
    labels: FxHashMap<Label, u32>,
    parts: Vec<Branch>,
}

impl Builder {
    pub fn new() -> Self {
        let (unique, labels) = (HashTable::new(), FxHashMap::default());
        Builder { nodes: Nodes::new(), unique, labels, parts: Vec::new() }
    }

    /// Roughly, in bytes.
    pub fn size(&self) -> usize {
        12 * self.nodes.len() + 8 * self.nodes.branches.len() + 48 * self.labels.len()
    }

    pub fn branch(&mut self, var: Var, (low, high): (i64, i64), child: Node) -> Branch {
        let fresh = (FIRST_LABEL + self.labels.len()) as u32;
        Branch { label: *self.labels.entry(Label { var, low, high }).or_insert(fresh), child }
    }

    pub fn decision(&mut self, branches: &[Branch]) -> Node {
        if branches.is_empty() {
            return FALSE;
        }
        let nodes = &self.nodes;
        let hash = |branches: &[Branch]| FxBuildHasher.hash_one(branches);
        let same = |&node: &Node| nodes.get(node as usize) == branches;
        let entry = self.unique.entry(hash(branches), same, |&node| hash(nodes.get(node as usize)));
        *entry.or_insert_with(|| self.nodes.push(branches.iter().copied())).get()
    }

    /// No case is `FALSE`.
    pub fn cases(&mut self, cases: [Node; 2]) -> Node {
        self.decision(&cases.map(|child| Branch { label: CASE, child }))
    }

    /// No part is `FALSE`.
    pub fn product(&mut self, parts: &[Node]) -> Node {
        let mut branches = std::mem::take(&mut self.parts);
        branches.clear();
        let parts = parts.iter().filter(|&&part| part != TRUE);
        branches.extend(parts.map(|&child| Branch { label: PART, child }));
        let node = match branches[..] {
            [] => TRUE,
            [only] => only.child,
            _ => self.decision(&branches),
        };
        self.parts = branches;
        node
    }

    /// Keeps what the root reaches, and sorts the labels.
    pub fn finish(self, root: Node) -> Circuit {
        let mut sorted: Vec<(Label, u32)> = self.labels.into_iter().collect();
        sorted.sort_unstable();
        let mut label_names = vec![PART, CASE];
        label_names.resize(FIRST_LABEL + sorted.len(), PART);
        (FIRST_LABEL as u32..)
            .zip(&sorted)
            .for_each(|(name, label)| label_names[label.1 as usize] = name);

        let (old, mut nodes) = (self.nodes, Nodes::new());
        let mut names = vec![FALSE; old.len()];
        if root != FALSE {
            names[root as usize] = TRUE;
        }
        for node in (0..old.len()).rev() {
            if names[node] != FALSE {
                old.get(node).iter().for_each(|branch| names[branch.child as usize] = TRUE);
            }
        }
        for node in 1..old.len() {
            if names[node] != FALSE {
                names[node] = nodes.push(old.get(node).iter().map(|branch| Branch {
                    label: label_names[branch.label as usize],
                    child: names[branch.child as usize],
                }));
            }
        }
        let labels = sorted.into_iter().map(|label| label.0).collect();
        Circuit { nodes, labels, is_empty: root == FALSE }
    }
}

#[derive(Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Circuit {
    /// The root is the last.
    nodes: Nodes,
    /// In order. An arc's label counts from `FIRST_LABEL`.
    labels: Vec<Label>,
    is_empty: bool,
}

impl Circuit {
    /// The tuples of a deterministic graph, whose levels are the first variables.
    pub fn of_graph(graph: &Graph) -> Circuit {
        let mut builder = Builder::new();
        let mut below = vec![if graph.is_empty() { FALSE } else { TRUE }];
        for (at, level) in graph.levels().iter().enumerate().rev().filter(|_| !graph.is_empty()) {
            let decide = |edges: &[crate::diagram::Edge]| {
                let branches = edges.iter().map(|edge| {
                    builder.branch(Var::new(at), (edge.low, edge.high), below[edge.child as usize])
                });
                let branches: Vec<_> = branches.collect();
                builder.decision(&branches)
            };
            below = level.nodes().map(decide).collect();
        }
        builder.finish(below[0])
    }

    /// It means nothing if there is no solution.
    pub fn root(&self) -> Node {
        self.nodes.len() as Node - 1
    }

    pub fn is_product(&self, node: Node) -> bool {
        is_product(self.nodes.get(node as usize))
    }

    /// The label of one of a node's arcs, if it names values, and its child.
    pub fn arc(&self, node: Node, at: usize) -> Option<(Option<Label>, Node)> {
        let branch = self.nodes.get(node as usize).get(at)?;
        let place = (branch.label as usize).checked_sub(FIRST_LABEL);
        Some((place.map(|place| self.labels[place]), branch.child))
    }

    pub fn arcs(&self, node: Node) -> impl Iterator<Item = (Option<Label>, Node)> {
        (0..).map_while(move |at| self.arc(node, at))
    }

    /// For each label, the values that the choices leave it. They cross if there is none.
    fn spans_under(&self, choices: &[Choice]) -> Vec<(i64, i64)> {
        let spans = self.labels.iter().map(|label| (label.low, label.high));
        let mut spans: Vec<_> = [(0, 0); FIRST_LABEL].into_iter().chain(spans).collect();
        for &(var, value) in choices {
            let first = self.labels.partition_point(|label| label.var < var);
            let end = self.labels.partition_point(|label| label.var <= var);
            for span in &mut spans[FIRST_LABEL..][first..end] {
                *span = (span.0.max(value), span.1.min(value));
            }
        }
        spans
    }

    /// For each node, whether it has a solution that takes only open labels.
    fn alive(&self, is_open: &[bool]) -> Vec<bool> {
        let mut alive = vec![true; self.nodes.len()];
        for node in 1..alive.len() {
            let branches = self.nodes.get(node);
            let leads_on =
                |each: &Branch| is_open[each.label as usize] & alive[each.child as usize];
            alive[node] = match is_product(branches) {
                true => branches.iter().all(leads_on),
                false => branches.iter().any(leads_on),
            };
        }
        alive[self.nodes.len() - 1] &= !self.is_empty;
        alive
    }

    pub fn is_satisfiable(&self, choices: &[Choice]) -> bool {
        self.alive(&open_labels(&self.spans_under(choices)))[self.nodes.len() - 1]
    }

    /// The values that each of the first variables takes in some solution.
    pub fn values(&self, choices: &[Choice], variables: usize) -> Vec<Domain> {
        let spans = self.spans_under(choices);
        let is_open = open_labels(&spans);
        let alive = self.alive(&is_open);
        let (mut reached, mut is_taken) = (vec![false; alive.len()], vec![false; spans.len()]);
        reached[alive.len() - 1] = alive[alive.len() - 1];
        for node in (1..alive.len()).rev() {
            for branch in if reached[node] { self.nodes.get(node) } else { &[] } {
                let (label, child) = (branch.label as usize, branch.child as usize);
                let leads_on = is_open[label] & alive[child];
                reached[child] |= leads_on;
                is_taken[label] |= leads_on;
            }
        }
        let mut first = 0;
        let values_of = |var: usize| {
            let count = self.labels[first..].partition_point(|label| label.var.index() == var);
            first += count;
            let own = FIRST_LABEL + first - count..FIRST_LABEL + first;
            Domain::from_spans(own.filter(|&label| is_taken[label]).map(|label| spans[label]))
        };
        (0..variables).map(values_of).collect()
    }

    pub fn count(&self, choices: &[Choice]) -> BigUint {
        if self.is_empty {
            return BigUint::ZERO;
        }
        let size = |&(low, high): &(i64, i64)| if low <= high { span_size(low, high) } else { 0 };
        let sizes: Vec<u128> = self.spans_under(choices).iter().map(size).collect();
        self.small_count(&sizes).map_or_else(|| self.large_count(&sizes), BigUint::from)
    }

    fn small_count(&self, sizes: &[u128]) -> Option<u128> {
        let mut counts = vec![1u128; self.nodes.len()];
        for node in 1..counts.len() {
            let branches = self.nodes.get(node);
            let mut terms = (branches.iter())
                .map(|each| sizes[each.label as usize].checked_mul(counts[each.child as usize]));
            counts[node] = match is_product(branches) {
                true => terms.try_fold(1u128, |all, term| all.checked_mul(term?))?,
                false => terms.try_fold(0u128, |all, term| all.checked_add(term?))?,
            };
        }
        counts.pop()
    }

    /// A count is dropped after its last use: along a long chain, each has thousands of digits.
    fn large_count(&self, sizes: &[u128]) -> BigUint {
        let mut last_parent = vec![0; self.nodes.len()];
        for node in 1..self.nodes.len() {
            self.nodes.get(node).iter().for_each(|each| last_parent[each.child as usize] = node);
        }
        let mut counts = vec![BigUint::from(1u8)];
        for node in 1..self.nodes.len() {
            let branches = self.nodes.get(node);
            let terms = (branches.iter())
                .map(|each| &counts[each.child as usize] * sizes[each.label as usize]);
            counts.push(if is_product(branches) { product(terms.collect()) } else { terms.sum() });
            for child in branches.iter().map(|each| each.child as usize) {
                if last_parent[child] == node {
                    counts[child] = BigUint::ZERO;
                }
            }
        }
        counts.pop().unwrap_or_default()
    }
}

fn open_labels(spans: &[(i64, i64)]) -> Vec<bool> {
    spans.iter().map(|(low, high)| low <= high).collect()
}

/// Pair by pair, since a running product of a million factors takes quadratic time.
pub(super) fn product(mut factors: Vec<BigUint>) -> BigUint {
    while factors.len() > 8 {
        factors = factors.chunks(2).map(|pair| pair.iter().product()).collect();
    }
    factors.into_iter().product()
}
