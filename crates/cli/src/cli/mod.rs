//! The commands of the command line. `docs/cli.md` describes them, and a test pins every flag.

mod pool;

use clap::{Parser, Subcommand};
use clap_complete::Shell;
pub use pool::{
    BasketArgs, ChangeArgs, CreateArgs, ManageArgs, ManageCommand, PauseArgs, PoolCommand,
    ProposeArgs,
};
use uamm_sdk::Pubkey;

use crate::args::{
    address, DecodeArgs, DepositArgs, GlobalArgs, OrderArgs, PoolChoice, SignArgs, SubmitArgs,
    SwapArgs, WithdrawArgs,
};
use crate::export::SwapsArgs;
use crate::keeper::KeeperArgs;
use crate::simulate::{SimulateArgs, TuneArgs};
use crate::verify::VerifyArgs;

const EXAMPLES: &str = "Examples:
  uamm -u localhost pool list
  uamm -u localhost swap 1.5 SOL USDC
  uamm -u localhost deposit --value 100
  uamm -u localhost withdraw ALL
  uamm simulate prices.csv";

/// Create, trade, manage and simulate pools that trade at Pyth's fair price
#[derive(Parser)]
#[command(name = "uamm", version, after_help = EXAMPLES)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub global: GlobalArgs,
}

#[derive(Subcommand)]
pub enum Command {
    #[command(flatten)]
    Cluster(Box<ClusterCommand>),
    Keeper(KeeperArgs),
    Simulate(Box<SimulateArgs>),
    Tune(Box<TuneArgs>),
    /// Print a script that completes this command in a shell
    Completions {
        /// The shell
        shell: Shell,
    },
}

/// The commands that talk to a cluster.
#[derive(Subcommand)]
pub enum ClusterCommand {
    /// Create, inspect and manage pools
    #[command(subcommand)]
    Pool(PoolCommand),
    /// Show what a swap would give. Needs no keypair
    Quote(OrderArgs),
    /// Swap one token for another
    Swap(SwapArgs),
    /// Put tokens into a pool, for shares
    Deposit(DepositArgs),
    /// Turn shares back into tokens
    Withdraw(WithdrawArgs),
    /// Show a wallet's shares, their value, and its gain against holding
    Position {
        /// The wallet [default: the keypair's]
        #[arg(value_parser = address)]
        owner: Option<Pubkey>,
        #[command(flatten)]
        pool: PoolChoice,
    },
    Swaps(SwapsArgs),
    Verify(VerifyArgs),
    Decode(DecodeArgs),
    Sign(SignArgs),
    Send(SubmitArgs),
}
