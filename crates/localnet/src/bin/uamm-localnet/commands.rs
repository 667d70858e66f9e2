//! The commands that a running network takes on its standard input.

use std::str::FromStr;

use anyhow::{anyhow, bail, ensure, Context, Result};
use serde_json::{json, Value};
use solana_signer::Signer;
use uamm_demo::{guard_post, Network};
use uamm_localnet::{DemoToken, NewMint, Price, USDT};
use uamm_sdk::Pubkey;

use crate::stage::Stage;

pub const HELP: &str = "\
Commands, on standard input:
  price SOL 160.5       Publish a price, and go on from it
  market SOL 160.5      Move the exchanges' price, ahead of the feed
  stop SOL              Stop a feed, so that its price grows old
  resume SOL            Start it again
  guard 60              Post a guard for seconds, under --guarded. 0 withdraws it
  record                Add an entry to the pool's history
  advance 120           Move the clock on by seconds
  slots 200             Make blocks at once, which expires blockhashes
  fund ADDRESS          Give a wallet 1,000 SOL, 100,000 USDC and 1 BTC
  token USDT            Add USDT, and give both wallets 100,000
  token ABC 6 2.5 [50]  The same for a Token-2022 mint: decimals, price, transfer fee in basis points
  program ADDRESS FILE  Deploy a compiled program
  quit                  Stop the network, as Ctrl-C does";

/// With more, both wallets' 100,000 tokens would not fit in a mint's supply.
const MAX_DECIMALS: u8 = 13;
const PRICE: &str = "a price such as 160.5";

/// Runs a command, and returns the fields that it adds to its answer.
pub fn run(stage: &Stage, line: &str) -> Result<Value> {
    let Stage { net, prices, .. } = stage;
    let token = |symbol| token(stage, symbol);
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["price", symbol, price] => prices.publish(net, &token(symbol)?, parse(price, PRICE)?)?,
        ["market", symbol, price] => prices.move_market(&token(symbol)?, parse(price, PRICE)?)?,
        ["stop", symbol] => net.stop_feed(&token(symbol)?.feed),
        ["resume", symbol] => net.resume_feed(&token(symbol)?.feed)?,
        ["guard", seconds] => guard(stage, parse(seconds, "a whole number of seconds")?)?,
        ["record"] => net.record_history(&pool(stage)?)?,
        ["advance", seconds] => net.advance_time(parse(seconds, "a whole number of seconds")?)?,
        ["slots", slots] => net.advance_slots(parse(slots, "a whole number of slots")?)?,
        ["fund", address] => net.fund_demo_wallet(&parse(address, "an address")?)?,
        ["token", symbol] if symbol.eq_ignore_ascii_case(USDT.symbol) => return list(stage, USDT),
        ["token", symbol, decimals, price] => return new_token(stage, symbol, decimals, price, None),
        ["token", symbol, decimals, price, fee] => return new_token(stage, symbol, decimals, price, Some(fee)),
        ["program", address, _, ..] => {
            let (_, file) = line.split_once(address).unwrap_or_default();
            net.add_program(&parse(address, "an address")?, file.trim().trim_matches('"'))?;
        }
        _ => bail!("{line:?} is not a command; use price SYMBOL PRICE, market SYMBOL PRICE, stop SYMBOL, resume SYMBOL, guard SECONDS, record, advance SECONDS, slots COUNT, fund ADDRESS, token USDT, token SYMBOL DECIMALS PRICE [FEE], program ADDRESS FILE or quit"),
    }
    Ok(json!({}))
}

fn guard(stage: &Stage, seconds: u16) -> Result<()> {
    let snapshot = stage.net.snapshot(&pool(stage)?)?;
    let life = snapshot.pool().options.guard_life;
    ensure!(
        life > 0,
        "the pool has no guard; start the network with --guarded"
    );
    ensure!(
        seconds <= life,
        "this pool's posts last at most {life} seconds"
    );
    let prices = stage.prices.market.prices(snapshot.pool());
    let post = guard_post(&snapshot, &prices.unwrap_or_default(), seconds);
    stage.net.execute(&[post], &stage.keeper).map(drop)
}

fn new_token(
    stage: &Stage,
    symbol: &str,
    decimals: &str,
    price: &str,
    fee: Option<&str>,
) -> Result<Value> {
    ensure!(
        token(stage, symbol).is_err() && !symbol.eq_ignore_ascii_case(USDT.symbol),
        "{symbol:?} is taken; choose another symbol"
    );
    let decimals = parse(decimals, "a number of decimals")?;
    ensure!(
        decimals <= MAX_DECIMALS,
        "a token here has at most {MAX_DECIMALS} decimals"
    );
    let price = Price::new(parse(price, PRICE)?).checked()?.value();
    let mut mint = NewMint::token_2022(decimals);
    if let Some(fee) = fee {
        let fee = parse(fee, "a whole number of basis points")?;
        ensure!(
            fee <= 10_000,
            "a transfer fee is at most 10000 basis points"
        );
        mint = mint.transfer_fee(fee, u64::MAX);
    }
    let (symbol, mint) = (symbol.to_owned().leak(), stage.net.create_mint(mint)?);
    list(stage, DemoToken::new(symbol, mint, decimals, price))
}

/// Gives a token a feed and a market, and the wallets some of it.
fn list(stage: &Stage, token: DemoToken) -> Result<Value> {
    stage.net.add_token(&token)?;
    stage.prices.move_market(&token, token.price)?;
    for wallet in [&stage.wallet, &stage.manager] {
        let atoms = token.atoms(token.allowance as f64);
        stage.net.fund(&wallet.pubkey(), &token.mint, atoms)?;
    }
    Ok(json!({
        "mint": token.mint.to_string(),
        "feedId": uamm_sdk::known::format_feed_id(&token.feed.id),
        "priceAccount": token.feed.account.to_string(),
    }))
}

fn pool(stage: &Stage) -> Result<Pubkey> {
    let pool = stage
        .pool
        .context("the network has no pool of its own; start it without --empty")?;
    Ok(pool.0)
}

fn token(stage: &Stage, symbol: &str) -> Result<DemoToken> {
    let tokens = stage.prices.market.tokens();
    let found = tokens
        .iter()
        .find(|token| token.symbol.eq_ignore_ascii_case(symbol));
    found.copied().ok_or_else(|| {
        let mut symbols: Vec<_> = tokens.iter().map(|token| token.symbol).collect();
        let last = symbols.pop().unwrap_or_default();
        anyhow!(
            "{symbol:?} is not a token here; use {} or {last}",
            symbols.join(", ")
        )
    })
}

fn parse<T: FromStr>(text: &str, expected: &str) -> Result<T> {
    text.parse()
        .map_err(|_| anyhow!("{text:?} is not {expected}"))
}
