//! The annotations of the solve item.

use super::builder::Builder;
use super::syntax::Value;
use crate::format::quote;
use crate::model::{Advice, Branching, Phase, Restarts, Selection, Trial, Var};

#[derive(Default)]
pub(super) struct Annotations {
    pub branching: Branching,
    pub advice: Advice,
    /// Annotations are advice, so one that is not understood is only named here.
    pub ignored: Vec<String>,
}

/// The variable of each member of a list that has one, with its position.
fn variables_of(list: &Value, builder: &Builder) -> Vec<(usize, Var)> {
    let variable = |(at, member)| {
        if let Value::Var(var) = member { Some((at, builder.var(var))) } else { None }
    };
    list.members().into_iter().flatten().enumerate().filter_map(variable).collect()
}

fn values_for(variables: &Value, values: &Value, builder: &Builder) -> Vec<(Var, i64)> {
    let values: Vec<Value> = values.members().into_iter().flatten().collect();
    let pair = |(at, var): (usize, Var)| {
        if let Some(&Value::Int(value)) = values.get(at) { Some((var, value)) } else { None }
    };
    variables_of(variables, builder).into_iter().filter_map(pair).collect()
}

pub(super) fn add(annotation: &Value, builder: &Builder, all: &mut Annotations) {
    let Value::Annotation(name, arguments) = annotation else { return };
    let Annotations { branching, advice, ignored } = all;
    let scale = |scale: i64| u64::try_from(scale).unwrap_or(1);
    match (*name, &arguments[..]) {
        ("seq_search" | "warm_start_array", [parts]) => {
            parts.members().into_iter().flatten().for_each(|part| add(&part, builder, all));
        }
        ("warm_start", [variables, values]) => {
            advice.warm_start.extend(values_for(variables, values, builder))
        }
        ("relax_and_reconstruct", [listed, Value::Int(percent), start @ ..]) => {
            let variables: Vec<_> =
                variables_of(listed, builder).into_iter().map(|it| it.1).collect();
            advice.relaxation = (!variables.is_empty())
                .then(|| (variables, (*percent).clamp(0, 100) as f64 / 100.0));
            advice
                .warm_start
                .extend(start.iter().flat_map(|values| values_for(listed, values, builder)));
        }
        (
            "int_search" | "bool_search",
            [listed, Value::Annotation(selection, _), Value::Annotation(trial, _), ..],
        ) => {
            let variables = variables_of(listed, builder).into_iter().map(|it| it.1).collect();
            let (known_selection, known_trial) = (selection_named(selection), trial_named(trial));
            ignored.extend(known_selection.is_none().then(|| quote(selection)));
            ignored.extend(known_trial.is_none().then(|| quote(trial)));
            let selection = known_selection.unwrap_or(Selection::ValuesOverFailures);
            branching.phases.push(Phase {
                variables,
                selection,
                trial: known_trial.unwrap_or(Trial::Modest),
            });
        }
        ("restart_none", []) => branching.restarts = None,
        ("restart_constant", &[Value::Int(n)]) => {
            branching.restarts = Some(Restarts::Constant(scale(n)))
        }
        ("restart_linear", &[Value::Int(n)]) => {
            branching.restarts = Some(Restarts::Linear(scale(n)))
        }
        ("restart_luby", &[Value::Int(n)]) => branching.restarts = Some(Restarts::Luby(scale(n))),
        ("restart_geometric", &[Value::Float(base), Value::Int(n)]) => {
            branching.restarts = Some(Restarts::Geometric(base, scale(n)));
        }
        _ => ignored.push(quote(name)),
    }
}

fn selection_named(name: &str) -> Option<Selection> {
    Some(match name {
        "input_order" => Selection::InOrder,
        "first_fail" => Selection::FewestValues,
        "anti_first_fail" => Selection::MostValues,
        "smallest" => Selection::LeastValue,
        "largest" => Selection::GreatestValue,
        "occurrence" => Selection::MostConstraints,
        "most_constrained" => Selection::MostConstrained,
        "max_regret" => Selection::MostRegret,
        "dom_w_deg" => Selection::ValuesOverFailures,
        _ => return None,
    })
}

fn trial_named(name: &str) -> Option<Trial> {
    Some(match name {
        "indomain" | "indomain_min" => Trial::Least,
        "indomain_max" => Trial::Greatest,
        "indomain_middle" => Trial::Middle,
        "indomain_median" => Trial::Median,
        "indomain_random" => Trial::Random,
        "indomain_split" => Trial::LowerHalf,
        "indomain_reverse_split" => Trial::UpperHalf,
        "indomain_split_random" => Trial::RandomHalf,
        "indomain_interval" => Trial::FirstInterval,
        "outdomain_min" => Trial::AllButLeast,
        "outdomain_max" => Trial::AllButGreatest,
        _ => return None,
    })
}
