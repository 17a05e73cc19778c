//! Merging the sums over windows of one list of 0/1 variables into a sequence diagram.
//!
//! A list is found from its windows. A state is the latest values and, for the windows that start the list, a count.

use rustc_hash::FxHashMap;

use super::alignment;
use super::counts::{Band, Window, windows};
use super::members::{Join, MAX_JOIN_ARCS, Members};
use crate::diagram::dense::{Attempt, Dense, Effort};
use crate::domain::Domain;
use crate::model::Var;

/// A longer window that does not start the list stays a constraint of its own.
const MAX_HISTORY: usize = 16;

/// Fewer windows than this are not a sequence.
const MIN_WINDOWS: usize = 3;

/// A wider sequence costs more to filter than it saves.
const MAX_ARCS_PER_VARIABLE: usize = 2_000;

#[derive(Default)]
struct Sequence<'a> {
    list: Vec<Var>,
    /// Each window, after the position of its first variable.
    windows: Vec<(usize, Window<'a>)>,
}

pub(super) fn joins(members: &Members, effort: &mut Effort) -> Vec<Join> {
    let found = effort.attempt(2, |effort| Ok(sequences(windows(members, effort)?, effort)));
    effort.attempt_each(&found.unwrap_or_default(), Sequence::join)
}

/// A window joins the list in which its first two variables are neighbours, if the rest agree.
fn sequences<'a>(mut windows: Vec<Window<'a>>, effort: &mut Effort) -> Vec<Sequence<'a>> {
    let short =
        windows.iter().map(|window| &window.list[..]).filter(|list| list.len() <= MAX_HISTORY);
    // Without them, the order of declaration has to do.
    let ranks = effort
        .attempt(2, |effort| alignment::ranks(&short.collect::<Vec<_>>(), effort))
        .unwrap_or_default();
    let rank = |var: &Var| *ranks.get(var).unwrap_or(var);
    windows.iter_mut().for_each(|window| window.list.sort_unstable_by_key(rank));
    windows.sort_by_key(|window| (rank(&window.list[0]), std::cmp::Reverse(window.list.len())));
    let mut sequences: Vec<Sequence> = Vec::new();
    let mut places: FxHashMap<(Var, Var), (usize, usize)> = FxHashMap::default();
    for window in windows {
        let agrees = |&(at, start): &(usize, usize)| {
            sequences[at].list[start..].iter().zip(&window.list).all(|(a, b)| a == b)
        };
        let place = places.get(&(window.list[0], window.list[1])).copied().filter(agrees);
        let (at, start) = place.unwrap_or((sequences.len(), 0));
        sequences.resize_with(sequences.len().max(at + 1), Sequence::default);
        let sequence = &mut sequences[at];
        let known = sequence.list.len() - start;
        sequence.list.extend(window.list.iter().skip(known));
        for (pair, position) in window.list.windows(2).zip(start..) {
            places.entry((pair[0], pair[1])).or_insert((at, position));
        }
        if start == 0 || window.list.len() <= MAX_HISTORY {
            sequence.windows.push((start, window));
        }
    }
    sequences.retain(Sequence::prunes_more_than_its_windows);
    sequences
}

impl Sequence<'_> {
    /// With bounds on one side only, all zeros or all ones support whatever the windows allow.
    fn prunes_more_than_its_windows(&self) -> bool {
        let mut windows = self.windows.iter().map(|(_, window)| window);
        windows.clone().filter_map(|window| window.replaces).count() >= MIN_WINDOWS
            && windows.clone().any(|window| window.band.0 > 0)
            && windows.any(|window| window.band.1 < window.list.len() as i128)
    }

    fn join(&self, effort: &mut Effort) -> Attempt<Join> {
        let length = self.list.len();
        // After each variable: what the count must be, and the same for parts of the history.
        let mut counts: Vec<Option<Band>> = vec![None; length];
        let mut recent: Vec<Vec<(u32, Band)>> = vec![Vec::new(); length];
        let mut remembered = vec![0; length];
        for (start, Window { list, band: (low, high), .. }) in &self.windows {
            effort.spend(list.len())?;
            for read in 1..=list.len() {
                let (depth, band) = (start + read - 1, (low - (list.len() - read) as i128, *high));
                if *start == 0 {
                    let known = counts[depth].unwrap_or(band);
                    counts[depth] = Some((known.0.max(band.0), known.1.min(band.1)));
                } else {
                    let mask = (1 << read) - 1;
                    recent[depth].push((mask, band));
                    remembered[depth] |= if read < list.len() { mask } else { 0 };
                }
            }
        }
        let within = |ones: u32, (low, high): Band| (low..=high).contains(&ones.into());
        let bit = Domain::from(0..=1);
        let domains = vec![&bit; length];
        let diagram = Dense::unfold(&domains, &[0, 0], length, effort, |depth, state, bit| {
            let (history, ones) = (state[0] << 1 | bit as u32, state[1] + bit as u32);
            let is_counting = counts.get(depth + 1).is_some_and(Option::is_some);
            state[0] = history & remembered[depth];
            state[1] = if is_counting { ones } else { 0 };
            counts[depth].is_none_or(|band| within(ones, band))
                && recent[depth]
                    .iter()
                    .all(|&(mask, band)| within((history & mask).count_ones(), band))
        })?;
        let most = MAX_JOIN_ARCS.min(MAX_ARCS_PER_VARIABLE * length);
        let group: Vec<_> = self.windows.iter().filter_map(|(_, window)| window.replaces).collect();
        Join::new(&group, self.list.clone(), diagram.to_graph(&domains, most, effort)?, most)
    }
}
