//! Opens gzip and ZIP archives as streams, and holds what comes out to the size limit.

use std::fs::File;
use std::io::{self, Cursor, Read, Seek};
use std::path::Path;

use flate2::read::MultiGzDecoder;
use zip::result::ZipError;
use zip::ZipArchive;

use super::notice::excerpt;
use super::{Problem, ReadError, MAX_FILE_BYTES};

const GZIP: &[u8] = &[0x1F, 0x8B];
const ZIP: &[u8] = b"PK\x03\x04";

/// Calls `read` on the name and the contents of a file on disk.
pub fn path<T>(
    path: &Path,
    read: impl FnOnce(&str, &mut dyn Read) -> Result<T, Problem>,
) -> Result<T, ReadError> {
    let open = || {
        let opened = File::open(path)?;
        if opened.metadata()?.len() > MAX_FILE_BYTES {
            return Err(Problem::TooLarge);
        }
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        file(opened, MAX_FILE_BYTES, |bytes| read(&name, bytes))
    };
    open().map_err(|problem| ReadError::new(&path.to_string_lossy(), problem))
}

/// Calls `read` on the contents of a file, of which there may be `limit` bytes.
fn file<T>(
    mut file: impl Read + Seek,
    limit: u64,
    read: impl FnOnce(&mut dyn Read) -> Result<T, Problem>,
) -> Result<T, Problem> {
    let start = first_bytes(&mut file)?;
    // A pipe cannot rewind.
    if start == ZIP && file.rewind().is_ok() {
        return zip(file, limit, read);
    }
    stream(Cursor::new(start).chain(file), limit, read)
}

/// The same for bytes that come once.
pub fn stream<T>(
    mut bytes: impl Read,
    limit: u64,
    read: impl FnOnce(&mut dyn Read) -> Result<T, Problem>,
) -> Result<T, Problem> {
    let start = first_bytes(&mut bytes)?;
    let mut bytes = Limited {
        bytes: start.as_slice().chain(bytes),
        left: limit,
    };
    if start.starts_with(GZIP) {
        unpacked(MultiGzDecoder::new(bytes), limit, read)
    } else if start == ZIP {
        // Its table of contents comes last.
        let mut archive = Vec::new();
        bytes.read_to_end(&mut archive)?;
        zip(Cursor::new(archive), limit, read)
    } else {
        read(&mut bytes)
    }
}

fn first_bytes(bytes: impl Read) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    bytes.take(ZIP.len() as u64).read_to_end(&mut start)?;
    Ok(start)
}

const DAMAGED: Problem =
    Problem::NotCsv("a damaged or unfinished archive; download it again, or unpack it yourself");

fn unpacked<T>(
    bytes: impl Read,
    left: u64,
    read: impl FnOnce(&mut dyn Read) -> Result<T, Problem>,
) -> Result<T, Problem> {
    read(&mut Limited { bytes, left }).map_err(|problem| match problem {
        Problem::Io(error) if error.raw_os_error().is_none() => DAMAGED,
        other => other,
    })
}

fn zip<T>(
    file: impl Read + Seek,
    limit: u64,
    read: impl FnOnce(&mut dyn Read) -> Result<T, Problem>,
) -> Result<T, Problem> {
    let refuse = |error| match error {
        ZipError::UnsupportedArchive(_) => {
            Problem::NotCsv("a ZIP archive with a password or a rare method; unpack it yourself")
        }
        _ => DAMAGED,
    };
    let mut archive = ZipArchive::new(file).map_err(refuse)?;
    let name = price_file(archive.file_names().collect())?.to_owned();
    let entry = archive.by_name(&name).map_err(refuse)?;
    if entry.size() > limit {
        return Err(Problem::TooLarge);
    }
    unpacked(entry, limit, read)
}

/// The one file of an archive, or its one CSV file.
fn price_file(mut names: Vec<&str>) -> Result<&str, Problem> {
    if names
        .iter()
        .any(|&name| matches!(name, "[Content_Types].xml" | "mimetype"))
    {
        return Err(Problem::NotCsv("a workbook; save the sheet as CSV"));
    }
    // Folders end in a slash, and macOS adds a hidden file beside each.
    names.retain(|name| {
        name.rsplit('/')
            .next()
            .is_some_and(|it| !it.is_empty() && !it.starts_with('.'))
    });
    let is_csv = |name: &&str| name.to_lowercase().ends_with(".csv");
    if names.iter().any(is_csv) {
        names.retain(is_csv);
    }
    match names[..] {
        [name] => Ok(name),
        [] => Err(Problem::NotCsv("an empty ZIP archive")),
        [first, second, ..] => Err(Problem::SeveralFiles(format!(
            "\"{}\" and \"{}\"",
            excerpt(first),
            excerpt(second)
        ))),
    }
}

/// Holds bytes whose number is not known beforehand to the limit.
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

#[cfg(test)]
mod tests {
    use flate2::read::GzEncoder;

    use super::*;

    #[test]
    fn the_limit_counts_unpacked_bytes() {
        let length = |limit| {
            let packed = GzEncoder::new(io::repeat(b'1').take(100_000), Default::default());
            stream(packed, limit, |bytes| Ok(io::copy(bytes, &mut io::sink())?))
        };
        assert_eq!(length(100_000).unwrap(), 100_000);
        assert!(matches!(length(99_999), Err(Problem::TooLarge)));
    }
}
