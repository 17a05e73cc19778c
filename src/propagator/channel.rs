//! Arc consistency on `left[i] = j ⇒ right[j] = i`, and on its converse for lists of one length.

use super::grid::Snapshot;
use super::{Grid, Term};
use crate::domain::Domain;
use crate::engine::{Formulation, Modified, Outcome, Propagator, Reason, Status, Store};

/// It watches the domains of the left list, and then those of the right.
#[derive(Clone)]
pub(crate) struct Channel {
    left: Snapshot,
    right: Snapshot,
}

impl Channel {
    /// The lists are not empty. The left terms are positions of the right list, and for lists of
    /// one length the converse holds too.
    pub fn new(left: &[Term], right: &[Term], store: &mut Store) -> Self {
        let [left, right] = [(left, right), (right, left)].map(|(terms, others)| {
            Snapshot::full(Grid::new(terms, &Domain::from(0..others.len() as i64), store), store)
        });
        Channel { left, right }
    }
}

impl Propagator for Channel {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        let (lefts, rights) = (self.left.grid.rows(), self.right.grid.rows());
        modified.try_for_each(lefts + rights, |position| {
            let is_left = position < lefts;
            let (side, other, at) = match is_left {
                true => (&mut self.left, &self.right, position),
                false => (&mut self.right, &self.left, position - lefts),
            };
            if !is_left || lefts == rights {
                side.refresh(at, store, |lost, store| {
                    // The other side then has nothing to tell this one in return.
                    other.forget(lost, at, store);
                    other.grid.term(lost).remove(at as i64, store)
                })?;
            }
            match side.grid.term(at).value(store) {
                Some(to) if is_left || lefts == rights => {
                    other.grid.term(to as usize).assign(at as i64, store)
                }
                _ => Ok(()),
            }
        })?;
        Ok(Status::Unfinished)
    }

    /// None of a term's values points back at it. It is the suspect, or is fixed to the suspect.
    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let (left, right, past) = (&*self.left.grid, &*self.right.grid, **reason);
        let is_stranded = |&(side, other, at): &(&Grid, &Grid, usize)| {
            let is_left = std::ptr::eq(side, left);
            let mut values = side.term(at).past_values(past);
            (is_left || left.rows() == right.rows())
                && values.all(|to| !other.term(to as usize).had(at as i64, &past))
        };
        let candidates = [(left, right), (right, left)].into_iter().flat_map(|(side, other)| {
            let suspects =
                (0..side.rows()).filter(move |&at| Some(side.term(at).var) == past.suspect());
            suspects.flat_map(move |at| {
                let points_here =
                    move |&from: &usize| other.term(from).past_value(&past) == Some(at as i64);
                let pointing =
                    (0..other.rows()).filter(points_here).map(move |from| (other, side, from));
                std::iter::once((side, other, at)).chain(pointing)
            })
        });
        let (side, other, at) = { candidates }.find(is_stranded)?;
        reason.cite_domain(side.term(at).var);
        for to in side.term(at).past_values(past) {
            other.term(to as usize).cite_without(at as i64, reason);
        }
        Some(())
    }

    fn formulate(&self, rows: &mut Formulation) {
        let (left, right) = (&self.left.grid, &self.right.grid);
        if !rows.has_room_for(2 * (left.rows() * right.rows()) as u128) {
            return;
        }
        let least = if left.rows() == right.rows() { 0 } else { -1 };
        for (from, to) in
            (0..left.rows()).flat_map(|from| (0..right.rows()).map(move |to| (from, to)))
        {
            let (forth, back) = (left.term(from).is(to as i64), right.term(to).is(from as i64));
            rows.between(least, [(1, forth), (-1, back)], 0);
        }
    }
}
