//! The annotations of the solve item.

use super::builder::Builder;
use super::syntax::Value;
use crate::format::quote;
use crate::model::{Branching, Phase, Restarts, Selection, Trial};

/// Annotations are advice, so one that is not understood is only named in `ignored`.
pub(super) fn add(
    annotation: &Value,
    builder: &Builder,
    branching: &mut Branching,
    ignored: &mut Vec<String>,
) {
    let Value::Annotation(name, arguments) = annotation else { return };
    let scale = |scale: i64| u64::try_from(scale).unwrap_or(1);
    match (*name, &arguments[..]) {
        ("seq_search", [parts]) => {
            parts
                .members()
                .into_iter()
                .flatten()
                .for_each(|part| add(&part, builder, branching, ignored));
        }
        (
            "int_search" | "bool_search",
            [listed, Value::Annotation(selection, _), Value::Annotation(trial, _), ..],
        ) => {
            let variable =
                |member| if let Value::Var(var) = member { Some(builder.var(var)) } else { None };
            let variables = listed.members().into_iter().flatten().filter_map(variable).collect();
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
