//! What each instruction would do, worked out before anything changes.
//!
//! The `plan_*` methods of [`Pool`] hold every rule that does not concern the user's own accounts.
//! The program carries a plan out, and a client shows it as a quote.

mod deposit;
mod pricing;
mod swap;
mod withdraw;

pub use pricing::PricedAsset;
pub use swap::{Order, SwapPlan, SwapResult};
use uamm_math::{is_past_ceiling, Atoms, Error as MathError};

use crate::constants::MAX_ASSETS;
use crate::events::Transfer;
use crate::external::{Reading, Vault};
use crate::state::{Amounts, Asset, Holding, Pool, StoredScale};
use crate::{Checked, Refusal, UammError};

/// The chain as a plan sees it. An asset comes with its index in the pool.
pub trait Chain {
    /// The cluster's Unix time.
    fn now(&self) -> i64;
    /// The asset's vault, through [`Vault::read`].
    fn vault(&self, index: usize, asset: &Asset) -> Checked<Vault>;
    /// The price that is offered for the asset, through [`Reading::read`].
    fn reading(&self, index: usize, asset: &Asset) -> Checked<Reading>;
}

/// What an instruction does to one asset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct AssetChange {
    /// What moves between the user and the vault.
    pub transfer: Transfer,
    /// The reserve and the manager's fees afterwards.
    pub holding: Holding,
    /// The stored price afterwards.
    pub reading: Reading,
}

impl AssetChange {
    /// The vault receives a transfer, of which `manager_fee` is the manager's.
    #[inline(always)]
    fn inward(
        asset: &Asset,
        vault: &Vault,
        reading: Reading,
        transfer: Transfer,
        manager_fee: u64,
    ) -> Checked<Self> {
        // The holding is within the balance, so where the balance fits, both of its parts do.
        if vault.balance.checked_add(transfer.received).is_none() {
            return Err(UammError::Overflow.limit(
                asset.symbol,
                transfer.received,
                u64::MAX - vault.balance,
            ));
        }
        let mut holding = asset.holding(vault.balance);
        holding.reserve += transfer.received - manager_fee;
        holding.manager_fees += manager_fee;
        Ok(Self {
            transfer,
            holding,
            reading,
        })
    }

    /// The vault sends a transfer, which pricing has kept within the reserve.
    #[inline(always)]
    fn outward(mut holding: Holding, reading: Reading, transfer: Transfer) -> Self {
        holding.reserve -= transfer.sent;
        Self {
            transfer,
            holding,
            reading,
        }
    }

    #[inline(always)]
    pub(crate) fn apply(&self, asset: &mut Asset) {
        asset.reserve = self.holding.reserve;
        asset.manager_fees = self.holding.manager_fees;
        asset.reading = self.reading;
    }
}

/// What a deposit or a withdrawal does.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LiquidityPlan {
    /// The shares that the provider gets or burns.
    pub shares: u64,
    /// The supply afterwards.
    pub supply: u64,
    /// The change to each asset.
    pub changes: Vec<AssetChange>,
    /// The target of each asset afterwards.
    pub targets: [u64; MAX_ASSETS],
    /// The pool's `target_scale` afterwards.
    pub target_scale: StoredScale,
    /// The last second of the keeper's post, where one priced this.
    pub guarded_until: Option<i64>,
}

impl LiquidityPlan {
    /// What moves, for each asset.
    pub fn transfers(&self) -> Vec<Transfer> {
        self.changes.iter().map(|change| change.transfer).collect()
    }
}

impl Pool {
    /// Carries out a deposit or a withdrawal on the pool's records.
    pub fn apply_liquidity(&mut self, plan: &LiquidityPlan) {
        self.supply = plan.supply;
        for (asset, change) in self.assets.iter_mut().zip(&plan.changes) {
            change.apply(asset);
        }
        self.set_targets(plan.target_scale, &plan.targets);
    }

    /// Completes a plan with the targets at its new supply, before any rise.
    fn liquidity_plan(
        &self,
        shares: u64,
        supply: u64,
        changes: Vec<AssetChange>,
    ) -> Checked<LiquidityPlan> {
        Ok(LiquidityPlan {
            shares,
            supply,
            changes,
            targets: self.targets_at(supply, self.target_scale)?,
            target_scale: self.target_scale,
            guarded_until: None,
        })
    }

    /// Raises a plan's targets, if it leaves every reserve past its margin.
    fn with_rise(&self, mut plan: LiquidityPlan) -> LiquidityPlan {
        let mut reserves: Amounts = [0; MAX_ASSETS];
        for (reserve, change) in reserves.iter_mut().zip(&plan.changes) {
            *reserve = change.holding.reserve;
        }
        if let Some(risen) = self.rise(&reserves, &plan.targets, plan.supply) {
            (plan.target_scale, plan.targets) = risen;
        }
        plan
    }

    /// Completes a plan that used prices. It may leave a reserve past its ceiling only if it did
    /// not raise that reserve for each share.
    #[inline(never)]
    fn priced_plan(
        &self,
        plan: LiquidityPlan,
        before: &[PricedAsset],
        now: i64,
    ) -> Checked<LiquidityPlan> {
        let mut plan = self.with_rise(plan);
        plan.guarded_until = self.guarded_until(now);
        for (index, asset) in self.assets().iter().enumerate() {
            let (old, new) = (before[index].holding, plan.changes[index].holding);
            let times = |reserve, supply| u128::from(reserve) * u128::from(supply);
            if asset.options.ceiling_ppm != 0
                && times(new.reserve, self.supply) > times(old.reserve, plan.supply)
            {
                require_under_ceiling(asset, new.reserve, plan.targets[index])?;
            }
        }
        Ok(plan)
    }

    /// Every asset at its price, for an instruction that values them all against shares.
    fn assets_for_shares(&self, chain: &impl Chain) -> Checked<Vec<PricedAsset>> {
        let assets = self.priced_assets(chain)?;
        for (asset, priced) in self.assets().iter().zip(&assets) {
            priced.vault.require_modest_fee(asset)?;
        }
        Ok(assets)
    }

    /// Collects one result for each asset, in order, and stops at the first refusal.
    #[inline(always)]
    fn each_asset<T>(&self, mut step: impl FnMut(usize, &Asset) -> Checked<T>) -> Checked<Vec<T>> {
        let mut results = Vec::with_capacity(self.assets().len());
        for (index, asset) in self.assets().iter().enumerate() {
            results.push(step(index, asset)?);
        }
        Ok(results)
    }

    /// A pricing error of the whole pool, which names the empty reserve where that is the cause.
    fn pricing_refusal(&self, error: MathError, assets: &[PricedAsset]) -> Refusal {
        let empty = self
            .assets()
            .iter()
            .zip(assets)
            .find(|(_, priced)| priced.holding.reserve == 0);
        match empty {
            Some((asset, _)) if error == MathError::EmptyReserve => asset.refusal(error),
            _ => error.into(),
        }
    }
}

fn markets(assets: &[PricedAsset]) -> Vec<uamm_math::Asset> {
    assets.iter().map(|asset| asset.market).collect()
}

#[inline(never)]
fn require_under_ceiling(asset: &Asset, reserve: u64, target: u64) -> Checked<()> {
    let ceiling_ppm = asset.options.ceiling_ppm;
    if is_past_ceiling(Atoms(reserve), Atoms(target), ceiling_ppm) {
        let most = u128::from(target) * u128::from(ceiling_ppm) / u128::from(uamm_math::PPM);
        return Err(UammError::CeilingExceeded.limit(asset.symbol, reserve, most as u64));
    }
    Ok(())
}

#[inline(always)]
fn require_amount(amount: u64) -> Checked<()> {
    match amount {
        0 => Err(UammError::ZeroAmount.into()),
        _ => Ok(()),
    }
}

/// Refuses to take a user's tokens for nothing, or for less than they asked.
#[inline(always)]
fn require_output(asset: &Asset, received: u64, min_out: u64) -> Checked<()> {
    if received == 0 {
        return Err(asset.refusal(UammError::ZeroOutput));
    }
    require_at_least(asset, received, min_out)
}

#[inline(always)]
fn require_at_least(asset: &Asset, received: u64, min_out: u64) -> Checked<()> {
    if received < min_out {
        return Err(UammError::OutputBelowMinimum.limit(asset.symbol, received, min_out));
    }
    Ok(())
}

#[inline(always)]
fn require_at_most(asset: &Asset, sent: u64, max_in: u64) -> Checked<()> {
    if sent > max_in {
        return Err(UammError::InputAboveMaximum.limit(asset.symbol, sent, max_in));
    }
    Ok(())
}
