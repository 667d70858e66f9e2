//! Double-width products and quotients, built from 64-bit operations.
//!
//! Solana's VM has no wider ones, and the general routines cost ten to fifty times as much as
//! these. The tests hold them against spl-math. Wrapping operations here are the ones that cannot
//! overflow, or whose overflow cancels: a checked product would cost as much as the whole routine.

/// The direction in which an inexact result moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Round {
    Down,
    Up,
}

impl Round {
    /// The direction for a divisor, or for an amount that is taken away.
    #[inline(always)]
    pub const fn opposite(self) -> Self {
        match self {
            Self::Down => Self::Up,
            Self::Up => Self::Down,
        }
    }

    /// Whether a truncated result must grow by one.
    #[inline(always)]
    pub const fn carries(self, inexact: bool) -> bool {
        matches!(self, Self::Up) && inexact
    }
}

pub(crate) const TOP_BIT: u64 = 1 << 63;

#[inline(always)]
pub(crate) const fn join(high: u64, low: u64) -> u128 {
    (high as u128) << 64 | low as u128
}

/// The high and the low half.
#[inline(always)]
pub(crate) const fn split(wide: u128) -> (u64, u64) {
    ((wide >> 64) as u64, wide as u64)
}

#[inline(always)]
const fn halves(word: u64) -> (u64, u64) {
    (word >> 32, word as u32 as u64)
}

/// The full product.
#[inline(always)]
pub(crate) const fn mul(a: u64, b: u64) -> u128 {
    let ((a1, a0), (b1, b0)) = (halves(a), halves(b));
    let (carry, middle) = halves(a1.wrapping_mul(b0).wrapping_add(a0.wrapping_mul(b0) >> 32));
    let middle = a0.wrapping_mul(b1).wrapping_add(middle);
    let high = a1.wrapping_mul(b1).wrapping_add(carry);
    join(high.wrapping_add(middle >> 32), a.wrapping_mul(b))
}

/// Leading zeros of each byte.
static BYTE_ZEROS: [u8; 256] = {
    let mut table = [0; 256];
    let mut byte = 0;
    while byte < table.len() {
        table[byte] = (byte as u8).leading_zeros() as u8;
        byte += 1;
    }
    table
};

/// The leading zeros of a word that is not zero. The VM has no instruction for it.
#[inline(always)]
pub(crate) const fn leading_zeros(word: u64) -> u32 {
    let below_top_byte = if word >> 32 == 0 {
        byte_position(word, 0)
    } else {
        byte_position(word, 32)
    };
    let zeros = BYTE_ZEROS[(word >> below_top_byte) as u8 as usize] as u64;
    zeros.wrapping_add(56).wrapping_sub(below_top_byte) as u32
}

/// The position of a word's top byte, which is one of the four from bit `base` up.
#[inline(always)]
const fn byte_position(word: u64, base: u64) -> u64 {
    if word >> (base + 16) == 0 {
        if word >> (base + 8) == 0 {
            base
        } else {
            base + 8
        }
    } else if word >> (base + 24) == 0 {
        base + 16
    } else {
        base + 24
    }
}

/// Shifts a pair of words left by fewer than 64 bits.
#[inline(always)]
pub(crate) const fn shift_left(high: u64, low: u64, bits: u32) -> (u64, u64) {
    let carried = (low >> 1).wrapping_shr(!bits);
    (high.wrapping_shl(bits) | carried, low.wrapping_shl(bits))
}

/// One step of long division in base 2³²: the next digit, and the new remainder.
#[inline(always)]
const fn divide_digit(remainder: u64, next: u64, divisor: u64) -> (u64, u64) {
    let (d1, d0) = halves(divisor | TOP_BIT);
    // Dividing by the leading half alone gives a digit that is at most 2 too large.
    let mut digit = remainder / d1;
    let available = (remainder % d1) << 32 | next;
    let needed = digit.wrapping_mul(d0);
    let mut left = available.wrapping_sub(needed);
    if needed > available {
        let (sum, enough) = left.overflowing_add(divisor);
        (digit, left) = (digit.wrapping_sub(1), sum);
        if !enough {
            (digit, left) = (digit.wrapping_sub(1), left.wrapping_add(divisor));
        }
    }
    (digit, left)
}

/// The quotient, and whether it is inexact. The divisor has its top bit set and exceeds `high`.
#[inline(always)]
pub(crate) const fn divide(high: u64, low: u64, divisor: u64) -> (u64, bool) {
    let (low1, low0) = halves(low);
    let (q1, remainder) = divide_digit(high, low1, divisor);
    let (q0, remainder) = divide_digit(remainder, low0, divisor);
    (q1 << 32 | q0, remainder != 0)
}

/// `a·b/divisor`, or `None` where that does not fit or the divisor is zero.
#[inline(always)]
pub(crate) fn mul_div(a: u64, b: u64, divisor: u64, round: Round) -> Option<u64> {
    let (high, low) = split(mul(a, b));
    if high >= divisor {
        return None;
    }
    let (quotient, inexact) = if high == 0 {
        (low / divisor, low % divisor != 0)
    } else {
        let bits = leading_zeros(divisor);
        let (high, low) = shift_left(high, low, bits);
        divide(high, low, divisor.wrapping_shl(bits))
    };
    quotient.checked_add(u64::from(round.carries(inexact)))
}

/// The fractional bits of [`root_up`]'s result.
pub(crate) const ROOT_BITS: u32 = 32;

const fn compute_root_up(number: u32) -> u64 {
    let square = (number as u128) << (2 * ROOT_BITS);
    match square.checked_sub(1) {
        Some(below) => below.isqrt() as u64 + 1,
        None => 0,
    }
}

/// Prices are seldom older than this many seconds, so a swap looks its root up.
static ROOTS: [u64; 256] = {
    let mut table = [0; 256];
    let mut number = 0;
    while number < table.len() {
        table[number] = compute_root_up(number as u32);
        number += 1;
    }
    table
};

/// `√number · 2³²`, rounded up.
#[inline(always)]
pub(crate) fn root_up(number: u32) -> u64 {
    #[cold]
    #[inline(never)]
    fn large(number: u32) -> u64 {
        compute_root_up(number)
    }
    match ROOTS.get(number as usize) {
        Some(&root) => root,
        None => large(number),
    }
}
