//! One or more histories, aligned by time.

use std::ops::Range;

use uamm_math::MAX_ASSETS;

use crate::price_file::usual_step;
use crate::text::{several, time};
use crate::{Error, History};

/// A row's prices hold for this many seconds, or for two usual steps if that is longer.
const FRESH: i64 = 60;

/// One swap from its trader's side. Until its file has been fitted to a market, `sell` and `buy`
/// are indices of the file's labels, and the amounts are in the file's units. After that they are
/// indices of the pool's assets, and whole tokens.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Recorded {
    pub time: i64,
    pub sell: u32,
    pub buy: u32,
    pub paid: f64,
    pub received: f64,
}

impl Recorded {
    /// What the trader paid, in dollars at a row's prices.
    pub fn worth(&self, market: &Market, row: usize) -> f64 {
        self.paid * market.price(self.sell as usize, row)
    }

    /// The part of that which the trader did not get back.
    pub fn cost(&self, market: &Market, row: usize) -> f64 {
        1.0 - self.received * market.price(self.buy as usize, row) / self.worth(market, row)
    }
}

/// The market prices of a pool's tokens, at the times that all their histories have, and any
/// recorded swaps.
#[derive(Clone, Debug)]
pub struct Market {
    pub(crate) names: Vec<String>,
    pub(crate) times: Vec<i64>,
    /// For each token, its price in dollars at each time.
    pub(crate) prices: Vec<Vec<f64>>,
    /// The usual seconds between rows.
    pub(crate) step: i64,
    /// Whether the prices are rates, each of which holds until the next row.
    pub(crate) is_stepped: bool,
    /// The recorded swaps, oldest first. Each has a row.
    pub(crate) swaps: Vec<Recorded>,
    pub(crate) warnings: Vec<String>,
    pub(crate) notes: Vec<String>,
}

impl Market {
    /// Takes one history for each of 1 to 7 tokens. The dollar is the pool's last asset.
    pub fn new(mut histories: Vec<History>) -> Result<Self, Error> {
        Self::check_token_count(histories.len())?;
        let times = shared_times(&histories)?;
        let mut warnings = Vec::new();
        for history in &mut histories {
            let name = history.name.clone();
            warnings.extend(
                history
                    .warnings()
                    .iter()
                    .map(|found| format!("{name}: {found}")),
            );
            let dropped = (history.times.len() - times.len()) as u64;
            if dropped > 0 {
                let mut own = history.times.iter();
                let mut shared = times.iter().peekable();
                history.prices.retain(|_| {
                    let time = own.next();
                    shared.next_if(|&next| Some(next) == time).is_some()
                });
                let rows = several(dropped, "row");
                warnings.push(format!(
                    "{name}: left out {rows} at times that another file lacks"
                ));
            }
            history.times = Vec::new();
            let (low, high) = extremes(&history.prices);
            if low < 1e-12 || high > 1e12 || high > low * 1e9 {
                return Err(Error::PriceRange { name, low, high });
            }
        }
        let (names, prices) = histories
            .into_iter()
            .map(|one| (one.name, one.prices))
            .unzip();
        Ok(Self {
            names,
            step: usual_step(&times),
            times,
            prices,
            is_stepped: false,
            swaps: Vec::new(),
            warnings,
            notes: Vec::new(),
        })
    }

    /// Refuses a number of histories that [`Market::new`] would, before they are read.
    pub fn check_token_count(tokens: usize) -> Result<(), Error> {
        match tokens {
            1..MAX_ASSETS => Ok(()),
            _ => Err(Error::TokenCount(tokens)),
        }
    }

    /// Each row's time, in Unix seconds.
    pub fn times(&self) -> &[i64] {
        &self.times
    }

    /// Each history's warnings, with its name, and the rows that alignment left out.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// How its swap files were read, and what was assumed of them.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// An asset's price at a row. The dollar is the last asset.
    pub(crate) fn price(&self, asset: usize, row: usize) -> f64 {
        self.prices.get(asset).map_or(1.0, |prices| prices[row])
    }

    /// The row whose prices hold at a time, unless that is in a gap or outside the rows.
    pub(crate) fn row_at(&self, time: i64) -> Option<usize> {
        let (times, last) = (&self.times, self.times.len() - 1);
        // Most histories have no gaps, and then there is no need to search.
        let even = usize::try_from(time.checked_sub(times[0])? / self.step).ok();
        let is_right = |&row: &usize| row < last && (times[row]..times[row + 1]).contains(&time);
        let searched = || times.partition_point(|&at| at <= time).checked_sub(1);
        let row = even.filter(is_right).or_else(searched)?;
        let holds_for = match row == last {
            true => self.step,
            false if self.is_stepped => i64::MAX,
            false => FRESH.max(2 * self.step),
        };
        (time - times[row] < holds_for).then_some(row)
    }

    /// Drops all but two or more of the rows.
    pub(crate) fn keep(&mut self, rows: Range<usize>) {
        self.times = self.times[rows.clone()].to_vec();
        for prices in &mut self.prices {
            *prices = prices[rows.clone()].to_vec();
        }
    }

    /// Two or more of the rows, with their swaps.
    pub(crate) fn part(&self, rows: Range<usize>) -> Self {
        let prices = self.prices.iter().map(|token| token[rows.clone()].to_vec());
        let [first, end] = [rows.start, rows.end].map(|row| {
            let time = self.times.get(row).unwrap_or(&i64::MAX);
            self.swaps.partition_point(|swap| swap.time < *time)
        });
        Self {
            names: self.names.clone(),
            times: self.times[rows.clone()].to_vec(),
            prices: prices.collect(),
            step: self.step,
            is_stepped: self.is_stepped,
            swaps: self.swaps[first..end].to_vec(),
            warnings: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// The times of the first and the last row.
    pub(crate) fn span(&self) -> (i64, i64) {
        (self.times[0], self.times[self.times.len() - 1])
    }
}

/// The lowest and the highest.
pub(crate) fn extremes<'a>(numbers: impl IntoIterator<Item = &'a f64>) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), &number: &f64| (low.min(number), high.max(number));
    numbers
        .into_iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

fn shared_times(histories: &[History]) -> Result<Vec<i64>, Error> {
    let mut times = histories[0].times.clone();
    for history in &histories[1..] {
        let mut others = history.times.iter().peekable();
        times.retain(|time| {
            while others.next_if(|&other| other < time).is_some() {}
            others.peek() == Some(&time)
        });
    }
    if times.len() >= 2 {
        return Ok(times);
    }
    let spans = histories.iter().map(|History { name, times, .. }| {
        format!(
            "{name} runs from {} to {}",
            time(times[0]),
            time(times[times.len() - 1])
        )
    });
    Err(Error::NoOverlap(spans.collect::<Vec<_>>().join("; ")))
}
