//! A pool in full, as `pool show` gives it.

use std::fmt;

use serde::Serialize;
use uamm_sdk::{Performance, Snapshot};

use super::asset::AssetView;
use super::performance::PerformanceView;
use super::pool_list::Heading;
use super::program::ProgramView;
use super::risk::RiskView;
use super::settings::{Difference, SettingsView};
use super::{object, optional, row, time};
use crate::amount::Money;
use crate::output::columns;
use crate::setting;

/// The keys whose figures follow from the basket or the fee, so that a proposal can make them up.
const SET_BY_MANAGER: &[&str] = &[
    "target_balance",
    "gain",
    "performance.fees_24h",
    "performance.return_against_holding",
    "performance.yearly_return",
];

#[derive(Serialize)]
pub struct PoolView {
    #[serde(flatten)]
    heading: Heading,
    #[serde(flatten)]
    settings: serde_json::Value,
    timelock: u32,
    #[serde(skip)]
    setting_rows: Vec<[String; 2]>,
    keeper: Option<String>,
    /// The last second of the live post.
    guarded_until: Option<i64>,
    creator: String,
    index: u16,
    pending_manager: Option<String>,
    share_mint: String,
    lookup_table: Option<String>,
    total_value: Option<Money>,
    target_balance: Option<Money>,
    gain: Option<Money>,
    performance: Option<PerformanceView>,
    set_by_manager: &'static [&'static str],
    #[serde(flatten)]
    risk: RiskView,
    /// Null where it could not be read.
    program: Option<ProgramView>,
    assets: Vec<AssetView>,
    pending_settings: Option<Pending>,
    warnings: Vec<String>,
}

#[derive(Serialize)]
struct Pending {
    effective_at: i64,
    lapses_at: i64,
    lapsed: bool,
    changes: Vec<Difference>,
}

impl PoolView {
    pub fn new(
        snapshot: &Snapshot,
        performance: Option<Performance>,
        warnings: Vec<String>,
    ) -> Self {
        let (pool, report) = (snapshot.pool(), snapshot.report().ok());
        let assets = pool.assets().iter().enumerate();
        let assets = assets.map(|(index, asset)| AssetView::new(snapshot, index, asset));
        let symbols: Vec<_> = pool.assets().iter().map(|a| a.symbol.to_string()).collect();
        let pending = Difference::pending(pool).zip(pool.proposal_lapses_at());
        let settings = pool.all_settings();
        let mut setting_rows = SettingsView::new(pool.settings.into(), pool.timelock)
            .rows()
            .to_vec();
        setting_rows.extend(setting::rows(&settings, &symbols));
        Self {
            heading: Heading::new(pool),
            settings: object(setting::named(&settings, None)),
            timelock: pool.timelock,
            setting_rows,
            keeper: optional(pool.keeper),
            guarded_until: snapshot.guarded_until(),
            creator: pool.creator.to_string(),
            index: pool.index,
            pending_manager: optional(pool.pending_manager),
            share_mint: pool.share_mint.to_string(),
            lookup_table: optional(pool.lookup_table),
            total_value: report.as_ref().map(|all| all.total_value.into()),
            target_balance: report.as_ref().map(|all| all.target_balance.into()),
            gain: report.map(|all| all.gain.into()),
            performance: performance.map(PerformanceView::from),
            set_by_manager: SET_BY_MANAGER,
            risk: RiskView::new(snapshot),
            program: None,
            assets: assets.collect(),
            pending_settings: pending.map(|(changes, lapses_at)| Pending {
                effective_at: pool.pending.effective_at,
                lapses_at,
                lapsed: lapses_at < snapshot.time().now,
                changes,
            }),
            warnings,
        }
    }

    pub fn with_program(self, program: Option<ProgramView>) -> Self {
        Self { program, ..self }
    }
}

impl fmt::Display for PoolView {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = &self.heading;
        let mut rows = vec![row("Pool", &heading.pool), row("State", heading.state())];
        rows.extend(self.total_value.map(|value| row("Value", value)));
        rows.extend(self.risk.row());
        rows.push(ProgramView::upgrade_row(self.program.as_ref()));
        rows.extend(self.performance.iter().flat_map(PerformanceView::rows));
        let supply = format!("{} of mint {}", heading.supply, self.share_mint);
        rows.push(row("Shares", supply));
        rows.extend(self.setting_rows.iter().cloned());
        if let Some(keeper) = &self.keeper {
            let post = match self.guarded_until {
                Some(until) => format!("a post is live until {}", time(until)),
                None => "NO POST IS LIVE".into(),
            };
            rows.push(row("Keeper", format!("{keeper}; {post}")));
        }
        rows.push(row("Manager", &heading.manager));
        rows.extend(self.pending_manager.iter().map(|to| row("Offered to", to)));
        rows.extend(self.lookup_table.iter().map(|at| row("Lookup table", at)));
        if let Some(pending) = &self.pending_settings {
            let (from, until) = (time(pending.effective_at), time(pending.lapses_at));
            rows.push(match pending.lapsed {
                false => row(
                    "Pending",
                    format!("can be applied from {from} until {until}"),
                ),
                true => row(
                    "Lapsed",
                    format!("not applied by {until}, so it never will be"),
                ),
            });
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
