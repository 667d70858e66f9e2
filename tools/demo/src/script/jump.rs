//! The market jumps while Pyth is stale.

use anyhow::{bail, ensure, Context, Result};
use solana_keypair::Keypair;
use solana_signer::Signer;
use uamm_sdk::Pubkey;

use uamm_fixtures::Network;
use uamm_fixtures::{guard_post, Trade};
use uamm_fixtures::{Guard, PoolPlan};
use uamm_fixtures::{SOL, USDC};

const PYTH: f64 = 150.0;
/// The prices of SOL and USDC after the jump.
const MARKET: [f64; 2] = [153.0, 1.0];
const AGE: u32 = 10;
const BUY_SOL: (usize, usize) = (1, 0);

pub fn run(net: &impl Network) -> Result<()> {
    net.publish(&SOL.feed, SOL.at(PYTH))?;
    let keeper = net.new_wallet()?;
    let guard = Guard {
        keeper: keeper.pubkey(),
        depth: 10,
        life: 10,
    };
    let [plain, guarded] = PoolPlan::twins([SOL, USDC], guard);
    let plain = plain.open(net, net.new_wallet()?)?.address;
    let guarded = guarded.open(net, net.new_wallet()?)?.address;
    println!("\nTwo more pools open, each with $1,000,000 of SOL and USDC, a fee of 0.01% and a depth of 10.");
    println!("One has a keeper, which watches the exchanges.");

    net.age(&SOL.feed, AGE)?;
    println!(
        "\nThe market jumps to ${}, while Pyth's price of ${PYTH} is {AGE} s old.",
        MARKET[0]
    );
    let post = guard_post(&net.snapshot(&guarded)?, &MARKET, guard.life);
    let units = net.execute(&[post], &keeper)?;
    println!("The keeper posts a bid and an ask 0.03% from the market, in {units} compute units.");

    println!("\nArbitrageur tries the pool with no guard");
    let snapshot = net.snapshot(&plain)?;
    let best = Trade::arbitrage(&snapshot, &MARKET).context("the stale price offers no profit")?;
    let profit = buy_sol(net, &plain, &best, 0.0)?;
    println!("  the pool loses ${profit:.2}");

    println!("\nArbitrageur tries the guarded pool");
    match buy_sol(net, &guarded, &best, 0.0) {
        Err(error) if format!("{error:#}").contains("OutputBelowMinimum") => {
            println!("  the same swap is refused, since it would not break even");
        }
        Err(error) => return Err(error),
        Ok(profit) => bail!("the guarded pool lost ${profit:.2}"),
    }
    let snapshot = net.snapshot(&guarded)?;
    ensure!(
        Trade::arbitrage(&snapshot, &MARKET).is_none(),
        "the guarded pool offers a profit"
    );
    println!("  no other size or direction gains, so the pool loses nothing");

    println!("\nTrader buys from the guarded pool, near the market's price");
    let order = Trade::quote(&snapshot, &MARKET, BUY_SOL, 1_000.0)
        .context("the guarded pool refuses a trader")?;
    let profit = buy_sol(net, &guarded, &order, 0.001)?;
    println!("  the pool earns ${:.2}", -profit);
    Ok(())
}

/// Sends a purchase from a new wallet, prints it, and returns its profit at the market's prices.
fn buy_sol(net: &impl Network, pool: &Pubkey, trade: &Trade, tolerance: f64) -> Result<f64> {
    let wallet: Keypair = net.new_wallet()?;
    let owner = wallet.pubkey();
    net.fund(&owner, &USDC.mint, trade.amount_in)?;
    net.fund(&owner, &SOL.mint, 0)?;
    let swap = trade.instruction(net.snapshot(pool)?.pool(), &owner, tolerance)?;
    net.execute(&[swap], &wallet)?;
    let paid = (trade.amount_in - net.balance(&owner, &USDC.mint)?) as f64 / USDC.atoms(1.0) as f64;
    let bought = net.balance(&owner, &SOL.mint)? as f64 / SOL.atoms(1.0) as f64;
    println!(
        "  buys {bought:.4} SOL for {paid:.2} USDC, at ${:.2} each",
        paid / bought
    );
    Ok(bought * MARKET[0] - paid)
}
