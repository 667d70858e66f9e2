//! From the accounts of the assets that an instruction uses to their bids and asks.

use uamm_math::{Atoms, Price};

use super::Chain;
use crate::external::{Reading, Vault};
use crate::state::{Asset, Holding, Moment, Pool};
use crate::Checked;

/// One asset as pricing sees it now.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PricedAsset {
    /// Its vault.
    pub vault: Vault,
    /// How the vault's balance is divided.
    pub holding: Holding,
    /// The newer of the offered and the stored price.
    pub reading: Reading,
    /// Its reserve, target, bid and ask.
    pub market: uamm_math::Asset,
}

/// One asset before its price is checked, which needs the other assets' times.
#[derive(Clone, Copy)]
struct ReadAsset {
    vault: Vault,
    reading: Reading,
}

impl ReadAsset {
    /// An instruction that uses a token's price trades it even where none of it moves, so a token
    /// that cannot move is refused.
    #[inline(always)]
    fn new(chain: &impl Chain, index: usize, asset: &Asset) -> Checked<Self> {
        let vault = chain.vault(index, asset)?;
        vault.require_movable(asset)?;
        let reading = asset.newest(chain.reading(index, asset)?);
        Ok(Self { vault, reading })
    }

    #[inline(always)]
    fn priced(self, asset: &Asset, moment: Moment, guarded: bool) -> Checked<PricedAsset> {
        let Self { vault, reading } = self;
        let price = asset.price_at(&reading, moment, guarded)?;
        let holding = asset.holding(vault.balance);
        let market = uamm_math::Asset {
            reserve: Atoms(holding.reserve),
            target: Atoms(asset.target),
            price,
        };
        Ok(PricedAsset {
            vault,
            holding,
            reading,
            market,
        })
    }
}

impl PricedAsset {
    /// Reads one asset by itself, with no guard. [`Pool::priced_pair`] and [`Pool::priced_assets`]
    /// give the prices that an instruction uses.
    pub fn read(chain: &impl Chain, index: usize, asset: &Asset) -> Checked<Self> {
        let read = ReadAsset::new(chain, index, asset)?;
        read.priced(asset, Moment::at(chain.now()).seeing(&read.reading), false)
    }
}

impl Pool {
    /// The assets at two indexes, at the prices of a swap between them.
    #[inline(always)]
    pub fn priced_pair(
        &self,
        chain: &impl Chain,
        sell: usize,
        buy: usize,
    ) -> Checked<(PricedAsset, PricedAsset)> {
        let (sold, bought) = (self.asset(sell)?, self.asset(buy)?);
        let selling = ReadAsset::new(chain, sell, sold)?;
        let buying = ReadAsset::new(chain, buy, bought)?;
        let now = chain.now();
        let moment = Moment::at(now)
            .seeing(&selling.reading)
            .seeing(&buying.reading);
        let guarded = self.guarded_until(now).is_some();
        Ok((
            selling.priced(sold, moment, guarded)?,
            buying.priced(bought, moment, guarded)?,
        ))
    }

    /// Every asset, at the prices of a deposit or of `remove_one`.
    #[inline(never)]
    pub fn priced_assets(&self, chain: &impl Chain) -> Checked<Vec<PricedAsset>> {
        let now = chain.now();
        let mut moment = Moment::at(now);
        let read = self.each_asset(|index, asset| {
            let read = ReadAsset::new(chain, index, asset)?;
            moment = moment.seeing(&read.reading);
            Ok(read)
        })?;
        let guarded = self.guarded_until(now).is_some();
        self.each_asset(|index, asset| read[index].priced(asset, moment, guarded))
    }

    /// Each asset's reserve and fair price, as `record_history` values them. The prices must pass
    /// the pool's checks, but neither a spread nor a token that cannot move is in the way.
    pub fn valuation(&self, chain: &impl Chain) -> Checked<(Vec<Atoms>, Vec<Price>)> {
        self.require_open()?;
        let mut moment = Moment::at(chain.now());
        let mut reserves = Vec::with_capacity(self.assets().len());
        let readings = self.each_asset(|index, asset| {
            let balance = chain.vault(index, asset)?.balance;
            reserves.push(Atoms(asset.holding(balance).reserve));
            let reading = asset.newest(chain.reading(index, asset)?);
            moment = moment.seeing(&reading);
            Ok(reading)
        })?;
        let prices = self.each_asset(|index, asset| asset.fair_price(&readings[index], moment))?;
        Ok((reserves, prices))
    }
}
