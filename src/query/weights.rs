//! Weights on values. A solution weighs the sum of those of its values.

use crate::domain::Domain;
use crate::model::circuit::Piece;
use crate::model::{Expr, Var};

/// A value that no piece has weighs nothing.
#[derive(Clone, Debug, Default)]
pub(super) struct Weights {
    /// In order, and disjoint.
    pub pieces: Vec<Piece>,
}

impl Weights {
    /// The weights of ranges that overlap add up.
    pub fn of(terms: impl IntoIterator<Item = (Var, (i64, i64), i64)>) -> Self {
        let ends = |(var, (low, high), weight): (Var, (i64, i64), i64)| {
            [(var, i128::from(low), weight), (var, i128::from(high) + 1, -weight)]
        };
        let mut steps: Vec<_> = terms.into_iter().flat_map(ends).collect();
        steps.sort_by_key(|step| (step.0, step.1));
        let (mut pieces, mut weight) = (Vec::new(), 0);
        for pair in steps.windows(2) {
            let [(var, from, step), (_, to, _)] = [pair[0], pair[1]];
            weight += step;
            if weight != 0 && from < to {
                pieces.push(Piece { var, low: from as i64, high: (to - 1) as i64, weight });
            }
        }
        Weights { pieces }
    }

    pub fn of_sets<'a>(terms: impl IntoIterator<Item = (Var, &'a Domain, i64)>) -> Self {
        let spread = |(var, set, weight): (Var, &'a Domain, i64)| {
            set.spans().iter().map(move |&span| (var, span, weight))
        };
        Weights::of(terms.into_iter().flat_map(spread))
    }

    pub fn is_empty(&self) -> bool {
        self.pieces.is_empty()
    }

    pub fn negated(&self) -> Self {
        let negated = |it: &Piece| Piece { weight: -it.weight, ..*it };
        Weights { pieces: self.pieces.iter().map(negated).collect() }
    }

    /// Cuts a range into parts of one weight each.
    #[inline]
    pub fn split(
        &self,
        var: Var,
        (mut low, high): (i64, i64),
        mut visit: impl FnMut(i64, i64, i64),
    ) {
        let first = self.pieces.partition_point(|it| (it.var, it.high) < (var, low));
        for piece in self.pieces[first..].iter().take_while(|it| it.var == var && it.low <= high) {
            if low < piece.low {
                visit(low, piece.low - 1, 0);
            }
            visit(low.max(piece.low), high.min(piece.high), piece.weight);
            if piece.high >= high {
                return;
            }
            low = piece.high + 1;
        }
        visit(low, high, 0);
    }

    pub fn total(&self) -> Expr {
        Expr::sum(self.pieces.iter().map(|it| it.var.is_in(it.low..=it.high) * it.weight))
    }
}

/// A range of values, and the least and greatest weight of the solutions that have any one of them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Spread {
    pub low: i64,
    pub high: i64,
    pub least: i64,
    pub greatest: i64,
}

/// The least and the greatest weight of any solution, and for each variable its spreads in order.
pub(super) struct Spreads {
    pub whole: (i64, i64),
    pub variables: Vec<Vec<Spread>>,
}
