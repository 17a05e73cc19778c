//! `mddf solve`

mod report;
mod style;

use std::mem::ManuallyDrop;
use std::sync::{Arc, Mutex};
use std::time::Instant;

use clap::value_parser;
use mddf::{Monitor, Options, Search, Statistics};

use crate::arguments::{Choices, FilterChoice, Instance, Threads, TimeLimit, gap, one_of};
use crate::failure::Failure;
use crate::supervision::{lock, supervise};
use report::Report;
use style::Style;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    instance: Instance,

    #[command(flatten)]
    set: Choices,

    /// Find every solution; with an objective, print each that improves on the last
    #[arg(long, conflicts_with = "solutions")]
    all: bool,

    /// Find at most N solutions
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    solutions: Option<u64>,

    #[command(flatten)]
    limit: TimeLimit,

    /// Stop at the Nth failure
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(1..))]
    fail_limit: Option<u64>,

    /// Stop once the cost is within this part of the bound, such as 0.01 or 1%
    #[arg(long, value_name = "GAP", value_parser = gap, allow_negative_numbers = true)]
    gap: Option<f64>,

    /// Search on N threads; 0 is one for each core
    #[arg(long, value_name = "N", default_value = "1")]
    threads: Threads,

    /// Seed the random choices; one seed and one thread always give the same run
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,

    #[command(flatten)]
    choice: FilterChoice,

    /// The order in which to search
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_of::<Search>(Search::names()))]
    search: Search,

    /// Print no solutions
    #[arg(long)]
    quiet: bool,

    /// Print counts and times
    #[arg(long)]
    stats: bool,
}

struct Ending {
    /// No solution is left to find.
    is_complete: bool,
    statistics: Statistics,
}

pub fn run(arguments: Arguments, json: bool, started: Instant) -> Result<i32, Failure> {
    let deadline = arguments.limit.deadline(started);
    let style = Style {
        json,
        quiet: arguments.quiet,
        stats: arguments.stats,
        enumerates: arguments.all || arguments.solutions > Some(1),
    };
    let report = Arc::new(Mutex::new(Report::new(style, started)));
    let monitor = Monitor::new();
    let work = {
        let (report, monitor) = (Arc::clone(&report), monitor.clone());
        move || work(&arguments, style, &monitor, &report)
    };
    let outcome = supervise(work, deadline, &monitor, || lock(&report).tick(monitor.statistics()));
    let outcome = outcome
        .unwrap_or_else(|| Ok(Ending { is_complete: false, statistics: monitor.statistics() }));
    // The lock is never released, so nothing follows the last line.
    Ok(ManuallyDrop::new(lock(&report)).finish(&outcome, monitor.statistics()))
}

fn work(
    arguments: &Arguments,
    style: Style,
    monitor: &Monitor,
    report: &Mutex<Report>,
) -> Result<Ending, Failure> {
    let mut options = Options::default()
        .filter(arguments.choice.filter)
        .search(arguments.search)
        .seed(arguments.seed)
        .threads(arguments.threads.count()?)
        .monitor(monitor);
    if let Some(limit) = arguments.fail_limit {
        options = options.fail_limit(limit);
    }
    if let Some(gap) = arguments.gap {
        options = options.gap(gap);
    }
    let mut model = arguments.instance.load()?;
    arguments.set.of(&model)?.iter().try_for_each(|choice| model.post(choice.constraint()))?;
    let mut solver = ManuallyDrop::new(model.solver(&options)?);
    let write = style.solution_writer(&model);
    lock(report).end_loading();

    let exhausts = arguments.all || model.has_objective();
    let wanted = arguments.solutions.unwrap_or(if exhausts { u64::MAX } else { 1 });
    for (_, solution) in (0..wanted).zip(&mut *solver) {
        let solution = solution?;
        let text = write(&solution);
        lock(report).add_solution(text, solution.cost());
    }
    Ok(Ending { is_complete: solver.is_complete(), statistics: solver.statistics() })
}
