//! Times the refresh of all valid values over random sequences of choices.
//!
//! ```text
//! cargo run --release --example configure -- [--most=REFRESHES] [[--prices=FILE] FILE]...
//! ```
//!
//! Each sequence chooses a valid value of a random open variable until none is open, and now and
//! then withdraws an earlier choice. A refresh is the choice and the valid values after it,
//! with all their price ranges if the file has prices.

use std::time::{Duration, Instant};

use mddf::{Model, Options};
use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SEQUENCES: u64 = 100;

fn main() -> mddf::Result<()> {
    println!("file\tprepare_ms\trefreshes\tmedian_ms\tworst_ms");
    let (mut most, mut prices) = (usize::MAX, None);
    for file in std::env::args().skip(1) {
        if let Some(number) = file.strip_prefix("--most=").and_then(|it| it.parse().ok()) {
            most = number;
            continue;
        }
        if let Some(path) = file.strip_prefix("--prices=") {
            prices = Some(path.to_owned());
            continue;
        }
        let started = Instant::now();
        let mut model = Model::read(&file)?;
        prices.take().iter().try_for_each(|path| model.read_prices(path))?;
        let start = model.configure(&Options::default())?;
        if model.has_prices() {
            start.prices()?;
        }
        let (prepare, mut times) = (started.elapsed(), Vec::new());
        for seed in 0..SEQUENCES {
            if times.len() >= most {
                break;
            }
            let (mut rng, mut state) = (ChaCha8Rng::seed_from_u64(seed), start.clone());
            let mut values = state.values()?;
            while let Some(var) =
                model.variables().filter(|var| values[var.index()].size() > 1).choose(&mut rng)
                && times.len() < most
            {
                let value =
                    values[var.index()].values().take(1 << 16).choose(&mut rng).unwrap_or_default();
                let withdrawn =
                    state.choices().choose(&mut rng).copied().filter(|_| rng.random_ratio(1, 8));
                let before = Instant::now();
                state = withdrawn
                    .map_or_else(|| state.choose(var, value), |old| Ok(state.withdraw(old.0)))?;
                values = match model.has_prices() {
                    true => state.prices()?.map(|it| it.values(None)).unwrap_or_default(),
                    false => state.values()?,
                };
                times.push(before.elapsed());
            }
        }
        times.sort_unstable();
        let ms = |time: Option<&Duration>| time.map_or(0.0, |time| time.as_secs_f64() * 1e3);
        let [prepare, median, worst] =
            [Some(&prepare), times.get(times.len() / 2), times.last()].map(ms);
        println!("{file}\t{prepare:.1}\t{}\t{median:.3}\t{worst:.3}", times.len());
    }
    Ok(())
}
