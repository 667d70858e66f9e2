//! Made-up customers, and an arbitrageur, on every pool whose tokens the market lists.

use std::ops::Range;

use anyhow::Result;
use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_fixtures::{Network, Trade};
use uamm_localnet::{Localnet, Market};
use uamm_sdk::{Pubkey, Snapshot, Value};

/// An order, as a part of the pool. Larger ones would move its proportions past a depositor's limit.
const ORDER: Range<f64> = 0.000_1..0.001;
/// The most that a trader pays over the market's price.
const TOLERANCE: f64 = 0.003;
/// The least profit, in dollars, that pays for an arbitrageur's transaction.
const LEAST_PROFIT: f64 = 0.01;

pub struct Traders {
    customers: [Keypair; 3],
    arbitrageur: Keypair,
}

impl Traders {
    pub fn new(net: &Localnet) -> Result<Self> {
        Ok(Self {
            customers: [net.new_wallet()?, net.new_wallet()?, net.new_wallet()?],
            arbitrageur: net.new_wallet()?,
        })
    }

    /// The arbitrageur tries each pool, and half the time a customer does.
    pub fn trade(&self, net: &Localnet, market: &Market) {
        for pool in net.pools() {
            // A pool that is paused, stale or not yet open refuses, and is tried again next time.
            let _ = self.visit(net, market, &pool);
        }
    }

    fn visit(&self, net: &Localnet, market: &Market, pool: &Pubkey) -> Result<()> {
        let mut snapshot = net.snapshot(pool)?;
        let Some(prices) = market.prices(snapshot.pool()).filter(|it| it.len() > 1) else {
            return Ok(());
        };
        let arbitrage = Trade::arbitrage(&snapshot, &prices);
        if let Some(trade) = arbitrage.filter(|trade| trade.profit >= LEAST_PROFIT) {
            send(net, &snapshot, &self.arbitrageur, &trade, 0.0)?;
            snapshot = net.snapshot(pool)?;
        }
        let sell = rand::random_range(0..prices.len());
        let buy = (sell + rand::random_range(1..prices.len())) % prices.len();
        let pool_worth = snapshot.report()?.total_value.0 as f64 / Value::ONE.0 as f64;
        let worth = pool_worth * rand::random_range(ORDER);
        match Trade::quote(&snapshot, &prices, (sell, buy), worth) {
            Some(trade) if rand::random() && -trade.profit < TOLERANCE * worth => {
                let customer = &self.customers[rand::random_range(0..self.customers.len())];
                send(net, &snapshot, customer, &trade, TOLERANCE)
            }
            _ => Ok(()),
        }
    }
}

/// Gives a wallet what it lacks for a trade, and sends that.
fn send(
    net: &Localnet,
    snapshot: &Snapshot,
    wallet: &Keypair,
    trade: &Trade,
    tolerance: f64,
) -> Result<()> {
    let (pool, owner) = (snapshot.pool(), wallet.pubkey());
    let (sold, bought) = (pool.asset(trade.sell)?.mint, pool.asset(trade.buy)?.mint);
    let lacking = trade.amount_in.saturating_sub(net.balance(&owner, &sold)?);
    net.fund(&owner, &sold, lacking)?;
    net.fund(&owner, &bought, 0)?;
    net.execute(&[trade.instruction(pool, &owner, tolerance)?], wallet)
        .map(drop)
}
