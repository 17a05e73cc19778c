//! The elimination tree of an order. The variables of each constraint lie on one path from a
//! root, so once a variable and those above it have values, its subtrees are independent.

use std::sync::Arc;

use super::machine::{Machine, MachineBuilder};
use crate::compile::Outline;
use crate::domain::Domain;
use crate::model::Var;

/// The most entries in all the contexts, beyond a few for each mention of a variable.
const MAX_CONTEXTS: usize = 20_000_000;

const NONE: usize = usize::MAX;

pub(super) struct Place {
    pub var: Var,
    pub domain: Arc<Domain>,
    pub is_loose: bool,
    /// The machines that read the variable, each with its column.
    pub readers: Vec<(u32, u32)>,
    /// Whether one of them relies on the network.
    pub needs_network: bool,
    /// The machines that have read a variable above and will read one here or below. Their
    /// states are all that the subtree depends on.
    pub context: Vec<u32>,
    pub children: Vec<usize>,
}

pub(super) struct PseudoTree {
    pub places: Vec<Place>,
    pub roots: Vec<usize>,
    pub machines: Vec<Machine>,
    /// Whether some constraint has no tuple for the variables that are fixed.
    pub is_refuted: bool,
}

impl PseudoTree {
    /// `order` has each unfixed variable. `None` if the contexts would be too large.
    pub fn new(outline: &Outline, order: &[Var]) -> Option<Self> {
        let fixed = (0..outline.domains.len()).filter(|&var| outline.domains[var].size() == 1);
        let place = |var: Var| Place {
            var,
            domain: Arc::clone(&outline.domains[var.index()]),
            is_loose: outline.is_loose[var.index()],
            readers: Vec::new(),
            needs_network: false,
            context: Vec::new(),
            children: Vec::new(),
        };
        let mut places: Vec<Place> =
            order.iter().copied().chain(fixed.map(Var::new)).map(place).collect();
        let mut place_of = vec![0; places.len()];
        places.iter().enumerate().for_each(|(at, place)| place_of[place.var.index()] = at);

        let (mut builder, mut machines) = (MachineBuilder::new(outline, &place_of), Vec::new());
        let (mut links, mut is_refuted) = (Vec::new(), false);
        for (number, rule) in (0..).zip(&outline.rules) {
            let (scope, machine) = builder.make(rule);
            is_refuted |= matches!(&machine, Machine::Graph(graph) if graph.is_empty());
            let path: Vec<usize> = scope.iter().map(|var| place_of[var.index()]).collect();
            for (column, &at) in (0..).zip(&path) {
                places[at].readers.push((number, column));
                places[at].needs_network |= machine.needs_network();
            }
            links.extend(path.windows(2).map(|pair| (pair[0], pair[1], number)));
            machines.push(machine);
        }

        let parents = parents(places.len(), &mut links);
        let mut room = MAX_CONTEXTS + 4 * links.len();
        for &(upper, mut at, machine) in &links {
            while at != upper {
                room = room.checked_sub(1)?;
                places[at].context.push(machine);
                at = parents[at];
            }
        }
        let mut roots = Vec::new();
        for (at, &parent) in parents.iter().enumerate() {
            if parent == NONE { &mut roots } else { &mut places[parent].children }.push(at);
        }
        Some(PseudoTree { places, roots, machines, is_refuted })
    }
}

/// From the bottom up, each place adopts the trees that hold the lower ends of its links.
pub(super) fn parents(count: usize, links: &mut [(usize, usize, u32)]) -> Vec<usize> {
    links.sort_unstable_by_key(|link| std::cmp::Reverse(link.0));
    let (mut parents, mut shortcuts) = (vec![NONE; count], vec![NONE; count]);
    for &mut (upper, mut at, _) in links {
        while at != upper {
            match std::mem::replace(&mut shortcuts[at], upper) {
                NONE => (parents[at], at) = (upper, upper),
                above => at = above,
            }
        }
    }
    parents
}
