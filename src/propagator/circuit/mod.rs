//! One cycle through the nodes that are not their own successor.
//!
//! The successors are positions of the list, and `allDifferent` is stated on them apart.

mod cut;

use std::sync::Arc;

use super::components::Components;
use super::{Grid, Term};
use crate::engine::bits::{all_ones, get, set_span};
use crate::engine::{Failure, Formulation, Modified, Outcome, Propagator, Reason, Status, Store};

/// A chain of fixed arcs may not close while a node outside it must be visited.
#[derive(Clone)]
pub(crate) struct Subtours {
    successors: Arc<[Term]>,
    is_entered: Vec<bool>,
    is_walked: Vec<bool>,
}

impl Subtours {
    pub fn new(successors: Vec<Term>) -> Self {
        let flags = vec![false; successors.len()];
        Subtours { successors: successors.into(), is_entered: flags.clone(), is_walked: flags }
    }

    /// The fixed successor of a node, if that is another node.
    #[inline(always)]
    fn next(&self, node: usize, store: &Store) -> Option<usize> {
        self.successors[node].value(store).map(|to| to as usize).filter(|&to| to != node)
    }

    /// Follows fixed arcs to a node without one, or round a cycle. Returns where it stopped, and
    /// the number of arcs.
    fn walk(&mut self, mut node: usize, store: &Store) -> (usize, usize) {
        let mut arcs = 0;
        while let Some(next) = self.next(node, store).filter(|_| !self.is_walked[node]) {
            self.is_walked[node] = true;
            (node, arcs) = (next, arcs + 1);
        }
        (node, arcs)
    }
}

impl Propagator for Subtours {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        let nodes = self.successors.len();
        self.is_entered.fill(false);
        self.is_walked.fill(false);
        for node in 0..nodes {
            if let Some(next) = self.successors[node].value(store)
                && std::mem::replace(&mut self.is_entered[next as usize], true)
            {
                return Err(Failure);
            }
        }
        let is_visited = |node: usize| match self.successors[node].value(store) {
            Some(next) => next != node as i64,
            None => self.is_entered[node] || !self.successors[node].contains(node as i64, store),
        };
        let visited = (0..nodes).filter(|&node| is_visited(node)).count();
        for start in 0..nodes {
            if self.is_entered[start] {
                continue;
            }
            let (end, arcs) = self.walk(start, store);
            if arcs > 0 && arcs + 1 < visited {
                let last = self.successors[end];
                last.remove(start as i64, store)?;
                // The chains have changed, and what was noted of them no longer holds.
                if store.is_fixed(last.var) {
                    return Ok(Status::Unfinished);
                }
            }
        }
        let is_on_cycle = |node: usize| !self.is_walked[node] && self.next(node, store).is_some();
        if let Some(start) = (0..nodes).find(|&node| is_on_cycle(node)) {
            self.is_walked.fill(false);
            self.walk(start, store);
            for node in (0..nodes).filter(|&node| !self.is_walked[node]) {
                self.successors[node].assign(node as i64, store)?;
            }
        }
        Ok(Status::Unfinished)
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        cut::cite_clash(&self.successors, reason)
            .or_else(|| cut::cite_trap(&self.successors, reason))
    }

    fn formulate(&self, rows: &mut Formulation) {
        let Some(takers) = Term::takers(&self.successors, rows) else { return };
        if takers.iter().all(|&(to, from, _)| to != from as i64) {
            rows.tours
                .push(takers.into_iter().map(|(to, from, arc)| (from, to as usize, arc)).collect());
        }
    }
}

/// The cycle lies within one strongly connected component of the arcs that are left.
#[derive(Clone)]
pub(crate) struct Connected {
    grid: Arc<Grid>,
    nodes: Vec<u64>,
    rows: Vec<u64>,
    components: Components,
}

impl Connected {
    /// The grid has a row and a column for each node.
    pub fn new(grid: Grid) -> Self {
        let mut nodes = vec![0; grid.words()];
        set_span(&mut nodes, 0, grid.rows() - 1);
        let components = Components::new(grid.rows(), grid.words());
        let rows = vec![0; grid.rows() * grid.words()];
        Connected { grid: Arc::new(grid), nodes, rows, components }
    }
}

impl Propagator for Connected {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        let (grid, words) = (&self.grid, self.nodes.len());
        for (node, row) in self.rows.chunks_mut(words).enumerate() {
            grid.read(node, store, row);
        }
        let row = |node: usize| &self.rows[node * words..][..words];
        let Some(visited) = (0..grid.rows()).find(|&node| !get(row(node), node)) else {
            return Ok(Status::Stable);
        };
        self.components.for_each(&self.nodes, row, |members| match get(members, visited) {
            true => Ok(()),
            false => all_ones(members).try_for_each(|at| grid.term(at).assign(at as i64, store)),
        })?;
        Ok(Status::Unfinished)
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let successors: Vec<Term> =
            (0..self.grid.rows()).map(|node| self.grid.term(node)).collect();
        cut::cite_trap(&successors, reason)
    }
}
