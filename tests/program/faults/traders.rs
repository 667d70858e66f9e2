//! What a trader can cost the providers with timing, a slow clock or a failing token.

use uamm::state::Change;
use uamm::UammError::{CeilingExceeded, PriceStale};
use uamm_harness::{AssetSpec, PoolSpec, Refused};

use crate::market::{assert_about, million};
use crate::trial::{Trial, SOL, USDC};

/// What a pool with this target earns from a sale of so many dollars, at a fee of 0.3%.
fn earned(dollars: f64, target: f64) -> f64 {
    let fair = dollars * 0.997;
    dollars - target * fair / (target + fair)
}

#[test]
fn nine_times_the_supply_around_anothers_swap_takes_most_of_what_it_earns() {
    let mut start = Trial::new(million().fee(3_000));
    let Trial { pool, user, .. } = start.clone();
    let victim = pool.new_user(&mut start.world);
    let swap = |trader| pool.swap_exact_in(trader, 0, 1, 50 * SOL, 0);
    let deposit = pool.add_proportional(user, 9_000_000 * USDC);
    // What the providers and the intruder gain.
    let gains = |steps: &[_]| {
        let mut trial = start.clone();
        steps.iter().cloned().for_each(|step| trial.send(step));
        if pool.shares_of(&trial.world, user) > 0 {
            trial.leave(user);
        }
        (trial.worth(200.0) - 1e6, trial.dollars(trial.net(), 200.0))
    };

    let alone = earned(10_000.0, 500_000.0);
    assert_about(
        "the providers, left alone",
        gains(&[swap(victim)]).0,
        alone,
        0.005,
    );

    let diluted = earned(10_000.0, 5_000_000.0);
    let (providers, intruder) = gains(&[deposit.clone(), swap(victim)]);
    assert_about("the providers", providers, 0.1 * diluted, 0.005);
    assert_about("the intruder", intruder, 0.9 * diluted, 0.005);

    // The victim now trades where the curve is steeper, and the intruder owns most of the pool.
    let steeper = earned(110_000.0, 5_000_000.0) - earned(100_000.0, 5_000_000.0);
    let (_, intruder) = gains(&[swap(user), deposit, swap(victim)]);
    assert_about("swapping first", intruder, 0.9 * steeper - alone, 0.005);
}

#[test]
fn while_the_clock_is_slow_an_old_price_is_fresh_until_someone_uses_a_newer_one() {
    let mut start = Trial::new(million().fee(3_000).with(|spec| {
        spec.assets[0].price_settings.drift_ppm = 220;
    }));
    let (clock, market) = (start.world.now(), 204.0);
    let Trial { pool, user, .. } = start.clone();
    let swap = pool.swap_exact_in(user, 1, 0, USDC, 0);

    // Half an hour passes, in which the market gains 2% and the pool makes no trade.
    let mut true_clock = start.clone();
    true_clock.world.wait(1_800);
    true_clock.world.send(&swap).refused(PriceStale);

    // The gain of the best trade on a constant-product curve is T·(√market − √ask)².
    let best = 2_500.0 * (f64::sqrt(market) - f64::sqrt(200.0 / 0.997)).powi(2);
    assert_about("a slow clock", start.clone().arbitrage(market), best, 0.01);

    start.offer(market, clock + 1_800);
    start.send(swap);
    start.offer(200.0, clock + 1);
    assert_eq!(start.arbitrage(market), 0.0);
}

/// The part of a stable pool's worth that the user has taken, if its first token is worthless.
fn taken(trial: &Trial) -> f64 {
    100.0 * trial.dollars(trial.net(), 0.0) / 1e6
}

#[test]
fn a_ceiling_bounds_what_a_failing_token_buys_by_every_route() {
    let tokens = ["BAD", "USDC"].map(|symbol| AssetSpec::new(symbol, 6, 1, 500_000));
    let spec = PoolSpec::new(tokens.into()).with(|spec| spec.settings.depth = 100);
    let ppm = 1_500_000;
    let start = Trial::new(spec.change(Change::Ceiling { asset: 0, ppm }));
    let Trial { pool, user, .. } = start.clone();
    let deposit = |shares| pool.add_proportional(user, shares);
    let routes: [(&str, &dyn Fn(u64) -> Vec<_>); 4] = [
        ("swaps", &|it| vec![pool.swap_exact_in(user, 0, 1, it, 0)]),
        ("deposits", &|it| {
            vec![pool.add_liquidity(user, &[it, 0], 0)]
        }),
        ("remove_one", &|it| {
            vec![deposit(it), pool.remove_one(user, it, 1, 0)]
        }),
        ("swaps in a deepened pool", &|it| {
            vec![
                deposit(9_000_000 * USDC),
                pool.swap_exact_in(user, 0, 1, 10 * it, 0),
            ]
        }),
    ];
    for (name, route) in routes {
        let mut trial = start.clone();
        // Each amount is tried until the ceiling refuses it, and then half of it.
        let mut amount = 200_000 * USDC;
        while amount > USDC {
            let mut next = trial.clone();
            match route(amount)
                .iter()
                .try_for_each(|it| next.world.send(it).map(drop))
            {
                Ok(()) => trial = next,
                Err(failure) if failure.is(CeilingExceeded) => amount /= 2,
                Err(failure) => panic!("{failure:#?}"),
            }
            if pool.shares_of(&trial.world, user) > 0 {
                trial.leave(user);
            }
        }
        // The ceiling leaves room for 250,000, which buy this much at a depth of 100.
        assert_about(name, taken(&trial), 25.0 * 50_000.0 / 50_250.0, 0.001);
    }

    // The room is measured from the target, so a pool that is short of the token has more of it.
    let mut trial = start.clone();
    let earlier = pool.new_user(&mut trial.world);
    trial.send(pool.swap_exact_in(earlier, 1, 0, 250_000 * USDC, 0));
    let room = 750_000 * USDC - pool.reserves(&trial.world)[0];
    trial.send(pool.swap_exact_in(user, 0, 1, room, 0));
    assert_about("from half its target", taken(&trial), 49.75, 0.01);
}

#[test]
fn a_sole_provider_can_give_its_pool_any_past_return_for_next_to_nothing() {
    let mut trial = Trial::new(million());
    let Trial { pool, user, .. } = trial.clone();
    trial.send(pool.add_proportional(user, 1_000_000 * USDC));
    trial.leave(pool.creator);
    trial.send(pool.record_history(user));
    // It pays slippage to itself.
    trial.send(pool.swap_exact_in(user, 0, 1, 1_396 * SOL, 0));
    trial.world.wait(86_400);
    pool.refresh_prices(&mut trial.world);
    trial.send(pool.record_history(user));
    trial.leave(user);

    let entry = *pool.history(&trial.world).latest().unwrap();
    let percent = 100.0 * (entry.share_value as f64 / entry.basket_value as f64 - 1.0);
    let slippage = 279_200f64.powi(2) / 779_200.0;
    assert_about(
        "the day's return, in percent",
        percent,
        slippage / 1e4,
        0.001,
    );
    assert!(trial.dollars(trial.net(), 200.0) > -0.01);
}
