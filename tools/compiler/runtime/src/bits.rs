//! Shifts and counts of zeros.

use crate::{halves, joined};

/// The leading zeros of a 64-bit word that holds only this byte.
static ZEROS_ABOVE_BYTE: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = (byte as u64).leading_zeros() as u8;
        byte += 1;
    }
    table
};

/// `value.leading_zeros()`, in half the instructions of the back end's own.
#[no_mangle]
pub fn sbf_ctlz_i64(mut value: u64) -> u64 {
    let mut dropped = 0;
    if value >> 32 != 0 {
        value >>= 32;
        dropped = 32;
    }
    if value > 0xffff {
        value >>= 16;
        dropped += 16;
    }
    if value > 0xff {
        value >>= 8;
        dropped += 8;
    }
    // SAFETY: the three steps leave at most 8 bits.
    u64::from(unsafe { *ZEROS_ABOVE_BYTE.get_unchecked(value as usize) }) - dropped
}

/// `value.leading_zeros()`.
#[no_mangle]
pub fn sbf_ctlz_i128(value: u128) -> u128 {
    let (word, above) = match halves(value) {
        (0, low) => (low, 64),
        (high, _) => (high, 0),
    };
    u128::from(sbf_ctlz_i64(word) + above)
}

/// `value << count`.
#[no_mangle]
pub fn sbf_shl_i128(value: u128, count: u128) -> u128 {
    let ((high, low), count) = (halves(value), count as u64);
    if count >= 64 {
        return joined(low << (count - 64), 0);
    }
    // Two steps, because a shift by 64 is no shift at all.
    joined(high << count | low >> 1 >> (count ^ 63), low << count)
}

/// `value >> count`, unsigned.
#[no_mangle]
pub fn sbf_lshr_i128(value: u128, count: u128) -> u128 {
    let ((high, low), count) = (halves(value), count as u64);
    if count >= 64 {
        return joined(0, high >> (count - 64));
    }
    joined(high >> count, low >> count | high << 1 << (count ^ 63))
}

/// `value >> count`, signed.
#[no_mangle]
pub fn sbf_ashr_i128(value: i128, count: u128) -> i128 {
    let sign = value >> 127;
    sbf_lshr_i128((value ^ sign) as u128, count) as i128 ^ sign
}
