//! What the filters on summaries have in common: each keeps an arc into the diagram, whose summary
//! is the labels that are left, and moves it when some of them go.

use std::cell::Cell;
use std::marker::PhantomData;
use std::sync::Arc;

use super::labelled::Labelled;
use super::packed::{Packed, with_width};
use super::prototype::{Prototype, Template};
use super::scope::Scope;
use super::summaries::{Arrow, Summarised};
use super::vector::{InstructionSet, Kernels, with_kernels};
use crate::engine::{Failure, Memory, Modified, Outcome, Propagator, Slot, Status, Store};

/// An algorithm on a diagram with summaries, with the state that one constraint needs for it.
pub(in crate::filter) trait SummaryFilter: Clone + Send + Sync + 'static {
    /// Whether every node needs a number, and not only those with several parents.
    const NUMBERS_ALL_NODES: bool;

    /// The state and the first arc, after so many other constraints on the diagram.
    fn new<const W: usize>(
        diagram: &Summarised<W>,
        earlier: usize,
        memory: &mut Memory,
    ) -> (Self, Arrow<W>);

    /// The arc that takes the place of `old` now that only the `live` labels are left. Its summary
    /// is those that have a support. Also returns whether they are known to go in any combination.
    fn filter<K: Kernels, const W: usize>(
        &mut self,
        diagram: &Summarised<W>,
        kernels: K,
        old: Arrow<W>,
        live: Packed<W>,
        memory: &mut Memory,
    ) -> Result<(Arrow<W>, bool), Failure>;
}

pub(in crate::filter) fn prototype<F: SummaryFilter>(
    graph: &Labelled,
    set: InstructionSet,
) -> Prototype {
    with_width!(graph.word_count(), W in [1, 2, 4] => {
        let diagram = Arc::new(Summarised::<W>::new(graph, F::NUMBERS_ALL_NODES));
        with_kernels!(set, kernels => {
            Prototype::new(graph, Compiled { diagram, kernels, uses: Cell::new(0), filter: PhantomData::<F> })
        })
    })
}

struct Compiled<F, K, const W: usize> {
    diagram: Arc<Summarised<W>>,
    kernels: K,
    uses: Cell<usize>,
    filter: PhantomData<F>,
}

impl<F: SummaryFilter, K: Kernels, const W: usize> Template for Compiled<F, K, W> {
    fn instantiate(&self, scope: Scope, memory: &mut Memory) -> Box<dyn Propagator> {
        let (diagram, (filter, root)) = (
            Arc::clone(&self.diagram),
            F::new(&self.diagram, self.uses.replace(self.uses.get() + 1), memory),
        );
        let root = memory.allocate(root.summary.0.into_iter().chain([root.child.0]));
        Box::new(Filtering { diagram, kernels: self.kernels, scope, root, filter })
    }
}

#[derive(Clone)]
struct Filtering<F, K, const W: usize> {
    diagram: Arc<Summarised<W>>,
    kernels: K,
    scope: Scope,
    /// The filter's current arc.
    root: Slot,
    filter: F,
}

impl<F: SummaryFilter, K: Kernels, const W: usize> Propagator for Filtering<F, K, W> {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        self.kernels.run(
            #[inline(always)]
            || self.move_root(store, modified),
        )
    }
}

impl<F: SummaryFilter, K: Kernels, const W: usize> Filtering<F, K, W> {
    #[inline(always)]
    fn move_root(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        let old = Arrow::<W>::load(store.memory.slice(self.root, Arrow::<W>::WORDS), 0);
        let mut live = old.summary;
        self.scope.refresh(modified, store, &mut live.0);
        if live == old.summary {
            return Ok(Status::Stable);
        }
        let (new, is_entailed) =
            self.filter.filter(&self.diagram, self.kernels, old, live, &mut store.memory)?;
        for (word, value) in new.summary.0.into_iter().chain([new.child.0]).enumerate() {
            store.memory.update(self.root.plus(word), value);
        }
        self.scope.remove(&mut (live & !new.summary).0, store)?;
        let is_entailed = is_entailed || self.diagram.fields.leaves_one_choice(new.summary);
        Ok(if is_entailed { Status::Entailed } else { Status::Stable })
    }
}
