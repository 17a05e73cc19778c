//! Random logic, groups and sums, against brute force and against the diagrams.

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::cache::Cache;
use super::encoding::encode;
use super::presolve::presolve;
use crate::model::{Checker, Kind, Op};
use crate::query::answer::{Answer, Purpose};
use crate::query::race::Method;
use crate::query::tests::answer_by;
use crate::search::Clock;
use crate::testing::{on_seeds, product, random_table};
use crate::{BigUint, Constraint, Domain, Expr, Model, Options, Var};

struct Logic {
    model: Model,
    rng: ChaCha8Rng,
    /// The variables of a constraint are this near to each other, so that a model falls apart.
    reach: usize,
    first: usize,
}

impl Logic {
    fn new(seed: u64, variables: usize, reach: usize) -> Self {
        let (mut model, mut rng) = (Model::new(), ChaCha8Rng::seed_from_u64(seed));
        for at in 0..variables {
            let others = [vec![0, 1, 2], vec![-1, 2], vec![1], vec![0, 1, 3, 4]];
            let values =
                if rng.random_ratio(1, 8) { others.choose(&mut rng).unwrap() } else { &vec![0, 1] };
            model.variable(&format!("x{at}"), values.iter().copied().collect::<Domain>()).unwrap();
        }
        Logic { model, rng, reach, first: 0 }
    }

    fn variables(&mut self, count: usize) -> Vec<Var> {
        self.model.variables().skip(self.first).take(self.reach).sample(&mut self.rng, count)
    }

    fn literal(&mut self) -> Expr {
        let var = self.variables(1)[0];
        match self.rng.random_range(0..7) {
            0..3 => var.into(),
            3..6 => !var,
            _ => var.at_most(self.rng.random_range(0..3)),
        }
    }

    fn sum(&mut self, heaviest: i64) -> Expr {
        let term = |logic: &mut Self| match logic.rng.random_range(0..12) {
            0 => Expr::apply(Op::If, [logic.literal(), logic.variables(1)[0].into(), 2.into()]),
            1 => logic.literal().differs_from(0) * logic.variables(1)[0],
            2 => match logic.variables(1)[0] {
                var if logic.model.domain(var).contains(-1) => var.into(),
                var => Expr::element([3, 0, 5, 1, 2], var),
            },
            3..6 => logic.variables(1)[0].into(),
            _ => logic.literal(),
        };
        let count = self.rng.random_range(2..9);
        Expr::sum(
            (0..count)
                .map(|_| term(self) * self.rng.random_range(-1..=heaviest))
                .collect::<Vec<_>>(),
        )
    }

    fn formula(&mut self, depth: usize) -> Expr {
        let (op, count) = match self.rng.random_range(if depth == 0 { 9..14 } else { 0..12 }) {
            0..3 => (Op::Or, self.rng.random_range(1..5)),
            3..5 => (Op::And, self.rng.random_range(1..4)),
            5 => (Op::Imp, 2),
            6 => (Op::Iff, self.rng.random_range(2..4)),
            7 => (Op::Xor, self.rng.random_range(1..4)),
            8 => (Op::Not, 1),
            9 => {
                let ops = [Op::Le, Op::Lt, Op::Ge, Op::Gt, Op::Eq, Op::Ne, Op::In, Op::NotIn];
                let op = *ops.choose(&mut self.rng).unwrap();
                return Expr::apply(op, [self.sum(4), self.rng.random_range(0..7).into()]);
            }
            _ => return self.literal(),
        };
        Expr::apply(op, (0..count).map(|_| self.formula(depth - 1)).collect::<Vec<_>>())
    }

    fn constraint(&mut self) -> Constraint {
        self.first = self.rng.random_range(0..=self.model.variables().len() - self.reach);
        let length = self.rng.random_range(3..=6);
        let truths: Vec<Expr> =
            self.variables(length).into_iter().map(|var| var.equals(1)).collect();
        Constraint::holds(match self.rng.random_range(0..16) {
            0 => Expr::sum(&truths[1..]).equals(&truths[0]),
            1 => Expr::sum(truths).at_most(1),
            2 => {
                let pairs = (0..length).flat_map(|b| (0..b).map(move |a| (a, b)));
                let apart = pairs.map(|(a, b)| !(truths[a].clone() & &truths[b]));
                Expr::all(apart.chain([Expr::any(&truths)]))
            }
            3 => self.sum(9).is_in(self.rng.random_range(0..8)..=self.rng.random_range(8..20)),
            4 => {
                let scope = self.variables(3);
                let domains: Vec<Domain> =
                    scope.iter().map(|&it| self.model.domain(it).clone()).collect();
                return Constraint::forbidden(&scope, random_table(&mut self.rng, &domains));
            }
            5 | 6 => Expr::apply(Op::Iff, [self.literal(), self.formula(1)]),
            7..10 => self.formula(2),
            _ => Expr::any([self.literal(), self.literal(), self.literal()]),
        })
    }

    /// Most of the constraints keep one solution.
    fn tighten(mut self, constraints: usize) -> Model {
        let domains = self.model.domains().to_vec();
        let witness: Vec<i64> =
            domains.iter().map(|it| it.values().choose(&mut self.rng).unwrap()).collect();
        for _ in 0..constraints {
            let (mut tighter, constraint) = (self.model.clone(), self.constraint());
            tighter.post(constraint).unwrap();
            if tighter.check(&witness).is_ok() || self.rng.random_ratio(1, 12) {
                self.model = tighter;
            }
        }
        self.model
    }
}

/// The count by every clausal method, and the valid values. Returns whether there was a budget.
fn check(seed: u64, model: &Model, count: &BigUint, values: &[Domain]) -> bool {
    let mut options = Options::default();
    options.thresholds.sum_nodes = 0;
    options.thresholds.halved_members = [2, 4, 32][seed as usize % 3];
    options.thresholds.cache_bytes = [1 << 20, 600][seed as usize % 2];
    let answer = |method, purpose| answer_by(method, purpose, model, &options);
    assert_eq!(answer(Method::Clausal, Purpose::Count).unwrap().count(), *count);
    let Some(Answer::Circuit(circuit)) = answer(Method::Clausal, Purpose::Circuit) else {
        panic!()
    };
    assert_eq!((&circuit.count(&[]), &circuit.values(&[], values.len())[..]), (count, values));
    assert_eq!(model.values(&options).unwrap(), values);
    answer(Method::Budget, Purpose::Count).inspect(|it| assert_eq!(it.count(), *count)).is_some()
}

#[test]
fn small_formulas_have_the_solutions_of_brute_force() {
    let parts = on_seeds(0..400, |seed| {
        let model = Logic::new(seed, 9, 7).tighten(1 + seed as usize % 12);
        let domains: Vec<Domain> = model.domains().iter().map(|it| (**it).clone()).collect();
        let (mut checker, mut solutions) = (Checker::new(&model), product(&domains));
        solutions.retain(|tuple| checker.holds_for(tuple));
        let values: Vec<Domain> =
            (0..9).map(|at| solutions.iter().map(|it| it[at]).collect()).collect();
        let has_budget = check(seed, &model, &solutions.len().into(), &values);
        [solutions.len() > 1, solutions.is_empty(), has_budget].map(f64::from).to_vec()
    });
    assert!(parts[0] > 0.6 && parts[1] > 0.01 && parts[2] > 0.04, "{parts:?}");
}

/// Conflicts, learnt clauses and a full cache come only in models too large for brute force.
#[test]
fn larger_formulas_agree_with_the_diagrams() {
    let parts = on_seeds(0..60, |seed| {
        let model = Logic::new(seed, 40, 8 + seed as usize % 5).tighten(20 + seed as usize % 50);
        let method = Method::MinFill { propagates: true };
        let answer = answer_by(method, Purpose::Circuit, &model, &Options::default());
        let Some(Answer::Circuit(circuit)) = answer else { panic!() };
        check(seed, &model, &circuit.count(&[]), &circuit.values(&[], 40));
        vec![f64::from(circuit.count(&[]) > 100u8.into())]
    });
    assert!(parts[0] > 0.4, "{parts:?}");
}

/// Blocks of three-literal clauses near their threshold, each under a switch. A block with no
/// solution fails late, when its neighbours have been counted under what was learnt of it.
#[test]
fn what_is_learnt_of_a_part_with_no_solution_spoils_no_other() {
    let parts = on_seeds(0..40, |seed| {
        let (mut model, mut rng) = (Model::new(), ChaCha8Rng::seed_from_u64(seed));
        let switches = model.array("on", &[4], 0..=1).unwrap();
        for block in model.array("x", &[3, 16], 0..=1).unwrap().chunks(16) {
            for _ in 0..rng.random_range(70..150) {
                let mut scope: Vec<Var> = block.sample(&mut rng, 3).copied().collect();
                scope.extend(switches.choose(&mut rng).filter(|_| rng.random_ratio(3, 4)));
                let clause = scope.into_iter().map(|var| (var, rng.random())).collect();
                model.post(Constraint::new(Kind::Clause(clause))).unwrap();
            }
        }
        let method = Method::MinFill { propagates: true };
        let answer = answer_by(method, Purpose::Circuit, &model, &Options::default());
        let Some(Answer::Circuit(circuit)) = answer else { panic!() };
        check(seed, &model, &circuit.count(&[]), &circuit.values(&[], 52));
        vec![f64::from(circuit.is_satisfiable(&[]))]
    });
    assert!(parts[0] > 0.3, "{parts:?}");
}

#[test]
fn the_presolve_leaves_a_written_out_group_and_nothing_that_is_fixed_equal_or_defined() {
    let mut model = Model::new();
    let (members, x) =
        (model.array("m", &[6], 0..=1).unwrap(), model.array("x", &[5], 0..=1).unwrap());
    let apart =
        (0..6).flat_map(|b| (0..b).map(move |a| (a, b))).map(|(a, b)| !members[a] | !members[b]);
    let others = [
        Expr::any(&members),
        x[0].implies(members[0]) & members[0].implies(x[0]),
        (x[1] | x[2]) & (x[1] | !x[2]),
        x[3].equals(x[2] & x[4]),
    ];
    apart.chain(others).for_each(|rule| model.post(Constraint::holds(rule)).unwrap());
    let mut formula = encode(&model).unwrap();
    formula.meanings.clear();
    let formula = presolve(formula, &Clock::new(&Options::default())).unwrap();
    let groups: Vec<_> = formula.groups.iter().map(Vec::len).collect();
    assert_eq!((formula.variable_count, formula.clauses.len(), groups), (1 + 6 + 2, 0, vec![6]));
}

#[test]
fn a_full_cache_keeps_the_used_and_the_new_and_can_still_forget() {
    let mut cache = Cache::new(4_000);
    for number in 0..1_000u32 {
        cache.insert(&number.to_le_bytes(), number, 0);
        assert_eq!(cache.get(&[0; 4]), Some(&0));
    }
    let mark = cache.mark();
    cache.insert(b"late", 7, 0);
    cache.forget_since(mark);
    let keys = [500u32.to_le_bytes(), 999u32.to_le_bytes(), *b"late"];
    assert_eq!(keys.map(|key| cache.get(&key).copied()), [None, Some(999), None]);
}
