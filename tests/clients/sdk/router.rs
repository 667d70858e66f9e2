//! A venue's quotes against execution, by the steps of Jupiter's test kit, which no registry has.
//!
//! The swap runs on a fresh chain that has only the saved accounts. Its accounts go as the venue
//! gave them, and the trader holds exactly what the quote asks for.

use std::collections::BTreeMap;

use uamm_client_tests::cases::snapshot;
use uamm_harness::{Extension, PoolSpec, TestPool, World};
use uamm_sdk::instruction::SwapAccounts;
use uamm_sdk::router::{Exact, NoRoute, Venue};
use uamm_sdk::{AccountData, Error, Instruction, Pubkey, Time, UammError, PROGRAM_ID};

fn time(world: &World) -> Time {
    let (now, epoch) = (world.now(), world.clock().epoch);
    Time { now, epoch }
}

fn read(world: &World, address: &Pubkey) -> Option<AccountData> {
    let account = world.svm.get_account(address)?;
    let (owner, data) = (account.owner, account.data);
    Some(AccountData { owner, data })
}

/// A venue, and a fresh chain with the accounts that it names and no others.
fn saved(world: &World, pool: &TestPool) -> (Venue, World) {
    let mut venue = Venue::new(snapshot(world, pool.address).pool().clone());
    let mut chain = World::new();
    // Both chains draw their addresses from one sequence.
    let unused = world.clone().new_key();
    while chain.new_key() != unused {}
    chain.svm.set_sysvar(&world.clock());
    for address in [venue.accounts_to_update(), venue.mints()].concat() {
        let account = world.account(address);
        chain.svm.set_account(address, account).unwrap();
    }
    let asked = venue.accounts_to_update().into_iter();
    let given: BTreeMap<_, _> = asked.map(|it| (it, read(&chain, &it))).collect();
    venue.update(time(&chain), |it| given[it].clone()).unwrap();
    (venue, chain)
}

/// Swaps every pair in both modes, by a millionth and by a twentieth of the reserve.
fn assert_parity(world: &World, pool: &TestPool) {
    let (venue, chain) = saved(world, pool);
    let (count, mut most_accounts) = (pool.assets.len(), 0);
    let pairs = (0..count).flat_map(|sell| (0..count).map(move |buy| [sell, buy]));
    for pair in pairs.filter(|[sell, buy]| sell != buy) {
        let [sold, bought] = pair.map(|at| pool.assets[at].token);
        let mints = [&sold.mint, &bought.mint];
        for (exact, given) in [(Exact::In, pair[0]), (Exact::Out, pair[1])] {
            for part in [1_000_000, 20] {
                let amount = chain.balance(pool.assets[given].vault) / part;
                let quote = venue.quote(mints, exact, amount, time(&chain)).unwrap();
                let (mut fork, trader) = (chain.clone(), Pubkey::new_unique());
                let user = SwapAccounts {
                    trader,
                    source: fork.fund(trader, sold, quote.amount_in()),
                    destination: fork.fund(trader, bought, 0),
                };
                let accounts = venue.swap_accounts(mints, &user).unwrap();
                most_accounts = most_accounts.max(accounts.len());
                let limit = match exact {
                    Exact::In => quote.amount_out(),
                    Exact::Out => quote.amount_in(),
                };
                let data = exact.swap_data(amount, limit);
                let swap = Instruction::new_with_bytes(PROGRAM_ID, &data, accounts);
                fork.send(&swap).unwrap();
                let left = [user.source, user.destination].map(|it| fork.balance(it));
                assert_eq!(left, [0, quote.amount_out()], "{pair:?} {exact:?} {amount}");
            }
        }
    }
    assert_eq!(venue.most_swap_accounts(), most_accounts);
}

#[test]
fn each_kind_of_pool_executes_as_quoted_with_the_accounts_as_given() {
    let fee = [Extension::transfer_fee(150, u64::MAX)];
    for spec in [
        PoolSpec::sol_usdc(),
        PoolSpec::of(3).token_2022(1, &fee),
        PoolSpec::of(2).token_2022(0, &fee).token_2022(1, &[]),
        PoolSpec::of(3).rate(0, 1.25).rate(1, 0.9),
        PoolSpec::staked(),
    ] {
        let mut world = World::new();
        let pool = spec.open(&mut world);
        world.wait(20);
        assert_parity(&world, &pool);
    }
}

#[test]
fn it_quotes_nothing_after_a_failed_update_and_recovers_at_the_next() {
    let mut world = World::new();
    let pool = PoolSpec::sol_usdc().open(&mut world);
    let (mut venue, chain) = saved(&world, &pool);
    let (mints, vault, now) = (venue.mints(), pool.assets[0].vault, time(&chain));
    let quote = |venue: &Venue, time| venue.quote([&mints[0], &mints[1]], Exact::In, 1_000, time);
    let failed = venue.update(now, |it| read(&chain, it).filter(|_| *it != vault));
    assert!(matches!(failed, Err(Error::AccountNotFound(it)) if it == vault));
    assert!(matches!(quote(&venue, now), Err(NoRoute::NotUpdated)));
    venue.update(now, |it| read(&chain, it)).unwrap();
    assert!(quote(&venue, now).is_ok());
    world.wait(61);
    let stale = quote(&venue, time(&world));
    assert!(matches!(stale, Err(NoRoute::Refused(it)) if it.error == UammError::PriceStale));
}
