//! The price accounts of rates, which follow an instruction's other accounts.

use anchor_lang::prelude::*;

use super::account_data::read_price;
use crate::constants::MAX_ASSETS;
use crate::external::Reading;
use crate::state::{Asset, Pool, Symbol};
use crate::{Checked, UammError};

/// The accounts of the rates that an instruction uses, in the order of their assets.
#[derive(Clone, Copy, Default)]
pub struct RateAccounts<'a, 'info> {
    accounts: &'a [AccountInfo<'info>],
    /// For each asset that has a rate, the position of its account.
    positions: [u8; MAX_ASSETS],
}

impl<'a, 'info> RateAccounts<'a, 'info> {
    /// `assets` are the indexes of those that the instruction prices.
    #[inline(never)]
    pub fn new(pool: &Pool, assets: &[usize], accounts: &'a [AccountInfo<'info>]) -> Self {
        let (mut positions, mut next) = ([0; MAX_ASSETS], 0);
        for &index in assets {
            if pool.rate(index).is_some() {
                (positions[index], next) = (next, next + 1);
            }
        }
        Self {
            accounts,
            positions,
        }
    }

    /// Splits remaining accounts into a group of `size` for each asset, and then one for each rate.
    /// Where only rates are missing, the plan refuses the first of them by name.
    #[inline(always)]
    pub fn after_groups(
        pool: &Pool,
        size: usize,
        remaining: &'a [AccountInfo<'info>],
        rates: usize,
    ) -> Checked<(&'a [AccountInfo<'info>], Self)> {
        let grouped = size.wrapping_mul(pool.assets().len());
        match remaining.split_at_checked(grouped) {
            Some((groups, [])) => Ok((groups, Self::default())),
            Some((groups, rest)) if rest.len() <= rates => {
                Ok((groups, Self::new(pool, &[0, 1, 2, 3, 4, 5, 6, 7], rest)))
            }
            _ => {
                let (found, needed) = (remaining.len() as u64, (grouped + rates) as u64);
                Err(UammError::WrongAccountCount.limit(Symbol::NONE, found, needed))
            }
        }
    }

    #[inline(never)]
    pub fn read(&self, index: usize, rate: &Asset) -> Checked<Reading> {
        match self.accounts.get(usize::from(self.positions[index])) {
            Some(account) => read_price(rate, account),
            None => Err(rate.refusal(UammError::WrongRateAccount)),
        }
    }
}
