//! A table, automaton or diagram as linear rows: one unit of flow from its root to its terminal.
//! Fractional flows are exactly the mixtures of paths, so no linear rows could say more of it.

use super::formulation::{Atom, Formulation, Terms};
use super::inequality::{Inequality, gcd};
use crate::diagram::{Edge, Graph, Level};
use crate::domain::Domain;
use crate::model::Var;

/// A level with more distinct arcs' ends than this is tied to its variable by the value alone.
const MAX_PIECES: usize = 128;

/// A larger graph would make the simplex too slow.
const MAX_ARCS: usize = 20_000;

const TERMS_PER_ARC: usize = 6;

const FEW_SIDES: usize = 6;

/// About how many terms the flow through a graph takes. A binary relation has none.
pub(super) fn term_count(graph: &Graph) -> usize {
    let has_flow = graph.arity() > 2 && graph.edge_count() <= MAX_ARCS;
    if has_flow { TERMS_PER_ARC * graph.edge_count() } else { 0 }
}

pub(super) fn formulate(graph: &Graph, scope: &[Var], rows: &mut Formulation) {
    let arcs = graph.edge_count();
    if arcs > MAX_ARCS || !rows.has_room_for((TERMS_PER_ARC * arcs) as u128) {
        return;
    }
    if let &[x, y] = scope {
        return formulate_pair(graph, [x, y], rows);
    }
    if graph.levels()[1..].iter().all(is_function) && add_hulls(graph, scope, rows) {
        return;
    }
    let mut entering: Vec<Terms> = vec![Vec::new()];
    for (depth, (level, &var)) in graph.levels().iter().zip(scope).enumerate() {
        let (mut next, mut arcs) = (vec![Terms::new(); graph.width(depth + 1)], Vec::new());
        for (edges, mut balance) in
            level.nodes().zip(entering).filter(|it| depth == 0 || !it.1.is_empty())
        {
            for edge in edges.iter().filter(|edge| rows.store.meets(var, edge.low, edge.high)) {
                let flow = match balance[..] {
                    [(_, only)] if edges.len() == 1 => only,
                    _ => rows.new_flow(),
                };
                next[edge.child as usize].push((-1, flow));
                arcs.push((clipped(edge, var, rows), flow));
                balance.push((1, flow));
            }
            if !matches!(balance[..], [a, b] if a.1 == b.1) {
                rows.equal(balance, (depth == 0).into());
            }
        }
        let is_result = depth + 1 == scope.len() && is_function(level);
        tie(var, &mut arcs, is_result, rows);
        entering = next;
    }
}

/// For a graph whose first level decides the others. Returns whether the hulls stand for it.
fn add_hulls(graph: &Graph, scope: &[Var], rows: &mut Formulation) -> bool {
    let mut boxes: Vec<_> = graph.levels()[0].edges().iter().map(|first| [first, first]).collect();
    graph.levels().iter().zip(scope).skip(1).all(|(level, &var)| {
        boxes.iter_mut().for_each(|[_, last]| *last = &level.node(last.child)[0]);
        boxes.len() > MAX_PIECES && add_hull(boxes.iter().copied(), [scope[0], var], rows)
    })
}

fn clipped(edge: &Edge, var: Var, rows: &Formulation) -> (i64, i64) {
    (edge.low.max(rows.store.min(var)), edge.high.min(rows.store.max(var)))
}

fn is_function(level: &Level) -> bool {
    level.nodes().all(|edges| matches!(edges, [only] if only.low == only.high))
}

/// Exactly one of the atoms is 1, and the variable is in its span.
fn tie_value(var: Var, arcs: &[((i64, i64), Atom)], rows: &mut Formulation) {
    let base = i128::from(rows.store.min(var));
    let excess = |end: fn((i64, i64)) -> i64| {
        let ends = arcs.iter().map(move |&(span, atom)| (base - i128::from(end(span)), atom));
        ends.chain([(1, Atom::Value(var))])
    };
    if arcs.iter().all(|((low, high), _)| low == high) {
        return rows.equal(excess(|span| span.0), base);
    }
    rows.at_least(excess(|span| span.0), base);
    rows.at_most(excess(|span| span.1), base);
}

/// Ties a variable to the arcs of its level.
fn tie(var: Var, arcs: &mut [((i64, i64), Atom)], is_result: bool, rows: &mut Formulation) {
    arcs.sort_unstable();
    let mut cuts: Vec<i64> = arcs.iter().flat_map(|((low, high), _)| [*low, high + 1]).collect();
    cuts.sort_unstable();
    cuts.dedup();
    let has_ranges = arcs.iter().any(|((low, high), _)| low < high);
    if is_result || cuts.len() > MAX_PIECES {
        return tie_value(var, arcs, rows);
    }
    for ends in cuts.windows(2).filter(|ends| rows.store.meets(var, ends[0], ends[1] - 1)) {
        let piece = (ends[0], ends[1] - 1);
        let balance = |takes: fn((i64, i64), (i64, i64)) -> bool| {
            let flows = arcs.iter().filter(move |arc| takes(arc.0, piece)).map(|arc| (1, arc.1));
            flows.chain([(-1, Atom::Within(var, piece.0, piece.1))])
        };
        if has_ranges {
            rows.at_most(balance(|span, piece| span == piece), 0);
            rows.at_least(balance(|span, piece| span.0 <= piece.0 && piece.1 <= span.1), 0);
        } else {
            rows.equal(balance(|span, piece| span == piece), 0);
        }
    }
}

/// A binary relation needs no flows, and no more than its convex hull if it fills that.
fn formulate_pair(graph: &Graph, [x, y]: [Var; 2], rows: &mut Formulation) {
    let (firsts, seconds) = (&graph.levels()[0], &graph.levels()[1]);
    let boxes = firsts
        .edges()
        .iter()
        .flat_map(|first| seconds.node(first.child).iter().map(move |it| [first, it]));
    if add_hull(boxes, [x, y], rows) || !graph.is_deterministic() {
        return;
    }
    let within = |var: Var, edge: &Edge| Atom::Within(var, edge.low, edge.high);
    let ends = |first: &Edge| {
        let edges = seconds.node(first.child);
        (clipped(&edges[0], y, rows).0, clipped(&edges[edges.len() - 1], y, rows).1)
    };
    let arcs: Vec<_> = firsts.edges().iter().map(|edge| (ends(edge), within(x, edge))).collect();
    let is_lookup = is_function(seconds);
    if is_lookup || arcs.iter().any(|arc| arc.0 != arcs[0].0) {
        tie_value(y, &arcs, rows);
    }
    if is_lookup || rows.store.size(y) > MAX_PIECES as u64 {
        return;
    }
    let mut sources = vec![Terms::new(); seconds.width()];
    firsts.edges().iter().for_each(|edge| sources[edge.child as usize].push((1, within(x, edge))));
    for (source, edges) in sources.into_iter().zip(seconds.nodes()) {
        let barred = Domain::from_spans(edges.iter().map(|it| (it.low, it.high))).complement();
        let barred = barred.spans().iter().map(|&(low, high)| (1, Atom::Within(y, low, high)));
        rows.at_most(source.into_iter().chain(barred), 1);
    }
}

type Point = (i128, i128);

/// Adds the sides of the hull of some boxes, if they say about as much as the boxes do: if they hold
/// no other whole point, or are few for many boxes. Returns whether they do.
fn add_hull<'a>(
    boxes: impl Iterator<Item = [&'a Edge; 2]>,
    [x, y]: [Var; 2],
    rows: &mut Formulation,
) -> bool {
    let (mut corners, mut points) = (Vec::<Point>::new(), 0);
    for [first, second] in boxes {
        let ((left, right), (bottom, top)) = (clipped(first, x, rows), clipped(second, y, rows));
        if [left, right, bottom, top].iter().any(|end| end.abs() > 1 << 30)
            || corners.len() > 1 << 16
        {
            return false;
        }
        if left <= right && bottom <= top {
            points += i128::from(right - left + 1) * i128::from(top - bottom + 1);
            let box_corners = [(left, bottom), (left, top), (right, bottom), (right, top)];
            corners.extend(box_corners.map(|(a, b)| (a.into(), b.into())));
        }
    }
    let count = corners.len() / 4;
    corners.sort_unstable();
    corners.dedup();
    let mut hull = half_hull(corners.iter().copied());
    hull.extend(half_hull(corners.iter().rev().copied()));
    let sides = || hull.iter().zip(hull.iter().cycle().skip(1));
    let steps = |a: &Point, b: &Point| gcd((b.0 - a.0).abs(), (b.1 - a.1).abs());
    // Pick's theorem counts the whole points from the area and from those on the border.
    let doubled: i128 = sides().map(|(a, b)| a.0 * b.1 - b.0 * a.1 + steps(a, b)).sum();
    let is_enough = doubled / 2 + 1 == points || count > MAX_PIECES && hull.len() <= FEW_SIDES;
    for (a, b) in sides().filter(|_| is_enough) {
        let (across, up) = ((b.1 - a.1) / steps(a, b), (a.0 - b.0) / steps(a, b));
        rows.add(Inequality { terms: vec![(across, x), (up, y)], limit: across * a.0 + up * a.1 });
    }
    is_enough
}

/// The corners at which a walk along sorted points turns left, from the first and without the last.
fn half_hull(points: impl Iterator<Item = Point>) -> Vec<Point> {
    let mut hull: Vec<Point> = Vec::new();
    for c in points {
        while let [.., a, b] = hull[..]
            && (b.0 - a.0) * (c.1 - a.1) <= (b.1 - a.1) * (c.0 - a.0)
        {
            hull.pop();
        }
        hull.push(c);
    }
    hull.pop();
    hull
}
