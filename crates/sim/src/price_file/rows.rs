//! Reads each row's time and price, in the file's order.

use std::io::{Cursor, Read};

use super::column::Column;
use super::layout::Layout;
use super::notice::excerpt;
use super::records::Records;
use super::{number, time, Columns, Problem, ReadOptions, Warning, MAX_ROWS};

/// The first row of prices must start within this many bytes.
const START_BYTES: u64 = 64 << 10;
/// Excel keeps this many digits of a long number that it shows with an exponent.
const ROUNDED_DIGITS: usize = 6;

/// A file's times and prices.
pub struct Rows {
    pub times: Vec<i64>,
    pub prices: Vec<f64>,
    pub warnings: Vec<Warning>,
    /// The columns that were read, in words.
    pub columns: String,
    /// The first time that has an exponent, and so may have been rounded.
    pub exponent_time: Option<String>,
}

/// The first bytes of a text, and how many of them are in whole lines.
pub fn start_of(text: impl Read) -> Result<(Vec<u8>, usize), Problem> {
    let mut start = Vec::new();
    text.take(START_BYTES).read_to_end(&mut start)?;
    let last_feed = start.iter().rposition(|&byte| byte == b'\n');
    Ok((start, last_feed.map_or(0, |end| end + 1)))
}

pub fn read(mut text: impl Read, options: ReadOptions, columns: &Columns) -> Result<Rows, Problem> {
    let (start, whole_lines) = start_of(&mut text)?;
    let mark = options.mark();
    let layout = Layout::find(&start[..whole_lines], columns, mark)?;
    let mut records = Records::new(Cursor::new(start).chain(text), layout.separator);
    let mut table = Table::new(layout, options);
    while records.advance()? {
        table.layout.settle(&records, mark)?;
        table.add(&records)?;
    }
    table.finish()
}

/// How many rows were skipped for one reason, and the line of the first.
#[derive(Default)]
pub struct Skipped(pub Option<(u64, u64)>);

impl Skipped {
    pub fn add(&mut self, line: u64) {
        self.0.get_or_insert((0, line)).0 += 1;
    }
}

struct Table {
    layout: Layout,
    times: Column<i64>,
    prices: Column<f64>,
    empty_times: Skipped,
    empty_prices: Skipped,
    /// The first time that has an exponent, and the most digits that any such time has.
    exponents: Option<(String, usize)>,
}

impl Table {
    fn new(layout: Layout, options: ReadOptions) -> Self {
        Self {
            layout,
            times: Column::new(&time::DATE_ORDERS, options.order()),
            prices: Column::new(&number::DECIMAL_MARKS, options.mark()),
            empty_times: Skipped::default(),
            empty_prices: Skipped::default(),
            exponents: None,
        }
    }

    fn add(&mut self, record: &Records<impl Read>) -> Result<(), Problem> {
        let line = record.line();
        if line < self.layout.first_line {
            return Ok(());
        }
        let time_cell = self.layout.time_cell(record);
        let Some(time) = time::parse(&time_cell) else {
            // Totals, notes and the headers of joined files have no time.
            if !time_cell.contains(char::is_numeric)
                || record.cell(self.layout.price.column()).is_empty()
            {
                self.empty_times.add(line);
                return Ok(());
            }
            return Err(time::unreadable(&time_cell, line));
        };
        let price = self.layout.price.read(record);
        if !matches!(price, Ok(None)) {
            record.check_width(self.layout.width, self.layout.price.column(), "its price")?;
        }
        let Some((price, price_cell)) = price.map_err(|cause| Problem::at(line, cause))? else {
            self.empty_prices.add(line);
            return self.times.note(time, &time_cell, line);
        };
        if self.times.len() == MAX_ROWS {
            return Err(Problem::TooLarge);
        }
        if let Some(digits) = number::exponent_digits(&time_cell) {
            let (_, most) = self
                .exponents
                .get_or_insert_with(|| (excerpt(&time_cell), 0));
            *most = digits.max(*most);
        }
        self.times.push(time, &time_cell, line)?;
        self.prices.push(price, &price_cell, line)
    }

    fn finish(mut self) -> Result<Rows, Problem> {
        if let Some((cell, ..=ROUNDED_DIGITS)) = self.exponents {
            return Err(Problem::RoundedTimes(cell));
        }
        self.prices.settle_by_separator(self.layout.separator);
        let prices = self
            .empty_prices
            .0
            .map(|(rows, line)| Warning::EmptyPrices { rows, line });
        let times = self
            .empty_times
            .0
            .map(|(rows, line)| Warning::EmptyTimes { rows, line });
        Ok(Rows {
            columns: self.layout.describe(),
            times: self.times.finish()?,
            prices: self.prices.finish()?,
            warnings: prices.into_iter().chain(times).collect(),
            exponent_time: self.exponents.map(|(cell, _)| cell),
        })
    }
}
