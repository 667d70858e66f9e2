//! Reads files of recorded swaps, and fits them to a market's prices.
//!
//! A file says little of what its numbers mean. So its rows are read as they stand, and the prices
//! then show which token is which, its decimals, and whether the two files belong together.

mod columns;
mod direction;
mod level;
mod names;
mod period;
mod row;
mod rows;
mod timing;
mod tokens;

use std::io::Read;
use std::path::Path;

use crate::market::Recorded;
use crate::price_file::{decode, unpack};
use crate::text::printable;
use crate::{Market, Problem, ReadError, ReadOptions, MAX_FILE_BYTES};

/// Settles what a swap file leaves open.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct SwapOptions {
    /// Each token's decimals, where the amounts are atoms. The prices show whose each is.
    pub decimals: Vec<u8>,
    /// What the file calls each of the market's tokens and then the dollar: a symbol, an address
    /// or a column's name.
    pub tokens: Vec<String>,
    /// Seconds to add to each swap's time.
    pub shift: i64,
}

/// What a file calls one token.
#[derive(Clone, Debug)]
struct Label {
    /// Its symbol, or else its address or its column's name.
    name: String,
    /// Its address, where the file has those.
    address: String,
    /// Whether any of its amounts has a fraction, as no amount in atoms does.
    has_fraction: bool,
}

/// A file of swaps, as read. [`Market::with_swaps`] gives it its meaning.
#[derive(Clone, Debug)]
pub struct SwapFile {
    name: String,
    swaps: Vec<Recorded>,
    labels: Vec<Label>,
    /// Whether each row has a price and one amount, from which the other was worked out.
    is_priced: bool,
    remarks: Remarks,
}

/// What people are told of their files.
#[derive(Clone, Debug, Default)]
struct Remarks {
    notes: Vec<String>,
    warnings: Vec<String>,
}

impl SwapFile {
    /// Reads a swap file, which may be packed by gzip or ZIP, within the limits of a price file.
    pub fn open(path: &Path, options: ReadOptions) -> Result<Self, ReadError> {
        unpack::path(path, |name, bytes| Self::parse(name, bytes, options))
    }

    /// Reads a swap file's bytes. Messages call it `name`.
    pub fn read(name: &str, bytes: impl Read, options: ReadOptions) -> Result<Self, ReadError> {
        unpack::stream(bytes, MAX_FILE_BYTES, |bytes| {
            Self::parse(name, bytes, options)
        })
        .map_err(|problem| ReadError::new(name, problem))
    }

    fn parse(name: &str, bytes: &mut dyn Read, options: ReadOptions) -> Result<Self, Problem> {
        rows::read(printable(name), decode::text(bytes)?, options)
    }

    /// Turns labels into assets and amounts into whole tokens, and checks them against the prices.
    fn fit(&mut self, market: &Market, options: &SwapOptions) -> Result<(), String> {
        for swap in &mut self.swaps {
            swap.time = swap.time.saturating_add(options.shift);
        }
        period::keep_priced(self, market)?;
        tokens::identify(self, market, options)?;
        timing::check(self, market, options.shift)?;
        direction::settle(self, market)?;
        level::check(self, market)
    }
}

impl Market {
    /// Adds recorded swaps, which a replay then takes in place of synthetic orders. Rows long before
    /// the first swap or after the last are left out.
    ///
    /// A file that does not fit the prices is refused. [`Self::notes`] says what was assumed of the
    /// others, and [`Self::warnings`] what was left out.
    pub fn with_swaps(
        mut self,
        files: Vec<SwapFile>,
        options: &SwapOptions,
    ) -> Result<Self, ReadError> {
        let mut swaps = Vec::new();
        for mut file in files {
            let name = file.name.clone();
            (file.fit(&self, options))
                .map_err(|cause| ReadError::new(&name, Problem::Swaps(cause)))?;
            let named = |remark| format!("{name}: {remark}");
            self.notes.extend(file.remarks.notes.into_iter().map(named));
            (self.warnings).extend(file.remarks.warnings.into_iter().map(named));
            if swaps.is_empty() {
                swaps = file.swaps;
            } else {
                swaps.append(&mut file.swaps);
                swaps.sort_by_key(|swap| swap.time);
            }
        }
        Ok(period::cover(self, swaps))
    }
}

/// The value below which this part of the numbers lie. There is at least one.
fn quantile(mut numbers: Vec<f64>, part: f64) -> f64 {
    let index = ((numbers.len() - 1) as f64 * part).round() as usize;
    *numbers.select_nth_unstable_by(index, f64::total_cmp).1
}

/// Fewer than twice `least` of the items, spread evenly over them.
fn sample<T>(items: &[T], least: usize) -> impl Iterator<Item = &T> + Clone {
    items.iter().step_by((items.len() / least).max(1))
}
