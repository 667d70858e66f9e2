//! The command line.

use std::path::PathBuf;

use clap::Parser;
use uamm_localnet::FileFlags;

/// The days of history under `--dev`.
const DEV_HISTORY: u16 = 30;

/// Runs an offline Solana network on this machine, with the UAMM program, a SOL/USDC/BTC pool, a
/// funded wallet, moving prices and local exchanges.
#[derive(Parser)]
#[command(name = "uamm-localnet", version)]
pub struct Options {
    /// The RPC's port, or 0 for any. The WebSocket takes the next
    #[arg(long, default_value_t = 8899)]
    pub port: u16,
    /// Keep the prices fresh, but do not move them
    #[arg(long)]
    pub still: bool,
    /// Make the tokens, feeds and wallets, but no pool
    #[arg(long)]
    pub empty: bool,
    /// Play a price file as SOL's price, or else a made-up history. The exchanges stream it, and
    /// the feeds follow at their usual pace (5 s for SOL) or on a move of 0.5%, 2 s late
    #[arg(long, value_name = "FILE", conflicts_with = "still")]
    pub replay: Option<Option<PathBuf>>,
    /// Start this long after the file's first row
    #[arg(long, value_name = "SECONDS", requires = "replay")]
    pub skip: Option<u64>,
    /// Give the pool a fee of 0.01% and a guard, but run no keeper
    #[arg(long, conflicts_with = "empty")]
    pub guarded: bool,
    /// Give the pool that fee and guard, and run its keeper
    #[arg(long, conflicts_with = "empty")]
    pub keeper: bool,
    /// Run three traders and an arbitrageur on every pool
    #[arg(long)]
    pub traders: bool,
    /// Give the pool a made-up history
    #[arg(long, value_name = "DAYS", conflicts_with = "empty", value_parser = clap::value_parser!(u16).range(1..180))]
    pub history: Option<u16>,
    /// Short for --replay --traders --keeper --history 30. With --empty it is the first two, and
    /// with --still nothing
    #[arg(long)]
    pub dev: bool,
    /// Print one line of JSON when ready, and one for each command
    #[arg(long)]
    pub json: bool,
    /// The compiled program [default: the nearest target/deploy/uamm.so]
    #[arg(long, env = "UAMM_PROGRAM", value_name = "FILE")]
    pub program: Option<PathBuf>,
    /// Where to write the keypairs and the keeper's file [default: target/localnet/PORT]
    #[arg(long, value_name = "FOLDER")]
    pub keypair_dir: Option<PathBuf>,
    #[command(flatten)]
    pub file_flags: FileFlags,
}

impl Options {
    /// Sets the flags that others imply.
    pub fn expanded(mut self) -> Self {
        if self.dev && !self.still {
            self.replay.get_or_insert(None);
            self.traders = true;
            if !self.empty {
                self.keeper = true;
                self.history.get_or_insert(DEV_HISTORY);
            }
        }
        self.guarded |= self.keeper;
        self
    }
}
