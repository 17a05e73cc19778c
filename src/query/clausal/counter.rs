//! A search that splits what is left into components, and solves each distinct one once (Sang and
//! others, 2004; Thurley, 2006).
//!
//! Learnt clauses prune, but join no components and are in no key. They hold of the whole formula,
//! so where one component has no solution they may cut solutions from another. Whatever was cached
//! on a branch that turns out to have none is therefore forgotten.

use super::cache::Cache;
use super::components::{Component, Components, Lone};
use super::formula::{Formula, Lit};
use super::order::Order;
use super::tally::Tally;
use crate::engine::{Analysis, Cause, Extent, Literal, Network, Propagation};
use crate::model::Var;
use crate::query::answer::{Answer, Compiler};
use crate::thresholds::Thresholds;

/// The steps of finding components that make a unit of work, and the work of a branch beside that.
const STEPS_PER_WORK: u64 = 5;
const WORK_PER_BRANCH: u64 = 8;

/// What was learnt in a component is forgotten with it, if that has this many literals.
const MAX_LEARNT_SLOTS: usize = 100_000;

/// A search is deep if its stack has so many times the formula, and this much more.
const DEEP: (usize, usize) = (64, 1 << 20);

/// A component that is being solved, under one value of its variable and then the other.
struct Frame<V> {
    component: Component,
    /// What the second branch assumes.
    second: Literal,
    /// Once the first branch is over, its value.
    first: Option<Option<V>>,
    /// The lengths of the stacks when it began.
    key: usize,
    height: usize,
    parts: usize,
    values: usize,
    fixed: usize,
    learnt: Extent,
    /// The cache when the current branch began.
    mark: u64,
}

pub(super) struct Counter<T: Tally> {
    /// `None` if there is plainly no solution.
    network: Option<Network>,
    analysis: Analysis,
    components: Components,
    order: Order,
    cache: Cache<T::Value>,
    thresholds: Thresholds,
    whole: Component,
    tally: T,
    frames: Vec<Frame<T::Value>>,
    keys: Vec<u8>,
    /// The parts of each open branch that wait, and the values of the others.
    parts: Vec<Component>,
    values: Vec<T::Value>,
    /// Whether the current branch has turned out to have no solution.
    has_failed: bool,
    /// Whether the analysis holds a clause that the network has yet to get.
    has_clause: bool,
    decisions: u64,
}

impl<T: Tally> Counter<T> {
    pub fn new(formula: Formula, order: Order, tally: T, thresholds: Thresholds) -> Self {
        let network = formula.network();
        let (components, whole) = Components::new(formula);
        let mut counter = Counter {
            network,
            analysis: Analysis::default(),
            components,
            order,
            cache: Cache::new(thresholds.cache_bytes),
            thresholds,
            whole,
            tally,
            frames: Vec::new(),
            keys: Vec::new(),
            parts: Vec::new(),
            values: Vec::new(),
            has_failed: false,
            has_clause: false,
            decisions: 0,
        };
        counter.has_failed = counter.network.is_none();
        if !counter.has_failed {
            counter.propagate(whole, 0);
        }
        counter
    }

    fn network(&mut self) -> &mut Network {
        self.network.as_mut().expect("there is no search without one")
    }

    /// Splits a component under what has been assigned since so many variables were fixed.
    fn propagate(&mut self, component: Component, fixed: usize) {
        let network = self.network.as_mut().expect("there is no search without one");
        let end =
            std::iter::repeat_with(|| network.propagate()).find(|&end| end != Propagation::Paused);
        network.store.log.clear();
        if let Some(Propagation::Failed(cause)) = end {
            self.has_failed = true;
            self.has_clause = self.analysis.analyse(network, cause);
            return;
        }
        for &var in &network.store.fixed()[fixed..] {
            let lit = Lit::of(var.index()).when(network.store.min(var) == 1);
            self.components.is_true.get_mut(lit.index()).into_iter().for_each(|it| *it = true);
        }
        let first = self.parts.len();
        self.components.split(component, &mut self.parts);
        // The smallest is taken first, as it fails soonest.
        self.parts[first..].sort_unstable_by_key(|part| std::cmp::Reverse(part.size()));
        let Components { implied, free, .. } = &self.components;
        self.values.push(self.tally.product(implied, free, Vec::new()));
    }

    fn enter(&mut self, component: Component) {
        if let Some((kind, literals)) = self.components.lone(component) {
            return self.values.push(match kind {
                Lone::Clause => self.tally.at_least_one(&literals),
                Lone::Group => self.tally.exactly_one(&literals),
            });
        }
        let key = self.keys.len();
        self.components.write_key(component, &mut self.keys);
        if let Some(value) = self.cache.get(&self.keys[key..]) {
            self.values.push(value.clone());
            return self.keys.truncate(key);
        }
        let [first, second] = self.branches(component);
        let (fixed, learnt) = (self.network().store.fixed().len(), self.network().extent());
        self.frames.push(Frame {
            component,
            second,
            first: None,
            key,
            height: self.components.height(),
            parts: self.parts.len(),
            values: self.values.len(),
            fixed,
            learnt,
            mark: self.cache.mark(),
        });
        self.decisions += 1;
        self.open_branch(component, first, fixed);
    }

    /// A long group is halved, as the one variable that it is. Member by member, each branch would
    /// split all that hangs from the others anew.
    fn branches(&mut self, component: Component) -> [Literal; 2] {
        let Counter { components, order, thresholds, .. } = self;
        let variable = order.choose(components.variables(component), &components.degrees);
        let (var, last) = match components.halving(component, variable, thresholds.halved_members) {
            Some((group, middle)) => (Var::new(components.degrees.len() + group), middle as i64),
            None => (Var::new(variable), 0),
        };
        let store = &self.network().store;
        [store.at_least(var, last + 1), store.at_most(var, last)]
    }

    fn open_branch(&mut self, component: Component, decision: Literal, fixed: usize) {
        let network = self.network.as_mut().expect("there is no search without one");
        network.save();
        network.charge(WORK_PER_BRANCH);
        network.store.blame(Cause::DECISION);
        network.store.enforce(decision).expect("a component's variables are open");
        if std::mem::take(&mut self.has_clause) {
            network.clauses.learn_without_backjump(
                &self.analysis.clause,
                self.analysis.glue,
                &mut network.store,
            );
        }
        self.propagate(component, fixed);
    }

    /// Ends the current branch, and goes on to the second or hands the sum to the frame above.
    fn close_branch(&mut self) {
        let network = self.network.as_mut().expect("there is no search without one");
        let frame = self.frames.last_mut().expect("a branch belongs to a frame");
        let parts = self.values.split_off(frame.values);
        let value =
            (!std::mem::take(&mut self.has_failed)).then(|| self.tally.product(&[], &[], parts));
        if value.is_none() {
            self.cache.forget_since(frame.mark);
        }
        for var in &network.store.fixed()[frame.fixed..] {
            self.components
                .is_true
                .iter_mut()
                .skip(2 * var.index())
                .take(2)
                .for_each(|it| *it = false);
        }
        network.restore();
        self.parts.truncate(frame.parts);
        self.components.truncate(frame.height);
        let Some(first) = frame.first.take() else {
            (frame.first, frame.mark) = (Some(value), self.cache.mark());
            let Frame { component, second, fixed, .. } = *frame;
            return self.open_branch(component, second, fixed);
        };
        let Frame { key, learnt, .. } = self.frames.pop().expect("it was the last");
        if std::mem::take(&mut self.has_clause) {
            network.clauses.keep(&self.analysis.clause, self.analysis.glue, &network.store);
        }
        if network.clauses.slots() > learnt.clauses + MAX_LEARNT_SLOTS {
            network.retract(learnt);
        }
        let sum = match (first, value) {
            (Some(first), Some(second)) => Some(self.tally.sum(first, second)),
            (first, second) => first.or(second),
        };
        self.has_failed = sum.is_none();
        if let Some(sum) = sum {
            self.cache.insert(&self.keys[key..], sum.clone(), T::size_of(&sum));
            self.values.push(sum);
        }
        self.keys.truncate(key);
    }
}

impl<T: Tally> Compiler for Counter<T> {
    fn advance(&mut self, work: u64) -> Option<Answer> {
        let end = self.work() + work;
        while self.work() < end {
            let first_part = self.frames.last().map_or(0, |frame| frame.parts);
            if !self.has_failed && self.parts.len() > first_part {
                let part = self.parts.pop()?;
                self.enter(part);
            } else if self.frames.is_empty() {
                let parts = std::mem::take(&mut self.values);
                let whole = (!self.has_failed).then(|| self.tally.product(&[], &[], parts));
                return Some(self.tally.finish(whole));
            } else {
                self.close_branch();
            }
        }
        None
    }

    fn work(&self) -> u64 {
        self.components.steps / STEPS_PER_WORK + self.network.as_ref().map_or(0, Network::work)
    }

    fn decisions(&self) -> u64 {
        self.decisions
    }

    fn is_deep(&self) -> bool {
        self.components.height() > DEEP.0 * self.whole.size() + DEEP.1
    }

    fn size(&self) -> usize {
        self.tally.size() + self.keys.len() + 4 * self.components.height()
    }
}
