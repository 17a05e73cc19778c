//! `mddf minizinc`

mod install;
pub mod run;

use std::time::Instant;

use crate::failure::Failure;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Register the solver and its library, so that `minizinc --solver mddf` works
    Install(install::Arguments),
    /// Solve FlatZinc with MiniZinc's flags and output; `mddf [FLAGS] FILE.fzn` does the same
    Run(run::Arguments),
}

pub fn run(command: Command, json: bool, started: Instant) -> Result<i32, Failure> {
    match command {
        Command::Install(arguments) => install::run(&arguments, json),
        Command::Run(_) if json => {
            Err(Failure::usage("`minizinc run` has no JSON form; use `solve`"))
        }
        Command::Run(arguments) => run::run(arguments, started),
    }
}
