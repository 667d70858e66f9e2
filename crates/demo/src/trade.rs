//! What traders and keepers send, given the market's price of each asset in dollars.

use anyhow::Result;
use uamm_sdk::instruction::{self, SwapAccounts};
use uamm_sdk::{GuardQuote, Instruction, KeyedPool, Order, Pubkey, SlippageBps, Snapshot};

/// The sizes among which an arbitrageur chooses, in dollars.
const SMALLEST: f64 = 10.0;
const LARGEST: f64 = 1e9;
/// Each step keeps two thirds of the range, which ends at 0.001% of the size.
const SEARCH_STEPS: usize = 36;
/// A keeper's spread to each side of the market.
const SPREAD: f64 = 0.000_3;

/// A swap, valued at the market's prices.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Trade {
    /// The index of the asset sold.
    pub sell: usize,
    /// The index of the asset bought.
    pub buy: usize,
    /// The atoms sold.
    pub amount_in: u64,
    /// The atoms bought.
    pub amount_out: u64,
    /// The worth of what is sold.
    pub worth: f64,
    /// The worth of what is bought, less that of what is sold.
    pub profit: f64,
}

impl Trade {
    /// A sale of this worth, unless the pool refuses it.
    pub fn quote(
        snapshot: &Snapshot,
        market: &[f64],
        (sell, buy): (usize, usize),
        worth: f64,
    ) -> Option<Self> {
        let assets = snapshot.pool().assets();
        let atom = |asset: usize| market[asset] / 10f64.powi(assets[asset].decimals.into());
        let amount_in = (worth / atom(sell)) as u64;
        let quote = snapshot.quote_swap_exact_in(sell, buy, amount_in, SlippageBps::ZERO);
        let (amount_out, worth) = (quote.ok()?.amount_out(), amount_in as f64 * atom(sell));
        Some(Self {
            sell,
            buy,
            amount_in,
            amount_out,
            worth,
            profit: amount_out as f64 * atom(buy) - worth,
        })
    }

    /// The swap that takes most from a pool, if any takes something.
    pub fn arbitrage(snapshot: &Snapshot, market: &[f64]) -> Option<Self> {
        let assets = 0..snapshot.pool().assets().len();
        let pairs = assets
            .clone()
            .flat_map(|sell| assets.clone().map(move |buy| (sell, buy)));
        pairs
            .filter_map(|pair| Self::best_size(snapshot, market, pair))
            .max_by(|a, b| a.profit.total_cmp(&b.profit))
    }

    /// The profit rises with the size and then falls, so a ternary search finds its top.
    fn best_size(snapshot: &Snapshot, market: &[f64], pair: (usize, usize)) -> Option<Self> {
        let quote = |log_worth: f64| Self::quote(snapshot, market, pair, log_worth.exp());
        let profit = |log_worth| quote(log_worth).map_or(f64::MIN, |trade| trade.profit);
        let (mut low, mut high) = (SMALLEST.ln(), LARGEST.ln());
        if profit(low) <= 0.0 {
            return None;
        }
        for _ in 0..SEARCH_STEPS {
            let third = (high - low) / 3.0;
            if profit(low + third) < profit(high - third) {
                low += third;
            } else {
                high -= third;
            }
        }
        quote(low)
    }

    /// The swap, which the pool must refuse if it would cost more than this part of its worth.
    pub fn instruction(
        &self,
        pool: &KeyedPool,
        trader: &Pubkey,
        tolerance: f64,
    ) -> Result<Instruction> {
        let break_even = self.amount_out as f64 * self.worth / (self.worth + self.profit);
        let order = Order::ExactIn {
            amount_in: self.amount_in,
            min_out: (break_even * (1.0 - tolerance)) as u64,
        };
        let accounts = SwapAccounts::associated(pool, trader, self.sell, self.buy)?;
        Ok(instruction::swap(
            pool, &accounts, self.sell, self.buy, order,
        )?)
    }
}

/// A post of 0.03% to each side of the market, live for some seconds. With 0 it withdraws the guard.
pub fn guard_post(snapshot: &Snapshot, market: &[f64], seconds: u16) -> Instruction {
    let pool = snapshot.pool();
    let quote = |price: &f64| {
        let exponent = price.log10().floor() as i32 - 9;
        let scaled = price / 10f64.powi(exponent);
        GuardQuote {
            bid: (scaled * (1.0 - SPREAD)).round() as u64,
            ask: (scaled * (1.0 + SPREAD)).round() as u64,
            exponent,
        }
    };
    let expires = match seconds {
        0 => 0,
        _ => snapshot.time().now + i64::from(seconds),
    };
    let quotes = market.iter().map(quote).collect();
    let sequence = pool.guard_sequence.saturating_add(1);
    instruction::post_guard(pool, &pool.keeper, sequence, expires, quotes)
}
