//! The `uamm` command: create, trade, manage and simulate UAMM pools.

mod amount;
mod args;
mod cli;
mod command_line;
mod commands;
mod config;
mod decode;
mod export;
mod failure;
mod init;
mod keeper;
mod keys;
mod outcome;
mod output;
mod pool_file;
mod portable;
mod ratio;
mod session;
mod setting;
mod signing;
mod simulate;
mod status;
mod text_file;
mod too_large;
mod verify;
mod view;
mod watch;

use std::process::ExitCode;

use anyhow::Result;
use clap::CommandFactory;

use args::Format;
use cli::{Cli, Command};
use session::Session;

fn main() -> ExitCode {
    let cli = match command_line::parse() {
        Ok(cli) => cli,
        Err(code) => return code,
    };
    let json = cli.global.output == Format::Json;
    match run(cli, json) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => failure::report(&error, json),
    }
}

fn run(cli: Cli, json: bool) -> Result<()> {
    match cli.command {
        Command::Cluster(command) => {
            let session = Session::new(&cli.global, json)?;
            let mut runtime = tokio::runtime::Builder::new_current_thread();
            let runtime = runtime.enable_all().build()?;
            runtime.block_on(commands::run(&session, *command))
        }
        Command::Keeper(args) => keeper::run(&args, &cli.global),
        Command::Simulate(args) => simulate::simulate(*args, json),
        Command::Tune(args) => simulate::tune(*args, json),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "uamm", &mut script);
            output::raw(&script)
        }
    }
}
