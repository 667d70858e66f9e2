use anchor_lang::prelude::*;

use super::manager_accounts::{load_known, Manage};
use crate::events::PausedSet;

pub fn handle(ctx: Context<Manage>, swaps: bool, deposits: bool) -> Result<()> {
    let mut pool = load_known(&ctx.accounts.pool)?;
    (pool.swaps_paused, pool.deposits_paused) = (swaps.into(), deposits.into());
    emit!(PausedSet {
        pool: ctx.accounts.pool.key(),
        swaps,
        deposits
    });
    Ok(())
}
