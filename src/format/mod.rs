//! Readers, each of which ends in a model, and writers.

mod allowance;
mod features;
mod flatzinc;
mod input;
mod lines;
mod messages;
mod recognition;
mod sources;
mod spreadsheet;
mod stored;
mod xcsp2;
mod xcsp3;
mod xml;

use std::io::{Read, Write};
use std::path::Path;

use crate::error::Result;
use crate::model::{Model, Solution};
use input::Input;
pub(crate) use lines::{for_each_line, whole_numbers};
use messages::{SHOWN_WARNINGS, summarised, summarised_in};
pub(crate) use messages::{quote, unexpected};
use recognition::{ending_of, stem_of};
pub(crate) use stored::write as store;

impl Model {
    /// Reads a file in XCSP3, XCSP 2.1, FlatZinc, CSV, TSV, xlsx, xls or ods, a folder of
    /// spreadsheets, or a feature model in UVL, FeatureIDE's XML, SXFM or DIMACS, or a [stored](Model::store) catalog.
    ///
    /// Errors, then and later, name the file. Show the model's [warnings](Model::warnings).
    ///
    /// Compression, encoding and format are recognised by content.
    pub fn read(path: impl AsRef<Path>) -> Result<Model> {
        Model::read_all([path])
    }

    /// Reads several spreadsheets and folders of them as one model, in which columns of the same
    /// name are one variable. One path may be of another format, whose model the sheets add to.
    pub fn read_all(paths: impl IntoIterator<Item: AsRef<Path>>) -> Result<Model> {
        sources::read_files(&Vec::from_iter(paths.into_iter().map(|it| it.as_ref().into())))
    }

    /// Adds the prices of a spreadsheet, or of the soft relations of a WCSP file in XCSP 2.1. It
    /// may add to the [warnings](Model::warnings). On an error the model is unchanged.
    pub fn read_prices(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let mut priced = self.clone();
        sources::read_prices(path.as_ref(), &mut priced).map(|()| *self = priced)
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
        sources::read_stream(source)
    }

    /// Writes a header and a row for each product, as CSV. The output needs no buffer.
    ///
    /// A name that a spreadsheet would compute or convert, such as `=1+1` or `007`, gets an
    /// apostrophe before it, which mddf drops when it reads the file.
    ///
    /// ```
    /// let model = mddf::Model::from_reader("Code,Size\n=1+1,\"S, M\"".as_bytes())?;
    /// let mut text = Vec::new();
    /// model.write_csv(model.solutions()?, &mut text)?;
    /// assert_eq!(text, b"Code,Size\n'=1+1,\"S, M\"\n");
    /// # Ok::<(), mddf::Error>(())
    /// ```
    pub fn write_csv(
        &self,
        products: impl IntoIterator<Item = Result<Solution>>,
        output: impl Write,
    ) -> Result<()> {
        spreadsheet::write_csv(self, products.into_iter(), output)
    }

    /// Writes a model of integer variables, tables, automata and diagrams as XCSP3. The output
    /// needs no buffer.
    ///
    /// Any other constraint, an objective, or a name that XCSP3 does not allow is refused as
    /// [`Unsupported`](crate::ErrorKind::Unsupported), and nothing is written.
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
    /// [`Rejected`](crate::ErrorKind::Rejected). Use [`Model::check`] to learn whether the values satisfy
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
