//! A model's metadata: its source, its reader's warnings, a feature tree, prices, and FlatZinc's
//! output and search.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Branching, Feature, Model, Switch, Tariff, Var};
use crate::error::Error;

#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Remarks {
    /// The file that the model came from, for messages.
    source: Option<String>,
    #[cfg_attr(feature = "python", serde(skip))]
    files: Vec<PathBuf>,
    warnings: Vec<String>,
    hidden: Hidden,
    switches: Vec<Switch>,
    outputs: Vec<Output>,
    branching: Option<Arc<Branching>>,
    advice: Advice,
    pub features: Arc<[Feature]>,
    pub tariff: Arc<Tariff>,
}

/// What annotations say of where to look for solutions.
#[derive(Clone, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Advice {
    pub warm_start: Vec<(Var, i64)>,
    /// The variables of a neighbourhood, and the part of them that keeps its values.
    pub relaxation: Option<(Vec<Var>, f64)>,
}

/// Auxiliary variables, which come last. Solutions that differ only in them count as one.
#[derive(Clone, Copy, Debug, Default)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Hidden {
    pub count: usize,
    /// Whether they are known to be functions of the other variables, once the switches are fully
    /// reified.
    pub are_functions: bool,
}

/// A variable or an array that FlatZinc's output shows. Its cells follow those of the one before.
#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct Output {
    /// `None` for a single variable, which is shown under its own name.
    pub array: Option<Box<OutputArray>>,
    pub is_boolean: bool,
}

#[derive(Clone, Debug)]
#[cfg_attr(feature = "python", derive(serde::Serialize, serde::Deserialize))]
pub(crate) struct OutputArray {
    pub name: String,
    pub index_sets: Vec<(i64, i64)>,
}

impl Model {
    /// What the reader had to guess or found odd. Show them to the user.
    pub fn warnings(&self) -> &[String] {
        &self.remarks.warnings
    }

    pub(crate) fn add_warnings(&mut self, warnings: Vec<String>) {
        self.remarks.warnings.extend(warnings);
    }

    /// The files that it has been read from, with those that they import, by their canonical paths.
    pub fn files(&self) -> &[PathBuf] {
        &self.remarks.files
    }

    pub(crate) fn note_files(&mut self, files: &[PathBuf]) {
        self.remarks.files.extend(files.iter().filter_map(|it| it.canonicalize().ok()));
    }

    pub(crate) fn has_read(&self, file: &Path) -> bool {
        file.canonicalize().is_ok_and(|it| self.remarks.files.contains(&it))
    }

    pub(crate) fn set_source(&mut self, file: String) {
        self.remarks.source = Some(file);
    }

    pub(crate) fn source(&self) -> Option<&str> {
        self.remarks.source.as_deref()
    }

    /// Points an error at the place where a constraint is stated.
    pub(crate) fn locate(&self, constraint: usize, error: Error) -> Error {
        let constraint = &self.constraints[constraint];
        // A model of spreadsheets alone has no source: the names of its constraints tell.
        let own = constraint.origin().and_then(|it| it.file.as_deref());
        let file = self.source().map(|source| own.unwrap_or(source));
        file.into_iter().fold(error.at_line(constraint.line()), Error::in_file)
    }

    /// Points an error at the place where the objective is stated.
    pub(crate) fn locate_objective(&self, error: Error) -> Error {
        let error = error.at_line(self.objective().and_then(|goal| goal.line));
        self.source().into_iter().fold(error, Error::in_file)
    }

    pub(crate) fn hidden(&self) -> Hidden {
        self.remarks.hidden
    }

    /// No variable can be added after this.
    pub(crate) fn hide(&mut self, hidden: Hidden) {
        self.remarks.hidden = hidden;
    }

    /// Makes every variable one whose value tells solutions apart.
    pub(super) fn reveal(&mut self) {
        (self.remarks.hidden, self.remarks.switches) = Default::default();
    }

    pub(crate) fn switches(&self) -> &[Switch] {
        &self.remarks.switches
    }

    pub(crate) fn set_switches(&mut self, switches: Vec<Switch>) {
        self.remarks.switches = switches;
    }

    /// A new constraint or objective on a hidden variable may need a flag to stay false.
    pub(super) fn drop_switches_if_hidden(&mut self, var: Option<Var>) {
        if !self.switches().is_empty() && var.is_some_and(|var| var.index() >= self.shown_count()) {
            self.remarks.switches.clear();
            self.remarks.hidden.are_functions = false;
        }
    }

    /// The number of variables, from the first, whose values make a solution.
    pub(crate) fn shown_count(&self) -> usize {
        self.domains.len() - self.hidden().count
    }

    /// Whether the hidden variables can take several values in one solution.
    pub(crate) fn has_loose_variables(&self) -> bool {
        self.hidden().count > 0 && !self.hidden().are_functions
    }

    pub(crate) fn outputs(&self) -> &[Output] {
        &self.remarks.outputs
    }

    pub(crate) fn set_outputs(&mut self, outputs: Vec<Output>) {
        self.remarks.outputs = outputs;
    }

    /// `None` if no annotation says what to branch on.
    pub(crate) fn branching(&self) -> Option<&Branching> {
        self.remarks.branching.as_deref()
    }

    pub(crate) fn warm_start(&self) -> &[(Var, i64)] {
        &self.remarks.advice.warm_start
    }

    pub(crate) fn relaxation(&self) -> Option<(&[Var], f64)> {
        self.remarks.advice.relaxation.as_ref().map(|(variables, kept)| (&variables[..], *kept))
    }

    pub(crate) fn set_search(&mut self, branching: Branching, advice: Advice) {
        self.remarks.advice = advice;
        self.remarks.branching = (!branching.phases.is_empty()).then(|| Arc::new(branching));
    }
}
