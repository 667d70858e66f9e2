//! A pool in full, as `pool show` gives it.

use std::fmt;

use serde::Serialize;
use uamm_math::{Atoms, Price};
use uamm_sdk::{amount, known, Asset, Reading, Refusal, Snapshot, UammError};

use super::pool_list::{Heading, Token};
use super::settings::{Change, SettingsView};
use super::{caution, optional, row};
use crate::amount::{percent, Money};
use crate::output::columns;

#[derive(Serialize)]
pub struct PoolView {
    #[serde(flatten)]
    heading: Heading,
    #[serde(flatten)]
    settings: SettingsView,
    creator: String,
    index: u16,
    pending_manager: Option<String>,
    share_mint: String,
    lookup_table: Option<String>,
    total_value: Option<Money>,
    target_balance: Option<Money>,
    gain: Option<Money>,
    assets: Vec<AssetView>,
    pending_settings: Option<Pending>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Pending {
    effective_at: i64,
    changes: Vec<Change>,
}

#[derive(Serialize)]
struct AssetView {
    #[serde(flatten)]
    token: Token,
    decimals: u8,
    token_program: String,
    issuer_powers: Vec<&'static str>,
    vault: String,
    reserve: String,
    target: String,
    manager_fees: String,
    feed_id: String,
    price_account: String,
    price: Option<String>,
    price_age: Option<i64>,
    /// Why the pool would not trade it now.
    refusal: Option<String>,
    max_age: u32,
    max_confidence_ppm: u32,
    confidence_multiple_ppm: u32,
    drift_ppm: u32,
}

impl AssetView {
    fn new(snapshot: &Snapshot, index: usize, asset: &Asset) -> Self {
        let holding = snapshot.holding(index);
        let holding = holding.unwrap_or(asset.holding(u64::MAX));
        let (reading, now) = (snapshot.reading(index).ok(), snapshot.time().now);
        let (whole, prices) = (
            |atoms| amount::format(atoms, asset.decimals),
            asset.price_settings,
        );
        Self {
            token: Token::new(asset),
            decimals: asset.decimals,
            token_program: asset.token_program().to_string(),
            issuer_powers: caution::issuer_powers(asset),
            vault: asset.vault.to_string(),
            reserve: whole(holding.reserve),
            target: whole(asset.target),
            manager_fees: whole(holding.manager_fees),
            feed_id: known::format_feed_id(&asset.feed_id),
            price_account: asset.price_account.to_string(),
            price: reading.and_then(fair_price),
            price_age: reading.map(|reading| now.saturating_sub(reading.publish_time)),
            refusal: refusal(snapshot, index).map(|why| why.to_string()),
            max_age: prices.max_age,
            max_confidence_ppm: prices.max_confidence_ppm,
            confidence_multiple_ppm: prices.confidence_multiple_ppm,
            drift_ppm: prices.drift_ppm,
        }
    }

    fn holdings(&self) -> [String; 6] {
        [
            self.token.symbol.clone(),
            self.reserve.clone(),
            self.target.clone(),
            self.price.clone().unwrap_or("none".into()),
            (self.price_age).map_or(String::new(), |age| format!("{age} s")),
            self.manager_fees.clone(),
        ]
    }

    fn details(&self) -> Vec<[String; 2]> {
        let known = if self.token.known {
            "known"
        } else {
            "CHECK IT"
        };
        let limits = format!(
            "at most {} s old, and uncertain by at most {}",
            self.max_age,
            percent(self.max_confidence_ppm)
        );
        let spread = format!(
            "{} × confidence + {} × √seconds of age",
            amount::format(self.confidence_multiple_ppm.into(), 6),
            percent(self.drift_ppm)
        );
        let mut rows = vec![
            row(&self.token.symbol, format!("{} ({known})", self.token.mint)),
            row("  Feed", &self.feed_id),
            row("  Price account", &self.price_account),
            row("  Accepts prices", limits),
            row("  Spread", spread),
        ];
        if !self.issuer_powers.is_empty() {
            rows.push(row("  Issuer's powers", self.issuer_powers.join(", ")));
        }
        rows.extend(self.refusal.iter().map(|why| row("  NOT TRADING", why)));
        rows
    }
}

fn refusal(snapshot: &Snapshot, index: usize) -> Option<Refusal> {
    use UammError::{MintPaused, TransferHookActive, VaultFrozen};
    // Collecting fees is the one quote that concerns a single token and no price.
    let stuck = snapshot.quote_collect_fees(index).err();
    let stuck =
        stuck.filter(|why| matches!(why.error, VaultFrozen | MintPaused | TransferHookActive));
    stuck.or(snapshot.price(index).err())
}

fn fair_price(reading: Reading) -> Option<String> {
    let price = Price::exact(reading.price, reading.exponent, 0).ok()?;
    let worth = uamm_math::worth(Atoms(1), &price).ok()?;
    Some(amount::format_value(worth))
}

impl PoolView {
    pub fn new(snapshot: &Snapshot, warnings: Vec<String>) -> Self {
        let (pool, report) = (snapshot.pool(), snapshot.report().ok());
        let assets = pool.assets().iter().enumerate();
        let assets = assets.map(|(index, asset)| AssetView::new(snapshot, index, asset));
        Self {
            heading: Heading::new(pool),
            settings: SettingsView::new(pool.settings.into(), pool.timelock),
            creator: pool.creator.to_string(),
            index: pool.index,
            pending_manager: optional(pool.pending_manager),
            share_mint: pool.share_mint.to_string(),
            lookup_table: optional(pool.lookup_table),
            total_value: report.as_ref().map(|all| all.total_value.into()),
            target_balance: report.as_ref().map(|all| all.target_balance.into()),
            gain: report.map(|all| all.gain.into()),
            assets: assets.collect(),
            pending_settings: pool.proposal().map(|proposal| Pending {
                effective_at: pool.pending.effective_at,
                changes: Change::between(pool, &proposal),
            }),
            warnings,
        }
    }
}

impl fmt::Display for PoolView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = &self.heading;
        let mut rows = vec![row("Pool", &heading.pool), row("State", heading.state())];
        if let Some((value, gain)) = self.total_value.zip(self.gain) {
            let gain = format!("a gain of {gain} against holding the basket");
            rows.push(row("Value", format!("{value}, {gain}")));
        }
        let supply = format!("{} of mint {}", heading.supply, self.share_mint);
        rows.push(row("Shares", supply));
        rows.extend(self.settings.rows());
        rows.push(row("Manager", &heading.manager));
        rows.extend(self.pending_manager.iter().map(|to| row("Offered to", to)));
        rows.extend(self.lookup_table.iter().map(|at| row("Lookup table", at)));
        if let Some(pending) = &self.pending_settings {
            let from = super::time(pending.effective_at);
            rows.push(row("Pending", format!("can be applied from {from}")));
            rows.extend(pending.changes.iter().map(|change| row("", change)));
        }
        let titles = [
            "Token",
            "Reserve",
            "Target",
            "Price",
            "Age",
            "Manager's fees",
        ];
        let holdings = self.assets.iter().map(AssetView::holdings);
        let holdings = columns([titles.map(String::from)].into_iter().chain(holdings));
        let details = columns(self.assets.iter().flat_map(AssetView::details));
        write!(f, "{}\n\n{holdings}\n\n{details}", columns(rows))
    }
}
