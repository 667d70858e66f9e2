//! Every integer operation at every width, and the float operations of Solana's rent formula.

use crate::{digest, Case};

/// An answer that tells `None` from any likely value.
macro_rules! or_mark {
    ($option:expr) => {
        $option.map_or(0x5555_aaaa_5555_aaaa_5555, |it| it as u128)
    };
}

macro_rules! cases {
    ($($int:ty),*; $($other:expr),* $(,)?) => {
        &[$(
            (concat!(stringify!($int), " product"), |a, b| (a as $int).wrapping_mul(b as $int) as u128),
            (concat!(stringify!($int), " checked product"), |a, b| or_mark!((a as $int).checked_mul(b as $int))),
            (concat!(stringify!($int), " quotient"), |a, b| or_mark!((a as $int).checked_div(b as $int))),
            (concat!(stringify!($int), " remainder"), |a, b| or_mark!((a as $int).checked_rem(b as $int))),
            (concat!(stringify!($int), " with constants"), |a, _| {
                let a = a as $int;
                digest([(a / 10) as u128, (a % 7) as u128, (a / 8) as u128, or_mark!(a.checked_mul(100))])
            }),
            (concat!(stringify!($int), " sums"), |a, b| {
                let (a, b) = (a as $int, b as $int);
                let (sum, difference) = (or_mark!(a.checked_add(b)), or_mark!(a.checked_sub(b)));
                digest([sum, difference, a.saturating_add(b) as u128, a.saturating_sub(b) as u128])
            }),
            (concat!(stringify!($int), " shifts"), |a, b| {
                let (a, b) = (a as $int, b as u32);
                digest([a.wrapping_shl(b), a.wrapping_shr(b), a.rotate_left(b)].map(|it| it as u128))
            }),
            (concat!(stringify!($int), " leading zeros"), |a, _| (a as $int).leading_zeros().into()),
            (concat!(stringify!($int), " bits"), |a, _| {
                let a = a as $int;
                digest([a.trailing_zeros().into(), a.count_ones().into(), a.swap_bytes() as u128])
            }),
            (concat!(stringify!($int), " order"), |a, b| {
                let (a, b) = (a as $int, b as $int);
                digest([a.cmp(&b) as u128, a.min(b) as u128, a.abs_diff(b) as u128])
            }),
        )* $($other),*]
    };
}

#[allow(clippy::unnecessary_cast, reason = "one macro serves every width")]
pub const CASES: &[Case] = cases![
    u8, i8, u16, i16, u32, i32, u64, i64, u128, i128;
    ("widening product", |a, b| u128::from(a as u64) * u128::from(b as u64)),
    ("signed widening product", |a, b| (i128::from(a as i64) * i128::from(b as i64)) as u128),
    ("product over a word", |a, b| {
        or_mark!((u128::from(a as u64) * (a >> 64)).checked_div(u128::from(b as u64)))
    }),
    ("256-bit product", |a, b| digest(<[u128; 2]>::from(a.carrying_mul(b, a ^ b)))),
    ("square root", |a, _| a.isqrt()),
    ("power", |a, b| or_mark!(u128::from(a as u16).checked_pow(b as u32 % 40))),
    // LLVM turns this loop into a formula, in integers of an odd width.
    ("sum of a range", |a, _| (0..a as u64 % 300).fold(0_u64, |sum, it| sum.wrapping_add(it.wrapping_mul(it))).into()),
    ("float product", |a, b| u128::from((a as u64 as f64 * f64::from_bits(b as u64)) as u64)),
    ("float formula", |a, b| {
        let (a, b) = (a as u64 as f64, f64::from(b as u32));
        ((a - 3.0 * b) / (b + 0.5)).to_bits().into()
    }),
];
