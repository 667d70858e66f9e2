//! `uamm keeper report` and `uamm keeper resume`, which need only the keeper's state.

use std::path::Path;

use anyhow::Result;
use serde_json::json;
use uamm_keeper::{PoolResult, Report, Tally};
use uamm_sdk::Pubkey;

use crate::output;
use crate::view::{self, row};

fn time(unix: u64) -> String {
    view::time(unix.try_into().unwrap_or(i64::MAX))
}

fn sol(lamports: u64) -> String {
    format!("{} SOL", lamports as f64 / 1e9)
}

fn dollars(amount: f64) -> String {
    let sign = if amount <= -0.005 { "-" } else { "" };
    format!("{sign}${:.2}", amount.abs())
}

fn pool(result: &PoolResult) -> String {
    let line = |label: String, tally: &Tally| {
        let [fills, posts] = [tally.fills, tally.posts].map(|count| count.to_string());
        let [gain, cost, result] = [tally.gain, tally.cost, tally.result].map(dollars);
        [label, fills, gain, posts, cost, result]
    };
    let table = output::columns([
        ["", "Fills", "Gain from trading", "Posts", "Cost", "Result"].map(String::from),
        line("Last 24 hours".into(), &result.day),
        line(format!("Since {}", time(result.since)), &result.total),
    ]);
    let mut text = format!("Pool {}\n{table}\n", result.pool);
    if result.pending_fills > 0 {
        text += &format!("Fills too new to value: {}\n", result.pending_fills);
    }
    if let Some(stop) = result.stop {
        text += &format!(
            "Not guarded since {}: it had lost {} in a day, and the limit was {}. \
             `uamm keeper resume` guards it again.\n",
            time(stop.time),
            dollars(stop.loss),
            dollars(stop.limit),
        );
    }
    text
}

pub fn show(state: &Path, json: bool) -> Result<()> {
    let report = Report::read(state)?;
    if json {
        return output::json(&report);
    }
    let (spent, budget) = (sol(report.spent_lamports), sol(report.budget_lamports));
    let lag = report.lag.map_or("not timed yet".into(), |lag| {
        format!(
            "median {:.1} s, 90th percentile {:.1} s, 99th {:.1} s ({} timed)",
            lag.median, lag.p90, lag.p99, lag.samples
        )
    });
    let head = output::columns([
        row("Saved", time(report.saved_at)),
        row("Spent in 24 hours", format!("{spent} of {budget}")),
        row("From a move to its post", lag),
    ]);
    let pools = Vec::from_iter(report.pools.iter().map(pool)).join("\n");
    output::text(format!(
        "{head}\n\n{pools}\nThe gain from trading is the liquidity providers', against the market 30 s after each fill."
    ))
}

pub fn resume(state: &Path, pool: Option<&Pubkey>, json: bool) -> Result<()> {
    let pools = uamm_keeper::resume(state, pool)?;
    match json {
        true => output::json(&json!({ "resumed": pools })),
        false => output::text(format!(
            "The keeper will guard {} again within 5 s, or when it starts.",
            pools.join(", ")
        )),
    }
}
