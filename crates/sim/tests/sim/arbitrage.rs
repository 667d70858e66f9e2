use uamm_math::{swap_exact_in, Asset, Atoms, OraclePrice, Price, PriceSettings, Terms};
use uamm_sim::{ledger, simulate};

use crate::{assert_near, minutes, settings, walk, START};

#[test]
fn a_fresh_oracle_leaves_nothing_to_arbitrage() {
    let market = minutes(&[&walk(1, 300, 0.01), &walk(2, 300, 0.01)]);
    let fresh = settings(|s| (s.oracle_lag, s.fee_ppm, s.drift_ppm) = (0, 0, vec![0]));
    let outcome = simulate(&market, &fresh).unwrap();
    assert_eq!((outcome.uamm.swaps, outcome.uamm.lp_vs_hold), (0, 0.0));
    assert!(outcome.constant_product.arbitrage > 0.0);
}

#[test]
fn constant_product_with_no_fee_is_worth_the_geometric_mean() {
    let free = settings(|s| s.fee_ppm = 0);
    let pair = simulate(&minutes(&[&[100.0, 30.0, 400.0]]), &free).unwrap();
    assert_near(pair.constant_product.final_value, 2e6, 0.01);
    assert_near(pair.constant_product.lp_vs_hold, -0.5, 1e-8);
    assert_near(
        pair.constant_product.worst_drawdown,
        1.0 - 0.3f64.sqrt(),
        1e-8,
    );
    assert_near(pair.hold.worst_drawdown, 0.35, 1e-8);

    let three = simulate(&minutes(&[&[100.0, 121.0], &[5.0, 5.5]]), &free).unwrap();
    assert_near(three.constant_product.final_value, 1.1e6, 1.0);
    assert_near(three.hold.final_value, 1e6 * (1.21 + 1.1 + 1.0) / 3.0, 0.01);
}

#[test]
fn depth_multiplies_the_loss_to_a_stale_price() {
    // From its target, a curve of width W gives up W·(√r − 1)² to a rise by the factor r.
    for depth in [1, 5, 50] {
        let stale = settings(|s| (s.fee_ppm, s.drift_ppm, s.depth) = (0, vec![0], depth));
        let uamm = simulate(&minutes(&[&[100.0, 102.01]]), &stale)
            .unwrap()
            .uamm;
        assert_near(uamm.arbitrage, 0.5 * f64::from(depth) * 1e-4, 1e-9);
        assert_near(uamm.lp_vs_hold, -uamm.arbitrage, 1e-9);
        assert_near(uamm.worst_drawdown_vs_hold, uamm.arbitrage, 1e-9);
    }
}

#[test]
fn a_deep_pool_can_be_bought_down_to_its_last_atom() {
    let deep = settings(|s| s.depth = 100);
    let ledger = ledger(&minutes(&[&[100.0, 200.0, 400.0]]), &deep).unwrap();
    assert_eq!(ledger.tokens[0].reserve, Atoms(1));
}

#[test]
fn the_oracle_shows_the_latest_row_that_is_old_enough() {
    let market = minutes(&[&[100.0, 110.0, 130.0, 170.0, 250.0]]);
    let trades = ledger(&market, &settings(|s| s.oracle_lag = 61))
        .unwrap()
        .trades;
    let times = trades
        .iter()
        .map(|trade| (trade.time - START, trade.publish_time - START));
    assert_eq!(
        times.collect::<Vec<_>>(),
        [(60, 0), (120, 0), (180, 60), (240, 120)]
    );
}

#[test]
fn no_other_size_or_direction_earns_the_arbitrageur_more() {
    let prices = walk(3, 60, 0.02);
    for (depth, input_slippage) in [(1, false), (1, true), (7, false), (7, true), (100, true)] {
        let chosen = settings(|s| (s.depth, s.input_slippage) = (depth, input_slippage));
        let terms = Terms::new(chosen.fee_ppm, depth, input_slippage).unwrap();
        let ledger = ledger(&minutes(&[&prices]), &chosen).unwrap();
        let tokens = &ledger.tokens;
        let mut reserves = [tokens[0].deposit, tokens[1].deposit];
        assert!(ledger.trades.len() > 20);

        for row in 1..prices.len() {
            let first = tokens[0].first_price;
            let price = (first.price as f64 * prices[row - 1] / prices[0]) as i64;
            let drift = PriceSettings {
                drift_ppm: chosen.drift_ppm[0],
                ..PriceSettings::NO_SPREAD
            };
            let stale = Price::new(
                OraclePrice { price, ..first },
                tokens[0].decimals,
                60,
                &drift,
            );
            let shown = [stale.unwrap(), Price::exact(1, 0, 6).unwrap()];
            let assets = [0, 1].map(|i| Asset {
                reserve: reserves[i],
                target: tokens[i].deposit,
                price: shown[i],
            });
            let values = [prices[row] / 10f64.powi(tokens[0].decimals.into()), 1e-6];

            let mut earned = 0.0;
            for trade in ledger
                .trades
                .iter()
                .filter(|trade| trade.time == START + 60 * row as i64)
            {
                earned += trade.output.0 as f64 * values[trade.buy]
                    - trade.input.0 as f64 * values[trade.sell];
                reserves[trade.sell].0 += trade.input.0;
                reserves[trade.buy].0 -= trade.output.0;
            }
            // Sizes from $1 to $3 million, 3% apart.
            for (sell, buy) in [(0, 1), (1, 0)] {
                for dollars in (0..500).map(|step| 1.03f64.powi(step)) {
                    let input = Atoms((dollars / values[sell]) as u64);
                    if let Ok(output) = swap_exact_in(terms, &assets[sell], &assets[buy], input) {
                        let profit = output.0 as f64 * values[buy] - dollars;
                        assert!(
                            profit <= earned + 1e-4,
                            "row {row}: {profit} beats {earned}"
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn the_price_of_a_whole_token_does_not_change_the_result() {
    let prices = walk(4, 200, 0.01);
    let gain = |scale: f64| {
        let scaled: Vec<f64> = prices.iter().map(|price| price * scale).collect();
        simulate(&minutes(&[&scaled]), &settings(|_| ()))
            .unwrap()
            .uamm
            .lp_vs_hold
    };
    for scale in [1e-13, 1e-7, 1e3, 1e9] {
        assert_near(gain(scale), gain(1.0), 1e-8);
    }
}

#[test]
fn a_token_that_loses_nearly_all_its_worth_still_replays() {
    let prices: Vec<f64> = (0..100).map(|row| 100.0 * 0.85f64.powi(row)).collect();
    let outcome = simulate(&minutes(&[&prices]), &settings(|s| s.depth = 10)).unwrap();
    // Every fall is by the same factor, so the first takes all the dollars that any would.
    let bid = (1.0 - 5e-4) * (1.0 - 2.2e-4 * 60f64.sqrt());
    assert_near(
        outcome.uamm.lp_vs_hold,
        -5.0 * (1.0 - (0.85 / bid).sqrt()),
        1e-5,
    );
}

#[test]
fn a_spread_over_half_the_price_stops_trading_and_is_counted() {
    let market = uamm_sim::Market::new(vec![crate::history(START, crate::DAY, &[1.0, 4.0, 1.0])]);
    let outcome = simulate(&market.unwrap(), &settings(|s| s.drift_ppm = vec![2_000])).unwrap();
    assert_eq!((outcome.refused_rows, outcome.uamm.swaps), (2, 0));
    assert!(outcome.refusal_warning().unwrap().contains("2 rows"));
}
