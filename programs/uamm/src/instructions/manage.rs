//! The manager's accounts, and the changes that take effect at once.

use std::cell::RefMut;

use anchor_lang::prelude::*;

use crate::events::{LookupTableSet, PausedSet};
use crate::state::Pool;
use crate::UammError;

#[derive(Accounts)]
pub struct Manage<'info> {
    /// The pool's manager.
    pub manager: Signer<'info>,
    /// The pool.
    #[account(mut, dup, has_one = manager @ UammError::NotManager)]
    pub pool: AccountLoader<'info, Pool>,
}

/// The pool, for a change that needs nothing of it but a layout that this code knows.
pub(super) fn load_known<'a>(pool: &'a AccountLoader<Pool>) -> Result<RefMut<'a, Pool>> {
    let pool = pool.load_mut()?;
    pool.require_known_version()?;
    Ok(pool)
}

pub fn set_paused(ctx: Context<Manage>, swaps: bool, deposits: bool) -> Result<()> {
    let mut pool = load_known(&ctx.accounts.pool)?;
    (pool.swaps_paused, pool.deposits_paused) = (swaps.into(), deposits.into());
    emit!(PausedSet {
        pool: ctx.accounts.pool.key(),
        swaps,
        deposits
    });
    Ok(())
}

pub fn set_lookup_table(ctx: Context<Manage>, lookup_table: Pubkey) -> Result<()> {
    load_known(&ctx.accounts.pool)?.lookup_table = lookup_table;
    emit!(LookupTableSet {
        pool: ctx.accounts.pool.key(),
        lookup_table
    });
    Ok(())
}
