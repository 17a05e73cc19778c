//! Clauses, groups and sums on Boolean variables.

use std::ops::Not;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::domain::Domain;
use crate::engine::{Network, NetworkBuilder, Priority, Store};
use crate::model::Var;
use crate::propagator::Linear;

/// Twice a variable's number, plus 1 if it is negated. Variable 0 is always true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Lit(u32);

impl Lit {
    pub const TRUE: Lit = Lit(0);
    pub const FALSE: Lit = Lit(1);

    #[inline(always)]
    pub fn of(variable: usize) -> Lit {
        Lit((variable as u32) << 1)
    }

    #[inline(always)]
    pub fn variable(self) -> usize {
        self.index() >> 1
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// The literal that is true when this one has a truth value.
    #[inline(always)]
    pub fn when(self, truth: bool) -> Lit {
        Lit(self.0 ^ u32::from(!truth))
    }

    /// Its variable in the formula's network, and the value that makes it true.
    pub fn as_choice(self) -> (Var, i64) {
        (Var::new(self.variable()), self.is_positive().into())
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline(always)]
    fn not(self) -> Lit {
        self.when(false)
    }
}

pub(super) type Clause = SmallVec<[Lit; 4]>;

/// The weights of the true literals add up to a number in `low..=high`. They are positive, and
/// their total is below 2^62.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Band {
    pub terms: Vec<(i64, Lit)>,
    pub low: i64,
    pub high: i64,
}

impl Band {
    pub fn total(&self) -> i64 {
        self.terms.iter().map(|term| term.0).sum()
    }

    /// The same with each variable once, no constant, and bounds within what the sum can be.
    pub fn merged(mut self) -> Band {
        self.terms.sort_unstable_by_key(|term| term.1);
        let (mut terms, mut certain) = (Vec::new(), 0);
        for same in self.terms.chunk_by(|a, b| a.1.variable() == b.1.variable()) {
            let lit = Lit::of(same[0].1.variable());
            let weight = |lit| same.iter().filter(|it| it.1 == lit).map(|it| it.0).sum::<i64>();
            let (yes, no) = (weight(lit), weight(!lit));
            certain += if lit == Lit::TRUE { yes } else { yes.min(no) };
            terms.extend(
                (lit != Lit::TRUE && yes != no).then(|| ((yes - no).abs(), lit.when(yes > no))),
            );
        }
        let band = Band { terms, low: self.low - certain, high: self.high - certain };
        Band { low: band.low.max(0), high: band.high.min(band.total()), ..band }
    }
}

/// When the literal is true, a variable of the model has a value.
pub(super) type Meaning = (Lit, Var, i64);

#[derive(Clone, Debug, Default)]
pub(super) struct Formula {
    pub variable_count: usize,
    pub clauses: Vec<Clause>,
    /// Exactly one literal of each is true, so a group is one variable of many values.
    pub groups: Vec<Vec<Lit>>,
    pub bands: Vec<Band>,
    pub meanings: Vec<Meaning>,
}

impl Formula {
    pub fn fresh(&mut self) -> Lit {
        self.variable_count += 1;
        Lit::of(self.variable_count - 1)
    }

    pub fn add_clause(&mut self, literals: impl IntoIterator<Item = Lit>) {
        self.clauses.push(literals.into_iter().collect());
    }

    /// Every mention of a variable.
    pub fn rename(&mut self, mut name: impl FnMut(Lit) -> Lit) {
        let listed = self.clauses.iter_mut().flatten().chain(self.groups.iter_mut().flatten());
        let weighted = self.bands.iter_mut().flat_map(|it| &mut it.terms).map(|it| &mut it.1);
        let meant = self.meanings.iter_mut().map(|it| &mut it.0);
        listed.chain(weighted).chain(meant).for_each(|lit| *lit = name(*lit));
    }

    /// The mentions of variables in constraints.
    pub fn size(&self) -> usize {
        let lengths = self.clauses.iter().map(Clause::len).chain(self.groups.iter().map(Vec::len));
        lengths.chain(self.bands.iter().map(|band| band.terms.len())).sum()
    }

    /// A learning network with the same variables, and then one for each group. No constraint may
    /// name a variable twice. `None` if there is plainly no solution.
    pub fn network(&self) -> Option<Network> {
        let boolean = Arc::new(Domain::from(0..=1));
        let members = self.groups.iter().map(|it| Arc::new(Domain::from(0..it.len() as i64)));
        let domains = std::iter::repeat_n(boolean, self.variable_count).chain(members);
        let mut network = NetworkBuilder::new(Store::new(domains.map(|it| (it, true))), false);
        network.start_learning().ok()?;
        let literal =
            |lit: Lit, store: &Store| store.equal_to(lit.as_choice().0, lit.as_choice().1);
        let mut literals = Vec::new();
        for clause in self.clauses.iter().map(|it| &it[..]).chain([&[Lit::TRUE][..]]) {
            literals.clear();
            literals.extend(clause.iter().map(|&lit| literal(lit, &network.store)));
            network.add_clause(&mut literals).ok()?;
        }
        for (chosen, group) in (self.variable_count..).map(Var::new).zip(&self.groups) {
            for (value, &lit) in (0..).zip(group) {
                let store = &network.store;
                let pairs = [
                    [literal(!lit, store), store.equal_to(chosen, value)],
                    [literal(lit, store), store.other_than(chosen, value)],
                ];
                pairs.iter().try_for_each(|pair| network.add_clause(&mut pair.to_vec())).ok()?;
            }
        }
        for band @ Band { terms, low, high } in &self.bands {
            let signed = |&(weight, lit): &(i64, Lit)| {
                (if lit.is_positive() { weight } else { -weight }, lit.as_choice().0)
            };
            let terms: Vec<_> = terms.iter().map(signed).collect();
            let shift: i64 = terms.iter().map(|term| term.0.min(0)).sum();
            let low = (*low > 0).then(|| i128::from(low + shift));
            let high = (*high < band.total()).then(|| i128::from(high + shift));
            let sum = Linear::new(&terms, low, high, |_| 1);
            network.add(Box::new(sum.clone()), Priority::Medium, &sum.watches());
        }
        Some(network.finish())
    }
}
