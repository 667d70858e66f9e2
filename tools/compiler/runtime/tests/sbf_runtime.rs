//! Each routine against the host's own arithmetic.

use sbf_runtime::*;

/// Every number whose four 32-bit digits are edge cases of long division, then values of every
/// length from a fixed sequence.
fn values() -> Vec<u128> {
    const DIGITS: [u32; 5] = [0, 1, 1 << 31, u32::MAX - 1, u32::MAX];
    let edge = |n: usize| {
        [1, 5, 25, 125]
            .iter()
            .fold(0, |it, place| it << 32 | u128::from(DIGITS[n / place % 5]))
    };
    let mut state = 1_u128;
    let mixed = (0..384).map(|n| {
        state = state
            .wrapping_mul(0x2360_ed05_1fc6_5da4_4385_df64_9fcc_f645)
            .wrapping_add(1);
        state >> (n % 128)
    });
    (0..625).map(edge).chain(mixed).collect()
}

fn for_each_pair(check: impl Fn(u128, u128)) {
    let values = values();
    for &a in &values {
        values.iter().for_each(|&b| check(a, b));
    }
}

#[test]
fn products_and_their_overflows_are_exact() {
    for_each_pair(|a, b| {
        assert_eq!(
            (sbf_mul_i128(a, b), sbf_umulo_i128(a, b)),
            a.overflowing_mul(b),
            "{a} {b}"
        );
        assert_eq!(sbf_mulhi_i128(a, b), a.carrying_mul(b, 0).1, "{a} {b}");
        let (c, d) = (a as i128, b as i128);
        assert_eq!(sbf_smulo_i128(c, d), c.checked_mul(d).is_none(), "{c} {d}");
        let (c, d) = (a as u64, b as u64);
        assert_eq!(sbf_umulo_i64(c, d), c.checked_mul(d).is_none(), "{c} {d}");
        let (c, d) = (a as i64, b as i64);
        assert_eq!(sbf_smulo_i64(c, d), c.checked_mul(d).is_none(), "{c} {d}");
    });
}

#[test]
fn quotients_and_remainders_are_exact() {
    for_each_pair(|a, b| {
        if let Some(quotient) = a.checked_div(b) {
            assert_eq!(
                (sbf_udiv_i128(a, b), sbf_urem_i128(a, b)),
                (quotient, a % b),
                "{a} {b}"
            );
        }
        let (c, d) = (a as i128, b as i128);
        if let Some(quotient) = c.checked_div(d) {
            assert_eq!(
                (sbf_sdiv_i128(c, d), sbf_srem_i128(c, d)),
                (quotient, c % d),
                "{c} {d}"
            );
        }
        let (c, d) = (a as i64, b as i64);
        if let Some(quotient) = c.checked_div(d) {
            assert_eq!(
                (sbf_sdiv_i64(c, d), sbf_srem_i64(c, d)),
                (quotient, c % d),
                "{c} {d}"
            );
        }
    });
}

#[test]
fn shifts_and_leading_zeros_are_exact() {
    for value in values() {
        for count in 0..128 {
            assert_eq!(sbf_shl_i128(value, count), value << count);
            assert_eq!(sbf_lshr_i128(value, count), value >> count);
            assert_eq!(sbf_ashr_i128(value as i128, count), value as i128 >> count);
            assert_eq!(
                sbf_ctlz_i128(value >> count),
                (value >> count).leading_zeros().into()
            );
        }
    }
}
