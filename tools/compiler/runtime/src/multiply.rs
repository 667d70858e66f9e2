//! Wide products, and whether a product overflows.

use crate::{halves, joined};

/// The upper word of `a * b`.
fn high_product(a: u64, b: u64) -> u64 {
    let lower = |word: u64| word & 0xffff_ffff;
    let first = (a >> 32) * lower(b) + ((lower(a) * lower(b)) >> 32);
    let second = lower(a) * (b >> 32) + lower(first);
    (a >> 32) * (b >> 32) + (first >> 32) + (second >> 32)
}

/// `a.wrapping_mul(b)`.
#[no_mangle]
pub fn sbf_mul_i128(a: u128, b: u128) -> u128 {
    let ((a_high, a_low), (b_high, b_low)) = (halves(a), halves(b));
    let high = high_product(a_low, b_low)
        .wrapping_add(a_high.wrapping_mul(b_low))
        .wrapping_add(a_low.wrapping_mul(b_high));
    joined(high, a_low.wrapping_mul(b_low))
}

/// The upper 128 bits of `a * b`.
#[no_mangle]
pub fn sbf_mulhi_i128(a: u128, b: u128) -> u128 {
    let ((a_high, a_low), (b_high, b_low)) = (halves(a), halves(b));
    let product = |a: u64, b: u64| joined(high_product(a, b), a.wrapping_mul(b));
    let first = product(a_high, b_low) + u128::from(high_product(a_low, b_low));
    let second = product(a_low, b_high) + u128::from(first as u64);
    product(a_high, b_high) + (first >> 64) + (second >> 64)
}

/// Whether `a * b` overflows. On Solana a division costs no more than a sum.
#[no_mangle]
pub fn sbf_umulo_i64(a: u64, b: u64) -> bool {
    b != 0 && a.wrapping_mul(b) / b != a
}

/// Whether `a * b` overflows.
#[no_mangle]
pub fn sbf_umulo_i128(a: u128, b: u128) -> bool {
    let ((a_high, a_low), (b_high, b_low)) = (halves(a), halves(b));
    let (high, low) = match (a_high, b_high) {
        (0, 0) => return false,
        (high, 0) => (high, b_low),
        (0, high) => (high, a_low),
        _ => return true,
    };
    sbf_umulo_i64(low, high) || high.wrapping_mul(low) > !high_product(a_low, b_low)
}

/// Whether `a * b` overflows.
#[no_mangle]
pub fn sbf_smulo_i64(a: i64, b: i64) -> bool {
    let limit = i64::MAX as u64 + u64::from((a ^ b) < 0);
    let (a, b) = (a.unsigned_abs(), b.unsigned_abs());
    b != 0 && a > limit / b
}

/// Whether `a * b` overflows.
#[no_mangle]
pub fn sbf_smulo_i128(a: i128, b: i128) -> bool {
    let limit = i128::MAX as u128 + u128::from((a ^ b) < 0);
    let (a, b) = (a.unsigned_abs(), b.unsigned_abs());
    sbf_umulo_i128(a, b) || sbf_mul_i128(a, b) > limit
}
