//! `uamm keeper`: the daemon's file, key, log and signals.

mod report;

use std::future::Future;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{bail, Context, Result};
use clap::{Args, Subcommand};
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::prelude::*;
use uamm_keeper::Settings;
use uamm_sdk::Pubkey;

use crate::args::{address, Format, GlobalArgs};
use crate::config::Config;
use crate::{keys, text_file};

/// Guard pools with prices from exchanges, until stopped
#[derive(Args)]
#[command(subcommand_negates_reqs = true)]
pub struct KeeperArgs {
    #[command(subcommand)]
    command: Option<KeeperCommand>,
    /// The keeper's TOML file. --url and --keypair replace its rpc and keypair
    #[arg(required = true)]
    file: Option<PathBuf>,
    /// Log each post, and send nothing
    #[arg(long)]
    dry_run: bool,
    /// How much to log: error, warn, info, or debug for every post
    #[arg(long, value_name = "LEVEL", default_value = "info")]
    log: LevelFilter,
    /// Where to keep what was spent and earned [default: beside FILE, ending in .state.json]
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
}

#[derive(Subcommand)]
enum KeeperCommand {
    /// Show what each pool has earned, what the posts cost, and how long they take to land
    Report(StateArgs),
    /// Guard again the pools that daily_loss_limit has stopped
    Resume {
        #[command(flatten)]
        state: StateArgs,
        /// Only this pool
        #[arg(long, value_name = "ADDRESS", value_parser = address)]
        pool: Option<Pubkey>,
    },
}

#[derive(Args)]
struct StateArgs {
    /// The keeper's TOML file
    #[arg(required_unless_present = "state")]
    file: Option<PathBuf>,
    /// The --state that the keeper was given
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
}

impl StateArgs {
    fn path(&self) -> Result<PathBuf> {
        let path = (self.state.clone()).or(self.file.as_deref().map(default_state));
        path.context("name the keeper's file, or pass --state")
    }
}

fn default_state(file: &Path) -> PathBuf {
    file.with_extension("state.json")
}

pub fn run(args: &KeeperArgs, global: &GlobalArgs) -> Result<()> {
    let json = global.output == Format::Json;
    match (&args.command, &args.file) {
        (Some(KeeperCommand::Report(state)), None) => report::show(&state.path()?, json),
        (Some(KeeperCommand::Resume { state, pool }), None) => {
            report::resume(&state.path()?, pool.as_ref(), json)
        }
        (None, Some(file)) => keep(file, args, global),
        _ => bail!("put the file last, as in `uamm keeper report keeper.toml`"),
    }
}

fn keep(file: &Path, args: &KeeperArgs, global: &GlobalArgs) -> Result<()> {
    let name = || file.display().to_string();
    let mut settings = Settings::parse(&text_file::read(file)?).with_context(name)?;
    match &args.state {
        Some(path) => settings.set_state(path),
        None => settings.set_default_state(default_state(file)),
    }
    settings.dry_run = args.dry_run;
    settings.program_id = global.program_id.unwrap_or(settings.program_id);
    if global.url.is_some() {
        settings.set_rpc(Config::load(global)?.url.as_str())?;
    }
    // The solana command's own key is never a default, since it is likely the manager's.
    let in_file = settings.keypair().map(|path| beside(file, path));
    let path = global.keypair.clone().or(in_file);
    let path =
        path.with_context(|| format!("{} has no keypair; add one, or pass --keypair", name()))?;
    let key = keys::read_keypair(&path)?;

    // The libraries below the keeper log URLs.
    let own = Targets::new().with_target("uamm_keeper", args.log);
    let lines = tracing_subscriber::fmt::layer().with_target(false);
    let lines = lines.with_writer(io::stderr).log_internal_errors(false);
    tracing_subscriber::registry().with(lines).with(own).init();

    let mut runtime = tokio::runtime::Builder::new_current_thread();
    let runtime = runtime.enable_all().build()?;
    let ended = runtime.block_on(async { Ok(uamm_keeper::run(settings, key, stop()?).await?) });
    // A name lookup that hangs must not hold up the exit.
    runtime.shutdown_background();
    ended
}

/// A path in the file starts from the file's folder, or from the home folder after `~`.
fn beside(file: &Path, path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), file.parent()) {
        (Ok(rest), _) => std::env::home_dir().unwrap_or_default().join(rest),
        (_, folder) => folder.unwrap_or(file).join(path),
    }
}

/// Completes on Ctrl-C or SIGTERM.
#[cfg(unix)]
fn stop() -> io::Result<impl Future<Output = ()>> {
    use tokio::signal::unix::{signal, SignalKind};
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    Ok(async move {
        tokio::select! {
            _ = interrupt.recv() => {}
            _ = terminate.recv() => {}
        }
    })
}

#[cfg(windows)]
fn stop() -> io::Result<impl Future<Output = ()>> {
    let mut interrupt = tokio::signal::windows::ctrl_c()?;
    Ok(async move {
        interrupt.recv().await;
    })
}
