//! `uamm tune`.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{ensure, Context, Result};
use clap::builder::ArgPredicate;
use clap::Args;
use uamm_sim::Tuning;

use super::progress::Progress;
use super::scenario::Scenario;
use super::show::{describe_keeper, describe_swaps, print, table, wrote};
use super::to_file;

/// Search for the best settings on one part of a price history, and try them on the rest
#[derive(Args, Debug)]
pub struct TuneArgs {
    /// Synthetic trades a day; with none and no --swaps, a pool has nothing to earn
    #[arg(long, value_name = "N", default_value_t = 200, help_heading = "Market")]
    #[arg(default_value_if("swaps", ArgPredicate::IsPresent, "0"))]
    traders: u32,

    /// The percentage of the rows on which to choose
    #[arg(long, value_name = "PERCENT", default_value_t = 70, value_parser = percent)]
    split: u8,

    /// Write a new pool file, which is the one given with the chosen settings
    #[arg(long, value_name = "FILE.toml", requires = "pool_file", value_parser = new_file)]
    write: Option<PathBuf>,

    #[command(flatten)]
    scenario: Scenario,
}

fn percent(text: &str) -> Result<u8> {
    let percent = text.strip_suffix('%').unwrap_or(text).parse().ok();
    let percent = percent.filter(|percent| (1..100).contains(percent));
    percent.context("it must be a whole percentage, from 1 to 99")
}

/// Checked before the search, which can take minutes.
fn new_file(text: &str) -> Result<PathBuf> {
    let path = Path::new(text);
    ensure!(!path.exists(), "that file exists; name a new one");
    let folder = path.parent().filter(|folder| folder != &Path::new(""));
    ensure!(folder.is_none_or(Path::is_dir), "its folder does not exist");
    Ok(path.into())
}

/// Runs `uamm tune`.
pub fn tune(args: TuneArgs, json: bool) -> Result<()> {
    let (market, given) = args.scenario.read(args.traders, |_| ())?;
    let (done, total) = (AtomicU64::new(0), uamm_sim::candidates(&given).len() as u64);
    let progress = Progress::new("Trying settings")?;
    let show = move || progress.show(done.fetch_add(1, Ordering::Relaxed) + 1, total);
    let tuning = uamm_sim::tune(&market, &given, args.split, show)?;
    let keys = to_file::keys(&tuning.settings)?;
    if let Some((path, source)) = args.write.as_ref().zip(args.scenario.pool_file.as_ref()) {
        to_file::write(path, source, &tuning.settings)?;
    }
    print(json, &tuning, &given, || {
        let wrote = wrote(args.write.as_deref());
        format!("{}{wrote}\n\n{keys}", describe(&tuning, total))
    })
}

fn describe(tuning: &Tuning, tried: u64) -> String {
    let Tuning {
        settings,
        train,
        test,
        ..
    } = tuning;
    let parts = train.table().into_iter().zip(test.table()).skip(1);
    let rows = parts.map(|([label, first, ..], [_, rest, rival, _])| [label, first, rest, rival]);
    let heading = ["", "First part", "The rest", "Constant product, the rest"].map(String::from);
    let against_holding = match (tuning.beats_holding, test.uamm.lp_vs_hold > 0.0) {
        (false, _) => "No setting beats holding on the first part, leaving aside luck in the price.\nThese come nearest.",
        (true, false) => "These settings beat holding on the first part, but NOT on the rest.",
        (true, true) => "These settings beat holding on the first part and on the rest, given this flow.",
    };
    let rest = tuning.assessment();
    format!(
        "Tried {tried} settings on {},\nand the best on {}.\n{}\n{}\n\n{}\n\n{against_holding}\n\n\
         On the rest:\n{}{}{}",
        train.period(),
        test.period(),
        settings.describe(),
        settings.describe_flow(test),
        table([heading].into_iter().chain(rows)),
        describe_keeper(&rest).unwrap_or_default(),
        describe_swaps(&rest).unwrap_or_default(),
        tuning.verdict,
    )
}
