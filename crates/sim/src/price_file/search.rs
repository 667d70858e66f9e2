//! Looks through the start of a file for its header and its first row of prices.

use super::column::Convention;
use super::header::Header;
use super::headerless::{self, Guess};
use super::price::Price;
use super::records::Records;
use super::{names, number, time, Columns, Problem};

/// The start of a file, split by one separator.
pub struct Start<'a> {
    lines: Vec<u64>,
    rows: Vec<Vec<String>>,
    columns: &'a Columns,
    mark: Option<Convention>,
}

pub struct Found {
    pub guess: Guess,
    pub header: Header,
    pub first_line: u64,
    pub width: usize,
}

fn figures(row: &[String]) -> usize {
    row.iter().filter_map(|cell| number::parse(cell)).count()
}

impl<'a> Start<'a> {
    /// Also returns the fault that ended the rows early. A quotation may just run on past `start`.
    pub fn split(
        start: &[u8],
        separator: u8,
        columns: &'a Columns,
        mark: Option<Convention>,
    ) -> (Self, Option<Problem>) {
        let (mut lines, mut rows) = (Vec::new(), Vec::new());
        let mut records = Records::new(start, separator);
        let fault = loop {
            match records.advance() {
                Ok(true) => rows.push(records.row()),
                end => break end.err(),
            }
            lines.push(records.line());
        };
        (
            Self {
                lines,
                rows,
                columns,
                mark,
            },
            fault,
        )
    }

    /// The columns, or else the names or the cells among which they are not.
    pub fn search(&self) -> Result<Found, Vec<String>> {
        let (columns, mut header) = (self.columns, Header::default());
        // Rows of data can come before the first that shows the columns, and must be reported.
        let mut first_row = None;
        for (at, row) in self.rows.iter().enumerate() {
            let (is_known, is_dated) = (header.is_known(columns), time::parse(&row[0]).is_some());
            let named_time = header.named(names::TIME).next().and_then(|it| row.get(it));
            if is_dated
                || named_time.is_some_and(|it| time::parse(it).is_some())
                || figures(row) >= if is_known { 1 } else { 3 }
            {
                first_row.get_or_insert(at);
            }
            let only_figure = || (first_row == Some(at)).then(|| self.only_figure(&header, at))?;
            let guess = match header.price(columns).or_else(only_figure) {
                Some(price) => self.named(&header, at, price),
                None => self.unnamed(&header, at)?,
            };
            if let Some(guess) = guess {
                if !is_known && header.cells().len() != row.len() {
                    header = Header::default();
                }
                let width = if is_known {
                    header.cells().len()
                } else {
                    row.len()
                };
                return Ok(self.with(guess, header, first_row.unwrap_or(at), width));
            }
            let names = Header::new(row);
            let may_replace = !is_known && !is_dated && (names.is_other() || !header.is_other());
            if figures(row) == 0 && (names.is_known(columns) || may_replace && row.len() > 1) {
                first_row = first_row.filter(|_| !names.is_known(columns) && !names.is_other());
                header = names;
            }
        }
        // With no readable time at all, the names alone let the first row be reported.
        let time = header
            .named(names::TIME)
            .next()
            .filter(|_| columns.time.is_none());
        match (first_row, time, header.price(columns)) {
            (Some(at), Some(time), Some(price))
                if price.column() < header.cells().len() && price.column() != time =>
            {
                let guess = Guess {
                    time,
                    clock: None,
                    price,
                    flat_candles: None,
                };
                let width = header.cells().len();
                Ok(self.with(guess, header, at, width))
            }
            (None, Some(_), Some(_)) if columns.price.is_none() => Err(Vec::new()),
            (Some(at), ..) if header.cells().is_empty() => Err(self.rows[at].clone()),
            _ => Err(header.cells().to_vec()),
        }
    }

    /// Beside a named time, the only column of figures is the price under any name, such as its symbol.
    fn only_figure(&self, header: &Header, at: usize) -> Option<Price> {
        let (time, row) = (header.named(names::TIME).next()?, &self.rows[at]);
        let is_figure = |row: &[String], column| {
            column != time
                && row
                    .get(column)
                    .is_some_and(|it: &String| number::parse(it).is_some())
        };
        let price = (0..row.len()).find(|&column| is_figure(row, column))?;
        let has_other = |row: &Vec<String>| {
            row.len() > header.cells().len()
                || (0..row.len()).any(|column| column != price && is_figure(row, column))
        };
        let is_only = self.columns.price.is_none()
            && !header.is_other()
            && !self.rows[at..].iter().any(has_other);
        is_only.then_some(Price::Plain(price))
    }

    /// The columns of a row under a header that shows the price, or where the user has chosen it.
    fn named(&self, header: &Header, at: usize, mut price: Price) -> Option<Guess> {
        let row = &self.rows[at];
        let is_known = header.is_known(self.columns);
        if price.column() >= row.len().max(header.cells().len()) {
            return None;
        }
        let time = match self.columns.time {
            None if header.cells().is_empty() => {
                headerless::time_column(row).filter(|&it| it != price.column())?
            }
            _ => header.time_in(row, price, self.columns)?,
        };
        let is_clock = |&column: &usize| {
            column != time && row.get(column).is_some_and(|it| time::is_clock(it))
        };
        let clock = (header.named(names::CLOCK).find(is_clock))
            .or_else(|| headerless::clock_column(row, time).filter(|_| !is_known));
        // Some exports keep the exponent beside a price that they have already scaled.
        if let Price::Scaled { column, .. } = price {
            let mut prices = self.rows[at..]
                .iter()
                .filter_map(|row| number::parse(row.get(column)?));
            if prices.any(|it| it.value().fract() != 0.0) {
                price = Price::Plain(column);
            }
        }
        Some(Guess {
            time,
            clock,
            price,
            flat_candles: None,
        })
    }

    /// The columns that the rows from this one show. Rows that show none end the search.
    fn unnamed(&self, header: &Header, at: usize) -> Result<Option<Guess>, Vec<String>> {
        let row = &self.rows[at];
        let time = match &self.columns.time {
            Some(choice) => header
                .chosen(choice)
                .filter(|&it| row.get(it).is_some_and(|it| time::parse(it).is_some())),
            None => headerless::time_column(row),
        };
        let has_figure = |&time: &usize| {
            (row.iter().enumerate())
                .any(|(column, cell)| column != time && number::parse(cell).is_some())
        };
        // Under a header that names no price, any guess could be the wrong column.
        let is_headed = header.is_other() || row.len() > 2 && header.cells().len() == row.len();
        let Some(time) =
            time.filter(|it| has_figure(it) && !is_headed && self.columns.price.is_none())
        else {
            return Ok(None);
        };
        let is_data =
            |row: &&Vec<String>| figures(row) > 0 || !Header::new(row).is_known(self.columns);
        let rows: Vec<&[String]> = self.rows[at..]
            .iter()
            .take_while(is_data)
            .map(Vec::as_slice)
            .collect();
        match headerless::guess(&rows, time, self.mark) {
            None if rows.len() > 1 => Err(row.clone()),
            guess => Ok(guess),
        }
    }

    fn with(&self, guess: Guess, header: Header, first_row: usize, width: usize) -> Found {
        let first_line = self.lines[first_row];
        Found {
            guess,
            header,
            first_line,
            width,
        }
    }
}
