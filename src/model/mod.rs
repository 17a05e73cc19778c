//! Variables and constraints as the user stated them, and the solution checker.

mod branching;
mod catalogue;
mod check;
mod choice;
pub(crate) mod circuit;
mod clause;
mod constraint;
mod derived;
#[cfg(feature = "python")]
mod encoding;
mod expr;
mod feature;
mod functions;
mod global;
mod lookup;
mod names;
mod notation;
mod pool;
mod price;
mod remarks;
mod rule;
mod scale;
mod switch;
mod tariff;
mod wording;

use std::borrow::Cow;
use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

pub(crate) use branching::{Branching, Phase, Restarts, Selection, Trial};
pub(crate) use check::{Checker, evaluate};
pub use choice::Choice;
pub(crate) use choice::{Comparison, merged_sets};
pub(crate) use clause::Clause;
pub use constraint::Constraint;
pub(crate) use constraint::{Kind, Relation};
pub use expr::Expr;
pub(crate) use expr::{Op, Token};
pub use feature::{Feature, Group};
pub(crate) use global::{Amount, Global, Loads};
pub(crate) use lookup::{nearest, other_time, tidy};
pub(crate) use names::Declaration;
pub(crate) use notation::{Doubt, common_convention};
pub use price::Price;
pub(crate) use price::{Money, currency_named, same_currency};
pub use rule::Rule;
pub(crate) use rule::{Origin, RuleId};
pub(crate) use scale::Scale;
pub(crate) use tariff::{Condition, Tariff};

use crate::diagram::{Automaton, Diagram, Graph, Table};
use crate::domain::Domain;
use crate::error::{Error, Result};
use crate::interruption::checkpoint;
use crate::limits::{MAX_VALUE, MAX_VARIABLES};
use names::Names;
pub(crate) use pool::Pool;
use remarks::Remarks;
pub(crate) use remarks::{Advice, Hidden, Output, OutputArray};
pub(crate) use switch::Switch;

/// A variable of one [`Model`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub struct Var(u32);

impl Var {
    pub(crate) fn new(index: usize) -> Self {
        Var(index as u32)
    }

    /// The variable's rank in order of declaration, from 0.
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A value for each variable of a model. Index it with a [`Var`].
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Solution {
    values: Vec<i64>,
    cost: Option<i64>,
}

impl Solution {
    pub(crate) fn new(values: Vec<i64>) -> Self {
        Solution { values, cost: None }
    }

    pub(crate) fn with_cost(self, cost: Option<i64>) -> Self {
        Solution { cost, ..self }
    }

    /// The value of the objective, if the model has one.
    pub fn cost(&self) -> Option<i64> {
        self.cost
    }

    /// The values, in the order in which the variables were declared.
    pub fn values(&self) -> &[i64] {
        &self.values
    }
}

impl Index<Var> for Solution {
    type Output = i64;

    fn index(&self, var: Var) -> &i64 {
        &self.values[var.index()]
    }
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Objective {
    pub expression: Expr,
    pub is_maximised: bool,
    /// Where a file states it.
    pub line: Option<u64>,
}

/// Variables, the constraints on them, and perhaps an objective.
///
/// Methods that describe a [`Var`] panic if it comes from a model with more variables.
///
/// ```
/// use mddf::{Constraint, Model, Table};
///
/// let mut model = Model::new();
/// let x = model.array("x", &[3], 0..=2)?;
/// let next = Table::from_rows(2, [[0, 1], [1, 2], [2, 0]])?;
/// for pair in x.windows(2) {
///     model.post(Constraint::allowed(pair, next.clone()))?;
/// }
/// model.post(Constraint::holds(x[0].equals(1)))?;
/// assert_eq!(model.solve()?.unwrap().values(), [1, 2, 0]);
/// # Ok::<(), mddf::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Model {
    names: Names,
    domains: Vec<Arc<Domain>>,
    symbolic: Vec<bool>,
    symbols: Vec<String>,
    symbol_values: FxHashMap<String, i64>,
    /// The values of the variables that did not list them in increasing order.
    listed_values: FxHashMap<Var, Arc<[i64]>>,
    constraints: Vec<Constraint>,
    objective: Option<Objective>,
    /// Cells of all declarations, defined or not.
    cell_count: usize,
    remarks: Remarks,
    circuits: circuit::Circuits,
    domain_pool: Pool<Domain>,
    tables: Pool<Table>,
    automata: Pool<Automaton>,
    graphs: Pool<Graph>,
}

impl Model {
    /// A model with no variable.
    pub fn new() -> Self {
        Model::default()
    }

    /// Adds an integer variable under a new name.
    pub fn variable(&mut self, name: &str, domain: impl Into<Domain>) -> Result<Var> {
        Ok(self.array(name, &[], domain)?[0])
    }

    /// Adds an array of integer variables, such as `x[0][0]` to `x[2][3]` for the shape `[3, 4]`.
    /// Returns them row by row.
    pub fn array(
        &mut self,
        name: &str,
        shape: &[usize],
        domain: impl Into<Domain>,
    ) -> Result<Vec<Var>> {
        let domain = Arc::new(domain.into());
        let cells = vec![Some(domain); self.cells_of(shape)?];
        Ok(self.declare(name, shape, &cells, false)?.cells.iter().flatten().copied().collect())
    }

    /// Adds a variable whose values are names. [`Model::symbol`] gives the integer behind each.
    pub fn symbolic_variable(
        &mut self,
        name: &str,
        symbols: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Var> {
        Ok(self.symbolic_array(name, &[], symbols)?[0])
    }

    /// Adds an array of such variables, and returns them row by row.
    pub fn symbolic_array(
        &mut self,
        name: &str,
        shape: &[usize],
        symbols: impl IntoIterator<Item: AsRef<str>>,
    ) -> Result<Vec<Var>> {
        let listed: Arc<[i64]> =
            symbols.into_iter().map(|each| self.add_symbol(each.as_ref())).collect();
        let cells = vec![Some(Arc::new(listed.iter().copied().collect())); self.cells_of(shape)?];
        let variables: Vec<Var> =
            self.declare(name, shape, &cells, true)?.cells.iter().flatten().copied().collect();
        variables.iter().for_each(|&var| self.list_values(var, &listed));
        Ok(variables)
    }

    pub(crate) fn declare_one(
        &mut self,
        name: &str,
        domain: &Arc<Domain>,
        symbolic: bool,
    ) -> Result<Var> {
        self.declare(name, &[], &[Some(Arc::clone(domain))], symbolic)?;
        Ok(Var::new(self.domains.len() - 1))
    }

    /// Records the order in which the user gave a variable's values.
    pub(crate) fn list_values(&mut self, var: Var, listed: &Arc<[i64]>) {
        if !listed.is_sorted() && listed.len() as u128 == self.domain(var).size() {
            self.set_order(var, listed);
        }
    }

    /// The order has each of the variable's values once.
    pub(crate) fn set_order(&mut self, var: Var, order: &Arc<[i64]>) {
        self.listed_values.insert(var, Arc::clone(order));
    }

    /// The number of cells of a shape, if the model has room for them.
    pub(crate) fn cells_of(&self, shape: &[usize]) -> Result<usize> {
        let cells = shape.iter().fold(1usize, |cells, &size| cells.saturating_mul(size));
        if cells > MAX_VARIABLES - self.cell_count {
            let cause = format!("the model passes the limit of {MAX_VARIABLES} variables");
            return Err(Error::limit(cause));
        }
        Ok(cells)
    }

    /// Declares a variable for each cell that has a domain.
    pub(crate) fn declare(
        &mut self,
        name: &str,
        shape: &[usize],
        domains: &[Option<Arc<Domain>>],
        symbolic: bool,
    ) -> Result<Declaration<'_>> {
        if self.hidden().count > 0 {
            return Err(Error::unsupported(
                "a FlatZinc model that has hidden variables takes no new one",
            ));
        }
        let cell_count = self.cells_of(shape)?;
        debug_assert_eq!(domains.len(), cell_count);
        let mut bounds = domains.iter().flatten().filter_map(|domain| domain.bounds());
        if bounds.any(|(low, high)| low < -MAX_VALUE || high > MAX_VALUE) {
            let cause = format!("`{name}` has values past the limit of ±{MAX_VALUE}");
            return Err(Error::limit(cause));
        }
        let mut fresh = (self.domains.len()..).map(Var::new);
        let cells = domains.iter().map(|domain| domain.as_ref().and_then(|_| fresh.next()));
        let cells: SmallVec<[_; 1]> = cells.collect();
        let declaration = self.names.add(Declaration { name, shape, cells: &cells })?;
        self.cell_count += cell_count;
        self.circuits = Default::default();
        for domain in domains.iter().flatten() {
            self.domains.push(self.domain_pool.share(domain));
            self.symbolic.push(symbolic);
        }
        Ok(declaration)
    }

    /// The integer behind a symbol, which is new if the symbol is.
    pub(crate) fn add_symbol(&mut self, symbol: &str) -> i64 {
        self.symbol(symbol).unwrap_or_else(|| {
            let value = self.symbols.len() as i64;
            self.symbols.push(symbol.into());
            self.symbol_values.insert(symbol.into(), value);
            value
        })
    }

    /// Adds a constraint. A table, automaton or diagram equal to an earlier one is not kept twice.
    pub fn post(&mut self, mut constraint: Constraint) -> Result<()> {
        constraint.kind.validate().map_err(|error| error.at_line(constraint.line()))?;
        let (mut mentions, mut last) = (0, None);
        constraint
            .kind
            .visit_variables(|var| (mentions, last) = (mentions + 1, last.max(Some(var))));
        checkpoint(1 + mentions);
        self.expect_own(last)?;
        self.drop_switches_if_hidden(last);
        if let Kind::Relation(_, relation) = &mut constraint.kind {
            match relation {
                Relation::Allowed(table) | Relation::Forbidden(table) => {
                    *table = self.tables.share(table);
                }
                Relation::Regular(automaton) | Relation::Mdd(automaton) => {
                    *automaton = self.automata.share(automaton);
                }
                Relation::Diagram(diagram) => {
                    *diagram = Diagram::sharing(self.graphs.share(diagram.graph()));
                }
            }
        }
        self.constraints.push(constraint);
        self.circuits = Default::default();
        Ok(())
    }

    pub(crate) fn reserve_constraints(&mut self, more: usize) {
        self.constraints.reserve_exact(more);
    }

    /// Asks for a solution in which the expression is least, instead of any earlier objective.
    pub fn minimise(&mut self, expression: impl Into<Expr>) -> Result<()> {
        self.optimise(expression.into(), false, None)
    }

    /// Asks for a solution in which the expression is greatest, instead of any earlier objective.
    pub fn maximise(&mut self, expression: impl Into<Expr>) -> Result<()> {
        self.optimise(expression.into(), true, None)
    }

    pub(crate) fn optimise(
        &mut self,
        expression: Expr,
        is_maximised: bool,
        line: Option<u64>,
    ) -> Result<()> {
        expression.validate()?;
        self.expect_own(expression.variables())?;
        self.drop_switches_if_hidden(expression.variables().max());
        self.objective = Some(Objective { expression, is_maximised, line });
        Ok(())
    }

    pub(crate) fn expect_own(&self, variables: impl IntoIterator<Item = Var>) -> Result<()> {
        if variables.into_iter().any(|var| var.index() >= self.domains.len()) {
            return Err(Error::invalid("a variable belongs to another model"));
        }
        Ok(())
    }

    /// Whether the model asks for an optimum.
    pub fn has_objective(&self) -> bool {
        self.objective.is_some()
    }

    pub(crate) fn objective(&self) -> Option<&Objective> {
        self.objective.as_ref()
    }

    /// The variables, in order of declaration.
    pub fn variables(&self) -> impl ExactSizeIterator<Item = Var> + use<> {
        (0..self.domains.len()).map(Var::new)
    }

    /// The number of constraints.
    pub fn constraint_count(&self) -> usize {
        self.constraints.len()
    }

    /// The variable with a name such as `x` or `x[2][0]`.
    pub fn find(&self, name: &str) -> Option<Var> {
        self.names.find(name)
    }

    /// The name of a variable.
    pub fn name(&self, var: Var) -> String {
        self.names.name(var)
    }

    /// The values that a variable was declared with.
    pub fn domain(&self, var: Var) -> &Domain {
        &self.domains[var.index()]
    }

    /// The integer that stands for a symbol in tables, expressions and solutions.
    pub fn symbol(&self, symbol: &str) -> Option<i64> {
        self.symbol_values.get(symbol).copied()
    }

    /// The symbol behind a value, if the variable is symbolic.
    pub fn symbol_of(&self, var: Var, value: i64) -> Option<&str> {
        let symbol = self.symbols.get(usize::try_from(value).ok()?)?;
        self.is_symbolic(var).then_some(symbol)
    }

    /// Checks a solution against each domain and constraint as stated, with no propagation.
    ///
    /// An error of kind [`Rejected`](crate::ErrorKind::Rejected) names the first one it breaks.
    pub fn check(&self, values: &[i64]) -> Result<()> {
        Checker::new(self).check(values)
    }

    pub(crate) fn is_symbolic(&self, var: Var) -> bool {
        self.symbolic[var.index()]
    }

    pub(crate) fn symbols(&self) -> &[String] {
        &self.symbols
    }

    /// The order of a variable's values, unless it is the increasing one.
    pub(crate) fn listed_values(&self, var: Var) -> Option<&Arc<[i64]>> {
        self.listed_values.get(&var)
    }

    pub(crate) fn symbol_text(&self, symbol: i64) -> &str {
        &self.symbols[symbol as usize]
    }

    /// What the objective is multiplied by to give a cost to minimise.
    pub(crate) fn cost_sign(&self) -> i64 {
        if self.objective().is_some_and(|goal| goal.is_maximised) { -1 } else { 1 }
    }

    pub(crate) fn without_objective(&self) -> Cow<'_, Model> {
        match self.objective {
            Some(_) => Cow::Owned(Model { objective: None, ..self.clone() }),
            None => Cow::Borrowed(self),
        }
    }

    /// The declared domains. Equal ones share their allocation.
    pub(crate) fn domains(&self) -> &[Arc<Domain>] {
        &self.domains
    }

    pub(crate) fn declarations(&self) -> impl Iterator<Item = Declaration<'_>> {
        self.names.declarations()
    }

    /// The shape and the cells of each array, as it is declared or as FlatZinc's output shows it.
    pub(crate) fn arrays(&self) -> Vec<(Vec<usize>, Vec<Option<Var>>)> {
        let declared = self.declarations().filter(|it| !it.shape.is_empty());
        let mut arrays: Vec<_> =
            declared.map(|it| (it.shape.to_vec(), it.cells.to_vec())).collect();
        let mut cells = self.variables().map(Some);
        for output in self.outputs() {
            let sets = output.array.iter().flat_map(|array| &array.index_sets);
            let shape: Vec<usize> = sets.map(|&(low, high)| (low..=high).count()).collect();
            let own = cells.by_ref().take(shape.iter().product()).collect();
            arrays.extend((!shape.is_empty()).then_some((shape, own)));
        }
        arrays
    }

    pub(crate) fn declaration(&self, name: &str) -> Option<Declaration<'_>> {
        self.names.declaration(name)
    }

    pub(crate) fn declaration_of(&self, var: Var) -> Declaration<'_> {
        self.names.declaration_of(var)
    }

    pub(crate) fn constraints(&self) -> &[Constraint] {
        &self.constraints
    }
}
