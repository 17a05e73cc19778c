//! One model, however its file is compressed, encoded or marked up.

mod common;

use std::io::Write;

use common::{instance, over_x};
use flate2::Compression;
use flate2::write::GzEncoder;
use lzma_rust2::{LzmaOptions, LzmaWriter, XzOptions, XzWriter};
use mddf::ErrorKind::{self, Invalid, Io, Limit, Unsupported};
use mddf::Model;

fn sample() -> String {
    let table =
        "<extension note='½'> <list> thé </list> <supports> 10..12 </supports> </extension>";
    instance("<var id='thé'> 0..99 </var>", table)
}

#[track_caller]
fn is_the_sample(bytes: impl AsRef<[u8]>) {
    let model = Model::from_reader(bytes.as_ref()).unwrap_or_else(|error| panic!("{error}"));
    assert!(model.find("thé").is_some());
    assert_eq!(
        Vec::from_iter((0..100).filter(|&value| model.check(&[value]).is_ok())),
        [10, 11, 12]
    );
    assert_eq!(model.check(&[0]).unwrap_err().line(), Some(6));
}

fn refusal(bytes: impl AsRef<[u8]>) -> ErrorKind {
    Model::from_reader(bytes.as_ref()).map(drop).unwrap_err().kind()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut writer = GzEncoder::new(Vec::new(), Compression::default());
    writer.write_all(bytes).unwrap();
    writer.finish().unwrap()
}

fn xz(bytes: &[u8]) -> Vec<u8> {
    let mut writer = XzWriter::new(Vec::new(), XzOptions::with_preset(0)).unwrap();
    writer.write_all(bytes).unwrap();
    writer.finish().unwrap()
}

fn lzma(bytes: &[u8]) -> Vec<u8> {
    let mut writer =
        LzmaWriter::new_use_header(Vec::new(), &LzmaOptions::with_preset(0), None).unwrap();
    writer.write_all(bytes).unwrap();
    writer.finish().unwrap()
}

#[test]
fn compression_is_recognised_by_content() {
    let text = sample().into_bytes();
    is_the_sample(lzma(&text));
    for compress in [gzip, xz] {
        is_the_sample(compress(&text));
        is_the_sample([compress(&text[..50]), compress(&text[50..])].concat());
    }
}

#[test]
fn a_file_cut_anywhere_is_invalid() {
    let text =
        sample().replace("10..12", "<![CDATA[1]]>&#48;<!-- c -->").trim_end().as_bytes().to_vec();
    for whole in [gzip(&text), xz(&text), lzma(&text), text] {
        for length in 0..whole.len() {
            assert_eq!(refusal(&whole[..length]), Invalid, "{length} of {}", whole.len());
        }
    }
    let error = Model::from_reader(over_x("").replace("</instance>\n", "").as_bytes()).unwrap_err();
    assert_eq!(
        error.to_string(),
        "line 8: the input ends too early, expected </instance> to close line 1"
    );
}

#[test]
fn a_compression_bomb_is_refused() {
    assert_eq!(refusal(gzip(&vec![b' '; 1 << 20]).repeat(10_000)), Limit);
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    let text = sample();
    let declaring = |encoding| format!("<?xml version='1.0' encoding='{encoding}'?>{text}");
    let latin1 = |text: &str| Vec::from_iter(text.chars().map(|letter| letter as u8));
    is_the_sample(text.replace('\n', "\r\n"));
    is_the_sample(text.replace('\n', "\r"));
    is_the_sample(latin1(&text));
    is_the_sample(latin1(&declaring("ISO-8859-1")));
    is_the_sample(latin1(&declaring("macintosh").replace('é', "\u{8E}")));
    is_the_sample(declaring("UTF-16"));
    for text in [declaring("UTF-8"), format!("\u{FEFF}{text}")] {
        is_the_sample(&text);
        is_the_sample(Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes)));
        is_the_sample(Vec::from_iter(text.encode_utf16().flat_map(u16::to_be_bytes)));
    }
    assert_eq!(refusal(declaring("EBCDIC")), Unsupported);
}

#[test]
fn any_byte_may_fall_at_the_edge_of_a_buffer() {
    let text = sample().replace("10..12", "1<!--é-->0.<![CDATA[.1]]>&#x32;").replace('\n', "\r\n");
    for edge in [1 << 17, 3 << 16] {
        for padding in edge - text.len()..edge {
            is_the_sample(" ".repeat(padding) + &text);
        }
    }
}

fn with_entities(declarations: &str, tuples: &str) -> String {
    format!("<!DOCTYPE instance [{declarations}]>{}", sample().replace("10..12", tuples))
}

#[test]
fn a_document_may_declare_entities() {
    let declarations = "<!-- <!ENTITY low '0'> --> <!ENTITY low '10'> <!ENTITY all \"&low;..12\">";
    is_the_sample(with_entities(declarations, "&all;"));
    assert_eq!(refusal(with_entities(declarations, "&other;")), Invalid);
}

#[test]
fn entities_are_neither_fetched_nor_endless() {
    let mut outside = tempfile::NamedTempFile::new().unwrap();
    outside.write_all(b"10..12").unwrap();
    let external = format!("<!ENTITY e SYSTEM '{}'>", outside.path().display());
    assert_eq!(refusal(with_entities(&external, "&e;")), Unsupported);
    assert_eq!(refusal(with_entities("<!ENTITY e '&e;'>", "&e;")), Limit);
    let level = |n: u32| format!("<!ENTITY e{} '{}'>", n + 1, format!("&e{n};").repeat(10));
    let tower = format!("<!ENTITY e0 ''>{}", String::from_iter((0..12).map(level)));
    assert_eq!(refusal(with_entities(&tower, "&e12;")), Limit);
}

#[test]
fn other_formats_are_told_from_nonsense() {
    assert_eq!(refusal("BZh91AY"), Unsupported);
    for nonsense in ["", "hello", "<html/>", "\0\0\0\0", &(sample() + "<instance/>")] {
        assert_eq!(refusal(nonsense), Invalid, "{nonsense}");
    }
    let error = Model::read("no such file").unwrap_err();
    assert_eq!(error.kind(), Io);
    assert!(error.to_string().starts_with("no such file: "));
}
