//! Gives the Python package a fingerprint of its source. Releases can share a version number, and
//! what one of them has encoded must not be decoded by another.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

const SOURCES: [(&str, &str); 2] = [("src", "rs"), ("python/mddf", "py")];

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    // The server embeds the page, of which Cargo would know nothing.
    if env::var_os("CARGO_FEATURE_SERVE").is_some() {
        println!("cargo::rerun-if-changed=page/src");
    }
    if env::var_os("CARGO_FEATURE_PYTHON").is_none() {
        return Ok(());
    }
    let mut files = Vec::new();
    // The crate is also packaged without the Python source.
    for (folder, extension) in SOURCES.into_iter().filter(|each| Path::new(each.0).is_dir()) {
        gather(Path::new(folder), extension, &mut files)?;
    }
    files.sort();
    let mut fingerprint = FNV_OFFSET;
    for file in files {
        println!("cargo::rerun-if-changed={}", file.display());
        // A checkout's line ends depend on the system.
        let text = fs::read(file)?.into_iter().filter(|&byte| byte != b'\r');
        fingerprint = text.chain([0]).fold(fingerprint, fnv_step);
    }
    println!("cargo::rustc-env=MDDF_FINGERPRINT={fingerprint:016x}");
    Ok(())
}

fn gather(folder: &Path, extension: &str, files: &mut Vec<PathBuf>) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.is_dir() {
            gather(&path, extension, files)?;
        } else if path.extension().is_some_and(|found| found == extension) {
            files.push(path);
        }
    }
    Ok(())
}

const FNV_OFFSET: u64 = 0xcbf2_9ce4_8422_2325;

/// FNV-1a, since the standard library's hash may differ from one compiler to the next.
fn fnv_step(hash: u64, byte: u8) -> u64 {
    (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3)
}
