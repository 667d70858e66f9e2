//! Mistakes and tricks before a pool is open.

use anchor_lang::prelude::Pubkey;
use anchor_lang::solana_program::program_pack::Pack;
use anchor_spl::token::spl_token::native_mint;
use anchor_spl::token::spl_token::state::Mint;
use uamm::instruction as data;
use uamm::UammError::*;
use uamm_harness::{PoolSpec, Refused, TestPool, Token, World};

fn add_all_and_open(world: &mut World, pool: &TestPool) {
    for (index, asset) in pool.assets.iter().enumerate() {
        world.send(&pool.add_asset(index)).unwrap();
        world.fund(pool.creator, asset.token, pool.spec.assets[index].deposit);
    }
    world.fund(pool.creator, pool.shares, 0);
    world.send(&pool.open_pool()).unwrap();
}

#[test]
fn lamports_sent_to_a_pools_addresses_neither_block_it_nor_count_as_its_sol() {
    for lamports in [1, 890_880, 50_000_000_000] {
        let mut world = World::new();
        let sol = Token {
            mint: native_mint::ID,
            program: anchor_spl::token::ID,
        };
        let mut mint = vec![0; Mint::LEN];
        Mint {
            decimals: 9,
            is_initialized: true,
            ..Mint::default()
        }
        .pack_into_slice(&mut mint);
        world.put(sol.mint, sol.program, mint);
        let spec = PoolSpec::of(3)
            .token_2022(2, &[])
            .with(|spec| spec.assets[0].token = Some(sol));
        let pool = spec.prepare(&mut world);
        for address in pool.assets.iter().map(|asset| asset.vault).chain([
            pool.address,
            pool.shares.mint,
            pool.history_address(),
        ]) {
            world.set_lamports(address, lamports);
        }

        world.send(&pool.create_pool()).unwrap();
        add_all_and_open(&mut world, &pool);
        assert_eq!(
            pool.reserves(&world),
            [1_000_000_000_000, 150_000_000_000, 200_000_000]
        );
        assert_eq!(pool.state(&world).supply, 450_000_000_000);
        world.send(&pool.record_history(pool.creator)).unwrap();
        assert_eq!(pool.history(&world).entries().len(), 1);
    }
}

#[test]
fn the_pool_alone_can_mint_shares_and_nobody_can_freeze_them_or_spend_from_a_vault() {
    let mut world = World::new();
    let pool = PoolSpec::sol_usdc().token_2022(1, &[]).open(&mut world);
    let mint = Mint::unpack(&world.account(pool.shares.mint).data).unwrap();
    assert_eq!(
        (mint.mint_authority, mint.freeze_authority),
        (Some(pool.address).into(), None.into())
    );
    for asset in &pool.assets {
        let vault = world.token_account(asset.vault);
        assert_eq!(
            (vault.owner, vault.delegate, vault.close_authority),
            (pool.address, None.into(), None.into())
        );
    }
}

#[test]
fn a_mint_cannot_be_added_twice_nor_the_pools_own_shares_once() {
    let mut world = World::new();
    let mut pool = PoolSpec::sol_usdc().create(&mut world);
    pool.spec.assets[0].symbol = "OTHER".into();
    world.send(&pool.add_asset(0)).refused(DuplicateMint);

    let seeds = [b"vault", pool.address.as_ref(), pool.shares.mint.as_ref()];
    pool.assets[0].vault = Pubkey::find_program_address(&seeds, &uamm::ID).0;
    pool.assets[0].token = pool.shares;
    world.send(&pool.add_asset(0)).refused(DuplicateMint);
    assert_eq!(pool.state(&world).asset_count, 2);
}

#[test]
fn nothing_trades_before_the_pool_opens_even_with_tokens_in_its_vaults() {
    let mut world = World::new();
    let pool = PoolSpec::sol_usdc().create(&mut world);
    let user = pool.new_user(&mut world);
    for asset in &pool.assets {
        world.set_balance(asset.vault, 1_000_000_000_000);
    }
    let uses = [
        pool.swap_exact_in(user, 0, 1, 1_000_000, 0),
        pool.swap_exact_out(user, 0, 1, 1_000_000, u64::MAX),
        pool.add_liquidity(user, &[1_000_000; 2], 0),
        pool.add_proportional(user, 1_000_000),
        pool.remove_liquidity(user, 1, 0),
        pool.remove_one(user, 1, 0, 0),
        pool.propose_settings(|_| {}),
        pool.collect_fees(pool.creator, 0),
        pool.record_history(user),
        pool.add_share_metadata(user),
    ];
    for instruction in uses {
        world.send(&instruction).refused(NotOpen);
    }
    let amounts = vec![1_000_000_000; 2];
    world
        .send(&pool.liquidity(user, true, data::OpenPool { amounts }))
        .refused(NotCreator);
}

#[test]
fn a_pool_is_created_once_and_opened_once_even_after_everyone_has_left() {
    let mut world = World::new();
    let pool = PoolSpec::of(3).prepare(&mut world);
    let mut two = pool.clone();
    two.assets.pop();
    two.spec.assets.pop();
    world.send(&two.create_pool()).unwrap();
    add_all_and_open(&mut world, &two);

    for _ in ["with its deposit", "after it is withdrawn"] {
        world
            .send(&two.create_pool())
            .unwrap_err()
            .logged("already in use");
        world.send(&two.open_pool()).refused(AlreadyOpen);
        world.send(&pool.add_asset(2)).refused(AlreadyOpen);
        let shares = two.shares_of(&world, two.creator);
        if shares > 0 {
            world
                .send(&two.remove_liquidity(two.creator, shares, 0))
                .unwrap();
        }
    }
}
