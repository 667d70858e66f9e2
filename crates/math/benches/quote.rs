//! A native quote: from two oracle readings, through their checks and spreads, to an amount.

use std::hint::black_box;

use criterion::Criterion;
use uamm_math::{
    swap_exact_in, swap_exact_out, Asset, Atoms, OraclePrice, Price, PriceSettings, Result, Terms,
};

/// What a pool stores of a token, and the reading that is offered for it.
#[derive(Clone, Copy)]
struct Token {
    reserve: u64,
    target: u64,
    decimals: u8,
    reading: OraclePrice,
    age: i64,
}

const SETTINGS: PriceSettings = PriceSettings {
    max_age: 70,
    max_confidence_ppm: 20_000,
    confidence_multiple_ppm: 1_000_000,
    drift_ppm: 220,
};

/// Above its target, where input slippage applies.
const SOL: Token = Token {
    reserve: 1_100_000_000_000,
    target: 1_000_000_000_000,
    decimals: 9,
    reading: OraclePrice {
        price: 15_012_345_678,
        confidence: 7_654_321,
        exponent: -8,
    },
    age: 17,
};

/// Just above its target, so that each trade crosses it: the longest path.
const USDC: Token = Token {
    reserve: 151_000_000_000,
    target: 150_000_000_000,
    decimals: 6,
    reading: OraclePrice {
        price: 99_987_654,
        confidence: 43_210,
        exponent: -8,
    },
    age: 41,
};

impl Token {
    fn priced(self) -> Result<Asset> {
        Ok(Asset {
            reserve: Atoms(self.reserve),
            target: Atoms(self.target),
            price: Price::new(self.reading, self.decimals, self.age, black_box(&SETTINGS))?,
        })
    }
}

type Swap = fn(Terms, &Asset, &Asset, Atoms) -> Result<Atoms>;

fn quote(swap: Swap, amount: u64, depth: u8, input_slippage: bool) -> Result<Atoms> {
    let terms = Terms::new(black_box(500), depth, input_slippage)?;
    let (sell, buy) = (black_box(SOL).priced()?, black_box(USDC).priced()?);
    swap(terms, &sell, &buy, Atoms(amount))
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    let swaps: [(&str, Swap, u64); 2] = [
        ("swap_exact_in", swap_exact_in, 100_000_000_000),
        ("swap_exact_out", swap_exact_out, 15_000_000_000),
    ];
    for (name, swap, amount) in swaps {
        for (terms, depth, slippage) in [
            ("default", 1, false),
            ("depth_and_input_slippage", 20, true),
        ] {
            criterion.bench_function(&format!("{name}/{terms}"), |bencher| {
                bencher.iter(|| {
                    quote(
                        swap,
                        black_box(amount),
                        black_box(depth),
                        black_box(slippage),
                    )
                    .unwrap()
                });
            });
        }
    }
    criterion.final_summary();
}
