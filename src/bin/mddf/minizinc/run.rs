//! The solver as MiniZinc calls it: the flags and the output of the FlatZinc specification.

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::PathBuf;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use mddf::{Model, Monitor, Options, Search, Solution, Statistics};

use crate::arguments::{FilterChoice, Instance, Threads, gap, one_of};
use crate::failure::{Failure, SUCCESS};
use crate::output::print;
use crate::supervision::{lock, supervise};

/// An optimum counts as an artefact of the limit on integers if an unbounded variable reaches
/// `NEAR_LIMIT` and the cost reaches `HUGE_COST`, in absolute value.
const NEAR_LIMIT: u64 = (1 << 62) - (1 << 52);
const HUGE_COST: u64 = 1 << 30;

#[derive(clap::Args)]
#[command(args_override_self = true)]
pub struct Arguments {
    /// A FlatZinc file; `-` for standard input
    file: PathBuf,

    /// Print every solution; with an objective, each that improves on the last
    #[arg(short = 'a')]
    all: bool,

    /// With an objective, print each solution that improves on the last
    #[arg(short = 'i')]
    intermediate: bool,

    /// Stop after N solutions; 0 is all
    #[arg(short = 'n', value_name = "N")]
    solutions: Option<u64>,

    /// Search freely, with the search annotations as one heuristic among others
    #[arg(short = 'f')]
    free: bool,

    /// The search, in the place of the annotated or the free one
    #[arg(long, value_name = "NAME", value_parser = one_of::<Search>(Search::names()))]
    search: Option<Search>,

    /// Search on N threads; 0 is one for each core
    #[arg(short = 'p', value_name = "N", default_value = "1")]
    threads: Threads,

    /// Seed the random choices
    #[arg(short = 'r', value_name = "N", default_value_t = 0, allow_negative_numbers = true)]
    seed: i128,

    /// Print statistics
    #[arg(short = 's')]
    statistics: bool,

    /// Stop after this much wall time, loading included; 0 is no limit
    #[arg(short = 't', value_name = "MILLISECONDS")]
    time_limit: Option<u64>,

    /// Stop once the cost is within this part of the bound, such as 0.01 or 1%
    #[arg(long, value_name = "GAP", value_parser = gap, allow_negative_numbers = true)]
    gap: Option<f64>,

    /// Log to standard error
    #[arg(short = 'v')]
    verbose: bool,

    #[command(flatten)]
    choice: FilterChoice,
}

/// What the worker has found, for whichever thread ends the output.
#[derive(Default)]
struct Findings {
    load_time: Option<Duration>,
    variables: usize,
    found: u64,
    cost: Option<i64>,
    /// The best solution, if only the last is to be printed.
    held: Option<String>,
    is_at_limit: bool,
}

pub fn run(arguments: Arguments, started: Instant) -> Result<i32, Failure> {
    let limit = arguments.time_limit.filter(|&limit| limit > 0).map(Duration::from_millis);
    let (monitor, findings) = (Monitor::new(), Arc::new(Mutex::new(Findings::default())));
    let wants_statistics = arguments.statistics;
    let work = {
        let (monitor, findings) = (monitor.clone(), Arc::clone(&findings));
        move || search(&arguments, &monitor, &findings, started)
    };
    let outcome =
        supervise(work, limit.and_then(|limit| started.checked_add(limit)), &monitor, || {});
    // The lock is never released, so nothing follows the last line.
    let findings = ManuallyDrop::new(lock(&findings));
    let (is_complete, statistics) =
        match outcome.unwrap_or_else(|| Ok((false, monitor.statistics()))) {
            Ok(ending) => ending,
            Err(failure) => return print("=====ERROR=====\n").and(Err(failure)),
        };
    let is_unbounded = is_complete && findings.is_at_limit;
    let mut text = findings.held.clone().filter(|_| !is_unbounded).unwrap_or_default();
    text.push_str(match (is_complete, findings.found) {
        _ if is_unbounded => "=====UNBOUNDED=====\n",
        (true, 0) => "=====UNSATISFIABLE=====\n",
        (true, _) => "==========\n",
        (false, 0) => "=====UNKNOWN=====\n",
        (false, _) => "",
    });
    if wants_statistics {
        text += &statistics_block(&findings, statistics, started);
    }
    print(&text).map(|_| SUCCESS)
}

/// Returns whether no solution is left.
fn search(
    arguments: &Arguments,
    monitor: &Monitor,
    findings: &Mutex<Findings>,
    started: Instant,
) -> Result<(bool, Statistics), Failure> {
    let log = |text: String| {
        if arguments.verbose {
            let _ =
                writeln!(io::stderr(), "mddf: {:.3} s: {text}", started.elapsed().as_secs_f64());
        }
    };
    let model = Instance { files: vec![arguments.file.clone()], strict: false }.load()?;
    let variables = model.variables().len();
    log(format!("read {variables} variables and {} constraints", model.constraint_count()));
    let options = arguments
        .gap
        .into_iter()
        .fold(Options::default(), Options::gap)
        .filter(arguments.choice.filter)
        .search(arguments.search.unwrap_or(if arguments.free {
            Search::Auto
        } else {
            Search::Annotated
        }))
        .seed(arguments.seed as u64)
        .threads(arguments.threads.count()?)
        .monitor(monitor);
    let mut solver = ManuallyDrop::new(model.solver(&options)?);
    *lock(findings) =
        Findings { load_time: Some(started.elapsed()), variables, ..Findings::default() };
    log("compiled".into());

    let prints_each = arguments.all || arguments.intermediate || arguments.solutions.is_some();
    let exhausts = arguments.all || arguments.solutions.is_some() || model.has_objective();
    let wanted = arguments.solutions.filter(|&count| count > 0).unwrap_or(if exhausts {
        u64::MAX
    } else {
        1
    });
    for (found, solution) in (1..=wanted).zip(&mut *solver) {
        let solution = solution?;
        let text = model.flatzinc_output(&solution) + "----------\n";
        let mut findings = lock(findings);
        (findings.found, findings.cost) = (found, solution.cost());
        findings.is_at_limit = is_at_limit(&model, &solution);
        if model.has_objective() && !prints_each {
            findings.held = Some(text);
        } else if !print(&text)? {
            std::process::exit(SUCCESS);
        }
        solution
            .cost()
            .into_iter()
            .for_each(|cost| log(format!("found a solution of cost {cost}")));
    }
    log(format!("ended after {} failures", solver.statistics().failures()));
    Ok((solver.is_complete(), solver.statistics()))
}

fn is_at_limit(model: &Model, solution: &Solution) -> bool {
    let is_unbounded = |var| model.domain(var).size() >= u128::from(u64::MAX >> 1);
    solution.cost().is_some_and(|cost| cost.unsigned_abs() >= HUGE_COST)
        && model
            .variables()
            .any(|var| solution[var].unsigned_abs() >= NEAR_LIMIT && is_unbounded(var))
}

fn statistics_block(findings: &Findings, done: Statistics, started: Instant) -> String {
    let seconds = |time: Duration| format!("{:.6}", time.as_secs_f64());
    let figures = [
        ("initTime", seconds(findings.load_time.unwrap_or_else(|| started.elapsed()))),
        ("solveTime", seconds(done.search_time())),
        ("solutions", findings.found.to_string()),
        ("variables", findings.variables.to_string()),
        ("nodes", (done.decisions() + done.failures() + findings.found).to_string()),
        ("failures", done.failures().to_string()),
        ("restarts", done.restarts().to_string()),
        ("nogoods", done.learnt_clauses().to_string()),
        ("propagations", done.revisions().to_string()),
    ];
    let of_objective = [
        ("objective", findings.cost.map(|cost| cost.to_string())),
        ("objectiveBound", done.bound().map(|bound| bound.to_string())),
        ("objectiveGap", done.gap().map(|gap| format!("{gap:.6}"))),
    ];
    let figures = figures
        .into_iter()
        .chain(of_objective.into_iter().filter_map(|(name, it)| Some((name, it?))));
    figures.map(|(name, figure)| format!("%%%mzn-stat: {name}={figure}\n")).collect::<String>()
        + "%%%mzn-stat-end\n"
}
