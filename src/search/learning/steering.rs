//! What another method can ask of a learning search: to stop at its root, to assume, to keep to a
//! neighbourhood, or to try some values first.

use super::Learner;
use super::probe::CostProbe;
use crate::engine::{Addition, Cause, Failure, Literal, Propagation, Store};
use crate::model::Var;
use crate::search::limits::Halt;

/// A propagation that pauses this often proves nothing to `refuted_prefix`.
const MAX_PAUSES: usize = 200;

/// Why a search has returned to the method that steers it.
pub(in crate::search) enum Verdict {
    Halt(Halt),
    /// It is at a fixpoint of its root, as was asked.
    AtRoot,
    /// The assumptions at these positions, which increase, cannot all hold.
    Core(Vec<usize>),
    /// It has had the failures that it was allowed.
    Spent,
    /// The variables in focus are all fixed.
    Focused,
}

impl Learner {
    pub fn store(&self) -> &Store {
        &self.network.store
    }

    pub fn is_exhausted(&self) -> bool {
        self.is_refuted
    }

    /// Drops the assumptions, and makes the search return once its root is propagated.
    pub fn return_to_root(&mut self) {
        self.assumptions.clear();
        (self.is_between_runs, self.is_root_wanted, self.fail_at) = (true, true, u64::MAX);
        self.backtrack(self.analysis.floor);
    }

    /// At the root, starts a search under assumptions, for at most so many failures.
    pub fn assume(&mut self, assumptions: Vec<Literal>, failures: u64) {
        (self.assumptions, self.fail_at) =
            (assumptions, self.statistics.failures.saturating_add(failures));
    }

    /// At the root, narrows domains by what the caller knows of every better solution.
    pub fn narrow(&mut self, narrow: impl FnOnce(&mut Store) -> Result<(), Failure>) {
        self.is_refuted |= narrow(&mut self.network.store).is_err();
    }

    /// The same for some literals, which the other searches hear of too.
    pub fn assert_facts(&mut self, facts: Vec<Literal>) {
        facts
            .iter()
            .for_each(|&fact| self.mailbox.iter().for_each(|mailbox| mailbox.offer(&[fact], 1)));
        self.narrow(|store| facts.into_iter().try_for_each(|fact| store.enforce(fact)));
    }

    /// The length of the shortest prefix of some literals that propagation alone refutes. The
    /// search is at a fixpoint of its root, before and after.
    pub fn refuted_prefix(&mut self, literals: &[Literal]) -> Option<usize> {
        let mut length = None;
        for (at, &literal) in literals.iter().enumerate() {
            let end = if self.store().is_false(literal) {
                Some(Propagation::Failed(Cause::DECISION))
            } else {
                self.open_level(literal);
                (0..MAX_PAUSES)
                    .map(|_| self.network.propagate())
                    .find(|&end| end != Propagation::Paused)
            };
            if end != Some(Propagation::Fixpoint) {
                length = end.map(|_| at + 1);
                break;
            }
        }
        self.backtrack(0);
        length
    }

    /// Literals that together give a variable a value that it has at the root.
    pub fn literals_for(&self, var: Var, value: i64) -> impl Iterator<Item = Literal> + use<> {
        let store = self.store();
        let literals = match self.view_of(var) {
            Some(view) => {
                [usize::try_from(value).ok().and_then(|at| view.literals.get(at).copied()), None]
            }
            None if !store.contains(var, value) => [None; 2],
            None if (1..=64).contains(&store.index_count(var)) => {
                [Some(store.equal_to(var, value)), None]
            }
            None => [Some(store.at_least(var, value)), Some(store.at_most(var, value))],
        };
        literals.into_iter().flatten()
    }

    pub fn other_than(&self, var: Var, value: i64) -> Literal {
        self.view_of(var).map_or_else(
            || self.store().other_than(var, value),
            |view| view.literals[usize::from(value == 0)],
        )
    }

    pub fn is_view(&self, var: Var) -> bool {
        self.view_of(var).is_some()
    }

    /// Whether a variable has one value left.
    pub fn is_settled(&self, var: Var) -> bool {
        let is_decided =
            |literals: [Literal; 2]| literals.iter().any(|&it| self.store().is_true(it));
        self.view_of(var).map_or(self.store().is_fixed(var), |view| is_decided(view.literals))
    }

    /// Has the next runs try some values before any other decision.
    pub fn advise(&mut self, values: &[(Var, i64)], runs: u32) {
        self.backtrack(self.analysis.floor);
        let literals = values.iter().flat_map(|&(var, value)| self.literals_for(var, value));
        self.brancher.advise(literals.collect(), values, runs);
        self.is_between_runs = true;
    }

    /// Branches on some variables alone, or with `None` on all again. It is at its root.
    pub fn focus(&mut self, variables: Option<&[Var]>) {
        let is_branched = |var: &&Var| self.view_of(**var).is_none();
        let variables = variables.map(|all| all.iter().filter(is_branched).copied().collect());
        self.brancher.focus(variables);
    }

    /// Has every run fix some variables in their order, before any other decision.
    pub fn lead_with(&mut self, mut variables: Vec<Var>) {
        variables.retain(|&var| !self.is_view(var));
        self.brancher.lead_with(variables);
    }

    /// The value of a variable that is settled.
    pub fn value(&self, var: Var) -> i64 {
        let store = self.store();
        self.view_of(var).map_or(store.min(var), |view| store.is_true(view.literals[1]).into())
    }

    /// At the root, keeps the search to the solutions that cost at most `bound`, and meet some more
    /// constraints. A literal that is already false is passed over. What is learnt takes all this
    /// for granted, so it is short, and `release` forgets it.
    pub fn confine(
        &mut self,
        bound: i64,
        literals: &[Literal],
        additions: Vec<Addition>,
        mut clause: Vec<Literal>,
    ) {
        self.confinement = Some(self.network.extent());
        self.brancher.on_save(&self.network.store);
        self.decisions.push(Literal::default());
        self.network.save();
        self.network.extend(additions);
        self.network.charge(literals.len() as u64);
        (self.analysis.floor, self.bound, self.probe) = (1, bound, CostProbe::default());
        let store = &mut self.network.store;
        store.blame(Cause::BRANCH);
        self.is_refuted = self.cost.is_some_and(|cost| store.set_max(cost, bound).is_err());
        for &literal in literals {
            self.is_refuted |= !store.is_false(literal) && store.enforce(literal).is_err();
        }
        if !clause.is_empty() {
            self.is_refuted |= self.network.clauses.add(&mut clause, 1, store).is_err();
        }
    }

    /// Aims this far below the bound at first, and further with each solution.
    pub fn aim_lower(&mut self, stride: i64) {
        self.probe = CostProbe::eager(stride);
    }

    /// Ends a confinement, however its search has gone.
    pub fn release(&mut self) {
        self.backtrack(0);
        self.confinement.take().into_iter().for_each(|extent| self.network.retract(extent));
        (self.analysis.floor, self.bound, self.is_refuted) = (0, i64::MAX, false);
        self.return_to_root();
    }

    /// Tries the values of a solution first.
    pub fn prefer(&mut self, values: &[i64]) {
        self.brancher.follow(values);
    }
}
