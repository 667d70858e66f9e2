//! Gifts, inflated shares, dust and the last holder.

use uamm::UammError::*;
use uamm_harness::{PoolSpec, Refused};

use crate::trial::{Trial, SOL, USDC};

fn smallest_pool() -> PoolSpec {
    PoolSpec::sol_usdc()
        .with(|spec| (spec.assets[0].deposit, spec.assets[1].deposit) = (SOL / 250, 400_000))
}

#[test]
fn a_gift_to_a_vault_changes_no_price_and_nobody_can_take_it() {
    let plain = Trial::new(PoolSpec::sol_usdc());
    let mut gifted = plain.clone();
    gifted.give(0, 5_000 * SOL);
    gifted.give(1, 1_000_000 * USDC);
    let [plain, gifted] = [plain, gifted].map(|mut trial| {
        let Trial { pool, user, .. } = trial.clone();
        trial
            .world
            .send(&pool.swap_exact_in(user, 0, 1, 100 * SOL, 0))
            .unwrap();
        let shares = trial.deposit([0, 5_000 * USDC]);
        trial
            .world
            .send(&pool.remove_one(user, shares / 2, 0, 0))
            .unwrap();
        trial.leave(user);
        trial.leave(pool.creator);
        trial
            .world
            .send(&pool.collect_fees(pool.creator, 1))
            .refused(NothingToCollect);
        (
            trial.net(),
            pool.balances(&trial.world, pool.creator),
            pool.state(&trial.world),
        )
    });
    assert_eq!(plain, gifted);
}

#[test]
fn a_gift_after_the_first_deposit_does_not_inflate_a_share() {
    let mut trial = Trial::new(smallest_pool());
    let creator = trial.pool.creator;
    trial
        .world
        .send(&trial.pool.remove_liquidity(creator, 998_999, 0))
        .unwrap();
    trial.give(0, 1_000 * SOL);
    trial.give(1, 150_000 * USDC);

    assert!(trial.deposit([4 * SOL, 400 * USDC]) > 990 * USDC);
    trial.leave(trial.user);
    assert!(
        (-10_000..=0).contains(&trial.profit(150)),
        "{:?}",
        trial.net()
    );
}

#[test]
fn inflating_a_share_by_a_bad_trade_costs_far_more_than_the_next_deposit_loses() {
    let mut trial = Trial::new(smallest_pool());
    let Trial { pool, .. } = trial.clone();
    trial
        .world
        .send(&pool.remove_liquidity(pool.creator, 998_999, 0))
        .unwrap();
    // The creator keeps one share atom, and pays $1,000,000 into the reserve for a few lamports.
    trial
        .world
        .fund(pool.creator, pool.assets[1].token, 1_000_000 * USDC);
    trial
        .world
        .send(&pool.swap_exact_in(pool.creator, 1, 0, 1_000_000 * USDC, 0))
        .unwrap();

    let mut mixed = trial.clone();
    mixed
        .world
        .send(&pool.add_liquidity(trial.user, &[0, 900 * USDC], 0))
        .refused(ZeroOutput);
    mixed
        .world
        .send(&pool.add_liquidity(trial.user, &[SOL, 1_800 * USDC], 2))
        .refused(SharesBelowMinimum);
    assert_eq!(mixed.deposit([SOL, 1_800 * USDC]), 1);
    mixed.leave(pool.creator);
    // The locked shares keep 1,000 parts in 1,002 of it all.
    assert!(pool.balances(&mixed.world, pool.creator)[1] < 1_001 * USDC);

    trial
        .world
        .send(&pool.add_proportional(trial.user, 2))
        .unwrap();
    trial.leave(trial.user);
    assert!(
        trial.net().iter().all(|net| (-1..=0).contains(net)),
        "{:?}",
        trial.net()
    );
}

#[test]
fn ten_thousand_dust_trades_gain_nothing() {
    // With no fee and both reserves above their targets, rounding is the pool's only guard.
    let mut trial = Trial::new(PoolSpec::sol_usdc().fixed_targets());
    trial.set_basket([SOL, USDC]);
    let Trial { pool, user, .. } = trial.clone();
    let dust = [
        pool.swap_exact_in(user, 0, 1, 7, 0),
        pool.swap_exact_in(user, 1, 0, 1, 0),
        pool.swap_exact_out(user, 0, 1, 1, u64::MAX),
        pool.swap_exact_out(user, 1, 0, 7, u64::MAX),
        pool.swap_exact_in(user, 0, 1, 20, 0),
        pool.swap_exact_in(user, 1, 0, 3, 0),
        pool.swap_exact_out(user, 0, 1, 2, u64::MAX),
        pool.swap_exact_out(user, 1, 0, 13, u64::MAX),
    ];
    let mut profit = 0;
    for round in 0..10_000 / dust.len() {
        for swap in &dust {
            trial.world.send(swap).unwrap();
        }
        let before = std::mem::replace(&mut profit, trial.profit(150));
        assert!(profit <= before, "round {round}");
    }
    // Each round rounds off 50, 100, 50, 950, 0, 0, 100 and 50 billionths of a dollar.
    assert_eq!(profit, -1_250 * 1_300);
}

#[test]
fn dust_deposits_and_withdrawals_gain_nothing() {
    let mut trial = Trial::new(PoolSpec::sol_usdc().fixed_targets());
    trial.set_basket([SOL, USDC]);
    let Trial { pool, user, .. } = trial.clone();
    for round in 1..=100 {
        let before = trial.profit(150);
        trial
            .world
            .send(&pool.add_proportional(user, round))
            .unwrap();
        trial.deposit([7 * round, round + 2]);
        trial
            .world
            .send(&pool.remove_one(user, round + 1, round as usize % 2, 0))
            .unwrap();
        trial.leave(user);
        assert!(trial.profit(150) <= before, "round {round}");
    }
}

#[test]
fn the_last_holder_leaves_only_the_locked_part_and_the_pool_lives_on() {
    let mut trial = Trial::new(PoolSpec::sol_usdc());
    let Trial { pool, user, .. } = trial.clone();
    let all = 300_000 * USDC - 1_000;
    trial
        .world
        .send(&pool.remove_liquidity(pool.creator, all + 1, 0))
        .refused(TooManyShares);
    trial.leave(pool.creator);
    assert_eq!(
        (pool.state(&trial.world).supply, pool.reserves(&trial.world)),
        (1_000, vec![3_334, 500])
    );
    trial
        .world
        .send(&pool.remove_liquidity(user, 1, 0))
        .refused(TooManyShares);
    trial
        .world
        .send(&pool.swap_exact_out(user, 0, 1, 500, u64::MAX))
        .refused(InsufficientLiquidity);

    trial
        .world
        .send(&pool.add_proportional(user, 300_000 * USDC))
        .unwrap();
    assert!((149_800_000..150_000_000).contains(&trial.sell_sol(SOL)));
    trial.leave(user);
    assert_eq!(trial.net(), [0, 0]);
}
