//! The one rule where the supply changes: per share, what came in pays for what went out.
//!
//! A reserve per share goes from `R/TS` to `R'/TS'`. Multiplying both by `TS·TS'` gives the exact
//! integers `R·TS'` and `R'·TS`, and the curves are read at that scale.

use crate::curve::Curve;
use crate::price::Unit;
use crate::scaled::Scaled;
use crate::solve::{largest_paid, Balance};
use crate::swap::less_than_reserve;
use crate::wide::{self, Round::Down, Round::Up};
use crate::{Asset, Atoms, Error, Result, Shares, Terms, MAX_ASSETS};

/// One asset's part in the rule.
#[derive(Clone, Copy)]
struct Leg<'a> {
    asset: &'a Asset,
    /// `R'·TS`.
    after: u128,
    bid: Scaled,
    ask: Scaled,
}

/// A change of reserves, to be weighed against any new supply.
struct Change<'a> {
    terms: Terms,
    legs: [Option<Leg<'a>>; MAX_ASSETS],
}

impl<'a> Change<'a> {
    /// Adds one amount to each reserve.
    fn new(terms: Terms, assets: &'a [Asset], supply: Shares, amounts: &[Atoms]) -> Result<Self> {
        if assets.len() > MAX_ASSETS || assets.len() != amounts.len() {
            return Err(Error::WrongAssetCount);
        }
        let unit = Unit::of_all(assets.iter().map(|asset| &asset.price));
        let mut legs = [None; MAX_ASSETS];
        for ((leg, asset), &amount) in legs.iter_mut().zip(assets).zip(amounts) {
            let reserve = asset.reserve.plus(amount)?;
            if reserve.0 == 0 {
                return Err(Error::EmptyReserve);
            }
            let (bid, ask) = (asset.price.bid(terms, unit), asset.price.ask(unit));
            *leg = Some(Leg {
                asset,
                after: wide::mul(reserve.0, supply.0),
                bid,
                ask,
            });
        }
        Ok(Self { terms, legs })
    }

    fn legs(&self) -> impl Iterator<Item = &Leg<'a>> {
        self.legs.iter().map_while(Option::as_ref)
    }

    /// Both sides of the rule, where the supply becomes `supply`.
    #[inline(never)]
    fn balance(&self, supply: u64) -> Balance {
        let (mut credit, mut cost) = (Scaled::ZERO, Scaled::ZERO);
        for leg in self.legs() {
            let curve = Curve::times(self.terms, leg.asset, supply);
            if leg.after > curve.reserve {
                credit = credit.add(curve.credit(leg.after).mul(leg.bid, Down), Down);
            } else if leg.after < curve.reserve {
                cost = cost.add(curve.cost(leg.after).mul(leg.ask, Up), Up);
            }
        }
        Balance::of(credit, cost)
    }

    /// More shares than the deposit can pay for: the paper's `d₀·TS/TV` at the bids, plus one.
    fn too_many_shares(&self, supply: Shares, amounts: &[Atoms]) -> Option<u64> {
        let (mut deposit, mut pool) = (Scaled::ZERO, Scaled::ZERO);
        for (leg, amount) in self.legs().zip(amounts) {
            deposit = deposit.add(Scaled::new(amount.0).mul(leg.bid, Up), Up);
            pool = pool.add(Scaled::new(leg.asset.reserve.0).mul(leg.bid, Down), Down);
        }
        deposit
            .mul_div(Scaled::new(supply.0), pool, Up)
            .to_integer(Down)?
            .checked_add(1)
    }
}

/// The most shares that a deposit in any mix pays for. It can be zero.
///
/// `amounts` has one entry for each asset. The part of it that is in the pool's own proportions
/// pays no fee, spread or slippage.
pub fn add_liquidity(
    terms: Terms,
    assets: &[Asset],
    supply: Shares,
    amounts: &[Atoms],
) -> Result<Shares> {
    if supply.0 == 0 {
        return Err(Error::TooManyShares);
    }
    let change = Change::new(terms, assets, supply, amounts)?;
    // With this many shares no reserve per share falls, so there is nothing to pay for.
    let proportional = assets
        .iter()
        .zip(amounts)
        .filter(|(asset, _)| asset.reserve.0 > 0)
        .map(|(asset, d)| wide::mul_div(d.0, supply.0, asset.reserve.0, Down).unwrap_or(u64::MAX))
        .min()
        .ok_or(Error::EmptyReserve)?;
    let room = u64::MAX - supply.0;
    let too_many = change
        .too_many_shares(supply, amounts)
        .map_or(room, |bound| bound.min(room));
    if proportional >= too_many {
        return Err(Error::Overflow);
    }
    let minted = largest_paid(proportional, too_many, |minted| {
        change.balance(supply.0 + minted)
    });
    minted.map(Shares).ok_or(Error::Overflow)
}

/// The most of the asset at `index` that burning `shares` pays for, rounded down. It can be zero.
pub fn remove_one(
    terms: Terms,
    assets: &[Asset],
    supply: Shares,
    shares: Shares,
    index: usize,
) -> Result<Atoms> {
    if shares >= supply {
        return Err(Error::TooManyShares);
    }
    let buy = assets.get(index).ok_or(Error::WrongAssetCount)?;
    let left = supply.0 - shares.0;
    let unit = Unit::of_all(assets.iter().map(|asset| &asset.price));

    // The holder leaves their part of every other reserve behind, which sells it to the pool.
    let mut credit = Scaled::ZERO;
    for (position, asset) in assets.iter().enumerate() {
        if asset.reserve.0 == 0 {
            return Err(Error::EmptyReserve);
        }
        if position != index {
            let after = wide::mul(asset.reserve.0, supply.0);
            let earned = Curve::times(terms, asset, left).credit(after);
            credit = credit.add(earned.mul(asset.price.bid(terms, unit), Down), Down);
        }
    }
    let bought = Curve::times(terms, buy, left).output(credit.div(buy.price.ask(unit), Down));
    let own = Scaled::from_wide(wide::mul(buy.reserve.0, shares.0), Down);
    less_than_reserve(own.add(bought, Down).div(Scaled::new(supply.0), Down), buy)
}
