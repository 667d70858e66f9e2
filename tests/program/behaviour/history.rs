//! `record_history`, in a pool that opens with 1,000 SOL at $150 and 150,000 USDC.

use anchor_lang::prelude::Pubkey;
use uamm::state::{Basket, HistoryEntry};
use uamm::UammError;
use uamm_harness::{quote, PoolSpec, Refused, TestPool, World, START_TIME};

use crate::{open, SHARE, SOL, USDC};

const HOUR: i64 = 3_600;
const DOLLAR: u64 = 1_000_000_000;

/// Records an entry an hour later, with SOL at a price.
fn record(world: &mut World, pool: &TestPool, payer: Pubkey, sol: i64) -> HistoryEntry {
    world.wait(HOUR);
    pool.refresh_prices(world);
    pool.publish(world, 0, |it| it.price = sol * 100_000_000);
    world.send(&pool.record_history(payer)).unwrap();
    *pool.history(world).latest().unwrap()
}

#[test]
fn an_entry_has_a_shares_value_its_baskets_and_the_volume_and_moves_nothing() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc().fee(40_000));
    let entry = |hours, share_value, basket_value, volume, fees| HistoryEntry {
        time: START_TIME + hours * HOUR,
        share_value,
        basket_value,
        volume: volume * USDC,
        fees: fees * USDC,
    };
    assert_eq!(
        record(&mut world, &pool, user, 150),
        entry(1, DOLLAR, DOLLAR, 0, 0)
    );
    // 625 SOL count for 90,000, and buy 150,000·90,000/240,000 = 56,250.
    world
        .send(&pool.swap_exact_in(user, 0, 1, 625 * SOL, 0))
        .unwrap();
    let (state, vaults) = (pool.state(&world), pool.assets.iter().map(|it| it.vault));
    let vaults: Vec<_> = vaults.map(|vault| (vault, world.account(vault))).collect();
    // (1,625·120 + 93,750)/300,000, and (1,000·120 + 150,000)/300,000.
    let expected = entry(2, 962_500_000, 900_000_000, 75_000, 3_000);
    assert_eq!(record(&mut world, &pool, user, 120), expected);
    assert_eq!(pool.state(&world), state);
    assert!(vaults
        .iter()
        .all(|(vault, before)| world.account(*vault) == *before));

    // Neither a deposit nor a withdrawal is volume or gain.
    world
        .send(&pool.add_proportional(user, 30_000 * SHARE))
        .unwrap();
    world
        .send(&pool.remove_liquidity(pool.creator, 90_000 * SHARE, 0))
        .unwrap();
    let time = START_TIME + 3 * HOUR;
    assert_eq!(
        record(&mut world, &pool, user, 120),
        HistoryEntry { time, ..expected }
    );
}

#[test]
fn a_change_of_basket_is_no_gain_and_holding_follows_the_new_one() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    record(&mut world, &pool, user, 150);
    let basket = Basket {
        amounts: vec![2_000 * SOL, 100_000 * USDC],
        shares: 7 * SHARE,
    };
    world
        .send(&pool.propose_settings(|it| it.basket = Some(basket)))
        .unwrap();
    world.send(&pool.apply_settings()).unwrap();
    let same = record(&mut world, &pool, user, 200);
    assert_eq!(
        (same.share_value, same.basket_value),
        (1_166_666_666, 1_166_666_666)
    );
    // The new basket goes from 500,000 to 300,000, and the reserves from 350,000 to 250,000.
    let fallen = record(&mut world, &pool, user, 100);
    assert_eq!(fallen.share_value, 833_333_333);
    assert!(fallen.basket_value.abs_diff(700_000_000) <= 1);
}

#[test]
fn it_takes_one_entry_an_hour_at_prices_that_the_pool_would_accept() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    world.set_lamports(pool.history_address(), 1_000_000);
    let call = pool.record_history(user);
    world.send(&call).unwrap();
    world.wait(HOUR - 1);
    world.send(&call).refused(UammError::PriceStale);
    pool.refresh_prices(&mut world);
    world
        .send(&call)
        .refused(UammError::HistoryTooSoon)
        .logged("found 3599, limit 3600");
    world.wait(1);
    world.send(&call).unwrap();
    world.wait(-60);
    world.send(&call).refused(UammError::HistoryTooSoon);
    assert_eq!(pool.history(&world).entries().len(), 2);

    let unopened = PoolSpec::sol_usdc().create(&mut world);
    world
        .send(&unopened.record_history(user))
        .refused(UammError::NotOpen);
}

#[test]
fn a_gift_a_pause_a_frozen_vault_and_a_keeper_change_no_entry_and_a_seizure_does() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc().guard(10, 60));
    let keeper = pool.new_keeper(&mut world);
    let closing = pool.post_guard(keeper, 1, START_TIME + HOUR, &[quote(1.0, 1.0); 2]);
    world.send(&closing).unwrap();
    world.send(&pool.set_paused(true, true)).unwrap();
    world.set_balance(pool.assets[0].vault, 9_000 * SOL);
    world.set_frozen(pool.assets[1].vault, true);
    assert_eq!(record(&mut world, &pool, user, 150).share_value, DOLLAR);
    world.set_balance(pool.assets[0].vault, 500 * SOL);
    assert_eq!(
        record(&mut world, &pool, user, 150).share_value,
        750_000_000
    );
}

#[test]
fn it_keeps_the_latest_48_entries_and_the_first_of_each_of_180_days() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    let mut times = Vec::new();
    for _ in 0..200 * 3 {
        world.wait(7 * HOUR);
        times.push(record(&mut world, &pool, user, 150).time);
    }
    let mut firsts = times.clone();
    firsts.dedup_by_key(|time| *time / 86_400);
    let mut expected = [&firsts[firsts.len() - 180..], &times[times.len() - 48..]].concat();
    expected.sort_unstable();
    expected.dedup();
    let kept: Vec<_> = pool
        .history(&world)
        .entries()
        .iter()
        .map(|it| it.time)
        .collect();
    assert_eq!(kept, expected);
}
