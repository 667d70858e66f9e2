//! The chain as it was last read, kept at hand so that a post waits for no request.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;
use std::time::{Duration, Instant};

use anchor_lang::prelude::Clock;
use anchor_lang::pubkey;
use serde_json::json;
use solana_hash::Hash;
use tokio::sync::watch;
use tokio::time::{interval, MissedTickBehavior};
use tracing::{info, warn};
use uamm_sdk::{KeyedPool, Pubkey, Reading};

use super::endpoint::{Endpoint, Fault};

const CLOCK: Pubkey = pubkey!("SysvarC1ock11111111111111111111111111111111");
const PERIOD: Duration = Duration::from_secs(1);
/// A blockhash lasts about 32 s.
const BLOCKHASH_PERIOD: Duration = Duration::from_secs(5);
/// With an older view, neither the clock nor the pool's settings can be relied on.
pub const OLDEST_VIEW: Duration = Duration::from_secs(10);
/// How far the cluster's clock may fall behind real time between two readings.
const CLOCK_SLACK: Duration = Duration::from_secs(2);

pub struct View {
    /// When it was asked for. What was sent later is not in it.
    pub asked: Instant,
    received: Instant,
    slot: u64,
    /// The cluster's Unix time.
    pub time: i64,
    pub blockhash: Hash,
    /// The keeper's lamports.
    pub balance: u64,
    /// In the file's order.
    pub pools: Vec<PoolView>,
}

pub struct PoolView {
    pub pool: KeyedPool,
    /// Pyth's newest price of each asset.
    pub readings: Vec<Reading>,
}

impl View {
    pub fn age(&self, now: Instant) -> Duration {
        now.saturating_duration_since(self.received)
    }

    /// A time that the cluster has reached. It errs early, since a post that expires too late is
    /// not live, and would replace one that is.
    pub fn time_at(&self, now: Instant) -> i64 {
        let passed = self.age(now).saturating_sub(CLOCK_SLACK).as_secs();
        self.time.saturating_add_unsigned(passed)
    }
}

impl PoolView {
    /// Pyth's price of a whole token, or zero where there is none.
    pub fn price(&self, asset: usize) -> f64 {
        let reading = &self.readings[asset];
        reading.price.max(0) as f64 * 10f64.powi(reading.exponent)
    }

    /// The worth of the reserves, at Pyth's prices.
    pub fn worth(&self) -> f64 {
        let assets = self.pool.assets().iter().enumerate();
        (assets.map(|(index, asset)| {
            asset.reserve as f64 / 10f64.powi(asset.decimals.into()) * self.price(index)
        }))
        .sum()
    }
}

/// Reads views from one endpoint.
pub struct Reader {
    pub endpoint: Arc<Endpoint>,
    program_id: Pubkey,
    keeper: Pubkey,
    pools: Vec<Pubkey>,
    /// As the pools last named them.
    price_accounts: BTreeSet<Pubkey>,
    blockhash: Option<(Hash, Instant)>,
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
        }
    }

    /// Publishes a view each second, while no other endpoint has a newer one.
    pub async fn follow(mut self, views: watch::Sender<Arc<View>>) {
        let (endpoint, mut ticks) = (self.endpoint.number, interval(PERIOD));
        ticks.set_missed_tick_behavior(MissedTickBehavior::Delay);
        let (mut slot, mut last_fault) = (0, None);
        loop {
            ticks.tick().await;
            // A read that waited for its next tick could find that a post had begun another rest.
            self.endpoint.rested().await;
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
            if std::mem::replace(&mut slot, view.slot) != view.slot {
                views.send_if_modified(|current| {
                    // By the clock of an endpoint that lags, a post could expire before it lands,
                    // and end a good one. So it is believed only when there is nothing better.
                    let is_better =
                        view.slot > current.slot || current.age(view.received) > OLDEST_VIEW;
                    is_better.then(|| *current = Arc::new(view)).is_some()
                });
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
        let accounts: BTreeMap<_, _> = (addresses.into_iter().zip(found))
            .filter_map(|(address, account)| Some((address, account?)))
            .collect();
        let content = |address: &Pubkey| accounts.get(address).map(|account| &account.content);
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
            let readings = pool.assets().iter().map(|asset| {
                let offered = content(&asset.price_account)
                    .and_then(|price| Reading::read(asset, &price.owner, &price.data).ok());
                asset.newest(offered.unwrap_or(Reading::NONE))
            });
            let readings = readings.collect();
            Ok(PoolView { pool, readings })
        };
        let pools: Vec<_> = self
            .pools
            .iter()
            .map(read_pool)
            .collect::<Result<_, Fault>>()?;
        let assets = pools.iter().flat_map(|view| view.pool.assets());
        self.price_accounts = assets.map(|asset| asset.price_account).collect();
        Ok(View {
            asked,
            received: Instant::now(),
            slot: clock.slot,
            time: clock.unix_timestamp,
            blockhash,
            balance: accounts.get(&self.keeper).map_or(0, |key| key.lamports),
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
