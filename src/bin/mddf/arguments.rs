//! Arguments that several subcommands take.

use std::fs::File;
use std::io::{self, Read};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use mddf::{Filter, Model};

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
    /// An XCSP3 file, plain, xz, lzma or gzip; `-` for standard input
    pub file: PathBuf,
}

impl Instance {
    /// The model is never freed: the process ends sooner without that.
    pub fn load(&self) -> Result<ManuallyDrop<Model>, Failure> {
        Ok(ManuallyDrop::new(match is_standard_input(&self.file) {
            true => read_file(&self.file, |source| Model::from_reader(source))?,
            false => Model::read(&self.file)?,
        }))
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
