//! Replays price files and prints the results, to measure the simulator's speed.
//!
//! `cargo run --release -p uamm-sim --example replay -- [--guarded] FILE...` does the work of
//! `uamm simulate` without building the command's Solana client. `--guarded` replays the pool of
//! `examples/guarded.toml` with a sponsored feed and 10,000 orders a day, under each kind of keeper.

use std::error::Error;
use std::path::Path;

use uamm_sim::{assess, Guard, History, Market, ReadOptions, Settings};

fn guarded() -> Settings {
    let (mut settings, mut guard) = (Settings::default(), Guard::default());
    guard.depth = 10;
    (settings.guard, settings.fee_ppm) = (Some(guard), 100);
    (settings.oracle_period, settings.oracle_deviation_ppm) = (Some(60), Some(5_000));
    (settings.oracle_lag, settings.rival_fee_ppm) = (2, Some(500));
    (settings.flow.traders, settings.flow.tolerance_ppm) = (10_000, 1_000);
    settings
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut paths = std::env::args_os().skip(1).peekable();
    let flag = paths.next_if(|first| first == "--guarded");
    let settings = flag.map_or_else(Settings::default, |_| guarded());
    let histories = paths.map(|path| History::open(Path::new(&path), ReadOptions::default()));
    let histories = histories
        .collect::<Result<_, _>>()
        .map_err(|error| error.to_string())?;
    let market = Market::new(histories).map_err(|error| error.to_string())?;
    for warning in market.warnings() {
        eprintln!("warning: {warning}");
    }
    let assessment = assess(&market, &settings, |_, _| ())?;
    println!("{}", assessment.outcome.period());
    let failures = assessment.keeper_table().unwrap_or_default();
    for [label, a, b, c] in assessment.outcome.table().into_iter().chain(failures) {
        println!("{label:26} {a:>26} {b:>26} {c:>26}");
    }
    println!("{}", assessment.verdict);
    Ok(())
}
