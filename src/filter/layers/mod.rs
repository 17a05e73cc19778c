//! Bit layers: a filter for automata and other long diagrams, with one bit for each node.
//!
//! The state is the set of the nodes that lie on a valid path. After a change, a forward sweep
//! drops the nodes that are no longer reached, and a backward sweep those that lead nowhere. Each
//! stops at the first level that it leaves as it was, and moves whole words of nodes at a time.

mod moves;
mod order;

use std::sync::Arc;

pub(crate) use moves::Moves;

use crate::engine::{Failure, Memory, Modified, Outcome, Propagator, Slot, Status, Store, bits};
use crate::filter::common::labelled::Labelled;
use crate::filter::common::prototype::{Prototype, Template};
use crate::filter::common::scope::Scope;
use crate::filter::common::vector::{InstructionSet, Kernels, with_kernels};
use moves::Move;

pub(super) fn prototype(graph: &Labelled, mut moves: Moves, set: InstructionSet) -> Prototype {
    moves.moves.shrink_to_fit();
    moves.starts.shrink_to_fit();
    let mut levels = Vec::with_capacity(moves.tiers.len());
    let mut initial = Vec::new();
    for (level, tier) in moves.tiers.iter().enumerate() {
        levels.push(Level {
            state: initial.len() as u32,
            words: tier.words as u32,
            first_start: tier.first_start as u32,
        });
        let field = graph.layout.fields.get(level);
        initial.push(field.map_or(0, |field| field.extract(&graph.layout.used)));
        initial.extend(bits::span_masks(0, tier.width - 1).map(|(_, mask)| mask));
        initial.extend((tier.words > 1).then_some((tier.words as u64) << 32));
    }
    let widest = moves.tiers.iter().map(|tier| tier.words).max().unwrap_or(1);
    let data = Arc::new(Data { levels, moves: moves.moves, starts: moves.starts, initial, widest });
    #[cfg(target_arch = "x86_64")]
    if let Some(kernels) = set.scattering {
        return Prototype::new(graph, Compiled { data, kernels });
    }
    with_kernels!(set, kernels => Prototype::new(graph, Compiled { data, kernels }))
}

/// A level's trailed words are its live labels, its live nodes and, if those take several words,
/// the range of the words that are not zero.
#[derive(Clone, Copy)]
struct Level {
    state: u32,
    words: u32,
    first_start: u32,
}

struct Data {
    levels: Vec<Level>,
    moves: Vec<Move>,
    starts: Vec<u32>,
    initial: Vec<u64>,
    widest: usize,
}

#[derive(Clone)]
struct Compiled<K> {
    data: Arc<Data>,
    kernels: K,
}

impl<K: Kernels> Template for Compiled<K> {
    fn instantiate(&self, scope: Scope, memory: &mut Memory) -> Box<dyn Propagator> {
        Box::new(BitLayers {
            shared: self.clone(),
            state: memory.allocate(self.data.initial.iter().copied()),
            changed: Vec::with_capacity(scope.arity()),
            reached: vec![0; self.data.widest],
            scope,
        })
    }
}

#[derive(Clone)]
struct BitLayers<K> {
    shared: Compiled<K>,
    scope: Scope,
    state: Slot,
    changed: Vec<usize>,
    /// The nodes that a step finds. It is zero between steps.
    reached: Vec<u64>,
}

impl<K: Kernels> Propagator for BitLayers<K> {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        self.shared.kernels.run(
            #[inline(always)]
            || self.sweep(store, modified),
        )
    }
}

impl<K: Kernels> BitLayers<K> {
    #[inline(always)]
    fn sweep(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        let arity = self.scope.arity();
        self.changed.clear();
        modified.for_each(
            arity,
            #[inline(always)]
            |level| {
                let slot = self.state.plus(self.shared.data.levels[level].state as usize);
                let labels = self.scope.labels(level, store);
                if labels != store.memory.get(slot) {
                    store.memory.set(slot, labels);
                    self.changed.push(level);
                }
            },
        );

        let mut swept = 0;
        for position in 0..self.changed.len() {
            let mut level = self.changed[position];
            if level >= swept {
                while self.step::<true>(level, store)? && level + 1 < arity {
                    level += 1;
                }
                swept = level + 1;
            }
        }
        let mut swept = arity;
        for position in (0..self.changed.len()).rev() {
            let mut level = self.changed[position];
            if level < swept && !self.has_one_node(level, &store.memory) {
                while self.step::<false>(level, store)? && level > 0 {
                    level -= 1;
                }
                swept = level;
            }
        }
        Ok(Status::Stable)
    }

    /// Such a level is left as the forward sweep left it, unless a sweep from below reaches it.
    #[inline(always)]
    fn has_one_node(&self, level: usize, memory: &Memory) -> bool {
        let level = self.shared.data.levels[level];
        let state = self.state.plus(level.state as usize);
        let words = live_words(level, state, memory);
        words.len() == 1 && memory.get(state.plus(1 + words.start)).is_power_of_two()
    }

    /// Keeps the labels of a level that join two live nodes, and the nodes at one end of those
    /// arcs. Returns whether a node was lost.
    #[inline(always)]
    fn step<const FORWARD: bool>(
        &mut self,
        level: usize,
        store: &mut Store,
    ) -> Result<bool, Failure> {
        let Compiled { data, kernels } = &self.shared;
        let [upper, lower] = [data.levels[level], data.levels[level + 1]];
        let [upper_state, lower_state] =
            [upper, lower].map(|at| self.state.plus(at.state as usize));
        let labels = store.memory.get(upper_state);
        let starts = &data.starts[upper.first_start as usize..];
        let mut supported = 0;
        let (end, end_state) = if FORWARD { (lower, lower_state) } else { (upper, upper_state) };

        let lost_nodes = if upper.words | lower.words == 1 {
            let [above, below] = [upper_state, lower_state].map(|at| store.memory.get(at.plus(1)));
            let mut reached = 0;
            for label in bits::ones(labels) {
                let mut found = 0;
                for each in &data.moves[starts[label] as usize..starts[label + 1] as usize] {
                    found |= each.carry::<FORWARD>(*kernels, above, below);
                }
                supported |= u64::from(found != 0) << label;
                reached |= found;
            }
            let lost = reached != if FORWARD { below } else { above };
            if lost {
                store.memory.set(end_state.plus(1), reached);
            }
            lost
        } else {
            let above = store.memory.slice(upper_state.plus(1), upper.words as usize);
            let below = store.memory.slice(lower_state.plus(1), lower.words as usize);
            let sources = live_words(upper, upper_state, &store.memory);
            for label in bits::ones(labels) {
                let starts = &starts[label * above.len()..];
                let mut any = 0;
                for each in
                    &data.moves[starts[sources.start] as usize..starts[sources.end] as usize]
                {
                    let (source, target) = (usize::from(each.source), usize::from(each.target));
                    let found = each.carry::<FORWARD>(*kernels, above[source], below[target]);
                    self.reached[if FORWARD { target } else { source }] |= found;
                    any |= found;
                }
                supported |= u64::from(any != 0) << label;
            }
            keep_reached(end, end_state, &mut self.reached, &mut store.memory)
        };

        if supported != labels {
            if supported == 0 {
                return Err(Failure);
            }
            store.memory.set(upper_state, supported);
            self.scope.remove_labels(level, labels & !supported, store)?;
        }
        Ok(lost_nodes)
    }
}

impl Move {
    /// The live nodes at one end of the move's arcs whose other end is live too.
    #[inline(always)]
    fn carry<const FORWARD: bool>(&self, kernels: impl Kernels, above: u64, below: u64) -> u64 {
        let rotation = u32::from(self.rotation);
        match FORWARD {
            true => kernels.carry(above, self.from, self.to, rotation) & below,
            false => kernels.carry(below, self.to, self.from, 64 - rotation) & above,
        }
    }
}

#[inline(always)]
fn live_words(level: Level, state: Slot, memory: &Memory) -> std::ops::Range<usize> {
    if level.words == 1 {
        return 0..1;
    }
    let range = memory.get(state.plus(1 + level.words as usize));
    range as u32 as usize..(range >> 32) as usize
}

/// Makes `reached` the level's live nodes, and clears it. Returns whether a node was lost.
#[inline(always)]
fn keep_reached(level: Level, state: Slot, reached: &mut [u64], memory: &mut Memory) -> bool {
    let mut words = live_words(level, state, memory);
    let lost = memory.replace_all(state.plus(1 + words.start), &mut reached[words.clone()]);
    if lost && level.words > 1 {
        let is_zero = |word: usize| memory.get(state.plus(1 + word)) == 0;
        while !words.is_empty() && is_zero(words.start) {
            words.start += 1;
        }
        while !words.is_empty() && is_zero(words.end - 1) {
            words.end -= 1;
        }
        memory.update(state.plus(1 + level.words as usize), (words.end << 32 | words.start) as u64);
    }
    lost
}
