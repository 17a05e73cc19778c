//! Each form of domain, against a plain list of values.

use std::sync::Arc;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::Store;
use crate::model::Var;
use crate::testing::random_domain;

#[test]
fn domains_of_every_form_follow_removals_and_backtracks() {
    let var = Var::new(0);
    for seed in 0..300 {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        let domain = random_domain(&mut rng, [6, 64, 200][seed as usize % 3]);
        let mut stack = vec![domain.values().collect::<Vec<_>>()];
        let mut store = Store::new([(Arc::new(domain), rng.random())]);
        for _ in 0..60 {
            let mut values = stack[stack.len() - 1].clone();
            let low = rng.random_range(values[0] - 2..=values[values.len() - 1] + 2);
            let high = low + [-1, 0, 0, 3, 70][rng.random_range(0..5)];
            let inside = |value: &i64| (low..=high).contains(value);
            assert_eq!(store.meets(var, low, high), values.iter().any(inside));

            store.save();
            values.retain(|value| !inside(value));
            assert_eq!(store.remove_span(var, low, high).is_err(), values.is_empty());
            store.changed.clear();
            store.take_events(var, false);
            stack.push(values);
            while stack.len() > 1 && (stack[stack.len() - 1].is_empty() || rng.random_ratio(1, 3)) {
                store.restore();
                stack.pop();
            }

            let values = &stack[stack.len() - 1];
            assert_eq!(&store.values(var).collect::<Vec<_>>(), values, "seed {seed}");
            assert_eq!((store.min(var), store.max(var)), (values[0], values[values.len() - 1]));
            assert_eq!(store.size(var), values.len() as u64);
            assert_eq!(store.contains(var, low), values.contains(&low));
            for run in values.chunk_by(|a, b| a + 1 == *b) {
                assert_eq!(store.run_end(var, run[run.len() / 2]), run[run.len() - 1]);
            }
        }
    }
}
