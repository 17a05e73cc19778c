//! The labels of one level.
//!
//! Filters do not see values. Values that go together on every arc of a level form a class with
//! one label, so a change that empties no class needs no filtering, and a range of a billion
//! values costs one bit.

use crate::diagram::Level;
use crate::domain::Domain;
use crate::interruption::checkpoint;

/// The most labels that an arc can carry as a mask.
pub(in crate::filter) const MASK_LABELS: usize = 32;

const PIECES_PER_SIGNPOST: usize = 4;
const FEWEST_SIGNPOSTS: usize = 8;

/// The values `low..=high` have this label.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::filter) struct Piece {
    pub low: i64,
    pub high: i64,
    pub label: u32,
}

#[derive(Debug)]
pub(in crate::filter) struct Alphabet {
    /// In increasing order. No arc starts or ends inside a piece. With more than `MASK_LABELS`
    /// labels, piece `i` has label `i`.
    pub pieces: Vec<Piece>,
    pub count: usize,
    /// For many pieces, the first that reaches each stretch of `2^stretch` values, and their count.
    signposts: Vec<u32>,
    stretch: u32,
}

impl Alphabet {
    /// Labels for the values of `domain` that are on some arc. When classes would save little,
    /// the labels follow `indexed`, a variable's indexed values, so that its domain reads as is.
    pub fn new(level: &Level, domain: &Domain, indexed: Option<&Domain>) -> Self {
        let used = level.values().intersection(domain);
        let atoms = Alphabet::one_label_each(atoms(level, &used));
        let classes = atoms.merge_classes(level).unwrap_or(atoms);
        let (Some(indexed), Some((low, high))) = (indexed, used.bounds()) else { return classes };
        let (low, most) = match indexed.size() {
            ..=64 => (low, classes.count + 1 + classes.count / 4),
            _ if classes.count > 64 => (i64::MIN, classes.count * 2),
            _ => return classes,
        };
        let hull = indexed.intersection(&Domain::from(low..=high));
        if hull.size() > most as u128 || hull.intersection(&used) != used {
            return classes;
        }
        Alphabet::one_label_each(hull.values().map(|value| (value, value)))
    }

    fn one_label_each(spans: impl IntoIterator<Item = (i64, i64)>) -> Self {
        let pieces = (0..).zip(spans).map(|(label, (low, high))| Piece { low, high, label });
        let pieces: Vec<_> = pieces.collect();
        let (mut signposts, mut stretch) = (Vec::new(), 0);
        let most = pieces.len() / PIECES_PER_SIGNPOST;
        if most >= FEWEST_SIGNPOSTS {
            let offset = |piece: &Piece| piece.high.abs_diff(pieces[0].low);
            stretch = (offset(&pieces[pieces.len() - 1]) / most as u64).max(1).ilog2() + 1;
            for (position, piece) in (0..).zip(&pieces) {
                signposts.resize((offset(piece) >> stretch) as usize + 1, position);
            }
            signposts.push(pieces.len() as u32);
        }
        Alphabet { count: pieces.len(), signposts, stretch, pieces }
    }

    /// The positions of the pieces within `low..=high`.
    #[inline]
    pub fn pieces_within(&self, low: i64, high: i64) -> std::ops::Range<usize> {
        // Most alphabets are consecutive values, where the position is a difference.
        let guess = low.abs_diff(self.pieces[0].low) as usize;
        if self.pieces.get(guess).is_some_and(|piece| (piece.low, piece.high) == (low, high)) {
            return guess..guess + 1;
        }
        let first = self.first_reaching(low);
        if self.pieces.get(first).is_none_or(|piece| piece.high < high) {
            let last = self.first_reaching(high);
            return first
                ..last + usize::from(self.pieces.get(last).is_some_and(|piece| piece.low <= high));
        }
        first..first + usize::from(self.pieces[first].low <= high)
    }

    /// The position of the first piece that is not wholly below `value`.
    #[inline]
    fn first_reaching(&self, value: i64) -> usize {
        let least = self.pieces[0].low;
        let at =
            usize::try_from(value.max(least).abs_diff(least) >> self.stretch).unwrap_or(usize::MAX);
        let near = match self.signposts.get(at..) {
            Some(&[from, to, ..]) => from as usize..to as usize,
            _ => 0..self.pieces.len(),
        };
        near.start + self.pieces[near].partition_point(|piece| piece.high < value)
    }

    /// Partition refinement. Gives up past `MASK_LABELS` classes, or if the arcs cover so many
    /// pieces that the work would outgrow the level.
    fn merge_classes(&self, level: &Level) -> Option<Alphabet> {
        let mut class_of = vec![0; self.pieces.len()];
        let mut sizes = vec![self.pieces.len()];
        let mut work_left = 16 * level.edges().len() + 4096;
        let mut arcs: Vec<(u32, usize)> = Vec::new();
        for edges in level.nodes() {
            checkpoint(edges.len());
            arcs.clear();
            for edge in edges {
                let pieces = self.pieces_within(edge.low, edge.high);
                work_left = work_left.checked_sub(pieces.len())?;
                arcs.extend(pieces.map(|piece| (edge.child, piece)));
            }
            arcs.sort_unstable();
            arcs.dedup();
            for together in arcs.chunk_by(|a, b| a.0 == b.0) {
                let mut inside = [0; MASK_LABELS];
                together.iter().for_each(|&(_, piece)| inside[class_of[piece]] += 1);
                let mut moved_to = [0; MASK_LABELS];
                for class in 0..sizes.len() {
                    moved_to[class] = class;
                    if 0 < inside[class] && inside[class] < sizes[class] {
                        moved_to[class] = sizes.len();
                        sizes[class] -= inside[class];
                        sizes.push(inside[class]);
                    }
                }
                if sizes.len() > MASK_LABELS || sizes.len() == self.pieces.len() {
                    return None;
                }
                together.iter().for_each(|&(_, piece)| class_of[piece] = moved_to[class_of[piece]]);
            }
        }
        let pieces = self.pieces.iter().zip(class_of);
        let pieces = pieces.map(|(piece, class)| Piece { label: class as u32, ..*piece });
        Some(Alphabet {
            pieces: pieces.collect(),
            count: sizes.len(),
            signposts: self.signposts.clone(),
            stretch: self.stretch,
        })
    }
}

/// The used values, cut wherever an arc starts or ends. A hole alone makes no cut.
fn atoms(level: &Level, used: &Domain) -> Vec<(i64, i64)> {
    let mut cuts: Vec<i64> = Vec::new();
    for (low, high) in level.spans() {
        cuts.push(low);
        cuts.extend(high.checked_add(1));
    }
    cuts.sort_unstable();
    cuts.dedup();
    let ends = cuts.iter().skip(1).map(|cut| cut - 1).chain([i64::MAX]);
    used.hulls_within(cuts.iter().copied().zip(ends)).flatten().collect()
}
