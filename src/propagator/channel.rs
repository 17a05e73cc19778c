//! Arc consistency on `left[i] = j ⇒ right[j] = i`, and on its converse for lists of one length.

use super::grid::Snapshot;
use super::{Grid, Term};
use crate::domain::Domain;
use crate::engine::{Failure, Formulation, Modified, Outcome, Propagator, Reason, Status, Store};

/// It watches the domains of the left list, and then those of the right.
#[derive(Clone)]
pub(crate) struct Channel {
    left: Snapshot,
    right: Snapshot,
    /// `Stable`, unless a variable is in two terms.
    status: Status,
    /// The watches whose terms this revision has fixed, and has yet to pass on.
    fixed: Vec<usize>,
}

impl Channel {
    /// The lists are not empty. The left terms are positions of the right list, and for lists of
    /// one length the converse holds too.
    pub fn new(left: &[Term], right: &[Term], has_repeats: bool, store: &mut Store) -> Self {
        let [left, right] = [(left, right), (right, left)].map(|(terms, others)| {
            Snapshot::full(Grid::new(terms, &Domain::from(0..others.len() as i64), store), store)
        });
        let status = if has_repeats { Status::Unfinished } else { Status::Stable };
        Channel { left, right, status, fixed: Vec::new() }
    }

    /// Tells the other list what the term at a watch has lost, and whether it is fixed.
    #[inline(always)]
    fn pass_on(&mut self, watch: usize, store: &mut Store) -> Result<(), Failure> {
        let (lefts, rights) = (self.left.grid.rows(), self.right.grid.rows());
        let is_left = watch < lefts;
        let (side, other, at, first_other) = match is_left {
            true => (&mut self.left, &self.right, watch, lefts),
            false => (&mut self.right, &self.left, watch - lefts, 0),
        };
        if !is_left || lefts == rights {
            side.refresh(at, store, |lost, store| {
                // The other side then has nothing to tell this one in return.
                other.forget(lost, at, store);
                let term = other.grid.term(lost);
                if term.contains(at as i64, store) {
                    store.remove(term.var, term.inner(at as i64))?;
                    self.fixed.extend(store.is_fixed(term.var).then_some(first_other + lost));
                }
                Ok(())
            })?;
        }
        if let Some(to) = side.grid.term(at).value(store).filter(|_| is_left || lefts == rights) {
            let partner = other.grid.term(to as usize);
            self.fixed.extend((!store.is_fixed(partner.var)).then_some(first_other + to as usize));
            partner.assign(at as i64, store)?;
        }
        Ok(())
    }
}

impl Propagator for Channel {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        self.fixed.clear();
        let watches = self.left.grid.rows() + self.right.grid.rows();
        modified.try_for_each(watches, |watch| self.pass_on(watch, store))?;
        while let Some(watch) = self.fixed.pop() {
            self.pass_on(watch, store)?;
        }
        Ok(self.status)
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
