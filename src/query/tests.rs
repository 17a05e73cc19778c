//! Each way of answering, on its own, against brute force.

use std::collections::BTreeSet;
use std::sync::Arc;

use rand::seq::{IndexedRandom, IteratorRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Configuration;
use super::answer::{Answer, Purpose};
use super::race::{Method, Race};
use super::walk::Walk;
use crate::model::{Checker, Hidden};
use crate::search::Clock;
use crate::testing::{product, random_automaton, random_domain, random_table};
use crate::{Constraint, Domain, Expr, Model, Options, Var};

type Choice = (Var, i64);

const METHODS: [Method; 5] = [
    Method::MinFill { propagates: false },
    Method::MinFill { propagates: true },
    Method::Scopes { all_follow: true, propagates: false },
    Method::Scopes { all_follow: false, propagates: true },
    Method::Search,
];

fn random_constraint(rng: &mut ChaCha8Rng, model: &Model) -> Constraint {
    let length = rng.random_range(1..=4);
    let mut scope: Vec<Var> = model.variables().sample(rng, length);
    scope.shuffle(rng);
    scope.extend(scope.first().copied().filter(|_| rng.random_ratio(1, 10)));
    let domains: Vec<Domain> = scope.iter().map(|&var| model.domain(var).clone()).collect();
    let sum = Expr::sum(scope.iter().map(|&var| var * rng.random_range(-3..=3)));
    let some_value = domains[0].values().choose(rng).unwrap();
    match rng.random_range(0..9) {
        0 | 1 => Constraint::allowed(&scope, random_table(rng, &domains)),
        2 | 3 => Constraint::forbidden(&scope, random_table(rng, &domains)),
        4 => Constraint::regular(&scope, random_automaton(rng, &domains)),
        5 => Constraint::all_different(&scope),
        6 => Constraint::holds(sum.at_most(rng.random_range(0..9))),
        7 => Constraint::holds(sum.differs_from(1) | Expr::maximum(&scope).at_least(some_value)),
        _ => Constraint::holds(Expr::count(&scope, some_value).at_most(1)),
    }
}

/// A model, and its distinct solutions over the variables that are shown.
pub(super) fn random_case(rng: &mut ChaCha8Rng) -> (Model, Vec<Vec<i64>>) {
    let mut model = Model::new();
    for at in 0..rng.random_range(3..=7) {
        let size = rng.random_range(1..=4);
        model.variable(&format!("x{at}"), random_domain(rng, size)).unwrap();
    }
    for _ in 0..rng.random_range(0..=5) {
        model.post(random_constraint(rng, &model)).unwrap();
    }
    model.hide(Hidden { count: *[0, 0, 0, 1, 2].choose(rng).unwrap(), are_functions: false });
    let domains: Vec<Domain> = model.domains().iter().map(|set| (**set).clone()).collect();
    let mut checker = Checker::new(&model);
    let solutions = product(&domains).into_iter().filter(|tuple| checker.holds_for(tuple));
    let shown: BTreeSet<_> = solutions.map(|tuple| tuple[..model.shown_count()].to_vec()).collect();
    (model, shown.into_iter().collect())
}

/// `None` if the method does not suit the model.
pub(super) fn answer_by(
    method: Method,
    purpose: Purpose,
    model: &Model,
    options: &Options,
) -> Option<Answer> {
    let clock = Clock::new(options);
    let mut race = Race::new(model, purpose, options, &clock);
    race.only = Some(method);
    race.run(None).unwrap()
}

/// One state for each method, and one that has no circuit.
pub(super) fn states(model: &Model, options: &Options) -> Vec<Configuration> {
    let compile = |method: Method| match answer_by(method, Purpose::Circuit, model, options) {
        Some(Answer::Circuit(circuit)) => Some(circuit),
        _ => panic!("{method:?}"),
    };
    let circuits = METHODS.map(compile).into_iter().chain([None]);
    circuits.map(|circuit| Configuration::with_circuit(model, circuit)).collect()
}

fn agrees(solution: &[i64], choices: &[Choice]) -> bool {
    choices.iter().all(|&(var, value)| solution[var.index()] == value)
}

/// Returns the size of the explanation.
fn check_explanation(state: &Configuration, solutions: &[Vec<i64>], wish: Option<Choice>) -> usize {
    let holds = |choices: &[Choice]| {
        solutions.iter().any(|each| agrees(each, choices) && agrees(each, wish.as_slice()))
    };
    let culprits = wish.map_or_else(|| state.conflict(), |(var, value)| state.why_not(var, value));
    let culprits = culprits.unwrap();
    assert_eq!(culprits.is_none(), holds(state.choices()));
    let Some(culprits) = culprits else { return 0 };
    assert!(!holds(&culprits) && culprits.iter().all(|each| state.choices().contains(each)));
    for at in 0..culprits.len() {
        assert!(holds(&[&culprits[..at], &culprits[at + 1..]].concat()), "{culprits:?}");
    }
    culprits.len()
}

#[test]
fn counts_values_and_minimal_explanations_are_those_of_brute_force() {
    let (mut satisfiable, mut long_explanations) = (0, 0);
    for seed in 0..200 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (model, solutions) = random_case(&mut rng);
        satisfiable += usize::from(!solutions.is_empty());
        let options = Options::default().with_propagators(seed % 2 == 1);
        for (way, mut state) in states(&model, &options).into_iter().enumerate() {
            let (mut rng, context) = (rng.clone(), format!("seed {seed}, way {way}"));
            let pick = |rng: &mut ChaCha8Rng| {
                let var = Var::new(rng.random_range(0..model.shown_count()));
                (var, model.domain(var).values().choose(rng).unwrap())
            };
            for _ in 0..6 {
                let left: Vec<_> =
                    solutions.iter().filter(|each| agrees(each, state.choices())).collect();
                let taken = |at: usize| left.iter().map(|each| each[at]).collect();
                let expected: Vec<Domain> = (0..model.shown_count()).map(taken).collect();
                assert_eq!(state.values().unwrap(), expected, "{context}");
                if !state.choices().is_empty() || way < METHODS.len() {
                    assert_eq!(state.count().unwrap(), left.len().into(), "{context}");
                }
                for wish in [None, Some(pick(&mut rng))] {
                    long_explanations +=
                        usize::from(check_explanation(&state, &solutions, wish) > 1);
                }
                let (var, value) = pick(&mut rng);
                state = if rng.random_ratio(1, 4) {
                    state.withdraw(var)
                } else {
                    state.choose(var, value).unwrap()
                };
            }
        }
    }
    assert!(satisfiable > 75 && long_explanations > 100, "{satisfiable}, {long_explanations}");
}

#[test]
fn values_asked_once_and_a_walk_of_the_circuit_are_those_of_brute_force() {
    for seed in 0..200 {
        let (model, solutions) = random_case(&mut ChaCha8Rng::seed_from_u64(seed));
        let (options, shown) = (Options::default(), model.shown_count());
        let expected = (0..shown).map(|at| solutions.iter().map(|each| each[at]).collect());
        assert_eq!(model.values(&options).unwrap(), expected.collect::<Vec<Domain>>(), "{seed}");
        for method in
            [METHODS[0], Method::Clausal].into_iter().filter(|_| model.hidden().count == 0)
        {
            if let Some(Answer::Circuit(circuit)) =
                answer_by(method, Purpose::Circuit, &model, &options)
            {
                let mut walked: Vec<_> = Walk::new(circuit.into(), shown).collect();
                walked.sort();
                assert_eq!(walked, solutions, "seed {seed}, {method:?}");
            }
        }
    }
}

#[test]
fn a_list_takes_over_a_long_enumeration_and_repeats_nothing() {
    let mut model = Model::new();
    let key = model.variable("key", 0..3000).unwrap();
    let (twin, size) =
        (model.variable("twin", 0..3000).unwrap(), model.variable("size", 0..4).unwrap());
    let rows = (0..3000).map(|at| [at, at * 7 % 3000]);
    model
        .post(Constraint::allowed(&[key, twin], crate::Table::from_rows(2, rows).unwrap()))
        .unwrap();
    model.post(Constraint::holds((key % 4).differs_from(size))).unwrap();
    for threads in [1, 2] {
        let mut solver = model.solver(&Options::default().threads(threads)).unwrap();
        let found: BTreeSet<_> = solver.by_ref().map(Result::unwrap).collect();
        let statistics = solver.statistics();
        assert_eq!((found.len(), statistics.solutions(), solver.is_complete()), (9000, 9000, true));
        assert!(threads > 1 || statistics.decisions() < 1000, "{statistics:?}");
    }
}

/// Parts are met again, and dead ends found late, only in models too large for brute force.
#[test]
fn every_order_agrees_with_the_search_on_larger_models() {
    let mut satisfiable = 0;
    for seed in 0..400 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let mut model = Model::new();
        for at in 0..10 {
            model.variable(&format!("x{at}"), random_domain(&mut rng, 4)).unwrap();
        }
        let pick = |domain: &Arc<Domain>| domain.values().choose(&mut rng).unwrap();
        let witness: Vec<i64> = model.domains().iter().map(pick).collect();
        for _ in 0..24 {
            let mut tighter = model.clone();
            tighter.post(random_constraint(&mut rng, &model)).unwrap();
            if tighter.check(&witness).is_ok() {
                model = tighter;
            }
        }
        let options = Options::default().with_propagators(seed % 2 == 1);
        let answer = |state: &Configuration| (state.count().unwrap(), state.values().unwrap());
        let answers = Vec::from_iter(states(&model, &options)[..METHODS.len()].iter().map(answer));
        assert!(answers.iter().all(|each| *each == answers[0]), "seed {seed}: {answers:?}");
        satisfiable += usize::from(answers[0].0 > 9u8.into());
    }
    assert!(satisfiable > 200, "only {satisfiable} models have many solutions");
}
