//! Making a circuit, and the passes over it that count and that find valid values.

mod drawing;
mod weighing;

use std::hash::BuildHasher;

use hashbrown::HashTable;
use num_bigint::BigUint;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(super) use drawing::Urn;

use crate::diagram::Graph;
use crate::domain::{Domain, span_size};
pub(super) use crate::model::circuit::{Branch, Circuit, FALSE, Node, TRUE};
use crate::model::circuit::{CASE, FIRST_LABEL, Label, Nodes, PART, is_product};
use crate::model::{Choice, Var, merged_sets};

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

    /// The steps of one pass.
    pub fn size(&self) -> usize {
        self.nodes.branches.len() + 8 * self.labels.len()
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
        Some((self.label(branch), branch.child))
    }

    fn label(&self, branch: &Branch) -> Option<Label> {
        (branch.label as usize).checked_sub(FIRST_LABEL).map(|place| self.labels[place])
    }

    pub fn arcs(&self, node: Node) -> impl Iterator<Item = (Option<Label>, Node)> {
        (0..).map_while(move |at| self.arc(node, at))
    }

    /// What each label comes to: `free` of it if no choice is about its variable, and otherwise
    /// `limited` of it and what the choices admit.
    fn for_labels<T: Clone>(
        &self,
        admitted: &Admitted,
        free: impl Fn(&Label) -> T,
        limited: impl Fn(&Label, &Domain) -> T,
    ) -> Vec<T> {
        let unlabelled = [Label { var: Var::new(0), low: 0, high: 0 }; FIRST_LABEL];
        let mut all: Vec<T> = unlabelled.iter().chain(&self.labels).map(free).collect();
        for (var, set) in &admitted.0 {
            let first = self.labels.partition_point(|label| label.var < *var);
            let own = self.labels[first..].iter().take_while(|label| label.var == *var);
            all[FIRST_LABEL + first..]
                .iter_mut()
                .zip(own)
                .for_each(|(it, label)| *it = limited(label, set));
        }
        all
    }

    /// For each label, how many of its values are admitted.
    fn label_sizes(&self, admitted: &Admitted) -> Vec<u128> {
        let limited = |label: &Label, set: &Domain| {
            set.spans_within(label.low, label.high).map(|it| span_size(it.0, it.1)).sum()
        };
        self.for_labels(admitted, |label| span_size(label.low, label.high), limited)
    }

    fn open_labels(&self, admitted: &Admitted) -> Vec<bool> {
        self.for_labels(
            admitted,
            |_| true,
            |label, set| set.hull_within(label.low, label.high).is_some(),
        )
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
        self.alive(&self.open_labels(&Admitted::by(choices)))[self.nodes.len() - 1]
    }

    /// The values that each of the first variables takes in some solution.
    pub fn values(&self, choices: &[Choice], variables: usize) -> Vec<Domain> {
        let admitted = Admitted::by(choices);
        let is_open = self.open_labels(&admitted);
        let alive = self.alive(&is_open);
        let (mut reached, mut is_taken) = (vec![false; alive.len()], vec![false; is_open.len()]);
        reached[alive.len() - 1] = alive[alive.len() - 1];
        for node in (1..alive.len()).rev() {
            for branch in if reached[node] { self.nodes.get(node) } else { &[] } {
                let (label, child) = (branch.label as usize, branch.child as usize);
                let leads_on = is_open[label] & alive[child];
                reached[child] |= leads_on;
                is_taken[label] |= leads_on;
            }
        }
        let (mut labels, mut buffer) =
            (self.labels.iter().zip(&is_taken[FIRST_LABEL..]).peekable(), Vec::new());
        let values_of = |var: usize| {
            let own = std::iter::from_fn(|| labels.next_if(|it| it.0.var.index() == var));
            let values = Domain::from_sorted(
                own.filter(|it| *it.1).map(|it| (it.0.low, it.0.high)),
                &mut buffer,
            );
            let set = admitted.set_of(Var::new(var)).filter(|&set| *set != values);
            set.map(|set| set.intersection(&values)).unwrap_or(values)
        };
        (0..variables).map(values_of).collect()
    }

    pub fn count(&self, choices: &[Choice]) -> BigUint {
        if self.is_empty {
            return BigUint::ZERO;
        }
        let sizes = self.label_sizes(&Admitted::by(choices));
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

/// What some choices leave to each variable that they are about, in order.
struct Admitted(Vec<(Var, Domain)>);

impl Admitted {
    fn by(choices: &[Choice]) -> Self {
        Admitted(merged_sets(choices.iter().map(|it| (it.variable(), it.admitted())).collect()))
    }

    fn set_of(&self, var: Var) -> Option<&Domain> {
        self.0.binary_search_by_key(&var, |it| it.0).ok().map(|at| &self.0[at].1)
    }

    fn spans_of(&self, &Label { var, low, high }: &Label) -> impl Iterator<Item = (i64, i64)> {
        let set = self.set_of(var);
        let parts = set.into_iter().flat_map(move |set| set.spans_within(low, high));
        parts.chain(set.is_none().then_some((low, high)))
    }
}

/// Pair by pair, since a running product of a million factors takes quadratic time.
pub(super) fn product(mut factors: Vec<BigUint>) -> BigUint {
    while factors.len() > 8 {
        factors = factors.chunks(2).map(|pair| pair.iter().product()).collect();
    }
    factors.into_iter().product()
}
