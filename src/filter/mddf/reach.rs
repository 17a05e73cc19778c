//! The labels below some nodes of the base diagram, for relations with too many labels for summaries.
//!
//! Every path of a filtered version is valid. So where it still shares a node with the base, these
//! labels are all supported, and the search for supports need not go on.

use crate::filter::common::labelled::Labelled;
use crate::interruption::checkpoint;

/// The words that the sets may take for each arc. Where that is too few, only some levels have them.
const WORDS_PER_ARC: usize = 2;

/// With more words of labels, a set costs more to read than most nodes do to search.
const MAX_WORDS: usize = 64;

/// A level whose nodes each have a set, from the word of the level's own labels on.
struct Sets {
    first_node: usize,
    length: usize,
    words: Vec<u64>,
}

#[derive(Default)]
pub(super) struct Reach(Vec<Option<Sets>>);

impl Reach {
    /// Nodes have the numbers that `Nodes` gives them.
    pub fn new(graph: &Labelled) -> Self {
        let (layout, word_count) = (&*graph.layout, graph.word_count());
        let lengths = layout.fields.iter().map(|field| word_count - field.word as usize);
        let sizes =
            graph.layers.iter().zip(lengths.clone()).map(|(it, length)| it.width() * length);
        let room = WORDS_PER_ARC * graph.branch_count();
        // Each level's sets are made from those of the next, so all must be quick to make.
        if word_count > MAX_WORDS || sizes.clone().any(|size| size > room) {
            return Reach::default();
        }
        let stride = sizes.sum::<usize>().div_ceil(room);
        let (mut levels, mut below) =
            (Vec::new(), Sets { first_node: 0, length: 0, words: vec![] });
        let mut first_node = 1;
        for (level, (layer, length)) in graph.layers.iter().zip(lengths).enumerate().rev() {
            let (field, mut words) = (&layout.fields[level], vec![0; layer.width() * length]);
            for (branches, set) in layer.nodes().zip(words.chunks_exact_mut(length)) {
                checkpoint(branches.len() * length);
                for branch in branches {
                    let child = below.of(below.first_node + branch.child as usize);
                    set[length - child.len()..]
                        .iter_mut()
                        .zip(child)
                        .for_each(|(all, it)| *all |= it);
                    layout.for_each_mask(field, branch.labels, |word, mask| {
                        set[word - field.word as usize] |= mask;
                    });
                }
            }
            let kept = (level % stride == 0).then(|| words.clone());
            levels.push(kept.map(|words| Sets { first_node, length, words }));
            below = Sets { first_node, length, words };
            first_node += layer.width();
        }
        levels.reverse();
        Reach(levels)
    }

    #[inline(always)]
    pub fn below(&self, level: usize, node: usize) -> Option<&[u64]> {
        self.0.get(level)?.as_ref().map(|sets| sets.of(node))
    }
}

impl Sets {
    #[inline(always)]
    fn of(&self, node: usize) -> &[u64] {
        &self.words[(node - self.first_node) * self.length..][..self.length]
    }
}
