//! `mddf check`

use std::path::PathBuf;

use mddf::Solution;
use serde_json::json;

use crate::arguments::{Instance, is_standard_input, read_file};
use crate::failure::{Failure, REJECTED, SUCCESS};
use crate::output::{one_line, print};

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    instance: Instance,

    /// An <instantiation>, or a solver's output with `v` lines; `-` for standard input
    solution: PathBuf,
}

pub fn run(arguments: &Arguments, json: bool) -> Result<i32, Failure> {
    if arguments.instance.uses_standard_input() && is_standard_input(&arguments.solution) {
        return Err(Failure::usage("only one of FILE and SOLUTION can be standard input"));
    }
    let model = arguments.instance.load()?;
    let solution = read_file(&arguments.solution, |source| model.read_solution(source));
    let checked =
        |solution: Solution| Ok(model.check(solution.values()).map(|()| solution.cost())?);
    let cost = match solution.and_then(checked) {
        Err(failure) if failure.status != REJECTED => return Err(failure),
        outcome => outcome,
    };
    let verdict = match (&cost, json) {
        (Ok(None), false) => "OK".into(),
        (Ok(Some(cost)), false) => format!("OK {cost}"),
        (Ok(None), true) => json!({ "valid": true }).to_string(),
        (Ok(Some(cost)), true) => json!({ "valid": true, "cost": cost }).to_string(),
        (Err(failure), false) => format!("REJECTED {}", one_line(&failure.message)),
        (Err(failure), true) => json!({ "valid": false, "error": failure.to_json() }).to_string(),
    };
    print(&(verdict + "\n"))?;
    Ok(if cost.is_err() { REJECTED } else { SUCCESS })
}
