//! Making a pool through the client.

use uamm_localnet::{Localnet, NewMint};
use uamm_sdk::rpc::{Client, NewPool, Signer};
use uamm_sdk::{Error, Pubkey, UammError};

use crate::harness::*;

#[tokio::test]
async fn each_step_of_an_eight_token_pool_is_found_by_a_new_client() {
    let net = Localnet::start().unwrap();
    let (new, creator) = new_pool(&net, 8);
    let quote = Client::new(net.rpc_url())
        .quote_creation(&creator.pubkey(), &new)
        .await
        .unwrap();
    let mut steps = Vec::new();
    let client = loop {
        let client = Client::new(net.rpc_url());
        let Some((step, prepared)) = client
            .next_creation_step(&creator.pubkey(), &new)
            .await
            .unwrap()
        else {
            break client;
        };
        client.send(&prepared, &creator).await.unwrap();
        steps.push(step.to_string());
    };
    let added = "add T0, add T1, add T2, add T3, add T4, add T5, add T6, add T7";
    assert_eq!(steps.join(", "), format!("create the pool, {added}, create the lookup table, fill and freeze the lookup table, make the first deposit"));

    let pool = client.create_pool(&creator, &new).await.unwrap();
    // $1,500 of each, less 1% of the token with a transfer fee.
    assert_eq!(
        (pool.supply, quote.supply),
        (11_985 * ONE_USDC, 11_985 * ONE_USDC)
    );
    assert_eq!(
        net.balance(&creator.pubkey(), &pool.share_mint).unwrap(),
        quote.shares
    );
    let table = net.account(&pool.lookup_table).unwrap().data;
    assert_eq!(table[21], 0, "a frozen table has no authority");
    assert_eq!(
        table[56..],
        *pool
            .lookup_addresses()
            .iter()
            .flat_map(Pubkey::to_bytes)
            .collect::<Vec<_>>()
    );
    let again = client.quote_creation(&creator.pubkey(), &new).await;
    assert!(
        matches!(again, Err(Error::Refused(refusal)) if refusal.error == UammError::AlreadyOpen)
    );
}

#[tokio::test]
async fn four_tokens_need_no_lookup_table_even_with_a_priority_fee() {
    let net = Localnet::start().unwrap();
    let (new, creator) = new_pool(&net, 4);
    let client = client_with(net.rpc_url(), |config| {
        config.priority_fee_micro_lamports = 1
    });
    let pool = client.create_pool(&creator, &new).await.unwrap();
    assert!(pool.is_open() && !pool.needs_lookup_table());
    assert_eq!(pool.lookup_table, Pubkey::default());
}

#[tokio::test]
async fn a_pool_that_could_not_open_costs_nothing() {
    let net = Localnet::start().unwrap();
    let ((new, creator), client) = (new_pool(&net, 2), Client::new(net.rpc_url()));
    let seizable = net
        .create_mint(NewMint::token_2022(6).permanent_delegate())
        .unwrap();
    let before = lamports(&net, &creator);
    let refuses = async |expected: &str, change: &dyn Fn(&mut NewPool)| {
        let mut changed = new.clone();
        change(&mut changed);
        let error = client
            .create_pool(&creator, &changed)
            .await
            .unwrap_err()
            .to_string();
        assert!(error.contains(expected), "{error}");
    };
    refuses("fee_ppm is 50001", &|new| new.settings.fee_ppm = 50_001).await;
    refuses("max_age is 0", &|new| {
        new.assets[1].asset.price_settings.max_age = 0
    })
    .await;
    refuses("at least 2 assets", &|new| new.assets.truncate(1)).await;
    refuses("at most 8 assets", &|new| {
        new.assets = vec![new.assets[0].clone(); 9]
    })
    .await;
    refuses("already has this mint", &|new| {
        new.assets[1].mint = new.assets[0].mint
    })
    .await;
    refuses("with this symbol", &|new| {
        new.assets[1].asset.symbol = "t0".into()
    })
    .await;
    refuses("permanent delegate", &|new| new.assets[1].mint = seizable).await;
    refuses("another feed", &|new| new.assets[1].asset.feed_id[0] ^= 1).await;
    refuses("was not found", &|new| {
        new.assets[1].asset.price_account = Pubkey::new_unique()
    })
    .await;
    refuses("holds 3000 T1, and this needs 4500", &|new| {
        new.assets[1].amount *= 3
    })
    .await;
    assert_eq!(lamports(&net, &creator), before);
}

#[tokio::test]
async fn a_half_made_pool_is_finished_only_from_the_same_description() {
    let net = Localnet::start().unwrap();
    let ((new, creator), client) = (new_pool(&net, 2), Client::new(net.rpc_url()));
    for _ in 0..2 {
        let (_, prepared) = client
            .next_creation_step(&creator.pubkey(), &new)
            .await
            .unwrap()
            .unwrap();
        client.send(&prepared, &creator).await.unwrap();
    }
    let changes: [fn(&mut NewPool); 3] = [
        |new| new.assets.reverse(),
        |new| new.timelock = 5,
        |new| new.settings.depth = 2,
    ];
    for change in changes {
        let mut other = new.clone();
        change(&mut other);
        assert!(matches!(
            client.create_pool(&creator, &other).await,
            Err(Error::PoolDiffers { .. })
        ));
    }
    assert!(client.create_pool(&creator, &new).await.unwrap().is_open());
}
