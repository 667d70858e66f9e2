//! A pool's settings, and how a proposal differs from them.

use std::fmt;

use serde::Serialize;
use serde_json::{json, Value};
use uamm_sdk::{
    amount, Asset, AssetSettings, Basket, Change, Checked, KeyedPool, Proposal, Settings,
};

use super::{options, Named};
use crate::amount::percent;

/// The settings of the pool as a whole, under the pool file's names.
#[derive(Serialize)]
pub struct SettingsView {
    fee_ppm: u32,
    manager_share_ppm: u32,
    depth: u8,
    input_slippage: bool,
    timelock: u32,
}

impl SettingsView {
    pub fn new(settings: Settings, timelock: u32) -> Self {
        Self {
            fee_ppm: settings.fee_ppm,
            manager_share_ppm: settings.manager_share_ppm,
            depth: settings.depth,
            input_slippage: settings.input_slippage,
            timelock,
        }
    }

    pub fn rows(&self) -> [[String; 2]; 3] {
        let (fee, share) = (percent(self.fee_ppm), percent(self.manager_share_ppm));
        let with = if self.input_slippage { "with" } else { "no" };
        let notice = super::duration(self.timelock.into());
        [
            super::row("Fee", format!("{fee}, of which {share} is the manager's")),
            super::row(
                "Curve",
                format!("depth {}, {with} input slippage", self.depth),
            ),
            super::row("Timelock", format!("{notice} of notice for new settings")),
        ]
    }
}

/// One setting that a proposal changes.
#[derive(Serialize)]
pub struct Difference {
    /// The token, where the setting is one token's.
    symbol: Option<String>,
    setting: &'static str,
    from: Value,
    to: Value,
}

impl Difference {
    /// What the pending proposal would change, if there is one.
    pub fn pending(pool: &KeyedPool) -> Option<Vec<Self>> {
        let mut differences = Self::between(pool, &pool.proposal()?);
        differences.extend(Self::made_by(pool, &pool.pending_changes()).unwrap_or_default());
        Some(differences)
    }

    pub fn made_by(pool: &KeyedPool, changes: &[Change]) -> Checked<Vec<Self>> {
        let after = pool.with_changes(changes)?;
        let mut differences = Self::of(None, options::of_pool(pool), options::of_pool(&after));
        for (old, new) in pool.assets().iter().zip(after.assets()) {
            differences.extend(Self::of(
                Some(old),
                options::of_asset(old),
                options::of_asset(new),
            ));
        }
        Ok(differences)
    }

    pub fn list(differences: &[Self]) -> String {
        let each: Vec<_> = differences.iter().map(Self::to_string).collect();
        each.join("; ")
    }

    pub fn between(pool: &KeyedPool, proposal: &Proposal) -> Vec<Self> {
        let now = pool.current_proposal();
        let mut changes = Self::of(None, of_pool(now.settings), of_pool(proposal.settings));
        let assets = pool.assets().iter().zip(&now.assets).zip(&proposal.assets);
        for (index, ((asset, old), new)) in assets.enumerate() {
            changes.extend(Self::of(Some(asset), of_asset(old), of_asset(new)));
            if let Some(basket) = &proposal.basket {
                let target = |atoms| vec![("target", json!(amount::format(atoms, asset.decimals)))];
                let new = target(target_under(basket, index, pool.supply));
                changes.extend(Self::of(Some(asset), target(asset.target), new));
            }
        }
        changes
    }

    fn of(asset: Option<&Asset>, old: Named, new: Named) -> Vec<Self> {
        let pairs = old.into_iter().zip(new).filter(|(old, new)| old != new);
        let change = |((setting, from), (_, to))| Self {
            symbol: asset.map(|asset| asset.symbol.to_string()),
            setting,
            from,
            to,
        };
        pairs.map(change).collect()
    }
}

fn of_pool(settings: Settings) -> Named {
    vec![
        ("fee_ppm", json!(settings.fee_ppm)),
        ("manager_share_ppm", json!(settings.manager_share_ppm)),
        ("depth", json!(settings.depth)),
        ("input_slippage", json!(settings.input_slippage)),
    ]
}

fn of_asset(asset: &AssetSettings) -> Named {
    let prices = asset.price_settings;
    vec![
        ("price_account", json!(asset.price_account.to_string())),
        ("max_age", json!(prices.max_age)),
        ("max_confidence_ppm", json!(prices.max_confidence_ppm)),
        (
            "confidence_multiple_ppm",
            json!(prices.confidence_multiple_ppm),
        ),
        ("drift_ppm", json!(prices.drift_ppm)),
    ]
}

/// An asset's target at today's supply, were the basket in force.
fn target_under(basket: &Basket, index: usize, supply: u64) -> u64 {
    use uamm_math::{target, Atoms, Shares};
    let amount = Atoms(basket.amounts[index]);
    target(amount, Shares(basket.shares), Shares(supply)).map_or(u64::MAX, |target| target.0)
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(symbol) = &self.symbol {
            write!(f, "{symbol} ")?;
        }
        let [from, to] = [&self.from, &self.to].map(|value| value.to_string().replace('"', ""));
        write!(f, "{} from {from} to {to}", self.setting)
    }
}
