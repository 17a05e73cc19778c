//! Domain consistency on the terms of a `cardinality`, within the bounds of its counts, by a flow
//! (Régin, 1996).
//!
//! The flow is a value for each term. Its residual graph is kept on the values alone: there is an
//! arc from `a` to `b` if a term that is placed on `a` could move to `b`. Each node's arcs are one
//! word. The flow needs no trail, since each revision first repairs it.

use std::sync::Arc;

use super::hall::Hall;
use super::{Grid, totals};
use crate::engine::bits::{low_ones, ones};
use crate::engine::{
    Cases, Failure, Formulation, Modified, Outcome, Point, Propagator, Reason, Status, Store,
};
use crate::model::Var;

/// Stands for every value that is not counted.
const OTHER: usize = 62;

/// Takes a term that a value has room for, and gives one that a value can spare. A term that is
/// not placed is put here.
const SINK: usize = 63;

#[derive(Clone)]
pub(crate) struct Cardinality {
    grid: Arc<Grid>,
    counts: Arc<[Var]>,
    has_repeats: bool,
    /// For each term, its nodes, and the one that it is placed on.
    terms: Vec<(u64, usize)>,
    nodes: Box<[Node; 64]>,
    hall: Hall,
}

#[derive(Clone, Copy, Default)]
struct Node {
    low: i64,
    high: i64,
    load: i64,
    arcs: u64,
}

impl Cardinality {
    pub const MAX_VALUES: usize = OTHER;

    /// There is a count for each column of the grid.
    pub fn new(grid: Grid, counts: Vec<Var>, has_repeats: bool) -> Self {
        let (terms, mut nodes) = (vec![(0, SINK); grid.rows()], Box::new([Node::default(); 64]));
        nodes[OTHER].high = i64::MAX;
        let (grid, counts, hall) = (Arc::new(grid), counts.into(), Hall::default());
        Cardinality { grid, counts, has_repeats, terms, nodes, hall }
    }

    fn values(&self) -> u64 {
        low_ones(self.counts.len()) | 1 << OTHER
    }

    fn those(&self, holds: impl Fn(&Node) -> bool) -> u64 {
        ones(self.values()).fold(0, |set, at| set | u64::from(holds(&self.nodes[at])) << at)
    }

    /// Reads the domains, and takes each term off a value that it has lost or that is too full.
    fn refresh(&mut self, store: &Store) {
        for (node, &count) in self.nodes.iter_mut().zip(&*self.counts) {
            *node = Node { low: store.min(count), high: store.max(count), load: 0, arcs: 0 };
        }
        (self.nodes[OTHER].load, self.nodes[OTHER].arcs) = (0, 0);
        for (at, (row, place)) in self.terms.iter_mut().enumerate() {
            self.grid.read(at, store, std::slice::from_mut(row));
            *row |=
                u64::from(store.size(self.grid.term(at).var) > row.count_ones().into()) << OTHER;
            let node = &mut self.nodes[*place];
            if *row >> *place & 1 != 0 && node.load < node.high {
                (node.load, node.arcs) = (node.load + 1, node.arcs | *row);
            } else {
                *place = SINK;
            }
        }
    }

    /// Moves terms along a shortest path between two sets of nodes, and returns its two ends.
    fn shift(&mut self, starts: u64, ends: u64) -> Result<(usize, usize), Failure> {
        let (mut parents, mut seen, mut layer) = ([SINK as u8; 64], starts, starts);
        while layer & ends == 0 {
            for from in ones(std::mem::take(&mut layer)) {
                let fresh = self.nodes[from].arcs & !seen;
                ones(fresh).for_each(|to| parents[to] = from as u8);
                (seen, layer) = (seen | fresh, layer | fresh);
            }
            if layer == 0 {
                return Err(Failure);
            }
        }
        let end = (layer & ends).trailing_zeros() as usize;
        let mut to = end;
        while let from @ ..SINK = usize::from(parents[to]) {
            let (mut has_moved, mut arcs) = (false, 0);
            for (row, place) in self.terms.iter_mut().filter(|term| term.1 == from) {
                if !has_moved && *row >> to & 1 != 0 {
                    (has_moved, *place) = (true, to);
                    self.nodes[to].arcs |= *row;
                } else {
                    arcs |= *row;
                }
            }
            (self.nodes[from].arcs, to) = (arcs, from);
        }
        self.nodes[end].load += 1;
        Ok((to, end))
    }

    fn repair(&mut self) -> Result<(), Failure> {
        for at in 0..self.terms.len() {
            if let (row, SINK) = self.terms[at] {
                let needy = row & self.those(|node| node.load < node.low);
                let ends =
                    if needy != 0 { needy } else { self.those(|node| node.load < node.high) };
                let (start, _) = self.shift(row, ends)?;
                self.terms[at].1 = start;
                self.nodes[start].arcs |= row;
            }
        }
        while let needy @ 1.. = self.those(|node| node.load < node.low) {
            let (start, _) = self.shift(self.those(|node| node.load > node.low), needy)?;
            self.nodes[start].load -= 1;
        }
        Ok(())
    }

    /// A term can move to another value exactly if a path leads back from there.
    fn filter_terms(&mut self, store: &mut Store) -> Result<(), Failure> {
        let (values, roomy) = (self.values(), self.those(|node| node.load < node.high));
        self.nodes[SINK].arcs = self.those(|node| node.load > node.low);
        ones(values).for_each(|at| self.nodes[at].arcs |= 1 << at | (roomy >> at & 1) << SINK);
        for via in ones(values | 1 << SINK) {
            let onward = self.nodes[via].arcs;
            for node in ones(values | 1 << SINK) {
                let arcs = &mut self.nodes[node].arcs;
                *arcs |= onward * (*arcs >> via & 1);
            }
        }
        for (at, (row, place)) in self.terms.iter_mut().enumerate() {
            let is_lost = |&to: &usize| self.nodes[to].arcs >> *place & 1 == 0;
            let lost = ones(*row & !(1 << *place)).filter(is_lost).fold(0, |set, to| set | 1 << to);
            *row &= !lost;
            self.grid.remove(at, 1, |_| lost & !(1 << OTHER), store)?;
            if lost >> OTHER != 0 {
                let (term, mut from) = (self.grid.term(at), i64::MIN);
                for value in ones(*row).map(|column| term.inner(self.grid.value(column))) {
                    store.remove_span(term.var, from, value - 1)?;
                    from = value + 1;
                }
                store.set_max(term.var, from - 1)?;
            }
        }
        Ok(())
    }

    /// A count lies between the terms that must and those that may take its value.
    fn filter_counts(&self, open: u64, store: &mut Store) -> Result<(), Failure> {
        let mut tallies = [(0, 0); 64];
        for &(row, _) in &self.terms {
            for column in ones(row & open) {
                tallies[column].0 += i64::from(row.is_power_of_two());
                tallies[column].1 += 1;
            }
        }
        ones(open).try_for_each(|column| {
            store.set_min(self.counts[column], tallies[column].0)?;
            store.set_max(self.counts[column], tallies[column].1)
        })
    }
}

impl Propagator for Cardinality {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        self.refresh(store);
        self.repair()?;
        self.filter_terms(store)?;
        let open = self.those(|node| node.low < node.high) & !(1 << OTHER);
        if open != 0 {
            self.filter_counts(open, store)?;
        }
        Ok(if open != 0 || self.has_repeats { Status::Unfinished } else { Status::Stable })
    }

    /// Too many terms are confined to some values for their counts, or too few can take them.
    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let (grid, hall, past) = (&self.grid, &mut self.hall, **reason);
        hall.read(grid, &past);
        reason.steps += 16 * grid.rows();
        let has_other = |hall: &Hall, at: usize| {
            past.values(grid.term(at).var).nth(hall.row(at)[0].count_ones() as usize).is_some()
        };
        let is_suspect = |&at: &usize| Some(grid.term(at).var) == past.suspect();
        let terms = (0..grid.rows())
            .filter(|at| !is_suspect(at))
            .chain((0..grid.rows()).filter(is_suspect));
        hall.reset(self.counts.iter().map(|&count| past.max(count)));
        if let Some(left_out) = terms.clone().find(|&at| !has_other(hall, at) && !hall.place(at)) {
            for at in terms.filter(|&at| at == left_out || hall.is_inside(at)) {
                grid.cite_confined(at, &hall.columns, reason);
            }
            let counts = ones(hall.columns[0]).map(|column| self.counts[column]);
            counts.for_each(|count| reason.cite_at_most(count, past.max(count)));
            return Some(());
        }
        hall.reset(self.counts.iter().map(|&count| past.min(count)));
        terms.clone().for_each(|at| _ = hall.place(at));
        hall.find_shortage()?;
        terms
            .filter(|&at| !hall.is_inside(at))
            .for_each(|at| grid.cite_excluded(at, &hall.columns, reason));
        let counts = ones(hall.columns[0]).map(|column| self.counts[column]);
        counts.for_each(|count| reason.cite_at_least(count, past.min(count)));
        Some(())
    }

    fn cases(&self, point: &Point, _: &Store) -> Option<Cases> {
        totals::cases(&self.grid, |_| 1, &self.counts, point)
    }

    fn formulate(&self, rows: &mut Formulation) {
        self.grid.formulate_totals(|_| 1, &self.counts, rows);
    }
}
