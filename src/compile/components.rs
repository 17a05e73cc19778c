//! The objective as the learning searches see it: one flat sum, and the independent components of
//! the model that it adds up.

use super::lower::{Lowering, Sum};
use super::plan::Plan;
use crate::error::Result;
use crate::model::Var;

/// Variables that share no constraint with the others, but for the sums that add up the cost.
#[derive(Debug)]
pub(crate) struct Component {
    /// Its share of the cost, up to a constant.
    pub cost: Var,
    pub variables: Vec<Var>,
}

/// Calls `visit` with the variables of each constraint, but for the sums that are `skipped`.
fn for_each_scope(
    plan: &Plan,
    skipped: &[bool],
    mut visit: impl FnMut(&mut dyn Iterator<Item = Var>),
) {
    for each in plan.relations.iter().flat_map(|shared| &shared.uses) {
        visit(&mut each.scope.iter().copied());
    }
    for ((sum, _), _) in plan.sums.iter().zip(skipped).filter(|it| !it.1) {
        visit(&mut sum.terms.iter().map(|term| term.1));
    }
    for recipe in &plan.recipes {
        visit(&mut recipe.watches.iter().map(|watch| watch.0));
    }
    for clause in plan.clauses.split_inclusive(|literal| literal.2) {
        visit(&mut clause.iter().map(|literal| literal.0));
    }
    for pick in &plan.picks {
        visit(&mut pick.items.iter().copied().chain([pick.index, pick.result]));
    }
}

/// Replaces each subtotal by its terms, and marks the equations that define those as `used`.
///
/// A subtotal is in no other constraint, and its domain does not stop it from being cheap.
pub(super) fn flattened(objective: Sum, used: &mut [bool], plan: &Plan) -> Result<Sum> {
    let mut mentions = vec![0u32; plan.domains.len()];
    for_each_scope(plan, used, |scope| scope.for_each(|var| mentions[var.index()] += 1));
    let mut equations = vec![None; plan.domains.len()];
    for (at, (sum, _)) in plan.sums.iter().enumerate().filter(|it| it.1.0.low == it.1.0.high) {
        for &(sign, var) in sum.terms.iter().filter(|term| term.0.abs() == 1 && !used[at]) {
            equations[var.index()] = Some((at, i128::from(sign)));
        }
    }
    let (mut flat, mut waiting) = (Sum::constant(objective.constant), objective.terms);
    while let Some((weight, var)) = waiting.pop() {
        let own = Sum { terms: vec![(weight, var)], constant: 0 };
        let equation =
            equations[var.index()].filter(|it| mentions[var.index()] == 1 && !used[it.0]);
        let replaced = |(at, sign): (usize, i128)| {
            let (sum, mut parts) = (&plan.sums[at].0, Sum::default());
            let others = sum.terms.iter().filter(|term| term.1 != var);
            let terms = others.map(|&(weight, var)| (weight.into(), var)).collect();
            parts.add(-weight * sign, &Sum { terms, constant: -sum.low? }).ok()?;
            (parts.bounds(plan).ok()?.0 >= own.bounds(plan).ok()?.0).then_some((at, parts))
        };
        let Some((at, parts)) = equation.and_then(replaced) else {
            flat.add(1, &own)?;
            continue;
        };
        used[at] = true;
        plan.sums[at].0.terms.iter().for_each(|term| mentions[term.1.index()] -= 1);
        flat.add(1, &Sum::constant(parts.constant))?;
        waiting.extend(parts.terms);
    }
    flat.simplified(plan)
}

/// The terms of a sum and the variables, for each component that has some of the terms.
pub(super) fn split(objective: &Sum, used: &[bool], plan: &Plan) -> Vec<(Sum, Vec<Var>)> {
    let mut leaders: Vec<usize> = (0..plan.domains.len()).collect();
    let find = |leaders: &mut [usize], var: Var| {
        let mut at = var.index();
        while leaders[at] != at {
            (leaders[at], at) = (leaders[leaders[at]], leaders[at]);
        }
        at
    };
    for_each_scope(plan, used, |scope| {
        let mut first = None;
        for var in scope.filter(|&var| plan.constant(var).is_none()) {
            let own = find(&mut leaders, var);
            leaders[own] = *first.get_or_insert(own);
        }
    });
    let (mut places, mut components) = (vec![None; leaders.len()], Vec::<(Sum, Vec<Var>)>::new());
    for &(weight, var) in &objective.terms {
        let at = *places[find(&mut leaders, var)].get_or_insert(components.len());
        components.resize_with(components.len().max(at + 1), Default::default);
        components[at].0.terms.push((weight, var));
    }
    for var in (0..leaders.len()).map(Var::new) {
        places[find(&mut leaders, var)].into_iter().for_each(|at| components[at].1.push(var));
    }
    components
}

/// Gives each component of several variables a cost of its own, and requires the whole cost to be
/// their sum. There is none unless two have several variables.
pub(super) fn add(
    lowering: &mut Lowering,
    cost: Var,
    constant: i128,
    split: Vec<(Sum, Vec<Var>)>,
) -> Result<Vec<Component>> {
    let fits = |sum: &Sum| {
        let bounds = sum.bounds(&lowering.plan);
        bounds.is_ok_and(|(low, high)| high.max(-low) <= crate::engine::MAX_MAGNITUDE)
    };
    if split.iter().filter(|it| it.1.len() > 1).count() < 2 || !split.iter().all(|it| fits(&it.0)) {
        return Ok(Vec::new());
    }
    let (mut total, mut components) = (Sum { terms: vec![(-1, cost)], constant }, Vec::new());
    for (sum, variables) in split {
        if variables.len() == 1 {
            total.add(1, &sum)?;
        } else {
            let cost = lowering.variable_for(sum)?;
            total.terms.push((1, cost));
            components.push(Component { cost, variables });
        }
    }
    lowering.require_zero(total).map(|()| components)
}
