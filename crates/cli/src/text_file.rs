//! Small text files, in the encodings that editors and shells save them in.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{bail, ensure, Context, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, UTF_8};

const MAX_BYTES: u64 = 1 << 20;

/// Reads a file of at most 1 MiB. Every line of the result ends in `\n` alone.
pub fn read(path: &Path) -> Result<String> {
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(MAX_BYTES + 1).read_to_end(&mut bytes))
        .map_err(Into::into)
        .and_then(|_| decode(&bytes))
        .with_context(|| format!("cannot read {}", path.display()))
}

/// A byte that is not of the encoding becomes U+FFFD. Keys and values are ASCII, so a comment
/// saved in a legacy code page does no harm, and such a byte anywhere else is refused at its place.
fn decode(bytes: &[u8]) -> Result<String> {
    ensure!(bytes.len() as u64 <= MAX_BYTES, "it is larger than 1 MiB");
    let unmarked: &Encoding = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, ..] => bail!("it is not UTF-8 or UTF-16; save it as UTF-8"),
        [_, 0, ..] => UTF_16LE,
        [0, ..] => UTF_16BE,
        _ => UTF_8,
    };
    let (text, ..) = unmarked.decode(bytes);
    let text = text.trim_start_matches('\u{feff}');
    let text = text.trim_end_matches(['\0', '\u{1a}']);
    Ok(text
        .replace("\r\r\n", "\n")
        .replace("\r\n", "\n")
        .replace('\r', "\n"))
}
