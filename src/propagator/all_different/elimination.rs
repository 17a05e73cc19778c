//! The value of each fixed term is removed from the others.

use std::sync::Arc;

use crate::domain::Domain;
use crate::engine::{
    Cases, Condition, Distinct, Distinctness, Formulation, Modified, Outcome, Point, Propagator,
    Reason, Slot, Status, Store, one_of,
};
use crate::propagator::Term;

#[derive(Clone)]
pub(crate) struct Elimination {
    /// Those whose value is yet to be removed from the others come first.
    terms: Vec<Term>,
    open: Slot,
    except: Arc<Domain>,
}

impl Elimination {
    pub fn new(terms: Vec<Term>, except: Arc<Domain>, store: &mut Store) -> Self {
        Elimination { open: store.memory.allocate([terms.len() as u64]), terms, except }
    }
}

impl Propagator for Elimination {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        let mut open = store.memory.get(self.open) as usize;
        while let Some(at) = self.terms[..open].iter().position(|term| store.is_fixed(term.var)) {
            let value = self.terms[at].min(store);
            open -= 1;
            self.terms.swap(at, open);
            if self.except.is_empty() || !self.except.contains(value) {
                self.terms[..open].iter().try_for_each(|term| term.remove(value, store))?;
            }
        }
        store.memory.update(self.open, open as u64);
        Ok(if open <= 1 { Status::Entailed } else { Status::Stable })
    }

    fn distinct(&self) -> Option<Distinct> {
        let terms = self.terms.iter().map(|term| (term.var, term.offset.into())).collect();
        Some(Distinct { terms, kind: Distinctness::Except(Arc::clone(&self.except)) })
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let (past, terms) = (**reason, &self.terms);
        let clash = |at: usize| {
            let value = terms[at].past_value(&past).filter(|&it| !self.except.contains(it))?;
            // Those that were fixed first come last, and a term that had the value still has it.
            let may_have =
                |&other: &usize| other != at && terms[other].contains(value, past.store());
            let mut others = (0..terms.len()).rev().filter(may_have);
            let other = others.find(|&other| terms[other].past_value(&past) == Some(value))?;
            Some([at, other])
        };
        let suspects = (0..terms.len()).filter(|&at| Some(terms[at].var) == past.suspect());
        let pair = suspects.filter_map(clash).next()?;
        pair.into_iter().for_each(|at| reason.cite_bounds(terms[at].var));
        Some(())
    }

    fn cases(&self, point: &Point, _: &Store) -> Option<Cases> {
        let mut terms = self.terms.clone();
        terms.sort_by_key(|term| term.at(point));
        let clashes = |&(a, b): &(Term, Term)| {
            a.at(point) == b.at(point) && !self.except.contains(a.at(point))
        };
        let (a, b) = terms.windows(2).map(|pair| (pair[0], pair[1])).find(clashes)?;
        let (difference, gap) =
            ([(1, a.var), (-1, b.var)], i128::from(b.offset) - i128::from(a.offset));
        let excepted = self.except.spans().iter().map(|&(low, high)| {
            let is_excepted =
                Condition::within([(1, a.var)], a.inner(low).into(), a.inner(high).into());
            vec![is_excepted, Condition::equal(difference, gap)]
        });
        Some(excepted.chain(one_of(Condition::around(difference, gap))).collect())
    }

    fn formulate(&self, rows: &mut Formulation) {
        let Some(takers) = Term::takers(&self.terms, rows) else { return };
        // With many values to spare, fractions meet the rows at no cost.
        if takers.chunk_by(|a, b| a.0 == b.0).count() > 4 * self.terms.len() {
            return;
        }
        for same in takers.chunk_by(|a, b| a.0 == b.0).filter(|it| !self.except.contains(it[0].0)) {
            rows.at_most(same.iter().map(|taker| (1, taker.2)), 1);
        }
    }
}
