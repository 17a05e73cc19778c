//! Constraints as users state them.

use std::num::NonZeroU64;
use std::sync::Arc;

use super::{Clause, Expr, Global, Origin, Var};
use crate::diagram::{Automaton, Diagram, Table};
use crate::error::{Error, Result};

/// A rule for [`Model::post`](super::Model::post). A scope may name a variable more than once.
#[derive(Clone, Debug)]
pub struct Constraint {
    pub(crate) kind: Kind,
    /// Where a file states it.
    line: Option<NonZeroU64>,
    /// Boxed, since the largest models have none.
    labels: Option<Box<Labels>>,
}

#[derive(Clone, Debug, Default)]
struct Labels {
    /// The name that a file gives it.
    id: Option<Box<str>>,
    /// The XCSP3 element that states it, where the kind does not tell.
    stated_as: Option<&'static str>,
    origin: Option<Arc<Origin>>,
}

#[derive(Clone, Debug)]
pub(crate) enum Kind {
    /// The values of the scope form a tuple of the relation.
    Relation(Box<[Var]>, Relation),
    Intension(Expr),
    Clause(Clause),
    Instantiation(Vec<(Var, i64)>),
    Global(Box<Global>),
    /// Every part holds. No part is itself of this kind.
    All(Vec<Kind>),
}

/// A set of tuples. Constraints with equal relations share one allocation.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) enum Relation {
    Allowed(Arc<Table>),
    Forbidden(Arc<Table>),
    Regular(Arc<Automaton>),
    /// A diagram that a file gives as a list of arcs.
    Mdd(Arc<Automaton>),
    Diagram(Diagram),
}

impl Constraint {
    pub(crate) fn new(kind: Kind) -> Self {
        Constraint { kind, line: None, labels: None }
    }

    /// A constraint that messages call by the name of an XCSP3 element.
    pub(crate) fn named(element: &'static str, kind: impl Into<Kind>) -> Self {
        let labels = Some(Box::new(Labels { stated_as: Some(element), ..Labels::default() }));
        Constraint { labels, ..Constraint::new(kind.into()) }
    }

    pub(crate) fn at_line(self, line: impl Into<Option<u64>>) -> Self {
        Constraint { line: line.into().and_then(NonZeroU64::new), ..self }
    }

    pub(crate) fn with_id(mut self, id: Option<Box<str>>) -> Self {
        if id.is_some() || self.labels.is_some() {
            self.labels.get_or_insert_default().id = id;
        }
        self
    }

    pub(crate) fn with_origin(mut self, origin: impl Into<Option<Origin>>) -> Self {
        if let Some(origin) = origin.into() {
            self.labels.get_or_insert_default().origin = Some(Arc::new(origin));
        }
        self
    }

    pub(crate) fn origin(&self) -> Option<&Origin> {
        self.labels.as_ref()?.origin.as_deref()
    }

    pub(crate) fn line(&self) -> Option<u64> {
        self.line.map(NonZeroU64::get)
    }

    pub(crate) fn id(&self) -> Option<&str> {
        self.labels.as_ref()?.id.as_deref()
    }

    pub(crate) fn stated_as(&self) -> Option<&'static str> {
        self.labels.as_ref()?.stated_as
    }

    /// The scope's values match a row of the table.
    pub fn allowed(scope: &[Var], table: impl Into<Arc<Table>>) -> Self {
        Constraint::new(Kind::Relation(scope.into(), Relation::Allowed(table.into())))
    }

    /// The scope's values match no row of the table.
    pub fn forbidden(scope: &[Var], table: impl Into<Arc<Table>>) -> Self {
        Constraint::new(Kind::Relation(scope.into(), Relation::Forbidden(table.into())))
    }

    /// The automaton accepts the scope's values.
    pub fn regular(scope: &[Var], automaton: impl Into<Arc<Automaton>>) -> Self {
        Constraint::new(Kind::Relation(scope.into(), Relation::Regular(automaton.into())))
    }

    /// The scope's values are a tuple of the diagram.
    pub fn diagram(scope: &[Var], diagram: &Diagram) -> Self {
        Constraint::new(Kind::Relation(scope.into(), Relation::Diagram(diagram.clone())))
    }

    /// The expression is true, which is to say not 0.
    pub fn holds(expression: impl Into<Expr>) -> Self {
        Constraint::new(Kind::Intension(expression.into()))
    }

    /// The XCSP3 element that states such a constraint.
    pub(crate) fn element(&self) -> &'static str {
        self.stated_as().unwrap_or(match &self.kind {
            Kind::Relation(_, Relation::Allowed(_) | Relation::Forbidden(_)) => "extension",
            Kind::Relation(_, Relation::Regular(_)) => "regular",
            Kind::Relation(_, Relation::Mdd(_) | Relation::Diagram(_)) => "mdd",
            Kind::Instantiation(_) => "instantiation",
            Kind::Intension(_) | Kind::Clause(_) | Kind::Global(_) | Kind::All(_) => "intension",
        })
    }

    /// Each mention of a variable, in order.
    pub(crate) fn variables(&self) -> Vec<Var> {
        self.kind.variables()
    }
}

impl From<Expr> for Kind {
    fn from(expression: Expr) -> Self {
        Kind::Intension(expression)
    }
}

impl From<Global> for Kind {
    fn from(global: Global) -> Self {
        Kind::Global(Box::new(global))
    }
}

impl Kind {
    /// The conjunction of parts, none of which is a conjunction.
    pub fn all(parts: impl IntoIterator<Item: Into<Kind>>) -> Kind {
        let parts: Vec<Kind> = parts.into_iter().map(Into::into).collect();
        match <[Kind; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) if parts.is_empty() => Kind::Intension(1.into()),
            Err(parts) => Kind::All(parts),
        }
    }

    /// The parts of a conjunction, or the constraint itself.
    pub fn parts(&self) -> &[Kind] {
        match self {
            Kind::All(parts) => parts,
            other => std::slice::from_ref(other),
        }
    }

    /// Each mention of a variable, in order.
    pub fn variables(&self) -> Vec<Var> {
        let mut variables = Vec::new();
        self.visit_variables(|var| variables.push(var));
        variables
    }

    /// The same, with no allocation.
    pub fn visit_variables(&self, mut visit: impl FnMut(Var)) {
        for part in self.parts() {
            match part {
                Kind::Relation(scope, _) => scope.iter().copied().for_each(&mut visit),
                Kind::Intension(expression) => expression.variables().for_each(&mut visit),
                Kind::Clause(clause) => clause.literals().for_each(|literal| visit(literal.0)),
                Kind::Instantiation(pairs) => pairs.iter().for_each(|pair| visit(pair.0)),
                Kind::Global(global) => {
                    global.expressions().into_iter().flat_map(Expr::variables).for_each(&mut visit)
                }
                Kind::All(_) => part.variables().into_iter().for_each(&mut visit),
            }
        }
    }

    /// Checks that the parts fit together.
    pub fn validate(&self) -> Result<()> {
        match self {
            Kind::Relation(scope, relation) => match relation.arity() {
                Some(arity) if arity != scope.len() => Err(Error::invalid(format!(
                    "the scope has {} variables, but the tuples have {arity} values",
                    scope.len()
                ))),
                _ => Ok(()),
            },
            Kind::Intension(expression) => expression.validate(),
            Kind::Clause(_) | Kind::Instantiation(_) => Ok(()),
            Kind::Global(global) => global.validate(),
            Kind::All(parts) => parts.iter().try_for_each(Kind::validate),
        }
    }
}

impl Relation {
    /// The length of the tuples. An automaton takes any.
    fn arity(&self) -> Option<usize> {
        match self {
            Relation::Allowed(table) | Relation::Forbidden(table) => Some(table.arity()),
            Relation::Regular(_) | Relation::Mdd(_) => None,
            Relation::Diagram(diagram) => Some(diagram.arity()),
        }
    }

    /// A key that is equal for relations that share their allocation and their meaning.
    pub(crate) fn identity(&self) -> (usize, bool) {
        match self {
            Relation::Allowed(table) => (Arc::as_ptr(table) as usize, true),
            Relation::Forbidden(table) => (Arc::as_ptr(table) as usize, false),
            Relation::Regular(automaton) | Relation::Mdd(automaton) => {
                (Arc::as_ptr(automaton) as usize, true)
            }
            Relation::Diagram(diagram) => (Arc::as_ptr(diagram.graph()) as usize, true),
        }
    }
}
