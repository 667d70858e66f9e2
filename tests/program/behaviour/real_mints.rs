//! Mainnet's mints, each in the place of USDC beside a plain SOL.

use anchor_lang::prelude::Pubkey;
use uamm::plan::SwapResult;
use uamm::UammError;
use uamm_harness::{needs_data, real_data, AssetSpec, Outcome, PoolSpec, Refused, Token, World};

use crate::{gains, SHARE, SOL};

/// Loads a real mint as a token worth $1.
fn real_asset(world: &mut World, name: &str, allow_issuer_powers: bool) -> AssetSpec {
    let (mint, account) = real_data::saved_account(name);
    let (token, decimals) = (
        Token {
            mint,
            program: account.owner,
        },
        account.data[44],
    );
    world.svm.set_account(mint, account).unwrap();
    let symbol = name.split('_').nth(1).unwrap();
    AssetSpec {
        token: Some(token),
        allow_issuer_powers,
        ..AssetSpec::new(symbol, decimals, 1, 150_000)
    }
}

fn add_asset(name: &str, allow_issuer_powers: bool) -> Outcome {
    let mut world = World::new();
    let pool =
        PoolSpec::new(vec![real_asset(&mut world, name, allow_issuer_powers)]).prepare(&mut world);
    world.send(&pool.create_pool()).unwrap();
    world.send(&pool.add_asset(0))
}

fn open_with(name: &str, allow_issuer_powers: bool) -> (World, uamm_harness::TestPool, Pubkey) {
    let mut world = World::new();
    let asset = real_asset(&mut world, name, allow_issuer_powers);
    let pool = PoolSpec::sol_usdc()
        .with(|it| it.assets[1] = asset)
        .open(&mut world);
    let user = pool.new_user(&mut world);
    (world, pool, user)
}

#[needs_data]
#[test]
fn usdc_wrapped_sol_and_flagged_pyusd_trade_and_withdraw() {
    for (name, flag, whole) in [
        ("mint_usdc", false, 1_000_000),
        ("mint_wsol", false, SOL),
        ("mint_pyusd", true, 1_000_000),
    ] {
        let (mut world, pool, user) = open_with(name, flag);
        world
            .send(&pool.swap_exact_in(user, 0, 1, 250 * SOL, 0))
            .unwrap();
        world
            .send(&pool.swap_exact_in(user, 1, 0, 15_000 * whole, 0))
            .unwrap();
        let [sol, bought] = gains(&world, &pool, user)[..] else {
            unreachable!()
        };
        assert_eq!(sol, -150_000_000_000, "{name}");
        assert!(
            (0..=2).contains(&(i128::from(15_000 * whole) - bought)),
            "{name}: {bought}"
        );
        world
            .send(&pool.remove_liquidity(pool.creator, 150_000 * SHARE, 0))
            .unwrap();
        assert_eq!(
            pool.balances(&world, pool.creator),
            [575 * SOL, 67_500 * whole],
            "{name}"
        );
    }
}

#[needs_data]
#[test]
fn pyusd_without_the_flag_and_the_scaled_and_hooked_mints_are_refused_by_name() {
    for (name, flag, error, log) in [
        (
            "mint_pyusd",
            false,
            UammError::IssuerPowersNotAllowed,
            "permanent delegate",
        ),
        (
            "mint_aaplx_scaled_ui",
            true,
            UammError::ScaledAmountMint,
            "ScaledUiAmount",
        ),
        (
            "mint_bndrg_transfer_hook",
            true,
            UammError::TransferHookActive,
            "TransferHook",
        ),
    ] {
        add_asset(name, flag).refused(error).logged(log);
    }
}

#[needs_data]
#[test]
fn berns_quote_equals_what_arrives_before_and_after_its_fee_changes() {
    for (epoch, basis_points) in [(697, 420), (698, 269)] {
        let (mut world, pool, user) = open_with("mint_bern_transfer_fee", false);
        world.set_epoch(epoch);
        // 4.20% of the first deposit was withheld, so the target is 143,700 BERN of 5 decimals.
        let (target, fair) = (14_370_000_000u128, 3_750_000_000);
        let sent = (target * fair / (target + fair)) as u64;
        let arrives = sent - (sent * basis_points).div_ceil(10_000);
        let quote: SwapResult = world
            .simulate(&pool.swap_exact_in(user, 0, 1, 250 * SOL, 0))
            .unwrap()
            .returned();
        assert_eq!(quote.amount_out, arrives);
        world
            .send(&pool.swap_exact_in(user, 0, 1, 250 * SOL, arrives))
            .unwrap();
        assert_eq!(gains(&world, &pool, user)[1], arrives.into());

        let quote: SwapResult = world
            .send(&pool.swap_exact_out(user, 1, 0, SOL, u64::MAX))
            .unwrap()
            .returned();
        assert_eq!(
            gains(&world, &pool, user),
            [-249_000_000_000, (arrives - quote.amount_in).into()]
        );
        assert_eq!(
            world.balance(pool.assets[1].vault),
            pool.reserves(&world)[1]
        );
    }
}
