//! Swaps on a UAMM pool from another program, with a PDA as the trader.

// Anchor's macros generate items that cannot be documented.
#![allow(missing_docs)]

use anchor_lang::prelude::*;
use uamm::program::Uamm;

declare_id!("CpiExamp1e111111111111111111111111111111111");

/// Each owner's treasury derives from this and their address.
pub const TREASURY_SEED: &[u8] = b"treasury";

#[program]
pub mod cpi_example {
    use super::*;

    /// Sells from the owner's treasury, and reports what the pool says it paid.
    pub fn sell(ctx: Context<Sell>, amount_in: u64, min_out: u64) -> Result<()> {
        let given = &ctx.accounts;
        let accounts = uamm::cpi::accounts::Swap {
            trader: given.treasury.to_account_info(),
            pool: given.pool.to_account_info(),
            source: given.source.to_account_info(),
            destination: given.destination.to_account_info(),
            sell_vault: given.sell_vault.to_account_info(),
            buy_vault: given.buy_vault.to_account_info(),
            sell_price: given.sell_price.to_account_info(),
            buy_price: given.buy_price.to_account_info(),
            token_program: given.token_program.to_account_info(),
            // Only Token-2022 tokens need these.
            sell_mint: None,
            buy_mint: None,
            buy_token_program: None,
        };
        let seeds: &[&[&[u8]]] = &[&[
            TREASURY_SEED,
            given.owner.key.as_ref(),
            &[ctx.bumps.treasury],
        ]];
        let call = CpiContext::new_with_signer(given.uamm_program.key(), accounts, seeds);
        let swapped = uamm::cpi::swap_exact_in(call, amount_in, min_out)?.get();
        emit!(Sold {
            amount_in: swapped.amount_in,
            amount_out: swapped.amount_out
        });
        Ok(())
    }
}

#[derive(Accounts)]
pub struct Sell<'info> {
    pub owner: Signer<'info>,
    /// CHECK: it only signs, as the owner of `source`.
    #[account(seeds = [TREASURY_SEED, owner.key().as_ref()], bump)]
    pub treasury: UncheckedAccount<'info>,
    /// CHECK: the pool program checks it.
    #[account(mut)]
    pub pool: UncheckedAccount<'info>,
    /// CHECK: the pool program checks it.
    #[account(mut)]
    pub source: UncheckedAccount<'info>,
    /// CHECK: the owner signs, and may send the proceeds anywhere.
    #[account(mut)]
    pub destination: UncheckedAccount<'info>,
    /// CHECK: the pool program checks it.
    #[account(mut)]
    pub sell_vault: UncheckedAccount<'info>,
    /// CHECK: the pool program checks it.
    #[account(mut)]
    pub buy_vault: UncheckedAccount<'info>,
    /// CHECK: the pool program checks it.
    pub sell_price: UncheckedAccount<'info>,
    /// CHECK: the pool program checks it.
    pub buy_price: UncheckedAccount<'info>,
    /// CHECK: the pool program checks it.
    pub token_program: UncheckedAccount<'info>,
    pub uamm_program: Program<'info, Uamm>,
}

/// What the pool returned.
#[event]
pub struct Sold {
    pub amount_in: u64,
    pub amount_out: u64,
}
