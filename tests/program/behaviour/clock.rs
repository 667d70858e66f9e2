//! A cluster whose clock is not Pyth's.

use anchor_lang::prelude::Pubkey;
use uamm::UammError;
use uamm_harness::{PoolSpec, Refused, TestPool, World};

use crate::guard::usdc_for;
use crate::{open, SHARE, SOL, USDC};

const SLOW: i64 = 1_800;

/// Publishes each price this far ahead of the clock.
fn publish(world: &mut World, pool: &TestPool, leads: [i64; 2]) {
    for (index, lead) in leads.into_iter().enumerate() {
        pool.publish(world, index, |it| it.publish_time += lead);
    }
}

fn refuses_all(world: &mut World, pool: &TestPool, user: Pubkey, error: UammError, log: &str) {
    for instruction in [
        pool.swap_exact_in(user, 0, 1, SOL, 0),
        pool.swap_exact_out(user, 1, 0, SOL, u64::MAX),
        pool.add_liquidity(user, &[0, USDC], 0),
        pool.remove_one(pool.creator, SHARE, 1, 0),
        pool.record_history(user),
    ] {
        world.send(&instruction).refused(error).logged(log);
    }
}

#[test]
fn with_a_slow_clock_a_true_price_is_accepted_and_an_older_one_is_not_used_after_it() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    publish(&mut world, &pool, [SLOW; 2]);
    world
        .send(&pool.add_liquidity(user, &[SOL, 150 * USDC], 1))
        .unwrap();
    let honest = usdc_for(&world, &pool, user, 1);
    // Half an hour old, and yet fresh by the clock.
    publish(&mut world, &pool, [0; 2]);
    pool.publish(&mut world, 0, |it| it.price *= 2);
    assert_eq!(usdc_for(&world, &pool, user, 1), honest);
    assert!((149 * USDC..150 * USDC).contains(&honest));
}

#[test]
fn ages_are_measured_from_the_newest_price_that_an_instruction_uses() {
    let spec = PoolSpec::sol_usdc().with(|it| it.assets[0].price_settings.drift_ppm = 1_000);
    let (mut world, pool, user) = open(spec);
    for (leads, log) in [
        ([SLOW - 61, SLOW], "SOL price is 61 s old"),
        ([SLOW, 0], "USDC price is 1800 s old"),
    ] {
        publish(&mut world, &pool, leads);
        refuses_all(&mut world, &pool, user, UammError::PriceStale, log);
    }
    // 25 s of drift take 0.5% off 37,500: 150,000·37,312.5/187,312.5.
    publish(&mut world, &pool, [SLOW - 25, SLOW]);
    assert_eq!(usdc_for(&world, &pool, user, 250), 29_879_879_879);
}

#[test]
fn a_price_may_be_two_hours_ahead_and_no_more() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    publish(&mut world, &pool, [7_200; 2]);
    assert_eq!(usdc_for(&world, &pool, user, 250), 30_000 * USDC);
    publish(&mut world, &pool, [0, 7_201]);
    let log = "USDC price is 7201 s ahead; this pool allows 7200";
    refuses_all(&mut world, &pool, user, UammError::PriceInFuture, log);
}
