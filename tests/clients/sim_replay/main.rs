//! The simulator against the compiled program, and on real price files.

mod model;
mod program;
mod real_files;
mod real_seconds;
mod real_swaps;

use std::fs::File;
use std::path::Path;

/// The rows of a gzipped CSV file, below its header.
fn rows(path: &Path) -> impl Iterator<Item = csv::StringRecord> {
    let text = flate2::read::GzDecoder::new(File::open(path).unwrap());
    let rows = csv::Reader::from_reader(text).into_records();
    rows.map(Result::unwrap)
}

/// The first time and the prices of a file that has a row for each second.
fn seconds(path: &Path) -> (usize, Vec<f64>) {
    let prices = rows(path).map(|row| row[1].parse().unwrap());
    let start = rows(path).next().unwrap()[0].parse().unwrap();
    (start, prices.collect())
}

/// `found` is a fraction of the pool's starting value, and `expected` is in dollars.
#[track_caller]
fn assert_within_a_percent(found: f64, expected: f64) {
    let found = found * uamm_sim::STARTING_VALUE;
    assert!(
        (found - expected).abs() <= 0.01 * expected.abs(),
        "{found} for {expected}"
    );
}
