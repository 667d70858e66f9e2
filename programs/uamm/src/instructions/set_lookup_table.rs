use anchor_lang::prelude::*;

use super::manager_accounts::{load_known, Manage};
use crate::events::LookupTableSet;

pub fn handle(ctx: Context<Manage>, lookup_table: Pubkey) -> Result<()> {
    load_known(&ctx.accounts.pool)?.lookup_table = lookup_table;
    emit!(LookupTableSet {
        pool: ctx.accounts.pool.key(),
        lookup_table
    });
    Ok(())
}
