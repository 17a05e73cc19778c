//! A model as bytes, on its way to a worker. Names stay behind, and what is shared goes once.
//!
//! This is no stored format: both ends must be the same build, which the bytes start by saying.

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::error::{Error, ErrorKind, Result};
use crate::model::{Global, Kind, Relation};
use crate::{Constraint, Domain, Expr, Model, Var};

const VERSION: &str = concat!("mddf ", env!("CARGO_PKG_VERSION"), "\n");

#[derive(Serialize, Deserialize)]
enum Part {
    /// With the position of the relation.
    Relation(Vec<Var>, usize),
    Intension(Expr),
    Instantiation(Vec<(Var, i64)>),
    Global(Box<Global>),
}

#[derive(Default, Serialize, Deserialize)]
struct Wire {
    domains: Vec<Arc<Domain>>,
    /// For each variable, the position of its domain.
    variables: Vec<usize>,
    hidden: crate::model::Hidden,
    relations: Vec<Relation>,
    parts: Vec<Part>,
    objective: Option<(Expr, bool)>,
}

fn position_in<K: std::hash::Hash + Eq, T: Clone>(
    (items, positions): (&mut Vec<T>, &mut FxHashMap<K, usize>),
    key: K,
    item: &T,
) -> usize {
    *positions.entry(key).or_insert_with(|| {
        items.push(item.clone());
        items.len() - 1
    })
}

pub(super) fn encode(model: &Model) -> Result<Vec<u8>> {
    let objective = model.objective().map(|goal| (goal.expression.clone(), goal.is_maximised));
    let mut wire = Wire { hidden: model.hidden(), objective, ..Wire::default() };
    let (mut domains, mut relations) = (FxHashMap::default(), FxHashMap::default());
    for domain in model.domains() {
        wire.variables.push(position_in(
            (&mut wire.domains, &mut domains),
            Arc::as_ptr(domain),
            domain,
        ));
    }
    for kind in model.constraints().iter().flat_map(|each| each.kind.parts()) {
        wire.parts.push(match kind {
            Kind::Relation(scope, relation) => {
                let known = (&mut wire.relations, &mut relations);
                Part::Relation(scope.clone(), position_in(known, relation.identity(), relation))
            }
            Kind::Intension(expression) => Part::Intension(expression.clone()),
            Kind::Instantiation(pairs) => Part::Instantiation(pairs.clone()),
            Kind::Global(global) => Part::Global(global.clone()),
            Kind::All(_) => unreachable!("no part is a conjunction"),
        });
    }
    postcard::to_extend(&wire, VERSION.as_bytes().to_vec())
        .map_err(|error| Error::new(ErrorKind::Internal, error.to_string()))
}

pub(super) fn decode(bytes: &[u8]) -> Result<Model> {
    let mismatch = || {
        Error::invalid(format!("the worker has {}, and the client another build", VERSION.trim()))
    };
    let bytes = bytes.strip_prefix(VERSION.as_bytes()).ok_or_else(mismatch)?;
    let wire: Wire = postcard::from_bytes(bytes).map_err(|_| mismatch())?;
    let mut model = Model::new();
    let domains: Vec<_> = wire.variables.iter().map(|&at| wire.domains.get(at).cloned()).collect();
    model.declare("x", &[domains.len()], &domains, false)?;
    model.hide(wire.hidden);
    for part in wire.parts {
        model.post(Constraint::new(match part {
            Part::Relation(scope, at) => {
                Kind::Relation(scope, wire.relations.get(at).ok_or_else(mismatch)?.clone())
            }
            Part::Intension(expression) => Kind::Intension(expression),
            Part::Instantiation(pairs) => Kind::Instantiation(pairs),
            Part::Global(global) => Kind::Global(global),
        }))?;
    }
    match wire.objective {
        Some((goal, true)) => model.maximise(goal)?,
        Some((goal, false)) => model.minimise(goal)?,
        None => {}
    }
    Ok(model)
}
