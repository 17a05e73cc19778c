//! Recognising compression by content, and undoing it within limits.

use std::cell::Cell;
use std::io::{self, BufReader, Cursor, Read};
use std::rc::Rc;

use flate2::bufread::MultiGzDecoder;
use lzma_rust2::{LzmaReader, XzReader};

use super::source::{Source, from_io, read_up_to, too_long_a_file};
use crate::error::{Error, Result};
use crate::limits::{MAX_COMPRESSION_RATIO, MAX_DECOMPRESSED, MAX_DICTIONARY, RATIO_FREE_BYTES};

/// The dictionary, and room for the decoder's own tables.
const DECODER_KIB: u32 = (MAX_DICTIONARY >> 10) as u32 + 8192;
pub(super) const LZMA_HEADER: usize = 13;

pub(super) enum Compression {
    Gzip,
    Xz,
    Lzma,
}

impl Compression {
    pub fn of(head: &[u8]) -> Result<Option<Compression>> {
        let other = match head {
            [0x1F, 0x8B, ..] => return Ok(Some(Compression::Gzip)),
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => return Ok(Some(Compression::Xz)),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => "bzip2",
            [0x28, 0xB5, 0x2F, 0xFD, ..] => "zstd",
            [b'P', b'K', 3, 4, ..]
            | [0x89, b'M', b'D', b'D', ..]
            | [0xD0, 0xCF, 0x11, 0xE0, ..] => return Ok(None),
            _ => return Ok(is_lzma_header(head).then_some(Compression::Lzma)),
        };
        let cause = format!("{other} compression is not supported, expected xz, lzma or gzip");
        Err(Error::unsupported(cause))
    }
}

/// The format has no magic number, but no text has a plausible dictionary size and length.
fn is_lzma_header(head: &[u8]) -> bool {
    let &[properties, a, b, c, d, ref length @ ..] = head else { return false };
    let Ok(length) = length.try_into().map(u64::from_le_bytes) else { return false };
    let dictionary = u32::from_le_bytes([a, b, c, d]);
    properties < 225 && dictionary >= 4096 && (length == u64::MAX || length < 1 << 38)
}

pub(in crate::format) fn decompress(mut source: Source) -> Result<Source> {
    let mut head = Vec::new();
    read_up_to(&mut source, LZMA_HEADER, &mut head)?;
    let compression = Compression::of(&head)?;
    let source = Box::new(Cursor::new(head).chain(source));
    let Some(compression) = compression else { return Ok(source) };

    let taken = Rc::new(Cell::new(0));
    let source =
        BufReader::with_capacity(1 << 15, CountingReader { source, taken: Rc::clone(&taken) });
    let decoder: Source = match compression {
        Compression::Gzip => Box::new(MultiGzDecoder::new(source)),
        Compression::Xz => Box::new(XzReader::new_mem_limit(source, true, DECODER_KIB)),
        Compression::Lzma => {
            Box::new(LzmaReader::new_mem_limit(source, DECODER_KIB, None).map_err(explain)?)
        }
    };
    Ok(Box::new(BoundedReader { decoder, taken, given: 0 }))
}

/// Counts compressed bytes, and marks the source's errors apart from the decoder's.
struct CountingReader<'a> {
    source: Source<'a>,
    taken: Rc<Cell<u64>>,
}

impl Read for CountingReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = loop {
            match self.source.read(buffer) {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                result => break result.map_err(|error| io::Error::other(from_io(&error)))?,
            }
        };
        self.taken.set(self.taken.get() + length as u64);
        Ok(length)
    }
}

struct BoundedReader<'a> {
    decoder: Source<'a>,
    taken: Rc<Cell<u64>>,
    given: u64,
}

impl Read for BoundedReader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.decoder.read(buffer).map_err(|error| io::Error::other(explain(error)))?;
        self.given += length as u64;
        expect_modest_expansion(self.taken.get(), self.given).map_err(io::Error::other)?;
        Ok(length)
    }
}

pub(super) fn expect_modest_expansion(compressed: u64, expanded: u64) -> Result<()> {
    if expanded > MAX_DECOMPRESSED {
        return Err(too_long_a_file());
    }
    if expanded > RATIO_FREE_BYTES.max(compressed * MAX_COMPRESSION_RATIO) {
        return Err(Error::limit(format!(
            "the input expands past the limit of {MAX_COMPRESSION_RATIO} times its size; \
             decompress it first"
        )));
    }
    Ok(())
}

fn explain(error: io::Error) -> Error {
    match error.downcast::<Error>() {
        Ok(error) => error,
        Err(error) if error.kind() == io::ErrorKind::OutOfMemory => Error::limit(format!(
            "the compression dictionary passes the limit of {} GiB",
            MAX_DICTIONARY >> 30
        )),
        Err(error) => {
            Error::invalid(format!("the compressed data is damaged or cut short ({error})"))
        }
    }
}
