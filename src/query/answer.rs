//! What the ways of compiling a model have in common.

use num_bigint::BigUint;

use super::circuit::Circuit;

pub(super) enum Answer {
    Circuit(Circuit),
    /// Only the number of solutions was kept.
    Count(BigUint),
}

impl Answer {
    pub fn count(&self) -> BigUint {
        match self {
            Answer::Circuit(circuit) => circuit.count(&[]),
            Answer::Count(count) => count.clone(),
        }
    }
}

/// What a compilation is for. A count alone lets variables go, and needs bounded memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    Count,
    Circuit,
}

pub(super) trait Compiler {
    /// Does about this much work. Returns the answer once it is known.
    fn advance(&mut self, work: u64) -> Option<Answer>;

    /// A measure of the time spent so far that is the same in every run.
    fn work(&self) -> u64;

    fn decisions(&self) -> u64;

    /// Whether it has met a long chain, on which its work is quadratic.
    fn is_deep(&self) -> bool {
        false
    }

    /// Roughly, the bytes that it cannot give back.
    fn size(&self) -> usize;
}
