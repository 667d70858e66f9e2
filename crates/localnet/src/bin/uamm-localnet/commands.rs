//! The commands that a running network takes on its standard input.

use std::fmt::Display;
use std::str::FromStr;

use anyhow::{anyhow, bail, Result};
use uamm_localnet::{DemoToken, Localnet, DEMO_TOKENS};

pub const HELP: &str = "\
Commands, on standard input:
  price SOL 160.5   Publish a price, and go on from it
  stop SOL          Stop a feed, so that its price grows old
  resume SOL        Start it again
  advance 120       Move the clock on by seconds
  slots 200         Make blocks at once, which expires blockhashes
  fund ADDRESS      Give a wallet 1,000 SOL, 100,000 USDC and 1 BTC
  quit              Stop the network, as Ctrl-C does";

pub fn run(net: &Localnet, line: &str) -> Result<()> {
    match line.split_whitespace().collect::<Vec<_>>()[..] {
        ["price", symbol, price] => {
            let token = token(symbol)?;
            let price = token.at(parse(price, "a price such as 160.5")?);
            net.set_price(&token.feed, price)?;
        }
        ["stop", symbol] => net.stop_feed(&token(symbol)?.feed),
        ["resume", symbol] => net.resume_feed(&token(symbol)?.feed)?,
        ["advance", seconds] => net.advance_time(parse(seconds, "a whole number of seconds")?)?,
        ["slots", slots] => net.advance_slots(parse(slots, "a whole number of slots")?)?,
        ["fund", address] => net.fund_demo_wallet(&parse(address, "an address")?)?,
        _ => bail!("{line:?} is not a command; use price SYMBOL PRICE, stop SYMBOL, resume SYMBOL, advance SECONDS, slots COUNT, fund ADDRESS or quit"),
    }
    Ok(())
}

fn token(symbol: &str) -> Result<DemoToken> {
    let found = DEMO_TOKENS
        .into_iter()
        .find(|token| token.symbol.eq_ignore_ascii_case(symbol));
    found.ok_or_else(|| anyhow!("{symbol:?} is not a token here; use SOL, USDC or BTC"))
}

fn parse<T: FromStr>(text: &str, expected: impl Display) -> Result<T> {
    text.parse()
        .map_err(|_| anyhow!("{text:?} is not {expected}"))
}
