//! The UAMM pool's swaps in a replay, with all that is needed to make them again on a chain.

use uamm_math::{Atoms, OraclePrice};

use crate::oracle::Oracle;
use crate::pool::Swap;
use crate::replay::{replay, Observer, Taker, Venue};
use crate::{Error, Market, Settings};

/// The UAMM pool's assets and swaps in a replay.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Ledger {
    /// The tokens in the market's order, and then the dollar.
    pub tokens: Vec<LedgerToken>,
    /// Every swap, in order.
    pub trades: Vec<Trade>,
}

/// One asset of the replayed pool.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct LedgerToken {
    /// Its mint's decimals, chosen to fit its prices.
    pub decimals: u8,
    /// Its price at the first row.
    pub first_price: OraclePrice,
    /// The first deposit, which is also its target.
    pub deposit: Atoms,
    /// Its reserve after the last swap.
    pub reserve: Atoms,
}

/// One swap. Times are in Unix seconds.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Trade {
    /// When it was made.
    pub time: i64,
    /// When its oracle prices were published.
    pub publish_time: i64,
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

/// Replays a market as [`simulate`](crate::simulate) does, and lists the UAMM pool's swaps.
pub fn ledger(market: &Market, settings: &Settings) -> Result<Ledger, Error> {
    let mut ledger = Ledger::default();
    replay(market, settings, &mut ledger)?;
    Ok(ledger)
}

impl Observer for Ledger {
    fn swap(&mut self, oracle: &Oracle, swap: &Swap, taker: Taker) {
        let quotes = oracle.quotes[swap.sell].zip(oracle.quotes[swap.buy]);
        self.trades.extend(quotes.map(|(sold, bought)| Trade {
            time: oracle.time,
            publish_time: oracle.published(),
            is_arbitrage: taker == Taker::Arbitrageur,
            sell: swap.sell,
            buy: swap.buy,
            prices: [sold.reading, bought.reading],
            input: swap.input,
            output: swap.output,
        }));
    }

    fn row(&mut self, row: usize, oracle: &Oracle, uamm: &Venue, _: &Venue) {
        if row == 0 {
            // A price of no age has no spread, so none is refused here.
            let assets = oracle.tokens.iter().zip(oracle.quotes.iter().flatten());
            let tokens = assets
                .zip(oracle.basket())
                .map(|((token, quote), deposit)| LedgerToken {
                    decimals: token.decimals,
                    first_price: quote.reading,
                    deposit,
                    reserve: deposit,
                });
            self.tokens = tokens.collect();
        }
        for (token, &reserve) in self.tokens.iter_mut().zip(&uamm.pool.reserves) {
            token.reserve = reserve;
        }
    }
}
