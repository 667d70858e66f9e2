//! What one share of some tokens is worth, for a pool's history. No trade depends on it.

use crate::scaled::Scaled;
use crate::wide::{self, Round, Round::Down, Round::Up};
use crate::{Atoms, Price, Scale, SHARE_DECIMALS};

/// The decimals of [`share_value`].
pub const SHARE_VALUE_DECIMALS: u8 = 9;

/// The worth of one amount at each fair price, rounded down, and the power of ten that it is in.
#[inline(never)]
fn worth_of(amounts: &[Atoms], prices: &[Price]) -> (Scaled, i64) {
    let unit = prices.iter().map(|price| price.power).min().unwrap_or(0);
    let mut total = Scaled::ZERO;
    for (amount, price) in amounts.iter().zip(prices) {
        let worth = Scaled::from_wide(wide::mul(amount.0, price.fair), Down);
        total = total.add(magnified(worth, price.power - unit, Down), Down);
    }
    (total, unit)
}

/// A negative power leaves the number as it is.
#[inline(never)]
fn magnified(number: Scaled, power: i64, round: Round) -> Scaled {
    number.times_ten_to(power.max(0) as u64, round)
}

/// What a whole share is worth, where `shares` share atoms own `amounts`, with
/// [`SHARE_VALUE_DECIMALS`] decimals. It is rounded down, and stops at `u64::MAX`.
#[inline(never)]
pub fn share_value(amounts: &[Atoms], prices: &[Price], shares: Scale) -> u64 {
    let (worth, unit) = worth_of(amounts, prices);
    let power = unit + i64::from(SHARE_DECIMALS + SHARE_VALUE_DECIMALS);
    let value = magnified(worth, power, Down).div(magnified(shares.0, -power, Up), Down);
    value.to_integer(Down).unwrap_or(u64::MAX)
}

/// The shares among which `new` is worth, for each, what `old` is among `shares`. It is `None`
/// where either is worth nothing.
pub fn equivalent_shares(
    old: &[Atoms],
    new: &[Atoms],
    prices: &[Price],
    shares: Scale,
) -> Option<Scale> {
    let Scale(old) = Scale::positive(worth_of(old, prices).0)?;
    Scale::positive(shares.0.mul_div(worth_of(new, prices).0, old, Down))
}
