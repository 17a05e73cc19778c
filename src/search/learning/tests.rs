//! The learning search against brute force, and against the search that does not learn.
//!
//! `MDDF_SEEDS=0..1000000 cargo test --release --lib random_models` tries other models.

use std::ops::Range;

use crate::model::Checker;
use crate::testing::{Random, on_seeds};
use crate::{Constraint, Expr, Model, Options, Search, Statistics};

fn learning() -> Options {
    Options::default().search(Search::Learn)
}

/// Both searches, in turns of a few failures from the start.
fn taking_turns() -> Options {
    let mut options = Options::default();
    options.thresholds.shortest_turn = 1;
    options
}

fn run(model: &Model, options: &Options) -> (Vec<Vec<i64>>, Option<i64>, Statistics) {
    let mut solver = model.solver(options).unwrap();
    let found: Vec<_> = solver.by_ref().map(Result::unwrap).collect();
    assert!(solver.is_complete());
    let mut values: Vec<_> = found.iter().map(|solution| solution.values().to_vec()).collect();
    values.sort();
    (values, found.last().and_then(|last| last.cost()), solver.statistics())
}

/// Returns the clauses that were learnt.
fn compare(seed: u64) -> u64 {
    let mut random = Random::new(seed);
    let expected = random.tighten(seed.is_multiple_of(3), seed.is_multiple_of(7));
    let way = |options: Options| {
        options.seed(seed).with_propagators(seed & 1 == 0).with_ranges(seed & 6 == 0)
    };
    let (found, _, listing) = run(&random.model, &way(learning()));
    assert_eq!(found, expected, "seed {seed}");
    let other =
        if seed & 8 == 0 { taking_turns() } else { Options::default().search(Search::DomMin) };
    assert_eq!(run(&random.model, &way(other.clone())).0, expected, "seed {seed}");

    let objective = random.sum(3, 6);
    random.model.minimise(objective).unwrap();
    let checker = Checker::new(&random.model);
    let best = expected.iter().map(|tuple| (checker.cost(tuple).unwrap(), tuple)).min();
    #[cfg_attr(not(debug_assertions), expect(unused_mut))]
    let mut options = way(if seed & 48 == 0 { other } else { learning() });
    #[cfg(debug_assertions)]
    {
        options.known_solution = best.map(|best| best.1[..].into());
    }
    let (_, cost, optimising) = run(&random.model, &options);
    assert_eq!(cost, best.and_then(|best| best.0), "seed {seed}");
    listing.learnt_clauses() + optimising.learnt_clauses()
}

/// Plants a solution, and takes the optimum of the tree as right if that soon finds it.
fn compare_wide(seed: u64) -> u64 {
    let mut random = Random::wide(seed);
    let (blank, planted) = (random.model.clone(), random.assignment());
    let samples: Vec<_> = (0..10).map(|_| random.assignment()).collect();
    for _ in 0..300 {
        let (constraint, mut alone) = (random.constraint(), blank.clone());
        alone.post(constraint.clone()).unwrap();
        let mut checker = Checker::new(&alone);
        let passed = samples.iter().filter(|it| checker.holds_for(it)).count();
        // Many loose constraints make the search fail; a few tight ones leave it nothing to do.
        if checker.holds_for(&planted) && (5..10).contains(&passed) {
            random.model.post(constraint).unwrap();
        }
    }
    let objective = random.sum(3, 6);
    random.model.minimise(objective).unwrap();
    let optimise = |options: Options| {
        let options = options.with_propagators(seed & 1 == 0).with_ranges(seed & 6 == 0);
        let mut solver = random.model.solver(&options.seed(seed).fail_limit(2_000)).unwrap();
        let best = solver.by_ref().take(300).map(Result::unwrap).last();
        (best, solver.is_complete(), solver.statistics().learnt_clauses())
    };
    let (by_tree, is_optimal, _) = optimise(Options::default().search(Search::DomMin));
    let known = by_tree.as_ref().map_or(&planted[..], |best| best.values());
    let known_cost = Checker::new(&random.model).cost(known).unwrap();
    #[cfg_attr(not(debug_assertions), expect(unused_mut))]
    let mut options = learning();
    #[cfg(debug_assertions)]
    {
        options.known_solution = Some(known.into());
    }
    let (best, is_proved, clauses) = optimise(options);
    let cost = best.and_then(|best| best.cost());
    assert!(!is_proved || cost.is_some() && cost <= known_cost, "{cost:?}, not {known_cost:?}");
    assert!(!is_optimal || cost.is_none() || cost >= known_cost, "{cost:?}, not {known_cost:?}");
    clauses
}

/// The mean number of clauses that a comparison learns.
fn compare_on_seeds(default: Range<u64>, compare: fn(u64) -> u64) -> f64 {
    on_seeds(default, |seed| vec![compare(seed) as f64])[0]
}

#[test]
fn random_models_have_the_solutions_and_optima_of_brute_force() {
    assert!(compare_on_seeds(0..1500, compare) > 0.5);
}

#[test]
fn wide_models_have_the_optima_of_the_tree() {
    assert!(compare_on_seeds(0..100, compare_wide) > 0.5);
}

fn queens(size: usize) -> Model {
    let mut model = Model::new();
    let rows = model.array("row", &[size], 0..size as i64).unwrap();
    for slope in -1..=1 {
        let terms = (0..).zip(&rows).map(|(column, &row)| row + slope * column);
        model.post(Constraint::all_different(terms)).unwrap();
    }
    model
}

#[test]
fn an_enumeration_is_exact_across_reductions_turns_and_threads() {
    let model = queens(9);
    let (expected, _, statistics) = run(&model, &learning());
    assert_eq!(expected.len(), 352);
    assert!(expected.is_sorted_by(|a, b| a < b) && statistics.learnt_clauses() > 100);
    for options in [taking_turns(), taking_turns().threads(3), learning().threads(3)] {
        assert_eq!(run(&model, &options).0, expected, "{options:?}");
    }
}

/// More pigeons than holes in clauses, after free variables that a tree would try again and again.
fn pigeons(holes: usize, free: usize) -> Model {
    let mut model = Model::new();
    model.array("free", &[free], 0..=1).unwrap();
    let sits = model.array("sits", &[holes + 1, holes], 0..=1).unwrap();
    for (at, pigeon) in sits.chunks(holes).enumerate() {
        model.post(Constraint::holds(Expr::any(pigeon.to_vec()))).unwrap();
        for (a, b) in sits[..at * holes].iter().zip(pigeon.iter().cycle()) {
            model.post(Constraint::holds((*a + *b).at_most(1))).unwrap();
        }
    }
    model
}

#[test]
fn a_long_refutation_outlives_the_forgetting_of_clauses() {
    for options in [learning(), learning().threads(2)] {
        let (found, _, statistics) = run(&pigeons(8, 30), &options);
        assert!(found.is_empty() && statistics.learnt_clauses() > 5_000, "{statistics:?}");
    }
}

#[test]
fn one_seed_gives_one_run_when_the_searches_take_turns() {
    let effort = |statistics: Statistics| {
        (statistics.failures(), statistics.learnt_clauses(), statistics.revisions())
    };
    let runs = [(); 2].map(|()| effort(run(&pigeons(6, 0), &taking_turns()).2));
    assert_eq!(runs[0], runs[1]);
    assert!(0 < runs[0].1 && runs[0].1 < runs[0].0, "{runs:?}");
}

#[test]
fn the_values_of_a_wide_variable_are_listed_at_a_bounded_depth() {
    let mut model = Model::new();
    model.variable("x", 0..20_000).unwrap();
    let (found, _, statistics) = run(&model, &learning());
    assert_eq!((found.len(), statistics.failures()), (20_000, 0));
}

#[test]
#[cfg(debug_assertions)]
#[should_panic(expected = "excludes the known solution")]
fn a_clause_that_excludes_the_known_solution_stops_the_run() {
    use super::known::KnownSolution;

    let (model, mut options) = (queens(4), learning());
    options.known_solution = Some([1, 3, 0, 2].into());
    let network = crate::compile::compile(&model, &options).unwrap().unwrap();
    let known = KnownSolution::new(&options, &network, |_| false).unwrap();
    let (store, first) = (&network.store, model.variables().next().unwrap());
    known.check(&[store.at_most(first, 1)], None, store);
    known.check(&[store.at_least(first, 2)], None, store);
}

#[test]
fn bounds_that_creep_are_merged_without_losing_their_cause() {
    let mut model = Model::new();
    let [x, y] = ["x", "y"].map(|name| model.variable(name, 0..900).unwrap());
    let flags = model.array("flag", &[3], 0..=1).unwrap();
    model.post(Constraint::holds(!flags[0] | x.less_than(y))).unwrap();
    model.post(Constraint::holds(!flags[2] | y.less_than(x))).unwrap();
    model.maximise(flags[0] * 5 + flags[1] * 3 + flags[2] * 4).unwrap();
    let mut options = learning();
    options.thresholds.level_changes = 0;
    let (_, cost, statistics) = run(&model, &options);
    assert_eq!(cost, Some(8));
    assert!(statistics.revisions() > 400, "{statistics:?}");
}
