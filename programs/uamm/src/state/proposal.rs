use anchor_lang::prelude::*;
use bytemuck::Zeroable;

use super::settings::within;
use crate::constants::{MAX_CHANGES, PROPOSAL_LIFE};
use crate::state::{Change, Pool, PriceSettings, Settings, StoredSettings, Symbol};
use crate::{Checked, UammError};

/// The settings that `propose_settings` changes after the timelock. A `Change` sets the others.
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

impl Pool {
    /// The pending proposal, which can be applied from `pending.effective_at`.
    pub fn proposal(&self) -> Option<Proposal> {
        let pending = || self.assets().iter().map(|asset| asset.pending);
        let shares = self.pending.basket_shares;
        (self.has_proposal != 0).then(|| Proposal {
            settings: self.pending.settings.into(),
            assets: pending()
                .map(
                    |PendingAssetSettings {
                         price_account,
                         price_settings,
                         ..
                     }| {
                        AssetSettings {
                            price_account,
                            price_settings,
                        }
                    },
                )
                .collect(),
            basket: (shares != 0).then(|| Basket {
                amounts: pending().map(|asset| asset.basket).collect(),
                shares,
            }),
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

    /// Checks a proposal against the bounds and this pool.
    pub fn validate_proposal(&self, proposal: &Proposal) -> Checked<()> {
        self.require_open()?;
        proposal.settings.validate()?;
        self.require_one_each(proposal.assets.len())?;
        for (asset, new) in self.assets().iter().zip(&proposal.assets) {
            new.price_settings.validate(&asset.symbol)?;
        }
        let Some(Basket { amounts, shares }) = &proposal.basket else {
            return Ok(());
        };
        self.require_one_each(amounts.len())?;
        within(&Symbol::NONE, "basket shares", *shares, 1..=u64::MAX)?;
        self.assets()
            .iter()
            .zip(amounts)
            .try_for_each(|(asset, &amount)| {
                within(&asset.symbol, "basket amount", amount, 1..=u64::MAX)?;
                asset.target_of(amount, *shares, self.supply).map(drop)
            })
    }

    /// Stores a proposal of changes alone, or before the pool opens makes them at once.
    pub(crate) fn propose_changes(&mut self, changes: &[Change], now: i64) -> Checked<()> {
        within(
            &Symbol::NONE,
            "the number of changes",
            changes.len() as u64,
            1..=MAX_CHANGES.into(),
        )?;
        if !self.is_open() {
            self.stage_changes(changes)?;
            self.adopt_options();
            self.clear_proposal();
            return Ok(());
        }
        let assets = self.assets().iter().map(|asset| AssetSettings {
            price_account: asset.price_account,
            price_settings: asset.price_settings,
        });
        let unchanged = Proposal {
            settings: self.settings.into(),
            assets: assets.collect(),
            basket: None,
        };
        self.propose(&unchanged, changes, now)
    }

    /// Stores a proposal in place of any that is pending, and starts its timelock.
    pub(crate) fn propose(
        &mut self,
        proposal: &Proposal,
        changes: &[Change],
        now: i64,
    ) -> Checked<()> {
        self.validate_proposal(proposal)?;
        self.stage_changes(changes)?;
        let basket = proposal.basket.as_ref();
        self.has_proposal = 1;
        self.pending = PendingSettings {
            effective_at: now.saturating_add(self.timelock.into()),
            basket_shares: basket.map_or(0, |basket| basket.shares),
            settings: proposal.settings.into(),
        };
        let mut amounts = basket.into_iter().flat_map(|basket| &basket.amounts);
        for (asset, new) in self.assets.iter_mut().zip(&proposal.assets) {
            let AssetSettings {
                price_account,
                price_settings,
            } = *new;
            let basket = amounts.next().copied().unwrap_or(0);
            asset.pending = PendingAssetSettings {
                price_account,
                price_settings,
                basket,
            };
        }
        Ok(())
    }

    /// Removes the pending proposal.
    pub(crate) fn cancel_proposal(&mut self) -> Checked<()> {
        self.proposal_lapses_at().ok_or(UammError::NoProposal)?;
        self.clear_proposal();
        Ok(())
    }

    fn clear_proposal(&mut self) {
        self.has_proposal = 0;
        (self.pending, self.pending_options) = (Zeroable::zeroed(), Zeroable::zeroed());
        for asset in &mut self.assets {
            (asset.pending, asset.pending_options) = (Zeroable::zeroed(), Zeroable::zeroed());
        }
    }

    /// Puts the pending proposal into force, and returns it with its changes.
    pub(crate) fn apply_proposal(&mut self, now: i64) -> Checked<(Proposal, Vec<Change>)> {
        let effective_at = self.pending.effective_at;
        let proposal = self.proposal().ok_or(UammError::NoProposal)?;
        if self.proposal_lapses_at() < Some(now) {
            let (waited, life) = (now.abs_diff(effective_at), PROPOSAL_LIFE.into());
            return Err(UammError::ProposalLapsed.limit(Symbol::NONE, waited, life));
        }
        if now < effective_at {
            let waited = u64::from(self.timelock).saturating_sub(effective_at.abs_diff(now));
            return Err(UammError::TimelockNotOver.limit(
                Symbol::NONE,
                waited,
                self.timelock.into(),
            ));
        }
        let changes = self.pending_changes();
        self.adopt_options();
        self.clear_proposal();
        self.settings = proposal.settings.into();
        for (asset, new) in self.assets.iter_mut().zip(&proposal.assets) {
            (asset.price_account, asset.price_settings) = (new.price_account, new.price_settings);
        }
        if let Some(basket) = &proposal.basket {
            self.set_basket(basket)?;
        }
        self.raise_targets();
        Ok((proposal, changes))
    }
}
