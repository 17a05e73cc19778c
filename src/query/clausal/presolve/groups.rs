//! Finding the groups that a file has written out as a clause and all its pairs.

use rustc_hash::FxHashMap;

use super::Presolve;
use super::normal_form::LEAST_GROUP;
use crate::interruption::checkpoint;
use crate::query::clausal::formula::{Clause, Lit};

fn pairs(clause: &[Lit]) -> impl Iterator<Item = [Lit; 2]> {
    (0..clause.len()).flat_map(move |b| (0..b).map(move |a| [!clause[a], !clause[b]]))
}

impl Presolve {
    pub(super) fn find_groups(&mut self) {
        let mut effort = self.effort();
        let (clauses, groups) = (&mut self.formula.clauses, &mut self.formula.groups);
        // For each binary clause, whether a group now says the same.
        let binary =
            clauses.iter().filter_map(|it| Some((<[Lit; 2]>::try_from(&it[..]).ok()?, false)));
        let mut is_covered: FxHashMap<[Lit; 2], bool> = binary.collect();
        let is_group = |clause: &mut Clause| {
            let mut is_stated = |pair| {
                effort = effort.saturating_sub(1);
                effort > 0 && is_covered.contains_key(&pair)
            };
            let is_group = clause.len() >= LEAST_GROUP && pairs(clause).all(&mut is_stated);
            checkpoint(if is_group { clause.len().pow(2) } else { 1 });
            is_covered.extend(pairs(clause).take_while(|_| is_group).map(|pair| (pair, true)));
            is_group
        };
        groups.extend(clauses.extract_if(.., is_group).map(Clause::into_vec));
        clauses.retain(|it| it.len() != 2 || !is_covered[&[it[0], it[1]]]);
    }
}
