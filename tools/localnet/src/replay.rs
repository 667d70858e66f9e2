//! A price history, by the second.

use std::path::Path;

use uamm_fixtures::Price;
use uamm_sim::{Columns, DateOrder, DecimalMark, History, ReadOptions};

use crate::{Error, Result};

// The reader's errors name these flags, which are those of `uamm simulate`.
/// What a price file leaves open.
#[derive(clap::Args, Clone, Debug, Default)]
#[command(next_help_heading = "The price file")]
pub struct FileFlags {
    /// The column of times, by name or by number from 1
    #[arg(long, value_name = "COLUMN")]
    time_column: Option<String>,
    /// The column of prices, by name or by number from 1
    #[arg(long, value_name = "COLUMN")]
    price_column: Option<String>,
    /// How to read 01/02/2025
    #[arg(long, value_name = "ORDER", value_parser = ["day-first", "month-first"])]
    date_order: Option<String>,
    /// How to read 1.234
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"])]
    decimal_mark: Option<String>,
}

impl FileFlags {
    fn options(&self) -> (ReadOptions, Columns) {
        let (mut options, mut columns) = (ReadOptions::default(), Columns::default());
        options.date_order = self.date_order.as_deref().map(|order| match order {
            "day-first" => DateOrder::DayFirst,
            _ => DateOrder::MonthFirst,
        });
        options.decimal_mark = self.decimal_mark.as_deref().map(|mark| match mark {
            "point" => DecimalMark::Point,
            _ => DecimalMark::Comma,
        });
        (columns.time, columns.price) = (self.time_column.clone(), self.price_column.clone());
        (options, columns)
    }
}

/// A price file, in any layout that `uamm simulate` reads. Seconds count from its first row, and a
/// row's price stands until the next.
pub struct Replay(History);

impl Replay {
    /// Reads a file.
    pub fn open(path: &Path, flags: &FileFlags) -> Result<Self> {
        let (options, columns) = flags.options();
        let history = History::open_columns(path, options, &columns).map_err(Error::invalid)?;
        for &price in history.prices() {
            let price = Price::new(price).checked();
            price.map_err(|error| Error::file(path, error))?;
        }
        Ok(Self(history))
    }

    /// What was odd in the file, though it could be read.
    pub fn warnings(&self) -> Vec<String> {
        self.0.warnings().iter().map(ToString::to_string).collect()
    }

    /// The second of its last row.
    pub fn seconds(&self) -> u64 {
        self.second_of(self.0.times().len() - 1)
    }

    /// The price at a second. The last stands for ever.
    pub fn price(&self, second: u64) -> f64 {
        let times = self.0.times();
        let rows = times.partition_point(|&time| time.abs_diff(times[0]) <= second);
        self.0.prices()[rows - 1]
    }

    /// The first second of the stretch of this length whose squared moves add up to most.
    pub fn most_violent(&self, seconds: u64) -> u64 {
        let prices = self.0.prices();
        let square = |row: usize| (prices[row] / prices[row - 1]).ln().powi(2);
        let (mut first, mut sum, mut best) = (0, 0.0, (0.0, 0));
        for last in 1..prices.len() {
            sum += square(last);
            let start = self.second_of(last).saturating_sub(seconds);
            while first < last && self.second_of(first + 1) <= start {
                first += 1;
                sum -= square(first);
            }
            if sum > best.0 {
                best = (sum, start);
            }
        }
        best.1
    }

    fn second_of(&self, row: usize) -> u64 {
        self.0.times()[row].abs_diff(self.0.times()[0])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn replay(rows: &[(u64, f64)]) -> Replay {
        let rows = rows
            .iter()
            .map(|(second, price)| format!("{},{price}\n", 1_700_000_000 + second));
        let file = "time,price\n".to_owned() + &rows.collect::<String>();
        Replay(History::read("SOL", file.as_bytes(), ReadOptions::default()).unwrap())
    }

    #[test]
    fn a_price_stands_until_the_next_row() {
        let replay = replay(&[(0, 20.0), (1, 21.0), (5, 22.0)]);
        let prices = [0, 1, 4, 5, 99].map(|second| replay.price(second));
        assert_eq!(prices, [20.0, 21.0, 21.0, 22.0, 22.0]);
        assert_eq!(replay.seconds(), 5);
    }

    #[test]
    fn three_swings_are_more_violent_than_one_larger_move() {
        let prices = [100, 103, 103, 103, 103, 105, 103, 105, 105, 105];
        let rows: Vec<_> = (0..).zip(prices.map(f64::from)).collect();
        assert_eq!(replay(&rows).most_violent(3), 4);
        assert_eq!(replay(&rows).most_violent(1), 0);
    }
}
