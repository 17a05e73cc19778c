//! Solving a plan from its goal back to its start.
//!
//! A planning model has an array with a state in each row, and its constraints tie each state to
//! the next. A learning search that chooses the moves from the last learns which states lead nowhere,
//! and meets each of them once. Branching by activity scatters over the steps and learns less.

use crate::model::{Kind, Model, Var};

/// A plan has at least this many states.
const LEAST_STEPS: usize = 6;

/// The arrays that are looked at, from the largest.
const MAX_ARRAYS: usize = 3;

/// For each constraint that reaches over several steps, at least this many tie one to the next.
const LOCAL_PER_FAR: usize = 4;

const NO_STEP: u32 = u32::MAX;

/// The variables of each step from the last, if the model is a plan. An array with a row for each
/// state or each move belongs to it. The smaller come first, as they hold the moves.
pub(in crate::search) fn backward_order(model: &Model) -> Option<Vec<Var>> {
    let mut arrays = model.arrays();
    arrays.retain(|(_, cells)| !cells.is_empty());
    arrays.sort_by_key(|(_, cells)| cells.len());
    let states =
        arrays.iter().rev().filter(|(shape, _)| shape.len() > 1 && shape[0] >= LEAST_STEPS);
    let steps = states.take(MAX_ARRAYS).find(|it| is_plan(model, it.0[0], &it.1))?.0[0];
    arrays.retain(|(shape, _)| (steps - 1..=steps).contains(&shape[0]));
    let row = |step: usize| {
        let rows = arrays
            .iter()
            .filter_map(move |(shape, cells)| cells.chunks(cells.len() / shape[0]).nth(step));
        rows.flatten().flatten().copied()
    };
    Some((0..steps).rev().flat_map(row).collect())
}

/// Whether most of the first state is given, and each state is tied to the next and to few others.
fn is_plan(model: &Model, steps: usize, cells: &[Option<Var>]) -> bool {
    let mut step_of = vec![NO_STEP; model.variables().len()];
    for (step, state) in (0..).zip(cells.chunks(cells.len() / steps)) {
        state.iter().flatten().for_each(|var| step_of[var.index()] = step);
    }
    let mut is_given: Vec<bool> = model.domains().iter().map(|domain| domain.size() == 1).collect();
    let (mut ties, mut far) = (vec![0; steps - 1], 0);
    for part in model.constraints().iter().flat_map(|each| each.kind.parts()) {
        if let Kind::Instantiation(pairs) = part {
            pairs.iter().for_each(|pair| is_given[pair.0.index()] = true);
            continue;
        }
        let (mut first, mut last) = (NO_STEP, 0);
        part.visit_variables(|var| match step_of[var.index()] {
            NO_STEP => {}
            step => (first, last) = (first.min(step), last.max(step)),
        });
        match last.saturating_sub(first) {
            0 => {}
            1 => ties[first as usize] += 1,
            _ => far += 1,
        }
    }
    let start = cells[..cells.len() / steps].iter().flatten();
    2 * start.clone().filter(|var| is_given[var.index()]).count() > start.count()
        && 2 * ties.iter().filter(|&&count| count > 0).count() > steps
        && ties.iter().sum::<usize>() >= LOCAL_PER_FAR * far
}
