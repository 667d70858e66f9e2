//! What a dishonest keeper can cost the providers, against a twin pool that has no spread.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use uamm::state::GuardQuote;
use uamm::UammError::SpreadTooWide;
use uamm_harness::{quote, PoolSpec, Refused};

use crate::market::{assert_about, million};
use crate::trial::{Trial, SOL, USDC};

/// A fee of 1 bp, a day's timelock, and a spread of 2% for when no post is live.
fn guarded(depth: u8) -> PoolSpec {
    let spec = million().fee(100).guard(depth, 10);
    spec.with(|spec| {
        spec.timelock = 86_400;
        spec.assets[0].confidence = 400_000_000;
        spec.assets[0].price_settings.confidence_multiple_ppm = 1_000_000;
    })
}

#[test]
fn a_hostile_keeper_costs_what_no_spread_costs_and_the_manager_can_name_one_at_once() {
    for depth in [1, 10, 100] {
        let mut trial = Trial::new(guarded(depth));
        assert_eq!(trial.stale_loss(|_, _, _| {}), 0.0);
        trial.send(trial.pool.set_keeper(trial.user));
        let honest = |trial: &mut Trial, _, market| trial.post(market, market);
        assert_eq!(trial.stale_loss(honest), 0.0);

        // It posts on the wrong side of Pyth's price, and is held to that price.
        let loss = trial.stale_loss(|trial, pyth, market| {
            let posted = pyth + 20.0 * (pyth - market);
            trial.post(posted, posted)
        });
        let what = format!("a hostile keeper at depth {depth}");
        assert_about(
            &what,
            loss,
            trial.stale_loss_on_paper(depth.into()),
            0.01 + loss / 1e4,
        );
    }
}

#[test]
fn a_hostile_keeper_can_close_the_pool_and_keep_an_old_price_for_itself() {
    let mut start = Trial::new(million().fee(100).guard(10, 10));
    start.send(start.pool.set_keeper(start.user));
    let opened = start.world.now();
    // SOL falls from $200 to $190 within `max_age`, and the feed follows a step behind.
    let fall = |trial: &mut Trial, step: u8| {
        trial.world.wait(6);
        let pyth = 200.0 - f64::from(step);
        trial.offer(pyth, trial.world.now());
        pyth
    };
    // From the target, the best sale gains `depth·T·(1 − √(market/price/(1 − fee)))²`.
    let best = |market: f64| 5e6 * (1.0 - (market / 200.0 / 0.9999).sqrt()).powi(2);

    let (mut open, mut taken) = (start.clone(), 0.0);
    for step in 0..10 {
        let pyth = fall(&mut open, step);
        open.post(pyth, pyth);
        taken += open.arbitrage(pyth - 1.0);
    }
    assert_about("with no spread", taken, best(199.0), 0.1);

    let mut closed = start;
    for step in 0..10 {
        fall(&mut closed, step);
        closed.post(1.0, 1_000.0);
        let swap = closed.pool.swap_exact_in(closed.user, 0, 1, SOL, 0);
        closed.world.send(&swap).refused(SpreadTooWide);
    }
    // No trade has stored a newer price, so the keeper can post the minute's first update.
    closed.offer(200.0, opened);
    closed.post(200.0, 200.0);
    assert_about("held back", closed.arbitrage(190.0), best(190.0), 0.1);
}

#[test]
fn no_post_gives_a_trade_more_than_a_pool_with_no_spread_at_the_greater_depth() {
    let mut rng = ChaCha8Rng::seed_from_u64(12);
    let (mut compared, mut equal) = (0, 0);
    for (own, guards, input_slippage) in
        [(1, 10, false), (20, 2, true), (1, 100, true), (3, 3, false)]
    {
        let start = |spec: PoolSpec, depth| {
            let mut trial = Trial::new(spec.with(|spec| {
                (spec.settings.depth, spec.settings.input_slippage) = (depth, input_slippage)
            }));
            trial.send(trial.pool.add_proportional(trial.user, 1_000_000 * USDC));
            trial
        };
        let twin = start(million().fee(100), own.max(guards));
        let mut trial = start(guarded(guards), own);
        trial.send(trial.pool.set_keeper(trial.user));
        for sequence in 1..=100 {
            let mut any = |dollars: f64| {
                let bid = dollars * rng.random_range(0.45..1.55f64).powi(rng.random_range(0..2));
                let usual = quote(bid, bid * [1.0, 1.001, 1.2][rng.random_range(0..3)]);
                let exponent = [rng.random_range(-30..=12), -8][usize::from(rng.random_bool(0.9))];
                GuardQuote { exponent, ..usual }
            };
            let quotes = [any(200.0), any(1.0)];
            let expires = trial.world.now() + rng.random_range(-1..=11);
            trial.send(
                trial
                    .pool
                    .post_guard(trial.user, sequence, expires, &quotes),
            );

            let (asset, part) = (rng.random_range(0..2), rng.random_range(1..=900));
            let amount = |index: usize| [5 * SOL, 1_000 * USDC][index] * part;
            let mut deposit = [0, 0];
            deposit[asset] = amount(asset);
            // What each trade gains its sender, or minus what it costs.
            let results = |Trial { world, pool, user }: &Trial| {
                let (sell, buy) = (asset, 1 - asset);
                let trades = [
                    (pool.swap_exact_in(*user, sell, buy, amount(sell), 0), 1, 1),
                    (
                        pool.swap_exact_out(*user, sell, buy, amount(buy), u64::MAX),
                        0,
                        -1,
                    ),
                    (pool.add_liquidity(*user, &deposit, 0), 0, 1),
                    (pool.remove_one(*user, amount(1), asset, 0), 0, 1),
                ];
                trades.map(|(trade, word, sign)| {
                    let returned = world.simulate(&trade).ok()?.return_data;
                    let result = bytemuck::pod_read_unaligned::<u64>(&returned[8 * word..][..8]);
                    Some(sign * i128::from(result))
                })
            };
            for pair in results(&trial).into_iter().zip(results(&twin)) {
                // The twin refuses a trade that would pay for the whole of its reserve.
                if let (Some(result), Some(most)) = pair {
                    assert!(result <= most, "{result} against {most} with {quotes:?}");
                    compared += 1;
                    equal += u32::from(result == most);
                }
            }
        }
    }
    assert!(compared > 800 && equal > 50, "{compared} and {equal}");
}
