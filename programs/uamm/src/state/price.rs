//! Which of Pyth's readings an asset accepts, and the bid and ask that it makes of one.

use uamm_math::{Error as MathError, OraclePrice, Price, Product, PPM};

use crate::constants::MAX_PRICE_LEAD;
use crate::reading::Reading;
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

/// What lies between an asset's fair price and its bid and ask.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Spread {
    None,
    /// That of its price settings.
    Own,
    /// That of the live post.
    Keepers,
}

/// What all the prices of one instruction have in common.
#[derive(Clone, Copy)]
pub(crate) struct Basis {
    pub moment: Moment,
    pub spread: Spread,
    /// Whether they share one feed, whose price is then taken as 1 so that it cancels exactly.
    pub cancels: bool,
}

impl Basis {
    pub fn plain(moment: Moment) -> Self {
        Self {
            moment,
            spread: Spread::Own,
            cancels: false,
        }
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

    /// Checks a reading by itself at the cluster's time `now`, and adds this asset's spread. For an
    /// asset with a rate, that is the price of the token that it can be redeemed for.
    pub fn price(&self, reading: &Reading, now: i64) -> Checked<Price> {
        self.price_at(reading, None, Basis::plain(Moment::at(now).seeing(reading)))
    }

    /// Checks a reading and any rate, and makes a bid and an ask of their product.
    #[inline(always)]
    pub(crate) fn price_at(
        &self,
        reading: &Reading,
        rate: Option<&(&Asset, Reading)>,
        basis: Basis,
    ) -> Checked<Price> {
        let age = basis.moment.age(self, reading)?;
        let product = match rate {
            None if !basis.cancels => oracle_price(reading).into(),
            _ => self.product(reading, rate, &basis)?,
        };
        let mut settings = uamm_math::PriceSettings::from(self.price_settings);
        if basis.spread == Spread::None {
            (settings.confidence_multiple_ppm, settings.drift_ppm) = (0, 0);
        }
        let guarded = basis.spread == Spread::Keepers;
        let price = if guarded {
            Price::guarded_rated(product, self.decimals, age, &settings, self.guard_price())
        } else {
            Price::rated(product, self.decimals, age, &settings)
        };
        match price {
            Ok(price) => Ok(price),
            Err(MathError::SpreadTooWide) if guarded => {
                Err(UammError::SpreadTooWide.of(self.symbol, Detail::Guard))
            }
            Err(error) => Err(self.price_refusal(error, product.reading(), age)),
        }
    }

    #[inline(never)]
    fn product(
        &self,
        reading: &Reading,
        rate: Option<&(&Asset, Reading)>,
        basis: &Basis,
    ) -> Checked<Product> {
        let refusal = |error| self.price_refusal(error, oracle_price(reading), 0);
        let mut price = oracle_price(reading);
        if basis.cancels {
            price = price.cancelled().map_err(refusal)?;
        }
        let Some((rate, reading)) = rate else {
            return Ok(price.into());
        };
        let invalid = |cause| UammError::InvalidRate.of(self.symbol, Detail::Cause(cause));
        let age = (basis.moment.age(rate, reading)).map_err(|refusal| invalid(refusal.error))?;
        let max_age = rate.price_settings.max_age;
        if age > max_age.into() {
            return Err(UammError::RateStale.limit(self.symbol, age as u64, max_age.into()));
        }
        let rate = oracle_price(reading);
        price.times(rate).map_err(|error| match rate.factor() {
            Ok(_) => refusal(error),
            Err(error) => invalid(error.into()),
        })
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
