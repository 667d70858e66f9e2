//! What a pool is worth.

use uamm_math::{Atoms, Price};

use crate::{Checked, Reading, Snapshot, Value};

/// Targets that are worth less than this part of their pool leave a surplus worth a warning.
const LEAST_TARGETS_PERCENT: u128 = 95;

/// What a pool is worth at the newest prices known, however old they are.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PoolReport {
    /// Each asset's reserve, target and fair price.
    pub assets: Vec<uamm_math::Asset>,
    /// The worth of the reserves (`TV`).
    pub total_value: Value,
    /// The worth of the basket at today's supply (`TB`). Targets that have risen do not change it.
    pub target_balance: Value,
    /// The impermanent gain (`TV − TB`), in the units of [`Value`]. A loss is negative.
    pub gain: i128,
    /// The age of the oldest price, in seconds.
    pub price_age: i64,
    /// Whether the targets are worth under 95% of the pool. The rest trades with no slippage, so
    /// a stale price loses it at once. Targets lag where they are fixed, or where one reserve is
    /// not above its target and so keeps all of them from rising.
    pub targets_lag: bool,
}

impl Snapshot {
    /// Values the pool, even while a stale price, a pause or its keeper stops its trades.
    pub fn report(&self) -> Checked<PoolReport> {
        let pool = self.pool();
        let (mut assets, mut held, mut oldest) = (Vec::new(), Vec::new(), i64::MAX);
        for (index, asset) in pool.assets().iter().enumerate() {
            let reading = match self.reading(index) {
                Err(_) if asset.reading != Reading::NONE => asset.reading,
                offered => offered?,
            };
            oldest = oldest.min(reading.publish_time);
            let now = uamm_math::Asset {
                reserve: Atoms(self.holding(index)?.reserve),
                target: Atoms(asset.target),
                price: Price::exact(reading.price, reading.exponent, asset.decimals)?,
            };
            let target = match pool.is_open() {
                true => Atoms(pool.basket_target(asset)?),
                false => now.target,
            };
            assets.push(now);
            held.push(uamm_math::Asset { target, ..now });
        }
        let total_value = uamm_math::total_value(&assets)?;
        let targets_lag =
            uamm_math::target_balance(&assets).is_ok_and(|targets| is_under(targets, total_value));
        Ok(PoolReport {
            total_value,
            target_balance: uamm_math::target_balance(&held)?,
            gain: uamm_math::gain(&held)?,
            price_age: self.time().now.saturating_sub(oldest).max(0),
            targets_lag,
            assets,
        })
    }
}

/// `targets · 100 < pool · 95`, with no product that could overflow.
fn is_under(Value(targets): Value, Value(pool): Value) -> bool {
    let (hundreds, rest) = (pool / 100, pool % 100);
    targets < hundreds * LEAST_TARGETS_PERCENT + (rest * LEAST_TARGETS_PERCENT).div_ceil(100)
}
