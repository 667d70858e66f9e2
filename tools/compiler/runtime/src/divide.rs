//! Wide and signed quotients and remainders.

use crate::{halves, joined, sbf_ctlz_i64, sbf_mul_i128};

const DIGIT: u64 = 1 << 32;

/// One step of long division in base 2³² (Knuth's algorithm D): the quotient digit and remainder of
/// `upper * DIGIT + digit`. The divisor's top bit is set, and `upper` is below it.
fn long_step(upper: u64, digit: u64, divisor: u64) -> (u64, u64) {
    let mut guess = upper / (divisor >> 32);
    let have = (upper - guess * (divisor >> 32)) << 32 | digit;
    let owed = guess * (divisor % DIGIT);
    let mut remainder = have.wrapping_sub(owed);
    // The guess is at most two too high.
    if have < owed {
        guess -= 1;
        remainder = remainder.wrapping_add(divisor);
        if owed - have > divisor {
            guess -= 1;
            remainder = remainder.wrapping_add(divisor);
        }
    }
    (guess, remainder)
}

/// Two words over one whose top bit is set. `high` is below the divisor.
fn over_full_word(high: u64, low: u64, divisor: u64) -> u64 {
    let (first, remainder) = long_step(high, low >> 32, divisor);
    first << 32 | long_step(remainder, low % DIGIT, divisor).0
}

/// Two words over any one. `high` is below the divisor.
fn over_word(high: u64, low: u64, divisor: u64) -> u64 {
    if divisor < DIGIT {
        let upper = high << 32 | low >> 32;
        return ((upper / divisor) << 32) | (((upper % divisor) << 32 | (low % DIGIT)) / divisor);
    }
    let shift = sbf_ctlz_i64(divisor);
    let high = high << shift | low >> 1 >> (shift ^ 63);
    over_full_word(high, low << shift, divisor << shift)
}

/// A dividend of two words over a divisor of one.
#[inline(never)]
fn narrow_quotient(high: u64, low: u64, divisor: u64) -> u128 {
    joined(high / divisor, over_word(high % divisor, low, divisor))
}

/// Any dividend over a divisor of two words.
#[inline(never)]
fn wide_quotient(dividend: u128, divisor: u128) -> u64 {
    let (divisor_high, divisor_low) = halves(divisor);
    let shift = sbf_ctlz_i64(divisor_high);
    let leading = divisor_high << shift | divisor_low >> 1 >> (shift ^ 63);
    let (high, low) = halves(dividend >> 1);
    // Dividing by the leading word alone gives the quotient or one more.
    let at_least = (over_full_word(high, low, leading) >> (shift ^ 63)).saturating_sub(1);
    at_least + u64::from(dividend - sbf_mul_i128(at_least.into(), divisor) >= divisor)
}

/// `a / b`.
#[no_mangle]
pub fn sbf_udiv_i128(a: u128, b: u128) -> u128 {
    match (halves(a), halves(b)) {
        ((0, low), (0, divisor)) => u128::from(low / divisor),
        ((high, low), (0, divisor)) => narrow_quotient(high, low, divisor),
        _ => u128::from(wide_quotient(a, b)),
    }
}

/// `a % b`.
#[no_mangle]
pub fn sbf_urem_i128(a: u128, b: u128) -> u128 {
    a - sbf_mul_i128(sbf_udiv_i128(a, b), b)
}

macro_rules! signed {
    ($name:ident, $int:ty, $doc:literal, |$a:ident, $b:ident| $sign:expr, $magnitude:expr) => {
        #[doc = $doc]
        #[no_mangle]
        pub fn $name($a: $int, $b: $int) -> $int {
            let magnitude = $magnitude($a.unsigned_abs(), $b.unsigned_abs()) as $int;
            if $sign < 0 {
                magnitude.wrapping_neg()
            } else {
                magnitude
            }
        }
    };
}

signed! { sbf_sdiv_i64, i64, "`a / b`.", |a, b| a ^ b, core::ops::Div::div }
signed! { sbf_srem_i64, i64, "`a % b`.", |a, b| a, core::ops::Rem::rem }
signed! { sbf_sdiv_i128, i128, "`a / b`.", |a, b| a ^ b, sbf_udiv_i128 }
signed! { sbf_srem_i128, i128, "`a % b`.", |a, b| a, sbf_urem_i128 }
