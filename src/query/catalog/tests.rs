//! Prices, repairs, audits, differences and covers against brute force, by each way of compiling.

use std::collections::{BTreeMap, BTreeSet};

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::charges::weighted;
use super::combinations::for_each_subset;
use super::compiled::{Asking, Catalog};
use crate::model::{Checker, Condition};
use crate::query::tests::{random_case, states};
use crate::testing::product;
use crate::{Choice, Configuration, Domain, Model, Options, Price, Rule, Solution, Var};

type Products = Vec<Vec<i64>>;

fn random_choice(rng: &mut ChaCha8Rng, model: &Model) -> Choice {
    let var = Var::new(rng.random_range(0..model.shown_count()));
    let value = model.domain(var).values().choose(rng).unwrap();
    let sign = ["=", "=", "!=", "<", "<=", ">=", ">"].choose(rng).unwrap();
    model.parse_choice(&format!("{} {sign} {value}", model.name(var))).unwrap()
}

fn agreeing(products: &[Vec<i64>], choices: &[Choice]) -> Products {
    let agrees =
        |it: &&Vec<i64>| choices.iter().all(|choice| choice.admits(it[choice.variable().index()]));
    products.iter().filter(agrees).cloned().collect()
}

/// Calls `check` with each way of answering, under some choices, and the products with none.
fn for_each_state(
    seeds: u64,
    prepare: fn(&mut ChaCha8Rng, &mut Model),
    mut check: impl FnMut(&Configuration, &Products, &mut ChaCha8Rng),
) {
    for seed in 0..seeds {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let (mut model, products) = random_case(&mut rng);
        prepare(&mut rng, &mut model);
        for (way, state) in states(&model, &Options::default()).into_iter().enumerate() {
            let choices: Vec<_> =
                (0..rng.random_range(0..5)).map(|_| random_choice(&mut rng, &model)).collect();
            println!("seed {seed}, way {way}");
            check(&state.with(choices).unwrap(), &products, &mut rng);
        }
    }
}

fn add_random_prices(rng: &mut ChaCha8Rng, model: &mut Model) {
    let most = if model.hidden().count > 0 { 1 } else { 3 };
    for _ in 0..rng.random_range(1..9) {
        let choices: Vec<_> =
            (0..rng.random_range(0..=most)).map(|_| random_choice(rng, model)).collect();
        let sets = choices
            .iter()
            .map(|it| (it.variable(), it.admitted().intersection(model.domain(it.variable()))));
        let condition = match choices.len() > 1 && rng.random_ratio(1, 4) {
            true => Condition::Holds(crate::Expr::any(sets.map(|(var, set)| var.is_in(set)))),
            false => Condition::Among(sets.collect()),
        };
        model
            .charge(
                condition,
                Price::of_coins(rng.random_range(-500..2000), rng.random_range(0..3)),
            )
            .unwrap();
    }
}

#[test]
fn choices_that_exclude_or_bound_give_the_counts_and_values_of_brute_force() {
    for_each_state(
        100,
        |_, _| {},
        |state, products, _| {
            let left = agreeing(products, state.all_choices());
            let taken = |at: usize| left.iter().map(|it| it[at]).collect();
            assert_eq!(
                state.values().unwrap(),
                Vec::<Domain>::from_iter((0..state.model().shown_count()).map(taken))
            );
            assert_eq!(state.count().unwrap(), left.len().into());
        },
    );
}

#[test]
fn price_ranges_and_budgets_are_those_of_brute_force() {
    let mut spread = 0;
    for_each_state(150, add_random_prices, |state, products, rng| {
        let (model, left) = (state.model(), agreeing(products, state.all_choices()));
        let price = |values: &Vec<i64>| model.price_of(&Solution::new(values.clone()));
        let range = |has: &dyn Fn(&&Vec<i64>) -> bool| {
            let prices = || left.iter().filter(has).map(price);
            prices().min().zip(prices().max())
        };
        let (prices, cheapest) = (state.prices().unwrap(), state.cheapest().unwrap());
        assert_eq!(prices.as_ref().map(|it| (it.least(), it.greatest())), range(&|_| true));
        let Some(prices) = prices else { return assert_eq!(cheapest, None) };
        let cheapest = cheapest.unwrap().values()[..model.shown_count()].to_vec();
        assert!(left.contains(&cheapest) && price(&cheapest) == prices.least());
        let budget = price(left.choose(rng).unwrap());
        for (var, within) in model.variables().zip(prices.values(Some(budget))) {
            for value in model.domain(var).values() {
                assert_eq!(prices.range(var, value), range(&|it| it[var.index()] == value));
            }
            assert_eq!(
                within,
                left.iter().filter(|it| price(it) <= budget).map(|it| it[var.index()]).collect()
            );
        }
        spread += usize::from(prices.least() < prices.greatest());
    });
    assert!(spread > 80, "{spread}");
}

#[test]
fn prices_by_search_are_those_of_the_circuit() {
    for_each_state(40, add_random_prices, |state, _, _| {
        let (model, options) = (state.model(), Options::default());
        let (extended, weights, base) = weighted(model).unwrap();
        let catalog = Catalog::new(extended.unwrap_or(model.clone()), None);
        let search = |asking: &Asking| {
            catalog.spreads_by_search(&weights, state.all_choices(), model.shown_count(), asking)
        };
        let (found, prices) = (Asking::run(&options, search).unwrap(), state.prices().unwrap());
        assert_eq!(found.is_some(), prices.is_some());
        for (var, spreads) in model.variables().zip(found.iter().flat_map(|it| &it.variables)) {
            for it in spreads {
                let [least, greatest] =
                    [it.least, it.greatest].map(|weight| model.tariff().price(base + weight));
                assert_eq!(prices.as_ref().unwrap().range(var, it.low), Some((least, greatest)));
            }
        }
    });
}

/// The solutions of some of a model's constraints, over all its variables.
fn solutions_of(model: &Model, kept: impl IntoIterator<Item = usize>) -> Products {
    let part = model
        .with_constraints(kept.into_iter().map(|at| model.constraints()[at].clone()).collect());
    let (domains, mut checker) =
        (Vec::from_iter(model.domains().iter().map(|it| (**it).clone())), Checker::new(&part));
    product(&domains).into_iter().filter(|tuple| checker.holds_for(tuple)).collect()
}

fn assert_minimal_refutation(model: &Model, rules: &[Rule], choices: &[Choice]) {
    let without = |spared: usize| {
        let kept = rules.iter().enumerate().filter(|it| it.0 != spared).map(|it| it.1.constraint());
        agreeing(&solutions_of(model, kept), choices).len()
    };
    assert_eq!(without(usize::MAX), 0, "{rules:?}");
    assert!((0..rules.len()).all(|at| without(at) > 0), "{rules:?}");
}

#[test]
fn a_repair_is_least_and_the_rules_at_fault_are_minimal() {
    let (mut long_repairs, mut long_proofs) = (0, 0);
    for_each_state(
        120,
        |_, _| {},
        |state, products, rng| {
            let wish = Some(random_choice(rng, state.model())).filter(|_| rng.random_ratio(3, 4));
            let (choices, wished) = (state.all_choices(), agreeing(products, wish.as_slice()));
            let broken = |product: &Vec<i64>| {
                choices.iter().filter(|it| !it.admits(product[it.variable().index()])).count()
            };
            let repair = state.repair(wish.as_ref()).unwrap();
            assert_eq!(repair.as_ref().map(Vec::len), wished.iter().map(broken).min());
            if let Some(repair) = repair {
                let kept = choices
                    .iter()
                    .filter(|&it| repair.iter().all(|change| change.0 != *it))
                    .cloned();
                let changed =
                    repair.iter().map(|(old, value)| Choice::equal(old.variable(), *value));
                assert!(!agreeing(&wished, &Vec::from_iter(kept.chain(changed))).is_empty());
                long_repairs += usize::from(repair.len() > 1);
            }
            let (culprits, rules) = (
                state.culprits(wish.as_ref()).unwrap(),
                state.rules_at_fault(wish.as_ref()).unwrap(),
            );
            assert_eq!(
                [culprits.is_none(), rules.is_none()],
                [!agreeing(&wished, choices).is_empty(); 2]
            );
            if let Some((culprits, rules)) = culprits.zip(rules) {
                assert_minimal_refutation(
                    state.model(),
                    &rules,
                    &[&culprits, wish.as_slice()].concat(),
                );
                long_proofs += usize::from(rules.len() > 1);
            }
        },
    );
    assert!(long_repairs > 20 && long_proofs > 20, "{long_repairs}, {long_proofs}");
}

#[test]
fn an_audit_finds_what_brute_force_does() {
    let (mut dead_values, mut redundant_rules) = (0, 0);
    for_each_state(
        80,
        |_, _| {},
        |state, products, _| {
            let (model, choices, audit) =
                (state.model(), state.all_choices(), state.audit().unwrap());
            let left = agreeing(products, choices);
            assert_eq!(audit.contradiction().is_some(), left.is_empty());
            if let Some(rules) = audit.contradiction() {
                return assert_minimal_refutation(model, rules, choices);
            }
            let values = model
                .variables()
                .take(model.shown_count())
                .flat_map(|var| model.domain(var).values().map(move |it| (var, it)));
            let with = |&(var, value): &(Var, i64)| {
                left.iter().filter(|it| it[var.index()] == value).count()
            };
            let pairs = |findings: &[crate::Finding]| {
                Vec::from_iter(findings.iter().map(|it| (it.variable(), *it.values().start())))
            };
            let values: Vec<_> = values.collect();
            assert_eq!(
                pairs(audit.dead()),
                Vec::from_iter(values.iter().copied().filter(|it| with(it) == 0))
            );
            assert_eq!(
                pairs(audit.forced()),
                Vec::from_iter(values.iter().copied().filter(|it| with(it) == left.len()))
            );
            for (findings, choice) in
                [(audit.dead(), Choice::equal as fn(_, _) -> _), (audit.forced(), Choice::unequal)]
            {
                for it in findings {
                    assert_minimal_refutation(
                        model,
                        it.rules(),
                        &[choices, &[choice(it.variable(), *it.values().start())]].concat(),
                    );
                }
            }
            let all = 0..model.constraint_count();
            let count_without = |spared| {
                agreeing(&solutions_of(model, all.clone().filter(|&it| it != spared)), choices)
                    .len()
            };
            let redundant = Vec::from_iter(
                all.clone().filter(|&it| count_without(it) == count_without(usize::MAX)),
            );
            assert_eq!(
                Vec::from_iter(audit.redundant().iter().map(|it| it.0.constraint())),
                redundant
            );
            dead_values += audit.dead().len();
            redundant_rules += redundant.len();
        },
    );
    assert!(dead_values > 200 && redundant_rules > 50, "{dead_values}, {redundant_rules}");
}

/// A sheet over some of the options `a` to `d`, with its values in any order.
fn random_sheet(rng: &mut ChaCha8Rng) -> Configuration {
    let names = ["a", "b", "c", "d"].into_iter().sample(rng, 3);
    let rows = (0..rng.random_range(1..12)).map(|_| {
        Vec::from_iter((0..3).map(|_| *["p", "q", "r", "s"].choose(rng).unwrap())).join(",")
    });
    let mut model = Model::from_reader(
        [names.join(",")].into_iter().chain(rows).collect::<Vec<_>>().join("\n").as_bytes(),
    )
    .unwrap();
    if rng.random_ratio(1, 2) {
        model.post(crate::Constraint::holds(Var::new(0).differs_from(Var::new(1)))).unwrap();
    }
    model.configure(&Options::default()).unwrap()
}

#[test]
fn the_products_beyond_another_catalog_are_those_of_brute_force() {
    let mut partial = 0;
    for seed in 0..200 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let [own, other] = [(); 2].map(|()| random_sheet(&mut rng));
        let shared = |model: &Model, product: &Solution| {
            let variables = model.variables().filter(|&var| {
                [&own, &other].iter().all(|it| it.model().find(&model.name(var)).is_some())
            });
            BTreeMap::from_iter(
                variables.map(|var| (model.name(var), model.value_text(var, product[var]))),
            )
        };
        let theirs = BTreeSet::from_iter(
            other.model().solutions().unwrap().map(|it| shared(other.model(), &it.unwrap())),
        );
        let all = own.model().solutions().unwrap().map(Result::unwrap);
        let beyond =
            BTreeSet::from_iter(all.filter(|it| !theirs.contains(&shared(own.model(), it))));
        let difference = own.products_beyond(&other, 4).unwrap();
        let examples = BTreeSet::from_iter(difference.examples().iter().cloned());
        assert_eq!(
            (difference.count(), examples.len()),
            (&beyond.len().into(), beyond.len().min(4)),
            "seed {seed}"
        );
        assert!(examples.is_subset(&beyond), "seed {seed}");
        partial += usize::from(!beyond.is_empty() && own.count().unwrap() > beyond.len().into());
    }
    assert!(partial > 50, "{partial}");
}

#[test]
fn a_cover_shows_every_possible_combination() {
    for_each_state(
        60,
        |_, _| {},
        |state, products, rng| {
            let (shown, left) =
                (state.model().shown_count(), agreeing(products, state.all_choices()));
            let strength = rng.random_range(1..=3);
            let combinations = |products: &Products| {
                let mut all = BTreeSet::new();
                for_each_subset(
                    &Vec::from_iter(0..shown as u32),
                    Some(strength.min(shown)),
                    |columns| {
                        all.extend(products.iter().map(|it| {
                            Vec::from_iter(columns.iter().map(|&at| (at, it[at as usize])))
                        }))
                    },
                );
                all
            };
            let cover: Products = state
                .cover(strength, 0)
                .unwrap()
                .iter()
                .map(|it| it.values()[..shown].to_vec())
                .collect();
            assert!(cover.iter().all(|it| left.contains(it)));
            assert_eq!(combinations(&cover), combinations(&left));
        },
    );
}

#[test]
fn samples_are_uniform() {
    let mut tested = 0;
    for_each_state(
        60,
        |_, _| {},
        |state, products, rng| {
            let (shown, left) =
                (state.model().shown_count(), agreeing(products, state.all_choices()));
            let mut counts = BTreeMap::from_iter(left.iter().map(|it| (&it[..], 0.0f64)));
            for product in state.sample(30 * left.len(), rng.random()).unwrap() {
                *counts.get_mut(&product.values()[..shown]).unwrap() += 1.0;
            }
            // Pearson's statistic has a mean of `freedom`, and a variance of twice that.
            let (statistic, freedom) = (
                counts.values().map(|it| (it - 30.0).powi(2) / 30.0).sum::<f64>(),
                left.len() as f64 - 1.0,
            );
            assert!(
                left.len() < 2 || statistic < freedom + 5.0 * (2.0 * freedom).sqrt() + 5.0,
                "{statistic} of {freedom}"
            );
            tested += usize::from(left.len() > 10);
        },
    );
    assert!(tested > 30, "{tested}");
}
