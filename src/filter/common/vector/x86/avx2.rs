//! Kernels on 256 bits.

use std::arch::x86_64::*;
use std::mem::transmute;

use super::{has_avx2, in_each_row, repeated, united, united_rows};
use crate::filter::common::packed::{Fields, Packed};
use crate::filter::common::vector::{Block, FieldTest, Kernels, Portable};

/// With `SCATTER`, also `pext` and `pdep`.
#[derive(Clone, Copy, Debug)]
pub(in crate::filter) struct Avx2<const SCATTER: bool>(());

impl<const SCATTER: bool> Avx2<SCATTER> {
    pub fn detect() -> Option<Self> {
        (has_avx2() && (!SCATTER || scatters_quickly())).then_some(Avx2(()))
    }

    /// Moves the `valid` halves of words to the front, and counts them.
    #[inline(always)]
    fn pack(self, rows: __m256i, valid: __m256i) -> (__m256i, usize) {
        // SAFETY: `self` proves AVX2, and a packing is as long as what is read of it.
        unsafe {
            let lanes = _mm256_movemask_ps(_mm256_castsi256_ps(valid)) as usize % 256;
            let packing = _mm256_cvtepu8_epi32(_mm_loadl_epi64(PACKINGS[lanes].as_ptr().cast()));
            (_mm256_permutevar8x32_epi32(rows, packing), lanes.count_ones() as usize)
        }
    }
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
            return Portable.carry(word, from, to, rotation);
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
        // SAFETY: `self` proves AVX2. The loads end within eight words of the list, and no store
        // passes its load. The zeros start within the list, unless it lacks its own, which `min`
        // allows for. So the assertion covers them all.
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
                    union = _mm256_or_si256(union, _mm256_and_si256(rows, valid));
                    if PACKS {
                        let (packed, taken) = self.pack(rows, valid);
                        _mm256_storeu_si256(target.add(kept).cast(), packed);
                        kept += taken;
                    }
                }
                at += 8;
            }
            if PACKS {
                target.add(kept.min(2 * count)).cast::<[u64; 8]>().write_unaligned([0; 8]);
            }
            let half =
                _mm_or_si128(_mm256_castsi256_si128(union), _mm256_extracti128_si256::<1>(union));
            let union = _mm_cvtsi128_si64(_mm_or_si128(half, _mm_unpackhi_epi64(half, half)));
            (kept.div_ceil(2), united_rows::<HALVES>(union))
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
        if W != 2 || !PLAIN {
            return Portable.sift_wide_rows::<W, PLAIN>(words, [from, to, count], live, fields);
        }
        assert!(from.max(to) + count * W + 8 <= words.len());
        let words = words.as_mut_ptr();
        let live = halves(repeated(live))[0];
        // In halves of words.
        let mut kept = 0;
        // SAFETY: `self` proves AVX2. The loads end within four words of the list, and no store
        // passes its load, so the assertion covers them all.
        unsafe {
            let (source, target) = (words.add(from), words.add(to).cast::<u32>());
            let (mut union, mut at) = (_mm256_setzero_si256(), 0);
            let mut left =
                _mm256_sub_epi64(_mm256_set1_epi64x(count as i64), _mm256_set_epi64x(1, 1, 0, 0));
            while at < count * W {
                debug_assert!(kept <= 2 * at);
                let rows = _mm256_loadu_si256(source.add(at).cast());
                let good = _mm256_cmpeq_epi64(_mm256_and_si256(rows, live), rows);
                let both = _mm256_and_si256(good, _mm256_shuffle_epi32::<0b0100_1110>(good));
                let valid =
                    _mm256_and_si256(both, _mm256_cmpgt_epi64(left, _mm256_setzero_si256()));
                let (packed, taken) = self.pack(rows, valid);
                _mm256_storeu_si256(target.add(kept).cast(), packed);
                union = _mm256_or_si256(union, _mm256_and_si256(rows, valid));
                left = _mm256_sub_epi64(left, _mm256_set1_epi64x(2));
                (kept, at) = (kept + taken, at + 4);
            }
            (kept / (2 * W), united(&transmute::<__m256i, [u64; 4]>(union)))
        }
    }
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
