//! Finds a file's separator, its first row of prices and the columns that matter.

use std::borrow::Cow;
use std::io::Read;

use super::records::Records;
use super::{number, time, Problem};

/// The comma is last, for it may be the decimal mark in a file that has one of the others.
const SEPARATORS: [u8; 4] = *b"\t;|,";
/// Column names in lower case without punctuation, best first.
const PRICE_NAMES: [&str; 9] = [
    "close",
    "closeprice",
    "closeusd",
    "closepriceusd",
    "closelast",
    "price",
    "priceusd",
    "last",
    "adjclose",
];
/// A Unix time is best, for it has one meaning.
const TIME_NAMES: [&str; 12] = [
    "unix",
    "unixtimestamp",
    "opentime",
    "timeopen",
    "timestamp",
    "snappedat",
    "datetime",
    "date",
    "dateutc",
    "eventdate",
    "time",
    "day",
];
/// The second of two columns is the price under any name, such as its symbol, but these.
const OTHER_NAMES: [&str; 3] = ["volume", "totalvolume", "marketcap"];
/// The close's column in Binance's klines, after the time, open, high and low.
const KLINE_CLOSE: usize = 4;

/// Where a file keeps its times and prices.
pub struct Layout {
    pub separator: u8,
    /// Lines before this one are titles and headers.
    pub first_line: u64,
    /// The columns that the header, or else the first row, has.
    pub width: usize,
    pub time: usize,
    /// The time of day, where it has a column apart from the date.
    clock: Option<usize>,
    pub price: usize,
}

impl Layout {
    /// Looks at the start of a file, which ends in a line feed.
    pub fn find(start: &[u8]) -> Result<Self, Problem> {
        let mut problem = Problem::NoColumns;
        for separator in SEPARATORS {
            match Self::find_with(start, separator) {
                Ok(Some(layout)) => return Ok(layout),
                Ok(None) => {}
                Err(found) => problem = found,
            }
        }
        Err(problem)
    }

    fn find_with(start: &[u8], separator: u8) -> Result<Option<Self>, Problem> {
        let mut records = Records::new(start, separator);
        let mut header = Vec::new();
        // Rows of data can come before the first that shows the columns, and must be reported.
        let mut first_line = None;
        while records.advance()? {
            let cells = (0..records.width()).map(|column| records.cell(column));
            let row: Vec<String> = cells.map(Cow::into_owned).collect();
            let figures = row.iter().filter_map(|cell| number::parse(cell)).count();
            let is_named = named(&header, &PRICE_NAMES).next().is_some();
            let least_figures = if is_named { 1 } else { 3 };
            if figures >= least_figures || time::parse(&row[0]).is_some() {
                first_line.get_or_insert(records.line());
            }
            if let Some((time, price)) = columns(&header, &row) {
                let is_clock = |&column: &usize| {
                    column != time && row.get(column).is_some_and(|cell| is_clock(cell))
                };
                return Ok(Some(Self {
                    separator,
                    first_line: first_line.unwrap_or(records.line()),
                    width: if is_named { header.len() } else { row.len() },
                    time,
                    clock: named(&header, &["time", "hour"]).find(is_clock),
                    price,
                }));
            }
            let names: Vec<String> = row.iter().map(|cell| name(cell)).collect();
            let is_header = named(&names, &PRICE_NAMES).next().is_some() && names.len() > 1;
            let filled = row.iter().filter(|cell| !cell.is_empty()).count();
            let is_other = filled > KLINE_CLOSE || named(&names, &OTHER_NAMES).next().is_some();
            if figures == 0 && (is_header || !is_named && is_other) {
                (header, first_line) = (names, None);
            }
        }
        // With no readable time at all, the names alone let the first row be reported.
        let time = named(&header, &TIME_NAMES).next();
        let price = named(&header, &PRICE_NAMES).next();
        let found = first_line.zip(time).zip(price);
        Ok(found.map(|((first_line, time), price)| Self {
            separator,
            first_line,
            width: header.len(),
            time,
            clock: None,
            price,
        }))
    }

    /// A record's time, with its clock.
    pub fn time_cell<'a>(&self, records: &'a Records<impl Read>) -> Cow<'a, str> {
        let date = records.cell(self.time);
        match self.clock {
            Some(clock) if !date.contains(':') && date.parse::<u64>().is_err() => {
                format!("{date} {}", records.cell(clock)).into()
            }
            _ => date,
        }
    }
}

fn name(cell: &str) -> String {
    let letters = cell.chars().filter(|c| c.is_alphanumeric());
    letters.flat_map(char::to_lowercase).collect()
}

/// The columns that have one of these names, best first.
fn named<'a>(header: &'a [String], names: &'a [&str]) -> impl Iterator<Item = usize> + 'a {
    names
        .iter()
        .filter_map(|name| header.iter().position(|cell| cell == name))
}

fn is_clock(cell: &str) -> bool {
    cell.find(':').is_some_and(|colon| colon <= 2)
}

/// The time's and the price's columns, if this is a row of data.
fn columns(header: &[String], row: &[String]) -> Option<(usize, usize)> {
    let is_time = |&column: &usize| {
        row.get(column)
            .is_some_and(|cell| time::parse(cell).is_some())
    };
    let figure = |column: usize| Some(number::parse(row.get(column)?)?.value());
    if let Some(price) = named(header, &PRICE_NAMES).next() {
        // yfinance heads its column of dates "Price", and other tools leave it unnamed.
        let is_unnamed = named(header, &TIME_NAMES).next().is_none();
        let candidates = named(header, &TIME_NAMES).chain(is_unnamed.then_some(0));
        // A spreadsheet rounds a Unix time when it gives it an exponent, so a date is better then.
        let time = candidates
            .filter(|column| *column != price && is_time(column))
            .min_by_key(|&column| number::exponent_digits(&row[column]).is_some())?;
        return Some((time, price));
    }
    // Under a header that names no price, any guess could be the wrong column.
    if !header.is_empty() || !is_time(&0) {
        return None;
    }
    match row.len() {
        2 => figure(1).map(|_| (0, 1)),
        KLINE_CLOSE.. => {
            let (open, high, low) = (figure(1)?, figure(2)?, figure(3)?);
            (low <= open && open <= high).then_some((0, KLINE_CLOSE))
        }
        _ => None,
    }
}
