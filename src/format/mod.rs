//! Readers, each of which ends in a model, and writers.

mod allowance;
mod features;
mod flatzinc;
mod input;
mod lines;
mod messages;
mod recognition;
mod spreadsheet;
mod xcsp2;
mod xcsp3;
mod xml;

use std::fs::File;
use std::io::{Read, Write};
use std::path::Path;

use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Solution};
use input::{Input, Source, least_length};
pub(crate) use lines::{for_each_line, whole_numbers};
use messages::{SHOWN_WARNINGS, summarised, summarised_in};
pub(crate) use messages::{quote, unexpected};
use recognition::{Format, ending_of, recognise, stem_of};
use spreadsheet::Book;
use xml::Xml;

impl Model {
    /// Reads a file in XCSP3, XCSP 2.1, FlatZinc, CSV, TSV or xlsx, a folder of spreadsheets, or a
    /// feature model in UVL, FeatureIDE's XML, SXFM or DIMACS.
    ///
    /// Errors, then and later, name the file. Show the model's [warnings](Model::warnings).
    ///
    /// Compression, encoding and format are recognised by content.
    pub fn read(path: impl AsRef<Path>) -> Result<Model> {
        Model::read_all([path])
    }

    /// Reads several spreadsheets and folders of them as one model, in which columns of the same
    /// name are one variable. A single path may be of any format.
    pub fn read_all(paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Model> {
        let (mut book, mut files, mut has_folder) = (Book::default(), Vec::new(), false);
        for path in paths {
            has_folder |= path.as_ref().is_dir();
            match path.as_ref() {
                folder if folder.is_dir() => {
                    files.extend(spreadsheet::files_in(folder, &mut book.warnings)?)
                }
                file => files.push(file.to_path_buf()),
            }
        }
        if files.is_empty() {
            return Err(Error::invalid("no file was given"));
        }
        for path in &files {
            let (name, is_alone) = (path.display().to_string(), files.len() == 1 && !has_folder);
            let model = File::open(path)
                .map_err(|error| {
                    Error::new(ErrorKind::Io, format!("cannot open the file: {error}"))
                })
                .and_then(|mut file| {
                    let length = least_length(&mut file)?;
                    read_source(Box::new(file), length, Some(&name), is_alone, &mut book)
                });
            if let Some(mut model) = model.map_err(|error| error.in_file(&name))? {
                model.set_source(name);
                return Ok(model);
            }
        }
        book.into_model()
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
        let mut book = Book::default();
        read_source(Box::new(source), 0, None, true, &mut book)?
            .map_or_else(|| book.into_model(), Ok)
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

    /// The lines such as `x = 3;` that the output annotations of a FlatZinc file ask for. A model
    /// from any other source has none.
    pub fn flatzinc_output(&self, solution: &Solution) -> String {
        flatzinc::write_solution(self, solution)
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

/// The model, unless the source is a spreadsheet and has joined the book. Its content is known to
/// have at least `length` bytes.
fn read_source(
    source: Source,
    length: u64,
    file: Option<&str>,
    is_alone: bool,
    book: &mut Book,
) -> Result<Option<Model>> {
    let (format, source) = recognise(source, file)?;
    let read: fn(Input, Option<&str>) -> Result<Model> = match format {
        Format::Workbook => return book.add_workbook(source, length, file).map(|()| None),
        Format::Delimited(doubt) => {
            let is_plain = book.add_text(source, length, file)?;
            return doubt.filter(|_| is_alone && !is_plain).map_or(Ok(None), Err);
        }
        _ if !is_alone => {
            return Err(Error::invalid("only CSV, TSV and xlsx files can be read together"));
        }
        Format::Xcsp3 => |input, file| xcsp3::read(Xml::new(input), file),
        Format::Xcsp2 => |input, _| xcsp2::read(Xml::new(input)),
        Format::FlatZinc => |input, _| flatzinc::read(input),
        Format::Dimacs => features::dimacs::read,
        Format::FeatureXml => |input, file| features::read_xml(Xml::new(input), file),
        // Its first line may be indented.
        Format::Uvl => return features::uvl::read(Input::decoding(source)?, file).map(Some),
    };
    let mut input = Input::decoding(source)?;
    input.skip_whitespace()?;
    read(input, file).map(Some)
}
