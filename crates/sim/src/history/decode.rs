//! From a file's bytes to UTF-8 with line feeds.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::{Problem, MAX_FILE_BYTES};

/// The file as text with no byte-order mark. Each line ends in one line feed, the last too.
pub fn text(mut bytes: impl Read) -> Result<impl Read, Problem> {
    let mut start = Vec::new();
    bytes.by_ref().take(8).read_to_end(&mut start)?;
    let unmarked = match start[..] {
        [b'P', b'K', 3, 4, ..] => {
            return Err(Problem::NotCsv(
                "a ZIP archive or a workbook; unpack it, or save the sheet as CSV",
            ))
        }
        [0x1F, 0x8B, ..] => return Err(Problem::NotCsv("a gzip archive; unpack it first")),
        [0xD0, 0xCF, 0x11, 0xE0, ..] => {
            return Err(Problem::NotCsv("a workbook; save the sheet as CSV"))
        }
        [b'{' | b'[', b'"' | b'[' | b'{' | b'\r' | b'\n', ..] => {
            return Err(Problem::NotCsv("JSON; download the prices as CSV"))
        }
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return Err(Problem::NotCsv("UTF-32 text; save it as UTF-8"))
        }
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    };
    let limited = Limited {
        bytes: Cursor::new(start).chain(bytes),
        left: MAX_FILE_BYTES,
    };
    let decoded = DecodeReaderBytesBuilder::new()
        .encoding(unmarked)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(limited);
    Ok(LineFeeds {
        text: decoded.chain(&b"\n"[..]),
        after_return: false,
    })
}

/// A cell without its padding. Bytes that are not UTF-8 are read as Windows-1252: all that matters
/// of a legacy code page here is its no-break space.
pub fn cell(bytes: &[u8]) -> Cow<'_, str> {
    let is_padding =
        |c: char| c.is_whitespace() || matches!(c, '"' | '\u{FEFF}' | '\u{200B}' | '\u{1A}');
    match str::from_utf8(bytes) {
        Ok(text) => text.trim_matches(is_padding).into(),
        Err(_) => {
            let (text, _) = WINDOWS_1252.decode_without_bom_handling(bytes);
            text.trim_matches(is_padding).to_owned().into()
        }
    }
}

/// Holds a pipe, which has no size to check beforehand, to the limit.
struct Limited<R> {
    bytes: R,
    left: u64,
}

impl<R: Read> Read for Limited<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.bytes.read(buffer)?;
        let left = self.left.checked_sub(length as u64);
        self.left = left.ok_or(io::ErrorKind::FileTooLarge)?;
        Ok(length)
    }
}

/// Turns CRLF and CR into LF, which is the only line end that the CSV parser counts.
struct LineFeeds<R> {
    text: R,
    after_return: bool,
}

impl<R: Read> Read for LineFeeds<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            let length = self.text.read(buffer)?;
            if length == 0 || !(self.after_return || buffer[..length].contains(&b'\r')) {
                return Ok(length);
            }
            let mut kept = 0;
            for index in 0..length {
                let byte = buffer[index];
                if !(self.after_return && byte == b'\n') {
                    buffer[kept] = if byte == b'\r' { b'\n' } else { byte };
                    kept += 1;
                }
                self.after_return = byte == b'\r';
            }
            if kept > 0 {
                return Ok(kept);
            }
        }
    }
}
