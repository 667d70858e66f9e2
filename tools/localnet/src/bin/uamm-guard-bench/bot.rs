//! An arbitrageur on one SOL/USDC pool.

use std::sync::mpsc::Receiver;
use std::time::{Duration, Instant};

use anyhow::Result;
use serde::Serialize;
use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_fixtures::{Network, Trade};
use uamm_localnet::{Localnet, SOL, USDC};
use uamm_sdk::{Pubkey, Snapshot};

/// The bot's stock of each token, as a multiple of the pool's, so that it never runs out.
const STOCK: u64 = 100;

/// SOL's price, and when the exchanges were told.
pub struct Move {
    pub at: Instant,
    pub price: f64,
}

#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Tally {
    /// The fall in the worth of the pool's reserves over each swap, at the price of that second.
    pub loss: f64,
    pub swaps: usize,
    /// Swaps that no longer broke even when they landed.
    pub refused: usize,
    /// Moves after which the bot found a live post.
    pub guarded_moves: usize,
    /// From a move to the sending of its swap.
    pub median_ms: Option<u128>,
    pub most_ms: Option<u128>,
}

pub struct Bot<'a> {
    net: &'a Localnet,
    pool: Pubkey,
    wallet: Keypair,
}

impl<'a> Bot<'a> {
    pub fn new(net: &'a Localnet, pool: Pubkey) -> Result<Self> {
        let wallet = net.new_wallet()?;
        for asset in net.snapshot(&pool)?.pool().assets() {
            net.fund(
                &wallet.pubkey(),
                &asset.mint,
                asset.reserve.saturating_mul(STOCK),
            )?;
        }
        Ok(Self { net, pool, wallet })
    }

    /// Sends the best swap, however small its profit, `delay` after each move.
    pub fn run(&self, moves: Receiver<Move>, delay: Duration) -> Result<Tally> {
        let (mut tally, mut delays) = (Tally::default(), Vec::new());
        for Move { at, price } in moves {
            std::thread::sleep(delay.saturating_sub(at.elapsed()));
            let before = self.net.snapshot(&self.pool)?;
            let pool = before.pool();
            tally.guarded_moves += usize::from(pool.guarded_until(before.time().now).is_some());
            let Some(trade) = Trade::arbitrage(&before, &[price, USDC.price]) else {
                continue;
            };
            let swap = trade.instruction(pool, &self.wallet.pubkey(), 0.0)?;
            delays.push(at.elapsed().as_millis());
            match self.net.send(&[swap], &[&self.wallet])?.error {
                Some(_) => tally.refused += 1,
                None => tally.swaps += 1,
            }
            tally.loss += worth(&before, price) - worth(&self.net.snapshot(&self.pool)?, price);
        }
        delays.sort_unstable();
        tally.median_ms = delays.get(delays.len() / 2).copied();
        tally.most_ms = delays.last().copied();
        Ok(tally)
    }
}

fn worth(snapshot: &Snapshot, price: f64) -> f64 {
    let assets = snapshot.pool().assets();
    let sol = assets[0].reserve as f64 / SOL.atoms(1.0) as f64;
    sol * price + assets[1].reserve as f64 / USDC.atoms(1.0) as f64
}
