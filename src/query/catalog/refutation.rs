//! The few rules that refute some premises, found by counterexamples.
//!
//! A search solves the premises under the rules gathered so far, which at first are none. Every
//! other variable keeps the value that it has in a known product. The rules that this breaks are
//! gathered too, until it breaks none or there is no solution. So the work follows the size of the
//! answer, and not that of the catalog.

use rustc_hash::FxHashSet;

use super::compiled::Asking;
use crate::error::Result;
use crate::interruption::{checkpoint, steps_taken};
use crate::model::{Checker, Choice, Kind, Model, Relation, Rule, RuleId, Var};
use crate::query::searching::{Learning, Searcher};
use crate::query::supports::FAILURES;
use crate::search::Finding;

/// After so many counterexamples, each round also gathers every rule on the variables met.
const NARROW_ROUNDS: usize = 64;

/// The work that goes into making one set of rules minimal, which takes a few seconds.
const SHRINKING_WORK: u64 = 100_000_000;

/// What setting up a search takes that is not counted as work.
const WORK_PER_SEARCH: u64 = 5_000;

pub(super) struct Refuter<'a> {
    model: &'a Model,
    asking: &'a Asking<'a>,
    pub rules: Vec<RuleId>,
    /// For each constraint, where its rules start.
    first_rules: Vec<usize>,
    /// For each variable, the constraints on it.
    readers: Vec<Vec<usize>>,
    values: Vec<i64>,
    /// Whether `values` break no rule.
    has_product: bool,
    checker: Checker<'a>,
    work: u64,
}

enum Outcome {
    /// The values of the variables that are mentioned.
    Solved(Vec<(Var, i64)>),
    Refuted,
    Undecided,
}

impl<'a> Refuter<'a> {
    pub fn new(model: &'a Model, product: Option<Vec<i64>>, asking: &'a Asking) -> Self {
        let (rules, mut readers) = (model.rule_ids(), vec![Vec::new(); model.variables().len()]);
        for (at, constraint) in model.constraints().iter().enumerate() {
            constraint.kind.visit_variables(|var| readers[var.index()].push(at));
        }
        let start = |at: usize| rules.partition_point(|rule| rule.constraint < at);
        let first_rules = (0..=model.constraint_count()).map(start).collect();
        let least = || model.domains().iter().map(|it| it.bounds().unwrap_or_default().0).collect();
        let (has_product, values) = (product.is_some(), product.unwrap_or_else(least));
        let checker = Checker::new(model);
        Refuter {
            model,
            asking,
            rules,
            first_rules,
            readers,
            values,
            has_product,
            checker,
            work: 0,
        }
    }

    /// The choices are known to leave no solution.
    pub fn rules_against(&mut self, choices: &[Choice]) -> Result<Vec<Rule>> {
        let premises: Vec<Kind> = choices.iter().map(|it| it.constraint().kind).collect();
        let found = self.gather(&premises, None)?.unwrap_or_default();
        let needed = self.shrink(&premises, &found)?;
        Ok(self.described(&needed, choices))
    }

    /// Other rules than `spared` that refute the premises. `None` if all of them do not.
    pub fn refute(&mut self, premises: &[Kind], spared: usize) -> Result<Option<Vec<usize>>> {
        self.gather(premises, Some(spared))?.map(|found| self.shrink(premises, &found)).transpose()
    }

    pub fn described(&self, rules: &[usize], asked: &[Choice]) -> Vec<Rule> {
        rules.iter().map(|&at| self.model.rule(&self.rules[at], asked)).collect()
    }

    fn shrink(&mut self, premises: &[Kind], rules: &[usize]) -> Result<Vec<usize>> {
        let end = self.work + SHRINKING_WORK;
        let mut needed = minimal(rules, |some| match self.work < end {
            true => Ok(Some(!matches!(self.solve(premises, some, false)?, Outcome::Refuted))),
            false => Ok(None),
        })?;
        needed.sort_unstable();
        Ok(needed)
    }

    /// With no rule spared, the premises are known to be refuted, so a hard search is not waited for.
    fn gather(&mut self, premises: &[Kind], spared: Option<usize>) -> Result<Option<Vec<usize>>> {
        let (mut gathered, mut known) = (Vec::new(), FxHashSet::from_iter(spared));
        for round in 0.. {
            let met = match self.solve(premises, &gathered, spared.is_some())? {
                Outcome::Refuted => break,
                Outcome::Solved(met) => met,
                Outcome::Undecided => {
                    gathered.extend((0..self.rules.len()).filter(|it| !known.contains(it)));
                    break;
                }
            };
            let before = gathered.len();
            gathered.extend(self.broken_by(&met).into_iter().filter(|&it| known.insert(it)));
            if gathered.len() == before {
                return Ok(None);
            } else if round >= NARROW_ROUNDS {
                let near = self.readers_of(met.iter().map(|it| it.0)).into_iter();
                let near = near.flat_map(|at| self.first_rules[at]..self.first_rules[at + 1]);
                gathered.extend(near.filter(|&it| known.insert(it)));
            }
        }
        Ok(Some(gathered))
    }

    fn readers_of(&self, variables: impl Iterator<Item = Var>) -> Vec<usize> {
        let mut readers: Vec<usize> =
            variables.flat_map(|var| &self.readers[var.index()]).copied().collect();
        readers.sort_unstable();
        readers.dedup();
        readers
    }

    fn broken_by(&mut self, met: &[(Var, i64)]) -> Vec<usize> {
        let mut changes: Vec<_> =
            met.iter().copied().filter(|it| self.values[it.0.index()] != it.1).collect();
        let suspects = match self.has_product {
            true => self.readers_of(changes.iter().map(|it| it.0)),
            false => (0..self.model.constraint_count()).collect(),
        };
        let mut swap = |values: &mut [i64]| {
            changes.iter_mut().for_each(|it| std::mem::swap(&mut values[it.0.index()], &mut it.1))
        };
        swap(&mut self.values);
        let mut broken = Vec::new();
        for at in suspects {
            checkpoint(1);
            let kind = &self.model.constraints()[at].kind;
            if self.checker.holds(kind, &self.values).unwrap_or(false) {
                continue;
            }
            let matches = |rule: &usize| match (kind, self.rules[*rule].rows.clone()) {
                (Kind::Relation(scope, Relation::Forbidden(table)), Some(mut rows)) => {
                    rows.any(|row| {
                        scope.iter().enumerate().all(|(column, var)| {
                            let (low, high) = table.span(row, column);
                            (low..=high).contains(&self.values[var.index()])
                        })
                    })
                }
                _ => true,
            };
            broken.extend((self.first_rules[at]..self.first_rules[at + 1]).filter(matches));
        }
        // With no product to stay near, the next round starts from this one.
        if self.has_product {
            swap(&mut self.values);
        }
        broken
    }

    fn solve(&mut self, premises: &[Kind], rules: &[usize], insists: bool) -> Result<Outcome> {
        self.asking.clock.expect_time()?;
        let before = steps_taken();
        let mut ids: Vec<&RuleId> = rules.iter().map(|&at| &self.rules[at]).collect();
        ids.sort_by_key(|it| it.constraint);
        let stated =
            ids.chunk_by(|a, b| a.constraint == b.constraint).map(|it| self.model.kind_of(it));
        let (excerpt, variables) =
            self.model.excerpt(premises.iter().cloned().chain(stated).collect())?;
        let wishes = excerpt.variables().zip(variables.iter().map(|var| self.values[var.index()]));
        let (wishes, clock): (Vec<_>, _) = (wishes.collect(), self.asking.clock.silent());
        let options = self.asking.options.clone().hint([]);
        let mut searcher = Searcher::new(&excerpt, &Learning::new(), &options, &clock)?;
        let solution = match searcher.try_to_solve(&[], &wishes, FAILURES)? {
            Finding::Solution => Some(Some(searcher.check()?)),
            Finding::None => Some(None),
            Finding::Undecided => insists.then(|| searcher.solve(&[], &wishes)).transpose()?,
        };
        self.work += WORK_PER_SEARCH + searcher.work() + (steps_taken() - before);
        Ok(match solution {
            Some(Some(it)) => {
                Outcome::Solved(variables.into_iter().zip(it.values().iter().copied()).collect())
            }
            Some(None) => Outcome::Refuted,
            None => Outcome::Undecided,
        })
    }
}

/// A minimal part of a list that is not satisfiable. Each round bisects for the shortest prefix
/// that fails together with the culprits so far: its last item is one more. If the test gives up,
/// what is not yet cleared is kept.
pub(super) fn minimal<T: Clone>(
    mut candidates: &[T],
    mut is_satisfiable: impl FnMut(&[T]) -> Result<Option<bool>>,
) -> Result<Vec<T>> {
    let mut culprits = Vec::new();
    while !candidates.is_empty() && is_satisfiable(&culprits)? != Some(false) {
        let (mut holds, mut fails) = (0, candidates.len());
        while holds + 1 < fails {
            let middle = holds.midpoint(fails);
            match is_satisfiable(&[&candidates[..middle], &culprits].concat())? {
                Some(true) => holds = middle,
                Some(false) => fails = middle,
                None => return Ok([&candidates[..fails], &culprits].concat()),
            }
        }
        culprits.insert(0, candidates[holds].clone());
        candidates = &candidates[..holds];
    }
    Ok(culprits)
}
