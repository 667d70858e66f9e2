//! What a replay can be asked.

use serde::Serialize;
use uamm_math::{MAX_DEPTH, MAX_DRIFT_PPM, MAX_FEE_PPM, MAX_MANAGER_SHARE_PPM};

use crate::text::{bps, count, dollars, duration};
use crate::{Error, Market};

/// What each pool is worth at the first row, in dollars.
pub const STARTING_VALUE: f64 = 1_000_000.0;
/// The most synthetic trades in one replay.
pub const MAX_TRADES: u64 = 100_000_000;

/// The pool, its oracle and its traders.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Settings {
    /// Both pools' fee, in parts per million.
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
    /// The oracle shows the latest row that is at least this many seconds old.
    pub oracle_lag: u32,
    /// The traders other than the arbitrageur.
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
            oracle_lag: 60,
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
            self.fee_ppm <= MAX_FEE_PPM,
            "the fee is at most 500 basis points",
        )?;
        require(
            self.manager_share_ppm <= MAX_MANAGER_SHARE_PPM,
            "the manager's share is at most a quarter",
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
        let (start, end) = market.span();
        match u64::from(self.flow.traders).saturating_mul(end.abs_diff(start)) / 86_400 {
            ..=MAX_TRADES => Ok(()),
            trades => Err(Error::TooManyTrades(trades)),
        }
    }

    pub(crate) fn drift_of(&self, token: usize) -> u32 {
        *self.drift_ppm.get(token).unwrap_or(&self.drift_ppm[0])
    }

    /// Says so where the market's rows are too far apart to show the lag.
    pub fn lag_warning(&self, market: &Market) -> Option<String> {
        let (lag, step) = (i64::from(self.oracle_lag), market.step);
        let age = (lag + step - 1) / step * step;
        (lag > 0 && (step > lag || 4 * age > 5 * lag)).then(|| {
            format!(
                "rows {} apart are too far apart to show an oracle lag of {}: the oracle is {} \
                 old here, and the results are for that; use finer rows, or another --oracle-lag",
                duration(step),
                duration(lag),
                duration(age)
            )
        })
    }

    /// The pool and its oracle, in a sentence.
    pub fn describe(&self) -> String {
        let drifts: Vec<String> = self.drift_ppm.iter().map(|&ppm| bps(ppm)).collect();
        let manager = match self.manager_share_ppm {
            0 => String::new(),
            ppm => format!(" ({}% of it to the manager)", f64::from(ppm) / 1e4),
        };
        format!(
            "Fee {} bps{manager}, drift {} bps per √second, depth {}, {}input slippage, oracle lag {}.",
            bps(self.fee_ppm),
            drifts.join(" / "),
            self.depth,
            if self.input_slippage { "" } else { "no " },
            duration(self.oracle_lag.into())
        )
    }
}

impl Flow {
    /// Who trades, in a sentence.
    pub fn describe(&self) -> String {
        if self.traders == 0 {
            return "Only the arbitrageur trades.".into();
        }
        let size = match self.trade_size.fract() {
            0.0 => dollars(self.trade_size),
            _ => format!("${:.2}", self.trade_size),
        };
        format!(
            "The trader flow is synthetic: {} a day, median {size}, mean tolerance {} bps, seed {}.",
            count(self.traders.into()),
            bps(self.tolerance_ppm),
            self.seed
        )
    }
}
