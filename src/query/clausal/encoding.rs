//! A model as a formula with as many solutions, if it is made of logic, sums and small tables.

use super::formula::{Band, Formula, Lit};
use super::gates::Gates;
use crate::compile::graphs_of;
use crate::diagram::Graph;
use crate::interruption::checkpoint;
use crate::model::{Expr, Kind, Model, Op, Relation, Token, Var};

/// The most values of a variable, and the most cells or arcs of a relation. Diagrams suit more.
const MAX_VALUES: u128 = 256;
const MAX_RELATION_SIZE: usize = 2_048;

/// The most operands of a comparison that is taken pair by pair.
const MAX_PAIRED: usize = 16;

/// What the terms of a sum may add up to, with room left for the weight of a flag.
const MAX_TOTAL: i128 = 1 << 59;

/// `constant + Σ weight · literal`.
#[derive(Clone, Default)]
struct Sum {
    constant: i128,
    terms: Vec<(i128, Lit)>,
}

impl Sum {
    fn add(mut self, factor: i128, other: &Sum) -> Option<Sum> {
        let scaled = |number: i128| number.checked_mul(factor).filter(|it| it.abs() < MAX_TOTAL);
        checkpoint(other.terms.len());
        for &(weight, lit) in &other.terms {
            self.terms.push((scaled(weight)?, lit));
        }
        Some(Sum { constant: self.constant + scaled(other.constant)?, ..self })
    }
}

enum Term {
    Truth(Lit),
    Constant(i64),
    Variable(Var),
    Sum(Sum),
}

struct Encoder {
    gates: Gates,
    /// For each variable of the model, where its values start among the meanings, and then the end.
    starts: Vec<usize>,
}

/// Whether the domains and the relations are small, and there is no global constraint.
pub(super) fn may_encode(model: &Model) -> bool {
    let is_narrow = |var: Var| (1..=MAX_VALUES).contains(&model.domain(var).size());
    let is_suited = |part: &Kind| match part {
        Kind::Relation(_, relation) => is_small(relation),
        Kind::Global(_) | Kind::All(_) => false,
        Kind::Intension(_) | Kind::Clause(_) | Kind::Instantiation(_) => true,
    };
    !model.has_loose_variables()
        && model.variables().all(is_narrow)
        && model.constraints().iter().flat_map(|each| each.kind.parts()).all(is_suited)
}

/// `None` if the model is not suited, or has an expression that is neither logic nor a sum.
pub(super) fn encode(model: &Model) -> Option<Formula> {
    let replacements = may_encode(model).then(|| model.fully_reified())?;
    let stated = model.constraints().iter().enumerate();
    let parts = stated.flat_map(|(at, it)| replacements.get(&at).unwrap_or(&it.kind).parts());
    let mut relations = Vec::new();
    let mut encoder = Encoder::new(model);
    for part in parts {
        match part {
            Kind::Relation(scope, relation) => relations.push((&scope[..], relation)),
            _ => encoder.require(part)?,
        }
    }
    for (graphs, (scope, _)) in graphs_of(model, &relations).ok()?.iter().zip(&relations) {
        graphs.iter().try_for_each(|graph| encoder.require_path(graph, scope))?;
    }
    encoder.gates.formula.meanings.truncate(encoder.starts[model.shown_count()]);
    Some(encoder.gates.finish())
}

fn is_small(relation: &Relation) -> bool {
    match relation {
        Relation::Allowed(it) | Relation::Forbidden(it) => {
            it.len() * it.arity() <= MAX_RELATION_SIZE
        }
        Relation::Diagram(diagram) => diagram.graph().edge_count() <= MAX_RELATION_SIZE,
        Relation::Regular(_) | Relation::Mdd(_) => false,
    }
}

impl Encoder {
    fn new(model: &Model) -> Self {
        let (mut gates, mut starts) = (Gates::new(), vec![0]);
        let formula = &mut gates.formula;
        for var in model.variables() {
            let domain = model.domain(var);
            let literals = match domain.size() {
                1 => vec![Lit::TRUE],
                2 => [formula.fresh()].into_iter().flat_map(|lit| [!lit, lit]).collect(),
                size => (0..size).map(|_| formula.fresh()).collect(),
            };
            formula
                .meanings
                .extend(literals.iter().zip(domain.values()).map(|(&lit, it)| (lit, var, it)));
            formula.groups.extend((literals.len() > 2).then_some(literals));
            starts.push(formula.meanings.len());
        }
        Encoder { gates, starts }
    }

    fn values(&self, var: Var) -> impl Iterator<Item = (Lit, i64)> + Clone {
        let own = self.starts[var.index()]..self.starts[var.index() + 1];
        self.gates.formula.meanings[own].iter().map(|it| (it.0, it.2))
    }

    /// Whether a variable has a value that passes a test.
    fn having(&mut self, var: Var, passes: impl Fn(i64) -> bool) -> Lit {
        let count = self.values(var).count();
        // The shorter list is that of the values that pass, or of the others.
        let wanted = 2 * self.values(var).filter(|it| passes(it.1)).count() <= count;
        let mut listed = self.values(var).filter(|it| passes(it.1) == wanted).map(|it| it.0);
        let lit = if count <= 2 {
            listed.next().unwrap_or(Lit::FALSE)
        } else {
            let listed: Vec<Lit> = listed.collect();
            self.gates.any(listed)
        };
        lit.when(wanted)
    }

    fn require(&mut self, part: &Kind) -> Option<()> {
        match part {
            Kind::Clause(clause) => {
                checkpoint(clause.literals().len());
                let literal = |(var, sign)| self.having(var, |value| (value != 0) == sign);
                let clause = clause.literals().map(literal).collect();
                self.gates.formula.clauses.push(clause);
            }
            Kind::Instantiation(pairs) => pairs.iter().for_each(|&(var, wanted)| {
                let lit = self.having(var, |value| value == wanted);
                self.gates.require(lit);
            }),
            Kind::Intension(expression) => {
                let lit = self.expression(expression)?;
                self.gates.require(lit);
            }
            Kind::Relation(..) | Kind::Global(_) | Kind::All(_) => return None,
        }
        Some(())
    }

    fn require_path(&mut self, graph: &Graph, scope: &[Var]) -> Option<()> {
        (graph.is_deterministic() && graph.edge_count() <= 2 * MAX_RELATION_SIZE).then_some(())?;
        let mut below = vec![Lit::TRUE.when(!graph.is_empty())];
        for (level, &var) in graph.levels().iter().zip(scope).rev().filter(|_| !graph.is_empty()) {
            let node = |node: u32| {
                let outcome =
                    |value| level.child(node, value).map_or(Lit::FALSE, |it| below[it as usize]);
                let mut outcomes: Vec<Lit> = self.values(var).map(|it| outcome(it.1)).collect();
                outcomes.sort_unstable();
                outcomes.dedup();
                let case = |next: Lit| {
                    let leads_there = self.having(var, |value| outcome(value) == next);
                    self.gates.any([!leads_there, next])
                };
                let cases: Vec<Lit> = outcomes.into_iter().map(case).collect();
                self.gates.all(cases)
            };
            below = (0..level.width() as u32).map(node).collect();
        }
        self.gates.require(below[0]);
        Some(())
    }

    fn expression(&mut self, expression: &Expr) -> Option<Lit> {
        let mut stack = Vec::new();
        for token in expression.tokens() {
            let term = match *token {
                Token::Constant(value) => Term::Constant(value),
                Token::Variable(var) => Term::Variable(var),
                Token::Apply(op, count) => {
                    let operands = stack.split_off(stack.len() - count as usize);
                    self.apply(op, operands)?
                }
            };
            stack.push(term);
        }
        self.truth(&stack.pop()?)
    }

    fn truth(&mut self, term: &Term) -> Option<Lit> {
        match *term {
            Term::Truth(lit) => Some(lit),
            _ => self.compare(Op::Ne, term, &Term::Constant(0)),
        }
    }

    fn sum(&self, term: &Term) -> Sum {
        match *term {
            Term::Truth(lit) => Sum { constant: 0, terms: vec![(1, lit)] },
            Term::Constant(value) => Sum { constant: value.into(), terms: Vec::new() },
            Term::Variable(var) => {
                let least = self.values(var).next().map_or(0, |it| i128::from(it.1));
                let terms = self.values(var).skip(1).map(|it| (i128::from(it.1) - least, it.0));
                Sum { constant: least, terms: terms.collect() }
            }
            Term::Sum(ref sum) => sum.clone(),
        }
    }

    fn apply(&mut self, op: Op, operands: Vec<Term>) -> Option<Term> {
        if op.is_connective() {
            let truths = operands.iter().map(|it| self.truth(it)).collect::<Option<Vec<_>>>()?;
            return Some(Term::Truth(self.connect(op, &truths)));
        } else if op.is_test() {
            return self.test(op, &operands).map(Term::Truth);
        }
        let sums: Vec<Sum> = operands.iter().map(|it| self.sum(it)).collect();
        Some(Term::Sum(match op {
            Op::Add => sums.iter().try_fold(Sum::default(), |all, sum| all.add(1, sum))?,
            Op::Sub => Sum::default().add(1, &sums[0])?.add(-1, &sums[1])?,
            Op::Neg => Sum::default().add(-1, &sums[0])?,
            Op::Mul => {
                let one = Sum { constant: 1, terms: Vec::new() };
                sums.into_iter().try_fold(one, |product, sum| self.product(product, sum))?
            }
            Op::If => {
                let [yes, no] = [true, false].map(|wanted| {
                    self.truth(&operands[0]).map(|it| self.sum(&Term::Truth(it.when(wanted))))
                });
                self.product(yes?, sums[1].clone())?.add(1, &self.product(no?, sums[2].clone())?)?
            }
            Op::Element => self.element(&operands[0], &sums[1..])?,
            _ => return None,
        }))
    }

    /// The position must be a variable that cannot leave the list.
    fn element(&mut self, position: &Term, items: &[Sum]) -> Option<Sum> {
        let Term::Variable(var) = *position else { return None };
        let values: Vec<_> = self.values(var).collect();
        values.into_iter().try_fold(Sum::default(), |sum, (lit, value)| {
            let item = items.get(usize::try_from(value).ok()?)?.clone();
            sum.add(1, &self.product(self.sum(&Term::Truth(lit)), item)?)
        })
    }

    /// One of the two must be a constant, or a single literal's.
    fn product(&mut self, a: Sum, b: Sum) -> Option<Sum> {
        let (short, long) = if a.terms.len() <= b.terms.len() { (a, b) } else { (b, a) };
        let plain = Sum::default().add(short.constant, &long)?;
        match short.terms[..] {
            [] => Some(plain),
            [(weight, lit)] => {
                let terms = long.terms.iter().map(|it| (it.0, self.gates.all([lit, it.1])));
                let terms = terms.chain([(long.constant, lit)]).collect();
                plain.add(weight, &Sum { constant: 0, terms })
            }
            _ => None,
        }
    }

    fn connect(&mut self, op: Op, truths: &[Lit]) -> Lit {
        let (gates, first, others) = (&mut self.gates, truths[0], truths[1..].iter().copied());
        match op {
            Op::Not => !first,
            Op::And => gates.all(truths.iter().copied()),
            Op::Imp => gates.any([!first, truths[1]]),
            Op::Xor => others.fold(first, |odd, next| gates.choice(next, !odd, odd)),
            Op::Iff => {
                let same: Vec<Lit> =
                    others.map(|other| gates.choice(first, other, !other)).collect();
                gates.all(same)
            }
            _ => gates.any(truths.iter().copied()),
        }
    }

    fn test(&mut self, op: Op, operands: &[Term]) -> Option<Lit> {
        let others = 1..operands.len();
        let pairs: Vec<(Op, usize, usize)> = match (op, operands) {
            (Op::Within, &[ref term, Term::Constant(low), Term::Constant(high)]) => {
                return self.within(term, low.into(), high.into());
            }
            (Op::Within, _) => vec![(Op::Ge, 0, 1), (Op::Le, 0, 2)],
            (Op::In | Op::NotIn, _) => others.map(|at| (Op::Ne, 0, at)).collect(),
            (Op::Ne, _) if operands.len() > MAX_PAIRED => return None,
            (Op::Ne, _) => others.flat_map(|b| (0..b).map(move |a| (op, a, b))).collect(),
            _ => others.map(|at| (op, 0, at)).collect(),
        };
        let each = pairs.into_iter().map(|(op, a, b)| self.compare(op, &operands[a], &operands[b]));
        let each: Vec<Lit> = each.collect::<Option<_>>()?;
        Some(self.gates.all(each).when(op != Op::In))
    }

    fn compare(&mut self, op: Op, left: &Term, right: &Term) -> Option<Lit> {
        let far = i128::from(u64::MAX) << 32;
        let (low, high) = match op {
            Op::Lt => (-far, -1),
            Op::Le => (-far, 0),
            Op::Ge => (0, far),
            Op::Gt => (1, far),
            _ => (0, 0),
        };
        let lit = match (left, right) {
            (_, &Term::Constant(it)) => {
                self.within(left, low + i128::from(it), high + i128::from(it))
            }
            (&Term::Constant(it), _) => {
                self.within(right, i128::from(it) - high, i128::from(it) - low)
            }
            _ => self.within(&Term::Sum(self.sum(left).add(-1, &self.sum(right))?), low, high),
        };
        Some(lit?.when(op != Op::Ne))
    }

    fn within(&mut self, term: &Term, low: i128, high: i128) -> Option<Lit> {
        if let Term::Variable(var) = *term {
            return Some(self.having(var, |value| (low..=high).contains(&value.into())));
        }
        let Sum { constant, terms } = self.sum(term);
        let total: i128 = terms.iter().map(|term| term.0.abs()).sum();
        let least = constant + terms.iter().map(|term| term.0.min(0)).sum::<i128>();
        let [low, high] = (total < MAX_TOTAL)
            .then_some([low, high])?
            .map(|end| (end - least).clamp(-1, total + 1) as i64);
        let terms = terms.iter().map(|&(weight, lit)| (weight.abs() as i64, lit.when(weight > 0)));
        Some(self.gates.within(Band { terms: terms.collect(), low, high }))
    }
}
