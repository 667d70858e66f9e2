//! The flags that `simulate` and `tune` share: the prices, the pool, its keeper and the market.

use std::path::PathBuf;

use anyhow::{ensure, Result};
use clap::{value_parser, Args, ValueEnum};
use uamm_math::{MAX_DEPTH, MAX_FEE_PPM, MAX_FLOOR_PPM, PPM};
use uamm_sim::{Guard, Market, Settings};

use super::from_file::Matched;
use super::prices::PriceFiles;
use super::swaps::SwapFiles;
use crate::output::{note, warn};
use crate::ratio::bps_up_to;

/// How Pyth's fastest sponsored feeds publish: the period, the deviation and the lag.
const SPONSORED: (u32, u32, u32) = (5, 5_000, 2);

#[derive(Args, Debug)]
pub struct Scenario {
    /// Take the pool's settings from a pool file; flags override it
    #[arg(long, value_name = "FILE.toml", help_heading = "Pool")]
    pub pool_file: Option<PathBuf>,

    /// Give a price impact to selling the pool a token that is above its target [default: false]
    #[arg(long, visible_alias = "surplus-impact")]
    #[arg(value_name = "BOOL", help_heading = "Pool")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    input_slippage: Option<bool>,

    /// Keep the targets from rising with earnings [default: false]
    #[arg(long, value_name = "BOOL", help_heading = "Pool")]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "true")]
    fixed_targets: Option<bool>,

    /// The least that a swap may leave in each reserve, in millionths of its target [default: 0]
    #[arg(long, value_name = "PPM", help_heading = "Pool")]
    #[arg(value_parser = floor_ppm)]
    floor_ppm: Option<u32>,

    /// How the keeper behaves [default: honest if the pool file has a guard, or else none]
    #[arg(long, value_name = "KIND", help_heading = "Guard")]
    keeper: Option<Keeper>,

    /// How old the keeper's prices are when its post lands [default: 1]
    #[arg(long, value_name = "SECONDS", help_heading = "Guard")]
    keeper_lag: Option<u32>,

    /// The depth while a post is live, up to 100 [default: 1]
    #[arg(long, value_name = "N", help_heading = "Guard")]
    #[arg(value_parser = value_parser!(u8).range(1..=i64::from(MAX_DEPTH)))]
    guard_depth: Option<u8>,

    /// The price of SOL at which the posts' network fees are counted [default: 200]
    #[arg(long, value_name = "DOLLARS", help_heading = "Guard", value_parser = dollars)]
    sol_price: Option<f64>,

    /// How long a published price takes to reach the pool [default: 60]. With --swaps and no
    /// --oracle flag, the oracle publishes as Pyth's sponsored feeds do
    #[arg(long, value_name = "SECONDS", help_heading = "Market")]
    oracle_lag: Option<u32>,

    /// The oracle publishes this often [default: at every row, unless it has a deviation]
    #[arg(long, value_name = "SECONDS", help_heading = "Market")]
    #[arg(value_parser = value_parser!(u32).range(1..))]
    oracle_period: Option<u32>,

    /// The oracle publishes when the price has moved this far
    #[arg(
        long = "oracle-deviation-bps",
        value_name = "BPS",
        help_heading = "Market"
    )]
    #[arg(value_parser = bps_up_to::<PPM>)]
    oracle_deviation_ppm: Option<u32>,

    /// Constant product's fee [default: the pool's]
    #[arg(long = "rival-fee-bps", value_name = "BPS", help_heading = "Market")]
    #[arg(value_parser = bps_up_to::<MAX_FEE_PPM>)]
    rival_fee_ppm: Option<u32>,

    /// The median size of a synthetic trade
    #[arg(long, value_name = "DOLLARS", help_heading = "Market", value_parser = dollars)]
    #[arg(default_value_t = Settings::default().flow.trade_size)]
    trade_size: f64,

    /// The mean of the most that a synthetic trader will pay over the market [default: 30]
    #[arg(long = "tolerance-bps", value_name = "BPS", help_heading = "Market")]
    #[arg(value_parser = bps_up_to::<PPM>)]
    tolerance_ppm: Option<u32>,

    /// The seed of the synthetic trades
    #[arg(long, value_name = "N", help_heading = "Market")]
    #[arg(default_value_t = Settings::default().flow.seed)]
    seed: u64,

    #[command(flatten)]
    prices: PriceFiles,

    #[command(flatten)]
    swaps: SwapFiles,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Keeper {
    Honest,
    Hostile,
    None,
}

fn floor_ppm(text: &str) -> Result<u32> {
    let ppm = crate::ratio::ppm(text)?;
    ensure!(ppm <= MAX_FLOOR_PPM, "the most is {MAX_FLOOR_PPM}");
    Ok(ppm)
}

fn dollars(text: &str) -> Result<f64> {
    let cents = uamm_sdk::amount::parse(text.trim(), 2)?;
    Ok(cents as f64 / 100.0)
}

impl Scenario {
    /// Reads the files, and says what they lack. `change` has the last word on the settings.
    pub fn read(
        &self,
        traders: u32,
        change: impl FnOnce(&mut Settings),
    ) -> Result<(Market, Settings)> {
        self.swaps.check(&self.prices)?;
        let tokens = self.prices.read()?;
        let pool = self.pool_file.as_ref().map(|it| Matched::read(it, &tokens));
        let pool = pool.transpose()?;
        let mut settings = self.settings(traders, tokens.len(), pool.as_ref())?;
        change(&mut settings);
        let market = match pool.is_some_and(|pool| pool.has_only_rates()) {
            true => Market::of_rates(tokens, &settings)?,
            false => Market::new(tokens)?,
        };
        let market = self.swaps.add_to(market, &self.prices)?;
        market.notes().iter().for_each(note);
        let lag = settings.lag_warning(&market);
        market.warnings().iter().chain(&lag).for_each(warn);
        Ok((market, settings))
    }

    /// The defaults, under the pool file, under the flags.
    fn settings(&self, traders: u32, tokens: usize, pool: Option<&Matched>) -> Result<Settings> {
        let mut settings = Settings::default();
        self.set_oracle(pool, &mut settings);
        settings.rival_fee_ppm = self.rival_fee_ppm;
        self.swaps.set(&mut settings);
        if let Some(pool) = pool {
            pool.set(&mut settings)?;
        }
        if let Some(ppm) = self.floor_ppm {
            settings.floor_ppm = vec![ppm; tokens + 1];
        }
        settings.input_slippage = self.input_slippage.unwrap_or(settings.input_slippage);
        settings.fixed_targets = self.fixed_targets.unwrap_or(settings.fixed_targets);
        self.set_keeper(&mut settings);
        if settings.guard.is_none() && (self.guard_depth.is_some() || self.keeper_lag.is_some()) {
            warn("the pool has no keeper, so the guard's flags do nothing; add --keeper honest");
        }
        let flow = &mut settings.flow;
        (flow.traders, flow.trade_size, flow.seed) = (traders, self.trade_size, self.seed);
        flow.tolerance_ppm = self.tolerance_ppm.unwrap_or(flow.tolerance_ppm);
        Ok(settings)
    }

    fn set_oracle(&self, pool: Option<&Matched>, settings: &mut Settings) {
        settings.oracle_lag = self.oracle_lag.unwrap_or(settings.oracle_lag);
        settings.oracle_period = self.oracle_period;
        settings.oracle_deviation_ppm = self.oracle_deviation_ppm;
        if (self
            .oracle_lag
            .or(self.oracle_period)
            .or(self.oracle_deviation_ppm))
        .is_some()
        {
            return;
        }
        let (period, deviation_ppm, lag) = SPONSORED;
        let usual_gap = pool.and_then(Matched::usual_gap);
        // A rate steps so seldom that its feed's pace hardly matters.
        let has_rates = pool.is_some_and(Matched::has_only_rates);
        if self.swaps.are_given() {
            settings.oracle_period = usual_gap.or(Some(period));
            (settings.oracle_deviation_ppm, settings.oracle_lag) = (Some(deviation_ppm), lag);
        } else if let Some(gap) = usual_gap.filter(|_| !has_rates) {
            note(format!(
                "This pool's prices are updated about every {gap} s, but here they are always {} s old. \
                 With rows by the second, add --oracle-period {gap} --oracle-deviation-bps {} --oracle-lag {lag}",
                settings.oracle_lag,
                uamm_sim::text::bps(deviation_ppm)
            ));
        }
    }

    fn set_keeper(&self, settings: &mut Settings) {
        if settings.guard.is_none() && !matches!(self.keeper, None | Some(Keeper::None)) {
            settings.guard = Some(Guard::default());
        }
        let Some(guard) = &mut settings.guard else {
            return;
        };
        guard.keeper = match self.keeper {
            None | Some(Keeper::Honest) => uamm_sim::Keeper::Honest,
            Some(Keeper::Hostile) => uamm_sim::Keeper::Hostile,
            Some(Keeper::None) => uamm_sim::Keeper::None,
        };
        guard.keeper_lag = self.keeper_lag.unwrap_or(guard.keeper_lag);
        guard.depth = self.guard_depth.unwrap_or(guard.depth);
        guard.sol_price = self.sol_price.unwrap_or(guard.sol_price);
    }
}
