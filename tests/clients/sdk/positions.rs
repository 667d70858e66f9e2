//! A provider's position, and what it says when it cannot know.

use anchor_spl::token::spl_token::instruction::transfer;
use serde_json::{json, Value as Json};
use uamm_client_tests::proxy::{Fate, Proxy};
use uamm_localnet::SOL;
use uamm_sdk::rpc::{Client, Gap, Position, Signer};
use uamm_sdk::{address, Pubkey, Value};

use crate::harness::*;

async fn deposit(demo: &Demo, amounts: [u64; 3]) {
    let snapshot = demo.snapshot().await;
    let quote = snapshot.quote_add_liquidity(&amounts, EXACT).unwrap();
    demo.client
        .liquidity(&snapshot, &demo.wallet, &quote)
        .await
        .unwrap();
}

async fn position(demo: &Demo, client: &Client, wallet: &Pubkey) -> Position {
    client
        .position(&demo.snapshot().await, wallet)
        .await
        .unwrap()
}

#[tokio::test]
async fn the_gain_is_against_holding_what_the_wallet_deposited() {
    let demo = Demo::start();
    let wallet = demo.wallet.pubkey();
    let nothing = position(&demo, &demo.client, &wallet).await;
    assert_eq!(
        (nothing.shares, nothing.value, nothing.gain),
        (0, Some(Value(0)), Some(0))
    );

    deposit(&demo, [0, 3_000 * ONE_USDC, 0]).await;
    let snapshot = demo.snapshot().await;
    let leaving = snapshot
        .quote_remove_liquidity(900 * ONE_USDC, 0, EXACT)
        .unwrap();
    demo.client
        .liquidity(&snapshot, &demo.wallet, &leaving)
        .await
        .unwrap();
    demo.net.set_price(&SOL.feed, SOL.at(300.0)).unwrap();

    let found = position(&demo, &demo.client, &wallet).await;
    assert_eq!(
        (found.shares, &found.gaps[..]),
        (demo.balance(&demo.pool.share_mint), &[][..])
    );
    assert_eq!(found.deposited, [0, 3_000_000_000, 0]);
    assert!(found
        .withdrawn
        .iter()
        .zip(&leaving.transfers)
        .all(|(&total, transfer)| total == u128::from(transfer.received)));
    // A third of the deposit became SOL, which doubled. The deposit itself cost about 3.
    let dollars = |value: f64| value / Value::ONE.0 as f64;
    let (gain, value) = (
        dollars(found.gain.unwrap() as f64),
        dollars(found.value.unwrap().0 as f64),
    );
    assert!((990.0..1_000.0).contains(&gain), "{gain}");
    assert!((2_790.0..2_800.0).contains(&value), "{value}");

    demo.net.set_price(&SOL.feed, SOL.at(75.0)).unwrap();
    let loss = dollars(position(&demo, &demo.client, &wallet).await.gain.unwrap() as f64);
    assert!((-510.0..-500.0).contains(&loss), "{loss}");
}

#[tokio::test]
async fn transferred_shares_leave_both_wallets_without_a_gain() {
    let demo = Demo::start();
    deposit(&demo, [ONE_SOL, 0, 0]).await;
    let (wallet, friend, token) = (
        demo.wallet.pubkey(),
        Pubkey::new_unique(),
        anchor_spl::token::ID,
    );
    let to = demo.net.fund(&friend, &demo.pool.share_mint, 0).unwrap();
    let from = address::token_account(&wallet, &demo.pool.share_mint, &token);
    demo.net
        .send(
            &[transfer(&token, &from, &to, &wallet, &[], ONE_USDC).unwrap()],
            &[&demo.wallet],
        )
        .unwrap()
        .success()
        .unwrap();
    for owner in [wallet, friend] {
        let found = position(&demo, &demo.client, &owner).await;
        assert_eq!(
            (found.gaps, found.gain),
            (vec![Gap::SharesTransferred], None)
        );
        assert!(found.value.unwrap().0 > 0);
    }
}

#[tokio::test]
async fn history_is_read_in_pages_and_any_hole_in_it_is_reported() {
    let demo = Demo::start();
    for whole in 1..=3 {
        deposit(&demo, [0, whole * ONE_USDC, 0]).await;
    }
    let wallet = demo.wallet.pubkey();
    let through = async |method: &'static str, fate: Fate| {
        let proxy = Proxy::start(demo.net.rpc_url(), move |call| {
            if call.method == method {
                fate.clone()
            } else {
                Fate::Forward
            }
        });
        position(&demo, &Client::new(proxy.url()), &wallet).await
    };
    let whole = position(&demo, &demo.client, &wallet).await;
    assert_eq!(
        (whole.deposited[1], whole.gain.is_some()),
        (6_000_000, true)
    );
    let one_at_a_time = Fate::Edit(|page| page.as_array_mut().unwrap().truncate(1));
    assert_eq!(
        through("getSignaturesForAddress", one_at_a_time).await,
        whole
    );

    let limited = client_with(demo.net.rpc_url(), |config| config.history_limit = 2);
    for found in [
        through("getSignaturesForAddress", Fate::Result(json!([]))).await,
        through("getSignaturesForAddress", Fate::Error(-32011)).await,
        through("getTransaction", Fate::Result(Json::Null)).await,
        through(
            "getTransaction",
            Fate::Edit(|record| record["meta"]["logMessages"] = json!(["Log truncated"])),
        )
        .await,
        position(&demo, &limited, &wallet).await,
    ] {
        assert_eq!((found.gaps, found.gain), (vec![Gap::HistoryMissing], None));
        assert_eq!((found.shares, found.value), (whole.shares, whole.value));
    }
}
