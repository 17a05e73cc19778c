//! `mddf generate`

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Args, Subcommand, ValueEnum};
use mddf::{CarSequencing, Crossword, Knapsack, Model, Nonogram, RandomProblem, Tsp};

use crate::arguments::{is_standard_input, read_file};
use crate::failure::{Failure, SUCCESS};
use crate::output::{one_line, stream};

/// Those of the CSPLib problems that omit theirs.
const USUAL_CAPACITIES: [(usize, usize); 5] = [(1, 2), (2, 3), (1, 3), (2, 5), (1, 5)];

#[derive(Args)]
pub struct Arguments {
    #[command(subcommand)]
    family: Family,

    /// One seed always gives the same bytes
    #[arg(long, value_name = "N", default_value_t = 0, global = true, display_order = 50)]
    seed: u64,
}

#[derive(Subcommand)]
enum Family {
    /// Random tables or diagrams, at the phase transition unless --lambda is given
    Random(RandomArguments),
    /// Car sequencing, from a CSPLib file
    Carseq(CarArguments),
    /// A knapsack of random items, as two diagrams
    Knapsack(KnapsackArguments),
    /// A nonogram, from its clues or from a random picture
    Nonogram(NonogramArguments),
    /// A crossword, from a grid or a size, and a word list
    Crossword(CrosswordArguments),
    /// A tour of random cities within a bound, as ternary tables
    Tsp(TspArguments),
}

#[derive(Args)]
struct RandomArguments {
    /// Variables
    #[arg(long)]
    n: usize,
    /// Values of each variable
    #[arg(long)]
    d: usize,
    /// Variables of each constraint
    #[arg(long)]
    k: usize,
    /// Constraints
    #[arg(long)]
    e: usize,
    /// The probability that a node repeats an earlier one, as in 0.5 or 50%
    #[arg(long, default_value = "0", value_parser = probability, allow_negative_numbers = true)]
    q: f64,
    /// The mean number of tuples in a relation
    #[arg(long, value_name = "TUPLES", allow_negative_numbers = true)]
    lambda: Option<f64>,
    /// How to write the relations [default: table if q is 0, else mdd]
    #[arg(long)]
    form: Option<Form>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Form {
    Table,
    Mdd,
}

#[derive(Args)]
struct CarArguments {
    /// A file of one or more problems; `-` for standard input
    file: PathBuf,
    /// Which problem of the file: its name, such as 4/72, or its rank from 1
    #[arg(long, value_name = "NAME")]
    problem: Option<String>,
    /// For each option, at most P cars in any Q, in place of the file's
    #[arg(long, value_name = "P/Q,...", value_delimiter = ',', value_parser = capacity)]
    capacities: Vec<(usize, usize)>,
}

#[derive(Args)]
struct KnapsackArguments {
    /// Distinct items
    #[arg(long, value_name = "N")]
    items: usize,
    /// Copies of each item [default: 1]
    #[arg(long, value_name = "N")]
    copies: Option<u32>,
    /// The greatest weight, and the greatest profit [default: 50]
    #[arg(long, value_name = "N")]
    max_weight: Option<u32>,
    /// The weight not to pass [default: half the total]
    #[arg(long, value_name = "N")]
    capacity: Option<u64>,
    /// The profit to reach [default: the optimum]
    #[arg(long, value_name = "N")]
    profit: Option<u64>,
}

#[derive(Args)]
struct NonogramArguments {
    /// A .non file; `-` for standard input
    #[arg(required_unless_present = "size", conflicts_with_all = ["size", "density"])]
    clues: Option<PathBuf>,
    /// The size of a random picture, such as 20x30
    #[arg(long, value_name = "ROWSxCOLUMNS", value_parser = size)]
    size: Option<(usize, usize)>,
    /// The probability that a cell of the picture is filled
    #[arg(long, default_value = "0.5", value_parser = probability, allow_negative_numbers = true)]
    density: f64,
}

#[derive(Args)]
struct CrosswordArguments {
    /// Rows of `.` for an open cell, `#` for a black one, or a letter; `-` for standard input
    #[arg(required_unless_present = "size", conflicts_with = "size")]
    grid: Option<PathBuf>,
    /// The size of a grid with no black cell, such as 5x7
    #[arg(long, value_name = "ROWSxCOLUMNS", value_parser = size)]
    size: Option<(usize, usize)>,
    /// A list with one word on each line; `-` for standard input
    #[arg(long, value_name = "FILE")]
    words: PathBuf,
}

#[derive(Args)]
struct TspArguments {
    /// Cities
    #[arg(long, value_name = "N")]
    cities: usize,
    /// The side of the square that they lie in [default: 50]
    #[arg(long, value_name = "N")]
    side: Option<u32>,
    /// The length not to pass [default: that of a good tour]
    #[arg(long, value_name = "N")]
    bound: Option<u64>,
}

fn probability(text: &str) -> Result<f64, &'static str> {
    let (digits, whole) = text.strip_suffix('%').map_or((text, 1.0), |digits| (digits, 100.0));
    let value = digits.trim().parse::<f64>().ok().map(|value| value / whole);
    value.filter(|value| (0.0..=1.0).contains(value)).ok_or("expected 0 to 1, or 0% to 100%")
}

fn pair(text: &str, marks: &[char]) -> Option<(usize, usize)> {
    let (first, second) = text.split_once(marks)?;
    first.trim().parse().ok().zip(second.trim().parse().ok())
}

fn size(text: &str) -> Result<(usize, usize), &'static str> {
    let square = || text.parse().ok().map(|side| (side, side));
    pair(text, &['x', 'X', '×']).or_else(square).ok_or("expected a size such as 5x7")
}

fn capacity(text: &str) -> Result<(usize, usize), &'static str> {
    pair(text, &['/']).filter(|pair| pair.1 > 0).ok_or("expected a ratio such as 2/3")
}

pub fn run(arguments: &Arguments, json: bool) -> Result<i32, Failure> {
    if json {
        return Err(Failure::usage("`generate` writes XCSP3, and has no JSON form"));
    }
    let seed = arguments.seed;
    let model = match &arguments.family {
        Family::Random(RandomArguments { n, d, k, e, q, lambda, form }) => {
            let problem = RandomProblem::new(*n, *d, *k, *e).structure(*q).seed(seed);
            let problem = lambda.iter().copied().fold(problem, RandomProblem::tuples);
            form.iter().fold(problem, |all, &form| all.tables(form == Form::Table)).model()?
        }
        Family::Carseq(arguments) => car_sequencing(arguments)?,
        Family::Knapsack(KnapsackArguments { items, copies, max_weight, capacity, profit }) => {
            let problem = copies.iter().copied().fold(Knapsack::new(*items), Knapsack::copies);
            let problem = max_weight.iter().copied().fold(problem, Knapsack::max_weight);
            let problem = capacity.iter().copied().fold(problem, Knapsack::capacity);
            profit.iter().copied().fold(problem, Knapsack::profit).seed(seed).model()?
        }
        Family::Nonogram(NonogramArguments { clues: Some(path), .. }) => {
            read_file(path, |source| Nonogram::read(source))?.model()?
        }
        Family::Nonogram(NonogramArguments { size, density, .. }) => {
            let (rows, columns) = size.unwrap_or_default();
            Nonogram::random(rows, columns, *density, seed)?.model()?
        }
        Family::Crossword(arguments) => crossword(arguments)?,
        Family::Tsp(TspArguments { cities, side, bound }) => {
            let problem = side.iter().copied().fold(Tsp::new(*cities), Tsp::side);
            bound.iter().copied().fold(problem, Tsp::bound).seed(seed).model()?
        }
    };
    stream(|output| model.write_xcsp3(output))?;
    Ok(SUCCESS)
}

fn crossword(
    CrosswordArguments { grid, size, words }: &CrosswordArguments,
) -> Result<Model, Failure> {
    let (rows, columns) = size.unwrap_or_default();
    let grid = match grid {
        Some(path) if is_standard_input(path) && is_standard_input(words) => {
            return Err(Failure::usage("only one of GRID and --words can be standard input"));
        }
        Some(path) => read_file(path, |source| Crossword::read(source))?,
        None => Crossword::blank(rows, columns)?,
    };
    read_file(words, |source| grid.model(source))
}

fn car_sequencing(arguments: &CarArguments) -> Result<Model, Failure> {
    let mut problems = read_file(&arguments.file, |source| CarSequencing::read(source))?;
    let chosen = match arguments.problem.as_deref() {
        None => (problems.len() == 1).then_some(0),
        Some(name) => problems.iter().position(|each| each.name() == Some(name)).or_else(|| {
            name.parse::<usize>().ok()?.checked_sub(1).filter(|&rank| rank < problems.len())
        }),
    };
    let Some(chosen) = chosen else {
        let names: String = problems
            .iter()
            .filter_map(|each| each.name())
            .map(|name| format!(", {name}"))
            .collect();
        let known = format!("1 to {}{}", problems.len(), one_line(&names));
        return Err(Failure::usage(format!("--problem must name a problem of the file: {known}")));
    };
    let mut problem = problems.swap_remove(chosen);
    if !arguments.capacities.is_empty() {
        problem = problem.capacities(&arguments.capacities);
    } else if !problem.has_capacities() {
        if problem.option_count() != USUAL_CAPACITIES.len() {
            return Err(Failure::usage(
                "the problem has no capacities; give them with --capacities",
            ));
        }
        let usual = USUAL_CAPACITIES.map(|(most, window)| format!("{most}/{window}")).join(",");
        let _ =
            writeln!(io::stderr(), "mddf: the problem has no capacities; taking CSPLib's {usual}");
        problem = problem.capacities(&USUAL_CAPACITIES);
    }
    Ok(problem.model()?)
}
