//! Calls UAMM and reads its pool through `declare_program!`, with no use of its crate.

// Anchor's macros generate items that cannot be documented.
#![allow(missing_docs)]

use anchor_lang::prelude::*;

declare_id!("id1Ca11er1111111111111111111111111111111111");
declare_program!(uamm);

// The macro reads the IDL without telling cargo, which would not compile this again when it changes.
const _: &str = include_str!("../idls/uamm.json");

#[program]
pub mod idl_caller {
    use super::*;

    /// Sells the pool's first token. The remaining accounts are the swap's. Returns what the swap paid,
    /// and that token's reserve and `max_age` as the pool then holds them.
    #[instruction(discriminator = 0)]
    pub fn sell<'info>(ctx: Context<'info, Sell<'info>>, amount_in: u64) -> Result<[u64; 3]> {
        let [trader, pool, source, destination, sell_vault, buy_vault, sell_price, buy_price, token_program] =
            ctx.remaining_accounts
        else {
            return err!(ErrorCode::AccountNotEnoughKeys);
        };
        let accounts = uamm::cpi::accounts::SwapExactIn {
            trader: trader.clone(),
            pool: pool.clone(),
            source: source.clone(),
            destination: destination.clone(),
            sell_vault: sell_vault.clone(),
            buy_vault: buy_vault.clone(),
            sell_price: sell_price.clone(),
            buy_price: buy_price.clone(),
            token_program: token_program.clone(),
            sell_mint: None,
            buy_mint: None,
            buy_token_program: None,
        };
        let call = CpiContext::new(ctx.accounts.uamm_program.key(), accounts);
        let paid = uamm::cpi::swap_exact_in(call, amount_in, 0)?
            .get()
            .amount_out;
        let sold = &ctx.accounts.pool.load()?.assets[0];
        Ok([paid, sold.reserve, sold.price_settings.max_age.into()])
    }
}

#[derive(Accounts)]
pub struct Sell<'info> {
    pub uamm_program: Program<'info, uamm::program::Uamm>,
    pub pool: AccountLoader<'info, uamm::accounts::Pool>,
}
