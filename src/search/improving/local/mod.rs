//! Local search on weighted violations, in the manner of Feasibility Jump (Luteberget and Sartor,
//! 2023) and of CP-SAT's ViolationLS (Davies, Didier and Perron, 2024).
//!
//! Each step takes a broken constraint, tries a few moves that may mend it, and makes the best. If
//! none helps, the constraint weighs more from then on. Once there is a solution, that the cost is
//! lower is one more constraint.

mod builder;
mod circuit;
mod constraints;
mod functions;
mod moves;
mod rows;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::definitions::Definitions;
use crate::error::Result;
use crate::model::{Checker, Model, Solution, Var};
use crate::search::clock::Clock;
use crate::search::limits::Halt;
use circuit::{Circuit, NodeId, Role};
use moves::{Change, Walker, way_into};
use rows::Rows;

/// The steps of a circuit that make a unit of work.
const STEPS_PER_WORK: u64 = 8;

/// The most changes in one move. Each after the first mends what the one before has broken.
const MAX_CHAIN: usize = 4;
const CHAIN_ODDS: f64 = 0.8;

/// A decision that has changed stays for fewer steps than this.
const TENURE: u64 = 6;

/// Weights fade after this many raises for each that is raised.
const RAISES_PER_FADE: usize = 20;

/// Moves of whole rows may take one step in this many.
const ROW_SHARE: u64 = 2;

/// No one setting suits every model, so they take turns. One that finds a solution goes on.
#[derive(Clone, Copy)]
struct Style {
    /// The moves that are tried in a step.
    tries: usize,
    /// What the cost gains in weight, where another constraint gains 1.
    urge: f64,
    /// How often the best move is made although it does harm.
    noise: f64,
}

const STYLES: [Style; 5] = [
    Style { tries: 12, urge: 0.05, noise: 0.01 },
    Style { tries: 32, urge: 0.3, noise: 0.01 },
    Style { tries: 12, urge: 0.3, noise: 0.2 },
    Style { tries: 24, urge: 0.02, noise: 0.05 },
    Style { tries: 8, urge: 1.0, noise: 0.02 },
];

/// A style gets this many steps of the circuit, and this part of all so far.
const SPELL: (u64, u64) = (2_000_000, 12);

const ABSENT: u32 = u32::MAX;

pub(in crate::search) struct LocalSearch {
    circuit: Circuit,
    variables: Vec<NodeId>,
    cost: Option<NodeId>,
    rows: Rows,
    row_steps: u64,
    /// The nodes whose constraints are broken, and each node's place among them.
    broken: Vec<NodeId>,
    places: Vec<u32>,
    /// The nodes that weigh more than at the start.
    heavy: Vec<NodeId>,
    /// For each decision, the step until which it keeps its value.
    frozen_until: Vec<u64>,
    step: u64,
    /// The current one, and the steps of the circuit at which the next takes over.
    style: usize,
    spell_end: u64,
    raises: usize,
    /// The fewest constraints that have been broken, and the values at that time if they are news.
    fewest: usize,
    closest: Option<Vec<i64>>,
    clock: Clock,
    rng: ChaCha8Rng,
}

impl LocalSearch {
    /// `None` if the model does not suit it.
    pub fn new(model: &Model, seed: u64, clock: Clock) -> Result<Option<Self>> {
        let built = constraints::build(model, &Definitions::new(model)?);
        Ok(built.map(|(circuit, variables, cost)| {
            let count = circuit.nodes.len();
            let mut search = LocalSearch {
                rows: Rows::new(&circuit),
                circuit,
                variables,
                cost,
                row_steps: 0,
                broken: Vec::new(),
                places: vec![ABSENT; count],
                heavy: Vec::new(),
                frozen_until: vec![0; count],
                step: 0,
                style: 0,
                spell_end: SPELL.0,
                raises: 0,
                fewest: usize::MAX,
                closest: None,
                clock,
                rng: ChaCha8Rng::seed_from_u64(seed),
            };
            for node in 0..count as NodeId {
                search.circuit.states[node as usize].weight = search.unit(node);
                search.classify(node);
            }
            search
        }))
    }

    pub fn work(&self) -> u64 {
        self.circuit.steps / STEPS_PER_WORK
    }

    /// A value for each variable of the model.
    fn values(&self) -> Vec<i64> {
        self.variables.iter().map(|&node| self.circuit.value(node)).collect()
    }

    /// The solution that it has halted at, unless the circuit has missed something that the checker
    /// sees. The next must be better.
    pub fn accept(&mut self, model: &Model, checker: &mut Checker) -> Option<Solution> {
        let values = self.values();
        let cost = checker.check(&values).and_then(|()| checker.cost(&values)).ok()?;
        if let Some((cost, node)) = cost.zip(self.cost) {
            (cost.checked_mul(model.cost_sign()) == Some(self.circuit.value(node))).then_some(())?;
            self.require_cost(self.circuit.value(node) - 1);
        }
        self.circuit.steps += 16 * self.circuit.nodes.len() as u64;
        self.start_spell();
        Some(Solution::new(values).with_cost(cost))
    }

    /// The decisions when it was nearest to a solution, if it has come nearer since the last call.
    pub fn take_advice(&mut self) -> Option<Vec<(Var, i64)>> {
        let is_decision = |at: &usize| {
            matches!(self.circuit.nodes[self.variables[*at] as usize].role, Role::Decision(_))
        };
        let values = self.closest.take()?;
        Some((0..values.len()).filter(is_decision).map(|at| (Var::new(at), values[at])).collect())
    }

    /// Goes on from some values, as far as its decisions can take them.
    pub fn move_to(&mut self, values: impl IntoIterator<Item = (Var, i64)>) {
        for (var, value) in values {
            let node = self.variables[var.index()];
            if matches!(&self.circuit.nodes[node as usize].role, Role::Decision(it) if it.contains(value))
            {
                self.circuit.assign(node, value);
            }
        }
        self.circuit.settle();
        self.commit();
    }

    /// Makes it a constraint that the cost is at most a bound.
    pub fn require_cost(&mut self, bound: i64) {
        if let Some(cost) = self.cost {
            self.circuit.states[cost as usize].allowed.1 = bound;
            self.classify(cost);
            self.fewest = 0;
        }
    }

    /// What a constraint weighs at first, and gains each time.
    fn unit(&self, node: NodeId) -> f64 {
        self.circuit.nodes[node as usize].scale.max(1.0).recip()
    }

    fn classify(&mut self, node: NodeId) {
        let place = self.places[node as usize];
        match (self.circuit.states[node as usize].violation() > 0, place) {
            (true, ABSENT) => {
                self.places[node as usize] = self.broken.len() as u32;
                self.broken.push(node);
            }
            (true, _) | (false, ABSENT) => {}
            (false, _) => {
                self.places[self.broken[self.broken.len() - 1] as usize] = place;
                self.broken.swap_remove(place as usize);
                self.places[node as usize] = ABSENT;
            }
        }
    }

    fn commit(&mut self) {
        while let Some((node, ..)) = self.circuit.journal.pop() {
            self.classify(node);
        }
        self.circuit.penalty = 0.0;
    }

    /// Searches until it has done so much work in all.
    pub fn advance(&mut self, work: u64) -> Halt {
        while let Some(&node) = self.broken.choose(&mut self.rng) {
            if self.work() >= work {
                return Halt::Yield;
            }
            self.mend(node);
            if self.clock.tick() {
                return if self.clock.is_over() { Halt::Limit } else { Halt::Pause };
            }
        }
        Halt::Solution
    }

    fn start_spell(&mut self) {
        self.spell_end = self.circuit.steps + SPELL.0 + self.circuit.steps / SPELL.1;
    }

    fn mend(&mut self, node: NodeId) {
        self.step += 1;
        self.circuit.steps += 20;
        let (mut best, mut least) = (Vec::new(), f64::INFINITY);
        if self.circuit.steps > self.spell_end {
            self.style = (self.style + 1) % STYLES.len();
            self.start_spell();
            self.lighten(0.3);
        }
        let Style { tries, noise, .. } = STYLES[self.style];
        for tried in 0..tries {
            let (changes, penalty) = self.try_move(node);
            if penalty < least {
                (best, least) = (changes, penalty);
            }
            if least < 0.0 && tried >= tries / 3 {
                break;
            }
        }
        if least > -1e-9 {
            self.raise_weight(node);
        }
        if least < 1e-9 || least.is_finite() && self.rng.random_bool(noise) {
            for (decision, value) in best {
                self.frozen_until[decision as usize] = self.step + self.rng.random_range(1..TENURE);
                self.circuit.assign(decision, value);
            }
            self.circuit.settle();
            self.commit();
        }
    }

    fn propose(&mut self, node: NodeId, changed: &[Change]) -> Option<Change> {
        let state = self.circuit.states[node as usize];
        let mut walker = Walker { circuit: &mut self.circuit, rng: &mut self.rng, changed };
        let change = walker.propose(node, way_into(state.allowed, state.value))?;
        (self.frozen_until[change.0 as usize] < self.step).then_some(change)
    }

    /// A move for a broken constraint, and what it would add to the penalty.
    fn try_move(&mut self, mut node: NodeId) -> (Vec<Change>, f64) {
        let (mut changes, mut undone, mut best) = (Vec::new(), Vec::new(), (0, f64::INFINITY));
        while changes.len() < MAX_CHAIN
            && let Some((decision, value)) = self.propose(node, &undone)
        {
            if changes.is_empty()
                && let Some(whole) = self.try_row(decision)
            {
                return whole;
            }
            let start = self.circuit.journal.len();
            undone.push((decision, self.circuit.value(decision)));
            changes.push((decision, value));
            self.circuit.assign(decision, value);
            self.circuit.settle();
            if self.circuit.penalty < best.1 {
                best = (changes.len(), self.circuit.penalty);
            }
            let Some(worst) = self
                .most_harmed(start)
                .filter(|_| best.1 >= 0.0 && self.rng.random_bool(CHAIN_ODDS))
            else {
                break;
            };
            node = worst;
        }
        self.circuit.undo((0, 0.0));
        changes.truncate(best.0);
        (changes, best.1)
    }

    /// The constraint, other than the cost's, that has suffered most since an entry of the journal.
    fn most_harmed(&self, start: usize) -> Option<NodeId> {
        let harm = |&(node, _, value): &(NodeId, i128, i64)| {
            let (state, mut before) =
                (self.circuit.states[node as usize], self.circuit.states[node as usize]);
            before.value = value;
            (state.violation() > before.violation() && Some(node) != self.cost)
                .then_some((state.weight * state.violation() as f64, node))
        };
        self.circuit.journal[start..]
            .iter()
            .filter_map(harm)
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|it| it.1)
    }

    fn try_row(&mut self, decision: NodeId) -> Option<(Vec<Change>, f64)> {
        let before = self.circuit.steps;
        let row = *self
            .rows
            .of(decision)
            .choose(&mut self.rng)
            .filter(|_| ROW_SHARE * self.row_steps < before)?;
        let changes =
            self.rows.best_path(row, &mut self.circuit, &mut self.rng).filter(|it| !it.is_empty());
        changes
            .iter()
            .flatten()
            .for_each(|&(decision, value)| self.circuit.assign(decision, value));
        self.circuit.settle();
        let penalty = self.circuit.penalty;
        self.circuit.undo((0, 0.0));
        self.row_steps += self.circuit.steps - before;
        Some((changes?, penalty))
    }

    /// Weights fade, so that they tell of the recent past.
    fn raise_weight(&mut self, node: NodeId) {
        if self.broken.len() < self.fewest {
            self.fewest = self.broken.len();
            self.closest = Some(self.values());
            self.circuit.steps += self.variables.len() as u64;
        }
        let (unit, state) = (self.unit(node), &mut self.circuit.states[node as usize]);
        self.heavy.extend((state.weight <= unit).then_some(node));
        state.weight += unit * if Some(node) == self.cost { STYLES[self.style].urge } else { 1.0 };
        self.raises += 1;
        if self.raises > RAISES_PER_FADE * (10 + self.heavy.len()) {
            self.lighten(0.7);
        }
    }

    fn lighten(&mut self, factor: f64) {
        self.raises = 0;
        for node in std::mem::take(&mut self.heavy) {
            let (unit, state) = (self.unit(node), &mut self.circuit.states[node as usize]);
            state.weight = unit.max(factor * state.weight);
            self.heavy.extend((state.weight > unit).then_some(node));
        }
    }
}
