//! The client on a network that behaves.

use uamm_localnet::{Feed, BTC, SOL, USDC};
use uamm_sdk::events::Event;
use uamm_sdk::rpc::{Client, Keypair, Prepared, Signer};
use uamm_sdk::{instruction, Error, SlippageBps, Split, UammError, Value};

use crate::harness::*;

#[tokio::test]
async fn the_priority_fee_is_paid_on_a_budget_close_to_the_simulation() {
    let mut demo = Demo::start();
    demo.client = client_with(demo.net.rpc_url(), |config| {
        config.priority_fee_micro_lamports = 1_000_000
    });
    let (snapshot, quote) = demo.quote(1, 2, 1_000 * ONE_USDC).await;
    let prepared = demo
        .client
        .prepare_swap(&snapshot, &demo.wallet.pubkey(), &quote)
        .await
        .unwrap();
    let (lamports, btc) = (demo.lamports(), demo.balance(&BTC.mint));
    let simulation = demo.client.simulate(&prepared).await.unwrap();
    assert!(simulation.complete && matches!(simulation.events[..], [Event::Swapped(_)]));
    assert_eq!(
        (
            demo.lamports(),
            demo.balance(&BTC.mint),
            prepared.instructions().len()
        ),
        (lamports, btc, 1)
    );

    demo.client.send(&prepared, &demo.wallet).await.unwrap();
    let (budget, used) = (lamports - demo.lamports() - FEE, simulation.compute_units);
    assert!(
        used < budget && budget < used + 25_000,
        "{used} of {budget}"
    );
}

#[tokio::test]
async fn equal_swaps_in_quick_succession_each_land() {
    let demo = Demo::start();
    let (snapshot, usdc) = (demo.snapshot().await, demo.balance(&USDC.mint));
    let quote = snapshot
        .quote_swap_exact_in(1, 2, ONE_USDC, SlippageBps::new(100).unwrap())
        .unwrap();
    let swap = || demo.client.swap(&snapshot, &demo.wallet, &quote);
    tokio::try_join!(swap(), swap()).unwrap();
    for _ in 0..3 {
        Client::new(demo.net.rpc_url())
            .swap(&snapshot, &demo.wallet, &quote)
            .await
            .unwrap();
    }
    assert_eq!(demo.balance(&USDC.mint), usdc - 5 * ONE_USDC);
}

#[tokio::test]
async fn a_posted_price_serves_where_the_usual_one_is_stale() {
    let demo = Demo::start();
    let (pool, posted) = (
        &demo.pool.address,
        Feed {
            id: SOL.feed.id,
            ..Feed::unique()
        },
    );
    demo.net.stop_feed(&SOL.feed);
    demo.net.advance_time(120).unwrap();
    let stale = demo
        .snapshot()
        .await
        .quote_swap_exact_in(0, 1, ONE_SOL, EXACT);
    assert_eq!(stale.unwrap_err().error, UammError::PriceStale);

    demo.net.set_price(&posted, SOL.at(200.0)).unwrap();
    let snapshot = demo
        .client
        .snapshot_with_prices(pool, &[posted.account])
        .await
        .unwrap();
    assert_eq!(snapshot.pool().price_account(0), Ok(posted.account));
    let (quote, usdc) = (
        snapshot.quote_swap_exact_in(0, 1, ONE_SOL, EXACT).unwrap(),
        demo.balance(&USDC.mint),
    );
    demo.client
        .swap(&snapshot, &demo.wallet, &quote)
        .await
        .unwrap();
    assert!((199 * ONE_USDC..200 * ONE_USDC).contains(&(demo.balance(&USDC.mint) - usdc)));

    demo.net.set_price_aged(&posted, SOL.at(200.0), 30).unwrap();
    demo.net.resume_feed(&SOL.feed).unwrap();
    let snapshot = demo
        .client
        .snapshot_with_prices(pool, &[posted.account])
        .await
        .unwrap();
    assert_eq!(snapshot.pool().price_account(0), Ok(SOL.feed.account));

    let unrelated = Feed::unique();
    demo.net.set_price(&unrelated, SOL.at(1.0)).unwrap();
    for account in [unrelated.account, USDC.mint] {
        assert!(matches!(
            demo.client.snapshot_with_prices(pool, &[account]).await,
            Err(Error::UnusablePrice { .. })
        ));
    }
}

#[tokio::test]
async fn a_deposit_by_value_takes_tokens_of_that_worth() {
    let demo = Demo::start();
    for split in [Split::PoolProportions, Split::EqualAmounts] {
        let (snapshot, wallet) = (demo.snapshot().await, demo.wallet.pubkey());
        let before = demo
            .client
            .balances(snapshot.pool(), &wallet)
            .await
            .unwrap();
        let quote = snapshot
            .quote_deposit_value(
                Value(3_000 * Value::ONE.0),
                split,
                SlippageBps::new(50).unwrap(),
            )
            .unwrap();
        demo.client
            .liquidity(&snapshot, &demo.wallet, &quote)
            .await
            .unwrap();
        let after = demo
            .client
            .balances(snapshot.pool(), &wallet)
            .await
            .unwrap();
        assert_eq!(after.tokens[0], after.lamports);
        let rent = if before.shares == 0 { ACCOUNT_RENT } else { 0 };
        let sol = (before.lamports - after.lamports - FEE - rent) as f64 / 1e9;
        let [usdc, btc] = [(1, 1e6), (2, 1e8)]
            .map(|(at, one)| (before.tokens[at] - after.tokens[at]) as f64 / one);
        assert!((sol * 150.0 + usdc + btc * 100_000.0 - 3_000.0).abs() < 0.01);
        let unevenness = if split == Split::EqualAmounts {
            sol - btc
        } else {
            sol * 150.0 / usdc - 1.0
        };
        assert!(unevenness.abs() < 1e-6, "{sol} SOL, {usdc} USDC, {btc} BTC");
        assert_eq!(after.shares - before.shares, quote.shares);
    }
}

#[tokio::test]
async fn what_would_fail_is_explained_and_costs_nothing() {
    let demo = Demo::start();
    let (snapshot, quote) = demo.quote(0, 1, ONE_SOL).await;
    let lamports = demo.lamports();
    demo.net.set_price(&SOL.feed, SOL.at(140.0)).unwrap();
    let Err(Error::Simulation(failure)) = demo.client.swap(&snapshot, &demo.wallet, &quote).await
    else {
        panic!("the price fell below the limit");
    };
    assert_eq!(
        (failure.name.as_deref(), failure.code),
        (
            Some("OutputBelowMinimum"),
            Some(UammError::OutputBelowMinimum.into())
        )
    );
    assert!(
        failure
            .message
            .starts_with("USDC: The output is below the minimum")
            && !failure.logs.is_empty()
    );

    let pause = |signer: &Keypair| {
        Prepared::new(
            signer.pubkey(),
            vec![instruction::set_paused(
                snapshot.pool(),
                &signer.pubkey(),
                true,
                true,
            )],
        )
    };
    let error = async |prepared, signer| {
        demo.client
            .send(&prepared, signer)
            .await
            .unwrap_err()
            .to_string()
    };
    let penniless = Keypair::new();
    assert_eq!(
        error(pause(&demo.wallet), &demo.wallet).await,
        "Only the pool's manager may do this"
    );
    assert!(error(pause(&demo.pool.manager), &demo.wallet)
        .await
        .contains("it was prepared for"));
    assert!(error(pause(&penniless), &penniless).await.contains("SOL"));
    assert_eq!(
        demo.sell(2, 1, 150_000_000).await.unwrap_err().to_string(),
        "the wallet holds 1 BTC, and this needs 1.5"
    );
    assert_eq!(demo.lamports(), lamports);
}

#[tokio::test]
async fn pools_are_listed_and_other_accounts_are_told_apart() {
    let demo = Demo::start();
    let pools = demo.client.pools().await.unwrap();
    assert_eq!(pools, [demo.client.pool(&demo.pool.address).await.unwrap()]);
    let mint = demo.client.mint(&BTC.mint).await.unwrap();
    assert_eq!(
        (mint.decimals, mint.token_program),
        (8, anchor_spl::token::ID)
    );
    assert!(matches!(
        demo.client.pool(&USDC.mint).await,
        Err(Error::NotAPool(_))
    ));
    assert!(matches!(
        demo.client.pool(&Keypair::new().pubkey()).await,
        Err(Error::AccountNotFound(_))
    ));
    assert!(matches!(
        demo.client.mint(&pools[0].assets()[0].vault).await,
        Err(Error::NotAMint(_))
    ));
    let reading = async |account| demo.client.reading(&pools[0].assets()[0], account).await;
    assert_eq!(
        reading(&SOL.feed.account).await.unwrap().price,
        15_000_000_000
    );
    assert!(matches!(
        reading(&BTC.feed.account).await,
        Err(Error::Refused(_))
    ));
    let elsewhere = client_with(demo.net.rpc_url(), |config| config.program_id = USDC.mint);
    assert!(matches!(
        elsewhere.pool(&demo.pool.address).await,
        Err(Error::NotAPool(_))
    ));
    assert!(elsewhere.pools().await.unwrap().is_empty());
}

#[tokio::test]
async fn a_client_works_from_a_spawned_task() {
    let demo = Demo::start();
    let (snapshot, quote) = demo.quote(1, 2, ONE_USDC).await;
    let Demo {
        client,
        wallet,
        net: _running,
        ..
    } = demo;
    let task = tokio::spawn(async move {
        client.swap(&snapshot, &wallet, &quote).await?;
        client.position(&snapshot, &wallet.pubkey()).await
    });
    assert_eq!(task.await.unwrap().unwrap().shares, 0);
}
