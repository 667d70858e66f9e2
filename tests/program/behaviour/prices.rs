use anchor_lang::prelude::Pubkey;
use pyth_solana_receiver_sdk::price_update::VerificationLevel;
use solana_instruction::Instruction;
use uamm::external::PYTH_RECEIVERS;
use uamm::plan::SwapResult;
use uamm::UammError;
use uamm_harness::{PoolSpec, PriceUpdate, Refused, TestPool, World};

use crate::{open, SHARE, SOL, USDC};

/// Everything that uses the price of SOL, on either side.
fn priced(pool: &TestPool, user: Pubkey) -> [Instruction; 4] {
    [
        pool.swap_exact_in(user, 0, 1, SOL, 0),
        pool.swap_exact_out(user, 1, 0, SOL, u64::MAX),
        pool.add_liquidity(user, &[0, USDC], 0),
        pool.remove_one(pool.creator, SHARE, 1, 0),
    ]
}

/// A pool 100 s after it opened, whose SOL price has been published again with a change.
fn with_sol_price(change: impl FnOnce(&mut PriceUpdate)) -> (World, TestPool, Pubkey) {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    world.wait(100);
    pool.refresh_prices(&mut world);
    pool.publish(&mut world, 0, change);
    (world, pool, user)
}

#[track_caller]
fn refuses(error: UammError, log: &str, change: impl FnOnce(&mut PriceUpdate)) {
    let (mut world, pool, user) = with_sol_price(change);
    for instruction in priced(&pool, user) {
        world.send(&instruction).refused(error).logged(log);
    }
}

#[track_caller]
fn accepts(change: impl FnOnce(&mut PriceUpdate)) {
    let (mut world, pool, user) = with_sol_price(change);
    for instruction in priced(&pool, user) {
        world.send(&instruction).unwrap();
    }
}

fn usdc_for_250_sol(world: &World, pool: &TestPool, user: Pubkey) -> u64 {
    let swapped = world.simulate(&pool.swap_exact_in(user, 0, 1, 250 * SOL, 0));
    swapped.unwrap().returned::<SwapResult>().amount_out
}

#[test]
fn a_price_is_accepted_until_it_is_max_age_old() {
    accepts(|it| it.publish_time -= 60);
    accepts(|it| it.publish_time += 60);
    refuses(
        UammError::PriceStale,
        "SOL price is 61 s old; this pool allows 60",
        |it| it.publish_time -= 61,
    );
    refuses(UammError::PriceInFuture, "ahead", |it| {
        it.publish_time = i64::MAX
    });
    refuses(UammError::PriceStale, "100 s old", |it| {
        it.publish_time = i64::MIN
    });
}

#[test]
fn a_price_must_be_positive_and_certain_enough() {
    refuses(UammError::PriceNotPositive, "found 0", |it| it.price = 0);
    refuses(
        UammError::PriceNotPositive,
        "found -9223372036854775808",
        |it| it.price = i64::MIN,
    );
    accepts(|it| it.confidence = 300_000_000);
    refuses(
        UammError::PriceUncertain,
        "by 20001 ppm; this pool allows 20000",
        |it| it.confidence = 300_000_001,
    );
    refuses(UammError::PriceUncertain, "uncertain", |it| {
        it.confidence = u64::MAX
    });
}

#[test]
fn extreme_exponents_are_refused() {
    for exponent in [i32::MIN, -31, 13, i32::MAX] {
        refuses(
            UammError::PriceExponentOutOfRange,
            &format!("found {exponent}"),
            |it| it.exponent = exponent,
        );
    }
    for (price, exponent) in [(150, 0), (15, 1), (1_500_000_000_000_000_000, -16)] {
        let (world, pool, user) = with_sol_price(|it| (it.price, it.exponent) = (price, exponent));
        assert!(
            (30_000 * USDC - 1..=30_000 * USDC).contains(&usdc_for_250_sol(&world, &pool, user))
        );
    }
}

#[test]
fn only_a_fully_verified_update_of_the_feed_from_a_pyth_receiver_serves() {
    PYTH_RECEIVERS
        .into_iter()
        .for_each(|receiver| accepts(|it| it.receiver = receiver));
    refuses(UammError::PriceWrongOwner, &uamm::ID.to_string(), |it| {
        it.receiver = uamm::ID
    });
    let partly = VerificationLevel::Partial { num_signatures: 5 };
    refuses(UammError::PriceNotVerified, "found 5", |it| {
        it.verification = partly
    });
    refuses(UammError::PriceWrongFeed, &"ab".repeat(32), |it| {
        it.feed_id = [0xab; 32]
    });
    refuses(UammError::PriceWrongFeed, "expected", |it| {
        it.feed_id[31] ^= 1
    });
}

#[test]
fn a_wrong_discriminator_an_unknown_level_and_short_data_are_malformed() {
    let faults: [fn(&mut Vec<u8>); 4] = [
        |data| data[7] ^= 1,
        |data| data[40] = 2,
        |data| data.truncate(132),
        |data| data.clear(),
    ];
    for fault in faults {
        let (mut world, pool, user) = with_sol_price(|_| {});
        world.edit(pool.assets[0].price_account, fault);
        for instruction in priced(&pool, user) {
            world.send(&instruction).refused(UammError::PriceMalformed);
        }
    }
}

#[test]
fn an_update_that_is_no_newer_gives_way_to_the_stored_price() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    world.wait(70);
    pool.publish(&mut world, 1, |_| {});
    // A trader posts $200 in an account of their own, while the usual one is stale at $150.
    let (posted, mut update) = (world.new_key(), pool.price_update(&world, 0));
    update.price = 200 * 100_000_000;
    world.post_price(posted, &update);
    let mut deposit = pool.add_liquidity(user, &[SOL, 150 * USDC], 0);
    deposit.accounts[9].pubkey = posted;
    world.send(&deposit).unwrap();
    assert_eq!(pool.state(&world).assets[0].reading.price, update.price);

    let at_200 = 150_150 * 50_000 * USDC / 200_150;
    assert_eq!(usdc_for_250_sol(&world, &pool, user), at_200);
    pool.publish(&mut world, 0, |it| it.price *= 9);
    assert_eq!(
        usdc_for_250_sol(&world, &pool, user),
        at_200,
        "the same second is no newer"
    );
}

#[test]
fn the_spread_counts_the_confidence_and_the_root_of_the_age() {
    let spec = PoolSpec::sol_usdc().with(|it| {
        it.assets[0].confidence = 250_000_000;
        it.assets[0].price_settings.confidence_multiple_ppm = 6_000_000;
        it.assets[0].price_settings.drift_ppm = 10_000;
    });
    let (mut world, pool, user) = open(spec);
    world.wait(25);
    // The bid is 150 − 6·2.5 − 150·1%·√25 = 127.5, so the fair amount is 31,875.
    assert_eq!(
        usdc_for_250_sol(&world, &pool, user),
        150_000 * 31_875 * USDC / 181_875
    );
    // The ask is 172.5, and 200 SOL from the target cost a fair 250.
    let bought = world
        .send(&pool.swap_exact_out(user, 1, 0, 200 * SOL, u64::MAX))
        .unwrap();
    assert_eq!(bought.returned::<SwapResult>().amount_in, 43_125 * USDC);
}

#[test]
fn a_spread_of_more_than_half_the_price_is_refused() {
    let spec = PoolSpec::sol_usdc().with(|it| {
        it.assets
            .iter_mut()
            .for_each(|asset| asset.price_settings.max_age = 3_600);
        it.assets[0].price_settings.drift_ppm = 10_000;
    });
    let (mut world, pool, user) = open(spec);
    world.wait(2_500);
    assert_eq!(
        usdc_for_250_sol(&world, &pool, user),
        150_000 * 18_750 * USDC / 168_750
    );
    world.wait(1);
    world
        .send(&priced(&pool, user)[0])
        .refused(UammError::SpreadTooWide)
        .logged("2501 s old");
}

#[test]
fn when_every_feed_has_stopped_only_the_proportional_instructions_work() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    world.wait(86_400);
    for instruction in priced(&pool, user) {
        world.send(&instruction).refused(UammError::PriceStale);
    }
    world.send(&pool.add_proportional(user, SHARE)).unwrap();
    world.send(&pool.remove_liquidity(user, SHARE, 0)).unwrap();
}
