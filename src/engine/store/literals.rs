//! Making, testing and enforcing literals. The trail must be on.

use smallvec::{SmallVec, smallvec};

use super::Store;
use crate::domain::Domain;
use crate::engine::bits::low_ones;
use crate::engine::literal::{Literal, Test};
use crate::engine::propagator::Failure;
use crate::engine::variable::Form;
use crate::model::Var;

impl Store {
    /// The indices of the values in `low..=high`, for a variable of one word.
    #[inline(always)]
    pub fn mask_of(&self, var: Var, low: i64, high: i64) -> u64 {
        let indices = self.indices(var, low, high);
        low_ones(indices.end) & !low_ones(indices.start)
    }

    /// The least value from one on that no gap has taken, whatever the bounds.
    pub(in crate::engine) fn next_in_ranges(&self, var: Var, value: i64) -> Option<i64> {
        let Form::Ranges(list) = self.variables[var.index()].form else { return None };
        self.ranges.within(list, value, i64::MAX).next().map(|span| span.0)
    }

    /// The ranges of a domain that is kept as ranges, whatever its bounds.
    #[cfg(any(test, debug_assertions))]
    pub(in crate::engine) fn all_ranges(&self, var: Var) -> impl Iterator<Item = (i64, i64)> {
        let list = if let Form::Ranges(list) = self.variables[var.index()].form {
            Some(list)
        } else {
            None
        };
        list.into_iter().flat_map(|list| self.ranges.within(list, i64::MIN, i64::MAX))
    }

    #[inline]
    pub fn at_least(&self, var: Var, value: i64) -> Literal {
        match self.trail.max_cell(var) {
            None => Literal::new(Test::Among, var.index(), self.mask_of(var, value, i64::MAX)),
            Some(cell) => Literal::new(Test::Reaches, cell, value.cast_unsigned()),
        }
    }

    #[inline]
    pub fn at_most(&self, var: Var, value: i64) -> Literal {
        match self.trail.max_cell(var) {
            None => Literal::new(Test::Among, var.index(), self.mask_of(var, i64::MIN, value)),
            Some(cell) => Literal::new(Test::Reaches, cell + 1, (-value).cast_unsigned()),
        }
    }

    /// The value is one that the variable has had.
    #[inline]
    pub fn equal_to(&self, var: Var, value: i64) -> Literal {
        match self.variables[var.index()].form {
            Form::Word => Literal::new(Test::Among, var.index(), self.mask_of(var, value, value)),
            Form::Words(_) => {
                let index = self.indices(var, value, value).start;
                Literal::new(
                    Test::AmongWord,
                    self.trail.word_cell(var, index / 64),
                    1 << (index % 64),
                )
            }
            Form::Ranges(_) => Literal::new(Test::Equals, var.index(), value.cast_unsigned()),
        }
    }

    #[inline]
    pub fn other_than(&self, var: Var, value: i64) -> Literal {
        match self.trail.max_cell(var) {
            None => Literal::new(Test::Among, var.index(), !self.mask_of(var, value, value)),
            Some(_) => Literal::new(Test::Differs, var.index(), value.cast_unsigned()),
        }
    }

    /// A decision that brings a variable into a span, or one end of it. The span has some of its
    /// values and not all.
    pub fn towards(&self, var: Var, low: i64, high: i64) -> Literal {
        match self.trail.max_cell(var) {
            None => Literal::new(Test::Among, var.index(), self.mask_of(var, low, high)),
            Some(_) if self.min(var) < low => self.at_least(var, low),
            Some(_) => self.at_most(var, high),
        }
    }

    /// That a variable is in a set, if one literal can say so within the current domain.
    pub fn among(&self, var: Var, set: &Domain) -> Option<Literal> {
        if self.trail.max_cell(var).is_none() {
            let masks = set.spans().iter().map(|&(low, high)| self.mask_of(var, low, high));
            return Some(Literal::new(Test::Among, var.index(), masks.fold(0, |all, it| all | it)));
        }
        // The first and the last value that the variable has in a set.
        let ends = |set: &Domain| {
            let mut met = set.spans().iter().filter(|span| self.meets(var, span.0, span.1));
            let first = met.next()?;
            Some((self.next_value(var, first.0)?, met.next_back().unwrap_or(first).1))
        };
        let is_single = |(first, last): (i64, i64)| !self.meets(var, first + 1, last);
        match (ends(set), ends(&set.complement())) {
            (None, _) => Some(self.at_least(var, self.max(var) + 1)),
            (_, None) => Some(self.at_least(var, self.min(var))),
            (Some(inside), Some(outside)) if outside.1 < inside.0 => {
                Some(self.at_least(var, inside.0))
            }
            (Some(inside), Some(outside)) if inside.1 < outside.0 => {
                Some(self.at_most(var, inside.1))
            }
            (Some(inside), _) if is_single(inside) => Some(self.equal_to(var, inside.0)),
            (_, Some(outside)) if is_single(outside) => Some(self.other_than(var, outside.0)),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn variable_of(&self, literal: Literal) -> Var {
        self.trail.owner(literal.cell())
    }

    /// Whether a value of its variable makes a literal true.
    pub fn allows(&self, literal: Literal, value: i64) -> bool {
        let (var, cell) = (self.variable_of(literal), literal.cell());
        let has_bit = |first: usize| {
            let bit = self.indices(var, value, value).next().and_then(|at| at.checked_sub(first));
            bit.is_some_and(|bit| bit < 64 && literal.data >> bit & 1 != 0)
        };
        match literal.test() {
            Test::Among => has_bit(0),
            Test::AmongWord => has_bit(64 * self.trail.word_of(cell).1),
            Test::Reaches => (if cell % 2 == 0 { value } else { -value }) >= literal.value(),
            Test::Equals => value == literal.value(),
            Test::Differs => value != literal.value(),
        }
    }

    /// Disjoint spans that hold, of its variable's current values, those that make a literal true.
    pub(in crate::engine) fn spans_of(&self, literal: Literal) -> SmallVec<[(i64, i64); 2]> {
        let (var, value) = (self.variable_of(literal), literal.value());
        let (min, max) = (self.min(var), self.max(var));
        match literal.test() {
            Test::Reaches if literal.cell().is_multiple_of(2) => smallvec![(value, max)],
            Test::Reaches => smallvec![(min, -value)],
            Test::Equals => smallvec![(value, value)],
            Test::Differs => smallvec![(min, value - 1), (value + 1, max)],
            Test::Among | Test::AmongWord => {
                let (mut spans, mut is_open) = (SmallVec::<[(i64, i64); 2]>::new(), false);
                for value in self.values(var) {
                    let was_open = std::mem::replace(&mut is_open, self.allows(literal, value));
                    match spans.last_mut() {
                        Some(last) if is_open && was_open => last.1 = value,
                        _ => spans.extend(is_open.then_some((value, value))),
                    }
                }
                spans
            }
        }
    }

    #[inline(always)]
    pub fn is_true(&self, literal: Literal) -> bool {
        match literal.test() {
            Test::Among => self.trail.values[literal.cell()] & !literal.data == 0,
            Test::Reaches => {
                -self.trail.values[literal.cell() ^ 1].cast_signed() >= literal.value()
            }
            _ => self.is_true_by_value(literal),
        }
    }

    #[inline(always)]
    pub fn is_false(&self, literal: Literal) -> bool {
        match literal.test() {
            Test::Among => self.trail.values[literal.cell()] & literal.data == 0,
            Test::Reaches => self.trail.values[literal.cell()].cast_signed() < literal.value(),
            _ => self.is_false_by_value(literal),
        }
    }

    fn is_true_by_value(&self, literal: Literal) -> bool {
        let var = self.variable_of(literal);
        match literal.test() {
            Test::Equals => self.is_fixed(var) && self.min(var) == literal.value(),
            Test::Differs => !self.contains(var, literal.value()),
            _ => u64::from(self.open_indices(literal).count_ones()) == self.size(var),
        }
    }

    fn is_false_by_value(&self, literal: Literal) -> bool {
        let var = self.variable_of(literal);
        match literal.test() {
            Test::Equals => !self.contains(var, literal.value()),
            Test::Differs => self.is_fixed(var) && self.min(var) == literal.value(),
            _ => self.open_indices(literal) == 0,
        }
    }

    /// The indices of a literal on one of several words that are still there.
    #[inline]
    pub(in crate::engine) fn open_indices(&self, literal: Literal) -> u64 {
        let (var, word) = self.trail.word_of(literal.cell());
        self.words(var)[word] & literal.data
    }

    /// Makes a literal true.
    #[inline]
    pub fn enforce(&mut self, literal: Literal) -> Result<(), Failure> {
        let (var, value) = (self.variable_of(literal), literal.value());
        match literal.test() {
            Test::Among => self.keep_word(var, literal.data),
            Test::Reaches if literal.cell().is_multiple_of(2) => self.set_min(var, value),
            Test::Reaches => self.set_max(var, -value),
            Test::Equals => self.assign(var, value),
            Test::Differs => self.remove(var, value),
            Test::AmongWord => {
                let (word, mask) = (self.trail.word_of(literal.cell()).1, literal.data);
                let [first, last] = [mask.trailing_zeros(), mask.ilog2()]
                    .map(|bit| self.indexed_value(var, 64 * word + bit as usize));
                self.set_min(var, first)?;
                self.set_max(var, last)?;
                self.remove_masks(var, [(word, !mask)])
            }
        }
    }
}
