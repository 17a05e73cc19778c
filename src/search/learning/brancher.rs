//! Where the learning search branches, and when it restarts.
//!
//! Runs take turns between the activities and a guide, which is the model's annotations or else the
//! default search's heuristics. Values are those of the best solution, or the last that were tried.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::activity::Activities;
use crate::compile::Compiled;
use crate::engine::{Analysis, Cause, Culprit, Literal, Network, Store};
use crate::model::{Model, Var};
use crate::options::{Options, Search};
use crate::search::branching::{self, Run, Strategy, luby};
use crate::search::decision::{Comparison, Decision, modest_value};
use crate::search::linear::LinearBound;

const NO_VALUE: i64 = i64::MIN;

/// The conflicts of the shortest run. Each kind of run has its own Luby sequence.
const RUN_UNIT: std::ops::Range<u64> = 90..110;

/// A variable with more values is a quantity: if its best value is gone, the nearest will do.
const FEW_VALUES: u64 = 16;

/// What tells the searches of several threads apart, beside their seeds.
#[derive(Clone, Copy)]
struct Style {
    /// The part of each activity that a conflict leaves.
    decay: f64,
    /// The guide's part of the work.
    guided: f64,
    /// The part of the runs that try the best solution's values first.
    following: f64,
}

const STYLES: [Style; 4] = [
    Style { decay: 0.98, guided: 0.2, following: 1.0 },
    Style { decay: 0.95, guided: 0.05, following: 0.5 },
    Style { decay: 0.99, guided: 0.5, following: 0.9 },
    Style { decay: 0.9, guided: 0.1, following: 0.1 },
];

pub(super) struct Brancher {
    activities: Activities,
    guide: Option<Box<dyn Strategy>>,
    /// Whether the annotations must be followed in every run, and whether the guide leads this one.
    pub is_bound_to_guide: bool,
    is_guided: bool,
    follows_incumbent: bool,
    style: Style,
    /// For the activities and for the guide, their runs and their work.
    runs: [u64; 2],
    work: [u64; 2],
    /// For each variable, its value in the best solution, and the last that it had.
    incumbent: Vec<i64>,
    phases: Vec<i64>,
    /// For each variable, the sign of its weight in the objective.
    prices: Vec<i8>,
    /// The order in which variables are fixed once no active fact is open.
    order: Vec<Var>,
    /// How many of its first come before the active facts.
    leading: usize,
    /// For each level, how many of those were known to be fixed, and how many variables were.
    marks: Vec<(u32, u32)>,
    settled: usize,
    /// The whole order, while that holds only the variables in focus.
    unfocused: Option<Vec<Var>>,
    /// Decisions that come first, the runs that still take them, and how many are known to be closed.
    advice: Vec<Literal>,
    advised_runs: u32,
    advice_taken: usize,
    /// Whether this run branches on what is fractional in the linear program, if there is one.
    is_fractional: bool,
    /// The second bound of a decision that gives a wide variable a value.
    second_half: Option<Literal>,
    /// The conflicts of this run, and the number at which it ends.
    conflicts: u64,
    length: u64,
    rng: ChaCha8Rng,
}

impl Brancher {
    pub fn new(compiled: &Compiled, model: &Model, options: &Options, rank: usize) -> Self {
        let style = STYLES[rank % STYLES.len()];
        let count = compiled.network.store.variable_count();
        let mut prices = vec![0; count];
        if let Some(goal) = &compiled.goal {
            goal.terms
                .iter()
                .for_each(|&(weight, var)| prices[var.index()] = weight.signum() as i8);
            prices[goal.cost.index()] = 1;
        }
        let mut is_listed = vec![false; count];
        let all = compiled.choices.iter().copied().chain((0..compiled.first_spare).map(Var::new));
        let order = all.filter(|var| !std::mem::replace(&mut is_listed[var.index()], true));
        Brancher {
            activities: Activities::new(count, style.decay),
            guide: branching::guide(compiled, model, options),
            is_bound_to_guide: options.search == Search::Annotated,
            is_guided: true,
            follows_incumbent: true,
            style,
            runs: [0; 2],
            work: [0; 2],
            incumbent: Vec::new(),
            phases: vec![NO_VALUE; count],
            prices,
            order: order.collect(),
            leading: 0,
            marks: Vec::new(),
            settled: 0,
            unfocused: None,
            advice: Vec::new(),
            advised_runs: 0,
            advice_taken: 0,
            is_fractional: true,
            second_half: None,
            conflicts: 0,
            length: 0,
            rng: ChaCha8Rng::seed_from_u64(options.seed),
        }
    }

    /// Starts a run from the root.
    pub fn start_run(&mut self, network: &mut Network, has_linear: bool) {
        self.activities.trim(&network.store);
        self.work[usize::from(self.is_guided)] += network.work() - self.work.iter().sum::<u64>();
        let is_due = self.work[1] as f64 <= self.style.guided * network.work() as f64;
        let is_due = self.is_bound_to_guide || self.runs[1] == 0 || is_due;
        self.is_guided = self.guide.is_some() && is_due && !has_linear && !self.is_focused();
        self.is_fractional = self.runs.iter().sum::<u64>() % 4 < 2;
        if self.advised_runs == 0 {
            (self.advice, self.advice_taken) = (Vec::new(), 0);
        }
        self.advised_runs = self.advised_runs.saturating_sub(1);
        self.follows_incumbent = self.rng.random_bool(self.style.following);
        network.store.log.clear();
        let runs = &mut self.runs[usize::from(self.is_guided)];
        *runs += 1;
        (self.conflicts, self.length) = (0, self.rng.random_range(RUN_UNIT) * luby(*runs));
        let last = (*runs > 1).then(Run::default);
        if let Some(guide) = self.leader() {
            let asked = guide.start_run(network, last);
            self.length = if self.is_bound_to_guide { asked } else { self.length };
        }
    }

    /// The guide, if it leads this run.
    fn leader(&mut self) -> Option<&mut Box<dyn Strategy>> {
        self.guide.as_mut().filter(|_| self.is_guided)
    }

    pub fn wants_restart(&self) -> bool {
        self.conflicts >= self.length
    }

    /// A literal that is neither true nor false, or `None` if every variable is fixed.
    pub fn decide(
        &mut self,
        network: &mut Network,
        mut linear: Option<&mut LinearBound>,
    ) -> Option<Literal> {
        let store = &network.store;
        let is_open = |&literal: &Literal| !store.is_true(literal) && !store.is_false(literal);
        if let Some(literal) = self.second_half.take().filter(is_open) {
            return Some(literal);
        }
        self.advice_taken +=
            self.advice[self.advice_taken..].iter().take_while(|it| !is_open(it)).count();
        if let Some(&literal) = self.advice.get(self.advice_taken) {
            return Some(literal);
        }
        if let Some(linear) = linear.as_mut().filter(|_| self.is_fractional) {
            let is_guided = self.runs.iter().sum::<u64>() % 4 == 1;
            if let Some(literal) =
                linear.branch(store, |var| self.best_value(var).filter(|_| is_guided))
            {
                return Some(literal);
            }
        }
        let relaxed = |var: Var| linear.as_ref().and_then(|linear| linear.value_of(var));
        if let Some(decision) = self.leader().and_then(|guide| guide.decide(network)) {
            return Some(self.literal_for(decision, &network.store));
        }
        let store = &mut network.store;
        store.log.clear();
        let leading = self.order.get(self.settled..self.leading).unwrap_or_default();
        self.settled += leading.iter().take_while(|&&var| store.is_fixed(var)).count();
        if self.settled >= self.leading
            && let Some(fact) = self.activities.best(store)
        {
            return Some(self.side_of(fact, relaxed(fact.var), store));
        }
        self.settled += self.order[self.settled..].iter().position(|&var| !store.is_fixed(var))?;
        let var = self.order[self.settled];
        let cheapest = match self.prices[var.index()] {
            0 => None,
            price => Some(if price > 0 { store.min(var) } else { store.max(var) }),
        };
        let nearest = |it: i64| {
            if store.size(var) > FEW_VALUES { it.clamp(store.min(var), store.max(var)) } else { it }
        };
        let wishes = [
            relaxed(var),
            cheapest,
            self.best_value(var).map(nearest),
            Some(self.phases[var.index()]),
            modest_value(var, store),
        ];
        let value = wishes.into_iter().flatten().find(|&value| store.contains(var, value));
        Some(self.literal_for(Decision::equal(var, value.unwrap_or(store.min(var))), store))
    }

    fn best_value(&self, var: Var) -> Option<i64> {
        self.incumbent
            .get(var.index())
            .copied()
            .filter(|&it| self.follows_incumbent && it != NO_VALUE)
    }

    /// Without a best solution, a fact is made as it was in its last conflict, and a variable of two
    /// values as it last was.
    fn side_of(
        &mut self,
        Culprit { var, value, is_bound, was_true }: Culprit,
        relaxed: Option<i64>,
        store: &Store,
    ) -> Literal {
        let phase = Some(self.phases[var.index()])
            .filter(|&it| it != NO_VALUE && store.index_count(var) == 2);
        let target = relaxed
            .or(self.best_value(var))
            .filter(|&it| is_bound || store.contains(var, it))
            .or(phase);
        match (is_bound, target.map_or(was_true, |it| it == value || is_bound && it < value)) {
            (true, true) => store.at_most(var, value),
            (true, false) => store.at_least(var, value + 1),
            (false, true) => self.literal_for(Decision::equal(var, value), store),
            (false, false) => store.other_than(var, value),
        }
    }

    /// A decision is one change, so that a level has one first cause. A value inside a wide domain
    /// therefore takes two.
    fn literal_for(
        &mut self,
        Decision { var, comparison, value }: Decision,
        store: &Store,
    ) -> Literal {
        match comparison {
            Comparison::Equal if (1..=64).contains(&store.index_count(var)) => {
                store.equal_to(var, value)
            }
            Comparison::Equal if value > store.min(var) => {
                self.second_half = Some(store.at_most(var, value));
                store.at_least(var, value)
            }
            Comparison::Equal | Comparison::AtMost => store.at_most(var, value),
            Comparison::AtLeast => store.at_least(var, value),
        }
    }

    /// Called before the network opens a level.
    pub fn on_save(&mut self, store: &Store) {
        self.marks.push((self.settled as u32, store.fixed().len() as u32));
    }

    /// Called before a conflict is analysed.
    pub fn on_failure(&mut self, network: &Network, cause: Cause) {
        if let Some(guide) = self.leader() {
            guide.on_failure(network, cause.propagator());
        }
    }

    pub fn on_clause(&mut self, analysis: &Analysis, store: &Store) {
        self.conflicts += 1;
        self.activities.on_conflict(analysis.culprits(store), store);
    }

    pub fn backtrack(&mut self, level: usize, network: &mut Network) {
        let Some(&(settled, fixed)) = self.marks.get(level) else { return };
        let store = &network.store;
        store.fixed()[fixed as usize..]
            .iter()
            .for_each(|&var| self.phases[var.index()] = store.min(var));
        self.marks.drain(level..).for_each(|_| network.restore());
        (self.settled, self.second_half, self.advice_taken) = (settled as usize, None, 0);
        self.activities.on_backtrack(level);
        if let Some(guide) = self.leader() {
            guide.on_backtrack(network);
        } else {
            network.store.log.clear();
        }
    }

    /// `literals` stand for the values.
    pub fn advise(&mut self, literals: Vec<Literal>, values: &[(Var, i64)], runs: u32) {
        values.iter().for_each(|&(var, value)| self.phases[var.index()] = value);
        (self.advice, self.advised_runs, self.advice_taken) = (literals, runs, 0);
    }

    pub fn focus(&mut self, variables: Option<Vec<Var>>) {
        let whole = self.unfocused.take().unwrap_or_else(|| std::mem::take(&mut self.order));
        (self.order, self.unfocused) = match variables {
            Some(variables) => (variables, Some(whole)),
            None => (whole, None),
        };
        self.settled = 0;
        self.activities.clear();
    }

    pub fn lead_with(&mut self, variables: Vec<Var>) {
        (self.leading, self.guide) = (variables.len(), None);
        self.order.splice(..0, variables);
    }

    pub fn is_focused(&self) -> bool {
        self.unfocused.is_some()
    }

    /// Hears of the best solution, by the values of its first variables.
    pub fn follow(&mut self, values: &[i64]) {
        values.clone_into(&mut self.incumbent);
        self.guide.iter_mut().for_each(|guide| guide.follow(values));
    }
}
