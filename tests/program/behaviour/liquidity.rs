//! The pool opens with 1,000 SOL at $150 and 150,000 USDC, which is 300,000 shares.

use anchor_lang::prelude::Pubkey;
use solana_instruction::Instruction;
use solana_message::{v0, AddressLookupTableAccount, VersionedMessage};
use uamm::events::{Deposited, PoolOpened, Transfer, Withdrawn};
use uamm::instruction::{AddProportional, RemoveLiquidity};
use uamm::state::Basket;
use uamm::UammError;
use uamm_harness::{AssetSpec, PoolSpec, Refused, World};

use crate::{gains, open, SHARE, SOL, USDC};

fn moved(amounts: [u64; 2]) -> Vec<Transfer> {
    amounts
        .map(|amount| Transfer {
            sent: amount,
            received: amount,
        })
        .into()
}

#[test]
fn opening_gives_a_share_for_each_unit_of_value_and_locks_a_thousand_atoms() {
    let mut world = World::new();
    let pool = PoolSpec::sol_usdc().create(&mut world);
    let opened = world.send(&pool.open_pool()).unwrap();
    let (basket, supply) = ([1_000 * SOL, 150_000 * USDC], 300_000 * SHARE);
    assert_eq!(
        opened.event::<PoolOpened>(),
        PoolOpened {
            pool: pool.address,
            basket: basket.into(),
            basket_shares: supply
        }
    );
    assert_eq!(opened.event::<Deposited>().transfers, moved(basket));
    assert_eq!(pool.shares_of(&world, pool.creator), supply - 1_000);
    let state = pool.state(&world);
    assert_eq!(
        (
            state.supply,
            [state.assets[0].target, state.assets[1].target]
        ),
        (supply, basket)
    );
}

#[test]
fn opening_needs_two_tokens_some_of_each_and_a_value_of_one() {
    let opening = |spec: PoolSpec| {
        let mut world = World::new();
        let pool = spec.create(&mut world);
        world.send(&pool.open_pool())
    };
    let deposits = |sol, usdc| {
        PoolSpec::sol_usdc().with(|it| (it.assets[0].deposit, it.assets[1].deposit) = (sol, usdc))
    };
    opening(PoolSpec::of(1)).refused(UammError::TooFewAssets);
    opening(deposits(SOL, 0))
        .refused(UammError::ZeroAmount)
        .logged("USDC");
    opening(deposits(SOL / 1_000, 849_999)).refused(UammError::OpeningTooSmall);
    opening(deposits(SOL / 1_000, 850_000)).unwrap();
}

#[test]
fn a_ninth_token_and_a_bad_or_repeated_symbol_are_refused() {
    let add_last = |spec: PoolSpec, symbol: &str| {
        let mut world = World::new();
        let count = spec.assets.len();
        let pool = spec
            .with(|it| it.assets.push(AssetSpec::new(symbol, 6, 1, 1)))
            .prepare(&mut world);
        world.send(&pool.create_pool()).unwrap();
        (0..count).for_each(|index| drop(world.send(&pool.add_asset(index)).unwrap()));
        world.send(&pool.add_asset(count))
    };
    add_last(PoolSpec::of(8), "NINE").refused(UammError::TooManyAssets);
    add_last(PoolSpec::of(1), "sol").refused(UammError::DuplicateSymbol);
    for symbol in ["", "THIRTEENCHARS", "A B", "A\u{1b}[2J", "ЅOL"] {
        add_last(PoolSpec::of(1), symbol).refused(UammError::InvalidSymbol);
    }
    add_last(PoolSpec::of(1), "TWELVE.CHARS").unwrap();
}

#[test]
fn proportional_deposits_and_withdrawals_pay_no_fee_and_scale_the_targets() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc().fee(50_000));
    let (shares, tenth) = (30_000 * SHARE, [100 * SOL, 15_000 * USDC]);
    let added = world.send(&pool.add_proportional(user, shares)).unwrap();
    let (provider, transfers) = (user, moved(tenth));
    let expected = Deposited {
        pool: pool.address,
        provider,
        shares,
        supply: 330_000 * SHARE,
        transfers,
    };
    assert_eq!(added.event::<Deposited>(), expected);
    assert_eq!(pool.state(&world).assets[0].target, 1_100 * SOL);
    assert_eq!(
        world
            .send(&pool.add_liquidity(user, &tenth, shares))
            .unwrap()
            .returned::<u64>(),
        shares
    );

    let removed = world
        .send(&pool.remove_liquidity(user, 2 * shares, 0))
        .unwrap()
        .event::<Withdrawn>();
    assert_eq!(
        (removed.supply, removed.transfers),
        (300_000 * SHARE, moved(tenth.map(|it| 2 * it)))
    );
    assert_eq!(gains(&world, &pool, user), [0, 0]);
    assert_eq!(pool.state(&world).assets[0].target, 1_000 * SOL);
}

#[test]
fn one_token_above_the_targets_gets_the_papers_shares_and_comes_back_whole() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    let basket = Basket {
        amounts: vec![SOL, USDC],
        shares: 300_000 * SHARE,
    };
    world
        .send(&pool.propose_settings(|it| it.basket = Some(basket)))
        .unwrap();
    world.send(&pool.apply_settings()).unwrap();
    let shares: u64 = world
        .send(&pool.add_liquidity(user, &[10 * SOL, 0], 0))
        .unwrap()
        .returned();
    assert!((1_500 * SHARE - 1..=1_500 * SHARE).contains(&shares));
    let usdc: u64 = world
        .send(&pool.remove_one(user, shares, 1, 0))
        .unwrap()
        .returned();
    assert!((1_500 * USDC - 3..=1_500 * USDC).contains(&usdc));
    assert_eq!(gains(&world, &pool, user), [-10_000_000_000, usdc.into()]);
}

#[test]
fn each_limit_is_kept_to_the_atom() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    let shares = 30_000 * SHARE;
    let add = |usdc| {
        pool.liquidity(
            user,
            false,
            AddProportional {
                shares,
                max_amounts: vec![100 * SOL, usdc],
            },
        )
    };
    world
        .send(&add(15_000 * USDC - 1))
        .refused(UammError::InputAboveMaximum)
        .logged("USDC");
    world.send(&add(15_000 * USDC)).unwrap();
    let remove = |min_amounts| {
        pool.liquidity(
            user,
            false,
            RemoveLiquidity {
                shares,
                min_amounts,
                forgo: 0,
            },
        )
    };
    world
        .send(&remove(vec![100 * SOL + 1, 0]))
        .refused(UammError::OutputBelowMinimum)
        .logged("SOL");
    world
        .send(&remove(vec![0]))
        .refused(UammError::WrongAssetCount);
    world
        .simulate(&remove(vec![100 * SOL, 15_000 * USDC]))
        .unwrap();

    let minted: u64 = world
        .simulate(&pool.add_liquidity(user, &[SOL, 0], 0))
        .unwrap()
        .returned();
    world
        .send(&pool.add_liquidity(user, &[SOL, 0], minted + 1))
        .refused(UammError::SharesBelowMinimum);
    let paid: u64 = world
        .simulate(&pool.remove_one(user, SHARE, 0, 0))
        .unwrap()
        .returned();
    world
        .send(&pool.remove_one(user, SHARE, 0, paid + 1))
        .refused(UammError::OutputBelowMinimum);
    world.send(&pool.remove_one(user, SHARE, 0, paid)).unwrap();
}

#[test]
fn nothing_is_taken_for_nothing() {
    let (mut world, pool, user) = open(PoolSpec::sol_usdc());
    for (instruction, error) in [
        (pool.add_liquidity(user, &[0, 0], 0), UammError::ZeroAmount),
        (pool.add_liquidity(user, &[1, 0], 0), UammError::ZeroOutput),
        (
            pool.add_liquidity(user, &[1, 1, 1], 0),
            UammError::WrongAssetCount,
        ),
        (pool.add_proportional(user, 0), UammError::ZeroAmount),
        (
            pool.remove_liquidity(pool.creator, 0, 0),
            UammError::ZeroAmount,
        ),
        (
            pool.remove_liquidity(pool.creator, SHARE, 0b11),
            UammError::ZeroOutput,
        ),
        (
            pool.remove_liquidity(pool.creator, SHARE, 0b100),
            UammError::UnknownAsset,
        ),
        (
            pool.remove_liquidity(pool.creator, 300_000 * SHARE - 999, 0),
            UammError::TooManyShares,
        ),
        (
            pool.remove_liquidity(user, SHARE, 0),
            UammError::InsufficientBalance,
        ),
        (
            pool.remove_one(pool.creator, SHARE, 2, 0),
            UammError::UnknownAsset,
        ),
    ] {
        world.send(&instruction).refused(error);
    }
}

/// The size of a transaction of one instruction and a compute budget, signed by `payer`.
fn transaction_size(payer: Pubkey, instruction: Instruction, table: Vec<Pubkey>) -> usize {
    use solana_compute_budget_interface::ComputeBudgetInstruction as Budget;
    let instructions = [
        Budget::set_compute_unit_limit(1),
        Budget::set_compute_unit_price(1),
        instruction,
    ];
    let table = AddressLookupTableAccount {
        key: Pubkey::new_unique(),
        addresses: table,
    };
    let message =
        v0::Message::try_compile(&payer, &instructions, &[table], Default::default()).unwrap();
    1 + 64 + VersionedMessage::V0(message).serialize().len()
}

#[test]
fn each_instruction_of_an_eight_token_pool_fits_one_transaction() {
    let (_, pool, user) = open(PoolSpec::of(8));
    let table: Vec<Pubkey> = pool
        .assets
        .iter()
        .flat_map(|it| [it.token.mint, it.vault, it.price_account])
        .collect();
    let basket = Some(Basket {
        amounts: vec![1; 8],
        shares: 1,
    });
    for (payer, instruction, table) in [
        (user, pool.swap_exact_in(user, 0, 7, 1, 1), vec![]),
        (pool.creator, pool.add_asset(7), vec![]),
        (
            pool.creator,
            pool.propose_settings(|it| it.basket = basket),
            vec![],
        ),
        (pool.creator, pool.open_pool(), table.clone()),
        (user, pool.add_liquidity(user, &[1; 8], 1), table.clone()),
        (user, pool.add_proportional(user, 1), table.clone()),
        (user, pool.remove_liquidity(user, 1, 0), table.clone()),
        (user, pool.remove_one(user, 1, 7, 1), table),
    ] {
        assert!(transaction_size(payer, instruction, table) <= 1_232);
    }
}
