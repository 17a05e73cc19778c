//! More threads than cores must give what one thread gives.

use std::time::Duration;

use mddf::{Constraint, Expr, Model, Monitor, Options, RandomProblem, Search, Statistics};

const THREADS: usize = 7;

fn searches(seed: u64) -> Options {
    let search = [Search::Auto, Search::DomMin, Search::Auto, Search::Paper][seed as usize % 4];
    Options::default().search(search).seed(seed)
}

/// A cost and the values.
type Found = (Option<i64>, Vec<i64>);

/// The solutions in order of discovery.
fn run(model: &Model, options: &Options) -> (Vec<Found>, Statistics) {
    let mut solver = model.solver(options).unwrap();
    let found =
        solver.by_ref().map(Result::unwrap).map(|each| (each.cost(), each.values().to_vec()));
    let found = found.collect();
    assert!(solver.is_complete());
    (found, solver.statistics())
}

/// Trees of a few thousand nodes, from no solution to many.
fn problem(seed: u64) -> Model {
    let tuples = [37.0, 41.0, 44.0][seed as usize % 3];
    RandomProblem::new(18, 4, 3, 48).tuples(tuples).seed(seed).model().unwrap()
}

#[test]
fn threads_list_the_same_solutions_each_once() {
    let (mut total, mut refuted) = (0, 0);
    for seed in 0..60 {
        let model = problem(seed);
        let [mut alone, mut team] =
            [1, THREADS].map(|count| run(&model, &searches(seed).threads(count)));
        alone.0.sort();
        team.0.sort();
        assert!(alone.0 == team.0, "seed {seed}: {} and {}", alone.0.len(), team.0.len());
        assert_eq!(team.1.solutions(), team.0.len() as u64);
        (total, refuted) = (total + team.0.len(), refuted + usize::from(team.0.is_empty()));
    }
    assert!(total > 10_000 && refuted > 3, "{total} solutions, {refuted} refuted");
}

#[test]
fn threads_split_the_fixed_tree_without_overlap() {
    for seed in 0..10 {
        let options = Options::default().search(Search::DomMin);
        let [alone, team] =
            [1, THREADS].map(|count| run(&problem(seed), &options.clone().threads(count)).1);
        assert_eq!((alone.failures(), alone.decisions()), (team.failures(), team.decisions()));
    }
}

#[test]
fn threads_improve_strictly_and_reach_the_same_optimum() {
    for seed in 0..60 {
        let mut model = RandomProblem::new(16, 4, 3, 30).tuples(46.0).seed(seed).model().unwrap();
        let worth = Expr::sum(model.variables().map(|var| var * (var.index() as i64 % 7 - 2)));
        let is_maximised = seed % 8 < 4;
        if is_maximised { model.maximise(worth) } else { model.minimise(worth) }.unwrap();
        let [alone, team] = [1, THREADS].map(|count| run(&model, &searches(seed).threads(count)).0);
        assert_eq!(alone.last().unwrap().0, team.last().unwrap().0, "seed {seed}");
        assert!(
            team.is_sorted_by(|a, b| if is_maximised { a.0 < b.0 } else { a.0 > b.0 }),
            "seed {seed}"
        );
    }
}

#[test]
fn threads_share_a_wide_domain_and_take_up_a_presolve() {
    let mut wide = Model::new();
    let x = wide.array("x", &[2], 0..20_000).unwrap();
    wide.post(Constraint::holds((x[0] + x[1]).equals(20_000))).unwrap();
    assert_eq!(run(&wide, &Options::default().threads(THREADS)).0.len(), 19_999);
    // The two diagrams are joined long before the search could list their solutions.
    for seed in 0..4 {
        let knapsack = mddf::Knapsack::new(34).seed(seed).model().unwrap();
        let found = run(&knapsack, &Options::default().threads(THREADS)).0;
        assert_eq!(knapsack.count(&Options::default()).unwrap(), found.len().into());
    }
}

#[test]
fn every_limit_stops_all_the_threads() {
    let hard = RandomProblem::new(80, 6, 3, 400).model().unwrap();
    let (options, monitor) = (Options::default().threads(THREADS), Monitor::new());
    monitor.stop();
    let time_limit = options.clone().time_limit(Duration::from_millis(50));
    for options in [time_limit, options.clone().fail_limit(500), options.monitor(&monitor)] {
        let mut solver = hard.solver(&options).unwrap();
        assert!(solver.next().is_none() && !solver.is_complete());
    }
    let mut solver = hard.solver(&Options::default().threads(THREADS).fail_limit(500)).unwrap();
    solver.next();
    assert!((500..500 + THREADS as u64).contains(&solver.statistics().failures()));
}

#[test]
fn a_solver_that_is_dropped_midway_lets_its_threads_go() {
    let mut model = Model::new();
    model.array("x", &[40], 0..=9).unwrap();
    let solver = model.solver(&Options::default().threads(THREADS)).unwrap();
    assert_eq!(
        solver.take(5000).map(Result::unwrap).collect::<std::collections::HashSet<_>>().len(),
        5000
    );
}
