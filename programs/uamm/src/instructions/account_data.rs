//! Reads an account's bytes in place.

use anchor_lang::prelude::*;

use crate::external::Reading;
use crate::state::Asset;
use crate::Checked;

/// Lends out an account's data. Nothing is being written while accounts are read; if one were, it
/// would read as empty and fail its check.
#[inline(always)]
pub fn with_data<T>(account: &AccountInfo, read: impl FnOnce(&[u8]) -> T) -> T {
    let data = account.try_borrow_data();
    read(data.as_ref().map_or(&[], |data| data))
}

#[inline(never)]
pub fn read_price(asset: &Asset, account: &AccountInfo) -> Checked<Reading> {
    with_data(account, |data| Reading::read(asset, account.owner, data))
}
