//! How many solutions of a circuit have values that add up to each total.
//!
//! Each node gets a sparse polynomial. At the root the factors go into two halves, which are never
//! multiplied: they meet in the middle.

use std::ops::{AddAssign, Mul, SubAssign};

use num_bigint::BigUint;
use num_traits::{One, Zero};

use super::circuit::{Circuit, Node, TRUE};
use crate::interruption::checkpoint;

/// The most terms that all the polynomials may have at once, at about 32 bytes each.
const MAX_TERMS: usize = 16 << 20;

/// The terms that are merged in a step of other work.
const TERMS_PER_STEP: usize = 4;

trait Count:
    Clone
    + Zero
    + One
    + Into<BigUint>
    + for<'a> AddAssign<&'a Self>
    + for<'a> SubAssign<&'a Self>
    + for<'a> Mul<&'a Self, Output = Self>
{
}
impl Count for u128 {}
impl Count for BigUint {}

/// Increasing totals, each with the number of ways to reach it.
type Polynomial<C> = Vec<(i64, C)>;

/// The solutions whose total is in `low..=high`. Each arc of the circuit has one positive value.
/// `None` if that takes more than so many steps, or too much memory.
pub(super) fn count_within(
    circuit: &Circuit,
    (low, high): (i64, i64),
    effort: usize,
) -> Option<BigUint> {
    let (all, mut pass) =
        (circuit.count(&[]), Pass { high, effort: effort * TERMS_PER_STEP, held: 0 });
    match all.bits() {
        0 => Some(all),
        1..=128 => pass.count::<u128>(circuit, low),
        _ => pass.count::<BigUint>(circuit, low),
    }
}

struct Pass {
    /// A greater total is dropped.
    high: i64,
    effort: usize,
    held: usize,
}

impl Pass {
    fn count<C: Count>(&mut self, circuit: &Circuit, low: i64) -> Option<BigUint> {
        // The products at the top need no polynomial of their own.
        let (mut tops, mut factors) = (vec![circuit.root()], Vec::new());
        while let Some(node) = tops.pop() {
            match circuit.is_product(node) {
                true => tops.extend(circuit.arcs(node).map(|arc| arc.1)),
                false => factors.push(node),
            }
        }
        let polynomials = self.polynomials::<C>(circuit, &factors)?;
        let mut factors: Vec<_> = factors.iter().map(|&it| &polynomials[it as usize]).collect();
        factors.sort_by_key(|it| std::cmp::Reverse(it.len()));
        let mut halves = [vec![(0, C::one())], vec![(0, C::one())]];
        for factor in factors {
            let shorter = usize::from(halves[1].len() < halves[0].len());
            halves[shorter] = self.product(&halves[shorter], factor)?;
        }
        // As one half's total falls, a window slides up the other.
        let (mut count, mut window, mut start, mut end) = (C::zero(), C::zero(), 0, 0);
        for (total, ways) in halves[0].iter().rev() {
            while let Some(term) = halves[1].get(end).filter(|it| total + it.0 <= self.high) {
                window += &term.1;
                end += 1;
            }
            while let Some(term) = halves[1][..end].get(start).filter(|it| total + it.0 < low) {
                window -= &term.1;
                start += 1;
            }
            count += &(window.clone() * ways);
        }
        Some(count.into())
    }

    /// Those of some nodes and of all below them.
    fn polynomials<C: Count>(
        &mut self,
        circuit: &Circuit,
        wanted: &[Node],
    ) -> Option<Vec<Polynomial<C>>> {
        let mut is_wanted = vec![false; circuit.root() as usize + 1];
        wanted.iter().for_each(|&node| is_wanted[node as usize] = true);
        for node in (TRUE..=circuit.root()).rev() {
            if is_wanted[node as usize] {
                circuit.arcs(node).for_each(|arc| is_wanted[arc.1 as usize] = true);
            }
        }
        let mut polynomials: Vec<Polynomial<C>> = Vec::new();
        for (node, is_wanted) in (TRUE..).zip(is_wanted) {
            let is_product = circuit.is_product(node);
            let mut own = if is_product { vec![(0, C::one())] } else { Vec::new() };
            for (label, child) in circuit.arcs(node).filter(|_| is_wanted) {
                let below = &polynomials[child as usize];
                own = match is_product {
                    true => self.product(&own, below)?,
                    false => self.plus(own, below, &(label.map_or(0, |it| it.low), C::one()))?,
                };
            }
            self.held += own.len();
            polynomials.push(own);
        }
        Some(polynomials)
    }

    fn product<C: Count>(&mut self, a: &Polynomial<C>, b: &Polynomial<C>) -> Option<Polynomial<C>> {
        let (short, long) = if a.len() <= b.len() { (a, b) } else { (b, a) };
        short.iter().try_fold(Vec::new(), |sum, term| self.plus(sum, long, term))
    }

    /// `sum + other · term`.
    fn plus<C: Count>(
        &mut self,
        sum: Polynomial<C>,
        other: &Polynomial<C>,
        term: &(i64, C),
    ) -> Option<Polynomial<C>> {
        let terms = 1 + sum.len() + other.len();
        self.effort = self.effort.checked_sub(terms)?;
        checkpoint(terms.div_ceil(TERMS_PER_STEP));
        if self.held + terms > MAX_TERMS {
            // More effort would not help, and the next attempt pays for all that it was given.
            checkpoint(self.effort / TERMS_PER_STEP);
            return None;
        }
        let (mut merged, mut sum) = (Vec::with_capacity(terms), sum.into_iter().peekable());
        for (total, ways) in other.iter().take_while(|it| it.0 + term.0 <= self.high) {
            let (total, mut ways) = (total + term.0, ways.clone() * &term.1);
            while let Some(earlier) = sum.next_if(|it| it.0 <= total) {
                if earlier.0 == total { ways += &earlier.1 } else { merged.push(earlier) }
            }
            merged.push((total, ways));
        }
        merged.extend(sum);
        Some(merged)
    }
}
