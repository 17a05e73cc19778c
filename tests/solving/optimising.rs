//! Optima that are known by other means, on models too large for brute force.

use std::ops::ControlFlow;

use mddf::{Constraint, Diagram, Domain, Expr, Model, Options, Var};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// The optimum, with the failures and the solutions that it took to prove it.
fn optimise(model: &Model) -> (i64, u64, u64) {
    let mut solver = model.solver(&Options::default().fail_limit(100_000)).unwrap();
    let best = solver.by_ref().last().unwrap().unwrap();
    assert!(solver.is_complete());
    (best.cost().unwrap(), solver.statistics().failures(), solver.statistics().solutions())
}

fn weighted(weights: &[i64], variables: &[Var]) -> Expr {
    Expr::sum(variables.iter().zip(weights).map(|(&var, &weight)| var * weight))
}

#[test]
fn a_plain_knapsack_is_solved_at_once_however_it_is_stated() {
    for seed in 0..3 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let weights: Vec<i64> = (0..60).map(|_| rng.random_range(10..=60)).collect();
        // Profits that follow the weights defeat bounds reasoning.
        let profits: Vec<i64> =
            weights.iter().map(|w| 10 * w + rng.random_range(95..=105)).collect();
        let capacity = weights.iter().sum::<i64>() / 2;
        let mut best = vec![0; capacity as usize + 1];
        for (&weight, &profit) in weights.iter().zip(&profits) {
            for room in (weight as usize..best.len()).rev() {
                best[room] = best[room].max(best[room - weight as usize] + profit);
            }
        }

        let mut model = Model::new();
        let taken = model.array("taken", &[60], 0..=1).unwrap();
        let terms: Vec<_> = weights.iter().map(|&weight| (weight, Domain::from(0..=1))).collect();
        let fits = match seed {
            0 => Constraint::diagram(&taken, &Diagram::linear(&terms, 0..=capacity).unwrap()),
            _ => Constraint::holds(weighted(&weights, &taken).at_most(capacity)),
        };
        model.post(fits).unwrap();
        let mut objective = weighted(&profits, &taken);
        if seed == 2 {
            let total = model.variable("total", 0..=1_000_000).unwrap();
            model.post(Constraint::holds(objective.equals(total))).unwrap();
            objective = total.into();
        }
        model.maximise(objective).unwrap();

        let (optimum, failures, solutions) = optimise(&model);
        assert_eq!((optimum, solutions), (best[capacity as usize], 1), "seed {seed}");
        assert!(failures <= 60, "{failures} failures with seed {seed}");
    }
}

#[test]
fn a_wide_range_of_costs_takes_few_solutions() {
    let mut model = Model::new();
    let x = model.variable("x", 0..=1_000_000_000).unwrap();
    let y = model.variable("y", 0..=1_000_000_000).unwrap();
    model.post(Constraint::holds((x * 3 + y * 2).at_most(1_000_000_000))).unwrap();
    model.maximise(Expr::minimum([x, y])).unwrap();
    let (optimum, _, solutions) = optimise(&model);
    assert_eq!(optimum, 200_000_000);
    assert!(solutions < 200, "{solutions} solutions");
}

#[test]
fn the_shortest_golomb_ruler_with_eight_marks_has_length_34_under_any_seed() {
    let mut model = Model::new();
    let marks = model.array("mark", &[8], 0..=100).unwrap();
    for pair in marks.windows(2) {
        model.post(Constraint::holds(pair[0].less_than(pair[1]))).unwrap();
    }
    let gaps = (0..8).flat_map(|b| (0..b).map(move |a| (a, b))).map(|(a, b)| marks[b] - marks[a]);
    model.post(Constraint::all_different(gaps)).unwrap();
    model.minimise(marks[7]).unwrap();
    for seed in 0..3 {
        let mut solver = model.solver(&Options::default().seed(seed)).unwrap();
        let costs: Vec<_> = solver.by_ref().map(|solution| solution.unwrap().cost()).collect();
        assert!(costs.is_sorted_by(|earlier, later| earlier > later));
        assert_eq!(costs.last(), Some(&Some(34)));
        assert!(solver.is_complete() && solver.statistics().restarts() > 10);
    }
}

#[test]
fn a_part_of_the_objective_may_equal_another_of_its_terms() {
    let mut model = Model::new();
    let one = model.variable("one", [1]).unwrap();
    let x = model.array("x", &[3], 0..=70).unwrap();
    let extras = model.array("extras", &[4], 0..=1).unwrap();
    let total = || Expr::sum(x.iter().copied());
    let load = || one * total() + Expr::sum(extras.iter().copied());
    model.post(Constraint::holds(load().at_most(100))).unwrap();
    model.post(Constraint::holds(total().at_least(3))).unwrap();
    model.minimise(load() + total()).unwrap();
    assert_eq!(optimise(&model).0, 6);
}

/// In runs of some length, each two neighbours add up to at least 5.
fn chains(count: usize, length: usize, weights: &[i64]) -> (Model, Vec<Var>) {
    let mut model = Model::new();
    let x = model.array("x", &[count * length], 0..=6).unwrap();
    for pair in x.chunks(length).flat_map(|chain| chain.windows(2)) {
        model.post(Constraint::holds((pair[0] + pair[1]).at_least(5))).unwrap();
    }
    model.minimise(weighted(&weights.repeat(x.len()), &x)).unwrap();
    (model, x)
}

#[test]
fn sums_of_pairs_and_chains_are_proved() {
    for (count, length, weights, optimum) in
        [(20, 2, &[1][..], 100), (50, 2, &[7, 3], 750), (1, 80, &[1], 200), (4, 21, &[2], 400)]
    {
        let (model, _) = chains(count, length, weights);
        let (best, statistics) = model
            .solve_with(&Options::default(), |_, _| ControlFlow::Continue(()))
            .unwrap()
            .unwrap();
        assert_eq!(
            (best.cost(), statistics.bound(), statistics.gap()),
            (Some(optimum), Some(optimum), Some(0.0))
        );
    }
}

#[test]
fn a_hint_is_the_first_solution_on_any_number_of_threads() {
    let (model, x) = chains(10, 3, &[1]);
    for threads in [1, 3] {
        let options = Options::default().threads(threads).hint(x.iter().map(|&var| (var, 4)));
        let (first, statistics) =
            model.solve_with(&options, |_, _| ControlFlow::Break(())).unwrap().unwrap();
        assert_eq!(first.values(), [4; 30]);
        assert!(statistics.bound().is_some_and(|bound| bound <= 50));
    }
}

#[test]
fn a_bad_hint_loses_nothing_and_a_foreign_one_is_refused() {
    let (model, x) = chains(3, 2, &[1]);
    let options = Options::default()
        .hint(x.iter().zip([0, 0, i64::MIN, i64::MAX, 6, 6]).map(|(&var, it)| (var, it)));
    assert_eq!(model.solver(&options).unwrap().last().unwrap().unwrap().cost(), Some(15));
    let foreign = chains(4, 2, &[1]).1[7];
    assert!(model.solver(&Options::default().hint([(foreign, 0)])).is_err());
    assert!(model.solver(&Options::default().gap(f64::NAN)).is_err());
}

#[test]
fn a_gap_ends_the_search_short_of_a_proof() {
    let (model, x) = chains(10, 3, &[1]);
    let mut solver =
        model.solver(&Options::default().hint(x.iter().map(|&var| (var, 6))).gap(1.0)).unwrap();
    assert_eq!((solver.by_ref().count(), solver.is_complete()), (1, false));
}
