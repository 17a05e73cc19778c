//! Keeping the order of the tasks that a neighbourhood does not free, and not their times. A
//! schedule can then close up around what has moved (Godard, Laborie and Nuijten, 2005).

use crate::compile::Node;
use crate::engine::{Addition, Literal};
use crate::model::{Expr, Global, Kind, Model, Var};
use crate::propagator::Linear;
use crate::search::improving::definitions::{as_constant, as_variable};
use crate::search::learning::Learner;

/// The most tasks on one resource that are chained.
const MAX_TASKS: usize = 2_000;

/// The most tasks that one task is kept after.
const MAX_PREDECESSORS: usize = 6;

/// A comparison has at most this many variables, and one with more values than this.
const MAX_COMPARED: usize = 10;
const FEW_VALUES: u64 = 12;

/// An origin, and a length that is a variable or a constant.
#[derive(Clone, Copy)]
struct Task {
    origin: Var,
    length: Result<Var, i64>,
}

#[derive(Default)]
pub(super) struct Orders {
    resources: Vec<Vec<Task>>,
    /// 0/1 variables, each list with the wider ones that it compares.
    comparisons: Vec<(Vec<Var>, Vec<Var>)>,
    /// For each variable of the model, whether it is a time.
    pub is_time: Vec<bool>,
}

fn task(origin: &Expr, length: &Expr) -> Option<Task> {
    let length = as_variable(Node::of(length)).map(Ok).or(as_constant(length).map(Err))?;
    Some(Task { origin: as_variable(Node::of(origin))?, length })
}

impl Orders {
    pub fn of(model: &Model, learner: &Learner) -> Self {
        let (mut orders, store) = (Orders::default(), learner.store());
        for part in model.constraints().iter().flat_map(|each| each.kind.parts()) {
            let Kind::Global(global) = part else { continue };
            let mut tasks: Vec<Task> = match &**global {
                Global::Cumulative { tasks, .. } => {
                    tasks.iter().filter_map(|it| task(&it[0], &it[1])).collect()
                }
                Global::NoOverlap { boxes, .. } if boxes.iter().all(|sides| sides.len() == 1) => {
                    boxes.iter().filter_map(|sides| task(&sides[0][0], &sides[0][1])).collect()
                }
                _ => continue,
            };
            // A variable of two values may be a view, which no propagator can read.
            tasks.retain(|task| {
                [Ok(task.origin), task.length].iter().flatten().all(|&var| !learner.is_view(var))
            });
            orders.resources.extend((2..=MAX_TASKS).contains(&tasks.len()).then_some(tasks));
        }
        let constraints = &learner.network.constraints;
        for scope in (0..constraints.count() as u32)
            .map(|at| constraints.scope(at))
            .filter(|it| it.len() <= MAX_COMPARED)
        {
            let open = scope.iter().copied().filter(|&var| !store.is_fixed(var));
            let (flags, compared): (Vec<_>, Vec<_>) = open.partition(|&var| store.size(var) == 2);
            if !flags.is_empty()
                && compared.iter().filter(|&&var| store.size(var) > FEW_VALUES).count() >= 2
            {
                orders.comparisons.push((flags, compared));
            }
        }
        orders.is_time = vec![false; model.variables().len()];
        let origins = orders.resources.iter().flatten().map(|task| task.origin);
        let compared = orders
            .comparisons
            .iter()
            .flat_map(|it| &it.1)
            .copied()
            .filter(|&var| store.size(var) > FEW_VALUES);
        for var in origins.chain(compared).filter(|var| var.index() < model.variables().len()) {
            orders.is_time[var.index()] = true;
        }
        orders
    }

    /// Keeps what a solution says of the variables that are not touched.
    pub fn keep(
        &self,
        values: &[i64],
        is_touched: &[bool],
        learner: &Learner,
        literals: &mut Vec<Literal>,
    ) -> Vec<Addition> {
        let is_kept = |var: &Var| is_touched.get(var.index()) != Some(&true);
        for (flags, _) in self.comparisons.iter().filter(|it| it.1.iter().all(is_kept)) {
            literals.extend(
                flags.iter().flat_map(|&flag| learner.literals_for(flag, values[flag.index()])),
            );
        }
        let mut pairs = Vec::new();
        for tasks in &self.resources {
            let timed = tasks.iter().filter(|task| is_kept(&task.origin)).map(|&task| {
                let (start, length) = (
                    values[task.origin.index()],
                    task.length.map_or_else(|it| it, |var| values[var.index()]),
                );
                (start.saturating_add(length), start, task)
            });
            let mut timed: Vec<_> = timed.filter(|it| it.0 > it.1).collect();
            timed.sort_by_key(|it| it.0);
            for &(_, start, later) in &timed {
                // One that ends before another of these starts comes first through that one.
                let earlier = timed[..timed.partition_point(|it| it.0 <= start)]
                    .iter()
                    .rev()
                    .take(MAX_PREDECESSORS);
                let last_start = earlier.clone().map(|it| it.1).max();
                pairs.extend(
                    earlier
                        .filter(|it| Some(it.0) > last_start)
                        .map(|it| (it.2.origin, it.2.length, later.origin)),
                );
            }
        }
        pairs.sort_unstable();
        pairs.dedup();
        pairs.retain(|&(origin, length, later)| {
            origin != later && length != Ok(origin) && length != Ok(later)
        });
        let store = learner.store();
        let precedence = |(origin, length, later): (Var, Result<Var, i64>, Var)| {
            let terms: Vec<_> =
                [(1, origin), (-1, later)].into_iter().chain(length.map(|var| (1, var))).collect();
            let limit = -i128::from(length.err().unwrap_or(0));
            let sum = Linear::new(&terms, None, Some(limit), |var| {
                store.max(var).abs_diff(store.min(var))
            });
            let watches = sum.watches();
            (Box::new(sum) as Box<_>, watches)
        };
        pairs.into_iter().map(precedence).collect()
    }
}
