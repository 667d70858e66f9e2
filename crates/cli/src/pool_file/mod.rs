//! The TOML file that describes a pool. `docs/pools.md` gives its format.

mod keys;
mod source;

use std::path::Path;

use anyhow::Result;
use uamm_sdk::{NewAsset, Pubkey, Settings};

use crate::amount::Amount;
use crate::text_file;

/// A pool as its file describes it, checked as far as that needs no network.
pub struct PoolFile {
    pub index: u16,
    pub timelock: u32,
    pub settings: Settings,
    pub fixed_targets: bool,
    pub guard: Option<FileGuard>,
    pub assets: Vec<FileAsset>,
}

#[derive(Clone, Copy)]
pub struct FileGuard {
    pub keeper: Option<Pubkey>,
    pub depth: u8,
    /// The longest that a post is live, in seconds.
    pub life: u16,
}

pub struct FileAsset {
    pub mint: Pubkey,
    pub new: NewAsset,
    /// Zero where there is no ceiling.
    pub ceiling_ppm: u32,
    /// The first deposit.
    pub amount: Amount,
    /// Where `amount` stands, for an error that only the mint's decimals can show.
    pub amount_place: String,
}

impl PoolFile {
    pub fn read(path: &Path) -> Result<Self> {
        Self::parse(path, &text_file::read(path)?)
    }
}
