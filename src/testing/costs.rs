//! Seeded models with a cost, of the kinds that a bound is made for. They are too large for brute
//! force, and small enough for the plainest search.

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::model::{Amount, Global, Kind, Op};
use crate::{Automaton, Constraint, Expr, Model, Table, Var};

struct Maker {
    model: Model,
    rng: ChaCha8Rng,
    /// What is added up.
    costs: Vec<Expr>,
}

/// One model of some kind, or two that share nothing.
pub fn costly_model(seed: u64) -> Model {
    let mut maker =
        Maker { model: Model::new(), rng: ChaCha8Rng::seed_from_u64(seed), costs: Vec::new() };
    let kinds = [
        Maker::covering,
        Maker::knapsacks,
        Maker::lots,
        Maker::tour,
        Maker::roster,
        Maker::schedule,
        Maker::squares,
        Maker::tables,
        Maker::tables,
    ];
    let count = if seed.is_multiple_of(3) { 2 } else { 1 };
    for _ in 0..count {
        kinds.choose(&mut maker.rng).unwrap()(&mut maker, 6 / count + 1);
    }
    let cost = Expr::sum(maker.costs);
    if seed.is_multiple_of(2) { maker.model.minimise(cost) } else { maker.model.maximise(-cost) }
        .unwrap();
    maker.model
}

impl Maker {
    fn array(&mut self, count: usize, most: i64) -> Vec<Var> {
        self.model.array(&format!("x{}", self.model.variables().len()), &[count], 0..=most).unwrap()
    }

    fn require(&mut self, condition: Expr) {
        self.model.post(Constraint::holds(condition)).unwrap();
    }

    fn weighted(&mut self, variables: &[Var], most: i64) -> Expr {
        Expr::sum(
            variables.iter().map(|&var| var * self.rng.random_range(1..=most)).collect::<Vec<_>>(),
        )
    }

    fn charge(&mut self, variables: &[Var], most: i64) {
        let cost = self.weighted(variables, most);
        self.costs.push(cost);
    }

    fn covering(&mut self, size: usize) {
        let sets = self.array(2 * size, 1);
        for _ in 0..3 * size {
            let (some, demand) = (
                sets.sample(&mut self.rng, 3).copied().collect::<Vec<_>>(),
                self.rng.random_range(1..=2),
            );
            self.require(Expr::sum(some).at_least(demand));
        }
        self.charge(&sets, 9);
    }

    fn knapsacks(&mut self, size: usize) {
        let items = self.array(size + 1, 3);
        for _ in 0..3 {
            let weight = self.weighted(&items, 40);
            self.require(weight.at_most(25 * size as i64));
        }
        let profit = self.weighted(&items, 50);
        self.costs.push(-profit);
    }

    fn lots(&mut self, size: usize) {
        let (made, stocks) = (self.array(size - 2, 9), self.array(size - 1, 6));
        self.require(stocks[0].equals(0));
        for (&made, stocks) in made.iter().zip(stocks.windows(2)) {
            let (demand, setup) = (self.rng.random_range(1..5), self.rng.random_range(5..30));
            self.require(stocks[1].equals(stocks[0] + made - demand));
            self.costs.push(made.greater_than(0) * setup);
        }
        self.charge(&stocks, 3);
    }

    fn tour(&mut self, size: usize) {
        let next = self.array(size, size as i64 - 1);
        let successors = next.iter().map(Expr::from).collect();
        self.model
            .post(Constraint::new(Kind::from(Global::Circuit { successors, size: None })))
            .unwrap();
        for (from, &to) in (0..).zip(&next) {
            self.require(to.differs_from(from));
            let is_far = |to: i64| (to < 3) != (from < 3);
            let lengths: Vec<i64> = (0..size as i64)
                .map(|to| self.rng.random_range(1..9) + 20 * i64::from(is_far(to)))
                .collect();
            self.costs.push(Expr::element(lengths, to));
        }
    }

    fn roster(&mut self, size: usize) {
        let rows = [(); 2].map(|()| self.array(size - 1, 2));
        let rests = Automaton::new(
            0,
            [0, 1, 2],
            [(0, 0, 0), (0, 1, 1), (0, 2, 2), (1, 0, 0), (1, 2, 2), (2, 0, 0)],
        );
        for row in &rows {
            self.model.post(Constraint::regular(row, rests.clone())).unwrap();
            self.charge(row, 4);
        }
        for (&one, &other) in rows[0].iter().zip(&rows[1]) {
            let demand = self.rng.random_range(1..=3);
            self.costs.push((one + other - demand).abs() * 6);
        }
    }

    fn schedule(&mut self, size: usize) {
        let starts = self.array(size / 2 + 1, 14);
        let task = |&start: &Var| {
            [start.into(), self.rng.random_range(1..=4).into(), self.rng.random_range(1..=2).into()]
        };
        let global = Global::Cumulative {
            tasks: starts.iter().map(task).collect(),
            load: Amount::Compared(Op::Le, 2.into()),
        };
        self.model.post(Constraint::new(Kind::from(global))).unwrap();
        self.require((starts[0] + 3).at_most(starts[1]) | (starts[1] + 2).at_most(starts[0]));
        self.charge(&starts, 5);
    }

    fn tables(&mut self, size: usize) {
        let choices = self.array(size, 3);
        for _ in 0..2 * size {
            let (pair, price) = (
                choices.sample(&mut self.rng, 2).copied().collect::<Vec<_>>(),
                self.array(1, 19)[0],
            );
            let rows: Vec<_> =
                (0..16).map(|at| [at / 4, at % 4, self.rng.random_range(0..22)]).collect();
            let table = Table::from_rows(3, rows).unwrap();
            self.model.post(Constraint::allowed(&[pair[0], pair[1], price], table)).unwrap();
            self.costs.push(price * self.rng.random_range(-1..=3));
        }
    }

    fn squares(&mut self, size: usize) {
        let places = self.array(size - 2, size as i64 - 1);
        self.model.post(Constraint::all_different(&places)).unwrap();
        for pair in places.windows(2) {
            let (target, price) = (self.rng.random_range(0..6), self.rng.random_range(-2..3));
            self.costs.push(
                (pair[0] - target) * (pair[0] - target)
                    + pair[0] * pair[1] * price
                    + Expr::apply(Op::Max, pair.iter().map(Expr::from)),
            );
        }
    }
}
