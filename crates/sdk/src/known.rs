//! Mainnet tokens whose Pyth feed is known.
//!
//! A pool's creator chooses each symbol and feed, and the program cannot tell whether they suit
//! the mint. A client can, for these tokens.

use anchor_lang::pubkey;

use crate::address::WRAPPED_SOL;
use crate::{Error, Pubkey, Result};

/// A mainnet mint, and the feed that prices it in US dollars.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct KnownToken {
    /// Its usual name.
    pub symbol: &'static str,
    /// Its mint.
    pub mint: Pubkey,
    /// Its Pyth feed.
    pub feed_id: [u8; 32],
}

/// Every known token.
pub const TOKENS: &[KnownToken] = &[
    token(
        "SOL",
        WRAPPED_SOL,
        "ef0d8b6fda2ceba41da15d4095d1da392a0d2f8ed0c6c7bc0f4cfac8c280b56d",
    ),
    token(
        "USDC",
        pubkey!("EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v"),
        "eaa020c61cc479712813461ce153894a96a6c00b21ed0cfc2798d1f9a9e9c94a",
    ),
    token(
        "USDT",
        pubkey!("Es9vMFrzaCERmJfrF4H2FYD4KCoNkY11McCe8BenwNYB"),
        "2b89b9dc8fdf9f34709a5b106b472f0f39bb6ca9ce04b0fd7f2e971688e2e53b",
    ),
    token(
        "PYUSD",
        pubkey!("2b1kV6DkPAnxd5ixfnxCpjxmKwqjjaYmCZfHsFu24GXo"),
        "c1da1b73d7f01e7ddd54b3766cf7fcd644395ad14f70aa706ec5384c59e76692",
    ),
    token(
        "USDS",
        pubkey!("USDSwr9ApdHk5bvJKMjzff41FfuX8bSxdKcR81vTwcA"),
        "77f0971af11cc8bac224917275c1bf55f2319ed5c654a1ca955c82fa2d297ea1",
    ),
    token(
        "USDG",
        pubkey!("2u1tszSeqZ3qBWF3uNGPFc8TzMk2tdiwknnRMWGWjGWH"),
        "daa58c6a3ce7d4b9c46c32a6e646012c17c4a2b24c08dd8c5e476118b855a7da",
    ),
    // The feed prices bitcoin itself, so it does not see this wrapper lose its peg.
    token(
        "cbBTC",
        pubkey!("cbbtcf3aa214zXHbiAZQwf4122FBYbraNdFqgw4iMij"),
        "e62df6c8b4a85fe1a67db44dc12de5db330f7ac66b72dc658afedf0f4a415b43",
    ),
];

/// The known token with this mint.
pub fn by_mint(mint: &Pubkey) -> Option<&'static KnownToken> {
    TOKENS.iter().find(|token| token.mint == *mint)
}

/// The known token with this symbol, in any case.
pub fn by_symbol(symbol: &str) -> Option<&'static KnownToken> {
    TOKENS
        .iter()
        .find(|token| token.symbol.eq_ignore_ascii_case(symbol))
}

/// Reads a feed id as Pyth writes it: 64 hexadecimal digits, with or without `0x`.
pub fn parse_feed_id(text: &str) -> Result<[u8; 32]> {
    let digits = text.trim();
    from_hex(digits.strip_prefix("0x").unwrap_or(digits))
        .ok_or_else(|| Error::InvalidFeedId(text.into()))
}

/// Writes a feed id as 64 hexadecimal digits.
pub fn format_feed_id(feed_id: &[u8; 32]) -> String {
    feed_id.iter().map(|byte| format!("{byte:02x}")).collect()
}

const fn token(symbol: &'static str, mint: Pubkey, feed_id: &str) -> KnownToken {
    let feed_id = from_hex(feed_id).expect("a feed id is 64 hexadecimal digits");
    KnownToken {
        symbol,
        mint,
        feed_id,
    }
}

const fn from_hex(digits: &str) -> Option<[u8; 32]> {
    let (digits, mut bytes, mut at) = (digits.as_bytes(), [0; 32], 0);
    if digits.len() != 2 * bytes.len() {
        return None;
    }
    while at < digits.len() {
        let Some(digit) = (digits[at] as char).to_digit(16) else {
            return None;
        };
        bytes[at / 2] = bytes[at / 2] << 4 | digit as u8;
        at += 1;
    }
    Some(bytes)
}
