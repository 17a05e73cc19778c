//! A debug build's second look at each reason. A wrong one would give a false "unsatisfiable",
//! which the solution checker cannot see.

use crate::engine::explaining::Premise;
use crate::engine::network::{Network, Propagation};
use crate::engine::propagator::{Failure, Modified};
use crate::engine::store::Store;
use crate::engine::trail::{Cause, Shape};
use crate::model::Var;

/// The nodes of the search for a solution that contradicts a reason.
const NODES: usize = 300;

/// The times that a reason's own propagator is revised, and the pauses in a propagation.
const ROUNDS: usize = 8;

/// A copy of a network at its root.
#[derive(Clone)]
pub(crate) struct Audit(Network);

impl Audit {
    pub fn new(root: &Network) -> Self {
        let mut copy = root.clone();
        copy.store.blame(Cause::BRANCH);
        Audit(copy)
    }

    /// Panics if the premises, with the effect denied, leave a solution.
    ///
    /// Their own propagator most often fails on them at once. One that only adds to others, as
    /// edge finding does, may not, and the rest of the network then has its say.
    pub(super) fn check_reason(
        &mut self,
        propagator: u32,
        effect: Option<Premise>,
        premises: &[Premise],
        store: &Store,
    ) {
        let copy = &mut self.0;
        if propagator as usize >= copy.constraints.count() {
            // It has joined the network since.
            return;
        }
        copy.save();
        let scope = copy.constraints.scope(propagator).to_vec();
        let outcome = (|| {
            scope.iter().try_for_each(|&var| copy_root(var, store, &mut copy.store))?;
            premises
                .iter()
                .try_for_each(|&premise| state(premise, true, store, &mut copy.store))?;
            effect.map_or(Ok(()), |effect| state(effect, false, store, &mut copy.store))?;
            let own = &mut copy.constraints.propagators[propagator as usize];
            (0..ROUNDS)
                .try_for_each(|_| own.revise(&mut copy.store, Modified::all(scope.len())).map(drop))
        })();
        let solution = outcome.ok().and_then(|()| complete(copy, &mut { NODES }));
        copy.restore();
        copy.store.log.clear();
        assert!(
            solution.is_none(),
            "{} on {scope:?} gave a wrong reason, which {solution:?} breaks",
            copy.constraints.propagators[propagator as usize].name()
        );
    }
}

/// What the root has lost since the copy was made, gaps included.
fn copy_root(var: Var, from: &Store, to: &mut Store) -> Result<(), Failure> {
    let trail = &from.trail;
    let Some(cell) = trail.max_cell(var) else {
        return to.keep_word(var, trail.roots[var.index()]);
    };
    to.set_max(var, trail.roots[cell].cast_signed())?;
    to.set_min(var, -trail.roots[cell + 1].cast_signed())?;
    for word in 0..from.words(var).len() {
        to.remove_masks(var, [(word, !trail.roots[trail.word_cell(var, word)])])?;
    }
    let gaps =
        trail.chain(var.index()).map(|(_, gap)| (gap.old.cast_signed(), gap.new.cast_signed()));
    let kept = crate::Domain::from_spans(from.all_ranges(var).chain(gaps));
    if kept.is_empty() { Ok(()) } else { to.restrict(var, &kept) }
}

/// Makes a premise of one store true or false in another.
fn state(
    Premise { time, need }: Premise,
    holds: bool,
    from: &Store,
    to: &mut Store,
) -> Result<(), Failure> {
    let change = &from.trail.changes[time as usize];
    let (cell, var) = (change.cell as usize, from.trail.owner(change.cell as usize));
    let (low, high) = match from.trail.shapes[cell] {
        Shape::Bits => return to.keep_word(var, if holds { !need } else { need }),
        Shape::Word => {
            let own = from.trail.word_of(cell).1;
            let removed =
                |word: usize| if word == own { need } else { 0 } ^ if holds { 0 } else { !0 };
            return to
                .remove_masks(var, (0..from.words(var).len()).map(|word| (word, removed(word))));
        }
        Shape::Bound if cell.is_multiple_of(2) => (need.cast_signed() + 1, i64::MAX),
        Shape::Bound => (i64::MIN, -need.cast_signed() - 1),
        Shape::Gaps => (change.old.cast_signed(), change.new.cast_signed()),
    };
    match holds {
        true => to.remove_span(var, low, high),
        false => to.set_min(var, low).and_then(|()| to.set_max(var, high)),
    }
}

/// The values of a solution within the current domains, if a plain search soon finds one.
pub(crate) fn complete(network: &mut Network, nodes: &mut usize) -> Option<Vec<i64>> {
    let variables = (0..network.store.variable_count()).map(Var::new);
    let (mut path, mut solution) = (Vec::new(), None);
    while let Some(left) = nodes.checked_sub(1) {
        *nodes = left;
        let mut ends = std::iter::repeat_with(|| network.propagate()).take(1000 * ROUNDS);
        if ends.find(|&end| end != Propagation::Paused) != Some(Propagation::Fixpoint) {
            let Some((var, value)) = path.pop() else { break };
            network.restore();
            network.store.remove(var, value).expect("the variable was not fixed");
        } else if let Some(var) = variables.clone().find(|&var| !network.store.is_fixed(var)) {
            let value = network.store.min(var);
            path.push((var, value));
            network.save();
            network.store.assign(var, value).expect("it has the value");
        } else {
            solution = Some(variables.map(|var| network.store.min(var)).collect());
            break;
        }
    }
    path.iter().for_each(|_| network.restore());
    solution
}
