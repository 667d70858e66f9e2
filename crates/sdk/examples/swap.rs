//! Sells 1.5 SOL for USDC. Arguments: an RPC URL, a pool's address and a keypair file.

use std::error::Error;

use uamm_sdk::rpc::{read_keypair_file, Client};
use uamm_sdk::{amount, SlippageBps};

#[tokio::main]
async fn main() -> Result<(), Box<dyn Error>> {
    match &std::env::args().collect::<Vec<_>>()[1..] {
        [url, pool, keypair] => sell_sol(url, pool, keypair).await,
        _ => Err("usage: swap URL POOL KEYPAIR_FILE".into()),
    }
}

/// Quotes the swap, and sends it with a limit of 0.5% below the quote.
pub async fn sell_sol(url: &str, pool: &str, keypair: &str) -> Result<(), Box<dyn Error>> {
    let (client, wallet) = (Client::new(url), read_keypair_file(keypair)?);
    let snapshot = client.snapshot(&pool.parse()?).await?;
    let pool = snapshot.pool();
    let (sol, usdc) = (pool.find_asset("SOL")?, pool.find_asset("USDC")?);

    let amount_in = amount::parse("1.5", pool.asset(sol)?.decimals)?;
    let quote = snapshot.quote_swap_exact_in(sol, usdc, amount_in, SlippageBps::new(50)?)?;
    let amount_out = amount::format(quote.amount_out(), pool.asset(usdc)?.decimals);
    println!("1.5 SOL buys {amount_out} USDC");

    let receipt = client.swap(&snapshot, &wallet, &quote).await?;
    println!("landed in slot {}: {}", receipt.slot, receipt.signature);
    Ok(())
}
