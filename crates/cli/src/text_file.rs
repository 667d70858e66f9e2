//! Small text files, in the encodings that editors and shells save them in.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{bail, ensure, Context, Result};
use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, UTF_8};

const MAX_BYTES: u64 = 1 << 20;

/// Reads a file of at most 1 MiB. Every line of the result ends in `\n` alone.
pub fn read(path: &Path) -> Result<String> {
    let text = File::open(path).map_err(Into::into).and_then(read_from);
    text.with_context(|| format!("cannot read {}", path.display()))
}

/// As [`read`], for all of standard input.
pub fn read_stdin() -> Result<String> {
    read_from(std::io::stdin()).context("cannot read standard input")
}

fn read_from(source: impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    source.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
    decode(&bytes)
}

/// Writes a file that appears whole or not at all, even if the machine stops.
pub fn replace(path: &Path, write: impl FnOnce(&mut File) -> std::io::Result<()>) -> Result<()> {
    // Renaming would put a file in the place of a link or a device.
    let path = &path.canonicalize().unwrap_or(path.into());
    ensure!(!path.exists() || path.is_file(), "it is not a plain file");
    let draft = path.with_added_extension(format!("{}.tmp", std::process::id()));
    let written = File::create(&draft).and_then(|mut file| {
        write(&mut file)?;
        file.sync_all()?;
        drop(file);
        std::fs::rename(&draft, path)
    });
    Ok(written.inspect_err(|_| drop(std::fs::remove_file(&draft)))?)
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
