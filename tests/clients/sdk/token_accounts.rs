//! Wallets whose token accounts are not the usual ones, or not as they were made.

use std::time::Duration;

use anchor_spl::token_2022::spl_token_2022::extension::{cpi_guard, memo_transfer, ExtensionType};
use anchor_spl::token_2022::spl_token_2022::instruction::{
    reallocate, set_authority, AuthorityType,
};
use anchor_spl::{token, token_2022};
use uamm_client_tests::proxy::{Fate, Proxy};
use uamm_localnet::{Localnet, USDC};
use uamm_sdk::rpc::{Client, Gap, Signer};
use uamm_sdk::{address, Error, Pubkey};

use crate::harness::*;
use crate::wallets::move_to_new_account;

#[tokio::test]
async fn nothing_is_paid_to_an_associated_account_that_changed_owner() {
    let demo = Demo::start();
    let (wallet, stranger) = (demo.wallet.pubkey(), Pubkey::new_unique());
    let account = address::token_account(&wallet, &USDC.mint, &token::ID);
    let kind = AuthorityType::AccountOwner;
    let handover = set_authority(&token::ID, &account, Some(&stranger), kind, &wallet, &[]);
    let sent = demo.net.send(&[handover.unwrap()], &[&demo.wallet]);
    sent.unwrap().success().unwrap();

    let lamports = demo.lamports();
    let error = demo.sell(0, 1, ONE_SOL).await.unwrap_err();
    assert!(
        matches!(error, Error::ForeignTokenAccount { owner, .. } if owner == stranger),
        "{error}"
    );
    assert_eq!(demo.lamports(), lamports);
    demo.sell(0, 2, ONE_SOL).await.unwrap();
}

#[tokio::test]
async fn an_account_that_requires_memos_or_guards_against_programs_is_explained() {
    let net = Localnet::start().unwrap();
    let (client, (new, wallet)) = (Client::new(net.rpc_url()), new_pool(&net, 2));
    let pool = client.create_pool(&wallet, &new).await.unwrap();
    let (program, owner) = (&token_2022::ID, &wallet.pubkey());
    let account = &address::token_account(owner, &new.assets[1].mint, program);
    let extensions = [ExtensionType::MemoTransfer, ExtensionType::CpiGuard];
    let changes = [
        reallocate(program, account, owner, owner, &[], &extensions),
        memo_transfer::instruction::enable_required_transfer_memos(program, account, owner, &[]),
        cpi_guard::instruction::enable_cpi_guard(program, account, owner, &[]),
    ];
    let sent = net.send(&changes.map(Result::unwrap), &[&wallet]);
    sent.unwrap().success().unwrap();

    let snapshot = client.snapshot(&pool.address).await.unwrap();
    for (sell, buy, words) in [(0, 1, "No memo"), (1, 0, "CPI Guard is enabled")] {
        let quote = snapshot.quote_swap_exact_in(sell, buy, 1_000_000, EXACT);
        let swapped = client.swap(&snapshot, &wallet, &quote.unwrap()).await;
        let error = swapped.unwrap_err();
        assert!(matches!(error, Error::Simulation(_)), "{error}");
        assert!(error.to_string().contains(words), "{error}");
    }
}

#[tokio::test]
async fn tokens_and_shares_in_another_account_are_used_or_named() {
    let demo = Demo::start();
    let (wallet, snapshot) = (demo.wallet.pubkey(), demo.snapshot().await);
    let (client, pool) = (&demo.client, snapshot.pool());
    let deposit = snapshot
        .quote_add_proportional(100 * ONE_USDC, EXACT)
        .unwrap();
    client
        .liquidity(&snapshot, &demo.wallet, &deposit)
        .await
        .unwrap();
    let usdc = demo.balance(&USDC.mint);
    let other = move_to_new_account(&demo.net, &demo.wallet, &USDC.mint, usdc - 10 * ONE_USDC);
    move_to_new_account(&demo.net, &demo.wallet, &pool.share_mint, 100 * ONE_USDC);

    let balances = client.balances(pool, &wallet).await.unwrap();
    assert_eq!(
        (balances.shares, balances.tokens[1]),
        (100 * ONE_USDC, usdc - 10 * ONE_USDC)
    );
    let elsewhere = balances
        .elsewhere
        .iter()
        .map(|held| (held.mint, held.amount));
    assert_eq!(Vec::from_iter(elsewhere), [(USDC.mint, 10 * ONE_USDC)]);
    let position = client
        .position(&demo.snapshot().await, &wallet)
        .await
        .unwrap();
    assert_eq!((position.shares, position.gaps), (100 * ONE_USDC, vec![]));

    let split = demo.sell(1, 0, usdc).await.unwrap_err().to_string();
    assert!(split.contains(&format!("in {other} and 10 in ")), "{split}");
    let short = demo.sell(1, 0, usdc + 1).await.unwrap_err();
    assert!(
        matches!(short, Error::InsufficientBalance { .. }),
        "{short}"
    );
    demo.sell(1, 0, 11 * ONE_USDC).await.unwrap();
    assert_eq!(demo.balance(&USDC.mint), 10 * ONE_USDC);

    // A node that will not search still gives the associated accounts.
    let proxy = Proxy::start(demo.net.rpc_url(), |call| match call.method.as_str() {
        "getTokenAccountsByOwner" => Fate::Error(-32010),
        _ => Fate::Forward,
    });
    let limited = Client::new(proxy.url())
        .balances(pool, &wallet)
        .await
        .unwrap();
    assert_eq!(limited.tokens[1], 10 * ONE_USDC);
    assert!(balances.searched && !limited.searched);
}

#[tokio::test]
async fn a_search_that_fails_is_reported_and_does_not_hold_up_a_holder() {
    let demo = Demo::start();
    let (wallet, snapshot) = (demo.wallet.pubkey(), demo.snapshot().await);
    let proxy = Proxy::start(demo.net.rpc_url(), |call| match call.method.as_str() {
        "getTokenAccountsByOwner" => Fate::TooManyRequests,
        _ => Fate::Forward,
    });
    let busy = client_with(&proxy.url(), |config| {
        config.retry_timeout = Duration::from_secs(5)
    });
    let deposit = snapshot.quote_add_proportional(ONE_USDC, EXACT).unwrap();
    let deposited = demo.client.liquidity(&snapshot, &demo.wallet, &deposit);
    deposited.await.unwrap();

    let balances = busy.balances(snapshot.pool(), &wallet).await.unwrap();
    assert_eq!((balances.shares, balances.searched), (ONE_USDC, false));
    assert_eq!(proxy.calls("getTokenAccountsByOwner").len(), 1);

    let unseen = busy
        .position(&snapshot, &Pubkey::new_unique())
        .await
        .unwrap();
    assert_eq!((unseen.shares, unseen.gaps), (0, vec![Gap::HistoryMissing]));
}
