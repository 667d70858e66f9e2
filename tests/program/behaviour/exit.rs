//! Providers can always leave. The pool holds $150,000 each of SOL, USDC and BTC.

use anchor_lang::prelude::Pubkey;
use uamm::events::VaultWrittenDown;
use uamm::plan::SwapResult;
use uamm::UammError;
use uamm_harness::{Extension, PoolSpec, Refused, TestPool, World};

use crate::{open, SHARE, SOL, USDC};

const THIRD: u64 = 150_000 * SHARE;

/// A third of the shares brings out a third of each other token, and leaves USDC to those who stay.
fn leaves_without_usdc(world: &mut World, pool: &TestPool, error: UammError) {
    world
        .send(&pool.remove_liquidity(pool.creator, THIRD, 0))
        .refused(error)
        .logged("USDC");
    let mut withdrawal = pool.remove_liquidity(pool.creator, THIRD, 0b010);
    // The holder may have no account for the token that they forgo.
    withdrawal.accounts[11].pubkey = Pubkey::new_unique();
    world.send(&withdrawal).unwrap();
    assert_eq!(
        pool.balances(world, pool.creator),
        [333_333_333_333, 0, 66_666_666]
    );
    assert_eq!(pool.reserves(world)[1], 150_000 * USDC);
}

#[test]
fn a_holder_leaves_while_the_pool_is_paused_every_feed_is_dead_and_a_vault_is_frozen() {
    let (mut world, pool, _) = open(PoolSpec::of(3));
    world.send(&pool.set_paused(true, true)).unwrap();
    world.wait(1_000_000);
    pool.assets
        .iter()
        .for_each(|asset| world.set_lamports(asset.price_account, 0));
    world.set_frozen(pool.assets[1].vault, true);
    leaves_without_usdc(&mut world, &pool, UammError::VaultFrozen);
}

#[test]
fn a_token_that_stops_moving_cannot_be_traded_or_left_to_others_at_its_price() {
    type Stop = fn(&mut World, &TestPool);
    let stops: [(UammError, Stop); 3] = [
        (UammError::VaultFrozen, |world, pool| {
            world.set_frozen(pool.assets[1].vault, true)
        }),
        (UammError::MintPaused, |world, pool| {
            world.set_extensions(pool.assets[1].token, &[Extension::pausable(true)])
        }),
        (UammError::TransferHookActive, |world, pool| {
            world.set_extensions(pool.assets[1].token, &[Extension::hook(Some(uamm::ID))]);
        }),
    ];
    for (error, stop) in stops {
        let (mut world, pool, user) = open(
            PoolSpec::of(3).token_2022(1, &[Extension::hook(None), Extension::pausable(false)]),
        );
        stop(&mut world, &pool);
        for instruction in [
            pool.swap_exact_in(user, 0, 1, SOL, 0),
            pool.swap_exact_in(user, 1, 0, USDC, 0),
            pool.add_proportional(user, SHARE),
            // Neither moves USDC, but one buys a part of it and the other sells one.
            pool.add_liquidity(user, &[SOL, 0, 0], 0),
            pool.remove_one(pool.creator, SHARE, 0, 0),
        ] {
            world.send(&instruction).refused(error);
        }
        world
            .simulate(&pool.swap_exact_in(user, 0, 2, SOL, 0))
            .unwrap();
        leaves_without_usdc(&mut world, &pool, error);
    }
}

#[test]
fn a_mint_that_can_no_longer_be_read_keeps_nobody_from_the_other_tokens() {
    let (mut world, pool, _) = open(PoolSpec::of(3).token_2022(1, &[Extension::hook(None)]));
    world.edit(pool.assets[1].token.mint, |data| data.truncate(200));
    leaves_without_usdc(&mut world, &pool, UammError::MalformedToken);
}

#[test]
fn all_holders_share_a_seizure_whoever_leaves_first() {
    let (mut world, pool, user) = open(PoolSpec::of(3));
    world.send(&pool.add_proportional(user, THIRD)).unwrap();
    world.set_balance(pool.assets[1].vault, 40_000 * USDC);
    let before = pool.balances(&world, user)[1];
    let first = world.send(&pool.remove_liquidity(user, THIRD, 0)).unwrap();
    assert_eq!(
        first.event::<VaultWrittenDown>(),
        VaultWrittenDown {
            pool: pool.address,
            asset: 1,
            lost: 160_000 * USDC
        }
    );
    let second = world
        .send(&pool.remove_liquidity(pool.creator, THIRD, 0))
        .unwrap();
    assert_eq!(second.events::<VaultWrittenDown>(), []);
    assert_eq!(pool.balances(&world, user)[1] - before, 10_000 * USDC);
    assert_eq!(pool.balances(&world, pool.creator)[1], 10_000 * USDC);
}

#[test]
fn a_swap_is_priced_on_what_a_seizure_left() {
    let (mut world, pool, user) = open(PoolSpec::of(3));
    world.set_balance(pool.assets[1].vault, 75_000 * USDC);
    // R − T²/(T²/R + Δ) = 75,000 − 150,000²/(300,000 + 75,000).
    let swapped = world
        .send(&pool.swap_exact_in(user, 0, 1, 500 * SOL, 0))
        .unwrap();
    assert_eq!(swapped.returned::<SwapResult>().amount_out, 15_000 * USDC);
    assert_eq!(swapped.event::<VaultWrittenDown>().lost, 75_000 * USDC);
}

#[test]
fn a_vault_that_was_emptied_and_frozen_needs_no_forgoing() {
    let (mut world, pool, user) = open(PoolSpec::of(3));
    world.set_balance(pool.assets[1].vault, 0);
    for instruction in [
        pool.swap_exact_in(user, 0, 1, SOL, 0),
        pool.remove_one(pool.creator, SHARE, 0, 0),
        pool.add_liquidity(user, &[SOL, 0, 0], 0),
    ] {
        world
            .send(&instruction)
            .refused(UammError::EmptyReserve)
            .logged("USDC");
    }
    world.set_frozen(pool.assets[1].vault, true);
    world
        .send(&pool.remove_liquidity(pool.creator, THIRD, 0))
        .unwrap();
    assert_eq!(
        pool.balances(&world, pool.creator),
        [333_333_333_333, 0, 66_666_666]
    );
}

#[test]
fn shares_burnt_outside_the_program_change_no_other_holders_part() {
    use anchor_lang::solana_program::program_pack::Pack;
    use anchor_spl::token::spl_token::{self, state::Mint};
    let (mut world, pool, user) = open(PoolSpec::of(3));
    let mint = Mint::unpack(&world.account(pool.shares.mint).data).unwrap();
    assert_eq!(
        (mint.mint_authority, mint.freeze_authority),
        (Some(pool.address).into(), None.into())
    );

    world.send(&pool.add_proportional(user, THIRD)).unwrap();
    let account = pool.shares.account_of(user);
    world
        .send(
            &spl_token::instruction::burn(
                &spl_token::ID,
                &account,
                &pool.shares.mint,
                &user,
                &[],
                THIRD,
            )
            .unwrap(),
        )
        .unwrap();
    world
        .send(&pool.remove_liquidity(pool.creator, THIRD, 0))
        .unwrap();
    assert_eq!(pool.balances(&world, pool.creator)[1], 50_000 * USDC);
}
