//! Every change to a domain on the current branch, with its cause. It is off unless the search
//! learns.
//!
//! A domain is followed in cells. A variable of one word is one cell, which has the variable's
//! number. A wider one has a cell for each bound, and one for the holes of each word or, if it is
//! kept as ranges, for all its gaps. The changes of a cell form a chain, which gives its value at
//! any earlier moment.

use crate::model::Var;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// The indices of a variable of one word.
    Bits,
    /// The maximum, in an even cell, and the negated minimum in the next. So both only fall.
    Bound,
    /// The indices of one word that no hole has taken. The bounds do not show here.
    Word,
    /// It has no value. A change holds the two ends of a removed span.
    Gaps,
}

/// What made a change: a propagator by its number, a clause, or one of the constants.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Cause(pub(super) u32);

impl Cause {
    pub const DECISION: Cause = Cause(u32::MAX);
    /// A bound has moved over the holes next to it.
    pub(super) const HOLES: Cause = Cause(u32::MAX - 1);
    /// The last lemma before it.
    pub(super) const LEMMA: Cause = Cause(u32::MAX - 2);
    /// Nothing is known but that the decisions so far imply it.
    pub const BRANCH: Cause = Cause(u32::MAX - 3);
    const CLAUSE: u32 = 1 << 31;

    pub(super) fn of_clause(clause: u32) -> Self {
        Cause(Cause::CLAUSE | clause)
    }

    #[inline(always)]
    pub(super) fn clause(self) -> Option<u32> {
        (Cause::CLAUSE..Cause::BRANCH.0).contains(&self.0).then_some(self.0 & !Cause::CLAUSE)
    }

    #[inline(always)]
    pub fn propagator(self) -> Option<u32> {
        (self.0 < Cause::CLAUSE).then_some(self.0)
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Change {
    pub old: u64,
    pub new: u64,
    pub cell: u32,
    /// The cell's change before this one, or 0.
    pub previous: u32,
    pub cause: Cause,
    pub level: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Trail {
    pub is_on: bool,
    /// The cause of the changes to come.
    pub cause: Cause,
    /// The variable that a refused change would have emptied.
    pub emptied: Option<Var>,
    /// For each cell: its value, its value at the root, its last change and its shape.
    pub values: Vec<u64>,
    pub roots: Vec<u64>,
    pub last: Vec<u32>,
    pub shapes: Vec<Shape>,
    /// For each variable, the cell of its maximum, or 0 if it has one word. Its words follow its
    /// bounds.
    pub bounds: Vec<u32>,
    /// The variable of each cell that does not have a variable's number.
    owners: Vec<Var>,
    /// The first is a dummy, so that 0 can end a chain.
    pub changes: Vec<Change>,
    /// Where each level after the root starts.
    pub starts: Vec<u32>,
    /// The changes from this one on are undone in `values` and `last`, gaps apart.
    rewound: Option<usize>,
    gaps: Vec<u32>,
}

impl Trail {
    /// A trail with the variables' own cells. Each holds its one word, if it has one.
    pub fn new(words: impl Iterator<Item = Option<u64>>) -> Self {
        let mut trail = Trail { is_on: true, changes: vec![Change::default()], ..Trail::default() };
        for word in words {
            trail.add_cell(
                if word.is_some() { Shape::Bits } else { Shape::Gaps },
                word.unwrap_or(0),
            );
            trail.bounds.push(0);
        }
        // A branch to a solution changes every variable, and growing would leave holes in the heap.
        trail.changes.reserve(trail.bounds.len());
        trail
    }

    /// Adds the cells of a variable that has more than one word.
    pub fn add_wide(&mut self, var: Var, (min, max): (i64, i64), words: &[u64]) {
        if self.values.len() % 2 == 1 {
            self.add_cell(Shape::Gaps, 0);
        }
        self.bounds[var.index()] = self.values.len() as u32;
        [max, -min].into_iter().for_each(|end| self.add_cell(Shape::Bound, end.cast_unsigned()));
        words.iter().for_each(|&word| self.add_cell(Shape::Word, word));
        self.owners.resize(self.values.len() - self.bounds.len(), var);
    }

    fn add_cell(&mut self, shape: Shape, value: u64) {
        self.values.push(value);
        self.roots.push(value);
        self.last.push(0);
        self.shapes.push(shape);
    }

    #[inline(always)]
    pub fn owner(&self, cell: usize) -> Var {
        cell.checked_sub(self.bounds.len()).map_or(Var::new(cell), |at| self.owners[at])
    }

    /// The cell of a wide variable's maximum.
    #[inline(always)]
    pub fn max_cell(&self, var: Var) -> Option<usize> {
        Some(self.bounds[var.index()] as usize).filter(|&cell| cell != 0)
    }

    #[inline(always)]
    pub fn word_cell(&self, var: Var, word: usize) -> usize {
        self.bounds[var.index()] as usize + 2 + word
    }

    /// The variable and the word of a cell of that shape.
    #[inline(always)]
    pub fn word_of(&self, cell: usize) -> (Var, usize) {
        let var = self.owner(cell);
        (var, cell - self.word_cell(var, 0))
    }

    #[inline(always)]
    pub fn level(&self) -> u32 {
        self.starts.len() as u32
    }

    #[inline(always)]
    pub fn record(&mut self, cell: usize, new: u64, cause: Cause) {
        let old = std::mem::replace(&mut self.values[cell], new);
        let previous = std::mem::replace(&mut self.last[cell], self.changes.len() as u32);
        let level = self.level();
        self.changes.push(Change { old, new, cell: cell as u32, previous, cause, level });
    }

    pub fn record_gap(&mut self, var: Var, low: i64, high: i64) {
        self.gaps.push(self.changes.len() as u32);
        self.values[var.index()] = low.cast_unsigned();
        self.record(var.index(), high.cast_unsigned(), self.cause);
    }

    #[inline(always)]
    pub fn has_gaps(&self) -> bool {
        !self.gaps.is_empty()
    }

    /// The value of a cell just before a change.
    #[inline(always)]
    pub fn value_before(&self, cell: usize, time: u32) -> u64 {
        let (mut at, mut value) = (self.last[cell], self.values[cell]);
        while at >= time {
            let change = &self.changes[at as usize];
            (at, value) = (change.previous, change.old);
        }
        value
    }

    /// The changes of a cell with their times, from the last.
    #[inline(always)]
    pub fn chain(&self, cell: usize) -> impl Iterator<Item = (u32, &Change)> {
        let mut next = self.last[cell];
        std::iter::from_fn(move || {
            let (at, change) = (next, &self.changes[next as usize]);
            next = change.previous;
            (at != 0).then_some((at, change))
        })
    }

    /// Takes the cells back to just before a change, so that looking there walks no chain. A
    /// `restore` past that change must follow. Gaps stay, as the past is read from all of them.
    #[inline]
    pub fn rewind(&mut self, time: usize) {
        let end = self.rewound.unwrap_or(self.changes.len());
        if time >= end {
            return;
        }
        let has_gaps = self.has_gaps();
        for change in self.changes[time..end].iter().rev() {
            let cell = change.cell as usize;
            if !has_gaps || self.shapes[cell] != Shape::Gaps {
                (self.values[cell], self.last[cell]) = (change.old, change.previous);
            }
        }
        self.rewound = Some(time);
    }

    /// Drops the changes of the root, which need no reason.
    pub fn forget_root(&mut self) {
        debug_assert!(self.starts.is_empty());
        for change in self.changes.drain(1..) {
            (self.roots[change.cell as usize], self.last[change.cell as usize]) = (change.new, 0);
        }
        self.gaps.clear();
    }

    pub fn save(&mut self) {
        if self.starts.is_empty() {
            self.forget_root();
        }
        self.starts.push(self.changes.len() as u32);
    }

    pub fn restore(&mut self) {
        let start = self.starts.pop().expect("each restore follows a save");
        self.rewind(start as usize);
        while let Some(gap) = self.gaps.pop_if(|gap| *gap >= start) {
            let change = &self.changes[gap as usize];
            self.last[change.cell as usize] = change.previous;
        }
        self.changes.truncate(start as usize);
        self.rewound = self.rewound.filter(|&rewound| rewound < start as usize);
    }
}
