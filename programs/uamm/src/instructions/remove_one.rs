use anchor_lang::prelude::*;

use super::liquidity_accounts::{Calls, Liquidity, Prices};

pub fn handle<'info>(
    ctx: Context<'info, Liquidity<'info>>,
    shares: u64,
    asset: u8,
    min_out: u64,
) -> Result<u64> {
    let index = usize::from(asset);
    let groups = ctx
        .accounts
        .asset_groups(ctx.remaining_accounts, Prices::Used)?;
    let plan = ctx
        .accounts
        .pool
        .load()?
        .plan_remove_one(&groups, shares, index, min_out)?;
    ctx.accounts.withdraw(&groups, &plan, Calls::Batched)?;
    Ok(plan.changes[index].transfer.received)
}
