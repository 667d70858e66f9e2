//! RPC endpoints that fail.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use anchor_lang::prelude::Clock;
use base64::prelude::{Engine, BASE64_STANDARD};
use serde_json::{json, Value};
use uamm_client_tests::proxy::Fate;
use uamm_sdk::Pubkey;

use crate::file::{keeper_file, FIXED_POLICY};
use crate::post;
use crate::rig::{swallow, Node, Rig, LIFE, USUAL_KEYS};

#[test]
fn with_no_node_the_guard_expires_and_returns_with_it() {
    let rig = Rig::new();
    let daemon = rig.guarding();
    rig.node.behave(|_| Fate::DropRequest);
    rig.exchanges.set_price("SOL", 151.0);
    daemon.health_is(503, "no RPC endpoint shows the chain advancing");
    rig.net.advance_time(LIFE.into()).unwrap();
    assert_eq!(rig.guard_of(&rig.pool.address), None);
    rig.node.behave(|_| Fate::Forward);
    rig.is_guarded_at(&daemon, 151.0);
}

#[test]
fn a_post_that_is_refused_with_429_or_lost_is_made_again() {
    let rig = Rig::new();
    // With no heartbeat for 30 s, only seeing the loss brings the post back.
    let policy = FIXED_POLICY.replace(" }", ", heartbeat = 60 }");
    let daemon = rig.start_with(rig.file(USUAL_KEYS, &policy), &[]);
    rig.is_guarded_at(&daemon, 150.0);
    rig.node.behave(|_| Fate::TooManyRequests);
    rig.exchanges.set_price("SOL", 151.0);
    daemon.says("limiting requests (HTTP 429)");
    rig.node.behave(|_| Fate::Forward);
    rig.is_guarded_at(&daemon, 151.0);

    rig.node.behave(|call| match call.method.as_str() {
        "sendTransaction" => Fate::Result(json!("taken, and never passed on")),
        _ => Fate::Forward,
    });
    let lost = daemon.metric("event=\"lost\"");
    rig.exchanges.set_price("SOL", 152.0);
    daemon.until("a lost post", || daemon.metric("event=\"lost\"") > lost);
    rig.node.behave(|_| Fate::Forward);
    rig.is_guarded_at(&daemon, 152.0);
}

#[test]
fn no_post_waits_for_the_one_before_it() {
    let rig = Rig::new();
    let daemon = rig.guarding();
    rig.node.behave(|call| match call.method.as_str() {
        "sendTransaction" => Fate::Stall,
        _ => Fate::Forward,
    });
    // A keeper that waited would have seen each of these time out before it sent the next.
    let prices = (1..=8).map(|step| 150.0 + f64::from(step) / 2.0);
    prices.for_each(|price| rig.follows(&daemon, price));
    assert!(daemon.metric("outcome=\"failed\"") < 7.0);
}

#[test]
fn any_one_endpoint_is_enough_and_none_has_its_key_shown() {
    let rig = Rig::new();
    let (first, second) = (&rig.node, Node::new(&rig.net));
    first.behave(|_| Fate::DropRequest);
    // As on a provider's free plan.
    second.behave(|call| match call.params[0].as_array() {
        Some(accounts) if accounts.len() > 5 => Fate::Error(-32602),
        _ => Fate::Forward,
    });
    // The proxy's errors say "refused by the proxy", as if they repeated this key.
    let rpc = [first, &second].map(|node| node.proxy.url() + "/hunter2path?api-key=refused");
    let file = keeper_file(
        USUAL_KEYS,
        &rpc,
        &rig.exchanges,
        &[rig.pool.address],
        FIXED_POLICY,
    );
    let file = file.replace("/v2\"", "/v2?token=hunter2stream\"");
    let daemon = rig.start_with(file, &["--log", "trace"]);
    rig.is_guarded_at(&daemon, 150.0);
    first.behave(|_| Fate::Forward);
    second.behave(|_| Fate::Error(-32000));
    rig.follows(&daemon, 151.0);
    daemon.says("cannot read the chain: ... by the proxy");
    rig.exchanges.cut(uamm_exchanges::Exchange::Kraken);
    daemon.says("connecting again");
    assert!(first
        .posts()
        .iter()
        .any(|(_, post)| post::sides(post, 0).1 > 151.0));

    let served = daemon.get("/metrics") + &daemon.get("/health");
    let shown = served + &daemon.end(Some("TERM")).1;
    let bytes = format!("{:?}", &rig.key.to_bytes()[..8]);
    for secret in [
        "hunter2",
        "=refused",
        "refused by",
        &rig.key.to_base58_string(),
        &bytes[1..20],
    ] {
        assert!(!shown.contains(secret), "{secret} is in {shown}");
    }
}

#[test]
fn each_of_a_hundred_pools_gets_its_post() {
    let rig = Rig::new();
    let account = rig.net.account(&rig.pool.address).unwrap();
    let pools = [(); 100].map(|()| Pubkey::new_unique());
    for pool in &pools {
        rig.net.set_account(pool, account.clone()).unwrap();
    }
    rig.node.behave(|call| match call.method.as_str() {
        "simulateTransaction" => Fate::Result(json!({ "value": { "unitsConsumed": 1_000 } })),
        _ => swallow(call),
    });
    let rpc = [rig.node.proxy.url()];
    let file = keeper_file(USUAL_KEYS, &rpc, &rig.exchanges, &pools, FIXED_POLICY);
    let daemon = rig.start_with(file, &[]);
    daemon.until("a post to each", || {
        let posts = rig.node.posts();
        let posted = posts.iter().map(|(sent, _)| sent.message.account_keys[1]);
        BTreeSet::from_iter(posted) == BTreeSet::from(pools)
    });
}

/// Sets back the clock, which is the first account of a view.
fn lag(result: &mut Value) {
    let data = &mut result["value"][0]["data"][0];
    let bytes = BASE64_STANDARD.decode(data.as_str().unwrap()).unwrap();
    let mut clock: Clock = bincode::deserialize(&bytes).unwrap();
    clock.slot -= 75;
    clock.unix_timestamp -= 600;
    *data = BASE64_STANDARD
        .encode(bincode::serialize(&clock).unwrap())
        .into();
}

#[test]
fn an_endpoint_that_lags_is_believed_only_after_ten_seconds_without_another() {
    let rig = Rig::new();
    rig.net.advance_slots(75).unwrap();
    let (first, second) = (&rig.node, Node::new(&rig.net));
    second.behave(|call| match call.params[0][0].as_str() {
        Some(name) if name.starts_with("SysvarC1ock") => Fate::Edit(lag),
        _ => Fate::Forward,
    });
    let rpc = [first, &second].map(|node| node.proxy.url());
    let policy = FIXED_POLICY.replace(" }", ", heartbeat = 0.5 }");
    let pools = [rig.pool.address];
    let file = keeper_file(USUAL_KEYS, &rpc, &rig.exchanges, &pools, &policy);
    let daemon = rig.start_with(file, &[]);
    rig.is_guarded_at(&daemon, 150.0);

    // A post by the clock after this jump shows that a good view came after `started`.
    let started = Instant::now();
    rig.net.advance_time(30).unwrap();
    let time = rig.net.now();
    let mut good = None;
    daemon.until("a post by the new time", || {
        let mut posts = second.posts().into_iter().map(|(_, post)| post);
        good = posts.find(|post| post.expires >= time + i64::from(LIFE));
        good.is_some()
    });
    first.behave(|_| Fate::DropRequest);
    let good = good.unwrap().sequence;
    daemon.until("a post by the lagging clock", || {
        (second.posts().iter())
            .any(|(_, post)| post.sequence > good && (1..time).contains(&post.expires))
    });
    assert!(started.elapsed() > Duration::from_secs(10));
    first.behave(|_| Fate::Forward);
    rig.follows(&daemon, 151.0);
}
