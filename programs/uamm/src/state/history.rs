//! A pool's past, kept on the chain so that a client needs no server to show it.

use anchor_lang::prelude::*;
use uamm_math::{Atoms, Price, Scale, Value, PPM};

use crate::constants::{HISTORY_INTERVAL, HISTORY_VERSION, MAX_ASSETS};
use crate::state::{Pool, StoredScale, Symbol};
use crate::{Checked, Detail, UammError};

const DAY: i64 = 86_400;
/// The units of a [`Value`] in one of an entry's `volume`.
const VALUE_PER_UNIT: u128 = Value::ONE.0 / 1_000_000;

/// A pool at one moment, in the feeds' quote currency at Pyth's prices. Each figure stops at the
/// largest that fits.
#[zero_copy]
#[derive(Debug, Default, PartialEq, Eq)]
pub struct HistoryEntry {
    /// The cluster's Unix time.
    pub time: i64,
    /// What a whole share was worth, with 9 decimals.
    pub share_value: u64,
    /// What it would have been worth, had its basket only been held. A new basket takes over at
    /// the old one's worth, so that the change is neither a gain nor a loss.
    pub basket_value: u64,
    /// All that swaps have sold to the pool, with 6 decimals. Each sale counts at the prices of
    /// the first entry after it.
    pub volume: u64,
    /// The fees on that volume, the manager's part included, with 6 decimals. Each sale counts at
    /// the fee of the first entry after it.
    pub fees: u64,
}

/// A pool's latest 48 entries, and the first of each of its latest 180 days that have one.
#[account(zero_copy)]
#[derive(Debug, PartialEq, Eq)]
pub struct History {
    /// The layout of this account.
    pub version: u8,
    /// Zeros, kept for later versions.
    pub padding: [u8; 7],
    /// The pool.
    pub pool: Pubkey,
    /// How many entries `hourly` has ever had. The next goes at this index, modulo its length.
    pub hourly_count: u32,
    /// The same for `daily`.
    pub daily_count: u32,
    /// The pool's basket at the latest entry.
    pub basket: [u64; 8],
    /// The share atoms among which `basket` gives an entry's `basket_value`.
    pub basket_shares: StoredScale,
    /// Each asset's `volume` at the latest entry.
    pub volumes: [u64; 8],
    /// Zeros, kept for later versions.
    pub reserved: [u64; 8],
    /// A ring of the latest entries.
    pub hourly: [HistoryEntry; 48],
    /// A ring of the first entry of each day, in UTC.
    pub daily: [HistoryEntry; 180],
}

/// A ring's entries, oldest first.
fn in_order(ring: &[HistoryEntry], count: u32) -> impl Iterator<Item = &HistoryEntry> {
    let count = count as usize;
    (count.saturating_sub(ring.len())..count).map(|index| &ring[index % ring.len()])
}

fn push(ring: &mut [HistoryEntry], count: &mut u32, entry: HistoryEntry) {
    ring[*count as usize % ring.len()] = entry;
    *count += 1;
}

impl History {
    /// The size of the account, with its discriminator.
    pub const LEN: usize = 8 + size_of::<Self>();

    /// The entries that are kept, oldest first, each once.
    pub fn entries(&self) -> Vec<HistoryEntry> {
        let hourly = || in_order(&self.hourly, self.hourly_count);
        let from = hourly().next().map_or(i64::MAX, |entry| entry.time);
        let older = in_order(&self.daily, self.daily_count).filter(|entry| entry.time < from);
        older.chain(hourly()).copied().collect()
    }

    /// The latest entry.
    pub fn latest(&self) -> Option<&HistoryEntry> {
        let index = self.hourly_count.checked_sub(1)? as usize;
        self.hourly.get(index % self.hourly.len())
    }

    /// The entry for a pool at `time`, with one reserve and one price for each of its assets.
    /// An account of zeros is the history before its first entry.
    pub fn entry_at(
        &self,
        pool: &Pool,
        reserves: &[Atoms],
        prices: &[Price],
        time: i64,
    ) -> Checked<HistoryEntry> {
        pool.require_one_each(reserves.len())?;
        pool.require_one_each(prices.len())?;
        let supply = Scale::new(pool.supply).ok_or(UammError::NotOpen)?;
        let (basket, basket_shares) = self.held(pool)?;
        let mut sold = 0u64;
        for ((asset, &before), price) in pool.assets().iter().zip(&self.volumes).zip(prices) {
            let worth = uamm_math::worth(Atoms(asset.volume.wrapping_sub(before)), price);
            let units = worth.map_or(u128::MAX, |worth| worth.0 / VALUE_PER_UNIT);
            sold = sold.saturating_add(units.try_into().unwrap_or(u64::MAX));
        }
        let fees = u128::from(sold) * u128::from(pool.settings.fee_ppm) / u128::from(PPM);
        let latest = self.latest().copied().unwrap_or_default();
        Ok(HistoryEntry {
            time,
            share_value: uamm_math::share_value(reserves, prices, supply),
            basket_value: uamm_math::share_value(&basket, prices, basket_shares),
            volume: latest.volume.saturating_add(sold),
            fees: latest.fees.saturating_add(fees as u64),
        })
    }

    /// Carries out `record_history`, with the arguments of [`History::entry_at`].
    pub fn record(
        &mut self,
        pool: &Pool,
        reserves: &[Atoms],
        prices: &[Price],
        time: i64,
    ) -> Checked<()> {
        let latest = self.latest().map(|entry| entry.time);
        if let Some(latest) = latest {
            if self.version != HISTORY_VERSION {
                let found = Detail::Found(self.version.into());
                return Err(UammError::UnsupportedVersion.with(found));
            }
            let (waited, interval) = (time.saturating_sub(latest).max(0), HISTORY_INTERVAL.into());
            if (waited as u64) < interval {
                return Err(UammError::HistoryTooSoon.limit(Symbol::NONE, waited as u64, interval));
            }
        }
        let entry = self.entry_at(pool, reserves, prices, time)?;
        let ((old, shares), new) = (self.held(pool)?, basket_of(pool));
        let shares = match old == new {
            true => Some(shares),
            false => uamm_math::equivalent_shares(&old, &new, prices, shares),
        };
        self.basket_shares = shares.ok_or(UammError::InvariantBroken)?.into();
        self.basket = new.map(|amount| amount.0);
        for (volume, asset) in self.volumes.iter_mut().zip(pool.assets()) {
            *volume = asset.volume;
        }
        self.version = HISTORY_VERSION;
        push(&mut self.hourly, &mut self.hourly_count, entry);
        if latest.is_none_or(|latest| latest.div_euclid(DAY) != time.div_euclid(DAY)) {
            push(&mut self.daily, &mut self.daily_count, entry);
        }
        Ok(())
    }

    /// The basket that holding is measured by, and the shares that own it.
    fn held(&self, pool: &Pool) -> Checked<([Atoms; MAX_ASSETS], Scale)> {
        Ok(match self.basket_shares.get() {
            Some(shares) => (self.basket.map(Atoms), shares),
            None => {
                let shares = Scale::new(pool.basket_shares);
                (basket_of(pool), shares.ok_or(UammError::NotOpen)?)
            }
        })
    }
}

fn basket_of(pool: &Pool) -> [Atoms; MAX_ASSETS] {
    std::array::from_fn(|index| Atoms(pool.assets[index].basket))
}
