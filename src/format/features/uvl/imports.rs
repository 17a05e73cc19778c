//! The files that a UVL model imports. They lie in its folder or below it.

use std::fs::File;
use std::path::{Component, Path, PathBuf};

use rustc_hash::FxHashMap;

use super::lexer::{Cursor, Token};
use crate::error::{Error, ErrorKind, Result};
use crate::format::input::Input;
use crate::format::quote;
use crate::limits::{MAX_IMPORTS, MAX_LOGIC_NESTING};

/// What one file imports, by the name that it gives each.
pub(super) struct Imports {
    folder: Option<PathBuf>,
    paths: FxHashMap<String, PathBuf>,
}

impl Imports {
    pub fn beside(file: Option<&Path>) -> Self {
        Imports {
            folder: file.and_then(Path::parent).map(Path::to_path_buf),
            paths: FxHashMap::default(),
        }
    }

    pub fn add(&mut self, mut line: Cursor) -> Result<()> {
        let names = line.reference()?;
        let alias = if line.takes(Token::Word("as")) { line.reference()? } else { names.clone() };
        line.expect_end("`as` and a name")?;
        let mut path: PathBuf = names.iter().collect();
        if !path.components().all(|part| matches!(part, Component::Normal(_))) {
            let name = quote(&names.join("."));
            return Err(Error::invalid(format!(
                "the import {name} leads out of the model's folder"
            )));
        }
        path.as_mut_os_string().push(".uvl");
        match self.paths.insert(alias.join("."), path) {
            None => Ok(()),
            Some(_) => {
                Err(Error::invalid(format!("two imports are called {}", quote(&alias.join(".")))))
            }
        }
    }

    pub fn path_of(&self, alias: &str) -> Result<PathBuf> {
        let cause = match (self.paths.get(alias), &self.folder) {
            (Some(path), Some(folder)) => return Ok(folder.join(path)),
            (None, _) => "is not imported; a name with a dot in it needs double quotes",
            (_, None) => "cannot be imported by a model that is not read from a file",
        };
        Err(Error::invalid(format!("{} {cause}", quote(alias))))
    }
}

/// The imports that are being read, and how many have been in all.
#[derive(Default)]
pub(super) struct Visited {
    open: Vec<PathBuf>,
    count: usize,
}

impl Visited {
    /// The text of a file.
    pub fn enter(&mut self, path: &Path) -> Result<String> {
        self.count += 1;
        if self.open.iter().any(|open| open == path) {
            return Err(Error::invalid(format!("{} imports itself", path.display())));
        } else if self.count > MAX_IMPORTS || self.open.len() == MAX_LOGIC_NESTING {
            return Err(Error::limit(format!(
                "the imports pass the limit of {MAX_IMPORTS} files, or of {MAX_LOGIC_NESTING} in depth"
            )));
        }
        self.open.push(path.into());
        let file = File::open(path).map_err(|error| {
            Error::new(ErrorKind::Io, format!("cannot import {}: {error}", path.display()))
        })?;
        let text = Input::open(Box::new(file)).and_then(|mut input| input.rest());
        text.map_err(|error| error.in_file(path.display().to_string()))
    }

    pub fn leave(&mut self) {
        self.open.pop();
    }
}
