//! An automated market maker that trades at Pyth's fair price, and adds slippage only when a
//! reserve falls below its target.
//!
//! This crate checks accounts and moves tokens; `uamm-math` does the pricing. The methods in
//! [`plan`] decide what an instruction will do without changing anything, so a client that calls
//! them quotes exactly what the chain does.

// Anchor's macros generate items that cannot be documented.
#![allow(missing_docs)]

use anchor_lang::prelude::*;

mod bytes;
#[warn(missing_docs)]
pub mod constants;
mod error;
#[warn(missing_docs)]
pub mod events;
#[warn(missing_docs)]
pub mod external;
mod instructions;
#[warn(missing_docs)]
mod issuer_power;
#[cfg(any(
    all(target_os = "solana", feature = "lean-entry", not(feature = "cpi")),
    clippy
))]
mod lean;
#[warn(missing_docs)]
pub mod plan;
#[warn(missing_docs)]
mod reading;
#[warn(missing_docs)]
mod refusal;
#[warn(missing_docs)]
pub mod state;
#[warn(missing_docs)]
mod symbol;
#[cfg(test)]
mod tests;
mod token_calls;

pub use error::UammError;
pub use instructions::NewAsset;
use instructions::*;
use plan::{Order, SwapResult};
pub use refusal::{Checked, Detail, Refusal};
pub use state::NewRate;
use state::{Change, GuardQuote, Proposal, Settings};

declare_id!("UAMM2DNNK94GZmCERZ6GtVDiHefSvgPjxRoWzfsXhjt");

// Only in the program itself, and not in one that calls it.
#[cfg(all(
    target_os = "solana",
    any(feature = "lean-entry", not(feature = "no-entrypoint")),
    not(feature = "cpi")
))]
solana_security_txt::security_txt! {
    name: "UAMM",
    project_url: "None yet",
    contacts: "other:see SECURITY.md in the source",
    policy: "Report a fault privately, as SECURITY.md in the source says. There is no bounty.",
    auditors: "None"
}

/// The pool's instructions. Amounts are in atoms, and a list has one entry for each asset.
///
/// The liquidity instructions take remaining accounts for each asset, in the pool's order: the mint,
/// the vault (writable) and the provider's token account (writable), and then the price account
/// where the instruction uses prices. Any account can stand in for a token account that sends and
/// receives nothing. Where prices are used, the price account of each rate follows the last group.
#[program]
pub mod uamm {
    use super::*;

    /// Makes an empty pool and its share mint. `timelock` is the notice, in seconds, that every
    /// later change of settings must give.
    pub fn create_pool(
        ctx: Context<CreatePool>,
        index: u16,
        settings: Settings,
        timelock: u32,
    ) -> Result<()> {
        instructions::create_pool::handle(ctx, index, settings, timelock)
    }

    /// Adds a token and its vault to a pool that is not yet open.
    pub fn add_asset(ctx: Context<AddAsset>, asset: NewAsset) -> Result<()> {
        instructions::add_asset::handle(ctx, asset, None)
    }

    /// Makes the first deposit, which fixes the assets and the basket. Uses prices.
    pub fn open_pool<'info>(
        ctx: Context<'info, Liquidity<'info>>,
        amounts: Vec<u64>,
    ) -> Result<()> {
        instructions::open_pool::handle(ctx, &amounts)
    }

    /// Sells exactly `amount_in` for at least `min_out`.
    pub fn swap_exact_in<'info>(
        ctx: Context<'info, Swap<'info>>,
        amount_in: u64,
        min_out: u64,
    ) -> Result<SwapResult> {
        instructions::swap::handle(ctx, Order::ExactIn { amount_in, min_out })
    }

    /// Buys exactly `amount_out` for at most `max_in`.
    pub fn swap_exact_out<'info>(
        ctx: Context<'info, Swap<'info>>,
        amount_out: u64,
        max_in: u64,
    ) -> Result<SwapResult> {
        instructions::swap::handle(ctx, Order::ExactOut { amount_out, max_in })
    }

    /// Deposits any mix of the tokens for at least `min_shares`, and returns the shares. Uses prices.
    pub fn add_liquidity<'info>(
        ctx: Context<'info, Liquidity<'info>>,
        amounts: Vec<u64>,
        min_shares: u64,
    ) -> Result<u64> {
        instructions::add_liquidity::handle(ctx, &amounts, min_shares)
    }

    /// Buys exactly `shares` with every token in the pool's proportions, for no fee.
    pub fn add_proportional<'info>(
        ctx: Context<'info, Liquidity<'info>>,
        shares: u64,
        max_amounts: Vec<u64>,
    ) -> Result<()> {
        instructions::add_proportional::handle(ctx, shares, &max_amounts)
    }

    /// Burns `shares` for their part of every token, for no fee. It needs no price and works while
    /// the pool is paused. Bit `i` of `forgo` leaves asset `i` to the other holders.
    pub fn remove_liquidity<'info>(
        ctx: Context<'info, Liquidity<'info>>,
        shares: u64,
        min_amounts: Vec<u64>,
        forgo: u8,
    ) -> Result<()> {
        instructions::remove_liquidity::handle(ctx, shares, &min_amounts, forgo)
    }

    /// Burns `shares` for at least `min_out` of one asset, and returns the amount. Uses prices.
    pub fn remove_one<'info>(
        ctx: Context<'info, Liquidity<'info>>,
        shares: u64,
        asset: u8,
        min_out: u64,
    ) -> Result<u64> {
        instructions::remove_one::handle(ctx, shares, asset, min_out)
    }

    /// Announces new settings, in place of any that are pending, and starts the timelock.
    pub fn propose_settings(ctx: Context<Manage>, proposal: Proposal) -> Result<()> {
        instructions::propose_apply_cancel::propose_settings(ctx, proposal)
    }

    /// Announces changes, in place of any settings that are pending, and starts the timelock.
    /// Before the pool opens only its creator can, and they apply at once.
    pub fn propose_changes(ctx: Context<Manage>, changes: Vec<Change>) -> Result<()> {
        instructions::propose_apply_cancel::propose_changes(ctx, changes)
    }

    /// Puts the pending settings into force, within 7 days of the timelock's end.
    pub fn apply_settings(ctx: Context<Manage>) -> Result<()> {
        instructions::propose_apply_cancel::apply(&ctx.accounts.pool)
    }

    /// Withdraws the pending settings.
    pub fn cancel_settings(ctx: Context<Manage>) -> Result<()> {
        instructions::propose_apply_cancel::cancel(ctx)
    }

    /// Stops or resumes swaps and deposits, at once. Pausing swaps also stops `remove_one` and
    /// `add_liquidity`, which both exchange tokens at the oracle's price.
    pub fn set_paused(ctx: Context<Manage>, swaps: bool, deposits: bool) -> Result<()> {
        instructions::set_paused::handle(ctx, swaps, deposits)
    }

    /// Records an address lookup table for clients to use. The program never reads it.
    pub fn set_lookup_table(ctx: Context<Manage>, lookup_table: Pubkey) -> Result<()> {
        instructions::set_lookup_table::handle(ctx, lookup_table)
    }

    /// Offers the pool to a new manager. The all-zero address withdraws the offer.
    pub fn propose_manager(ctx: Context<Manage>, new_manager: Pubkey) -> Result<()> {
        instructions::propose_accept_manager::propose(ctx, new_manager)
    }

    /// Takes over a pool that was offered to the signer.
    pub fn accept_manager(ctx: Context<AcceptManager>) -> Result<()> {
        instructions::propose_accept_manager::accept(ctx)
    }

    /// Pays out the manager's share of the swap fees in one token.
    pub fn collect_fees(ctx: Context<CollectFees>) -> Result<()> {
        instructions::collect_fees::handle(ctx)
    }

    /// Names who may post the guard, at once. It ends the live post and resets the sequence. The
    /// all-zero address is no keeper.
    pub fn set_keeper(ctx: Context<Manage>, keeper: Pubkey) -> Result<()> {
        instructions::set_keeper_post_guard::set_keeper(ctx, keeper)
    }

    /// Posts a bid and an ask for each asset, which can only make Pyth's prices worse for a trader.
    /// It changes nothing unless `sequence` is higher than the latest post's. A post that has
    /// already expired withdraws the guard. With the clock sysvar as a remaining account, `expires`
    /// is cut to the guard's life from now.
    pub fn post_guard(
        ctx: Context<PostGuard>,
        sequence: u64,
        expires: i64,
        quotes: Vec<GuardQuote>,
    ) -> Result<()> {
        instructions::set_keeper_post_guard::post(ctx, sequence, expires, &quotes)
    }

    /// Adds an entry to the pool's history, at most once an hour. It moves no tokens. The remaining
    /// accounts are each asset's vault and price account, and then the price account of each rate.
    pub fn record_history<'info>(ctx: Context<'info, RecordHistory<'info>>) -> Result<()> {
        instructions::record_history::handle(ctx)
    }

    /// Gives the share mint a name and a symbol that wallets show, through Metaplex.
    pub fn add_share_metadata(ctx: Context<AddShareMetadata>) -> Result<()> {
        instructions::add_share_metadata::handle(ctx)
    }

    /// Adds a token whose price is that of its feed times a rate, such as staked SOL. Tokens and
    /// rates together number at most 8.
    pub fn add_rated_asset(ctx: Context<AddAsset>, asset: NewAsset, rate: NewRate) -> Result<()> {
        instructions::add_asset::handle(ctx, asset, Some(rate))
    }

    /// Does what `apply_settings` does, for anyone, unless the proposal is an earlier manager's.
    pub fn apply_matured(ctx: Context<ApplyMatured>) -> Result<()> {
        instructions::propose_apply_cancel::apply_matured(ctx)
    }
}
