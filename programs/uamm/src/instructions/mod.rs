//! One file for each instruction, or for a few that share their accounts.

pub mod add_asset;
pub mod add_liquidity;
pub mod add_proportional;
mod asset_accounts;
pub mod collect_fees;
pub mod create_pool;
pub mod handover;
mod liquidity;
pub mod manage;
pub mod open_pool;
pub mod remove_liquidity;
pub mod remove_one;
pub mod settings;
pub mod swap;

// Anchor finds the modules that it generates for each accounts struct through these.
#[allow(ambiguous_glob_reexports)]
pub use {
    add_asset::*, collect_fees::*, create_pool::*, handover::*, liquidity::*, manage::*, swap::*,
};
