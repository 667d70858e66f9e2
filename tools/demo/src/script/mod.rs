//! The demo, which prints what the chain did at each step.

mod jump;
mod trading;

use anyhow::Result;

use uamm_fixtures::Network;

/// Deposits, swaps and withdraws, and then sets an arbitrageur on a pool with a guard and on one
/// without. The network's clock must stand still, and `place` says where that network is.
pub fn run(net: &impl Network, place: &str) -> Result<()> {
    trading::run(net, place)?;
    jump::run(net)
}
