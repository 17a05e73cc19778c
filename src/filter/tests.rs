//! Every filter under the shared property harness, and the setting of the paper's examples.

use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{InstructionSet, Labelled};
use crate::diagram::from_table;
use crate::filter::common::sieve::Revision;
use crate::options::Variant;
use crate::testing::{
    Case, Strength, check_propagation, paper_table, product, random_automaton, random_domain,
    random_table,
};
use crate::{Constraint, Diagram, Domain, Filter, Options, Search, Table, Var};

pub(super) fn paper_graph() -> Labelled {
    let letters = Domain::from(0..=2);
    Labelled::new(&from_table(&paper_table(), &[&letters; 3]), &[(&letters, Some(&letters)); 3])
}

pub(super) fn graph_of<const N: usize>(tuples: &[[i64; N]]) -> Labelled {
    let letters = Domain::from(0..=2);
    Labelled::new(
        Diagram::from_tuples(N, tuples).unwrap().graph(),
        &[(&letters, Some(&letters)); N],
    )
}

/// The revision that follows the removal of some labels from one column.
pub(super) fn revision_without(graph: &Labelled, column: usize, labels: u64) -> Revision {
    let live = vec![graph.layout.used[0] & !(labels << graph.layout.fields[column].shift)];
    Revision { missing: live.clone(), live, changed: vec![column] }
}

pub(super) fn missing_labels(graph: &Labelled, revision: &Revision) -> Vec<u64> {
    graph.layout.fields.iter().map(|field| field.extract(&revision.missing)).collect()
}

/// A scope with up to two domains above 64 values, or a long one, and now and then a repeat.
fn random_scope(rng: &mut ChaCha8Rng, case: &mut Case) -> (Vec<Var>, Vec<Domain>) {
    let sizes: &[i64] = match rng.random_range(0..13) {
        0 => &[150, 4, 3],
        1 => &[2, 70, 70],
        2 => &[3, 2, 600],
        3 => &[90, 80],
        4 => &[9, 7],
        5 => &[2; 10],
        6 => &[40, 3, 40],
        7 => &[12; 3],
        8 => &[60, 6, 60][..rng.random_range(2..=3)],
        _ => &[4, 3, 5, 4, 3][..rng.random_range(1..=5)],
    };
    let mut scope: Vec<Var> =
        sizes.iter().map(|&size| case.var(random_domain(rng, size))).collect();
    while rng.random_ratio(1, 5) {
        let repeat = scope[rng.random_range(0..scope.len())];
        scope.insert(rng.random_range(0..=scope.len()), repeat);
    }
    let domains = scope.iter().map(|&var| case.model.domain(var).clone()).collect();
    (scope, domains)
}

/// Each filter with each instruction set, the fastest first, and then the variants.
fn every_filter() -> Vec<Options> {
    let with = |(_, instructions)| {
        Filter::ALL.iter().map(move |&filter| Options {
            filter,
            instructions,
            ..Options::default()
        })
    };
    let basic = |(filter, merges_nodes)| {
        let variant = Variant { is_basic: true, merges_nodes, ..Variant::default() };
        Options { filter, variant, ..Options::default() }
    };
    let basics =
        [(Filter::Str2, false), (Filter::Mddc, false), (Filter::Mddf, false), (Filter::Mddf, true)];
    let mut in_blocks = Options::default().filter(Filter::Ct);
    in_blocks.thresholds.scanned_words = 0;
    let others =
        basics.map(basic).into_iter().chain([Options::default().with_many_tables(), in_blocks]);
    InstructionSet::all().into_iter().rev().flat_map(with).chain(others).collect()
}

fn check_every_filter(state: impl Fn(&mut ChaCha8Rng, &[Var], &[Domain]) -> Constraint) {
    check_propagation(Strength::Domain, &every_filter(), |rng, case| {
        let (scope, domains) = random_scope(rng, case);
        state(rng, &scope, &domains)
    });
}

#[test]
fn every_filter_is_arc_consistent_on_positive_tables() {
    check_every_filter(|rng, scope, domains| {
        Constraint::allowed(scope, random_table(rng, domains))
    });
}

#[test]
fn every_filter_is_arc_consistent_on_negative_tables() {
    check_every_filter(|rng, scope, domains| {
        Constraint::forbidden(scope, random_table(rng, domains))
    });
}

#[test]
fn matrices_are_arc_consistent_on_diagonals_and_bands() {
    check_propagation(Strength::Domain, &[Options::default()], |rng, case| {
        let [x, y] = [(); 2].map(|()| {
            let size = [30, 140, 300][rng.random_range(0..3)];
            case.var(random_domain(rng, size))
        });
        let difference = x - y + rng.random_range(-70..=70);
        Constraint::holds(match rng.random_range(0..4) {
            0 => difference.abs().at_most(2),
            1 => difference.abs().equals(9),
            _ => difference.equals(0),
        })
    });
}

#[test]
fn every_filter_is_arc_consistent_on_automata() {
    check_every_filter(|rng, scope, domains| {
        Constraint::regular(scope, Arc::new(random_automaton(rng, domains)))
    });
}

#[test]
fn every_filter_is_arc_consistent_on_linear_diagrams() {
    check_every_filter(|rng, scope, domains| {
        let wider = |domain: &Domain| domain.union(&Domain::from(-3..=3));
        let terms: Vec<_> = domains.iter().map(|d| (rng.random_range(-9..=9), wider(d))).collect();
        let low = rng.random_range(-20..=20);
        let sum = low..=low + [0, 3, 1000][rng.random_range(0..3)];
        Constraint::diagram(scope, &Diagram::linear(&terms, sum).unwrap())
    });
}

/// `mddf` cuts these into segments, which are lists.
#[test]
fn a_narrow_diagram_of_many_paths_is_arc_consistent_when_it_is_cut() {
    check_propagation(Strength::Domain, &[Options::default().filter(Filter::Mddf)], |rng, case| {
        let terms = [(); 13].map(|()| (rng.random_range(1..=2), Domain::from(0..=1)));
        let (scope, low) = ([(); 13].map(|()| case.var(0..=1)), rng.random_range(6..=10));
        Constraint::diagram(&scope, &Diagram::linear(&terms, low..=low + 2).unwrap())
    });
}

/// Scopes of one table index different values here, and tables of one shape are asked the same
/// questions, which must not get each other's answers.
#[test]
fn short_tables_that_share_rows_and_recent_answers_walk_the_tree_of_str2() {
    let mut failures = 0;
    for seed in 0..20 {
        let (mut rng, mut case) = (ChaCha8Rng::seed_from_u64(seed), Case::default());
        let ranges = [0..=6, 0..=6, 0..=6, -1..=5, 0..=8];
        let variables: Vec<_> = (0..12).map(|at| case.var(ranges[at % 5].clone())).collect();
        for _ in 0..6 {
            let tuples = product(&vec![Domain::from(0..=6); 4]).into_iter();
            let table = Table::from_rows(4, tuples.filter(|_| rng.random_bool(0.25))).unwrap();
            for _ in 0..3 {
                let scope: Vec<_> = variables.sample(&mut rng, 4).copied().collect();
                case.model.post(Constraint::allowed(&scope, table.clone())).unwrap();
            }
        }
        let [scanned, plain] = [Filter::Auto, Filter::Str2].map(|filter| {
            let options = Options::default().search(Search::DomMin).filter(filter).fail_limit(500);
            let mut solver = case.model.solver(&options).unwrap();
            (solver.by_ref().count(), solver.statistics().decisions, solver.statistics().failures)
        });
        assert_eq!(scanned, plain, "seed {seed}");
        assert!(case.model.inspect(&Options::default()).unwrap()[0].reason().contains("listed"));
        failures += plain.2;
    }
    assert!(failures > 5_000, "only {failures} failures");
}

/// Random relations are mostly small enough for the forms with summaries and lists. These have
/// too many labels for the first, or too many paths for the second.
#[test]
fn every_filter_is_arc_consistent_on_large_relations() {
    check_propagation(Strength::Domain, &every_filter(), |rng, case| {
        let shapes: [&[i64]; 5] = [&[3, 70, 2, 3, 3, 2], &[6; 5], &[9; 4], &[22; 3], &[2; 13]];
        let sizes = shapes[rng.random_range(0..shapes.len())];
        let domains: Vec<_> = sizes.iter().map(|&size| Domain::from(0..size)).collect();
        let scope: Vec<_> = domains.iter().map(|domain| case.var(domain.clone())).collect();
        let density = [0.02, 0.1, 0.5][rng.random_range(0..3)];
        let tuples = product(&domains).into_iter().filter(|_| rng.random_bool(density));
        Constraint::diagram(&scope, &Diagram::from_tuples(sizes.len(), tuples).unwrap())
    });
}
