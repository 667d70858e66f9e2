//! An upgrade from the first release, under a pool that it made.

use anchor_lang::error::ErrorCode;
use solana_instruction::error::InstructionError::AccountDataTooSmall;
use solana_transaction_error::TransactionError::InstructionError;
use uamm::state::Change;
use uamm_harness::{quote, PoolSpec, World};

use crate::loader::Deployer;
use crate::{current_build, first_release, SOL, USDC};

const TIMELOCK: u32 = 30;
/// SIMD-0431.
const LEAST_EXTENSION: usize = 10_240;

fn upgrade(world: &mut World, deployer: &Deployer) {
    let file = current_build();
    let growth = file
        .len()
        .saturating_sub(first_release::at(&uamm::ID).len());
    let buffer = deployer.upload(world, &file);
    if growth > 0 {
        let refused = deployer.upgrade(world, buffer).unwrap_err();
        assert_eq!(refused.error, InstructionError(1, AccountDataTooSmall));
        deployer
            .extend(world, growth.max(LEAST_EXTENSION) as u32)
            .unwrap();
    }
    deployer.upgrade(world, buffer).unwrap();
}

#[test]
fn an_open_pool_carries_on_through_an_upgrade_and_gains_the_guard() {
    let (mut world, deployer) = Deployer::on_an_empty_chain();
    deployer
        .deploy(&mut world, &first_release::at(&uamm::ID))
        .unwrap();
    let spec = PoolSpec::sol_usdc().fee(3_000).with(|spec| {
        (spec.timelock, spec.settings.manager_share_ppm) = (TIMELOCK, 100_000);
    });
    let pool = spec.open(&mut world);
    let (user, keeper) = (pool.new_user(&mut world), world.new_wallet());
    for instruction in [
        pool.add_liquidity(user, &[100 * SOL, 15_000 * USDC], 0),
        pool.swap_exact_in(user, 0, 1, 250 * SOL, 0),
        pool.propose_settings(|proposal| proposal.settings.fee_ppm = 0),
    ] {
        world.send(&instruction).unwrap();
    }
    let unknown = world.send(&pool.set_keeper(keeper)).unwrap_err();
    assert_eq!(
        unknown.code(),
        Some(ErrorCode::InstructionFallbackNotFound.into())
    );

    // What the first release would do next is what the new build must do.
    let shares = pool.shares_of(&world, user);
    let next = [
        pool.swap_exact_in(user, 0, 1, 10 * SOL, 0),
        pool.swap_exact_out(user, 1, 0, 10 * SOL, u64::MAX),
        pool.add_liquidity(user, &[0, 500 * USDC], 0),
        pool.add_proportional(user, shares / 7),
        pool.remove_one(user, shares / 3, 0, 0),
        pool.remove_liquidity(user, shares, 0),
        pool.collect_fees(pool.creator, 0),
    ];
    let results = |world: &World| {
        next.each_ref().map(|instruction| {
            let mut world = world.clone();
            world.send(instruction).unwrap();
            let balances = [user, pool.creator].map(|it| pool.balances(&world, it));
            (
                balances,
                pool.shares_of(&world, user),
                pool.reserves(&world),
                pool.targets(&world),
            )
        })
    };
    let (expected, stored) = (results(&world), world.account(pool.address));
    upgrade(&mut world, &deployer);
    assert_eq!(world.account(pool.address), stored);
    assert_eq!(results(&world), expected);

    world.wait(TIMELOCK.into());
    world.send(&pool.apply_settings()).unwrap();
    let state = pool.state(&world);
    assert_eq!((state.settings.fee_ppm, state.changes()), (0, Vec::new()));

    world
        .send(&pool.propose_changes(&[Change::Guard {
            depth: 10,
            life: 10,
        }]))
        .unwrap();
    world.wait(TIMELOCK.into());
    pool.refresh_prices(&mut world);
    for instruction in [
        pool.apply_settings(),
        pool.set_keeper(keeper),
        pool.record_history(user),
    ] {
        world.send(&instruction).unwrap();
    }
    world
        .send(&pool.next_post(&world, &[quote(140.0, 160.0), quote(1.0, 1.0)]))
        .unwrap();
    // SOL is above its target, so it sells at the keeper's ask with no slippage.
    let before = pool.balances(&world, user)[0];
    world
        .send(&pool.swap_exact_in(user, 1, 0, 1_600 * USDC, 0))
        .unwrap();
    assert_eq!(pool.balances(&world, user)[0] - before, 10 * SOL);
}
