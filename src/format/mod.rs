//! Readers, each of which ends in a model, and writers.

mod input;
mod lines;
mod xcsp3;
mod xml;

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Solution};
use input::Input;
pub(crate) use lines::{for_each_line, whole_numbers};
use xml::Xml;

impl Model {
    /// Reads an XCSP3 file, plain or compressed. Errors, then and later, name the file.
    ///
    /// Compression, encoding and format are recognised by content, whatever the file's name.
    pub fn read(path: impl AsRef<Path>) -> Result<Model> {
        let name = path.as_ref().display().to_string();
        let mut model = File::open(path)
            .map_err(|error| Error::new(ErrorKind::Io, format!("cannot open the file: {error}")))
            .and_then(Model::from_reader)
            .map_err(|error| error.in_file(&name))?;
        model.set_source(name);
        Ok(model)
    }

    /// Reads a model as [`Model::read`] does, from any source. The source needs no buffer.
    ///
    /// ```
    /// let text = r#"
    ///     <instance format="XCSP3" type="CSP">
    ///       <variables> <array id="x" size="[2]"> 0..9 </array> </variables>
    ///       <constraints> <intension> lt(x[0],x[1]) </intension> </constraints>
    ///     </instance>"#;
    /// let model = mddf::Model::from_reader(text.as_bytes())?;
    /// assert!(model.check(&[3, 4]).is_ok());
    /// assert!(model.check(&[4, 3]).is_err());
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn from_reader(source: impl Read) -> Result<Model> {
        let mut input = Input::open(Box::new(source))?;
        match Format::of(&mut input)? {
            Format::Xcsp3 => xcsp3::read(Xml::new(input)),
            Format::Xcsp2 => Err(Error::unsupported("XCSP 2.1 is not supported, expected XCSP3")),
            Format::FlatZinc => {
                Err(Error::unsupported("FlatZinc is not supported, expected XCSP3"))
            }
        }
    }

    /// Writes a model of integer variables, tables, automata and diagrams as XCSP3. The output
    /// needs no buffer.
    ///
    /// Any other constraint, an objective, or a name that XCSP3 does not allow is refused as
    /// [`Unsupported`](ErrorKind::Unsupported), and nothing is written.
    ///
    /// ```
    /// let mut text = Vec::new();
    /// mddf::Knapsack::new(10).model()?.write_xcsp3(&mut text)?;
    /// assert_eq!(mddf::Model::from_reader(&text[..])?.constraint_count(), 2);
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn write_xcsp3(&self, output: impl Write) -> Result<()> {
        xcsp3::write(self, output)
    }

    /// A solution as an XCSP3 `<instantiation>` of every variable, with any cost, on one line.
    ///
    /// # Panics
    ///
    /// If the solution comes from a model with fewer variables.
    pub fn instantiation(&self, solution: &Solution) -> String {
        xcsp3::write_solution(self, solution)
    }

    /// Reads the last `<instantiation>` of a file, or of the `v` lines of a solver's output.
    ///
    /// A variable outside the constraints and the objective may lack a value, and then takes its
    /// least. If another does, or if the `cost` attribute is wrong, the error is of kind
    /// [`Rejected`](ErrorKind::Rejected). Use [`Model::check`] to learn whether the values satisfy
    /// the constraints.
    ///
    /// ```
    /// let mut model = mddf::Model::new();
    /// model.array("x", &[3], 0..=9)?;
    /// let log = "s SATISFIABLE\n\
    ///            v <instantiation> <list> x[] </list> <values> 7x2 1 </values> </instantiation>";
    /// let solution = model.read_solution(log.as_bytes())?;
    /// assert_eq!(solution.values(), [7, 7, 1]);
    /// assert!(model.instantiation(&solution).contains("<values> 7 7 1 </values>"));
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn read_solution(&self, source: impl Read) -> Result<Solution> {
        xcsp3::read_solution(self, Input::open(Box::new(source))?)
    }
}

enum Format {
    Xcsp3,
    Xcsp2,
    FlatZinc,
}

impl Format {
    fn of(input: &mut Input) -> Result<Format> {
        const HEAD: usize = 4096;
        const FLATZINC_OPENINGS: [&str; 6] =
            ["predicate ", "array ", "var ", "int:", "constraint ", "solve "];

        input.skip_whitespace()?;
        let line = input.line();
        let head = input.peek(HEAD)?;
        if head.starts_with('<') {
            let is_old = head.contains("<presentation") && !head.contains("XCSP3");
            return Ok(if is_old { Format::Xcsp2 } else { Format::Xcsp3 });
        }
        let mut code = head.lines().filter(|line| !line.is_empty() && !line.starts_with('%'));
        if code.next().is_some_and(|line| FLATZINC_OPENINGS.iter().any(|o| line.starts_with(o))) {
            return Ok(Format::FlatZinc);
        }
        let cause = match head.lines().next() {
            Some(first) => format!("found {}, expected an XCSP3 <instance>", quote(first)),
            None => "the input is empty, expected an XCSP3 <instance>".into(),
        };
        Err(Error::invalid(cause).at_line(line))
    }
}

/// A piece of the input, made short and printable for a message.
pub(crate) fn quote(text: &str) -> String {
    const SHOWN: usize = 40;
    let mut quoted = String::from("`");
    for letter in text.chars().take(SHOWN) {
        match letter {
            '"' | '\'' | '\\' => quoted.push(letter),
            _ => quoted.extend(letter.escape_debug()),
        }
    }
    quoted + if text.chars().nth(SHOWN).is_some() { "...`" } else { "`" }
}

/// An error for something that stands where it should not. An empty `found` is the end of a text.
pub(crate) fn unexpected(found: &str, expected: &str) -> Error {
    let found = if found.is_empty() { "nothing".into() } else { quote(found) };
    Error::invalid(format!("found {found}, expected {expected}"))
}
