//! The rates of tokens that can be redeemed for another, such as staked SOL.
//!
//! A rate has a feed, a usual account, a newest reading and a `max_age`, as an asset has. So it is
//! kept as an [`Asset`] with no mint, in an entry of `assets` that no token uses, from the last down.

use anchor_lang::prelude::*;

use super::settings::within;
use crate::bytes::same_bytes;
use crate::constants::{MAX_ASSETS, MAX_RATE_AGE, RATED_POOL_VERSION};
use crate::reading::Reading;
use crate::state::{Asset, Pool, Symbol};
use crate::{Checked, Detail, UammError};

/// What a creator says of a token's rate.
#[derive(AnchorSerialize, AnchorDeserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub struct NewRate {
    /// The Pyth feed of how many of another token this one is worth. The asset's own feed is that
    /// other token's.
    pub feed_id: [u8; 32],
    /// The usual account of that feed, for routers and wallets.
    pub price_account: Pubkey,
    /// The age of the oldest rate, in seconds. From 1 to 604,800.
    pub max_age: u32,
}

pub(super) fn validate_rate_age(symbol: &Symbol, max_age: u32) -> Checked<()> {
    within(
        symbol,
        "rate_max_age",
        max_age.into(),
        1..=MAX_RATE_AGE.into(),
    )
}

impl Pool {
    /// Whether any asset has a rate.
    #[inline(always)]
    pub fn has_rates(&self) -> bool {
        self.version == RATED_POOL_VERSION
    }

    /// The rate of the asset at `index`, if it has one. Only its `feed_id`, `price_account`,
    /// `reading`, `symbol`, `price_settings.max_age` and `pending` are in use.
    #[inline(always)]
    pub fn rate(&self, index: usize) -> Option<&Asset> {
        self.assets.get(self.rate_slot(index)?)
    }

    /// Each rate, with the index of its asset, in the pool's order.
    pub fn rates(&self) -> impl Iterator<Item = (usize, &Asset)> {
        (0..MAX_ASSETS).filter_map(|index| Some((index, self.rate(index)?)))
    }

    /// How many assets have a rate.
    #[inline(always)]
    pub fn rate_count(&self) -> usize {
        match self.has_rates() {
            true => self.rate_slots.iter().filter(|&&slot| slot != 0).count(),
            false => 0,
        }
    }

    #[inline(always)]
    fn rate_slot(&self, index: usize) -> Option<usize> {
        let slot = *self.rate_slots.get(index)?;
        (slot != 0).then_some(slot.into())
    }

    #[inline(never)]
    pub(super) fn rate_mut(&mut self, index: u8) -> Checked<&mut Asset> {
        let lacking = UammError::NoRate.of(self.asset_mut(index)?.symbol, Detail::None);
        let slot = self.rate_slot(index.into());
        slot.and_then(|slot| self.assets.get_mut(slot))
            .ok_or(lacking)
    }

    /// Keeps the reading of an asset's rate that an instruction used, if it used one.
    #[inline(always)]
    pub(crate) fn store_rate(&mut self, index: usize, reading: &Option<Reading>) {
        let Some(reading) = reading else { return };
        if let Some(rate) = self.rate_slot(index).and_then(|it| self.assets.get_mut(it)) {
            rate.reading = *reading;
        }
    }

    /// The last entry of `assets` that is neither a token nor a rate.
    pub(super) fn last_free_slot(&self) -> Checked<usize> {
        match MAX_ASSETS - self.rate_count() {
            end if end > self.assets().len() => Ok(end - 1),
            _ if self.has_rates() => Err(UammError::TooManyRates.into()),
            _ => Err(UammError::TooManyAssets.into()),
        }
    }

    /// Gives the last asset a rate. Clients that know no rates refuse the pool from then on.
    pub fn push_rate(&mut self, new: &NewRate) -> Checked<()> {
        let index = self.assets().len().wrapping_sub(1);
        let symbol = self.asset(index)?.symbol;
        self.version = RATED_POOL_VERSION;
        let slot = self.last_free_slot()?;
        self.rate_slots[index] = slot as u8;
        let rate = &mut self.assets[slot];
        (rate.feed_id, rate.price_account) = (new.feed_id, new.price_account);
        (rate.reading, rate.symbol) = (Reading::NONE, symbol);
        rate.price_settings.max_age = new.max_age;
        Ok(())
    }

    /// Checks each rate's `max_age`, and that no feed is both a price and a rate.
    pub(super) fn validate_rates(&self) -> Checked<()> {
        for (_, rate) in self.rates() {
            validate_rate_age(&rate.symbol, rate.price_settings.max_age)?;
            let is_same = |asset: &Asset| same_bytes(&asset.feed_id, &rate.feed_id);
            if self.assets().iter().any(is_same) {
                return Err(rate.refusal(UammError::RateFeedIsPrice));
            }
        }
        Ok(())
    }
}
