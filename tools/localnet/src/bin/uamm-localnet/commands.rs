//! The commands that a running network takes on its standard input.

use std::str::FromStr;

use anyhow::{anyhow, bail, ensure, Context, Result};
use serde_json::{json, Value};
use solana_signer::Signer;
use uamm_fixtures::{guard_post, Network};
use uamm_localnet::{DemoToken, Feed, NewMint, Price, RatedToken, RATED_TOKENS, USDT};
use uamm_sdk::{known, Pubkey};

use crate::stage::Stage;

pub const HELP: &str = "\
Commands, on standard input:
  price SOL 160.5       Publish a price, and go on from it
  market SOL 160.5      Move the exchanges' price, ahead of the feed
  rate JitoSOL 1.26     Publish a token's rate
  stop SOL              Stop a feed, so that its price grows old. For JitoSOL, that of its rate
  resume SOL            Start it again
  guard 60              Post a guard for seconds, under --guarded. 0 withdraws it
  record                Add an entry to the pool's history
  advance 120           Move the clock on by seconds
  slots 200             Make blocks at once, which expires blockhashes
  fund ADDRESS          Give a wallet 1,000 SOL, 100,000 USDC, 1 BTC and the tokens with rates
  token USDT            Add USDT, and give both wallets 100,000
  token JUP 0.5         The same for any known token. A dollar needs no price
  token ABC 6 2.5 [50]  The same for a Token-2022 mint: decimals, price, transfer fee in basis points
  program ADDRESS FILE  Deploy a compiled program
  quit                  Stop the network, as Ctrl-C does";

/// With more, both wallets' 100,000 tokens would not fit in a mint's supply.
const MAX_DECIMALS: u8 = 13;
const PRICE: &str = "a price such as 160.5";

/// Runs a command, and returns the fields that it adds to its answer.
pub fn run(stage: &Stage, line: &str) -> Result<Value> {
    let Stage { net, prices, .. } = stage;
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["price", symbol, price] => prices.publish(net, &token(stage, symbol)?, parse(price, PRICE)?)?,
        ["market", symbol, price] => market(stage, symbol, parse(price, PRICE)?)?,
        ["rate", symbol, rate] => {
            let (token, rate) = (rated(symbol)?, parse(rate, "a rate such as 1.26")?);
            net.set_rate(&token, rate)?;
            prices.market.set_rate(&token, rate)?;
        }
        ["stop", symbol] => net.stop_feed(&feed(stage, symbol)?),
        ["resume", symbol] => net.resume_feed(&feed(stage, symbol)?)?,
        ["guard", seconds] => guard(stage, parse(seconds, "a whole number of seconds")?)?,
        ["record"] => net.record_history(&pool(stage)?)?,
        ["advance", seconds] => net.advance_time(parse(seconds, "a whole number of seconds")?)?,
        ["slots", slots] => net.advance_slots(parse(slots, "a whole number of slots")?)?,
        ["fund", address] => {
            let owner = parse(address, "an address")?;
            net.fund_demo_wallet(&owner)?;
            net.fund_rated_tokens(&owner)?;
        }
        ["token", symbol] => return known_token(stage, symbol, None),
        ["token", symbol, price] => return known_token(stage, symbol, Some(price)),
        ["token", symbol, decimals, price] => return new_token(stage, symbol, decimals, price, None),
        ["token", symbol, decimals, price, fee] => return new_token(stage, symbol, decimals, price, Some(fee)),
        ["program", address, _, ..] => {
            let (_, file) = line.split_once(address).unwrap_or_default();
            net.add_program(&parse(address, "an address")?, file.trim().trim_matches('"'))?;
        }
        _ => bail!("{line:?} is not a command; use price SYMBOL PRICE, market SYMBOL PRICE, rate SYMBOL RATE, stop SYMBOL, resume SYMBOL, guard SECONDS, record, advance SECONDS, slots COUNT, fund ADDRESS, token SYMBOL [PRICE], token SYMBOL DECIMALS PRICE [FEE], program ADDRESS FILE or quit"),
    }
    Ok(json!({}))
}

/// A token with a rate keeps its distance from its base token from then on.
fn market(stage: &Stage, symbol: &str, price: f64) -> Result<()> {
    let market = &stage.prices.market;
    match (token(stage, symbol), rated(symbol)) {
        (Err(_), Ok(token)) => {
            let base = market.price(&token.base.mint).unwrap_or(token.base.price);
            Ok(market.set_rate(&token, Price::new(price).checked()?.value() / base)?)
        }
        (token, _) => stage.prices.move_market(&token?, price),
    }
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

fn known_token(stage: &Stage, symbol: &str, price: Option<&str>) -> Result<Value> {
    if let Ok(RatedToken { symbol, .. }) = rated(symbol) {
        bail!("{symbol} is here already; `fund ADDRESS` gives a wallet some");
    }
    let known = known::by_symbol(symbol).with_context(|| {
        format!("{symbol:?} is not a known token; make one with token SYMBOL DECIMALS PRICE")
    })?;
    let listed = stage.prices.market.tokens();
    let listed = listed.iter().find(|token| token.mint == known.mint);
    let token = match (listed, price) {
        (Some(listed), None) => *listed,
        (Some(DemoToken { symbol, .. }), Some(_)) => {
            bail!("{symbol} is here already; move it with price {symbol} PRICE")
        }
        (None, _) if token(stage, symbol).is_ok() => bail!("{symbol:?} is taken by another mint"),
        (None, Some(price)) => {
            DemoToken::known(known, Price::new(parse(price, PRICE)?).checked()?.value())
        }
        (None, None) if known.is_stable() => DemoToken::known(known, 1.0),
        (None, None) => bail!("{0} needs a price; use token {0} PRICE", known.symbol),
    };
    list(stage, token)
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
        "feedId": known::format_feed_id(&token.feed.id),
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
        if let Ok(RatedToken { symbol, base, .. }) = rated(symbol) {
            let base = base.symbol;
            return anyhow!("{symbol}'s price is {base}'s times a rate; use price {base} PRICE or rate {symbol} RATE");
        }
        let mut symbols: Vec<_> = tokens.iter().map(|token| token.symbol).collect();
        let last = symbols.pop().unwrap_or_default();
        anyhow!(
            "{symbol:?} is not a token here; use {} or {last}",
            symbols.join(", ")
        )
    })
}

fn rated(symbol: &str) -> Result<RatedToken> {
    let mut tokens = RATED_TOKENS.into_iter();
    let found = tokens.find(|token| token.symbol.eq_ignore_ascii_case(symbol));
    found.with_context(|| {
        let symbols = RATED_TOKENS.map(|token| token.symbol).join(", ");
        format!("{symbol:?} has no rate; use one of {symbols}")
    })
}

/// A token's own feed, which for a token with a rate is the rate's.
fn feed(stage: &Stage, symbol: &str) -> Result<Feed> {
    match (token(stage, symbol), rated(symbol)) {
        (Err(_), Ok(token)) => Ok(token.rate_feed),
        (token, _) => Ok(token?.feed),
    }
}

fn parse<T: FromStr>(text: &str, expected: &str) -> Result<T> {
    text.parse()
        .map_err(|_| anyhow!("{text:?} is not {expected}"))
}
