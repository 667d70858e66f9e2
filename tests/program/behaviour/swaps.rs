//! The pool holds 1,000 SOL at $150 and 150,000 USDC, both at their targets. Buying a fair `Δ` of
//! a reserve `T` from there gives `T·Δ/(T + Δ)`.

use anchor_lang::prelude::AccountMeta;
use uamm::events::{Swapped, Transfer};
use uamm::plan::SwapResult;
use uamm::UammError;
use uamm_harness::{PoolSpec, Refused, TestPool, World};

use crate::{gains, open, SOL, USDC};

#[test]
fn below_the_target_a_swap_follows_the_papers_curve() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    let swapped = world
        .send(&pool.swap_exact_in(user, 0, 1, 250 * SOL, 0))
        .unwrap();
    assert_eq!(
        swapped.returned::<SwapResult>(),
        SwapResult {
            amount_in: 250 * SOL,
            amount_out: 30_000 * USDC
        }
    );
    assert_eq!(
        gains(&world, &pool, user),
        [-250_000_000_000, 30_000_000_000]
    );
    assert_eq!(pool.reserves(&world), [1_250 * SOL, 120_000 * USDC]);
}

#[test]
fn above_the_target_a_swap_gets_the_fair_price_and_then_crosses_to_the_curve() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    world
        .send(&pool.swap_exact_in(user, 0, 1, 250 * SOL, 0))
        .unwrap();
    let out = |usdc| {
        let swapped = world.simulate(&pool.swap_exact_in(user, 1, 0, usdc * USDC, 0));
        swapped.unwrap().returned::<SwapResult>().amount_out
    };
    assert_eq!(out(15_000), 100 * SOL);
    // A fair 500 SOL: 250 down to the target, and 1,000·250/1,250 below it.
    assert_eq!(out(75_000), 450 * SOL);
}

#[test]
fn exact_out_charges_the_least_input_that_buys_the_amount() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    let swap = |max_in| pool.swap_exact_out(user, 0, 1, 30_000 * USDC, max_in);
    let refused = world
        .send(&swap(250 * SOL - 1))
        .refused(UammError::InputAboveMaximum);
    refused.logged("found 250000000000, limit 249999999999");
    world.send(&swap(250 * SOL)).unwrap();
    assert_eq!(
        gains(&world, &pool, user),
        [-250_000_000_000, 30_000_000_000]
    );
}

#[test]
fn a_missed_minimum_is_refused_with_both_amounts() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    let swap = |min_out| pool.swap_exact_in(user, 0, 1, 250 * SOL, min_out);
    let refused = world
        .send(&swap(30_000 * USDC + 1))
        .refused(UammError::OutputBelowMinimum);
    refused.logged("found 30000000000, limit 30000000001");
    world.send(&swap(30_000 * USDC)).unwrap();
}

#[test]
fn the_fee_stays_in_the_reserve_less_the_managers_share() {
    let spec = PoolSpec::sol_usdc()
        .fee(40_000)
        .with(|it| it.settings.manager_share_ppm = 250_000);
    let (mut world, pool, user) = open(spec);
    // 600 of 625 SOL count, for a fair 90,000: 150,000·90,000/240,000.
    let swapped = world
        .send(&pool.swap_exact_in(user, 0, 1, 625 * SOL, 0))
        .unwrap();
    let moved = |amount| Transfer {
        sent: amount,
        received: amount,
    };
    let expected = Swapped {
        pool: pool.address,
        trader: user,
        sell: 0,
        buy: 1,
        input: moved(625 * SOL),
        output: moved(56_250 * USDC),
        manager_fee: 6_250_000_000,
    };
    assert_eq!(swapped.event::<Swapped>(), expected);
    let sol = pool.state(&world).assets[0];
    assert_eq!(
        (sol.reserve, sol.manager_fees),
        (1_618_750_000_000, 6_250_000_000)
    );
    assert_eq!(world.balance(sol.vault), 1_625 * SOL);
}

#[test]
fn amounts_that_give_nothing_or_cannot_be_filled_are_refused() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    world
        .send(&pool.swap_exact_in(user, 0, 1, 0, 0))
        .refused(UammError::ZeroAmount);
    world
        .send(&pool.swap_exact_out(user, 0, 1, 0, 1))
        .refused(UammError::ZeroAmount);
    world
        .send(&pool.swap_exact_in(user, 0, 1, 6, 0))
        .refused(UammError::ZeroOutput);
    world
        .send(&pool.swap_exact_in(user, 0, 0, SOL, 0))
        .refused(UammError::SameAsset);
    let buy = |amount| pool.swap_exact_out(user, 0, 1, amount, u64::MAX);
    world
        .send(&buy(150_000 * USDC))
        .refused(UammError::InsufficientLiquidity)
        .logged("reserve 150000000000");
    world
        .send(&buy(150_000 * USDC - 1))
        .refused(UammError::Overflow);
    world
        .send(&pool.swap_exact_in(user, 0, 1, u64::MAX, 0))
        .refused(UammError::Overflow);
    world.fund(user, pool.assets[0].token, SOL - 1);
    let refused = world.send(&pool.swap_exact_in(user, 0, 1, SOL, 0));
    refused
        .refused(UammError::InsufficientBalance)
        .logged("SOL: The token account holds too little");
}

#[test]
fn depth_flattens_the_curve_and_refuses_to_empty_a_reserve() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc().with(|it| it.settings.depth = 4));
    world
        .send(&pool.swap_exact_in(user, 0, 1, 1_334 * SOL, 0))
        .refused(UammError::InsufficientLiquidity);
    // 600,000·150,000/750,000.
    world
        .send(&pool.swap_exact_in(user, 0, 1, 1_000 * SOL, 0))
        .unwrap();
    assert_eq!(gains(&world, &pool, user)[1], 120_000_000_000);
}

#[test]
fn input_slippage_counts_an_input_for_less_and_has_a_ceiling() {
    let (mut world, pool, user) =
        open(PoolSpec::sol_usdc().with(|it| it.settings.input_slippage = true));
    world
        .send(&pool.swap_exact_out(user, 0, 1, 75_000 * USDC, u64::MAX))
        .refused(UammError::InputSaturated);
    // 1,000 SOL count for 500, a fair 75,000: 150,000·75,000/225,000.
    world
        .send(&pool.swap_exact_in(user, 0, 1, 1_000 * SOL, 0))
        .unwrap();
    assert_eq!(gains(&world, &pool, user)[1], 50_000_000_000);
}

#[test]
fn every_shape_of_a_swap_does_the_same_and_the_usual_two_take_the_lean_entry() {
    let spec = PoolSpec::of(3)
        .fee(3_000)
        .with(|it| it.settings.manager_share_ppm = 100_000);
    let (mut world, pool, user) = open(spec);
    world.wait(2);
    pool.refresh_prices(&mut world);
    for swap in [
        pool.swap_exact_in(user, 2, 0, 1_234_567, 0),
        pool.swap_exact_out(user, 1, 2, 7_654, u64::MAX),
    ] {
        assert_eq!(swap.accounts.len(), 9);
        let mut unbatched = TestPool::with_placeholders(swap.clone());
        unbatched.accounts[11] = AccountMeta::new_readonly(anchor_spl::token::ID, false);
        let shapes = [
            swap.clone(),
            TestPool::with_placeholders(swap.clone()),
            TestPool::through_anchor(swap),
            unbatched,
        ];
        let runs = shapes.map(|shape| {
            let mut fork = world.clone();
            let done = fork.send(&shape).unwrap();
            let effects = (
                done.event::<Swapped>(),
                done.return_data,
                pool.state(&fork),
                pool.balances(&fork, user),
            );
            (done.units, effects)
        });
        assert!(runs.iter().all(|(_, effects)| *effects == runs[0].1));
        assert!(runs[1].0 < runs[0].0 + 100 && runs[1].0 + 2_000 < runs[2].0);
    }
}

#[test]
fn the_original_token_program_which_has_no_batch_serves_every_instruction() {
    let mut world = World::with_classic_token();
    let pool = PoolSpec::sol_usdc().open(&mut world);
    let user = pool.new_user(&mut world);
    let swapped = world
        .send(&pool.swap_exact_in(user, 0, 1, 250 * SOL, 0))
        .unwrap();
    let transfers = swapped
        .logs
        .iter()
        .filter(|line| line.ends_with("Instruction: Transfer"));
    assert_eq!(transfers.count(), 2);
    assert_eq!(
        gains(&world, &pool, user),
        [-250_000_000_000, 30_000_000_000]
    );
    for instruction in [
        pool.add_proportional(user, 1_000_000),
        pool.add_liquidity(user, &[SOL, 0], 1),
        pool.remove_one(user, 500_000, 1, 1),
        pool.remove_liquidity(user, 500_000, 0),
    ] {
        world.send(&instruction).unwrap();
    }
}

#[test]
fn a_delegate_can_trade_and_anyone_can_receive() {
    let (mut world, pool, owner) = open(PoolSpec::sol_usdc());
    let (delegate, recipient) = (world.new_wallet(), pool.new_user(&mut world));
    let mut swap = pool.swap_exact_in(owner, 0, 1, 250 * SOL, 0);
    swap.accounts[0].pubkey = delegate;
    swap.accounts[3].pubkey = pool.assets[1].token.account_of(recipient);
    world.send(&swap).unwrap_err();
    let (program, source) = (anchor_spl::token::ID, swap.accounts[2].pubkey);
    let approve = anchor_spl::token::spl_token::instruction::approve(
        &program,
        &source,
        &delegate,
        &owner,
        &[],
        250 * SOL,
    );
    world.send(&approve.unwrap()).unwrap();
    world.send(&swap).unwrap();
    assert_eq!(gains(&world, &pool, recipient), [0, 30_000_000_000]);
}
