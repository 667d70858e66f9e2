//! What the policy is shown of one asset, if its price can be trusted.

use std::time::{Duration, Instant};

use uamm_policy::Seen;
use uamm_sdk::math::PPM;
use uamm_sdk::{Asset, Reading};

use super::Halt;
use crate::cluster::PoolView;
use crate::prices::{is_pegged_feed, Books, Consensus, Source};

/// Sources see a jump one after another. Meanwhile a quote that covers them all is better than none.
const SPLIT_GRACE: Duration = Duration::from_secs(2);
/// Markets that have never been this close to Pyth may be another token's. They are not checked
/// again: when a crash leaves Pyth behind, the guard is needed most.
const NEAR_PYTH: f64 = 0.05;

pub struct Sight {
    source: Source<usize>,
    is_pegged: bool,
    has_met_pyth: bool,
    /// When the sources last agreed.
    agreed: Option<Instant>,
}

impl Sight {
    pub fn new(asset: &Asset, source: Source<usize>) -> Self {
        Self {
            source,
            is_pegged: is_pegged_feed(&asset.feed_id),
            has_met_pyth: false,
            agreed: None,
        }
    }

    /// The asset at `index`, where `time` is the cluster's.
    pub fn look(
        &mut self,
        books: &Books,
        (view, index): (&PoolView, usize),
        time: i64,
        now: Instant,
    ) -> Result<Seen, Halt> {
        let (asset, pyth) = (&view.pool.assets()[index], view.price(index));
        let price = match &self.source {
            Source::Markets(places) => books.consensus(places, now),
            Source::Usdt => books.usdt(now),
            Source::Pyth => own_spread(asset, &view.readings[index], pyth, time),
        };
        let price = price.ok_or(Halt::TooFewSources(asset.symbol))?;
        if price.agreed {
            self.agreed = Some(now);
            self.has_met_pyth |= (price.middle() / pyth - 1.0).abs() <= NEAR_PYTH;
        }
        if self.agreed.is_none_or(|at| now > at + SPLIT_GRACE) {
            return Err(Halt::Disagreement(asset.symbol));
        }
        if !self.has_met_pyth {
            return Err(Halt::FarFromPyth(asset.symbol));
        }
        let mut seen = match self.is_pegged {
            true => Seen::pegged(price.middle()),
            false => Seen::new(price.middle()),
        };
        seen.doubt = (price.high - price.low) / 2.0;
        Ok(seen)
    }
}

/// The bid and the ask that the pool has with no guard.
fn own_spread(asset: &Asset, reading: &Reading, price: f64, time: i64) -> Option<Consensus> {
    let (settings, age) = (
        asset.price_settings,
        time.saturating_sub(reading.publish_time),
    );
    let confidence = reading.confidence as f64 / reading.price as f64;
    let ppm = f64::from(settings.confidence_multiple_ppm) * confidence
        + f64::from(settings.drift_ppm) * (age.max(0) as f64).sqrt();
    let spread = (ppm / f64::from(PPM)).min(0.5);
    price.is_normal().then_some(Consensus {
        low: price * (1.0 - spread),
        high: price * (1.0 + spread),
        agreed: true,
    })
}
