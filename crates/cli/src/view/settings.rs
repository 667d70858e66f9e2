//! A pool's settings, and how a proposal differs from them.

use std::fmt;

use serde::Serialize;
use serde_json::{json, Value};
use uamm_sdk::{amount, Asset, Change, Checked, KeyedPool, Pool, Settings};

use super::Named;
use crate::amount::percent;
use crate::setting;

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
                format!("depth {}, {with} surplus impact", self.depth),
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
        let changes = (pool.has_proposal != 0).then(|| pool.proposed_changes())?;
        Some(Self::made_by(pool, &changes).unwrap_or_default())
    }

    pub fn made_by(pool: &KeyedPool, changes: &[Change]) -> Checked<Vec<Self>> {
        let after = pool.preview(changes)?;
        Ok(Self::between(pool, &after))
    }

    pub fn between(pool: &Pool, after: &Pool) -> Vec<Self> {
        let (old, new) = (pool.all_settings(), after.all_settings());
        let named = |asset| (setting::named(&old, asset), setting::named(&new, asset));
        let mut differences = Self::of(None, named(None));
        for (index, asset) in pool.assets().iter().enumerate() {
            differences.extend(Self::of(Some(asset), named(Some(index))));
            let target = |atoms| vec![("target", json!(amount::format(atoms, asset.decimals)))];
            let targets = (target(asset.target), target(after.assets[index].target));
            differences.extend(Self::of(Some(asset), targets));
        }
        differences
    }

    pub fn list(differences: &[Self]) -> String {
        let each: Vec<_> = differences.iter().map(Self::to_string).collect();
        each.join("; ")
    }

    fn of(asset: Option<&Asset>, (old, new): (Named, Named)) -> Vec<Self> {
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

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(symbol) = &self.symbol {
            write!(f, "{symbol} ")?;
        }
        let [from, to] = [&self.from, &self.to].map(|value| value.to_string().replace('"', ""));
        write!(f, "{} from {from} to {to}", self.setting)
    }
}
