use anchor_lang::prelude::*;

use super::liquidity::{Liquidity, Prices};

pub fn handle<'info>(
    ctx: Context<'info, Liquidity<'info>>,
    amounts: &[u64],
    min_shares: u64,
) -> Result<u64> {
    let given = ctx.accounts.given(ctx.remaining_accounts, Prices::Used)?;
    let plan = ctx
        .accounts
        .pool
        .load()?
        .plan_add_liquidity(&given, amounts, min_shares)?;
    ctx.accounts.deposit(&given, &plan)?;
    Ok(plan.shares)
}
