use anchor_lang::prelude::*;

/// One price from Pyth: a whole token is worth `(price ± confidence) · 10^exponent`.
#[zero_copy]
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// The price, before its exponent.
    pub price: i64,
    /// Half the width of the confidence interval, in the units of `price`.
    pub confidence: u64,
    /// When Pyth published it, in Unix time.
    pub publish_time: i64,
    /// The power of ten that scales the price and the confidence.
    pub exponent: i32,
    /// Zero, kept for later versions.
    pub padding: u32,
}

impl Reading {
    /// What an asset holds before its first price: older than any other.
    pub const NONE: Self = Self {
        price: 0,
        confidence: 0,
        publish_time: i64::MIN,
        exponent: 0,
        padding: 0,
    };
}
