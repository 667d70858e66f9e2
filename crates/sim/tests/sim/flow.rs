use uamm_sim::{simulate, Error, Market, Settings};

use crate::{assert_near, minutes, settings, walk};

/// One day at one price.
fn calm_day() -> Market {
    minutes(&[&[100.0; 1_441]])
}

/// Traders who accept any cost.
fn patient(traders: u32) -> Settings {
    settings(|s| (s.flow.traders, s.flow.tolerance_ppm, s.oracle_lag) = (traders, u32::MAX, 0))
}

#[test]
fn a_day_has_as_many_orders_as_asked_and_each_goes_to_one_pool() {
    let mut small = patient(300);
    small.flow.trade_size = 0.1;
    let outcome = simulate(&calm_day(), &small).unwrap();
    assert_eq!(outcome.uamm.swaps + outcome.constant_product.swaps, 300);
    let shares = outcome.uamm.flow_share.unwrap() + outcome.constant_product.flow_share.unwrap();
    assert_near(shares, 1.0, 1e-9);
}

#[test]
fn the_mean_size_is_that_of_a_log_normal_with_the_median_asked() {
    let mut small = patient(20_000);
    small.flow.trade_size = 1.0;
    let outcome = simulate(&calm_day(), &small).unwrap();
    let volume = (outcome.uamm.fees + outcome.constant_product.fees) * 1e6 / 5e-4;
    assert_near(volume / 20_000.0, (1.5f64 * 1.5 / 2.0).exp(), 0.2);
}

#[test]
fn the_same_seed_gives_the_same_result_and_another_does_not() {
    let market = minutes(&[&walk(1, 500, 0.001)]);
    let run = |seed| {
        simulate(
            &market,
            &settings(|s| (s.flow.traders, s.flow.seed) = (2_000, seed)),
        )
        .unwrap()
    };
    assert_eq!(run(7), run(7));
    assert_ne!(run(7), run(8));
}

#[test]
fn a_wide_spread_sends_the_flow_to_the_other_pool() {
    let mut wide = patient(300);
    (wide.oracle_lag, wide.drift_ppm) = (60, vec![10_000]);
    let outcome = simulate(&calm_day(), &wide).unwrap();
    assert_eq!(outcome.uamm.flow_share, Some(0.0));
    assert_eq!(outcome.uamm.trader_cost, None);
    assert_near(outcome.constant_product.flow_share.unwrap(), 1.0, 1e-9);
}

#[test]
fn an_order_goes_to_neither_pool_when_both_cost_more_than_its_tolerance() {
    let dear = settings(|s| (s.flow.traders, s.flow.tolerance_ppm, s.fee_ppm) = (300, 100, 10_000));
    let outcome = simulate(&calm_day(), &dear).unwrap();
    assert_eq!(outcome.uamm.swaps + outcome.constant_product.swaps, 0);
}

#[test]
fn at_a_steady_price_providers_gain_the_fee_less_the_managers_share() {
    let mut shared = patient(300);
    (shared.fee_ppm, shared.depth, shared.manager_share_ppm) = (3_000, 100, 250_000);
    let uamm = simulate(&calm_day(), &shared).unwrap().uamm;
    assert_near(uamm.trader_cost.unwrap(), 0.003, 0.0003);
    assert_near(uamm.lp_vs_hold, uamm.trading_gain, 1e-12);
    assert_near(uamm.lp_vs_hold / uamm.fees, 1.0, 0.15);

    shared.manager_share_ppm = 0;
    let whole = simulate(&calm_day(), &shared).unwrap().uamm;
    assert_near(uamm.fees / whole.fees, 0.75, 0.01);
}

#[test]
fn more_trades_than_the_limit_are_refused_at_once() {
    let refused = simulate(&calm_day(), &patient(u32::MAX));
    assert!(matches!(refused, Err(Error::TooManyTrades(trades)) if trades == u64::from(u32::MAX)));
}
