//! The 64-bit routines against spl-math.

use spl_math::approximations::sqrt;
use spl_math::uint::U256;

use super::draw::{for_cases, Draw};
use crate::wide::{self, Round::Down, Round::Up, TOP_BIT};

/// A word whose halves are often at their edges, where carries and corrections happen.
pub fn word(draw: &mut Draw) -> u64 {
    let edges = [
        0,
        1,
        2,
        (1 << 31) - 1,
        1 << 31,
        (1 << 31) + 1,
        (1 << 32) - 2,
        (1 << 32) - 1,
    ];
    let (halves, any) = (
        draw.one_of(&edges) << 32 | draw.one_of(&edges),
        draw.between(0, u64::MAX),
    );
    let number = draw.number();
    draw.one_of(&[halves, any, number])
}

#[test]
fn products_are_exact() {
    for_cases(30_000, |draw| {
        let (a, b) = (word(draw), word(draw));
        assert_eq!(U256::from(wide::mul(a, b)), U256::from(a) * b);
    });
}

#[test]
fn leading_zeros_are_counted_on_each_side_of_every_bit() {
    for bit in 0..64 {
        for word in [1u64 << bit, u64::MAX >> bit, (1 << bit) | 1] {
            assert_eq!(wide::leading_zeros(word), word.leading_zeros());
        }
    }
}

#[test]
fn a_pair_of_words_shifts_as_one_number() {
    for_cases(5_000, |draw| {
        let (high, low, bits) = (word(draw), word(draw), draw.between(0, 63) as u32);
        let shifted = ((U256::from(high) << 64) + low) << bits;
        assert_eq!(
            wide::shift_left(high, low, bits),
            (shifted.0[1], shifted.0[0])
        );
    });
}

#[test]
fn long_division_is_exact_after_no_one_or_two_corrections_of_either_digit() {
    let mut seen = [[false; 3]; 2];
    let mut seen_overlong_guess = false;
    for_cases(30_000, |draw| {
        let (divisor, low) = (word(draw) | TOP_BIT, word(draw));
        let below = word(draw) % divisor;
        let high = draw.one_of(&[below, divisor - 1 - below]);
        let dividend = (U256::from(high) << 64) + low;
        let (quotient, remainder) = dividend.div_mod(divisor.into());
        assert_eq!(
            wide::divide(high, low, divisor),
            (quotient.as_u64(), !remainder.is_zero())
        );

        let (first, carried) = (dividend >> 32).div_mod(divisor.into());
        let digits = [
            (high, first.as_u64()),
            (carried.as_u64(), quotient.low_u32().into()),
        ];
        for (seen, (remainder, digit)) in seen.iter_mut().zip(digits) {
            let guess = remainder / (divisor >> 32);
            seen[(guess - digit) as usize] = true;
            seen_overlong_guess |= guess >> 32 != 0;
        }
    });
    assert_eq!((seen, seen_overlong_guess), ([[true; 3]; 2], true));
}

#[test]
fn mul_div_rounds_as_asked_or_has_no_result() {
    for_cases(30_000, |draw| {
        let (a, b, other) = (word(draw), word(draw), word(draw));
        let divisor = draw.one_of(&[other, other, a, b.wrapping_sub(1)]);
        for (round, carry) in [(Down, 0), (Up, divisor.saturating_sub(1))] {
            let quotient = (U256::from(a) * b + carry).checked_div(divisor.into());
            let expected = quotient.and_then(|quotient| u64::try_from(quotient).ok());
            assert_eq!(wide::mul_div(a, b, divisor, round), expected);
        }
    });
    // 2⁶⁵ − 1 is 31 times this, so only the carry overflows.
    let factor = 1_190_112_520_884_487_201;
    assert_eq!(wide::mul_div(factor, 31, 2, Down), Some(u64::MAX));
    assert_eq!(wide::mul_div(factor, 31, 2, Up), None);
}

#[test]
fn roots_are_rounded_up_in_the_table_and_beyond_it() {
    let check = |number: u32| {
        let square = u128::from(number) << 64;
        let root = sqrt(square).unwrap();
        assert_eq!(
            u128::from(wide::root_up(number)),
            root + u128::from(root * root < square)
        );
    };
    (0..=3_600)
        .chain([65_535 * 65_535, u32::MAX])
        .for_each(check);
    for_cases(2_000, |draw| check(draw.number() as u32));
}
