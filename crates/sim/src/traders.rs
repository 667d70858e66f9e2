//! The synthetic flow: seeded orders that do not depend on the pools or on the prices.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::{Exp1, StandardNormal};
use uamm_math::PPM;

use crate::Flow;

/// The standard deviation of a size's logarithm: one order in twenty is twelve times the median.
const SIZE_SIGMA: f64 = 1.5;

/// A trader's wish to swap.
pub struct Order {
    pub sell: usize,
    pub buy: usize,
    pub dollars: f64,
    /// The most that it will lose against the market, as a fraction of its size.
    pub tolerance: f64,
}

/// Divides each day into equal slots, and places one order at a random moment in each.
pub struct Traders {
    flow: Flow,
    assets: u32,
    random: ChaCha8Rng,
    slot: u64,
    /// The next order's seconds from the start.
    due: f64,
}

impl Traders {
    pub fn new(flow: Flow, assets: usize) -> Self {
        let mut traders = Self {
            flow,
            assets: assets as u32,
            random: ChaCha8Rng::seed_from_u64(flow.seed),
            slot: 0,
            due: f64::INFINITY,
        };
        if flow.traders > 0 {
            traders.schedule();
        }
        traders
    }

    fn schedule(&mut self) {
        let slots = self.slot as f64 + self.random.random::<f64>();
        self.due = slots * 86_400.0 / f64::from(self.flow.traders);
        self.slot += 1;
    }

    /// The next order, if it has arrived this many seconds from the start.
    pub fn next_by(&mut self, elapsed: i64) -> Option<Order> {
        if self.due >= elapsed as f64 {
            return None;
        }
        self.schedule();
        let sell = self.random.random_range(0..self.assets);
        let buy = (sell + self.random.random_range(1..self.assets)) % self.assets;
        let size: f64 = self.random.sample(StandardNormal);
        let patience: f64 = self.random.sample(Exp1);
        Some(Order {
            sell: sell as usize,
            buy: buy as usize,
            dollars: self.flow.trade_size * (SIZE_SIGMA * size).exp(),
            tolerance: patience * f64::from(self.flow.tolerance_ppm) / f64::from(PPM),
        })
    }
}
