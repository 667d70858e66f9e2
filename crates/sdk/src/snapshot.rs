//! Everything that a quote depends on, at one moment.

use std::sync::Arc;

use uamm::external::{admit_mint, Vault};
use uamm::plan::Chain;
use uamm_math::{Atoms, Price};

use crate::{
    Asset, Checked, Error, Holding, IssuerPower, KeyedPool, Pubkey, Reading, Result, Value,
};

/// The parts of the cluster's clock that pricing reads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Time {
    /// The cluster's Unix time, which gives each price its age.
    pub now: i64,
    /// The epoch, which selects a Token-2022 mint's transfer fee.
    pub epoch: u64,
}

/// An account, however it was fetched.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct AccountData {
    /// The program that owns it.
    pub owner: Pubkey,
    /// Its data.
    pub data: Vec<u8>,
}

/// A pool with its vaults, mints and prices, ready to quote.
#[derive(Clone, Debug)]
pub struct Snapshot {
    pool: KeyedPool,
    time: Time,
    assets: Arc<[AssetAccounts]>,
}

#[derive(Clone, Debug)]
struct AssetAccounts {
    vault: Vec<u8>,
    mint: Vec<u8>,
    price: AccountData,
}

/// What a pool is worth at the newest prices known, however old they are.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PoolReport {
    /// Each asset's reserve, target and fair price.
    pub assets: Vec<uamm_math::Asset>,
    /// The worth of the reserves (`TV`).
    pub total_value: Value,
    /// The worth of the targets (`TB`).
    pub target_balance: Value,
    /// The impermanent gain (`TV − TB`), in the units of [`Value`]. A loss is negative.
    pub gain: i128,
    /// The age of the oldest price, in seconds.
    pub price_age: i64,
}

impl Snapshot {
    /// Takes each of [`KeyedPool::accounts_to_quote`] from `account`.
    ///
    /// A price account may be missing, as on the chain: only the quotes that need it are refused.
    pub fn new(
        pool: KeyedPool,
        time: Time,
        mut account: impl FnMut(&Pubkey) -> Option<AccountData>,
    ) -> Result<Self> {
        let read = |(asset, price): (&Asset, Pubkey)| {
            let vault = account(&asset.vault)
                .ok_or(Error::AccountNotFound(asset.vault))?
                .data;
            let mint = (asset.is_token_2022 != 0).then(|| account(&asset.mint));
            // A mint that its issuer has closed reads as empty, as it does on the chain.
            let is_closable = asset.issuer_powers & IssuerPower::CloseAuthority as u8 != 0;
            if mint == Some(None) && !is_closable {
                return Err(Error::AccountNotFound(asset.mint));
            }
            Ok(AssetAccounts {
                vault,
                mint: mint.flatten().unwrap_or_default().data,
                price: account(&price).unwrap_or_default(),
            })
        };
        let assets = pool
            .assets()
            .iter()
            .zip(pool.price_accounts())
            .map(read)
            .collect::<Result<_>>()?;
        Ok(Self { pool, time, assets })
    }

    /// The pool.
    pub fn pool(&self) -> &KeyedPool {
        &self.pool
    }

    /// The moment for which it quotes.
    pub fn time(&self) -> Time {
        self.time
    }

    /// The same accounts at another moment, such as when a transaction is expected to land.
    pub fn at(&self, time: Time) -> Self {
        Self {
            time,
            ..self.clone()
        }
    }

    /// An asset's reserve and manager's fees, cut to what its vault really holds.
    pub fn holding(&self, asset: usize) -> Checked<Holding> {
        let record = self.pool.asset(asset)?;
        Ok(record.holding(self.chain().vault(asset, record)?.balance))
    }

    /// The newer of an asset's price account and the price that the pool last used.
    pub fn reading(&self, asset: usize) -> Checked<Reading> {
        let record = self.pool.asset(asset)?;
        Ok(record.newest(self.chain().reading(asset, record)?))
    }

    /// The price at which the pool would trade an asset, or why it would not.
    pub fn price(&self, asset: usize) -> Checked<Price> {
        self.pool
            .asset(asset)?
            .price(&self.reading(asset)?, self.time.now)
    }

    /// Values the pool, even while a stale price or a pause stops its trades.
    pub fn report(&self) -> Checked<PoolReport> {
        let (mut assets, mut oldest) = (Vec::new(), i64::MAX);
        for (index, asset) in self.pool.assets().iter().enumerate() {
            let reading = match self.reading(index) {
                Err(_) if asset.reading != Reading::NONE => asset.reading,
                offered => offered?,
            };
            oldest = oldest.min(reading.publish_time);
            assets.push(uamm_math::Asset {
                reserve: Atoms(self.holding(index)?.reserve),
                target: Atoms(asset.target),
                price: Price::exact(reading.price, reading.exponent, asset.decimals)?,
            });
        }
        Ok(PoolReport {
            total_value: uamm_math::total_value(&assets)?,
            target_balance: uamm_math::target_balance(&assets)?,
            gain: uamm_math::gain(&assets)?,
            price_age: self.time.now.saturating_sub(oldest).max(0),
            assets,
        })
    }

    /// Opening checks each Token-2022 mint again, in case it was closed and made anew.
    pub(crate) fn admit_mints(&self) -> Checked<()> {
        for (asset, accounts) in self.pool.assets().iter().zip(self.assets.iter()) {
            if asset.is_token_2022 != 0 {
                admit_mint(&asset.symbol, &accounts.mint, asset.issuer_powers)?;
            }
        }
        Ok(())
    }

    pub(crate) fn chain(&self) -> impl Chain + '_ {
        SnapshotChain {
            assets: &self.assets,
            time: self.time,
        }
    }
}

/// Plans ask only for indexes that the pool has, and a snapshot holds accounts for each.
struct SnapshotChain<'a> {
    assets: &'a [AssetAccounts],
    time: Time,
}

impl Chain for SnapshotChain<'_> {
    fn now(&self) -> i64 {
        self.time.now
    }

    fn vault(&self, index: usize, asset: &Asset) -> Checked<Vault> {
        let AssetAccounts { vault, mint, .. } = &self.assets[index];
        Vault::read(asset, vault, mint, self.time.epoch)
    }

    fn reading(&self, index: usize, asset: &Asset) -> Checked<Reading> {
        let AccountData { owner, data } = &self.assets[index].price;
        Reading::read(asset, owner, data)
    }
}
