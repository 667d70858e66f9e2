//! Wallets whose token accounts are not as they were made.

use anchor_spl::token_2022::spl_token_2022::extension::{cpi_guard, memo_transfer, ExtensionType};
use anchor_spl::token_2022::spl_token_2022::instruction::{
    reallocate, set_authority, AuthorityType,
};
use anchor_spl::{token, token_2022};
use uamm_localnet::{Localnet, USDC};
use uamm_sdk::rpc::{Client, Signer};
use uamm_sdk::{address, Error, Pubkey};

use crate::harness::*;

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
