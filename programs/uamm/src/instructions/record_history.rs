use anchor_lang::prelude::*;

use super::asset_accounts::{read_price, require_key, with_data};
use crate::constants::HISTORY_SEED;
use crate::external::{Reading, Vault};
use crate::plan::Chain;
use crate::state::{Asset, History, Pool, Symbol};
use crate::{Checked, UammError};

/// The remaining accounts are each asset's vault and price account, in the pool's order.
#[derive(Accounts)]
pub struct RecordHistory<'info> {
    /// Anyone. The first call pays the history's rent.
    #[account(mut)]
    pub payer: Signer<'info>,
    /// The pool.
    pub pool: AccountLoader<'info, Pool>,
    /// Its history.
    #[account(
        init_if_needed,
        payer = payer,
        space = History::LEN,
        seeds = [HISTORY_SEED, pool.key().as_ref()],
        bump,
    )]
    pub history: AccountLoader<'info, History>,
    /// The system program.
    pub system_program: Program<'info, System>,
}

struct VaultsAndPrices<'a, 'info> {
    now: i64,
    pairs: &'a [AccountInfo<'info>],
}

impl Chain for VaultsAndPrices<'_, '_> {
    fn now(&self) -> i64 {
        self.now
    }

    fn vault(&self, index: usize, asset: &Asset) -> Checked<Vault> {
        let vault = &self.pairs[2 * index];
        require_key(
            UammError::WrongVault,
            &asset.symbol,
            vault.key,
            &asset.vault,
        )?;
        with_data(vault, |data| Vault::read(asset, data, &[], 0))
    }

    fn reading(&self, index: usize, asset: &Asset) -> Checked<Reading> {
        read_price(asset, &self.pairs[2 * index + 1])
    }
}

pub fn handle(ctx: Context<RecordHistory>) -> Result<()> {
    let RecordHistory { pool, history, .. } = &*ctx.accounts;
    let (address, pool, pairs) = (pool.key(), pool.load()?, ctx.remaining_accounts);
    let (found, needed) = (pairs.len() as u64, 2 * pool.assets().len() as u64);
    if found != needed {
        let refusal = UammError::WrongAccountCount.limit(Symbol::NONE, found, needed);
        return Err(refusal.into());
    }
    let now = Clock::get()?.unix_timestamp;
    let (reserves, prices) = pool.valuation(&VaultsAndPrices { now, pairs })?;

    // A new account gets its discriminator when the instruction ends.
    let is_new = with_data(history.as_ref(), |data| {
        !data.starts_with(History::DISCRIMINATOR)
    });
    let mut history = match is_new {
        true => history.load_init()?,
        false => history.load_mut()?,
    };
    history.pool = address;
    Ok(history.record(&pool, &reserves, &prices, now)?)
}
