//! The solution checker. It reads constraints as they were stated, and shares no code with the
//! compiler or the propagators, so that one fault cannot fool both.

mod evaluate;
mod global;
mod rows;

use rustc_hash::FxHashMap;

use super::{Kind, Model, Relation, Var};
use crate::diagram::Automaton;
use crate::error::{Error, ErrorKind, Result};
pub(crate) use evaluate::evaluate;
use rows::RowFinder;

/// A table this short is scanned each time, which saves the memory of its index.
const UNINDEXED_ROWS: usize = 32;

/// Checks one assignment after another, faster than one at a time.
pub(crate) struct Checker<'a> {
    model: &'a Model,
    /// By the address of the table.
    finders: FxHashMap<usize, RowFinder<'a>>,
    /// The last assignment that passed. A relation on values that it shares still holds.
    accepted: Vec<i64>,
    has_relations: bool,
    tuple: Vec<i64>,
}

impl<'a> Checker<'a> {
    pub fn new(model: &'a Model) -> Self {
        Checker {
            model,
            finders: FxHashMap::default(),
            accepted: Vec::new(),
            has_relations: false,
            tuple: Vec::new(),
        }
    }

    pub fn check(&mut self, values: &[i64]) -> Result<()> {
        let model = self.model;
        let expected = model.variables().len();
        if values.len() != expected {
            return Err(Error::invalid(format!("{} values, expected {expected}", values.len())));
        }
        for (var, &value) in model.variables().zip(values) {
            if !model.domain(var).contains(value) {
                let cause = format!("{} is outside its domain", self.assignment(var, values));
                return Err(Error::new(ErrorKind::Rejected, cause));
            }
        }
        for (position, constraint) in model.constraints().iter().enumerate() {
            match self.holds(&constraint.kind, values) {
                Ok(true) => {}
                Ok(false) => return Err(model.locate(position, self.violation(position, values))),
                Err(error) => return Err(model.locate(position, error)),
            }
        }
        self.cost(values)?;
        if self.has_relations {
            values.clone_into(&mut self.accepted);
        }
        Ok(())
    }

    /// The value of the objective, if the model has one.
    pub fn cost(&self, values: &[i64]) -> Result<Option<i64>> {
        let Some(objective) = self.model.objective() else { return Ok(None) };
        let undefined = || Error::new(ErrorKind::Rejected, "the objective is undefined");
        let cost = evaluate(&objective.expression, values).and_then(|cost| {
            let cost = cost.ok_or_else(undefined)?;
            cost.try_into().map_err(|_| Error::limit("the objective passes 64 bits"))
        });
        cost.map(Some).map_err(|error| self.model.locate_objective(error))
    }

    /// Whether every constraint holds, without the cost of saying which does not.
    #[cfg(test)]
    pub fn holds_for(&mut self, values: &[i64]) -> bool {
        self.model.constraints().iter().all(|constraint| {
            match self.holds(&constraint.kind, values) {
                Err(error) if error.kind() == ErrorKind::Rejected => false,
                verdict => verdict.unwrap(),
            }
        })
    }

    pub fn holds(&mut self, kind: &'a Kind, values: &[i64]) -> Result<bool> {
        Ok(match kind {
            Kind::Global(global) => global::holds(global, values)?,
            Kind::All(parts) => {
                for part in parts {
                    if !self.holds(part, values)? {
                        return Ok(false);
                    }
                }
                true
            }
            Kind::Relation(scope, relation) => self.relates(scope, relation, values),
            Kind::Intension(expression) => {
                evaluate(expression, values)?.is_some_and(|value| value != 0)
            }
            Kind::Clause(clause) => clause
                .literals()
                .any(|(var, is_positive)| (values[var.index()] != 0) == is_positive),
            Kind::Instantiation(pairs) => {
                pairs.iter().all(|&(var, value)| values[var.index()] == value)
            }
        })
    }

    fn relates(&mut self, scope: &[Var], relation: &'a Relation, values: &[i64]) -> bool {
        self.has_relations = true;
        let unchanged = |var: &Var| self.accepted[var.index()] == values[var.index()];
        if !self.accepted.is_empty() && scope.iter().all(unchanged) {
            return true;
        }
        self.tuple.clear();
        self.tuple.extend(scope.iter().map(|var| values[var.index()]));
        match relation {
            Relation::Allowed(table) | Relation::Forbidden(table) => {
                let (address, allowed) = relation.identity();
                if table.len() <= UNINDEXED_ROWS {
                    return RowFinder::new(table).matches(&self.tuple) == allowed;
                }
                let finder = self.finders.entry(address).or_insert_with(|| RowFinder::new(table));
                finder.matches(&self.tuple) == allowed
            }
            Relation::Regular(automaton) | Relation::Mdd(automaton) => runs(automaton, &self.tuple),
            Relation::Diagram(diagram) => diagram.contains(&self.tuple),
        }
    }

    fn violation(&self, position: usize, values: &[i64]) -> Error {
        const SHOWN: usize = 12;
        let constraint = &self.model.constraints()[position];
        let mut scope: Vec<Var> = Vec::new();
        for var in constraint.variables() {
            if scope.len() <= SHOWN && !scope.contains(&var) {
                scope.push(var);
            }
        }
        let mut shown: Vec<_> = scope.iter().map(|&var| self.assignment(var, values)).collect();
        if let Some(more) = shown.get_mut(SHOWN) {
            *more = "...".into();
        }
        let id = constraint.id().map(|id| format!(" `{id}`")).unwrap_or_default();
        let by = if shown.is_empty() { "" } else { " by " };
        let (element, shown) = (constraint.element(), shown.join(", "));
        let cause = format!("constraint {position} ({element}{id}) is broken{by}{shown}");
        Error::new(ErrorKind::Rejected, cause)
    }

    fn assignment(&self, var: Var, values: &[i64]) -> String {
        format!("{} = {}", self.model.name(var), self.model.value_text(var, values[var.index()]))
    }
}

/// Whether some run of the automaton accepts the word.
fn runs(automaton: &Automaton, word: &[i64]) -> bool {
    let (mut states, mut next) = (vec![automaton.start()], Vec::new());
    for &letter in word {
        for state in states.drain(..) {
            let moves = automaton.moves(state);
            let from_letter = &moves[moves.partition_point(|step| step.0 < letter)..];
            next.extend(from_letter.iter().take_while(|step| step.0 == letter).map(|step| step.1));
            let wide = automaton.wide_moves(state).iter();
            next.extend(
                wide.filter(|step| (step.low..=step.high).contains(&letter)).map(|step| step.to),
            );
        }
        next.sort_unstable();
        next.dedup();
        std::mem::swap(&mut states, &mut next);
    }
    states.iter().any(|&state| automaton.accepts_in(state))
}
