//! Reads the clock, the key, the pools and their prices from one endpoint.

use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash as _, Hasher};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anchor_lang::prelude::Clock;
use bytemuck::Zeroable;
use serde_json::json;
use solana_hash::Hash;
use tokio::sync::mpsc;
use tokio::time::{interval, MissedTickBehavior};
use tracing::{info, warn};
use uamm_sdk::address::CLOCK;
use uamm_sdk::known::{self, KnownFeed};
use uamm_sdk::{Asset, KeyedPool, Pubkey, Reading};

use super::endpoint::{Account, Endpoint, Fault, Lane};
use super::view::{price_of, PoolView, Pyth, View, EXHAUSTED};
use super::{Holdings, PERIOD};

/// What posts cost is counted in dollars at this feed's price.
const SOL: &KnownFeed = known::with_symbol("SOL").expect("SOL is known").feed;
/// A blockhash lasts 150 blocks, which is about 30 s.
const BLOCKHASH_PERIOD: Duration = Duration::from_secs(5);

pub struct Reader {
    pub endpoint: Arc<Endpoint>,
    program_id: Pubkey,
    keeper: Pubkey,
    pools: Vec<Pubkey>,
    /// As the pools last named them.
    price_accounts: BTreeSet<Pubkey>,
    blockhash: Option<(Hash, Instant)>,
    slot: u64,
}

/// The accounts of one request.
struct Accounts(BTreeMap<Pubkey, Account>);

impl Accounts {
    /// The newer of the stored reading of an asset or a rate, and its account's.
    fn reading(&self, feed: &Asset) -> Reading {
        let account = self.0.get(&feed.price_account).map(|it| &it.content);
        let offered = account.and_then(|it| Reading::read(feed, &it.owner, &it.data).ok());
        feed.newest(offered.unwrap_or(Reading::NONE))
    }
}

/// A pool's assets, and then its rates.
fn feeds(pool: &KeyedPool) -> impl Iterator<Item = &Asset> {
    (pool.assets().iter()).chain(pool.rates().map(|(_, rate)| rate))
}

fn identity(pool: &KeyedPool) -> u64 {
    let mut digest = DefaultHasher::new();
    for (index, asset) in pool.assets().iter().enumerate() {
        let (symbol, rate) = (asset.symbol, pool.rate(index).map(|rate| rate.feed_id));
        (asset.mint, asset.vault, asset.decimals, asset.feed_id, rate).hash(&mut digest);
        bytemuck::bytes_of(&symbol).hash(&mut digest);
    }
    digest.finish()
}

fn pool_view(pool: KeyedPool, accounts: &Accounts, time: i64, asked: Instant) -> PoolView {
    let price = |(index, asset): (usize, &Asset)| {
        // Assets of one feed are priced by the newest reading of any of them.
        let newest = |feed: &Asset| {
            let same = feeds(&pool).filter(|other| other.feed_id == feed.feed_id);
            let readings = same.map(|other| accounts.reading(other));
            (readings.max_by_key(|reading| reading.publish_time)).unwrap_or(Reading::NONE)
        };
        Pyth::new(asset, newest(asset), pool.rate(index).map(newest), time)
    };
    let prices: Vec<_> = pool.assets().iter().enumerate().map(price).collect();
    let worths =
        pool.assets().iter().zip(&prices).map(|(asset, pyth)| {
            asset.reserve as f64 / 10f64.powi(asset.decimals.into()) * pyth.price
        });
    let stored = pool.guard_sequence;
    PoolView {
        identity: identity(&pool),
        sequence: if stored < EXHAUSTED { stored } else { 0 },
        asked,
        sure_sequence: stored,
        is_live: pool.guarded_until(time).is_some(),
        worth: worths.sum(),
        prices,
        holdings: Some((Holdings::of(&pool), asked)),
        pool: Arc::new(pool),
    }
}

impl Reader {
    pub fn new(
        endpoint: Arc<Endpoint>,
        program_id: Pubkey,
        keeper: Pubkey,
        pools: Vec<Pubkey>,
    ) -> Self {
        Self {
            endpoint,
            program_id,
            keeper,
            pools,
            price_accounts: BTreeSet::new(),
            blockhash: None,
            slot: 0,
        }
    }

    /// Sends a view each second, with its endpoint's number.
    pub async fn follow(mut self, views: mpsc::Sender<(usize, View)>) {
        let (endpoint, mut ticks) = (self.endpoint.number, interval(PERIOD));
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let mut last_fault = None;
        loop {
            ticks.tick().await;
            self.endpoint.rested(Lane::Reads).await;
            let slot = self.slot;
            let view = match self.read().await {
                Ok(view) => view,
                Err(fault) => {
                    if last_fault.as_ref() != Some(&fault) {
                        warn!(endpoint, "cannot read the chain: {fault}");
                    }
                    last_fault = Some(fault);
                    continue;
                }
            };
            if last_fault.take().is_some() {
                info!(endpoint, "reading the chain again");
            }
            // A node that has stopped keeps answering, with the same slot.
            if slot != self.slot {
                let _ = views.send((endpoint, view)).await;
            }
        }
    }

    pub async fn read(&mut self) -> Result<View, Fault> {
        let known = self.price_accounts.clone();
        let view = self.read_once().await?;
        match known == self.price_accounts {
            true => Ok(view),
            false => self.read_once().await,
        }
    }

    async fn read_once(&mut self) -> Result<View, Fault> {
        let blockhash = self.blockhash().await?;
        let addresses: Vec<_> = ([CLOCK, self.keeper].iter())
            .chain(&self.pools)
            .chain(&self.price_accounts)
            .copied()
            .collect();
        let asked = Instant::now();
        let found = self.endpoint.accounts(&addresses).await?;
        let found = addresses.into_iter().zip(found);
        let accounts = Accounts(found.filter_map(|(at, it)| Some((at, it?))).collect());
        let content = |address: &Pubkey| accounts.0.get(address).map(|account| &account.content);
        let clock = content(&CLOCK).and_then(|clock| bincode::deserialize(&clock.data).ok());
        let clock: Clock = clock.ok_or_else(Fault::malformed)?;
        let read_pool = |address: &Pubkey| {
            let account = content(address).filter(|account| account.owner == self.program_id);
            let account = account.ok_or_else(|| {
                let program = self.program_id;
                Fault::new(format!(
                    "program {program} has no pool {address} there; check the address and the cluster"
                ))
            })?;
            let pool = KeyedPool::decode(*address, &account.owner, &account.data)
                .map_err(|error| Fault::new(error.to_string()))?;
            Ok(pool_view(pool, &accounts, clock.unix_timestamp, asked))
        };
        let pools: Vec<_> = (self.pools.iter().map(read_pool)).collect::<Result<_, Fault>>()?;
        let feeds = || pools.iter().flat_map(|view| feeds(&view.pool));
        let sol = feeds().find(|feed| feed.feed_id == SOL.id).copied();
        let sol = sol.unwrap_or(Asset {
            feed_id: SOL.id,
            price_account: SOL.account,
            ..Asset::zeroed()
        });
        self.price_accounts = (feeds().chain([&sol]).map(|it| it.price_account)).collect();
        self.slot = clock.slot;
        Ok(View {
            received: Instant::now(),
            time: clock.unix_timestamp,
            blockhashes: vec![(self.endpoint.number, blockhash)],
            balance: accounts.0.get(&self.keeper).map_or(0, |key| key.lamports),
            sol_price: price_of(&accounts.reading(&sol)),
            pools,
        })
    }

    async fn blockhash(&mut self) -> Result<Hash, Fault> {
        if let Some((hash, _)) = (self.blockhash).filter(|(_, at)| at.elapsed() < BLOCKHASH_PERIOD)
        {
            return Ok(hash);
        }
        let (asked, options) = (Instant::now(), json!([{ "commitment": "confirmed" }]));
        let reply = self.endpoint.call("getLatestBlockhash", options).await?;
        let hash = reply["value"]["blockhash"].as_str();
        let hash = (hash.and_then(|hash| hash.parse().ok())).ok_or_else(Fault::malformed)?;
        self.blockhash = Some((hash, asked));
        Ok(hash)
    }
}
