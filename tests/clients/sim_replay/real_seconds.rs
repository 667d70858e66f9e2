//! The guard on real prices by the second, against the replay in `model`.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use uamm_harness::{needs_data, real_data};
use uamm_sim::{
    simulate, Guard, History, Keeper, Market, Outcome, Policy, ReadOptions, Settings,
    STARTING_VALUE,
};

use crate::model::{self, dollars, Order, Pool};
use crate::{assert_within_a_percent, seconds};

fn run(market: &Market, change: impl FnOnce(&mut Settings, &mut Guard)) -> Outcome {
    let (mut settings, mut guard) = (Settings::default(), Guard::default());
    (
        settings.fee_ppm,
        settings.rival_fee_ppm,
        settings.oracle_lag,
    ) = (100, Some(500), 2);
    (settings.oracle_period, settings.oracle_deviation_ppm) = (Some(60), Some(5_000));
    change(&mut settings, &mut guard);
    settings.guard = Some(guard);
    simulate(market, &settings).unwrap()
}

fn read(name: &str) -> (Market, Vec<f64>) {
    let path = real_data::path(&format!("prices/{name}.csv.gz"));
    let history = History::open(&path, ReadOptions::default()).unwrap();
    (Market::new(vec![history]).unwrap(), seconds(&path).1)
}

fn arbitrage(prices: &[f64], pool: Pool) -> f64 {
    model::replay(prices, vec![pool], &[], 0).arbitrage
}

/// 10,000 orders a day, with a median of $200 (σ = 1.5) and a mean tolerance of 10 bp.
fn orders(prices: &[f64]) -> Vec<Order> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let order = |index: usize| {
        let (second, sell) = (index * 864 / 100, random.random_range(0..2));
        let [radius, angle, patience] = [(); 3].map(|()| 1.0 - random.random::<f64>());
        let normal = (-2.0 * radius.ln()).sqrt() * (std::f64::consts::TAU * angle).cos();
        let (worth, price) = (200.0 * (1.5 * normal).exp(), prices[second]);
        Order {
            second,
            sell,
            amount: worth / dollars(sell, price),
            to_beat: worth * (1.0 + 1e-3 * patience.ln()) / dollars(1 - sell, price),
        }
    };
    (0..prices.len() * 100 / 864).map(order).collect()
}

fn check((market, prices): &(Market, Vec<f64>)) {
    let hostile = run(market, |_, guard| guard.keeper = Keeper::Hostile);
    let bare = run(market, |settings, guard| {
        (settings.fee_ppm, settings.drift_ppm, guard.keeper) = (500, vec![0], Keeper::None);
    });
    let unguarded = |fee| Pool::uamm(model::pyth(prices, 60), fee, 1.0, 0.0);
    for (found, pool) in [
        (bare.constant_product, Pool::constant_product(5e-4)),
        (bare.uamm, unguarded(5e-4)),
        (hostile.uamm, unguarded(1e-4)),
    ] {
        assert_within_a_percent(found.arbitrage, arbitrage(prices, pool));
    }

    let alone = run(market, |_, _| ());
    assert!(
        alone.uamm.arbitrage <= 0.1 * alone.constant_product.arbitrage,
        "{alone:?}"
    );
    let mut example = crate::real_swaps::example();
    (example.flow.traders, example.flow.tolerance_ppm) = (10_000, 1_000);
    (example.oracle_period, example.rival_fee_ppm) = (Some(60), Some(500));
    let busy = simulate(market, &example).unwrap();
    let plain = Pool::uamm(model::guarded(prices, 60, 1), 1e-4, 10.0, 0.0);
    let pools = vec![plain, Pool::constant_product(5e-4)];
    let plain_gain = model::replay(prices, pools, &orders(prices), 0).gain;
    assert!(
        plain_gain > 0.0 && busy.uamm.trading_gain * STARTING_VALUE >= 0.9 * plain_gain,
        "the plain policy gains {plain_gain}: {busy:?}"
    );
    let [ours, rivals] = [busy.uamm, busy.constant_product].map(|pool| pool.flow_share.unwrap());
    assert!(ours >= 1.5 * rivals, "{busy:?}");
}

#[needs_data]
#[test]
fn the_guarded_pool_earns_in_a_crash_and_the_plain_keeper_loses_what_it_should() {
    let crash = read("solbusd_1s_2022-11_crash");
    check(&crash);
    let (market, prices) = &crash;
    let late = run(market, |_, guard| {
        (guard.policy, guard.keeper_lag) = (Policy::PLAIN, 3)
    });
    let pool = Pool::uamm(model::guarded(prices, 60, 3), 1e-4, 1.0, 0.0);
    assert_within_a_percent(late.uamm.arbitrage, arbitrage(prices, pool));
}

#[needs_data]
#[test]
fn the_guarded_pool_earns_in_a_volatile_market() {
    check(&read("btcbusd_1s_2021-01_volatile"));
}

#[needs_data]
#[test]
fn the_guarded_pool_earns_in_a_calm_market() {
    check(&read("ethusdt_1s_2023-01_calm"));
}
