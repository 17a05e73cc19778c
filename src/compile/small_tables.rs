//! Very many small tables, which go to their filter with no graph in between.
//!
//! A graph takes several times the memory of a small table, and most of the time to compile it.
//! Only the tree does without: the presolve, learning and counting all need graphs.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::plan::Plan;
use super::relations::{Stated, add_all};
use crate::diagram::Table;
use crate::domain::Domain;
use crate::error::Result;
use crate::filter::ShortRows;
use crate::model::{Model, Relation, Var};
use crate::options::{Filter, Options, Search};

/// A table that more constraints share pays for its graph.
const MAX_USES: usize = 4;

const MAX_ROWS: usize = 128;

/// Adds the constraints that can do without a graph, and takes them off the list.
pub(super) fn take(plan: &mut Plan, options: &Options, constraints: &mut Vec<Stated>) {
    let is_for_tree = !plan.learns && !plan.is_query && options.search != Search::Paper;
    let least = plan.thresholds.many_tables;
    if !is_for_tree || options.filter != Filter::Auto || constraints.len() < least {
        return;
    }
    let mut uses = FxHashMap::<_, usize>::default();
    constraints.iter().for_each(|stated| *uses.entry(stated.2.identity()).or_default() += 1);
    if uses.len() < least {
        return;
    }
    constraints.retain(|&(origin, scope, relation)| {
        let is_small = uses[&relation.identity()] <= MAX_USES && is_small(plan, scope, relation);
        let table = || SmallTable { scope: scope.into(), relation: relation.clone(), origin };
        plan.small_tables.extend(is_small.then(table));
        !is_small
    });
}

/// Makes them relations like any other. That adds no helper variable.
pub(super) fn give_graphs(plan: &mut Plan, model: &Model) -> Result<()> {
    let tables = std::mem::take(&mut plan.small_tables);
    let stated: Vec<_> = tables.iter().map(|it| (it.origin, &it.scope[..], &it.relation)).collect();
    add_all(plan, model, &stated)
}

fn is_small(plan: &Plan, scope: &[Var], relation: &Relation) -> bool {
    let Some((table, is_allowed)) = table_of(relation) else { return false };
    let declared = declared(plan, scope);
    scope.len() > 1
        && ShortRows::takes(table, is_allowed, &declared, MAX_ROWS)
        && declared.iter().all(|it| it.size() <= plan.thresholds.indexed_values)
        && (1..scope.len()).all(|at| !scope[..at].contains(&scope[at]))
}

/// With whether its rows are the allowed ones.
fn table_of(relation: &Relation) -> Option<(&Table, bool)> {
    match relation {
        Relation::Allowed(table) => Some((table, true)),
        Relation::Forbidden(table) => Some((table, false)),
        _ => None,
    }
}

pub(super) struct SmallTable {
    pub scope: SmallVec<[Var; 4]>,
    relation: Relation,
    origin: usize,
}

impl SmallTable {
    fn table(&self) -> (&Table, bool) {
        table_of(&self.relation).expect("only a table is small")
    }

    /// About the arcs that its graph would have.
    pub fn cells(&self) -> usize {
        self.table().0.len() * self.scope.len()
    }

    pub fn rows(&self, plan: &Plan) -> ShortRows {
        let (table, is_allowed) = self.table();
        ShortRows::of_table(table, is_allowed, &declared(plan, &self.scope))
    }
}

/// A declared domain that short rows can hold keeps an index for each of its values.
fn declared<'a>(plan: &'a Plan, scope: &[Var]) -> SmallVec<[&'a Domain; 8]> {
    scope.iter().map(|var| &*plan.declared[var.index()]).collect()
}

#[cfg(test)]
mod tests {
    use crate::compile::Planned;
    use crate::{Constraint, Model, Options, Table};

    /// A graph would fix `x[0]` before the expression is taken apart, which then needs fewer helpers.
    #[test]
    fn the_presolve_sees_the_tables_and_the_same_helpers_as_the_tree() {
        let mut model = Model::new();
        let x = model.array("x", &[4], 0..=3).unwrap();
        let table = Table::from_rows(2, [[1, 0], [1, 2]]).unwrap();
        model.post(Constraint::allowed(&x[..2], table)).unwrap();
        let holds = (x[0] * x[2]).equals(2) | (x[0] * x[3]).equals(3);
        model.post(Constraint::holds(holds)).unwrap();
        let usual = Options::default().with_propagators(true);
        let planned = Planned::new(&model, &usual.clone().with_many_tables()).unwrap();
        let (variables, relations) = (planned.plan.domains.len(), planned.plan.relations.len());
        assert_ne!(Planned::new(&model, &usual).unwrap().plan.domains.len(), variables);
        let whole = planned.with_all_graphs(&model).unwrap().plan;
        assert_eq!((whole.domains.len(), whole.relations.len()), (variables, relations + 1));
    }
}
