//! The TOML file that describes a pool. `docs/pools.md` gives its format.

mod keys;
mod source;
#[cfg(test)]
mod tests;

use std::path::Path;

use anyhow::Result;
use uamm_sdk::{Change, NewAsset, Pubkey, Settings};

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

pub struct FileGuard {
    pub keeper: Option<Pubkey>,
    pub depth: u8,
    /// The longest that a post is live, in seconds.
    pub life: u16,
    /// The keeper's policy, which only the simulator reads.
    pub policy: Option<toml::Table>,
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

    /// Every setting that a `Change` sets, the defaults too. `indexes` has each asset's index in
    /// the pool.
    pub fn changes(&self, indexes: impl IntoIterator<Item = usize>) -> Vec<Change> {
        let guard = self.guard.as_ref();
        let (depth, life) = guard.map_or((0, 0), |guard| (guard.depth, guard.life));
        let ceilings = self
            .assets
            .iter()
            .zip(indexes)
            .map(|(asset, index)| Change::Ceiling {
                asset: index as u8,
                ppm: asset.ceiling_ppm,
            });
        let of_pool = [
            Change::Guard { depth, life },
            Change::FixedTargets(self.fixed_targets),
        ];
        of_pool.into_iter().chain(ceilings).collect()
    }
}
