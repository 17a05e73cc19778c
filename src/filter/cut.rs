//! Why a diagram has no path, whichever filter found that out (Gange, Stuckey and Szymanek, 2011).
//!
//! Going down from the root, a lost value is cited only if an arc on it leads to a node that still
//! reaches the terminal. Any other is taken to be back. No value can then be left out of the reason.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use smallvec::SmallVec;

use crate::diagram::{Graph, Level};
use crate::engine::bits::{self, all_ones, span_masks};
use crate::engine::{Modified, Outcome, Propagator, Reason, Store};
use crate::model::Var;

/// A larger diagram takes the default reason, as a search of it would cost many revisions.
const MAX_ARCS: usize = 200_000;

/// The arcs between two nodes, on the pieces of one word.
#[derive(Clone, Copy)]
struct Bundle {
    pieces: u64,
    word: u32,
    child: u32,
}

/// A graph whose nodes, and whose words of pieces, are numbered through all the levels.
#[derive(Default)]
struct Layout {
    /// For each level, its first word and its pieces: spans in which no arc starts or ends.
    levels: Vec<(usize, Vec<(i64, i64)>)>,
    words: usize,
    /// Where the bundles of each node but the terminal start, and where they end.
    starts: Vec<u32>,
    bundles: Vec<Bundle>,
}

fn pieces_of(level: &Level) -> Vec<(i64, i64)> {
    let cuts = level.spans().flat_map(|(low, high)| [Some(low), high.checked_add(1)]).flatten();
    let mut cuts: Vec<i64> = cuts.collect();
    cuts.sort_unstable();
    cuts.dedup();
    let (ends, used) = (cuts.iter().skip(1).map(|cut| cut - 1).chain([i64::MAX]), level.values());
    cuts.iter().copied().zip(ends).filter(|piece| used.contains(piece.0)).collect()
}

impl Layout {
    fn of(graph: &Graph) -> Option<Self> {
        let (mut layout, mut own) = (Layout { starts: vec![0], ..Layout::default() }, Vec::new());
        for level in graph.levels() {
            let (pieces, first_child) =
                (pieces_of(level), (layout.starts.len() - 1 + level.width()) as u32);
            let piece = |value: i64| 64 * layout.words + pieces.partition_point(|it| it.1 < value);
            for edges in level.nodes() {
                for edge in edges {
                    let bundle = |(word, pieces): (usize, u64)| Bundle {
                        pieces,
                        word: word as u32,
                        child: first_child + edge.child,
                    };
                    own.extend(span_masks(piece(edge.low), piece(edge.high)).map(bundle));
                    (layout.bundles.len() + own.len() <= 2 * MAX_ARCS).then_some(())?;
                }
                own.sort_unstable_by_key(|bundle| (bundle.child, bundle.word));
                own.dedup_by(|next, kept| {
                    let is_same = (next.child, next.word) == (kept.child, kept.word);
                    kept.pieces |= if is_same { next.pieces } else { 0 };
                    is_same
                });
                layout.bundles.append(&mut own);
                layout.starts.push(layout.bundles.len() as u32);
            }
            let words = pieces.len().div_ceil(64);
            layout.levels.push((layout.words, pieces));
            layout.words += words;
        }
        Some(layout)
    }

    #[inline(always)]
    fn node(&self, node: u32) -> &[Bundle] {
        &self.bundles[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}

/// What the constraints on one relation share to explain themselves. It is built when first needed.
pub(crate) struct Cuts {
    graph: Arc<Graph>,
    layout: OnceLock<Option<Layout>>,
}

impl Cuts {
    /// `None` if the graph is too large.
    pub fn new(graph: &Arc<Graph>) -> Option<Arc<Self>> {
        let cuts = || Arc::new(Cuts { graph: Arc::clone(graph), layout: OnceLock::new() });
        (graph.edge_count() <= MAX_ARCS).then(cuts)
    }

    /// Gives a filter its reasons. The scope has a variable for each level of the graph.
    pub fn explaining(
        self: &Arc<Self>,
        filter: Box<dyn Propagator>,
        scope: Vec<Var>,
    ) -> Box<dyn Propagator> {
        Box::new(Explained {
            filter,
            scope: scope.into(),
            shifts: Vec::new(),
            cuts: Arc::clone(self),
        })
    }
}

#[derive(Clone)]
struct Explained {
    filter: Box<dyn Propagator>,
    scope: Arc<[Var]>,
    /// For each level, what is added to a piece to get its only index, if that is the same for all.
    shifts: Vec<Option<isize>>,
    cuts: Arc<Cuts>,
}

impl Propagator for Explained {
    fn revise(&mut self, store: &mut Store, modified: Modified) -> Outcome {
        self.filter.revise(store, modified)
    }

    fn explain(&mut self, reason: &mut Reason) -> Option<()> {
        let layout = self.cuts.layout.get_or_init(|| Layout::of(&self.cuts.graph)).as_ref()?;
        if self.shifts.is_empty() {
            let levels = layout.levels.iter().zip(&*self.scope);
            self.shifts = levels
                .map(|((_, pieces), &var)| common_shift(pieces, var, reason.store()))
                .collect();
        }
        SWEEP.with_borrow_mut(|sweep| sweep.cite(layout, &self.scope, &self.shifts, reason))
    }
}

/// Pieces beyond the variable's indices are as good as any.
fn common_shift(pieces: &[(i64, i64)], var: Var, store: &Store) -> Option<isize> {
    let count = Some(store.index_count(var)).filter(|&count| count > 0)? as isize;
    let indices = (0..).zip(pieces).map(|(at, piece)| (at, store.indices(var, piece.0, piece.1)));
    let shift =
        indices.clone().find(|it| !it.1.is_empty()).map(|(at, it)| it.start as isize - at)?;
    let is_in_step = |(at, own): (isize, Range<usize>)| match (0..count).contains(&(at + shift)) {
        true => own.len() == 1 && own.start as isize == at + shift,
        false => own.is_empty(),
    };
    { indices }.all(is_in_step).then_some(shift)
}

thread_local! {
    /// One for all the constraints, since it is as large as a diagram.
    static SWEEP: RefCell<Sweep> = RefCell::default();
}

const DEAD: u8 = 1;
const ALIVE: u8 = 2;
const IN_FRONT: u8 = 4;

#[derive(Default)]
struct Sweep {
    /// The pieces that have a value, those that lost theirs since the root, and those to cite.
    present: Vec<u64>,
    lost: Vec<u64>,
    cited: Vec<u64>,
    marks: Vec<u8>,
    /// The nodes of a level that the root reaches with the values not cited, and those of the next.
    front: Vec<u32>,
    next: Vec<u32>,
    steps: usize,
}

impl Sweep {
    fn read(&mut self, layout: &Layout, scope: &[Var], shifts: &[Option<isize>], reason: &Reason) {
        for set in [&mut self.present, &mut self.lost, &mut self.cited] {
            set.clear();
            set.resize(layout.words, 0);
        }
        for (((first, pieces), &var), shift) in layout.levels.iter().zip(scope).zip(shifts) {
            let count = reason.store().index_count(var).div_ceil(64);
            let (mut now, mut root) = (SmallVec::<[u64; 16]>::new(), SmallVec::<[u64; 16]>::new());
            for word in 0..count {
                now.push(reason.word(var, word));
                root.push(reason.root_word(var, word));
            }
            if let Some(shift) = shift {
                for (word, mask) in span_masks(0, pieces.len() - 1) {
                    let [now, root] =
                        [&now, &root].map(|it| bits::window(it, 64 * word as isize + shift) & mask);
                    (self.present[first + word], self.lost[first + word]) = (now, root & !now);
                }
                self.steps += 8 * count;
                continue;
            }
            let (root_min, root_max) = (reason.root_min(var), reason.root_max(var));
            let skipped = pieces.partition_point(|piece| piece.1 < root_min);
            for (at, &(low, high)) in
                pieces.iter().enumerate().skip(skipped).take_while(|it| it.1.0 <= root_max)
            {
                let (is_present, was_present) = match count {
                    0 => (reason.meets(var, low, high), true),
                    1 => {
                        let mask = reason.store().mask_of(var, low, high);
                        (now[0] & mask != 0, root[0] & mask != 0)
                    }
                    _ => {
                        let Range { start, end } = reason.store().indices(var, low, high);
                        let meets = |words| start < end && bits::any_in_span(words, start, end - 1);
                        (meets(&now), meets(&root))
                    }
                };
                if was_present {
                    bits::set(
                        if is_present { &mut self.present } else { &mut self.lost },
                        64 * first + at,
                    );
                }
                self.steps += 2;
            }
        }
    }

    /// Recurses once for each level, and the compiler bounds their number.
    #[inline]
    fn is_alive(&mut self, node: u32, layout: &Layout) -> bool {
        if self.marks[node as usize] & (ALIVE | DEAD) == 0 {
            self.steps += layout.node(node).len();
            let is_alive = layout.node(node).iter().any(|bundle| {
                bundle.pieces & self.present[bundle.word as usize] != 0
                    && self.is_alive(bundle.child, layout)
            });
            self.marks[node as usize] |= if is_alive { ALIVE } else { DEAD };
        }
        self.marks[node as usize] & ALIVE != 0
    }

    fn cite(
        &mut self,
        layout: &Layout,
        scope: &[Var],
        shifts: &[Option<isize>],
        reason: &mut Reason,
    ) -> Option<()> {
        self.steps = layout.starts.len() / 32;
        self.read(layout, scope, shifts, reason);
        self.marks.clear();
        self.marks.resize(layout.starts.len() - 1, 0);
        self.marks.push(ALIVE);
        (!self.is_alive(0, layout)).then_some(())?;
        self.next.clear();
        self.next.push(0);
        for (((first, pieces), &var), shift) in layout.levels.iter().zip(scope).zip(shifts) {
            let front = std::mem::replace(&mut self.next, std::mem::take(&mut self.front));
            self.next.clear();
            for &Bundle { pieces, word, child } in front.iter().flat_map(|&node| layout.node(node))
            {
                let lost = pieces & self.lost[word as usize];
                if lost & !self.cited[word as usize] != 0 && self.is_alive(child, layout) {
                    self.cited[word as usize] |= lost;
                }
                self.steps += 2;
            }
            for &Bundle { pieces, word, child } in front.iter().flat_map(|&node| layout.node(node))
            {
                let open = self.present[word as usize]
                    | self.lost[word as usize] & !self.cited[word as usize];
                if pieces & open != 0 && self.marks[child as usize] & IN_FRONT == 0 {
                    self.marks[child as usize] |= IN_FRONT;
                    self.next.push(child);
                }
            }
            self.front = front;
            let cited = &self.cited[*first..][..pieces.len().div_ceil(64)];
            match shift {
                None => reason.cite_all_absent(var, all_ones(cited).map(|at| pieces[at])),
                Some(shift) => (0..reason.store().words(var).len()).for_each(|word| {
                    reason.cite_absent_indices(
                        var,
                        word,
                        bits::window(cited, 64 * word as isize - shift),
                    );
                }),
            }
        }
        reason.steps += self.steps;
        Some(())
    }
}
