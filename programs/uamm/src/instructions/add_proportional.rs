use anchor_lang::prelude::*;

use super::liquidity::{Liquidity, Prices};

pub fn handle<'info>(
    ctx: Context<'info, Liquidity<'info>>,
    shares: u64,
    max_amounts: &[u64],
) -> Result<()> {
    let given = ctx.accounts.given(ctx.remaining_accounts, Prices::Unused)?;
    let plan = ctx
        .accounts
        .pool
        .load()?
        .plan_add_proportional(&given, shares, max_amounts)?;
    ctx.accounts.deposit(&given, &plan)
}
