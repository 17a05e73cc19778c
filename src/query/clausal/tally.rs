//! What the counter makes of the solutions of a component: their number, or a circuit.

use num_bigint::BigUint;

use super::formula::{Formula, Lit};
use crate::query::answer::Answer;
use crate::query::circuit::{Builder, FALSE, Node, TRUE, product};

/// A value stands for some solutions, at least one, over some variables.
pub(super) trait Tally {
    type Value: Clone;

    /// The parts together, with some literals true and some variables at either value.
    fn product(&mut self, implied: &[Lit], free: &[Lit], parts: Vec<Self::Value>) -> Self::Value;

    /// The two have no solution in common.
    fn sum(&mut self, a: Self::Value, b: Self::Value) -> Self::Value;

    fn exactly_one(&mut self, literals: &[Lit]) -> Self::Value;

    fn at_least_one(&mut self, literals: &[Lit]) -> Self::Value;

    /// The bytes that no cache bounds.
    fn size(&self) -> usize;

    /// The bytes that a value holds.
    fn size_of(value: &Self::Value) -> usize;

    fn finish(&mut self, whole: Option<Self::Value>) -> Answer;
}

pub(super) struct Counting;

impl Tally for Counting {
    type Value = BigUint;

    fn product(&mut self, _: &[Lit], free: &[Lit], parts: Vec<BigUint>) -> BigUint {
        product(parts) << free.len()
    }

    fn sum(&mut self, a: BigUint, b: BigUint) -> BigUint {
        a + b
    }

    fn exactly_one(&mut self, literals: &[Lit]) -> BigUint {
        literals.len().into()
    }

    fn at_least_one(&mut self, literals: &[Lit]) -> BigUint {
        (BigUint::from(1u8) << literals.len()) - 1u8
    }

    fn size(&self) -> usize {
        0
    }

    fn size_of(value: &BigUint) -> usize {
        24 + value.bits() as usize / 8
    }

    fn finish(&mut self, whole: Option<BigUint>) -> Answer {
        Answer::Count(whole.unwrap_or_default())
    }
}

/// A product shares its leaves with others in runs of this many variables.
const RUN: usize = 16;

pub(super) struct Compiling {
    builder: Builder,
    /// For each literal, the values that it gives to the model's variables.
    leaves: Vec<Node>,
    /// For each variable, either of those.
    free: Vec<Node>,
}

impl Compiling {
    pub fn new(formula: &Formula) -> Self {
        let (mut builder, mut parts) =
            (Builder::new(), vec![Vec::new(); 2 * formula.variable_count]);
        for &(lit, var, value) in &formula.meanings {
            let branch = builder.branch(var, (value, value), TRUE);
            parts[lit.index()].push(builder.decision(&[branch]));
        }
        let leaves: Vec<Node> = parts.iter().map(|parts| builder.product(parts)).collect();
        let free = leaves.chunks(2).map(|both| builder.cases([both[0], both[1]])).collect();
        Compiling { builder, leaves, free }
    }

    /// For each position and the end, the product of the nodes from there on.
    fn suffixes(&mut self, nodes: impl DoubleEndedIterator<Item = Node>) -> Vec<Node> {
        let mut products = vec![TRUE];
        nodes.rev().for_each(|it| {
            products.push(self.builder.product(&[it, products[products.len() - 1]]))
        });
        products.reverse();
        products
    }

    /// The first true literal is followed by the given rest.
    fn first_true(&mut self, literals: &[Lit], rest: Vec<Node>) -> Node {
        let rests = self.suffixes(rest.into_iter());
        let mut later = FALSE;
        for (at, &lit) in literals.iter().enumerate().rev() {
            let here = self.builder.product(&[self.leaves[lit.index()], rests[at + 1]]);
            later = match later {
                FALSE => here,
                _ => {
                    let not_here = self.builder.product(&[self.leaves[(!lit).index()], later]);
                    self.builder.cases([here, not_here])
                }
            };
        }
        later
    }
}

impl Tally for Compiling {
    type Value = Node;

    fn product(&mut self, implied: &[Lit], free: &[Lit], mut parts: Vec<Node>) -> Node {
        let mut leaves = Vec::with_capacity(RUN);
        for (literals, is_free) in [(implied, false), (free, true)] {
            for run in literals.chunk_by(|a, b| a.variable() / RUN == b.variable() / RUN) {
                leaves.clear();
                leaves.extend(run.iter().map(|lit| match is_free {
                    true => self.free[lit.variable()],
                    false => self.leaves[lit.index()],
                }));
                match leaves.len() {
                    ..4 => parts.extend(&leaves),
                    _ => parts.push(self.builder.product(&leaves)),
                }
            }
        }
        self.builder.product(&parts)
    }

    fn sum(&mut self, a: Node, b: Node) -> Node {
        self.builder.cases([a, b])
    }

    fn exactly_one(&mut self, literals: &[Lit]) -> Node {
        self.first_true(literals, literals.iter().map(|&it| self.leaves[(!it).index()]).collect())
    }

    fn at_least_one(&mut self, literals: &[Lit]) -> Node {
        self.first_true(literals, literals.iter().map(|it| self.free[it.variable()]).collect())
    }

    fn size(&self) -> usize {
        self.builder.size()
    }

    fn size_of(_: &Node) -> usize {
        0
    }

    fn finish(&mut self, whole: Option<Node>) -> Answer {
        let builder = std::mem::replace(&mut self.builder, Builder::new());
        Answer::Circuit(builder.finish(whole.unwrap_or(FALSE)))
    }
}
