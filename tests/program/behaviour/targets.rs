//! Targets that rise with earnings, in a pool that opens with 1,000 SOL at $150 and 150,000 USDC.

use anchor_lang::prelude::Pubkey;
use uamm::state::{Basket, Change};
use uamm_harness::{PoolSpec, TestPool, World};

use crate::arbitrage::Market;
use crate::{open, SHARE, SOL, USDC};

/// Gives the providers tokens, as fees would, in a way that raises no target.
fn set_reserves(world: &mut World, pool: &TestPool, reserves: &[u64]) {
    let mut state = pool.state(world);
    for (asset, &reserve) in state.assets.iter_mut().zip(reserves) {
        asset.reserve = reserve;
        world.set_balance(asset.vault, reserve);
    }
    let bytes = bytemuck::bytes_of(&state);
    world.edit(pool.address, |data| data[8..].copy_from_slice(bytes));
}

fn with_surplus(spec: PoolSpec) -> (World, TestPool, Pubkey) {
    let (mut world, pool, user) = open(spec);
    set_reserves(&mut world, &pool, &[1_299 * SOL, 180_150 * USDC]);
    (world, pool, user)
}

#[test]
fn targets_rise_by_one_factor_until_the_nearest_meets_its_reserve() {
    let (mut world, pool, user) = with_surplus(PoolSpec::sol_usdc());
    world.send(&pool.swap_exact_in(user, 0, 1, SOL, 0)).unwrap();
    assert_eq!(pool.reserves(&world), [1_300 * SOL, 180_000 * USDC]);
    assert_eq!(pool.targets(&world), [1_200 * SOL, 180_000 * USDC]);
    let state = pool.state(&world);
    state.invariant().unwrap();
    assert_eq!(state.basket_target(&state.assets[0]), Ok(1_000 * SOL));

    // The next sale pays slippage from the risen target: 180,000·45,000/225,000.
    let sale = pool.swap_exact_in(user, 0, 1, 300 * SOL, 0);
    world.send(&sale).unwrap();
    assert_eq!(pool.reserves(&world)[1], (180_000 - 36_000) * USDC);
    assert_eq!(pool.targets(&world), [1_200 * SOL, 180_000 * USDC]);
    let half = pool.remove_liquidity(pool.creator, 150_000 * SHARE, 0);
    world.send(&half).unwrap();
    assert_eq!(pool.targets(&world), [600 * SOL, 90_000 * USDC]);
}

#[test]
fn every_reserve_must_be_past_the_margin() {
    for (btc, rises) in [(200_020_000, false), (200_020_001, true)] {
        let (mut world, pool, user) = open(PoolSpec::of(3));
        let before = pool.targets(&world);
        set_reserves(&mut world, &pool, &[2_000 * SOL, 300_000 * USDC, btc]);
        world.send(&pool.swap_exact_in(user, 0, 1, SOL, 0)).unwrap();
        let risen = [1_000_100_005_000, 150_015_000_750, btc];
        assert_eq!(
            pool.targets(&world),
            if rises { &risen } else { &before[..] }
        );
    }
}

#[test]
fn every_instruction_but_remove_liquidity_raises_targets_unless_they_are_fixed() {
    for fixed in [false, true] {
        let spec = PoolSpec::sol_usdc().change(Change::FixedTargets(fixed));
        let (mut world, pool, user) = with_surplus(spec);
        world.send(&pool.propose_settings(|_| {})).unwrap();
        for (instruction, raises) in [
            (pool.swap_exact_out(user, 1, 0, SOL, u64::MAX), true),
            (
                TestPool::through_anchor(pool.swap_exact_in(user, 0, 1, SOL, 0)),
                true,
            ),
            (pool.add_liquidity(user, &[SOL, 0], 0), true),
            (pool.add_proportional(user, SHARE), true),
            (pool.remove_one(pool.creator, SHARE, 0, 0), true),
            (pool.apply_settings(), true),
            (pool.remove_liquidity(pool.creator, SHARE, 0), false),
        ] {
            let mut world = world.clone();
            world.send(&instruction).unwrap();
            pool.state(&world).invariant().unwrap();
            let is_met = pool.targets(&world)[1] == pool.reserves(&world)[1];
            assert_eq!(is_met, raises && !fixed, "{:?}", &instruction.data[..8]);
        }
    }
}

#[test]
fn proportions_do_not_drift_and_the_factor_can_pass_a_billion() {
    let tiny = PoolSpec::sol_usdc().with(|it| {
        (it.assets[0].deposit, it.assets[1].deposit) = (7_000_001, 1_000_003);
    });
    let (mut world, pool, user) = open(tiny);
    for _ in 0..300 {
        let targets = pool.targets(&world);
        let reserves = [targets[0] + targets[0] / 11, targets[1] + targets[1] / 13];
        set_reserves(&mut world, &pool, &reserves);
        world.send(&pool.swap_exact_in(user, 0, 1, 7, 0)).unwrap();
    }
    let [sol, usdc] = [0, 1].map(|index| u128::from(pool.targets(&world)[index]));
    assert!(usdc > 1_000_003 * 1_000_000_000);
    assert_eq!(sol, (usdc * 7_000_001).div_ceil(1_000_003));
    let all = pool.shares_of(&world, pool.creator);
    world
        .send(&pool.remove_liquidity(pool.creator, all, 0))
        .unwrap();
    pool.state(&world).invariant().unwrap();
}

#[test]
fn a_new_basket_replaces_risen_targets_and_fixing_them_keeps_them() {
    let (mut world, pool, user) = with_surplus(PoolSpec::sol_usdc());
    let basket = Basket {
        amounts: vec![2_000 * SOL, 100_000 * USDC],
        shares: 300_000 * SHARE,
    };
    for (proposal, targets) in [
        (
            pool.propose_changes(&[Change::FixedTargets(true)]),
            [1_200 * SOL, 180_000 * USDC],
        ),
        (
            pool.propose_settings(|it| it.basket = Some(basket)),
            [2_000 * SOL, 100_000 * USDC],
        ),
    ] {
        let mut world = world.clone();
        let sale = pool.swap_exact_in(user, 0, 1, SOL, 0);
        for instruction in [sale, proposal, pool.apply_settings()] {
            world.send(&instruction).unwrap();
        }
        assert_eq!(pool.targets(&world), targets);
    }
    // Lowering the basket cannot switch the curve off.
    let low = Basket {
        amounts: vec![SOL, 150 * USDC],
        shares: 300_000 * SHARE,
    };
    world
        .send(&pool.propose_settings(|it| it.basket = Some(low)))
        .unwrap();
    world.send(&pool.apply_settings()).unwrap();
    assert_eq!(pool.targets(&world), [1_201 * SOL, 180_150 * USDC]);
}

/// What arbitrage takes in ten moves of 1%, up and down in turn, each of which the oracle learns
/// only afterwards. It is a part of the pool's worth.
fn stale_loss(mut world: World, pool: &TestPool, user: Pubkey) -> f64 {
    let worth = Market::at(150.0).worth(&pool.reserves(&world));
    let mut taken = 0.0;
    for step in 0..10 {
        let market = Market::at([151.5, 150.0][step % 2]);
        taken += market.arbitrage(&mut world, pool, user);
        market.publish(&mut world, pool);
    }
    taken / worth
}

fn earn_a_tenth(world: &mut World, pool: &TestPool, user: Pubkey) {
    let worth = |world: &World| Market::at(150.0).worth(&pool.reserves(world));
    let (start, fee) = (worth(world), |ppm| {
        pool.propose_settings(|it| it.settings.fee_ppm = ppm)
    });
    for instruction in [fee(50_000), pool.apply_settings()] {
        world.send(&instruction).unwrap();
    }
    while worth(world) < 1.1 * start {
        world
            .send(&pool.swap_exact_in(user, 0, 1, 10 * SOL, 0))
            .unwrap();
        world
            .send(&pool.swap_exact_in(user, 1, 0, 1_500 * USDC, 0))
            .unwrap();
    }
    for instruction in [fee(500), pool.apply_settings()] {
        world.send(&instruction).unwrap();
    }
}

fn empty(world: &mut World, pool: &TestPool) {
    let all = pool.shares_of(world, pool.creator);
    world
        .send(&pool.remove_liquidity(pool.creator, all, 0))
        .unwrap();
}

fn refill(world: &mut World, pool: &TestPool, user: Pubkey) {
    let deposit = pool.add_liquidity(user, &[1_000 * SOL, 150_000 * USDC], 1);
    world.send(&deposit).unwrap();
}

fn empty_and_refill(world: &mut World, pool: &TestPool, user: Pubkey) {
    earn_a_tenth(world, pool, user);
    empty(world, pool);
    refill(world, pool, user);
}

fn a_strangers_dollar(world: &mut World, pool: &TestPool, user: Pubkey) {
    empty(world, pool);
    let stranger = pool.new_user(world);
    for instruction in [
        pool.add_proportional(stranger, SHARE),
        pool.swap_exact_in(stranger, 1, 0, 1_000 * USDC, 0),
        pool.remove_liquidity(stranger, SHARE, 0),
    ] {
        world.send(&instruction).unwrap();
    }
    refill(world, pool, user);
}

#[test]
fn no_past_makes_stale_prices_cost_over_three_times_what_they_cost_a_new_pool() {
    type Past = fn(&mut World, &TestPool, Pubkey);
    let loss = |past: Past, fixed| {
        let spec = PoolSpec::sol_usdc().fee(500);
        let (mut world, pool, user) = open(spec.change(Change::FixedTargets(fixed)));
        past(&mut world, &pool, user);
        stale_loss(world, &pool, user)
    };
    let new = loss(|_, _, _| {}, false);
    for past in [earn_a_tenth, empty_and_refill, a_strangers_dollar] {
        let (rising, fixed) = (loss(past, false) / new, loss(past, true) / new);
        println!("{rising:.2} times a new pool's loss, and {fixed:.2} with fixed targets");
        assert!(rising <= 3.0 && fixed > 3.0, "{rising} and {fixed}");
    }
}
