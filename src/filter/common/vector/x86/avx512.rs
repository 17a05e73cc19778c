//! Kernels on 512 bits.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{has_avx2, in_each_row, repeated, united, united_rows};
use crate::filter::common::packed::{Fields, Packed};
use crate::filter::common::vector::{Block, FieldTest, Kernels, Portable};

#[derive(Clone, Copy, Debug)]
pub(in crate::filter) struct Avx512(());

impl Avx512 {
    /// `vpopcntdq` leaves out the early processors that slow their clock for wide vectors.
    pub fn detect() -> Option<Self> {
        let wide = is_x86_feature_detected!("avx512f")
            && is_x86_feature_detected!("avx512vl")
            && is_x86_feature_detected!("avx512bw")
            && is_x86_feature_detected!("avx512dq")
            && is_x86_feature_detected!("avx512vpopcntdq");
        (has_avx2() && wide).then_some(Avx512(()))
    }
}

#[inline(always)]
fn whole(block: Block) -> __m512i {
    // SAFETY: both types are 64 bytes of plain integers.
    unsafe { transmute(block) }
}

#[inline(always)]
fn block(vector: __m512i) -> Block {
    // SAFETY: both types are 64 bytes of plain integers.
    unsafe { transmute(vector) }
}

impl Kernels for Avx512 {
    #[inline(always)]
    fn run<R>(self, body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        #[target_feature(enable = "avx512f,avx512vl,avx512bw,avx512dq,avx512vpopcntdq")]
        fn enabled<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        debug_assert!(is_x86_feature_detected!("avx512vpopcntdq"));
        // SAFETY: `self` proves that the processor has these features.
        unsafe { enabled(body) }
    }

    #[inline(always)]
    fn and(self, a: Block, b: Block) -> Block {
        // SAFETY: `self` proves AVX-512.
        block(unsafe { _mm512_and_si512(whole(a), whole(b)) })
    }

    #[inline(always)]
    fn and_not(self, a: Block, b: Block) -> Block {
        // SAFETY: `self` proves AVX-512.
        block(unsafe { _mm512_andnot_si512(whole(b), whole(a)) })
    }

    #[inline(always)]
    fn or(self, a: Block, b: Block) -> Block {
        // SAFETY: `self` proves AVX-512.
        block(unsafe { _mm512_or_si512(whole(a), whole(b)) })
    }

    #[inline(always)]
    fn meet(self, a: Block, b: Block) -> bool {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_test_epi64_mask(whole(a), whole(b)) != 0 }
    }

    #[inline(always)]
    fn occupied(self, block: Block) -> u64 {
        // SAFETY: `self` proves AVX-512.
        unsafe { _mm512_test_epi64_mask(whole(block), whole(block)).into() }
    }

    #[inline(always)]
    fn count(self, block: Block) -> u64 {
        // SAFETY: `self` proves AVX-512, with its population count.
        unsafe { _mm512_reduce_add_epi64(_mm512_popcnt_epi64(whole(block))) as u64 }
    }

    #[inline(always)]
    fn sift_rows<const HALVES: bool, const PACKS: bool>(
        self,
        words: &mut [u64],
        [from, to, count]: [usize; 3],
        live: u64,
        test: FieldTest,
    ) -> (usize, u64) {
        assert!(
            from.max(to) + if PACKS { count + 8 } else { count.next_multiple_of(8) } <= words.len()
        );
        let words = words.as_mut_ptr();
        // In halves of words.
        let mut kept = 0;
        // SAFETY: `self` proves AVX-512. The loads end within eight words of the list, and no store
        // passes its load. The zeros start within the list, unless it lacks its own, which `min`
        // allows for. So the assertion covers them all.
        unsafe {
            let (source, target) = (words.add(from), words.add(to).cast::<u32>());
            let live = _mm512_set1_epi64(in_each_row::<HALVES>(live));
            let tops = _mm512_set1_epi64(in_each_row::<HALVES>(test.tops));
            let lows = _mm512_set1_epi64(in_each_row::<HALVES>(test.lows));
            let (mut union, mut at) = (_mm512_setzero_si512(), 0);
            while at < count {
                debug_assert!(kept <= 2 * at);
                let rows = _mm512_and_si512(_mm512_loadu_epi64(source.add(at).cast()), live);
                let carried = _mm512_add_epi64(_mm512_and_si512(rows, lows), lows);
                let filled = _mm512_and_si512(_mm512_or_si512(carried, rows), tops);
                let halves = _mm512_cmpeq_epi32_mask(filled, tops);
                let wholes = _mm512_cmpeq_epi64_mask(filled, tops);
                let (packed, taken) = match (PACKS, HALVES) {
                    (true, true) => {
                        (_mm512_maskz_compress_epi32(halves, rows), halves.count_ones())
                    }
                    (true, false) => {
                        (_mm512_maskz_compress_epi64(wholes, rows), 2 * wholes.count_ones())
                    }
                    (false, true) => (_mm512_maskz_mov_epi32(halves, rows), 0),
                    (false, false) => (_mm512_maskz_mov_epi64(wholes, rows), 0),
                };
                if PACKS {
                    _mm512_storeu_epi32(target.add(kept).cast(), packed);
                }
                union = _mm512_or_si512(union, packed);
                (kept, at) = (kept + taken as usize, at + 8);
            }
            if PACKS {
                target.add(kept.min(2 * count)).cast::<[u64; 8]>().write_unaligned([0; 8]);
            }
            (kept.div_ceil(2), united_rows::<HALVES>(_mm512_reduce_or_epi64(union)))
        }
    }

    #[inline(always)]
    fn sift_wide_rows<const W: usize, const PLAIN: bool>(
        self,
        words: &mut [u64],
        [from, to, count]: [usize; 3],
        live: Packed<W>,
        fields: &Fields<W>,
    ) -> (usize, Packed<W>) {
        if !matches!(W, 2 | 4 | 8) {
            return Portable.sift_wide_rows::<W, PLAIN>(words, [from, to, count], live, fields);
        }
        assert!(from.max(to) + count * W + 8 <= words.len());
        let words = words.as_mut_ptr();
        let (live, tops) = (whole(repeated(live)), whole(repeated(fields.tops)));
        let lows = whole(repeated(fields.lows));
        // In words.
        let mut kept = 0;
        // SAFETY: `self` proves AVX-512. The loads end within eight words of the list, and no store
        // passes its load, so the assertion covers them all.
        unsafe {
            let (source, target) = (words.add(from), words.add(to));
            let (mut union, mut at) = (_mm512_setzero_si512(), 0);
            while at < count * W {
                debug_assert!(kept <= at);
                let rows = _mm512_loadu_epi64(source.add(at).cast());
                let alive = _mm512_and_si512(rows, live);
                let carried = _mm512_add_epi64(_mm512_and_si512(alive, lows), lows);
                let filled = _mm512_or_si512(carried, alive);
                let mut faults = if PLAIN {
                    _mm512_andnot_si512(live, rows)
                } else {
                    _mm512_andnot_si512(filled, tops)
                };
                faults = _mm512_or_si512(faults, _mm512_shuffle_epi32::<0b0100_1110>(faults));
                if W >= 4 {
                    faults = _mm512_or_si512(faults, _mm512_permutex_epi64::<0b0100_1110>(faults));
                }
                if W == 8 {
                    let swapped = _mm512_shuffle_i64x2::<0b0100_1110>(faults, faults);
                    faults = _mm512_or_si512(faults, swapped);
                }
                let within = _bzhi_u32(0xff, (count * W - at).min(8) as u32) as u8;
                let valid = _mm512_mask_testn_epi64_mask(within, faults, faults);
                let packed = _mm512_maskz_compress_epi64(valid, rows);
                _mm512_storeu_epi64(target.add(kept).cast(), packed);
                union = _mm512_or_si512(union, packed);
                (kept, at) = (kept + valid.count_ones() as usize, at + 8);
            }
            (kept / W, united(&block(union).0))
        }
    }
}
