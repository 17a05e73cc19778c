//! Core-guided search, for a cost that is a sum (Gange, Berg, Demirović and Stuckey, 2020).
//!
//! Each term is assumed to be at its cheapest. If that fails, some term of the core costs more, so
//! the bound rises by the least of their weights. That much weight then moves to a new term, their
//! sum. The cost is at all times the floor, plus what the terms are above their bases.

use std::cmp::Reverse;

use crate::compile::Goal;
use crate::engine::{Addition, Failure, Literal, Store};
use crate::limits::MAX_VALUE;
use crate::model::Var;
use crate::propagator::Linear;
use crate::search::learning::{Learner, Verdict};
use crate::search::limits::Halt;
use crate::search::method::Method;

/// The failures that a search under assumptions first gets. They grow while it finds nothing.
const FIRST_PATIENCE: u64 = 300;

/// A core is propagated in up to this many other orders, to make it smaller.
const ROTATIONS: usize = 12;

/// `weight · (sign · variable − base)`, which is never negative.
#[derive(Clone, Copy)]
struct Term {
    var: Var,
    sign: i64,
    weight: i128,
    base: i64,
}

impl Term {
    fn bounds(self, store: &Store) -> (i64, i64) {
        let (min, max) = (store.min(self.var), store.max(self.var));
        if self.sign > 0 { (min, max) } else { (-max, -min) }
    }

    fn at_most(self, limit: i64, store: &Store) -> Literal {
        if self.sign > 0 {
            store.at_most(self.var, limit)
        } else {
            store.at_least(self.var, -limit)
        }
    }

    fn confine(self, low: i64, high: i64, store: &mut Store) -> Result<(), Failure> {
        let (min, max) = if self.sign > 0 { (low, high) } else { (-high, -low) };
        store.set_min(self.var, min).and_then(|()| store.set_max(self.var, max))
    }
}

pub(in crate::search) struct Cores {
    cost: Var,
    floor: i128,
    terms: Vec<Term>,
    /// The terms that are assumed, by their positions. Only those of at least some weight are.
    assumed: Vec<usize>,
    stratum: i128,
    /// Cores that have no term yet, each with its weight. More are found before they get one, since
    /// disjoint ones are easier to find (Berg and Järvisalo, 2017).
    pending: Vec<(Vec<Term>, i128)>,
    /// Whether the assumptions as they are have given all the cores that they will.
    is_drained: bool,
    /// The terms whose bases may rise further by propagation alone.
    unprobed: Vec<usize>,
    spares: std::ops::Range<usize>,
    patience: u64,
}

impl Cores {
    /// `None` unless the cost is a sum of modest numbers.
    pub fn new(goal: &Goal, first_spare: usize, learner: &mut Learner) -> Option<Self> {
        let ((terms, constant), store) = (&goal.definition, learner.store());
        let term = |&(weight, var): &(i128, Var)| {
            let term = Term { var, sign: weight.signum() as i64, weight: weight.abs(), base: 0 };
            Term { base: term.bounds(store).0, ..term }
        };
        let terms: Vec<Term> = terms.iter().map(term).collect();
        let size =
            |term: &Term| term.weight * i128::from(store.max(term.var).max(-store.min(term.var)));
        let reach = terms.iter().map(size).fold(constant.abs(), i128::saturating_add);
        (terms.len() > 1 && reach < 1 << 110).then_some(())?;
        let cores = Cores {
            cost: goal.cost,
            floor: constant
                + terms.iter().map(|term| term.weight * i128::from(term.base)).sum::<i128>(),
            stratum: terms.iter().map(|term| term.weight).max()? / 2,
            terms,
            assumed: Vec::new(),
            pending: Vec::new(),
            is_drained: false,
            unprobed: Vec::new(),
            spares: first_spare..store.variable_count(),
            patience: FIRST_PATIENCE,
        };
        learner.return_to_root();
        Some(cores)
    }

    fn raise(&mut self, at: usize, base: i64) {
        let term = &mut self.terms[at];
        self.floor += term.weight * (i128::from(base) - i128::from(term.base));
        term.base = base;
    }

    /// Makes the terms and the root agree. No term may cost more than the gap that is left.
    fn harden(&mut self, store: &mut Store) -> Result<(), Failure> {
        for at in 0..self.terms.len() {
            self.raise(at, self.terms[at].base.max(self.terms[at].bounds(store).0));
        }
        let gap = i128::from(store.max(self.cost)) - self.floor;
        if gap < 0 {
            return Err(Failure);
        }
        store.set_min(self.cost, self.floor.max(i64::MIN.into()) as i64)?;
        self.terms.iter().try_for_each(|term| {
            let room =
                gap.checked_div(term.weight).unwrap_or(i128::MAX).saturating_add(term.base.into());
            term.confine(term.base, room.min(MAX_VALUE.into()) as i64, store)
        })
    }

    /// Gives each pending core its term. One that cannot have any only loses strength.
    fn add_sums(&mut self, learner: &mut Learner) {
        let (store, mut additions) = (learner.store(), Vec::<Addition>::new());
        for (core, weight) in self.pending.drain(..) {
            let reach: i128 =
                core.iter().map(|it| i128::from(it.bounds(store).1) - i128::from(it.base)).sum();
            let Some(var) = self.spares.next().filter(|_| reach <= MAX_VALUE.into()).map(Var::new)
            else {
                continue;
            };
            let terms: Vec<_> =
                core.iter().map(|it| (it.sign, it.var)).chain([(-1, var)]).collect();
            let bases = Some(core.iter().map(|it| i128::from(it.base)).sum());
            let sum =
                Linear::new(&terms, bases, bases, |var| store.max(var).abs_diff(store.min(var)));
            additions.push((Box::new(sum.clone()), sum.watches()));
            self.unprobed.push(self.terms.len());
            self.terms.push(Term { var, sign: 1, weight, base: 1 });
        }
        learner.network.extend(additions);
    }

    /// Raises a base for as long as propagation refutes it, in strides that double and then halve.
    fn probe(&mut self, at: usize, learner: &mut Learner) {
        let (mut stride, mut is_growing) = (1i64, true);
        while stride > 0 {
            let term = self.terms[at];
            let limit = term.base.saturating_add(stride - 1);
            let literal = (limit < term.bounds(learner.store()).1)
                .then(|| term.at_most(limit, learner.store()));
            let is_refuted = literal.is_some_and(|it| learner.refuted_prefix(&[it]).is_some());
            if is_refuted {
                self.raise(at, limit + 1);
            }
            is_growing &= is_refuted;
            stride = if is_growing { stride.saturating_mul(2) } else { stride / 2 };
        }
    }

    /// Returns whether anything is left to assume.
    fn visit_root(&mut self, learner: &mut Learner) -> bool {
        learner.network.charge(self.terms.len() as u64);
        learner.narrow(|store| self.harden(store));
        if learner.store().has_changes() || learner.is_exhausted() {
        } else if !self.unprobed.is_empty() {
            let batch = self.unprobed.split_off(self.unprobed.len().saturating_sub(64));
            batch.into_iter().for_each(|at| self.probe(at, learner));
        } else if self.is_drained && !self.pending.is_empty() {
            self.is_drained = false;
            self.add_sums(learner);
        } else {
            return self.assume(learner);
        }
        learner.return_to_root();
        true
    }

    fn assume(&mut self, learner: &mut Learner) -> bool {
        let (store, terms) = (learner.store(), &self.terms);
        let open =
            (0..terms.len()).filter(|&at| terms[at].weight > 0 && !store.is_fixed(terms[at].var));
        if std::mem::take(&mut self.is_drained) {
            let lighter = open.clone().map(|at| terms[at].weight).filter(|&it| it < self.stratum);
            self.stratum = lighter.max().unwrap_or(0) / 2;
        }
        if open.clone().next().is_none() && self.pending.is_empty() && self.spares.is_empty() {
            return false;
        }
        // Those that were last assumed without harm go last, so that a core is met sooner.
        let first = self.assumed.first().copied().unwrap_or(0);
        self.assumed = open.filter(|&at| terms[at].weight >= self.stratum).collect();
        self.assumed.sort_by_key(|&at| (Reverse(terms[at].weight.ilog2()), at < first));
        let literals = self.assumed.iter().map(|&at| terms[at].at_most(terms[at].base, store));
        learner.assume(literals.collect(), self.patience);
        true
    }

    /// The search is at its root.
    fn take_core(&mut self, mut core: Vec<usize>, learner: &mut Learner) {
        for _ in 0..ROTATIONS.min(core.len() - 1) {
            // The last is needed, so it goes first, and another may turn out not to be.
            core.rotate_right(1);
            let cheapest =
                |&at: &usize| self.terms[at].at_most(self.terms[at].base, learner.store());
            let literals: Vec<_> = core.iter().map(cheapest).collect();
            core.truncate(learner.refuted_prefix(&literals).unwrap_or(core.len()));
        }
        if let [only] = core[..] {
            self.raise(only, self.terms[only].base + 1);
            return self.unprobed.push(only);
        }
        let weight = core.iter().map(|&at| self.terms[at].weight).min().unwrap_or(0);
        self.pending.push((core.iter().map(|&at| self.terms[at]).collect(), weight));
        core.iter().for_each(|&at| self.terms[at].weight -= weight);
        self.floor += weight;
    }
}

impl Method for Cores {
    fn advance(&mut self, learner: &mut Learner) -> Halt {
        match learner.search() {
            Verdict::AtRoot if !self.visit_root(learner) => return Halt::Break,
            Verdict::Core(positions) => {
                learner.return_to_root();
                let core = positions.iter().map(|&position| self.assumed[position]).collect();
                self.assumed.drain(..positions[positions.len() - 1]);
                self.take_core(core, learner);
            }
            Verdict::Spent => {
                self.patience += self.patience / 4;
                self.is_drained = true;
                learner.return_to_root();
            }
            Verdict::Halt(Halt::Solution) => {
                self.is_drained = true;
                learner.return_to_root();
                return Halt::Solution;
            }
            Verdict::Halt(halt) => return halt,
            Verdict::AtRoot | Verdict::Focused => {}
        }
        Halt::Pause
    }
}
