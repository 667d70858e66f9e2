//! What each instruction would do, worked out before anything changes.
//!
//! The `plan_*` methods of [`Pool`] hold every rule that does not concern the user's own accounts.
//! The program carries a plan out, and a client shows it as a quote.

mod deposit;
mod swap;
mod withdraw;

pub use swap::{Order, SwapPlan, SwapResult};
use uamm_math::{Atoms, Error as MathError};

use crate::constants::MAX_ASSETS;
use crate::events::Transfer;
use crate::external::{Reading, Vault};
use crate::state::{Asset, Holding, Pool};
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

/// One asset as pricing sees it now.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct PricedAsset {
    /// Its vault.
    pub vault: Vault,
    /// How the vault's balance is divided.
    pub holding: Holding,
    /// The newer of the offered and the stored price.
    pub reading: Reading,
    /// Its reserve, target, bid and ask.
    pub market: uamm_math::Asset,
}

impl PricedAsset {
    /// Reads an asset for an instruction that uses its price. Such an instruction trades the token
    /// even where none of it moves, so a token that cannot move is refused.
    #[inline(always)]
    pub fn read(chain: &impl Chain, index: usize, asset: &Asset) -> Checked<Self> {
        let vault = chain.vault(index, asset)?;
        vault.require_movable(asset)?;
        let reading = asset.newest(chain.reading(index, asset)?);
        let price = asset.price(&reading, chain.now())?;
        let holding = asset.holding(vault.balance);
        let market = uamm_math::Asset {
            reserve: Atoms(holding.reserve),
            target: Atoms(asset.target),
            price,
        };
        Ok(Self {
            vault,
            holding,
            reading,
            market,
        })
    }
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
        for ((asset, change), target) in self.assets.iter_mut().zip(&plan.changes).zip(plan.targets)
        {
            change.apply(asset);
            asset.target = target;
        }
    }

    /// Completes a plan with the targets at its new supply.
    fn liquidity_plan(
        &self,
        shares: u64,
        supply: u64,
        changes: Vec<AssetChange>,
    ) -> Checked<LiquidityPlan> {
        let mut targets = [0; MAX_ASSETS];
        for (target, asset) in targets.iter_mut().zip(self.assets()) {
            *target = asset.target_of(asset.basket, self.basket_shares, supply)?;
        }
        Ok(LiquidityPlan {
            shares,
            supply,
            changes,
            targets,
        })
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

    /// Every asset at its price.
    #[inline(never)]
    pub fn priced_assets(&self, chain: &impl Chain) -> Checked<Vec<PricedAsset>> {
        self.each_asset(|index, asset| PricedAsset::read(chain, index, asset))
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
