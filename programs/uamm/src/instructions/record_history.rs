use anchor_lang::prelude::*;

use super::account_data::{read_price, with_data};
use super::asset_accounts::require_key;
use super::new_account;
use super::rate_accounts::RateAccounts;
use crate::constants::HISTORY_SEED;
use crate::external::{Reading, Vault};
use crate::plan::Chain;
use crate::state::{Asset, History, Pool};
use crate::{Checked, UammError};

/// The remaining accounts are each asset's vault and price account, in the pool's order, and then
/// the price account of each rate.
#[derive(Accounts)]
pub struct RecordHistory<'info> {
    /// Anyone. The first call pays the history's rent.
    #[account(mut)]
    pub payer: Signer<'info>,
    /// The pool.
    pub pool: AccountLoader<'info, Pool>,
    /// Its history.
    /// CHECK: its address is derived, and the first call makes it.
    #[cfg(not(feature = "idl-build"))]
    #[account(mut, seeds = [HISTORY_SEED, pool.key().as_ref()], bump)]
    pub history: UncheckedAccount<'info>,
    /// Its history.
    // The IDL describes only the accounts whose types an instruction names.
    #[cfg(feature = "idl-build")]
    #[account(mut, seeds = [HISTORY_SEED, pool.key().as_ref()], bump)]
    pub history: AccountLoader<'info, History>,
    /// The system program.
    pub system_program: Program<'info, System>,
}

struct VaultsAndPrices<'a, 'info> {
    now: i64,
    pairs: &'a [AccountInfo<'info>],
    rates: RateAccounts<'a, 'info>,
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

    fn rate(&self, index: usize, rate: &Asset) -> Checked<Reading> {
        self.rates.read(index, rate)
    }
}

pub fn handle<'info>(ctx: Context<'info, RecordHistory<'info>>) -> Result<()> {
    let accounts = &*ctx.accounts;
    let (address, pool) = (accounts.pool.key(), accounts.pool.load()?);
    let (pairs, rates) =
        RateAccounts::after_groups(&pool, 2, ctx.remaining_accounts, pool.rate_count())?;
    let now = Clock::get()?.unix_timestamp;
    let (reserves, prices) = pool.valuation(&VaultsAndPrices { now, pairs, rates })?;

    let history: &AccountInfo = accounts.history.as_ref();
    if *history.owner != crate::ID {
        let seeds = [HISTORY_SEED, address.as_ref(), &[ctx.bumps.history]];
        new_account::create(&accounts.payer, (history, &seeds), History::LEN, &crate::ID)?;
    }
    let mut history = new_account::fields_of::<History>(history)?;
    history.pool = address;
    Ok(history.record(&pool, &reserves, &prices, now)?)
}
