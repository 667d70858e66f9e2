use anchor_lang::prelude::*;

use super::account_data::with_data;
use super::manager_accounts::{load_known, Manage};
use crate::events::KeeperSet;
use crate::external::clock_time;
use crate::state::{GuardQuote, Pool};

/// The clock sysvar should follow as a remaining account.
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
    let mut pool = pool.load_mut()?;
    let clock = ctx.remaining_accounts.first();
    let now = clock.and_then(|clock| with_data(clock, |data| clock_time(clock.key, data)));
    let expires = now.map_or(expires, |now| pool.post_expiry(expires, now));
    Ok(pool.post_guard(keeper.key, sequence, expires, quotes.iter().copied())?)
}
