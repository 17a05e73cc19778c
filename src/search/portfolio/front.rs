//! How far two searches have come along one fixed order of the assignments.
//!
//! Under annotations such as `input_order` and `indomain_min`, the tree and the learning search
//! refute the same assignments in the same order. All that the one behind does is then wasted,
//! unless it overtakes the other.

use std::cmp::Ordering;
use std::sync::Arc;

use super::weights::Turn;
use crate::engine::Store;
use crate::model::{Model, Selection, Trial, Var};
use crate::options::{Options, Search};

#[derive(Clone, Default)]
pub(super) struct Fronts {
    /// The variables that come first, each with whether its greatest value does.
    order: Arc<[(Var, bool)]>,
    /// For the tree and for the learning search, an assignment before which all are refuted.
    reached: [Option<Vec<i64>>; 2],
}

impl Fronts {
    pub fn new(model: &Model, options: &Options) -> Self {
        let branching = model.branching().filter(|it| {
            options.search == Search::Annotated
                && it.restarts.is_none()
                && options.hint_for(model).next().is_none()
        });
        let phases = branching.into_iter().flat_map(|it| &it.phases).map_while(|phase| {
            let descends = match (phase.selection, phase.trial) {
                (Selection::InOrder, Trial::Least | Trial::LowerHalf) => false,
                (Selection::InOrder, Trial::Greatest | Trial::UpperHalf) => true,
                _ => return None,
            };
            Some(phase.variables.iter().map(move |&var| (var, descends)))
        });
        Fronts { order: phases.flatten().collect(), reached: [None, None] }
    }

    /// Hears of the node at which the tree or the learning search ends its turn.
    pub fn note(&mut self, turn: Turn, store: &Store) {
        let first = |&(var, descends): &(Var, bool)| {
            if descends { -store.max(var) } else { store.min(var) }
        };
        let reached = &mut self.reached[usize::from(turn == Turn::Learning)];
        *reached = reached.take().max(Some(self.order.iter().map(first).collect()));
    }

    /// A search that has had no turn is behind.
    pub fn leader(&self) -> Option<Turn> {
        match self.reached[0].cmp(&self.reached[1]) {
            _ if self.order.is_empty() => None,
            Ordering::Greater => Some(Turn::Tree),
            Ordering::Less => Some(Turn::Learning),
            Ordering::Equal => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Domain;

    #[test]
    fn the_leader_is_the_search_that_has_ever_come_furthest() {
        let node = |first: i64, second: i64| {
            Store::new([first..=9, 0..=second].map(|it| (Arc::new(Domain::from(it)), true)))
        };
        let order = [(Var::new(0), false), (Var::new(1), true)].into();
        let mut fronts = Fronts { order, reached: [None, None] };
        let turns = [
            (Turn::Tree, node(3, 5)),
            (Turn::Learning, node(2, 0)),
            (Turn::Learning, node(3, 4)),
            (Turn::Learning, node(0, 9)),
            (Turn::Tree, node(3, 4)),
        ];
        let leaders = turns.map(|(turn, store)| {
            fronts.note(turn, &store);
            fronts.leader()
        });
        let (tree, learning) = (Some(Turn::Tree), Some(Turn::Learning));
        assert_eq!(leaders, [tree, tree, learning, learning, None]);
    }
}
