use anchor_lang::prelude::*;

use super::liquidity_accounts::{Liquidity, Prices};

pub fn handle<'info>(
    ctx: Context<'info, Liquidity<'info>>,
    shares: u64,
    max_amounts: &[u64],
) -> Result<()> {
    let groups = ctx
        .accounts
        .asset_groups(ctx.remaining_accounts, Prices::Unused)?;
    let plan = ctx
        .accounts
        .pool
        .load()?
        .plan_add_proportional(&groups, shares, max_amounts)?;
    ctx.accounts.deposit(&groups, &plan)
}
