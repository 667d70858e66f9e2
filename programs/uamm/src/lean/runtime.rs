//! A safe view of the runtime's input. All `unsafe` code is here and in the entry point.
//!
//! The input is a count of accounts, the accounts, the instruction's data after its length, and
//! the program's id. An account that was given before takes 8 bytes, the first of which is its
//! earlier position. Any other is a [`Header`], its data, room to grow, and a rent epoch.

#![allow(unsafe_code)]

use std::mem::MaybeUninit;
use std::slice;

use anchor_lang::prelude::*;
use anchor_lang::solana_program::entrypoint::{
    MAX_PERMITTED_DATA_INCREASE, NON_DUP_MARKER, SUCCESS,
};
use solana_define_syscall::definitions::{abort, sol_get_sysvar, sol_invoke_signed_c};

use crate::external::same_key;

/// The accounts of a post.
pub const POST_ACCOUNTS: usize = 2;
/// The accounts that a swap needs.
const REQUIRED: usize = 9;
/// The accounts that it may have, where Anchor's clients put the program's id in each unused place.
const WITH_PLACEHOLDERS: usize = 12;
/// Where the clock sysvar keeps the Unix time.
const UNIX_TIME_OFFSET: u64 = 32;

#[repr(C)]
struct Header {
    marker: u8,
    is_signer: u8,
    is_writable: u8,
    is_executable: u8,
    padding: [u8; 4],
    key: Pubkey,
    owner: Pubkey,
    lamports: u64,
    data_len: usize,
}

/// The only handle to one account of the input, so Rust's borrows guard its data.
pub struct Account(*mut Header);

impl Account {
    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: only a call changes a header, and `invoke` consumes the handles.
        unsafe { &*self.0 }
    }

    #[inline(always)]
    fn data_start(&self) -> *mut u8 {
        let start: *mut u8 = self.0.wrapping_add(1).cast();
        // SAFETY: the runtime aligns each account to 8 bytes, and a header is a multiple of 8 long.
        unsafe { std::hint::assert_unchecked(start.addr().is_multiple_of(8)) };
        start
    }

    #[inline(always)]
    pub fn key(&self) -> &'static Pubkey {
        // SAFETY: nothing writes a key, and the input outlives the program.
        unsafe { &(*self.0).key }
    }

    #[inline(always)]
    pub fn owner(&self) -> &Pubkey {
        &self.header().owner
    }

    #[inline(always)]
    pub fn is_signer(&self) -> bool {
        self.header().is_signer != 0
    }

    #[inline(always)]
    pub fn is_writable(&self) -> bool {
        self.header().is_writable != 0
    }

    #[inline(always)]
    pub fn data(&self) -> &[u8] {
        // SAFETY: `data_len` bytes follow the header, and no other handle reaches them.
        unsafe { slice::from_raw_parts(self.data_start(), self.header().data_len) }
    }

    #[inline(always)]
    pub fn data_mut(&mut self) -> &mut [u8] {
        // SAFETY: as in `data`, and this borrow is exclusive.
        unsafe { slice::from_raw_parts_mut(self.data_start(), self.header().data_len) }
    }
}

/// An input of `N` distinct accounts.
pub struct Input<const N: usize> {
    pub accounts: [Account; N],
    pub data: &'static [u8],
    pub program_id: &'static Pubkey,
}

pub type PostInput = Input<POST_ACCOUNTS>;
pub type SwapInput = Input<REQUIRED>;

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
    /// `None` where one account was given twice.
    ///
    /// # Safety
    ///
    /// As for [`account_count`], which gives [`POST_ACCOUNTS`].
    #[inline(always)]
    pub unsafe fn read(input: *mut u8) -> Option<Self> {
        // SAFETY: each step follows the layout above, and only over accounts that the count includes.
        unsafe {
            let at = &mut input.add(8);
            Some(Self::ending([next(at)?, next(at)?], *at))
        }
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

/// The cluster's Unix time, without the rest of the clock.
#[inline(always)]
pub fn unix_time() -> Option<i64> {
    static CLOCK: Pubkey = pubkey!("SysvarC1ock11111111111111111111111111111111");
    let mut time = MaybeUninit::<i64>::uninit();
    // SAFETY: the call writes those 8 bytes where it succeeds.
    unsafe {
        let status = sol_get_sysvar(
            CLOCK.as_array().as_ptr(),
            time.as_mut_ptr().cast(),
            UNIX_TIME_OFFSET,
            8,
        );
        (status == SUCCESS).then(|| time.assume_init())
    }
}

/// What a call may do with an account.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Written,
    Signer,
}

// The structures of `sol_invoke_signed_c`.

#[repr(C)]
struct CMeta {
    key: *const Pubkey,
    is_writable: bool,
    is_signer: bool,
}

#[repr(C)]
struct CAccount {
    key: *const Pubkey,
    lamports: *mut u64,
    data_len: usize,
    data: *mut u8,
    owner: *const Pubkey,
    /// The rent epoch and three flags. The runtime takes these from its own records.
    unread: [u64; 2],
}

#[repr(C)]
struct CSlice<T> {
    start: *const T,
    len: usize,
}

impl<T> CSlice<T> {
    #[inline(always)]
    fn of(items: &[T]) -> Self {
        Self {
            start: items.as_ptr(),
            len: items.len(),
        }
    }
}

#[repr(C)]
struct CInstruction {
    program: *const Pubkey,
    metas: CSlice<CMeta>,
    data: CSlice<u8>,
}

#[inline(always)]
fn meta((account, role): &(Account, Role)) -> CMeta {
    CMeta {
        key: account.key(),
        is_writable: *role == Role::Written,
        is_signer: *role == Role::Signer,
    }
}

#[inline(always)]
fn info((account, _): &(Account, Role)) -> CAccount {
    // SAFETY: both are fields of a header in the input.
    let (lamports, owner) = unsafe {
        (
            &raw mut (*account.0).lamports,
            &raw const (*account.0).owner,
        )
    };
    let (key, data, data_len) = (
        account.key(),
        account.data_start(),
        account.header().data_len,
    );
    CAccount {
        key,
        lamports,
        data_len,
        data,
        owner,
        unread: [0; 2],
    }
}

/// Calls a program, signing for the address of `seeds`. A failure ends the transaction.
#[inline(always)]
pub fn invoke(program: Account, accounts: [(Account, Role); 6], data: &[u8], seeds: &[&[u8]; 4]) {
    let [a, b, c, d, e, f] = &accounts;
    let metas = [meta(a), meta(b), meta(c), meta(d), meta(e), meta(f)];
    let infos = [info(a), info(b), info(c), info(d), info(e), info(f)];
    let instruction = CInstruction {
        program: program.key(),
        metas: CSlice::of(&metas),
        data: CSlice::of(data),
    };
    let [a, b, c, d] = seeds;
    let seeds = [CSlice::of(a), CSlice::of(b), CSlice::of(c), CSlice::of(d)];
    let signer = CSlice::of(&seeds);
    // SAFETY: every pointer outlives the call. The handles were moved in, so nothing still borrows
    // the data that the callee writes.
    unsafe {
        let (instruction, signer) = ((&raw const instruction).cast(), (&raw const signer).cast());
        if sol_invoke_signed_c(
            instruction,
            infos.as_ptr().cast(),
            infos.len() as u64,
            signer,
            1,
        ) != SUCCESS
        {
            abort();
        }
    }
}
