//! The dual simplex method in floats, with steepest edge pricing and a ratio test that flips bounds
//! (Koberstein, 2005). It only proposes: nothing is pruned on its word.
//!
//! The variables are the columns, then a slack for each row, which is the negation of the row's
//! sum. All have two bounds, so any basis is dual feasible once each other variable is at the bound
//! that its reduced cost points to. A search can so change bounds and rows, and go on from there.

use super::factors::{Factors, Sparse, TINY};

/// By how much a variable may pass a bound.
pub(super) const TOLERANCE: f64 = 1e-7;

/// By how much a reduced cost may have the wrong sign, and the least pivot.
const DUAL_TOLERANCE: f64 = 1e-9;
const LEAST_PIVOT: f64 = 1e-7;

/// A ratio test that passes this many breakpoints sorts the rest.
const SHORT_TEST: usize = 8;

const NONBASIC: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Optimal,
    /// The ray shows it.
    Infeasible,
    /// The objective has passed the cutoff.
    Dear,
    Unfinished,
}

#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub low: f64,
    pub high: f64,
    pub value: f64,
    cost: f64,
    reduced: f64,
    /// If it is basic, the squared norm of its row of the inverse.
    weight: f64,
    place: u32,
}

impl Variable {
    pub fn is_basic(&self) -> bool {
        self.place != NONBASIC
    }

    pub fn is_at_bound(&self) -> bool {
        self.excess() > -TOLERANCE
    }

    #[inline(always)]
    fn excess(&self) -> f64 {
        (self.low - self.value).max(self.value - self.high)
    }

    /// The bound that it belongs at while it is not basic.
    fn resting_place(&self) -> f64 {
        let is_high = match self.reduced.abs() <= DUAL_TOLERANCE {
            true => self.high - self.value < self.value - self.low,
            false => self.reduced < 0.0,
        };
        if is_high { self.high } else { self.low }
    }
}

#[derive(Clone, Default)]
pub(super) struct Simplex {
    rows: Vec<Sparse>,
    columns: Vec<Sparse>,
    pub variables: Vec<Variable>,
    basis: Vec<u32>,
    factors: Factors,
    /// Whether the factors are those of the basis, and the values and reduced costs follow them.
    is_factored: bool,
    /// For each row, what moving the variables that are not basic has added since the last solve.
    shifts: Vec<f64>,
    /// Whether a change may have spoilt the last optimum.
    pub is_disturbed: bool,
    pub objective: f64,
    /// The leaving variable's row of the inverse, with the sign that makes it a proof.
    pub ray: Vec<f64>,
    /// That row times the variables that are not basic, and room to add it up.
    pivot_row: Sparse,
    sums: Vec<f64>,
    /// Ratios, each with its entry's size and its variable.
    breakpoints: Vec<(f64, f64, u32)>,
    work: [Vec<f64>; 2],
    /// Entries read.
    pub steps: u64,
}

impl Simplex {
    /// A program with no row, on columns given as a cost and two bounds.
    pub fn new(columns: impl Iterator<Item = (f64, f64, f64)>) -> Self {
        let variable = |(cost, low, high)| Variable {
            low,
            high,
            value: low,
            cost,
            reduced: cost,
            weight: 1.0,
            place: NONBASIC,
        };
        let variables: Vec<_> = columns.map(variable).collect();
        let (columns, sums) = (vec![Vec::new(); variables.len()], vec![0.0; variables.len()]);
        Simplex { variables, columns, sums, is_disturbed: true, ..Simplex::default() }
    }

    pub fn slack(&self, row: usize) -> &Variable {
        &self.variables[self.columns.len() + row]
    }

    pub fn rows_of(&self, column: u32) -> impl Iterator<Item = usize> {
        self.columns[column as usize].iter().map(|entry| entry.0 as usize)
    }

    /// The basic variables, by their places.
    pub fn basis(&self) -> impl Iterator<Item = usize> {
        self.basis.iter().map(|&at| at as usize)
    }

    pub fn add_row(&mut self, entries: Sparse, low: f64, high: f64) {
        let place = self.rows.len() as u32;
        entries.iter().for_each(|&(at, entry)| self.columns[at as usize].push((place, entry)));
        self.basis.push(self.variables.len() as u32);
        let (low, high) = (-high, -low);
        self.variables.push(Variable {
            low,
            high,
            value: 0.0,
            cost: 0.0,
            reduced: 0.0,
            weight: 1.0,
            place,
        });
        self.rows.push(entries);
        (self.is_factored, self.is_disturbed) = (false, true);
    }

    /// Keeps some rows, among which are all whose slacks are not basic.
    pub fn retain_rows(&mut self, is_kept: &[bool]) {
        let slacks = self.variables.split_off(self.columns.len());
        self.columns.iter_mut().for_each(Vec::clear);
        for ((row, slack), _) in
            std::mem::take(&mut self.rows).into_iter().zip(slacks).zip(is_kept).filter(|it| *it.1)
        {
            row.iter().for_each(|&(at, entry)| {
                self.columns[at as usize].push((self.rows.len() as u32, entry))
            });
            self.rows.push(row);
            self.variables.push(slack);
        }
        self.basis =
            (0..).zip(&self.variables).filter(|it| it.1.is_basic()).map(|it| it.0).collect();
        (self.is_factored, self.is_disturbed) = (false, true);
    }

    pub fn set_bounds(&mut self, at: usize, low: f64, high: f64) {
        let variable = &mut self.variables[at];
        (variable.low, variable.high) = (low, high);
        if variable.is_basic() {
            self.is_disturbed |= variable.excess() > TOLERANCE;
        } else if variable.resting_place() != variable.value {
            let value = variable.resting_place();
            self.move_to(at, value);
            self.is_disturbed = true;
        }
    }

    fn move_to(&mut self, at: usize, value: f64) {
        let change = value - std::mem::replace(&mut self.variables[at].value, value);
        self.objective += change * self.variables[at].cost;
        if self.is_factored {
            self.steps += add_column(&self.columns, at, change, &mut self.shifts);
        }
    }

    /// Lets the basic variables make up for the shifts.
    fn absorb_shifts(&mut self) {
        self.factors.solve(&mut self.shifts);
        for (&at, shift) in self.basis.iter().zip(&mut self.shifts).filter(|it| *it.1 != 0.0) {
            let variable = &mut self.variables[at as usize];
            variable.value -= *shift;
            self.objective -= std::mem::take(shift) * variable.cost;
        }
        self.steps += (self.factors.size() / 2 + self.rows.len()) as u64;
    }

    /// Factors the basis, and computes afresh all that follows from it.
    fn refactor(&mut self) {
        let (count, height) = (self.columns.len(), self.rows.len());
        let basic: Vec<usize> = self.basis().filter(|&at| at < count).collect();
        let taken = self.variables[count..].iter().map(Variable::is_basic).collect();
        let places =
            self.factors.factor(&Vec::from_iter(basic.iter().map(|&at| &self.columns[at])), taken);
        self.variables[count..].iter_mut().for_each(|slack| slack.place = NONBASIC);
        self.basis = (count as u32..(count + height) as u32).collect();
        for (at, place) in basic.into_iter().zip(places) {
            self.variables[at].place = NONBASIC;
            place.into_iter().for_each(|place| self.basis[place as usize] = at as u32);
        }
        (0..).zip(&self.basis).for_each(|(place, &at)| self.variables[at as usize].place = place);

        let mut duals: Vec<f64> = self.basis().map(|at| self.variables[at].cost).collect();
        self.factors.solve_transposed(&mut duals);
        (self.shifts, self.objective, self.is_factored) = (vec![0.0; height], 0.0, true);
        for (at, variable) in self.variables.iter_mut().enumerate() {
            if variable.is_basic() {
                (variable.reduced, variable.value) = (0.0, 0.0);
                continue;
            }
            let priced =
                |column: &Sparse| column.iter().map(|it| it.1 * duals[it.0 as usize]).sum();
            variable.reduced =
                variable.cost - self.columns.get(at).map_or_else(|| duals[at - count], priced);
            variable.value = variable.resting_place();
            self.objective += variable.value * variable.cost;
            self.steps += 4 + 2 * add_column(&self.columns, at, variable.value, &mut self.shifts);
        }
        self.absorb_shifts();
        self.steps += std::mem::take(&mut self.factors.steps);
    }

    /// For each row, the multiplier that proves the objective. They hold after any ending.
    pub fn multipliers(&self) -> impl Iterator<Item = f64> {
        self.variables[self.columns.len()..].iter().map(|slack| slack.reduced)
    }

    /// Pivots until there is an ending, or for about so many steps.
    pub fn solve(&mut self, cutoff: f64, steps: u64) -> Ending {
        if self.is_factored {
            self.absorb_shifts()
        } else {
            self.refactor()
        }
        let limit = self.steps.saturating_add(steps);
        loop {
            if self.objective > cutoff {
                return Ending::Dear;
            }
            let Some(place) = self.leaving() else {
                self.is_disturbed = false;
                return Ending::Optimal;
            };
            if self.steps > limit {
                return Ending::Unfinished;
            }
            let leaving = self.variables[self.basis[place] as usize];
            let sign = if leaving.value < leaving.low { 1.0 } else { -1.0 };
            self.compute_row(place, sign);
            let Some((passed, entering)) = self.entering(leaving.excess()) else {
                return Ending::Infeasible;
            };
            if !self.pivot(place, sign, passed, entering) || self.factors.is_worn() {
                self.refactor();
            }
        }
    }

    fn leaving(&mut self) -> Option<usize> {
        self.steps += 2 * self.basis.len() as u64;
        let (mut best, mut greatest) = (None, 0.0);
        for (place, &at) in self.basis.iter().enumerate() {
            let variable = &self.variables[at as usize];
            let excess = variable.excess();
            if excess > TOLERANCE && excess * excess > greatest * variable.weight {
                (best, greatest) = (Some(place), excess * excess / variable.weight);
            }
        }
        best
    }

    /// Puts a multiple of one row of the inverse in `ray`.
    pub fn invert_row(&mut self, place: usize, factor: f64) {
        self.ray.clear();
        self.ray.resize(self.rows.len(), 0.0);
        self.ray[place] = factor;
        self.factors.solve_transposed(&mut self.ray);
        self.steps += (self.factors.size() + self.rows.len()) as u64;
    }

    fn compute_row(&mut self, place: usize, sign: f64) {
        self.invert_row(place, sign);
        self.pivot_row.clear();
        for (row, &factor) in self.ray.iter().enumerate().filter(|it| it.1.abs() > TINY) {
            self.pivot_row.push(((self.columns.len() + row) as u32, factor));
            self.steps += 2 * self.rows[row].len() as u64;
            for &(at, entry) in &self.rows[row] {
                let sum = &mut self.sums[at as usize];
                if *sum == 0.0 {
                    self.pivot_row.push((at, 0.0));
                }
                *sum += factor * entry;
            }
        }
        self.steps += 6 * self.pivot_row.len() as u64;
        self.pivot_row.retain_mut(|(at, entry)| {
            *entry += self.sums.get_mut(*at as usize).map_or(0.0, std::mem::take);
            entry.abs() > TINY && !self.variables[*at as usize].is_basic()
        });
    }

    /// Raises the duals along the ray for as long as that gains. Returns how many breakpoints that
    /// passes, which then come first, and the position of the one that it ends at.
    fn entering(&mut self, mut slope: f64) -> Option<(usize, usize)> {
        let Simplex { breakpoints, variables, pivot_row, .. } = self;
        breakpoints.clear();
        for &(at, entry) in pivot_row.iter().filter(|it| it.1.abs() > LEAST_PIVOT) {
            let Variable { low, high, value, reduced, .. } = variables[at as usize];
            if low < high && (value == low) == (entry < 0.0) {
                breakpoints.push(((-reduced / entry).max(0.0), entry.abs(), at));
            }
        }
        let mut passed = 0;
        while passed < breakpoints.len() {
            // Harris's rule takes near ties together, so that the greatest of their pivots serves.
            let rest = &mut breakpoints[passed..];
            let reach = rest.iter().map(|it| it.0 + DUAL_TOLERANCE / it.1).fold(f64::MAX, f64::min);
            let (mut tied, mut best) = (0, 0);
            self.steps += 2 * rest.len() as u64;
            for at in 0..rest.len() {
                if rest[at].0 <= reach {
                    rest.swap(tied, at);
                    let Variable { low, high, .. } = variables[rest[tied].2 as usize];
                    slope -= rest[tied].1 * (high - low);
                    best = if rest[tied].1 > rest[best].1 { tied } else { best };
                    tied += 1;
                }
            }
            if slope <= TOLERANCE || tied == 0 {
                return Some((passed, passed + best));
            }
            passed += tied;
            if passed >= SHORT_TEST {
                passed = skip_far(breakpoints, passed, &mut slope, variables);
            }
        }
        None
    }

    /// Returns whether the factors were still accurate.
    fn pivot(&mut self, place: usize, sign: f64, passed: usize, entering: usize) -> bool {
        let ((ratio, size, entering), leaving) =
            (self.breakpoints[entering], self.basis[place] as usize);
        let [mut column, mut products] = std::mem::take(&mut self.work);
        column.clear();
        column.resize(self.rows.len(), 0.0);
        add_column(&self.columns, entering as usize, 1.0, &mut column);
        self.factors.solve(&mut column);
        let pivot = column[place];
        if !pivot.is_finite() || pivot.abs() < LEAST_PIVOT / 2.0 {
            // Another row may do better.
            self.variables[leaving].weight *= 1e3;
            return false;
        }
        for at in 0..passed {
            let at = self.breakpoints[at].2 as usize;
            let Variable { low, high, value, .. } = self.variables[at];
            self.move_to(at, if value == low { high } else { low });
        }
        if passed > 0 {
            self.absorb_shifts();
        }
        self.pivot_row
            .iter()
            .for_each(|&(at, entry)| self.variables[at as usize].reduced += ratio * entry);

        products.clone_from(&self.ray);
        self.factors.solve(&mut products);
        let norm: f64 = self.ray.iter().map(|entry| entry * entry).sum();
        let old = self.variables[leaving];
        let bound = if sign > 0.0 { old.low } else { old.high };
        let step = (old.value - bound) / pivot;
        for (row, &entry) in column.iter().enumerate().filter(|it| it.1.abs() > TINY) {
            let (variable, share) = (&mut self.variables[self.basis[row] as usize], entry / pivot);
            variable.value -= step * entry;
            self.objective -= step * entry * variable.cost;
            variable.weight =
                (variable.weight + share * (share * norm - 2.0 * sign * products[row])).max(1e-4);
        }
        self.variables[leaving] =
            Variable { value: bound, reduced: sign * ratio, place: NONBASIC, ..old };
        let new = &mut self.variables[entering as usize];
        (new.value, new.reduced) = (new.value + step, 0.0);
        (new.place, new.weight) = (place as u32, (norm / (pivot * pivot)).max(1e-4));
        self.objective += step * new.cost;
        self.basis[place] = entering;
        self.factors.update(place, &column);
        self.steps += (self.factors.size() + 5 * self.rows.len() + 100) as u64;
        self.work = [column, products];
        (pivot.abs() - size).abs() <= 1e-6 * size
    }
}

/// Sorts the breakpoints from one on, and passes all that leave most of the slope. A long ratio
/// test would otherwise take quadratic time.
fn skip_far(
    breakpoints: &mut [(f64, f64, u32)],
    mut passed: usize,
    slope: &mut f64,
    variables: &[Variable],
) -> usize {
    breakpoints[passed..].sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    for &(_, size, at) in &breakpoints[passed..] {
        let fall = size * (variables[at as usize].high - variables[at as usize].low);
        if *slope - fall <= TOLERANCE {
            break;
        }
        (*slope, passed) = (*slope - fall, passed + 1);
    }
    passed
}

/// Adds a multiple of a variable's column to a vector, and returns its length.
fn add_column(columns: &[Sparse], at: usize, factor: f64, vector: &mut [f64]) -> u64 {
    let Some(column) = columns.get(at) else {
        vector[at - columns.len()] += factor;
        return 1;
    };
    column.iter().for_each(|&(row, entry)| vector[row as usize] += factor * entry);
    column.len() as u64
}
