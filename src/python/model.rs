//! Models. A search keeps the model as it was when it began: a later change makes a copy.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use super::calls::{Settings, run, run_stoppable};
use super::configuration::Configuration;
use super::constraint::{Constraint, Tokens, expression};
use super::solutions::Solutions;
use super::subproblems::{Cube, part_of};
use super::{Model, Spans, wire};
use crate::model::{Checker, Kind, Relation};
use crate::search::{Clock, Prepared, split};
use crate::{BigUint, Domain, Var};

/// So that no borrow is held while another Python thread runs.
fn snapshot(model: &Bound<Model>) -> Arc<crate::Model> {
    Arc::clone(&model.borrow().0)
}

/// Whether the table is so large that finding an equal one is slow, and far slower than copying the
/// model.
fn is_slow_to_post(constraint: &crate::Constraint, model: &crate::Model) -> bool {
    let Kind::Relation(_, Relation::Allowed(table) | Relation::Forbidden(table)) = &constraint.kind
    else {
        return false;
    };
    let model_size = model.constraint_count() + model.variables().len();
    table.len() * table.arity() > (1 << 20).max(100 * model_size)
}

impl Model {
    fn product(&self, values: Vec<i64>) -> crate::Result<crate::Solution> {
        match values.len() >= self.0.shown_count() {
            true => Ok(crate::Solution::new(values)),
            false => Err(crate::Error::invalid("the solution has fewer variables than the model")),
        }
    }
}

#[pymethods]
impl Model {
    #[new]
    fn new() -> Self {
        Model(Arc::default())
    }

    #[staticmethod]
    fn read(py: Python, paths: Vec<PathBuf>) -> PyResult<Self> {
        run(py, move || crate::Model::read_all(paths)).map(|model| Model(Arc::new(model)))
    }

    /// A copy that has the prices too.
    fn with_prices(this: &Bound<Self>, path: PathBuf) -> PyResult<Self> {
        let mut model = snapshot(this);
        run(this.py(), move || Arc::make_mut(&mut model).read_prices(path).map(|()| Model(model)))
    }

    fn add_price(&mut self, values: Vec<(usize, i64)>, amount: &str) -> PyResult<()> {
        let values = Vec::from_iter(values.into_iter().map(|(var, value)| (Var::new(var), value)));
        let amount = self.0.parse_price(amount)?;
        Ok(Arc::make_mut(&mut self.0).add_price(&values, amount)?)
    }

    fn store(this: &Bound<Self>, path: PathBuf, settings: &Settings) -> PyResult<bool> {
        let model = snapshot(this);
        run_stoppable(this.py(), &settings.0, move |options| model.store(path, options))
    }

    fn currency(&self) -> Option<&str> {
        self.0.currency()
    }

    fn price_of(&self, values: Vec<i64>) -> PyResult<String> {
        Ok(self.0.price_of(&self.product(values)?).to_string())
    }

    fn to_csv(&self, products: Vec<Vec<i64>>) -> PyResult<String> {
        let mut text = Vec::new();
        self.0.write_csv(products.into_iter().map(|it| self.product(it)), &mut text)?;
        Ok(String::from_utf8_lossy(&text).into())
    }

    fn copy(&self) -> Self {
        Model(Arc::clone(&self.0))
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn add_array(&mut self, name: &str, shape: Vec<usize>, domain: Spans) -> PyResult<()> {
        Ok(Arc::make_mut(&mut self.0).array(name, &shape, Domain::from_spans(domain)).map(drop)?)
    }

    fn add_symbolic(
        &mut self,
        name: &str,
        shape: Vec<usize>,
        symbols: Vec<String>,
    ) -> PyResult<()> {
        Ok(Arc::make_mut(&mut self.0).symbolic_array(name, &shape, symbols).map(drop)?)
    }

    fn post(this: &Bound<Self>, constraint: &Constraint) -> PyResult<()> {
        if is_slow_to_post(&constraint.0, &this.borrow().0) {
            let before = snapshot(this);
            let (mut after, constraint) = (Arc::clone(&before), constraint.0.clone());
            let after =
                run(this.py(), move || Arc::make_mut(&mut after).post(constraint).map(|()| after))?;
            let model = &mut this.borrow_mut().0;
            // Another thread may have changed it meanwhile.
            if Arc::ptr_eq(model, &before) {
                *model = after;
                return Ok(());
            }
        }
        Ok(Arc::make_mut(&mut this.borrow_mut().0).post(constraint.0.clone())?)
    }

    fn optimise(&mut self, tokens: Tokens, is_maximised: bool) -> PyResult<()> {
        let (model, goal) = (Arc::make_mut(&mut self.0), expression(tokens)?);
        Ok(if is_maximised { model.maximise(goal) } else { model.minimise(goal) }?)
    }

    /// 1 to minimise, -1 to maximise, and 0 without an objective.
    fn cost_sign(&self) -> i64 {
        if self.0.has_objective() { self.0.cost_sign() } else { 0 }
    }

    fn variable_count(&self) -> usize {
        self.0.shown_count()
    }

    fn constraint_count(&self) -> usize {
        self.0.constraint_count()
    }

    fn variable_named(&self, name: &str) -> PyResult<usize> {
        Ok(self.0.variable_named(name)?.index())
    }

    /// The shape of an array and its variables, row by row.
    fn array_named(&self, name: &str) -> Option<(Vec<usize>, Vec<Option<usize>>)> {
        let array = self.0.declaration(name)?;
        Some((array.shape.to_vec(), array.cells.iter().map(|cell| cell.map(Var::index)).collect()))
    }

    fn name(&self, var: usize) -> String {
        self.0.name(Var::new(var))
    }

    fn domain(&self, var: usize) -> Spans {
        self.0.domain(Var::new(var)).spans().to_vec()
    }

    fn is_symbolic(&self, var: usize) -> bool {
        self.0.is_symbolic(Var::new(var))
    }

    fn symbol(&self, text: &str) -> Option<i64> {
        self.0.symbol(text)
    }

    fn symbol_of(&self, var: usize, value: i64) -> Option<&str> {
        self.0.symbol_of(Var::new(var), value)
    }

    fn value_named(&self, var: usize, text: &str) -> PyResult<i64> {
        Ok(self.0.choice(&self.name(var), text)?.1)
    }

    fn in_listed_order(&self, var: usize, values: Spans) -> Vec<i64> {
        self.0.in_listed_order(Var::new(var), &Domain::from_spans(values)).collect()
    }

    /// The cost, if there is an objective.
    fn check(this: &Bound<Self>, values: Vec<i64>) -> PyResult<Option<i64>> {
        let model = snapshot(this);
        run(this.py(), move || {
            model.check(&values).and_then(|()| Checker::new(&model).cost(&values))
        })
    }

    fn solutions(&self, settings: &Settings) -> Solutions {
        Solutions::new(Arc::clone(&self.0), settings.0.clone())
    }

    fn count(this: &Bound<Self>, settings: &Settings) -> PyResult<BigUint> {
        let model = snapshot(this);
        run_stoppable(this.py(), &settings.0, move |options| model.count(options))
    }

    fn configure(this: &Bound<Self>, settings: &Settings) -> PyResult<Configuration> {
        let model = snapshot(this);
        let state = run_stoppable(this.py(), &settings.0, move |options| model.configure(options))?;
        Ok(Configuration { state, options: settings.0.clone() })
    }

    /// Cuts up the whole model, or only the cubes that are given.
    #[pyo3(signature = (count, settings, within=None))]
    fn split(
        this: &Bound<Self>,
        count: usize,
        settings: &Settings,
        within: Option<Vec<Cube>>,
    ) -> PyResult<Vec<Cube>> {
        let model = snapshot(this);
        let within = within.unwrap_or_else(|| vec![Cube::new()]).into_iter();
        let within = within.map(part_of).collect();
        let cubes = run_stoppable(this.py(), &settings.0, move |options| {
            let (clock, model) = (Clock::new(options), model.without_objective());
            let prepared = clock.deadline.enforce(|| Prepared::new(&model, options))?;
            let network = prepared.network().cloned();
            network.map_or(Ok(Vec::new()), |network| {
                split(network, model.shown_count(), within, count, &clock)
            })
        })?;
        let plain = |(var, low, high): (Var, i64, i64)| (var.index(), low, high);
        Ok(cubes.into_iter().map(|cube| cube.ranges().map(plain).collect()).collect())
    }

    fn to_wire(this: &Bound<Self>) -> PyResult<Vec<u8>> {
        let model = snapshot(this);
        run(this.py(), move || wire::encode(&*model))
    }

    #[staticmethod]
    fn from_wire(py: Python, wire: PyBackedBytes) -> PyResult<Self> {
        wire::decode(py, wire).map(|model| Model(Arc::new(model)))
    }
}
