//! Reads price files as exchanges publish them and as spreadsheets save them again.
//!
//! A file is read once, as a stream, and only each row's time and price are kept.

pub(crate) mod column;
pub(crate) mod decode;
pub(crate) mod header;
mod headerless;
mod join;
pub(crate) mod layout;
pub(crate) mod names;
pub(crate) mod notice;
pub(crate) mod number;
mod price;
pub(crate) mod records;
pub(crate) mod rows;
mod search;
mod tidy;
pub(crate) mod time;
pub(crate) mod unpack;

use std::io::Read;
use std::path::Path;

pub use notice::{Problem, ReadError, Warning};
pub(crate) use tidy::usual_step;

use crate::text::printable;
use column::Convention;

/// The largest price file, once unpacked: 2 GiB. Ten years of Binance's minutes take 0.8 GiB, or 1.6 in UTF-16.
pub const MAX_FILE_BYTES: u64 = 2 << 30;
/// The most rows for one token: 38 years of minutes.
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

impl ReadOptions {
    pub(crate) fn order(self) -> Option<Convention> {
        self.date_order.map(|order| match order {
            DateOrder::DayFirst => Convention::First,
            DateOrder::MonthFirst => Convention::Second,
        })
    }

    pub(crate) fn mark(self) -> Option<Convention> {
        self.decimal_mark.map(|mark| match mark {
            DecimalMark::Point => Convention::First,
            DecimalMark::Comma => Convention::Second,
        })
    }
}

/// The columns to read, each by its name or by its number from 1. One that is not given is looked for.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Columns {
    /// The column of times.
    pub time: Option<String>,
    /// The column of prices.
    pub price: Option<String>,
}

/// One token's prices in dollars: at least two, all positive, oldest first, one for each time.
#[derive(Clone, Debug)]
pub struct History {
    pub(crate) name: String,
    pub(crate) times: Vec<i64>,
    pub(crate) prices: Vec<f64>,
    warnings: Vec<Warning>,
    sources: Vec<(String, String)>,
}

impl History {
    /// Reads a price file, which may be packed by gzip or ZIP. One above [`MAX_FILE_BYTES`] is refused
    /// unread, or for gzip as soon as that much has been unpacked.
    pub fn open(path: &Path, options: ReadOptions) -> Result<Self, ReadError> {
        Self::open_columns(path, options, &Columns::default())
    }

    /// The same, from columns of the caller's choice.
    pub fn open_columns(
        path: &Path,
        options: ReadOptions,
        columns: &Columns,
    ) -> Result<Self, ReadError> {
        unpack::path(path, |name, bytes| {
            Self::parse(name, bytes, options, columns)
        })
    }

    /// Reads a price file's bytes. Messages and charts call it `name`.
    pub fn read(name: &str, bytes: impl Read, options: ReadOptions) -> Result<Self, ReadError> {
        let parse = |bytes: &mut dyn Read| Self::parse(name, bytes, options, &Columns::default());
        unpack::stream(bytes, MAX_FILE_BYTES, parse)
            .map_err(|problem| ReadError::new(name, problem))
    }

    fn parse(
        name: &str,
        bytes: &mut dyn Read,
        options: ReadOptions,
        columns: &Columns,
    ) -> Result<Self, Problem> {
        let mut rows = rows::read(decode::text(bytes)?, options, columns)?;
        tidy::tidy(&mut rows)?;
        Ok(Self {
            name: printable(name),
            times: rows.times,
            prices: rows.prices,
            warnings: rows.warnings,
            sources: vec![(printable(name), rows.columns)],
        })
    }

    /// Gives one history for each token, by joining those that are parts of one.
    ///
    /// Files whose names differ only in digits are parts if they agree where they overlap, and the
    /// price neither doubles nor halves between them. Other files must be neighbours in the list, and
    /// follow one another within 5% of the price. Files that neither join nor share a period are refused.
    pub fn join(histories: Vec<Self>) -> Result<Vec<Self>, ReadError> {
        join::join(histories)
    }

    /// The name of each file, oldest first, with the columns that were read from it in words.
    pub fn sources(&self) -> &[(String, String)] {
        &self.sources
    }

    /// The file's name, safe to print.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Each row's time, in Unix seconds.
    pub fn times(&self) -> &[i64] {
        &self.times
    }

    /// Each row's price: a candle's close, a trade's price, or the middle of a quote.
    pub fn prices(&self) -> &[f64] {
        &self.prices
    }

    /// What was skipped, missing or suspect in the file.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }
}
