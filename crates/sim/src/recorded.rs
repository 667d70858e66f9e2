//! Recorded swaps as the orders of a replay.

use uamm_math::{Atoms, PPM};

use crate::market::Recorded;
use crate::oracle::Oracle;
use crate::Market;

/// A recorded swap, in the replay's atoms.
pub struct Placed {
    pub sell: usize,
    pub buy: usize,
    pub input: Atoms,
    /// What its trader really got.
    pub got: f64,
    /// What its input buys at the market's price.
    pub fair: f64,
    /// Its input in dollars.
    pub worth: f64,
    /// The dollars for an atom of `sell` and of `buy`, once the markout has passed.
    pub later: [f64; 2],
}

impl Placed {
    /// The output that a pool must beat, where a rival charges this over the market.
    pub fn to_beat(&self, rival_cost_ppm: Option<u32>) -> f64 {
        let rivals = |ppm| self.fair * (1.0 - f64::from(ppm) / f64::from(PPM));
        self.got.max(rival_cost_ppm.map_or(0.0, rivals))
    }

    /// Whether its trader was ahead once the markout had passed.
    pub fn is_informed(&self) -> bool {
        self.got * self.later[1] > self.input.0 as f64 * self.later[0] * (1.0 + 1e-6)
    }
}

/// A cursor over a market's swaps.
pub struct Arrivals<'a> {
    market: &'a Market,
    left: &'a [Recorded],
    markout: i64,
    /// The row at which the last swap was marked.
    later: usize,
}

impl<'a> Arrivals<'a> {
    pub fn new(market: &'a Market, markout: u32) -> Self {
        Self {
            market,
            left: &market.swaps,
            markout: markout.into(),
            later: 0,
        }
    }

    /// The next swap, if it came before the row after this one, at which the oracle stands.
    pub fn next_at(&mut self, row: usize, oracle: &Oracle) -> Option<Placed> {
        let (times, (swap, rest)) = (&self.market.times, self.left.split_first()?);
        if times.get(row + 1).is_some_and(|&next| swap.time >= next) {
            return None;
        }
        self.left = rest;
        while (times.get(self.later + 1)).is_some_and(|&next| next <= swap.time + self.markout) {
            self.later += 1;
        }
        let (sell, buy) = (swap.sell as usize, swap.buy as usize);
        let atoms = |asset: usize| oracle.tokens[asset].atoms;
        let input = Atoms((swap.paid * atoms(sell)).round() as u64);
        let worth = input.0 as f64 * oracle.values[sell];
        Some(Placed {
            sell,
            buy,
            input,
            got: swap.received * atoms(buy),
            fair: worth / oracle.values[buy],
            worth,
            later: [sell, buy].map(|asset| self.market.price(asset, self.later) / atoms(asset)),
        })
    }
}
