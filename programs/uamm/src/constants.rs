//! Seeds and limits. The bounds that pricing depends on are in `uamm-math`.

use anchor_lang::prelude::*;

/// A pool's address derives from this, its creator and its little-endian index.
#[constant]
pub const POOL_SEED: &[u8] = b"pool";
/// A share mint's address derives from this and its pool.
#[constant]
pub const SHARE_MINT_SEED: &[u8] = b"shares";
/// A vault's address derives from this, its pool and its mint.
#[constant]
pub const VAULT_SEED: &[u8] = b"vault";

/// The layout of the pool account.
#[constant]
pub const POOL_VERSION: u8 = 1;
/// Share atoms that the supply counts and nobody holds, so that no reserve is ever emptied and a
/// share's worth cannot be inflated cheaply.
#[constant]
pub const LOCKED_SHARES: u64 = 1_000;
/// The least supply that a pool opens with: one unit of the quote currency.
#[constant]
pub const MIN_OPENING_SHARES: u64 = 1_000_000;
/// The longest timelock: 30 days, in seconds.
#[constant]
pub const MAX_TIMELOCK: u32 = 2_592_000;
/// The highest `max_age`: an hour, in seconds.
#[constant]
pub const MAX_PRICE_AGE: u32 = 3_600;
/// The highest `max_confidence_ppm`: 10%.
#[constant]
pub const MAX_CONFIDENCE_PPM: u32 = 100_000;

/// The fewest tokens that a pool opens with.
pub const MIN_ASSETS: usize = 2;
pub use uamm_math::MAX_ASSETS;
