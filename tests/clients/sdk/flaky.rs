//! The client behind an endpoint that loses, delays and refuses requests.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::Arc;
use std::time::Duration;

use serde_json::json;
use uamm_client_tests::proxy::{Call, Fate, Proxy};
use uamm_localnet::{SOL, USDC};
use uamm_sdk::rpc::{Client, Config, Receipt, Signature, Signer};
use uamm_sdk::{Error, Result, SlippageBps};

use crate::harness::*;

const SEND: &str = "sendTransaction";
const STATUS: &str = "getSignatureStatuses";
const NO_HISTORY: i64 = -32011;
/// Past a blockhash's 150 blocks, and the 31 that make that final.
const SLOTS_TO_EXPIRE: u64 = 190;

struct Attempt {
    outcome: Result<Receipt>,
    signature: Signature,
    landings: u64,
    proxy: Proxy,
}

/// Sells 100 USDC through a proxy, and runs `meanwhile` once the first send has reached it.
/// The limit is loose, so that a second landing would succeed and show.
async fn attempt(
    demo: &Demo,
    configure: impl FnOnce(&mut Config),
    rule: impl Fn(&Call) -> Fate + Send + Sync + 'static,
    meanwhile: impl FnOnce(),
) -> Attempt {
    let (proxy, usdc) = (
        Proxy::start(demo.net.rpc_url(), rule),
        demo.balance(&USDC.mint),
    );
    let client = client_with(&proxy.url(), configure);
    let snapshot = client.snapshot(&demo.pool.address).await.unwrap();
    let quote = snapshot
        .quote_swap_exact_in(1, 0, 100 * ONE_USDC, SlippageBps::new(500).unwrap())
        .unwrap();
    let prepared = client
        .prepare_swap(&snapshot, &demo.wallet.pubkey(), &quote)
        .await
        .unwrap();
    let mut signature = None;
    let sending = client.send_watched(&prepared, &demo.wallet, |signed| {
        assert!(
            proxy.transactions().is_empty(),
            "the signature comes before the first send"
        );
        signature = Some(*signed);
    });
    let watching = async {
        while proxy.transactions().is_empty() {
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
        meanwhile();
        std::future::pending().await
    };
    let outcome = tokio::select! { outcome = sending => outcome, never = watching => never };
    assert_eq!(proxy.transactions().len(), 1, "{outcome:?}");
    let landings = (usdc - demo.balance(&USDC.mint)) / (100 * ONE_USDC);
    Attempt {
        outcome,
        signature: signature.unwrap(),
        landings,
        proxy,
    }
}

fn impatient(config: &mut Config) {
    config.confirm_timeout = Duration::from_secs(4);
}

fn never_sent(call: &Call) -> Fate {
    if call.method == SEND {
        Fate::DropRequest
    } else {
        Fate::Forward
    }
}

#[tokio::test]
async fn a_swap_lands_once_through_lost_replies_rate_limits_and_timeouts() {
    let demo = Demo::start();
    let run = async |fate: Fate, times: usize| {
        let rule = move |call: &Call| match call.method.as_str() {
            SEND if call.number < times => fate.clone(),
            // The first status is asked for before the send.
            STATUS if (1..=2).contains(&call.number) => Fate::DropReply,
            _ => Fate::Forward,
        };
        let Attempt {
            outcome,
            signature,
            landings,
            ..
        } = attempt(
            &demo,
            |config| config.request_timeout = Duration::from_secs(3),
            rule,
            || (),
        )
        .await;
        assert_eq!((outcome.unwrap().signature, landings), (signature, 1));
    };
    run(Fate::DropReply, usize::MAX).await;
    run(Fate::Stall, usize::MAX).await;
    run(Fate::DropRequest, 1).await;
    run(Fate::TooManyRequests, 7).await;
}

#[tokio::test]
async fn every_read_survives_a_lost_reply_and_a_rate_limit() {
    let rule = |call: &Call| {
        [Fate::DropReply, Fate::TooManyRequests]
            .get(call.number)
            .cloned()
            .unwrap_or(Fate::Forward)
    };
    let Attempt {
        outcome, landings, ..
    } = attempt(&Demo::start(), |_| (), rule, || ()).await;
    assert_eq!((outcome.unwrap().events.unwrap().len(), landings), (1, 1));
}

#[tokio::test]
async fn a_resend_of_what_already_landed_does_not_land_again() {
    let resent = Arc::new(AtomicBool::new(false));
    let rule = move |call: &Call| match call.method.as_str() {
        SEND => {
            resent.store(call.number > 0, Ordering::Relaxed);
            Fate::Forward
        }
        STATUS if !resent.load(Ordering::Relaxed) => {
            Fate::Edit(|reply| reply["value"] = json!([null]))
        }
        _ => Fate::Forward,
    };
    let Attempt {
        outcome,
        landings,
        proxy,
        ..
    } = attempt(&Demo::start(), |_| (), rule, || ()).await;
    assert!(
        outcome.is_ok() && landings == 1 && proxy.calls(SEND).len() >= 2,
        "{outcome:?}"
    );
}

#[tokio::test]
async fn a_swap_that_never_arrives_expires_whether_or_not_the_node_keeps_history() {
    let demo = Demo::start();
    let no_history = |call: &Call| match call.method == STATUS
        && call.params[1]["searchTransactionHistory"] == true
    {
        true => Fate::Error(NO_HISTORY),
        false => never_sent(call),
    };
    for rule in [never_sent, no_history] {
        let Attempt {
            outcome,
            signature,
            landings,
            ..
        } = attempt(
            &demo,
            |_| (),
            rule,
            || demo.net.advance_slots(SLOTS_TO_EXPIRE).unwrap(),
        )
        .await;
        assert!(
            matches!(outcome, Err(Error::Expired { signature: named }) if named == signature),
            "{outcome:?}"
        );
        assert_eq!(landings, 0);
    }
}

#[tokio::test]
async fn a_lagging_node_is_not_believed_about_expiry() {
    let demo = Demo::start();
    let rule = |call: &Call| match call.method.as_str() {
        STATUS => Fate::Result(json!({ "context": { "slot": 1 }, "value": [null] })),
        "getEpochInfo" => Fate::Edit(|tip| tip["blockHeight"] = 1_000_000.into()),
        _ => Fate::Forward,
    };
    demo.net.advance_slots(40).unwrap();
    let Attempt { outcome, .. } = attempt(&demo, impatient, rule, || ()).await;
    assert!(matches!(outcome, Err(Error::Unknown { .. })), "{outcome:?}");
}

#[tokio::test]
async fn an_outcome_that_cannot_be_learnt_is_unknown_and_can_be_asked_for_again() {
    let demo = Demo::start();
    let (usdc, rule) = (demo.balance(&USDC.mint), |call: &Call| {
        match call.method.as_str() {
            STATUS if call.number > 0 => Fate::TooManyRequests,
            _ => Fate::Forward,
        }
    });
    let Attempt { outcome, .. } = attempt(&demo, impatient, rule, || ()).await;
    let Err(Error::Unknown {
        signature,
        last_valid_block_height,
        ..
    }) = outcome
    else {
        panic!("{outcome:?}");
    };
    assert_eq!(
        demo.client
            .outcome(&signature, last_valid_block_height)
            .await
            .unwrap()
            .signature,
        signature
    );
    assert_eq!(demo.balance(&USDC.mint), usdc - 100 * ONE_USDC);
}

#[tokio::test]
async fn a_swap_that_lands_after_the_price_moved_is_reported_as_failed() {
    let (demo, moved) = (Demo::start(), Arc::new(AtomicBool::new(false)));
    let has_moved = moved.clone();
    let rule = move |call: &Call| {
        if has_moved.load(Ordering::Relaxed) {
            Fate::Forward
        } else {
            never_sent(call)
        }
    };
    let move_price = || {
        demo.net.set_price(&SOL.feed, SOL.at(200.0)).unwrap();
        moved.store(true, Ordering::Relaxed);
    };
    let Attempt {
        outcome, landings, ..
    } = attempt(&demo, |_| (), rule, move_price).await;
    let Err(Error::Failed { failure, .. }) = outcome else {
        panic!("{outcome:?}");
    };
    assert_eq!(
        (failure.name.as_deref(), landings),
        (Some("OutputBelowMinimum"), 0)
    );
}

#[tokio::test]
async fn a_landing_is_reported_even_where_its_log_is_not() {
    let rule = |call: &Call| {
        if call.method == "getTransaction" {
            Fate::Error(NO_HISTORY)
        } else {
            Fate::Forward
        }
    };
    let Attempt {
        outcome, landings, ..
    } = attempt(&Demo::start(), |_| (), rule, || ()).await;
    assert_eq!((outcome.unwrap().events, landings), (None, 1));
}

#[tokio::test]
async fn a_lasting_rate_limit_is_named_without_the_endpoints_key() {
    let demo = Demo::start();
    let proxy = Proxy::start(demo.net.rpc_url(), |_| Fate::TooManyRequests);
    let client = client_with(&format!("{}/?api-key=hidden", proxy.url()), |config| {
        config.retry_timeout = Duration::from_secs(6)
    });
    let error = client
        .pool(&demo.pool.address)
        .await
        .unwrap_err()
        .to_string();
    assert!(
        error.contains("HTTP 429") && !error.contains("hidden"),
        "{error}"
    );
    assert!(
        proxy.calls("getMultipleAccounts").len() <= 18,
        "it must pause between tries"
    );

    let proxy = Proxy::start(demo.net.rpc_url(), |_| Fate::Error(-32601));
    assert!(matches!(
        Client::new(proxy.url()).pools().await,
        Err(Error::Rpc { .. })
    ));
    assert_eq!(
        proxy.calls("getProgramAccounts").len(),
        1,
        "waiting does not mend an unknown method"
    );
}

#[tokio::test]
async fn no_request_names_more_than_a_hundred_accounts() {
    let demo = Demo::start();
    let proxy = Proxy::start(demo.net.rpc_url(), |_| Fate::Forward);
    let posted = [SOL.feed.account; 150];
    Client::new(proxy.url())
        .snapshot_with_prices(&demo.pool.address, &posted)
        .await
        .unwrap();
    let sizes = proxy
        .calls("getMultipleAccounts")
        .into_iter()
        .map(|call| call.params[0].as_array().unwrap().len());
    assert_eq!(sizes.max(), Some(100));
}
