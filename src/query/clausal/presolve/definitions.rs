//! Eliminating variables that are functions of others (Lagniez, Lonca and Marquis, 2016). Resolution
//! then leaves one solution for each that there was.

use super::Presolve;
use super::normal_form::tidy;
use crate::interruption::checkpoint;
use crate::query::clausal::formula::{Clause, Lit};

/// The most pairs of clauses to resolve on one variable.
const MAX_PAIRS: usize = 1_000;

/// The nodes of the search that shows a variable to be defined.
const MAX_NODES: usize = 32;

impl Presolve {
    pub(super) fn eliminate_defined(&mut self) {
        let (mut effort, formula) = (self.effort(), &mut self.formula);
        let mut is_kept = vec![false; formula.variable_count];
        let weighted = formula.bands.iter().flat_map(|it| &it.terms).map(|it| it.1);
        let meant = formula.meanings.iter().map(|it| it.0);
        let kept = formula.groups.iter().flatten().copied().chain(weighted).chain(meant);
        kept.for_each(|lit| is_kept[lit.variable()] = true);

        let mut clauses: Vec<Option<Clause>> = Vec::new();
        let mut occurrences = vec![Vec::new(); 2 * formula.variable_count];
        let add = |clause: Clause, clauses: &mut Vec<_>, occurrences: &mut [Vec<usize>]| {
            clause.iter().for_each(|lit| occurrences[lit.index()].push(clauses.len()));
            clauses.push(Some(clause));
        };
        formula.clauses.drain(..).for_each(|it| add(it, &mut clauses, &mut occurrences));
        let mut candidates: Vec<Lit> =
            (1..is_kept.len()).filter(|&it| !is_kept[it]).map(Lit::of).collect();
        candidates
            .sort_by_key(|&it| occurrences[it.index()].len() * occurrences[(!it).index()].len());
        for lit in candidates {
            let [yes, no] = [lit, !lit].map(|lit| {
                let own = occurrences[lit.index()].iter().filter_map(|&at| clauses[at].as_ref());
                own.map(|it| it.iter().copied().filter(|&it| it != lit).collect())
                    .collect::<Vec<Clause>>()
            });
            let (pairs, both) = (yes.len() * no.len(), [&yes[..], &no[..]].concat());
            let [ayes, noes] = [&yes, &no].map(|it| it.iter().map(Clause::len).sum::<usize>());
            let steps = ayes * no.len() + noes * yes.len();
            if !(1..=MAX_PAIRS).contains(&pairs) || steps > effort {
                continue;
            }
            effort -= steps;
            checkpoint(steps);
            let joined =
                yes.iter().flat_map(|a| no.iter().map(|b| a.iter().chain(b).copied().collect()));
            let resolvents = joined.filter_map(|mut it: Clause| tidy(&mut it).then_some(it));
            let most = both.len();
            let resolvents: Vec<Clause> = resolvents.take(most + 1).collect();
            // If the other variables ever left it both values, they would satisfy all these.
            if resolvents.len() <= most && is_refuted(both, &mut { MAX_NODES }) {
                let own = [lit, !lit].into_iter().flat_map(|lit| &occurrences[lit.index()]);
                own.for_each(|&at| clauses[at] = None);
                resolvents.into_iter().for_each(|it| add(it, &mut clauses, &mut occurrences));
                self.is_eliminated[lit.variable()] = true;
            }
        }
        formula.clauses.extend(clauses.into_iter().flatten());
    }
}

/// Whether a search of so many nodes shows that some clauses have no solution.
fn is_refuted(mut clauses: Vec<Clause>, nodes: &mut usize) -> bool {
    let shortest = loop {
        let Some(shortest) = clauses.iter().min_by_key(|clause| clause.len()) else { return false };
        match shortest[..] {
            [] => return true,
            [_] => {}
            [first, ..] => break first,
        }
        let mut units: Vec<Lit> =
            clauses.iter().filter(|it| it.len() == 1).map(|it| it[0]).collect();
        units.sort_unstable();
        units.dedup_by_key(|lit| lit.variable());
        clauses = given(&clauses, &units);
    };
    [shortest, !shortest].into_iter().all(|lit| {
        *nodes = nodes.saturating_sub(1);
        *nodes > 0 && is_refuted(given(&clauses, &[lit]), nodes)
    })
}

/// What is left of some clauses once some sorted literals are true.
fn given(clauses: &[Clause], literals: &[Lit]) -> Vec<Clause> {
    let is_true = |lit: Lit| literals.binary_search(&lit).is_ok();
    let open = clauses.iter().filter(|clause| !clause.iter().any(|&lit| is_true(lit)));
    open.map(|clause| clause.iter().copied().filter(|&lit| !is_true(!lit)).collect()).collect()
}
