//! Recognising the constraints that count the ones among 0/1 variables.

use std::sync::Arc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::members::{Form, Member, Members};
use crate::compile::bounded_sum::BoundedSum;
use crate::compile::plan::Plan;
use crate::diagram::Graph;
use crate::diagram::dense::{ARC, Attempt, Effort};
use crate::domain::Domain;
use crate::model::Var;

/// The least and the greatest number of ones.
pub(super) type Band = (i128, i128);

pub(super) struct Window<'a> {
    /// The member that says the same. There is none if the count goes to a variable: the band
    /// then only follows from that variable's domain.
    pub replaces: Option<&'a Member<'a>>,
    /// The variables that are not fixed.
    pub list: Vec<Var>,
    pub band: Band,
}

pub(super) fn windows<'a>(members: &'a Members, effort: &mut Effort) -> Attempt<Vec<Window<'a>>> {
    let plan = members.plan;
    let is_bit = |var: Var| matches!(plan.bounds(var), (0..=1, 0..=1));
    let mut bands = FxHashMap::default();
    let mut windows = Vec::new();
    for member in &members.all {
        let mut others = member.scope.iter().copied().filter(|&var| !is_bit(var));
        let (total, None) = (others.next(), others.next()) else { continue };
        effort.spend(ARC * member.scope.len())?;
        let band = match member.form {
            Form::Sum(sum) => band_of_sum(sum, total, plan),
            Form::Graph(_) if total.is_some() && total.as_ref() != member.scope.last() => None,
            Form::Graph(graph) => {
                let totals = total.map(|var| &**plan.domain(var));
                let key = (Arc::as_ptr(graph), totals.map(std::ptr::from_ref));
                match bands.get(&key) {
                    Some(&known) => known,
                    None => *bands.entry(key).or_insert(band_of_graph(graph, totals, effort)?),
                }
            }
        };
        let bits = member.scope.iter().copied().filter(|&var| Some(var) != total);
        let list: Vec<Var> = bits.clone().filter(|&var| plan.constant(var).is_none()).collect();
        if let (Some((low, high)), 2..) = (band, list.len()) {
            let ones = i128::from(bits.filter_map(|var| plan.constant(var)).sum::<i64>());
            let replaces = total.is_none().then_some(member);
            windows.push(Window { replaces, list, band: (low - ones, high - ones) });
        }
    }
    Ok(windows)
}

fn band_of_sum(sum: &BoundedSum, total: Option<Var>, plan: &Plan) -> Option<Band> {
    let (mut low, mut high) = (sum.low, sum.high);
    if let Some(&(weight, var)) = sum.terms.iter().find(|term| Some(term.1) == total) {
        let (least, greatest) = plan.bounds(var);
        let [a, b] = [least, greatest].map(|value| i128::from(weight) * i128::from(value));
        (low, high) = (low.map(|low| low - a.max(b)), high.map(|high| high - a.min(b)));
    }
    let all = |weight: i64| sum.terms.iter().all(|term| term.0 == weight || Some(term.1) == total);
    let length = sum.terms.len() as i128;
    let plus = (low.unwrap_or(0), high.unwrap_or(length));
    let minus = (-high.unwrap_or(0), -low.unwrap_or(-length));
    all(1).then_some(plus).or(all(-1).then_some(minus))
}

/// The band, if the 0/1 tuples of the graph are exactly those whose sum lies in one. With
/// `totals`, the last level is not counted, and must take one of these values.
fn band_of_graph(
    graph: &Graph,
    totals: Option<&Domain>,
    effort: &mut Effort,
) -> Attempt<Option<Band>> {
    let arity = graph.arity() - usize::from(totals.is_some());
    // The nodes of a level differ only by a count.
    if (0..=arity).any(|depth| graph.width(depth) > depth + 1) {
        return Ok(None);
    }
    // For each node: the fewest and the most ones below it, and its paths.
    let mut below = match graph.levels().last().zip(totals) {
        Some((last, totals)) => {
            let is_open = |low, high| totals.hull_within(low, high).is_some();
            let open =
                last.nodes().map(|edges| edges.iter().any(|edge| is_open(edge.low, edge.high)));
            open.map(|is_open| (0, 0, BigUint::from(is_open))).collect()
        }
        None => vec![(0, 0, BigUint::from(true))],
    };
    for level in graph.levels()[..arity].iter().rev() {
        effort.spend((ARC + arity / 64) * level.edges().len())?;
        let mut above = vec![(arity, 0, BigUint::ZERO); level.width()];
        for (edges, (low, high, paths)) in level.nodes().zip(&mut above) {
            for edge in edges.iter().filter(|edge| below[edge.child as usize].2 != BigUint::ZERO) {
                let child = &below[edge.child as usize];
                for bit in (edge.low.max(0)..=edge.high.min(1)).map(|bit| bit as usize) {
                    (*low, *high) = ((child.0 + bit).min(*low), (child.1 + bit).max(*high));
                    *paths += &child.2;
                }
            }
        }
        below = above;
    }
    let (low, high, paths) = below.swap_remove(0);
    let (mut binomial, mut in_band) = (BigUint::from(true), BigUint::ZERO);
    for ones in 0..=high {
        effort.spend(ARC + arity / 64)?;
        if ones >= low {
            in_band += &binomial;
        }
        binomial = binomial * (arity - ones) / (ones + 1);
    }
    Ok((low <= high && paths == in_band).then_some((low as i128, high as i128)))
}
