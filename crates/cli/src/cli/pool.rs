//! The arguments of `uamm pool`.

use std::path::PathBuf;

use clap::{ArgGroup, Args, Subcommand};
use uamm_sdk::Pubkey;

use crate::amount::Amount;
use crate::args::{address, amount_of_token, SendArgs, TransferArgs};
use crate::setting::{AllFlags, ProposalFlags};
use crate::watch::WatchArgs;

#[derive(Subcommand)]
pub enum PoolCommand {
    /// Write a pool file for known tokens, with a comment on each key
    Init(crate::init::InitArgs),
    /// Create and open a pool from a file. Run it again to finish one that was interrupted
    Create(CreateArgs),
    /// List the program's pools
    List {
        /// Only those with this token, by symbol or mint
        #[arg(long)]
        token: Vec<String>,
        /// Only those that this wallet manages
        #[arg(long, value_name = "ADDRESS", value_parser = address)]
        manager: Option<Pubkey>,
    },
    /// Show a pool's tokens, prices, settings and pending changes
    Show {
        /// The pool. It can be left out while the program has only one
        #[arg(env = "UAMM_POOL", value_parser = address)]
        pool: Option<Pubkey>,
    },
    Watch(WatchArgs),
    /// Add an entry to the history behind a pool's volume and return. Anyone can, once an hour
    RecordHistory(ManageArgs),
    /// Give a pool's shares a name that wallets show. Anyone can, once
    AddShareMetadata(ManageArgs),
    #[command(flatten)]
    Manage(ManageCommand),
}

#[derive(Args)]
pub struct CreateArgs {
    /// The pool file, such as examples/volatile.toml
    pub file: PathBuf,
    /// The pool's number among yours, in place of the file's
    #[arg(long)]
    pub index: Option<u16>,
    /// Who may post the guard, in place of the file's keeper
    #[arg(long, value_name = "ADDRESS", value_parser = address)]
    pub keeper: Option<Pubkey>,
    #[command(flatten)]
    pub transfer: TransferArgs,
}

#[derive(Args)]
pub struct ManageArgs {
    /// The pool
    #[arg(value_parser = address)]
    pub pool: Pubkey,
    #[command(flatten)]
    pub send: SendArgs,
}

#[derive(Subcommand)]
pub enum ManageCommand {
    /// Stop swaps and deposits at once. Proportional withdrawals go on
    Pause(PauseArgs),
    /// Allow swaps and deposits again
    Resume(PauseArgs),
    /// Announce a new fee, curve, price settings or basket. propose-changes can do this and more
    ProposeSettings(Box<ProposeArgs>),
    /// Announce new values for any settings, which can be applied together after the timelock
    ProposeChanges(ChangeArgs),
    /// Put the pending settings or changes into force. Anyone can, after the timelock, unless they
    /// date from before a handover or an upgrade
    ApplySettings(ManageArgs),
    /// Cancel the pending settings or changes
    CancelSettings(ManageArgs),
    /// Name who may post the guard. It ends the live post at once
    SetKeeper {
        #[command(flatten)]
        manage: ManageArgs,
        /// The address of the keeper's key
        #[arg(value_parser = address, required_unless_present = "none")]
        keeper: Option<Pubkey>,
        /// Leave the pool with no keeper
        #[arg(long, conflicts_with = "keeper")]
        none: bool,
    },
    /// Offer the pool to a new manager
    ProposeManager {
        #[command(flatten)]
        manage: ManageArgs,
        /// Who may then accept it
        #[arg(value_parser = address, required_unless_present = "cancel")]
        new_manager: Option<Pubkey>,
        /// Cancel the offer
        #[arg(long, conflicts_with = "new_manager")]
        cancel: bool,
    },
    /// Take over a pool that was offered to you
    AcceptManager(ManageArgs),
    /// Pay the manager's part of the fees into your wallet
    CollectFees {
        #[command(flatten)]
        manage: ManageArgs,
        /// Only this token, by symbol or mint
        #[arg(long)]
        token: Vec<String>,
    },
    /// Make the lookup table that a large pool needs. The manager also records it in the pool
    SetLookupTable {
        #[command(flatten)]
        manage: ManageArgs,
        /// Record this finished table, which anyone can have made, and make none
        #[arg(long, value_name = "ADDRESS", value_parser = address)]
        lookup_table: Option<Pubkey>,
    },
}

impl ManageCommand {
    pub fn manage(&self) -> &ManageArgs {
        match self {
            Self::Pause(args) | Self::Resume(args) => &args.manage,
            Self::ProposeSettings(args) => &args.manage,
            Self::ProposeChanges(args) => &args.manage,
            Self::ApplySettings(manage)
            | Self::CancelSettings(manage)
            | Self::AcceptManager(manage)
            | Self::ProposeManager { manage, .. }
            | Self::SetKeeper { manage, .. }
            | Self::CollectFees { manage, .. }
            | Self::SetLookupTable { manage, .. } => manage,
        }
    }
}

#[derive(Args)]
pub struct PauseArgs {
    #[command(flatten)]
    pub manage: ManageArgs,
    /// Only swaps, which takes in mixed deposits and one-token withdrawals
    #[arg(long)]
    pub swaps: bool,
    /// Only deposits
    #[arg(long)]
    pub deposits: bool,
}

/// What is not named stays as it is in force.
#[derive(Args)]
#[command(group = ArgGroup::new("change").required(true).multiple(true))]
pub struct ProposeArgs {
    #[command(flatten)]
    pub manage: ManageArgs,
    /// Take the settings from a pool file. The other flags override it
    #[arg(long, group = "change")]
    pub file: Option<PathBuf>,
    #[command(flatten)]
    pub settings: ProposalFlags,
    #[command(flatten)]
    pub basket: BasketArgs,
}

/// What is not named stays as it is in force.
#[derive(Args)]
#[command(group = ArgGroup::new("change").required(true).multiple(true))]
pub struct ChangeArgs {
    #[command(flatten)]
    pub manage: ManageArgs,
    /// Take from a pool file only the settings that propose-settings lacks. The other flags override it
    #[arg(long, group = "change")]
    pub file: Option<PathBuf>,
    /// Take every setting from a pool file. The other flags override it
    #[arg(long, group = "change", value_name = "FILE", conflicts_with = "file")]
    pub whole_file: Option<PathBuf>,
    #[command(flatten)]
    pub settings: AllFlags,
    #[command(flatten)]
    pub basket: BasketArgs,
}

#[derive(Args)]
pub struct BasketArgs {
    /// A token's target at today's supply, in whole tokens
    #[arg(long, group = "change", value_name = "TOKEN=AMOUNT")]
    #[arg(value_parser = amount_of_token)]
    pub basket: Vec<(String, Amount)>,
    /// Make today's reserves the targets
    #[arg(long, group = "change")]
    pub basket_from_reserves: bool,
}
