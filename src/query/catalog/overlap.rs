//! The products of one catalog that another also has, as a model. Options and values are matched
//! by their names.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::diagram::Table;
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::model::{Constraint, Hidden, Kind, Model, Relation, Var};

/// The most rows that one row may become when its values are numbered anew.
const MAX_GROWTH: u128 = 4_096;

/// What a variable of the other model is in the overlap.
struct Counterpart {
    var: Var,
    /// From its values to those of `var`, where they differ.
    renumbering: Option<FxHashMap<i64, i64>>,
}

/// Its shown variables are those of `own`. An option that only `other` has may take any value, and
/// a feature that either lacks is false.
pub(super) fn overlap(own: &Model, other: &Model) -> Result<Model> {
    if own.hidden().count + other.hidden().count > 0 {
        return Err(Error::unsupported("FlatZinc models with hidden variables cannot be compared"));
    }
    let mut both = own.with_constraints(own.constraints().to_vec());
    for var in
        own.variables().filter(|&var| own.is_feature(var) && other.find(&own.name(var)).is_none())
    {
        both.post(Constraint::holds(!var))?;
    }
    let (mut counterparts, mut has_loose) = (Vec::new(), false);
    for theirs in other.variables() {
        let Some(var) = own.find(&other.name(theirs)) else {
            let domain =
                if other.is_feature(theirs) { [0].into() } else { other.domain(theirs).clone() };
            has_loose |= domain.size() > 1;
            let var = both.add_helpers(vec![Arc::new(domain)])?[0];
            counterparts.push(Counterpart { var, renumbering: None });
            continue;
        };
        let pairs = common_values(own, var, other, theirs);
        let common = match &pairs {
            Some(pairs) => pairs.values().copied().collect(),
            None => own.domain(var).intersection(other.domain(theirs)),
        };
        if common != *own.domain(var) {
            both.post(Constraint::holds(var.is_in(common)))?;
        }
        counterparts.push(Counterpart {
            var,
            renumbering: pairs.filter(|it| it.iter().any(|(a, b)| a != b)),
        });
    }
    // A constraint that cannot be renumbered reads a copy, which keeps the other model's numbers.
    let mut copies: FxHashMap<Var, Var> = FxHashMap::default();
    for constraint in other.constraints() {
        if let Some(kind) = renumbered(&constraint.kind, &counterparts, other) {
            both.post(Constraint::new(kind))?;
            continue;
        }
        for theirs in constraint.variables() {
            if let Counterpart { var, renumbering: Some(pairs) } = &counterparts[theirs.index()]
                && !copies.contains_key(&theirs)
            {
                let copy = both.add_helpers(vec![Arc::new(pairs.keys().copied().collect())])?[0];
                let link = Table::from_rows(2, pairs.iter().map(|(&theirs, &own)| [theirs, own]))?;
                both.post(Constraint::allowed(&[copy, *var], link))?;
                copies.insert(theirs, copy);
            }
        }
        let rename = |var: Var| copies.get(&var).copied().unwrap_or(counterparts[var.index()].var);
        both.post(Constraint::new(constraint.kind.clone().renamed(&rename)))?;
    }
    if has_loose {
        both.hide(Hidden {
            count: both.variables().len() - own.variables().len(),
            are_functions: false,
        });
    }
    Ok(both)
}

/// From the other model's values to those with the same text. `None` if both are integers.
fn common_values(own: &Model, var: Var, other: &Model, theirs: Var) -> Option<FxHashMap<i64, i64>> {
    let matches = |from: &Model, var: Var, to: &Model, counterpart: Var| {
        let pair =
            |value| Some((value, to.value_spelt(counterpart, &from.value_text(var, value))?));
        from.domain(var).values().filter_map(pair).collect::<Vec<_>>()
    };
    match (other.is_symbolic(theirs), own.is_symbolic(var)) {
        (true, _) => Some(matches(other, theirs, own, var).into_iter().collect()),
        (_, true) => {
            Some(matches(own, var, other, theirs).into_iter().map(|(a, b)| (b, a)).collect())
        }
        _ => None,
    }
}

/// A table in the numbers of the overlap, if it is one that needs them and stays small.
fn renumbered(kind: &Kind, counterparts: &[Counterpart], other: &Model) -> Option<Kind> {
    let Kind::Relation(scope, relation @ (Relation::Allowed(table) | Relation::Forbidden(table))) =
        kind
    else {
        return None;
    };
    scope.iter().any(|var| counterparts[var.index()].renumbering.is_some()).then_some(())?;
    let mut new = Table::new(scope.len());
    for row in 0..table.len() {
        let set = |(column, var): (usize, &Var)| {
            let (low, high) = table.span(row, column);
            match &counterparts[var.index()].renumbering {
                Some(pairs) if (low, high) != (i64::MIN, i64::MAX) => {
                    let values =
                        other.domain(*var).spans_within(low, high).flat_map(|it| it.0..=it.1);
                    values.filter_map(|value| pairs.get(&value).copied()).collect()
                }
                _ => Domain::from(low..=high),
            }
        };
        let sets: Vec<Domain> = scope.iter().enumerate().map(set).collect();
        (Table::rows_for(&sets) <= MAX_GROWTH).then_some(())?;
        new.push_sets(&sets).ok()?;
    }
    let state = if matches!(relation, Relation::Allowed(_)) {
        Relation::Allowed
    } else {
        Relation::Forbidden
    };
    Some(Kind::Relation(
        scope.iter().map(|var| counterparts[var.index()].var).collect(),
        state(new.into()),
    ))
}
