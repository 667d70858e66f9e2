//! A file's separator, its first row of prices and the columns that matter.

use std::borrow::Cow;
use std::io::Read;

use super::column::Convention;
use super::header::Header;
use super::headerless::{self, Guess};
use super::notice::excerpt;
use super::price::Price;
use super::records::Records;
use super::search::{Found, Start};
use super::{time, Columns, Problem};

/// The comma is last, for it may be the decimal mark in a file that has one of the others.
pub const SEPARATORS: [u8; 4] = *b"\t;|,";
/// A message lists this many columns.
const LISTED: usize = 16;

/// Where a file keeps its times and prices.
pub struct Layout {
    pub separator: u8,
    /// Lines before this one are titles and headers.
    pub first_line: u64,
    /// The columns that the header, or else the first row, has.
    pub width: usize,
    pub price: Price,
    time: usize,
    /// The time of day, where it has a column apart from the date.
    clock: Option<usize>,
    flat_candles: Option<usize>,
    header: Header,
}

impl Layout {
    /// Looks at the start of a file, which ends in a line feed.
    pub fn find(
        start: &[u8],
        columns: &Columns,
        mark: Option<Convention>,
    ) -> Result<Self, Problem> {
        let (mut problem, mut found) = (None, Vec::new());
        for separator in SEPARATORS {
            let (split, fault) = Start::split(start, separator, columns, mark);
            problem = fault.or(problem);
            match split.search() {
                Ok(Found {
                    guess,
                    header,
                    first_line,
                    width,
                }) => {
                    let Guess {
                        time,
                        clock,
                        price,
                        flat_candles,
                    } = guess;
                    let is_numbered = (columns.price.as_ref())
                        .is_some_and(|choice| choice.trim().parse::<usize>().is_ok());
                    if !is_numbered && header.is_repeated(price.column()) {
                        let name = header.label(price.column());
                        return Err(Problem::UnknownColumns {
                            cause: format!("several columns are named {name}"),
                            found: list(header.cells()),
                        });
                    }
                    return Ok(Self {
                        separator,
                        first_line,
                        width,
                        price,
                        time,
                        clock,
                        flat_candles,
                        header,
                    });
                }
                Err(cells) if cells.len() > found.len().max(1) => found = cells,
                Err(_) => {}
            }
        }
        Err(match problem {
            _ if !found.is_empty() => unknown(&found, columns),
            problem => problem.unwrap_or(Problem::NoColumns),
        })
    }

    /// A record's time, with its clock.
    pub fn time_cell<'a>(&self, records: &'a Records<impl Read>) -> Cow<'a, str> {
        time::cell(records, self.time, self.clock)
    }

    /// Lets a row show the order of candles that have all been flat so far.
    pub fn settle(
        &mut self,
        records: &Records<impl Read>,
        mark: Option<Convention>,
    ) -> Result<(), Problem> {
        let Some(first) = self.flat_candles else {
            return Ok(());
        };
        if records.line() < self.first_line || records.cell(first + 1) == records.cell(first + 3) {
            return Ok(());
        }
        let row = records.row();
        let candle = headerless::figures(&[&row], self.time, first, mark);
        let (close, is_settled) =
            headerless::close(&candle).ok_or_else(|| unknown(&row, &Columns::default()))?;
        if is_settled {
            (self.price, self.flat_candles) = (Price::Plain(first + close), None);
        }
        Ok(())
    }

    /// The columns, as people are told them.
    pub fn describe(&self) -> String {
        let label = |column| self.header.label(column);
        let clock = (self.clock).map_or(String::new(), |it| format!(" and {}", label(it)));
        let price = match self.price {
            Price::Plain(column) => label(column),
            Price::Scaled { column, exponent } => {
                format!("{} scaled by {}", label(column), label(exponent))
            }
            Price::Middle(bid, ask) => format!("the middle of {} and {}", label(bid), label(ask)),
        };
        format!(
            "times from {}{clock}, prices from {price}",
            label(self.time)
        )
    }
}

pub fn list(cells: &[String]) -> String {
    let listed = (1..).zip(cells).take(LISTED);
    let listed: Vec<_> = listed
        .map(|(number, cell)| format!("{number} \"{}\"", excerpt(cell)))
        .collect();
    listed.join(", ") + if cells.len() > LISTED { ", ..." } else { "" }
}

fn unknown(cells: &[String], columns: &Columns) -> Problem {
    let flags = [
        ("--time-column", &columns.time),
        ("--price-column", &columns.price),
    ];
    let given =
        flags.map(|(flag, choice)| Some(format!(" {flag} \"{}\"", excerpt(choice.as_ref()?))));
    let given: String = given.into_iter().flatten().collect();
    Problem::UnknownColumns {
        cause: match given.is_empty() {
            true => "cannot tell which columns hold the time and the price: the file needs columns named \"date\" and \"close\" with rows under them".into(),
            false => format!("found no rows with a time and a price for{given}"),
        },
        found: list(cells),
    }
}
