//! The keeper in a replay. It acts at every row, so its post never lapses.

use uamm_math::MAX_ASSETS;
use uamm_policy::{decide, Memory, Quote, Seen};

use crate::feed::Delay;
use crate::{Guard, Keeper, Market};

pub struct Poster {
    guard: Guard,
    delay: Delay,
    memory: Memory,
    /// When it last posted.
    posted: Option<i64>,
    /// The live post, with the dollar last.
    pub quotes: Vec<Quote>,
}

impl Poster {
    pub fn new(guard: Guard, assets: usize) -> Self {
        Self {
            guard,
            delay: Delay::new(guard.keeper_lag),
            memory: Memory::default(),
            posted: None,
            quotes: vec![Quote::default(); assets],
        }
    }

    /// Acts at a row, at which the chain has the `oracle` prices. Says whether it posted.
    pub fn advance(&mut self, market: &Market, row: usize, oracle: &[f64]) -> bool {
        let now = market.times[row];
        let posts = match self.guard.keeper {
            Keeper::Hostile => self.remove_the_spread(now, oracle),
            _ => self.follow_the_policy(market, row),
        };
        if posts {
            self.posted = Some(now);
        }
        posts
    }

    fn follow_the_policy(&mut self, market: &Market, row: usize) -> bool {
        let past = self.delay.advance(&market.times, row);
        let mut seen = [Seen::pegged(1.0); MAX_ASSETS];
        for (seen, prices) in seen.iter_mut().zip(&market.prices) {
            *seen = Seen::new(prices[past]);
        }
        let now = (market.times[row] - market.times[0]) as f64;
        let (Guard { policy, life, .. }, seen) = (&self.guard, &seen[..self.quotes.len()]);
        let decision = decide(policy, *life, &self.memory, now, seen);
        self.memory = decision.memory;
        if let Some(post) = &decision.post {
            self.quotes.copy_from_slice(post.quotes());
        }
        decision.post.is_some()
    }

    /// The narrowest quote that the program allows is the oracle's price on both sides.
    fn remove_the_spread(&mut self, now: i64, oracle: &[f64]) -> bool {
        let life = i64::from(self.guard.life);
        let mut posts = self.posted.is_none_or(|posted| now - posted >= life);
        for (quote, &price) in self.quotes.iter_mut().zip(oracle) {
            posts |= quote.bid != price;
            (quote.bid, quote.ask) = (price, price);
        }
        posts
    }
}
