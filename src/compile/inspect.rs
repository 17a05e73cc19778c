//! Reports on the tables and diagrams of a model.

use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::choice::Spare;
use super::indexing::Indexing;
use super::method::Method;
use super::plan::borrowed;
use super::relations::conjuncts;
use super::small_tables;
use crate::diagram::{Budget, Graph};
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::model::{Kind, Model, Relation, Var};
use crate::options::{Filter, Options, Search};

/// The shape of one table, automaton or diagram, over the declared domains of its variables.
#[derive(Clone, Debug)]
pub struct Inspection {
    constraint: usize,
    element: &'static str,
    line: Option<u64>,
    arity: usize,
    shape: Arc<Shape>,
    filter: &'static str,
    reason: Arc<str>,
}

#[derive(Debug)]
struct Shape {
    tuples: Option<BigUint>,
    nodes: usize,
    arcs: u128,
}

impl Inspection {
    /// The constraint's rank in the model, from 0.
    pub fn constraint(&self) -> usize {
        self.constraint
    }

    /// The XCSP3 name of the constraint: `extension`, `regular` or `mdd`.
    pub fn element(&self) -> &str {
        self.element
    }

    /// The line that states the constraint, if it comes from a file.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// The length of the scope.
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// The number of allowed tuples, unless the deterministic diagram is too large to build.
    pub fn tuples(&self) -> Option<&BigUint> {
        self.shape.tuples.as_ref()
    }

    /// The nodes of the diagram, with the terminal.
    pub fn nodes(&self) -> usize {
        self.shape.nodes
    }

    /// The arcs of the diagram, one for each value out of each node.
    pub fn arcs(&self) -> u128 {
        self.shape.arcs
    }

    /// The cells of the table of allowed tuples for each arc of the diagram, if that is finite.
    pub fn compression(&self) -> Option<f64> {
        let tuples: f64 = self.tuples()?.to_string().parse().ok()?;
        Some(tuples * self.arity as f64 / self.arcs() as f64).filter(|ratio| ratio.is_finite())
    }

    /// The filter's name. It is `binary` for a bit matrix, and `none` if no filter is needed.
    pub fn filter(&self) -> &str {
        self.filter
    }

    /// Why that filter, in words meant for people.
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl Model {
    /// A report on each table, automaton and diagram, with the filter that `options` gives it.
    pub fn inspect(&self, options: &Options) -> Result<Vec<Inspection>> {
        let filters = self.filters(options)?;
        let unfiltered = ("none", Arc::from("the domains settle it"));
        let mut shapes = FxHashMap::default();
        let mut reports = Vec::new();
        for (position, constraint) in self.constraints().iter().enumerate() {
            let Kind::Relation(scope, relation) = &constraint.kind else { continue };
            let key = (relation.identity(), self.declared(scope));
            if !shapes.contains_key(&key) {
                let graphs =
                    exact_graphs(relation, &key.1).map_err(|e| self.locate(position, e))?;
                shapes.insert(key.clone(), Arc::new(Shape::of(&graphs)));
            }
            let (filter, reason) = filters.get(&position).unwrap_or(&unfiltered).clone();
            reports.push(Inspection {
                constraint: position,
                element: constraint.element(),
                line: constraint.line(),
                arity: scope.len(),
                shape: Arc::clone(&shapes[&key]),
                filter,
                reason,
            });
        }
        Ok(reports)
    }

    /// A Graphviz drawing of a table, automaton or diagram, by its rank among the constraints.
    pub fn draw(&self, constraint: usize) -> Result<String> {
        let count = self.constraint_count();
        let stated = self.constraints().get(constraint).ok_or_else(|| {
            Error::invalid(format!(
                "no constraint {constraint}: there are {count}, numbered from 0"
            ))
        })?;
        let draw = || {
            let Kind::Relation(scope, relation) = &stated.kind else {
                let cause = format!("`{}` has no diagram to draw", stated.element());
                return Err(Error::invalid(cause));
            };
            let mut graphs = exact_graphs(relation, &self.declared(scope))?.into_iter();
            let first = graphs.next().unwrap_or_else(|| Graph::empty(scope.len()));
            let graph =
                graphs.try_fold(first, |all, next| all.intersection(&next, Budget::FULL))?;
            let values_text = |level: usize, values: &Domain| match self.is_symbolic(scope[level]) {
                true => {
                    let names = values.values().map(|value| self.value_text(scope[level], value));
                    names.collect::<Vec<_>>().join(", ")
                }
                false => values.to_string(),
            };
            Ok(graph.to_dot(|level| self.name(scope[level]), values_text))
        };
        draw().map_err(|error| self.locate(constraint, error))
    }

    fn declared(&self, scope: &[Var]) -> Vec<Arc<Domain>> {
        scope.iter().map(|var| Arc::clone(&self.domains()[var.index()])).collect()
    }

    /// The name of each constraint's filter, and the reason for it.
    fn filters(&self, options: &Options) -> Result<FxHashMap<usize, (&'static str, Arc<str>)>> {
        // A learning network turns the smallest relations into clauses, which have no filter.
        let search = if options.search == Search::Learn { Search::Auto } else { options.search };
        let options = &options.clone().search(search);
        let mut plan = super::lower(self, options)?.plan;
        small_tables::give_graphs(&mut plan, self)?;
        let (indexing, mut spare) = (Indexing::of(&plan), Spare::default());
        let mut filters = FxHashMap::default();
        for mut shared in std::mem::take(&mut plan.relations) {
            let method = Method::of(&mut shared, &plan, &indexing, options, &mut spare);
            let filter = match method.map_err(|error| self.locate(shared.uses[0].origin, error))? {
                Method::Refuted => continue,
                Method::Matrix => ("binary", Arc::from("two variables")),
                Method::Scan(tables, _) => (
                    Filter::Ct.name(),
                    format!("{} rows, listed from the start", tables[0].count()).into(),
                ),
                Method::Filter(filter) => {
                    (super::choice::name(&filter.1.algorithm), Arc::from(filter.1.reason))
                }
            };
            for each in &shared.uses {
                filters.entry(each.origin).or_insert_with(|| filter.clone());
            }
        }
        Ok(filters)
    }
}

/// Graphs whose intersection is the relation, with no arc over a hole in a domain.
fn exact_graphs(relation: &Relation, domains: &[Arc<Domain>]) -> Result<Vec<Graph>> {
    let domains = borrowed(domains);
    conjuncts(relation, &domains)?.iter().map(|graph| graph.restrict(&domains)).collect()
}

impl Shape {
    fn of(graphs: &[Graph]) -> Shape {
        Shape {
            tuples: match graphs {
                [graph] if graph.is_deterministic() => Some(graph.path_count()),
                _ => None,
            },
            nodes: graphs.iter().map(Graph::node_count).sum(),
            arcs: graphs.iter().map(Graph::arc_count).sum(),
        }
    }
}
