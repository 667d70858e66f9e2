use anchor_lang::prelude::*;

use super::manager_accounts::{load_known, Manage};
use crate::events::KeeperSet;
use crate::state::{GuardQuote, Pool};

#[derive(Accounts)]
pub struct PostGuard<'info> {
    /// The pool's keeper.
    pub keeper: Signer<'info>,
    /// The pool.
    #[account(mut, dup)]
    pub pool: AccountLoader<'info, Pool>,
}

pub fn set_keeper(ctx: Context<Manage>, keeper: Pubkey) -> Result<()> {
    load_known(&ctx.accounts.pool)?.set_keeper(keeper);
    emit!(KeeperSet {
        pool: ctx.accounts.pool.key(),
        keeper
    });
    Ok(())
}

/// The general post. The lean entry takes the common case first, and leaves every refusal to this.
pub fn post(
    ctx: Context<PostGuard>,
    sequence: u64,
    expires: i64,
    quotes: &[GuardQuote],
) -> Result<()> {
    let PostGuard { keeper, pool } = &*ctx.accounts;
    let quotes = quotes.iter().copied();
    Ok(pool
        .load_mut()?
        .post_guard(keeper.key, sequence, expires, quotes)?)
}
