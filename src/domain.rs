//! Sets of integers, stored as ranges so that size on disk and in memory agree.

use std::fmt;
use std::ops::{Range, RangeInclusive};

/// A set of integers.
///
/// ```
/// use mddf::Domain;
///
/// let weekdays = Domain::from(1..=5);
/// let odd = Domain::from([1, 3, 5, 7]);
/// assert_eq!(weekdays.intersection(&odd), Domain::from([1, 3, 5]));
/// assert_eq!(weekdays.union(&odd).to_string(), "1..5 7");
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Domain {
    /// Inclusive, increasing, and with a gap between neighbours.
    spans: Vec<(i64, i64)>,
}

impl Domain {
    /// Every integer.
    pub(crate) fn all() -> Self {
        Domain::from(i64::MIN..=i64::MAX)
    }

    /// The union of inclusive spans, given in any order.
    pub(crate) fn from_spans(spans: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let mut spans: Vec<_> = spans.into_iter().filter(|(low, high)| low <= high).collect();
        spans.sort_unstable_by_key(|span| span.0);
        spans.dedup_by(|next, kept| {
            let touches = next.0 <= kept.1.saturating_add(1);
            if touches {
                kept.1 = kept.1.max(next.1);
            }
            touches
        });
        spans.shrink_to_fit();
        Domain { spans }
    }

    /// The same for spans in order of their starts. It takes one allocation, of the right size.
    pub(crate) fn from_sorted(
        spans: impl Iterator<Item = (i64, i64)>,
        buffer: &mut Vec<(i64, i64)>,
    ) -> Self {
        buffer.clear();
        for (low, high) in spans {
            match buffer.last_mut().filter(|last| low <= last.1.saturating_add(1)) {
                Some(last) => last.1 = last.1.max(high),
                None => buffer.push((low, high)),
            }
        }
        Domain { spans: buffer.clone() }
    }

    /// Takes out the values in `low..=high`.
    pub(crate) fn remove_span(&mut self, low: i64, high: i64) {
        let first = self.spans.partition_point(|span| span.1 < low);
        let end = self.spans.partition_point(|span| span.0 <= high);
        if first < end {
            let (least, greatest) = (self.spans[first].0, self.spans[end - 1].1);
            let rest = [
                (least < low).then(|| (least, low - 1)),
                (high < greatest).then(|| (high + 1, greatest)),
            ];
            self.spans.splice(first..end, rest.into_iter().flatten());
        }
    }

    /// How many values are below this one, in a set that is small enough to index.
    #[inline]
    pub(crate) fn rank(&self, value: i64) -> usize {
        let below = self.spans.iter().take_while(|span| span.0 < value);
        below.map(|&(low, high)| (high.min(value - 1) - low) as usize + 1).sum()
    }

    pub(crate) fn spans(&self) -> &[(i64, i64)] {
        &self.spans
    }

    /// The parts of the set that lie in `low..=high`.
    pub(crate) fn spans_within(&self, low: i64, high: i64) -> impl Iterator<Item = (i64, i64)> {
        let first = self.spans.partition_point(|span| span.1 < low);
        self.spans[first..]
            .iter()
            .take_while(move |span| span.0 <= high)
            .map(move |span| (span.0.max(low), span.1.min(high)))
    }

    /// The least and the greatest value of the set in `low..=high`.
    #[inline]
    pub(crate) fn hull_within(&self, low: i64, high: i64) -> Option<(i64, i64)> {
        let first = self.spans.get(self.spans.partition_point(|span| span.1 < low))?;
        if low > high || first.0 > high {
            return None;
        }
        let last = match high <= first.1 {
            true => first,
            false => &self.spans[self.spans.partition_point(|span| span.0 <= high) - 1],
        };
        Some((low.max(first.0), high.min(last.1)))
    }

    /// `hull_within` for each of some spans, which come in order of their starts.
    pub(crate) fn hulls_within(
        &self,
        spans: impl IntoIterator<Item = (i64, i64)>,
    ) -> impl Iterator<Item = Option<(i64, i64)>> {
        let mut rest = &self.spans[..];
        spans.into_iter().map(move |(low, high)| {
            rest = reaching(rest, low);
            let first = rest.first().filter(|first| low <= high && first.0 <= high)?;
            let passed = rest.len() - reaching(rest, high).len();
            let last =
                rest.get(passed).filter(|it| it.0 <= high).unwrap_or_else(|| &rest[passed - 1]);
            Some((low.max(first.0), high.min(last.1)))
        })
    }

    /// The number of values.
    pub fn size(&self) -> u128 {
        self.spans.iter().map(|&(low, high)| span_size(low, high)).sum()
    }

    /// Whether there is no value.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// The least and the greatest value.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        Some((self.spans.first()?.0, self.spans.last()?.1))
    }

    /// Whether `value` is in the set.
    pub fn contains(&self, value: i64) -> bool {
        self.spans_within(value, value).next().is_some()
    }

    /// The values, in increasing order.
    pub fn values(&self) -> impl Iterator<Item = i64> {
        self.spans.iter().flat_map(|&(low, high)| low..=high)
    }

    /// The values in both sets.
    pub fn intersection(&self, other: &Domain) -> Domain {
        let (mut spans, mut rest) = (Vec::new(), &other.spans[..]);
        for &(low, high) in &self.spans {
            rest = reaching(rest, low);
            let met = rest.iter().take_while(|span| span.0 <= high);
            spans.extend(met.map(|span| (span.0.max(low), span.1.min(high))));
        }
        Domain { spans }
    }

    /// The values in either set.
    pub fn union(&self, other: &Domain) -> Domain {
        Domain::from_spans(self.spans.iter().chain(&other.spans).copied())
    }

    /// The integers that are not in the set.
    pub(crate) fn complement(&self) -> Domain {
        let mut spans = Vec::with_capacity(self.spans.len() + 1);
        let mut next = Some(i64::MIN);
        for &(low, high) in &self.spans {
            spans.extend(next.filter(|&next| next < low).map(|next| (next, low - 1)));
            next = high.checked_add(1);
        }
        spans.extend(next.map(|next| (next, i64::MAX)));
        Domain { spans }
    }
}

/// The spans from the first that is not wholly below a value. It gallops, as that one is often near.
#[inline]
fn reaching(spans: &[(i64, i64)], value: i64) -> &[(i64, i64)] {
    let mut end = 1;
    while end < spans.len() && spans[end - 1].1 < value {
        end *= 2;
    }
    let start = end / 2;
    let near = &spans[start..end.min(spans.len())];
    &spans[start + near.partition_point(|span| span.1 < value)..]
}

/// The number of integers in `low..=high`.
pub(crate) fn span_size(low: i64, high: i64) -> u128 {
    u128::from(high.abs_diff(low)) + 1
}

impl From<RangeInclusive<i64>> for Domain {
    fn from(range: RangeInclusive<i64>) -> Self {
        Domain::from_spans([range.into_inner()])
    }
}

impl From<Range<i64>> for Domain {
    fn from(range: Range<i64>) -> Self {
        Domain::from_spans(range.end.checked_sub(1).map(|last| (range.start, last)))
    }
}

impl<const N: usize> From<[i64; N]> for Domain {
    fn from(values: [i64; N]) -> Self {
        values.into_iter().collect()
    }
}

impl FromIterator<i64> for Domain {
    fn from_iter<I: IntoIterator<Item = i64>>(values: I) -> Self {
        Domain::from_spans(values.into_iter().map(|value| (value, value)))
    }
}

impl fmt::Display for Domain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (position, &(low, high)) in self.spans.iter().enumerate() {
            let gap = if position == 0 { "" } else { " " };
            if low == high {
                write!(f, "{gap}{low}")?;
            } else {
                write!(f, "{gap}{low}..{high}")?;
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn touching_and_overlapping_spans_merge() {
        let domain = Domain::from_spans([(5, 6), (1, 2), (3, 3), (2, 2), (9, 8), (6, 7)]);
        assert_eq!(domain.spans(), [(1, 3), (5, 7)]);
    }

    #[test]
    fn the_complement_reaches_both_ends_of_the_integers() {
        assert_eq!(Domain::default().complement(), Domain::all());
        assert_eq!(Domain::all().complement(), Domain::default());
        assert_eq!(Domain::from([0]).complement().spans(), [(i64::MIN, -1), (1, i64::MAX)]);
        assert_eq!(Domain::all().size(), 1 << 64);
    }

    fn set_of(bits: u32) -> Domain {
        (0..32).filter(|bit| bits >> bit & 1 != 0).collect()
    }

    #[test]
    fn walks_along_two_sets_agree_with_their_bits() {
        let patterns = (0..300u32).map(|at| at.wrapping_mul(0x9e37_79b9)).chain([0x5555_5555, !0]);
        for (a, b) in patterns.clone().flat_map(|a| patterns.clone().map(move |b| (a, b))) {
            let (set, spans) = (set_of(a), set_of(b).spans);
            assert_eq!(set.intersection(&set_of(b)), set_of(a & b));
            let one_by_one = spans.iter().map(|&(low, high)| set.hull_within(low, high));
            assert!(set.hulls_within(spans.iter().copied()).eq(one_by_one));
            assert_eq!(
                set.rank((b % 32).into()),
                (a & ((1 << (b % 32)) - 1)).count_ones() as usize
            );
        }
    }
}
