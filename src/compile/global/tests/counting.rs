use super::*;
use crate::Domain;
use crate::model::Loads;

#[test]
fn a_cardinality_with_ranges_is_domain_consistent() {
    check(Strength::Domain, &every_way(), |rng, case| {
        let values: Vec<Expr> =
            (-1..3).filter(|_| rng.random_ratio(3, 4)).map(Expr::from).collect();
        let mut between = || Domain::from(rng.random_range(0..=1)..=rng.random_range(1..=2));
        let occurs = values.iter().map(|_| Amount::Among(between())).collect();
        Global::Cardinality {
            terms: shifted(rng, case, 5, 4),
            values,
            occurs,
            closed: rng.random(),
        }
    });
}

#[test]
fn the_count_of_one_value_is_domain_consistent() {
    check(Strength::Domain, &without_diagrams(), |rng, case| {
        let occurs = vec![Amount::Compared(Op::Eq, case.var(0..=rng.random_range(0..5)).into())];
        let terms = shifted(rng, case, 4, 4);
        Global::Cardinality { terms, values: vec![0.into()], occurs, closed: false }
    });
}

#[test]
fn cardinality_takes_any_terms_values_and_conditions() {
    check(Strength::Sound, &every_way(), |rng, case| {
        let (pool, length) = (variables(rng, case, 5, 4), rng.random_range(0..=5));
        let count = rng.random_range(0..=3);
        let values = match rng.random_ratio(1, 4) {
            true => any_terms(rng, &pool, count),
            false => (0..count).map(|_| rng.random_range(-1..=2).into()).collect(),
        };
        let occurs = (0..count).map(|_| any_amount(rng, &pool)).collect();
        let (terms, closed) = (any_terms(rng, &pool, length), rng.random_ratio(1, 4));
        Global::Cardinality { terms, values, occurs, closed }
    });
}

#[test]
fn n_values_keeps_exactly_its_solutions() {
    for round in 0..4 {
        check_propagation(Strength::Sound, &every_way(), |rng, case| {
            rng.set_stream(round);
            let (pool, length) = (variables(rng, case, 5, 4), rng.random_range(1..=6));
            let mut terms = if rng.random() { any_terms(rng, &pool, length) } else { plain(pool) };
            // Enough terms to pass over a table, and at times enough values for a second word.
            let constants = if rng.random() { 0..1 } else { 2..70 };
            let extra = (constants.end - constants.start - 1).max(0);
            terms.extend(constants.map(Expr::from));
            terms.extend((0..12).map(|_| Expr::from(case.var(1..=1))));
            let count = Expr::apply(Op::NValues, terms) - extra;
            Constraint::holds(count.equals(case.var(random_domain(rng, 4)) + 2))
        });
    }
}

#[test]
fn bin_packing_takes_any_sizes_and_conditions() {
    check(Strength::Sound, &every_way(), |rng, case| {
        let (pool, items) = (variables(rng, case, 5, 4), rng.random_range(0..=4));
        let least = rng.random_range(-2..=1);
        let sizes = (0..items).map(|_| rng.random_range(least..=3)).collect();
        let loads = match rng.random() {
            true => Loads::Common(any_amount(rng, &pool)),
            false => {
                Loads::Each((0..rng.random_range(0..=3)).map(|_| any_amount(rng, &pool)).collect())
            }
        };
        Global::BinPacking { bins: any_terms(rng, &pool, items), sizes, loads }
    });
}

#[test]
fn bin_packing_with_variable_loads_keeps_exactly_its_solutions() {
    check(Strength::Sound, &every_way(), |rng, case| {
        let bins = (0..4).map(|_| case.var(1..=3) - 1).collect();
        let sizes = (0..4).map(|_| rng.random_range(-1..=4)).collect();
        let load = |var: Var| Amount::Compared(Op::Eq, var + 2);
        let loads = Loads::Each(variables(rng, case, 3, 4).into_iter().map(load).collect());
        Global::BinPacking { bins, sizes, loads }
    });
}

#[test]
fn bin_packing_takes_bins_from_a_wide_domain() {
    let mut case = Case::default();
    let bins = plain([0..=0, 0..=1 << 50, 1..=1].map(|range| case.var(range)).to_vec());
    let loads = Loads::Common(Amount::Compared(Op::Le, 5.into()));
    let packing = Global::BinPacking { bins, sizes: vec![3, 3, 4], loads };
    assert_eq!(root_bounds(case, packing).unwrap()[1], (2, 1 << 50));
}

#[test]
fn items_that_outweigh_all_the_bins_fail_at_once() {
    let mut case = Case::default();
    let bins = (0..7).map(|_| case.var(0..3).into()).collect();
    let loads = Loads::Common(Amount::Compared(Op::Le, 9.into()));
    assert_eq!(root_bounds(case, Global::BinPacking { bins, sizes: vec![4; 7], loads }), None);
}
