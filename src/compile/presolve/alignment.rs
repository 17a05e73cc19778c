//! An order of the variables in which sliding windows are consecutive, whatever order they were
//! declared in.
//!
//! Two windows that overlap can lie in only two ways, and a third tells which (Fulkerson and
//! Gross, 1965). So windows are laid along a line one by one, and the variables follow from them.

use rustc_hash::FxHashMap;

use crate::diagram::dense::{ARC, Attempt, Effort};
use crate::model::Var;

/// The first position of a window, and the one after its last.
type Span = (isize, isize);

/// For each window, those that share variables with it, and how many.
type Neighbours = Vec<Vec<(usize, isize)>>;

/// The variables that have to move, each with the variable whose rank it takes.
pub(super) fn ranks(windows: &[&[Var]], effort: &mut Effort) -> Attempt<FxHashMap<Var, Var>> {
    let neighbours = neighbours(windows, effort)?;
    let (mut spans, mut ranks) = (vec![None; windows.len()], FxHashMap::default());
    for first in 0..windows.len() {
        if spans[first].is_some() {
            continue;
        }
        let mut bounds = FxHashMap::<Var, Span>::default();
        let line = lay_out(first, windows, &neighbours, &mut spans);
        for &(at, (start, end)) in &line {
            for &var in windows[at] {
                let own = bounds.entry(var).or_insert((start, end));
                *own = (own.0.max(start), own.1.min(end));
            }
        }
        let mut declared: Vec<Var> = bounds.keys().copied().collect();
        declared.sort_unstable();
        let mut laid = declared.clone();
        laid.sort_by_key(|var| bounds[var].0 + bounds[var].1);
        let suits = |order: &[Var]| {
            let places: FxHashMap<Var, usize> = order.iter().copied().zip(0..).collect();
            line.iter().all(|&(at, _)| {
                let own = windows[at].iter().map(|var| places[var]);
                own.clone()
                    .max()
                    .zip(own.min())
                    .is_some_and(|(last, first)| last - first < windows[at].len())
            })
        };
        if !suits(&declared) && suits(&laid) && laid.iter().all(|var| !ranks.contains_key(var)) {
            ranks.extend(laid.into_iter().zip(declared));
        }
    }
    Ok(ranks)
}

fn neighbours(windows: &[&[Var]], effort: &mut Effort) -> Attempt<Neighbours> {
    let mut holders = FxHashMap::<Var, Vec<usize>>::default();
    for (at, window) in windows.iter().enumerate() {
        window.iter().for_each(|&var| holders.entry(var).or_default().push(at));
    }
    let of = |window: &&[Var]| {
        effort.spend(ARC * window.iter().map(|var| holders[var].len()).sum::<usize>())?;
        let mut others: Vec<usize> = window.iter().flat_map(|var| &holders[var]).copied().collect();
        others.sort_unstable();
        Ok(others.chunk_by(|a, b| a == b).map(|same| (same[0], same.len() as isize)).collect())
    };
    windows.iter().map(of).collect()
}

/// Places the windows that a chain of overlaps joins to one, and returns them.
fn lay_out(
    first: usize,
    windows: &[&[Var]],
    neighbours: &Neighbours,
    spans: &mut [Option<Span>],
) -> Vec<(usize, Span)> {
    let length = |at: usize| windows[at].len() as isize;
    let (mut line, mut done) = (vec![(first, (0, length(first)))], 0);
    spans[first] = Some(line[0].1);
    let mut placed: FxHashMap<usize, Span> = line.iter().copied().collect();
    while let Some(&(anchor, (start, end))) = line.get(done) {
        done += 1;
        for &(at, shared) in &neighbours[anchor] {
            // A row and a column share one variable, and are not along one line.
            let is_along = shared > 1 || length(at) == 2 && length(anchor) == 2;
            if spans[at].is_some() || !is_along || shared == length(at).min(length(anchor)) {
                continue;
            }
            let fits = |span: &Span| {
                neighbours[anchor].iter().all(|&(other, _)| {
                    let found = neighbours[at].binary_search_by_key(&other, |it| it.0);
                    let shared = found.map_or(0, |found| neighbours[at][found].1);
                    placed
                        .get(&other)
                        .is_none_or(|it| (it.1.min(span.1) - it.0.max(span.0)).max(0) == shared)
                })
            };
            let starts = [end - shared, start + shared - length(at)];
            if let Some(span) =
                starts.map(|start| (start, start + length(at))).into_iter().find(fits)
            {
                spans[at] = Some(span);
                placed.insert(at, span);
                line.push((at, span));
            }
        }
    }
    line
}
