//! Surfpool's accounts and time, read and written directly.

use anchor_lang::prelude::Pubkey;
use solana_account::Account;
use surfpool_core::surfnet::svm::SurfnetSvm;

use crate::{Error, Result};

pub fn unix_time(svm: &SurfnetSvm) -> i64 {
    (svm.updated_at / 1_000) as i64
}

pub fn get(svm: &SurfnetSvm, address: &Pubkey) -> Option<Account> {
    svm.inner.get_account_no_db(address)
}

pub fn set(svm: &mut SurfnetSvm, address: &Pubkey, account: Account) -> Result<()> {
    svm.set_account(address, account).map_err(Error::validator)
}

pub fn rent_exempt(svm: &SurfnetSvm, owner: Pubkey, data: Vec<u8>) -> Account {
    let lamports = svm.inner.minimum_balance_for_rent_exemption(data.len());
    Account {
        lamports,
        data,
        owner,
        ..Account::default()
    }
}

pub fn plus(held: u64, more: u64) -> Result<u64> {
    held.checked_add(more)
        .ok_or_else(|| Error::Invalid(format!("{more} on top of {held} does not fit in 64 bits")))
}
