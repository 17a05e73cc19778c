//! Audits row by row, against reading the sheets again without the row.

use mddf::{BigUint, Options};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;

const OPTIONS: (&str, &str) = ("options.csv", "A,B,C\np,p,p\nq,q,q\nr,r,r\ns,,");
const FILES: [(&str, &str); 3] =
    [("allowed.csv", "A,B"), ("forbidden.csv", "B,C"), ("rules.csv", "If,Then")];

/// The rows of each of those files.
type Rows = [Vec<String>; 3];

fn random_rows(rng: &mut ChaCha8Rng) -> Rows {
    let cell = |rng: &mut ChaCha8Rng| {
        *["p", "q", "r", "p", "q", "r", "*", "p or r", "not q"].choose(rng).unwrap()
    };
    let row = |rng: &mut ChaCha8Rng, file| match file {
        2 => format!("A = {},C = {}", cell(rng), cell(rng)),
        _ => format!("{},{}", cell(rng), cell(rng)),
    };
    [0, 1, 2]
        .map(|file| (0..rng.random_range(1..[7, 4, 3][file])).map(|_| row(rng, file)).collect())
}

fn catalog(rows: &Rows) -> Model {
    let texts = [0, 1, 2].map(|at| format!("{}\n{}", FILES[at].1, rows[at].join("\n")));
    read(&Vec::from_iter([OPTIONS].into_iter().chain((0..3).map(|at| (FILES[at].0, &*texts[at])))))
        .unwrap()
}

fn count(rows: &Rows) -> BigUint {
    catalog(rows).count(&Options::default()).unwrap()
}

fn place(rule: &mddf::Rule) -> Option<(usize, usize)> {
    let file = FILES.iter().position(|it| rule.file().unwrap().ends_with(it.0))?;
    Some((file, rule.row()?.checked_sub(2)? as usize))
}

#[test]
fn redundant_and_unused_rows_are_those_that_change_nothing() {
    let (mut redundant_rows, mut unused_rows) = (0, 0);
    for seed in 0..100 {
        let rows = random_rows(&mut ChaCha8Rng::seed_from_u64(seed));
        let (audit, whole) =
            (catalog(&rows).configure(&Options::default()).unwrap().audit().unwrap(), count(&rows));
        if whole == BigUint::ZERO {
            assert!(audit.contradiction().is_some_and(|it| !it.is_empty()), "seed {seed}");
            continue;
        }
        let count_with = |change: &dyn Fn(&mut Rows)| {
            let mut changed = rows.clone();
            change(&mut changed);
            count(&changed)
        };
        let places = |file: usize| (0..rows[file].len()).map(move |row| (file, row));
        let redundant = places(1)
            .chain(places(2))
            .filter(|&(file, row)| count_with(&|it| drop(it[file].remove(row))) == whole);
        let unused = places(0).filter(|&(_, row)| {
            count_with(&|it| it[0] = vec![it[0][row].clone()]) == BigUint::ZERO
        });
        assert_eq!(
            Vec::from_iter(audit.redundant().iter().filter_map(|it| place(&it.0))),
            Vec::from_iter(redundant),
            "seed {seed}"
        );
        assert_eq!(
            Vec::from_iter(audit.unused().iter().filter_map(place)),
            Vec::from_iter(unused),
            "seed {seed}"
        );
        redundant_rows += audit.redundant().len();
        unused_rows += audit.unused().len();
    }
    assert!(redundant_rows > 20 && unused_rows > 20, "{redundant_rows}, {unused_rows}");
}
