//! The propagators of a network, and what can be asked of them without revising them.

use std::sync::Arc;

use super::condition::{Cases, Point};
use super::flows;
use super::formulation::Formulation;
use super::inequality::Inequality;
use super::paths;
use super::propagator::{PRIORITIES, Propagator};
use super::relaxation::Distinct;
use super::store::Store;
use super::wiring::Wiring;
use crate::diagram::Graph;
use crate::model::Var;

#[derive(Clone)]
pub(crate) struct Constraints {
    pub(super) propagators: Vec<Box<dyn Propagator>>,
    pub(super) wiring: Arc<Wiring>,
}

impl Constraints {
    pub fn count(&self) -> usize {
        self.propagators.len()
    }

    /// The variables that a propagator watches.
    pub fn scope(&self, propagator: u32) -> &[Var] {
        self.wiring.scopes.get(propagator as usize)
    }

    /// The propagators that watch a variable.
    pub fn watchers(&self, var: Var) -> impl Iterator<Item = u32> {
        let lists = (0..PRIORITIES).map(move |priority| Wiring::watch_list(var, priority));
        let watches = lists.flat_map(|list| self.wiring.watches.get(list));
        let links = self.wiring.links.get(var.index()).iter();
        watches.map(|watch| watch.propagator).chain(links.map(|link| link.propagator))
    }

    pub fn inequalities(&self, propagator: u32, store: &Store) -> Vec<Inequality> {
        self.propagators[propagator as usize].inequalities(store)
    }

    /// Graphs go last, since they take the most room.
    pub(super) fn formulate(&self, rows: &mut Formulation) {
        self.propagators.iter().for_each(|propagator| propagator.formulate(rows));
        self.graphs().into_iter().for_each(|(graph, scope)| flows::formulate(graph, scope, rows));
    }

    /// About how many terms the graphs add to the linear rows.
    pub fn flow_terms(&self) -> usize {
        self.wiring.graphs.values().map(|(graph, _)| flows::term_count(graph)).sum()
    }

    /// The graphs that are known, with their scopes, from the smallest.
    pub fn graphs(&self) -> Vec<(&Arc<Graph>, &[Var])> {
        let mut graphs: Vec<_> = self.wiring.graphs.iter().collect();
        graphs.sort_unstable_by_key(|(number, (graph, _))| (graph.edge_count(), **number));
        graphs.into_iter().map(|(_, (graph, scope))| (graph, &scope[..])).collect()
    }

    pub fn distinct(&self, propagator: u32) -> Option<Distinct> {
        self.propagators[propagator as usize].distinct()
    }

    pub fn cases(&self, propagator: u32, point: &Point, store: &Store) -> Option<Cases> {
        match self.wiring.graphs.get(&propagator) {
            Some((graph, scope)) => paths::cases(graph, scope, point),
            None => self.propagators[propagator as usize].cases(point, store),
        }
    }
}
