//! The demo's tokens. Their mints, feeds and price accounts have their mainnet addresses.

use anchor_lang::pubkey;
use uamm_sdk::{address, NewAsset, PriceSettings, Pubkey};

use crate::price::{Feed, Price};

/// A token of the demo.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DemoToken {
    /// Its symbol.
    pub symbol: &'static str,
    /// Its mint.
    pub mint: Pubkey,
    /// The mint's decimals.
    pub decimals: u8,
    /// Its feed in US dollars.
    pub feed: Feed,
    /// Its first price.
    pub price: f64,
    /// How far its price moves in a √second, in millionths, which the pool charges as drift.
    drift_ppm: u32,
    /// The whole tokens that a demo wallet gets.
    pub allowance: u64,
}

/// Wrapped SOL, at $150.
pub const SOL: DemoToken = DemoToken {
    symbol: "SOL",
    mint: address::WRAPPED_SOL,
    decimals: 9,
    feed: feed(
        [
            0xef0d8b6fda2ceba41da15d4095d1da39,
            0x2a0d2f8ed0c6c7bc0f4cfac8c280b56d,
        ],
        pubkey!("7AviUf9nL62mcxNbQGKm4nKDQnPjswo6c5MX4D57HmyE"),
    ),
    price: 150.0,
    drift_ppm: 220,
    allowance: 1_000,
};

/// USDC, at $1.
pub const USDC: DemoToken = DemoToken {
    symbol: "USDC",
    mint: pubkey!("EPjFWdd5AufqSSqeM2qN1xzybapC8G4wEGGkZwyTDt1v"),
    decimals: 6,
    feed: feed(
        [
            0xeaa020c61cc479712813461ce153894a,
            0x96a6c00b21ed0cfc2798d1f9a9e9c94a,
        ],
        pubkey!("6HAuqASbHEh4w4REJEUUUCginTLfj1kwCh215ZLtMkrT"),
    ),
    price: 1.0,
    drift_ppm: 2,
    allowance: 100_000,
};

/// Coinbase's wrapped bitcoin, at $100,000.
pub const BTC: DemoToken = DemoToken {
    symbol: "BTC",
    mint: pubkey!("cbbtcf3aa214zXHbiAZQwf4122FBYbraNdFqgw4iMij"),
    decimals: 8,
    feed: feed(
        [
            0xe62df6c8b4a85fe1a67db44dc12de5db,
            0x330f7ac66b72dc658afedf0f4a415b43,
        ],
        pubkey!("APgzQGGdv2qCgBkX6aHVkrGePtBVDDg68GiqaM7rmtf5"),
    ),
    price: 100_000.0,
    drift_ppm: 120,
    allowance: 1,
};

/// USDT, at $1. It is in no demo pool.
pub const USDT: DemoToken = DemoToken {
    symbol: "USDT",
    mint: pubkey!("Es9vMFrzaCERmJfrF4H2FYD4KCoNkY11McCe8BenwNYB"),
    feed: feed(
        [
            0x2b89b9dc8fdf9f34709a5b106b472f0f,
            0x39bb6ca9ce04b0fd7f2e971688e2e53b,
        ],
        pubkey!("3XBYLaF9wisQLaCxTgchH6xeNJGchwDauGpot1GcRMZV"),
    ),
    ..USDC
};

/// The demo pool's tokens, in its order.
pub const DEMO_TOKENS: [DemoToken; 3] = [SOL, USDC, BTC];

/// A price's confidence interval, as a multiple of its movement in one second.
const CONFIDENCE_IN_DRIFTS: f64 = 2.0;

const fn feed(id: [u128; 2], account: Pubkey) -> Feed {
    let mut bytes = [0; 32];
    let (high, low) = bytes.split_at_mut(16);
    high.copy_from_slice(&id[0].to_be_bytes());
    low.copy_from_slice(&id[1].to_be_bytes());
    Feed { id: bytes, account }
}

impl DemoToken {
    /// Another token, with a feed of its own and a price that is certain and does not move.
    pub fn new(symbol: &'static str, mint: Pubkey, decimals: u8, price: f64) -> Self {
        Self {
            symbol,
            mint,
            decimals,
            feed: Feed::unique(),
            price,
            drift_ppm: 0,
            allowance: 100_000,
        }
    }

    /// Another price for this token, with its usual confidence and volatility.
    pub fn at(&self, price: f64) -> Price {
        let volatility = f64::from(self.drift_ppm) / 1e6;
        Price::new(price)
            .confidence(price * volatility * CONFIDENCE_IN_DRIFTS)
            .volatility(volatility)
    }

    /// The atoms nearest to an amount of whole tokens.
    pub fn atoms(&self, tokens: f64) -> u64 {
        (tokens * 10f64.powi(self.decimals.into())).round() as u64
    }

    pub(crate) fn asset(&self) -> NewAsset {
        NewAsset {
            symbol: self.symbol.into(),
            feed_id: self.feed.id,
            price_account: self.feed.account,
            price_settings: PriceSettings {
                max_age: 70,
                max_confidence_ppm: 20_000,
                confidence_multiple_ppm: 1_000_000,
                drift_ppm: self.drift_ppm,
            },
            allow_issuer_powers: false,
        }
    }
}
