//! The integration page's Rust, which is all taken from code that runs.

use std::error::Error;
use std::fs::read_to_string;

use uamm_harness::{project_root, PoolSpec, World};
use uamm_localnet::{Localnet, Price, SOL, USDC};
use uamm_sdk::instruction::{self, SwapAccounts};
use uamm_sdk::rpc::{Client, Signer};
use uamm_sdk::{AccountData, KeyedPool, Pubkey, SlippageBps, Snapshot, Time};

use crate::harness::Demo;

#[allow(dead_code)]
#[path = "../../../crates/sdk/examples/swap.rs"]
mod example;

#[test]
fn each_rust_block_of_the_page_is_in_a_tested_file() {
    let read = |path| read_to_string(project_root().join(path)).unwrap();
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let sources = [
        "crates/sdk/examples/swap.rs",
        "examples/cpi/src/lib.rs",
        "tests/clients/sdk/manual.rs",
    ]
    .map(|path| words(&read(path)));
    let page = read("docs/integrating.md");
    let blocks: Vec<_> = page
        .split("```rust")
        .skip(1)
        .map(|rest| words(rest.split("```").next().unwrap()))
        .collect();
    assert_eq!(blocks[0], sources[0], "the page gives the example whole");
    for block in blocks {
        assert!(
            sources.iter().any(|source| source.contains(&block)),
            "{block}"
        );
    }
}

#[tokio::test]
async fn the_example_sells_sol() {
    let (demo, folder) = (Demo::start(), tempfile::tempdir().unwrap());
    let keypair = folder.path().join("id.json");
    solana_keypair::write_keypair_file(&demo.wallet, &keypair).unwrap();
    let before = demo.balance(&USDC.mint);
    example::sell_sol(
        demo.net.rpc_url(),
        &demo.pool.address.to_string(),
        keypair.to_str().unwrap(),
    )
    .await
    .unwrap();
    assert!((224_000_000..225_000_000).contains(&(demo.balance(&USDC.mint) - before)));
}

#[test]
fn a_swap_is_quoted_and_built_with_no_network() -> Result<(), Box<dyn Error>> {
    let mut world = World::new();
    let made = PoolSpec::sol_usdc().open(&mut world);
    let (address, trader, clock) = (made.address, made.new_user(&mut world), world.clock());
    let fetch = |address: &Pubkey| {
        let account = world.svm.get_account(address)?;
        Some(AccountData {
            owner: account.owner,
            data: account.data,
        })
    };

    let account = fetch(&address).ok_or("no such pool")?;
    let pool = KeyedPool::decode(address, &account.owner, &account.data)?;
    let time = Time {
        now: clock.unix_timestamp,
        epoch: clock.epoch,
    };
    let snapshot = Snapshot::new(pool.clone(), time, fetch)?;
    let quote = snapshot.quote_swap_exact_out(0, 1, 100_000_000, SlippageBps::new(50)?)?;
    let accounts = SwapAccounts::associated(&pool, &trader, quote.sell, quote.buy)?;
    let swap = instruction::swap(&pool, &accounts, quote.sell, quote.buy, quote.order)?;

    let result: uamm::plan::SwapResult = world.send(&swap).unwrap().returned();
    assert_eq!(
        (result.amount_in, result.amount_out),
        (quote.amount_in(), 100_000_000)
    );
    Ok(())
}

#[tokio::test]
async fn a_trader_gets_the_new_price() -> Result<(), Box<dyn Error>> {
    let net = Localnet::start()?;
    let pool = net.open_demo_pool()?;
    let trader = net.wallet(2_000_000_000)?;
    net.set_price(&SOL.feed, Price::new(160.0))?;

    let client = Client::new(net.rpc_url());
    let snapshot = client.snapshot(&pool.address).await?;
    let quote = snapshot.quote_swap_exact_in(0, 1, 1_000_000_000, SlippageBps::ZERO)?;
    client.swap(&snapshot, &trader, &quote).await?;
    assert!(net.balance(&trader.pubkey(), &USDC.mint)? > 159_000_000);
    Ok(())
}
