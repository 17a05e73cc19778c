//! An order of small induced width, by the min-fill heuristic.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashSet;

use crate::compile::Outline;
use crate::interruption::checkpoint;
use crate::model::Var;

/// The most pairs of neighbours to begin with, and the most that elimination may look at.
const MAX_PAIRS: usize = 4_000_000;
const MAX_EFFORT: usize = 40_000_000;

/// A variable with more neighbours is taken to have none of them linked.
const MAX_EXACT_DEGREE: usize = 48;

/// A variable with more values goes as deep as it can, where the others have often fixed it.
const MAX_NARROW: u128 = 4096;

type Score = (u8, usize, usize, u32);

/// The unfixed variables, the last to be eliminated first. `None` if the graph is too dense.
pub(super) fn min_fill(outline: &Outline) -> Option<Vec<Var>> {
    let size = |var: usize| outline.domains[var].size();
    let pairs = outline.rules.iter().map(|rule| rule.scope.len().saturating_pow(2));
    let mentions: usize = outline.rules.iter().map(|rule| rule.scope.len()).sum();
    (pairs.fold(0, usize::saturating_add) <= MAX_PAIRS + 8 * mentions).then_some(())?;
    let preference = |var: usize| {
        let class = if outline.is_loose[var] { 0 } else { 1 + u8::from(size(var) <= MAX_NARROW) };
        (size(var) > 1).then(|| Preference { class, values: size(var).min(MAX_NARROW) as u32 })
    };
    let preferences: Vec<_> = (0..outline.domains.len()).map(preference).collect();
    let scopes = outline.rules.iter().map(|rule| rule.scope.iter().map(|var| var.index() as u32));
    Some(eliminate(&preferences, scopes).into_iter().map(|it| Var::new(it.0 as usize)).collect())
}

/// A lower class is eliminated first, and fewer values settle a tie.
#[derive(Clone, Copy, Default)]
pub(super) struct Preference {
    class: u8,
    values: u32,
}

/// The vertices that have a preference, the last to be eliminated first, each with the neighbours
/// that it then had, or `u32::MAX` once it took too much to follow them.
pub(super) fn eliminate(
    preferences: &[Option<Preference>],
    scopes: impl Iterator<Item: Iterator<Item = u32>>,
) -> Vec<(u32, u32)> {
    let (mut neighbours, mut mentions) = (vec![FxHashSet::<u32>::default(); preferences.len()], 0);
    for scope in scopes {
        let scope: Vec<u32> = scope.filter(|&var| preferences[var as usize].is_some()).collect();
        mentions += scope.len();
        for &var in &scope {
            checkpoint(scope.len());
            neighbours[var as usize].extend(scope.iter().filter(|&&other| other != var));
        }
    }

    let mut effort = MAX_EFFORT + 100 * mentions;
    let score = |var: u32, neighbours: &[FxHashSet<u32>], effort: &mut usize| -> Score {
        let own: &FxHashSet<u32> = &neighbours[var as usize];
        checkpoint(1 + own.len().min(MAX_EXACT_DEGREE));
        let mut unlinked = own.len() * own.len().saturating_sub(1) / 2;
        if own.len() <= MAX_EXACT_DEGREE && *effort > 0 {
            *effort = effort.saturating_sub(unlinked);
            for &a in own {
                let links = &neighbours[a as usize];
                unlinked -= own.iter().filter(|&&b| a < b && links.contains(&b)).count();
            }
        }
        let Preference { class, values } = preferences[var as usize].unwrap_or_default();
        (class, unlinked, own.len(), values)
    };
    let unfixed = (0..preferences.len() as u32).filter(|&var| preferences[var as usize].is_some());
    let mut scores: Vec<Option<Score>> = vec![None; preferences.len()];
    let mut heap = BinaryHeap::new();
    for var in unfixed {
        scores[var as usize] = Some(score(var, &neighbours, &mut effort));
        heap.push((Reverse(scores[var as usize]), var));
    }

    let mut order = Vec::new();
    while let Some((Reverse(recorded), var)) = heap.pop() {
        if scores[var as usize].take_if(|current| Some(*current) == recorded).is_none() {
            continue;
        }
        // Without effort left, the scores as they stand settle the rest.
        let own = std::mem::take(&mut neighbours[var as usize]);
        effort = effort.saturating_sub(own.len() * own.len());
        order.push((var, if effort > 0 { own.len() as u32 } else { u32::MAX }));
        if effort == 0 {
            continue;
        }
        for &other in &own {
            let links = &mut neighbours[other as usize];
            links.remove(&var);
            links.extend(own.iter().filter(|&&next| next != other));
        }
        for &other in &own {
            scores[other as usize] = Some(score(other, &neighbours, &mut effort));
            heap.push((Reverse(scores[other as usize]), other));
        }
    }
    order.reverse();
    order
}
