//! What is left of a formula under some assignments, as parts that share no variable.

use std::ops::Range;

use super::formula::{Band, Formula, Lit};

/// Where its sorted variables and constraints are on the stack.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Component {
    start: u32,
    middle: u32,
    end: u32,
}

impl Component {
    pub fn size(self) -> usize {
        (self.end - self.start) as usize
    }
}

/// A component of one constraint, which needs no search.
pub(super) enum Lone {
    Clause,
    Group,
}

const NONE: u32 = u32::MAX;

pub(super) struct Components {
    /// The literals of the clauses and then of the groups, and where each list starts.
    literals: Vec<Lit>,
    starts: Vec<u32>,
    clause_count: usize,
    /// Their numbers come after those of the groups.
    bands: Vec<Band>,
    pub is_true: Vec<bool>,
    /// A constraint is twice its number here, plus 1 if a key must name it.
    stack: Vec<u32>,
    /// For each variable: another of its component, its constraints there, and that component's rank.
    links: Vec<u32>,
    pub degrees: Vec<u32>,
    ranks: Vec<u32>,
    /// The constraints that are open, each with one of its variables.
    open: Vec<(u32, u32)>,
    /// What the last split left out of its parts.
    pub implied: Vec<Lit>,
    pub free: Vec<Lit>,
    pub steps: u64,
}

#[inline(always)]
fn root_of(links: &mut [u32], mut variable: u32) -> u32 {
    while links[variable as usize] != variable {
        let above = links[links[variable as usize] as usize];
        links[variable as usize] = above;
        variable = above;
    }
    variable
}

/// Seven bits at a time.
#[inline(always)]
fn push_number(key: &mut Vec<u8>, mut number: u64) {
    while number >= 128 {
        key.push(number as u8 | 128);
        number >>= 7;
    }
    key.push(number as u8);
}

impl Components {
    /// Also the whole formula, which need not be connected.
    pub fn new(formula: Formula) -> (Self, Component) {
        let (mut literals, mut starts) = (Vec::new(), vec![0]);
        for list in
            formula.clauses.iter().map(|it| &it[..]).chain(formula.groups.iter().map(|it| &it[..]))
        {
            literals.extend(list);
            starts.push(literals.len() as u32);
        }
        let (count, constraints) = (formula.variable_count, starts.len() - 1 + formula.bands.len());
        let stack: Vec<u32> =
            (0..count as u32).chain((0..constraints as u32).map(|it| 2 * it)).collect();
        let whole = Component { start: 0, middle: count as u32, end: stack.len() as u32 };
        let components = Components {
            literals,
            starts,
            clause_count: formula.clauses.len(),
            bands: formula.bands,
            is_true: vec![false; 2 * count],
            stack,
            links: vec![0; count],
            degrees: vec![0; count],
            ranks: vec![0; count],
            open: Vec::new(),
            implied: Vec::new(),
            free: Vec::new(),
            steps: 0,
        };
        (components, whole)
    }

    pub fn variables(&self, component: Component) -> &[u32] {
        &self.stack[component.start as usize..component.middle as usize]
    }

    fn constraints(&self, component: Component) -> &[u32] {
        &self.stack[component.middle as usize..component.end as usize]
    }

    pub fn height(&self) -> usize {
        self.stack.len()
    }

    /// Drops the components above a height.
    pub fn truncate(&mut self, height: usize) {
        self.stack.truncate(height);
    }

    #[inline(always)]
    fn places(&self, number: usize) -> Range<usize> {
        self.starts[number] as usize..self.starts[number + 1] as usize
    }

    /// What a band's open terms must add up to, unless they cannot fail to.
    fn residue(&self, band: &Band) -> Option<(i64, i64)> {
        let (mut reached, mut open) = (0, 0);
        for &(weight, lit) in &band.terms {
            reached += weight * i64::from(self.is_true[lit.index()]);
            open += weight * i64::from(!self.is_true[lit.index()] & !self.is_true[(!lit).index()]);
        }
        Some(((band.low - reached).max(0), (band.high - reached).min(open)))
            .filter(|&it| it != (0, open))
    }

    /// Adds what is left of a component to `parts`. The assignments are at a fixpoint.
    pub fn split(&mut self, whole: Component, parts: &mut Vec<Component>) {
        self.implied.clear();
        self.free.clear();
        for &variable in &self.stack[whole.start as usize..whole.middle as usize] {
            (self.links[variable as usize], self.degrees[variable as usize]) = (variable, 0);
        }
        self.join(whole);
        let first = parts.len();
        for &variable in &self.stack[whole.start as usize..whole.middle as usize] {
            let (at, lit) = (variable as usize, Lit::of(variable as usize));
            if self.degrees[at] == 0 {
                match (self.is_true[lit.index()], self.is_true[(!lit).index()]) {
                    (false, false) => self.free.push(lit),
                    (truth, _) => self.implied.push(lit.when(truth)),
                }
                continue;
            }
            // A link leads to an earlier variable, which has its rank already.
            self.ranks[at] = match self.links[at] == variable {
                true => parts.len() as u32,
                false => self.ranks[self.links[at] as usize],
            };
            parts.extend((self.links[at] == variable).then(Component::default));
            parts[self.ranks[at] as usize].middle += 1;
        }
        self.open.iter().for_each(|it| parts[self.ranks[it.1 as usize] as usize].end += 1);
        // The counts become the places at which to write, and then the ends.
        let mut height = self.stack.len() as u32;
        for part in &mut parts[first..] {
            let Component { middle: variables, end: constraints, .. } = *part;
            *part = Component { start: height, middle: height, end: height + variables };
            height += variables + constraints;
        }
        self.stack.resize(height as usize, 0);
        for at in whole.start..whole.middle {
            let variable = self.stack[at as usize];
            if self.degrees[variable as usize] > 0 {
                let part = &mut parts[self.ranks[variable as usize] as usize];
                self.stack[part.middle as usize] = variable;
                part.middle += 1;
            }
        }
        for (constraint, variable) in self.open.drain(..) {
            let part = &mut parts[self.ranks[variable as usize] as usize];
            self.stack[part.end as usize] = constraint;
            part.end += 1;
        }
    }

    /// Links the open variables of each constraint that can still fail. A group with a true
    /// literal has no open one, so it is read as a clause is.
    fn join(&mut self, whole: Component) {
        let lists = self.starts.len() - 1;
        let mut steps = whole.size();
        for at in whole.middle..whole.end {
            let number = self.stack[at as usize] as usize / 2;
            let band = number.checked_sub(lists).map(|it| &self.bands[it]);
            let is_open = match band {
                Some(band) => self.residue(band).is_some(),
                None => {
                    !self.literals[self.places(number)].iter().any(|it| self.is_true[it.index()])
                }
            };
            if !is_open {
                continue;
            }
            let (mut root, mut is_shortened) = (NONE, band.is_some());
            let listed = if band.is_none() { self.places(number) } else { 0..0 };
            let mut link = |lit: Lit| {
                steps += 1;
                if self.is_true[lit.index()] | self.is_true[(!lit).index()] {
                    is_shortened = true;
                    return;
                }
                self.degrees[lit.variable()] += 1;
                let own = root_of(&mut self.links, lit.variable() as u32);
                if root != NONE {
                    self.links[root.max(own) as usize] = root.min(own);
                }
                root = root.min(own);
            };
            self.literals[listed].iter().for_each(|&lit| link(lit));
            band.iter().flat_map(|it| &it.terms).for_each(|term| link(term.1));
            // The variables alone tell whether a group, or a clause that is whole, is there.
            let is_named = is_shortened && !(self.clause_count..lists).contains(&number);
            self.open.push((2 * number as u32 + u32::from(is_named), root));
        }
        self.steps += steps as u64;
    }

    /// If a component is one clause or one group, its open literals.
    pub fn lone(&self, component: Component) -> Option<(Lone, Vec<Lit>)> {
        let &[only] = self.constraints(component) else { return None };
        let number = Some(only as usize / 2).filter(|&it| it < self.starts.len() - 1)?;
        let open =
            self.literals[self.places(number)].iter().filter(|&&it| !self.is_true[(!it).index()]);
        let kind = if number < self.clause_count { Lone::Clause } else { Lone::Group };
        Some((kind, open.copied().collect()))
    }

    /// If a variable is in a group with at least so many open members, its rank among the groups,
    /// and the position of the member that ends their first half.
    pub fn halving(
        &self,
        component: Component,
        variable: usize,
        least: usize,
    ) -> Option<(usize, usize)> {
        let constraints = self.constraints(component);
        let first = constraints.partition_point(|&it| (it as usize / 2) < self.clause_count);
        let numbers = constraints[first..].iter().map(|&it| it as usize / 2);
        numbers.take_while(|&it| it < self.starts.len() - 1).find_map(|number| {
            let members =
                Some(&self.literals[self.places(number)]).filter(|it| it.len() >= least)?;
            members.binary_search_by_key(&variable, |lit| lit.variable()).ok()?;
            let mut open = (0..members.len()).filter(|&at| !self.is_true[(!members[at]).index()]);
            let count = Some(open.clone().count()).filter(|&count| count >= least)?;
            Some((number - self.clause_count, open.nth(count / 2 - 1)?))
        })
    }

    /// Components with equal keys are the same formula.
    pub fn write_key(&mut self, component: Component, key: &mut Vec<u8>) {
        let mut next = 0;
        let variables = self.variables(component);
        push_number(key, variables.len() as u64);
        for run in variables.chunk_by(|a, b| a + 1 == *b) {
            let gap = u64::from(run[0] - next);
            push_number(key, 2 * gap + u64::from(run.len() > 1));
            if run.len() > 1 {
                push_number(key, run.len() as u64);
            }
            next = run[0] + run.len() as u32;
        }
        let mut last = 0;
        for number in self.constraints(component).iter().filter(|&it| it % 2 == 1).map(|it| it / 2)
        {
            push_number(key, (number - std::mem::replace(&mut last, number)).into());
            if let Some(band) = (number as usize).checked_sub(self.starts.len() - 1) {
                let (low, high) = self.residue(&self.bands[band]).unwrap_or_default();
                [low, high].into_iter().for_each(|end| push_number(key, end as u64));
            }
        }
        self.steps += component.size() as u64;
    }
}
