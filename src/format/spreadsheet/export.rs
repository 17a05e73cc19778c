//! Products as CSV that a spreadsheet opens with every name as text.

use std::io::{BufWriter, Write};

use crate::error::{Error, ErrorKind, Result};
use crate::model::{Model, Solution};

/// Whether a spreadsheet would compute a text, or turn it into a date or another number.
fn needs_guard(text: &str) -> bool {
    let text = text.trim_start_matches('\'');
    let unsigned = text.strip_prefix('-').unwrap_or(text);
    let (whole, decimals) = unsigned.split_once('.').unwrap_or((unsigned, "1"));
    let are_digits =
        |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    if are_digits(whole) && are_digits(decimals) {
        return whole.len() > 1 && whole.starts_with('0')
            || decimals.ends_with('0')
            || unsigned.len() > 15;
    }
    let is_numeric = |letter: char| letter.is_ascii_digit() || "-/:.eE".contains(letter);
    text.trim_start().starts_with(['=', '+', '-', '@'])
        || text.starts_with(['\t', '\r'])
        || text.starts_with(|first: char| first.is_ascii_digit()) && text.chars().all(is_numeric)
}

/// A cell without the apostrophe that keeps it text.
pub(super) fn unguarded(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|it| needs_guard(it)).unwrap_or(cell)
}

fn cell(text: &str) -> String {
    let guard = if needs_guard(text) { "'" } else { "" };
    match text.is_empty() || text.contains([',', ';', '|', '"', '\t', '\n', '\r']) {
        true => format!("\"{guard}{}\"", text.replace('"', "\"\"")),
        false => format!("{guard}{text}"),
    }
}

pub(in crate::format) fn write_csv(
    model: &Model,
    products: impl Iterator<Item = Result<Solution>>,
    output: impl Write,
) -> Result<()> {
    let mut output = BufWriter::new(output);
    let unwritten = |error| Error::new(ErrorKind::Io, format!("cannot write: {error}"));
    let variables = || model.variables().take(model.shown_count());
    let mut line = |cells: Vec<String>| writeln!(output, "{}", cells.join(",")).map_err(unwritten);
    line(variables().map(|var| cell(&model.name(var))).collect())?;
    for product in products {
        let product = product?;
        line(
            variables()
                .map(|var| {
                    model
                        .symbol_of(var, product[var])
                        .map_or_else(|| product[var].to_string(), cell)
                })
                .collect(),
        )?;
    }
    output.flush().map_err(unwritten)
}
