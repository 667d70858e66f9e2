use std::ops::RangeInclusive;

use anchor_lang::prelude::*;
use bytemuck::{Pod, Zeroable};
use uamm_math::{
    Terms, MAX_CONFIDENCE_MULTIPLE_PPM, MAX_DEPTH, MAX_DRIFT_PPM, MAX_FEE_PPM,
    MAX_MANAGER_SHARE_PPM,
};

use crate::constants::{MAX_CONFIDENCE_PPM, MAX_PRICE_AGE};
use crate::state::Symbol;
use crate::{Checked, Detail, UammError};

/// Refuses a setting that is out of bounds, by name.
#[inline(never)]
pub(super) fn within(
    symbol: &Symbol,
    name: &'static str,
    found: u64,
    bounds: RangeInclusive<u64>,
) -> Checked<()> {
    if bounds.contains(&found) {
        return Ok(());
    }
    let (min, max) = bounds.into_inner();
    Err(UammError::InvalidSetting.of(
        *symbol,
        Detail::Setting {
            name,
            found,
            min,
            max,
        },
    ))
}

fn all_within(symbol: &Symbol, settings: &[(&'static str, u32, u32, u32)]) -> Checked<()> {
    settings.iter().try_for_each(|&(name, found, min, max)| {
        within(symbol, name, found.into(), min.into()..=max.into())
    })
}

/// The settings of a pool as a whole.
#[derive(AnchorSerialize, AnchorDeserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The fee on what is sold to the pool, in millionths. At most 50,000.
    pub fee_ppm: u32,
    /// The manager's part of a swap's fee, in millionths. At most 250,000.
    pub manager_share_ppm: u32,
    /// How much flatter than the paper's the curve is, from 1 to 100.
    pub depth: u8,
    /// Whether an input counts for less once its reserve is above its target.
    pub input_slippage: bool,
}

impl Settings {
    /// Checks each setting against its bounds.
    pub fn validate(&self) -> Checked<()> {
        all_within(
            &Symbol::NONE,
            &[
                ("fee_ppm", self.fee_ppm, 0, MAX_FEE_PPM),
                (
                    "manager_share_ppm",
                    self.manager_share_ppm,
                    0,
                    MAX_MANAGER_SHARE_PPM,
                ),
                ("depth", self.depth.into(), 1, MAX_DEPTH.into()),
            ],
        )
    }
}

/// `Settings` as the pool account holds them.
#[zero_copy]
#[derive(Debug, PartialEq, Eq)]
pub struct StoredSettings {
    /// The fee, in millionths.
    pub fee_ppm: u32,
    /// The manager's part of a swap's fee, in millionths.
    pub manager_share_ppm: u32,
    /// The curve's depth.
    pub depth: u8,
    /// 1 where input slippage is on.
    pub input_slippage: u8,
    /// Zeros, kept for later versions.
    pub reserved: [u8; 6],
}

impl StoredSettings {
    /// The part that pricing needs.
    #[inline(always)]
    pub fn terms(&self) -> Checked<Terms> {
        Ok(Terms::new(
            self.fee_ppm,
            self.depth,
            self.input_slippage != 0,
        )?)
    }
}

impl From<Settings> for StoredSettings {
    fn from(
        Settings {
            fee_ppm,
            manager_share_ppm,
            depth,
            input_slippage,
        }: Settings,
    ) -> Self {
        let input_slippage = input_slippage.into();
        Self {
            fee_ppm,
            manager_share_ppm,
            depth,
            input_slippage,
            reserved: [0; 6],
        }
    }
}

impl From<StoredSettings> for Settings {
    fn from(stored: StoredSettings) -> Self {
        let StoredSettings {
            fee_ppm,
            manager_share_ppm,
            depth,
            ..
        } = stored;
        Self {
            fee_ppm,
            manager_share_ppm,
            depth,
            input_slippage: stored.input_slippage != 0,
        }
    }
}

/// Which prices a pool accepts for one asset, and the spread that it adds to them.
#[derive(AnchorSerialize, AnchorDeserialize, Clone, Copy, Debug, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct PriceSettings {
    /// The age of the oldest price, in seconds. From 1 to 3,600.
    pub max_age: u32,
    /// The widest confidence interval, in millionths of the price. From 1 to 100,000.
    pub max_confidence_ppm: u32,
    /// How many confidence intervals the spread counts, in millionths. At most 10,000,000.
    pub confidence_multiple_ppm: u32,
    /// The spread for each √second of a price's age, in millionths of it. At most 10,000.
    pub drift_ppm: u32,
}

impl PriceSettings {
    /// Checks each setting of the named token against its bounds.
    pub fn validate(&self, symbol: &Symbol) -> Checked<()> {
        all_within(
            symbol,
            &[
                ("max_age", self.max_age, 1, MAX_PRICE_AGE),
                (
                    "max_confidence_ppm",
                    self.max_confidence_ppm,
                    1,
                    MAX_CONFIDENCE_PPM,
                ),
                (
                    "confidence_multiple_ppm",
                    self.confidence_multiple_ppm,
                    0,
                    MAX_CONFIDENCE_MULTIPLE_PPM,
                ),
                ("drift_ppm", self.drift_ppm, 0, MAX_DRIFT_PPM),
            ],
        )
    }
}

impl From<PriceSettings> for uamm_math::PriceSettings {
    #[inline(always)]
    fn from(settings: PriceSettings) -> Self {
        let PriceSettings {
            max_age,
            max_confidence_ppm,
            confidence_multiple_ppm,
            drift_ppm,
        } = settings;
        Self {
            max_age,
            max_confidence_ppm,
            confidence_multiple_ppm,
            drift_ppm,
        }
    }
}
