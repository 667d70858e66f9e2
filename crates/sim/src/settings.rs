//! What a replay can be asked.

use serde::Serialize;
use uamm_math::{MAX_DEPTH, MAX_DRIFT_PPM, MAX_FEE_PPM, MAX_FLOOR_PPM, MAX_MANAGER_SHARE_PPM, PPM};

use crate::{Error, Guard, Keeper, Market, MAX_TRADES};

/// What each pool is worth at the first row, in dollars.
pub const STARTING_VALUE: f64 = 1_000_000.0;
/// The seconds after which a recorded swap is valued, unless the settings give another markout.
pub const DEFAULT_MARKOUT: u32 = 30;

/// The pool, its oracle and its traders. In JSON, the settings that are off are left out.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Settings {
    /// The fee, in parts per million.
    pub fee_ppm: u32,
    /// The part of the UAMM pool's fee that leaves it for its manager, in parts per million.
    pub manager_share_ppm: u32,
    /// The spread for each √second of a price's age, in parts per million: one for all the
    /// tokens, or one for each. The dollar has none.
    pub drift_ppm: Vec<u32>,
    /// How many times flatter than constant product the curve is.
    pub depth: u8,
    /// Whether an input counts for less above its target.
    pub input_slippage: bool,
    /// Whether the targets stay at the first deposit, and do not rise with earnings.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub fixed_targets: bool,
    /// The most that each reserve may hold, in parts per million of its target: none, or one for
    /// each token and then one for the dollar. Zero is no ceiling.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub ceiling_ppm: Vec<u32>,
    /// The least that each reserve may be lowered to, in parts per million of its target, listed
    /// as the ceilings are. Zero is no floor.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub floor_ppm: Vec<u32>,
    /// The guard and its keeper.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub guard: Option<Guard>,
    /// The seconds after which a published row reaches the pool.
    pub oracle_lag: u32,
    /// A feed publishes once this many seconds have passed since it last did. With neither this
    /// nor `oracle_deviation_ppm`, it publishes every row.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub oracle_period: Option<u32>,
    /// A feed publishes once its price has moved by this many parts per million since it last did.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub oracle_deviation_ppm: Option<u32>,
    /// Constant product's fee, in parts per million, where it is not `fee_ppm`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rival_fee_ppm: Option<u32>,
    /// What a rival charges over the market for any recorded swap, in parts per million. A pool
    /// must beat it as well as what the trader really got.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rival_cost_ppm: Option<u32>,
    /// The gain from a recorded swap is measured at the prices of this many seconds later, since
    /// real traders know things. `None` is [`DEFAULT_MARKOUT`].
    #[serde(skip_serializing_if = "Option::is_none")]
    pub markout: Option<u32>,
    /// The synthetic traders.
    pub flow: Flow,
}

/// Synthetic trades, which know nothing of where the price is going.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Flow {
    /// Trades a day.
    pub traders: u32,
    /// The median of their log-normal sizes, in dollars.
    pub trade_size: f64,
    /// The mean of the most that each will pay over the market, in parts per million.
    pub tolerance_ppm: u32,
    /// The same seed gives the same trades.
    pub seed: u64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            fee_ppm: 500,
            manager_share_ppm: 0,
            drift_ppm: vec![220],
            depth: 1,
            input_slippage: false,
            fixed_targets: false,
            ceiling_ppm: Vec::new(),
            floor_ppm: Vec::new(),
            guard: None,
            oracle_lag: 60,
            oracle_period: None,
            oracle_deviation_ppm: None,
            rival_fee_ppm: None,
            rival_cost_ppm: None,
            markout: None,
            flow: Flow::default(),
        }
    }
}

impl Default for Flow {
    fn default() -> Self {
        Self {
            traders: 0,
            trade_size: 200.0,
            tolerance_ppm: 3_000,
            seed: 1,
        }
    }
}

impl Settings {
    pub(crate) fn check(&self, market: &Market) -> Result<(), Error> {
        let require = |holds: bool, rule| holds.then_some(()).ok_or(Error::Setting(rule));
        require(
            self.fee_ppm.max(self.rival_fee_ppm.unwrap_or(0)) <= MAX_FEE_PPM,
            "the fee is at most 500 basis points",
        )?;
        require(
            self.manager_share_ppm <= MAX_MANAGER_SHARE_PPM,
            "the manager's part of the fee is at most a quarter",
        )?;
        require(
            (1..=MAX_DEPTH).contains(&self.depth),
            "the depth is from 1 to 100",
        )?;
        require(
            self.drift_ppm.iter().all(|&drift| drift <= MAX_DRIFT_PPM),
            "the drift is at most 100 basis points per √second",
        )?;
        require(
            [1, market.prices.len()].contains(&self.drift_ppm.len()),
            "give one drift for all the price files, or one for each",
        )?;
        require(
            (0.01..=STARTING_VALUE).contains(&self.flow.trade_size),
            "the trade size is from 0.01 to 1000000 dollars",
        )?;
        require(
            [0, market.prices.len() + 1].contains(&self.ceiling_ppm.len()),
            "give no ceilings, or one for each price file and one for the dollar",
        )?;
        require(
            self.ceiling_ppm.iter().all(|&ppm| ppm == 0 || ppm >= PPM),
            "a ceiling is 0 or at least 1000000 parts per million",
        )?;
        require(
            [0, market.prices.len() + 1].contains(&self.floor_ppm.len()),
            "give no floors, or one for each price file and one for the dollar",
        )?;
        require(
            self.floor_ppm.iter().all(|&ppm| ppm <= MAX_FLOOR_PPM),
            "a floor is at most 999999 parts per million",
        )?;
        require(
            market.swaps.is_empty() || self.flow.traders == 0,
            "the recorded swaps are the traders; leave out --traders",
        )?;
        self.guard.iter().try_for_each(Guard::check)?;
        let (start, end) = market.span();
        match u64::from(self.flow.traders).saturating_mul(end.abs_diff(start)) / 86_400 {
            ..=MAX_TRADES => Ok(()),
            trades => Err(Error::TooManyTrades(trades)),
        }
    }

    pub(crate) fn markout(&self) -> u32 {
        self.markout.unwrap_or(DEFAULT_MARKOUT)
    }

    pub(crate) fn drift_of(&self, token: usize) -> u32 {
        *self.drift_ppm.get(token).unwrap_or(&self.drift_ppm[0])
    }

    /// The guard, where a keeper posts to it.
    pub(crate) fn live_guard(&self) -> Option<Guard> {
        self.guard.filter(|guard| guard.keeper != Keeper::None)
    }
}
