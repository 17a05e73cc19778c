//! Inequalities that the search derives from several constraints. Each prunes once, where it was
//! found, and is kept as the reason for that until the search backtracks.

use super::explaining::Reason;
use super::formulation::Atom;
use super::network::Network;
use super::propagator::Failure;
use super::store::Store;
use super::trail::Cause;

/// `Σ weight · atom ≤ limit`, which every solution meets. No sum of its terms passes 126 bits.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lemma {
    pub terms: Vec<(i128, Atom)>,
    pub limit: i128,
}

fn lenient(weight: i128, (min, max): (i64, i64)) -> i64 {
    if weight > 0 { min } else { max }
}

impl Lemma {
    /// What the limit leaves when each term is at its least.
    pub fn slack(&self, store: &Store) -> i128 {
        let least = |&(weight, atom): &(i128, Atom)| {
            weight * i128::from(lenient(weight, atom.bounds(store)))
        };
        self.limit - self.terms.iter().map(least).sum::<i128>()
    }

    fn prune(&self, store: &mut Store) -> Result<(), Failure> {
        let slack = self.slack(store);
        if slack < 0 {
            return Err(Failure);
        }
        // The slack is that of the bounds as they were, and one variable can be in several atoms.
        let excessive = |&(weight, atom): &(i128, Atom)| {
            let (min, max) = atom.bounds(store);
            let is_excessive = weight.abs() * i128::from(max - min) > slack;
            is_excessive
                .then(|| (atom, weight > 0, lenient(weight, (min, max)) + (slack / weight) as i64))
        };
        for (atom, is_ceiling, bound) in self.terms.iter().filter_map(excessive).collect::<Vec<_>>()
        {
            match (atom, is_ceiling) {
                (Atom::Value(var), true) => store.set_max(var, bound)?,
                (Atom::Value(var), false) => store.set_min(var, bound)?,
                (Atom::Within(var, low, high), true) => store.remove_span(var, low, high)?,
                (Atom::Within(var, low, high), false) => {
                    store.set_min(var, low)?;
                    store.set_max(var, high)?;
                }
                (Atom::Flow(_), _) => {}
            }
        }
        Ok(())
    }

    /// Cites bounds under which the sum passes the limit. What it passes it by pays for leaving
    /// out those that add least.
    pub(super) fn explain(&self, reason: &mut Reason) -> Option<()> {
        let (mut spare, mut moved) = (-self.limit - 1, Vec::new());
        for &(weight, atom) in &self.terms {
            let (now, root) = match atom {
                Atom::Value(var) if weight > 0 => (reason.min(var), reason.root_min(var)),
                Atom::Value(var) => (reason.max(var), reason.root_max(var)),
                Atom::Within(var, low, high) if weight > 0 => {
                    ((low <= reason.min(var) && reason.max(var) <= high).into(), 0)
                }
                Atom::Within(var, low, high) => (reason.meets(var, low, high).into(), 1),
                Atom::Flow(_) => ((weight < 0).into(), (weight < 0).into()),
            };
            spare += weight * i128::from(now);
            if now != root {
                moved.push((
                    weight.saturating_mul(i128::from(now) - i128::from(root)),
                    weight,
                    atom,
                    now,
                ));
            }
        }
        (spare >= 0).then_some(())?;
        reason.steps += 4 * self.terms.len() + 8 * moved.len();
        moved.sort_unstable_by_key(|it| it.0);
        for (gain, weight, atom, bound) in moved {
            if gain <= spare {
                spare -= gain;
                continue;
            }
            let leeway = if spare < weight.abs() { 0 } else { spare / weight };
            spare -= weight * leeway;
            match (atom, weight > 0) {
                (Atom::Value(var), true) => reason.cite_at_least(var, bound - leeway as i64),
                (Atom::Value(var), false) => reason.cite_at_most(var, bound - leeway as i64),
                (Atom::Within(var, low, high), true) => reason.cite_within(var, low, high),
                (Atom::Within(var, low, high), false) => reason.cite_absent(var, low, high),
                (Atom::Flow(_), _) => {}
            }
        }
        Some(())
    }
}

impl Network {
    /// Prunes by a lemma, at a fixpoint of a network that learns.
    pub fn impose(&mut self, lemma: Lemma) -> Result<(), Cause> {
        let start = self.store.time();
        self.store.blame(Cause::LEMMA);
        self.store.trail.emptied = None;
        self.surcharge += lemma.terms.len() as u64 / 2;
        let outcome = lemma.prune(&mut self.store);
        if self.store.level() > 0 && (outcome.is_err() || self.store.time() > start) {
            self.lemmas.push((start, lemma));
        }
        // Two prunings of one variable clashed, which the sum alone need not show.
        outcome.map_err(|Failure| self.store.trail.emptied.map_or(Cause::LEMMA, |_| Cause::BRANCH))
    }
}
