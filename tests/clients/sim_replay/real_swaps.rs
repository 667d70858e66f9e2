//! Two days of real swaps, against the replay in `model`.

use std::path::PathBuf;

use uamm_harness::{needs_data, real_data};
use uamm_sim::{
    simulate, Guard, History, Market, Policy, PoolOutcome, ReadOptions, Settings, SwapFile,
    SwapOptions, STARTING_VALUE,
};

use crate::model::{self, dollars, Order, Pool};
use crate::{assert_within_a_percent, rows, seconds};

/// The pool of `examples/guarded.toml`, with a feed that publishes every 5 s.
pub fn example() -> Settings {
    let file: toml::Table = include_str!("../../../examples/guarded.toml")
        .parse()
        .unwrap();
    let number = |value: &toml::Value| value.as_integer().unwrap() as u32;
    let (mut settings, mut guard) = (Settings::default(), Guard::default());
    guard.depth = number(&file["guard"]["depth"]) as u8;
    (settings.guard, settings.fee_ppm) = (Some(guard), number(&file["fee_ppm"]));
    settings.floor_ppm = [0, 1]
        .map(|it| number(&file["assets"][it]["floor_ppm"]))
        .into();
    (settings.oracle_period, settings.oracle_deviation_ppm) = (Some(5), Some(5_000));
    settings.oracle_lag = 2;
    settings
}

/// A day's prices and its swaps.
fn paths(day: &str) -> [PathBuf; 2] {
    ["1s", "swaps"].map(|kind| real_data::path(&format!("flow/hype_{kind}_{day}.csv.gz")))
}

fn files(day: &str) -> (Market, SwapFile) {
    let [prices, swaps] = paths(day);
    let prices = History::open(&prices, ReadOptions::default()).unwrap();
    let swaps = SwapFile::open(&swaps, ReadOptions::default()).unwrap();
    (Market::new(vec![prices]).unwrap(), swaps)
}

fn plain(market: &Market, depth: u8, floor_ppm: u32, rival_cost_ppm: Option<u32>) -> PoolOutcome {
    let mut settings = example();
    let guard = settings.guard.as_mut().unwrap();
    (guard.depth, guard.policy) = (depth, Policy::PLAIN);
    (settings.fee_ppm, settings.floor_ppm) = (100, vec![floor_ppm; 2]);
    settings.rival_cost_ppm = rival_cost_ppm;
    simulate(market, &settings).unwrap().uamm
}

/// The prices, and each swap with what its trader got. A positive amount is one that the trader paid.
fn recorded(day: &str) -> (Vec<f64>, Vec<Order>) {
    let [prices, swaps] = paths(day);
    let (start, prices) = seconds(&prices);
    let order = |row: csv::StringRecord| {
        let amounts = [(3, 1e18), (4, 1e6)].map(|(at, one)| row[at].parse::<f64>().unwrap() / one);
        let sell = usize::from(amounts[0] < 0.0);
        let order = Order {
            second: row[0].parse::<usize>().unwrap() - start,
            sell,
            amount: amounts[sell],
            to_beat: -amounts[1 - sell],
        };
        (order.amount > 0.0 && order.to_beat > 0.0).then_some(order)
    };
    let mut orders = Vec::from_iter(rows(&swaps).filter_map(order));
    orders.sort_by_key(|order| order.second);
    (prices, orders)
}

fn check(day: &str) {
    let ((market, swaps), (prices, orders)) = (files(day), recorded(day));
    let market = market.with_swaps(vec![swaps], &SwapOptions::default());
    let (market, quotes) = (market.unwrap(), model::guarded(&prices, 5, 1));
    let worth = |order: &Order| order.amount * dollars(order.sell, prices[order.second]);
    let offered: f64 = orders.iter().map(worth).sum();
    let compare = |depth: u8, floor_ppm: u32, rival_ppm: Option<u32>| {
        let part = |ppm| f64::from(ppm) / 1e6;
        let contested = |order: &Order| {
            let fair = worth(order) / dollars(1 - order.sell, prices[order.second]);
            let rivals = rival_ppm.map_or(0.0, |ppm| fair * (1.0 - part(ppm)));
            Order {
                to_beat: order.to_beat.max(rivals),
                ..*order
            }
        };
        let pool = Pool::uamm(quotes.clone(), 1e-4, depth.into(), part(floor_ppm));
        let orders = Vec::from_iter(orders.iter().map(contested));
        let expected = model::replay(&prices, vec![pool], &orders, 30);
        let found = plain(&market, depth, floor_ppm, rival_ppm);
        assert_within_a_percent(found.trading_gain, expected.gain);
        assert_within_a_percent(found.arbitrage, expected.arbitrage);
        let volume = found.flow_share.unwrap() * offered;
        assert_within_a_percent(volume / STARTING_VALUE, expected.volume);
        expected.gain
    };
    let plain_gain = compare(10, 900_000, None);
    compare(20, 900_000, None);
    compare(10, 990_000, None);
    compare(10, 0, Some(1_000));
    compare(10, 0, Some(300));
    let ours = simulate(&market, &example()).unwrap().uamm;
    assert!(ours.trading_gain * STARTING_VALUE >= plain_gain, "{ours:?}");
}

#[needs_data]
#[test]
fn the_first_day_gives_the_models_figures_and_the_example_beats_the_plain_keeper() {
    check("2025-08-16");
}

#[needs_data]
#[test]
fn the_second_day_does_too() {
    check("2025-08-17");
}

#[needs_data]
#[test]
fn real_swaps_on_a_wrong_clock_are_refused() {
    let (prices, swaps) = files("2025-08-16");
    for shift in [-3_600, -60, 120, 19_800] {
        let mut options = SwapOptions::default();
        options.shift = shift;
        let refused = prices.clone().with_swaps(vec![swaps.clone()], &options);
        let error = refused.map(|_| ()).unwrap_err().to_string();
        assert!(
            error.contains("do not fit the prices in time"),
            "{shift}: {error}"
        );
    }
}
