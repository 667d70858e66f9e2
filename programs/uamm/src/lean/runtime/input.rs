//! The shapes of input that the lean entries take.
//!
//! The input is a count of accounts, the accounts, the instruction's data after its length, and
//! the program's id. An account that was given before takes 8 bytes, the first of which is its
//! earlier position. Any other is a header, its data, room to grow, and a rent epoch.

use std::{ptr, slice};

use anchor_lang::prelude::*;
use anchor_lang::solana_program::entrypoint::{MAX_PERMITTED_DATA_INCREASE, NON_DUP_MARKER};

use super::{Account, ReadOnly};
use crate::bytes::same_key;

/// The accounts of a post.
pub const POST_ACCOUNTS: usize = 2;
/// The same, with the clock.
pub const TIMED_POST_ACCOUNTS: usize = 3;
/// The accounts that a swap needs.
const REQUIRED: usize = 9;
/// The accounts that it may have, where Anchor's clients put the program's id in each unused place.
const WITH_PLACEHOLDERS: usize = 12;
/// The trader and the accounts that a swap writes, which come first.
const DISTINCT: usize = 6;
/// The most accounts that a swap has after those, with two rates.
const MOST_READ: usize = 8;

/// An input of `N` distinct accounts.
pub struct Input<const N: usize> {
    pub accounts: [Account; N],
    pub data: &'static [u8],
    pub program_id: &'static Pubkey,
}

pub type PostInput = Input<POST_ACCOUNTS>;
pub type SwapInput = Input<REQUIRED>;

/// A swap of any shape.
pub struct GeneralInput {
    input: Input<DISTINCT>,
    /// The later accounts, which may repeat each other. The first `count` are in use.
    later: [ReadOnly; MOST_READ],
    count: usize,
}

/// # Safety
///
/// `input` is the runtime's input to a program of the upgradeable loader.
#[inline(always)]
pub unsafe fn account_count(input: *mut u8) -> usize {
    // SAFETY: the input starts with the count.
    unsafe { input.cast::<usize>().read() }
}

impl<const N: usize> Input<N> {
    /// # Safety
    ///
    /// `at` points just past the last account of the input.
    #[inline(always)]
    unsafe fn ending(accounts: [Account; N], at: *mut u8) -> Self {
        // SAFETY: the data follows its length, and the program's id follows the data.
        unsafe {
            let data = slice::from_raw_parts(at.add(8), at.cast::<usize>().read());
            Self {
                accounts,
                data,
                program_id: &*data.as_ptr_range().end.cast(),
            }
        }
    }
}

impl PostInput {
    /// A post's input, and the account after the pool if it is `TIMED`. It is `None` where one
    /// account was given twice.
    ///
    /// # Safety
    ///
    /// As for [`account_count`], which gives [`POST_ACCOUNTS`], or [`TIMED_POST_ACCOUNTS`] if `TIMED`.
    #[inline(always)]
    pub unsafe fn read<const TIMED: bool>(input: *mut u8) -> Option<(Self, Option<Account>)> {
        // SAFETY: each step follows the layout above, and only over accounts that the count includes.
        unsafe {
            let at = &mut input.add(8);
            let accounts = [next(at)?, next(at)?];
            let clock = if TIMED { Some(next(at)?) } else { None };
            Some((Self::ending(accounts, *at), clock))
        }
    }
}

impl GeneralInput {
    /// `None` for too few or too many accounts, where one of the first six is given twice, or where
    /// the sixth is read-only.
    ///
    /// # Safety
    ///
    /// As for [`account_count`].
    #[inline(always)]
    pub unsafe fn read(input: *mut u8) -> Option<Self> {
        // SAFETY: each step follows the layout above, and only over accounts that the count includes.
        unsafe {
            let count = account_count(input);
            if !(REQUIRED..=DISTINCT + MOST_READ).contains(&count) {
                return None;
            }
            let (at, count) = (&mut input.add(8), count - DISTINCT);
            let accounts = [
                next(at)?,
                next(at)?,
                next(at)?,
                next(at)?,
                next(at)?,
                next(at)?,
            ];
            // A deposit or a withdrawal has a token program here, and is spared the rest.
            if !accounts[DISTINCT - 1].is_writable() {
                return None;
            }
            let mut later = [const { ReadOnly(Account(ptr::null_mut())) }; MOST_READ];
            for index in 0..count {
                let header = match next(at) {
                    Some(account) => account.0,
                    None => {
                        let earlier = usize::from(at.read()).wrapping_sub(DISTINCT);
                        *at = at.add(8);
                        later[..index].get(earlier)?.0 .0
                    }
                };
                later[index] = ReadOnly(Account(header));
            }
            Some(Self {
                input: Input::ending(accounts, *at),
                later,
                count,
            })
        }
    }

    /// The first six accounts with the data, and the later accounts.
    #[inline(always)]
    pub fn parts(&mut self) -> (&mut Input<DISTINCT>, &[ReadOnly]) {
        (&mut self.input, &self.later[..self.count])
    }
}

impl SwapInput {
    /// `None` for an input of any other shape.
    ///
    /// # Safety
    ///
    /// As for [`account_count`].
    #[inline(always)]
    pub unsafe fn read(input: *mut u8) -> Option<Self> {
        // SAFETY: each step follows the layout above, and only over accounts that the count includes.
        unsafe {
            let count = account_count(input);
            if count != REQUIRED && count != WITH_PLACEHOLDERS {
                return None;
            }
            let at = &mut input.add(8);
            let accounts = [
                next(at)?,
                next(at)?,
                next(at)?,
                next(at)?,
                next(at)?,
                next(at)?,
                next(at)?,
                next(at)?,
                next(at)?,
            ];
            if count == WITH_PLACEHOLDERS {
                let unused = same_key(next(at)?.key(), &crate::ID)
                    && usize::from(at.read()) == REQUIRED
                    && usize::from(at.add(8).read()) == REQUIRED;
                if !unused {
                    return None;
                }
                *at = at.add(16);
            }
            Some(Self::ending(accounts, *at))
        }
    }
}

/// The account at `at`, unless it was given before. Moves `at` past it.
///
/// # Safety
///
/// `at` points to an account of the input.
#[inline(always)]
unsafe fn next(at: &mut *mut u8) -> Option<Account> {
    // SAFETY: the caller's promise.
    if unsafe { at.read() } != NON_DUP_MARKER {
        return None;
    }
    let account = Account(at.cast());
    let rest = account
        .header()
        .data_len
        .wrapping_add(MAX_PERMITTED_DATA_INCREASE + 8 + 7)
        & !7;
    *at = account.data_start().wrapping_add(rest);
    Some(account)
}
