use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::factors::Sparse;
use super::simplex::{Ending, Simplex};

/// The least that a sum of rows, each at the limit that its multiplier points to, leaves the costs.
fn proven(
    costs: &[f64],
    bounds: &[(f64, f64)],
    rows: &[(Sparse, f64, f64)],
    multipliers: &[f64],
) -> f64 {
    let (mut reduced, mut limit) = (costs.to_vec(), 0.0);
    for ((entries, low, high), multiplier) in rows.iter().zip(multipliers) {
        entries.iter().for_each(|&(at, entry)| reduced[at as usize] += multiplier * entry);
        limit += multiplier * if *multiplier > 0.0 { high } else { low };
    }
    reduced.iter().zip(bounds).map(|(cost, (low, high))| (cost * low).min(cost * high)).sum::<f64>()
        - limit
}

#[test]
fn each_ending_of_the_simplex_comes_with_its_proof() {
    let mut endings = [0; 2];
    for seed in 0..150 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let count = rng.random_range(2..60);
        let costs: Vec<f64> = (0..count).map(|_| rng.random_range(-3..=9).into()).collect();
        let (mut bounds, mut rows) = (vec![(0.0, 4.0); count], Vec::new());
        let mut simplex = Simplex::new(costs.iter().map(|&cost| (cost, 0.0, 4.0)));
        for _ in 0..40 {
            let entry = |at| {
                rng.random_ratio(4, count as u32 + 4)
                    .then(|| (at, f64::from(rng.random_range(-2..=3)) + 0.5))
            };
            let entries: Sparse = (0..count as u32).filter_map(entry).collect();
            let middle = entries.iter().map(|entry| 2.0 * entry.1).sum::<f64>();
            let (low, high) = (
                middle - f64::from(rng.random_range(0..3)),
                middle + f64::from(rng.random_range(0..9)),
            );
            simplex.add_row(entries.clone(), low, high);
            rows.push((entries, low, high));
            for _ in 0..3 {
                let (at, value) = (rng.random_range(0..count), rng.random_range(0..=4).into());
                bounds[at] = if rng.random_ratio(1, 6) { (value, value) } else { (0.0, 4.0) };
                simplex.set_bounds(at, bounds[at].0, bounds[at].1);
                if simplex.solve(f64::MAX, u64::MAX) == Ending::Infeasible {
                    assert!(
                        proven(&vec![0.0; count], &bounds, &rows, &simplex.ray) > 1e-8,
                        "seed {seed}"
                    );
                    endings[0] += 1;
                    continue;
                }
                let value = |at: usize| simplex.variables[at].value;
                let is_within =
                    |sum: f64, low: f64, high: f64| low - 1e-5 <= sum && sum <= high + 1e-5;
                assert!(
                    (0..count).all(|at| is_within(value(at), bounds[at].0, bounds[at].1)),
                    "seed {seed}"
                );
                for (entries, low, high) in &rows {
                    let sum = entries.iter().map(|&(at, entry)| entry * value(at as usize)).sum();
                    assert!(is_within(sum, *low, *high), "seed {seed}");
                }
                let cost: f64 = (0..count).map(|at| costs[at] * value(at)).sum();
                let bound = proven(&costs, &bounds, &rows, &Vec::from_iter(simplex.multipliers()));
                assert!(
                    is_within(cost, bound, bound)
                        && is_within(cost, simplex.objective, simplex.objective),
                    "seed {seed}"
                );
                endings[1] += 1;
            }
            if rng.random_ratio(1, 8) {
                let is_kept: Vec<bool> = (0..rows.len())
                    .map(|row| !simplex.slack(row).is_basic() || rng.random())
                    .collect();
                simplex.retain_rows(&is_kept);
                rows = rows.into_iter().zip(is_kept).filter(|it| it.1).map(|it| it.0).collect();
            }
        }
    }
    assert!(endings.iter().all(|&count| count > 1_000), "{endings:?}");
}
