//! The spreadsheets of a folder.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::sheet::is_note;
use crate::error::{Error, ErrorKind, Result};
use crate::format::ending_of;

/// By name. Whatever else might hold rules is refused or reported, and never passed over.
pub(in crate::format) fn files_in(
    folder: &Path,
    warnings: &mut Vec<Error>,
) -> Result<Vec<PathBuf>> {
    let in_folder = |error: Error| error.in_file(folder.display().to_string());
    let paths =
        folder.read_dir().and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect());
    let unreadable = |error| Error::new(ErrorKind::Io, format!("cannot list the folder: {error}"));
    let mut paths: Vec<PathBuf> = paths.map_err(unreadable).map_err(in_folder)?;
    paths.sort();
    paths.retain(|path| {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        // Office keeps a lock file beside an open workbook.
        if name.starts_with('.')
            || name.starts_with("~$")
            || is_note(&name)
            || name.ends_with(".mddf")
        {
            return false;
        }
        let is_table = path.is_file()
            && match ending_of(&name).as_str() {
                "csv" | "tsv" | "tab" | "xlsx" | "xlsm" | "xls" | "xlsb" | "ods" => true,
                "txt" => has_tabs(path),
                _ => false,
            };
        let skipped = || Error::invalid("skipped, as it is not a CSV file or workbook");
        warnings.extend((!is_table).then(|| skipped().in_file(path.display().to_string())));
        is_table
    });
    if paths.is_empty() {
        return Err(in_folder(Error::invalid("the folder has no CSV file or workbook")));
    }
    Ok(paths)
}

/// Spreadsheets save tab-separated text as `.txt`, and people their notes.
fn has_tabs(path: &Path) -> bool {
    let mut head = Vec::new();
    let read = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut head));
    read.is_err() || head.contains(&b'\t')
}
