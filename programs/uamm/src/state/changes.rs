//! The settings that a [`Change`] sets. A new one needs a variant, a field in spare bytes where
//! zero is its default, and a line each in `Pool::change` and `Pool::changes_between`.

use anchor_lang::prelude::*;
use bytemuck::Zeroable;
use uamm_math::{MAX_DEPTH, PPM};

use super::settings::within;
use crate::constants::MAX_GUARD_LIFE;
use crate::state::{Asset, Pool, Symbol};
use crate::Checked;

/// A new value for one setting. Later versions add variants.
#[derive(AnchorSerialize, AnchorDeserialize, Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Change {
    /// The terms on which a keeper's posts price trades.
    Guard {
        /// The curve's depth while a post is live, from 1 to 100. It can be 0 where `life` is.
        depth: u8,
        /// The longest that a post stays live, up to 60 seconds. Zero turns the guard off.
        life: u16,
    },
    /// Whether the targets stay where they are, and do not rise with the reserves.
    FixedTargets(bool),
    /// The most that a priced instruction may raise a reserve to.
    Ceiling {
        /// The asset's index.
        asset: u8,
        /// In millionths of its target, so at least 1,000,000. Zero is no ceiling.
        ppm: u32,
    },
}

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
    /// Zero, kept for later versions.
    pub reserved: u32,
}

/// One set of a pool's options.
#[derive(Clone, Copy)]
enum Stage {
    Default,
    InForce,
    Pending,
}

impl Stage {
    fn pick<T: Zeroable>(self, in_force: T, pending: T) -> T {
        match self {
            Self::Default => T::zeroed(),
            Self::InForce => in_force,
            Self::Pending => pending,
        }
    }

    fn of_pool(self, pool: &Pool) -> PoolOptions {
        self.pick(pool.options, pool.pending_options)
    }

    fn of_asset(self, asset: &Asset) -> AssetOptions {
        self.pick(asset.options, asset.pending_options)
    }
}

impl Pool {
    /// The changes that would give a new pool this one's options.
    pub fn changes(&self) -> Vec<Change> {
        self.changes_between(Stage::Default, Stage::InForce)
    }

    /// What the pending proposal would change of the options.
    pub fn pending_changes(&self) -> Vec<Change> {
        match self.has_proposal {
            0 => Vec::new(),
            _ => self.changes_between(Stage::InForce, Stage::Pending),
        }
    }

    /// This pool with `changes` in force, unless one is out of bounds. Its targets are as they were.
    pub fn with_changes(&self, changes: &[Change]) -> Checked<Box<Self>> {
        let mut pool = Box::new(*self);
        pool.stage_changes(changes)?;
        pool.adopt_options();
        pool.pending_options = self.pending_options;
        for (asset, before) in pool.assets.iter_mut().zip(&self.assets) {
            asset.pending_options = before.pending_options;
        }
        Ok(pool)
    }

    /// Makes the pending options those in force with `changes`, of which a later one prevails.
    pub(crate) fn stage_changes(&mut self, changes: &[Change]) -> Checked<()> {
        self.pending_options = self.options;
        for asset in &mut self.assets {
            asset.pending_options = asset.options;
        }
        changes.iter().try_for_each(|&change| self.change(change))
    }

    /// Puts the pending options into force.
    pub(crate) fn adopt_options(&mut self) {
        self.options = self.pending_options;
        for asset in &mut self.assets {
            asset.options = asset.pending_options;
        }
    }

    /// Checks a change and makes it in the pending options.
    fn change(&mut self, change: Change) -> Checked<()> {
        let pool = &Symbol::NONE;
        match change {
            Change::Guard { depth, life } => {
                within(pool, "guard life", life.into(), 0..=MAX_GUARD_LIFE.into())?;
                let depths = u64::from(life != 0)..=MAX_DEPTH.into();
                within(pool, "guard depth", depth.into(), depths)?;
                self.pending_options.guard_depth = depth;
                self.pending_options.guard_life = life;
            }
            Change::FixedTargets(fixed) => self.pending_options.fixed_targets = fixed.into(),
            Change::Ceiling { asset, ppm } => {
                let symbol = &self.asset(asset.into())?.symbol;
                if ppm != 0 {
                    let bounds = PPM.into()..=u32::MAX.into();
                    within(symbol, "ceiling_ppm", ppm.into(), bounds)?;
                }
                self.assets[usize::from(asset)].pending_options.ceiling_ppm = ppm;
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn changes_between(&self, from: Stage, to: Stage) -> Vec<Change> {
        let listed = |stage: Stage| {
            let options = stage.of_pool(self);
            let mut all = vec![
                Change::Guard {
                    depth: options.guard_depth,
                    life: options.guard_life,
                },
                Change::FixedTargets(options.fixed_targets != 0),
            ];
            for (index, asset) in (0..).zip(self.assets()) {
                all.push(Change::Ceiling {
                    asset: index,
                    ppm: stage.of_asset(asset).ceiling_ppm,
                });
            }
            all
        };
        let (before, mut after) = (listed(from), listed(to));
        after.retain(|change| !before.contains(change));
        after
    }
}
