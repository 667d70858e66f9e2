//! The price files that `simulate` and `tune` replay, and the flags that say how to read them.

use std::path::PathBuf;
use std::time::Duration;

use anyhow::Result;
use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressFinish};
use uamm_sim::{Columns, History, Market, ReadOptions};

use crate::output::note;

#[derive(Args, Debug)]
pub struct PriceFiles {
    /// Candles, trades or bids and asks in dollars, as .csv, .gz or .zip, for up to 7 tokens. One
    /// token's files are joined. Each is at most 2 GiB unpacked
    #[arg(value_name = "FILE", required = true)]
    pub files: Vec<PathBuf>,

    /// The column of times, by name or by number from 1 [default: found in each file]
    #[arg(long, value_name = "COLUMN", help_heading = "Price files")]
    time_column: Option<String>,

    /// The column of prices, by name or by number from 1 [default: found in each file]
    #[arg(long, value_name = "COLUMN", help_heading = "Price files")]
    price_column: Option<String>,

    /// How to read 01/02/2025, where no row of a file settles it
    #[arg(long, value_name = "ORDER", help_heading = "Price files")]
    date_order: Option<DateOrder>,

    /// How to read 1.234, where no row of a file settles it
    #[arg(long, value_name = "MARK", help_heading = "Price files")]
    decimal_mark: Option<DecimalMark>,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum DateOrder {
    DayFirst,
    MonthFirst,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum DecimalMark {
    Point,
    Comma,
}

/// It is cleared when it is dropped.
pub fn spinner() -> ProgressBar {
    let spinner = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
    spinner.enable_steady_tick(Duration::from_millis(200));
    spinner
}

impl PriceFiles {
    /// These settle a swap file's dates and numbers too.
    pub fn options(&self) -> ReadOptions {
        let mut options = ReadOptions::default();
        options.date_order = self.date_order.map(|order| match order {
            DateOrder::DayFirst => uamm_sim::DateOrder::DayFirst,
            DateOrder::MonthFirst => uamm_sim::DateOrder::MonthFirst,
        });
        options.decimal_mark = self.decimal_mark.map(|mark| match mark {
            DecimalMark::Point => uamm_sim::DecimalMark::Point,
            DecimalMark::Comma => uamm_sim::DecimalMark::Comma,
        });
        options
    }

    /// Reads one history for each token, and says which files and columns each came from.
    pub fn read(&self) -> Result<Vec<History>> {
        let mut columns = Columns::default();
        (columns.time, columns.price) = (self.time_column.clone(), self.price_column.clone());

        let spinner = spinner();
        let files = (1..).zip(&self.files).map(|(number, path)| {
            spinner.set_message(format!("Reading file {number} of {}", self.files.len()));
            History::open_columns(path, self.options(), &columns)
        });
        let files = files.collect::<Result<_, _>>();
        spinner.finish_and_clear();

        let tokens = History::join(files?)?;
        Market::check_token_count(tokens.len())?;
        tokens.iter().for_each(describe);
        Ok(tokens)
    }
}

fn describe(history: &History) {
    let sources = history.sources();
    for alike in sources.chunk_by(|a, b| a.1 == b.1) {
        match alike {
            [(first, columns), .., (last, _)] => note(format!("{first} to {last}: {columns}")),
            [(file, columns)] => note(format!("{file}: {columns}")),
            [] => {}
        }
    }
    if let [(first, _), .., (last, _)] = sources {
        let files = sources.len();
        note(format!(
            "Joined {files} files as one token, from {first} to {last}"
        ));
    }
}
