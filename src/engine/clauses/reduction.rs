//! Forgetting learnt clauses, by their glue and by when they last took part in a conflict.

use super::{Clauses, Header, booleans};
use crate::engine::propagator::Failure;
use crate::engine::store::Store;

/// A clause of at most this glue is kept while there is room.
const CORE_GLUE: u16 = 2;

/// One of at most this glue outlives a reduction when it is new, and two after each use. Any other
/// outlives one after each use.
pub(super) const LOW_GLUE: u16 = 3;

/// The slots of learnt clauses at which a reduction is due, about 100 MB. It keeps half at most.
const MAX_SLOTS: usize = 8 << 20;

impl Clauses {
    /// What a reduction has to read.
    pub fn slots(&self) -> usize {
        self.arena.len()
    }

    pub fn is_full(&self) -> bool {
        self.learnt_slots >= MAX_SLOTS
    }

    #[inline]
    pub(in crate::engine) fn note_use(&mut self, clause: u32) {
        if clause & booleans::MARK != 0 {
            return;
        }
        let header = Header::read(self.arena[clause as usize]);
        let credit = if header.glue <= LOW_GLUE { 2 } else { 1 };
        self.arena[clause as usize] = Header { credit, ..header }.slot();
    }

    /// Lets the causes of the current branch outlive the next reduction, so that a search which
    /// comes back here does not have to refute the same subtrees again.
    pub fn spare_causes(&mut self, store: &Store) {
        let causes = store.trail.changes.iter().filter_map(|change| change.cause.clause());
        causes.for_each(|clause| self.note_use(clause));
    }

    pub(super) fn headers(&self) -> impl Iterator<Item = (u32, Header)> {
        let at =
            |clause: u32| self.arena.get(clause as usize).map(|&it| (clause, Header::read(it)));
        std::iter::successors(at(0), move |(clause, header)| at(clause + 1 + header.length))
    }

    /// Keeps the best tenth of the idle clauses, and simplifies the rest. It is called at the root.
    pub fn reduce(&mut self, store: &mut Store) -> Result<(), Failure> {
        let is_idle = |header: &Header| header.credit == 0 && header.glue > CORE_GLUE;
        let mut learnt: Vec<(u32, Header)> = self.headers().filter(|it| it.1.glue > 0).collect();
        learnt.sort_unstable_by_key(|(clause, it)| (is_idle(it), it.glue, it.length, !clause));
        let most = learnt.len() - learnt.iter().filter(|it| is_idle(&it.1)).count() * 9 / 10;
        let mut slots = 0;
        let fits = |(_, header): &&(u32, Header)| {
            slots += 1 + header.length as usize;
            slots <= MAX_SLOTS / 2
        };
        let kept = learnt[..most].iter().take_while(fits).count();
        let mut dropped: Vec<u32> = learnt[kept..].iter().map(|it| it.0).collect();
        dropped.sort_unstable_by_key(|&clause| !clause);

        let (mut from, mut end, mut units) = (0, 0, Vec::new());
        self.learnt_slots = 0;
        while let Some(header) = self.arena.get(from).map(|&slot| Header::read(slot)) {
            let (clause, literals) = (from as u32, from + 1..from + 1 + header.length as usize);
            from = literals.end;
            if dropped.pop_if(|next| *next == clause).is_some()
                || self.arena[literals.clone()].iter().any(|&literal| store.is_true(literal))
            {
                continue;
            }
            let mut length = 0;
            for at in literals {
                self.arena[end + 1 + length] = self.arena[at];
                length += usize::from(!store.is_false(self.arena[end + 1 + length]));
            }
            if length < 2 {
                units.push((length == 1).then(|| self.arena[end + 1]).ok_or(Failure)?);
                continue;
            }
            let credit = header.credit.saturating_sub(1);
            self.arena[end] =
                Header { length: length as u32, position: 2, credit, ..header }.slot();
            self.learnt_slots += if header.glue > 0 { 1 + length } else { 0 };
            end += 1 + length;
        }
        self.arena.truncate(end);
        self.watches.clear();
        self.watch_new(store);
        units.into_iter().try_for_each(|unit| store.enforce(unit))
    }
}
