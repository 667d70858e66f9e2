//! The arithmetic that LLVM's BPF back end cannot generate, or generates at a high cost.
//!
//! `cargo xtask build` replaces each such operation in a program with a call to one of these
//! routines, and inlines it. They may use 64-bit unsigned arithmetic, and on 128 bits only sums,
//! comparisons and shifts by a constant. Like LLVM's operations, they assume a divisor that is not
//! zero and a shift shorter than the type.
#![no_std]
#![allow(unsafe_code, reason = "the routines are linked by their plain names")]

mod bits;
mod divide;
mod multiply;

pub use bits::*;
pub use divide::*;
pub use multiply::*;

fn halves(value: u128) -> (u64, u64) {
    ((value >> 64) as u64, value as u64)
}

fn joined(high: u64, low: u64) -> u128 {
    u128::from(high) << 64 | u128::from(low)
}

/// Where `std` asks for the keys of a `HashMap`. A program must be deterministic, so they are zero.
///
/// # Safety
/// `words` must be valid for writing `count` values.
#[no_mangle]
pub unsafe extern "C" fn sys_rand(words: *mut u32, count: usize) {
    // SAFETY: the caller's promise.
    unsafe { words.write_bytes(0, count) }
}
