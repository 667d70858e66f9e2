//! Someone who trades on the difference between a pool's prices and the market's.

use anchor_lang::prelude::Pubkey;
use uamm::plan::SwapResult;

use crate::{TestPool, World};

impl TestPool {
    /// Makes the swap between the first two assets that gains `user` most, if any gains, and
    /// returns that gain. `worth` values a change in their balance of each, in atoms.
    pub fn arbitrage(
        &self,
        world: &mut World,
        user: Pubkey,
        worth: impl Fn([i128; 2]) -> f64,
    ) -> f64 {
        let swap = |buy: usize, amount| self.swap_exact_out(user, 1 - buy, buy, amount, u64::MAX);
        let gain = |buy: usize, amount| {
            let Ok(swapped) = world.simulate(&swap(buy, amount)) else {
                return f64::MIN;
            };
            let mut net = [-i128::from(swapped.returned::<SwapResult>().amount_in); 2];
            net[buy] = amount.into();
            worth(net)
        };
        // The gain is concave in the amount, and only large amounts are refused.
        let best = |buy: usize| {
            let (mut low, mut high) = (1, self.reserves(world)[buy].max(2) - 1);
            while high - low > 2 + low / 1_000_000 && high > 1_000 {
                let third = (high - low) / 3;
                match gain(buy, low + third) < gain(buy, high - third) {
                    true => low += third,
                    false => high -= third,
                }
            }
            (gain(buy, low), swap(buy, low))
        };
        let [first, second] = [0, 1].map(best);
        let (gain, swap) = if first.0 > second.0 { first } else { second };
        if gain > 0.0 {
            world.send(&swap).expect("it succeeded in simulation");
        }
        gain.max(0.0)
    }
}
