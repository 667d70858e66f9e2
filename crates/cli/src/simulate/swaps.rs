//! The recorded swaps that `simulate` and `tune` replay, and the flags that say how.

use std::path::PathBuf;

use anyhow::{ensure, Result};
use clap::error::{ContextKind, ErrorKind};
use clap::{value_parser, Args};
use uamm_math::MAX_FEE_PPM;
use uamm_sim::{Market, Settings, SwapFile, SwapOptions, DEFAULT_MARKOUT};

use super::prices::{spinner, PriceFiles};
use crate::ratio::bps_up_to;

/// More decimals than tokens have on any chain.
const MAX_DECIMALS: i64 = 30;
/// A year, in seconds.
const MAX_SHIFT: i64 = 366 * 86_400;

#[derive(Args, Debug)]
pub struct SwapFiles {
    /// Replay the swaps in this file in place of synthetic trades. Repeat it for more files
    #[arg(long, value_name = "FILE")]
    #[arg(help_heading = "Recorded swaps")]
    swaps: Vec<PathBuf>,

    /// Each token's decimals, as in 18,6, where the amounts are atoms [default: from the prices]
    #[arg(long, value_name = "N,N", requires = "swaps", value_delimiter = ',')]
    #[arg(help_heading = "Recorded swaps")]
    #[arg(value_parser = value_parser!(u8).range(..=MAX_DECIMALS))]
    swap_decimals: Vec<u8>,

    /// What the file calls each price file's token and then the dollar, as in SOL,USDC
    /// [default: from the prices]
    #[arg(
        long,
        value_name = "NAME,NAME",
        requires = "swaps",
        value_delimiter = ','
    )]
    #[arg(help_heading = "Recorded swaps")]
    swap_tokens: Vec<String>,

    /// Add this to each swap's time, as for another time zone
    #[arg(
        long,
        value_name = "SECONDS",
        requires = "swaps",
        allow_negative_numbers = true
    )]
    #[arg(help_heading = "Recorded swaps")]
    #[arg(value_parser = value_parser!(i64).range(-MAX_SHIFT..=MAX_SHIFT))]
    swap_shift: Option<i64>,

    /// A rival fills any swap for this much over the market [default: no rival]
    #[arg(long = "rival-cost-bps", value_name = "BPS", requires = "swaps")]
    #[arg(help_heading = "Recorded swaps")]
    #[arg(value_parser = bps_up_to::<MAX_FEE_PPM>)]
    rival_cost_ppm: Option<u32>,

    /// Value each swap at the price of this much later [default: 30]
    #[arg(long, value_name = "SECONDS", requires = "swaps")]
    #[arg(help_heading = "Recorded swaps")]
    #[arg(value_parser = value_parser!(u32).range(..=86_400))]
    markout: Option<u32>,
}

const NO_PRICES: &str = "--swaps needs a price file from another market too, such as an exchange's \
    prices by the second. A pool's own prices lag the market's, so they would hide the loss to arbitrage";

/// Why a command line was refused, where it has swaps and no prices.
pub fn missing_prices(error: &clap::Error, line: &str) -> Option<&'static str> {
    let missing = error.get(ContextKind::InvalidArg)?.to_string();
    let is_missing = error.kind() == ErrorKind::MissingRequiredArgument;
    (is_missing && missing == "<FILE>..." && line.contains("--swaps")).then_some(NO_PRICES)
}

impl SwapFiles {
    pub fn are_given(&self) -> bool {
        !self.swaps.is_empty()
    }

    /// Refuses a file that stands twice on the command line, before any is read.
    pub fn check(&self, prices: &PriceFiles) -> Result<()> {
        let whole = |path: &PathBuf| path.canonicalize().unwrap_or_else(|_| path.clone());
        let swaps = Vec::from_iter(self.swaps.iter().map(whole));
        let is_prices = prices.files.iter().any(|it| swaps.contains(&whole(it)));
        ensure!(!is_prices, NO_PRICES);
        for (index, path) in swaps.iter().enumerate() {
            let name = self.swaps[index].display();
            ensure!(!swaps[..index].contains(path), "--swaps has {name} twice");
        }
        Ok(())
    }

    pub fn set(&self, settings: &mut Settings) {
        settings.rival_cost_ppm = self.rival_cost_ppm;
        settings.markout = (self.are_given()).then(|| self.markout.unwrap_or(DEFAULT_MARKOUT));
    }

    /// Reads the files, and fits them to the market's prices.
    pub fn add_to(&self, market: Market, prices: &PriceFiles) -> Result<Market> {
        let mut options = SwapOptions::default();
        options.decimals.clone_from(&self.swap_decimals);
        options.tokens = Vec::from_iter(self.swap_tokens.iter().map(|it| it.trim().into()));
        options.shift = self.swap_shift.unwrap_or(0);
        let _spinner = spinner().with_message("Reading the swaps");
        let files = (self.swaps.iter()).map(|path| SwapFile::open(path, prices.options()));
        Ok(market.with_swaps(files.collect::<Result<_, _>>()?, &options)?)
    }
}
