//! The ways to choose which variables of a group a neighbourhood frees.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};
use rand_chacha::ChaCha8Rng;

use super::structure::{Group, Structure};
use crate::model::{Var, evaluate};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    Random,
    /// Two stretches of the order of declaration.
    Stretches,
    /// Whole rows along an axis, or a band of neighbouring ones.
    Rows(usize),
    Band(usize),
    /// All that have one of some values, such as the items of a few bins.
    Values,
    /// All whose values are in a range, such as the tasks of a time window.
    Window,
    /// Outwards along the constraint graph, from any variable or from terms that cost much.
    Graph,
    Costly,
    /// The scopes of some diagrams or other constraints.
    Scopes,
    /// Where the linear program disagrees with the solution (Danna, Rothberg and Le Pape, 2005).
    Disagreeing,
}

impl Shape {
    pub fn all_for(group: &Group, is_boolean: bool, has_terms: bool) -> Vec<Shape> {
        let mut shapes = vec![Shape::Random, Shape::Graph, Shape::Scopes];
        shapes
            .extend((0..group.axes.len()).flat_map(|axis| [Shape::Rows(axis), Shape::Band(axis)]));
        shapes.extend(group.axes.is_empty().then_some(Shape::Stretches));
        shapes.extend([Shape::Values, Shape::Window].into_iter().filter(|_| !is_boolean));
        shapes.extend(has_terms.then_some(Shape::Costly));
        shapes
    }
}

pub(super) struct Picker<'a> {
    pub structure: &'a Structure,
    pub group: &'a Group,
    pub values: &'a [i64],
    /// For each term of the cost, the least that it has been.
    pub floors: &'a mut [f64],
    pub rng: &'a mut ChaCha8Rng,
    pub steps: usize,
}

impl Picker<'_> {
    /// About `size` variables. `distance` tells how far the linear program is from each one's value.
    pub fn pick(&mut self, shape: Shape, size: usize, distance: impl Fn(Var) -> f64) -> Vec<Var> {
        let (variables, values, group) = (&self.group.variables, self.values, self.group);
        let value = |at: usize| Some(values[variables[at].index()]);
        self.steps += 4 * variables.len();
        match shape {
            Shape::Random => variables.sample(self.rng, size).copied().collect(),
            Shape::Stretches => {
                let halves = [size / 2, size - size / 2]
                    .map(|half| self.keyed(|at| Some(at as i64), half, true));
                halves.concat()
            }
            Shape::Rows(axis) | Shape::Band(axis) => self.keyed(
                |at| group.axes[axis][at].map(i64::from),
                size,
                shape == Shape::Band(axis),
            ),
            Shape::Values | Shape::Window => self.keyed(value, size, shape == Shape::Window),
            Shape::Graph => {
                let seeds = variables.choose(self.rng).copied().into_iter().collect();
                self.spread(seeds, size)
            }
            Shape::Costly => {
                let seeds = self.costly_variables();
                self.spread(seeds, size)
            }
            Shape::Scopes => self.scopes(size),
            Shape::Disagreeing => {
                let noise = self.rng.random_range(0.05..1.0f64).powi(2);
                let mut ranked: Vec<_> = variables
                    .iter()
                    .map(|&var| (distance(var) + noise * self.rng.random::<f64>(), var))
                    .collect();
                ranked.sort_by(|a, b| b.0.total_cmp(&a.0));
                ranked.into_iter().take(size).map(|it| it.1).collect()
            }
        }
    }

    /// The variables of some keys, which are neighbours if `is_band`, and those that have no key.
    fn keyed(
        &mut self,
        key: impl Fn(usize) -> Option<i64>,
        size: usize,
        is_band: bool,
    ) -> Vec<Var> {
        let mut keyed: Vec<_> =
            self.group.variables.iter().enumerate().map(|(at, &var)| (key(at), var)).collect();
        keyed.shuffle(self.rng);
        keyed.sort_by_key(|it| it.0);
        let (loose, keyed) = keyed.split_at(keyed.partition_point(|it| it.0.is_none()));
        let mut classes: Vec<_> = keyed.chunk_by(|a, b| a.0 == b.0).collect();
        if is_band {
            let first = self.rng.random_range(0..classes.len().max(1));
            classes.rotate_left(first);
        } else {
            classes.shuffle(self.rng);
        }
        self.steps += 8 * keyed.len();
        classes.into_iter().flatten().take(size).chain(loose).map(|it| it.1).collect()
    }

    fn is_member(&self, var: Var) -> bool {
        self.group.variables.binary_search(&var).is_ok()
    }

    /// The nearest variables to some, where a longer constraint is most often a longer way.
    fn spread(&mut self, mut reached: Vec<Var>, size: usize) -> Vec<Var> {
        let Structure { scopes, constraints, .. } = self.structure;
        let (mut is_reached, mut is_queued) =
            (vec![false; constraints.len()], vec![false; scopes.len()]);
        let (mut picked, mut queue, mut distance) = (Vec::new(), BinaryHeap::new(), 0u64);
        while picked.len() < size {
            let Some(var) = reached.pop() else {
                match queue.pop() {
                    Some(Reverse((further, at))) => {
                        (distance, reached) = (further, Vec::clone(&scopes[at]))
                    }
                    None => reached.extend(self.group.variables.choose(self.rng)),
                }
                reached.shuffle(self.rng);
                self.steps += 8 + reached.len();
                continue;
            };
            if std::mem::replace(&mut is_reached[var.index()], true) {
                continue;
            }
            picked.extend(self.is_member(var).then_some(var));
            for at in constraints[var.index()].iter().map(|&at| at as usize) {
                if !std::mem::replace(&mut is_queued[at], true) {
                    let length = self.rng.random_range(1..=16 * scopes[at].len() as u64);
                    queue.push(Reverse((distance + length, at)));
                }
                self.steps += 2;
            }
        }
        picked
    }

    /// Those of two terms, each drawn in proportion to what it costs beyond its floor.
    fn costly_variables(&mut self) -> Vec<Var> {
        let terms = &self.structure.terms;
        let excess = |((weight, term), floor): (&(f64, _), &mut f64)| {
            let cost = weight * evaluate(term, self.values).ok().flatten().unwrap_or(0) as f64;
            *floor = floor.min(cost);
            cost - *floor + 1e-3
        };
        let excesses: Vec<f64> = terms.iter().zip(&mut *self.floors).map(excess).collect();
        self.steps += 8 * terms.len();
        (0..2).flat_map(|_| terms[super::draw(&excesses, self.rng)].1.variables()).collect()
    }

    fn scopes(&mut self, size: usize) -> Vec<Var> {
        let Structure { scopes, constraints, .. } = self.structure;
        let (mut picked, mut is_picked) = (Vec::new(), vec![false; constraints.len()]);
        while picked.len() < size
            && let Some(&seed) = self.group.variables.choose(self.rng)
        {
            // Of a few constraints, the longest that fits.
            let drawn = (0..4).filter_map(|_| constraints[seed.index()].choose(self.rng));
            let fitting =
                drawn.map(|&at| &scopes[at as usize][..]).filter(|scope| scope.len() <= size + 2);
            let scope = fitting.max_by_key(|scope| scope.len()).unwrap_or_default();
            for &var in scope.iter().chain([&seed]).filter(|&&var| self.is_member(var)) {
                picked
                    .extend((!std::mem::replace(&mut is_picked[var.index()], true)).then_some(var));
            }
            self.steps += 8 + 2 * scope.len();
        }
        picked
    }
}
