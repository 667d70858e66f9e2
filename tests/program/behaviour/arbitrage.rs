//! A market that differs from the oracle, and someone who trades on the difference.

use anchor_lang::prelude::Pubkey;
use uamm_harness::{TestPool, World};

/// The dollars that an atom of each of a pool's two tokens is really worth.
pub struct Market(pub [f64; 2]);

impl Market {
    /// SOL at a price, and USDC.
    pub fn at(sol: f64) -> Self {
        Self([sol / 1e9, 1e-6])
    }

    pub fn worth(&self, amounts: &[u64]) -> f64 {
        amounts[0] as f64 * self.0[0] + amounts[1] as f64 * self.0[1]
    }

    /// A second later, the oracle has this market's prices.
    pub fn publish(&self, world: &mut World, pool: &TestPool) {
        world.wait(1);
        for (index, asset) in pool.spec.assets.iter().enumerate() {
            let price = self.0[index] * 10f64.powi(i32::from(asset.decimals) - asset.exponent);
            pool.publish(world, index, |it| it.price = price.round() as i64);
        }
    }

    /// Makes the most profitable swap, if any has a profit, and returns that in dollars.
    pub fn arbitrage(&self, world: &mut World, pool: &TestPool, user: Pubkey) -> f64 {
        pool.arbitrage(world, user, |[a, b]| {
            a as f64 * self.0[0] + b as f64 * self.0[1]
        })
    }
}
