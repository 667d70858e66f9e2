//! Runs an offline network with a pool, a funded wallet and moving prices.

mod commands;
mod keeper;
mod options;
mod prices;
mod ready;
mod stage;
mod traders;

use std::io::{BufRead, Write};
use std::process::ExitCode;
use std::sync::mpsc::{self, Sender};
use std::time::Duration;

use anyhow::Result;
use clap::{CommandFactory, FromArgMatches};
use crossbeam_channel::{Receiver, RecvTimeoutError};
use serde_json::{json, Value};

use keeper::Keeper;
use options::Options;
use ready::Ready;
use stage::Stage;
use traders::Traders;

const TICK: Duration = Duration::from_millis(100);
const BETWEEN_TRADES: Duration = Duration::from_secs(1);

fn run(options: &Options) -> Result<()> {
    let (input, lines) = mpsc::channel();
    let signal = input.clone();
    ctrlc::set_handler(move || drop(signal.send("quit".to_owned())))?;

    let stage = Stage::set_up(options)?;
    let (net, market) = (&stage.net, &stage.prices.market);
    let ready = Ready::write(&stage, options)?;
    let traders = options.traders.then(|| Traders::new(net)).transpose()?;
    let keeper = stage.pool.filter(|_| options.keeper).map(|(pool, _)| {
        let file = market.keeper_file(net.rpc_url(), &ready.keeper_keypair_path, &pool);
        Keeper::start(&file, stage.keeper.insecure_clone())
    });
    let keeper = keeper.transpose()?;
    if !options.json {
        say(format!("{ready}\n\n{}", commands::HELP));
    } else {
        if options.dev {
            eprintln!("\n{}", ready.how_to_guard());
        }
        say(serde_json::to_string(&ready)?);
    }

    read_input(input);
    let (running, ended) = crossbeam_channel::bounded(0);
    std::thread::scope(|scope| {
        scope.spawn(|| {
            repeat(TICK, &ended, || {
                if let Err(error) = stage.prices.tick(net) {
                    eprintln!("warning: the market did not move: {error}");
                }
            });
        });
        if let Some(traders) = &traders {
            scope.spawn(|| repeat(BETWEEN_TRADES, &ended, || traders.trade(net, market)));
        }
        let _running = running;
        let lines = lines.iter().take_while(|line| line != "quit");
        for line in lines.filter(|line| !line.is_empty()) {
            say(answer(commands::run(&stage, &line), options.json));
        }
    });
    if let Some(keeper) = keeper {
        keeper.stop();
    }
    Ok(())
}

/// The end of the input does not stop the network, since a background job has none.
fn read_input(input: Sender<String>) {
    std::thread::spawn(move || {
        // Such a job would be suspended for reading its terminal. With this, the read fails instead.
        #[cfg(unix)]
        let _ = nix::sys::signal::SigSet::from(nix::sys::signal::SIGTTIN).thread_block();
        let mut lines = std::io::stdin().lock().split(b'\n').map_while(Result::ok);
        lines.try_for_each(|line| input.send(String::from_utf8_lossy(&line).trim().to_owned()))
    });
}

/// Works after each pause, until the channel's sender is dropped.
fn repeat(pause: Duration, ended: &Receiver<()>, work: impl Fn()) {
    while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
        work();
    }
}

fn answer(outcome: Result<Value>, as_json: bool) -> String {
    match (outcome, as_json) {
        (Ok(mut fields), true) => {
            fields["ok"] = true.into();
            fields.to_string()
        }
        (Ok(fields), false) => {
            let fields = fields.as_object().into_iter().flatten();
            fields.fold("ok".to_owned(), |line, (name, value)| {
                format!("{line}  {name} {value}")
            })
        }
        (Err(error), true) => json!({ "error": error.to_string() }).to_string(),
        (Err(error), false) => format!("error: {error}"),
    }
}

/// A reader that takes the first line and leaves must not bring the network down.
fn say(text: String) {
    let _ = writeln!(std::io::stdout(), "{text}");
}

fn main() -> ExitCode {
    let matches = Options::command().after_help(commands::HELP).get_matches();
    let options = Options::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    match run(&options.expanded()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}
