//! Fees are switched on after the pool opens, with 1,000 SOL at $150 and 150,000 USDC.

use anchor_lang::prelude::Pubkey;
use uamm::events::{Deposited, Swapped, Transfer, Withdrawn};
use uamm::instruction::{AddProportional, RemoveLiquidity};
use uamm::UammError;
use uamm_harness::{Extension, PoolSpec, Refused, TestPool, World};

use crate::{gains, open, SHARE, SOL, USDC};

const FIFTH: (u16, u64) = (2_000, u64::MAX);

fn with_fee_on_both(fee: Extension) -> (World, TestPool, Pubkey) {
    let none = [Extension::transfer_fee(0, 0)];
    let (mut world, pool, user) = open(
        PoolSpec::sol_usdc()
            .token_2022(0, &none)
            .token_2022(1, &none),
    );
    for asset in &pool.assets {
        world.set_extensions(asset.token, std::slice::from_ref(&fee));
    }
    (world, pool, user)
}

fn vaults_equal_reserves(world: &World, pool: &TestPool) {
    let vaults: Vec<u64> = pool
        .assets
        .iter()
        .map(|asset| world.balance(asset.vault))
        .collect();
    assert_eq!(vaults, pool.reserves(world));
}

#[test]
fn a_swap_credits_what_arrived_and_its_limits_apply_to_what_the_trader_pays_and_gets() {
    let (mut world, pool, user) = with_fee_on_both(Extension::transfer_fee(FIFTH.0, FIFTH.1));
    let (paid, got) = (312_500_000_000, 24_000 * USDC);
    world
        .send(&pool.swap_exact_in(user, 0, 1, paid, got + 1))
        .refused(UammError::OutputBelowMinimum);
    world
        .send(&pool.swap_exact_out(user, 0, 1, got, paid - 1))
        .refused(UammError::InputAboveMaximum);
    for swap in [
        pool.swap_exact_in(user, 0, 1, paid, got),
        pool.swap_exact_out(user, 0, 1, got, paid),
    ] {
        let mut world = world.clone();
        let swapped = world.send(&swap).unwrap().event::<Swapped>();
        assert_eq!(
            swapped.input,
            Transfer {
                sent: paid,
                received: 250 * SOL
            }
        );
        assert_eq!(
            swapped.output,
            Transfer {
                sent: 30_000 * USDC,
                received: got
            }
        );
        assert_eq!(gains(&world, &pool, user), [-i128::from(paid), got.into()]);
        vaults_equal_reserves(&world, &pool);
    }
}

#[test]
fn deposits_and_withdrawals_count_what_really_moves() {
    let (mut world, pool, user) = with_fee_on_both(Extension::transfer_fee(625, u64::MAX));
    let shares = 45_000 * SHARE;
    let add = |sol| {
        pool.liquidity(
            user,
            false,
            AddProportional {
                shares,
                max_amounts: vec![sol, u64::MAX],
            },
        )
    };
    world
        .send(&add(160 * SOL - 1))
        .refused(UammError::InputAboveMaximum);
    let added = world.send(&add(160 * SOL)).unwrap().event::<Deposited>();
    assert_eq!(
        added.transfers[0],
        Transfer {
            sent: 160 * SOL,
            received: 150 * SOL
        }
    );
    let mixed = world
        .send(&pool.add_liquidity(user, &[160 * SOL, 24_000 * USDC], 0))
        .unwrap();
    assert_eq!(mixed.returned::<u64>(), shares);

    let remove = |sol| {
        pool.liquidity(
            user,
            false,
            RemoveLiquidity {
                shares,
                min_amounts: vec![sol, 0],
                forgo: 0,
            },
        )
    };
    world
        .send(&remove(140_625_000_000 + 1))
        .refused(UammError::OutputBelowMinimum);
    let removed = world
        .send(&remove(140_625_000_000))
        .unwrap()
        .event::<Withdrawn>();
    assert_eq!(
        removed.transfers[0],
        Transfer {
            sent: 150 * SOL,
            received: 140_625_000_000
        }
    );
    let before = pool.balances(&world, user)[1];
    let paid: u64 = world
        .send(&pool.remove_one(user, shares, 1, 0))
        .unwrap()
        .returned();
    assert_eq!(pool.balances(&world, user)[1] - before, paid);
    vaults_equal_reserves(&world, &pool);
}

#[test]
fn the_fee_stops_at_its_cap_and_changes_with_the_epoch() {
    let (mut world, pool, user) = with_fee_on_both(Extension::changing_fee((2_000, 7), 5, FIFTH));
    let mut fees_in = |epoch| {
        world.set_epoch(epoch);
        let Swapped { input, output, .. } = world
            .send(&pool.swap_exact_out(user, 0, 1, 8 * USDC, u64::MAX))
            .unwrap()
            .event();
        vaults_equal_reserves(&world, &pool);
        (input.sent - input.received, output.sent - output.received)
    };
    assert_eq!(fees_in(4), (7, 7));
    assert_eq!(fees_in(5).1, 2 * USDC);
}

#[test]
fn a_fee_of_everything_takes_nothing_from_a_trader() {
    let (mut world, pool, user) = with_fee_on_both(Extension::transfer_fee(10_000, u64::MAX));
    world
        .send(&pool.swap_exact_in(user, 0, 1, SOL, 0))
        .refused(UammError::ZeroOutput);
    world
        .send(&pool.swap_exact_out(user, 0, 1, USDC, u64::MAX))
        .refused(UammError::Overflow);
    world
        .send(&pool.add_liquidity(user, &[SOL, USDC], 0))
        .refused(UammError::TransferFeeTooHigh);
}

#[test]
fn a_fee_over_a_tenth_stops_deposits_and_remove_one_and_nobody_is_kept_in() {
    let none = [Extension::transfer_fee(0, 0)];
    let (mut world, pool, user) = open(PoolSpec::sol_usdc().token_2022(0, &none));
    for (basis_points, cap, stopped) in [
        (1_000, u64::MAX, false),
        (1_001, u64::MAX, true),
        (10_000, u64::MAX, true),
        (10_000, 0, false),
    ] {
        world.set_extensions(
            pool.assets[0].token,
            &[Extension::transfer_fee(basis_points, cap)],
        );
        for instruction in [
            pool.add_liquidity(user, &[0, USDC], 1),
            pool.add_proportional(user, SHARE),
            pool.remove_one(pool.creator, SHARE, 1, 1),
        ] {
            let outcome = world.simulate(&instruction);
            if stopped {
                outcome
                    .refused(UammError::TransferFeeTooHigh)
                    .logged("SOL: The token's transfer fee");
            } else {
                outcome.unwrap();
            }
        }
        world
            .simulate(&pool.remove_liquidity(pool.creator, SHARE, 0))
            .unwrap();
    }
}
