//! Every reader, since the content picks it. A stored catalog gets a right length and checksum, and
//! is then asked some questions.

#![no_main]

use std::time::Duration;

use mddf::{Model, Options};

const MAGIC: &[u8] = b"\x89MDDF\r\n\x1a";

fn sealed(content: &[u8]) -> Vec<u8> {
    let mut bytes =
        [MAGIC, &1u32.to_le_bytes(), &(content.len() as u64).to_le_bytes(), content].concat();
    let mut crc = flate2::Crc::new();
    crc.update(&bytes);
    bytes.extend(crc.sum().to_le_bytes());
    bytes
}

fn question(model: &Model) -> mddf::Result<()> {
    let state = model.configure(&Options::default().time_limit(Duration::from_millis(200)))?;
    let _ = (state.count(), state.values(), state.prices(), state.cheapest(), state.sample(2, 0));
    state
        .rules_at_fault(model.variables().next().map(|var| mddf::Choice::unequal(var, 0)).as_ref())
        .map(drop)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if bytes.starts_with(MAGIC) && bytes.len() >= 24 {
        let model = Model::from_reader(&sealed(&bytes[20..bytes.len() - 4])[..]);
        let _ = model.ok().filter(Model::is_compiled).map(|it| question(&it));
    } else {
        let _ = Model::from_reader(bytes);
    }
});
