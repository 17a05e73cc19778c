//! Arguments that several subcommands take.

use std::fs::File;
use std::io::{self, Read, Write};
use std::mem::ManuallyDrop;
use std::num::{IntErrorKind, ParseIntError};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::{Duration, Instant};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use mddf::{Choice, Filter, Model};

use crate::failure::Failure;

const STANDARD_INPUT: &str = "standard input";

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Reads a file or standard input, and names it in any failure.
pub fn read_file<T>(
    path: &Path,
    read: impl FnOnce(&mut dyn Read) -> mddf::Result<T>,
) -> Result<T, Failure> {
    if is_standard_input(path) {
        return read(&mut io::stdin().lock()).map_err(|e| Failure::from(e).in_file(STANDARD_INPUT));
    }
    let file = File::open(path).map_err(|error| Failure::io("open the file", &error));
    let outcome = file.and_then(|mut file| Ok(read(&mut file)?));
    outcome.map_err(|failure| failure.in_file(&path.display().to_string()))
}

#[derive(clap::Args)]
pub struct Instance {
    /// An XCSP, FlatZinc, UVL, FeatureIDE or DIMACS file, any number of spreadsheets and folders of them, or both; `-` for standard input
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,

    /// Refuse input that gets a warning
    #[arg(long)]
    pub strict: bool,
}

impl Instance {
    /// The model is never freed: the process ends sooner without that.
    pub fn load(&self) -> Result<ManuallyDrop<Model>, Failure> {
        self.load_with(&[])
    }

    fn load_with(&self, prices: &[PathBuf]) -> Result<ManuallyDrop<Model>, Failure> {
        let mut model = match &self.files[..] {
            [only] if is_standard_input(only) => {
                read_file(only, |source| Model::from_reader(source))?
            }
            _ if self.uses_standard_input() => {
                return Err(Failure::usage("standard input cannot be read along with files"));
            }
            files => Model::read_all(files)?,
        };
        prices.iter().try_for_each(|file| model.read_prices(file))?;
        if self.strict && !model.warnings().is_empty() {
            return Err(Failure::invalid(model.warnings().join("\nmddf: ")));
        }
        for warning in model.warnings() {
            let _ = writeln!(io::stderr(), "mddf: warning: {warning}");
        }
        Ok(ManuallyDrop::new(model))
    }

    pub fn uses_standard_input(&self) -> bool {
        self.files.iter().any(|file| is_standard_input(file))
    }
}

#[derive(clap::Args)]
pub struct Catalog {
    #[command(flatten)]
    pub instance: Instance,

    /// Add the prices of a spreadsheet or of a WCSP file; give it any number of times
    #[arg(long, value_name = "FILE")]
    pub prices: Vec<PathBuf>,

    #[command(flatten)]
    pub set: Choices,
}

impl Catalog {
    pub fn load(&self) -> Result<(ManuallyDrop<Model>, Vec<Choice>), Failure> {
        let model = self.instance.load_with(&self.prices)?;
        self.set.of(&model).map(|choices| (model, choices))
    }
}

#[derive(Clone, clap::Args)]
pub struct Choices {
    /// Choose a value, or exclude or bound one with `!=`, `>=` and the like; give it any number of times
    #[arg(long, value_name = "NAME=VALUE", allow_hyphen_values = true)]
    set: Vec<String>,
}

impl Choices {
    pub fn of(&self, model: &Model) -> Result<Vec<Choice>, Failure> {
        self.set.iter().map(|text| choice_of(model, text)).collect()
    }
}

pub fn choice_of(model: &Model, text: &str) -> Result<Choice, Failure> {
    if !text.contains(['=', '<', '>', '≠', '≤', '≥']) {
        return Err(Failure::usage(format!("found `{text}`, expected NAME=VALUE")));
    }
    Ok(model.parse_choice(text)?)
}

#[derive(clap::Args)]
pub struct TimeLimit {
    /// Stop after this much wall time, loading included
    #[arg(long, value_name = "SECONDS", value_parser = seconds, allow_negative_numbers = true)]
    time_limit: Option<Duration>,
}

impl TimeLimit {
    pub fn deadline(&self, started: Instant) -> Option<Instant> {
        self.time_limit.and_then(|limit| started.checked_add(limit))
    }
}

pub fn seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.parse::<f64>().ok().filter(|seconds| *seconds >= 0.0);
    let seconds = seconds.ok_or("expected a number of seconds, 0 or more")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn gap(text: &str) -> Result<f64, &'static str> {
    let (number, unit) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 0.01));
    let gap = number.trim().parse::<f64>().ok().filter(|gap| gap.is_finite() && *gap >= 0.0);
    Ok(unit * gap.ok_or("expected a part such as 0.01, or a percentage such as 1%")?)
}

/// A number of threads. Too many is a limit, and not a mistake of usage.
#[derive(Clone, Copy)]
pub struct Threads(usize);

impl Threads {
    const MAX: usize = 1024;

    pub fn count(self) -> Result<usize, Failure> {
        let too_many = || format!("the number of threads passes the limit of {}", Threads::MAX);
        if self.0 <= Threads::MAX { Ok(self.0) } else { Err(Failure::limit(too_many())) }
    }
}

impl FromStr for Threads {
    type Err = ParseIntError;

    fn from_str(text: &str) -> Result<Self, ParseIntError> {
        match text.parse::<usize>() {
            Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(Threads(usize::MAX)),
            count => count.map(Threads),
        }
    }
}

#[derive(clap::Args)]
pub struct FilterChoice {
    /// The algorithm for tables, automata and diagrams over more than two variables
    #[arg(long, value_name = "NAME", default_value_t, value_parser = one_of::<Filter>(Filter::names()))]
    pub filter: Filter,
}

/// A parser whose names appear in the help.
pub fn one_of<T>(names: impl Iterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = mddf::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}
