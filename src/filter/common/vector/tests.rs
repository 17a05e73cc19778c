use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::*;
use crate::filter::common::layout::Field;

/// Fields of eight labels, in the low half of each word or in both.
fn fields<const W: usize>(bytes: usize) -> Fields<W> {
    let starts = (0..W).flat_map(|word| (0..bytes).map(move |byte| 64 * word + 8 * byte));
    Fields::new(starts.map(|start| Field::after(start, 8)))
}

/// Rows with one label in each field, and live labels that leave about half of them.
fn sample<const W: usize>(rng: &mut ChaCha8Rng, bytes: usize) -> (Vec<Packed<W>>, Packed<W>) {
    let count = rng.random_range(0..40);
    let mut word = || (0..bytes).fold(0, |word, at| word | 1 << (8 * at + rng.random_range(0..8)));
    let rows = (0..count).map(|_| Packed([(); W].map(|()| word()))).collect();
    let mut live = Packed([u64::MAX >> (64 - 8 * bytes); W]);
    for _ in 0..5 {
        live.0[rng.random_range(0..W)] &= !(1 << rng.random_range(0..8 * bytes));
    }
    (rows, live)
}

fn valid<const W: usize>(rows: &[Packed<W>], live: Packed<W>) -> (Vec<u64>, Packed<W>) {
    let rows = rows.iter().filter(|&&row| row & live == row);
    (rows.clone().flat_map(|row| row.0).collect(), rows.fold(Packed::EMPTY, |all, &row| all | row))
}

fn check_wide<const W: usize, const PLAIN: bool>(kernels: impl Kernels, rng: &mut ChaCha8Rng) {
    let (rows, live) = sample::<W>(rng, 8);
    let mut words: Vec<u64> = rows.iter().flat_map(|row| row.0).collect();
    let to = if rng.random() { 0 } else { words.len() + 8 };
    // What follows the list looks like valid rows.
    words.extend(live.0.iter().cycle().take(to + 8));
    let (count, union) =
        kernels.sift_wide_rows::<W, PLAIN>(&mut words, [0, to, rows.len()], live, &fields(8));
    assert!((words[to..to + count * W].to_vec(), union) == valid(&rows, live));
}

fn check_narrow<const HALVES: bool>(kernels: impl Kernels, rng: &mut ChaCha8Rng) {
    let bytes = if HALVES { 4 } else { 8 };
    let (rows, live) = sample::<1>(rng, bytes);
    let laid_out = |rows: &[u64]| -> Vec<u64> {
        let word = |rows: &[u64]| rows.iter().rev().fold(0, |word, row| word << 32 | row);
        rows.chunks(8 / bytes).map(word).collect()
    };
    let mut words = laid_out(&rows.iter().map(|row| row.0[0]).collect::<Vec<_>>());
    let (count, test, (kept, union)) =
        (words.len(), fields::<1>(bytes).test(0), valid(&rows, live));
    words.resize(count.next_multiple_of(8), 0);
    let before = words.clone();
    let read = kernels.sift_rows::<HALVES, false>(&mut words, [0, 0, count], live.0[0], test);
    assert_eq!((read.1, &words), (union.0[0], &before));

    let to = if rng.random() { 0 } else { words.len() };
    words.resize(2 * words.len() + 8, u64::MAX);
    let packed = kernels.sift_rows::<HALVES, true>(&mut words, [0, to, count], live.0[0], test);
    assert_eq!((&words[to..to + packed.0], packed.1), (&laid_out(&kept)[..], union.0[0]));
    assert!(words[to + packed.0..to + packed.0.next_multiple_of(8)].iter().all(|&word| word == 0));
}

#[test]
fn every_instruction_set_keeps_exactly_the_valid_rows() {
    let rng = &mut ChaCha8Rng::seed_from_u64(0);
    for (_, set) in InstructionSet::all() {
        for _ in 0..200 {
            with_kernels!(set, kernels => {
                check_narrow::<true>(kernels, rng);
                check_narrow::<false>(kernels, rng);
                check_wide::<2, true>(kernels, rng);
                check_wide::<2, false>(kernels, rng);
                check_wide::<4, true>(kernels, rng);
                check_wide::<4, false>(kernels, rng);
                check_wide::<8, true>(kernels, rng);
                check_wide::<8, false>(kernels, rng);
            });
        }
    }
}
