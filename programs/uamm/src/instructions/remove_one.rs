use anchor_lang::prelude::*;

use super::liquidity::{Calls, Liquidity, Prices};

pub fn handle<'info>(
    ctx: Context<'info, Liquidity<'info>>,
    shares: u64,
    asset: u8,
    min_out: u64,
) -> Result<u64> {
    let index = usize::from(asset);
    let given = ctx.accounts.given(ctx.remaining_accounts, Prices::Used)?;
    let plan = ctx
        .accounts
        .pool
        .load()?
        .plan_remove_one(&given, shares, index, min_out)?;
    ctx.accounts.withdraw(&given, &plan, Calls::Batched)?;
    Ok(plan.changes[index].transfer.received)
}
