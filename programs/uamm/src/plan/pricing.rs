//! From the accounts of the assets that an instruction uses to their bids and asks.

use uamm_math::{Atoms, Price};

use super::Chain;
use crate::bytes::same_bytes;
use crate::external::{Reading, Vault};
use crate::state::{Asset, Basis, Holding, Moment, Pool, Spread};
use crate::{Checked, Detail, Refusal, UammError};

/// One asset as pricing sees it now.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PricedAsset {
    /// Its vault.
    pub vault: Vault,
    /// How the vault's balance is divided.
    pub holding: Holding,
    /// The newest price of its feed that was offered or stored.
    pub reading: Reading,
    /// Likewise its rate, where it has one.
    pub rate: Option<Reading>,
    /// Its reserve, target, bid and ask.
    pub market: uamm_math::Asset,
}

/// What a set of prices is for.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    /// To be shown, or to open a pool: they are in the quote currency.
    Values,
    /// To exchange the tokens for each other, where only their ratios matter.
    Ratios,
    /// For the history: they have no spread, and a token that cannot move is not in the way.
    History,
}

/// How a swap's plan is compiled. Each gives the same results.
pub(crate) mod form {
    /// Inlined, with no code for rates. It refuses a pool that has one.
    pub const COMMON: u8 = 0;
    /// Inlined.
    #[allow(dead_code, reason = "only a lean entry uses it")]
    pub const GENERAL: u8 = 1;
    /// Small, through the calls that deposits make.
    pub const COMPACT: u8 = 2;
}

/// An asset, and its rate if it has one.
type Feeds<'a> = (&'a Asset, Option<&'a Asset>);

/// One asset before its price is checked, which needs the other assets' readings.
#[derive(Clone, Copy)]
struct ReadAsset<'a> {
    asset: &'a Asset,
    vault: Vault,
    reading: Reading,
    rate: Option<(&'a Asset, Reading)>,
}

impl<'a> ReadAsset<'a> {
    /// An instruction that uses a token's price trades it even where none of it moves, so a token
    /// that cannot move is refused.
    #[inline(always)]
    fn new(
        chain: &(impl Chain + ?Sized),
        index: usize,
        (asset, rate): Feeds<'a>,
        purpose: Use,
    ) -> Checked<Self> {
        let vault = chain.vault(index, asset)?;
        if purpose != Use::History {
            vault.require_movable(asset)?;
        }
        let reading = asset.newest(chain.reading(index, asset)?);
        let rate = match rate {
            Some(rate) => Some((rate, rate.newest(chain.rate(index, rate).map_err(of_rate)?))),
            None => None,
        };
        Ok(Self {
            asset,
            vault,
            reading,
            rate,
        })
    }

    #[inline(always)]
    fn shares_feed(&self, other: &Self) -> bool {
        same_bytes(&self.asset.feed_id, &other.asset.feed_id)
    }

    /// Gives both assets the newer reading of each feed that they share, so that nobody can trade
    /// one against the other at two prices. Of two that are as new, this one's is used.
    #[inline(always)]
    fn agree(&mut self, later: &mut Self) {
        if self.shares_feed(later) {
            share_newer(&mut self.reading, &mut later.reading);
        }
        if let (Some((own, first)), Some((other, second))) = (&mut self.rate, &mut later.rate) {
            if same_bytes(&own.feed_id, &other.feed_id) {
                share_newer(first, second);
            }
        }
    }

    #[inline(always)]
    fn seen_at(&self, moment: Moment) -> Moment {
        let moment = moment.seeing(&self.reading);
        self.rate.map_or(moment, |(_, rate)| moment.seeing(&rate))
    }

    #[inline(always)]
    fn priced(&self, basis: Basis) -> Checked<PricedAsset> {
        let Self { asset, vault, .. } = *self;
        let price = asset.price_at(&self.reading, self.rate.as_ref(), basis)?;
        let holding = asset.holding(vault.balance);
        let market = uamm_math::Asset {
            reserve: Atoms(holding.reserve),
            target: Atoms(asset.target),
            price,
        };
        Ok(PricedAsset {
            vault,
            holding,
            reading: self.reading,
            rate: self.rate.map(|(_, reading)| reading),
            market,
        })
    }

    #[inline(never)]
    fn new_apart(chain: &dyn Chain, index: usize, feeds: Feeds<'a>, purpose: Use) -> Checked<Self> {
        Self::new(chain, index, feeds, purpose)
    }

    #[inline(never)]
    fn priced_apart(&self, basis: &Basis) -> Checked<PricedAsset> {
        self.priced(*basis)
    }

    /// Prices an asset by itself, with no guard.
    fn alone(chain: &dyn Chain, index: usize, feeds: Feeds<'a>) -> Checked<PricedAsset> {
        let read = Self::new_apart(chain, index, feeds, Use::Values)?;
        read.priced_apart(&Basis::plain(read.seen_at(Moment::at(chain.now()))))
    }
}

#[inline(always)]
fn share_newer(first: &mut Reading, second: &mut Reading) {
    if second.publish_time > first.publish_time {
        *first = *second;
    } else {
        *second = *first;
    }
}

/// The refusal of a price account, as that of a rate's.
#[inline(always)]
fn of_rate(refusal: Refusal) -> Refusal {
    let detail = match refusal.error {
        UammError::PriceWrongFeed | UammError::WrongRateAccount => refusal.detail,
        cause => Detail::Cause(cause),
    };
    UammError::WrongRateAccount.of(refusal.symbol, detail)
}

impl PricedAsset {
    /// Reads one asset that has no rate by itself, with no guard. [`Pool::priced_asset`] serves for
    /// any asset.
    pub fn read(chain: &impl Chain, index: usize, asset: &Asset) -> Checked<Self> {
        ReadAsset::alone(chain, index, (asset, None))
    }
}

impl Pool {
    /// One asset by itself, with no guard. [`Pool::priced_pair`] and [`Pool::priced_assets`] give
    /// the prices that an instruction uses.
    pub fn priced_asset(&self, chain: &impl Chain, index: usize) -> Checked<PricedAsset> {
        ReadAsset::alone(chain, index, (self.asset(index)?, self.rate(index)))
    }

    /// The assets at two indexes, at the prices of a swap between them.
    pub fn priced_pair(
        &self,
        chain: &impl Chain,
        sell: usize,
        buy: usize,
    ) -> Checked<(PricedAsset, PricedAsset)> {
        self.pair_for::<{ form::COMPACT }>(chain, chain.now(), (sell, buy), Use::Values)
    }

    #[inline(always)]
    pub(super) fn pair_for<const FORM: u8>(
        &self,
        chain: &impl Chain,
        now: i64,
        (sell, buy): (usize, usize),
        purpose: Use,
    ) -> Checked<(PricedAsset, PricedAsset)> {
        let (sold, bought) = (self.asset(sell)?, self.asset(buy)?);
        let has_rates = FORM != form::COMMON && self.has_rates();
        let sold = (sold, if has_rates { self.rate(sell) } else { None });
        let bought = (bought, if has_rates { self.rate(buy) } else { None });
        let (mut selling, mut buying) = match FORM {
            form::COMPACT => (
                ReadAsset::new_apart(chain, sell, sold, purpose)?,
                ReadAsset::new_apart(chain, buy, bought, purpose)?,
            ),
            _ => (
                ReadAsset::new(chain, sell, sold, purpose)?,
                ReadAsset::new(chain, buy, bought, purpose)?,
            ),
        };
        selling.agree(&mut buying);
        let moment = buying.seen_at(selling.seen_at(Moment::at(now)));
        let basis = self.basis(
            now,
            moment,
            purpose,
            has_rates && selling.shares_feed(&buying),
        );
        Ok(match FORM {
            form::COMPACT => (selling.priced_apart(&basis)?, buying.priced_apart(&basis)?),
            _ => (selling.priced(basis)?, buying.priced(basis)?),
        })
    }

    /// Every asset, at the prices of a deposit or of `remove_one`.
    pub fn priced_assets(&self, chain: &impl Chain) -> Checked<Vec<PricedAsset>> {
        self.assets_for(chain, Use::Values)
    }

    #[inline(never)]
    pub(super) fn assets_for(&self, chain: &dyn Chain, purpose: Use) -> Checked<Vec<PricedAsset>> {
        let mut moment = Moment::at(chain.now());
        let mut all: Vec<ReadAsset> = Vec::with_capacity(self.assets().len());
        let mut may_cancel = self.has_rates();
        for (index, asset) in self.assets().iter().enumerate() {
            let mut read = ReadAsset::new_apart(chain, index, (asset, self.rate(index)), purpose)?;
            for earlier in &mut all {
                earlier.agree(&mut read);
            }
            may_cancel = may_cancel && all.last().is_none_or(|last| last.shares_feed(&read));
            moment = read.seen_at(moment);
            all.push(read);
        }
        let basis = self.basis(chain.now(), moment, purpose, may_cancel);
        self.each_asset(|index, _| all[index].priced_apart(&basis))
    }

    /// A keeper's prices are in the quote currency, so no feed cancels while a post is live.
    #[inline(always)]
    fn basis(&self, now: i64, moment: Moment, purpose: Use, may_cancel: bool) -> Basis {
        let spread = match self.guarded_until(now) {
            _ if purpose == Use::History => Spread::None,
            Some(_) => Spread::Keepers,
            None => Spread::Own,
        };
        Basis {
            moment,
            spread,
            cancels: may_cancel && purpose == Use::Ratios && spread == Spread::Own,
        }
    }

    /// As [`Pool::priced_pair`], in the very unit that a swap uses: a feed that cancels is 1.
    pub fn traded_pair(
        &self,
        chain: &impl Chain,
        sell: usize,
        buy: usize,
    ) -> Checked<(PricedAsset, PricedAsset)> {
        self.pair_for::<{ form::COMPACT }>(chain, chain.now(), (sell, buy), Use::Ratios)
    }

    /// Likewise for [`Pool::priced_assets`].
    pub fn traded_assets(&self, chain: &impl Chain) -> Checked<Vec<PricedAsset>> {
        self.assets_for(chain, Use::Ratios)
    }

    /// Each asset's reserve and fair price, as `record_history` values them. The prices must pass
    /// the pool's checks, but neither a spread nor a token that cannot move is in the way.
    pub fn valuation(&self, chain: &impl Chain) -> Checked<(Vec<Atoms>, Vec<Price>)> {
        self.require_open()?;
        let assets = self.assets_for(chain, Use::History)?;
        let markets = || assets.iter().map(|asset| &asset.market);
        let reserves = markets().map(|market| market.reserve).collect();
        Ok((reserves, markets().map(|market| market.price).collect()))
    }
}
