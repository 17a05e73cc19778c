//! Counting under one sum whose diagram would be vast, such as a limit on the price.
//!
//! The rest is compiled without it. A pass over that circuit then finds how many solutions reach
//! each total.

use super::Clausal;
use super::formula::Band;
use crate::model::Var;
use crate::query::answer::{Answer, Compiler, Purpose};
use crate::query::circuit::Circuit;
use crate::query::totals::count_within;

/// The first pass gets so many steps, and each that fails leaves the next four times as many.
const FIRST_EFFORT: usize = 1 << 22;
const MAX_EFFORT: usize = 1 << 33;

/// Whether the diagram of a sum of so many terms, whose totals span a range, may pass a size.
pub(in crate::query) fn is_vast(terms: usize, range: u128, nodes: usize) -> bool {
    range.min(1 << (terms / 2).min(100)).saturating_mul(terms as u128) > nodes as u128
}

enum Stage {
    Compiling(Box<dyn Compiler>),
    /// With the steps that the next pass gets.
    Adding(Circuit, usize),
    Out,
}

pub(in crate::query) struct Budget {
    stage: Stage,
    band: (i64, i64),
    /// That of the compiler, as it last stood.
    work: u64,
}

impl Budget {
    /// `None` unless the formula is for a count, and has just one sum that is vast beside so many nodes.
    pub fn new(clausal: &Clausal, nodes: usize) -> Option<Self> {
        let bands = clausal.formula.bands.iter().enumerate();
        let mut vast = bands.filter(|(_, it)| is_vast(it.terms.len(), it.total() as u128, nodes));
        let (at, _) = vast.next().filter(|_| vast.next().is_none())?;
        let mut rest = (clausal.purpose == Purpose::Count).then(|| clausal.clone())?;
        let Band { terms, low, high } = rest.formula.bands.swap_remove(at);
        let weights =
            terms.into_iter().enumerate().map(|(at, (weight, lit))| (lit, Var::new(at), weight));
        (rest.formula.meanings, rest.purpose) = (weights.collect(), Purpose::Circuit);
        Some(Budget { stage: Stage::Compiling(rest.compiler().0), band: (low, high), work: 0 })
    }
}

impl Compiler for Budget {
    fn advance(&mut self, work: u64) -> Option<Answer> {
        match &mut self.stage {
            Stage::Compiling(compiler) => {
                let answer = compiler.advance(work);
                self.work = compiler.work();
                if let Some(Answer::Circuit(circuit)) = answer {
                    self.stage = Stage::Adding(circuit, FIRST_EFFORT);
                }
            }
            Stage::Adding(_, effort) if *effort > MAX_EFFORT => self.stage = Stage::Out,
            Stage::Adding(circuit, effort) => {
                let count = count_within(circuit, self.band, *effort);
                *effort *= 4;
                return count.map(Answer::Count);
            }
            Stage::Out => {}
        }
        None
    }

    fn work(&self) -> u64 {
        self.work
    }

    fn decisions(&self) -> u64 {
        0
    }

    fn size(&self) -> usize {
        match &self.stage {
            Stage::Compiling(compiler) => compiler.size(),
            Stage::Adding(..) => 0,
            Stage::Out => usize::MAX,
        }
    }
}
