//! Each operation gives the exact result, cut to 64 bits in the direction asked. spl-math's `U256`
//! works the exact result out.

use spl_math::uint::U256;

use super::draw::{for_cases, Draw};
use super::wide::word;
use crate::scaled::{Scaled, MAX_POWER};
use crate::wide::{Round, Round::Down, Round::Up, TOP_BIT};

/// Exponents are within this of zero, so that any two numbers line up in 256 bits.
const REACH: i64 = 70;

fn number(draw: &mut Draw) -> Scaled {
    let reach = draw.one_of(&[0, 1, 33, REACH]);
    let exponent = draw.between(0, 2 * reach as u64) as i64 - reach;
    let number = Scaled {
        exponent,
        mantissa: word(draw) | TOP_BIT,
    };
    if draw.one_in(20) {
        Scaled::ZERO
    } else {
        number
    }
}

/// The number, in units of `2^-REACH`.
fn aligned(number: Scaled) -> U256 {
    U256::from(number.mantissa) << (number.exponent + REACH).max(0)
}

/// `integer · 2^exponent`, cut to 64 significant bits.
fn cut(integer: U256, exponent: i64, round: Round) -> Scaled {
    let extra = integer.bits() as i64 - 64;
    if integer.is_zero() {
        Scaled::ZERO
    } else if extra <= 0 {
        Scaled {
            exponent: exponent + extra,
            mantissa: (integer << -extra).as_u64(),
        }
    } else {
        let kept = integer >> extra;
        let carry = round == Up && kept << extra != integer;
        cut(kept + u64::from(carry), exponent + extra, Down)
    }
}

/// Runs each case with two numbers, in each direction.
fn for_pairs(mut case: impl FnMut(&mut Draw, Scaled, Scaled, Round)) {
    for_cases(15_000, |draw| {
        let (a, b) = (number(draw), number(draw));
        case(draw, a, b, Down);
        case(draw, a, b, Up);
    });
}

#[test]
fn integers_convert_both_ways() {
    for_pairs(|draw, a, _, round| {
        let (high, low) = (word(draw), word(draw));
        assert_eq!(Scaled::new(low), cut(low.into(), 0, round));
        assert_eq!(Scaled::new(low).to_integer(round), Some(low));
        let wide = u128::from(high) << 64 | u128::from(low);
        assert_eq!(Scaled::from_wide(wide, round), cut(wide.into(), 0, round));

        let (whole, rest) = aligned(a).div_mod(U256::one() << REACH);
        let whole = whole + u64::from(round == Up && !rest.is_zero());
        assert_eq!(a.to_integer(round), u64::try_from(whole).ok());
    });
}

#[test]
fn the_order_is_the_numeric_one() {
    for_pairs(|_, a, b, _| assert_eq!(a.cmp(&b), aligned(a).cmp(&aligned(b))));
}

#[test]
fn sums_and_differences_round_once() {
    for_pairs(|_, a, b, round| {
        assert_eq!(a.add(b, round), cut(aligned(a) + aligned(b), -REACH, round));
        let difference = aligned(a).saturating_sub(aligned(b));
        assert_eq!(a.saturating_sub(b, round), cut(difference, -REACH, round));
    });
}

#[test]
fn products_round_once() {
    for_pairs(|_, a, b, round| {
        let product = U256::from(a.mantissa) * b.mantissa;
        assert_eq!(
            a.mul(b, round),
            cut(product, a.exponent + b.exponent, round)
        );
    });
}

#[test]
fn quotients_round_once() {
    for_pairs(|draw, a, b, round| {
        let other = number(draw);
        let divisor = draw.one_of(&[other, other, b]);
        if divisor.is_zero() {
            return assert_eq!(Scaled::ZERO.mul_div(b, divisor, round), Scaled::ZERO);
        }
        let quotient = |factor: Scaled| {
            let dividend = (U256::from(a.mantissa) * factor.mantissa) << 64;
            let (quotient, rest) = dividend.div_mod(divisor.mantissa.into());
            let exponent = a.exponent + factor.exponent - divisor.exponent - 64;
            cut(
                quotient + u64::from(round == Up && !rest.is_zero()),
                exponent,
                round,
            )
        };
        assert_eq!(a.mul_div(b, divisor, round), quotient(b));
        assert_eq!(a.div(divisor, round), quotient(Scaled::ONE));
    });
}

#[test]
fn powers_of_ten_are_exact_to_the_27th_and_then_lie_close_on_each_side() {
    for power in 0..=MAX_POWER {
        let [down, up] = [Down, Up].map(|round| Scaled::ONE.times_ten_to(power as u64, round));
        assert!(down <= cut(U256::exp10(power), 0, Down) && cut(U256::exp10(power), 0, Up) <= up);
        assert_eq!((down == up, down.exponent), (power <= 27, up.exponent));
        assert!(up.mantissa - down.mantissa < 64);
    }
}
