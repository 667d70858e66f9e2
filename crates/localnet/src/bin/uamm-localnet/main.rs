//! Runs an offline network with a pool, a funded wallet and moving prices.

mod commands;
mod ready;

use std::io::{BufRead, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::mpsc;

use anyhow::Result;
use clap::Parser;
use serde_json::json;
use uamm_localnet::Localnet;

use ready::Ready;

/// Runs an offline Solana network on this machine, with the UAMM program, a SOL/USDC/BTC pool, a
/// funded wallet and moving prices.
#[derive(Parser)]
#[command(name = "uamm-localnet", version, after_help = commands::HELP)]
struct Options {
    /// The RPC's port, or 0 for any. The WebSocket takes the next
    #[arg(long, default_value_t = 8899)]
    port: u16,
    /// Keep the prices fresh, but do not move them
    #[arg(long)]
    still: bool,
    /// Make the tokens, feeds and wallets, but no pool
    #[arg(long)]
    empty: bool,
    /// Print one line of JSON when ready, and one for each command
    #[arg(long)]
    json: bool,
    /// The compiled program [default: the nearest target/deploy/uamm.so]
    #[arg(long, env = "UAMM_PROGRAM", value_name = "FILE")]
    program: Option<PathBuf>,
    /// Where to write the wallets' keypairs [default: target/localnet/PORT]
    #[arg(long, value_name = "FOLDER")]
    keypair_dir: Option<PathBuf>,
}

fn run(options: Options) -> Result<()> {
    let (input, lines) = mpsc::channel();
    let signal = input.clone();
    ctrlc::set_handler(move || drop(signal.send("quit".to_owned())))?;

    let mut builder = Localnet::builder().port(options.port);
    if let Some(program) = &options.program {
        builder = builder.program(program);
    }
    let net = builder.start()?;
    let ready = Ready::set_up(&net, !options.empty, options.keypair_dir)?;
    net.move_prices(!options.still);
    say(if options.json {
        serde_json::to_string(&ready)?
    } else {
        ready.to_string()
    });

    // The end of the input does not stop the network, since a background job has none.
    std::thread::spawn(move || {
        // Such a job would be suspended for reading its terminal. With this, the read fails instead.
        #[cfg(unix)]
        let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGTTIN).thread_block();
        let mut lines = std::io::stdin().lock().split(b'\n').map_while(Result::ok);
        lines.try_for_each(|line| input.send(String::from_utf8_lossy(&line).trim().to_owned()))
    });
    for line in lines
        .iter()
        .take_while(|line| line != "quit")
        .filter(|line| !line.is_empty())
    {
        say(match (commands::run(&net, &line), options.json) {
            (Ok(()), true) => json!({ "ok": true }).to_string(),
            (Ok(()), false) => "ok".to_owned(),
            (Err(error), true) => json!({ "error": error.to_string() }).to_string(),
            (Err(error), false) => format!("error: {error}"),
        });
    }
    Ok(())
}

/// A reader that takes the first line and leaves must not bring the network down.
fn say(text: String) {
    let _ = writeln!(std::io::stdout(), "{text}");
}

fn main() -> ExitCode {
    match run(Options::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
