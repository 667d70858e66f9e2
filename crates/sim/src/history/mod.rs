//! Reads price files as exchanges publish them and as spreadsheets save them again.
//!
//! A file is read once, as a stream, and only each row's time and close are kept.

mod column;
mod decode;
mod layout;
mod notice;
mod number;
mod records;
mod rows;
mod tidy;
mod time;

use std::fs::File;
use std::io::Read;
use std::path::Path;

pub use notice::{Problem, ReadError, Warning};
pub(crate) use tidy::usual_step;

use crate::text::printable;

/// The largest price file: 2 GiB. Ten years of Binance's minutes take 0.8 GiB, or 1.6 in UTF-16.
pub const MAX_FILE_BYTES: u64 = 2 << 30;
/// The most rows in a price file: 38 years of minutes.
pub const MAX_ROWS: usize = 20_000_000;

/// Which number comes first in a date such as `01/02/2024`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DateOrder {
    /// 1 February.
    DayFirst,
    /// 2 January.
    MonthFirst,
}

/// What separates a price's whole part from its fraction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecimalMark {
    /// `1,234.5`.
    Point,
    /// `1.234,5`.
    Comma,
}

/// Settles what a file leaves ambiguous. A column that settles itself needs neither.
#[derive(Clone, Copy, Debug, Default)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The order of day and month.
    pub date_order: Option<DateOrder>,
    /// The prices' decimal mark.
    pub decimal_mark: Option<DecimalMark>,
}

/// One token's prices in dollars: at least two, all positive, oldest first, one for each time.
#[derive(Clone, Debug)]
pub struct History {
    pub(crate) name: String,
    pub(crate) times: Vec<i64>,
    pub(crate) prices: Vec<f64>,
    warnings: Vec<Warning>,
}

impl History {
    /// Reads a price file. One above [`MAX_FILE_BYTES`] is refused unread.
    pub fn open(path: &Path, options: ReadOptions) -> Result<Self, ReadError> {
        let open = || {
            let file = File::open(path)?;
            if file.metadata()?.len() > MAX_FILE_BYTES {
                return Err(Problem::TooLarge);
            }
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            Self::parse(&name, file, options)
        };
        open().map_err(|problem| ReadError::new(&path.to_string_lossy(), problem))
    }

    /// Reads a price file's bytes. Messages and charts call it `name`.
    pub fn read(name: &str, bytes: impl Read, options: ReadOptions) -> Result<Self, ReadError> {
        Self::parse(name, bytes, options).map_err(|problem| ReadError::new(name, problem))
    }

    fn parse(name: &str, bytes: impl Read, options: ReadOptions) -> Result<Self, Problem> {
        let mut rows = rows::read(decode::text(bytes)?, options)?;
        tidy::tidy(&mut rows)?;
        Ok(Self {
            name: printable(name),
            times: rows.times,
            prices: rows.prices,
            warnings: rows.warnings,
        })
    }

    /// The file's name, safe to print.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each row's time, in Unix seconds.
    pub fn times(&self) -> &[i64] {
        &self.times
    }

    /// Each row's close.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// What was skipped, missing or suspect in the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
