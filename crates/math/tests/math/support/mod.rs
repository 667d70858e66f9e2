//! Random pools, the exact model, and the comparison of the two.

pub mod check;
pub mod draw;
pub mod exact;
mod model;
pub mod pool;

use pool::Pool;

/// Asserts that two amounts, whose atoms are each worth `worth`, differ by no more than one
/// rounding bound for each of `operations`.
#[track_caller]
pub fn assert_within_rounding(pool: &Pool, operations: u8, worth: f64, a: u64, b: u64) {
    let atoms: f64 = pool.tokens.iter().map(|t| t.fair().to_f64()).sum();
    let bound = 2.0 * (atoms + pool.share_worth().to_f64()) / worth + a as f64 / 1e9;
    let allowed = f64::from(operations) * bound;
    assert!(a.abs_diff(b) as f64 <= allowed, "{a} and {b} in {pool:?}");
}
