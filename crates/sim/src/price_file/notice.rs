//! What the reader tells people about a file.

use std::{fmt, io};

use crate::text::{count, duration, printable, several, time};
use crate::{MAX_FILE_BYTES, MAX_ROWS};

/// A price file or a swap file that cannot be used.
#[derive(Debug, thiserror::Error)]
#[error("{file}: {problem}")]
#[non_exhaustive]
pub struct ReadError {
    /// The file's path or name.
    pub file: String,
    /// What is wrong with it.
    pub problem: Problem,
}

impl ReadError {
    pub(crate) fn new(file: &str, problem: Problem) -> Self {
        let file = printable(file);
        Self { file, problem }
    }
}

/// What is wrong with a price file or a swap file.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Problem {
    /// The file cannot be read.
    #[error("{0}")]
    Io(io::Error),
    /// The file is above [`MAX_FILE_BYTES`] or [`MAX_ROWS`].
    #[error("the limit for a file is {} GiB unpacked, and {} rows for one token or of swaps; use a shorter period or a longer interval", MAX_FILE_BYTES >> 30, count(MAX_ROWS as u64))]
    TooLarge,
    /// The file is in another format.
    #[error("this is {0}")]
    NotCsv(&'static str),
    /// No time and price columns were found.
    #[error("found no rows with a time and a price; the file needs columns named \"date\" and \"close\" with rows under them, or Binance's kline columns")]
    NoColumns,
    /// The file has columns, and it is not clear which to read.
    #[error(
        "{cause}. Choose by name or number with --time-column and --price-column, from: {found}"
    )]
    #[non_exhaustive]
    UnknownColumns {
        /// What was looked for.
        cause: String,
        /// The columns, each with its number and its name or first cell.
        found: String,
    },
    /// A ZIP archive holds more than one file that could be the prices.
    #[error(
        "this archive holds several files, such as {0}; unpack it, and give those that you want"
    )]
    SeveralFiles(String),
    /// Two files share no period, and do not meet as parts of one token's history would.
    #[error("these cover different periods, but were not joined as one token, for the price goes from {0}. Several tokens need files of the same period. One token's files need to be in a row, or put into one")]
    Apart(String),
    /// Fewer than two rows are left.
    #[error("a replay needs prices at two or more times, and this file has {0}")]
    TooFewRows(usize),
    /// A spreadsheet has cut the Unix times to a few digits.
    #[error("a spreadsheet has rounded the times (such as \"{0}\"), and they cannot be recovered; use the file as downloaded, or format that column as a number before saving")]
    RoundedTimes(String),
    /// A swap file has no swaps that can be read, or they do not fit the prices.
    #[error("{0}")]
    Swaps(String),
    /// One line is wrong, or can be read in two ways.
    #[error("line {line}: {cause}")]
    Line {
        /// The line, counted from 1.
        line: u64,
        /// What is wrong, and what to do.
        cause: String,
    },
}

impl Problem {
    pub(crate) fn at(line: u64, cause: impl Into<String>) -> Self {
        let cause = cause.into();
        Self::Line { line, cause }
    }
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::FileTooLarge => Self::TooLarge,
            _ => Self::Io(error),
        }
    }
}

/// A cell as a message quotes it. Of one that could be a key or a seed phrase, little is shown.
pub(crate) fn excerpt(cell: &str) -> String {
    const LONGEST: usize = 40;
    if cell.chars().count() <= LONGEST {
        return printable(cell);
    }
    let words = || {
        cell.split(|it: char| !it.is_alphanumeric())
            .filter(|it| !it.is_empty())
    };
    let may_be_secret = words().count() >= 12 || words().any(|word| word.len() > LONGEST);
    let start = cell.chars().take(if may_be_secret { 4 } else { LONGEST });
    printable(&String::from_iter(start)) + "..."
}

/// Something skipped, missing or suspect in a price file. Times are in Unix seconds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// Rows with a time and no price were skipped.
    EmptyPrices {
        /// How many.
        rows: u64,
        /// The line of the first.
        line: u64,
    },
    /// Rows with no time, such as totals and notes, were skipped.
    EmptyTimes {
        /// How many.
        rows: u64,
        /// The line of the first.
        line: u64,
    },
    /// The rows were neither oldest first nor newest first, and were sorted.
    Unsorted,
    /// Rows were dropped because a later row has the same time.
    RepeatedTimes {
        /// How many.
        rows: u64,
        /// How many of them had another price than the row that replaced them.
        differing: u64,
        /// The first such time.
        first: i64,
    },
    /// Some rows are much further apart than most.
    Gaps {
        /// How many gaps there are.
        gaps: u64,
        /// The usual seconds between rows.
        step: i64,
        /// The times before and after the longest gap.
        longest: (i64, i64),
    },
    /// The price changes more than fivefold between two rows.
    Jump {
        /// The time of the first such row.
        at: i64,
        /// The price before it, and its own.
        prices: (f64, f64),
    },
    /// A warning about one of several joined files.
    InFile {
        /// That file's name.
        file: String,
        /// The warning.
        warning: Box<Warning>,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::EmptyPrices { rows, line } => {
                let rows = several(rows, "row");
                write!(f, "skipped {rows} with an empty price, first on line {line}")
            }
            Self::EmptyTimes { rows, line } => {
                let rows = several(rows, "row");
                write!(f, "skipped {rows} with no time, first on line {line}")
            }
            Self::InFile { ref file, ref warning } => write!(f, "in {file}, {warning}"),
            Self::Unsorted => f.write_str("the rows are out of order, and were sorted by time"),
            Self::RepeatedTimes { rows, differing, first } => write!(
                f,
                "{} ({} with another price), first at {}; the last row of each time is used",
                several(rows, "repeated time"),
                count(differing),
                time(first)
            ),
            Self::Gaps { gaps, step, longest: (from, to) } => write!(
                f,
                "{} in rows that are usually {} apart; the longest is {}, from {} to {}",
                several(gaps, "gap"),
                duration(step),
                duration(to - from),
                time(from),
                time(to)
            ),
            Self::Jump { at, prices: (from, to) } => write!(
                f,
                "the price jumps from {from} to {to} at {}; check that row, for it will dominate the result",
                time(at)
            ),
        }
    }
}
