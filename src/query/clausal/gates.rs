//! Logic as a graph of shared gates, of which only those that need one get a variable.

use rustc_hash::FxHashMap;

use super::formula::{Band, Clause, Formula, Lit};
use crate::interruption::checkpoint;

/// A conjunction takes in the operands of an inner one, if that has at most this many.
const MAX_FLATTENED: usize = 64;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Gate {
    And(Vec<Lit>),
    Within(Band),
}

/// A gate's output is a variable of the formula, and is in no constraint until it is needed.
pub(super) struct Gates {
    pub formula: Formula,
    outputs: FxHashMap<Gate, Lit>,
    /// By their variables, those that have no constraint yet.
    undefined: FxHashMap<usize, Gate>,
}

impl Gates {
    pub fn new() -> Self {
        let formula = Formula { variable_count: 1, ..Formula::default() };
        Gates { formula, outputs: FxHashMap::default(), undefined: FxHashMap::default() }
    }

    fn output(&mut self, gate: Gate) -> Lit {
        *self.outputs.entry(gate).or_insert_with_key(|gate| {
            let output = self.formula.fresh();
            self.undefined.insert(output.variable(), gate.clone());
            output
        })
    }

    pub fn all(&mut self, operands: impl IntoIterator<Item = Lit>) -> Lit {
        let mut flat = Vec::new();
        for lit in operands.into_iter().filter(|&lit| lit != Lit::TRUE) {
            match self.undefined.get(&lit.variable()).filter(|_| lit.is_positive()) {
                Some(Gate::And(inner)) if inner.len() <= MAX_FLATTENED => flat.extend(inner),
                _ => flat.push(lit),
            }
        }
        checkpoint(8 + flat.len());
        flat.sort_unstable();
        flat.dedup();
        match flat[..] {
            [] => Lit::TRUE,
            [only] | [only @ Lit::FALSE, ..] => only,
            _ if flat.windows(2).any(|pair| pair[0] == !pair[1]) => Lit::FALSE,
            _ => self.output(Gate::And(flat)),
        }
    }

    pub fn any(&mut self, operands: impl IntoIterator<Item = Lit>) -> Lit {
        !self.all(operands.into_iter().map(|lit| !lit))
    }

    pub fn choice(&mut self, condition: Lit, yes: Lit, no: Lit) -> Lit {
        let cases = [self.any([!condition, yes]), self.any([condition, no])];
        self.all(cases)
    }

    pub fn within(&mut self, band: Band) -> Lit {
        let band = band.merged();
        let (total, literals) = (band.total(), band.terms.iter().map(|term| term.1));
        let least = band.terms.iter().map(|term| term.0).min().unwrap_or(0);
        match (band.low, total - band.high) {
            _ if band.low > band.high => Lit::FALSE,
            (0, 0) => Lit::TRUE,
            (low, 0) if low <= least => self.any(literals),
            (low, 0) if low > total - least => self.all(literals),
            (0, slack) if slack <= least => !self.all(literals),
            (0, slack) if slack > total - least => !self.any(literals),
            _ => self.output(Gate::Within(band)),
        }
    }

    pub fn require(&mut self, lit: Lit) {
        let mut required = vec![lit];
        while let Some(lit) = required.pop() {
            match (self.undefined.get(&lit.variable()), lit.is_positive()) {
                (Some(Gate::And(inner)), true) => required.extend(inner),
                (Some(Gate::And(inner)), false) => {
                    self.formula.add_clause(inner.iter().map(|&it| !it))
                }
                (Some(Gate::Within(band)), true) => self.formula.bands.push(band.clone()),
                _ => self.formula.add_clause([lit]),
            }
        }
    }

    /// Makes each output that a constraint names the function of its operands, and any other true.
    pub fn finish(mut self) -> Formula {
        let mut needed = Vec::new();
        self.formula.rename(|lit| {
            needed.push(lit);
            lit
        });
        while let Some(output) = needed.pop().map(|lit| Lit::of(lit.variable())) {
            match self.undefined.remove(&output.variable()) {
                None => {}
                Some(Gate::And(operands)) => {
                    self.formula.define_all(output, &operands);
                    needed.extend(operands);
                }
                Some(Gate::Within(band)) => {
                    needed.extend(band.terms.iter().map(|term| term.1));
                    let ends = [(band.low, true), (band.high + 1, false)];
                    let ends =
                        ends.map(|(end, wanted)| self.formula.reaching(&band, end).when(wanted));
                    self.formula.define_all(output, &ends);
                }
            }
        }
        let mut unused: Vec<usize> = self.undefined.into_keys().collect();
        unused.sort_unstable();
        self.formula.clauses.extend(unused.into_iter().map(|it| Clause::from_elem(Lit::of(it), 1)));
        self.formula
    }
}

impl Formula {
    fn define_all(&mut self, output: Lit, operands: &[Lit]) {
        operands.iter().for_each(|&operand| self.add_clause([!output, operand]));
        self.add_clause(operands.iter().map(|&it| !it).chain([output]));
    }

    /// Whether a band's terms reach a threshold. The flag's own weight moves a sum that falls short
    /// into one band with those that do not.
    fn reaching(&mut self, band: &Band, threshold: i64) -> Lit {
        let total = band.total();
        if threshold <= 0 || threshold > total {
            return Lit::TRUE.when(threshold <= 0);
        }
        let (flag, weight) = (self.fresh(), threshold.max(total - threshold + 1));
        let terms = band.terms.iter().copied().chain([(weight, !flag)]).collect();
        self.bands.push(Band { terms, low: threshold, high: threshold - 1 + weight });
        flag
    }
}
