//! Making a program smaller before it is solved. Every line that is left still holds.

use super::program::{Column, Line, Program};

impl Program {
    pub(super) fn reduce(&mut self) {
        self.merge_lines();
        self.merge_columns();
        self.merge_lines();
        self.drop_idle_lines();
    }

    /// Lines on one sum become one.
    fn merge_lines(&mut self) {
        for line in self.lines.iter_mut().filter(|line| line.terms[0].1 < 0) {
            line.terms.iter_mut().for_each(|term| term.1 = -term.1);
            (line.low, line.high) = (-line.high, -line.low);
        }
        self.lines.sort_by(|a, b| a.terms.cmp(&b.terms));
        self.lines.dedup_by(|next, kept| {
            let is_same =
                next.terms == kept.terms && next.low <= kept.high && kept.low <= next.high;
            if is_same {
                (kept.low, kept.high) = (kept.low.max(next.low), kept.high.min(next.high));
            }
            is_same
        });
    }

    /// The column that stands for one, and whether it is 1 less that column.
    pub fn leader(&self, mut column: u32) -> (u32, bool) {
        let mut is_negated = false;
        while let Some((next, flips)) = self.columns[column as usize].alias {
            (column, is_negated) = (next, is_negated != flips);
        }
        (column, is_negated)
    }

    /// Of two 0/1 columns that are equal or opposite, one stands for both.
    fn merge_columns(&mut self) {
        let mut sizes = vec![1u32; self.columns.len()];
        for at in 0..self.lines.len() {
            let Line { ref terms, low, high } = self.lines[at];
            let (&[(a, 1), (b, sign)], true) = (&terms[..], low == high) else { continue };
            let is_flag =
                |at: u32| (self.columns[at as usize].low, self.columns[at as usize].high) == (0, 1);
            let ((a_leader, a_flips), (b_leader, b_flips)) = (self.leader(a), self.leader(b));
            if matches!((sign, low), (-1, 0) | (1, 1))
                && is_flag(a)
                && is_flag(b)
                && a_leader != b_leader
            {
                // One with a variable behind it can be pruned and branched on.
                let rank = |at: u32| {
                    (self.columns[at as usize].atom.variable().is_some(), sizes[at as usize])
                };
                let (kept, gone) = if rank(a_leader) >= rank(b_leader) {
                    (a_leader, b_leader)
                } else {
                    (b_leader, a_leader)
                };
                self.columns[gone as usize].alias = Some((kept, a_flips ^ b_flips ^ (sign == 1)));
                sizes[kept as usize] += sizes[gone as usize];
            }
        }
        for at in 0..self.columns.len() {
            let (cost, (leader, is_negated)) =
                (std::mem::take(&mut self.columns[at].cost), self.leader(at as u32));
            self.columns[leader as usize].cost += if is_negated { -cost } else { cost };
            self.constant += if is_negated { cost.into() } else { 0 };
        }
        for Line { terms, low, high } in std::mem::take(&mut self.lines) {
            let (terms, constant) = self.in_leaders(&terms);
            self.lines.extend(self.line(terms, low - constant, high - constant));
        }
    }

    /// A sum as one over the columns that stand for its own, and a constant.
    pub fn in_leaders(&self, terms: &[(u32, i64)]) -> (Vec<(u32, i128)>, i128) {
        let mut constant = 0;
        let term = |&(at, weight): &(u32, i64)| {
            let ((leader, is_negated), weight) = (self.leader(at), i128::from(weight));
            constant += if is_negated { weight } else { 0 };
            (leader, if is_negated { -weight } else { weight })
        };
        (terms.iter().map(term).collect(), constant)
    }

    /// Drops each line that a column with no cost and no other line can always make up for.
    fn drop_idle_lines(&mut self) {
        // For each column, the number of its lines, and their positions added up.
        let mut uses = vec![(0, 0); self.columns.len()];
        for (at, line) in self.lines.iter().enumerate() {
            line.terms.iter().for_each(|it| {
                uses[it.0 as usize] = (uses[it.0 as usize].0 + 1, uses[it.0 as usize].1 + at)
            });
        }
        let mut is_dropped = vec![false; self.lines.len()];
        let ranges: Vec<_> = self.lines.iter().map(|line| self.range(&line.terms)).collect();
        let mut waiting: Vec<u32> = (0..uses.len() as u32).collect();
        while let Some(column) = waiting.pop() {
            let (Column { low, high, cost: 0, .. }, (1, at)) =
                (self.columns[column as usize], uses[column as usize])
            else {
                continue;
            };
            let (line, (least, greatest)) = (&self.lines[at], ranges[at]);
            let weight = line.terms[line.terms.partition_point(|term| term.0 < column)].1;
            let reach = i128::from(weight.abs()) * i128::from(high - low);
            if greatest - reach <= line.high && least + reach >= line.low {
                is_dropped[at] = true;
                for &(other, _) in &line.terms {
                    uses[other as usize] =
                        (uses[other as usize].0 - 1, uses[other as usize].1 - at);
                    waiting.push(other);
                }
            }
        }
        let mut is_dropped = is_dropped.into_iter();
        self.lines.retain(|_| is_dropped.next() == Some(false));
    }
}
