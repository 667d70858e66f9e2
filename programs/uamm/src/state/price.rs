//! Which of Pyth's readings an asset accepts, and the bid and ask that it makes of one.

use uamm_math::{Error as MathError, OraclePrice, Price, PPM};

use crate::constants::MAX_PRICE_LEAD;
use crate::external::Reading;
use crate::state::{Asset, PriceSettings};
use crate::{Checked, Detail, Refusal, UammError};

/// When an instruction runs. The cluster's clock can be slow, and a verified price proves that its
/// time has come.
#[derive(Clone, Copy)]
pub(crate) struct Moment {
    clock: i64,
    /// The later of the clock and the newest price that the instruction uses.
    latest: i64,
}

impl Moment {
    #[inline(always)]
    pub fn at(clock: i64) -> Self {
        Self {
            clock,
            latest: clock,
        }
    }

    /// A reading that is too far ahead counts for nothing, so that it is the one to be refused.
    #[inline(always)]
    pub fn seeing(mut self, reading: &Reading) -> Self {
        if reading.publish_time > self.latest && !self.is_too_early_for(reading) {
            self.latest = reading.publish_time;
        }
        self
    }

    #[inline(always)]
    fn is_too_early_for(self, reading: &Reading) -> bool {
        reading.publish_time.abs_diff(self.clock) > MAX_PRICE_LEAD.into()
    }

    /// The age of a reading that this moment has seen.
    #[inline(always)]
    fn age(self, asset: &Asset, reading: &Reading) -> Checked<i64> {
        if reading.publish_time > self.latest {
            let lead = reading.publish_time.abs_diff(self.clock);
            return Err(UammError::PriceInFuture.limit(asset.symbol, lead, MAX_PRICE_LEAD.into()));
        }
        let age = self.latest.abs_diff(reading.publish_time);
        Ok(age.try_into().unwrap_or(i64::MAX))
    }
}

#[inline(always)]
fn oracle_price(reading: &Reading) -> OraclePrice {
    OraclePrice {
        price: reading.price,
        confidence: reading.confidence,
        exponent: reading.exponent,
    }
}

impl Asset {
    /// The offered reading if it is newer than the stored one, so that nobody steps back in time.
    #[inline(always)]
    pub fn newest(&self, offered: Reading) -> Reading {
        if offered.publish_time > self.reading.publish_time {
            offered
        } else {
            self.reading
        }
    }

    /// Checks a reading by itself at the cluster's time `now`, and adds this asset's spread.
    pub fn price(&self, reading: &Reading, now: i64) -> Checked<Price> {
        self.price_at(reading, Moment::at(now).seeing(reading), false)
    }

    /// Checks a reading, and adds the keeper's bid and ask, or else this asset's spread.
    #[inline(always)]
    pub(crate) fn price_at(
        &self,
        reading: &Reading,
        moment: Moment,
        guarded: bool,
    ) -> Checked<Price> {
        let (oracle, age) = (oracle_price(reading), moment.age(self, reading)?);
        let settings = &self.price_settings.into();
        let price = if guarded {
            Price::guarded(oracle, self.decimals, age, settings, self.guard_price())
        } else {
            Price::new(oracle, self.decimals, age, settings)
        };
        match price {
            Ok(price) => Ok(price),
            Err(MathError::SpreadTooWide) if guarded => {
                Err(UammError::SpreadTooWide.of(self.symbol, Detail::Guard))
            }
            Err(error) => Err(self.price_refusal(error, oracle, age)),
        }
    }

    /// Checks a reading, and adds no spread.
    pub(crate) fn fair_price(&self, reading: &Reading, moment: Moment) -> Checked<Price> {
        let (oracle, age) = (oracle_price(reading), moment.age(self, reading)?);
        let settings = PriceSettings {
            confidence_multiple_ppm: 0,
            drift_ppm: 0,
            ..self.price_settings
        };
        Price::new(oracle, self.decimals, age, &settings.into())
            .map_err(|error| self.price_refusal(error, oracle, age))
    }

    #[inline(always)]
    fn price_refusal(&self, error: MathError, oracle: OraclePrice, age: i64) -> Refusal {
        let PriceSettings {
            max_age,
            max_confidence_ppm,
            ..
        } = self.price_settings;
        let detail = match error {
            MathError::PriceStale => Detail::Limit {
                found: age.unsigned_abs(),
                limit: max_age.into(),
            },
            MathError::PriceUncertain | MathError::SpreadTooWide => {
                let scaled = u128::from(oracle.confidence) * u128::from(PPM);
                let found = scaled.div_ceil(oracle.price.unsigned_abs().max(1).into());
                let found = found.try_into().unwrap_or(u64::MAX);
                match error {
                    MathError::SpreadTooWide => Detail::Spread {
                        confidence_ppm: found,
                        age,
                    },
                    _ => Detail::Limit {
                        found,
                        limit: max_confidence_ppm.into(),
                    },
                }
            }
            MathError::PriceExponentOutOfRange => Detail::Found(oracle.exponent.into()),
            _ => Detail::Found(oracle.price),
        };
        UammError::from(error).of(self.symbol, detail)
    }
}
