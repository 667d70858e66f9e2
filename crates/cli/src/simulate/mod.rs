//! `uamm simulate` and `uamm tune`, which need no network.

mod prices;
mod scenario;
mod tune;

use std::path::PathBuf;

use anyhow::{ensure, Context, Result};
use clap::{value_parser, Args};
use comfy_table::{presets, CellAlignment, Table};
use serde::Serialize;
use uamm_math::{MAX_DEPTH, MAX_DRIFT_PPM, MAX_FEE_PPM};
use uamm_sim::{Outcome, Settings};

use crate::output::{self, warn};
use scenario::{ppm_from_bps, Scenario};
pub use tune::{tune, TuneArgs};

/// Replay a price history through a pool, beside a constant-product pool and holding
#[derive(Args, Debug)]
pub struct SimulateArgs {
    /// Also write a page of charts
    #[arg(long, value_name = "FILE.html", value_parser = report_path)]
    report: Option<PathBuf>,

    /// Both pools' fee [default: 5]
    #[arg(long = "fee-bps", value_name = "BPS", help_heading = "Pool")]
    #[arg(value_parser = ppm_from_bps::<MAX_FEE_PPM>)]
    fee_ppm: Option<u32>,

    /// The spread for each √second of a price's age, in basis points [default: 2.2]
    #[arg(long = "drift", value_name = "BPS", help_heading = "Pool")]
    #[arg(value_parser = ppm_from_bps::<MAX_DRIFT_PPM>)]
    drift_ppm: Option<u32>,

    /// How many times flatter than constant product the curve is, up to 100 [default: 1]
    #[arg(long, value_name = "N", help_heading = "Pool")]
    #[arg(value_parser = value_parser!(u8).range(1..=i64::from(MAX_DEPTH)))]
    depth: Option<u8>,

    /// Synthetic trades a day
    #[arg(long, value_name = "N", default_value_t = 0, help_heading = "Market")]
    traders: u32,

    #[command(flatten)]
    scenario: Scenario,
}

/// The ending is required, so that a forgotten name cannot overwrite the price file after it.
fn report_path(text: &str) -> Result<PathBuf> {
    let name = text.to_lowercase();
    let is_page = name.ends_with(".html") || name.ends_with(".htm");
    ensure!(is_page, "the report's name must end in .html");
    Ok(text.into())
}

/// Runs `uamm simulate`.
pub fn simulate(args: SimulateArgs, json: bool) -> Result<()> {
    let tokens = args.scenario.prices.read()?;
    let mut settings = args.scenario.settings(args.traders, &tokens)?;
    settings.fee_ppm = args.fee_ppm.unwrap_or(settings.fee_ppm);
    settings.depth = args.depth.unwrap_or(settings.depth);
    if let Some(drift_ppm) = args.drift_ppm {
        settings.drift_ppm = vec![drift_ppm];
    }
    let market = Scenario::market(tokens, &settings)?;
    let outcome = match &args.report {
        None => uamm_sim::simulate(&market, &settings)?,
        Some(path) => {
            let (outcome, page) = uamm_sim::report(&market, &settings)?;
            std::fs::write(path, page)
                .with_context(|| format!("cannot write {}", path.display()))?;
            outcome
        }
    };
    if let Some(warning) = outcome.refusal_warning() {
        warn(warning);
    }
    let results = Simulation {
        outcome: &outcome,
        settings: &settings,
    };
    print(json, &results, &settings, || {
        let report = args
            .report
            .map(|path| format!("\n\nWrote {}.", path.display()));
        format!(
            "$1,000,000 in each pool, over {}.\n{}\n{}\n\n{}{}",
            outcome.period(),
            settings.describe(),
            settings.flow.describe(),
            table(outcome.table()),
            report.unwrap_or_default()
        )
    })
}

#[derive(Serialize)]
struct Simulation<'a> {
    #[serde(flatten)]
    outcome: &'a Outcome,
    settings: &'a Settings,
}

/// Prints the results as JSON, which also says whether a synthetic flow shaped them, or as text.
fn print(
    json: bool,
    results: &impl Serialize,
    settings: &Settings,
    text: impl FnOnce() -> String,
) -> Result<()> {
    if !json {
        return output::text(text());
    }
    let mut results = serde_json::to_value(results)?;
    results["synthetic_flow"] = (settings.flow.traders > 0).into();
    output::json(&results)
}

/// Labels on the left, and figures aligned right.
fn table(rows: impl IntoIterator<Item = [String; 4]>) -> String {
    let mut table = Table::new();
    table.load_preset(presets::NOTHING).add_rows(rows);
    for (index, column) in table.column_iter_mut().enumerate() {
        column.set_padding((if index == 0 { 0 } else { 3 }, 0));
        if index > 0 {
            column.set_cell_alignment(CellAlignment::Right);
        }
    }
    table.trim_fmt()
}
