//! Arguments and results that do not fit BPF's registers, and calls through pointers.

use std::hint::black_box;

use crate::{digest, Case};

pub const CASES: &[Case] = &[
    ("nine words", |a, b| {
        let w = words(a, b);
        nine(w[0], w[1], w[2], w[3], w[4], w[5], w[6], w[7], w[8]).into()
    }),
    ("mixed widths", |a, b| {
        mixed(
            a as i8,
            a,
            b & 1 == 1,
            b,
            (b >> 8) as i16,
            &!a,
            (a >> 40) as u32,
        )
    }),
    ("a pair returned from five words", |a, b| {
        let w = words(a, b);
        let (sum, odd) = pair(w[0], w[1], w[2], w[3], w[4]);
        digest([sum, odd.into()])
    }),
    ("a structure returned", |a, b| digest(words(a, b))),
    ("recursion with many arguments", |a, b| {
        recurse(a as u8 % 6, a, b, a ^ b)
    }),
    ("a trait object", |a, b| {
        let shapes: [&dyn Measure; 2] = [&(a as u64), &"a string"];
        black_box(shapes)[b as usize % 2].measure(b)
    }),
    ("a long match", |a, b| match a % 9 {
        0 => b >> 3,
        1 => !b,
        2 => b.swap_bytes(),
        3 => a & b,
        4 => a | b,
        5 => a ^ b,
        6 => b << 70,
        7 => digest([b]),
        _ => 9,
    }),
];

#[inline(never)]
fn words(a: u128, b: u128) -> [u64; 9] {
    std::array::from_fn(|at| (a >> (7 * at) ^ b << at) as u64)
}

#[inline(never)]
#[allow(clippy::too_many_arguments, reason = "that is the test")]
fn nine(a: u64, b: u64, c: u64, d: u64, e: u64, f: u64, g: u64, h: u64, i: u64) -> u64 {
    digest([a, b, c, d, e, f, g, h, i]) as u64
}

#[inline(never)]
fn mixed(a: i8, b: u128, c: bool, d: u128, e: i16, f: &u128, g: u32) -> u128 {
    digest([a as u128, b, c.into(), d, e as u128, *f, g.into()])
}

#[inline(never)]
fn pair(a: u64, b: u64, c: u64, d: u64, e: u64) -> (u64, bool) {
    (digest([a, b, c, d, e]) as u64, e % 2 == 1)
}

#[inline(never)]
fn recurse(depth: u8, a: u128, b: u128, c: u128) -> u128 {
    match depth {
        0 => digest([a, b, c]),
        _ => digest([recurse(depth - 1, b, c, !a), recurse(depth / 2, c, a, b), c]),
    }
}

trait Measure {
    fn measure(&self, by: u128) -> u128;
}

impl Measure for u64 {
    fn measure(&self, by: u128) -> u128 {
        by.wrapping_sub(u128::from(*self))
    }
}

impl Measure for &str {
    fn measure(&self, by: u128) -> u128 {
        by ^ digest(self.bytes())
    }
}
