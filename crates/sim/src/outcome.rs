//! A replay's results, and how they are added up.

use serde::Serialize;

use crate::replay::Taker;
use crate::text::{count, dollars, several, time};
use crate::STARTING_VALUE;

/// What a replay found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outcome {
    /// The rows replayed.
    pub rows: usize,
    /// The first row's time, in Unix seconds.
    pub start: i64,
    /// The last row's time, in Unix seconds.
    pub end: i64,
    /// The rows at which a token's spread was over half its price, so that the UAMM pool refused
    /// to trade it.
    pub refused_rows: u64,
    /// The UAMM pool.
    pub uamm: PoolOutcome,
    /// A constant-product pool with the same fee.
    pub constant_product: PoolOutcome,
    /// Keeping the first deposit in a wallet.
    pub hold: Hold,
}

/// One pool's results. Amounts are at market prices, as fractions of the starting value.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct PoolOutcome {
    /// The reserves' worth at the last row, less the first deposit's.
    pub lp_vs_hold: f64,
    /// The arbitrageur's profit after fees, each swap valued at its own row.
    pub arbitrage: f64,
    /// The fees on all swaps, less the manager's share.
    pub fees: f64,
    /// What traders paid over the market, less `arbitrage` and the manager's share. The rest of
    /// `lp_vs_hold` is the price moving while the reserves differed from the first deposit.
    pub trading_gain: f64,
    /// The part of the traders' orders, by worth, that this pool filled. `None` with no orders.
    pub flow_share: Option<f64>,
    /// What its traders paid over the market, as a fraction of their inputs. `None` with no fills.
    pub trader_cost: Option<f64>,
    /// The largest fall in its worth, as a fraction of the peak before it.
    pub worst_drawdown: f64,
    /// The largest fall in `lp_vs_hold` from an earlier peak.
    pub worst_drawdown_vs_hold: f64,
    /// Its worth at the last row, in dollars.
    pub final_value: f64,
    /// The swaps that it made, the arbitrageur's included.
    pub swaps: u64,
}

/// The results of holding the first deposit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hold {
    /// Its worth at the last row, in dollars.
    pub final_value: f64,
    /// The largest fall in its worth, as a fraction of the peak before it.
    pub worst_drawdown: f64,
}

impl Outcome {
    /// The rows and their period, as a phrase.
    pub fn period(&self) -> String {
        let (from, to) = (time(self.start), time(self.end));
        format!("{} rows from {from} to {to} UTC", count(self.rows as u64))
    }

    /// Says so where the UAMM pool refused prices.
    pub fn refusal_warning(&self) -> Option<String> {
        (self.refused_rows > 0).then(|| {
            let rows = several(self.refused_rows, "row");
            format!("at {rows} the drift made a spread over half the price, and the pool refused to trade")
        })
    }

    /// The results for people: a row of headings, and then a label and three cells in each row.
    pub fn table(&self) -> Vec<[String; 4]> {
        let row = |label: &str, cell: &dyn Fn(&PoolOutcome) -> String, held: String| {
            [
                label.into(),
                cell(&self.uamm),
                cell(&self.constant_product),
                held,
            ]
        };
        let pools =
            |label: &str, cell: &dyn Fn(&PoolOutcome) -> String| row(label, cell, String::new());
        let money = |part: f64| {
            let decimals = if part.abs() < 0.01 { 4 } else { 1 };
            format!(
                "{} ({:.decimals$}%)",
                dollars(part * STARTING_VALUE),
                part * 100.0
            )
        };
        let percent = |part: f64| format!("{:.2}%", part * 100.0);
        let cost = |part: f64| format!("{:.1} bps", part * 1e4);
        let none = || "-".to_owned();
        vec![
            ["", "UAMM", "Constant product", "Holding"].map(String::from),
            pools("Gain against holding", &|pool| money(pool.lp_vs_hold)),
            pools("Gain from trading alone", &|pool| money(pool.trading_gain)),
            pools("Arbitrage profit", &|pool| money(pool.arbitrage)),
            pools("Fees", &|pool| money(pool.fees)),
            pools("Share of the flow", &|pool| {
                pool.flow_share.map_or_else(none, percent)
            }),
            pools("Traders' mean cost", &|pool| {
                pool.trader_cost.map_or_else(none, cost)
            }),
            row(
                "Worst drawdown",
                &|pool| percent(pool.worst_drawdown),
                percent(self.hold.worst_drawdown),
            ),
            pools("Drawdown against holding", &|pool| {
                money(pool.worst_drawdown_vs_hold)
            }),
            row(
                "Final value",
                &|pool| dollars(pool.final_value),
                dollars(self.hold.final_value),
            ),
        ]
    }
}

/// The largest relative fall in a positive series.
#[derive(Default)]
pub(crate) struct Drawdown {
    peak: f64,
    pub worst: f64,
}

impl Drawdown {
    pub fn add(&mut self, value: f64) {
        self.peak = self.peak.max(value);
        self.worst = self.worst.max(1.0 - value / self.peak);
    }
}

/// A pool's running totals, in dollars.
#[derive(Default)]
pub(crate) struct Tally {
    pub value: f64,
    pub vs_hold: f64,
    pub arbitrage: f64,
    fees: f64,
    managers: f64,
    traded: f64,
    traders_paid: f64,
    swaps: u64,
    drawdown: Drawdown,
    best_vs_hold: f64,
    worst_fall_vs_hold: f64,
}

impl Tally {
    /// Counts a swap. `fee` includes the manager's part.
    pub fn add(&mut self, taker: Taker, paid: f64, received: f64, fee: f64, managers: f64) {
        self.swaps += 1;
        self.fees += fee;
        self.managers += managers;
        match taker {
            Taker::Arbitrageur => self.arbitrage += received - paid,
            Taker::Trader => {
                self.traded += paid;
                self.traders_paid += paid - received;
            }
        }
    }

    /// Notes the pool's worth and the first deposit's at the end of a row.
    pub fn mark(&mut self, value: f64, held: f64) {
        (self.value, self.vs_hold) = (value, value - held);
        self.drawdown.add(value);
        self.best_vs_hold = self.best_vs_hold.max(self.vs_hold);
        self.worst_fall_vs_hold = self
            .worst_fall_vs_hold
            .max(self.best_vs_hold - self.vs_hold);
    }

    /// `offered` is the worth of all the traders' orders.
    pub fn outcome(&self, offered: f64) -> PoolOutcome {
        PoolOutcome {
            lp_vs_hold: self.vs_hold / STARTING_VALUE,
            arbitrage: self.arbitrage / STARTING_VALUE,
            fees: (self.fees - self.managers) / STARTING_VALUE,
            trading_gain: (self.traders_paid - self.arbitrage - self.managers) / STARTING_VALUE,
            flow_share: (offered > 0.0).then(|| self.traded / offered),
            trader_cost: (self.traded > 0.0).then(|| self.traders_paid / self.traded),
            worst_drawdown: self.drawdown.worst,
            worst_drawdown_vs_hold: self.worst_fall_vs_hold / STARTING_VALUE,
            final_value: self.value,
            swaps: self.swaps,
        }
    }
}
