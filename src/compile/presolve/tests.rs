use std::cell::Cell;

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::members::{Join, Members, replace};
use super::{Effort, Presolved, listing, overlap, presolve, windows};
use crate::compile::Planned;
use crate::compile::plan::Plan;
use crate::model::{Checker, Op};
use crate::search::{Clock, Part, Prepared};
use crate::testing::{product, random_automaton, random_domain, random_table};
use crate::{Constraint, Diagram, Domain, Expr, Model, Options, Table, Var};

const AMPLE: usize = 100_000_000;

fn planned(model: &Model) -> Plan {
    Planned::new(model, &Options::default()).unwrap().plan
}

fn constraint_count(plan: &Plan) -> usize {
    plan.sums.len() + plan.relations.iter().map(|shared| shared.uses.len()).sum::<usize>()
}

/// Whether a tuple of the model's variables meets a plan that has no helper and no propagator.
fn meets(plan: &Plan, tuple: &[i64]) -> bool {
    let follows = |graph: &crate::diagram::Graph, scope: &[Var]| {
        let step = |nodes: Vec<u32>, (level, var): (&crate::diagram::Level, &Var)| {
            let edges = nodes.iter().flat_map(|&node| level.node(node));
            let taken = edges.filter(|edge| (edge.low..=edge.high).contains(&tuple[var.index()]));
            taken.map(|edge| edge.child).collect()
        };
        !graph.levels().iter().zip(scope).fold(vec![0], step).is_empty()
    };
    !plan.refuted
        && plan.domains.iter().zip(tuple).all(|(domain, &value)| domain.contains(value))
        && plan.relations.iter().all(|r| r.uses.iter().all(|on| follows(&r.graph, &on.scope)))
        && plan.sums.iter().all(|(sum, _)| {
            let total: i64 = sum.terms.iter().map(|&(k, var)| k * tuple[var.index()]).sum();
            sum.low.is_none_or(|low| low <= total.into())
                && sum.high.is_none_or(|high| high >= total.into())
        })
}

fn weighted(weights: impl IntoIterator<Item = i64>, variables: &[Var]) -> Expr {
    Expr::apply(Op::Add, variables.iter().zip(weights).map(|(&var, weight)| var * weight))
}

fn post_band(model: &mut Model, sum: Expr, low: Option<i64>, high: Option<i64>) {
    let conditions = match (low, high) {
        (Some(low), Some(high)) if low == high => vec![sum.equals(low)],
        _ => {
            let above = low.map(|low| Expr::from(low).at_most(sum.clone()));
            above.into_iter().chain(high.map(|high| sum.at_most(high))).collect()
        }
    };
    conditions.into_iter().for_each(|holds| model.post(Constraint::holds(holds)).unwrap());
}

/// Tables, automata and sums, over shuffled parts of a few variables.
fn overlapping_model(rng: &mut ChaCha8Rng) -> Model {
    let mut model = Model::new();
    let count = rng.random_range(4..=7);
    let domains: Vec<Domain> = (0..count).map(|_| random_domain(rng, 4)).collect();
    let declare = |(at, set): (usize, &Domain)| model.variable(&format!("x{at}"), set.clone());
    let all: Vec<Var> = domains.iter().enumerate().map(declare).map(Result::unwrap).collect();
    let (shortest, only_sums) = (*[2, count - 1].choose(rng).unwrap(), rng.random_ratio(1, 3));
    for _ in 0..rng.random_range(2..=4) {
        let mut scope = all.clone();
        scope.shuffle(rng);
        scope.truncate(rng.random_range(shortest..=count));
        let sets: Vec<Domain> = scope.iter().map(|var| domains[var.index()].clone()).collect();
        let constraint = match if only_sums { 3 } else { rng.random_range(0..5) } {
            0 => Constraint::allowed(&scope, random_table(rng, &sets)),
            1 => Constraint::forbidden(&scope, random_table(rng, &sets)),
            2 => Constraint::regular(&scope, random_automaton(rng, &sets)),
            _ => {
                let weights: Vec<i64> = scope.iter().map(|_| rng.random_range(-5..=5)).collect();
                let value = |set: &Domain| set.values().nth(set.size() as usize / 2).unwrap();
                let mean = sets.iter().zip(&weights).map(|(set, k)| k * value(set)).sum();
                let sides = [(Some(mean), None), (None, Some(mean)), (Some(mean), Some(mean))];
                let (low, high) = *sides.choose(rng).unwrap();
                post_band(&mut model, weighted(weights, &scope), low, high);
                continue;
            }
        };
        model.post(constraint).unwrap();
    }
    model
}

/// Sliding sums and a total, with gaps, fixed variables and tables that only look like sums.
fn sliding_model(rng: &mut ChaCha8Rng) -> Model {
    let mut model = Model::new();
    let mut x = model.array("x", &[rng.random_range(5..=11)], 0..=1).unwrap();
    if x.len().is_multiple_of(2) {
        x.shuffle(rng);
    }
    for &var in x.iter().filter(|_| rng.random_ratio(1, 10)).collect::<Vec<_>>() {
        model.post(Constraint::holds(var.equals(rng.random_range(0..=1)))).unwrap();
    }
    for _ in 0..rng.random_range(1..=2) {
        let (length, sign) = (rng.random_range(2..=5), *[1, -1].choose(rng).unwrap());
        let (low, high) = (rng.random_range(0..=1), rng.random_range(1..length as i64));
        let (low, high) = if sign == 1 { (low, high) } else { (-high, -low) };
        for window in x.windows(length) {
            if rng.random_ratio(1, 8) {
                let rows = random_table(rng, &vec![Domain::from(0..=1); length]);
                model
                    .post(Constraint::forbidden(window, rows.slice(0..rows.len().min(1))))
                    .unwrap();
            } else {
                post_band(&mut model, weighted([sign; 5], window), Some(low), Some(high));
            }
        }
    }
    let part = &x[rng.random_range(0..=1)..x.len() - rng.random_range(0..=1)];
    let total = rng.random_range(1..=x.len() as i64 / 2);
    if rng.random_ratio(1, 3) {
        let totals = model.variable("total", [total, total + rng.random_range(1..=2)]).unwrap();
        model.post(Constraint::holds(weighted([1; 11], part).equals(totals))).unwrap();
    } else {
        post_band(
            &mut model,
            weighted([1; 11], part),
            Some(total),
            rng.random::<bool>().then_some(total),
        );
    }
    model
}

type Find = fn(&Members, &mut Effort) -> Vec<Join>;

/// Checks every tuple after one kind of join, or all, and counts the models that were changed
/// and still have a solution.
fn count_exact_joins(make: fn(&mut ChaCha8Rng) -> Model, find: Option<Find>, arcs: usize) -> usize {
    let is_joined = |&seed: &u64| {
        let model = make(&mut ChaCha8Rng::seed_from_u64(seed));
        let options = Options::default().with_propagators(seed % 2 == 0);
        let mut plan = Planned::new(&model, &options).unwrap().plan;
        let count = model.variables().len();
        if plan.refuted || plan.domains.len() > count || !plan.recipes.is_empty() {
            return false;
        }
        let before = constraint_count(&plan);
        if let Some(find) = find {
            let mut effort = Effort::new(arcs, &|| false);
            let joins = find(&Members::of(&plan, &mut effort).unwrap(), &mut effort);
            replace(&mut plan, joins);
        } else {
            let outcome = presolve(&mut plan, arcs, &|| false);
            assert_eq!(outcome.replaced > 0, constraint_count(&plan) < before, "seed {seed}");
        }
        assert_eq!(plan.domains.len(), count, "seed {seed}");
        let domains: Vec<Domain> = model.domains().iter().map(|set| (**set).clone()).collect();
        let (mut checker, mut solutions) = (Checker::new(&model), 0);
        for tuple in product(&domains) {
            let is_solution = checker.check(&tuple).is_ok();
            assert_eq!(meets(&plan, &tuple), is_solution, "seed {seed}, {tuple:?}");
            solutions += usize::from(is_solution);
        }
        solutions > 0 && constraint_count(&plan) < before
    };
    (0..300).filter(is_joined).count()
}

#[test]
fn products_keep_exactly_the_solutions() {
    assert!(count_exact_joins(overlapping_model, Some(overlap::joins), AMPLE) > 60);
}

#[test]
fn listed_joins_keep_exactly_the_solutions() {
    assert!(count_exact_joins(overlapping_model, Some(listing::joins), AMPLE) > 60);
}

#[test]
fn merged_windows_keep_exactly_the_solutions() {
    assert!(count_exact_joins(sliding_model, Some(windows::joins), AMPLE) > 60);
}

#[test]
fn any_effort_keeps_the_solutions_and_more_effort_joins_more() {
    for make in [overlapping_model, sliding_model] {
        let joined = [30, 500, AMPLE].map(|arcs| count_exact_joins(make, None, arcs));
        assert!(joined[0] < joined[1] && joined[1] < joined[2], "{joined:?}");
    }
}

#[test]
fn the_solver_lists_the_same_solutions_with_and_without_presolve() {
    for seed in 0..200 {
        let make = [overlapping_model, sliding_model][seed as usize % 2];
        let model = make(&mut ChaCha8Rng::seed_from_u64(seed));
        let [plain, joined] = [0, AMPLE].map(|effort| {
            let options = Options::default();
            let planned = Planned::new(&model, &options).unwrap().presolved(effort, &|| false).0;
            let prepared = Prepared::of(&model, planned, &options).unwrap();
            let solver = prepared.solver(&model, &options, Part::default(), Clock::new(&options));
            let values = |found: crate::Solution| model.variables().map(|v| found[v]).collect();
            let mut all: Vec<Vec<i64>> = solver.map(Result::unwrap).map(values).collect();
            all.sort_unstable();
            all
        });
        assert_eq!(plain, joined, "seed {seed}");
    }
}

/// The only diagram that is left after a presolve.
fn joined(model: &Model, arcs: usize) -> Diagram {
    let mut plan = planned(model);
    assert!(presolve(&mut plan, arcs, &|| false).replaced > 0);
    assert_eq!(constraint_count(&plan), 1);
    Diagram::sharing(plan.relations.swap_remove(0).graph)
}

fn weights(rng: &mut ChaCha8Rng, count: usize) -> Vec<i64> {
    (0..count).map(|_| rng.random_range(1..100)).collect()
}

/// Four equations on 30 variables, which hold when every other variable is 1.
fn market_split() -> Model {
    let (mut model, mut rng) = (Model::new(), ChaCha8Rng::seed_from_u64(0));
    let x = model.array("x", &[30], 0..=1).unwrap();
    for _ in 0..4 {
        let weights = weights(&mut rng, 30);
        let half = Some(weights.iter().step_by(2).sum());
        post_band(&mut model, weighted(weights, &x), half, half);
    }
    model
}

#[test]
fn equations_meet_in_the_middle() {
    let planted: Vec<i64> = (1..=30).map(|at| at % 2).collect();
    assert!(joined(&market_split(), 1_000_000).contains(&planted));
}

#[test]
fn a_tight_knapsack_is_joined_without_its_dead_ends() {
    let (mut model, mut rng) = (Model::new(), ChaCha8Rng::seed_from_u64(0));
    let x = model.array("x", &[60], 0..=1).unwrap();
    let (sizes, profits) = (weights(&mut rng, 60), weights(&mut rng, 60));
    let mut best = [0; 1001];
    for (&size, profit) in sizes.iter().zip(&profits) {
        for room in (size as usize..=1000).rev() {
            best[room] = best[room].max(best[room - size as usize] + profit);
        }
    }
    post_band(&mut model, weighted(sizes, &x), None, Some(1000));
    post_band(&mut model, weighted(profits.clone(), &x), Some(best[1000]), None);
    let tuple = joined(&model, 1_000_000).tuples().next().unwrap();
    assert_eq!(tuple.iter().zip(&profits).map(|(x, profit)| x * profit).sum::<i64>(), best[1000]);
}

#[test]
fn windows_and_their_total_become_the_sequence_diagram() {
    let mut model = Model::new();
    let x = model.array("x", &[100], 0..=1).unwrap();
    x.windows(5).for_each(|window| post_band(&mut model, weighted([1; 5], window), None, Some(2)));
    post_band(&mut model, weighted([1; 100], &x), Some(38), Some(38));
    let sequence = Diagram::sequence(100, 5, 0..=2, 38..=38).unwrap();
    assert_eq!(joined(&model, 1_000_000), sequence);
}

#[test]
fn a_total_that_is_a_variable_bounds_the_sequence_and_stays() {
    for length in [30, 100] {
        let mut model = Model::new();
        let x = model.array("x", &[length], 0..=1).unwrap();
        let total = model.variable("total", length as i64 / 3..=100).unwrap();
        x.windows(5).for_each(|part| post_band(&mut model, weighted([1; 5], part), None, Some(2)));
        model.post(Constraint::holds(weighted([1; 100], &x).equals(total))).unwrap();
        let (mut plan, mut effort) = (planned(&model), Effort::new(AMPLE, &|| false));
        let joins = windows::joins(&Members::of(&plan, &mut effort).unwrap(), &mut effort);
        replace(&mut plan, joins);
        assert_eq!(constraint_count(&plan), 2);
        let sequence = Diagram::sequence(length, 5, 0..=2, length / 3..=length).unwrap();
        assert_eq!(Diagram::sharing(plan.relations.pop().unwrap().graph), sequence);
    }
}

#[test]
fn a_join_far_larger_than_its_members_is_dropped_if_other_constraints_would_wake_it() {
    let (mut model, mut rng) = (Model::new(), ChaCha8Rng::seed_from_u64(0));
    let x = model.array("x", &[24], 0..=1).unwrap();
    post_band(&mut model, weighted(weights(&mut rng, 24), &x), None, Some(600));
    post_band(&mut model, weighted(weights(&mut rng, 24), &x), Some(600), None);
    assert!(presolve(&mut planned(&model), AMPLE, &|| false).replaced > 0);
    let y = model.variable("y", 0..=1).unwrap();
    let both = Table::from_rows(2, [[1, 1]]).unwrap();
    model.post(Constraint::forbidden(&[x[0], y], both)).unwrap();
    assert_eq!(presolve(&mut planned(&model), AMPLE, &|| false), Presolved::default());
}

#[test]
fn too_little_effort_changes_nothing_and_asks_for_more() {
    let outcome = presolve(&mut planned(&market_split()), 10_000, &|| false);
    assert_eq!(outcome, Presolved { replaced: 0, wants_more: true });
}

#[test]
fn a_request_to_stop_ends_the_presolve() {
    let polls = Cell::new(0);
    let third_time = || polls.replace(polls.get() + 1) == 2;
    assert_eq!(presolve(&mut planned(&market_split()), AMPLE, &third_time).replaced, 0);
    assert_eq!(polls.get(), 3);
}

#[test]
fn windows_are_joined_whatever_the_order_of_declaration() {
    for (seed, lengths) in (0..).zip([&[2][..], &[3], &[5], &[2, 3], &[3, 7]]) {
        let mut model = Model::new();
        let mut x = model.array("x", &[30], 0..=1).unwrap();
        x.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
        for window in lengths.iter().flat_map(|&length| x.windows(length)) {
            post_band(&mut model, Expr::sum(window), None, Some(window.len() as i64 / 2));
        }
        post_band(&mut model, Expr::sum(&x), Some(9), Some(9));
        let mut plan = planned(&model);
        let mut effort = Effort::new(AMPLE, &|| false);
        let joins = windows::joins(&Members::of(&plan, &mut effort).ok().unwrap(), &mut effort);
        replace(&mut plan, joins);
        assert_eq!(constraint_count(&plan), 1, "windows of {lengths:?}");
    }
}
