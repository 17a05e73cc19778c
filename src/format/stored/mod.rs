//! The stored catalog, which `docs/stored-format.md` specifies. What a release has written, every
//! later one reads: a change of `schema` is a new version, beside which the old reader stays.

mod circuits;
mod globals;
mod reading;
mod schema;
mod writing;

use std::fs::{self, File};
use std::io::{Read, Write};
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};

use super::input::{Source, from_io};
use crate::error::{Error, ErrorKind, Result};
use crate::limits::MAX_DECOMPRESSED;
use crate::model::Model;
use crate::model::circuit::Circuits;

/// As in PNG, it is no text, and a change of line ends shows.
pub(super) const MAGIC: &[u8; 8] = b"\x89MDDF\r\n\x1a";
const VERSION: u32 = 1;

/// The magic number, the version and the length of the content.
const HEADER_BYTES: usize = 20;
const CHECKSUM_BYTES: usize = 4;

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::invalid(format!("the stored catalog is damaged: {cause}"))
}

/// A check of the content, which fails with what is wrong.
fn expect(is_sound: bool, fault: &str) -> Result<()> {
    if is_sound { Ok(()) } else { Err(damaged(fault)) }
}

fn checksum(bytes: &[u8]) -> [u8; CHECKSUM_BYTES] {
    let mut crc = flate2::Crc::new();
    crc.update(bytes);
    crc.sum().to_le_bytes()
}

pub(super) fn read(source: Source) -> Result<Model> {
    let mut bytes = Vec::new();
    source.take(MAX_DECOMPRESSED).read_to_end(&mut bytes).map_err(|error| from_io(&error))?;
    decode(&bytes)
}

fn decode(bytes: &[u8]) -> Result<Model> {
    if !bytes.iter().zip(MAGIC).all(|(a, b)| a == b) {
        return Err(Error::invalid(
            "the file is no stored catalog, or is damaged: its magic number is wrong",
        ));
    }
    let cut_short = |expected: String| {
        Error::invalid(format!(
            "the stored catalog is cut short: it has {} bytes of {expected}",
            bytes.len()
        ))
    };
    let Some(&[.., a, b, c, d, e, f, g, h, i, j, k, l]) = bytes.first_chunk::<HEADER_BYTES>()
    else {
        return Err(cut_short(format!("at least {HEADER_BYTES}")));
    };
    let (version, length) =
        (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes([e, f, g, h, i, j, k, l]));
    let (sealed, sum) = bytes.split_at(bytes.len() - CHECKSUM_BYTES);
    let (is_intact, whole) =
        (checksum(sealed) == sum, length.saturating_add((HEADER_BYTES + CHECKSUM_BYTES) as u64));
    if version > VERSION {
        let doubt = if is_intact { "" } else { ", or it is damaged" };
        let cause = format!(
            "the stored catalog is of version {version}, from a newer mddf{doubt}; this one reads up to version {VERSION}"
        );
        return Err(Error::unsupported(cause));
    } else if (bytes.len() as u64) < whole {
        return Err(cut_short(whole.to_string()));
    }
    expect(bytes.len() as u64 == whole, "it goes on after its end")?;
    expect(is_intact && version > 0, "its checksum is wrong")?;
    let (catalog, rest) = postcard::take_from_bytes(&sealed[HEADER_BYTES..]).map_err(damaged)?;
    expect(rest.is_empty(), "its content ends early")?;
    reading::model_of(catalog)
}

fn encode(model: &Model, circuits: &Circuits) -> Result<Vec<u8>> {
    let fault = |cause: &dyn std::fmt::Display| {
        Error::new(
            ErrorKind::Internal,
            format!("the catalog would not read back, which is a fault in mddf: {cause}"),
        )
    };
    let content =
        postcard::to_allocvec(&writing::catalog_of(model, circuits)).map_err(|it| fault(&it))?;
    if (content.len() + HEADER_BYTES + CHECKSUM_BYTES) as u64 > MAX_DECOMPRESSED {
        return Err(Error::limit(format!(
            "the catalog passes the limit of {} GiB",
            MAX_DECOMPRESSED >> 30
        )));
    }
    let mut bytes =
        [&MAGIC[..], &VERSION.to_le_bytes(), &(content.len() as u64).to_le_bytes(), &content]
            .concat();
    bytes.extend(checksum(&bytes));
    decode(&bytes).map(|_| bytes).map_err(|it| fault(&it))
}

/// Writes a draft beside the file and then renames it, so that no reader sees a part.
pub(crate) fn write(model: &Model, circuits: &Circuits, path: &Path) -> Result<()> {
    static DRAFTS: AtomicU64 = AtomicU64::new(0);
    let bytes = encode(model, circuits)?;
    let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
    let draft = path.with_file_name(format!(".mddf-{}-{number}.tmp", std::process::id()));
    let replace = |mut file: File| {
        let written = file.write_all(&bytes).and_then(|()| file.sync_all());
        drop(file);
        written
            .and_then(|()| fs::rename(&draft, path))
            .inspect_err(|_| drop(fs::remove_file(&draft)))
    };
    // A rename would put the file in the place of a device or a pipe.
    let outcome = match path.metadata().is_ok_and(|it| !it.is_file()) {
        true => fs::write(path, &bytes),
        false => File::create_new(&draft).and_then(replace),
    };
    let unwritten = |error| Error::new(ErrorKind::Io, format!("cannot write the file: {error}"));
    outcome.map_err(|error| unwritten(error).in_file(path.display().to_string()))
}
