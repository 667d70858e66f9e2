//! Amounts that follow the share supply, and need no price.

use crate::wide::{self, Round};
use crate::{Atoms, Error, Result, Shares};

#[inline(never)]
fn pro_rata(whole: Atoms, part: Shares, of: Shares, round: Round) -> Result<Atoms> {
    if of.0 == 0 {
        return Err(Error::TooManyShares);
    }
    wide::mul_div(whole.0, part.0, of.0, round)
        .map(Atoms)
        .ok_or(Error::Overflow)
}

/// What `shares` new shares cost in one token, rounded up.
pub fn add_proportional(reserve: Atoms, supply: Shares, shares: Shares) -> Result<Atoms> {
    pro_rata(reserve, shares, supply, Round::Up)
}

/// What burning `shares` pays in one token, rounded down. It never empties a reserve.
pub fn remove_liquidity(reserve: Atoms, supply: Shares, shares: Shares) -> Result<Atoms> {
    if shares >= supply {
        return Err(Error::TooManyShares);
    }
    pro_rata(reserve, shares, supply, Round::Down)
}

/// A token's target (`T`), where `basket_shares` stand for `basket` of it. Rounded up.
pub fn target(basket: Atoms, basket_shares: Shares, supply: Shares) -> Result<Atoms> {
    pro_rata(basket, supply, basket_shares, Round::Up)
}
