//! Orders for models with long constraints, whose diagrams are small only as they are stated.

use std::collections::VecDeque;

use crate::compile::{Outline, Rule};
use crate::model::Var;

/// A longer scope is costly to reorder, and says little about which variables belong together.
const MAX_SHORT: usize = 16;

pub(super) fn is_long(rule: &Rule) -> bool {
    rule.scope.len() > MAX_SHORT
}

/// The unfixed variables along the long scopes. Each brings with it those that short constraints
/// tie to it, if they are from `first_follower` on. Loose variables come last.
pub(super) fn along_scopes(outline: &Outline, first_follower: usize) -> Vec<Var> {
    let count = outline.domains.len();
    let mut short_rules = vec![Vec::new(); count];
    for (at, rule) in outline.rules.iter().enumerate().filter(|(_, rule)| !is_long(rule)) {
        rule.scope.iter().for_each(|var| short_rules[var.index()].push(at));
    }
    let long = outline.rules.iter().filter(|rule| is_long(rule)).flat_map(|rule| &rule.scope);
    let leaders = long.copied().filter(|var| first_follower == 0 || var.index() < first_follower);

    let mut is_placed: Vec<bool> = outline.domains.iter().map(|set| set.size() == 1).collect();
    let mut is_followed = vec![false; outline.rules.len()];
    let (mut order, mut waiting) = (Vec::new(), VecDeque::new());
    for leader in leaders.chain((0..count).map(Var::new)) {
        waiting.push_back(leader);
        while let Some(var) = waiting.pop_front() {
            if std::mem::replace(&mut is_placed[var.index()], true) {
                continue;
            }
            order.push(var);
            for &rule in &short_rules[var.index()] {
                if !std::mem::replace(&mut is_followed[rule], true) {
                    let scope = outline.rules[rule].scope.iter();
                    waiting.extend(scope.filter(|var| var.index() >= first_follower));
                }
            }
        }
    }
    order.sort_by_key(|var| outline.is_loose[var.index()]);
    order
}
