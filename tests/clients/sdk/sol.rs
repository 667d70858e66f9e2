//! Paying and being paid in SOL.

use uamm_localnet::{SOL, USDC};
use uamm_sdk::events::Event;
use uamm_sdk::rpc::Signer;
use uamm_sdk::{address, SlippageBps};

use crate::harness::*;

#[tokio::test]
async fn sol_is_wrapped_and_unwrapped_and_wrapped_sol_is_left_alone() {
    let demo = Demo::start();
    demo.net
        .fund(&demo.wallet.pubkey(), &SOL.mint, 5 * ONE_SOL)
        .unwrap();
    let (lamports, usdc) = (demo.lamports(), demo.balance(&USDC.mint));
    let (sold, receipt) = demo.sell(0, 1, 2 * ONE_SOL).await.unwrap();
    assert_eq!(demo.lamports(), lamports - 2 * ONE_SOL - FEE);
    assert_eq!(demo.balance(&USDC.mint), usdc + sold.amount_out());
    assert!(
        matches!(receipt.events.as_deref(), Some([Event::Swapped(event)]) if event.output == sold.output)
    );

    let (bought, receipt) = demo.sell(1, 0, 150 * ONE_USDC).await.unwrap();
    assert_eq!(
        demo.lamports(),
        lamports - 2 * ONE_SOL + bought.amount_out() - 2 * FEE
    );
    assert_eq!(
        (demo.balance(&SOL.mint), receipt.sol_left_wrapped),
        (5 * ONE_SOL, false)
    );
}

#[tokio::test]
async fn with_wrapping_off_wrapped_sol_is_a_token_like_any_other() {
    let mut demo = Demo::start();
    demo.wallet = demo.net.wallet(ONE_SOL).unwrap();
    demo.net
        .fund(&demo.wallet.pubkey(), &SOL.mint, 5 * ONE_SOL)
        .unwrap();
    let refused = demo.sell(0, 1, 2 * ONE_SOL).await.unwrap_err().to_string();
    assert_eq!(refused, "the wallet holds 1 SOL, and this needs 2; its 5 wrapped SOL counts only where wrapping is turned off");

    demo.client = client_with(demo.net.rpc_url(), |config| config.wrap_sol = false);
    let (quote, _) = demo.sell(0, 1, 2 * ONE_SOL).await.unwrap();
    assert_eq!(
        (demo.balance(&SOL.mint), demo.balance(&USDC.mint)),
        (3 * ONE_SOL, quote.amount_out())
    );
    assert_eq!(demo.lamports(), ONE_SOL - FEE - ACCOUNT_RENT);
}

#[tokio::test]
async fn an_exact_output_returns_unspent_sol_even_where_the_limit_exceeds_the_wallet() {
    let mut demo = Demo::start();
    demo.wallet = demo.net.wallet(ONE_SOL).unwrap();
    // Lamports at the address do not make it a token account.
    let usdc_account =
        address::token_account(&demo.wallet.pubkey(), &USDC.mint, &anchor_spl::token::ID);
    demo.net.airdrop(&usdc_account, ACCOUNT_RENT).unwrap();
    let snapshot = demo.snapshot().await;
    let quote = snapshot
        .quote_swap_exact_out(0, 1, 140 * ONE_USDC, SlippageBps::new(2_000).unwrap())
        .unwrap();
    demo.client
        .swap(&snapshot, &demo.wallet, &quote)
        .await
        .unwrap();
    assert_eq!(
        (demo.lamports(), demo.balance(&USDC.mint)),
        (ONE_SOL - quote.amount_in() - FEE, 140 * ONE_USDC)
    );
}

#[tokio::test]
async fn a_manager_collects_fees_in_sol_as_lamports() {
    let demo = Demo::start();
    demo.sell(0, 1, 100 * ONE_SOL).await.unwrap();
    let (manager, snapshot) = (&demo.pool.manager, demo.snapshot().await);
    let before = lamports(&demo.net, manager);
    let prepared = demo
        .client
        .prepare_collect_fees(&snapshot, &manager.pubkey(), 0)
        .await
        .unwrap();
    demo.client.send(&prepared, manager).await.unwrap();
    // A tenth of a fee of 0.05%.
    assert_eq!(lamports(&demo.net, manager), before + 5_000_000 - FEE);
}

#[tokio::test]
async fn selling_every_lamport_is_explained() {
    let demo = Demo::start();
    let error = demo
        .sell(0, 1, demo.lamports())
        .await
        .unwrap_err()
        .to_string();
    assert!(
        error.starts_with("the wallet has too little SOL for this, with the fee and rent"),
        "{error}"
    );
}
