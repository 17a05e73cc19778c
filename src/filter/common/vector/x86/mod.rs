//! Kernels for x86-64.
//!
//! Rust makes it unsafe to run an instruction that the build does not assume. Here a value of
//! `Avx2` or `Avx512` is the proof that the processor has it: only `detect` makes one.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{Block, FieldTest, Kernels};

/// With `SCATTER`, also `pext` and `pdep`.
#[derive(Clone, Copy, Debug)]
pub(in crate::filter) struct Avx2<const SCATTER: bool>(());

impl<const SCATTER: bool> Avx2<SCATTER> {
    pub fn detect() -> Option<Self> {
        (has_avx2() && (!SCATTER || scatters_quickly())).then_some(Avx2(()))
    }
}

fn has_avx2() -> bool {
    is_x86_feature_detected!("avx2")
        && is_x86_feature_detected!("bmi1")
        && is_x86_feature_detected!("bmi2")
        && is_x86_feature_detected!("lzcnt")
        && is_x86_feature_detected!("popcnt")
}

/// Before Zen 3, AMD runs `pext` and `pdep` in microcode, up to a hundred times slower.
fn scatters_quickly() -> bool {
    const ZEN_3: u32 = 0x19;
    // SAFETY: every x86-64 processor has leaves 0 and 1. Newer compilers know it.
    #[allow(unused_unsafe)]
    let (vendor, signature) = unsafe { (__cpuid(0).ebx, __cpuid(1).eax) };
    let family = (signature >> 8 & 0xf) + (signature >> 20 & 0xff);
    !matches!(&vendor.to_le_bytes(), b"Auth" | b"Hygo") || family >= ZEN_3
}

#[inline(always)]
fn halves(block: Block) -> [__m256i; 2] {
    // SAFETY: both types are 64 bytes of plain integers.
    unsafe { transmute(block) }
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

impl<const SCATTER: bool> Kernels for Avx2<SCATTER> {
    #[inline(always)]
    fn run<R>(self, body: impl FnOnce() -> R) -> R {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn enabled<R>(body: impl FnOnce() -> R) -> R {
            body()
        }
        debug_assert!(has_avx2());
        // SAFETY: `self` proves that the processor has these features.
        unsafe { enabled(body) }
    }

    #[inline(always)]
    fn carry(self, word: u64, from: u64, to: u64, rotation: u32) -> u64 {
        if !SCATTER {
            return super::Portable.carry(word, from, to, rotation);
        }
        // SAFETY: `self` proves BMI2.
        unsafe { _pdep_u64(_pext_u64(word, from), to) }
    }

    #[inline(always)]
    fn meet(self, a: Block, b: Block) -> bool {
        let [low, high] = halves(self.and(a, b));
        // SAFETY: `self` proves AVX2.
        unsafe {
            let either = _mm256_or_si256(low, high);
            _mm256_testz_si256(either, either) == 0
        }
    }

    #[inline(always)]
    fn occupied(self, block: Block) -> u64 {
        let [low, high] = halves(block);
        // SAFETY: `self` proves AVX2.
        let zeros = unsafe {
            let low = _mm256_castsi256_pd(_mm256_cmpeq_epi64(low, _mm256_setzero_si256()));
            let high = _mm256_castsi256_pd(_mm256_cmpeq_epi64(high, _mm256_setzero_si256()));
            _mm256_movemask_pd(low) | _mm256_movemask_pd(high) << 4
        };
        zeros as u64 ^ 0xff
    }

    #[inline(always)]
    fn sift_rows<const HALVES: bool>(
        self,
        words: &mut [u64],
        [from, to, count]: [usize; 3],
        live: u64,
        test: FieldTest,
    ) -> (usize, u64) {
        assert!(from.max(to) + count + 8 <= words.len());
        let words = words.as_mut_ptr();
        // In halves of words.
        let mut kept = 0;
        // SAFETY: `self` proves AVX2. The loads end within eight words of the list, and no store
        // passes its load. The zeros start within the list, unless it lacks its own, which `min`
        // allows for. So the assertion covers them all. A packing is as long as what is read of it.
        unsafe {
            let (source, target) = (words.add(from), words.add(to).cast::<u32>());
            let live = _mm256_set1_epi64x(in_each_row::<HALVES>(live));
            let tops = _mm256_set1_epi64x(in_each_row::<HALVES>(test.tops));
            let lows = _mm256_set1_epi64x(in_each_row::<HALVES>(test.lows));
            let (mut union, mut at) = (_mm256_setzero_si256(), 0);
            while at < count {
                for part in [at, at + 4] {
                    debug_assert!(kept <= 2 * part);
                    let rows = _mm256_and_si256(_mm256_loadu_si256(source.add(part).cast()), live);
                    let carried = _mm256_add_epi64(_mm256_and_si256(rows, lows), lows);
                    let filled = _mm256_and_si256(_mm256_or_si256(carried, rows), tops);
                    let valid = match HALVES {
                        true => _mm256_cmpeq_epi32(filled, tops),
                        false => _mm256_cmpeq_epi64(filled, tops),
                    };
                    let lanes = _mm256_movemask_ps(_mm256_castsi256_ps(valid)) as usize % 256;
                    let packing = _mm_loadl_epi64(PACKINGS[lanes].as_ptr().cast());
                    let packed = _mm256_permutevar8x32_epi32(rows, _mm256_cvtepu8_epi32(packing));
                    _mm256_storeu_si256(target.add(kept).cast(), packed);
                    union = _mm256_or_si256(union, _mm256_and_si256(rows, valid));
                    kept += lanes.count_ones() as usize;
                }
                at += 8;
            }
            target.add(kept.min(2 * count)).cast::<[u64; 8]>().write_unaligned([0; 8]);
            let half =
                _mm_or_si128(_mm256_castsi256_si128(union), _mm256_extracti128_si256::<1>(union));
            let union = _mm_cvtsi128_si64(_mm_or_si128(half, _mm_unpackhi_epi64(half, half)));
            (kept.div_ceil(2), united_rows::<HALVES>(union))
        }
    }
}

#[inline(always)]
fn in_each_row<const HALVES: bool>(row: u64) -> i64 {
    (if HALVES { row << 32 | row } else { row }) as i64
}

#[inline(always)]
fn united_rows<const HALVES: bool>(word: i64) -> u64 {
    if HALVES { u64::from((word >> 32 | word) as u32) } else { word as u64 }
}

/// For each set of the eight lanes, the lanes to pick so that those come first.
static PACKINGS: [[u8; 8]; 256] = {
    let mut packings = [[0; 8]; 256];
    let mut entry = 0;
    while entry < 256 * 8 {
        let (lanes, lane) = (entry / 8, entry % 8);
        if lanes >> lane & 1 != 0 {
            packings[lanes][(lanes & ((1usize << lane) - 1)).count_ones() as usize] = lane as u8;
        }
        entry += 1;
    }
    packings
};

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
    fn sift_rows<const HALVES: bool>(
        self,
        words: &mut [u64],
        [from, to, count]: [usize; 3],
        live: u64,
        test: FieldTest,
    ) -> (usize, u64) {
        assert!(from.max(to) + count + 8 <= words.len());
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
                let (packed, taken) = if HALVES {
                    let valid = _mm512_cmpeq_epi32_mask(filled, tops);
                    (_mm512_maskz_compress_epi32(valid, rows), valid.count_ones())
                } else {
                    let valid = _mm512_cmpeq_epi64_mask(filled, tops);
                    (_mm512_maskz_compress_epi64(valid, rows), 2 * valid.count_ones())
                };
                _mm512_storeu_epi32(target.add(kept).cast(), packed);
                union = _mm512_or_si512(union, packed);
                (kept, at) = (kept + taken as usize, at + 8);
            }
            target.add(kept.min(2 * count)).cast::<[u64; 8]>().write_unaligned([0; 8]);
            (kept.div_ceil(2), united_rows::<HALVES>(_mm512_reduce_or_epi64(union)))
        }
    }
}
