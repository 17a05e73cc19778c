//! The part of a program that the simplex has: the lines that its optimum has broken so far, scaled
//! for floats.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::combination::{Adder, Combination, Proposal};
use super::cuts::activity;
use super::program::{Column, Line, Program};
use super::simplex::{Ending, Simplex};

/// A line is taken in if the point breaks it by this much, for a norm of 1.
pub(super) const LEAST_VIOLATION: f64 = 1e-5;

/// The most lines that are taken in at once, beyond half as many as there are.
const BATCH: usize = 300;

/// A line is let go once it has had no multiplier since this many looks.
const MAX_IDLE: u8 = 3;

/// Costs are changed by up to this part of the greatest, so that few pivots tie.
const PERTURBATION: f64 = 5e-5;

#[derive(Clone, Copy)]
pub(super) struct Active {
    pub line: usize,
    /// What the line is multiplied by, and its greatest weight.
    scale: f64,
    pub weight: f64,
    idle: u8,
}

#[derive(Clone)]
pub(super) struct Tableau {
    pub program: Program,
    pub simplex: Simplex,
    /// For each column, what the simplex's 1 stands for. The same for the objective.
    pub units: Vec<f64>,
    cost_unit: f64,
    /// The most that the changes of the costs add to the objective.
    noise: f64,
    costly: Vec<u32>,
    pub active: Vec<Active>,
    pub is_active: Vec<bool>,
    pub adder: Adder,
    pub rng: ChaCha8Rng,
    pub steps: u64,
}

fn power_of_two_near(number: f64) -> f64 {
    number.log2().round().exp2()
}

impl Tableau {
    pub fn new(program: Program, seed: u64) -> Self {
        let (columns, mut rng) = (&program.columns, ChaCha8Rng::seed_from_u64(seed));
        let range = |column: &Column| (column.high - column.low).max(1) as f64;
        let units: Vec<f64> =
            columns.iter().map(|it| power_of_two_near(range(it).sqrt())).collect();
        let costs = columns.iter().zip(&units).map(|(column, unit)| column.cost as f64 * unit);
        let cost_unit = power_of_two_near(costs.clone().map(f64::abs).fold(1.0, f64::max));
        let scaled = columns.iter().zip(&units).zip(costs).map(|((column, unit), cost)| {
            let change = PERTURBATION * rng.random_range(0.5..1.0) * (0.1 + cost.abs() / cost_unit);
            (
                cost / cost_unit + change.copysign(cost),
                column.low as f64 / unit,
                column.high as f64 / unit,
            )
        });
        let steps = 40 * program.lines.iter().map(|line| line.terms.len() as u64).sum::<u64>();
        Tableau {
            simplex: Simplex::new(scaled),
            costly: (0..).zip(columns).filter(|it| it.1.cost != 0).map(|it| it.0).collect(),
            is_active: vec![false; program.lines.len()],
            program,
            units,
            cost_unit,
            noise: 0.0,
            active: Vec::new(),
            adder: Adder::default(),
            rng,
            steps,
        }
    }

    /// Entries read.
    pub fn steps(&self) -> u64 {
        self.steps + self.simplex.steps + self.adder.steps
    }

    pub fn height(&self) -> usize {
        self.active.len()
    }

    pub fn set_bounds(&mut self, column: u32, (low, high): (i64, i64)) {
        if self.program.columns[column as usize].alias.is_some() {
            return;
        }
        let unit = self.units[column as usize];
        self.simplex.set_bounds(column as usize, low as f64 / unit, high as f64 / unit);
        self.steps += 8;
    }

    pub fn value(&self, column: u32) -> f64 {
        let (leader, is_negated) = self.program.leader(column);
        let value = self.simplex.variables[leader as usize].value * self.units[leader as usize];
        if is_negated { 1.0 - value } else { value }
    }

    pub fn point(&self) -> Vec<f64> {
        (0..self.units.len() as u32).map(|column| self.value(column)).collect()
    }

    /// The cost of the current point.
    pub fn objective(&self) -> f64 {
        self.simplex.objective * self.cost_unit + self.program.constant as f64 - self.noise
    }

    /// Stops early once the cost is sure to pass `most`.
    pub fn solve(&mut self, most: f64, steps: u64) -> Ending {
        let cutoff = (most + self.noise - self.program.constant as f64) / self.cost_unit;
        let ending = self.simplex.solve(cutoff, steps);
        let cost = |&at: &u32| self.program.columns[at as usize].cost as f64 * self.value(at);
        let exact: f64 = self.costly.iter().map(cost).sum();
        self.noise = self.simplex.objective * self.cost_unit - exact;
        self.steps += 2 * self.costly.len() as u64;
        ending
    }

    fn proposals(&self, multipliers: impl Iterator<Item = f64>) -> Vec<Proposal> {
        let used = self.active.iter().zip(multipliers).filter(|it| it.1.abs() > 1e-12);
        used.map(|(row, multiplier)| (row.line, multiplier * row.scale, row.weight)).collect()
    }

    /// The sum that the duals give, with the costs.
    pub fn dual_combination(&mut self) -> Option<Combination> {
        let used = self.active.iter_mut().zip(self.simplex.multipliers()).filter(|it| it.1 != 0.0);
        used.for_each(|(row, _)| row.idle = 0);
        let proposed = self.proposals(self.simplex.multipliers().map(|it| it * self.cost_unit));
        self.adder.combine(&proposed, &self.costly, &self.program)
    }

    pub fn ray_combination(&mut self) -> Option<Combination> {
        self.adder.combine(&self.proposals(self.simplex.ray.iter().copied()), &[], &self.program)
    }

    /// How far a point is outside a line.
    pub fn violation(&self, line: &Line, point: &[f64]) -> f64 {
        let sum = activity(&line.terms, point);
        let excess = (line.low as f64 - sum).max(sum - line.high as f64);
        let square = |&(at, weight): &(u32, i64)| (weight as f64 * self.units[at as usize]).powi(2);
        if excess > 0.0 { excess / line.terms.iter().map(square).sum::<f64>().sqrt() } else { 0.0 }
    }

    pub fn activate(&mut self, at: usize) {
        let line = &self.program.lines[at];
        let entries =
            line.terms.iter().map(|&(at, weight)| (at, weight as f64 * self.units[at as usize]));
        let scale =
            power_of_two_near(entries.clone().map(|it| it.1.abs()).fold(0.0, f64::max)).recip();
        let entries = entries.map(|(at, entry)| (at, entry * scale)).collect();
        self.simplex.add_row(entries, line.low as f64 * scale, line.high as f64 * scale);
        let weight = line.terms.iter().map(|term| term.1.abs()).max().unwrap_or(1) as f64;
        self.active.push(Active { line: at, scale, weight, idle: 0 });
        self.is_active[at] = true;
    }

    /// Takes in the lines that the optimum breaks most, and returns whether there is any.
    pub fn take_in_broken(&mut self) -> bool {
        let (point, mut broken) = (self.point(), Vec::new());
        for (at, line) in self.program.lines.iter().enumerate().filter(|it| !self.is_active[it.0]) {
            let violation = self.violation(line, &point);
            broken.extend((violation > LEAST_VIOLATION).then_some((violation, at)));
            self.steps += 6 + line.terms.len() as u64;
        }
        self.steps += (point.len() + self.is_active.len()) as u64;
        broken.sort_by(|a, b| b.0.total_cmp(&a.0));
        broken.truncate(BATCH + self.height() / 2);
        broken.iter().for_each(|&(_, at)| self.activate(at));
        !broken.is_empty()
    }

    /// Lets go of the lines that have long been slack.
    pub fn let_go_of_idle(&mut self) {
        for (row, active) in self.active.iter_mut().enumerate() {
            let (slack, line) = (self.simplex.slack(row), &self.program.lines[active.line]);
            active.idle = if slack.is_basic() && line.low < line.high {
                active.idle.saturating_add(1)
            } else {
                0
            };
        }
        let is_kept: Vec<bool> = self.active.iter().map(|row| row.idle < MAX_IDLE).collect();
        if 10 * is_kept.iter().filter(|&&it| !it).count() > is_kept.len() {
            self.simplex.retain_rows(&is_kept);
            self.active.iter().zip(is_kept).for_each(|(row, it)| self.is_active[row.line] = it);
            self.active.retain(|row| row.idle < MAX_IDLE);
        }
    }
}
