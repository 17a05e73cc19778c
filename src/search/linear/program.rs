//! A network's linear rows, in exact integers and over numbered columns.
//!
//! The spans that rows ask about cut a variable's domain into pieces, and each piece is a column of
//! 0 or 1. A variable of two neighbouring values is its own column.

use rustc_hash::FxHashMap;

use crate::compile::Goal;
use crate::engine::{Atom, MAX_MAGNITUDE, NO_LIMIT, Network, Row, Store};
use crate::model::Var;

/// The most terms in all the rows.
pub(super) const MAX_TERMS: usize = 3_000_000;

pub(super) type Terms = Vec<(u32, i64)>;

/// Two ends, and a sum with a constant that is 1 if the arc is taken.
pub(super) type TourArc = (usize, usize, Terms, i128);

#[derive(Clone, Copy)]
pub(super) struct Column {
    pub atom: Atom,
    /// Its bounds at the root.
    pub low: i64,
    pub high: i64,
    pub cost: i64,
    /// The column that stands for it, if it is in no line, and whether it is 1 less that one.
    pub alias: Option<(u32, bool)>,
}

/// `low ≤ Σ weight · column ≤ high`. A side that says nothing is what the columns' bounds allow.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Line {
    /// By increasing column.
    pub terms: Terms,
    pub low: i128,
    pub high: i128,
}

#[derive(Clone, Default)]
pub(super) struct Program {
    pub columns: Vec<Column>,
    pub lines: Vec<Line>,
    /// The cost is this, plus the costs of the columns.
    pub constant: i128,
    /// For each variable, its own column if it has one, and those of its pieces.
    pub own: Vec<Option<u32>>,
    pub pieces: Vec<std::ops::Range<u32>>,
    /// For each tour, its number of nodes and its arcs.
    pub tours: Vec<(usize, Vec<TourArc>)>,
}

fn is_binary(var: Var, store: &Store) -> bool {
    store.max(var).abs_diff(store.min(var)) == 1 && store.min(var).abs() < 1 << 20
}

impl Program {
    /// `None` if the objective's numbers are too large.
    pub fn of(network: &Network, goal: &Goal) -> Option<Self> {
        let (store, formulation) = (&network.store, network.formulation(MAX_TERMS));
        let count = store.variable_count();
        let mut program =
            Program { own: vec![None; count], pieces: vec![0..0; count], ..Program::default() };
        let (terms, constant) = &goal.definition;
        program.constant = *constant;
        for &(weight, var) in terms {
            let magnitude = weight.abs().max(store.max(var).max(-store.min(var)).into());
            (magnitude <= MAX_MAGNITUDE && constant.abs() < 1 << 80).then_some(())?;
            let at = program.own_column(var, store);
            program.columns[at as usize].cost = weight as i64;
        }
        // The equation of a cost that is a sum says nothing more, and is the longest.
        let is_sum = terms.iter().all(|term| term.1 != goal.cost);
        let mut rows = formulation.rows;
        rows.retain(|row| {
            !is_sum
                || row.low < row.high
                || row.terms.len() <= terms.len()
                || row.terms.iter().all(|it| it.1 != Atom::Value(goal.cost))
        });
        let arcs = formulation.tours.iter().flatten().map(|arc| arc.2);
        program.cut_into_pieces(
            rows.iter().flat_map(|row| &row.terms).map(|term| term.1).chain(arcs),
            store,
        );

        let (mut flows, mut room) = (FxHashMap::default(), MAX_TERMS);
        for Row { terms, low, high } in rows {
            let (terms, constant) = program.expand(&terms, &mut flows, store);
            let Some(left) = room.checked_sub(terms.len()) else { break };
            room = left;
            program.lines.extend(program.line(terms, low - constant, high - constant));
        }
        for arcs in formulation.tours {
            let nodes = arcs.iter().map(|arc| arc.0 + 1).max().unwrap_or(0);
            let arc = |(from, to, atom)| {
                let (terms, constant) = program.expand(&[(1, atom)], &mut flows, store);
                (from, to, terms.into_iter().map(|it| (it.0, it.1 as i64)).collect(), constant)
            };
            let arcs = arcs.into_iter().map(arc).collect();
            program.tours.push((nodes, arcs));
        }
        (0..count).map(Var::new).for_each(|var| program.tie_pieces(var));
        program.reduce();
        Some(program)
    }

    fn add_column(&mut self, atom: Atom, store: &Store) -> u32 {
        let (low, high) = atom.bounds(store);
        self.columns.push(Column { atom, low, high, cost: 0, alias: None });
        self.columns.len() as u32 - 1
    }

    fn own_column(&mut self, var: Var, store: &Store) -> u32 {
        let at = self.own[var.index()].unwrap_or_else(|| self.add_column(Atom::Value(var), store));
        *self.own[var.index()].insert(at)
    }

    fn cut_into_pieces(&mut self, atoms: impl Iterator<Item = Atom>, store: &Store) {
        let mut cuts = Vec::new();
        for atom in atoms {
            if let Atom::Within(var, low, high) = atom
                && !is_binary(var, store)
            {
                let ends = [low, high.saturating_add(1)]
                    .map(|end| end.clamp(store.min(var), store.max(var) + 1));
                cuts.extend(
                    ends.map(|end| (var, store.next_value(var, end).unwrap_or(store.min(var)))),
                );
            }
        }
        cuts.sort_unstable();
        cuts.dedup();
        for same in cuts.chunk_by(|a, b| a.0 == b.0) {
            let (var, first) = (same[0].0, self.columns.len() as u32);
            let starts = same.iter().map(|cut| cut.1).filter(|&start| start > store.min(var));
            let mut low = store.min(var);
            for next in starts.chain([store.max(var) + 1]) {
                let high = if store.meets(var, low + 1, next - 1) { next - 1 } else { low };
                self.add_column(Atom::Within(var, std::mem::replace(&mut low, next), high), store);
            }
            self.pieces[var.index()] = first..self.columns.len() as u32;
        }
    }

    /// The first and the last value of a column that is a piece.
    pub fn span(&self, column: u32) -> (i64, i64) {
        match self.columns[column as usize] {
            Column { atom: Atom::Within(_, low, high), .. } => (low, high),
            Column { low, high, .. } => (low, high),
        }
    }

    /// A sum of atoms as a sum of columns and a constant.
    fn expand(
        &mut self,
        atoms: &[(i128, Atom)],
        flows: &mut FxHashMap<u32, u32>,
        store: &Store,
    ) -> (Vec<(u32, i128)>, i128) {
        let (mut terms, mut constant) = (Vec::with_capacity(atoms.len()), 0);
        for &(weight, atom) in atoms {
            match atom {
                Atom::Value(var) => terms.push((self.own_column(var, store), weight)),
                Atom::Flow(flow) => {
                    terms.push((
                        *flows.entry(flow).or_insert_with(|| self.add_column(atom, store)),
                        weight,
                    ));
                }
                Atom::Within(var, low, _) if is_binary(var, store) => {
                    let (min, is_max) = (i128::from(store.min(var)), low > store.min(var));
                    terms
                        .push((self.own_column(var, store), if is_max { weight } else { -weight }));
                    constant += weight * if is_max { -min } else { min + 1 };
                }
                Atom::Within(var, low, high) => {
                    let all = self.pieces[var.index()].clone();
                    let columns = &self.columns[all.start as usize..all.end as usize];
                    let rank = |end: i64| {
                        let is_before = |it: &Column| matches!(it.atom, Atom::Within(_, start, _) if start <= end);
                        all.start + columns.partition_point(is_before) as u32
                    };
                    let inside = rank(low.saturating_sub(1))..rank(high);
                    if 2 * inside.len() <= all.len() {
                        terms.extend(inside.map(|at| (at, weight)));
                    } else {
                        terms.extend(
                            (all.start..inside.start)
                                .chain(inside.end..all.end)
                                .map(|at| (at, -weight)),
                        );
                        constant += weight;
                    }
                }
            }
        }
        (terms, constant)
    }

    /// `None` if it says nothing, or its weights are too large.
    pub fn line(&self, mut terms: Vec<(u32, i128)>, low: i128, high: i128) -> Option<Line> {
        terms.sort_unstable_by_key(|term| term.0);
        let merged = terms
            .chunk_by(|a, b| a.0 == b.0)
            .map(|same| (same[0].0, same.iter().map(|it| it.1).sum()));
        let merged: Vec<(u32, i128)> = merged.filter(|term| term.1 != 0).collect();
        let factor = merged
            .iter()
            .fold(0, |all, term| if all == 1 { 1 } else { crate::engine::gcd(all, term.1.abs()) });
        let fitting = |&(at, weight): &(u32, i128)| {
            ((weight / factor).abs() <= MAX_MAGNITUDE).then_some((at, (weight / factor) as i64))
        };
        let terms: Terms =
            merged.iter().map(fitting).collect::<Option<_>>().filter(|_| factor > 0)?;
        let (least, greatest) = self.range(&terms);
        let (low, high) =
            ((-(-low).div_euclid(factor)).max(least), high.div_euclid(factor).min(greatest));
        (low <= high && (least, greatest) != (low, high)).then_some(Line { terms, low, high })
    }

    pub fn range(&self, terms: &[(u32, i64)]) -> (i128, i128) {
        terms.iter().fold((0, 0), |(least, greatest), &(at, weight)| {
            let Column { low, high, .. } = self.columns[at as usize];
            let [a, b] = [low, high].map(|end| i128::from(weight) * i128::from(end));
            (least + a.min(b), greatest + a.max(b))
        })
    }

    /// A variable is in exactly one of its pieces.
    fn tie_pieces(&mut self, var: Var) {
        let pieces = self.pieces[var.index()].clone();
        self.lines.extend(self.line(pieces.clone().map(|at| (at, 1)).collect(), 1, 1));
        let Some(own) = self.own[var.index()].filter(|_| !pieces.is_empty()) else { return };
        let base = i128::from(self.columns[own as usize].low);
        let excess = |end: fn((i64, i64)) -> i64| {
            pieces
                .clone()
                .map(|at| (at, base - i128::from(end(self.span(at)))))
                .chain([(own, 1)])
                .collect::<Vec<_>>()
        };
        let (over_first, over_last) = (excess(|span| span.0), excess(|span| span.1));
        if over_first == over_last {
            self.lines.extend(self.line(over_first, base, base));
        } else {
            self.lines.extend(self.line(over_first, base, NO_LIMIT));
            self.lines.extend(self.line(over_last, -NO_LIMIT, base));
        }
    }
}
