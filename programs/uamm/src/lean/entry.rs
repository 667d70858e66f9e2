//! The program's entry point.

#![allow(unsafe_code)]

use anchor_lang::solana_program::entrypoint::{self, SUCCESS};

use super::runtime::{account_count, PostInput, SwapInput, POST_ACCOUNTS};
use super::{post_guard, swap};

entrypoint::custom_heap_default!();
entrypoint::custom_panic_default!();

/// # Safety
///
/// `input` is the runtime's input to a program of the upgradeable loader.
#[no_mangle]
pub unsafe extern "C" fn entrypoint(input: *mut u8) -> u64 {
    // SAFETY: the caller's promise. The views are gone before Anchor makes its own.
    unsafe {
        let done = match account_count(input) {
            POST_ACCOUNTS => PostInput::read(input).and_then(post_guard::attempt),
            _ => SwapInput::read(input).and_then(swap::attempt),
        };
        match done {
            Some(()) => SUCCESS,
            None => anchor_entry(input),
        }
    }
}

/// Marked cold so that the compiler gives its registers to the lean entries.
#[cold]
#[inline(never)]
unsafe fn anchor_entry(input: *mut u8) -> u64 {
    // SAFETY: the input is as the runtime wrote it.
    let (program_id, accounts, data) = unsafe { entrypoint::deserialize(input) };
    crate::entry(program_id, &accounts, data).map_or_else(u64::from, |()| SUCCESS)
}
