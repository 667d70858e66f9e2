//! The simulator, on files and prices that the tests make.

mod arbitrage;
mod archives;
mod bad_files;
mod files;
mod flow;
mod joins;
mod layouts;
mod market;
mod report;
mod tune;

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use uamm_sim::{History, Market, ReadOptions, Settings};

/// 2025-01-01 00:00 UTC.
const START: i64 = 1_735_689_600;
const DAY: i64 = 86_400;

fn read(bytes: impl AsRef<[u8]>) -> History {
    History::read("prices.csv", bytes.as_ref(), ReadOptions::default())
        .unwrap_or_else(|error| panic!("{error}"))
}

fn history(start: i64, step: i64, prices: &[f64]) -> History {
    let rows = (0..)
        .zip(prices)
        .map(|(row, price)| format!("{},{price}\n", start + row * step));
    read(rows.collect::<String>())
}

/// One token for each list of prices, a minute apart.
fn minutes(tokens: &[&[f64]]) -> Market {
    Market::new(
        tokens
            .iter()
            .map(|prices| history(START, 60, prices))
            .collect(),
    )
    .unwrap()
}

/// A random walk from 100, whose logarithm moves by `sigma` a row.
fn walk(seed: u64, rows: usize, sigma: f64) -> Vec<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let mut price = 100.0;
    let step = |_| {
        price *= (sigma * random.sample::<f64, _>(StandardNormal)).exp();
        price
    };
    (0..rows).map(step).collect()
}

fn settings(change: impl FnOnce(&mut Settings)) -> Settings {
    let mut settings = Settings::default();
    change(&mut settings);
    settings
}

#[track_caller]
fn assert_near(found: f64, expected: f64, within: f64) {
    assert!(
        (found - expected).abs() <= within,
        "{found} is not within {within} of {expected}"
    );
}
