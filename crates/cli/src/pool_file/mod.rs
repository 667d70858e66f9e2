//! The TOML file that describes a pool. `docs/pools.md` gives its format.

mod keys;
mod source;
#[cfg(test)]
pub mod tests;

use std::path::Path;

use anyhow::{anyhow, Result};
use uamm_policy::Policy;
use uamm_sdk::program::NewRate;
use uamm_sdk::{known, Change, NewAsset, Pubkey, Settings};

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
    pub rate: Option<NewRate>,
    /// Zero where there is no floor.
    pub floor_ppm: u32,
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
        let of_pool = [
            Change::Guard { depth, life },
            Change::FixedTargets(self.fixed_targets),
        ];
        let assets = self.assets.iter().zip(indexes);
        let of_assets = assets.flat_map(|(asset, index)| asset.changes(index as u8));
        of_pool.into_iter().chain(of_assets).collect()
    }

    /// Why trades would fail at times for want of a fresh price or rate, each said once.
    pub fn feed_warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for FileAsset { new, rate, .. } in &self.assets {
            let price = (new.feed_id, new.price_account, new.price_settings.max_age);
            let rate = rate
                .iter()
                .map(|it| (it.feed_id, it.price_account, it.max_age));
            for (id, account, max_age) in [price].into_iter().chain(rate) {
                let mut found = known::feed_warnings(&id, &account, max_age);
                found.retain(|warning| !warnings.contains(warning));
                warnings.extend(found);
            }
        }
        warnings
    }
}

impl FileGuard {
    /// The keeper's policy, with the default for each key that the file leaves out.
    pub fn read_policy(&self) -> Result<Policy> {
        let fault = |error: String| anyhow!("in [guard.policy], {error}");
        let one_line = |error: toml::de::Error| error.to_string().trim().replace('\n', " ");
        let policy = self.policy.clone().unwrap_or_default().try_into::<Policy>();
        let policy = policy.map_err(|error| fault(one_line(error).replace("field", "key")))?;
        policy.check().map_err(|error| fault(error.to_string()))?;
        Ok(policy)
    }
}

impl FileAsset {
    #[rustfmt::skip]
    fn changes(&self, asset: u8) -> [Change; 2] {
        [
            Change::Ceiling { asset, ppm: self.ceiling_ppm },
            Change::Floor { asset, ppm: self.floor_ppm },
        ]
    }
}
