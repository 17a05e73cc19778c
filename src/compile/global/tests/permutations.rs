use rand::seq::IteratorRandom;

use super::*;
use crate::Domain;
use crate::limits::MAX_VALUE;

fn all_different(terms: Vec<Expr>) -> Global {
    Global::AllDifferent { terms, except: Domain::default() }
}

/// Variables with most of the positions of a list, which count from 0 or from 1.
fn positions(rng: &mut ChaCha8Rng, case: &mut Case, count: usize, length: i64) -> Vec<Expr> {
    let first = rng.random_range(0..=1);
    let mut position = || {
        let size = rng.random_range((length - 1).max(1)..=length + 1) as usize;
        case.var((first..=first + length).sample(rng, size).into_iter().collect::<Domain>()) - first
    };
    (0..count).map(|_| position()).collect()
}

#[test]
fn all_different_is_domain_consistent_with_and_without_exceptions() {
    check(Strength::Domain, &with_diagrams(), |rng, case| {
        let count = rng.random_range(0..=6);
        let except = (-1..3).filter(|_| rng.random_ratio(1, 8)).collect();
        Global::AllDifferent { terms: shifted(rng, case, count, 4), except }
    });
}

#[test]
fn all_different_is_domain_consistent_on_rows_of_several_words() {
    check(Strength::Domain, &with_diagrams(), |rng, case| {
        let (last, middle) = (rng.random_range(66..200), rng.random_range(61..=65));
        let mut terms: Vec<_> =
            shifted(rng, case, 3, 3).into_iter().map(|it| it + middle).collect();
        let gap = rng.random_range(0..2 * last);
        terms.push(case.var((0..last).filter(|&value| value != gap).collect::<Domain>()).into());
        terms.push(rng.random_range(-70..70).into());
        all_different(terms)
    });
}

#[test]
fn all_different_is_domain_consistent_on_values_far_apart() {
    check(Strength::Domain, &with_diagrams(), |rng, case| {
        let values = [-MAX_VALUE, -1000, 0, 1, 1 << 40, MAX_VALUE];
        let mut domain = || values.sample(rng, 3).copied().collect::<Domain>();
        all_different((0..5).map(|_| case.var(domain()).into()).collect())
    });
}

#[test]
fn all_different_is_bounds_consistent_without_a_matching() {
    // Removing fixed values makes holes, but never a bound that a range would support alone.
    check(Strength::Bounds, &without_diagrams(), |rng, case| {
        let mut range = || {
            let low = rng.random_range(-3..=3);
            case.var(low..=low + rng.random_range(0..=3)) + rng.random_range(-1..=1)
        };
        all_different((0..6).map(|_| range()).collect())
    });
}

#[test]
fn all_different_finds_hall_intervals_in_the_widest_domains() {
    let mut case = Case::default();
    let (low, high) = (-MAX_VALUE, MAX_VALUE);
    let ranges = [low..=low + 1, low..=low + 1, high - 1..=high, high - 1..=high, low..=high];
    let terms = ranges.map(|range| case.var(range) + 7).to_vec();
    assert_eq!(root_bounds(case, all_different(terms)).unwrap()[4], (low + 2, high - 2));
}

#[test]
fn all_different_takes_repeats_and_expressions() {
    check(Strength::Sound, &every_way(), |rng, case| {
        let (pool, count) = (variables(rng, case, 4, 5), rng.random_range(0..=5));
        let except = (-1..3).filter(|_| rng.random_ratio(1, 6)).collect();
        Global::AllDifferent { terms: any_terms(rng, &pool, count), except }
    });
}

#[test]
fn a_channel_between_lists_of_one_length_is_domain_consistent() {
    check(Strength::Domain, &with_diagrams(), |rng, case| {
        let length = rng.random_range(0..=3);
        let [left, right] = [(); 2].map(|()| positions(rng, case, length, length as i64));
        Global::Channel { left, right }
    });
}

#[test]
fn a_channel_finds_the_hall_sets_that_split_it() {
    check(Strength::Domain, &[Options::default().with_propagators(true)], |rng, case| {
        let (mut left, mut right) = (vec![vec![]; 5], vec![vec![]; 5]);
        let split = rng.random_range(2..=3);
        for (from, values) in left.iter_mut().enumerate() {
            let choices = if from < split { 0..split } else { split - 1..5 };
            for to in choices.sample(rng, 2 + usize::from(from == 4)) {
                values.push(to as i64);
                right[to].push(from as i64);
            }
        }
        let mut var = |values: Vec<i64>| {
            let values = if values.is_empty() { vec![0] } else { values };
            Expr::from(case.var(values.into_iter().collect::<Domain>()))
        };
        let [left, right] = [left, right].map(|it| it.into_iter().map(&mut var).collect());
        Global::Channel { left, right }
    });
}

#[test]
fn a_channel_takes_a_longer_list_the_same_list_and_expressions() {
    check(Strength::Sound, &every_way(), |rng, case| {
        let length = rng.random_range(1..=4);
        let (right, shorter) = (positions(rng, case, length, length as i64), length.min(3) - 1);
        let pool: Vec<Var> = case.model.variables().collect();
        let left = match rng.random_range(0..3) {
            0 => right.clone(),
            1 => any_terms(rng, &pool, shorter),
            _ => positions(rng, case, shorter, length as i64),
        };
        Global::Channel { left, right }
    });
}

#[test]
fn a_circuit_keeps_exactly_its_solutions() {
    check(Strength::Sound, &every_way(), |rng, case| {
        let length = rng.random_range(1..=5);
        let mut successors = positions(rng, case, length, length as i64);
        let size = rng.random_ratio(1, 3).then(|| case.var(random_domain(rng, 3)) + 2);
        let pool: Vec<Var> = case.model.variables().collect();
        if rng.random_ratio(1, 3) {
            successors[rng.random_range(0..length)] = any_term(rng, &pool);
        }
        Global::Circuit { successors, size }
    });
}

#[test]
fn a_circuit_through_every_node_keeps_exactly_its_solutions() {
    check(Strength::Sound, &every_way(), |rng, case| {
        let mut others = |node| (0..6).filter(|&to| to != node).sample(rng, 3).into_iter();
        let successors = (0..6).map(|node| case.var(others(node).collect::<Domain>())).collect();
        Global::Circuit { successors: plain(successors), size: None }
    });
}

#[test]
fn a_circuit_fails_at_once_on_a_graph_in_two_parts() {
    let mut case = Case::default();
    let others = |node: i64| (0..8).filter(move |&to| to != node && to / 4 == node / 4);
    let successors = (0..8).map(|node| case.var(others(node).collect::<Domain>())).collect();
    assert_eq!(
        root_bounds(case, Global::Circuit { successors: plain(successors), size: None }),
        None
    );
}
