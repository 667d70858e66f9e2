//! The flags that `simulate` and `tune` share: the prices, the pool file and the traders.

use std::path::{Path, PathBuf};

use anyhow::{ensure, Result};
use clap::Args;
use uamm_sim::{History, Market, Settings};

use super::prices::PriceFiles;
use crate::output::warn;
use crate::pool_file::PoolFile;

#[derive(Args, Debug)]
pub struct Scenario {
    /// Take the pool's settings from a pool file; flags override it
    #[arg(long, value_name = "FILE.toml", help_heading = "Pool")]
    pool_file: Option<PathBuf>,

    /// Count an input for less above its target [default: false]
    #[arg(long, value_name = "BOOL", help_heading = "Pool")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    input_slippage: Option<bool>,

    /// The oracle shows the latest row that is at least this old
    #[arg(long, value_name = "SECONDS", help_heading = "Market")]
    #[arg(default_value_t = Settings::default().oracle_lag)]
    oracle_lag: u32,

    /// The median size of a synthetic trade
    #[arg(long, value_name = "DOLLARS", help_heading = "Market", value_parser = trade_size)]
    #[arg(default_value_t = Settings::default().flow.trade_size)]
    trade_size: f64,

    /// The mean of the most that a synthetic trader will pay over the market [default: 30]
    #[arg(long = "tolerance-bps", value_name = "BPS", help_heading = "Market")]
    #[arg(value_parser = ppm_from_bps::<{ uamm_math::PPM }>)]
    tolerance_ppm: Option<u32>,

    /// The seed of the synthetic trades
    #[arg(long, value_name = "N", help_heading = "Market")]
    #[arg(default_value_t = Settings::default().flow.seed)]
    seed: u64,

    #[command(flatten)]
    pub prices: PriceFiles,
}

/// Reads basis points as parts per million, up to `MAX_PPM`.
pub fn ppm_from_bps<const MAX_PPM: u32>(text: &str) -> Result<u32> {
    let ppm = uamm_sdk::amount::parse(text.trim(), 2)?;
    ensure!(
        ppm <= u64::from(MAX_PPM),
        "the most is {}",
        uamm_sim::text::bps(MAX_PPM)
    );
    Ok(ppm as u32)
}

fn trade_size(text: &str) -> Result<f64> {
    let cents = uamm_sdk::amount::parse(text.trim(), 2)?;
    Ok(cents as f64 / 100.0)
}

impl Scenario {
    /// The defaults, under the pool file, under the flags.
    pub fn settings(&self, traders: u32, tokens: &[History]) -> Result<Settings> {
        let mut settings = Settings::default();
        if let Some(path) = &self.pool_file {
            self.take_pool_file(path, tokens, &mut settings)?;
        }
        settings.input_slippage = self.input_slippage.unwrap_or(settings.input_slippage);
        settings.oracle_lag = self.oracle_lag;
        let flow = &mut settings.flow;
        (flow.traders, flow.trade_size, flow.seed) = (traders, self.trade_size, self.seed);
        flow.tolerance_ppm = self.tolerance_ppm.unwrap_or(flow.tolerance_ppm);
        Ok(settings)
    }

    /// Aligns the tokens' prices, and warns of what they lack.
    pub fn market(tokens: Vec<History>, settings: &Settings) -> Result<Market> {
        let market = Market::new(tokens)?;
        for warning in market
            .warnings()
            .iter()
            .chain(&settings.lag_warning(&market))
        {
            warn(warning);
        }
        Ok(market)
    }

    fn take_pool_file(
        &self,
        path: &Path,
        files: &[History],
        settings: &mut Settings,
    ) -> Result<()> {
        let pool = PoolFile::read(path)?;
        let mut tokens: Vec<_> = pool.assets.iter().map(|asset| &asset.new).collect();
        let dollar = tokens
            .iter()
            .rposition(|token| token.symbol.to_uppercase().contains("USD"));
        let dollar = tokens.remove(dollar.unwrap_or(tokens.len() - 1));
        let symbols: Vec<&str> = tokens.iter().map(|token| token.symbol.as_str()).collect();
        ensure!(
            symbols.len() == files.len(),
            "{}: {} stands for the dollar, so give one price file for each of: {}",
            path.display(),
            dollar.symbol,
            symbols.join(", ")
        );
        settings.fee_ppm = pool.settings.fee_ppm;
        settings.manager_share_ppm = pool.settings.manager_share_ppm;
        settings.depth = pool.settings.depth;
        settings.input_slippage = pool.settings.input_slippage;
        settings.drift_ppm.clear();
        for index in assign(files, &symbols) {
            let (symbol, prices) = (symbols[index], tokens[index].price_settings);
            settings.drift_ppm.push(prices.drift_ppm);
            if self.oracle_lag > prices.max_age {
                warn(format!(
                    "the real pool would refuse every {symbol} price, for the oracle lag is over \
                     its max_age of {} s; the replay accepts them",
                    prices.max_age
                ));
            }
        }
        Ok(())
    }
}

/// The index of each file's token: the longest symbol in the file's name, or else the first left.
fn assign(files: &[History], symbols: &[&str]) -> Vec<usize> {
    let mut left: Vec<usize> = (0..symbols.len()).collect();
    let by_name = files.iter().map(|file| {
        let name = file.name().to_uppercase();
        let named = left
            .iter()
            .filter(|&&token| name.contains(&symbols[token].to_uppercase()));
        let token = *named.max_by_key(|&&token| symbols[token].len())?;
        left.retain(|&other| other != token);
        Some(token)
    });
    let by_name: Vec<Option<usize>> = by_name.collect();
    let mut left = left.into_iter();
    by_name
        .into_iter()
        .filter_map(|token| token.or_else(|| left.next()))
        .collect()
}
