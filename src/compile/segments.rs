//! Where a long diagram is cut into a chain of short ones.

use crate::diagram::Graph;
use crate::filter::MAX_ARITY;

/// The levels of each segment, unless its paths are what counts.
const LENGTH: usize = 48;

/// MDDF copies every level above a change, so it gains from cuts in a diagram that is this long,
/// unless the helper variables at the cuts would have too many values.
const LONG: usize = 2 * LENGTH + 16;
const NODES_PER_LEVEL: usize = 512;

/// It gains more where each segment has so few paths that it is a list of rows from the start.
const FEW_PATHS: usize = 256;

/// With fewer levels in a segment, the helpers take more time than the lists save.
const SHORTEST: usize = 6;

/// The level at which each segment ends, if there are to be several.
pub(super) fn ends(graph: &Graph, is_for_mddf: bool) -> Option<Vec<usize>> {
    let arity = graph.arity();
    let is_long_and_narrow = || arity > LONG && graph.node_count() <= NODES_PER_LEVEL * arity;
    let even = || (1..=arity.div_ceil(LENGTH)).map(|part| arity.min(part * LENGTH)).collect();
    (is_for_mddf.then(|| ends_of_lists(graph)).flatten())
        .or_else(|| (arity > MAX_ARITY || is_for_mddf && is_long_and_narrow()).then(even))
}

/// Segments of few paths each, if the whole has more and they are not too short.
fn ends_of_lists(graph: &Graph) -> Option<Vec<usize>> {
    let (mut ends, mut start) = (Vec::new(), 0);
    // For each node of a level, the paths that reach it from the start of the segment.
    let mut paths = vec![1];
    while start < graph.arity() {
        let mut end = start;
        for level in graph.levels()[start..].iter().take(LENGTH) {
            let mut longer = vec![0; graph.width(end + 1)];
            for (edges, paths) in level.nodes().zip(&paths) {
                edges.iter().for_each(|edge| longer[edge.child as usize] += paths);
            }
            if longer.iter().sum::<usize>() > FEW_PATHS {
                break;
            }
            (paths, end) = (longer, end + 1);
        }
        (end == graph.arity() || end >= start + SHORTEST && paths.len() <= 64).then_some(())?;
        ends.push(end);
        (start, paths) = (end, vec![1; paths.len()]);
    }
    (ends.len() > 1).then_some(ends)
}
