//! A linear program that bounds the cost at the nodes of a learning search, prunes by reduced costs
//! and guides its branches.
//!
//! Floats find the multipliers of the rows. The rows are then added up in integers, and only that
//! exact sum prunes, as a lemma that the search can learn from.

mod combination;
mod cuts;
mod factors;
mod program;
mod pseudo_costs;
mod reduction;
mod separation;
mod simplex;
mod tableau;
#[cfg(test)]
mod tests;

use crate::compile::Goal;
use crate::engine::{Atom, Cause, Literal, Network, Store};
use crate::model::Var;
use program::Program;
use pseudo_costs::{PseudoCosts, Trial};
use simplex::Ending;
use tableau::Tableau;

/// The entries that the simplex reads in a unit of work.
const STEPS_PER_WORK: u64 = 20;

const WORK_PER_TERM: u64 = 6;

/// The steps between two looks at the clock, and the most of those stretches at a node.
const STRETCH: u64 = 2_000_000;
const STRETCHES_AT_A_NODE: u32 = 8;

/// The first cuts come in up to this many rounds, until some in a row have gained nothing.
const CUT_ROUNDS: u32 = 40;
const FRUITLESS_ROUNDS: u32 = 4;

/// Below the root, one step in this many goes to looking for broken lines. Later cuts get as much.
const LOOKING_SHARE: u64 = 4;

/// A value this near to a whole one counts as whole.
const INTEGRALITY: f64 = 1e-4;

/// A value is rounded up from this fraction on. A 1 settles more than a 0 does.
const ROUNDING_UP: f64 = 0.3;

/// How the rounds of cuts at the root have gone.
#[derive(Clone, Copy, Default)]
struct Rounds {
    count: u32,
    fruitless: u32,
    /// The cost before the first, and before the last.
    costs: (f64, f64),
    /// The steps after which there may be another, once the first ones are over.
    due: u64,
}

#[derive(Clone)]
pub(super) struct LinearBound {
    tableau: Tableau,
    cost: Var,
    /// The variable of each change above the root that the columns' bounds reflect.
    seen: Vec<Var>,
    /// The variables of the changes that have been undone since.
    undone: Vec<Var>,
    is_in_step: bool,
    /// The greatest cost when the last lemma was imposed, if that lemma is still in force.
    imposed_under: Option<i64>,
    /// Whether the point is an optimum at the current node.
    is_optimal: bool,
    stretches: u32,
    /// Whether it has left the root since lines were last let go.
    has_branched: bool,
    look_at: u64,
    rounds: Rounds,
    pseudo_costs: PseudoCosts,
    charged: u64,
    /// Whether the root has been solved, with its first cuts.
    pub is_settled: bool,
    /// Roughly the best bound that it has given at the root.
    pub root_bound: i64,
}

impl LinearBound {
    /// The work of setting one up, beyond what is in proportion to the network. Constraints share
    /// a graph, but each has a flow of its own.
    pub fn setup_work(network: &Network) -> u64 {
        WORK_PER_TERM * network.constraints.flow_terms().min(program::MAX_TERMS) as u64
    }

    /// The network is at a fixpoint of its root. `None` if there is nothing to solve.
    pub fn new(network: &Network, goal: &Goal, seed: u64) -> Option<Self> {
        let program = Program::of(network, goal).filter(|it| !it.lines.is_empty())?;
        Some(LinearBound {
            pseudo_costs: PseudoCosts::new(program.columns.len()),
            tableau: Tableau::new(program, seed),
            cost: goal.cost,
            seen: Vec::new(),
            undone: Vec::new(),
            is_in_step: false,
            imposed_under: None,
            is_optimal: false,
            stretches: 0,
            has_branched: false,
            look_at: 0,
            rounds: Rounds::default(),
            charged: 0,
            is_settled: false,
            root_bound: i64::MIN,
        })
    }

    /// The cost of the current point.
    pub fn objective(&self) -> f64 {
        self.tableau.objective()
    }

    /// Called after the search has backtracked.
    pub fn on_backtrack(&mut self, store: &Store) {
        let kept = if store.level() == 0 { 0 } else { store.time() - 1 };
        self.undone.extend(self.seen.drain(kept.min(self.seen.len())..));
        self.is_in_step &= store.level() > 0;
        (self.imposed_under, self.is_optimal, self.stretches) = (None, false, 0);
    }

    /// Called when a node fails.
    pub fn on_failure(&mut self, store: &Store) {
        let Some(trial) = self.pseudo_costs.trial else { return };
        let ceiling = trial.objective + 1.0 + 0.1 * trial.objective.abs();
        self.pseudo_costs.conclude(ceiling.min(store.max(self.cost) as f64 + 1.0));
    }

    fn read_bounds(&mut self, store: &Store) {
        let tableau = &mut self.tableau;
        if store.level() == 0 || !self.is_in_step {
            for at in 0..tableau.program.columns.len() {
                let column = &mut tableau.program.columns[at];
                let bounds = column.atom.bounds(store);
                if store.level() == 0 {
                    (column.low, column.high) = bounds;
                }
                tableau.set_bounds(at as u32, bounds);
            }
            self.seen.clear();
            self.undone.clear();
            self.is_in_step = true;
        }
        if store.level() > 0 {
            self.undone.extend(store.changed_since(self.seen.len() + 1));
            self.seen.extend(store.changed_since(self.seen.len() + 1));
        }
        self.undone.retain(|var| {
            tableau.program.own[var.index()].is_some()
                || !tableau.program.pieces[var.index()].is_empty()
        });
        self.undone.sort_unstable();
        self.undone.dedup();
        for var in self.undone.drain(..).map(Var::index) {
            for at in tableau.program.pieces[var].clone().chain(tableau.program.own[var]) {
                tableau.set_bounds(at, tableau.program.columns[at as usize].atom.bounds(store));
            }
        }
    }

    /// Does a bounded amount of work at a fixpoint. Returns whether the search must propagate and
    /// call again.
    pub fn propagate(&mut self, network: &mut Network) -> Result<bool, Cause> {
        let outcome = self.solve(network);
        let work = self.tableau.steps() / STEPS_PER_WORK;
        network.charge(work - std::mem::replace(&mut self.charged, work));
        Ok(outcome? || network.store.has_changes())
    }

    fn solve(&mut self, network: &mut Network) -> Result<bool, Cause> {
        self.read_bounds(&network.store);
        let (most, is_root) = (network.store.max(self.cost), network.store.level() == 0);
        let is_known = !self.tableau.simplex.is_disturbed && self.imposed_under == Some(most);
        if is_known && (self.is_settled || !is_root) || self.stretches >= STRETCHES_AT_A_NODE {
            self.stretches = 0;
            return Ok(false);
        }
        let mut ending = self.tableau.solve(most as f64 + 0.01, STRETCH);
        if ending == Ending::Dear {
            self.impose(ending, network)?;
            // Rounding has left it just short.
            ending = self.tableau.solve(f64::MAX, STRETCH);
        }
        self.is_optimal = ending == Ending::Optimal;
        self.impose(ending, network)?;
        self.imposed_under = Some(network.store.max(self.cost));
        self.stretches += u32::from(!is_root);
        self.has_branched |= !is_root;
        if is_root && ending != Ending::Infeasible {
            self.root_bound = self.root_bound.max((self.objective() - INTEGRALITY).ceil() as i64);
        }
        match ending {
            Ending::Optimal if is_root => return Ok(self.strengthen()),
            Ending::Optimal => self.pseudo_costs.conclude(self.objective()),
            Ending::Unfinished => return Ok(true),
            // The floats are wrong, so the search goes on without them.
            Ending::Infeasible | Ending::Dear => self.is_settled = true,
        }
        let before = self.tableau.steps();
        if self.is_optimal && before >= self.look_at {
            self.is_optimal = !self.tableau.take_in_broken();
            self.look_at = before + LOOKING_SHARE * (self.tableau.steps() - before);
            if !self.is_optimal {
                return Ok(true);
            }
        }
        self.stretches = 0;
        Ok(false)
    }

    fn impose(&mut self, ending: Ending, network: &mut Network) -> Result<(), Cause> {
        let (combination, cost) = match ending {
            Ending::Infeasible => (self.tableau.ray_combination(), None),
            _ => (self.tableau.dual_combination(), Some(self.cost)),
        };
        let lemma =
            combination.and_then(|it| it.to_lemma(cost, &self.tableau.program, &network.store));
        lemma.map_or(Ok(()), |lemma| network.impose(lemma))
    }

    /// Adds broken lines or cuts at an optimum of the root. Returns whether it did.
    fn strengthen(&mut self) -> bool {
        if self.tableau.take_in_broken() {
            return true;
        }
        let (cost, before, rounds) = (self.objective(), self.tableau.steps(), &mut self.rounds);
        if rounds.count == 0 {
            rounds.costs = (cost, cost);
        }
        let has_gained =
            cost - rounds.costs.1 > 0.02 * (cost - rounds.costs.0) + 1e-6 * cost.abs() + 1e-3;
        (rounds.fruitless, rounds.costs.1) =
            (if has_gained { 0 } else { rounds.fruitless + 1 }, cost);
        self.is_settled |= rounds.count >= CUT_ROUNDS || rounds.fruitless > FRUITLESS_ROUNDS;
        if self.is_settled && before < rounds.due {
            if std::mem::take(&mut self.has_branched) {
                self.tableau.let_go_of_idle();
            }
            return self.tableau.simplex.is_disturbed;
        }
        let has_cuts = self.tableau.cut();
        self.tableau.let_go_of_idle();
        let spent = self.tableau.steps() - before;
        rounds.count += 1;
        rounds.due = before + ((LOOKING_SHARE * 4 * spent) << rounds.fruitless.min(20));
        self.is_settled |= !has_cuts;
        self.tableau.simplex.is_disturbed
    }

    /// A decision that cuts off the current point, if that is a fractional optimum. `wish` gives
    /// the value that a variable should keep if it can.
    pub fn branch(&mut self, store: &Store, wish: impl Fn(Var) -> Option<i64>) -> Option<Literal> {
        let Tableau { program, simplex, .. } = &self.tableau;
        let basic = simplex.basis().filter(|&at| at < program.columns.len() && self.is_optimal);
        let scored = |at: usize| {
            let (atom, value) = (program.columns[at].atom, self.tableau.value(at as u32));
            let ((min, max), fraction) = (atom.bounds(store), value - value.floor());
            let is_open = atom.variable().is_some() && (min as f64) < value && value < max as f64;
            (is_open && (INTEGRALITY..1.0 - INTEGRALITY).contains(&fraction)).then_some(())?;
            let [down, up] = self.pseudo_costs.rises(at as u32, fraction);
            // Rounding a wide quantity settles little.
            Some((down * up / (max - min) as f64, at as u32, atom, value))
        };
        let (_, column, atom, value) =
            basic.filter_map(scored).max_by(|a, b| a.0.total_cmp(&b.0))?;
        let (below, fraction) = (value.floor() as i64, value - value.floor());
        let (is_up, literal) = match atom {
            Atom::Value(var) => {
                match wish(var).map_or(fraction > ROUNDING_UP, |wish| wish > below) {
                    true => (true, store.at_least(var, below + 1)),
                    false => (false, store.at_most(var, below)),
                }
            }
            Atom::Within(var, low, high) => (true, store.towards(var, low, high)),
            Atom::Flow(_) => return None,
        };
        let distance = if is_up { 1.0 - fraction } else { fraction };
        self.pseudo_costs.trial =
            Some(Trial { column, is_up, distance, objective: self.objective() });
        Some(literal)
    }

    /// The value that the current point comes nearest to giving a variable.
    pub fn value_of(&self, var: Var) -> Option<i64> {
        let (tableau, program) = (&self.tableau, &self.tableau.program);
        let own = program.own[var.index()].map(|at| tableau.value(at).round() as i64);
        let pieces = program.pieces[var.index()].clone();
        let likeliest = pieces.max_by(|&a, &b| tableau.value(a).total_cmp(&tableau.value(b)));
        likeliest
            .map(|at| program.span(at))
            .map(|(low, high)| own.unwrap_or(low).clamp(low, high))
            .or(own)
    }

    /// How far the current point is from giving a variable a value, from 0 to 1.
    pub fn distance(&self, var: Var, value: i64) -> f64 {
        let (tableau, program) = (&self.tableau, &self.tableau.program);
        let own = program.own[var.index()].map(|at| (tableau.value(at) - value as f64).abs());
        let piece = program.pieces[var.index()].clone().find(|&at| value <= program.span(at).1);
        piece.map(|at| 1.0 - tableau.value(at)).or(own).map_or(0.5, |distance| distance.min(1.0))
    }
}
