//! A text's CSV records, each with its line.

use std::borrow::Cow;
use std::io::{self, Read};

use csv::{ByteRecord, ErrorKind, Reader, ReaderBuilder};

use super::{decode, number, Problem};

/// A cursor over the records that are neither blank nor comments.
pub struct Records<R> {
    reader: Reader<Watched<R>>,
    record: ByteRecord,
}

impl<R: Read> Records<R> {
    /// Every line of `text` ends in a line feed.
    pub fn new(text: R, separator: u8) -> Self {
        let reader = ReaderBuilder::new()
            .delimiter(separator)
            .has_headers(false)
            .flexible(true)
            .buffer_capacity(1 << 16)
            .from_reader(Watched {
                text,
                has_ended: false,
            });
        let record = ByteRecord::new();
        Self { reader, record }
    }

    /// Moves to the next record, and says whether there is one.
    pub fn advance(&mut self) -> Result<bool, Problem> {
        while self.read()? {
            if self.width() > 0 && !self.record.as_slice().starts_with(b"# ") {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn read(&mut self) -> Result<bool, Problem> {
        let found = match self.reader.read_byte_record(&mut self.record) {
            Ok(found) => found,
            Err(error) => {
                return Err(match error.into_kind() {
                    ErrorKind::Io(error) => error.into(),
                    _ => Problem::NotCsv("not CSV"),
                })
            }
        };
        // Only a quotation that swallowed the last line feed runs into the end of the text.
        if found && self.reader.get_ref().has_ended {
            let cause = "a quotation mark is never closed; remove it";
            return Err(Problem::at(self.line() + 1, cause));
        }
        Ok(found)
    }

    /// The line on which the record starts, from 1.
    pub fn line(&self) -> u64 {
        let bytes = self.record.as_slice();
        let inner = match bytes.contains(&b'\n') {
            true => bytes.iter().filter(|&&byte| byte == b'\n').count(),
            false => 0,
        };
        self.reader.position().line() - 1 - inner as u64
    }

    /// A cell, which is empty past the end of the record.
    pub fn cell(&self, column: usize) -> Cow<'_, str> {
        decode::cell(self.record.get(column).unwrap_or_default())
    }

    /// The cells up to the last that is not empty.
    pub fn row(&self) -> Vec<String> {
        (0..self.width())
            .map(|column| self.cell(column).into_owned())
            .collect()
    }

    /// The number of cells, empty ones included.
    pub fn cells(&self) -> usize {
        self.record.len()
    }

    /// The number of cells up to the last that is not empty.
    pub fn width(&self) -> usize {
        (0..self.cells())
            .rfind(|&column| !self.cell(column).is_empty())
            .map_or(0, |column| column + 1)
    }

    /// In a file of `width` columns, a row of another width may have another number, or part of
    /// one, in the place of `what` it needs from the column `last`.
    pub fn check_width(&self, width: usize, last: usize, what: &str) -> Result<(), Problem> {
        let is_figure = |column: usize| number::parse(&self.cell(column)).is_some();
        let cause = if (width..self.cells()).any(is_figure) {
            format!(
                "this row has {} cells where the file has {width} columns; put quotation marks \
                 around numbers that contain the separator, or name every column",
                self.width()
            )
        } else if self.cells() == last + 1 && self.cells() < width {
            format!("this row ends at {what}, which may be cut short; delete the row, or download the file again")
        } else {
            return Ok(());
        };
        Err(Problem::at(self.line(), cause))
    }
}

/// Notes when its text has run out.
struct Watched<R> {
    text: R,
    has_ended: bool,
}

impl<R: Read> Read for Watched<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.text.read(buffer)?;
        self.has_ended = length == 0;
        Ok(length)
    }
}
