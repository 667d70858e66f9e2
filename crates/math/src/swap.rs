//! The one rule in closed form, where two reserves move and the supply does not.

use crate::curve::Curve;
use crate::price::Unit;
use crate::scaled::Scaled;
use crate::wide::{self, Round::Down, Round::Up};
use crate::{Asset, Atoms, Error, Price, Result, Terms, MAX_MANAGER_SHARE_PPM, PPM};

/// The seller's bid after the fee and the buyer's ask, in one unit.
#[inline(always)]
pub(crate) fn bid_and_ask(terms: Terms, sell: &Price, buy: &Price) -> (Scaled, Scaled) {
    let unit = Unit::of_pair(sell, buy);
    (sell.bid(terms, unit), buy.ask(unit))
}

/// The most of `buy` that `amount` of `sell` pays for, rounded down. It can be zero.
#[inline(never)]
pub fn swap_exact_in(terms: Terms, sell: &Asset, buy: &Asset, amount: Atoms) -> Result<Atoms> {
    if buy.reserve.0 == 0 {
        return Err(Error::EmptyReserve);
    }
    let (bid, ask) = bid_and_ask(terms, &sell.price, &buy.price);
    let selling = Curve::new(terms, sell);
    let credit = selling.credit(selling.reserve + u128::from(amount.0));
    let output = Curve::new(terms, buy).output(credit.mul_div(bid, ask, Down));
    less_than_reserve(output, buy)
}

/// The least of `sell` that pays for `amount` of `buy`, rounded up.
#[inline(never)]
pub fn swap_exact_out(terms: Terms, sell: &Asset, buy: &Asset, amount: Atoms) -> Result<Atoms> {
    if buy.reserve.0 == 0 {
        return Err(Error::EmptyReserve);
    }
    if amount >= buy.reserve {
        return Err(Error::InsufficientLiquidity);
    }
    let (bid, ask) = bid_and_ask(terms, &sell.price, &buy.price);
    let cost = Curve::new(terms, buy).cost((buy.reserve.0 - amount.0).into());
    let input = Curve::new(terms, sell).input(cost.mul_div(ask, bid, Up));
    let input = input.ok_or(Error::InputSaturated)?;
    input.to_integer(Up).map(Atoms).ok_or(Error::Overflow)
}

/// Rounds an output down, and refuses one that would empty its reserve.
#[inline(always)]
pub(crate) fn less_than_reserve(output: Scaled, buy: &Asset) -> Result<Atoms> {
    match output.to_integer(Down) {
        Some(output) if output < buy.reserve.0 => Ok(Atoms(output)),
        _ => Err(Error::InsufficientLiquidity),
    }
}

/// The manager's part of the fee on a swap's input, rounded down.
#[inline(always)]
pub fn manager_fee(terms: Terms, manager_share_ppm: u32, input: Atoms) -> Result<Atoms> {
    if manager_share_ppm > MAX_MANAGER_SHARE_PPM {
        return Err(Error::InvalidSetting);
    }
    let part = u64::from(terms.fee_ppm).wrapping_mul(manager_share_ppm.into());
    let fee = wide::mul_div(input.0, part, u64::from(PPM).pow(2), Down);
    fee.map(Atoms).ok_or(Error::Overflow)
}
