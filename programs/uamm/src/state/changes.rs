//! Every setting that a manager can change. A new one needs a variant, a field in spare bytes where
//! zero is its default, and a line each in `Pool::stage` and `Pool::options_at`.

use anchor_lang::prelude::*;
use uamm_math::{MAX_DEPTH, MAX_FLOOR_PPM, PPM};

use super::settings::within;
use crate::constants::{MAX_ASSETS, MAX_GUARD_LIFE};
use crate::state::rate::validate_rate_age;
use crate::state::{Asset, Pool, Symbol};
use crate::{Checked, UammError};

/// A new value for one setting. `asset` is an index in the pool. Later versions add variants.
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
    /// The least that a priced instruction may lower a reserve to.
    Floor {
        /// The asset's index.
        asset: u8,
        /// In millionths of its target, up to 999,999. Zero is no floor.
        ppm: u32,
    },
    /// The fee on what is sold to the pool.
    Fee {
        /// In millionths, up to 50,000.
        ppm: u32,
    },
    /// The manager's part of a swap's fee.
    ManagerShare {
        /// In millionths, up to 250,000.
        ppm: u32,
    },
    /// The curve's depth while no post is live, from 1 to 100.
    Depth(u8),
    /// Whether an input counts for less once its reserve is above its target.
    InputSlippage(bool),
    /// The usual account of an asset's feed.
    PriceAccount {
        /// The asset's index.
        asset: u8,
        /// The account.
        account: Pubkey,
    },
    /// The age of an asset's oldest price.
    MaxAge {
        /// The asset's index.
        asset: u8,
        /// From 1 to 3,600.
        seconds: u32,
    },
    /// An asset's widest confidence interval.
    MaxConfidence {
        /// The asset's index.
        asset: u8,
        /// In millionths of the price, from 1 to 100,000.
        ppm: u32,
    },
    /// How many confidence intervals an asset's spread counts.
    ConfidenceMultiple {
        /// The asset's index.
        asset: u8,
        /// In millionths, up to 10,000,000.
        ppm: u32,
    },
    /// An asset's spread for each √second of its price's age.
    Drift {
        /// The asset's index.
        asset: u8,
        /// In millionths of the price, up to 10,000.
        ppm: u32,
    },
    /// New targets for an open pool, which scale with the supply.
    Basket {
        /// The supply at which these are the targets, above zero.
        shares: u64,
        /// The target of each asset, above zero, and then zeros.
        amounts: [u64; 8],
    },
    /// The usual account of the feed of an asset's rate.
    RatePriceAccount {
        /// The index of an asset that has a rate.
        asset: u8,
        /// The account.
        account: Pubkey,
    },
    /// The age of an asset's oldest rate.
    RateMaxAge {
        /// The index of an asset that has a rate.
        asset: u8,
        /// From 1 to 604,800.
        seconds: u32,
    },
}

impl Change {
    /// Whether a [`Proposal`](super::Proposal) holds this setting.
    pub fn is_in_proposal(&self) -> bool {
        matches!(
            self,
            Self::Fee { .. }
                | Self::ManagerShare { .. }
                | Self::Depth(_)
                | Self::InputSlippage(_)
                | Self::PriceAccount { .. }
                | Self::MaxAge { .. }
                | Self::MaxConfidence { .. }
                | Self::ConfidenceMultiple { .. }
                | Self::Drift { .. }
                | Self::Basket { .. }
        )
    }
}

/// One set of a pool's options.
#[derive(Clone, Copy)]
pub(super) enum Stage {
    /// As a pool has them once its assets are added.
    Default,
    InForce,
    Pending,
}

impl Stage {
    fn pick<T>(self, default: T, in_force: T, pending: T) -> T {
        match self {
            Self::Default => default,
            Self::InForce => in_force,
            Self::Pending => pending,
        }
    }
}

impl Pool {
    /// Makes a change in the pending settings. Those that a `Proposal` holds are checked afterwards.
    pub(super) fn stage(&mut self, change: &Change) -> Checked<()> {
        let (pool, settings) = (&Symbol::NONE, &mut self.pending.settings);
        match *change {
            Change::Guard { depth, life } => {
                within(pool, "guard life", life.into(), 0..=MAX_GUARD_LIFE.into())?;
                let depths = u64::from(life != 0)..=MAX_DEPTH.into();
                within(pool, "guard depth", depth.into(), depths)?;
                self.pending_options.guard_depth = depth;
                self.pending_options.guard_life = life;
            }
            Change::FixedTargets(fixed) => self.pending_options.fixed_targets = fixed.into(),
            Change::Ceiling { asset, ppm } => {
                let asset = self.asset_mut(asset)?;
                if ppm != 0 {
                    let bounds = PPM.into()..=u32::MAX.into();
                    within(&asset.symbol, "ceiling_ppm", ppm.into(), bounds)?;
                }
                asset.pending_options.ceiling_ppm = ppm;
            }
            Change::Floor { asset, ppm } => {
                let asset = self.asset_mut(asset)?;
                within(
                    &asset.symbol,
                    "floor_ppm",
                    ppm.into(),
                    0..=MAX_FLOOR_PPM.into(),
                )?;
                asset.pending_options.floor_ppm = ppm;
            }
            Change::Fee { ppm } => settings.fee_ppm = ppm,
            Change::ManagerShare { ppm } => settings.manager_share_ppm = ppm,
            Change::Depth(depth) => settings.depth = depth,
            Change::InputSlippage(on) => settings.input_slippage = on.into(),
            Change::PriceAccount { asset, account } => {
                self.asset_mut(asset)?.pending.price_account = account;
            }
            Change::MaxAge { asset, seconds } => {
                self.asset_mut(asset)?.pending.price_settings.max_age = seconds;
            }
            Change::MaxConfidence { asset, ppm } => {
                let pending = &mut self.asset_mut(asset)?.pending;
                pending.price_settings.max_confidence_ppm = ppm;
            }
            Change::ConfidenceMultiple { asset, ppm } => {
                let pending = &mut self.asset_mut(asset)?.pending;
                pending.price_settings.confidence_multiple_ppm = ppm;
            }
            Change::Drift { asset, ppm } => {
                self.asset_mut(asset)?.pending.price_settings.drift_ppm = ppm;
            }
            Change::Basket {
                shares,
                ref amounts,
            } => self.stage_basket(shares, amounts)?,
            Change::RatePriceAccount { asset, account } => {
                self.rate_mut(asset)?.pending.price_account = account;
            }
            Change::RateMaxAge { asset, seconds } => {
                let rate = self.rate_mut(asset)?;
                validate_rate_age(&rate.symbol, seconds)?;
                rate.pending.price_settings.max_age = seconds;
            }
        }
        Ok(())
    }

    fn stage_basket(&mut self, shares: u64, amounts: &[u64; MAX_ASSETS]) -> Checked<()> {
        self.require_open()?;
        within(&Symbol::NONE, "basket shares", shares, 1..=u64::MAX)?;
        self.pending.basket_shares = shares;
        let (count, supply) = (self.asset_count, self.supply);
        for (index, (asset, &amount)) in (0..).zip(self.assets.iter_mut().zip(amounts)) {
            if index < count {
                within(&asset.symbol, "basket amount", amount, 1..=u64::MAX)?;
                asset.target_of(amount, shares, supply)?;
                asset.pending.basket = amount;
            } else if amount != 0 {
                let (found, limit) = (u64::from(index) + 1, count.into());
                return Err(UammError::WrongAssetCount.limit(Symbol::NONE, found, limit));
            }
        }
        Ok(())
    }

    #[inline(never)]
    pub(super) fn asset_mut(&mut self, index: u8) -> Checked<&mut Asset> {
        self.asset(index.into())?;
        Ok(&mut self.assets[usize::from(index)])
    }

    /// Every setting that a `Proposal` does not hold, in the same order at each stage.
    #[inline(never)]
    pub(super) fn options_at(&self, stage: Stage) -> Vec<Change> {
        let none = bytemuck::Zeroable::zeroed();
        let options = stage.pick(&none, &self.options, &self.pending_options);
        let mut all = Vec::with_capacity(2 + 2 * MAX_ASSETS);
        all.push(Change::Guard {
            depth: options.guard_depth,
            life: options.guard_life,
        });
        all.push(Change::FixedTargets(options.fixed_targets != 0));
        for (asset, own) in (0..).zip(self.assets()) {
            let none = bytemuck::Zeroable::zeroed();
            let options = stage.pick(&none, &own.options, &own.pending_options);
            let (ceiling, floor) = (options.ceiling_ppm, options.floor_ppm);
            all.push(Change::Ceiling {
                asset,
                ppm: ceiling,
            });
            all.push(Change::Floor { asset, ppm: floor });
            if let Some(rate) = self.rate(asset.into()) {
                let now = (&rate.price_account, &rate.price_settings);
                let then = (&rate.pending.price_account, &rate.pending.price_settings);
                let (&account, settings) = stage.pick(now, now, then);
                let seconds = settings.max_age;
                all.push(Change::RatePriceAccount { asset, account });
                all.push(Change::RateMaxAge { asset, seconds });
            }
        }
        all
    }
}
