//! Telling the formats apart by their first bytes. A file's name settles only what those leave open.

use std::io::{Cursor, Read};

use super::features::{XML_ROOTS, dimacs, uvl};
use super::input::{Input, Source, decompress, read_up_to};
use super::{stored, unexpected};
use crate::error::{Error, Result};

const HEAD: usize = 1 << 16;
const EXPECTED: &str = "XCSP, FlatZinc, a feature model, or a table with a header and rows";

pub(super) enum Format {
    Xcsp3,
    Xcsp2,
    FlatZinc,
    Uvl,
    FeatureXml,
    Dimacs,
    Workbook,
    Stored,
    /// Text that may be a table. The error says why not, if it has no header and row to show it.
    Delimited(Option<Error>),
}

/// The format, and the whole input decompressed.
pub(super) fn recognise<'a>(
    source: Source<'a>,
    file: Option<&str>,
) -> Result<(Format, Source<'a>)> {
    let (mut source, mut head) = (decompress(source)?, Vec::new());
    read_up_to(&mut source, HEAD, &mut head)?;
    let format = match head[..] {
        [b'P', b'K', 3, 4, ..] | [0xD0, 0xCF, 0x11, 0xE0, ..] => Format::Workbook,
        _ if head.starts_with(stored::MAGIC) || ending_of(file.unwrap_or_default()) == "mddf" => {
            Format::Stored
        }
        _ => of_text(&head, &ending_of(file.unwrap_or_default()))?,
    };
    Ok((format, Box::new(Cursor::new(head).chain(source))))
}

fn of_text(head: &[u8], ending: &str) -> Result<Format> {
    const FLATZINC_OPENINGS: [&str; 9] = [
        "predicate ",
        "array ",
        "var ",
        "int:",
        "bool:",
        "float:",
        "set of ",
        "constraint ",
        "solve ",
    ];

    let is_cut = head.len() == HEAD;
    let mut input = Input::decoding(Box::new(head))?;
    input.skip_whitespace()?;
    let line = input.line();
    let head = input.peek(HEAD)?;
    let is_named_table = matches!(ending, "csv" | "tsv" | "tab");
    let is_xml = head.starts_with('<') && (!is_named_table || head.contains("<instance"));
    if is_xml || is_cut && head.is_empty() && !is_named_table {
        let is_old = (head.contains("<presentation") || head.contains("<domains"))
            && !head.contains("\"XCSP3\"");
        return Ok(match XML_ROOTS.contains(&root_of(head)) {
            true => Format::FeatureXml,
            false if is_old => Format::Xcsp2,
            false => Format::Xcsp3,
        });
    }
    if is_named_table {
        return Ok(Format::Delimited(None));
    }
    if ending == "uvl" || uvl::opens(head) {
        return Ok(Format::Uvl);
    }
    if matches!(ending, "cnf" | "dimacs") || dimacs::opens(head, is_cut) {
        return Ok(Format::Dimacs);
    }
    let mut code =
        head.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('%'));
    let opens = |line: &str| FLATZINC_OPENINGS.iter().any(|opening| line.starts_with(opening));
    if ending == "fzn" || code.next().map_or(is_cut, opens) {
        return Ok(Format::FlatZinc);
    }
    let first = head.lines().next().unwrap_or_default();
    match (ending, first) {
        (_, "") => {
            Err(Error::invalid(format!("the input is empty, expected {EXPECTED}")).at_line(line))
        }
        ("xml", _) => Err(unexpected(first, "an XCSP3 <instance>").at_line(line)),
        _ => Ok(Format::Delimited(Some(unexpected(first, EXPECTED).at_line(line)))),
    }
}

/// The name of the first element.
fn root_of(mut head: &str) -> &str {
    while let Some((_, tag)) = head.split_once('<') {
        head = match tag.strip_prefix("!--") {
            Some(comment) => comment.split_once("-->").map_or("", |it| it.1),
            None if tag.starts_with(['!', '?']) => tag,
            None => return tag.split([' ', '\t', '\n', '/', '>']).next().unwrap_or_default(),
        };
    }
    ""
}

/// A file's name without its folder, and its last ending apart from that of a compression.
fn parts_of(file: &str) -> (&str, &str) {
    let name = file.rsplit(std::path::is_separator).next().unwrap_or(file);
    let bare = [".gz", ".xz", ".lzma"].iter().find_map(|ending| name.strip_suffix(ending));
    let name = bare.unwrap_or(name);
    name.rsplit_once('.').unwrap_or((name, ""))
}

pub(super) fn stem_of(file: &str) -> &str {
    parts_of(file).0
}

pub(super) fn ending_of(file: &str) -> String {
    parts_of(file).1.to_ascii_lowercase()
}
