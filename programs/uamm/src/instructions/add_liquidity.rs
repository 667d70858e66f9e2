use anchor_lang::prelude::*;

use super::liquidity_accounts::{Liquidity, Prices};

pub fn handle<'info>(
    ctx: Context<'info, Liquidity<'info>>,
    amounts: &[u64],
    min_shares: u64,
) -> Result<u64> {
    let groups = ctx
        .accounts
        .asset_groups(ctx.remaining_accounts, Prices::Used)?;
    let plan = ctx
        .accounts
        .pool
        .load()?
        .plan_add_liquidity(&groups, amounts, min_shares)?;
    ctx.accounts.deposit(&groups, &plan)?;
    Ok(plan.shares)
}
