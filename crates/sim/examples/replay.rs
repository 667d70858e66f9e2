//! Replays price files with the default settings and prints the results.
//!
//! `cargo run --release -p uamm-sim --example replay -- FILE...` does the work of `uamm simulate`
//! without building the command's Solana client.

use std::error::Error;
use std::path::Path;

use uamm_sim::{simulate, History, Market, ReadOptions, Settings};

fn main() -> Result<(), Box<dyn Error>> {
    let paths = std::env::args_os().skip(1);
    let histories = paths.map(|path| History::open(Path::new(&path), ReadOptions::default()));
    let histories = histories
        .collect::<Result<_, _>>()
        .map_err(|error| error.to_string())?;
    let market = Market::new(histories).map_err(|error| error.to_string())?;
    for warning in market.warnings() {
        eprintln!("warning: {warning}");
    }
    let outcome = simulate(&market, &Settings::default())?;
    println!("{}", outcome.period());
    for [label, uamm, constant_product, hold] in outcome.table() {
        println!("{label:24} {uamm:>26} {constant_product:>26} {hold:>14}");
    }
    Ok(())
}
