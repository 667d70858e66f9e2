//! `uamm simulate` and `uamm tune`, which need no network.

mod from_file;
mod prices;
pub mod progress;
mod scenario;
mod show;
mod swaps;
mod to_file;
mod tune;

use std::path::PathBuf;

use anyhow::{ensure, Context, Result};
use clap::{value_parser, Args};
use serde::Serialize;
use uamm_math::{MAX_DEPTH, MAX_DRIFT_PPM, MAX_FEE_PPM};
use uamm_sim::{Assessment, Keeper, Settings};

use crate::output::warn;
use crate::ratio::bps_up_to;
use progress::Progress;
use scenario::Scenario;
use show::{describe_keeper, describe_swaps, print, table, wrote};
pub use swaps::missing_prices;
pub use tune::{tune, TuneArgs};

/// Replay a price history and its orders through a pool, beside a constant-product pool and holding
#[derive(Args, Debug)]
pub struct SimulateArgs {
    /// Also write a page of charts
    #[arg(long, value_name = "FILE.html", value_parser = report_path)]
    report: Option<PathBuf>,

    /// The pool's fee [default: 5]
    #[arg(long = "fee-bps", value_name = "BPS", help_heading = "Pool")]
    #[arg(value_parser = bps_up_to::<MAX_FEE_PPM>)]
    fee_ppm: Option<u32>,

    /// The spread for each √second of a price's age, in basis points [default: 2.2]
    #[arg(long = "drift", value_name = "BPS", help_heading = "Pool")]
    #[arg(value_parser = bps_up_to::<MAX_DRIFT_PPM>)]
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
    let (market, settings) = args.scenario.read(args.traders, |settings| {
        settings.fee_ppm = args.fee_ppm.unwrap_or(settings.fee_ppm);
        settings.depth = args.depth.unwrap_or(settings.depth);
        if let Some(drift_ppm) = args.drift_ppm {
            settings.drift_ppm = vec![drift_ppm];
        }
    })?;
    let is_guarded = (settings.guard).is_some_and(|guard| guard.keeper != Keeper::None);
    if is_guarded && (args.depth.is_some() || args.drift_ppm.is_some()) {
        warn("--depth and --drift price the pool only with its keeper gone; see --guard-depth");
    }
    let progress = Progress::new("Replaying")?;
    let show = move |done, total| progress.show(done, total);
    let assessment = match &args.report {
        None => uamm_sim::assess(&market, &settings, show)?,
        Some(path) => {
            let (assessment, page) = uamm_sim::assess_with_report(&market, &settings, show)?;
            std::fs::write(path, page)
                .with_context(|| format!("cannot write {}", path.display()))?;
            assessment
        }
    };
    let outcome = &assessment.outcome;
    if let Some(warning) = outcome.refusal_warning() {
        warn(warning);
    }
    let results = Simulation {
        assessment: &assessment,
        settings: &settings,
    };
    print(json, &results, &settings, || {
        format!(
            "$1,000,000 in each pool, over {}.\n{}\n{}\n\n{}\n\n{}{}{}{}",
            outcome.period(),
            settings.describe(),
            settings.describe_flow(outcome),
            table(outcome.table()),
            describe_keeper(&assessment).unwrap_or_default(),
            describe_swaps(&assessment).unwrap_or_default(),
            assessment.verdict,
            wrote(args.report.as_deref())
        )
    })
}

#[derive(Serialize)]
struct Simulation<'a> {
    #[serde(flatten)]
    assessment: &'a Assessment,
    settings: &'a Settings,
}
