//! Memory routines, the heap, statics, and addresses in read-only data.

use std::collections::HashSet;
use std::hint::black_box;

use crate::{digest, Case};

static WORDS: [&str; 4] = ["fair", "price", "", "target"];
static SHELVES: [&[&str]; 2] = [&WORDS, WORDS.split_at(1).1];

pub const CASES: &[Case] = &[
    ("a copy of any length", |a, b| {
        let (mut to, length) = (pattern(b), b as usize % 150);
        to[3..][..length].copy_from_slice(&pattern(a)[..length]);
        digest(to)
    }),
    ("an overlapping copy", |a, b| {
        let (mut bytes, from) = (pattern(a), b as usize % 50);
        bytes.copy_within(from..from + (b >> 8) as usize % 100, 25);
        digest(bytes)
    }),
    ("copies and fills of fixed lengths", |a, b| {
        let (mut bytes, at) = (pattern(a), b as usize % 8);
        bytes.copy_within(at..at + 63, 5);
        black_box(&mut bytes).copy_within(at..at + 65, 70);
        black_box(&mut bytes)[at..at + 13].fill(b as u8);
        let before = digest(bytes);
        black_box(&mut bytes)[at..at + 129].fill(a as u8);
        before ^ digest(black_box(bytes))
    }),
    ("a fill of any length", |a, b| {
        let mut bytes = pattern(a);
        bytes[..b as usize % 200].fill(a as u8);
        digest(bytes)
    }),
    ("comparisons", |a, b| {
        let (left, mut right) = (pattern(a), pattern(a));
        right[b as usize % 48] = (b >> 8) as u8;
        let (left, right, length) = (black_box(left), black_box(right), a as usize % 60);
        let orders = [
            left[..length].cmp(&right[..length]),
            left[1..33].cmp(&right[1..33]),
        ];
        digest(orders.map(|it| it as u8)) ^ u128::from(left[..32] == right[..32])
    }),
    ("an empty copy", |a, _| {
        let mut empty = black_box(Vec::<u8>::new());
        empty.extend_from_slice(black_box(&[]));
        a ^ digest(empty)
    }),
    ("addresses in read-only data", |a, b| {
        let shelf = black_box(&SHELVES)[a as usize % 2];
        digest(shelf[b as usize % shelf.len()].bytes())
    }),
    ("formatting", |a, b| {
        digest(format!("{a} {:x} {:?}", b as u64, Some(b as i32)).bytes())
    }),
    // Its keys come from a static that starts as zero, and that each new set changes.
    ("a hash set", |a, b| {
        let bytes: HashSet<u8> = a.to_le_bytes().into_iter().collect();
        digest(b.to_le_bytes().map(|it| bytes.contains(&it))) ^ bytes.len() as u128
    }),
    ("a static that starts as zero", |a, _| {
        thread_local!(static HELD: std::cell::Cell<u128> = const { std::cell::Cell::new(0) });
        let before = HELD.replace(a);
        let busy = digest(black_box(pattern(!a)));
        digest([before, busy, HELD.with(|it| black_box(it).take())])
    }),
];

#[inline(never)]
fn pattern(seed: u128) -> [u8; 200] {
    std::array::from_fn(|at| (seed >> (at % 120)) as u8 ^ at as u8)
}
