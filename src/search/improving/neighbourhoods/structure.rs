//! What a model's neighbourhoods are made of: its groups of decisions, its constraint graph and the
//! terms of its cost.

use std::collections::BTreeMap;

use crate::compile::Node;
use crate::error::Result;
use crate::model::{Expr, Model, Var};
use crate::search::improving::definitions::{Definition, Definitions, LinearForm, as_variable};
use crate::search::learning::Learner;

/// The most arrays that are groups of their own, and the most dimensions that a group is cut along.
const MAX_ARRAYS: usize = 3;
const MAX_AXES: usize = 4;

/// A smaller group is not worth its turns.
const LEAST_GROUP: usize = 4;

/// Variables of which a neighbourhood frees some and keeps the rest. All others are free.
#[derive(Clone)]
pub(super) struct Group {
    pub variables: Vec<Var>,
    /// For some dimensions of arrays, each variable's index along it, if it has one.
    pub axes: Vec<Vec<Option<u32>>>,
}

pub(super) struct Structure {
    /// The decisions come first.
    pub groups: Vec<Group>,
    /// The variables of each constraint, and the constraints of each variable.
    pub scopes: Vec<Vec<Var>>,
    pub constraints: Vec<Vec<u32>>,
    /// Each computed variable with its inputs, after those.
    pub inputs: Vec<(Var, Vec<Var>)>,
    /// The terms of the cost, each with its weight.
    pub terms: Vec<(f64, Expr)>,
}

impl Structure {
    /// The search is at its root.
    pub fn of(model: &Model, learner: &Learner) -> Result<Self> {
        let definitions = Definitions::new(model)?;
        let is_goal = |var: Var| {
            model.objective().is_some_and(|it| as_variable(Node::of(&it.expression)) == Some(var))
        };
        let is_open = |var: &Var| !learner.is_settled(*var) && !is_goal(*var);
        let scope = |part: &(&crate::model::Kind, _)| {
            let mut scope = part.0.variables();
            scope.retain(is_open);
            scope.sort_unstable();
            scope.dedup();
            scope
        };
        let scopes: Vec<Vec<Var>> =
            definitions.parts.iter().map(scope).filter(|it| it.len() > 1).collect();
        let mut constraints = vec![Vec::new(); model.variables().len()];
        for (at, scope) in (0..).zip(&scopes) {
            scope.iter().for_each(|var| constraints[var.index()].push(at));
        }
        let terms = cost_terms(model, &definitions);

        // A wide term of the cost is most often a penalty that inequalities hold up.
        let mut is_penalty = vec![false; constraints.len()];
        for var in terms.iter().filter_map(|term| as_variable(Node::of(&term.1))) {
            is_penalty[var.index()] = model.domain(var).size() > 2;
        }
        let is_open = |var: &Var| is_open(var) && !constraints[var.index()].is_empty();
        let is_decision = |var: &Var| definitions.of[var.index()].is_none();
        let decisions: Vec<Var> = model.variables().filter(is_open).filter(is_decision).collect();
        let plain = decisions.iter().copied().filter(|var| !is_penalty[var.index()]);
        let phases = model.branching().into_iter().flat_map(|it| &it.phases);
        let annotated: Vec<Var> =
            phases.flat_map(|it| &it.variables).copied().filter(is_open).collect();
        let arrays = model.arrays();
        let mut own: Vec<Vec<Var>> = arrays
            .iter()
            .map(|it| it.1.iter().flatten().copied().filter(is_open).collect())
            .collect();
        own.retain(|it| {
            it.len() >= LEAST_GROUP
                && 2 * it.iter().filter(|var| is_decision(var)).count() >= it.len()
        });
        own.truncate(MAX_ARRAYS);

        let mut lists: Vec<Vec<Var>> = Vec::new();
        let wanted = [plain.collect(), annotated].into_iter().chain(own).chain([decisions]);
        for mut list in wanted.filter(|list| list.len() >= LEAST_GROUP) {
            list.sort_unstable();
            list.dedup();
            let shared = |other: &Vec<Var>| {
                list.iter().filter(|var| other.binary_search(var).is_ok()).count()
            };
            if lists.iter().all(|other| 10 * shared(other) < 9 * list.len().max(other.len())) {
                lists.push(list);
            }
        }
        let defined = definitions
            .order
            .iter()
            .filter_map(|&var| Some((var, definitions.of[var.index()].as_ref()?.0.inputs())));
        let groups = lists.into_iter().map(|list| Group::new(list, &arrays)).collect();
        Ok(Structure { groups, scopes, constraints, inputs: defined.collect(), terms })
    }
}

impl Group {
    /// Dimensions of one size are taken to be one, in whichever arrays they are.
    pub fn new(variables: Vec<Var>, arrays: &[(Vec<usize>, Vec<Option<Var>>)]) -> Self {
        let mut axes = BTreeMap::<(usize, usize), Vec<(usize, u32)>>::new();
        for (shape, cells) in arrays {
            let members = cells.iter().enumerate().filter_map(|(cell, var)| {
                Some((cell, variables.binary_search(var.as_ref()?).ok()?))
            });
            let members: Vec<_> = members.collect();
            for (depth, &size) in shape.iter().enumerate().filter(|it| *it.1 > 1) {
                let (stride, repeat) = (
                    shape[depth + 1..].iter().product::<usize>(),
                    shape[..depth].iter().filter(|&&it| it == size).count(),
                );
                let indices = members.iter().map(|&(cell, at)| (at, (cell / stride % size) as u32));
                axes.entry((size, repeat)).or_default().extend(indices);
            }
        }
        let mut axes: Vec<_> = axes
            .into_iter()
            .filter(|((size, _), it)| it.len() > *size && 2 * it.len() >= variables.len())
            .collect();
        axes.sort_by_key(|axis| std::cmp::Reverse(axis.1.len()));
        let spread = |(_, indices): (_, Vec<(usize, u32)>)| {
            let mut axis = vec![None; variables.len()];
            indices.into_iter().for_each(|(at, index)| axis[at] = Some(index));
            axis
        };
        Group { axes: axes.into_iter().take(MAX_AXES).map(spread).collect(), variables }
    }
}

/// The objective's terms, with those that are sums taken apart.
fn cost_terms(model: &Model, definitions: &Definitions) -> Vec<(f64, Expr)> {
    let form = model
        .objective()
        .and_then(|it| LinearForm::of([(model.cost_sign().into(), Node::of(&it.expression))]));
    let mut waiting: Vec<_> =
        form.unwrap_or_default().terms.into_iter().map(|it| (it.0 as f64, it.1)).collect();
    let (mut terms, mut is_seen) = (Vec::new(), vec![false; definitions.of.len()]);
    while let Some((weight, node)) = waiting.pop() {
        let var =
            as_variable(node).filter(|var| !std::mem::replace(&mut is_seen[var.index()], true));
        match var.and_then(|var| definitions.of[var.index()].as_ref()) {
            Some((Definition::Sum(form), _)) if form.terms.len() > 2 => {
                waiting.extend(
                    form.terms.iter().map(|&(factor, term)| (weight * factor as f64, term)),
                );
            }
            _ => terms.push((weight, node.to_expr())),
        }
    }
    terms
}
