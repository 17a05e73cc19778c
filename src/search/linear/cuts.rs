//! Lines that every solution meets and the fractional optimum does not. All are derived exactly.

use super::combination::Combination;
use super::program::{Line, Program};
use crate::engine::NO_LIMIT;

/// The weights of a rounded cut are multiples of one part in this many.
const RESOLUTION: i128 = 5040;

/// A rounding is worth trying if the limit is this far from a multiple of the divisor.
const LEAST_FRACTION: f64 = 0.02;

/// The most divisors that are tried on one sum.
const DIVISORS: usize = 6;

/// Greater weights make the simplex inaccurate.
const MAX_WEIGHT: i64 = 1 << 28;

/// A column or the sum of a line, as its distance from the nearer of its bounds.
struct Distance {
    /// The column, or the number of columns plus the line.
    source: usize,
    weight: i128,
    bound: i128,
    /// 1 from the lower bound, and -1 from the upper.
    sign: i128,
    range: i128,
    value: f64,
}

pub(super) fn activity(terms: &[(u32, i64)], point: &[f64]) -> f64 {
    terms.iter().map(|&(at, weight)| weight as f64 * point[at as usize]).sum()
}

/// The best mixed-integer rounding of a combination (Marchand and Wolsey, 2001). On a row of the
/// tableau that is Gomory's cut.
pub(super) fn rounded(combination: &Combination, point: &[f64], program: &Program) -> Option<Line> {
    let columns = combination.terms.iter().map(|&(at, weight)| {
        let column = &program.columns[at as usize];
        (at as usize, weight, column.low.into(), column.high.into(), point[at as usize])
    });
    let lines = combination.lines.iter().map(|&(at, multiplier)| {
        let line = &program.lines[at];
        (point.len() + at, -multiplier, line.low, line.high, activity(&line.terms, point))
    });
    let (mut distances, mut limit) = (Vec::new(), 0i128);
    for (source, weight, low, high, value) in columns.chain(lines) {
        let (sign, bound) =
            if value - (low as f64) <= high as f64 - value { (1, low) } else { (-1, high) };
        limit = limit.checked_sub(weight.checked_mul(bound)?).filter(|it| it.abs() < 1 << 100)?;
        let (range, value) = (high - low, (value - bound as f64).abs());
        distances.extend((range > 0).then_some(Distance {
            source,
            weight: sign * weight,
            bound,
            sign,
            range,
            value,
        }));
    }
    // What should have cancelled out leaves tiny weights.
    let noise = distances.iter().map(|it| it.weight.abs()).max()? >> 28;
    let inner = distances.iter().filter(|it| it.value > 0.01 && it.weight.abs() > noise);
    let mut divisors: Vec<i128> = inner.map(|it| it.weight.abs()).collect();
    divisors.sort_unstable_by(|a, b| b.cmp(a));
    divisors.dedup();
    divisors.truncate(DIVISORS);
    let tries = divisors.into_iter().flat_map(|divisor| [(1, divisor), (-1, divisor)]);
    let cuts = tries.filter_map(|(side, divisor)| round(&distances, side, limit, divisor));
    let (_, weights, mut limit) = cuts.max_by(|a, b| a.0.total_cmp(&b.0))?;

    let mut terms = Vec::new();
    for (distance, weight) in distances.iter().zip(weights).filter(|it| it.1 != 0) {
        let weight = weight * distance.sign;
        (weight.abs() < MAX_WEIGHT.into()).then_some(())?;
        limit = limit.checked_add(weight.checked_mul(distance.bound)?)?;
        match distance.source.checked_sub(point.len()) {
            None => terms.push((distance.source as u32, weight)),
            Some(at) => terms
                .extend(program.lines[at].terms.iter().map(|it| (it.0, weight * i128::from(it.1)))),
        }
    }
    let line = program.line(terms, -NO_LIMIT, limit)?;
    line.terms.iter().all(|term| term.1.abs() < MAX_WEIGHT).then_some(line)
}

/// Rounds `side · Σ weight · distance ≤ side · limit`. Returns how far the point is beyond the
/// result, its weights and its limit.
fn round(
    distances: &[Distance],
    side: i128,
    limit: i128,
    divisor: i128,
) -> Option<(f64, Vec<i128>, i128)> {
    // A weight just short of a multiple is raised to it, and the limit by the most that this adds.
    let mut limit = side * limit;
    let raised = |distance: &Distance| {
        let shortfall = (-side * distance.weight).rem_euclid(divisor);
        let is_cheap = shortfall.checked_mul(distance.range).is_some_and(|it| it < divisor >> 14);
        limit += if is_cheap { shortfall * distance.range } else { 0 };
        side * distance.weight + if is_cheap { shortfall } else { 0 }
    };
    let mut weights: Vec<i128> = distances.iter().map(raised).collect();
    let remainder = limit.rem_euclid(divisor);
    (LEAST_FRACTION..1.0 - LEAST_FRACTION)
        .contains(&(remainder as f64 / divisor as f64))
        .then_some(())?;
    let limit = RESOLUTION * limit.div_euclid(divisor);
    let (mut excess, mut norm) = (-limit as f64, 0.0);
    for (weight, distance) in weights.iter_mut().zip(distances) {
        let (whole, part) = (weight.div_euclid(divisor), weight.rem_euclid(divisor));
        *weight =
            RESOLUTION * whole + RESOLUTION * (part - remainder).max(0) / (divisor - remainder);
        excess += *weight as f64 * distance.value;
        norm += (*weight as f64).powi(2);
    }
    (excess > 1e-3 * RESOLUTION as f64).then(|| (excess / norm.sqrt(), weights, limit))
}

/// A tour leaves every proper set of its nodes. The sets tried are those that form as arcs are
/// joined, from the most used.
pub(super) fn subtours(point: &[f64], program: &Program) -> Vec<Line> {
    let mut cuts = Vec::new();
    for (nodes, arcs) in &program.tours {
        let uses = arcs.iter().map(|(from, to, terms, constant)| {
            (activity(terms, point) + *constant as f64, *from, *to)
        });
        let mut used: Vec<_> = uses.filter(|arc| arc.0 > 1e-6).collect();
        used.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut sets: Vec<usize> = (0..*nodes).collect();
        for &(_, from, to) in &used {
            let (set, joined) = (sets[from], sets[to]);
            if set == joined {
                continue;
            }
            sets.iter_mut().filter(|it| **it == joined).for_each(|it| *it = set);
            let size = sets.iter().filter(|&&it| it == set).count();
            let leaving: f64 = used
                .iter()
                .filter(|arc| sets[arc.1] == set && sets[arc.2] != set)
                .map(|arc| arc.0)
                .sum();
            if size < *nodes && leaving < 0.95 {
                // The smaller side has fewer arcs within it.
                let is_within = |node: usize| (sets[node] == set) == (2 * size <= *nodes);
                let inner = arcs.iter().filter(|arc| is_within(arc.0) && is_within(arc.1));
                let limit = size.min(nodes - size) as i128
                    - 1
                    - inner.clone().map(|arc| arc.3).sum::<i128>();
                let (terms, constant) =
                    program.in_leaders(&Vec::from_iter(inner.flat_map(|arc| &arc.2).copied()));
                cuts.extend(program.line(terms, -NO_LIMIT, limit - constant));
            }
        }
    }
    cuts
}
