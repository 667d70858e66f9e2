//! An integer that carries its own power of two.
//!
//! An atom can be worth anything from 10⁻²⁸ to 10⁶, and the curve squares 71-bit reserves, so no
//! single 128-bit scale holds every intermediate to 1 part in 10⁹. A [`Scaled`] keeps the leading
//! 64 bits instead. Each operation gives the exact result, cut to 64 significant bits in the
//! direction that the caller names; nothing rounds to nearest.

use crate::wide::{self, Round, TOP_BIT};

/// `mantissa · 2^exponent`, never negative. The mantissa's top bit is set, except in zero.
///
/// Exponents stay within a few thousand, so they are added without checks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Scaled {
    // First, so that the derived order is the numeric one.
    pub exponent: i64,
    pub mantissa: u64,
}

/// The largest power of ten that [`Scaled::times_ten_to`] takes.
pub(crate) const MAX_POWER: usize = 66;

/// Powers of ten, each the last times ten, rounded down and rounded up. Exact up to 10²⁷.
static POWERS: [[Scaled; 2]; MAX_POWER + 1] = {
    let ten = Scaled::new(10);
    let mut table = [[Scaled::ONE; 2]; MAX_POWER + 1];
    let mut power = 0;
    while power < MAX_POWER {
        let [down, up] = table[power];
        power += 1;
        table[power] = [down.mul(ten, Round::Down), up.mul(ten, Round::Up)];
    }
    table
};

impl Scaled {
    pub const ZERO: Self = Self {
        exponent: i32::MIN as i64,
        mantissa: 0,
    };
    pub const ONE: Self = Self::new(1);

    #[inline(always)]
    pub const fn new(integer: u64) -> Self {
        if integer == 0 {
            return Self::ZERO;
        }
        let zeros = wide::leading_zeros(integer);
        Self {
            exponent: (zeros as i64).wrapping_neg(),
            mantissa: integer.wrapping_shl(zeros),
        }
    }

    #[inline(always)]
    pub const fn from_wide(integer: u128, round: Round) -> Self {
        let (high, low) = wide::split(integer);
        if high == 0 {
            return Self::new(low);
        }
        let zeros = wide::leading_zeros(high);
        let (mantissa, rest) = wide::shift_left(high, low, zeros);
        Self::rounded(mantissa, 64i64.wrapping_sub(zeros as i64), rest != 0, round)
    }

    #[inline(always)]
    const fn rounded(mantissa: u64, exponent: i64, inexact: bool, round: Round) -> Self {
        if !round.carries(inexact) {
            return Self { exponent, mantissa };
        }
        match mantissa.checked_add(1) {
            Some(mantissa) => Self { exponent, mantissa },
            None => Self {
                exponent: exponent.wrapping_add(1),
                mantissa: TOP_BIT,
            },
        }
    }

    #[inline(always)]
    pub const fn is_zero(self) -> bool {
        self.mantissa == 0
    }

    /// The whole number, or `None` where it does not fit.
    #[inline(always)]
    pub fn to_integer(self, round: Round) -> Option<u64> {
        if self.exponent > 0 {
            return None;
        }
        let (whole, inexact) = shift_right(self.mantissa, self.exponent.wrapping_neg());
        Some(whole.wrapping_add(u64::from(round.carries(inexact))))
    }

    /// The exact product of two numbers that are not zero, as a rounded-down one and its tail.
    #[inline(always)]
    const fn product(self, other: Self) -> (Self, u64) {
        let (high, low) = wide::split(wide::mul(self.mantissa, other.mantissa));
        let exponent = self.exponent.wrapping_add(other.exponent);
        if high >= TOP_BIT {
            (
                Self {
                    exponent: exponent.wrapping_add(64),
                    mantissa: high,
                },
                low,
            )
        } else {
            let (mantissa, tail) = wide::shift_left(high, low, 1);
            (
                Self {
                    exponent: exponent.wrapping_add(63),
                    mantissa,
                },
                tail,
            )
        }
    }

    #[inline(always)]
    pub const fn mul(self, other: Self, round: Round) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        let (product, tail) = self.product(other);
        Self::rounded(product.mantissa, product.exponent, tail != 0, round)
    }

    /// `self·factor/divisor`, rounded once. The divisor is zero only where the product is.
    #[inline(always)]
    pub fn mul_div(self, factor: Self, divisor: Self, round: Round) -> Self {
        if self.is_zero() || factor.is_zero() {
            return Self::ZERO;
        }
        let (product, mut low) = self.product(factor);
        let (mut high, mut lost) = (product.mantissa, false);
        let mut exponent = product
            .exponent
            .wrapping_sub(divisor.exponent)
            .wrapping_sub(64);
        if high >= divisor.mantissa {
            lost = low & 1 != 0;
            (high, low) = wide::split(wide::join(high, low) >> 1);
            exponent = exponent.wrapping_add(1);
        }
        let (mantissa, inexact) = wide::divide(high, low, divisor.mantissa);
        Self::rounded(mantissa, exponent, inexact || lost, round)
    }

    /// The divisor is zero only where `self` is.
    #[inline(always)]
    pub fn div(self, divisor: Self, round: Round) -> Self {
        self.mul_div(Self::ONE, divisor, round)
    }

    #[inline(always)]
    pub fn add(self, other: Self, round: Round) -> Self {
        let (large, small) = if self.exponent >= other.exponent {
            (self, other)
        } else {
            (other, self)
        };
        let gap = large.exponent.wrapping_sub(small.exponent);
        let (aligned, inexact) = shift_right(small.mantissa, gap);
        match large.mantissa.overflowing_add(aligned) {
            (sum, false) => Self::rounded(sum, large.exponent, inexact, round),
            (sum, true) => {
                let exponent = large.exponent.wrapping_add(1);
                Self::rounded(TOP_BIT | sum >> 1, exponent, inexact || sum & 1 != 0, round)
            }
        }
    }

    /// The difference, or zero where `other` is the larger.
    #[inline(always)]
    pub fn saturating_sub(self, other: Self, round: Round) -> Self {
        if self <= other {
            return Self::ZERO;
        }
        let (high, low) = match self.exponent.wrapping_sub(other.exponent) {
            gap @ 1..=64 => wide::shift_left(0, other.mantissa, 64u32.wrapping_sub(gap as u32)),
            0 => (other.mantissa, 0),
            // Any amount under half of the last place rounds as the least one does.
            _ => (0, u64::from(!other.is_zero())),
        };
        let difference = wide::join(self.mantissa, 0).wrapping_sub(wide::join(high, low));
        Self::from_wide(difference, round).times_two_to(self.exponent.wrapping_sub(64))
    }

    /// For a number that is not zero.
    #[inline(always)]
    pub const fn times_two_to(self, power: i64) -> Self {
        Self {
            exponent: self.exponent.wrapping_add(power),
            mantissa: self.mantissa,
        }
    }

    /// For a power up to [`MAX_POWER`].
    #[inline(always)]
    pub fn times_ten_to(self, power: u64, round: Round) -> Self {
        if power == 0 {
            return self;
        }
        self.mul(
            POWERS[(power as usize).min(MAX_POWER)][round as usize],
            round,
        )
    }
}

/// Shifts by any distance that is not negative, and says whether set bits were lost.
#[inline(always)]
fn shift_right(word: u64, bits: i64) -> (u64, bool) {
    if bits >= 64 {
        return (0, word != 0);
    }
    let kept = word.wrapping_shr(bits as u32);
    (kept, kept.wrapping_shl(bits as u32) != word)
}
