//! Solving a plan from its goal back to its start.
//!
//! A planning model has an array with a state for each step, and its constraints tie each state to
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

/// A shape, and the cells row by row.
type Array = (Vec<usize>, Vec<Option<Var>>);

/// An array's variables, each with its index along an axis.
fn along((shape, cells): &Array, axis: usize) -> impl Iterator<Item = (usize, Var)> {
    let stride: usize = shape[axis + 1..].iter().product();
    cells.iter().enumerate().filter_map(move |(at, &var)| Some((at / stride % shape[axis], var?)))
}

/// The variables of each step from the last, if the model is a plan. An array with an axis as long
/// as the states or the moves belongs to it. The smaller come first, as they hold the moves.
pub(in crate::search) fn backward_order(model: &Model) -> Option<Vec<Var>> {
    let mut arrays = model.arrays();
    arrays.sort_by_key(|(_, cells)| cells.len());
    let tables = arrays.iter().rev().filter(|(shape, _)| shape.len() > 1).take(MAX_ARRAYS);
    let mut axes = tables.flat_map(|array| [(array, 0), (array, array.0.len() - 1)]);
    let steps =
        axes.find(|&(array, axis)| is_plan(model, array, axis)).map(|(it, axis)| it.0[axis])?;
    let timed = arrays.iter().filter_map(|array| {
        let axis = array.0.iter().position(|length| (steps - 1..=steps).contains(length))?;
        Some(along(array, axis))
    });
    let mut order: Vec<(usize, Var)> = timed.flatten().collect();
    order.sort_by_key(|&(step, _)| std::cmp::Reverse(step));
    Some(order.into_iter().map(|it| it.1).collect())
}

/// Whether most of the first state is given, and each state is tied to the next and to few others.
fn is_plan(model: &Model, states: &Array, axis: usize) -> bool {
    let steps = states.0[axis];
    if steps < LEAST_STEPS {
        return false;
    }
    let mut step_of = vec![NO_STEP; model.variables().len()];
    along(states, axis).for_each(|(step, var)| step_of[var.index()] = step as u32);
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
    let start: Vec<Var> = along(states, axis).filter(|it| it.0 == 0).map(|it| it.1).collect();
    2 * start.iter().filter(|var| is_given[var.index()]).count() > start.len()
        && 2 * ties.iter().filter(|&&count| count > 0).count() > steps
        && ties.iter().sum::<usize>() >= LOCAL_PER_FAR * far
}
