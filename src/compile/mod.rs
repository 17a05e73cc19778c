//! From a model to a network of propagators.

mod assemble;
mod bounded_sum;
mod choice;
mod clauses;
mod components;
mod factors;
mod global;
mod indexing;
mod inspect;
mod lower;
mod method;
mod objective;
mod outline;
mod plan;
mod presolve;
mod quantities;
mod relations;
mod segments;
mod small_tables;

pub(crate) use clauses::View;
pub(crate) use components::Component;
pub(crate) use factors::Factor;
pub use inspect::Inspection;
pub(crate) use lower::Node;
pub(crate) use objective::Goal;
pub(crate) use outline::{Meaning, Outline, Rule};
pub(crate) use relations::graphs_of;

use std::sync::Arc;

use crate::domain::Domain;
use crate::engine::Network;
use crate::error::{Error, Result};
use crate::limits::MAX_VALUE;
use crate::model::{Kind, Model, Var};
use crate::options::{Options, Search};
use lower::Lowering;
use plan::Plan;
pub(crate) use presolve::Presolved;

/// A variable takes at least this much in a search, whatever its constraints.
const BYTES_PER_VARIABLE: usize = 256;

/// A learning network has room for the sums of the cores of its objective.
const SPARES_PER_TERM: usize = 4;
const MAX_SPARES: usize = 1 << 13;

/// What the search works on. The network's first variables are the model's.
#[derive(Clone)]
pub(crate) struct Compiled {
    pub network: Network,
    pub goal: Option<Goal>,
    /// Helper variables worth branching on. Each is a function of the model's variables.
    pub choices: Vec<Var>,
    /// The diagrams, if they are most of the model and small enough to count paths in often.
    pub factors: Arc<[Factor]>,
    /// The variables that a learning network leaves out. Their domains there mean nothing.
    pub views: Arc<[View]>,
    /// The variables from this one on are in no constraint. A search may give them a meaning.
    pub first_spare: usize,
}

/// A model that is planned but not yet assembled, which is when it can be presolved.
pub(crate) struct Planned {
    plan: Plan,
    goal: Option<Goal>,
}

impl Planned {
    pub fn new(model: &Model, options: &Options) -> Result<Self> {
        expect_memory(model)?;
        let mut lowering = lower(model, options)?;
        let goal = model.objective().map(|objective| objective::add(&mut lowering, objective));
        let goal = goal
            .transpose()
            .map_err(|error| model.locate_objective(error.about("the objective")))?;
        Ok(Planned { goal, plan: lowering.plan })
    }

    /// A measure of what planning costs: arcs, and a few for each variable of each constraint.
    pub fn size(&self) -> usize {
        let plan = &self.plan;
        let uses =
            plan.relations.iter().flat_map(|shared| &shared.uses).map(|each| each.scope.len());
        let sums = plan.sums.iter().map(|(sum, _)| sum.terms.len());
        let mentions =
            uses.chain(sums).chain(plan.recipes.iter().map(|recipe| recipe.watches.len()));
        let arcs = plan.relations.iter().map(|shared| shared.graph.edge_count());
        let cells = plan.small_tables.iter().map(|it| it.cells() + 4 * it.scope.len());
        arcs.chain(cells).sum::<usize>() + 4 * mentions.sum::<usize>() + plan.clauses.len()
    }

    pub fn outline(&self, model: &Model) -> Outline {
        let mut outline = Outline::of(&self.plan);
        // A helper may be a function of a hidden variable.
        if model.has_loose_variables() {
            outline.is_loose[model.shown_count()..].fill(true);
        }
        outline
    }

    /// The same plan, in which the presolve sees every relation. Helpers keep their numbers, which
    /// the parts of a search that are under way depend on.
    pub fn with_all_graphs(mut self, model: &Model) -> Result<Self> {
        small_tables::give_graphs(&mut self.plan, model).map(|()| self)
    }

    pub fn presolved(mut self, effort: usize, should_stop: &dyn Fn() -> bool) -> (Self, Presolved) {
        let outcome = match effort == 0 || self.plan.refuted {
            true => Presolved::default(),
            false => presolve::presolve(&mut self.plan, effort, should_stop),
        };
        (self, outcome)
    }

    /// `None` if the model plainly has no solution.
    pub fn assemble(self, model: &Model, options: &Options) -> Result<Option<Compiled>> {
        let Planned { mut plan, goal } = self;
        if plan.refuted {
            return Ok(None);
        }
        plan.close();
        if !plan.picks.is_empty() {
            quantities::add_picks(&mut plan);
        }
        for (sum, origin) in std::mem::take(&mut plan.sums) {
            let short = sum.shortened(&mut plan);
            plan.sums.push((short, origin));
        }
        let first_spare = plan.domains.len();
        if let Some(goal) = goal.as_ref().filter(|_| plan.learns) {
            let domain = Arc::new(Domain::from(0..=MAX_VALUE));
            let count = SPARES_PER_TERM * goal.definition.0.len().saturating_sub(1);
            (0..count.min(MAX_SPARES)).for_each(|_| _ = plan.add_variable(&domain));
        }
        let factors = if options.search == Search::Auto { factors::of(&plan) } else { Vec::new() };
        let choices = std::mem::take(&mut plan.choices);
        // Enumeration tells solutions apart by the shown variables, and annotations branch on theirs.
        let shown = (0..if goal.is_some() { 0 } else { model.shown_count() }).map(Var::new);
        let phases = model.branching().into_iter().flat_map(|branching| &branching.phases);
        let kept = phases.flat_map(|phase| phase.variables.iter().copied()).chain(shown);
        let kept = kept.chain(goal.as_ref().map(|goal| goal.cost));
        Ok(assemble::assemble(plan, model, options, kept)?.map(|(network, views)| Compiled {
            views: views.into(),
            first_spare,
            network,
            goal,
            choices,
            factors: factors.into(),
        }))
    }
}

/// The network alone.
#[cfg(test)]
pub(crate) fn compile(model: &Model, options: &Options) -> Result<Option<Network>> {
    Ok(Planned::new(model, options)?.assemble(model, options)?.map(|compiled| compiled.network))
}

/// Asks the system for what the variables alone will need, and gives it back untouched. A model
/// that cannot fit is then refused at once, and not after it has filled the memory.
fn expect_memory(model: &Model) -> Result<()> {
    let count = model.variables().len();
    let (mut room, bytes) = (Vec::<u8>::new(), count.saturating_mul(BYTES_PER_VARIABLE));
    let outcome = room.try_reserve_exact(bytes);
    std::hint::black_box(room);
    outcome
        .map_err(|_| Error::limit(format!("out of memory: {count} variables need {bytes} bytes")))
}

/// Unary constraints go first and expressions last, so that each stage sees small domains.
fn lower(model: &Model, options: &Options) -> Result<Lowering> {
    let mut lowering = Lowering::new(Plan::new(model, options));
    // The learning search tells solutions apart by the shown variables, so its flags may be loose.
    let replacements =
        if lowering.plan.learns { Default::default() } else { model.fully_reified() };
    let parts = || {
        model.constraints().iter().enumerate().flat_map(|(at, each)| {
            replacements.get(&at).unwrap_or(&each.kind).parts().iter().map(move |part| (at, part))
        })
    };
    for unary in [true, false] {
        let relations = parts().filter_map(|(origin, part)| match part {
            Kind::Relation(scope, relation) if is_unary(part) == unary => {
                Some((origin, &scope[..], relation))
            }
            _ => None,
        });
        let mut relations: Vec<_> = relations.collect();
        small_tables::take(&mut lowering.plan, options, &mut relations);
        relations::add_all(&mut lowering.plan, model, &relations)?;
        for (origin, part) in parts().filter(|(_, part)| is_unary(part) == unary) {
            lowering.plan.origin = origin;
            add(&mut lowering, part).map_err(|error| model.locate(origin, error))?;
        }
    }
    Ok(lowering)
}

fn add(lowering: &mut Lowering, part: &Kind) -> Result<()> {
    match part {
        Kind::Relation(..) | Kind::All(_) => {}
        Kind::Intension(expression) => lowering.require(expression)?,
        Kind::Clause(clause) => lowering.require_clause(clause.literals())?,
        Kind::Global(global) => global::add(lowering, global)?,
        Kind::Instantiation(pairs) => {
            for &(var, value) in pairs {
                lowering.plan.restrict(var, &Domain::from([value]));
            }
        }
    }
    Ok(())
}

fn is_unary(part: &Kind) -> bool {
    let (mut first, mut has_other) = (None, false);
    part.visit_variables(|var| has_other |= *first.get_or_insert(var) != var);
    !has_other || matches!(part, Kind::Instantiation(_))
}
