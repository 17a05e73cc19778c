//! The meaning of each global constraint, stated as plainly as time allows.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::evaluate::{compare, evaluate};
use crate::error::{Error, Result};
use crate::model::{Amount, Expr, Global, Loads};

pub(super) fn holds(global: &Global, values: &[i64]) -> Result<bool> {
    for expression in global.expressions() {
        match evaluate(expression, values)? {
            None => return Ok(false),
            Some(value) if i64::try_from(value).is_err() => {
                return Err(Error::limit("a term has a value past 64 bits"));
            }
            Some(_) => {}
        }
    }
    Ok(Assignment(values).satisfies(global))
}

/// Values under which every term is defined and fits 64 bits.
struct Assignment<'a>(&'a [i64]);

impl Assignment<'_> {
    fn value(&self, term: &Expr) -> i128 {
        evaluate(term, self.0).ok().flatten().unwrap_or_default()
    }

    fn list(&self, terms: &[Expr]) -> Vec<i128> {
        terms.iter().map(|term| self.value(term)).collect()
    }

    fn allows(&self, amount: &Amount, quantity: i128) -> bool {
        match amount {
            Amount::Compared(op, other) => compare(*op, &mut [quantity, self.value(other)]),
            Amount::Among(set) => i64::try_from(quantity).is_ok_and(|value| set.contains(value)),
        }
    }

    fn satisfies(&self, global: &Global) -> bool {
        match global {
            Global::AllDifferent { terms, except } => {
                let mut seen = HashSet::new();
                let mut terms = self.list(terms).into_iter();
                terms.all(|value| except.contains(value as i64) || seen.insert(value))
            }
            Global::Lex { left, right, strict } => {
                let (left, right) = (self.list(left), self.list(right));
                if *strict { left < right } else { left <= right }
            }
            Global::Precedence { terms, values, covered } => {
                let firsts: HashMap<i128, usize> =
                    self.list(terms).into_iter().enumerate().rev().map(|(at, v)| (v, at)).collect();
                let first = |&value: &i64| firsts.get(&value.into()).copied().unwrap_or(usize::MAX);
                values.iter().map(first).is_sorted()
                    && !(*covered && values.iter().any(|value| first(value) == usize::MAX))
            }
            Global::Cardinality { terms, values, occurs, closed } => {
                let mut counts: HashMap<i128, i128> = HashMap::new();
                self.list(terms)
                    .into_iter()
                    .for_each(|value| *counts.entry(value).or_default() += 1);
                let values = self.list(values);
                let count = |value: &i128| counts.get(value).copied().unwrap_or(0);
                values.iter().zip(occurs).all(|(value, amount)| self.allows(amount, count(value)))
                    && (!closed || counts.keys().all(|value| values.contains(value)))
            }
            Global::Channel { left, right } => {
                let right = self.list(right);
                (0..).zip(self.list(left)).all(|(position, to)| at(&right, to) == Some(position))
            }
            Global::Circuit { successors, size } => cycle_length(&self.list(successors))
                .is_some_and(|length| size.iter().all(|size| self.value(size) == length as i128)),
            Global::NoOverlap { boxes, zero_ignored } => self.are_apart(boxes, *zero_ignored),
            Global::Cumulative { tasks, load } => self.profile_fits(tasks, load),
            Global::BinPacking { bins, sizes, loads } => {
                let mut filled: HashMap<i128, i128> = HashMap::new();
                for (bin, &size) in self.list(bins).into_iter().zip(sizes) {
                    *filled.entry(bin).or_default() += i128::from(size);
                }
                match loads {
                    Loads::Common(load) => filled.values().all(|&sum| self.allows(load, sum)),
                    Loads::Each(loads) => {
                        let mut sum = |bin: i128| filled.remove(&bin).unwrap_or(0);
                        (0..).zip(loads).all(|(bin, load)| self.allows(load, sum(bin)))
                            && filled.is_empty()
                    }
                }
            }
        }
    }

    fn are_apart(&self, boxes: &[Vec<[Expr; 2]>], zero_ignored: bool) -> bool {
        let sides = |sides: &Vec<[Expr; 2]>| -> Vec<[i128; 2]> {
            sides.iter().map(|side| side.each_ref().map(|term| self.value(term))).collect()
        };
        let mut boxes: Vec<_> = boxes.iter().map(sides).collect();
        boxes.retain(|sides| !(zero_ignored && sides.iter().any(|&[_, length]| length == 0)));
        let apart = |(a, b): (&[i128; 2], &[i128; 2])| a[0] + a[1] <= b[0] || b[0] + b[1] <= a[0];
        (0..boxes.len())
            .all(|one| boxes[..one].iter().all(|other| boxes[one].iter().zip(other).any(apart)))
    }

    fn profile_fits(&self, tasks: &[[Expr; 3]], load: &Amount) -> bool {
        // At each time, the change in the number of running tasks and in their height.
        let mut steps: BTreeMap<i128, (i64, i128)> = BTreeMap::new();
        for task in tasks {
            let [origin, length, height] = task.each_ref().map(|term| self.value(term));
            for (time, sign) in [(origin, 1), (origin + length.max(0), -1)] {
                let step = steps.entry(time).or_default();
                *step = (step.0 + sign, step.1 + i128::from(sign) * height);
            }
        }
        let (mut running, mut height) = (0, 0);
        steps.values().all(|step| {
            (running, height) = (running + step.0, height + step.1);
            running == 0 || self.allows(load, height)
        })
    }
}

fn at(list: &[i128], position: i128) -> Option<i128> {
    list.get(usize::try_from(position).ok()?).copied()
}

/// The length of the one cycle that the positions which are not their own successor form.
fn cycle_length(successors: &[i128]) -> Option<usize> {
    let moving: Vec<i128> =
        (0..).zip(successors).filter(|(at, to)| at != *to).map(|m| m.0).collect();
    let mut node = *moving.first()?;
    for step in 1..=moving.len() {
        node = at(successors, node)?;
        if node == moving[0] {
            return (step == moving.len()).then_some(step);
        }
    }
    None
}
