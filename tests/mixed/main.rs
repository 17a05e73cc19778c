//! Random small models that mix every kind of constraint, against brute force.
//!
//! `MDDF_MIXED_ROUNDS=100 cargo test --test mixed` tries a hundred times as many.

#[path = "../common/mod.rs"]
#[expect(dead_code)]
mod common;
mod generator;

use generator::{Generator, KINDS, Shape};
use mddf::{Filter, Model, Options, Search};

/// The most variables whose assignments are all tried.
const MAX_BRUTE_FORCE: usize = 8;

fn read(text: &str) -> Model {
    Model::from_reader(text.as_bytes()).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

/// The assignments that the checker accepts, in increasing order.
fn brute_force(model: &Model) -> Vec<Vec<i64>> {
    let mut all = model.variables().fold(vec![Vec::new()], |prefixes, var| {
        let values = || model.domain(var).values();
        prefixes.iter().flat_map(|prefix| values().map(|v| [&prefix[..], &[v]].concat())).collect()
    });
    all.retain(|values| model.check(values).is_ok());
    all
}

/// The same by the simplest search, to which the others are held on larger models.
fn plain_search(text: &str) -> Vec<Vec<i64>> {
    let found = run(text, &Options::default().search(Search::DomMin));
    let mut all = Vec::from_iter(found.into_iter().map(|found| found.0));
    all.sort();
    all
}

/// Each search, with a filter that changes from seed to seed.
fn settings(seed: u64) -> impl Iterator<Item = Options> {
    Search::names().zip(seed as usize..).map(move |(search, turn)| {
        let filter = ["auto", "mddf", "auto", "mddc"][turn % 4].parse::<Filter>().unwrap();
        Options::default().search(search.parse().unwrap()).filter(filter).seed(seed)
    })
}

/// Every solution that a complete run yields, and its cost.
fn run(text: &str, options: &Options) -> Vec<(Vec<i64>, Option<i64>)> {
    let model = read(text);
    let fail = |error| -> ! { panic!("{error}\n{options:?}\n{text}") };
    let mut solver = model.solver(options).unwrap_or_else(|error| fail(error));
    let found = solver.by_ref().map(|solution| solution.unwrap_or_else(|error| fail(error)));
    let found = found.map(|solution| (solution.values().to_vec(), solution.cost())).collect();
    assert!(solver.is_complete(), "{options:?}\n{text}");
    found
}

/// A constraint that the values satisfy, if a few tries find one. Most would leave no solution.
fn planted(generator: &mut Generator, kind: usize, witness: &[i64]) -> Option<String> {
    let variables = generator.variables();
    (0..30)
        .map(|_| KINDS[kind](generator))
        .find(|constraint| read(&common::instance(&variables, constraint)).check(witness).is_ok())
}

/// Compares solutions and optima, and tells whether there was a solution.
fn agrees(seed: u64, shape: Shape) -> bool {
    let mut generator = Generator::new(seed, shape);
    let witness = generator.assignment();
    // Each kind in turn comes first, and alone at times so that nothing hides its faults.
    let first = seed as usize % KINDS.len();
    let mut constraints =
        planted(&mut generator, first, &witness).unwrap_or_else(|| KINDS[first](&mut generator));
    let is_large = shape.variables > MAX_BRUTE_FORCE;
    for _ in 0..generator.between(0, if is_large { 16 } else { 3 }) {
        let kind = generator.position(KINDS.len());
        match generator.between(0, if is_large { 40 } else { 5 }) {
            0 => constraints += &KINDS[kind](&mut generator),
            _ => constraints.extend(planted(&mut generator, kind, &witness)),
        }
    }
    let text = common::instance(&generator.variables(), &constraints);
    let expected = if is_large { plain_search(&text) } else { brute_force(&read(&text)) };

    compare_queries(&text, &expected);

    let (objective, is_maximised) = generator.objective();
    let optimising = common::optimising(&text, &objective);
    let best = optimum(&read(&optimising), &expected, is_maximised);
    for options in settings(seed) {
        let mut found: Vec<_> = run(&text, &options).into_iter().map(|found| found.0).collect();
        found.sort();
        let counts = (found.len(), expected.len());
        assert!(found == expected, "found and expected {counts:?}\n{options:?}\n{text}");

        let costs: Vec<_> = run(&optimising, &options).iter().map(|f| f.1.unwrap()).collect();
        let improves = costs.is_sorted_by(|a, b| if is_maximised { a < b } else { a > b });
        let is_right = improves && costs.last() == best.as_ref();
        assert!(is_right, "found {costs:?}, expected {best:?}\n{options:?}\n{optimising}");
    }
    !expected.is_empty()
}

fn compare_queries(text: &str, solutions: &[Vec<i64>]) {
    let model = read(text);
    let state = model.configure(&Options::default()).unwrap();
    assert_eq!(state.count().unwrap(), solutions.len().into(), "{text}");
    let taken = |var: mddf::Var| solutions.iter().map(|values| values[var.index()]).collect();
    assert_eq!(state.values().unwrap(), Vec::from_iter(model.variables().map(taken)), "{text}");
}

/// The best cost that the checker gives to any of the solutions.
fn optimum(model: &Model, solutions: &[Vec<i64>], is_maximised: bool) -> Option<i64> {
    let costs = solutions.iter().filter_map(|values| {
        let values = Vec::from_iter(values.iter().map(i64::to_string)).join(" ");
        let text =
            format!("<instantiation><list>x[]</list><values>{values}</values></instantiation>");
        model.read_solution(text.as_bytes()).ok()?.cost()
    });
    if is_maximised { costs.max() } else { costs.min() }
}

fn compare(shape: Shape, turns: u64) {
    let rounds = std::env::var("MDDF_MIXED_ROUNDS").map_or(1, |rounds| rounds.parse().unwrap());
    let models = rounds * turns * KINDS.len() as u64;
    let satisfiable = (0..models).filter(|&seed| agrees(seed, shape)).count() as u64;
    assert!(
        (models / 2..models).contains(&satisfiable),
        "{satisfiable} of {models} have a solution"
    );
}

#[test]
fn small_domains_give_the_solutions_and_optima_of_brute_force() {
    compare(Shape { variables: 5, shift: 0, width: 0 }, 30);
}

#[test]
fn so_do_longer_scopes() {
    compare(Shape { variables: 8, shift: 0, width: 0 }, 4);
}

#[test]
fn so_do_values_far_from_zero() {
    compare(Shape { variables: 5, shift: -7_000_000_000, width: 0 }, 10);
}

#[test]
fn so_do_ranges_of_a_few_words() {
    compare(Shape { variables: 3, shift: 0, width: 100 }, 10);
}

#[test]
fn so_do_wide_ranges_far_from_zero() {
    compare(Shape { variables: 3, shift: 1_000_000, width: 1_200 }, 3);
}

#[test]
fn searches_and_counts_agree_on_larger_models() {
    compare(Shape { variables: 11, shift: 0, width: 0 }, 4);
}
