//! `channel`.

use std::sync::Arc;

use super::all_different::add_hall_sets;
use super::terms::{allow_grid, are_distinct, restrict, terms_of};
use crate::compile::lower::Lowering;
use crate::domain::Domain;
use crate::engine::{Event, Priority};
use crate::error::Result;
use crate::model::Expr;
use crate::propagator::{Channel, Term};

pub(super) fn add(lowering: &mut Lowering, left: &[Expr], right: &[Expr]) -> Result<()> {
    allow_grid("a `channel`", left.len(), right.len())?;
    if left.is_empty() {
        return Ok(());
    }
    let (left, right) = (terms_of(lowering, left)?, terms_of(lowering, right)?);
    let (plan, both) = (&mut lowering.plan, [&left[..], &right].concat());
    let positions = Domain::from(0..right.len() as i64);
    restrict(plan, if left.len() == right.len() { &both } else { &left }, &positions);
    // The paper's queue would not let the channel finish before the matching runs.
    let has_inverse = left.len() == right.len() && !plan.prefers_tables;
    add_hall_sets(plan, &left, Arc::default(), if has_inverse { &right } else { &[] });
    let has_repeats = !are_distinct(both.iter().map(|term| term.var));
    let watches = Term::watches(&both, Event::Domain);
    plan.propagate(Priority::Medium, watches, move |store| {
        Channel::new(&left, &right, has_repeats, store)
    });
    Ok(())
}
