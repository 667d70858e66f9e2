//! The UAMM pool's posts and swaps in a replay, with all that is needed to make them again on a chain.

use uamm_math::{Atoms, GuardPrice, OraclePrice};

use crate::oracle::Oracle;
use crate::pool::Swap;
use crate::replay::{replay, Wanted};
use crate::tally::Taker;
use crate::venue::{Observer, Venue};
use crate::{Error, Market, Settings};

/// The UAMM pool's assets, posts and swaps in a replay.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Ledger {
    /// The tokens in the market's order, and then the dollar.
    pub tokens: Vec<LedgerToken>,
    /// Every swap, in order.
    pub trades: Vec<Trade>,
    /// Every post, in order. One lands before the swaps of its time.
    pub posts: Vec<LedgerPost>,
}

/// One of the keeper's posts. It is live for the guard's life, or until the next.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LedgerPost {
    /// When it landed, in Unix seconds.
    pub time: i64,
    /// One for each of the ledger's tokens.
    pub quotes: Vec<GuardPrice>,
}

/// One asset of the replayed pool.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LedgerToken {
    /// Its mint's decimals, chosen to fit its prices.
    pub decimals: u8,
    /// Its price at the first row.
    pub first_price: OraclePrice,
    /// The first deposit, which is also its first target.
    pub deposit: Atoms,
    /// Its reserve after the last swap.
    pub reserve: Atoms,
    /// Its target then.
    pub target: Atoms,
}

/// One swap. Times are in Unix seconds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Trade {
    /// When it was made.
    pub time: i64,
    /// When the older of its oracle prices was published.
    pub publish_time: i64,
    /// When each of `prices` was.
    pub publish_times: [i64; 2],
    /// The arbitrageur's swaps are exact-out, and the traders' are exact-in.
    pub is_arbitrage: bool,
    /// The index of the asset that the pool took.
    pub sell: usize,
    /// The index of the asset that it gave.
    pub buy: usize,
    /// The oracle's prices of `sell` and `buy`.
    pub prices: [OraclePrice; 2],
    /// What the pool took.
    pub input: Atoms,
    /// What it gave.
    pub output: Atoms,
}

/// Replays a market as [`simulate`](crate::simulate) does, and lists the UAMM pool's posts and swaps.
pub fn ledger(market: &Market, settings: &Settings) -> Result<Ledger, Error> {
    let mut ledger = Ledger::default();
    replay(market, settings, Wanted::Uamm, &mut ledger, &|_| ())?;
    Ok(ledger)
}

impl Observer for Ledger {
    fn start(&mut self, oracle: &Oracle) {
        let deposits = oracle.basket().into_iter().enumerate();
        let tokens = deposits.map(|(index, deposit)| LedgerToken {
            decimals: oracle.tokens[index].decimals,
            first_price: oracle.reading(index),
            deposit,
            reserve: deposit,
            target: deposit,
        });
        self.tokens = tokens.collect();
    }

    fn post(&mut self, oracle: &Oracle) {
        let quotes = (0..self.tokens.len()).filter_map(|index| oracle.posted(index));
        self.posts.push(LedgerPost {
            time: oracle.time,
            quotes: quotes.collect(),
        });
    }

    fn swap(&mut self, oracle: &Oracle, swap: &Swap, taker: Taker) {
        let pair = [swap.sell, swap.buy];
        let publish_times = pair.map(|index| oracle.published[index]);
        self.trades.push(Trade {
            time: oracle.time,
            publish_time: publish_times[0].min(publish_times[1]),
            publish_times,
            is_arbitrage: taker == Taker::Arbitrageur,
            sell: swap.sell,
            buy: swap.buy,
            prices: pair.map(|index| oracle.reading(index)),
            input: swap.input,
            output: swap.output,
        });
    }

    fn row(&mut self, _: usize, _: &Oracle, Venue { pool, .. }: &Venue, _: &Venue) {
        let targets = pool.targets.iter().flat_map(|targets| &targets.amounts);
        for (token, (&reserve, &target)) in self
            .tokens
            .iter_mut()
            .zip(pool.reserves.iter().zip(targets))
        {
            (token.reserve, token.target) = (reserve, target);
        }
    }
}
