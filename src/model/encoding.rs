//! Models and constraints for serde. What they share is written once, and is shared again when read.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::sync::{Arc, Mutex, PoisonError};

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{
    Clause, Constraint, Declaration, Expr, Global, Kind, Model, Names, Objective, Origin, Relation,
    Remarks, Var,
};
use crate::domain::Domain;
use crate::numbering::Numbering;

type Relations = Numbering<(usize, bool), Relation>;

#[derive(Serialize, Deserialize)]
enum FlatKind<'a> {
    Relation(Cow<'a, [Var]>, usize),
    Intension(Cow<'a, Expr>),
    Clause(Cow<'a, Clause>),
    Instantiation(Cow<'a, [(Var, i64)]>),
    Global(Cow<'a, Global>),
    All(Vec<FlatKind<'a>>),
}

impl<'a> FlatKind<'a> {
    fn of(kind: &'a Kind, relations: &mut Relations) -> Self {
        match kind {
            Kind::Relation(scope, relation) => FlatKind::Relation(
                scope[..].into(),
                relations.position(relation.identity(), |_| relation.clone()) as usize,
            ),
            Kind::Intension(expression) => FlatKind::Intension(Cow::Borrowed(expression)),
            Kind::Clause(clause) => FlatKind::Clause(Cow::Borrowed(clause)),
            Kind::Instantiation(pairs) => FlatKind::Instantiation(pairs.into()),
            Kind::Global(global) => FlatKind::Global(Cow::Borrowed(global)),
            Kind::All(parts) => {
                FlatKind::All(parts.iter().map(|part| FlatKind::of(part, relations)).collect())
            }
        }
    }

    fn restored(self, relations: &[Relation]) -> Option<Kind> {
        Some(match self {
            FlatKind::Relation(scope, at) => {
                Kind::Relation(scope.into(), relations.get(at)?.clone())
            }
            FlatKind::Intension(expression) => expression.into_owned().into(),
            FlatKind::Clause(clause) => Kind::Clause(clause.into_owned()),
            FlatKind::Instantiation(pairs) => Kind::Instantiation(pairs.into_owned()),
            FlatKind::Global(global) => global.into_owned().into(),
            FlatKind::All(parts) => Kind::All(
                parts.into_iter().map(|part| part.restored(relations)).collect::<Option<_>>()?,
            ),
        })
    }
}

#[derive(Serialize, Deserialize)]
struct FlatConstraint<'a> {
    kind: FlatKind<'a>,
    line: Option<u64>,
    id: Option<Box<str>>,
    stated_as: Option<Cow<'a, str>>,
    origin: Option<Cow<'a, Origin>>,
}

#[derive(Serialize, Deserialize)]
struct FlatConstraints<'a> {
    relations: Vec<Relation>,
    constraints: Vec<FlatConstraint<'a>>,
}

impl<'a> FlatConstraints<'a> {
    fn of(constraints: &'a [Constraint]) -> Self {
        let mut relations = Relations::new();
        let flatten = |constraint: &'a Constraint| FlatConstraint {
            kind: FlatKind::of(&constraint.kind, &mut relations),
            line: constraint.line(),
            id: constraint.id().map(Box::from),
            stated_as: constraint.stated_as().map(Cow::Borrowed),
            origin: constraint.origin().map(Cow::Borrowed),
        };
        let constraints = constraints.iter().map(flatten).collect();
        FlatConstraints { relations: relations.items, constraints }
    }

    fn restored(self) -> Option<Vec<Constraint>> {
        let restore = |FlatConstraint { kind, line, id, stated_as, origin }| {
            let kind = kind.restored(&self.relations)?;
            let constraint = match stated_as {
                Some(element) => Constraint::named(interned(&element), kind),
                None => Constraint::new(kind),
            };
            Some(constraint.at_line(line).with_id(id).with_origin(origin.map(Cow::into_owned)))
        };
        self.constraints.into_iter().map(restore).collect()
    }
}

/// There are a few dozen names of elements, and each is leaked once.
fn interned(element: &str) -> &'static str {
    static KNOWN: Mutex<BTreeSet<&'static str>> = Mutex::new(BTreeSet::new());
    let mut known = KNOWN.lock().unwrap_or_else(PoisonError::into_inner);
    known.get(element).copied().unwrap_or_else(|| {
        let element = &*String::from(element).leak();
        known.insert(element);
        element
    })
}

#[derive(Serialize, Deserialize)]
struct FlatDeclaration<'a> {
    name: Cow<'a, str>,
    shape: Cow<'a, [usize]>,
    cells: Cow<'a, [Option<Var>]>,
}

#[derive(Serialize, Deserialize)]
struct FlatModel<'a> {
    declarations: Vec<FlatDeclaration<'a>>,
    domains: Vec<Arc<Domain>>,
    /// For each variable, the position of its domain.
    variables: Vec<usize>,
    symbolic: Cow<'a, [bool]>,
    symbols: Cow<'a, [String]>,
    orders: Vec<Arc<[i64]>>,
    /// The variables whose values are listed in an order of their own, with its position.
    ordered: Vec<(Var, usize)>,
    constraints: FlatConstraints<'a>,
    objective: Cow<'a, Option<Objective>>,
    cell_count: usize,
    remarks: Cow<'a, Remarks>,
}

impl<'a> FlatModel<'a> {
    fn of(model: &'a Model) -> Self {
        // Every field is named, so that a new one cannot be forgotten.
        let Model {
            names,
            domains: declared,
            symbolic,
            symbols,
            symbol_values: _,
            listed_values,
            constraints,
            objective,
            cell_count,
            remarks,
            circuits: _,
            domain_pool: _,
            tables: _,
            automata: _,
            graphs: _,
        } = model;
        let (mut domains, mut orders) = (Numbering::new(), Numbering::new());
        let variables = declared
            .iter()
            .map(|it| domains.position(Arc::as_ptr(it), |_| it.clone()) as usize)
            .collect();
        let ordered = model.variables().filter_map(|var| {
            listed_values
                .get(&var)
                .map(|order| (var, orders.position(order.as_ptr(), |_| order.clone()) as usize))
        });
        let declarations = names.declarations().map(|Declaration { name, shape, cells }| {
            FlatDeclaration { name: name.into(), shape: shape.into(), cells: cells.into() }
        });
        FlatModel {
            declarations: declarations.collect(),
            variables,
            domains: domains.items,
            symbolic: symbolic.into(),
            symbols: symbols.into(),
            ordered: ordered.collect(),
            orders: orders.items,
            constraints: FlatConstraints::of(constraints),
            objective: Cow::Borrowed(objective),
            cell_count: *cell_count,
            remarks: Cow::Borrowed(remarks),
        }
    }

    fn restored(self) -> Option<Model> {
        let mut names = Names::default();
        for FlatDeclaration { name, shape, cells } in &self.declarations {
            names.add(Declaration { name, shape, cells }).ok()?;
        }
        let mut model = Model {
            names,
            symbolic: self.symbolic.into_owned(),
            objective: self.objective.into_owned(),
            cell_count: self.cell_count,
            remarks: self.remarks.into_owned(),
            ..Model::default()
        };
        for at in self.variables {
            model.domains.push(model.domain_pool.share(self.domains.get(at)?));
        }
        for symbol in self.symbols.iter() {
            model.add_symbol(symbol);
        }
        for (var, at) in self.ordered {
            model.listed_values.insert(var, Arc::clone(self.orders.get(at)?));
        }
        for constraint in self.constraints.restored()? {
            model.post(constraint).ok()?;
        }
        Some(model)
    }
}

const MISFIT: &str = "the parts do not fit together";

impl Serialize for Model {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        FlatModel::of(self).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Model {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        FlatModel::deserialize(deserializer)?.restored().ok_or_else(|| D::Error::custom(MISFIT))
    }
}

impl Serialize for Constraint {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        FlatConstraints::of(std::slice::from_ref(self)).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Constraint {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let constraints = FlatConstraints::deserialize(deserializer)?.restored();
        constraints.and_then(|mut only| only.pop()).ok_or_else(|| D::Error::custom(MISFIT))
    }
}
