//! The property harness that every propagator goes through.
//!
//! A test supplies random constraints. The solution checker is the predicate: brute force over it
//! lists the solutions. The harness then removes values and backtracks at random, and after each
//! propagation compares the domains with the solutions that are left.
//!
//! The same walk is made on the network of the learning search, where no solution may break the
//! reason of any change or failure.

use std::collections::BTreeMap;

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::product;
use crate::compile::compile;
use crate::engine::{Atom, Cause, Effort, End, Network, Point, Propagation, Store, complete};
use crate::model::Checker;
use crate::{Constraint, Domain, ErrorKind, Filter, Model, Options, Search, Var};

const SEEDS: u64 = 150;
const STEPS: usize = 60;

/// One in this many of the cases and options is also compiled for learning.
const LEARNING_EVERY: usize = 3;

/// The most solutions that are given values for the helper variables, to check reasons against.
const MAX_EXTENDED: usize = 200;

/// The propagators that have only the default reason. Any other must mostly have its own.
const UNEXPLAINED: [&str; 2] = ["NValues", "Profile"];

/// What a propagator promises beyond keeping every solution and rejecting every other assignment.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Strength {
    /// Every value that is left is in a solution.
    Domain,
    /// The bounds that are left are those of the solutions. It needs domains without holes.
    Bounds,
    /// No more than that.
    Sound,
}

#[derive(Default)]
pub struct Case {
    pub model: Model,
}

impl Case {
    pub fn var(&mut self, domain: impl Into<Domain>) -> Var {
        self.model.variable(&format!("x{}", self.model.variables().len()), domain).unwrap()
    }
}

/// Checks the constraints that `state` makes, compiled under each of the options.
pub fn check_propagation(
    strength: Strength,
    options: &[Options],
    state: impl Fn(&mut ChaCha8Rng, &mut Case) -> Constraint,
) {
    let (mut satisfiable, mut refusals, mut reasons) = (0, 0, BTreeMap::new());
    for seed in 0..SEEDS {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut case = Case::default();
        let constraint = state(&mut rng, &mut case);
        case.model.post(constraint).unwrap();
        let model = &case.model;
        let domains: Vec<_> = model.variables().map(|var| model.domain(var).clone()).collect();
        let mut checker = Checker::new(model);
        let mut solutions = product(&domains);
        solutions.retain(|tuple| checker.holds_for(tuple));
        satisfiable += u64::from(!solutions.is_empty());
        let learning = options.iter().skip(seed as usize % LEARNING_EVERY).step_by(LEARNING_EVERY);
        let learning: Vec<_> = learning.map(|it| it.clone().search(Search::Learn)).collect();
        for options in options.iter().chain(&learning) {
            let learns = options.search == Search::Learn;
            let context = format!("seed {seed}, {options:?}, domains {domains:?}");
            let network = match compile(model, options) {
                Err(error)
                    if error.kind() == ErrorKind::Limit && options.filter != Filter::Auto =>
                {
                    refusals += u64::from(!learns);
                    continue;
                }
                compiled => compiled.unwrap(),
            };
            let Some(network) = network else {
                assert!(solutions.is_empty(), "refuted while compiling: {context}");
                continue;
            };
            let variables = model.variables().collect();
            let (rng, strength) = (rng.clone(), if learns { Strength::Sound } else { strength });
            let (extended, reasons) = (learns.then(Vec::new), &mut reasons);
            Walk { network, variables, strength, rng, context, extended, reasons }.run(&solutions);
        }
    }
    for (name, [default, own]) in reasons {
        let is_exempt = UNEXPLAINED.iter().any(|it| name.contains(it));
        assert!(
            is_exempt || default <= 10 + own / 3,
            "{name} has {own} reasons, and lacks {default}"
        );
    }
    assert!(refusals < SEEDS * options.len() as u64 / 10, "{refusals} cases were refused");
    assert!(satisfiable > SEEDS / 5, "only {satisfiable} of the random cases have a solution");
}

struct Walk<'a> {
    network: Network,
    variables: Vec<Var>,
    strength: Strength,
    rng: ChaCha8Rng,
    context: String,
    /// If the network learns, solutions with a value for each of its variables.
    extended: Option<Vec<Vec<i64>>>,
    /// For each kind of propagator, the default reasons and its own.
    reasons: &'a mut BTreeMap<&'static str, [usize; 2]>,
}

impl Walk<'_> {
    fn run(&mut self, solutions: &[Vec<i64>]) {
        // The solutions left at each depth.
        let mut stack = vec![solutions.iter().map(Vec::as_slice).collect::<Vec<_>>()];
        if !self.propagate_and_compare(&stack[0]) {
            return;
        }
        if self.extended.is_some() {
            self.extended = Some(self.extend(solutions));
            self.network.start_audit();
            self.compare_formulation();
        }
        for _ in 0..STEPS {
            let mut left = stack[stack.len() - 1].clone();
            // Without a save, the next revision may overwrite what the last one made.
            if stack.len() == 1 || self.rng.random_ratio(2, 3) {
                self.network.save();
            } else {
                stack.pop();
            }
            for _ in 0..self.rng.random_range(1..=3) {
                self.remove_some_values();
            }
            let store = &self.network.store;
            left.retain(|tuple| self.variables.iter().all(|&var| has(store, var, tuple)));
            let open = self.propagate_and_compare(&left) && !self.is_assigned();
            stack.push(left);
            let mut back = !open;
            while stack.len() > 1 && (back || self.rng.random_ratio(1, 4)) {
                self.network.restore();
                stack.pop();
                back = false;
            }
        }
    }

    fn extend(&mut self, solutions: &[Vec<i64>]) -> Vec<Vec<i64>> {
        if self.network.store.variable_count() == self.variables.len() {
            return solutions.to_vec();
        }
        let extend = |tuple: &Vec<i64>| {
            let network = &mut self.network;
            network.save();
            self.variables
                .iter()
                .for_each(|&var| network.store.assign(var, tuple[var.index()]).unwrap());
            let values = complete(network, &mut 10_000);
            network.restore();
            values.unwrap_or_else(|| {
                panic!("the helpers have no values for {tuple:?}: {}", self.context)
            })
        };
        solutions.iter().step_by(solutions.len() / MAX_EXTENDED + 1).map(extend).collect()
    }

    fn is_assigned(&self) -> bool {
        self.variables.iter().all(|&var| self.network.store.is_fixed(var))
    }

    fn remove_some_values(&mut self) {
        let store = &mut self.network.store;
        store.blame(Cause::DECISION);
        let open: Vec<Var> =
            self.variables.iter().copied().filter(|&v| !store.is_fixed(v)).collect();
        let Some(&var) = open.choose(&mut self.rng) else { return };
        let value = store.values(var).choose(&mut self.rng).unwrap();
        match self.rng.random_range(0..if self.strength == Strength::Bounds { 4 } else { 6 }) {
            0 | 1 => store.assign(var, value),
            2 => store.set_min(var, value),
            3 => store.set_max(var, value),
            _ => store.remove(var, value),
        }
        .unwrap();
    }

    /// A helper variable is given its most lenient value.
    fn compare_inequalities(&self, solutions: &[&[i64]]) {
        let (store, count) = (&self.network.store, self.network.constraints.count() as u32);
        for row in (0..count)
            .flat_map(|propagator| self.network.constraints.inequalities(propagator, store))
        {
            for tuple in solutions.iter().step_by(solutions.len() / 20 + 1) {
                let term = |&(weight, var): &(i128, Var)| {
                    let lenient = if weight > 0 { store.min(var) } else { store.max(var) };
                    weight * i128::from(*tuple.get(var.index()).unwrap_or(&lenient))
                };
                let sum: i128 = row.terms.iter().map(term).sum();
                assert!(sum <= row.limit, "{tuple:?} breaks {row:?}: {}", self.context);
            }
        }
    }

    /// No solution breaks a linear row, where each flow is as lenient as it can be.
    fn compare_formulation(&self) {
        for row in self.network.formulation(1 << 20).rows {
            for values in self.extended.iter().flatten() {
                let sum = |sign: i128| {
                    let term = |&(weight, atom): &(i128, Atom)| match atom {
                        Atom::Value(var) => weight * i128::from(values[var.index()]),
                        Atom::Within(var, low, high) => {
                            weight * i128::from((low..=high).contains(&values[var.index()]))
                        }
                        Atom::Flow(_) => weight * i128::from(sign * weight > 0),
                    };
                    row.terms.iter().map(term).sum::<i128>()
                };
                assert!(
                    row.low <= sum(1) && sum(-1) <= row.high,
                    "{values:?} breaks {row:?}: {}",
                    self.context
                );
            }
        }
    }

    /// The relaxation takes a bound no further than the solutions do. Where no helper is open, each
    /// solution also meets the cases that a random point gets.
    fn compare_relaxation(&mut self, solutions: &[&[i64]]) {
        let (network, rng, context) = (&self.network, &mut self.rng.clone(), &self.context);
        let Some(&var) = self.variables.choose(rng).filter(|_| rng.random_ratio(1, 8)) else {
            return;
        };
        let (mut relaxed, end) = (network.clone(), *[End::Min, End::Max].choose(rng).unwrap());
        let outcome =
            relaxed.relax(&self.variables, Some((var, end)), &mut Effort::new(5000, &|| false));
        for tuple in solutions {
            assert!(
                outcome.is_ok() && has(&relaxed.store, var, tuple),
                "the relaxation loses {tuple:?}: {context}"
            );
        }

        let store = &network.store;
        let random = |var| store.values(Var::new(var)).take(200).choose(rng).unwrap();
        let random: Vec<i64> = (0..store.variable_count()).map(random).collect();
        let point = Point { values: &|var| random[var.index()], moduli: &[2, 3] };
        let is_known = |&var: &Var| var.index() < self.variables.len() || store.is_fixed(var);
        for propagator in (0..network.constraints.count() as u32)
            .filter(|&it| network.constraints.scope(it).iter().all(is_known))
        {
            let Some(cases) = network.constraints.cases(propagator, &point, store) else {
                continue;
            };
            for tuple in solutions.iter().step_by(solutions.len() / 50 + 1) {
                let values = |var: Var| *tuple.get(var.index()).unwrap_or(&random[var.index()]);
                assert!(
                    Point { values: &values, moduli: &[] }.meets(&cases),
                    "{tuple:?} meets none of {cases:?}: {context}"
                );
            }
        }
    }

    /// Returns whether propagation succeeded.
    fn propagate_and_compare(&mut self, solutions: &[&[i64]]) -> bool {
        let end = std::iter::repeat_with(|| self.network.propagate())
            .find(|&end| end != Propagation::Paused);
        let context = &self.context;
        if let Some(extended) = &self.extended {
            let failure =
                if let Some(Propagation::Failed(cause)) = end { Some(cause) } else { None };
            for (name, is_own) in
                self.network.check_reasons(failure, extended, &mut self.rng, context)
            {
                self.reasons.entry(name).or_default()[usize::from(is_own)] += 1;
            }
        }
        if end != Some(Propagation::Fixpoint) {
            assert!(solutions.is_empty(), "failed, losing {:?}: {context}", solutions[0]);
            return false;
        }
        assert!(!solutions.is_empty() || !self.is_assigned(), "wrong assignment: {context}");
        self.compare_inequalities(solutions);
        if self.extended.is_none() {
            self.compare_relaxation(solutions);
        }
        let (store, context) = (&self.network.store, &self.context);
        for &var in &self.variables {
            let supported: Domain = solutions.iter().map(|tuple| tuple[var.index()]).collect();
            let left: Domain = store.values(var).collect();
            assert_eq!(left.intersection(&supported), supported, "{var:?} lost values: {context}");
            if self.strength == Strength::Bounds {
                assert_eq!(
                    left.bounds(),
                    supported.bounds(),
                    "{var:?} has loose bounds: {context}"
                );
            }
            if self.strength == Strength::Domain {
                assert_eq!(left, supported, "{var:?} keeps unsupported values: {context}");
            }
        }
        true
    }
}

fn has(store: &Store, var: Var, tuple: &[i64]) -> bool {
    store.meets(var, tuple[var.index()], tuple[var.index()])
}
