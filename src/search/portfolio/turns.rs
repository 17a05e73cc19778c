//! How a thread's work is shared between its methods: each gets a turn in every round, as long as
//! its recent progress has earned.
//!
//! Turns are measured in work and not in time, so one seed still gives one run.

use super::duel::{Duel, behind_leader};
use super::front::Fronts;
use super::weights::{Account, Standings, Turn};
use crate::engine::Store;
use crate::model::{Kind, Model};
use crate::options::{Options, Search};
use crate::search::improving::backward_order;
use crate::search::learning::Recent;
use crate::search::limits::Halt;

/// A round takes one part in this many of all the work so far.
const ROUNDS: u64 = 16;

/// The first search has this many of the shortest rounds to itself, which most easy models need.
/// With an objective it has one, as other methods are then more often the better.
const HEAD_START: u64 = 3;

/// It also has this much work for each unit of its plan, which is about what the second plan will
/// cost. Where the first search is likely to be the better, it has that several times over.
const WORK_PER_PLAN_UNIT: u64 = 8;
const PATIENCE: u64 = 8;

/// A small part of what it takes to load a variable and its constraints.
const WORK_PER_VARIABLE: u64 = 64;

/// A bound makes progress when it closes this part of the gap.
const LEAST_RISE: f64 = 0.05;

/// What each turn of a method leaves of the weight of its earlier gains.
const MEMORY: f64 = 0.6;

/// With this many constraints that are not relations, even the first network is slow to build.
const MANY_CONSTRAINTS: usize = 5_000;

/// With no more variables, conflicts are shallow however long the proof is.
const FEW_VARIABLES: usize = 24;

#[derive(Clone)]
pub(in crate::search) struct Turns {
    pub current: Turn,
    accounts: [Account; Turn::ALL.len()],
    duel: Duel,
    fronts: Fronts,
    shortest: u64,
    /// The cost of the best solution, and the bound that propagation alone gives.
    best: Option<i64>,
    trivial_bound: Option<i64>,
    is_relational: bool,
    has_few_variables: bool,
    /// Whether the linear program has proved a good bound.
    pub trusts_linear: bool,
    /// The recent depth of the conflicts of the search that has the linear program.
    pub linear_depth: f64,
}

fn count_of_others(model: &Model) -> usize {
    let parts = model.constraints().iter().flat_map(|each| each.kind.parts());
    parts.filter(|part| !matches!(part, Kind::Relation(..) | Kind::Instantiation(_))).count()
}

fn takes_turns(options: &Options) -> bool {
    matches!(options.search, Search::Auto | Search::Annotated) && !options.is_query
}

/// Whether the learning search starts, and the tree is compiled only when its turn comes.
pub(in crate::search) fn learns_first(model: &Model, options: &Options) -> bool {
    takes_turns(options)
        && (options.hint_for(model).next().is_some()
            || count_of_others(model) >= MANY_CONSTRAINTS.max(model.constraint_count() / 2))
}

/// Where the learning search starts on annotations, the head start that the tree would have had. It
/// then walks the same tree, so that a model that this solves does not pay for reasons.
pub(super) fn unexplained_work(model: &Model, options: &Options, variables: usize) -> u64 {
    let head_start = HEAD_START * options.thresholds.shortest_turn
        + (WORK_PER_VARIABLE * variables as u64).min(options.thresholds.shortest_turn << 4);
    let is_plain = options.search == Search::Annotated && !model.has_objective();
    if is_plain && learns_first(model, options) { head_start } else { 0 }
}

impl Turns {
    pub fn new(first: Turn, plan_size: usize, model: &Model, options: &Options) -> Self {
        let (shortest, is_relational) =
            (options.thresholds.shortest_turn, count_of_others(model) == 0);
        let setup = (WORK_PER_PLAN_UNIT * plan_size as u64).min(shortest << 7);
        let account = |turn: Turn| {
            let is_wanted = match (turn, options.search) {
                _ if !takes_turns(options) => false,
                (Turn::Tree | Turn::Learning, _) | (Turn::Local, Search::Auto) => true,
                (Turn::Regression, Search::Auto) => backward_order(model).is_some(),
                (_, Search::Auto) => model.has_objective(),
                _ => {
                    turn == Turn::Neighbourhoods
                        && model.has_objective()
                        && model.relaxation().is_some()
                }
            };
            // A method waits until it has earned what it will take to set up.
            let done = match turn {
                Turn::Tree if first == Turn::Learning => setup,
                Turn::Tree | Turn::Learning | Turn::Regression => 0,
                Turn::Local => setup / 4,
                Turn::Linear | Turn::Neighbourhoods => setup / 8,
                Turn::Components | Turn::Lagrangian | Turn::Cores => setup / 16,
            };
            let factor =
                f64::from(turn == first || is_wanted && !options.left_out.has(&turn.name()));
            Account { done, rewarded: done, improved: done, factor, ..Account::default() }
        };
        let mut accounts = Turn::ALL.map(account);
        let patience = if (first == Turn::Learning || is_relational) && !model.has_objective() {
            PATIENCE
        } else {
            1
        };
        accounts[first as usize].due =
            (patience * setup).max(shortest * if model.has_objective() { 1 } else { HEAD_START });
        let duel = Duel::new(is_relational);
        Turns {
            current: first,
            accounts,
            duel,
            fronts: Fronts::new(model, options),
            shortest,
            best: None,
            trivial_bound: None,
            is_relational,
            has_few_variables: model.variables().len() <= FEW_VARIABLES,
            trusts_linear: false,
            linear_depth: 0.0,
        }
    }

    /// The turns of one of several threads. Each method that would only repeat itself on two of
    /// them goes to one, and gets more of it.
    pub fn for_thread(&self, rank: usize, threads: usize) -> Self {
        // Threads search different parts, so none is ahead of another.
        let mut turns = Turns { fronts: Fronts::default(), ..self.clone() };
        for (turn, owner) in [
            (Turn::Linear, 0),
            (Turn::Components, 1),
            (Turn::Cores, 1),
            (Turn::Regression, 1),
            (Turn::Lagrangian, 2),
            (Turn::Local, 3),
        ] {
            turns.accounts[turn as usize].factor *=
                if rank % 4 == owner % threads { 2.0 } else { 0.0 };
        }
        turns
    }

    fn is_in(&self, turn: Turn) -> bool {
        self.accounts[turn as usize].factor > 0.0
    }

    /// Whether any method but the learning search needs a copy of its network.
    pub fn has_more_learners(&self) -> bool {
        let needs_copy = |turn| !matches!(turn, Turn::Tree | Turn::Learning | Turn::Local);
        Turn::ALL.into_iter().any(|turn| needs_copy(turn) && self.is_in(turn))
    }

    /// The work that is left of the current turn.
    pub fn left(&self) -> u64 {
        let Account { done, due, .. } = self.accounts[self.current as usize];
        if self.is_left_to(self.current) { u64::MAX } else { due.saturating_sub(done) }
    }

    fn total(&self) -> u64 {
        self.accounts.iter().filter(|it| it.due > 0).map(|it| it.done.min(it.due)).sum()
    }

    pub fn count(&mut self, work: u64) {
        let account = &mut self.accounts[self.current as usize];
        (account.done, account.effort) = (account.done + work, account.effort + work as f64);
    }

    /// The current method waits until it has earned some work, which is not held against it.
    pub fn postpone(&mut self, work: u64) {
        let Account { done, rewarded, improved, .. } = &mut self.accounts[self.current as usize];
        [done, rewarded, improved].into_iter().for_each(|mark| *mark += work);
    }

    /// The tree has refuted another share of the search space, with so much work.
    pub fn note_refuted(&mut self, share: f64, work: u64) {
        self.duel.note_refuted(share, work);
    }

    /// The current method ends its turn at this node.
    pub fn note_node(&mut self, store: &Store) {
        if matches!(self.current, Turn::Tree | Turn::Learning) {
            self.fronts.note(self.current, store);
        }
    }

    /// Leaves all the rest to one search.
    pub fn leave_to(&mut self, turn: Turn) {
        self.accounts
            .iter_mut()
            .zip(Turn::ALL)
            .for_each(|(account, each)| account.factor = f64::from(each == turn));
        self.current = turn;
    }

    pub fn is_left_to(&self, turn: Turn) -> bool {
        Turn::ALL.into_iter().all(|each| self.is_in(each) == (each == turn))
    }

    /// The current method has nothing more to give. Another is left.
    pub fn retire(&mut self) {
        self.accounts[self.current as usize].factor = 0.0;
    }

    /// Hears of the greatest cost that a solution may still have.
    pub fn note_best(&mut self, bound: i64) {
        let best = bound.checked_add(1);
        if std::mem::replace(&mut self.best, best) != best {
            self.duel.note_cost();
        }
    }

    /// Gives a method the first turn, of so much work.
    #[cfg(test)]
    pub fn start_with(&mut self, turn: Turn, work: u64) {
        (self.current, self.accounts[turn as usize].due) = (turn, work);
    }

    /// Gives up what is left of the current turn.
    pub fn forgo(&mut self, recent: Option<Recent>) {
        let account = &mut self.accounts[self.current as usize];
        account.due = account.done;
        self.pass(recent);
    }

    /// The current method has found a better solution, whose cost is just above a bound.
    pub fn note_improvement(&mut self, bound: i64) {
        let gain = self.best.map_or(0, |best| best.abs_diff(bound + 1));
        self.note_best(bound);
        let (total, account) = (self.total(), &mut self.accounts[self.current as usize]);
        (account.improved, account.gain) = (account.done, account.gain + gain as f64);
        self.duel.note_improver(self.current, total);
    }

    /// Hears of what the cost would be with each of its terms at its cheapest.
    pub fn note_trivial_bound(&mut self, bound: i64) {
        self.trivial_bound = Some(self.trivial_bound.map_or(bound, |known| known.min(bound)));
    }

    /// The current method has proved a bound. That is progress if it closes some of the gap. Pauses
    /// follow the clock, so what is heard at one must not bear on the turns.
    pub fn note_bound(&mut self, halt: Halt, bound: i64) {
        if halt == Halt::Pause || bound == i64::MIN {
            return;
        }
        let (best, account) = (self.best, &mut self.accounts[self.current as usize]);
        let last = *account.rewarded_bound.get_or_insert(bound);
        account.bound = Some(bound);
        let gap = best.map_or(bound.unsigned_abs().saturating_mul(20), |best| best.abs_diff(bound));
        if bound > last && bound.abs_diff(last) as f64 >= LEAST_RISE * gap as f64 {
            (account.rewarded, account.rewarded_bound) = (account.done, Some(bound));
        }
    }

    /// The part of the way from the trivial bound to the best cost that a method's bound has come.
    pub fn closure(&self, turn: Turn) -> f64 {
        let ends = self.trivial_bound.zip(self.best).zip(self.accounts[turn as usize].bound);
        ends.map_or(0.0, |((trivial, best), bound)| {
            (bound.max(trivial).abs_diff(trivial) as f64 / best.abs_diff(trivial).max(1) as f64)
                .min(1.0)
        })
    }

    /// Starts the next method's turn. `recent` tells of the learning search's clauses.
    pub fn pass(&mut self, recent: Option<Recent>) {
        let total = self.total();
        // Without a cost the learning search has only the tree to share with, as the duel settles.
        let is_proving = self.best.is_some()
            && !self.has_few_variables
            && !self.duel.is_tree_near_its_end(total);
        let standings = Standings {
            accounts: &self.accounts,
            closures: Turn::ALL.map(|turn| self.closure(turn)),
            learning_share: behind_leader(self.duel.share(recent, total), self.fronts.leader()),
            linear_depth: self.linear_depth,
            learning_depth: recent.map(|it| it.depth).filter(|&it| it > 0.0 && is_proving),
            shortest: self.shortest,
            total,
            has_solution: self.best.is_some(),
            is_relational: self.is_relational,
        };
        let weights = Turn::ALL.map(|turn| standings.weight(turn));
        let (round, sum) = (self.shortest.max(total / ROUNDS) as f64, weights.iter().sum::<f64>());
        loop {
            self.current = Turn::ALL[(self.current as usize + 1) % Turn::ALL.len()];
            let (weight, account) =
                (weights[self.current as usize], &mut self.accounts[self.current as usize]);
            account.due += (round * weight / sum).ceil() as u64;
            if weight > 0.0 && account.due > account.done {
                break;
            }
        }
        let account = &mut self.accounts[self.current as usize];
        (account.gain, account.effort) = (MEMORY * account.gain, MEMORY * account.effort);
        if self.current == Turn::Tree {
            self.duel.start_tree_turn();
        }
    }
}
