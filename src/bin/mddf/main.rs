//! The `mddf` command. It uses only the library's public API.

mod arguments;
mod check;
mod failure;
mod generate;
mod help;
mod inspect;
mod json;
mod memory;
mod minizinc;
mod output;
mod progress;
mod query;
#[cfg(feature = "serve")]
mod serve;
mod signals;
mod solve;
mod supervision;
mod worker;

use std::ffi::OsString;
use std::time::Instant;

use clap::{CommandFactory, Parser, Subcommand};

use failure::Failure;

/// A constraint solver for tables, decision diagrams and automata.
#[derive(Parser)]
#[command(name = "mddf", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// Print one JSON object
    #[arg(long, global = true, display_order = 100)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Find a solution, all of them, or the optimum
    Solve(solve::Arguments),
    /// Check a solution, and name the first constraint that it breaks
    Check(check::Arguments),
    /// Show the size and the filter of each table, automaton and diagram
    Inspect(inspect::Arguments),
    /// Print the exact number of solutions
    Count(query::Arguments),
    /// Print the values that still occur in some solution
    Values(query::values::Arguments),
    /// Print the choices and the rules that rule a value out, and the least change that helps
    Why(query::why::Arguments),
    /// Print the range of prices, a cheapest product, and the range for each value
    Price(query::price::Arguments),
    /// Print the dead values, the forced values and the rules that change nothing
    Audit(query::Arguments),
    /// Print how many products an edit has gained and lost, with examples
    Diff(query::diff::Arguments),
    /// Print products as CSV: at random, few that cover all pairs, or all
    Sample(query::sample::Arguments),
    /// Store the compiled catalog, with its prices and rules
    Compile(query::compile::Arguments),
    /// Serve a configurator page and its HTTP API
    #[cfg(feature = "serve")]
    Serve(serve::Arguments),
    /// Write an instance of a benchmark family as XCSP3
    Generate(generate::Arguments),
    /// Serve as a solver for MiniZinc
    #[command(subcommand)]
    Minizinc(minizinc::Command),
    /// Print a script that completes these commands and flags in a shell
    Completions(help::Completions),
    /// Print the manual page, or write one for each command
    Manual(help::Manual),
}

fn main() {
    let started = Instant::now();
    let Cli { command, json } =
        Cli::try_parse_from(command_line()).unwrap_or_else(|error| refuse_usage(&error));
    let outcome = match command {
        Command::Solve(arguments) => solve::run(arguments, json, started),
        Command::Check(arguments) => worker::run(move || check::run(&arguments, json)),
        Command::Inspect(arguments) => worker::run(move || inspect::run(&arguments, json)),
        Command::Count(arguments) => query::count::run(arguments, json, started),
        Command::Values(arguments) => query::values::run(arguments, json, started),
        Command::Why(arguments) => query::why::run(arguments, json, started),
        Command::Price(arguments) => query::price::run(arguments, json, started),
        Command::Audit(arguments) => query::audit::run(arguments, json, started),
        Command::Diff(arguments) => query::diff::run(arguments, json, started),
        Command::Compile(arguments) => query::compile::run(arguments, json, started),
        Command::Sample(arguments) => query::sample::run(arguments, json, started),
        #[cfg(feature = "serve")]
        Command::Serve(arguments) => serve::run(arguments, json),
        Command::Minizinc(command) => minizinc::run(command, json, started),
        Command::Generate(arguments) => worker::run(move || generate::run(&arguments, json)),
        Command::Completions(arguments) => arguments.run(Cli::command(), json),
        Command::Manual(arguments) => arguments.run(Cli::command(), json),
    };
    std::process::exit(outcome.unwrap_or_else(|failure| failure.report(json)));
}

/// MiniZinc 2.6 can give a solver no subcommand, only flags and a FlatZinc file.
fn command_line() -> Vec<OsString> {
    let mut words: Vec<OsString> = std::env::args_os().collect();
    let is_flatzinc = |word: &OsString| word.as_encoded_bytes().ends_with(b".fzn");
    let has_command =
        || words.iter().skip(1).any(|word| Cli::command().find_subcommand(word).is_some());
    if words.iter().skip(1).any(is_flatzinc) && !has_command() {
        words.splice(1..1, ["minizinc", "run"].map(OsString::from));
    }
    words
}

fn refuse_usage(error: &clap::Error) -> ! {
    if error.use_stderr() && std::env::args_os().any(|argument| argument == "--json") {
        Failure::usage(error.to_string().trim_start_matches("error: ").trim_end()).print_json();
    }
    error.exit()
}
