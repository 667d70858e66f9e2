//! From a file's bytes to UTF-8 with line feeds.

use std::borrow::Cow;
use std::io::{self, Cursor, Read};

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
use encoding_rs_io::DecodeReaderBytesBuilder;

use super::Problem;

/// The file as text with no byte-order mark. Each line ends in one line feed, the last too.
pub fn text(mut bytes: impl Read) -> Result<impl Read, Problem> {
    let mut start = Vec::new();
    bytes.by_ref().take(512).read_to_end(&mut start)?;
    if let Some(format) = other_format(&start) {
        return Err(Problem::NotCsv(format));
    }
    let unmarked = match start[..] {
        [1..=127, 0, 1..=127, 0, ..] => Some(UTF_16LE),
        [0, 1..=127, 0, 1..=127, ..] => Some(UTF_16BE),
        _ => None,
    };
    let decoded = DecodeReaderBytesBuilder::new()
        .encoding(unmarked)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(Cursor::new(start).chain(bytes));
    Ok(LineFeeds {
        text: decoded.chain(&b"\n"[..]),
        after_return: false,
    })
}

/// What a file is, if its first bytes show that it is not CSV.
fn other_format(start: &[u8]) -> Option<&'static str> {
    Some(match start {
        [b'P', b'A', b'R', b'1', ..] => "Parquet; convert it to CSV",
        [b'A', b'R', b'R', b'O', b'W', b'1', ..] => "Arrow; convert it to CSV",
        [0xD0, 0xCF, 0x11, 0xE0, ..] => "a workbook; save the sheet as CSV",
        [b'{' | b'[', b'"' | b'[' | b'{' | b'\r' | b'\n', ..] => "JSON; download it as CSV",
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => "UTF-32 text; save it as UTF-8",
        [b'P', b'K', 3, 4, ..] | [0x1F, 0x8B, ..] => {
            "an archive inside an archive; unpack it first"
        }
        [0x28, 0xB5, 0x2F, 0xFD, ..]
        | [0xFD, b'7', b'z', b'X', b'Z', ..]
        | [b'7', b'z', 0xBC, 0xAF, ..]
        | [b'B', b'Z', b'h', b'1'..=b'9', ..]
        | [b'R', b'a', b'r', b'!', ..] => "an archive other than gzip or ZIP; unpack it first",
        _ if start.get(257..262) == Some(b"ustar") => "a tar archive; unpack it first",
        _ => return None,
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
