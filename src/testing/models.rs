//! Seeded random models: small enough for brute force, or with domains of several words.

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::{Amount, Checker, Global, Kind, Loads, Op};
use crate::testing::{product, random_automaton, random_table};
use crate::{Constraint, Domain, Expr, Model, Var};

const COMPARISONS: [Op; 6] = [Op::Le, Op::Lt, Op::Ge, Op::Gt, Op::Eq, Op::Ne];

pub struct Random {
    pub model: Model,
    rng: ChaCha8Rng,
    variables: Vec<Var>,
    /// What constants are stretched by, to suit the domains.
    scale: i64,
    /// Whether a scope may name a variable twice.
    repeats: bool,
}

impl Random {
    /// A model with no constraint yet.
    pub fn new(seed: u64) -> Self {
        let (mut rng, mut model) = (ChaCha8Rng::seed_from_u64(seed), Model::new());
        let sizes: &[i64] = match rng.random_range(0..10) {
            _ if seed % 700 == 7 => &[5, 5, 4, 4, 4, 3, 3, 2],
            0 => &[2; 10],
            1 => &[70, 3, 2, 2],
            2 | 3 => &[9, 8, 7, 2],
            4 | 5 => &[4, 4, 4, 4, 4],
            _ => &[4, 3, 3, 3, 2, 2, 2],
        };
        let declare = |(at, &size): (usize, &i64)| {
            let low = -i64::from(size > 2 && rng.random_ratio(1, 6));
            let values: Domain =
                (low..low + size).filter(|it| *it < 2 || rng.random_ratio(9, 10)).collect();
            model.variable(&format!("x{at}"), values).unwrap()
        };
        let variables = sizes.iter().enumerate().map(declare).collect();
        Random { model, rng, variables, scale: 1, repeats: false }
    }

    /// The same with wide domains, some of which have gaps or lie far from 0.
    pub fn wide(seed: u64) -> Self {
        let (mut rng, mut model) = (ChaCha8Rng::seed_from_u64(seed), Model::new());
        let scale = *[20, 30, 50, 400].choose(&mut rng).unwrap();
        let origin = *[0, 0, 0, 0, -scale, 1 << 28, -(1 << 28)].choose(&mut rng).unwrap();
        let mut variables = Vec::new();
        for at in 0..11 {
            let (low, high) = if at < 8 { (origin, origin + 4 * scale) } else { (0, 11 - at) };
            let kept = if at < 8 && rng.random_ratio(1, 3) { 7 } else { 8 };
            let values: Domain = (low..=high).filter(|_| rng.random_ratio(kept, 8)).collect();
            variables.push(model.variable(&format!("x{at}"), values).unwrap());
        }
        Random { model, repeats: rng.random_ratio(1, 3), rng, variables, scale }
    }

    /// Adds constraints that each leave many of the solutions, and returns those. Many gentle ones take
    /// longer to find, but prune late and so make most of the conflicts.
    pub fn tighten(&mut self, may_refute: bool, is_gentle: bool) -> Vec<Vec<i64>> {
        let blank = self.model.clone();
        let domains: Vec<Domain> = blank.variables().map(|var| blank.domain(var).clone()).collect();
        let mut solutions = product(&domains);
        for _ in 0..if is_gentle { 100 } else { 10 } {
            let (constraint, mut alone) = (self.constraint(), blank.clone());
            alone.post(constraint.clone()).unwrap();
            let mut checker = Checker::new(&alone);
            // Most are turned down, and a sample shows that sooner.
            let sample = solutions.iter().step_by((solutions.len() / 10) | 1).take(10);
            let passed = sample.filter(|tuple| checker.holds_for(tuple)).count();
            if solutions.len() > 40 && !(if is_gentle { 6..10 } else { 1..8 }).contains(&passed) {
                continue;
            }
            let holds: Vec<bool> = solutions.iter().map(|tuple| checker.holds_for(tuple)).collect();
            let left = holds.iter().filter(|&&it| it).count();
            let is_fit = match is_gentle {
                true => (solutions.len() * 2 / 3 + 1..solutions.len()).contains(&left),
                false => left > solutions.len() / 16,
            };
            if is_fit || may_refute && solutions.len() < 4 && left < solutions.len() {
                let mut holds = holds.into_iter();
                solutions.retain(|_| holds.next().unwrap());
                self.model.post(constraint).unwrap();
            }
        }
        solutions
    }

    /// A value for each variable.
    pub fn assignment(&mut self) -> Vec<i64> {
        let domains = self.variables.iter().map(|&var| self.model.domain(var));
        domains.map(|domain| domain.values().choose(&mut self.rng).unwrap()).collect()
    }

    fn number(&mut self, low: i64, high: i64) -> i64 {
        self.rng.random_range(low..=high)
    }

    fn constant(&mut self, low: i64, high: i64) -> i64 {
        self.number(low, high * self.scale)
    }

    fn var(&mut self) -> Var {
        *self.variables.choose(&mut self.rng).unwrap()
    }

    fn scope(&mut self, fewest: usize, most: usize) -> Vec<Var> {
        let count = self.rng.random_range(fewest..=most);
        if self.repeats {
            return (0..count).map(|_| self.var()).collect();
        }
        self.variables.sample(&mut self.rng, count).copied().collect()
    }

    fn terms(&mut self, fewest: usize, most: usize) -> Vec<Expr> {
        self.scope(fewest, most).into_iter().map(Expr::from).collect()
    }

    /// A constant that is small and positive, or now and then a variable.
    fn size(&mut self) -> Expr {
        if self.rng.random_ratio(1, 4) { self.var().into() } else { self.constant(1, 3).into() }
    }

    pub fn sum(&mut self, fewest: usize, most: usize) -> Expr {
        let terms = self.scope(fewest, most).into_iter();
        Expr::sum(terms.map(|var| var * *[1, 1, -1, -1, 2, -3, 5].choose(&mut self.rng).unwrap()))
    }

    fn quantity(&mut self) -> Expr {
        match self.number(0, 11) {
            0 => Expr::maximum(self.terms(2, 3)),
            1 => Expr::minimum(self.terms(2, 3)),
            2 => Expr::element(self.terms(2, 4), self.var()),
            3 => self.var() * self.var(),
            4 => (self.var() - self.var()).abs(),
            5 => Expr::apply(*[Op::Div, Op::Mod].choose(&mut self.rng).unwrap(), self.terms(2, 2)),
            6 => Expr::count(self.terms(3, 4), self.number(0, 2)),
            7 | 8 => self.var().into(),
            _ => self.sum(2, 4),
        }
    }

    fn test(&mut self, depth: u32) -> Expr {
        let op = *COMPARISONS.choose(&mut self.rng).unwrap();
        match self.number(0, if depth == 0 { 3 } else { 9 }) {
            0 => Expr::apply(op, [self.var().into(), Expr::from(self.constant(0, 3))]),
            1 => Expr::apply(op, [self.quantity(), self.var().into()]),
            2 => Expr::apply(op, [self.quantity(), self.constant(0, 4).into()]),
            3 => Expr::apply(op, self.terms(2, 2)),
            4 => self.test(depth - 1) & self.test(depth - 1),
            5 => self.test(depth - 1).implies(self.test(depth - 1)),
            6 => self.var().equals(self.test(depth - 1)),
            7 => Expr::apply(Op::Xor, [self.test(depth - 1), self.test(0)]),
            _ => Expr::any([self.test(depth - 1), self.test(0), !self.test(0)]),
        }
    }

    fn global(&mut self) -> Global {
        let at_most = |bound: Expr| Amount::Compared(Op::Le, bound);
        match self.number(0, 9) {
            0 | 1 => {
                let except =
                    if self.rng.random_ratio(1, 3) { [0].into() } else { Domain::default() };
                Global::AllDifferent { terms: self.terms(3, 4), except }
            }
            2 => Global::Lex {
                left: self.terms(3, 3),
                right: self.terms(3, 3),
                strict: self.rng.random(),
            },
            3 => Global::Precedence {
                terms: self.terms(3, 4),
                values: vec![0, 1, 2],
                covered: false,
            },
            4 => {
                let amount =
                    |_| Amount::Compared(*COMPARISONS.choose(&mut self.rng).unwrap(), self.size());
                let (occurs, values) = ((0..2).map(amount).collect(), vec![0.into(), 1.into()]);
                Global::Cardinality { terms: self.terms(3, 5), values, occurs, closed: false }
            }
            5 => Global::Channel { left: self.terms(2, 2), right: self.terms(2, 3) },
            6 => Global::Circuit { successors: self.terms(3, 5), size: None },
            7 => {
                let dimensions = self.number(1, 2);
                let sides = |_| (0..dimensions).map(|_| [self.var().into(), self.size()]).collect();
                Global::NoOverlap {
                    boxes: (0..3).map(sides).collect(),
                    zero_ignored: self.rng.random(),
                }
            }
            8 => {
                let tasks =
                    self.terms(3, 4).into_iter().map(|start| [start, self.size(), self.size()]);
                Global::Cumulative { tasks: tasks.collect(), load: at_most(self.size() + 2) }
            }
            _ => {
                let loads = Loads::Each((0..3).map(|_| at_most(self.size() + 1)).collect());
                Global::BinPacking {
                    bins: self.terms(3, 3),
                    sizes: vec![1, 2, self.number(1, 3)],
                    loads,
                }
            }
        }
    }

    pub fn constraint(&mut self) -> Constraint {
        let scope = self.scope(2, 4);
        let domains: Vec<Domain> =
            scope.iter().map(|&var| self.model.domain(var).clone()).collect();
        match self.number(0, 11) {
            0 => Constraint::forbidden(&scope[..2], random_table(&mut self.rng, &domains[..2])),
            1 => Constraint::allowed(&scope, random_table(&mut self.rng, &domains)),
            2 if domains.iter().all(|it| it.size() < 5) => {
                Constraint::regular(&scope, random_automaton(&mut self.rng, &domains))
            }
            3..7 => Constraint::new(Kind::Global(Box::new(self.global()))),
            depth => Constraint::holds(self.test(depth as u32 % 3)),
        }
    }
}
