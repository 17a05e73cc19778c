//! Models made from other models, for the questions about rules and edits.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Amount, Constraint, Expr, Global, Kind, Loads, Model, Var};
use crate::domain::Domain;
use crate::error::Result;

impl Model {
    /// A model of these constraints alone, and for each of its variables the one that it stands for.
    pub(crate) fn excerpt(&self, kinds: Vec<Kind>) -> Result<(Model, Vec<Var>)> {
        let (mut mentioned, mut places) = (Vec::new(), FxHashMap::default());
        for var in kinds.iter().flat_map(Kind::variables) {
            places.entry(var).or_insert_with(|| {
                mentioned.push(var);
                Var::new(mentioned.len() - 1)
            });
        }
        let mut excerpt = Model::new();
        excerpt.add_helpers(
            mentioned.iter().map(|var| Arc::clone(&self.domains[var.index()])).collect(),
        )?;
        for kind in kinds {
            excerpt.post(Constraint::new(kind.renamed(&|var| places[&var])))?;
        }
        Ok((excerpt, mentioned))
    }

    /// The same variables, with no objective, under other constraints.
    pub(crate) fn with_constraints(&self, constraints: Vec<Constraint>) -> Model {
        let mut model =
            Model { constraints, objective: None, circuits: Default::default(), ..self.clone() };
        model.reveal();
        model
    }

    /// Adds integer variables under a name that no other has.
    pub(crate) fn add_helpers(&mut self, domains: Vec<Arc<Domain>>) -> Result<Vec<Var>> {
        let mut name = format!("helper {}", self.domains.len());
        while self.declaration(&name).is_some() {
            name.push('\'');
        }
        let cells: Vec<_> = domains.into_iter().map(Some).collect();
        let declared = self.declare(&name, &[cells.len()], &cells, false)?;
        Ok(declared.cells.iter().flatten().copied().collect())
    }
}

impl Kind {
    /// The same constraint over other variables.
    pub fn renamed(mut self, rename: &impl Fn(Var) -> Var) -> Kind {
        match &mut self {
            Kind::Relation(scope, _) => scope.iter_mut().for_each(|var| *var = rename(*var)),
            Kind::Intension(expression) => *expression = expression.renamed(rename),
            Kind::Clause(clause) => {
                *clause = clause.literals().map(|(var, sign)| (rename(var), sign)).collect()
            }
            Kind::Instantiation(pairs) => pairs.iter_mut().for_each(|it| it.0 = rename(it.0)),
            Kind::Global(global) => {
                global.expressions_mut().into_iter().for_each(|it| *it = it.renamed(rename))
            }
            Kind::All(parts) => *parts = parts.drain(..).map(|it| it.renamed(rename)).collect(),
        }
        self
    }
}

impl Global {
    fn expressions_mut(&mut self) -> Vec<&mut Expr> {
        fn compared(amount: &mut Amount) -> Option<&mut Expr> {
            if let Amount::Compared(_, expression) = amount { Some(expression) } else { None }
        }
        let (terms, more): (&mut [Expr], Vec<&mut Expr>) = match self {
            Global::AllDifferent { terms, .. } | Global::Precedence { terms, .. } => {
                (terms, vec![])
            }
            Global::Lex { left, right, .. } | Global::Channel { left, right } => {
                (left, right.iter_mut().collect())
            }
            Global::Cardinality { terms, values, occurs, .. } => {
                (terms, occurs.iter_mut().filter_map(compared).chain(values).collect())
            }
            Global::Circuit { successors, size } => (successors, size.iter_mut().collect()),
            Global::NoOverlap { boxes, .. } => {
                (&mut [], boxes.iter_mut().flatten().flatten().collect())
            }
            Global::Cumulative { tasks, load } => {
                (tasks.as_flattened_mut(), Vec::from_iter(compared(load)))
            }
            Global::BinPacking { bins, loads: Loads::Common(load), .. } => {
                (bins, Vec::from_iter(compared(load)))
            }
            Global::BinPacking { bins, loads: Loads::Each(loads), .. } => {
                (bins, loads.iter_mut().filter_map(compared).collect())
            }
        };
        terms.iter_mut().chain(more).collect()
    }
}
