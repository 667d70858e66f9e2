//! A keeper's bid and ask, bounded by the oracle's price.

use crate::price::PPM_DIGITS;
use crate::wide::{self, Round, ROOT_BITS};
use crate::{Error, OraclePrice, Price, PriceSettings, Result};

/// What a keeper posts: a whole token is worth from `bid · 10^exponent` to `ask · 10^exponent`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GuardPrice {
    /// The most that the pool should pay.
    pub bid: u64,
    /// The least that it should charge.
    pub ask: u64,
    /// The power of ten that scales both.
    pub exponent: i32,
}

/// `10^power · 2³²`, for each power at which that fits a word.
static FACTORS: [u64; 10] = {
    let mut table = [0; 10];
    let mut power = 0;
    while power < table.len() {
        table[power] = 10u64.pow(power as u32) << ROOT_BITS;
        power += 1;
    }
    table
};

impl Price {
    /// Checks a reading as [`Price::new`] does. In place of the spread, the bid is the lower of the
    /// keeper's and the price, and the ask is the higher of the keeper's and the price.
    ///
    /// A bid or an ask that is then over half of the price away is [`Error::SpreadTooWide`].
    #[inline(always)]
    pub fn guarded(
        reading: OraclePrice,
        decimals: u8,
        age: i64,
        settings: &PriceSettings,
        posted: GuardPrice,
    ) -> Result<Self> {
        let fine = wide::mul(Self::check(reading, decimals, age, settings)?, Self::FINE);
        let power = i64::from(posted.exponent) - i64::from(reading.exponent) + PPM_DIGITS;
        let (bid, ask) = match FACTORS.get(power as usize) {
            Some(&factor) => (wide::mul(posted.bid, factor), wide::mul(posted.ask, factor)),
            None => (
                rescaled(posted.bid, power, Round::Down),
                rescaled(posted.ask, power, Round::Up),
            ),
        };
        let half = fine >> 1;
        if bid < half || ask > fine.wrapping_add(half) {
            return Err(Error::SpreadTooWide);
        }
        Ok(Self::between(
            reading,
            decimals,
            bid.min(fine),
            ask.max(fine),
        ))
    }
}

/// `amount · 10^power · 2³²`, or `u128::MAX` where that is less.
#[cold]
#[inline(never)]
fn rescaled(amount: u64, power: i64, round: Round) -> u128 {
    let amount = u128::from(amount) << ROOT_BITS;
    let digits = u32::try_from(power.unsigned_abs()).unwrap_or(u32::MAX);
    let factor = 10u128.saturating_pow(digits);
    match (power.is_negative(), round) {
        (false, _) => amount.saturating_mul(factor),
        (true, Round::Down) => amount / factor,
        (true, Round::Up) => amount.div_ceil(factor),
    }
}
