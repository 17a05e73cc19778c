//! Linear forms, and the constraints on them.

use std::sync::Arc;

use super::{Literal, Lowering};
use crate::compile::bounded_sum::BoundedSum;
use crate::compile::plan::{Plan, borrowed};
use crate::diagram::{Budget, linear};
use crate::domain::Domain;
use crate::engine::gcd;
use crate::engine::{Event, Priority};
use crate::error::{Error, Result};
use crate::interruption::checkpoint;
use crate::limits::MAX_VALUE;
use crate::model::Var;
use crate::propagator::{Differing, IncrementalLinear, Linear, ReifiedLinear};

/// `constant + Σ weight · variable`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(in crate::compile) struct Sum {
    pub terms: Vec<(i128, Var)>,
    pub constant: i128,
}

fn too_large() -> Error {
    Error::limit(format!("a coefficient or a partial result passes the limit of ±{MAX_VALUE}"))
}

fn sum_too_large() -> Error {
    Error::limit("a sum can pass the limit of ±2^125")
}

/// The number, if it can be a variable's value.
pub(super) fn as_value(number: i128) -> Result<i64> {
    i64::try_from(number)
        .ok()
        .filter(|value| value.unsigned_abs() <= MAX_VALUE as u64)
        .ok_or_else(too_large)
}

impl Sum {
    pub fn constant(constant: i128) -> Self {
        Sum { terms: Vec::new(), constant }
    }

    pub fn of(var: Var) -> Self {
        Sum { terms: vec![(1, var)], constant: 0 }
    }

    /// Adds a multiple of another sum.
    pub fn add(&mut self, factor: i128, other: &Sum) -> Result<()> {
        for &(weight, var) in &other.terms {
            self.terms
                .push((as_value(weight.checked_mul(factor).ok_or_else(too_large)?)?.into(), var));
        }
        let scaled = other.constant.checked_mul(factor);
        let constant = scaled.and_then(|scaled| scaled.checked_add(self.constant));
        self.constant =
            constant.filter(|sum| sum.unsigned_abs() < 1 << 125).ok_or_else(sum_too_large)?;
        Ok(())
    }

    pub fn minus(mut self, other: &Sum) -> Result<Sum> {
        self.add(-1, other).map(|()| self)
    }

    /// The same sum with each unfixed variable once, by increasing rank, and no other.
    pub fn simplified(mut self, plan: &Plan) -> Result<Sum> {
        checkpoint(self.terms.len());
        self.terms.sort_by_key(|term| term.1);
        let mut simple = Sum::constant(self.constant);
        for repeats in self.terms.chunk_by(|a, b| a.1 == b.1) {
            let (weight, var) = (repeats.iter().map(|term| term.0).sum::<i128>(), repeats[0].1);
            match plan.constant(var) {
                Some(value) => simple.add(weight, &Sum::constant(value.into()))?,
                None if weight != 0 => simple.terms.push((as_value(weight)?.into(), var)),
                None => {}
            }
        }
        Ok(simple)
    }

    /// The least and the greatest value of a simplified sum.
    pub fn bounds(&self, plan: &Plan) -> Result<(i128, i128)> {
        self.terms.iter().try_fold((self.constant, self.constant), |(low, high), &(weight, var)| {
            let (least, greatest) = plan.bounds(var);
            let ends = [least, greatest].map(|value| weight * i128::from(value));
            let bounds = (low + ends[0].min(ends[1]), high + ends[0].max(ends[1]));
            let reach = bounds.0.abs().max(bounds.1.abs()).max(bounds.1 - bounds.0);
            if reach < 1 << 125 { Ok(bounds) } else { Err(sum_too_large()) }
        })
    }
}

/// The values that a comparison allows a sum.
#[derive(Clone, Copy, Debug)]
pub(super) struct Band {
    pub low: Option<i128>,
    pub high: Option<i128>,
}

impl Band {
    pub const ZERO: Band = Band { low: Some(0), high: Some(0) };

    /// The set as a band, if it has no hole.
    pub fn of(set: &Domain) -> Option<Band> {
        let &[(low, high)] = set.spans() else { return None };
        Some(Band { low: Some(low.into()), high: Some(high.into()) })
    }
}

impl BoundedSum {
    /// The constraint that a sum lies in a band, or its truth value if the domains decide it.
    pub(super) fn new(sum: Sum, band: Band, plan: &Plan) -> Result<Result<BoundedSum, bool>> {
        let sum = sum.simplified(plan)?;
        let (least, greatest) = sum.bounds(plan)?;
        let low = band.low.filter(|&low| low > least);
        let high = band.high.filter(|&high| high < greatest);
        let factor = sum.terms.iter().fold(0, |factor, term| gcd(factor, term.0.abs())).max(1);
        let scaled_low = low.map(|low| -(sum.constant - low).div_euclid(factor));
        let scaled_high = high.map(|high| (high - sum.constant).div_euclid(factor));
        if low.is_some_and(|low| low > greatest)
            || high.is_some_and(|high| high < least)
            || scaled_low.zip(scaled_high).is_some_and(|(low, high)| low > high)
        {
            return Ok(Err(false));
        }
        if low.is_none() && high.is_none() {
            return Ok(Err(true));
        }
        let terms =
            sum.terms.iter().map(|&(weight, var)| ((weight / factor) as i64, var)).collect();
        Ok(Ok(BoundedSum { terms, low: scaled_low, high: scaled_high }))
    }

    /// The diagram of the constraint, over its terms in order.
    pub fn graph(&self, plan: &Plan, budget: Budget) -> Option<crate::diagram::Graph> {
        let domains: Vec<_> =
            self.terms.iter().map(|term| Arc::clone(plan.domain(term.1))).collect();
        let terms: Vec<_> = self.terms.iter().map(|term| term.0).zip(borrowed(&domains)).collect();
        linear(&terms, self.band(), budget).ok()
    }

    pub fn propagator(&self, plan: &Plan) -> Linear {
        let span = |var: Var| plan.bounds(var).1.abs_diff(plan.bounds(var).0);
        Linear::new(&self.terms, self.low, self.high, span)
    }

    /// Hands the constraint to a bounds propagator.
    pub fn propagate(&self, plan: &mut Plan) {
        let linear = self.propagator(plan);
        let priority = if self.terms.len() <= 4 { Priority::Cheap } else { Priority::Medium };
        match self.terms.len() >= plan.thresholds.incremental_terms && linear.is_narrow() {
            true => plan.propagate(priority, linear.watches(), |store| {
                IncrementalLinear::new(linear, store)
            }),
            false => plan.propagate(priority, linear.watches(), |_| linear),
        }
    }
}

/// An equation whose variables are replaced by the addresses of their domains.
pub(super) type EquationKey = (Vec<(i64, usize)>, Option<i128>, Option<i128>);

impl Lowering {
    /// Requires a sum to lie in a band.
    pub(super) fn require_band(&mut self, sum: Sum, band: Band) -> Result<()> {
        let mut inequality = match BoundedSum::new(sum, band, &self.plan)? {
            Ok(inequality) => inequality,
            Err(holds) => {
                self.plan.refuted |= !holds;
                return Ok(());
            }
        };
        if let Some(literals) = self.as_clause(&inequality, true).filter(|it| it.len() > 1) {
            self.add_clause(literals);
            return Ok(());
        }
        let size = |var: Var| self.plan.domain(var).size();
        let is_equation = inequality.low.is_some() && inequality.high.is_some();
        let is_link =
            inequality.terms.len() == 2 && inequality.terms.iter().all(|t| size(t.1) <= 64);
        if is_equation {
            // The widest variable goes last, where it adds no node.
            let widest = (0..inequality.terms.len()).max_by_key(|&at| size(inequality.terms[at].1));
            inequality.terms[widest.unwrap_or(0)..].rotate_left(1);
        }
        // Bounds give better reasons than the holes that a diagram makes.
        if is_equation && !self.plan.learns || is_link || inequality.terms.len() == 1 {
            let address = |var: Var| Arc::as_ptr(self.plan.domain(var)) as usize;
            let terms = inequality.terms.iter().map(|&(weight, var)| (weight, address(var)));
            let key = (terms.collect(), inequality.low, inequality.high);
            let graph = self.equations.entry(key).or_insert_with(|| {
                let arcs = if inequality.terms.len() == 1 {
                    usize::MAX
                } else {
                    self.plan.thresholds.diagram_arcs
                };
                inequality.graph(&self.plan, Budget::of(arcs)).map(|graph| self.plan.intern(graph))
            });
            if let Some(graph) = graph {
                self.plan.relate(inequality.scope(), graph, false);
                return Ok(());
            }
        }
        self.plan.sums.push((inequality, self.plan.origin));
        Ok(())
    }

    pub(in crate::compile) fn require_zero(&mut self, sum: Sum) -> Result<()> {
        self.require_band(sum, Band::ZERO)
    }

    /// Requires a sum not to be zero.
    pub(super) fn require_nonzero(&mut self, sum: Sum) -> Result<()> {
        match BoundedSum::new(sum, Band::ZERO, &self.plan)? {
            Err(is_zero) => self.plan.refuted |= is_zero,
            Ok(BoundedSum { terms, low: Some(value), high: Some(_) }) => {
                let watches = terms.iter().map(|term| (term.1, Event::Fixed)).collect();
                self.plan
                    .propagate(Priority::Cheap, watches, move |_| Differing::new(terms, value));
            }
            Ok(BoundedSum { terms, low, high }) => {
                let (low, high) = (high.map(|high| high + 1), low.map(|low| low - 1));
                self.plan.sums.push((BoundedSum { terms, low, high }, self.plan.origin));
            }
        }
        Ok(())
    }

    /// The truth value of a sum lying in a band.
    pub(super) fn reify_band(&mut self, sum: Sum, band: Band) -> Result<Literal> {
        let inequality = match BoundedSum::new(sum, band, &self.plan)? {
            Ok(inequality) => inequality,
            Err(holds) => return Ok(Literal::of(self.constant(holds.into()))),
        };
        if let Some(&known) = self.reified.get(&inequality) {
            return Ok(Literal::of(known));
        }
        let truth = self.plan.add_variable(&Arc::new(Domain::from(0..=1)));
        self.flag_inequality(truth, inequality);
        Ok(Literal::of(truth))
    }

    /// Requires a 0/1 variable that is not in a sum to tell whether it lies in a band.
    pub(super) fn flag_band(&mut self, flag: Var, sum: Sum, band: Band) -> Result<()> {
        match BoundedSum::new(sum, band, &self.plan)? {
            Ok(inequality) => self.flag_inequality(flag, inequality),
            Err(holds) => self.require_literal(Literal::of(flag).when(holds)),
        }
        Ok(())
    }

    fn flag_inequality(&mut self, truth: Var, inequality: BoundedSum) {
        for wanted in [true, false] {
            if let Some(literals) = self.as_clause(&inequality, wanted) {
                self.equate_with_any(Literal::of(truth).when(wanted), &literals);
                self.reified.insert(inequality, truth);
                return;
            }
        }
        if self.plan.is_query && self.flag_by_sums(truth, &inequality).is_some() {
            self.reified.insert(inequality, truth);
            return;
        }
        let short = inequality.clone().shortened(&mut self.plan);
        let reified = ReifiedLinear::new(short.propagator(&self.plan), truth);
        let priority = if inequality.terms.len() <= 4 { Priority::Cheap } else { Priority::Medium };
        self.plan.propagate(priority, reified.watches(), |_| reified);
        self.reified.insert(inequality, truth);
    }

    /// Counting makes a diagram of a plain sum, but must remember each value that a propagator
    /// reads. So the flag becomes a term, whose weight moves a sum that is past one end into the
    /// same band as those that are not. `None` if that weight is too large.
    fn flag_by_sums(&mut self, truth: Var, inequality: &BoundedSum) -> Option<()> {
        let terms = inequality.terms.iter().map(|&(weight, var)| (weight.into(), var)).collect();
        let (least, greatest) = Sum { terms, constant: 0 }.bounds(&self.plan).ok()?;
        let width = as_value(greatest - least + 1).ok()?;
        let ends = [
            inequality.low.map(|low| (low, -width)),
            inequality.high.map(|high| (high + 1, width)),
        ];
        let mut flags = Vec::new();
        for (end, weight) in ends.into_iter().flatten() {
            let flag = if ends.contains(&None) { truth } else { self.fresh(0..=1) };
            let terms = inequality.terms.iter().copied().chain([(weight, flag)]).collect();
            let low = end + i128::from(weight.min(0));
            let sum = BoundedSum { terms, low: Some(low), high: Some(low + i128::from(width) - 1) };
            self.plan.sums.push((sum, self.plan.origin));
            flags.push(flag);
        }
        if let [first, second] = flags[..] {
            // No sum is past both ends, so the flags add up to one more than the truth.
            let terms = vec![(1, first), (1, second), (-1, truth)];
            self.plan
                .sums
                .push((BoundedSum { terms, low: Some(1), high: Some(1) }, self.plan.origin));
        }
        Some(())
    }

    /// A variable equal to a sum.
    pub(in crate::compile) fn variable_for(&mut self, sum: Sum) -> Result<Var> {
        let sum = sum.simplified(&self.plan)?;
        match (&sum.terms[..], sum.constant) {
            ([], constant) => return Ok(self.constant(as_value(constant)?)),
            (&[(1, var)], 0) => return Ok(var),
            _ => {}
        }
        if let Some(&known) = self.sums.get(&sum) {
            return Ok(known);
        }
        let operands = sum.terms.iter().map(|term| term.1);
        let var = self.fresh_result(sum.bounds(&self.plan)?, false, operands)?;
        self.require_band(sum.clone().minus(&Sum::of(var))?, Band::ZERO)?;
        self.sums.insert(sum, var);
        Ok(var)
    }
}
