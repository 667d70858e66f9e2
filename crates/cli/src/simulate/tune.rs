//! `uamm tune`.

use anyhow::Result;
use clap::{value_parser, Args};
use indicatif::{ProgressBar, ProgressStyle};
use uamm_sim::{Tuning, CANDIDATES};

use super::scenario::Scenario;
use super::{print, table};

/// Search for a fee, a drift and a depth on one part of a price history, and try them on the rest
#[derive(Args, Debug)]
pub struct TuneArgs {
    /// Synthetic trades a day; with none, a pool has nothing to earn
    #[arg(long, value_name = "N", default_value_t = 200, help_heading = "Market")]
    traders: u32,

    /// The percentage of the rows on which to choose
    #[arg(long, value_name = "PERCENT", default_value_t = 70)]
    #[arg(value_parser = value_parser!(u8).range(1..100))]
    split: u8,

    #[command(flatten)]
    scenario: Scenario,
}

/// Runs `uamm tune`.
pub fn tune(args: TuneArgs, json: bool) -> Result<()> {
    let tokens = args.scenario.prices.read()?;
    let given = args.scenario.settings(args.traders, &tokens)?;
    let market = Scenario::market(tokens, &given)?;
    let style = ProgressStyle::with_template("Trying settings {bar:30} {pos}/{len}, {eta} left")?;
    let bar = ProgressBar::new(CANDIDATES as u64).with_style(style);
    let tuning = uamm_sim::tune(&market, &given, args.split, || bar.inc(1));
    bar.finish_and_clear();
    let tuning = tuning?;
    print(json, &tuning, &given, || describe(&tuning))
}

fn describe(tuning: &Tuning) -> String {
    let Tuning {
        settings,
        train,
        test,
        ..
    } = tuning;
    let parts = train.table().into_iter().zip(test.table()).skip(1);
    let rows = parts.map(|([label, first, ..], [_, rest, rival, _])| [label, first, rest, rival]);
    let heading = ["", "First part", "The rest", "Constant product, the rest"].map(String::from);
    let verdict = match (tuning.beats_holding, test.uamm.lp_vs_hold > 0.0) {
        (false, _) => "No setting beats holding on the first part, leaving aside luck in the price.\nThese come nearest.",
        (true, false) => "These settings beat holding on the first part, but NOT on the rest.",
        (true, true) => "These settings beat holding on the first part and on the rest, given this flow.",
    };
    format!(
        "Tried {CANDIDATES} settings on {},\nand the best on {}.\n{}\n{}\n\n{}\n\n{verdict}\n\n\
         # At the top of the pool file:\nfee_ppm = {}\ndepth = {}\ninput_slippage = {}\n\
         # In each of its [[assets]] but the dollar:\ndrift_ppm = {}",
        train.period(),
        test.period(),
        settings.describe(),
        settings.flow.describe(),
        table([heading].into_iter().chain(rows)),
        settings.fee_ppm,
        settings.depth,
        settings.input_slippage,
        settings.drift_ppm[0],
    )
}
