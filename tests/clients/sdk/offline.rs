//! Addresses, decoding and builders, with no network.

use uamm_client_tests::cases::snapshot;
use uamm_harness::{real_data, Extension, PoolSpec, World};
use uamm_sdk::events::{self, Event};
use uamm_sdk::instruction::{self, LiquidityAccounts, SwapAccounts};
use uamm_sdk::{
    address, known, Error, KeyedPool, LiquidityOrder, Order, Pubkey, UammError, PROGRAM_ID,
};

#[uamm_harness::needs_data]
#[test]
fn known_tokens_match_mainnets_accounts() {
    for (symbol, mint, price) in [
        ("sol", "mint_wsol", "pyth_compat_sol_usd"),
        ("USDC", "mint_usdc", "pyth_compat_usdc_usd"),
    ] {
        let (mint, _) = real_data::saved_account(mint);
        let (account, price) = real_data::saved_account(price);
        let token = known::by_symbol(symbol).unwrap();
        assert_eq!(known::by_mint(&mint), Some(token));
        assert_eq!(token.feed_id, price.data[41..73]);
        assert_eq!(address::price_account(&token.feed_id), account);
    }
}

#[test]
fn only_a_pool_of_a_known_version_decodes() {
    let mut world = World::new();
    let pool = PoolSpec::sol_usdc().open(&mut world);
    let mut data = world.account(pool.address).data;
    let decode = |data: &[u8]| KeyedPool::decode(pool.address, &PROGRAM_ID, data);
    assert_eq!(*decode(&data).unwrap().state(), pool.state(&world));
    for wrong in [&data[..0], &data[..data.len() - 1], &data[1..]] {
        assert!(matches!(decode(wrong), Err(Error::NotAPool(_))));
    }
    data[8] = 3;
    assert!(
        matches!(decode(&data), Err(Error::Refused(refusal)) if refusal.error == UammError::UnsupportedVersion)
    );
}

#[test]
fn a_token_is_found_by_symbol_or_mint() {
    let mut world = World::new();
    let address = PoolSpec::of(3).open(&mut world).address;
    let snapshot = snapshot(&world, address);
    let pool = snapshot.pool();
    assert_eq!(pool.find_asset("usdc").unwrap(), 1);
    assert_eq!(
        pool.find_asset(&pool.assets()[2].mint.to_string()).unwrap(),
        2
    );
    assert_eq!(
        pool.find_asset("DOGE").unwrap_err().to_string(),
        "the pool has no token \"DOGE\"; it holds SOL, USDC, BTC"
    );
}

#[test]
fn instructions_for_another_deployment_never_name_the_default_one() {
    let mut world = World::new();
    let made = PoolSpec::of(4)
        .token_2022(2, &[])
        .token_2022(3, &[Extension::transfer_fee(1, 1)])
        .open(&mut world);
    let (other, user) = (Pubkey::new_unique(), made.creator);
    let pool = KeyedPool::decode(made.address, &other, &world.account(made.address).data).unwrap();
    let swap = |sell, buy| {
        let accounts = SwapAccounts::associated(&pool, &user, sell, buy).unwrap();
        instruction::swap(
            &pool,
            &accounts,
            sell,
            buy,
            Order::ExactIn {
                amount_in: 1,
                min_out: 0,
            },
        )
        .unwrap()
    };
    let swaps = [swap(0, 1), swap(2, 3), swap(0, 2), swap(2, 0)];
    assert_eq!(
        swaps.each_ref().map(|swap| swap.accounts.len()),
        [9, 11, 12, 12]
    );
    let open = LiquidityOrder::OpenPool {
        amounts: vec![1; 4],
    };
    let create = instruction::create_pool(&other, &user, 7, made.spec.settings, 0);
    assert_eq!(
        create.accounts[1].pubkey,
        Pubkey::find_program_address(&[b"pool", user.as_ref(), &[7, 0]], &other).0
    );
    let others = [
        create,
        instruction::liquidity(&pool, &LiquidityAccounts::associated(&pool, &user), &open).unwrap(),
        instruction::apply_settings(&pool, &user),
    ];
    for built in swaps.iter().chain(&others) {
        assert_eq!(built.program_id, other);
        assert!(built.accounts.iter().all(|meta| meta.pubkey != PROGRAM_ID));
    }
}

#[test]
fn each_managers_instruction_runs_and_its_event_decodes() {
    let mut world = World::new();
    let made = PoolSpec::sol_usdc().open(&mut world);
    let (manager, heir, table) = (made.creator, world.new_wallet(), world.new_key());
    let pool = snapshot(&world, made.address).pool().clone();
    let mut proposal = pool.current_proposal();
    proposal.settings.fee_ppm = 1_234;
    let steps = [
        instruction::propose_settings(&pool, &manager, proposal.clone()),
        instruction::cancel_settings(&pool, &manager),
        instruction::propose_settings(&pool, &manager, proposal.clone()),
        instruction::apply_settings(&pool, &manager),
        instruction::set_paused(&pool, &manager, true, false),
        instruction::set_lookup_table(&pool, &manager, &table),
        instruction::propose_manager(&pool, &manager, &heir),
        instruction::accept_manager(&pool, &heir),
    ];
    let logs: Vec<_> = steps
        .iter()
        .flat_map(|step| world.send(step).unwrap().logs)
        .collect();
    use Event::*;
    assert!(matches!(
        events::parse(&PROGRAM_ID, &logs).events[..],
        [
            SettingsProposed(_),
            SettingsCancelled(_),
            SettingsProposed(_),
            SettingsApplied(_),
            PausedSet(_),
            LookupTableSet(_),
            ManagerProposed(_),
            ManagerAccepted(_)
        ]
    ));
    let pool = snapshot(&world, made.address).pool().clone();
    assert_eq!(pool.current_proposal(), proposal);
    assert_eq!(
        (
            pool.manager,
            pool.lookup_table,
            pool.swaps_paused,
            pool.deposits_paused
        ),
        (heir, table, 1, 0)
    );
}
