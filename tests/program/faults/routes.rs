//! Deposits and withdrawals in place of a swap, or timed around a change.

use crate::trial::{Trial, SOL, USDC};

#[test]
fn adding_then_removing_is_no_better_than_a_swap() {
    for start in Trial::of_each_kind() {
        for lamports in [SOL / 1_000, 10 * SOL, 600 * SOL] {
            let mut pro_rata = start.clone();
            let shares = pro_rata.deposit([lamports, 0]);
            let mut one_token = pro_rata.clone();
            pro_rata.leave(start.user);
            pro_rata.assert_no_better_than_a_swap(&start);
            one_token
                .world
                .send(&start.pool.remove_one(start.user, shares, 1, 0))
                .unwrap();
            one_token.assert_no_better_than_a_swap(&start);
        }
    }
}

#[test]
fn deepening_the_pool_around_ones_own_swap_is_no_better_than_the_swap() {
    for start in Trial::of_each_kind() {
        let (mut trial, Trial { pool, user, .. }) = (start.clone(), &start);
        trial
            .world
            .send(&pool.add_proportional(*user, 99 * 300_000 * USDC))
            .unwrap();
        trial
            .world
            .send(&pool.swap_exact_in(*user, 0, 1, 20_000 * SOL, 0))
            .unwrap();
        trial.leave(*user);
        trial.assert_no_better_than_a_swap(&start);
    }
}

#[test]
fn a_deposit_around_a_price_update_gains_no_more_than_a_swap_at_the_old_price() {
    for start in Trial::of_each_kind() {
        let fall = |trial: &mut Trial| {
            trial.world.wait(1);
            trial
                .pool
                .publish(&mut trial.world, 0, |update| update.price = 12_000_000_000);
        };
        let mut informed = start.clone();
        informed.deposit([100 * SOL, 0]);
        fall(&mut informed);
        informed.leave(start.user);
        informed.assert_no_better_than_a_swap(&start);

        let mut proportional = start.clone();
        proportional
            .world
            .send(&start.pool.add_proportional(start.user, 30_000 * USDC))
            .unwrap();
        fall(&mut proportional);
        let mut one_token = proportional.clone();
        proportional.leave(start.user);
        assert_eq!(proportional.net(), [0, 0]);
        one_token
            .world
            .send(&start.pool.remove_one(start.user, 30_000 * USDC, 1, 0))
            .unwrap();
        assert!(one_token.profit(120) <= 0);
    }
}

#[test]
fn a_deposit_around_a_change_of_basket_gains_nothing() {
    let baskets = [
        [1, 1],
        [1_000_000 * SOL, 1],
        [1, 1_000_000_000 * USDC],
        [2_000 * SOL, 300_000 * USDC],
    ];
    for start in Trial::of_each_kind() {
        for (before, after) in baskets.iter().zip(baskets.iter().cycle().skip(1)) {
            let mut trial = start.clone();
            trial.set_basket(*before);
            let shares = trial.deposit([100 * SOL, 1_000 * USDC]);
            trial.set_basket(*after);
            for asset in [None, Some(0), Some(1)] {
                let mut trial = trial.clone();
                match asset {
                    None => trial.leave(start.user),
                    Some(asset) => drop(
                        trial
                            .world
                            .send(&start.pool.remove_one(start.user, shares, asset, 0))
                            .unwrap(),
                    ),
                }
                assert!(trial.profit(150) <= 0, "{before:?} to {after:?}");
            }
        }
    }
}
