//! Bitsets as slices of words.

/// The positions of a word's ones, from the lowest.
#[inline(always)]
pub(crate) fn ones(mut word: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let position = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        position
    })
}

/// The positions of a bitset's ones, from the lowest.
#[inline(always)]
pub(crate) fn all_ones(words: &[u64]) -> impl Iterator<Item = usize> {
    words.iter().enumerate().flat_map(|(at, &word)| ones(word).map(move |bit| at * 64 + bit))
}

/// A word of `count` low ones, for a count up to 64.
#[inline(always)]
pub(crate) fn low_ones(count: usize) -> u64 {
    ((1u128 << count) - 1) as u64
}

#[inline(always)]
pub(crate) fn get(words: &[u64], bit: usize) -> bool {
    words[bit / 64] >> (bit % 64) & 1 != 0
}

#[inline(always)]
pub(crate) fn set(words: &mut [u64], bit: usize) {
    words[bit / 64] |= 1 << (bit % 64);
}

/// The 64 bits from `start` on, with zeros for those outside the bitset.
#[inline(always)]
pub(crate) fn window(words: &[u64], start: isize) -> u64 {
    let word = |at: isize| usize::try_from(at).ok().and_then(|at| words.get(at)).map_or(0, |&w| w);
    let at = start.div_euclid(64);
    ((u128::from(word(at + 1)) << 64 | u128::from(word(at))) >> start.rem_euclid(64)) as u64
}

/// Each word that holds some of the bits `first..=last`, with the mask of those bits.
#[inline(always)]
pub(crate) fn span_masks(first: usize, last: usize) -> impl Iterator<Item = (usize, u64)> {
    (first / 64..last / 64 + 1).map(move |word| {
        let from = if word == first / 64 { u64::MAX << (first % 64) } else { u64::MAX };
        let to = if word == last / 64 { u64::MAX >> (63 - last % 64) } else { u64::MAX };
        (word, from & to)
    })
}

#[inline]
pub(crate) fn set_span(words: &mut [u64], first: usize, last: usize) {
    span_masks(first, last).for_each(|(word, mask)| words[word] |= mask);
}

#[inline]
pub(crate) fn any_in_span(words: &[u64], first: usize, last: usize) -> bool {
    span_masks(first, last).any(|(word, mask)| words[word] & mask != 0)
}

/// The first one at or after `from`.
#[inline]
pub(crate) fn next_one(words: &[u64], from: usize) -> Option<usize> {
    let mut at = from / 64;
    let mut word = words.get(at)? & u64::MAX << (from % 64);
    while word == 0 {
        at += 1;
        word = *words.get(at)?;
    }
    Some(at * 64 + word.trailing_zeros() as usize)
}

/// The first zero at or after `from`. The bits past the last word count as zeros.
#[inline]
pub(crate) fn next_zero(words: &[u64], from: usize) -> usize {
    let mut at = from / 64;
    let mut word = words[at] | low_ones(from % 64);
    while word == u64::MAX {
        at += 1;
        word = words.get(at).copied().unwrap_or(0);
    }
    at * 64 + word.trailing_ones() as usize
}

/// The last one at or before `from`.
#[inline]
pub(crate) fn previous_one(words: &[u64], from: usize) -> Option<usize> {
    let mut at = from / 64;
    let mut word = words[at] & u64::MAX >> (63 - from % 64);
    while word == 0 {
        at = at.checked_sub(1)?;
        word = words[at];
    }
    Some(at * 64 + word.ilog2() as usize)
}
