//! The built `uamm` command, against the local network.

mod create;
mod exact;
mod flaky_node;
mod floors;
mod guard;
mod harness;
mod init;
mod interface;
mod lifecycle;
mod manage;
mod pool_file;
mod rate_losses;
mod readme;
mod refusals;
mod staked;
mod swaps;
mod treasury;
mod typing;
mod upkeep;
mod verify;
#[path = "../sdk/wallets.rs"]
mod wallets;
mod watch;
