//! Kernels for x86-64.
//!
//! Rust makes it unsafe to run an instruction that the build does not assume. Here a value of
//! `Avx2` or `Avx512` is the proof that the processor has it: only `detect` makes one.

mod avx2;
mod avx512;

pub(in crate::filter) use avx2::Avx2;
pub(in crate::filter) use avx512::Avx512;

use super::{Block, Packed};

fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

/// A row, as often as it fits.
#[inline(always)]
fn repeated<const W: usize>(row: Packed<W>) -> Block {
    let mut block = Block::default();
    for word in 0..8 {
        block.0[word] = row.0[word % W];
    }
    block
}

#[inline(always)]
fn united<const W: usize>(rows: &[u64]) -> Packed<W> {
    let mut union = Packed::EMPTY;
    for (at, word) in rows.iter().enumerate() {
        union.0[at % W] |= word;
    }
    union
}

#[inline(always)]
fn in_each_row<const HALVES: bool>(row: u64) -> i64 {
    (if HALVES { row << 32 | row } else { row }) as i64
}

#[inline(always)]
fn united_rows<const HALVES: bool>(word: i64) -> u64 {
    if HALVES { u64::from((word >> 32 | word) as u32) } else { word as u64 }
}
