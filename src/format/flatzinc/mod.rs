//! The FlatZinc reader, and solutions in FlatZinc's form.
//!
//! The file is parsed whole before the model is built, since its constraints tell which variables
//! are one and the same. Meanwhile they wait in a packed form.

mod arguments;
mod automata;
mod builder;
mod builtins;
mod cache;
mod calls;
mod clauses;
mod definitions;
mod globals;
mod optional;
mod polarity;
mod program;
mod relations;
mod scope;
mod search;
mod syntax;

use std::fmt::Write;

use super::input::Input;
use super::quote;
use crate::error::{Error, Result};
use crate::model::{Model, Output, OutputArray, Solution, Var};
use arguments::Arguments;
use builder::Builder;
use builtins::Form;
use calls::Call;
use program::Program;
use search::Annotations;
use syntax::Value;

/// Gecode's names for the constraints whose arguments are the standard ones.
const GECODE_NAMES: [&str; 3] = ["table_int", "table_bool", "regular"];

pub(super) fn read(mut input: Input) -> Result<Model> {
    let (line, text) = (input.line(), input.rest()?);
    let program = Program::parse(&text, line)?;
    let mut builder = Builder::new(&program)?;
    let mut annotations = Annotations::default();
    program.search.iter().for_each(|each| search::add(each, &builder, &mut annotations));
    let Annotations { branching, advice, mut ignored } = annotations;
    ignored.sort_unstable();
    ignored.dedup();
    let Program { constraints, goal, .. } = { program };
    drop(text);

    let names = constraints.names().to_vec();
    let predicates: Vec<_> = names.iter().map(|name| Predicate::named(name)).collect();
    builder.model.reserve_constraints(constraints.count());
    constraints.drain(|call| add(&predicates[call.predicate], &call, &mut builder))?;
    let aims = goal.names().to_vec();
    goal.drain(|Call { predicate, arguments, line }| {
        let name = &*aims[predicate];
        let goal = Arguments { name, values: arguments, builder: &mut builder }.term(0)?;
        builder.model.optimise(goal, name == "maximize", Some(line))
    })?;
    let mut model = builder.finish();
    model.add_warnings(
        ignored.iter().take(20).map(|name| format!("the annotation {name} is ignored")).collect(),
    );
    model.set_search(branching, advice);
    Ok(model)
}

struct Predicate<'a> {
    written: &'a str,
    /// Without a solver's prefix, or the suffix that gives the form.
    name: &'a str,
    form: Form,
    has_floats: bool,
}

impl<'a> Predicate<'a> {
    fn named(written: &'a str) -> Self {
        let suffixes = [("_reif", Form::Reified), ("_imp", Form::Implied)];
        let split =
            suffixes.iter().find_map(|(suffix, form)| Some((written.strip_suffix(suffix)?, *form)));
        let (name, form) = split.unwrap_or((written, Form::Plain));
        let gecode = || name.strip_prefix("gecode_").filter(|name| GECODE_NAMES.contains(name));
        let name = name
            .strip_prefix("mddf_")
            .or(name.strip_prefix("fzn_"))
            .or_else(gecode)
            .unwrap_or(name);
        let has_floats = name.split('_').any(|part| part.ends_with("float")) || name == "float2int";
        Predicate { written, name, form, has_floats }
    }
}

fn add(predicate: &Predicate, call: &Call, builder: &mut Builder) -> Result<()> {
    let &Predicate { written, name, form, has_floats } = predicate;
    if has_floats {
        return Err(syntax::floats());
    }
    builder.line = call.line;
    if let (Form::Implied, Some(&Value::Var(flag))) = (form, call.arguments.last()) {
        builder.half_reified.push(builder.var(flag));
    }
    let mut all = Arguments { name: written, values: call.arguments, builder };
    if builtins::add(name, form, &mut all)?
        || relations::add(name, form, &mut all)?
        || form == Form::Plain && (globals::add(name, &mut all)? || optional::add(name, &mut all)?)
    {
        return Ok(());
    }
    let hint = "compile with `minizinc --solver mddf`";
    Err(Error::unsupported(format!("the constraint {} is not supported; {hint}", quote(written))))
}

/// The shown variables come first in the model, in the order of the outputs.
pub(super) fn write_solution(model: &Model, solution: &Solution) -> String {
    let (mut text, mut values) = (String::new(), solution.values().iter());
    let mut digits = itoa::Buffer::new();
    for Output { array, is_boolean } in model.outputs() {
        let (name, index_sets) = match array.as_deref() {
            Some(OutputArray { name, index_sets }) => (&name[..], &index_sets[..]),
            None => {
                let next = Var::new(solution.values().len() - values.len());
                (model.declaration_of(next).name, &[][..])
            }
        };
        text.extend([name, " = "]);
        if !index_sets.is_empty() {
            let _ = write!(text, "array{}d(", index_sets.len());
            for (low, high) in index_sets {
                let _ = write!(text, "{low}..{high}, ");
            }
            text.push('[');
        }
        let sizes = index_sets
            .iter()
            .map(|&(low, high)| if low > high { 0 } else { high.abs_diff(low) as usize + 1 });
        for (at, &value) in values.by_ref().take(sizes.fold(1, usize::saturating_mul)).enumerate() {
            let word = if *is_boolean {
                ["false", "true"][usize::from(value != 0)]
            } else {
                digits.format(value)
            };
            text.extend([if at == 0 { "" } else { ", " }, word]);
        }
        text.push_str(if index_sets.is_empty() { ";\n" } else { "]);\n" });
    }
    text
}
