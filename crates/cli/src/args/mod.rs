//! The arguments that several commands share.

mod offline;
mod trade;

use std::path::PathBuf;

use clap::{Args, ValueEnum};
pub use offline::{DecodeArgs, OfflineArgs, SignArgs, SubmitArgs};
pub use trade::{DepositArgs, MarketArgs, OrderArgs, Portion, SwapArgs, WithdrawArgs};
use uamm_sdk::Pubkey;

use crate::amount::Amount;

#[derive(Args)]
#[command(next_help_heading = "Global options")]
pub struct GlobalArgs {
    /// The solana command's configuration [default: ~/.config/solana/cli/config.yml]
    #[arg(short = 'C', long, global = true, value_name = "FILE")]
    pub config: Option<PathBuf>,
    /// An RPC node's URL, or mainnet-beta, testnet, devnet, localhost or a first letter
    #[arg(short, long, global = true, value_name = "URL_OR_MONIKER")]
    pub url: Option<String>,
    /// The key that signs and pays: a file, usb://ledger, prompt://, stdin:, or an offline key's address
    #[arg(short, long, global = true, value_name = "FILE")]
    pub keypair: Option<PathBuf>,
    /// How settled what is read and sent must be
    #[arg(long, global = true, value_name = "LEVEL")]
    pub commitment: Option<Commitment>,
    /// Another deployment of the program
    #[arg(long, global = true, value_name = "ADDRESS", env = "UAMM_PROGRAM_ID")]
    #[arg(value_parser = address)]
    pub program_id: Option<Pubkey>,
    /// The longest wait for a node to answer, and for a transaction to land [default: 45, 150]
    #[arg(long, global = true, value_name = "SECONDS")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=3_600))]
    pub timeout: Option<u32>,
    /// The form of the result
    #[arg(long, global = true, value_name = "FORMAT", default_value = "display")]
    pub output: Format,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Commitment {
    Processed,
    Confirmed,
    Finalized,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Display,
    Json,
}

#[derive(Args)]
pub struct PoolChoice {
    /// The pool. It can be left out while the program has only one
    #[arg(long, value_name = "ADDRESS", env = "UAMM_POOL", value_parser = address)]
    pub pool: Option<Pubkey>,
}

/// What every command that signs takes.
#[derive(Args)]
pub struct SendArgs {
    /// Sign without asking
    #[arg(short, long)]
    pub yes: bool,
    /// Simulate, and send nothing
    #[arg(long)]
    pub dry_run: bool,
    /// The price of a compute unit, in millionths of a lamport [default: what recent blocks charged]
    #[arg(long, value_name = "MICRO_LAMPORTS")]
    #[arg(visible_alias = "with-compute-unit-price")]
    pub priority_fee: Option<u64>,
    #[command(flatten)]
    pub offline: OfflineArgs,
}

/// What a command that moves the signer's tokens takes.
#[derive(Args)]
pub struct TransferArgs {
    #[command(flatten)]
    pub send: SendArgs,
    /// Pay and receive SOL through your wrapped SOL account, like any other token
    #[arg(long)]
    pub wrapped_sol: bool,
    /// An address lookup table to use, where the pool's own will not do
    #[arg(long, value_name = "ADDRESS", value_parser = address)]
    pub lookup_table: Vec<Pubkey>,
}

/// What a command that reads a long history takes.
#[derive(Args)]
pub struct RateArgs {
    /// The most requests to make in a second. The default suits Solana's public nodes
    #[arg(long = "requests-per-second", value_name = "N", default_value_t = 3)]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=1_000))]
    pub rate: u32,
}

pub fn address(text: &str) -> Result<Pubkey, &'static str> {
    text.trim().parse().or(Err("not a Solana address"))
}

/// A value for one token, typed as `TOKEN=VALUE`, or for every token where none is named.
#[derive(Clone)]
pub struct ForToken<T> {
    pub token: Option<String>,
    pub value: T,
}

impl<T> ForToken<T> {
    /// The token, and the value's text. A symbol may hold `=`, and no value does.
    pub fn split(text: &str) -> (Option<String>, &str) {
        match text.rsplit_once('=') {
            Some((token, value)) => (Some(token.into()), value),
            None => (None, text),
        }
    }
}

/// Reads `TOKEN=AMOUNT`.
pub fn amount_of_token(text: &str) -> anyhow::Result<(String, Amount)> {
    match ForToken::<Amount>::split(text) {
        (Some(token), amount) => Ok((token, Amount::typed(amount)?)),
        _ => anyhow::bail!("name the token too, as in SOL={text}"),
    }
}
