//! Set operations on graphs.

use super::graph::{Edge, Graph, Level};
use super::unfold::{Budget, unfold};
use crate::domain::Domain;
use crate::error::Result;

impl Graph {
    /// The same tuples with one path each, by the subset construction.
    pub fn determinise(&self, budget: Budget) -> Result<Graph> {
        union_of(&[self], budget)
    }

    /// The tuples in both graphs, which have one arity. Both must be deterministic.
    pub fn intersection(&self, other: &Graph, budget: Budget) -> Result<Graph> {
        if self.is_empty() || other.is_empty() {
            return Ok(Graph::empty(self.arity()));
        }
        unfold(
            self.arity(),
            (0, 0),
            budget,
            |depth, &(left, right), next| {
                let mut left = self.levels()[depth].node(left);
                let mut right = other.levels()[depth].node(right);
                while let ([a, more_left @ ..], [b, more_right @ ..]) = (left, right) {
                    let (low, high) = (a.low.max(b.low), a.high.min(b.high));
                    if low <= high {
                        next.add(low, high, (a.child, b.child))?;
                    }
                    if a.high < b.high { left = more_left } else { right = more_right }
                }
                Ok(())
            },
            |_| true,
        )
    }

    /// The tuples over the domains that are not in the graph, which must be deterministic.
    pub fn complement(&self, domains: &[&Domain], budget: Budget) -> Result<Graph> {
        // `None` is the state of a tuple that has already left the graph.
        unfold(
            self.arity(),
            (!self.is_empty()).then_some(0),
            budget,
            |depth, &node: &Option<u32>, next| {
                self.for_each_range(depth, node, |low, high, child| {
                    let mut parts = domains[depth].spans_within(low, high);
                    parts.try_for_each(|(low, high)| next.add(low, high, child))
                })
            },
            Option::is_none,
        )
    }

    /// Covers all the integers with the arcs of a node and the gaps between them. A gap leads to
    /// `None`, and so does everything from `None`.
    pub(super) fn for_each_range(
        &self,
        depth: usize,
        node: Option<u32>,
        mut visit: impl FnMut(i64, i64, Option<u32>) -> Result<()>,
    ) -> Result<()> {
        let mut gap = Some(i64::MIN);
        for edge in node.map_or(&[][..], |node| self.levels()[depth].node(node)) {
            if let Some(gap) = gap.filter(|&gap| gap < edge.low) {
                visit(gap, edge.low - 1, None)?;
            }
            visit(edge.low, edge.high, Some(edge.child))?;
            gap = edge.high.checked_add(1);
        }
        gap.map_or(Ok(()), |gap| visit(gap, i64::MAX, None))
    }

    /// The tuples whose values lie in the domains.
    pub fn restrict(&self, domains: &[&Domain]) -> Result<Graph> {
        self.cut_arcs(|depth, low, high| domains[depth].spans_within(low, high))
    }

    /// The other columns of the tuples that have the given values. The graph is deterministic.
    pub fn given(&self, values: &[Option<i64>]) -> Result<Graph> {
        let kept: Vec<usize> = (0..self.arity()).filter(|&at| values[at].is_none()).collect();
        let skip = |first: usize, node: u32| {
            let mut given = (first..self.arity()).map_while(|at| Some((at, values[at]?)));
            given.try_fold(node, |node, (at, value)| self.levels()[at].child(node, value))
        };
        let Some(root) = (!self.is_empty()).then(|| skip(0, 0)).flatten() else {
            return Ok(Graph::empty(kept.len()));
        };
        let expand = |depth: usize, &node: &u32, next: &mut super::Successors<u32>| {
            self.levels()[kept[depth]].node(node).iter().try_for_each(|edge| {
                let child = skip(kept[depth] + 1, edge.child);
                child.map_or(Ok(()), |child| next.add(edge.low, edge.high, child))
            })
        };
        unfold(kept.len(), root, Budget::FULL, expand, |_| true)
    }

    /// Drops the arcs that have no value in their domain. The others may still cover holes.
    pub fn trim(&self, domains: &[&Domain]) -> Result<Graph> {
        self.cut_arcs(|depth, low, high| domains[depth].hull_within(low, high))
    }

    /// Whether every arc has a value in its domain.
    pub fn is_trim(&self, domains: &[&Domain]) -> bool {
        self.levels().iter().zip(domains).all(|(level, domain)| {
            // In order, the searches in a large domain stay in the cache.
            if domain.spans().len() > 1000 {
                let mut spans: Vec<_> = level.spans().collect();
                spans.sort_unstable_by_key(|span| span.0);
                return domain.hulls_within(spans).all(|hull| hull.is_some());
            }
            level.spans().all(|(low, high)| domain.hull_within(low, high).is_some())
        })
    }

    fn cut_arcs<Parts>(&self, parts: impl Fn(usize, i64, i64) -> Parts) -> Result<Graph>
    where
        Parts: IntoIterator<Item = (i64, i64)>,
    {
        if self.is_empty() {
            return Ok(self.clone());
        }
        unfold(
            self.arity(),
            0,
            Budget::FULL,
            |depth, &node, next| {
                for edge in self.levels()[depth].node(node) {
                    for (low, high) in parts(depth, edge.low, edge.high) {
                        next.add(low, high, edge.child)?;
                    }
                }
                Ok(())
            },
            |_| true,
        )
    }

    /// The levels in `range` as a graph of their own. Where the range does not reach an end of
    /// the graph, it gains a level there whose values are the numbers of the nodes at the cut.
    pub fn segment(&self, range: std::ops::Range<usize>) -> Graph {
        let mut levels = Vec::with_capacity(range.len() + 2);
        if range.start > 0 {
            let mut entry = Level::new();
            (0..self.width(range.start) as u32).for_each(|to| entry.push(to.into(), to.into(), to));
            entry.end_node();
            levels.push(entry);
        }
        levels.extend_from_slice(&self.levels()[range.clone()]);
        if range.end < self.arity() {
            let mut exit = Level::new();
            for from in 0..self.width(range.end) as i64 {
                exit.push(from, from, 0);
                exit.end_node();
            }
            levels.push(exit);
        }
        Graph::reduce(levels, [true])
    }
}

/// The deterministic graph of the tuples in any of the graphs, which have one arity.
pub(crate) fn union_of(graphs: &[&Graph], budget: Budget) -> Result<Graph> {
    // A member is a graph and one of its nodes.
    type Member = (u32, u32);
    let roots = (0..).zip(graphs).filter(|(_, graph)| !graph.is_empty());
    let roots: Vec<Member> = roots.map(|(graph, _)| (graph, 0)).collect();
    let mut waiting: Vec<(Edge, u32)> = Vec::new();
    let mut open: Vec<(Edge, u32)> = Vec::new();
    unfold(
        graphs[0].arity(),
        roots,
        budget,
        |depth, members, next| {
            for &(graph, node) in members {
                let edges = graphs[graph as usize].levels()[depth].node(node);
                waiting.extend(edges.iter().map(|&edge| (edge, graph)));
            }
            waiting.sort_unstable_by_key(|(edge, _)| std::cmp::Reverse(edge.low));
            // Sweep the values upwards. `open` holds the arcs that cover `low`.
            let mut low = i64::MIN;
            while let Some(upcoming) = open.first().or(waiting.last()) {
                low = low.max(upcoming.0.low);
                while let Some(arc) = waiting.pop_if(|(edge, _)| edge.low <= low) {
                    open.push(arc);
                }
                let ends = open.iter().map(|(edge, _)| edge.high);
                let high = ends.chain(waiting.last().map(|(edge, _)| edge.low - 1)).min();
                let high = high.unwrap_or(low);
                let mut children: Vec<Member> =
                    open.iter().map(|&(edge, graph)| (graph, edge.child)).collect();
                children.sort_unstable();
                children.dedup();
                next.spend(1 + open.len())?;
                next.add(low, high, children)?;
                open.retain(|(edge, _)| edge.high > high);
                low = high.saturating_add(1);
            }
            Ok(())
        },
        |members| !members.is_empty(),
    )
}
