//! How an asset's amounts and prices become the integers that the program uses.

use uamm_math::{GuardPrice, OraclePrice, MAX_DECIMALS};

use crate::market::extremes;
use crate::STARTING_VALUE;

#[derive(Clone, Copy)]
pub struct Token {
    pub decimals: u8,
    exponent: i32,
    /// 10^decimals.
    pub atoms: f64,
    /// 10^−exponent.
    price_scale: f64,
    pub drift_ppm: u32,
}

impl Token {
    fn new(decimals: u8, exponent: i32, drift_ppm: u32) -> Self {
        Self {
            decimals,
            exponent,
            atoms: 10f64.powi(decimals.into()),
            price_scale: 10f64.powi(-exponent),
            drift_ppm,
        }
    }

    pub fn dollar() -> Self {
        Self::new(6, -8, 0)
    }

    /// Gives the highest price 18 digits. At the lowest, the starting value is at most 10¹⁶
    /// atoms, which leaves a reserve room to grow 900-fold.
    pub fn fitting(prices: &[f64], drift_ppm: u32) -> Self {
        let (low, high) = extremes(prices);
        let decimals = (1e16 * low / STARTING_VALUE).log10().floor();
        let exponent = high.log10().floor() as i32 - 17;
        Self::new(
            decimals.clamp(0.0, MAX_DECIMALS.into()) as u8,
            exponent,
            drift_ppm,
        )
    }

    /// The oracle's reading of a price in dollars.
    pub fn reading(&self, price: f64) -> OraclePrice {
        OraclePrice {
            price: (price * self.price_scale).round() as i64,
            confidence: 0,
            exponent: self.exponent,
        }
    }

    /// A keeper's quote as it is posted.
    pub fn guard_price(&self, quote: uamm_policy::Quote) -> GuardPrice {
        GuardPrice {
            bid: (quote.bid * self.price_scale).round() as u64,
            ask: (quote.ask * self.price_scale).round() as u64,
            exponent: self.exponent,
        }
    }
}
