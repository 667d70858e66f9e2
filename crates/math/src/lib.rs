//! Pricing for the UAMM pool, in integers that round in the pool's favour.
//!
//! A pool trades at the oracle's fair price while a reserve stays above its target, and along a
//! constant-product curve below it. One rule prices every operation: per share, what came in pays
//! for what went out.
//!
//! No result is better for the user than exact arithmetic gives, and none is worse by more than
//! the worth of 2 atoms of each token involved plus 1 part in 10⁹. No function panics: a result
//! that does not fit is an [`Error`].
//!
//! ```
//! use uamm_math::{swap_exact_in, Asset, Atoms, Price, Terms};
//!
//! let sol = Asset { reserve: Atoms(10u64.pow(12)), target: Atoms(10u64.pow(12)), price: Price::exact(150, 0, 9)? };
//! let usdc = Asset { reserve: Atoms(200_000_000_000), target: Atoms(150_000_000_000), price: Price::exact(1, 0, 6)? };
//! let bought = swap_exact_in(Terms::PLAIN, &sol, &usdc, Atoms(1_000_000_000))?;
//! assert_eq!(bought, Atoms(150_000_000));
//! # Ok::<(), uamm_math::Error>(())
//! ```

#![cfg_attr(not(test), no_std)]
#![forbid(unsafe_code)]

// The unit tests share their random pools with the tests outside the crate.
#[cfg(test)]
extern crate self as uamm_math;

mod bounds;
mod curve;
mod error;
mod guard;
mod pool;
mod price;
mod pro_rata;
mod product;
mod report;
mod rise;
mod rule;
mod scale;
mod scaled;
mod share_value;
mod solve;
mod swap;
mod terms;
#[cfg(test)]
mod tests;
mod units;
mod value;
mod wide;

pub use bounds::{
    at_risk_ppm, breaks_ceiling, breaks_floor, floor, is_below_floor, is_past_ceiling, Backing,
    MAX_FLOOR_PPM,
};
pub use error::{Error, Result};
pub use guard::GuardPrice;
pub use pool::{Asset, MAX_ASSETS};
pub use price::{
    OraclePrice, Price, PriceSettings, MAX_CONFIDENCE_MULTIPLE_PPM, MAX_DECIMALS, MAX_DRIFT_PPM,
    MAX_EXPONENT, MIN_EXPONENT,
};
pub use pro_rata::{add_proportional, remove_liquidity, target};
pub use product::Product;
pub use report::{breakdown, fair_rate, slippage_rate, spontaneous_price, Breakdown, Rate};
pub use rise::{is_past_margin, rise, scaled_target, target_scale, Level, Rise, TARGET_MARGIN_PPM};
pub use rule::{add_liquidity, remove_one};
pub use scale::Scale;
pub use share_value::{equivalent_shares, share_value, SHARE_VALUE_DECIMALS};
pub use swap::{manager_fee, swap_exact_in, swap_exact_out};
pub use terms::{Terms, MAX_DEPTH, MAX_FEE_PPM, MAX_MANAGER_SHARE_PPM};
pub use units::{Atoms, Shares, Value, PPM, SHARE_DECIMALS};
pub use value::{
    equal_amounts, gain, opening_shares, shares_worth, target_balance, total_value, worth,
};
