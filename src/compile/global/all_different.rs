//! `allDifferent`.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::terms::{are_distinct, columns_for, expression_of, restrict, terms_of, values_of};
use crate::compile::lower::Lowering;
use crate::compile::plan::Plan;
use crate::domain::Domain;
use crate::engine::{Event, Priority};
use crate::error::Result;
use crate::model::Expr;
use crate::propagator::{Elimination, Grid, HallIntervals, Matching, Term};

/// The longest permutation that gets a clause for each value. A value's last place is found sooner
/// by that than by the matching, and with a shorter reason.
const MAX_PERMUTED: usize = 256;

pub(super) fn add(lowering: &mut Lowering, terms: &[Expr], except: &Domain) -> Result<()> {
    let terms = terms_of(lowering, terms)?;
    if let ([a, b], true) = (&terms[..], except.is_empty()) {
        return lowering.require(&expression_of(*a).differs_from(expression_of(*b)));
    }
    require(&mut lowering.plan, terms, except);
    Ok(())
}

pub(super) fn require(plan: &mut Plan, mut terms: Vec<Term>, except: &Domain) {
    let except = Arc::new(values_of(plan, &terms).intersection(except));
    let mut seen = FxHashSet::default();
    let repeats: Vec<Term> = terms.extract_if(.., |term| !seen.insert(*term)).collect();
    restrict(plan, &repeats, &except);
    if terms.len() < 2 {
        return;
    }
    add_hall_sets(plan, &terms, Arc::clone(&except), &[]);
    let watches = Term::watches(&terms, Event::Fixed);
    let own = terms.clone();
    plan.propagate(Priority::Cheap, watches, |store| Elimination::new(own, except, store));
    plan.mark_alike(&terms);
}

/// Adds what prunes more than the removal of fixed values, but does not replace it. A channel
/// may tie the terms to their `inverse`.
pub(super) fn add_hall_sets(
    plan: &mut Plan,
    terms: &[Term],
    except: Arc<Domain>,
    inverse: &[Term],
) {
    let mut terms = terms.to_vec();
    if terms.len() < 3 {
        return;
    }
    let Some(columns) =
        columns_for(plan, &terms).filter(|it| it.size() <= plan.thresholds.grid_values)
    else {
        if !except.is_empty() {
            terms.retain(|&term| values_of(plan, &[term]).intersection(&except).is_empty());
        }
        let watches = Term::watches(&terms, Event::Bounds);
        let own = terms.clone();
        plan.propagate(Priority::Costly, watches, |_| HallIntervals::new(own));
        return plan.mark_alike(&terms);
    };
    if plan.learns
        && except.is_empty()
        && columns.size() == terms.len() as u128
        && terms.len() <= MAX_PERMUTED
    {
        plan.permutations.push((terms.clone(), columns.clone()));
    }
    let watches = Term::watches(&terms, Event::Domain);
    let has_repeats = !are_distinct(terms.iter().map(|term| term.var));
    let (own, inverse) = (terms.clone(), inverse.iter().map(|term| term.var).collect());
    macro_rules! with_words {
        ($words:literal) => {
            plan.propagate(Priority::Costly, watches, move |store| {
                let grid = Grid::new(&own, &columns, store);
                Matching::<$words>::new(grid, except, inverse, has_repeats, store)
            })
        };
    }
    match columns.size().div_ceil(64) {
        1 => with_words!(1),
        2 => with_words!(2),
        _ => with_words!(0),
    }
    plan.mark_alike(&terms);
}
