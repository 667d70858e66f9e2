use anchor_lang::prelude::*;

use super::changes::Stage;
use crate::constants::{MAX_ASSETS, PROPOSAL_LIFE};
use crate::state::{Change, Pool, PriceSettings, Settings};
use crate::Checked;

/// The settings that `propose_settings` changes after the timelock. A `Change` can set these too.
#[derive(AnchorSerialize, AnchorDeserialize, Clone, Debug, PartialEq, Eq)]
pub struct Proposal {
    /// The settings of the pool as a whole.
    pub settings: Settings,
    /// The settings of each asset.
    pub assets: Vec<AssetSettings>,
    /// A new basket, or none to keep the present one.
    pub basket: Option<Basket>,
}

/// What a manager can change of one asset. Its feed is fixed.
#[derive(AnchorSerialize, AnchorDeserialize, Clone, Copy, Debug, PartialEq, Eq)]
pub struct AssetSettings {
    /// The usual price account.
    pub price_account: Pubkey,
    /// The price settings.
    pub price_settings: PriceSettings,
}

/// The targets for a supply of `shares`. They scale with the supply.
#[derive(AnchorSerialize, AnchorDeserialize, Clone, Debug, PartialEq, Eq)]
pub struct Basket {
    /// The target of each asset, above zero.
    pub amounts: Vec<u64>,
    /// The supply at which these are the targets, above zero.
    pub shares: u64,
}

impl Proposal {
    /// The same settings, as changes. A basket of more than 8 amounts is cut short.
    pub fn changes(&self) -> Vec<Change> {
        let settings = &self.settings;
        let mut all = Vec::with_capacity(5 + 5 * self.assets.len());
        let mut push = |change| all.push(change);
        push(Change::Fee {
            ppm: settings.fee_ppm,
        });
        push(Change::ManagerShare {
            ppm: settings.manager_share_ppm,
        });
        push(Change::Depth(settings.depth));
        push(Change::InputSlippage(settings.input_slippage));
        for (asset, new) in (0..=u8::MAX).zip(&self.assets) {
            let (account, prices) = (new.price_account, &new.price_settings);
            push(Change::PriceAccount { asset, account });
            push(Change::MaxAge {
                asset,
                seconds: prices.max_age,
            });
            push(Change::MaxConfidence {
                asset,
                ppm: prices.max_confidence_ppm,
            });
            push(Change::ConfidenceMultiple {
                asset,
                ppm: prices.confidence_multiple_ppm,
            });
            push(Change::Drift {
                asset,
                ppm: prices.drift_ppm,
            });
        }
        if let Some(basket) = &self.basket {
            let (shares, mut amounts) = (basket.shares, [0; MAX_ASSETS]);
            for (amount, &given) in amounts.iter_mut().zip(&basket.amounts) {
                *amount = given;
            }
            push(Change::Basket { shares, amounts });
        }
        all
    }
}

/// What a pool has now, and what its pending proposal would give it.
impl Pool {
    /// The settings in force, as a proposal that would change nothing.
    pub fn proposal_in_force(&self) -> Proposal {
        let assets = self.assets().iter().map(|asset| AssetSettings {
            price_account: asset.price_account,
            price_settings: asset.price_settings,
        });
        Proposal {
            settings: self.settings.into(),
            assets: assets.collect(),
            basket: None,
        }
    }

    /// The pending proposal, which can be applied from `pending.effective_at`.
    #[inline(never)]
    pub fn proposal(&self) -> Option<Proposal> {
        let assets = self.assets().iter().map(|asset| AssetSettings {
            price_account: asset.pending.price_account,
            price_settings: asset.pending.price_settings,
        });
        (self.has_proposal != 0).then(|| Proposal {
            settings: self.pending.settings.into(),
            assets: assets.collect(),
            basket: self.pending_basket(),
        })
    }

    #[inline(never)]
    pub(super) fn pending_basket(&self) -> Option<Basket> {
        let amounts = self.assets().iter().map(|asset| asset.pending.basket);
        let shares = self.pending.basket_shares;
        (shares != 0).then(|| Basket {
            amounts: amounts.collect(),
            shares,
        })
    }

    /// The last second in which the pending proposal can be applied, in Unix time.
    pub fn proposal_lapses_at(&self) -> Option<i64> {
        let lapses_at = self
            .pending
            .effective_at
            .saturating_add(PROPOSAL_LIFE.into());
        (self.has_proposal != 0).then_some(lapses_at)
    }

    /// Every setting in force but the basket.
    pub fn all_settings(&self) -> Vec<Change> {
        [
            self.proposal_in_force().changes(),
            self.options_at(Stage::InForce),
        ]
        .concat()
    }

    /// The changes that would give a new pool with the same assets this one's options: the settings
    /// that a [`Proposal`] does not hold.
    pub fn changes(&self) -> Vec<Change> {
        news(
            &self.options_at(Stage::Default),
            self.options_at(Stage::InForce),
        )
    }

    /// What the pending proposal would change of the options.
    pub fn pending_changes(&self) -> Vec<Change> {
        match self.has_proposal {
            0 => Vec::new(),
            _ => news(
                &self.options_at(Stage::InForce),
                self.options_at(Stage::Pending),
            ),
        }
    }

    /// All that the pending proposal would change.
    pub fn proposed_changes(&self) -> Vec<Change> {
        let proposed = self.proposal().map_or(Vec::new(), |it| it.changes());
        [news(&self.all_settings(), proposed), self.pending_changes()].concat()
    }

    /// This pool with `changes` in force, unless one is out of bounds. Its targets do not rise.
    pub fn with_changes(&self, changes: &[Change]) -> Checked<Box<Self>> {
        let mut pool = Box::new(*self);
        pool.stage_all(changes)?;
        pool.adopt()?;
        (pool.has_proposal, pool.anyone_applies) = (self.has_proposal, self.anyone_applies);
        (pool.pending, pool.pending_options) = (self.pending, self.pending_options);
        for (asset, before) in pool.assets.iter_mut().zip(&self.assets) {
            (asset.pending, asset.pending_options) = (before.pending, before.pending_options);
        }
        Ok(pool)
    }

    /// Checks a proposal against the bounds and this pool.
    pub fn validate_proposal(&self, proposal: &Proposal) -> Checked<()> {
        self.with_changes(&self.changes_of(proposal)?).map(drop)
    }

    /// A proposal for this pool, as changes.
    pub(crate) fn changes_of(&self, proposal: &Proposal) -> Checked<Vec<Change>> {
        self.require_open()?;
        self.require_one_each(proposal.assets.len())?;
        if let Some(basket) = &proposal.basket {
            self.require_one_each(basket.amounts.len())?;
        }
        Ok(proposal.changes())
    }
}

/// The changes of `after` that are not in `before`.
#[inline(never)]
fn news(before: &[Change], mut after: Vec<Change>) -> Vec<Change> {
    after.retain(|change| !before.contains(change));
    after
}
