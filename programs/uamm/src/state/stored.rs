//! The parts of a pool and of an asset that changes, proposals and rises write.

use anchor_lang::prelude::*;
use uamm_math::Scale;

use crate::state::{PriceSettings, StoredSettings};

/// What changes have set for a pool as a whole. Zero is each one's default.
#[zero_copy]
#[derive(Debug, PartialEq, Eq)]
pub struct PoolOptions {
    /// The longest that a post stays live, in seconds. Zero turns the guard off.
    pub guard_life: u16,
    /// The curve's depth while a post is live.
    pub guard_depth: u8,
    /// 1 where the targets do not rise.
    pub fixed_targets: u8,
    /// Zeros, kept for later versions.
    pub reserved: [u8; 12],
}

/// What changes have set for one asset. Zero is each one's default.
#[zero_copy]
#[derive(Debug, PartialEq, Eq)]
pub struct AssetOptions {
    /// The most that a priced instruction may raise the reserve to, in millionths of the target.
    /// Zero is no ceiling.
    pub ceiling_ppm: u32,
    /// The least that a priced instruction may lower the reserve to, in millionths of the target.
    /// Zero is no floor.
    pub floor_ppm: u32,
}

/// The pool's part of a stored `Proposal`.
#[zero_copy]
#[derive(Debug, PartialEq, Eq)]
pub struct PendingSettings {
    /// The Unix time from which the proposal can be applied.
    pub effective_at: i64,
    /// The new basket's shares, or zero to keep the present basket.
    pub basket_shares: u64,
    /// The new settings.
    pub settings: StoredSettings,
}

/// One asset's part of a stored `Proposal`.
#[zero_copy]
#[derive(Debug, PartialEq, Eq)]
pub struct PendingAssetSettings {
    /// The new usual price account.
    pub price_account: Pubkey,
    /// The new price settings.
    pub price_settings: PriceSettings,
    /// The asset's amount in the new basket, where there is one.
    pub basket: u64,
}

/// The number `mantissa · 2^exponent`, or zeros for none.
#[zero_copy]
#[derive(Debug, Default, PartialEq, Eq)]
pub struct StoredScale {
    /// Its leading 64 bits, of which the first is set.
    pub mantissa: u64,
    /// Its power of two.
    pub exponent: i32,
    /// Zero, kept for later versions.
    pub padding: u32,
}

impl StoredScale {
    /// The number, if there is one.
    pub fn get(self) -> Option<Scale> {
        Scale::from_parts(self.mantissa, self.exponent)
    }
}

impl From<Scale> for StoredScale {
    fn from(scale: Scale) -> Self {
        let (mantissa, exponent) = scale.parts();
        Self {
            mantissa,
            exponent,
            padding: 0,
        }
    }
}
