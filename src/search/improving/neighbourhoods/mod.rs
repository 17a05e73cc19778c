//! Large neighbourhood search: most of a solution is kept, and a learning search that gets a few
//! failures looks for a better way to fill in the rest.
//!
//! Its root has no bound on the cost. So when no neighbourhood improves, it can move to a solution
//! that is as good or a little worse, and go on from there.

mod arms;
mod orders;
mod shapes;
mod structure;

use std::ops::Range;
use std::sync::Arc;

use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::compile::Goal;
use crate::engine::Literal;
use crate::error::Result;
use crate::limits::MAX_VALUE;
use crate::model::{Model, Var};
use crate::options::{Options, Search};
use crate::search::learning::{Learner, Verdict};
use crate::search::limits::Halt;
use crate::search::linear::LinearBound;
use crate::search::method::Method;
use arms::{Arms, Kind};
use orders::Orders;
use shapes::{Picker, Shape};
use structure::{Group, Structure};

/// The steps of choosing variables that make a unit of work.
const STEPS_PER_WORK: usize = 4;

/// The failures that a neighbourhood gets. It gets one more for so many attempts since the best
/// solution improved.
const FAILURES: Range<u64> = 30..2_000;
const DROUGHT_PER_FAILURE: u64 = 20;

/// After so many attempts that fail, every other one takes a solution of equal cost. After more,
/// one takes a worse solution: by the usual gain, times a power of two in a range.
const DRIFT_AFTER: u64 = 5;
const KICK_AFTER: u64 = 20;
const KICK_OCTAVES: Range<f64> = -1.0..4.0;

/// How often such a kick starts from the best solution again.
const RETURN_ODDS: f64 = 0.2;

/// An improvement is worth this power of its size, and a part of that if it is not on the best.
const GAIN_POWER: f64 = 0.7;
const LESSER_WORTH: f64 = 0.3;

/// A position, drawn in proportion to its weight.
fn draw(weights: &[f64], rng: &mut ChaCha8Rng) -> usize {
    let mut left = rng.random::<f64>() * weights.iter().sum::<f64>();
    let is_reached = |weight: &f64| {
        left -= weight;
        left < 0.0
    };
    weights.iter().position(is_reached).unwrap_or(weights.len() - 1)
}

/// By how much a kick may make the cost worse, where an improvement usually gains a step.
fn kick(step: f64, rng: &mut ChaCha8Rng) -> i64 {
    let worse = (step * rng.random_range(KICK_OCTAVES).exp2()) as i64;
    worse.saturating_add(rng.random_bool(0.5).into())
}

/// A solution and its cost. It may lack the values of the helper variables.
#[derive(Clone, Default)]
struct Point {
    values: Arc<[i64]>,
    cost: i64,
}

/// The neighbourhood that is being searched.
struct Attempt {
    /// `None` if it only finds the values of the helpers.
    arm: Option<usize>,
    /// The work, the current cost and the best, when it started.
    work: u64,
    cost: i64,
    best: i64,
    /// Whether it holds every solution.
    is_whole: bool,
    /// Whether its first solution ends it.
    is_kick: bool,
}

pub(in crate::search) struct Neighbourhoods {
    structure: Structure,
    orders: Orders,
    arms: Arms,
    /// The part of a group that is free, if an annotation has set it.
    stated_share: Option<f64>,
    goal: Goal,
    variables: usize,
    best: Point,
    current: Point,
    /// Whether `current` has a value for each helper.
    is_complete: bool,
    attempt: Option<Attempt>,
    floors: Vec<f64>,
    /// The attempts since the current solution last improved, and since the best did.
    stall: u64,
    drought: u64,
    /// A running mean of what an improvement gains.
    step: f64,
    /// The linear program while the search does without it, and its point at the root.
    linear: Option<Box<LinearBound>>,
    relaxed: Option<Box<LinearBound>>,
    wants_linear: bool,
    has_tried_linear: bool,
    rng: ChaCha8Rng,
}

impl Neighbourhoods {
    /// `None` if the model has too few decisions.
    pub fn new(
        model: &Model,
        goal: &Goal,
        options: &Options,
        learner: &mut Learner,
    ) -> Result<Option<Self>> {
        let (mut structure, orders) = (Structure::of(model, learner)?, Orders::of(model, learner));
        let (mut arms, mut stated_share) = (Arms::default(), None);
        if let Some((variables, kept)) = model.relaxation() {
            let mut variables = variables.to_vec();
            variables.sort_unstable();
            variables.dedup();
            if options.search == Search::Annotated {
                structure.groups.clear();
                stated_share = Some(1.0 - kept);
            }
            structure.groups.push(Group::new(variables, &model.arrays()));
        }
        let has_times =
            |group: &Group| group.variables.iter().any(|var| orders.is_time[var.index()]);
        for (at, group) in structure.groups.iter().enumerate() {
            let is_boolean = group.variables.iter().all(|&var| model.domain(var).size() <= 2);
            let mut shapes = Shape::all_for(group, is_boolean, structure.terms.len() > 2);
            shapes.retain(|&shape| stated_share.is_none() || shape == Shape::Random);
            for keeps_order in [false, true]
                .into_iter()
                .filter(|&it| !it || has_times(group) && stated_share.is_none())
            {
                shapes.iter().for_each(|&shape| {
                    arms.add(Kind { group: at, shape, keeps_order, is_linear: false })
                });
            }
        }
        learner.return_to_root();
        let none = Point { values: Arc::default(), cost: i64::MAX };
        Ok((!arms.0.is_empty()).then(|| Neighbourhoods {
            floors: vec![0.0; structure.terms.len()],
            structure,
            orders,
            arms,
            stated_share,
            goal: goal.clone(),
            variables: model.variables().len(),
            best: none.clone(),
            current: none,
            is_complete: false,
            attempt: None,
            stall: 0,
            drought: 0,
            step: 0.0,
            linear: None,
            relaxed: None,
            wants_linear: false,
            has_tried_linear: false,
            rng: ChaCha8Rng::seed_from_u64(options.seed),
        }))
    }

    fn visit_root(&mut self, learner: &mut Learner) {
        if let Some(linear) = learner.linear.take() {
            if self.relaxed.is_none() {
                self.add_linear_arms();
                self.relaxed = Some(linear.clone());
            }
            self.linear = Some(linear);
        }
        if self.wants_linear && !std::mem::replace(&mut self.has_tried_linear, true) {
            learner.linear =
                LinearBound::new(&learner.network, &self.goal, self.rng.random()).map(Box::new);
            return learner.return_to_root();
        }
        if self.is_complete { self.start_attempt(learner) } else { self.complete(learner) }
    }

    fn add_linear_arms(&mut self) {
        let kinds: Vec<Kind> =
            self.arms.0.iter().map(|arm| arm.kind).filter(|kind| !kind.keeps_order).collect();
        for kind in kinds {
            self.arms.add(Kind { is_linear: true, ..kind });
            if kind.shape == Shape::Random {
                let kind = Kind { shape: Shape::Disagreeing, ..kind };
                [false, true]
                    .into_iter()
                    .for_each(|is_linear| self.arms.add(Kind { is_linear, ..kind }));
            }
        }
    }

    fn kept(&self, variables: impl Iterator<Item = Var>, learner: &Learner) -> Vec<Literal> {
        variables
            .flat_map(|var| learner.literals_for(var, self.current.values[var.index()]))
            .collect()
    }

    fn attempt(&self, arm: Option<usize>, learner: &Learner) -> Attempt {
        let (work, cost, best) = (learner.network.work(), self.current.cost, self.best.cost);
        Attempt { arm, work, cost, best, is_whole: false, is_kick: arm.is_none() }
    }

    fn complete(&mut self, learner: &mut Learner) {
        let literals = self.kept((0..self.variables).map(Var::new), learner);
        self.attempt = Some(self.attempt(None, learner));
        learner.confine(self.current.cost, &literals, Vec::new(), Vec::new());
    }

    /// By how much the next solution may be worse than the current one. -1 asks for a better one.
    fn tolerance(&mut self) -> i64 {
        if self.stall >= KICK_AFTER && self.stated_share.is_none() {
            if self.current.cost > self.best.cost && self.rng.random_bool(RETURN_ODDS) {
                self.current = self.best.clone();
            }
            return kick(self.step, &mut self.rng);
        }
        -i64::from(self.stall < DRIFT_AFTER || self.rng.random())
    }

    fn start_attempt(&mut self, learner: &mut Learner) {
        let (at, tolerance) = (self.arms.choose(&mut self.rng), self.tolerance());
        let mut attempt = self.attempt(Some(at), learner);
        let (kind, share) =
            (self.arms.0[at].kind, self.stated_share.unwrap_or(self.arms.0[at].share()));
        let (structure, values) = (&self.structure, &self.current.values[..]);
        let group = &structure.groups[kind.group];
        let size = ((share * group.variables.len() as f64 + self.rng.random::<f64>()) as usize)
            .max(2)
            .min(group.variables.len());
        let mut picker = Picker {
            structure,
            group,
            values,
            floors: &mut self.floors,
            rng: &mut self.rng,
            steps: 0,
        };
        let distance = |var: Var| {
            self.relaxed.as_ref().map_or(0.0, |it| it.distance(var, values[var.index()]))
        };
        let free = picker.pick(kind.shape, size, distance);
        learner.network.charge(
            ((picker.steps + self.variables + 20 * self.arms.0.len()) / STEPS_PER_WORK) as u64,
        );

        let mut is_free = vec![false; self.variables];
        free.iter().for_each(|var| is_free[var.index()] = true);
        let is_kept = |var: &Var| {
            !(is_free[var.index()] || kind.keeps_order && self.orders.is_time[var.index()])
        };
        let mut literals = self.kept(group.variables.iter().copied().filter(is_kept), learner);
        let mut additions = Vec::new();
        if kind.keeps_order {
            for (var, inputs) in &structure.inputs {
                is_free[var.index()] |= inputs.iter().any(|input| is_free[input.index()]);
            }
            additions = self.orders.keep(values, &is_free, learner, &mut literals);
            learner.network.charge((40 * additions.len() + structure.inputs.len()) as u64);
        }
        // A solution that need not be better must at least be another.
        let changed = free
            .iter()
            .filter(|_| tolerance >= 0)
            .map(|&var| learner.other_than(var, values[var.index()]));
        let change: Vec<Literal> = changed.collect();
        attempt.is_whole = literals.is_empty() && additions.is_empty() && change.is_empty();
        attempt.is_kick = tolerance > 0;
        self.attempt = Some(attempt);
        learner.linear = self.linear.take_if(|_| kind.is_linear);
        let mut preferred = values.to_vec();
        if kind.keeps_order && self.rng.random() {
            let times = preferred.iter_mut().zip(&self.orders.is_time).filter(|it| *it.1);
            times.for_each(|(value, _)| *value = -MAX_VALUE);
        }
        for var in free.iter().filter(|_| tolerance > 0) {
            preferred[var.index()] =
                free.choose(&mut self.rng).map_or(0, |other| values[other.index()]);
        }
        learner.prefer(&preferred);
        learner.confine(self.current.cost.saturating_add(tolerance), &literals, additions, change);
        if tolerance <= 0 {
            learner.aim_lower((self.step * self.rng.random::<f64>()) as i64);
        }
        let failures = FAILURES.start + self.drought / DROUGHT_PER_FAILURE;
        learner.assume(Vec::new(), failures.min(FAILURES.end));
    }

    fn end_attempt(&mut self, is_exhausted: bool, learner: &mut Learner) {
        learner.release();
        self.linear = self.linear.take().or(learner.linear.take());
        let Some(Attempt { arm: Some(at), work, cost, best, is_kick, .. }) = self.attempt.take()
        else {
            return;
        };
        let (has_improved, has_beaten) = (self.current.cost < cost, self.best.cost < best);
        let gain = if has_improved { cost.abs_diff(self.current.cost) as f64 } else { 0.0 };
        if has_improved {
            self.step += if self.step == 0.0 { gain } else { 0.2 * (gain - self.step) };
        }
        self.stall = if has_improved || is_kick && !is_exhausted { 0 } else { self.stall + 1 };
        self.drought = if has_beaten { 0 } else { self.drought + 1 };
        if !is_kick {
            let worth = (gain / self.step.max(1.0)).powf(GAIN_POWER)
                * if has_beaten { 1.0 } else { LESSER_WORTH };
            let size = self.structure.groups[self.arms.0[at].kind.group].variables.len();
            self.arms.record((at, size), is_exhausted, worth, learner.network.work() - work);
        }
    }

    /// Returns whether it is the best so far.
    fn take_solution(&mut self, learner: &mut Learner) -> bool {
        self.current = Point { values: learner.solution[..].into(), cost: learner.bound + 1 };
        self.is_complete = true;
        let is_best = self.current.cost < self.best.cost;
        if self.current.cost <= self.best.cost {
            self.best = self.current.clone();
        }
        is_best
    }
}

impl Method for Neighbourhoods {
    fn advance(&mut self, learner: &mut Learner) -> Halt {
        let is_kick = self.attempt.as_ref().is_some_and(|attempt| attempt.is_kick);
        match learner.search() {
            // The caller gave a cost to beat, but no solution.
            Verdict::AtRoot if self.best.values.is_empty() => return Halt::Break,
            Verdict::AtRoot => self.visit_root(learner),
            Verdict::Halt(Halt::Solution) => {
                let is_best = self.take_solution(learner);
                if is_best {
                    return Halt::Solution;
                } else if is_kick {
                    self.end_attempt(false, learner);
                }
            }
            Verdict::Halt(Halt::Exhausted) => match &self.attempt {
                None | Some(Attempt { is_whole: true, .. }) => return Halt::Exhausted,
                Some(_) if !self.is_complete => return Halt::Break,
                Some(_) => self.end_attempt(true, learner),
            },
            Verdict::Halt(halt) => return halt,
            Verdict::Spent | Verdict::Core(_) | Verdict::Focused => {
                self.end_attempt(false, learner)
            }
        }
        Halt::Pause
    }

    fn follow(&mut self, values: &[i64], bound: i64, learner: &mut Learner) {
        if self.attempt.take().is_some() {
            self.end_attempt(false, learner);
        }
        self.best = Point { values: values.into(), cost: bound + 1 };
        (self.current, self.is_complete, self.stall) = (self.best.clone(), false, 0);
    }

    fn trust_linear(&mut self) {
        self.wants_linear = self.stated_share.is_none();
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One that wrapped asked for an impossible cost, and its failure passed for a proof.
    #[test]
    fn a_kick_of_a_huge_step_stays_positive() {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        assert!((0..100).all(|_| kick(MAX_VALUE as f64, &mut rng) >= MAX_VALUE / 2));
    }
}
