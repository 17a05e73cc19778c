//! Several files as one model: spreadsheets, at most one other, and prices.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::input::{Input, Source, least_length};
use super::recognition::{Format, recognise};
use super::spreadsheet::{self, Book};
use super::xml::Xml;
use super::{features, flatzinc, stored, xcsp2, xcsp3};
use crate::error::{Error, ErrorKind, Result};
use crate::model::Model;

pub(super) fn read_files(paths: &[PathBuf]) -> Result<Model> {
    let (mut book, mut base) = (Book::default(), None::<Model>);
    let files = files_of(paths, &mut book)?;
    let is_alone = matches!(paths, [only] if !only.is_dir());
    for path in &files {
        let model = with_file(path, |source, length, name| {
            let Some(mut model) = read_source(source, length, Some(name), is_alone, &mut book)?
            else {
                return Ok(None);
            };
            if let Some(first) = base.as_ref().and_then(Model::source) {
                return Err(Error::invalid(format!(
                    "only spreadsheets can be read together with {first}"
                )));
            }
            // A stored catalog keeps the names of the files that its rules came from.
            if model.source().is_none() {
                model.set_source(name.into());
            }
            Ok(Some(model))
        })?;
        base = base.or(model);
    }
    let mut model = base.unwrap_or_default();
    book.add_to(&mut model, false)?;
    model.note_files(&files);
    Ok(model)
}

pub(super) fn read_stream(source: impl Read) -> Result<Model> {
    let mut book = Book::default();
    let mut model = read_source(Box::new(source), 0, None, true, &mut book)?.unwrap_or_default();
    book.add_to(&mut model, false).map(|()| model)
}

pub(super) fn read_prices(path: &Path, model: &mut Model) -> Result<()> {
    let (mut book, had_prices) = (Book::default(), model.has_prices());
    let mut files = files_of(&[path.into()], &mut book)?;
    // The catalog's folder may hold the file too, and its prices count once.
    files.retain(|file| !had_prices || !model.has_read(file));
    if had_prices && !files.is_empty() {
        book.warnings.push(
            Error::invalid("its prices are added to those that the catalog has")
                .in_file(path.display().to_string()),
        );
    }
    for path in &files {
        with_file(path, |source, length, name| match recognise(source, Some(name))? {
            (Format::Workbook, source) => book.add_workbook(source, length, Some(name)),
            (Format::Delimited(_), source) => book.add_text(source, length, Some(name)).map(drop),
            (Format::Xcsp2, source) => {
                xcsp2::read_prices(Xml::new(text_of(source)?), Some(name), model)
            }
            _ => Err(Error::invalid(
                "prices come from a spreadsheet, or from a WCSP file in XCSP 2.1",
            )),
        })?;
    }
    book.add_to(model, true)?;
    model.note_files(&files);
    Ok(())
}

fn files_of(paths: &[PathBuf], book: &mut Book) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        match path.is_dir() {
            true => files.extend(spreadsheet::files_in(path, &mut book.warnings)?),
            false => files.push(path.clone()),
        }
    }
    // One that is named beside its folder is read once, and is not skipped.
    let mut seen = rustc_hash::FxHashSet::default();
    files.retain(|file| seen.insert(file.canonicalize().unwrap_or_else(|_| file.clone())));
    book.warnings
        .retain(|it| paths.iter().all(|path| it.file() != Some(&path.display().to_string())));
    if files.is_empty() { Err(Error::invalid("no file was given")) } else { Ok(files) }
}

/// `read` gets the content, a length that it is known to reach, and the name.
fn with_file<T>(path: &Path, read: impl FnOnce(Source, u64, &str) -> Result<T>) -> Result<T> {
    let name = path.display().to_string();
    let file = File::open(path)
        .map_err(|error| Error::new(ErrorKind::Io, format!("cannot open the file: {error}")));
    let outcome = file.and_then(|mut file| {
        let length = least_length(&mut file)?;
        read(Box::new(file), length, &name)
    });
    outcome.map_err(|error| error.in_file(&name))
}

fn text_of(source: Source) -> Result<Input> {
    let mut input = Input::decoding(source)?;
    input.skip_whitespace().map(|()| input)
}

/// The model, unless the source is a spreadsheet and has joined the book.
fn read_source(
    source: Source,
    length: u64,
    file: Option<&str>,
    is_alone: bool,
    book: &mut Book,
) -> Result<Option<Model>> {
    let (format, source) = recognise(source, file)?;
    Ok(Some(match format {
        Format::Workbook => return book.add_workbook(source, length, file).map(|()| None),
        Format::Delimited(doubt) => {
            let is_plain = book.add_text(source, length, file)?;
            return doubt.filter(|_| is_alone && !is_plain).map_or(Ok(None), Err);
        }
        Format::Stored => stored::read(source)?,
        Format::Xcsp3 => xcsp3::read(Xml::new(text_of(source)?), file)?,
        Format::Xcsp2 => xcsp2::read(Xml::new(text_of(source)?))?,
        Format::FlatZinc => flatzinc::read(text_of(source)?)?,
        Format::Dimacs => features::dimacs::read(text_of(source)?, file)?,
        Format::FeatureXml => features::read_xml(Xml::new(text_of(source)?), file)?,
        // Its first line may be indented.
        Format::Uvl => features::uvl::read(Input::decoding(source)?, file)?,
    }))
}
