//! Boxes that do not overlap, taken two at a time.

use std::sync::Arc;

use super::Span;
use crate::engine::{
    Atom, Cases, Condition, Failure, Formulation, Inequality, Modified, Outcome, Point, Propagator,
    Reason, Slot, Status, Store, one_of,
};
use crate::model::Var;

/// Two spans, of which the first comes first if `order` is 1 and last if it is 0. Their lengths
/// are positive, and no unfixed variable appears twice.
#[derive(Clone)]
pub(crate) struct Sequenced {
    pub spans: [Span; 2],
    pub order: Var,
}

impl Propagator for Sequenced {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        let [a, b] = self.spans;
        if !store.is_fixed(self.order) {
            let may_lead = a.may_precede(b, store);
            if may_lead && b.may_precede(a, store) {
                return Ok(Status::Stable);
            }
            store.assign(self.order, may_lead.into())?;
        }
        let (first, last) = if store.min(self.order) == 1 { (a, b) } else { (b, a) };
        first.precede(last, store)?;
        Ok(if first.must_precede(last, store) { Status::Entailed } else { Status::Stable })
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let [a, b] = self.spans;
        let (first, last) = if reason.value(self.order)? == 1 { (a, b) } else { (b, a) };
        reason.cite_bounds(self.order);
        first.cite_too_late_for(last, reason)
    }

    fn inequalities(&self, store: &Store) -> Vec<Inequality> {
        let [a, b] = self.spans;
        match (store.min(self.order), store.max(self.order)) {
            (1, _) => vec![a.order(b, true)],
            (_, 0) => vec![b.order(a, true)],
            _ => Vec::new(),
        }
    }

    fn cases(&self, _: &Point, _: &Store) -> Option<Cases> {
        let [a, b] = self.spans;
        let case = |(first, last, order): (Span, Span, i64)| {
            vec![Condition::is(self.order, order), first.order(last, true).into()]
        };
        Some([(a, b, 1), (b, a, 0)].map(case).into())
    }

    fn formulate(&self, rows: &mut Formulation) {
        let [a, b] = self.spans;
        rows.add_if(Atom::is(self.order, 1), a.order(b, true));
        rows.add_if(Atom::is(self.order, 0), b.order(a, true));
    }
}

/// Two boxes, with a 0/1 variable for each way in which they can be apart.
#[derive(Clone)]
pub(crate) struct Arranged {
    /// Each variable is 1 exactly when the first span ends before the second starts.
    pub ways: Arc<[(Span, Span, Var)]>,
}

impl Propagator for Arranged {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        let (mut possible, mut last_possible) = (0, None);
        for &(first, last, holds) in &*self.ways {
            if !store.is_fixed(holds) {
                if !first.may_precede(last, store) {
                    store.assign(holds, 0)?;
                } else if first.must_precede(last, store) {
                    store.assign(holds, 1)?;
                }
            } else if store.min(holds) == 1 {
                first.precede(last, store)?;
            } else {
                first.end_after_start_of(last, store)?;
            }
            if store.max(holds) == 1 {
                (possible, last_possible) = (possible + 1, Some(holds));
            }
        }
        if possible <= 1 {
            store.assign(last_possible.ok_or(Failure)?, 1)?;
        }
        Ok(Status::Unfinished)
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        if self.ways.iter().all(|way| reason.max(way.2) == 0) {
            self.ways.iter().for_each(|way| reason.cite_bounds(way.2));
            return Some(());
        }
        self.ways.iter().find_map(|&(first, last, holds)| {
            match reason.value(holds)? {
                1 => first.cite_too_late_for(last, reason)?,
                _ => first.cite_before(last, reason)?,
            }
            reason.cite_bounds(holds);
            Some(())
        })
    }

    fn inequalities(&self, store: &Store) -> Vec<Inequality> {
        let settled = self.ways.iter().filter(|way| store.is_fixed(way.2));
        settled.map(|&(first, last, holds)| first.order(last, store.min(holds) == 1)).collect()
    }

    fn cases(&self, point: &Point, _: &Store) -> Option<Cases> {
        let truths = self.ways.iter().map(|&(first, last, holds)| {
            let case = |truth: bool| {
                vec![Condition::is(holds, truth.into()), first.order(last, truth).into()]
            };
            vec![case(true), case(false)]
        });
        let some = one_of(self.ways.iter().map(|way| Condition::at_least([(1, way.2)], 1)));
        std::iter::once(some).chain(truths).find(|cases| !point.meets(cases))
    }
}

/// Prunes two boxes once a single dimension is left in which they can be apart.
#[inline(always)]
fn separate(a: &[Span], b: &[Span], zero_ignored: bool, store: &mut Store) -> Outcome {
    let mut way = None;
    for (&a, &b) in a.iter().zip(b) {
        if a.must_precede(b, store) || b.must_precede(a, store) {
            return Ok(Status::Entailed);
        }
        let orders = match zero_ignored {
            true => (a.may_precede_if_present(b, store), b.may_precede_if_present(a, store)),
            false => (a.may_precede(b, store), b.may_precede(a, store)),
        };
        if orders != (false, false) && way.replace((a, b, orders)).is_some() {
            return Ok(Status::Stable);
        }
    }
    if zero_ignored {
        let lengths = a.iter().chain(b).map(|span| span.length);
        let mut vanishing = lengths.filter(|&length| store.contains(length, 0));
        if let Some(length) = vanishing.next() {
            if way.is_some() || vanishing.next().is_some() {
                return Ok(Status::Stable);
            }
            return store.assign(length, 0).map(|()| Status::Entailed);
        }
    }
    match way.ok_or(Failure)? {
        (a, b, (true, false)) => a.precede(b, store)?,
        (a, b, (false, true)) => b.precede(a, store)?,
        (a, b, _) => {
            for (moved, other) in [(a, b), (b, a)] {
                // Holes would only slow down a domain that is kept as ranges.
                if store.index_count(moved.origin) > 0 {
                    let last_before = store.max(other.origin) - store.min(moved.length);
                    store.remove_span(
                        moved.origin,
                        last_before + 1,
                        other.earliest_end(store) - 1,
                    )?;
                }
            }
        }
    }
    Ok(Status::Unfinished)
}

/// Cites that two boxes overlap. It cites nothing unless it succeeds.
fn cite_overlap(a: &[Span], b: &[Span], zero_ignored: bool, reason: &mut Reason) -> Option<()> {
    let mut orders = a.iter().zip(b).flat_map(|(&a, &b)| [(a, b), (b, a)]);
    let lengths = a.iter().chain(b).filter(|_| zero_ignored).map(|side| side.length);
    let is_ruled_out = |(first, last): (Span, Span)| match first.origin == last.origin {
        true => reason.min(first.length) > 0,
        false => reason.min(first.origin) + reason.min(first.length) > reason.max(last.origin),
    };
    if !orders.clone().all(is_ruled_out) || lengths.clone().any(|it| reason.contains(it, 0)) {
        return None;
    }
    lengths.for_each(|length| reason.cite_absent(length, 0, 0));
    orders.try_for_each(|(first, last)| first.cite_too_late_for(last, reason))
}

fn ways_apart(a: &[Span], b: &[Span], zero_ignored: bool) -> Cases {
    let orders = a.iter().zip(b).flat_map(|(&a, &b)| [a.order(b, true), b.order(a, true)]);
    let vanishing =
        a.iter().chain(b).filter(|_| zero_ignored).map(|side| Condition::is(side.length, 0));
    one_of(orders.map(Condition::from).chain(vanishing))
}

/// Two boxes.
#[derive(Clone)]
pub(crate) struct Apart {
    pub boxes: [Arc<[Span]>; 2],
    pub zero_ignored: bool,
}

impl Propagator for Apart {
    fn revise(&mut self, store: &mut Store, _: Modified) -> Outcome {
        separate(&self.boxes[0], &self.boxes[1], self.zero_ignored, store)
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        cite_overlap(&self.boxes[0], &self.boxes[1], self.zero_ignored, reason)
    }

    fn cases(&self, _: &Point, _: &Store) -> Option<Cases> {
        Some(ways_apart(&self.boxes[0], &self.boxes[1], self.zero_ignored))
    }
}

/// Boxes that are too many for a propagator on each pair. It watches the origin and the length of
/// each side of each box, in that order.
#[derive(Clone)]
pub(crate) struct AllApart {
    sides: Arc<[Span]>,
    dimensions: usize,
    zero_ignored: bool,
    /// The size of each watched domain when its box was last compared with the others.
    sizes: Slot,
    anchored: Vec<usize>,
}

impl AllApart {
    pub fn new(sides: Vec<Span>, dimensions: usize, zero_ignored: bool, store: &mut Store) -> Self {
        let sizes = store.memory.allocate(std::iter::repeat_n(0, 2 * sides.len()));
        AllApart { sides: sides.into(), dimensions, zero_ignored, sizes, anchored: Vec::new() }
    }
}

/// Whether a box is fixed in some dimension, or sure to cover a part of it.
fn is_anchored(sides: &[Span], store: &Store) -> bool {
    let covers = |side: &Span| store.max(side.origin) < side.earliest_end(store);
    sides.iter().any(|side| store.is_fixed(side.origin) || covers(side))
}

impl Propagator for AllApart {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        let dimensions = self.dimensions;
        let boxes = self.sides.chunks(dimensions).enumerate();
        self.anchored.clear();
        self.anchored.extend(boxes.filter(|it| is_anchored(it.1, store)).map(|it| it.0));
        let sides_of = |at: usize| &self.sides[at * dimensions..][..dimensions];
        modified.try_for_each(2 * self.sides.len(), |watch| {
            let at = watch / 2 / dimensions;
            let sides = sides_of(at);
            let mut has_changed = false;
            for (position, var) in sides.iter().flat_map(|it| [it.origin, it.length]).enumerate() {
                let slot = self.sizes.plus(2 * at * dimensions + position);
                has_changed |= store.memory.get(slot) != store.size(var);
                store.memory.update(slot, store.size(var));
            }
            if !has_changed {
                return Ok(());
            }
            // Not from the list, as this revision may have pruned the box since.
            let has_anchor = is_anchored(sides, store);
            let mut compare = |other: usize| match other == at {
                true => Ok(()),
                false => separate(sides, sides_of(other), self.zero_ignored, store).map(drop),
            };
            // Two boxes without an anchor have room to part in every dimension.
            match has_anchor {
                true => (0..self.sides.len() / dimensions).try_for_each(compare),
                false => self.anchored.iter().try_for_each(|&other| compare(other)),
            }
        })?;
        Ok(Status::Unfinished)
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let (boxes, suspect) = (self.sides.chunks(self.dimensions).enumerate(), reason.suspect());
        let has = |side: &Span| suspect.is_none_or(|var| var == side.origin || var == side.length);
        boxes.clone().filter(|(_, sides)| sides.iter().any(has)).find_map(|(at, own)| {
            let mut others = boxes.clone().filter(|other| other.0 != at);
            others.find_map(|(_, other)| cite_overlap(own, other, self.zero_ignored, reason))
        })
    }

    fn cases(&self, point: &Point, _: &Store) -> Option<Cases> {
        let boxes = self.sides.chunks(self.dimensions);
        let is_solid = |sides: &&[Span]| {
            !self.zero_ignored || sides.iter().all(|side| point.value(side.length) != 0)
        };
        let solid: Vec<&[Span]> = boxes.filter(is_solid).collect();
        let overlap =
            |(a, b): (&Span, &Span)| a.at(point).1 > b.at(point).0 && b.at(point).1 > a.at(point).0;
        let mut pairs = (0..solid.len()).flat_map(|b| (0..b).map(move |a| (a, b)));
        let (a, b) = pairs.find(|&(a, b)| solid[a].iter().zip(solid[b]).all(overlap))?;
        Some(ways_apart(solid[a], solid[b], self.zero_ignored))
    }
}
