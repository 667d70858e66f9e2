use anchor_lang::prelude::*;

use super::liquidity_accounts::{Calls, Liquidity, Prices};

pub fn handle<'info>(
    ctx: Context<'info, Liquidity<'info>>,
    shares: u64,
    min_amounts: &[u64],
    forgo: u8,
) -> Result<()> {
    let groups = ctx
        .accounts
        .asset_groups(ctx.remaining_accounts, Prices::Unused)?;
    let plan =
        ctx.accounts
            .pool
            .load()?
            .plan_remove_liquidity(&groups, shares, min_amounts, forgo)?;
    // The way out must not depend on telling which version of the token program is deployed.
    ctx.accounts.withdraw(&groups, &plan, Calls::Plain)
}
