//! Running a comparison on many seeds.

use std::ops::Range;
use std::panic::{RefUnwindSafe, catch_unwind};

/// The mean of each figure that a comparison returns. `MDDF_SEEDS=0..1000` tries other seeds.
pub fn on_seeds(
    default: Range<u64>,
    compare: impl Fn(u64) -> Vec<f64> + RefUnwindSafe,
) -> Vec<f64> {
    let parse = |text: String| {
        let (first, end) = text.split_once("..").unwrap();
        first.parse().unwrap()..end.parse().unwrap()
    };
    let (seeds, mut means) = (std::env::var("MDDF_SEEDS").map_or(default, parse), Vec::new());
    for seed in seeds.clone() {
        let figures = catch_unwind(|| compare(seed)).unwrap_or_else(|_| panic!("seed {seed}"));
        means.resize(figures.len(), 0.0);
        means
            .iter_mut()
            .zip(figures)
            .for_each(|(mean, it)| *mean += it / (seeds.end - seeds.start) as f64);
    }
    println!("{means:.2?}");
    means
}
