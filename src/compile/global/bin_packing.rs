//! `binPacking`.

use std::cmp::Reverse;

use super::terms::{
    allow_grid, allow_pairs, allowed, meets, quantity, restrict, terms_of, total, values_of,
};
use crate::compile::lower::Lowering;
use crate::domain::Domain;
use crate::engine::{Event, Priority};
use crate::error::{Error, Result};
use crate::limits::MAX_VALUE;
use crate::model::{Amount, Expr, Loads, Var};
use crate::propagator::{Grid, Packing, Term};

/// The most bins that each get a load when the model does not list them.
const MAX_UNLISTED_BINS: u128 = 1 << 16;

pub(super) fn add(
    lowering: &mut Lowering,
    bins: &[Expr],
    sizes: &[i64],
    loads: &Loads,
) -> Result<()> {
    if sizes.iter().map(|&size| i128::from(size).abs()).sum::<i128>() > MAX_VALUE.into() {
        let cause = format!("the sizes of a `binPacking` add up past the limit of {MAX_VALUE}");
        return Err(Error::limit(cause));
    }
    let sum = |part: fn(i64, i64) -> i64| sizes.iter().map(|&size| part(size, 0)).sum::<i64>();
    let range = Domain::from(sum(i64::min)..=sum(i64::max));
    let terms = terms_of(lowering, bins)?;
    let items: Vec<_> = terms.iter().copied().zip(sizes.iter().copied()).collect();
    let amount = match loads {
        Loads::Common(amount) => amount,
        Loads::Each(amounts) => {
            allow_grid("a `binPacking`", items.len(), amounts.len())?;
            let positions = Domain::from(0..amounts.len() as i64);
            restrict(&mut lowering.plan, &terms, &positions);
            let loads = amounts.iter().map(|amount| quantity(lowering, &range, amount));
            let loads = loads.collect::<Result<_>>()?;
            return pack(lowering, items, positions, loads);
        }
    };
    let values = values_of(&lowering.plan, &terms);
    if values.size() > MAX_UNLISTED_BINS {
        return add_by_pairs(lowering, bins, sizes, amount);
    }
    let count = values.size() as usize;
    allow_grid("a `binPacking`", items.len(), count)?;
    let is_empty_at_zero = sizes.iter().all(|&size| size > 0);
    if let Some(set) = allowed(lowering, amount)?.filter(|set| is_empty_at_zero || set.contains(0))
    {
        let range = range.intersection(&set.union(&Domain::from([0])));
        let loads = (0..count).map(|_| lowering.fresh(range.clone())).collect();
        return pack(lowering, items, values, loads);
    }
    let loads: Vec<Var> = (0..count).map(|_| lowering.fresh(range.clone())).collect();
    let mut contents = loads.clone();
    if !is_empty_at_zero {
        contents.fill_with(|| lowering.fresh(0..=terms.len() as i64));
        let units = terms.iter().map(|&term| (term, 1)).collect();
        pack(lowering, units, values.clone(), contents.clone())?;
    }
    for (&load, content) in loads.iter().zip(contents) {
        let holds = meets(lowering, load.into(), amount)?;
        lowering.require(&(content.at_most(0) | holds))?;
    }
    pack(lowering, items, values, loads)
}

/// States the condition on the bin of each item, from the items that share it.
fn add_by_pairs(
    lowering: &mut Lowering,
    bins: &[Expr],
    sizes: &[i64],
    amount: &Amount,
) -> Result<()> {
    allow_pairs("a `binPacking` with so many bins", bins.len(), bins.len())?;
    let bins = lowering.variables(bins)?;
    for &bin in &bins {
        let shares = bins
            .iter()
            .zip(sizes)
            .map(|(&other, &size)| bin.min(other).equals(bin.max(other)) * size);
        lowering.require_amount(total(shares), amount)?;
    }
    Ok(())
}

/// Requires each load to be the sum of the sizes of the items whose term has its value.
pub(super) fn pack(
    lowering: &mut Lowering,
    mut items: Vec<(Term, i64)>,
    values: Domain,
    loads: Vec<Var>,
) -> Result<()> {
    if loads.is_empty() {
        return Ok(());
    }
    items.retain(|item| item.1 != 0);
    items.sort_by_key(|item| Reverse(item.1.abs()));
    require_total(lowering, &items, &values, &loads)?;

    let (terms, sizes): (Vec<_>, Vec<_>) = items.into_iter().unzip();
    let mut watches = Term::watches(&terms, Event::Domain);
    watches.extend(loads.iter().map(|&load| (load, Event::Bounds)));
    let alike = if sizes.iter().all(|&size| size == sizes[0]) { terms.clone() } else { Vec::new() };
    lowering.plan.propagate(Priority::Medium, watches, move |store| {
        Packing::new(Grid::new(&terms, &values, store), sizes, loads, store)
    });
    lowering.plan.mark_alike(&alike);
    Ok(())
}

/// Requires the loads to add up to the sizes of the items that go in their bins.
pub(super) fn require_total(
    lowering: &mut Lowering,
    items: &[(Term, i64)],
    values: &Domain,
    loads: &[Var],
) -> Result<()> {
    let (mut least, mut greatest) = (0, 0);
    for &(term, size) in items {
        let own = values_of(&lowering.plan, &[term]);
        let is_inside = own.intersection(values) == own;
        least += if is_inside { size } else { size.min(0) };
        greatest += if is_inside { size } else { size.max(0) };
    }
    let sum = total(loads.iter().map(|&load| load.into()));
    lowering.require_amount(sum, &Amount::Among(Domain::from(least..=greatest)))
}
