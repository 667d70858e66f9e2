//! A file is named after its instructions, and one that ends in `accounts` holds what several share.

mod account_data;
pub mod add_asset;
pub mod add_liquidity;
pub mod add_proportional;
pub mod add_share_metadata;
mod asset_accounts;
pub mod collect_fees;
pub mod create_pool;
mod liquidity_accounts;
mod manager_accounts;
mod new_account;
pub mod open_pool;
pub mod propose_accept_manager;
pub mod propose_apply_cancel;
mod rate_accounts;
pub mod record_history;
pub mod remove_liquidity;
pub mod remove_one;
pub mod set_keeper_post_guard;
pub mod set_lookup_table;
pub mod set_paused;
pub mod swap;

// Anchor finds the modules that it generates for each accounts struct through these.
#[allow(ambiguous_glob_reexports)]
pub use {
    add_asset::*, add_share_metadata::*, collect_fees::*, create_pool::*, liquidity_accounts::*,
    manager_accounts::*, propose_accept_manager::*, propose_apply_cancel::*, record_history::*,
    set_keeper_post_guard::*, swap::*,
};
