//! The global constraints that go to the diagram filters whole.

use super::arguments::Arguments;
use super::automata;
use super::builtins::Form;
use crate::diagram::{Budget, Diagram, Priced, Table, sliding_sum};
use crate::domain::Domain;
use crate::error::Result;
use crate::model::{Constraint, Expr, Kind, Relation, Var};

/// The most arcs for a diagram that has the total cost, or all the windows, in its states.
const ARCS: usize = 400_000;

/// The same where there may be more totals than the fastest filters take values in a column.
const ARCS_FOR_MANY_TOTALS: usize = 10_000;
const FEW_TOTALS: u128 = 64;

/// Returns whether the predicate is one of these.
pub(super) fn add(name: &str, form: Form, all: &mut Arguments) -> Result<bool> {
    let (arity, read): (usize, fn(&mut Arguments) -> Result<Relation>) = match (name, form) {
        ("table_int" | "table_bool", _) => (2, table),
        ("regular" | "regular_set", _) => (6, automata::deterministic),
        ("regular_nfa", _) => (6, automata::nondeterministic),
        ("mdd" | "mdd_nondet", _) => (7, automata::diagram),
        ("cost_regular", Form::Plain) => return add_priced(automata::priced_automaton(all)?, all),
        ("cost_mdd", Form::Plain) => return add_priced(automata::priced_diagram(all)?, all),
        ("sliding_sum", Form::Plain) => return add_sliding_sum(all).map(|()| true),
        _ => return Ok(false),
    };
    all.expect(arity + usize::from(form != Form::Plain))?;
    let (mut scope, mut relation) = (all.scope(0)?, read(all)?);
    if form != Form::Plain {
        let flag = all.flag(arity)?;
        if form == Form::Reified {
            all.builder.defines(&flag, scope.iter().copied());
        }
        relation = Relation::Diagram(all.builder.cache.reified(
            relation,
            scope.len(),
            form == Form::Implied,
        )?);
        scope.push(all.var(arity)?);
    }
    all.builder.post(Constraint::new(Kind::Relation(scope.into(), relation))).map(|()| true)
}

fn table(all: &mut Arguments) -> Result<Relation> {
    let (arity, cells) = (all.terms(0)?.len(), all.ints(1)?);
    all.expect_rows(cells.len(), arity)?;
    let rows = || Table::from_rows(arity, cells.chunks(arity).map(|row| row.iter().copied()));
    all.builder.cache.table(&cells, arity, rows).map(Relation::Allowed)
}

fn domains_of(scope: &[Var], all: &Arguments) -> Vec<Domain> {
    scope.iter().map(|&var| all.builder.model.domain(var).clone()).collect()
}

/// The total is a level of the diagram if that is small enough. If not, the cost of each step is.
fn add_priced(priced: Priced, all: &mut Arguments) -> Result<bool> {
    let (scope, total) = (all.scope(0)?, all.var(all.values.len() - 1)?);
    let domains = domains_of(&scope, all);
    let (domains, builder) = (domains.iter().collect::<Vec<_>>(), &mut *all.builder);
    builder.defines(&total.into(), scope.iter().copied());
    let totals = builder.model.domain(total);
    let has_few = totals.size().min(priced.most_totals(scope.len())) <= FEW_TOTALS;
    let budget = Budget::of(if has_few { ARCS } else { ARCS_FOR_MANY_TOTALS });
    if let Ok(graph) = priced.with_total(&domains, totals, budget) {
        let scope = [&scope[..], &[total]].concat();
        return builder.post(Constraint::diagram(&scope, &Diagram::new(graph)?)).map(|()| true);
    }
    let graph = priced.with_steps(&domains)?;
    let mut columns: Vec<Var> = Vec::new();
    for (&var, costs) in scope.iter().zip(graph.levels().iter().skip(1).step_by(2)) {
        let cost = builder.helper(&costs.values())?;
        // Each cost depends on the whole prefix. Naming only the previous cost keeps that linear.
        builder.defines(&cost.into(), columns.last().copied().into_iter().chain([var]));
        columns.extend([var, cost]);
    }
    builder.post(Constraint::diagram(&columns, &Diagram::new(graph)?))?;
    builder.holds(Expr::sum(columns.iter().skip(1).step_by(2)).equals(total)).map(|()| true)
}

/// One diagram if that is small enough, and a sum for each window if not.
fn add_sliding_sum(all: &mut Arguments) -> Result<()> {
    all.expect(4)?;
    let (numbers @ [low, high, window], scope) =
        ([all.int(0)?, all.int(1)?, all.int(2)?], all.scope(3)?);
    let window = usize::try_from(window).map_err(|_| all.invalid("has a negative window"))?;
    if window == 0 || window > scope.len() {
        return all.builder.holds(i64::from(window > 0 || (low..=high).contains(&0)).into());
    }
    let build = |(_, domains): &(_, Vec<Domain>)| {
        let graph =
            sliding_sum(&domains.iter().collect::<Vec<_>>(), window, (low, high), Budget::of(ARCS));
        graph.and_then(Diagram::new).ok()
    };
    let key = (numbers, domains_of(&scope, all));
    if let Some(diagram) = all.builder.cache.windows.entry(key).or_insert_with_key(build).clone() {
        return all.builder.post(Constraint::diagram(&scope, &diagram));
    }
    Budget::FULL.allows((scope.len() - window + 1).saturating_mul(window))?;
    let sums = scope.windows(window).map(|terms| Expr::sum(terms).is_in(low..=high));
    all.builder.post(Constraint::named("slide", Kind::all(sums)))
}
