//! Each method alone, and all together, against brute force and against the plainest search.

use super::{Methods, Problem, Turn, Turns};
use crate::model::Checker;
use crate::search::limits::Halt;
use crate::search::{Clock, Part, Progress};
use crate::testing::{Random, costly_model, on_seeds};
use crate::{Automaton, Constraint, Expr, Model, Options, Search, Solution, Var};

/// The work that a method gets on one model.
const WORK: u64 = 150_000;

/// The least cost that a method found, and whether it proved that.
fn alone(turn: Turn, model: &Model, options: &Options, known: &[Solution]) -> (Option<i64>, bool) {
    let cost = |solution: &Solution| solution.cost().map_or(0, |cost| cost * model.cost_sign());
    let optimum = known.last().map(cost);
    #[cfg(debug_assertions)]
    let options =
        &Options { known_solution: known.last().map(|it| it.values().into()), ..options.clone() };
    let problem = Problem::new(model, options, Part::default(), &Clock::new(options), None);
    let mut turns = Turns::new(Turn::Tree, 0, model, options);
    turns.trusts_linear = options.seed & 16 == 0;
    turns.start_with(turn, WORK);
    let mut best = known
        .first()
        .filter(|_| turn == Turn::Neighbourhoods)
        .inspect(|it| _ = problem.improve(it.values(), cost(it) - 1))
        .map(cost);
    let (mut methods, mut checker) = (Methods::new(0), Checker::new(model));
    while turns.current == turn {
        match methods.advance(model, &problem, &mut turns, &mut checker).unwrap() {
            Progress::Solution(solution) => {
                assert!(problem.improve(solution.values(), *best.insert(cost(&solution)) - 1))
            }
            Progress::Exhausted => {
                assert_eq!(best, optimum, "{turn:?} gave a false proof");
                return (best, true);
            }
            Progress::Paused | Progress::Stopped => {}
        }
        assert!(
            optimum.is_none() || problem.least_cost() <= optimum,
            "{turn:?} gave a false bound"
        );
    }
    (best, false)
}

fn small_model(seed: u64) -> (Model, Vec<Solution>) {
    let mut random = Random::new(seed);
    let tuples = random.tighten(seed.is_multiple_of(3), seed.is_multiple_of(7));
    let objective = random.sum(3, 6);
    random.model.minimise(objective).unwrap();
    let checker = Checker::new(&random.model);
    let costed =
        |tuple: Vec<i64>| Solution::new(tuple.clone()).with_cost(checker.cost(&tuple).unwrap());
    let mut solutions: Vec<_> = tuples.into_iter().map(costed).collect();
    solutions.sort_by_key(|solution| std::cmp::Reverse(solution.cost()));
    (random.model, solutions)
}

fn larger_model(seed: u64) -> (Model, Vec<Solution>) {
    let model = costly_model(seed);
    let solutions = model
        .solver(&Options::default().search(Search::DomMin))
        .unwrap()
        .map(Result::unwrap)
        .collect();
    (model, solutions)
}

/// The part of the models on which each method reaches the optimum, and on which it proves that.
fn compare(seed: u64, (model, known): (Model, Vec<Solution>)) -> Vec<f64> {
    let options =
        Options::default().seed(seed).with_propagators(seed & 4 == 0).with_ranges(seed & 9 == 0);
    let optimum = known.last().and_then(Solution::cost);
    let mut together = options.clone().threads(if seed.is_multiple_of(5) { 3 } else { 1 });
    together.thresholds.shortest_turn = 1;
    let mut solver = model.solver(&together).unwrap();
    let cost = solver.by_ref().last().and_then(|it| it.unwrap().cost());
    assert_eq!((cost, solver.statistics().bound(), solver.is_complete()), (optimum, optimum, true));
    let outcomes = [
        Turn::Linear,
        Turn::Cores,
        Turn::Components,
        Turn::Local,
        Turn::Neighbourhoods,
        Turn::Lagrangian,
    ]
    .map(|turn| alone(turn, &model, &options, &known));
    let figures = outcomes.into_iter().flat_map(|(best, is_proved)| {
        [best == optimum.map(|it| it * model.cost_sign()), is_proved]
    });
    figures.map(f64::from).collect()
}

fn assert_at_least(parts: &[f64], floors: [f64; 12]) {
    assert!(parts.iter().zip(floors).all(|(&part, floor)| part >= floor), "{parts:.2?}");
}

#[test]
fn each_method_agrees_with_brute_force() {
    let parts = on_seeds(0..250, |seed| compare(seed, small_model(seed)));
    assert_at_least(&parts, [0.5, 0.5, 0.8, 0.8, 0.0, 0.0, 0.7, 0.0, 0.5, 0.0, 0.05, 0.05]);
}

#[test]
fn each_method_agrees_with_the_plainest_search() {
    let parts = on_seeds(0..100, |seed| compare(seed, larger_model(seed)));
    assert_at_least(&parts, [0.75, 0.75, 0.85, 0.85, 0.9, 0.85, 0.65, 0.0, 0.8, 0.6, 0.2, 0.2]);
}

/// Neighbours must add up to 5, in runs of some length.
fn chains(count: usize, length: usize, weight: impl Fn(usize) -> i64) -> Model {
    let mut model = Model::new();
    let x = model.array("x", &[count * length], 0..=6).unwrap();
    for pair in x.chunks(length).flat_map(|chain| chain.windows(2)) {
        model.post(Constraint::holds((pair[0] + pair[1]).at_least(5))).unwrap();
    }
    model.minimise(Expr::sum(x.iter().enumerate().map(|(at, &var)| var * weight(at)))).unwrap();
    model
}

/// The optimum if one method proves it, or with no objective the length of a solution.
fn proof_by(turn: Turn, model: &Model) -> Option<i64> {
    let options = Options::default();
    let problem = Problem::new(model, &options, Part::default(), &Clock::new(&options), None);
    let (mut turns, mut methods) = (Turns::new(Turn::Tree, 0, model, &options), Methods::new(0));
    turns.start_with(turn, 20 * WORK);
    while turns.current == turn {
        match methods.advance(model, &problem, &mut turns, &mut Checker::new(model)).unwrap() {
            Progress::Solution(it) if !model.has_objective() => {
                return Some(it.values().len() as i64);
            }
            Progress::Solution(it) => _ = problem.improve(it.values(), it.cost().unwrap() - 1),
            Progress::Exhausted => return Some(problem.bound() + 1),
            Progress::Paused | Progress::Stopped => {}
        }
    }
    None
}

#[test]
fn sums_of_pairs_and_chains_are_proved_by_each_bound() {
    let (pairs, weighted) = (chains(40, 2, |_| 1), chains(30, 2, |at| 2 + at as i64 % 5));
    let cheaper: i64 = (0..30).map(|pair| 2 + (2 * pair % 5).min((2 * pair + 1) % 5)).sum();
    for turn in [Turn::Linear, Turn::Cores, Turn::Components] {
        assert_eq!(
            [&pairs, &weighted].map(|model| proof_by(turn, model)),
            [Some(200), Some(5 * cheaper)],
            "{turn:?}"
        );
    }
    assert_eq!(
        [Turn::Linear, Turn::Cores].map(|turn| proof_by(turn, &chains(1, 60, |_| 1))),
        [Some(150); 2]
    );
    assert_eq!(proof_by(Turn::Learning, &chains(1, 60, |_| 1)), None);
}

#[test]
fn local_search_fills_a_roster_whose_rows_are_automata() {
    let mut model = Model::new();
    let cells = model.array("works", &[14, 28], 0..=1).unwrap();
    // Five days on and two off, from any day of the week.
    let moves = (0..7).flat_map(|day| {
        [
            (day + 1, i64::from((day + 1) % 7 < 5), (day + 1) % 7 + 1),
            (0, i64::from(day < 5), day + 1),
        ]
    });
    let weeks = Automaton::new(0, 1..=7, moves);
    cells.chunks(28).for_each(|row| model.post(Constraint::regular(row, weeks.clone())).unwrap());
    for day in 0..28 {
        let column: Vec<Var> = cells.iter().copied().skip(day).step_by(28).collect();
        model.post(Constraint::holds(Expr::sum(column).equals(10))).unwrap();
    }
    assert_eq!(proof_by(Turn::Local, &model), Some(14 * 28));
}

#[test]
fn one_seed_gives_one_run_when_all_methods_take_turns() {
    let (model, mut options) = (costly_model(3), Options::default());
    options.thresholds.shortest_turn = 20;
    let run = || {
        let mut solver = model.solver(&options).unwrap();
        (solver.by_ref().map(Result::unwrap).collect::<Vec<_>>(), solver.statistics().revisions())
    };
    assert_eq!(run(), run());
}

/// A token walks along a line by one or two places, from one end to the other.
fn walk(steps: usize, is_start_given: bool) -> Model {
    let mut model = Model::new();
    let (states, moves) = (
        model.array("at", &[steps + 1, 1], 0..=30).unwrap(),
        model.array("by", &[steps], 1..=2).unwrap(),
    );
    for (pair, &by) in states.windows(2).zip(&moves) {
        model.post(Constraint::holds((pair[0] + by).equals(pair[1]))).unwrap();
    }
    let given = [(states[steps], 30), (states[0], 0)];
    let given = given[..1 + usize::from(is_start_given)].to_vec();
    model.post(Constraint::new(crate::model::Kind::Instantiation(given))).unwrap();
    model
}

#[test]
fn a_plan_is_searched_from_its_last_move() {
    let model = walk(20, true);
    let order = crate::search::improving::backward_order(&model).unwrap();
    let names: Vec<_> = order[..4].iter().map(|&var| model.name(var)).collect();
    assert_eq!((names.join(" "), order.len()), ("at[20][0] by[19] at[19][0] by[18]".into(), 41));
    assert_eq!(proof_by(Turn::Regression, &model), Some(41));
    assert_eq!(crate::search::improving::backward_order(&walk(20, false)), None);
}

#[test]
fn a_bound_that_is_heard_at_a_pause_of_the_clock_does_not_bear_on_the_turns() {
    let mut turns = Turns::new(Turn::Tree, 0, &costly_model(0), &Options::default());
    turns.note_trivial_bound(0);
    turns.note_best(99);
    let closures = [Halt::Pause, Halt::Yield].map(|halt| {
        turns.note_bound(halt, 50);
        turns.closure(Turn::Tree)
    });
    assert_eq!(closures, [0.0, 0.5]);
}

#[test]
fn local_search_stands_down_where_a_table_gives_values_past_its_range() {
    let first_solution = |least: i64| {
        let mut model = Model::new();
        let (keys, values) = (
            model.array("key", &[2], 0..=2).unwrap(),
            model.array("value", &[2], least..=least + 2).unwrap(),
        );
        for (&key, &value) in keys.iter().zip(&values) {
            let table = crate::Table::from_rows(2, [[0, least + 1], [1, least], [2, least + 2]]);
            model.post(Constraint::allowed(&[key, value], table.unwrap())).unwrap();
        }
        model.post(Constraint::all_different(&values)).unwrap();
        proof_by(Turn::Local, &model)
    };
    assert_eq!([10, (1 << 44) + 10].map(first_solution), [Some(4), None]);
}
