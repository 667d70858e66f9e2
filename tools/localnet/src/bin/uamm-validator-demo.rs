//! Runs the demo on a local validator.

use std::process::ExitCode;

use clap::Parser;
use uamm_localnet::Localnet;

/// Opens pools on an offline validator, trades on them, and prints what the chain did.
#[derive(Parser)]
#[command(name = "uamm-validator-demo", version)]
struct Options {}

fn run() -> anyhow::Result<()> {
    let net = Localnet::start()?;
    net.freeze_time(true);
    net.add_demo_tokens()?;
    uamm_demo::run(&net, net.rpc_url())
}

fn main() -> ExitCode {
    Options::parse();
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
