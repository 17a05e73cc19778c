//! Reordering the levels of a graph to shrink it, by sifting (Rudell 1993).
//!
//! Each column in turn is moved through the levels by swaps of neighbours, and left where the
//! graph was smallest. The budget counts arcs handled and not seconds, so that a run repeats.

use super::graph::{Graph, Level};

/// A column is not moved further once the graph has grown by this much over its best.
const TOLERATED_GROWTH: f64 = 1.25;

impl Graph {
    /// An equivalent graph with fewer arcs, and for each of its levels the level that it was.
    /// The graph must be deterministic.
    pub fn reordered(&self, effort: usize) -> Option<(Graph, Vec<usize>)> {
        let mut best =
            Arrangement { levels: self.levels().to_vec(), columns: (0..self.arity()).collect() };
        let mut effort = effort;
        loop {
            let before = best.size();
            let mut columns: Vec<usize> = best.columns.clone();
            columns.sort_by_key(|&column| {
                std::cmp::Reverse(best.levels[best.level_of(column)].edges().len())
            });
            let finished =
                columns.into_iter().try_for_each(|column| best.sift(column, &mut effort));
            if finished.is_none() || best.size() * 20 >= before * 19 {
                break;
            }
        }
        (best.size() < self.edge_count())
            .then(|| (Graph::reduce(best.levels, [true]), best.columns))
    }

    /// The graph with its levels in the order of their keys, under the same conditions. It is
    /// given up if it passes `most` arcs on the way, or when `pay` refuses the arcs of a swap.
    pub fn sorted_by(
        &self,
        keys: &[usize],
        most: usize,
        mut pay: impl FnMut(usize) -> bool,
    ) -> Option<Graph> {
        let mut size = self.edge_count();
        (size <= most && pay(size)).then_some(())?;
        let mut moving = Arrangement { levels: self.levels().to_vec(), columns: keys.to_vec() };
        for start in 1..keys.len() {
            for upper in (0..start).rev() {
                if moving.columns[upper] < moving.columns[upper + 1] {
                    break;
                }
                let pair = |levels: &[Level]| levels[0].edges().len() + levels[1].edges().len();
                let mut left = most;
                size -= pair(&moving.levels[upper..]);
                moving.swap(upper, &mut left)?;
                size += pair(&moving.levels[upper..]);
                (size <= most && pay(8 + most - left)).then_some(())?;
            }
        }
        Some(Graph::reduce(moving.levels, [true]))
    }
}

#[derive(Clone)]
struct Arrangement {
    levels: Vec<Level>,
    columns: Vec<usize>,
}

impl Arrangement {
    fn size(&self) -> usize {
        self.levels.iter().map(|level| level.edges().len()).sum()
    }

    fn level_of(&self, column: usize) -> usize {
        self.columns.iter().position(|&other| other == column).unwrap_or(0)
    }

    /// Moves one column to its best level. Returns `None` once the effort is spent.
    fn sift(&mut self, column: usize, effort: &mut usize) -> Option<()> {
        let start = self.level_of(column);
        *effort = effort.checked_sub(self.size() / 4 + self.levels.len())?;
        let upwards: Vec<usize> = (0..start).rev().collect();
        let downwards: Vec<usize> = (start..self.levels.len() - 1).collect();
        for (mut trial, swaps) in [(self.clone(), upwards), (self.clone(), downwards)] {
            for upper in swaps {
                trial.swap(upper, effort)?;
                if trial.size() < self.size() {
                    *effort = effort.saturating_sub(trial.size() / 8);
                    self.clone_from(&trial);
                } else if trial.size() as f64 > self.size() as f64 * TOLERATED_GROWTH {
                    break;
                }
            }
        }
        Some(())
    }

    /// Exchanges a level with the one below. The nodes above and below the pair keep their names.
    fn swap(&mut self, upper: usize, effort: &mut usize) -> Option<()> {
        let (mut top, mut bottom) = (Level::new(), Level::new());
        let mut steps = Vec::new();
        let mut grandchildren = 0;
        // A range is taken in pieces that no arc of its level starts or ends within.
        let ends =
            self.levels[upper + 1].spans().flat_map(|(low, high)| [low.saturating_sub(1), high]);
        let mut ends: Vec<i64> = ends.collect();
        ends.sort_unstable();
        ends.dedup();
        for edges in self.levels[upper].nodes() {
            steps.clear();
            for first in edges {
                for second in self.levels[upper + 1].node(first.child) {
                    let (mut low, mut at) = (second.low, None);
                    loop {
                        *effort = effort.checked_sub(1)?;
                        let mut high = second.high;
                        if low < high {
                            let next =
                                at.get_or_insert_with(|| ends.partition_point(|&end| end < low));
                            (high, *next) = (ends[*next], *next + 1);
                        }
                        steps.push(((low, high), first.low, first.high, second.child));
                        if high == second.high {
                            break;
                        }
                        low = high + 1;
                    }
                    grandchildren = grandchildren.max(second.child + 1);
                }
            }
            steps.sort_unstable_by_key(|step| (step.0.0, step.1));
            for together in steps.chunk_by(|a, b| a.0 == b.0) {
                top.push(together[0].0.0, together[0].0.1, bottom.width() as u32);
                together.iter().for_each(|&(_, low, high, child)| bottom.push(low, high, child));
                bottom.end_node();
            }
            top.end_node();
        }
        top.reduce(&bottom.reduce(&(0..grandchildren).collect::<Vec<_>>()));
        (self.levels[upper], self.levels[upper + 1]) = (top, bottom);
        self.columns.swap(upper, upper + 1);
        Some(())
    }
}
